//! Tests of the techniques that only hard problems reach.
//!
//! In the crate's own tests their thresholds are low, so small problems reach them, and brute force can be the judge.
//! `shapes` makes the problems, and `case` judges all that the solver says of one.

#[path = "../../tests/support/caller.rs"]
mod caller;
mod case;
#[path = "../../tests/support/oracle.rs"]
mod oracle;
#[path = "../../tests/support/random.rs"]
mod random;
#[path = "../../tests/support/runs.rs"]
mod runs;
mod shapes;

use self::case::{Case, Tally};
use self::random::{Shape, seeds};
use self::runs::short_runs;

/// Judges seeded problems of one shape, which must often come out either way.
fn judge(count: u64, shape: fn(&mut Case)) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds(count) {
        let mut case = Case::new(seed);
        shape(&mut case);
        case.judge(&mut tally);
    }
    assert!(10 * tally.sat.min(tally.unsat) > tally.sat + tally.unsat, "{tally:?}");
    tally
}

#[test]
fn lemmas_over_diamonds() {
    let tally = judge(40, shapes::diamonds);
    assert!(tally.with_new_atoms >= 3, "{tally:?}");
}

#[test]
fn lemmas_and_shortened_clauses_over_counters() {
    let tally = judge(40, shapes::counters);
    assert!(tally.with_new_atoms >= 3 && tally.shortened >= 10, "{tally:?}");
}

#[test]
fn lemmas_over_a_sum_of_ites() {
    let tally = judge(40, shapes::sum_of_ites);
    assert!(tally.with_new_atoms >= 3, "{tally:?}");
}

#[test]
fn lemmas_over_a_tree_of_sums() {
    let tally = judge(40, shapes::tree_of_sums);
    assert!(tally.with_new_atoms >= 3, "{tally:?}");
}

#[test]
fn lemmas_over_layers() {
    let tally = judge(40, shapes::layers);
    assert!(tally.with_new_atoms >= 3, "{tally:?}");
}

#[test]
fn lemmas_beside_an_equation() {
    let tally = judge(24, shapes::diamonds_beside_an_equation);
    assert!(tally.with_new_atoms >= 3, "{tally:?}");
}

#[test]
fn an_exchange_of_cuts_beside_horn_rows() {
    let tally = judge(200, shapes::horn_with_others);
    assert!(tally.with_exchange >= 50, "{tally:?}");
}

#[test]
fn splits_on_integers() {
    let tally = judge(80, shapes::lattice);
    assert!(tally.with_new_atoms >= 10, "{tally:?}");
}

#[test]
fn a_random_host_gets_valid_lemmas() {
    for kind in [(Shape::Difference, 5, 0), (Shape::Difference, 0, 5), (Shape::UnitPositive, 4, 0), (Shape::Horn, 1, 3)]
    {
        let tally = short_runs(kind);
        assert!(tally.lemmas >= 20, "{kind:?}: {tally:?}");
    }
}

#[test]
fn a_random_host_meets_the_exchange_of_cuts() {
    short_runs((Shape::NearlyHorn, 0, 4));
    short_runs((Shape::Linear, 0, 4));
    let tally = short_runs((Shape::Linear, 2, 1));
    assert!(tally.splits >= 10, "{tally:?}");
}
