//! The checker accepts what the solver writes.

use std::collections::BTreeSet;

use gainfree::check::{EvidenceKind, verify, verify_at};
use gainfree::smtlib::Interpreter;
use gainfree::{Answer, Op, Solver, SolverError, Sort, proof};

use crate::formulas::Formulas;
use crate::random::seeds;
use crate::{run, tokens};

/// The proof of a problem without a `check-sat`, once the checker has accepted it.
#[track_caller]
fn proved(problem: &str) -> String {
    let proof = run(&format!("{problem} (check-sat) (get-proof)"));
    assert_eq!(verify(problem, &proof).map(|verified| verified.kind), Ok(EvidenceKind::Proof), "{problem}\n{proof}");
    proof
}

/// Runs a random script, and verifies the evidence for each answer. Returns the proofs.
fn session(seed: u64) -> Vec<String> {
    let (mut formulas, mut session, mut proofs) = (Formulas::new(seed), Interpreter::new(), Vec::new());
    if seed % 2 == 1 {
        session.set_tuning(gainfree::Tuning::shuffled(seed));
    }
    let record = formulas.dice.one_in(2);
    if seed.is_multiple_of(3) {
        session.set_tuning(gainfree::Tuning::shuffled(seed));
    }
    let mut script = format!("(set-option :produce-proofs {record})\n{}", formulas.problem(2));
    assert_eq!(session.execute(&script), "");
    let mut depth = 0;
    for number in 1..=6 {
        let mut commands = String::new();
        if formulas.dice.one_in(2) {
            (commands, depth) = ("(push 1)\n".into(), depth + 1);
        }
        commands.extend((0..formulas.dice.below(4)).map(|_| format!("(assert {})\n", formulas.assertion())));
        commands += &match formulas.dice.one_in(3) {
            true => format!("(check-sat-assuming ({} {}))\n", formulas.formula(0), formulas.formula(1)),
            false => "(check-sat)\n".into(),
        };
        let answer = session.execute(&commands);
        script += &commands;
        let mut evidence = match answer.as_str() {
            "sat\n" => vec![session.execute("(get-model)")],
            "unsat\n" => vec![session.execute("(get-farkas)"), session.execute("(get-proof)")],
            _ => panic!("{script}\n{answer}"),
        };
        // A Farkas reply names lines, and each request has taken one.
        script += &"\n".repeat(evidence.len());
        evidence.retain(|text| !(text.contains("there is no") && text.contains("Farkas certificate")));
        for text in &evidence {
            verify_at(&script, text, number).unwrap_or_else(|error| panic!("{script}\n{text}\n{error}"));
        }
        if answer == "unsat\n" {
            proofs.extend(evidence.pop());
            if depth > 0 {
                (script, depth) = (script + "(pop 1)\n", depth - 1);
                assert_eq!(session.execute("(pop 1)"), "");
            } else if !commands.contains("assuming") {
                break;
            }
        }
    }
    if !proofs.is_empty() {
        assert_eq!(verify(&script, &proofs.concat()).unwrap().check_sats.len(), proofs.len());
    }
    proofs
}

#[test]
fn every_answer_to_a_random_script_has_evidence() {
    let proofs = Vec::from_iter(seeds(900).flat_map(session));
    assert!(proofs.len() > 500, "only {} proofs", proofs.len());
    let mut rules = BTreeSet::new();
    for proof in &proofs {
        rules.extend(tokens(proof).windows(2).filter(|pair| pair[0] == ":rule").map(|pair| pair[1].clone()));
    }
    assert!(rules.len() >= 30, "the formulas reach only {rules:?}");
}

const NUMBERS: &str = "(declare-const x Int) (declare-const y Int) (declare-const u Real) (declare-const v Real)";

/// The rows are not Horn, and have real solutions but none with whole `x` and `y`.
#[test]
fn outside_horn_a_real_solution_is_no_model() {
    let rows = "(<= 0 x 3) (<= 0 y 3) (= (+ x y u) 0.5) (= (- u) 1)";
    let problem = format!("{NUMBERS} (assert (and {rows}))");
    assert!(run(&format!("{problem} (check-sat)")).starts_with("un"));
}

#[test]
fn gain_cycles_have_proofs() {
    proved(&format!("{NUMBERS} (assert (<= u (+ (* 0.5 v) 1))) (assert (<= v u)) (assert (> v 2))"));
    proved(&format!("{NUMBERS} (assert (<= u (- (* 3 v) 4))) (assert (<= v u)) (assert (< u 2))"));
}

#[test]
fn a_conflict_that_needs_rounding_is_marked_and_proved() {
    for rows in [
        "(<= (* 2 x) y) (<= y 5) (>= (* 3 x) (+ y 2)) (>= y 5)",
        "(= (* 2 x) (+ (* 4 y) 1))",
        "(< x u) (< u y) (< y (+ x 1.5)) (< u (+ x 0.5)) (<= 0 x 3) (<= (+ u 0.75) y) (>= u (+ x 0.3))",
        "(<= 0.25 u 0.75) (= x u)",
    ] {
        let problem = format!("{NUMBERS} (assert (and {rows}))");
        let proof = proved(&problem);
        let relaxed = problem.replace("Int", "Real");
        assert_eq!(run(&format!("{relaxed} (check-sat)")), "sat\n", "{rows}");
        assert!(verify(&relaxed, &proof).is_err());
        // A certificate may round each row on its own, and nothing else.
        let farkas = run(&format!("{problem} (check-sat) (get-farkas)"));
        assert!(farkas.contains("takes integer rounding") || verify(&problem, &farkas).is_ok(), "{farkas}");
    }
    let packing = include_str!("../../benchmarks-smtlib/packing.smt2");
    assert!(run(&format!("{packing} (get-farkas)")).contains("takes integer rounding"));
    verify(packing, &run(&format!("{} (check-sat) (get-proof)", packing.split("(check-sat)").next().unwrap())))
        .unwrap();
}

#[test]
fn each_rounding_is_a_step_of_its_own() {
    let proof = proved(&format!("{NUMBERS} (assert (< 0 x)) (assert (< x 1))"));
    assert_eq!(proof.matches(":rule la_generic").count(), 3, "two roundings and a sum: {proof}");
}

#[test]
fn a_proof_has_only_what_the_refutation_uses_and_shares_its_terms() {
    let mut sum = String::from("(let ((s (+ u 1)))");
    sum += &"(let ((s (+ s s)))".repeat(40);
    let problem = format!("{NUMBERS} (assert (< x 77)) (assert {sum} (< s 0){}) (assert (> u 0))", ")".repeat(41));
    let proof = proved(&problem);
    assert!(proof.len() < 5000 && !tokens(&proof).contains(&"x".into()), "{proof}");
}

#[test]
fn any_symbol_can_stand_in_a_proof() {
    for name in ["@p1", "t1", "|a b|", "|cl|", "step", "|-1|", "|;|", "||", "|é\n; gainfree-proof 1, check-sat 9\n|"] {
        proved(&format!("(declare-const {name} Real) (assert (< {name} 0)) (assert (or (> {name} 1) (= {name} 1)))"));
    }
}

#[test]
fn the_library_proves_the_last_check() {
    for record in [false, true] {
        let mut solver = Solver::new();
        solver.set_record_proofs(record);
        let [x, y] = ["x", "y"].map(|name| solver.declare(name, Sort::Int));
        let [less, more] = [Op::Lt, Op::Gt].map(|op| solver.apply(op, &[x, y]).unwrap());
        solver.assert(less).unwrap();
        assert_eq!(solver.check(), Ok(Answer::Sat));
        assert_eq!(proof::alethe(&mut solver), Err(SolverError::NotUnsat));
        assert_eq!(solver.check_assuming(&[more]), Ok(Answer::Unsat));
        let problem = format!("{NUMBERS} (assert (< x y)) (check-sat) (check-sat-assuming ((> x y)))");
        assert_eq!(verify(&problem, &proof::alethe(&mut solver).unwrap()).unwrap().check_sats, [2]);
        assert_eq!(solver.check(), Ok(Answer::Sat));
    }
}

#[test]
fn abs_keeps_its_spelling_and_takes_version_2() {
    let start = "(declare-const i Int) (declare-const u Real) (define-fun gap ((a Int) (b Int)) Int (abs (- a b)))";
    for (term, written) in [("(abs i)", "(abs i)"), ("(abs u)", "(abs u)"), ("(gap i 3)", "(abs ")] {
        let proof = proved(&format!("{start} (assert (< (+ {term} 1) 0))"));
        assert!(
            proof.contains("gainfree-proof 2,") && proof.contains(written) && !proof.contains("ite_intro"),
            "{proof}"
        );
    }
    for assertions in ["(< (+ (ite (< i 0) (- i) i) 1) 0)", "(< (abs u) 5)) (assert (< i i)"] {
        let proof = proved(&format!("{start} (assert {assertions})"));
        assert!(proof.contains("gainfree-proof 1,") && !proof.contains("abs"), "{proof}");
    }
}

#[test]
fn an_operator_that_other_checkers_do_not_see_through_is_rewritten_first() {
    for (term, rule) in [
        ("(/ u (+ 1 1))", ":rule cong"),
        ("(* (/ 1 (- 3 1)) u)", ":rule cong"),
        ("(+ u (div (- 1) (- 4)))", ":rule div_simplify"),
        ("(* (mod (+ 5 2) 4) u)", ":rule mod_simplify"),
        ("(* (to_int (+ 2 0.5)) u)", ":rule evaluate"),
        ("(+ u (mod (mod i (+ 2 2)) (- 3)))", "\"div-negative\""),
        ("(to_int u)", "\"to-int\""),
    ] {
        let proof = proved(&format!("(declare-const i Int) (declare-const u Real) (assert (< {term} 0 u))"));
        assert!(proof.contains("gainfree-proof 3,") && proof.contains(rule), "{proof}");
    }
    let proof = proved("(declare-const u Real) (assert (< (/ u 2 3) 0 u))");
    assert!(proof.contains("(/ (/ u 2) 3)") && proof.contains("gainfree-proof 1,") && proof.contains("6.0"), "{proof}");
}

/// A program counter: at each step a chain of `ite`s moves it from one of `width` new places to a place of the next.
fn program(steps: usize, width: usize, sort: &str, goal: &str) -> String {
    let mut text = format!("(declare-const start Bool) (define-fun pc0 () {sort} (ite start 0 2))\n");
    for step in 0..steps {
        let place = |step: usize, index: usize| 2 * (index * 7 % width * (steps + 1) + step);
        let mut next = format!("pc{step}");
        for index in 0..width {
            let (from, to) = (place(step, index), [0, 1].map(|turn| place(step + 1, (2 * index + turn) % width)));
            next = format!("(ite (= pc{step} (+ {from} 0)) (ite go{step} {} {}) {next})", to[0], to[1]);
            next = format!("(ite (= {} pc{step}) 1 {next})", place(steps, index) + 1);
        }
        text += &format!("(declare-const go{step} Bool) (define-fun pc{} () {sort} {next})\n", step + 1);
    }
    text + &format!("(assert {})", goal.replace("pc", &format!("pc{steps}")))
}

#[test]
fn every_comparison_that_no_leaf_meets_has_a_proof() {
    for sort in ["Int", "Real"] {
        for goal in ["(= pc 1)", "(= 13 pc)", "(< pc 0)", "(>= (- 1) pc)", "(not (<= pc 99))", "(= pc (+ 2 1))"] {
            proved(&program(4, 5, sort, goal));
        }
        proved(&program(4, 5, sort, "(and (< 8 pc) (> 10 pc))"));
    }
}

/// The program has `width` times as many leaves, and as many times the constants to compare them with.
#[test]
fn the_proof_of_a_program_grows_as_the_program_does() {
    let [narrow, wide] = [10, 40].map(|width| proved(&program(6, width, "Int", "(= pc 1)")).len());
    assert!(wide < 6 * narrow, "{narrow} {wide}");
}

/// A second search would be interrupted.
#[test]
fn the_record_outlasts_a_pop_and_takes_in_assumptions() {
    let mut solver = Solver::new();
    solver.set_record_proofs(true);
    let [p, q] = ["p", "q"].map(|name| solver.declare(name, Sort::Bool));
    let (implication, denial) = (solver.apply(Op::Implies, &[p, q]).unwrap(), solver.apply(Op::Not, &[q]).unwrap());
    solver.assert(implication).unwrap();
    solver.push();
    solver.assert(p).and(solver.assert(denial)).unwrap();
    assert_eq!(solver.check(), Ok(Answer::Unsat));
    solver.pop().unwrap();
    for assumptions in [[p, denial], [q, denial]] {
        assert_eq!(solver.check_assuming(&assumptions), Ok(Answer::Unsat));
        solver.interrupt_handle().interrupt();
        let written = assumptions.map(|term| solver.to_smtlib(term)).join(" ");
        let problem = format!("(declare-const p Bool) (declare-const q Bool) (assert (=> p q)) (check-sat {written})");
        verify(&problem, &proof::alethe(&mut solver).unwrap()).unwrap();
        assert!(matches!(solver.check(), Ok(Answer::Unknown(_))));
    }
}
