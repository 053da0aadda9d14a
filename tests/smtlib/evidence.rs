//! Farkas certificates, cores and unsat assumptions.

use gainfree::smtlib::Interpreter;

use crate::{INTS, REALS, dialogue};

/// The entries of the certificate, sorted.
fn farkas(script: &str) -> Vec<String> {
    let replies = Interpreter::new().execute(&format!("{script} (check-sat) (get-farkas)"));
    let body = replies.strip_prefix("unsat\n(farkas\n").and_then(|rest| rest.strip_suffix("\n)\n"));
    let mut entries: Vec<_> = body.expect(&replies).lines().map(|line| line.trim().to_owned()).collect();
    entries.sort();
    entries
}

#[test]
fn an_entry_has_a_multiplier_a_tightened_row_and_a_source() {
    let script = format!(
        "{INTS}
        (assert (! (<= x (+ (* 3 y) z)) :named total))
        (assert (< (* 2 y) 5))
        (assert (! (and (<= z (* 2 y)) (<= z 100)) :named |z bound|))
        (assert (<= y 50))
        (assert (> x 10))"
    );
    let expected = [
        "(1 (<= (* (- 1) x) (- 11)) @6)",
        "(1 (<= (+ (* (- 2) y) z) 0) |z bound|)",
        "(1 (<= (+ x (* (- 3) y) (* (- 1) z)) 0) total)",
        "(5 (<= y 2) @3)",
    ];
    assert_eq!(farkas(&script), expected);
}

#[test]
fn rows_are_in_the_users_variables_and_keep_their_strictness() {
    let script = format!("{REALS}\n(assert (> x (+ y z)))\n(assert (= y z 0.5))\n(assert (<= x 1))");
    let entries = farkas(&script);
    assert!(entries.contains(&"(1 (< (+ (* (- 1.0) x) y z) 0.0) @2)".into()), "{entries:?}");
    assert!(entries.contains(&"(1 (<= x 1.0) @4)".into()), "{entries:?}");
    assert_eq!(entries.iter().filter(|entry| entry.ends_with("@3)")).count(), 2, "{entries:?}");
}

#[test]
fn get_farkas_says_why_there_is_no_certificate() {
    dialogue(&format!(
        r#"{INTS} (push 1) (assert (or (< x 0) (> x 1))) (assert (<= 0 x 1)) (check-sat) --> unsat
        (get-farkas) --> (error "...takes Boolean reasoning")
        (pop 1) (assert (and (<= (* 2 x) y) (<= y 1) (<= z (* 2 x)) (>= z 1))) (check-sat) --> unsat
        (get-farkas) --> (error "...takes integer rounding")
        (reset-assertions) (declare-const n Int) (assert (<= 6 n)) (assert (< (div n 2) 3)) (check-sat) --> unsat
        (get-farkas) --> (error "...takes integer rounding")"#
    ));
}

#[test]
fn a_core_is_minimal_given_the_unnamed_assertions() {
    dialogue(&format!(
        "{INTS} (assert (! (< x y) :named a)) (assert (! (< y z) :named b)) (assert (! (< z x) :named c))
        (check-sat) (get-unsat-core) --> unsat (a b c)
        (assert (< x z)) (check-sat) (get-unsat-core) --> unsat (c)
        (set-option :minimal-unsat-cores false) (get-unsat-core) --> (...c)
        (set-option :minimal-unsat-cores true) (assert (< y y)) (check-sat) (get-unsat-core) --> unsat ()"
    ));
}

#[test]
fn assumptions_hold_for_one_check() {
    dialogue(&format!(
        "{INTS} (declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
        (assert (! (=> p (< x y)) :named first)) (assert (or q (< y x))) (assert (! (=> r (< z 0)) :named idle))
        (check-sat-assuming (r p (not q))) --> unsat
        (get-unsat-assumptions) (get-unsat-core) --> (p (not q)) (first)
        (check-sat-assuming (p)) (get-value (q)) --> sat ((q true))
        (check-sat-assuming ((> z 0) p r)) (get-unsat-assumptions) --> unsat ((> z 0) r)
        (check-sat-assuming ()) --> sat
        (assert false) (check-sat) (get-unsat-assumptions) --> unsat ()"
    ));
}
