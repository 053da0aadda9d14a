//! Bad input, and input that is well-formed but out of reach.

use gainfree::smtlib::Interpreter;

use crate::{INTS, REALS, dialogue};

#[test]
fn an_error_has_its_column_and_its_cause() {
    dialogue(&format!(
        r#"{INTS} (define-fun f ((v Int)) Int v)
        (assert (< x w)) --> (error "<input>:1:14: unknown symbol `w`")
        (assert (+ x 1)) --> (error "<input>:1:9: expected a term of sort Bool, found one of sort Int")
        (assert (or (< x true))) --> (error "<input>:1:13: argument 2 of `<` has the wrong sort")
        (assert (not true false)) --> (error "<input>:1:9: `not` takes 1 argument, not 2")
        (assert (< (x 1) 2)) --> (error "<input>:1:13: `x` takes no arguments")
        (assert (< f +)) --> (error "<input>:1:12: `f` needs arguments")
        (assert (< (f 1 2) 2)) --> (error "<input>:1:12: the function has arity 1, not 2")
        (assert (< (f 0.5) 2)) --> (error "<input>:1:12: argument 1 must have sort Int")
        (assert (< x 1e3)) --> (error "<input>:1:14: `1e3` is no numeral or decimal")
        (assert (< x é)) --> (error "<input>:1:14: unexpected character 'é' ...")
        (assert (< (as x Real) 1)) --> (error "<input>:1:18: the symbol has sort Int")
        (assert true false) --> (error "<input>:1:14: expected `)`, found `false`")
        (declare-const x Real) --> (error "<input>:1:16: `x` is already declared")
        (declare-const w Integer) --> (error "<input>:1:18: unknown sort `Integer`")
        (define-sort Int () Real) --> (error "<input>:1:14: the sort `Int` is already declared")
        (define-const w Int 0.5) --> (error "<input>:1:21: the body has sort Real, not Int")
        (push -1) --> (error "<input>:1:7: expected a numeral, found `-1`")
        (get-value ()) --> (error "<input>:1:1: `get-value` needs at least one term")
        (maximize true) --> (error "<input>:1:11: expected a term of sort Int or Real...")
        (simplify x) --> (error "<input>:1:1: unknown command `simplify`")
        ) "a" (check-sat) --> (error "<input>:1:1: expected `(` to start a command, found `)`") sat
        "a" --> (error "<input>:1:1: expected `(` to start a command, found `""a""`")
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
        ("(< (/ x 0) 0)", "division by zero"),
        ("(= (mod 7 0) 3)", "division by zero"),
        ("(< (f x) (f x))", "`f`, an uninterpreted function..."),
        ("(distinct u u)", "`u`, an uninterpreted function or a symbol of another theory"),
        ("(forall ((v Int)) (< v x))", "quantifiers"),
        ("(= #b0 #b1)", "strings and bit-vectors"),
        ("((_ is nil) 1)", "indexed or qualified functions"),
        ("(= RNE RTZ)", "`RNE`"),
        ("(= re.none re.all)", "`re.none`"),
        ("(< (cube x) 0)", "nonlinear arithmetic, in the definition of `square`"),
        (&long, "a numeral may have at most 100000 digits (limit)"),
        (&wide, "`distinct` with more than 1000 arguments (limit)"),
        (&squares, "computed numbers of more than ... (limit)"),
    ];
    for (formula, cause) in cases {
        dialogue(&format!(
            r#"{INTS} (declare-fun f (Int) Int) (declare-sort U 0) (declare-const u U)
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
        ("(declare-datatypes ((Light 0)) (((red) (on))))", "unsupported"),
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
fn outside_the_fragment_the_reason_names_an_atom() {
    dialogue(&format!(
        r#"{REALS} (assert (= (+ x y z) 1)) (assert (= (+ x (* 2 y) (* 4 z)) 7)) (assert (= (+ x (* 3 y) (* 9 z)) 2))
        (check-sat) --> unknown
        (get-info :reason-unknown) --> (:reason-unknown "no choice of signs makes (... x ...) Horn...")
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
