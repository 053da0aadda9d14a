//! Which names are taken and how checks are numbered, for the interpreter and the checker alike.

use gainfree::check::{verify, verify_at};
use gainfree::smtlib::Interpreter;

use crate::{INTS, dialogue};

fn run(script: &str) -> String {
    Interpreter::new().execute(script)
}

/// The proof among the replies to a script that ends in an `unsat`.
fn proof_of(script: &str) -> String {
    let replies = run(&format!("{script} (get-proof)"));
    replies[replies.rfind("unsat\n").expect(&replies)..].to_owned()
}

/// A proof from one assertion that is false whatever its variables are.
fn refutation(atom: &str) -> String {
    format!(
        "(assume a {atom}) (step b (cl (not {atom})) :rule la_generic :args (1))
         (step c (cl) :rule resolution :premises (a b))"
    )
}

#[test]
fn a_faulty_check_has_its_number() {
    for faulty in ["(check-sat-assuming ((= (* x y) 6)))", "(check-sat-assuming (w))", "(check-sat now)"] {
        let script = format!("{INTS} (push 1) (assert (< y y)) {faulty} (check-sat)");
        let proof = proof_of(&script);
        assert_eq!(verify(&script, &proof).unwrap().check_sats, [2], "{faulty}");
        assert!(verify_at(&script, &proof, 1).is_err());
        assert!(verify(&script, &proof.replace("check-sat 2", "check-sat 1")).is_err());
        assert_eq!(verify(&script, &refutation("(< y y)")).unwrap().check_sats, [2]);
    }
}

#[test]
fn a_get_value_that_fails_defines_nothing() {
    for before in ["", "(check-sat) (assert true)", "(check-sat-assuming (false))"] {
        for declaration in ["(declare-const v Int)", ""] {
            let script =
                format!("{INTS} {before} (get-value ((! y :named v))) {declaration} (assert (> v y)) (check-sat)");
            assert!(run(&script).ends_with("\nsat\n"), "{script}");
            assert!(verify(&script, &refutation("(> v y)")).is_err(), "{script}");
            assert!(verify(&script, &refutation("(> y y)")).is_err(), "{script}");
        }
    }
    let script = format!("{INTS} (get-value ((! y :named v))) (declare-const v Int) (assert (< v v)) (check-sat)");
    assert!(verify(&script, &proof_of(&script)).is_ok());

    let script = format!("{INTS} (check-sat) (get-value ((! y :named v))) (assert (> v y)) (check-sat)");
    assert!(run(&script).ends_with("\nunsat\n"));
    assert!(verify_at(&script, "((define-fun y () Int 0))", 2).is_err());
}

#[test]
fn a_name_from_an_unsupported_command_is_never_a_built_in() {
    for definition in [
        "(define-fun-rec abs ((v Int)) Int v)",
        "(define-funs-rec ((f ((v Int)) Int) (abs ((v Int)) Int)) (v (f v)))",
        "(declare-datatype T ((leaf) (node (abs Int))))",
        "(declare-datatypes ((T 1)) ((par (X) ((abs (size X))))))",
        "(define-fun abs ((v Int)) Int (ite (exists ((w Int)) true) v v))",
        "(declare-fun abs (String) Int)",
    ] {
        let script = format!("{INTS} {definition} (assert (< (abs x) 0)) (check-sat)");
        assert!(run(&script).ends_with("\nunknown\n"), "{definition}");
        let without = script.replace(definition, "");
        assert!(verify(&script, &proof_of(&without)).is_err(), "{definition}");
        assert!(run(&format!("{definition} (declare-const abs Int)")).contains("already declared"), "{definition}");
        assert_eq!(run(&format!("(push 1) {definition} (pop 1) {without}")).lines().last(), Some("unsat"));
    }
}

#[test]
fn a_recursive_definition_forbids_sat_for_as_long_as_it_lasts() {
    let definition = "(define-fun-rec loop () Bool (and (not loop) (< x 1)))";
    dialogue(&format!(
        r#"{INTS} (push 1) (check-sat) {definition} (get-model) --> sat unsupported (error "...no model...")
        (check-sat) (get-info :reason-unknown) --> unknown (:reason-unknown "...recursive definition...")
        (pop 1) (check-sat) --> sat
        (set-option :global-declarations true) (push 1) {definition} (pop 1) (check-sat) --> unsupported unknown
        (reset-assertions) (check-sat) (assert false) (check-sat) --> unknown unsat
        (reset) (check-sat) --> sat"#
    ));
    assert!(verify(&format!("{INTS} {definition}"), "((define-fun x () Int 0))").is_err());
}

#[test]
fn the_labels_of_an_unsupported_command_are_taken() {
    let labelled = "(! (< (* x x) 0) :named never)";
    for command in [
        format!("(assert {labelled})"),
        format!("(assert (or (forall ((v Int)) true) {labelled}))"),
        format!("(check-sat-assuming ({labelled}))"),
        format!("(check-sat) (get-value ({labelled}))"),
        format!("(minimize (ite {labelled} 1 0))"),
        format!("(assert (let ((idle {labelled})) true))"),
    ] {
        let start = format!("(set-option :global-declarations true) {INTS} (push 1) {command} (pop 1)");
        assert!(run(&format!("{start} (check-sat)")).ends_with("\nsat\n"), "{command}");
        assert!(run(&format!("{start} (assert never) (check-sat)")).ends_with("\nunknown\n"), "{command}");
    }
}

#[test]
fn a_script_may_take_the_names_that_its_logic_lacks() {
    dialogue(
        r#"(set-logic QF_UF) (declare-sort Int 0) (declare-const a Int) (declare-fun < (Int Int) Bool)
        (assert (< a a)) (check-sat) --> sat
        (reset) (set-logic QF_LIA) (define-fun / ((a Int) (b Int)) Int (div a b)) (define-sort Real () Bool)
        (declare-const to_real Real) (assert to_real) (check-sat) (get-value ((/ 7 2))) --> sat (((/ 7 2) 3))
        (declare-const + Int) (declare-sort Int 0) --> (error "...already declared") (error "...already declared")
        (reset) (set-logic QF_LRA) (define-fun mod ((a Real)) Real (abs a)) (declare-const div Real)
        (assert (< (mod div) 0)) (check-sat) --> unsat"#,
    );
}

#[test]
fn the_names_in_a_proof_collide_with_none_of_the_script() {
    let script = |name: &str| {
        format!("{INTS} (define-const {name}2 Int 4) (assert (! (< x y) :named {name}1)) (assert (< y x)) (check-sat)")
    };
    let (clashing, plain) = (script("@p"), script("n"));
    assert!(!proof_of(&clashing).contains("@p1") && proof_of(&plain).contains("@p1"));
    for proof in [proof_of(&clashing), proof_of(&plain)] {
        assert!(verify(&clashing, &proof).is_ok(), "{proof}");
    }
    // The script's names come back after the proof.
    let later = format!("{clashing} (assert (< @p2 4)) (check-sat)");
    let proofs = format!("{} ; gainfree-proof 1, check-sat 2\n{}", proof_of(&plain), refutation("(< 4 4)"));
    assert_eq!(verify(&later, &proofs).unwrap().check_sats, [1, 2]);
}
