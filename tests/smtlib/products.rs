//! Products and quotients: which are linear, and what they come to.

use gainfree::smtlib::Interpreter;

use crate::{INTS, answers, dialogue};

#[test]
fn linearity_is_judged_after_definitions_are_expanded() {
    let start = format!(
        "{INTS} (define-fun times ((a Int) (b Int)) Int (* a b)) (define-fun rest ((a Int) (b Int)) Int (mod a b))
        (define-fun area ((a Int) (b Int) (c Int)) Int (times (times a b) c))
        (define-fun share ((a Real) (b Real)) Real (/ a b)) (define-fun fixed ((a Int)) Int (+ a (* x y)))
        (define-fun more ((a Int) (b Int)) Int (ite (< a b) b a))
        (define-fun safe ((a Real) (b Real)) Real (ite (= b 0) 7 (/ a b)))"
    );
    answers(
        &start,
        r#"(distinct (times 3 x) (times x 3) ) --> unsat
        (distinct (area 2 x (- 4)) (* (- 8) x)) --> unsat
        (distinct (share x 4) (* 0.25 x)) --> unsat
        (distinct (rest (- 7) 3) 2) --> unsat
        (distinct (times (more 2 5) x) (* 5 x)) --> unsat
        (distinct (area x y 0) (times 0 (fixed 1))) --> unsat
        (distinct (+ (safe x 0) (safe x 1)) (+ x 7)) --> unsat
        (= (times 3 x) 12) --> sat
        (= (area x y 1) 0) --> (error "...nonlinear arithmetic, in the definition of `times`") unknown
        (= (fixed 1) 0) --> (error "...nonlinear arithmetic, in the definition of `fixed`") unknown
        (distinct (share x 0) (/ x 0)) --> unsat"#,
    );
}

#[test]
fn a_definition_without_parameters_is_judged_where_it_is_used() {
    let chain: String = (0..200).map(|i| format!("(define-const d{} Int (+ d{i} 1))", i + 1)).collect();
    answers(
        &format!("{INTS} (define-fun d0 () Int (* x y)) (define-fun times ((k Int)) Int (* k d0)) {chain}"),
        r#"(= (* 0 d0) 1) --> unsat
        (= (* (as d2 Int) 0) 1) --> unsat
        (distinct (times 0) (ite (< 1 2) 0 d1)) --> unsat
        (= d1 1) --> (error "...nonlinear arithmetic, in the definition of `d0`") unknown
        (= d200 1) --> (error "...nonlinear arithmetic, in the definition of `d0`") unknown"#,
    );
}

#[test]
fn linearity_is_judged_after_constants_are_folded() {
    answers(
        &format!("{INTS} (declare-const c Bool)"),
        r#"(distinct (* 0 y z) 0) --> unsat
        (distinct (* (* y z) (- x x)) 0) --> unsat
        (distinct (* (ite (< 1 2) 3 x) y) (* 3 y)) --> unsat
        (let ((idle (* x y))) (< x x)) --> unsat
        (and (= y 5) (distinct (* (ite c 2 3) y) 10 15)) --> unsat
        (and (= y 5) (= (* (ite c 2 3) y) 15)) --> sat
        (= (* (ite c 2 x) y) 1) --> (error "...nonlinear arithmetic") unknown
        (= (- (* x y) 1) (* 0 (* x y))) --> (error "...nonlinear arithmetic") unknown
        (and (= y 5) (= (/ y (ite c 2 0)) 1)) --> sat
        (distinct (div y (- x x)) (div y 0)) --> unsat
        (= (/ 0 x) 1) --> (error "...nonlinear arithmetic") unknown"#,
    );
}

#[test]
fn a_choice_among_constants_multiplies_and_divides_like_each_of_them() {
    let factors = ["(ite c 2 (- 3))", "(+ 9 (ite c 1 2) (* 2 (ite d 3 (- 1))))", "(div (ite d 9 (ite c 4 (- 5))) 2)"];
    for (c, d) in [(false, false), (false, true), (true, false), (true, true)] {
        let mut session = Interpreter::new();
        let start = format!("{INTS} (declare-const c Bool) (declare-const d Bool) (assert (= y (- 17)))");
        assert_eq!(session.execute(&format!("{start} (assert (= c {c})) (assert (= d {d})) (check-sat)")), "sat\n");
        let mut value = |term: &str| {
            let reply = session.execute(&format!("(get-value ({term}))"));
            reply.strip_prefix(&format!("(({term} ")).expect(&reply).strip_suffix("))\n").unwrap().to_owned()
        };
        for factor in factors {
            let constant = value(factor);
            for form in ["(* F y)", "(* F 2 y F)", "(/ y F)", "(div y F F)", "(mod y F)", "(mod 40 F)"] {
                assert_eq!(value(&form.replace('F', factor)), value(&form.replace('F', &constant)), "{form} {factor}");
            }
        }
    }
}

#[test]
fn a_remainder_is_never_negative() {
    for (dividend, divisor) in (-7..=7_i32).flat_map(|a| [-3, -1, 2, 7].map(|b| (a, b))) {
        let (quotient, remainder) = (dividend.div_euclid(divisor), dividend.rem_euclid(divisor));
        for term in ["x".to_owned(), dividend.to_string()] {
            dialogue(&format!(
                "{INTS} (assert (= x {dividend})) (check-sat) --> sat
                (get-value ((= (div {term} {divisor}) {quotient}))) --> ((... true))
                (get-value ((= (mod {term} {divisor}) {remainder}))) --> ((... true))
                (get-value ((= (to_int (/ {term} 2)) {}))) --> ((... true))
                (get-value ((is_int (/ {term} 2)) ((_ divisible 2) {term}))) --> ((... {even}) (... {even}))",
                dividend.div_euclid(2),
                even = dividend % 2 == 0
            ));
        }
    }
    answers(
        INTS,
        r#"(distinct (div 100 3 (- 2)) (- 16)) --> unsat
        (= (div x 2.0) 1) --> (error "...argument 2 of `div` has the wrong sort") unknown
        (= (mod (/ x 2) 2) 3) --> (error "...argument 1 of `mod` has the wrong sort") unknown
        ((_ divisible 2) 0.5) --> (error "...has the wrong sort") unknown
        (is_int true) --> (error "...has the wrong sort") unknown
        (<= true 0) --> (error "...argument 1 of `<=` has the wrong sort") sat
        ((_ divisible 2) x y) --> (error "...takes 1 argument, not 2") sat
        ((_ divisible 0) x) --> (error "...division by zero") unknown
        (= (mod x y) 1) --> (error "...nonlinear arithmetic") unknown"#,
    );
}
