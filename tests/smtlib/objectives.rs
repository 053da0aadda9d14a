//! `maximize`, `minimize` and `get-objectives`.

use crate::{INTS, REALS, dialogue, pigeons};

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
        (push 1) (maximize (* x y)) (check-sat) --> (error "...nonlinear arithmetic") unknown
        (get-info :reason-unknown) --> (:reason-unknown "an objective or a soft assertion was left out at 2:...")
        (get-objectives) --> (error "...there is no model...")
        (assert (> x 2)) (check-sat) (pop 1) --> unsat
        (push 1) (maximize (- (* 3 x) y)) (check-sat) (get-objectives) --> sat (objectives ((- (* 3 x) y) 5.0) )
        (pop 1) (check-sat) --> sat"#
    ));
}

#[test]
fn an_objective_with_tiny_steps_is_not_climbed_one_at_a_time() {
    dialogue(&format!(
        "{INTS} (assert (<= 0 x 10000000)) (define-fun share () Real (/ (- (div x 3) (div x 7)) 10000000))
        (maximize share) (check-sat) (get-objectives) --> sat (objectives (share (/ 952381.0 5000000.0)) )"
    ));
}

#[test]
fn later_objectives_follow_one_that_is_not_attained() {
    dialogue(&format!(
        "{REALS} (assert (and (< x 2) (<= (+ x y) 5) (<= z y)))
        (push 1) (maximize x) (maximize y) (check-sat) --> sat
        (get-objectives) (pop 1) --> (objectives (x (+ 2.0 (* (- 1.0) epsilon))) (y 3.0) )
        (minimize z) (assert (>= x 0)) (maximize y) (check-sat) --> sat
        (get-objectives) --> (objectives (z (* (- 1) oo)) (y 5.0) )"
    ));
}

#[test]
fn a_group_of_soft_assertions_is_one_objective_in_the_place_of_its_first() {
    dialogue(&format!(
        "{INTS} (assert (<= 0 x 9))
        (assert-soft (< x 3) :weight 2 :id low) (maximize x) (assert-soft (> x 5) :id low)
        (check-sat) (get-objectives) --> sat (objectives (low 1) (x 2) )
        (push 1) (assert-soft (> x 6) :id low :weight 1.5) (assert-soft (= x 0)) (assert-soft (= x 1))
        (check-sat) (get-objectives) --> sat (objectives (low 2) (x 9) ( 2) )
        (pop 1) (assert-soft (= x 2) :weight (- 0.5) :id odd) (assert-soft (= x 1) :weight 0.25 :id odd)
        (check-sat) (get-objectives) --> sat (objectives (low 1) (x 2) (odd (/ 1.0 4.0)) )
        (reset-assertions) (assert-soft false :id odd) (check-sat) (get-objectives) --> sat (objectives (odd 1) )"
    ));
}

#[test]
fn a_bad_soft_assertion_changes_nothing() {
    dialogue(&format!(
        r#"{INTS} (check-sat) --> sat
        (assert-soft x) --> (error "<input>:2:14: expected a term of sort Bool...")
        (assert-soft true :weight y) --> (error "<input>:3:27: a weight must be a constant")
        (assert-soft true :cost 1) --> (error "<input>:4:19: expected `:weight`, `:id` or `)`, found `:cost`")
        (get-objectives) --> (objectives )
        (assert-soft true) (get-objectives) --> (error "...there is no model...")"#
    ));
}

#[test]
fn an_unsupported_soft_assertion_hides_the_optima_while_it_is_in_scope() {
    dialogue(&format!(
        r#"{INTS} (assert-soft (= x 0)) (push 1) (assert-soft (> (* x y) 0)) --> (error "...nonlinear arithmetic")
        (push 1) (pop 1) (check-sat) (get-objectives) --> unknown (error "...there is no model...")
        (pop 1) (check-sat) (get-objectives) --> sat (objectives ( 0) )"#
    ));
}

#[test]
fn boxed_objectives_each_have_their_own_optimum_and_model() {
    dialogue(&format!(
        r#"{INTS} (assert (and (>= x 0) (>= y 0) (= (+ x y) 7))) (maximize x) (maximize y)
        (set-option :opt.priority box) (check-sat) (get-objectives) --> sat (objectives (x 7) (y 7) )
        (get-value (x y)) (get-value (x y) :model_index 1) --> ((x 7) (y 0)) ((x 0) (y 7))
        (eval y) (eval y :model_index 1) (eval y :completion true :model_index 1) --> 0 7 7
        (eval y :model_index 2) --> (error "...there is no model with index 2")
        (get-value (x) :model_index 2) --> (error "...there is no model with index 2")
        (check-sat) (check-sat) (get-value (x y)) --> sat sat ((x 7) (y 0))
        (set-option :opt.priority best) (get-option :opt.priority) --> unsupported box
        (set-option :opt.priority lex) (check-sat) (get-objectives) --> sat (objectives (x 7) (y 0) )"#
    ));
}

#[test]
fn each_check_gives_a_point_of_the_pareto_front_and_then_unsat() {
    dialogue(&format!(
        r#"{INTS} (set-option :opt.priority pareto) (assert (and (>= x 0) (>= y 0) (<= (+ (* 3 x) y) 7)))
        (maximize x) (minimize (- y)) (check-sat) (get-objectives) --> sat (objectives (x 2) ((- y) (- 1)) )
        (check-sat) (get-value (x y)) (check-sat) (get-value (x y)) --> sat ((x 1) (y 4)) sat ((x 0) (y 7))
        (check-sat) (get-proof) --> unsat (error "...unsat only said that no optimal model is left")
        (check-sat) (get-value (x y)) --> sat ((x 2) (y 1))
        (check-sat-assuming ((> y 4))) (get-value (x y)) (check-sat-assuming ((> y 4))) --> sat ((x 0) (y 7)) unsat
        (check-sat) (assert (< y 2)) (check-sat) (get-value (x y)) (check-sat) --> sat sat ((x 2) (y 1)) unsat"#
    ));
}

#[test]
fn a_pareto_front_over_the_reals_has_only_points_that_are_attained() {
    let on_front = "(check-sat) (get-value ((= (+ x y) 4))) --> sat (((= (+ x y) 4) true))\n";
    dialogue(&format!(
        r#"{REALS} (set-option :opt.priority pareto) (assert (and (>= x 0) (>= y 0) (<= (+ x y) 4)))
        (maximize x) (maximize y) {}
        (maximize z) (check-sat) --> unknown
        (get-info :reason-unknown) --> (:reason-unknown "no Pareto point was found...")"#,
        on_front.repeat(5)
    ));
}

#[test]
fn a_stopped_optimisation_keeps_its_bounds_and_its_best_model() {
    // That the last step cannot be taken is the pigeonhole principle.
    let hard = pigeons(30).replace("(assert (distinct", "(assert (=> (> y 4) (distinct") + ")";
    for (goal, shown) in
        [("(maximize y)", "(y (interval 4 oo))"), ("(assert-soft (> y 4) :id g)", "(g (interval 0 1))")]
    {
        dialogue(&format!(
            r#"{INTS} {hard} (assert (and (<= x 3) (<= 4 y 5))) (set-option :timeout 1000)
            (maximize x) {goal} (minimize z) (check-sat) (get-info :reason-unknown) --> unknown (:reason-unknown "timeout")
            (get-objectives) --> (objectives (x 3) {shown} (z (interval (* (- 1) oo) oo)) )
            (get-value (x y)) --> ((x 3) (y 4))"#
        ));
    }
}
