//! Each command and option.

use gainfree::smtlib::Interpreter;

use crate::{INTS, dialogue};

#[test]
fn print_success_gives_each_command_one_reply() {
    dialogue(
        r#"(set-option :print-success true) --> success
        (set-option :diagnostic-output-channel "stdout") (set-logic QF_LIA) (set-info :status sat) --> success success success
        (declare-sort U 0) (define-sort N () Int) (declare-fun n () N) (declare-const b Bool) --> success success success success
        (define-fun twice ((v N)) N (* 2 v)) (define-const m N (twice n)) --> success success
        (push 2) (assert (let ((.def_0 (= m 10))) .def_0)) (maximize n) --> success success success
        (check-sat) (get-value (n)) --> sat ((n 5))
        (echo "say ""five"" (now)") --> "say ""five"" (now)"
        (pop 2) (pop 1) --> success (error "...")
        (set-option :no-such-option 1) (declare-datatypes ((T 0)) (((t (size Int))))) --> unsupported unsupported
        (reset-assertions) (reset) --> success success
        (set-option :print-success false) (push 1)
        (set-option :print-success true) (exit) (check-sat) --> success success
        (echo "too late")"#,
    );
}

#[test]
fn every_logic_name_is_taken() {
    for logic in ["QF_IDL", "QF_RDL", "QF_LIA", "QF_LRA", "QF_LIRA", "ALL", "QF_UF", "QF_BV", "NEW"] {
        dialogue(&format!(
            r#"(set-logic {logic}) (declare-const p Bool) (assert (not p)) (check-sat) (get-value (p)) --> sat ((p false))
            (set-logic {logic}) --> (error "...the logic is already set")
            (define-const one Int 1) (declare-const r Real) (assert (< 0 r one)) (check-sat) --> sat"#
        ));
    }
    dialogue(r#"(set-logic HORN) --> (error "<input>:1:12: ...constrained Horn clauses, a different problem...")"#);
}

#[test]
fn get_info_knows_the_standard_flags() {
    dialogue(&format!(
        r#"(get-info :name) (get-info :version) --> (:name "gainfree") (:version "{}")
        (get-info :authors) --> (:authors "...")
        (get-info :error-behavior) --> (:error-behavior continued-execution)
        (push 4) (pop) (get-info :assertion-stack-levels) --> (:assertion-stack-levels 3)
        (get-info :colour) --> unsupported
        (set-info :notes (any (s-expression) "at all" #x1f)) (set-info :bare)"#,
        env!("CARGO_PKG_VERSION")
    ));
    let script = format!("{INTS} (assert (<= x (+ y z))) (check-sat) (get-info :all-statistics)");
    let replies = Interpreter::new().execute(&script);
    assert!(replies.starts_with("sat\n(:class ") && replies.contains(":variables 3\n :rows 1\n"), "{replies}");
}

#[test]
fn options_keep_their_values_until_a_reset() {
    let flags = "global-declarations interactive-mode produce-assertions produce-assignments produce-interpolants \
                 produce-models produce-proofs produce-unsat-assumptions produce-unsat-cores";
    let flags = flags.split(' ').map(|flag| (flag, "false", "true"));
    let others = [
        ("incremental", "true", "false"),
        ("minimal-unsat-cores", "true", "false"),
        ("random-seed", "0", "7"),
        ("timeout", "0", "99999999999999999999999"),
        ("verbosity", "0", "2"),
        ("reproducible-resource-limit", "0", "0"),
        ("regular-output-channel", "\"stdout\"", "\"stderr\""),
        ("diagnostic-output-channel", "\"stderr\"", "\"stdout\""),
    ];
    for (option, default, value) in flags.chain(others) {
        dialogue(&format!(
            r#"(get-option :{option}) --> {default}
            (set-option :{option} {value}) (check-sat) --> sat
            (set-option :{option} maybe) --> (error "...`:{option}` takes ...")
            (reset-assertions) (get-option :{option}) --> {value}
            (reset) (get-option :{option}) --> {default}"#
        ));
    }
    dialogue(
        r#"(get-option :colour) (set-option :reproducible-resource-limit 5) --> unsupported unsupported
        (set-option :regular-output-channel "out.txt") (get-option :regular-output-channel) --> unsupported "stdout"
        (set-option :diagnostic-output-channel "log.txt") --> unsupported"#,
    );
}

#[test]
fn pop_restores_bounds_names_and_feasibility() {
    dialogue(&format!(
        r#"{INTS} (assert (<= x (+ y 5))) (push 2)
        (declare-const w Int) (define-sort S () Int) (assert (! (<= x (- y 1)) :named tight))
        (assert (>= x y)) (check-sat) --> unsat
        (push) (check-sat) (pop 0) (push 0) (check-sat) --> unsat unsat
        (pop 2) (assert (= x (+ y 5))) (check-sat) --> sat
        (assert tight) (declare-const v S) --> (error "...unknown symbol `tight`") (error "...unknown sort `S`")
        (declare-const w Bool) (assert (and w (not w))) (check-sat) --> unsat
        (pop 2) --> (error "...cannot pop more than the 1 open scopes")
        (check-sat) (pop) (check-sat) --> unsat sat
        (assert (> x (+ y 5))) (check-sat) --> unsat"#
    ));
}

#[test]
fn symbols_may_arrive_between_checks() {
    dialogue(
        "(check-sat) (get-model) --> sat ( )
        (declare-const a Int) (assert (<= a 4)) (check-sat) --> sat
        (declare-const b Int) (assert (<= b (* 3 a))) (check-sat) --> sat
        (declare-const c Int) (assert (<= 17 c (+ a b))) (check-sat) --> unsat",
    );
}

#[test]
fn resets_drop_what_the_standard_says() {
    dialogue(
        r#"(set-logic QF_RDL) (declare-const a Real) (push 2) (assert (< a a)) (check-sat) --> unsat
        (reset-assertions) (get-assertions) (get-info :assertion-stack-levels) --> ( ) (:assertion-stack-levels 0)
        (assert (< a 1)) --> (error "...unknown symbol `a`")
        (set-logic QF_IDL) --> (error "...already set")
        (declare-const a Bool) (assert a) (check-sat) (get-value (a 1)) --> sat ((a true) (1 1.0))
        (reset) (set-logic QF_IDL) (declare-const a Int) (assert (= a 1)) (check-sat) (get-value (a)) --> sat ((a 1))"#,
    );
}

#[test]
fn global_declarations_outlive_their_scope() {
    dialogue(
        r#"(set-option :global-declarations true)
        (push 1) (declare-const a Int) (define-const b Int (+ a 1)) (assert (! (< b 0) :named low)) (pop 1)
        (assert (= b 3)) (check-sat) (get-value (a low)) --> sat ((a 2) (low false))
        (reset-assertions) (assert low) (assert (> a (- 3))) (check-sat) (get-value (a)) --> sat ((a (- 2)))
        (reset) (assert low) --> (error "...unknown symbol `low`")"#,
    );
}

#[test]
fn a_model_lists_every_declared_constant_and_needs_no_option() {
    dialogue(
        "(declare-const a Int) (declare-const b Int) (declare-const idle Real) (declare-const p Bool)
        (define-const gap Int (- a b)) (assert (and (<= a (- 4)) (>= b (- 10)) (>= gap 6))) (check-sat) --> sat
        (get-model) --> ( (define-fun a () Int (- 4)) (define-fun b () Int (- 10)) (define-fun idle () Real 0.0) (define-fun p () Bool false) )
        (get-value (gap (/ a 6) (< a b))) --> ((gap 6) ((/ a 6) (- (/ 2.0 3.0))) ((< a b) false))",
    );
}

#[test]
fn get_value_repeats_a_term_on_one_line() {
    let replies = Interpreter::new().execute("(check-sat) (get-value (( +  1 ; one\r\n\t(- 3 ) )))");
    assert_eq!(replies, "sat\n(((+ 1 (- 3)) (- 2)))\n");
}

#[test]
fn assertions_and_assignments_are_listed() {
    dialogue(&format!(
        "{INTS} (assert (or (! (< x 0) :named below) (! (> (! (+ x 1) :named next) 9) :named above)))
        (push 1) (assert (not above)) (get-assertions) --> ( (or (< x 0) (> (+ x 1) 9)) (not (> (+ x 1) 9)) )
        (check-sat) (get-assignment) --> sat ((below true) (above false))
        (pop 1) (get-assertions) --> ( (or (< x 0) (> (+ x 1) 9)) )"
    ));
}

#[test]
fn a_printed_let_captures_no_symbol() {
    dialogue(
        "(declare-const .t0 Int) (declare-const .t_0 Int)
        (assert (let ((s (+ .t0 .t_0 1 2 3))) (< s (* 2 s))))
        (get-assertions) --> ( (let ((.t__0 (+ .t0 .t_0 1 2 3))) (< .t__0 (* 2 .t__0))) )",
    );
}

#[test]
fn assertions_are_listed_as_written_on_request() {
    dialogue(&format!(
        "{INTS} (define-const low Bool (< x 2)) (assert low) (set-option :produce-assertions true)
        (assert (! (<  1 y  z) :named rising)) (push 1) (assert (let ((v (abs z))) (and low (> v 1))))
        (get-assertions) --> ( (< x 2) (! (< 1 y z) :named rising) (let ((v (abs z))) (and low (> v 1))) )
        (pop 1) (assert (not low)) (get-assertions) --> ( (< x 2) (! (< 1 y z) :named rising) (not low) )
        (reset-assertions) (assert (=> true true true)) (get-assertions) --> ( (=> true true true) )"
    ));
}

#[test]
fn a_model_defines_functions_and_constants_of_other_sorts() {
    let script = "(declare-sort U 0) (define-sort N () Real) (declare-fun |f g| (N U) N) (declare-const u U)
        (push 1) (declare-fun gone (Int) Int) (pop 1) (declare-fun p ((Array Int  Int)) Bool)
        (declare-const b (_ BitVec 4)) (declare-const s String) (declare-const x Int) (assert (= x 2)) (check-sat)";
    let replies = Interpreter::new().execute(&format!("{script} (get-model)"));
    let definitions = [
        "x () Int 2",
        "|f g| ((x0 Real) (x1 U)) Real 0.0",
        "u () U (as @v0 U)",
        "p ((x0 (Array Int Int))) Bool false",
        "b () (_ BitVec 4) (_ bv0 4)",
        "s () String \"\"",
    ];
    assert_eq!(replies, format!("sat\n(\n{})\n", definitions.map(|each| format!("  (define-fun {each})\n")).concat()));
    assert!(gainfree::check::verify(script, &replies).is_ok());
    assert!(gainfree::check::verify(script, &replies.replace("|f g|", "gone")).is_err());
    assert!(gainfree::check::verify(script, &replies.replace("x ()", "x ((v Int))")).is_err());
}

#[test]
fn a_value_has_the_sort_that_its_definition_states() {
    dialogue(
        "(declare-const i Int) (define-const r Real i) (define-fun same ((v Real)) Real v) (assert (= r 3))
        (maximize r) (check-sat) (get-objectives) --> sat (objectives (r 3.0) )
        (get-value (i r (+ r 1) (same 2) (let ((v r)) v))) --> ((i 3) (r 3.0) ((+ r 1) 4.0) ((same 2) 2.0) ((let ((v r)) v) 3.0))",
    );
}

#[test]
fn the_value_of_a_function_is_a_lambda() {
    dialogue(
        "(declare-fun price (Int Bool) Int) (assert (= (price 1 true) 5)) (check-sat) --> sat
        (get-value (|price|)) --> ((|price| (lambda ((x0 Int) (x1 Bool)) ...5...)))",
    );
}
