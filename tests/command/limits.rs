//! Input past the limits, and large input below them, under caps on memory and processor time.
//!
//! The caps are many times what a run needs, and far below what a quadratic or exponential one would.

use std::process::Command;

use crate::{GAINFREE, Run, each, feed, ints};

const LARGE: usize = 200_000;

fn capped(megabytes: usize, script: &str) -> Run {
    let shell = format!("ulimit -t 60 && ulimit -d {} && exec \"$0\"", megabytes << 10);
    feed(Command::new("sh").args(["-c", &shell, GAINFREE]), script)
}

/// Binds `a` to `start`, and then `depth` times to `step`.
fn lets(start: &str, step: &str, depth: usize, body: &str) -> String {
    format!("(let ((a {start})) {}{body}{}", format!("(let ((a {step})) ").repeat(depth), ")".repeat(depth + 1))
}

/// The formula is refused by name, forbids `sat` in its scope, and leaves the session usable.
#[track_caller]
fn refused(definitions: &str, formula: &str, limit: &str) {
    let script = format!("{}(push){definitions}(assert {formula})(check-sat)(pop)(check-sat)", ints(1));
    let run = capped(1000, &script);
    assert!(run.code == Some(1) && run.out.contains(&format!("{limit} (limit)")), "{run:?}");
    assert!(run.out.ends_with("\")\nunknown\nsat\n"), "{run:?}");
}

#[track_caller]
fn solved(script: &str, start: &str) {
    let run = capped(1000, script);
    assert!(run.code == Some(0) && run.out.starts_with(start), "{:?} {:.200} {}", run.code, run.out, run.errors);
}

#[test]
fn nesting_has_a_limit() {
    let depth = 5_000_001;
    refused("", &format!("{}true{}", "(or ".repeat(depth), ")".repeat(depth)), "nested deeper than 5000000");
}

#[test]
fn numerals_have_a_limit() {
    refused("", &format!("(< x0 {})", "7".repeat(10_000_000)), "at most 100000 digits");
    solved(&format!("(assert (< 0 {}))(check-sat)", "7".repeat(100_000)), "sat");
}

#[test]
fn computed_numbers_have_limits() {
    let limit = "more than 1048576 bits each, or 1073741824 in all";
    refused("", &lets("3", "(* a a)", 100, "(< x0 a)"), limit);
    for start in ["1", "x0"] {
        refused("", &lets(start, "(+ a a)", LARGE, "(< 0 a)"), limit);
        refused("", &lets(start, "(* 2 a)", LARGE, "(< 0 a)"), limit);
    }
    let rows = each(99, |i| format!("(assert (<= x{} (* c x{i})))", i + 1));
    let script = format!("{}(define-const c Int {})(assert (<= x0 1)){rows}", ints(100), "9".repeat(90_000));
    let replies = "unknown\n(:reason-unknown \"a computed number has more than 4194304 bits (limit)\")";
    solved(&(script + "(check-sat)(get-info :reason-unknown)"), replies);
}

#[test]
fn the_expansion_of_definitions_has_a_limit() {
    let doubling = each(60, |i| format!("(define-fun f{} ((v Int)) Int (f{i} (f{i} v)))", i + 1));
    let definitions = format!("(define-fun f0 ((v Int)) Int (+ v{})){doubling}", " 1".repeat(30));
    refused(&definitions, "(< (f60 x0) 0)", "expand to more than 5000000 terms");
}

#[test]
fn distinct_has_a_limit() {
    refused("", &format!("(distinct x0{})", each(LARGE, |i| format!(" {i}"))), "more than 1000 arguments");
}

#[test]
fn open_scopes_have_a_limit() {
    let run = capped(1000, "(push 99999999999999999999999)(push 1000000)(push)(pop 1000000)(check-sat)");
    assert_eq!(run.out.matches("at most 1000000 scopes may be open (limit)").count(), 2, "{run:?}");
    assert!(run.out.ends_with("\nsat\n"), "{run:?}");
}

#[test]
fn long_sums_are_linear_work() {
    let flat = format!("(+{})", each(LARGE, |i| format!(" x{i}")));
    let nested = each(LARGE, |i| format!("(+ x{i} ")) + "0" + &")".repeat(LARGE);
    for sum in [flat, nested] {
        let bounds = each(LARGE, |i| format!("(assert (<= x{i} 1))"));
        let checks = format!("(assert (>= {sum} {LARGE}))(check-sat)(assert (< x7 1))(check-sat)(get-farkas)");
        solved(&(ints(LARGE) + &bounds + &checks), "sat\nunsat\n(farkas");
    }
}

#[test]
fn long_conjunctions_are_linear_work() {
    let chain = format!("(assert (! (and{}) :named chain))", each(LARGE, |i| format!(" (< x{i} x{})", i + 1)));
    let checks = format!("(check-sat)(assert (! (< x{LARGE} x0) :named back))(check-sat)(get-unsat-core)");
    solved(&(ints(LARGE + 1) + &chain + &checks), "sat\nunsat\n(chain back)\n");
}

#[test]
fn deep_lets_need_no_stack() {
    let (sum, parity) = (lets("x0", "(+ a 1)", LARGE, "(= a 0)"), lets("(< x0 0)", "(xor (< x1 0) a)", LARGE, "a"));
    let script = format!("{}(assert {sum})(assert {parity})(check-sat)(get-value (x0))(get-assertions)", ints(2));
    solved(&script, "sat\n((x0 (- 200000)))\n");
}

#[test]
fn rounds_of_push_check_and_pop_keep_no_memory() {
    const ROUNDS: usize = 100_000;
    let round = |i| {
        format!(
            "(push)(declare-const v{i} Int)(assert (! (or (<= x1 v{i} {i}) (< x1 (- {i}))) :named n{i}))\
             (assert (<= x2 {}))(assert (> x0 {i}))(check-sat)(pop)\n",
            i % 2
        )
    };
    let run = capped(12, &format!("{}(assert (<= x0 (+ x1 x2))){}", ints(3), each(ROUNDS, round)));
    assert!(run == Run::quiet(0, &"unsat\nsat\n".repeat(ROUNDS / 2)), "{:?} {}", run.code, run.errors);
}
