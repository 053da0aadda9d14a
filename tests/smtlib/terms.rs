//! Operators, binders and symbols.

use crate::{INTS, REALS, answers, dialogue};

#[test]
fn core_operators_take_any_number_of_arguments() {
    answers(
        "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)",
        "(and (xor p q r) p q r) --> sat
        (and (xor p q r) p q (not r)) --> unsat
        (and (not (=> p q r)) (not p)) --> unsat
        (not (=> p q r)) --> sat
        (and (= p q r) p (not r)) --> unsat
        (distinct p q) --> sat
        (distinct p q r) --> unsat
        (and (ite p q r) (not p) (not r)) --> unsat
        (and) --> sat
        (or) --> unsat",
    );
}

#[test]
fn chains_link_neighbours_and_distinct_links_all() {
    answers(
        INTS,
        "(> 4 x y z 0) --> sat
        (> 3 x y z 0) --> unsat
        (and (not (< x y z)) (< x y)) --> sat
        (and (not (< x y z)) (< x y) (< y z)) --> unsat
        (and (= x y z) (distinct x z)) --> unsat
        (and (distinct x y z) (<= 0 x 1) (<= 0 y 1) (<= 0 z 2)) --> sat
        (and (distinct x y z) (<= 0 x 1) (<= 0 y 1) (<= 0 z 1)) --> unsat
        (and (not (distinct x y z)) (< x y) (< z y)) --> sat
        (not (=> (< x y z) (distinct x y z))) --> unsat",
    );
}

#[test]
fn every_linear_spelling_means_the_same() {
    for spelling in [
        "(<= x (+ 3 y))",
        "(>= (+ y 4) (+ 1 x))",
        "(< (- x y) 4)",
        "(not (> (- x 3) y))",
        "(<= (- x y 1 2) 0)",
        "(<= (+ (- y) x) 3)",
        "(>= (* (- 2) (- x y)) -7)",
        "(<= (* x 2 3) (* 6 (+ y 3)))",
        "(< (/ (to_real (- x y)) 2 4) 0.5)",
        "(<= (+ x z (* 0 y)) (+ (as y Int) z (abs (- 3))))",
    ] {
        answers(INTS, &format!("(xor {spelling} (<= (- x y) 3)) --> unsat\n{spelling} --> sat"));
    }
}

#[test]
fn arithmetic_ite_and_abs_choose_a_branch() {
    answers(
        INTS,
        "(and (= z (ite (< x y) y x)) (< z x)) --> unsat
        (and (= z (ite (< x y) y x)) (< x z)) --> sat
        (and (<= (abs (- x y)) 2) (> y (+ x 2))) --> unsat
        (and (= (abs x) 2) (< x 0)) --> sat",
    );
}

#[test]
fn let_binds_in_parallel_and_ends_with_its_body() {
    answers(
        &format!("{INTS} (assert (< x y)) (define-fun first () Int x) (define-fun less ((y Int)) Bool (< x y))"),
        "(let ((x y) (y x)) (< x y)) --> unsat
        (let ((x y)) (let ((y x)) (= x y))) --> sat
        (and (let ((x y)) (= x y)) (< x y)) --> sat
        (let ((x y)) (= first x)) --> unsat
        (less x) --> unsat
        (let ((x y)) (less x)) --> sat",
    );
}

#[test]
fn shared_terms_are_not_expanded() {
    let nest = |start: &str, step: &str, body: &str| {
        format!("(let ((s {start})) {} {body}{})", format!("(let ((s {step})) ").repeat(100), ")".repeat(100))
    };
    let formula = nest("(< x y)", "(or (and s (< z 0)) (and s (> z 0)))", "s");
    let sum = nest("x", "(+ s s)", "(= s 1267650600228229401496703205376)");
    let choice = nest("x", "(ite (< s y) s y)", "(> s y)");
    answers(
        REALS,
        &format!(
            "{formula} --> sat
            (and {formula} (< y x)) --> unsat
            (and {sum} (= x 1)) --> sat
            (and {sum} (< x 1)) --> unsat
            {choice} --> unsat"
        ),
    );
}

#[test]
fn a_label_names_a_term_without_asserting_it() {
    dialogue(&format!(
        "{INTS} (assert (or (! (= x 1) :weight 3 :named one :flag) (= (! (+ x 1) :named next) 3)))
        (assert (not one)) (check-sat) (get-value (next)) --> sat ((next 3))"
    ));
}

#[test]
fn sort_aliases_take_parameters() {
    dialogue(
        "(define-sort Second (A B) B) (define-sort Count () (Second Real Int)) (declare-const n Count)
        (assert (< 0 n 1)) (check-sat) --> unsat",
    );
}

#[test]
fn bars_are_no_part_of_a_name_and_return_where_needed() {
    dialogue(
        "(declare-const |a| Int) (declare-const |b; (c| Int) (declare-const |2nd| Int) (declare-const |as| Int)
        (assert (< 0 a |b; (c| |2nd| |as| 5)) (check-sat) --> sat
        (get-model) --> ( (define-fun a () Int 1) (define-fun |b; (c| () Int 2) (define-fun |2nd| () Int 3) (define-fun |as| () Int 4) )
        (assert (! (< |a| 1) :named |too low|)) (check-sat) (get-unsat-core) --> unsat (|too low|)",
    );
}

#[test]
fn a_bare_minus_makes_a_number_unless_that_is_a_name() {
    dialogue(
        "(check-sat) (get-value (-8 -0.25)) --> sat ((-8 (- 8)) (-0.25 (- (/ 1.0 4.0))))
        (declare-const -8 Int) (assert (> -8 0)) (check-sat) --> sat",
    );
}

#[test]
fn sums_with_an_ite_of_constants_stay_differences() {
    let mut script = String::from(
        "(declare-const p Bool) (declare-const q Bool) (declare-const x Int) (declare-const y Int)
         (define-const step Int (ite p 1 2)) (define-const next Int (ite q (+ x step) y))",
    );
    script.extend((1..20).map(|offset| format!("(assert (distinct next (+ step {offset})))")));
    let replies = gainfree::smtlib::Interpreter::new().execute(&(script + "(check-sat) (get-info :all-statistics)"));
    assert!(replies.starts_with("sat\n(:class difference"), "{replies}");
}
