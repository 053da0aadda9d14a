//! Answers that depend on exact numbers, strictness and signs.

use crate::{INTS, REALS, answers, dialogue};

#[test]
fn strict_bounds_tighten_over_int_alone() {
    for (declarations, answer) in [(INTS, "unsat"), (REALS, "sat")] {
        let lines = ["(< 0 (- x y) 1)", "(< (- 4) (- x y) (- 3))", "(< x y z (+ x 2))", "(= (* 2 x) (- 1))"];
        answers(declarations, &lines.map(|formula| format!("{formula} --> {answer}\n")).concat());
    }
    answers(INTS, "(< (- 4) (- x y) (- 2)) --> sat\n(not (or (<= x (- 2)) (>= x 0))) --> sat");
}

#[test]
fn a_cycle_of_weight_zero_fails_only_if_it_is_strict() {
    answers(
        &format!("{REALS} (assert (<= x (+ y 1.5) (+ z 2)))"),
        "(<= (+ z 2) x) --> sat
        (< (+ z 2) x) --> unsat
        (not (>= (+ z 2) x)) --> unsat
        (not (> (+ z 2) x)) --> sat",
    );
}

#[test]
fn numbers_pass_the_machine_words() {
    let (word, wide) = (1_u128 << 63, u128::MAX);
    answers(
        INTS,
        &format!(
            "(and (<= x (+ y {word})) (<= y (+ z {word})) (>= x (+ z (* 2 {word})))) --> sat
            (and (<= x (+ y {word})) (<= y (+ z {word})) (> x (+ z (* 2 {word})))) --> unsat
            (and (<= x (- y {0})) (<= y (- z {0})) (<= z x)) --> unsat
            (and (<= (- x y) (- {word})) (<= (- y x) {word})) --> sat
            (and (<= (- x y) (- {word})) (< (- y x) {word})) --> unsat
            (< {wide}0 (- x y) {wide}2) --> sat
            (< {wide}0 (- x y) {wide}1) --> unsat",
            word - 1
        ),
    );
}

#[test]
fn decimals_are_exact() {
    answers(
        &format!("(set-logic QF_LRA) {REALS} (assert (= x 0.1)) (assert (= y (+ x 0.200)))"),
        "(distinct y (/ 3 10)) --> unsat
        (< y 0.300000000000000000000000000001) --> sat
        (>= y 0.300000000000000000000000000001) --> unsat",
    );
}

#[test]
fn a_model_fits_a_tiny_window() {
    dialogue(&format!(
        "{REALS} (define-const w Real 0.000000000000000000003)
        (define-const goal Bool (and (< 0 x y z w) (distinct y (/ w 2) (/ w 3)) (distinct x (/ w 4))))
        (assert goal) (check-sat) (get-value (goal)) --> sat ((goal true))"
    ));
}

#[test]
fn systems_that_are_horn_after_negating_variables_are_decided() {
    answers(
        REALS,
        "(and (>= x (+ y (* 2 z) 1)) (>= y 1) (>= z 1) (<= x 4)) --> sat
        (and (>= x (+ y (* 2 z) 1)) (>= y 1) (>= z 1) (< x 4)) --> unsat
        (and (<= (+ x y) z) (>= x 2) (>= y 3) (<= z 5)) --> sat
        (and (>= (+ x y z) 6) (<= (- x y) 0) (<= y 1) (< z 4)) --> unsat
        (and (or (< x 0) (not (<= x (+ y z)))) (<= 0 x 5) (>= y 2) (>= z 2)) --> sat
        (and (or (< x 0) (not (<= x (+ y z)))) (<= 0 x 4) (>= y 2) (>= z 2)) --> unsat",
    );
}

#[test]
fn a_schedule_takes_backtracking() {
    answers(
        &format!(
            "{INTS} (declare-const rush Bool) (declare-const end Int) (define-const long Int (ite rush 3 5))
            (define-fun before ((a Int) (length Int) (b Int)) Bool (<= (+ a length) b))
            (assert (and (<= 0 x) (<= 0 y) (<= 0 z) (before x 2 end) (before y 4 end) (before z long end)))
            (assert (or (before x 2 y) (before y 4 x)))
            (assert (or (before x 2 z) (before z long x)))
            (assert (or (before y 4 z) (before z long y)))"
        ),
        "(= end 8) --> unsat
        (= end 9) --> sat
        (and (not rush) (= end 10)) --> unsat
        (and (not rush) (= end 11)) --> sat",
    );
}

#[test]
fn rows_outside_the_fragment_leave_no_fraction_in_an_int() {
    let script = "(declare-const x Int) (declare-const y Int) (declare-const u Real)
        (assert (and (<= 0 x 3) (<= 0 y 3) (= (+ x y u) 0.5) (= (- u) 1))) (check-sat)";
    let answer = gainfree::smtlib::Interpreter::new().execute(script);
    assert!(["unsat\n", "unknown\n"].contains(&answer.as_str()), "{answer}");
}

#[test]
fn one_equation_leaves_a_long_chain_of_choices_easy() {
    let declare = |step| format!("(declare-const a{step} Int) (declare-const b{step} Int)");
    let step = |i: usize| {
        let way = |up, other| format!("(and (<= {up}{} (+ {up}{i} 1)) (<= {other}{} {other}{i}))", i + 1, i + 1);
        format!("(assert (or {} {}))", way("a", "b"), way("b", "a"))
    };
    let chain = String::from_iter((0..=40).map(declare).chain((0..40).map(step)));
    answers(
        &format!("{INTS} {chain} (assert (= z (+ x y))) (assert (<= a0 0)) (assert (<= b0 0))"),
        "(> (+ a40 b40) 40) --> unsat
        (>= (+ a40 b40) 40) --> sat",
    );
}
