//! Scripts whose answers are known.

use gainfree::Tuning;
use gainfree::check::verify;

use crate::{certified, run};

/// Lines of the form `FORMULA --> ANSWER`, each after the same declarations.
#[track_caller]
fn answers(start: &str, lines: &str) {
    for (formula, answer) in lines.lines().map(|line| line.split_once("-->").unwrap()) {
        let is_sat = certified(&format!("{start} (assert {formula})"), &Tuning::default());
        assert_eq!(is_sat, answer.trim() == "sat", "{formula}");
    }
}

#[track_caller]
fn replies(script: &str) -> String {
    run(script, &Tuning::default())
}

const INTS: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-fun f (Int) Int)";

#[test]
fn arithmetic_and_functions_share_equalities() {
    answers(
        &format!(
            "{INTS} (declare-const r Real) (declare-fun h (Real) Real) (declare-fun g (Bool) Int) (declare-const p Bool)"
        ),
        "(and (<= x y x) (< (f x) (f y))) --> unsat
         (and (<= x y) (< (f x) (f y))) --> sat
         (and (<= 1 x 2) (distinct (f x) (f 1) (f 2))) --> unsat
         (and (<= 1 r 2) (distinct (h r) (h 1) (h 2))) --> sat
         (distinct (f (+ x 1)) (f (- x (- 1)))) --> unsat
         (distinct (h 1) (h 1.0)) --> unsat
         (and (= (f x) r) (= r 0.5)) --> unsat
         (distinct (g p) (g (< x y)) (g (= x z))) --> unsat
         (distinct (g p) (g (not p))) --> sat
         (and (= (f (f (f x))) x) (= (f (f x)) x) (distinct (f x) x)) --> unsat",
    );
}

#[test]
fn division_by_zero_is_a_function_of_the_dividend() {
    answers(
        INTS,
        "(= (div x 0) 7) --> sat
         (distinct (div x 0) (div y 0) (mod x 0) (/ x 0)) --> sat
         (and (= x y) (distinct (div x 0) (div y (- 1 1)))) --> unsat
         (and (= x (+ y 1)) (< (/ (- x 1) 0) (/ y 0.0))) --> unsat
         (and (= (mod 7 0) 3) (= (mod x 0) 4) (< 6 x 8)) --> unsat
         (= (/ x 0 2) 0.25) --> sat",
    );
}

#[test]
fn enumerations_in_each_syntax() {
    for declaration in [
        "(declare-datatype Light ((red) (amber) (green)))",
        "(declare-datatypes ((Unit 0) (Light 0)) (((unit)) ((red) (amber) (green))))",
        "(declare-datatypes () ((Light red (amber) green)))",
    ] {
        answers(
            &format!("{declaration} (declare-const a Light) (declare-const b Light)"),
            "(distinct a red amber) --> sat
             (distinct a b red amber) --> unsat
             (and ((_ is red) a) (is-green a)) --> unsat
             (and ((_ is (red () Light)) a) (= b (as red Light)) (distinct a b)) --> unsat
             (= (match a ((red 1) (amber 2) (green 3))) 4) --> unsat
             (and (= (match a ((red green) (other other))) red)) --> unsat
             (= (match a ((red 1) (rest (match rest ((amber 2) (_ 3)))))) 3) --> sat",
        );
    }
    let partial = replies("(declare-datatype L ((on) (off))) (declare-const l L) (assert (match l ((on true))))");
    assert!(partial.contains("no case for `off`"), "{partial}");
    let list = replies("(declare-datatype L ((nil) (cons (head Int) (tail L)))) (assert (= nil nil)) (check-sat)");
    assert!(list.starts_with("unsupported\n(error") && list.ends_with("unknown\n"), "{list}");
}

#[test]
fn arrays_are_extensional() {
    answers(
        &format!(
            "{INTS} (define-sort Map (K V) (Array K V)) (define-sort M () (Map Int Int)) (declare-const a M) (declare-const b M)
             (declare-fun sum (M) Int) (declare-const grid (Array Int Int Int))"
        ),
        "(distinct (select (store a x y) x) y) --> unsat
         (and (< x z) (distinct (select (store a x y) z) (select a z))) --> unsat
         (distinct (store a x (select a x)) a) --> unsat
         (distinct (sum (store a x (select a x))) (sum a)) --> unsat
         (distinct (sum a) (sum b) (sum (store a x y))) --> sat
         (distinct (store (store a x 1) y 2) (store (store a y 2) x 1)) --> sat
         (and (< x y) (distinct (store (store a x 1) y 2) (store (store a y 2) x 1))) --> unsat
         (= (store ((as const M) 0) x 1) ((as const M) 1)) --> unsat
         (= (store ((as const M) y) x 1) ((as const M) z)) --> sat
         (distinct (select (store grid x y z) x y) z) --> unsat",
    );
}

#[test]
fn finite_sorts_are_counted() {
    let flags = String::from_iter((0..5).map(|index| format!("(declare-const t{index} T)")));
    answers(
        &format!(
            "(define-sort T () (Array Bool Bool)) {flags} (declare-datatype One ((one))) (declare-const u (Array Int One))"
        ),
        "(distinct t0 t1 t2 t3) --> sat
         (distinct t0 t1 t2 t3 t4) --> unsat
         (= (store (store ((as const T) false) true true) false true) ((as const T) true)) --> sat
         (= (store ((as const T) false) true true) ((as const T) true)) --> unsat
         (distinct u ((as const (Array Int One)) one)) --> unsat",
    );
    let open = replies(
        "(declare-sort U 0) (declare-const u U) (define-sort S () (Array U Int))
         (assert (= (store ((as const S) 0) u 1) ((as const S) 1))) (check-sat) (get-info :reason-unknown)",
    );
    assert!(open.starts_with("unknown") && open.contains("the size of U"), "{open}");
}

#[test]
fn models_are_tables_and_stores() {
    let script = "(declare-sort U 0) (declare-fun f (U Int) Bool) (declare-const u U) (declare-const v U)
        (declare-const a (Array Int U)) (assert (f u 3)) (assert (not (f v 3))) (assert (= (select a 1) v)) (check-sat)";
    let expected = "sat\n(
  (define-fun f ((x0 U) (x1 Int)) Bool (ite (and (= x0 (as @v0 U)) (= x1 3)) true false))
  (define-fun u () U (as @v0 U))
  (define-fun v () U (as @v0_1 U))
  (define-fun a () (Array Int U) (store ((as const (Array Int U)) (as @v0 U)) 1 (as @v0_1 U)))\n)\n";
    assert_eq!(replies(&format!("{script} (get-model)")), expected);
    for (right, wrong) in [
        ("true false", "false false"),
        ("U (as @v0_1 U)", "U (as @v0 U)"),
        (" 1 (as", " 2 (as"),
        ("(= x1 3)", "(< x1 4)"),
    ] {
        assert!(verify(script, &expected.replace(right, wrong)).is_err(), "{wrong}");
    }
}

fn conflicts(script: &str) -> u64 {
    let reply = replies(&format!("{script} (check-sat) (get-info :all-statistics)"));
    assert!(reply.starts_with("unsat"), "{reply}");
    reply.split_once(" :conflicts ").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn diamonds_of_equalities_take_few_conflicts() {
    let mut script = String::from("(declare-sort U 0) (declare-const x0 U)");
    for (this, next) in (0..30).zip(1..) {
        script += &format!("(declare-const y{this} U) (declare-const z{this} U) (declare-const x{next} U)");
        script += &format!("(assert (or (= x{this} y{this} x{next}) (= x{this} z{this} x{next})))");
    }
    script += "(assert (distinct x0 x30))";
    assert!(conflicts(&script) < 2000 && !certified(&script, &Tuning::default()));
}

#[test]
fn chains_of_swaps_take_few_conflicts() {
    let (mut script, swap) = (String::new(), "(store (store a i (select a j)) j (select a i))");
    script += &format!(
        "(define-sort M () (Array Int Int)) (declare-const a M) (define-fun swap ((a M) (i Int) (j Int)) M {swap})"
    );
    let mut ends = ["a".to_owned(), "a".to_owned()];
    for step in 0..8 {
        script += &format!("(declare-const i{step} Int) (declare-const j{step} Int)");
        ends = [format!("(swap {} i{step} j{step})", ends[0]), format!("(swap {} j{step} i{step})", ends[1])];
    }
    script += &format!("(assert (distinct {} {}))", ends[0], ends[1]);
    assert!(conflicts(&script) < 5000 && !certified(&script, &Tuning::default()));
}

#[test]
fn a_chain_of_implied_equalities_takes_few_rounds() {
    let mut script = String::from("(declare-fun f (Int) Int) (declare-const a0 Int) (define-const b0 Int a0)");
    for (this, next) in (0..40).zip(1..) {
        script += &format!(
            "(declare-const s{this} Int) (declare-const t{this} Int) (declare-const a{next} Int) (declare-const b{next} Int)"
        );
        script += &format!("(assert (<= s{this} t{this} (+ b{this} {next}) s{this}))");
        script += &format!("(assert (and (= a{next} (f (+ a{this} {next}))) (= b{next} (f s{this}))))");
    }
    script += "(assert (distinct a40 b40))";
    let reply = replies(&format!("{script} (check-sat) (get-info :all-statistics)"));
    let rounds: u64 = reply.split_once(":lemma-rounds ").unwrap().1.split([')', '\n']).next().unwrap().parse().unwrap();
    assert!(rounds < 10 && !certified(&script, &Tuning::default()), "{reply}");
}

#[test]
fn an_interpolant_may_need_a_term_that_neither_part_has() {
    let parts = "(declare-const s Int) (assert (! (and (= (* 2 x) s) (= (f x) 1)) :named A))
        (assert (! (and (= (* 2 y) s) (= (f y) 2)) :named B)) (check-sat) (get-interpolants A B)";
    let reply = replies(&format!("{INTS} {parts}"));
    assert!(reply.contains("(f (div s 2))") && !reply.contains(['x', 'y']), "{reply}");
    let arrays = "(declare-const a (Array Int Int)) (declare-const b (Array Int Int))
        (assert (! (= a (store b x y)) :named A)) (declare-const i Int) (declare-const j Int)
        (assert (! (and (< i j) (< (select a i) (select b i)) (< (select a j) (select b j))) :named B))
        (check-sat) (get-interpolants A B)";
    let reply = replies(&format!("{INTS} {arrays}"));
    assert!(reply.starts_with("unsat\n(error") && reply.contains("arrays"), "{reply}");
}

#[test]
fn a_number_keeps_its_sort_as_an_index() {
    answers(
        "(declare-fun g (Real) Real) (declare-const a (Array Int Int)) (declare-const i Int) (assert (> (g 1.0) 0.0))",
        "(and (> i 1) (distinct (select (store a i 5) 1) (select a 1))) --> unsat",
    );
}

#[test]
fn a_parameter_hides_no_constructor() {
    let script = "(declare-datatype E ((x0) (x1))) (declare-fun f (E) E) (assert (= (f x0) x1)) (assert (= (f x1) x0))";
    assert!(certified(script, &Tuning::default()));
    assert!(replies(&format!("{script} (check-sat) (get-model)")).contains("((x0_ E)) E (ite (= x0_ x0) x1 x0)"));
    assert!(verify(script, "((define-fun f ((p E)) E (ite (= p x0) x1 x0)))").is_ok());
    for hiding in ["((x0 E)) E (ite (= x0 x0) x1 x0)", "((x1 E)) E (ite (= x1 x0) x1 x0)", "((p E)) E p"] {
        let error = verify(script, &format!("((define-fun f {hiding}))")).unwrap_err();
        assert!(error.message.contains("only a table"), "{error}");
    }
}

#[test]
fn an_objective_in_the_limit_heeds_functions() {
    for sort in ["Real", "U"] {
        let reply = replies(&format!(
            "(declare-sort U 0) (declare-fun f ({sort}) Real) (declare-const a {sort}) (declare-const b {sort})
             (declare-const x Real) (declare-const y Real) (assert (< x 1)) (assert (= (f a) x)) (assert (= (f b) 0.9))
             (assert (or (= a b) (<= y 5))) (maximize x) (maximize y) (check-sat) (get-objectives)"
        ));
        assert!(reply.contains("(y 5.0)"), "{reply}");
    }
}

#[test]
fn constant_arrays_of_equal_value_need_no_cardinality() {
    let reply = replies(
        "(declare-sort U 0) (declare-const u U) (declare-const x Int) (define-sort S () (Array U Int)) (assert (= x 1))
         (assert (= (store ((as const S) (+ x 1)) u 2) ((as const S) 2))) (maximize x) (check-sat)",
    );
    assert_eq!(reply, "sat\n");
}
