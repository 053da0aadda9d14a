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

#[test]
fn other_names_remainders_and_constant_powers_are_read() {
    let equal = |(term, value)| format!("(distinct {term} {value}) --> unsat\n");
    let cases = [
        ("(~ x)", "(- x)"),
        ("(if_then_else (&& b (equiv b b)) x y)", "(ite b x y)"),
        ("(equals x y)", "(= x y)"),
        ("(rem x 5)", "(mod x 5)"),
        ("(rem x (- 5))", "(- (mod x 5))"),
        ("(rem (- 7) (- 2))", "(- 1)"),
        ("(^ 2 70)", "1180591620717411303424"),
        ("(div (** (- 3) 3) 2)", "(- 14)"),
        ("(^ 0.5 (- 3))", "8"),
        ("(^ 7 0)", "1"),
        ("(^ x 1)", "x"),
        ("(square 9)", "81"),
    ];
    let start =
        "(declare-const x Int) (declare-const y Int) (declare-const b bool) (define-fun square ((a Int)) Int (^ a 2))";
    crate::answers(start, &cases.map(equal).concat());
    for (term, cause) in [
        ("(^ x 2)", "nonlinear"),
        ("(^ 2 x)", "exponent"),
        ("(^ 4 0.5)", "exponent"),
        ("(^ 0 0)", "may be 0"),
        ("(^ 2 (- 1))", "negative exponent"),
        ("(^ 3 1000000000000)", "(limit)"),
        ("(rem x 0)", "`rem`"),
        ("(tan x)", "`tan` (nonlinear arithmetic)"),
        ("(bv2nat ((_ int2bv 4) x))", "`bv2nat` (bit-vectors)"),
    ] {
        dialogue(&format!(
            r#"{start} (assert (= y {term})) (check-sat) --> (error "...unsupported: ...{cause}...") unknown"#
        ));
    }
}

#[test]
fn a_symbol_of_another_theory_is_refused_by_its_sort() {
    dialogue(
        r#"(declare-fun size ((_ BitVec 8)) Int) (declare-const name String)
        (assert (= name name)) --> (error "...unsupported: `name`, because of the sort String")
        (assert (= (size) 1)) --> (error "...unsupported: `size`, because of the sort (_ BitVec 8)")"#,
    );
}

#[test]
fn what_z3_prints_about_its_simplifications_is_taken() {
    dialogue(
        "(declare-const n Int) (assert (= n 2)) (model-add twice () Int (* 2 n)) (model-add n () Int 2) (model-del n)
        (check-sat) (get-value (twice)) --> sat ((twice 4))",
    );
}

#[test]
fn labels_name_one_failing_path() {
    dialogue(
        r#"(declare-const x Int) (declare-const p Bool) (assert (< 0 x 9)) (labels) --> (error "...there is no model...")
        (assert (not (and (=> (! (> x 5) :lblpos +big) (! (> x 7) :lblneg @seven)) (=> (! (<= x 5) :lblpos +small) (! (> x 0) :lblneg @zero)))))
        (assert (or true (! p :lblpos +idle :lblneg |idle too|)))
        (check-sat) (labels) --> sat (labels +big @seven)"#,
    );
}

#[test]
fn boogie_gets_no_answer_that_it_would_count_as_no_error() {
    dialogue(
        r#"(declare-fun tickleBool (Bool) Bool) (assert (forall ((i Int)) (< i 0))) --> (error "...quantifiers")
        (check-sat) --> (error "...the answer is unknown: an assertion was left out...")
        (assert false) (check-sat) --> unsat"#,
    );
}

#[test]
fn no_reply_uses_an_operator_that_the_script_has_redefined() {
    dialogue(
        r#"(define-fun div ((a Int) (b Int)) Int a) (define-fun mod ((a Int) (b Int)) Int b)
        (declare-const n Int) (declare-const k Int) (declare-const m Int)
        (assert (! (= n (* 3 k)) :named first)) (assert (! (= n (+ (* 3 m) 1)) :named second)) (check-sat) --> unsat
        (get-interpolants first second) --> (error "...the reply needs the built-in `div`...")
        (assert ((_ divisible 2) n)) (get-assertions) --> (error "...the built-in `mod`...:produce-assertions...")"#,
    );
}
