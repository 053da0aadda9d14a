//! `maximize`, `minimize` and `get-objectives`.

use crate::{INTS, REALS, dialogue};

#[test]
fn optima_are_written_as_z3_writes_them() {
    for (assertion, objective, optimum) in [
        ("(and (<= x (+ (* 2 y) 1)) (<= y 0.25))", "maximize x", "(/ 3.0 2.0)"),
        ("(and (<= x (+ (* 2 y) 1)) (< y 2))", "maximize x", "(+ 5.0 (* (- 1.0) epsilon))"),
        ("(> x (- 2))", "minimize x", "(+ (- 2.0) epsilon)"),
        ("(> x 0)", "minimize x", "epsilon"),
        ("(<= x y)", "maximize x", "oo"),
        ("(<= x 3)", "minimize x", "(* (- 1) oo)"),
    ] {
        dialogue(&format!(
            "{REALS} (assert {assertion}) ({objective}) (check-sat) --> sat
            (get-objectives) (get-value ({assertion})) --> (objectives (x {optimum}) ) (({assertion} true))"
        ));
    }
}

#[test]
fn objectives_are_lexicographic_scoped_and_attained() {
    dialogue(&format!(
        "{INTS} (assert (and (<= x 9) (<= y 9) (or (<= x 2) (<= y 4))))
        (push 1) (maximize x) (maximize y) (check-sat) --> sat
        (get-objectives) (get-value (x y)) --> (objectives (x 9) (y 4) ) ((x 9) (y 4))
        (pop 1) (check-sat) (get-objectives) --> sat (objectives )
        (maximize (+ x (* 2 y) 1)) (check-sat) (get-objectives) --> sat (objectives ((+ x (* 2 y) 1) 21) )
        (check-sat-assuming ((> x 2))) (get-objectives) --> sat (objectives ((+ x (* 2 y) 1) 18) )
        (assert (> x 9)) (check-sat) --> unsat"
    ));
}

#[test]
fn a_difference_is_optimised_in_a_difference_system() {
    dialogue(&format!(
        "{INTS} (assert (and (>= y (+ x 3)) (>= z (+ y 4)))) (minimize (- z x)) (check-sat) --> sat
        (get-objectives) (get-value ((- z x))) --> (objectives ((- z x) 7) ) (((- z x) 7))"
    ));
}

#[test]
fn an_objective_has_any_signs_but_must_be_linear() {
    dialogue(&format!(
        r#"{REALS} (assert (and (<= x (+ y z)) (<= 0 y 1) (<= 0 z 1)))
        (maximize (* x y)) --> (error "...nonlinear arithmetic")
        (push 1) (maximize (- (* 3 x) y)) (check-sat) (get-objectives) --> sat (objectives ((- (* 3 x) y) 5.0) )
        (pop 1) (check-sat) --> sat"#
    ));
}
