//! Gives a host whole scripts: ones that need each part of the protocol, and random ones that `Interpreter` judges.
//!
//! The crate that includes this file also has the module `random`.

use gainfree::smtlib::Interpreter;
use gainfree::{Constant, Lit, Model, Problem, Unknown};

use crate::random::{Dice, seeds};

pub type Decide = fn(&mut Problem) -> Result<Option<(Model, Vec<Lit>)>, Unknown>;

/// Whether a formula is satisfiable. A model has to satisfy it and the clauses, and a second search has to agree.
fn is_sat(decide: Decide, declarations: &str, formula: &str) -> bool {
    let mut problem = Problem::read(&format!("{declarations} (assert {formula}) (check-sat)")).unwrap();
    let answers = [(); 2].map(|()| {
        let Some((model, lits)) = decide(&mut problem).unwrap() else { return false };
        assert_eq!(lits.len(), problem.vars);
        assert!(problem.clauses.iter().all(|clause| clause.iter().any(|lit| lits.contains(lit))), "{formula}");
        assert_eq!(problem.symbols.evaluate(formula, &model, &lits), Ok(Constant::Bool(true)), "{formula}");
        true
    });
    assert_eq!(answers[0], answers[1], "{formula}");
    answers[0]
}

fn number(dice: &mut Dice, depth: usize) -> String {
    match dice.below(if depth == 0 { 4 } else { 10 }) {
        0 => (dice.below(9) as i64 - 4).to_string(),
        1..=3 => dice.pick(&["x", "y", "z"]).into(),
        4 | 5 => format!("({} {} {})", dice.pick(&["+", "-"]), number(dice, depth - 1), number(dice, depth - 1)),
        6 | 7 => format!("(* {} {})", dice.pick(&[2, 3, 5, -7]), number(dice, depth - 1)),
        8 => format!("({} {} 3)", dice.pick(&["div", "mod"]), number(dice, depth - 1)),
        _ => format!("(ite {} {} {})", formula(dice, 0), number(dice, depth - 1), number(dice, depth - 1)),
    }
}

fn formula(dice: &mut Dice, depth: usize) -> String {
    match dice.below(if depth == 0 { 5 } else { 12 }) {
        0 => dice.pick(&["p", "q", "(not p)"]).into(),
        1 => format!("(< r {})", number(dice, 1)),
        2..=4 => format!("({} {} {})", dice.pick(&["<=", ">", "=", "distinct"]), number(dice, 2), number(dice, 1)),
        5 => format!("(not {})", formula(dice, depth - 1)),
        _ => {
            let op = dice.pick(&["and", "or", "=>", "xor", "="]);
            format!("({op} {} {})", formula(dice, depth - 1), formula(dice, depth - 1))
        }
    }
}

pub fn compare_with_the_interpreter(decide: Decide) {
    let sorts = [("x", "Int"), ("y", "Int"), ("z", "Int"), ("r", "Real"), ("p", "Bool"), ("q", "Bool")];
    let declarations = sorts.map(|(name, sort)| format!("(declare-const {name} {sort})")).concat();
    let mut answers = [0; 2];
    for seed in seeds(300) {
        let mut dice = Dice::new(seed);
        let parts = Vec::from_iter((0..6).map(|_| formula(&mut dice, 2))).join(" ");
        let whole = format!("(and (<= -9 x 9) (<= -9 y 9) (<= -9 z 9) {parts})");
        let expected = Interpreter::new().execute(&format!("{declarations} (assert {whole}) (check-sat)"));
        let satisfiable = is_sat(decide, &declarations, &whole);
        assert_eq!(expected, if satisfiable { "sat\n" } else { "unsat\n" }, "{whole}");
        answers[usize::from(satisfiable)] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 50), "unsat and sat: {answers:?}");
}

/// Ackermann's reduction over equality atoms: for any two applications, equal arguments give equal results.
fn add_congruence(problem: &mut Problem) {
    let Problem { theory, vars, clauses, applications, .. } = problem;
    let mut equality = |left, right| {
        *vars += 1;
        let lit = Lit::from_dimacs(*vars as i32).unwrap();
        let [left, right] = [left, right].map(|shared| theory.shared_term(shared).unwrap().clone());
        theory.register_equality(lit, left, right).unwrap();
        lit
    };
    for (index, first) in applications.iter().enumerate() {
        for second in applications[..index].iter().filter(|second| second.function == first.function) {
            let mut clause = vec![equality(first.result, second.result)];
            for (&left, &right) in first.args.iter().zip(&second.args) {
                clause.push(!equality(left, right));
            }
            clauses.push(clause);
        }
    }
}

pub fn compare_on_functions(decide: Decide) {
    let declarations = "(declare-const x Int) (declare-const p Bool) (declare-fun f (Int) Int) (declare-sort S 0)
        (declare-fun g (Bool Real) S) (declare-fun h (S) Bool) (declare-const r Real) (define-fun y () Int (f x))";
    let mut answers = [0; 2];
    for seed in seeds(100) {
        let mut dice = Dice::new(seed);
        let (argument, truth) = (number(&mut dice, 1).replace('z', "y"), dice.pick(&["p", "(< x 1)"]));
        let definitions = format!("(define-fun q () Bool (h (g {truth} x))) (define-fun z () Int (f {argument}))");
        let parts = Vec::from_iter((0..3).map(|_| formula(&mut dice, 2))).join(" ");
        let whole =
            format!("(and (<= 0 x 1) (<= -2 y 2) (<= -2 z 2) (distinct y z (f 0)) (xor q (h (g p 1))) {parts})");
        let script = format!("{declarations} {definitions} (assert {whole}) (check-sat)");
        let mut problem = Problem::read_with_functions(&script).unwrap();
        add_congruence(&mut problem);
        let satisfiable = decide(&mut problem).unwrap().is_some();
        assert_eq!(Interpreter::new().execute(&script), if satisfiable { "sat\n" } else { "unsat\n" }, "{script}");
        answers[usize::from(satisfiable)] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 15), "unsat and sat: {answers:?}");
}

/// Each of 40 steps goes by one of two ways, so without lemmas the refutation has 2^40 conflicts.
pub fn refute_a_chain_of_choices(decide: Decide) {
    let declare = |step| ["t", "a", "b"].map(|name| format!("(declare-const {name}{step} Real)")).concat();
    let declarations = String::from_iter((0..=40).map(declare));
    let way = |by, step| format!("(and (<= {by}{step} (+ t{step} 1)) (<= t{} (+ {by}{step} 1)))", step + 1);
    let steps = String::from_iter((0..40).map(|step| format!("(or {} {})", way("a", step), way("b", step))));
    assert!(!is_sat(decide, &declarations, &format!("(and {steps} (> t40 (+ t0 80)))")));
    assert!(is_sat(decide, &declarations, &format!("(and {steps} (>= t40 (+ t0 80)))")));
}

/// The region has real points and no whole one, until it is widened.
pub fn split_on_integers(decide: Decide) {
    let region = |top| format!("(and (<= 27 (+ (* 11 x) (* 13 y)) 45) (<= -10 (- (* 7 x) (* 9 y)) {top}))");
    let declarations = "(declare-const x Int) (declare-const y Int)";
    assert!(!is_sat(decide, declarations, &region(4)));
    assert!(is_sat(decide, declarations, &region(5)));
}

/// Each node of 30 layers is bounded by one of three of the layer before. The bound of the last is the longest path.
pub fn refute_layers_of_choices(decide: Decide) {
    let (mut dice, mut longest) = (Dice::new(1), [0; 4]);
    let nodes = (0..=30).flat_map(|layer| (0..4).map(move |node| format!("(declare-const n{layer}_{node} Int)")));
    let (declarations, mut rows) = (String::from_iter(nodes), String::from("(<= n0_0 n0_1 n0_2 n0_3 0)"));
    for layer in 1..=30 {
        longest = std::array::from_fn(|node| {
            let steps = [1, 2, 3].map(|offset| ((node + offset) % 4, dice.below(50)));
            let cases = steps.map(|(from, length)| format!("(<= n{layer}_{node} (+ n{}_{from} {length}))", layer - 1));
            rows += &format!("(or {})", cases.join(" "));
            steps.map(|(from, length)| longest[from] + length).into_iter().max().unwrap()
        });
    }
    assert!(!is_sat(decide, &declarations, &format!("(and {rows} (> n30_0 {}))", longest[0])));
    assert!(is_sat(decide, &declarations, &format!("(and {rows} (>= n30_0 {}))", longest[0])));
}

/// No search refutes 21 pigeons in 20 holes in any time, and none of its checks is long or final.
pub fn interrupt_a_hard_search(decide: Decide) {
    let pigeons = (0..21).map(|index| format!("(declare-const x{index} Int) (assert (<= 1 x{index} 20))"));
    let pairs = (0..21).flat_map(|x| (0..x).map(move |y| format!("(assert (or (< x{x} x{y}) (> x{x} x{y})))")));
    let mut problem = Problem::read(&String::from_iter(pigeons.chain(pairs))).unwrap();
    let handle = problem.theory.interrupt_handle();
    let thread = std::thread::spawn(move || {
        std::thread::sleep(std::time::Duration::from_millis(50));
        handle.interrupt();
    });
    assert_eq!(decide(&mut problem).err(), Some(Unknown::Interrupted));
    thread.join().unwrap();
    problem.clauses.push(Vec::new());
    assert_eq!(decide(&mut problem), Ok(None));
}
