//! The terms and commands that z3 has beyond the standard.

use gainfree::smtlib::Interpreter;

use crate::{INTS, answers, dialogue};

const FLAGS: &str = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)";

#[test]
fn each_shorthand_equals_its_standard_form() {
    for (short, standard) in [
        ("and", "true"),
        ("or", "false"),
        ("(distinct x)", "true"),
        ("(xor p)", "p"),
        ("(implies p q r)", "(=> p q r)"),
        ("(iff p q)", "(= p q)"),
        ("(if p x y)", "(ite p x y)"),
        ("(+ p x (* 3 q) (- r))", "(+ x (ite p 1 0) (ite q 3 0) (ite r (- 1) 0))"),
        ("((_ at-most 1) p q r)", "(not (or (and p q) (and p r) (and q r)))"),
        ("((_ at-least 3) p q r)", "(and p q r)"),
        ("((_ at-least 1) p)", "p"),
        ("((_ at-least 1))", "false"),
        ("((_ pble 3 -2 4) p q)", "(or p (not q))"),
        ("((_ pbge 5 2 3 5) p q r)", "(or r (and p q))"),
        ("((_ pbeq 2 1 1 2) p q r)", "(and (= p q) (xor p r))"),
    ] {
        answers(&format!("{INTS} {FLAGS}"), &format!("(distinct {short} {standard}) --> unsat"));
    }
}

#[test]
fn the_names_of_a_script_win() {
    dialogue(
        "(declare-const iff Int) (define-fun implies ((a Int) (b Int)) Int (- a b)) (define-fun if ((a Int)) Int 4)
        (assert (= iff (implies 9 (if 0)))) (assert (let ((and false) (or true)) (xor and or)))
        (check-sat) (get-value (iff)) --> sat ((iff 5))",
    );
}

#[test]
fn a_bad_shorthand_is_an_error_with_its_place() {
    dialogue(&format!(
        r#"{INTS} {FLAGS}
        (assert ((_ pble 1 2) p q)) --> (error "<input>:2:9: the operator has 1 weights for 2 arguments")
        (assert ((_ at-most 1) p x)) --> (error "<input>:3:9: argument 2 must have sort Bool")
        (assert ((_ at-most x) p)) --> (error "<input>:4:21: expected a number, found `x`")
        (assert ((_ at-most 1 2) p)) --> (error "<input>:5:23: expected `)`, found `2`")
        (assert (xor x)) --> (error "<input>:6:9: `xor` takes at least 2 arguments, not 1")
        (check-sat) --> sat
        (assert (> (* p x y) 0)) (check-sat) --> (error "...nonlinear arithmetic") unknown"#
    ));
}

#[test]
fn check_sat_takes_assumptions_or_a_tactic() {
    dialogue(&format!(
        r#"{FLAGS} (assert (=> p q)) (check-sat p r (not q)) (get-unsat-assumptions) --> unsat (p (not q))
        (check-sat p) (eval (+ p q) :completion true) --> sat 2
        (check-sat 1) --> (error "...expected a term of sort Bool...")
        (assert (not (=> p q))) (check-sat-using (then simplify smt) :random-seed 1) --> unsat"#
    ));
}

#[test]
fn a_proof_is_of_the_standard_form() {
    for logic in ["QF_LIA", "QF_LRA"] {
        let script =
            format!("(set-logic {logic}) {FLAGS} (assert ((_ at-most 1) p q r)) (assert (> (+ p q) 1)) (check-sat r)");
        let mut session = Interpreter::new();
        assert_eq!(session.execute(&script), "unsat\n");
        gainfree::check::verify(&script, &session.execute("(get-proof)")).unwrap();
    }
}
