//! For each rule of functions, enumerations and arrays, clauses that it accepts and clauses that it rejects.

use gainfree::check::verify;

const PROBLEM: &str =
    "(declare-datatype E ((on) (off))) (declare-const e E) (declare-const x Int) (declare-const y Int)
    (declare-fun f (Int Int) Int) (declare-fun g (Int Int) Int) (define-sort M () (Array Int Int))
    (declare-const a M) (declare-const b M) (declare-const t (Array E Int)) (assert false)";

fn table(rule: &str, accepted: &[&str], rejected: &[&str]) {
    let check = |clause: &str| {
        let end =
            "(assume f false) (step n (cl (not false)) :rule false) (step e (cl) :rule resolution :premises (f n))";
        verify(PROBLEM, &format!("(step s (cl {clause}) :rule {rule}) {end}")).map(drop)
    };
    for clause in accepted {
        assert_eq!(check(clause), Ok(()), "{rule}: {clause}");
    }
    for clause in rejected {
        let error = check(clause).expect_err(clause);
        assert!(error.message.starts_with(&format!("{rule}: ")), "{clause}: {error}");
    }
}

#[test]
fn congruence() {
    table("eq_reflexive", &["(= a a)"], &["(= a b)", "", "(not (= x x))"]);
    table(
        "eq_congruent",
        &[
            "(not (= x y)) (not (= 1 1)) (= (f y 1) (f x 1))",
            "(not (= a b)) (not (= x y)) (= (select a x) (select b y))",
        ],
        &[
            "(not (= x y)) (not (= 1 1)) (= (f x 1) (g y 1))",
            "(not (= x y)) (= (f x 1) (f y 2))",
            "(not (= x y)) (not (= 1 1)) (= (f x 1) (f y 2))",
            "(= x y) (not (= 1 1)) (= (f x 1) (f y 1))",
            "(not (= x x)) (= (- x) (- x y))",
            "(= x y)",
        ],
    );
}

#[test]
fn enumerations() {
    table("enum_distinct", &["(not (= on off))"], &["(not (= on on))", "(not (= e on))", "(= on off)"]);
    table(
        "enum_cases",
        &["(= e on) (= e off)"],
        &["(= e on)", "(= e on) (= on off)", "(= e on) (= e on)", "(= x y)", ""],
    );
}

#[test]
fn reads_and_writes() {
    table(
        "arrays_idx",
        &["(= (select (store a x y) x) y)"],
        &["(= (select (store a x y) y) y)", "(= (select (store a x y) x) x)"],
    );
    table(
        "arrays_row",
        &["(= x y) (= (select (store a x 1) y) (select a y))"],
        &[
            "(= x 1) (= (select (store a x 1) y) (select a y))",
            "(= x y) (= (select (store a x 1) y) (select b y))",
            "(= x y) (= (select (store a x 1) y) (select a x))",
            "(= (select (store a x 1) y) (select a y))",
        ],
    );
    table(
        "arrays_const",
        &["(= (select ((as const M) y) x) y)"],
        &["(= (select ((as const M) y) x) x)", "(= (select a x) y)"],
    );
}

#[test]
fn witnesses_and_defaults() {
    table(
        "arrays_ext",
        &["(= a b) (not (= (select a (@array_deq_diff a b)) (select b (@array_deq_diff a b))))"],
        &[
            "(= a b) (not (= (select a x) (select b x)))",
            "(= a b) (not (= (select a (@array_deq_diff a a)) (select b (@array_deq_diff a a))))",
            "(= a b) (not (= (select a (@array_deq_diff a b)) (select a (@array_deq_diff a b))))",
        ],
    );
    table(
        "arrays_default",
        &["(= (@array_default (store a x y)) (@array_default a))", "(= (@array_default ((as const M) y)) y)"],
        &[
            "(= (@array_default (store a x y)) (@array_default b))",
            "(= (@array_default (store t e y)) (@array_default t))",
            "(= (@array_default a) y)",
        ],
    );
}
