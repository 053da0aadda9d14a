//! The checker on whole pieces of evidence: proofs, Farkas replies and models, and the scopes they rely on.

use gainfree::Position;
use gainfree::check::{CheckError, EvidenceKind, Input, Verified, verify, verify_at};

const GAP: &str = "(declare-const x Int)\n(assert (< 0 x))\n(assert (< x 1))\n(check-sat)";
const STEPS: &str = "(assume a (! (< 0 x) :named @p1))
(assume b (! (< x 1) :named @p2))
(step t1 (cl (not @p1) (not @p2)) :rule la_generic :args (1 1))
(step t2 (cl) :rule resolution :premises (t1 a b))";

/// The proof of `GAP` as a file of its own.
fn file(check_sat: usize) -> String {
    format!("; gainfree-proof 1, check-sat {check_sat}\n{STEPS}")
}

/// The same as a reply to `(get-proof)`.
fn reply(check_sat: usize) -> String {
    format!("unsat\n(\n{}\n)", file(check_sat))
}

#[track_caller]
fn rejects(result: Result<Verified, CheckError>, why: &str) -> CheckError {
    let error = result.expect_err(why);
    assert!(error.to_string().contains(why), "expected `{why}`, found `{error}`");
    error
}

#[test]
fn a_proof_may_be_a_file_or_a_reply() {
    let library = format!("; gainfree-proof 1\n{STEPS}");
    for proof in [file(1), reply(1), library, STEPS.into(), format!("({STEPS})"), reply(1).replace('\n', "\r\n")] {
        let verified = verify(GAP, &proof).unwrap();
        assert_eq!((verified.kind, verified.check_sats), (EvidenceKind::Proof, vec![1]));
    }
}

#[test]
fn there_are_reals_between_zero_and_one() {
    let error = rejects(verify(&GAP.replace("Int", "Real"), &file(1)), "no contradiction");
    assert_eq!((error.input, error.position), (Input::Evidence, Position { line: 4, column: 1 }));
    assert_eq!(error.step.as_deref(), Some("t1"));
}

#[test]
fn the_first_bad_step_is_named() {
    for (old, new, why) in [
        ("(< x 1)", "(< x 0)", "step b: `(< x 0)` is not asserted"),
        ("(< x 1)", "(< y 1)", "step b: unknown symbol `y`"),
        ("(1 1)", "(1 2)", "step t1: la_generic: `x` does not cancel"),
        ("(1 1)", "(1 x)", "step t1: expected a number"),
        ("(t1 a b)", "(t1 a a)", "step t2: resolution: premise 3 has no pivot"),
        ("(t1 a b)", "(t1 t2)", "step t2: the premise `t2` is no earlier step"),
        ("(assume b", "(assume a", "step a: an earlier step has this name"),
        ("(step t2", "(step t1", "step t1: an earlier step has this name"),
        ("(assume a", "(assume t2 (< 0 x)) (assume a", "step t2: an earlier step has this name"),
        ("(t1 a b)", "(t01 a b)", "the premise `t01` is no earlier step"),
        ("(t1 a b)", "(t+1 a b)", "the premise `t+1` is no earlier step"),
        (":named @p2", ":named x", "step b: `x` is already declared"),
        ("(cl)", "(cl x)", "step t2: expected a term of sort Bool"),
        ("(step t1", "(anchor :step t1) (step t1", "`anchor` is not accepted"),
        ("(t1 a b))", "(t1 a b)) (step t3 (cl) :rule hole)", "step t3: the rule `hole`"),
    ] {
        rejects(verify(GAP, &file(1).replace(old, new)), why);
    }
}

#[test]
fn headers_are_checked() {
    for proof in [file(1), reply(1)] {
        rejects(verify(GAP, &proof.replace("proof 1,", "proof 99,")), "format version 99");
        rejects(verify(GAP, &proof.replace("proof 1,", "proof 0,")), "expected `; gainfree-proof");
        assert!(verify(GAP, &proof.replace("proof 1,", "proof 2,")).is_ok());
        rejects(verify(GAP, &proof.replace("check-sat 1", "check-sat 0")), "N from 1");
        rejects(verify(GAP, &proof.replace("check-sat 1", "check-sat 2")), "there is no check-sat 2");
        rejects(verify_at(GAP, &proof, 2), "there is no proof for check-sat 2");
    }
    rejects(verify(GAP, "; gainfree-proof 1, check-sat 1\n()"), "no proof follows");
    rejects(verify(GAP, "unsat\n"), "there is no proof, Farkas reply or model");
    rejects(verify(GAP, "unsat\n(error \"no proof\")"), "an error reply");
}

/// Whether `0 < x < 1` is live at each `check-sat`.
const SCOPES: [(&str, &[bool]); 8] = [
    ("(check-sat) (assert (< x 1)) (check-sat)", &[false, true]),
    ("(push 1) (assert (< x 1)) (check-sat) (pop 1) (check-sat)", &[true, false]),
    ("(push 2) (assert (< x 1)) (push 1) (pop 1) (check-sat) (pop 1) (check-sat)", &[true, false]),
    ("(assert (< x 1)) (push 1) (assert (< x 1)) (pop 1) (check-sat)", &[true]),
    ("(check-sat-assuming ((< x 1))) (check-sat) (check-sat-assuming ((< x 1)))", &[true, false, true]),
    ("(assert (< x 1)) (check-sat) (reset-assertions) (declare-const x Int) (check-sat)", &[true, false]),
    ("(check-sat) (reset) (declare-const x Int) (assert (< x 1)) (check-sat)", &[false, false]),
    ("(define-fun d () Bool (< x 1)) (check-sat) (assert d) (check-sat)", &[false, true]),
];

#[test]
fn evidence_relies_only_on_what_is_in_scope() {
    let farkas = "(farkas (1 (<= (- x) (- 1)) @1) (1 (<= x 0) @2))";
    for (script, live) in SCOPES {
        let problem = format!("(declare-const x Int) (assert (< 0 x))\n{script}");
        for (number, &live) in (1..).zip(live) {
            assert_eq!(verify(&problem, &file(number)).is_ok(), live, "{script} at {number}");
            assert_eq!(verify_at(&problem, STEPS, number).is_ok(), live, "{script} at {number}");
            assert_eq!(verify_at(&problem, farkas, number).is_ok(), live, "{script} at {number}");
        }
        let first = live.iter().position(|&live| live).map(|index| vec![index + 1]);
        assert_eq!(verify(&problem, farkas).ok().map(|verified| verified.check_sats), first, "{script}");
    }
    rejects(verify(&GAP.replace("(assert (< x", "(exit) (assert (< x"), &file(1)), "is not asserted");
}

#[test]
fn a_symbol_that_is_declared_again_is_another_symbol() {
    let scope = |sort| format!("(push 1) {} (pop 1)", GAP.replace("Int", sort));
    let problem = scope("Int") + &scope("Real") + &scope("Int");
    for form in [file, reply] {
        let series = |numbers: &[usize]| Vec::from_iter(numbers.iter().map(|&number| form(number))).join("\n");
        assert_eq!(verify(&problem, &series(&[1, 3])).unwrap().to_string(), "valid proofs for check-sat 1, 3");
        rejects(verify(&problem, &series(&[1, 2, 3])), "step t1");
        rejects(verify(&problem, &series(&[3, 1])), "a check-sat after 3");
        assert_eq!(verify_at(&problem, &series(&[1, 2, 3]), 3).unwrap().check_sats, [3]);
    }
    let borrowed = file(1) + "\n; gainfree-proof 1, check-sat 2\n(step e (cl) :rule reordering :premises (t2))";
    rejects(verify(&problem, &borrowed), "`t2` is no earlier step");
}

#[test]
fn faulty_commands_are_skipped_and_reported() {
    let verified = verify(&format!("(pop 1) {GAP}"), &file(1)).unwrap();
    assert_eq!(verified.skipped.len(), 1);
    rejects(verify(&GAP.replace("(< x 1)", "(< x one)"), &file(1)), "skipped: 3:14: unknown symbol `one`");
}

#[test]
fn a_skipped_command_never_makes_evidence_valid() {
    let model = "((define-fun x () Int 0))";
    for command in ["(assert (entails true (> x 0)))", "(check-sat-assuming ((> (* x x) 0)))", "(assert (> x 0)"] {
        let error = rejects(verify(&format!("(declare-const x Int) {command}"), model), "past this faulty command");
        assert_eq!(error.input, Input::Problem);
    }
    assert!(verify("(declare-const x Int) (check-sat) (assert (> x 0)", model).is_ok());
    let scoped = GAP.replace("(assert (< x 1))", "(push 4000000000) (assert (< x 1)) (pop 4000000000)");
    for proof in [&file(1), STEPS] {
        rejects(verify(&scoped, proof), "past this faulty command");
    }
}

const CYCLE: &str = "(declare-const x Real) (declare-const y Real) (declare-const p Bool)
(assert (! (<= x (* 2 y)) :named |a b|))
(assert (and p (or (not (>= (* 2 y) x)))))
(assert (= x 3))
(assert (not (=> (<= x 1) p)))
(assert (or p (<= x 0)))";
const FARKAS: &str = "unsat\n(farkas (1 (<= x (* 2.0 y)) |a b|) (2 (< (+ y (* (- (/ 1.0 2.0)) x)) 0.0) @3))";

#[test]
fn farkas_replies() {
    for reply in [FARKAS, "(farkas (0.5 (<= (- x) (- 3)) @4) (0.5 (<= x 2) @5))"] {
        assert_eq!(verify(CYCLE, reply).unwrap().kind, EvidenceKind::Farkas);
    }
    for (reply, why) in [
        ("(farkas)", "no contradiction"),
        ("(farkas (1 (>= x 3) @4) (1 (<= x 3) @4))", "no contradiction"),
        ("(farkas (1 (>= x 3) @4) (2 (<= x 1) @5))", "`x` does not cancel"),
        ("(farkas (1 (>= x 3) @4) (1 (< x 3) @4))", "follows from no conjunct of `@4`"),
        ("(farkas (1 (>= x 3) @4) (1 (<= x 0) @6))", "follows from no conjunct of `@6`"),
        ("(farkas (1 (<= 0 (- 1)) @4))", "follows from no conjunct"),
        ("(farkas (1 (<= x 1) @5) ((- 1) (<= x 3) @4))", "not positive"),
        ("(farkas (0 (< (* 2 y) x) @3))", "not positive"),
        ("(farkas (1 (= x 3) @4))", "no inequality"),
        ("(farkas (1 (<= x 3) @1))", "names no live assertion"),
        ("(farkas (1 (<= x 3) c))", "names no live assertion"),
    ] {
        rejects(verify(CYCLE, reply), why);
    }
    rejects(verify(CYCLE, &format!("{FARKAS} {FARKAS}")), "more text follows");
}

#[test]
fn farkas_rows_are_rounded_only_over_int() {
    let reply = "(farkas (1 (<= (- x) (- 1)) @2) (1 (<= x 0) @3))";
    assert!(verify(GAP, reply).is_ok());
    rejects(verify(&GAP.replace("Int", "Real"), reply), "follows from no conjunct of `@2`");
}

const OPEN: &str = "(declare-const i Int) (declare-const |u v| Real) (declare-const p Bool)
(assert (< i |u v| (+ i 1)))
(assert (= (ite p i 0) (- 2)))";
const MODEL: &str =
    "sat\n((define-fun i () Int (- 2)) (define-fun |u v| () Real (- (/ 4.0 3.0))) (define-fun p () Bool true))";

#[test]
fn models() {
    for model in [MODEL, &MODEL.replace("((", "(model (")] {
        assert_eq!(verify(OPEN, model).unwrap().kind, EvidenceKind::Model);
    }
    for (old, new, why) in [
        ("4.0", "3.0", "falsifies the formula asserted or assumed at 2:1"),
        ("true", "false", "falsifies the formula asserted or assumed at 3:1"),
        ("(- 2)", "(- 1.5)", "no constant of sort Int"),
        ("true", "1", "no constant of sort Bool"),
        ("Int", "Real", "no Int value for `i`"),
        ("(define-fun p () Bool true)", "", "no Bool value for `p`"),
        ("true)", "true) (define-fun p () Bool false)", "`p` has a value already"),
        ("true)", "true) (define-fun q () Bool false)", "declares no constant `q`"),
        ("3.0", "0.0", "no constant of sort Real"),
    ] {
        rejects(verify(OPEN, &MODEL.replace(old, new)), why);
    }
    let error = rejects(verify(&format!("{OPEN} (assert (= (* i i) 5))"), MODEL), "nonlinear");
    assert_eq!(error.input, Input::Problem);
}

#[test]
fn a_model_holds_at_its_own_check_sat() {
    let problem = format!("{OPEN} (push 1) (assert (> i 0)) (check-sat) (pop 1) (check-sat-assuming (p (not p)))");
    rejects(verify(&problem, MODEL), "falsifies");
    let problem = problem + "(check-sat) (assert (not p)) (check-sat)";
    assert_eq!(verify(&problem, MODEL).unwrap().check_sats, [3]);
    rejects(verify_at(&problem, MODEL, 4), "falsifies");
    rejects(verify_at(&problem, MODEL, 0), "there is no check-sat 0");
}

fn samples() -> [(&'static str, String); 4] {
    [(GAP, file(1)), (GAP, reply(1)), (CYCLE, FARKAS.into()), (OPEN, MODEL.into())]
}

#[test]
fn evidence_that_is_cut_off_is_rejected() {
    for (problem, evidence) in samples() {
        for end in 0..evidence.len() {
            assert!(verify(problem, &evidence[..end]).is_err(), "accepted: {}", &evidence[..end]);
        }
    }
    rejects(verify(GAP, &STEPS[..STEPS.find("(step t2").unwrap()]), "without the empty clause");
    rejects(verify(GAP, &format!("(\n{}\n{}", file(1), file(2))), "lacks its closing `)`");
}

#[test]
fn no_damage_makes_evidence_fit_a_problem_with_the_other_answer() {
    for (problem, evidence) in samples() {
        let other = match problem {
            GAP => GAP.replace("Int", "Real"),
            CYCLE => CYCLE.replace("(>=", "(>"),
            _ => format!("{OPEN} (assert (not p))"),
        };
        for at in 0..evidence.len() {
            for patch in ["", " ", "(", ")", ";", "|", "\"", "\n", "0", "2", "-", "a", "\u{e9}"] {
                let damaged = format!("{}{patch}{}", &evidence[..at], &evidence[at + 1..]);
                assert!(verify(&other, &damaged).is_err(), "accepted: {damaged}");
            }
        }
    }
}

#[test]
fn deep_terms_and_long_chains() {
    const LENGTH: usize = 20_000;
    let deep = format!("{}p0{}", "(not ".repeat(LENGTH), ")".repeat(LENGTH));
    let mut problem = format!("(declare-const p0 Bool) (assert {deep})");
    let (mut proof, mut premises) = (format!("(assume t0 {deep})"), String::from("t0"));
    for next in 1..=LENGTH {
        let literals = format!("(not p{}) p{next}", next - 1);
        problem += &format!("(declare-const p{next} Bool) (assert (or {literals}))");
        proof += &format!("(assume a{next} (or {literals}))");
        proof += &format!("(step t{next} (cl {literals}) :rule or :premises (a{next}))");
        premises += &format!(" t{next}");
    }
    problem += &format!("(assert (not p{LENGTH}))");
    proof += &format!("(assume z (not p{LENGTH})) (step e (cl) :rule resolution :premises ({premises} z))");
    assert_eq!(verify(&problem, &proof).unwrap().check_sats, [1]);
    rejects(verify(&problem, &proof.replace(" t77 t78", " t78")), "premise 78 has no pivot");
    let error = rejects(verify("(declare-const p0 Bool)", &proof), "is not asserted");
    assert!(error.message.len() < 200);
}

#[test]
fn models_and_farkas_replies_over_terms_that_round() {
    let problem = "(declare-const i Int) (declare-const u Real)
        (assert (and (= (div i (- 3)) 3) (= (mod i (- 3)) 2) ((_ divisible 7) i)))
        (assert (and (= (to_int u) (- 2)) (not (is_int u))))";
    let model = |i: &str, u: &str| format!("((define-fun i () Int {i}) (define-fun u () Real {u}))");
    assert!(verify(problem, &model("(- 7)", "(- 1.5)")).is_ok());
    for (i, u) in [("(- 11)", "(- 1.5)"), ("7", "(- 1.5)"), ("(- 7)", "(- 2.5)"), ("(- 7)", "(- 2.0)")] {
        rejects(verify(problem, &model(i, u)), "falsifies");
    }
    let problem = "(declare-const i Int) (assert (< 0 (div i 2)))\n(assert (< (div i 2) 1))";
    assert!(verify(problem, "(farkas (1 (>= (div i 2) 1) @1) (1 (<= (div i 2) 0) @2))").is_ok());
    rejects(verify(problem, "(farkas (1 (>= i 3) @1) (1 (<= i 1) @2))"), "follows from no conjunct");
}

#[test]
fn evidence_has_to_hold_in_both_dialects() {
    let global = "(set-option :global-decls true)";
    verify(&format!("{global} (push) (declare-const y Int) (pop) {GAP}"), &file(1)).unwrap();
    // In z3's dialect each of these makes `x` a Real, and its second declaration fails.
    for start in [
        format!("{global} (push) (declare-const x Real) (pop)"),
        "(declare-const r Real) (define-const x Real (ite (< true 2) r r))".into(),
    ] {
        rejects(verify(&format!("{start} {GAP}"), &file(1)), "as z3's dialect reads the problem");
    }
}
