//! Tests of the techniques that only hard problems reach.
//!
//! Their thresholds are tuned down here, so small problems reach them, and brute force can be the judge. `shapes` makes
//! problems of arithmetic, `case` judges all that the solver says of one, and `counts` does both for counts.

#[path = "../support/caller.rs"]
mod caller;
mod case;
mod counts;
#[path = "../support/oracle.rs"]
mod oracle;
#[path = "../support/random.rs"]
mod random;
#[path = "../support/runs.rs"]
mod runs;
mod shapes;

use gainfree::{Solver, Tuning};

use self::case::{Case, Tally};
use self::random::{Shape, seeds};
use self::runs::short_runs_under;

/// The values under which each technique runs as early as it can.
const EAGER: &[(&str, u64)] = &[
    ("benders_vars_per_link", 0),
    ("benders_facts", 0),
    ("benders_fact_percent", 0),
    ("lemma_vars_per_link", 0),
    ("decomposition_levels", 1),
    ("decomposition_first_pause", 0),
    ("decomposition_pause_growth", 0),
    ("first_reduction", 2),
    ("reduction_delay", 1),
    ("vivify_delay", 0),
    ("vivify_share", 1),
    ("cases_patience", 0),
    ("split_patience", 2),
    ("lasting_splits", 1),
    ("first_split_room", 3),
    ("strengthening_conflicts", 0),
    ("eager_distinct", 3),
    ("long_chain", 3),
    ("rotation_members", 0),
    ("first_maxsmt_turn", 6),
];

fn eager() -> Tuning {
    let mut tuning = Tuning::default();
    for &(name, value) in EAGER {
        tuning.set(name, value).unwrap();
    }
    tuning
}

/// One seed in five has all values shuffled.
fn tuning(seed: u64) -> Tuning {
    if seed % 5 == 4 { Tuning::shuffled(seed) } else { eager() }
}

fn statistic(solver: &Solver, name: &str) -> u64 {
    solver.statistics().into_iter().find(|entry| entry.0 == name).unwrap().1
}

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
        let tally = short_runs_under(kind, |_| eager());
        assert!(tally.lemmas >= 20, "{kind:?}: {tally:?}");
    }
}

#[test]
fn a_random_host_meets_the_exchange_of_cuts() {
    short_runs_under((Shape::NearlyHorn, 0, 4), |_| eager());
    short_runs_under((Shape::Linear, 0, 4), |_| eager());
    let tally = short_runs_under((Shape::Linear, 2, 1), |_| eager());
    assert!(tally.splits >= 10, "{tally:?}");
}
