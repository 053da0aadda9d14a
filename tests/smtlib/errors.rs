//! Bad input, and input that is well-formed but out of reach.

use gainfree::smtlib::Interpreter;

use crate::{INTS, REALS, dialogue};

#[test]
fn an_error_has_its_column_and_its_cause() {
    dialogue(&format!(
        r#"{INTS} (define-fun f ((v Int)) Int v)
        (assert (< x w)) --> (error "<input>:2:14: unknown symbol `w`")
        (assert (+ x 1)) --> (error "<input>:3:9: expected a term of sort Bool, found one of sort Int")
        (assert (or (< x true))) --> (error "<input>:4:13: argument 2 of `<` has the wrong sort")
        (assert (not true false)) --> (error "<input>:5:9: `not` takes 1 argument, not 2")
        (assert (< (x 1) 2)) --> (error "<input>:6:13: `x` takes no arguments")
        (assert (< f +)) --> (error "<input>:7:12: `f` needs arguments")
        (assert (< (f 1 2) 2)) --> (error "<input>:8:12: the function has arity 1, not 2")
        (assert (< (f 0.5) 2)) --> (error "<input>:9:12: argument 1 must have sort Int")
        (assert (< x 1e3)) --> (error "<input>:10:14: `1e3` is no numeral or decimal")
        (assert (< x é)) --> (error "<input>:11:14: unexpected character 'é' ...")
        (assert (< (as x Real) 1)) --> (error "<input>:12:18: the symbol has sort Int")
        (assert true false) --> (error "<input>:13:14: expected `)`, found `false`")
        (declare-const x Real) --> (error "<input>:14:16: `x` is already declared")
        (declare-const w Integer) --> (error "<input>:15:18: unknown sort `Integer`")
        (define-sort Int () Real) --> (error "<input>:16:14: the sort `Int` is already declared")
        (define-const w Int 0.5) --> (error "<input>:17:21: the body has sort Real, not Int")
        (push -1) --> (error "<input>:18:7: expected a numeral, found `-1`")
        (get-value ()) --> (error "<input>:19:1: `get-value` needs at least one term")
        (maximize true) --> (error "<input>:20:11: expected a term of sort Int or Real...")
        (simplify x) --> (error "<input>:21:1: unknown command `simplify`")
        ) "a" (check-sat) --> (error "<input>:22:1: expected `(` to start a command, found `)`") sat
        "a" --> (error "<input>:23:1: expected `(` to start a command, found `""a""`")
        (get-assertions) --> ( )"#
    ));
}

#[test]
fn lines_are_counted_through_comments_strings_and_bars() {
    let replies = Interpreter::new().execute("; one\r\n(set-info :source |two\nthree|)\n(echo \"é\") (assert w)");
    assert_eq!(replies, "\"é\"\n(error \"<input>:4:20: unknown symbol `w`\")\n");
}

#[test]
fn a_failed_command_changes_nothing() {
    dialogue(&format!(
        r#"{INTS} (assert (! (= x 1) :named one)) (check-sat) --> sat
        (assert (and (! (= x 2) :named two) (let ((x 7)) (< x w)))) --> (error "...`w`")
        (assert (! (= x 3) :named one)) --> (error "...`one` is already declared")
        (declare-const w Int extra) (define-fun g ((x Bool)) Int w) --> (error "...") (error "...")
        (push 1 1) (pop 1) (reset now) (exit now) --> (error "...") (error "...") (error "...") (error "...")
        (get-value (x one)) (check-sat) --> ((x 1) (one true)) sat
        (assert false) (get-value ((! x :named three))) --> (error "...there is no model...")
        (declare-const two Int) (declare-const three Int) (declare-const w Int) (declare-const g Int)
        (check-sat) --> unsat"#
    ));
}

#[test]
fn results_are_refused_unless_the_last_check_has_them() {
    for query in ["(get-model)", "(get-value (x))", "(get-assignment)", "(get-objectives)"] {
        for before in ["", "(assert false) (check-sat)", "(check-sat) (assert true)", "(push) (check-sat) (pop)"] {
            let replies = Interpreter::new().execute(&format!("{INTS} {before} {query}"));
            assert!(replies.contains("there is no model"), "{before} {query}: {replies}");
        }
    }
    for query in ["(get-unsat-core)", "(get-unsat-assumptions)", "(get-farkas)", "(get-proof)"] {
        for before in ["", "(check-sat)", "(push) (assert false) (check-sat) (pop)"] {
            let replies = Interpreter::new().execute(&format!("{before} {query}"));
            assert!(replies.contains("there is no refutation"), "{before} {query}: {replies}");
        }
    }
}

#[test]
fn an_unsupported_assertion_forbids_sat_while_it_is_in_scope() {
    let long = format!("(< x {})", "9".repeat(100_001));
    let wide = format!("(distinct {})", "x ".repeat(1001));
    let squares = format!("(let ((a 3)) {} (< x a){})", "(let ((a (* a a))) ".repeat(30), ")".repeat(30));
    let cases = [
        ("(< (* x y) 0)", "nonlinear arithmetic"),
        ("(< (/ 1 x) 0)", "nonlinear arithmetic"),
        ("(< (f u) (f u))", "`f`, because of the sort (Set Int)"),
        ("(distinct u u)", "`u`, because of the sort (Set Int)"),
        ("(forall ((v Int)) (< v x))", "quantifiers"),
        ("(= #b0 #b1)", "bit-vectors"),
        ("((_ some other) 1)", "indexed, qualified or anonymous functions"),
        ("(= RNE RTZ)", "`RNE` (floating point)"),
        ("(= re.none re.all)", "`re.none` (strings and sequences)"),
        ("(< (cube x) 0)", "nonlinear arithmetic, in the definition of `square`"),
        (&long, "a numeral may have at most 100000 digits (limit)"),
        (&wide, "`distinct` with more than 1000 arguments (limit)"),
        (&squares, "computed numbers of more than ... (limit)"),
    ];
    for (formula, cause) in cases {
        dialogue(&format!(
            r#"{INTS} (declare-fun f ((Set Int)) Int) (declare-const u (Set Int))
            (define-fun square ((v Int)) Int (* v v)) (define-fun cube ((v Int)) Int (* v (square v)))
            (push 1) (check-sat) (assert {formula}) --> sat (error "...: unsupported: {cause}")
            (get-model) --> (error "...there is no model...")
            (check-sat) (get-info :reason-unknown) --> unknown (:reason-unknown "...{cause}")
            (get-model) --> (error "...there is no model...")
            (push 1) (assert {formula}) (pop 1) (check-sat-assuming (true)) --> (error "...") unknown
            (assert (< x x)) (check-sat) --> unsat
            (pop 1) (check-sat) --> sat
            (check-sat-assuming ({formula})) (check-sat) --> (error "...") sat
            (assert {formula}) (reset-assertions) (check-sat) --> (error "...") sat"#
        ));
    }
}

#[test]
fn names_from_a_skipped_declaration_count_as_unsupported() {
    for (declaration, reply) in [
        ("(declare-datatypes ((Light 0)) (((red (shade Int)) (on))))", "unsupported"),
        ("(define-fun-rec on () Bool false)", "unsupported"),
        ("(define-const d Bool (! (exists ((v Int)) false) :named on))", ""),
    ] {
        dialogue(&format!(
            r#"(push 1) {declaration} --> {reply}
            (assert (distinct on on)) (check-sat) --> (error "...unsupported...") unknown
            (pop 1) (assert on) (check-sat) --> (error "...unknown symbol `on`") sat"#
        ));
    }
}

#[test]
fn rows_that_are_not_horn_are_no_error() {
    dialogue(&format!(
        r#"{REALS} (assert (= (+ x y z) 1)) (assert (= (+ x (* 2 y) (* 4 z)) 7)) (assert (= (+ x (* 3 y) (* 9 z)) 2))
        (check-sat) (get-value (x y z)) --> sat ((x (- 16.0)) (y (/ 45.0 2.0)) (z (- (/ 11.0 2.0))))
        (get-info :reason-unknown) --> (error "...did not answer unknown")
        (assert (< x x)) (check-sat) --> unsat"#
    ));
}

#[test]
fn a_script_cut_anywhere_within_a_command_is_called_truncated() {
    let commands = [
        "(set-logic QF_LIA)",
        "(set-info :source |a b|)",
        "(declare-fun width () Int)",
        "(define-fun grow ((v Int)) Real (+ v 1.5))",
        "(assert (! (let ((w width)) (<= (grow w) 10)) :named fits))",
        "(echo \"a b\")",
        "(check-sat)",
    ];
    for (index, command) in commands.iter().enumerate() {
        for length in 1..command.len() {
            let replies = Interpreter::new().execute(&(commands[..index].concat() + &command[..length]));
            assert!(replies.contains("truncated") && replies.matches("(error").count() == 1, "{length}: {replies}");
        }
    }
}

#[test]
fn lines_run_on_from_call_to_call() {
    let texts = ["(declare-const x Int)\n", "", "(assert (< x 0)) ; low", "\n(assert (> x 0))", "(check-sat)"];
    let mut session = Interpreter::new();
    texts.iter().for_each(|text| drop(session.execute(text)));
    let farkas = session.execute("(get-farkas)");
    assert!(farkas.contains("@2)") && farkas.contains("@4)"), "{farkas}");
    assert_eq!(session.execute(" (assert w)"), "(error \"<input>:7:10: unknown symbol `w`\")\n");
}

#[test]
fn the_words_of_a_message_decide_nothing() {
    dialogue(
        r#"(assert (or truncated true --> (error "...unknown symbol `truncated`; the command never ends...")
        (declare-fun |, in the definition of `| (String) Bool) (define-const d Bool (|, in the definition of `| 1))
        (assert d) --> (error "...the sort String, in the definition of `d`")
        (define-const e Bool (= "no :named label" "")) (assert w) --> (error "...unknown symbol `w`")"#,
    );
}

#[test]
fn valid_input_is_never_skipped_as_ill_formed() {
    for (start, formula) in [
        ("(declare-const f (-> Int Bool))", "(@ f 1)"),
        ("", "(@ (lambda ((v Int)) false) 1)"),
        ("", "((lambda ((v Int)) false) 1)"),
        ("(define-fun g ((v Int)) Int v)", "(distinct g g)"),
        ("(define-fun g ((v Int)) Int v)", "(let ((h g)) false)"),
        ("(define-fun g ((v Int)) Int v) (define-const h (-> Int Int) g)", "(distinct h h)"),
        ("(declare-const |forall| Int)", "(forall ((v Int)) false)"),
        ("(define-fun |exists| ((v Int)) Int v)", "(exists ((v Int)) false)"),
        ("(declare-const |_| Int)", "(distinct (_ bv1 1) (_ bv1 1))"),
        ("(declare-sort-parameter X) (declare-const c X)", "(distinct (as c Int) (as c Int))"),
    ] {
        let replies = Interpreter::new().execute(&format!("{start} (assert {formula}) (check-sat)"));
        assert!(replies.contains(": unsupported: ") && replies.ends_with("\nunknown\n"), "{formula}: {replies}");
    }
    for logic in ["QF_NRA", "UFNRA", "QF_NRAT", "QF_LRA", "QF_RDL", "ALL"] {
        dialogue(&format!(
            "(set-logic {logic}) (define-const r Real 2) (assert (< (as r Real) 1)) (check-sat) --> unsat"
        ));
    }
    dialogue(
        r#"(declare-const p Bool) (define-fun f ((v Bool)) Bool (and v (! (not p) :named q)))
        (assert (f p)) (check-sat) --> unsat
        (define-fun g ((v Bool)) Bool (! (not v) :named r)) --> (error "...cannot contain a parameter")"#,
    );
}

#[test]
fn a_pop_after_a_push_past_the_limit_leaves_no_answer() {
    dialogue(
        r#"(push 2000000) (assert false) (check-sat) --> (error "...(limit)") unsat
        (pop 2000000) (check-sat) --> (error "...") unknown
        (reset-assertions) (push 1) (assert false) (push 2000000) (pop 1) (check-sat) --> (error "...") unknown
        (reset-assertions) (assert true) (check-sat) --> sat"#,
    );
}

#[test]
fn expansions_have_a_limit_for_all_that_is_in_scope() {
    let wide = format!("(define-fun wide ((v Bool)) Bool (or {}))", "v ".repeat(99_999));
    let uses = "(assert (wide true))".repeat(200);
    dialogue(&format!(
        r#"{wide} (define-fun small ((v Bool)) Bool (not v)) (push 1) {uses}
        (assert (small false)) (check-sat) --> sat
        (assert (wide false)) (check-sat) --> (error "...20000000 terms in all (limit)") unknown
        (pop 1) (assert (wide false)) (check-sat) --> unsat"#
    ));
}

#[test]
fn a_check_that_stops_between_rows_with_huge_numbers_loses_none() {
    let huge = "7".repeat(20_000);
    let rows: String = (0..8).map(|row| format!("(assert (<= (* {huge}{row} x) (* 1{row}{huge} y)))")).collect();
    let mut session = Interpreter::new();
    session.execute(&format!("{INTS} {rows} (assert (< 0 x)) (assert (< y 0))"));
    let hurried = session.execute("(set-option :timeout 1) (check-sat)");
    assert!(hurried == "unknown\n" || hurried == "unsat\n");
    assert_eq!(session.execute("(set-option :timeout 0) (check-sat)"), "unsat\n");
}
