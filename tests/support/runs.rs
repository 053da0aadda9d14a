//! Seeded runs of the random host. A short one that fails is shrunk, and its calls are printed.

#![allow(dead_code, reason = "each test file uses a part")]

use std::panic::catch_unwind;

use gainfree::Tuning;

use super::caller::{Host, Kind, Tally};
use super::random::{Dice, seeds};

/// Each step has a seed of its own, so that the others can be left out.
fn replay(kind: Kind, seed: u64, tuning: &Tuning, steps: &[u64], traced: bool, tally: &mut Tally) {
    let mut host = Host::new(kind, seed, tuning.clone(), traced, tally);
    let goes_on = steps.iter().all(|&step| {
        host.dice = Dice::new(step);
        host.step()
    });
    while goes_on && host.has_scope() {
        host.pop();
        host.check(true);
    }
}

/// Leaves out ever shorter stretches of steps, for as long as the rest fails.
fn shrink(mut steps: Vec<u64>, fails: impl Fn(&[u64]) -> bool) -> Vec<u64> {
    for width in [64, 16, 4, 1, 1] {
        for start in (0..steps.len()).step_by(width).rev() {
            let rest = [&steps[..start], &steps[steps.len().min(start + width)..]].concat();
            if fails(&rest) {
                steps = rest;
            }
        }
    }
    steps
}

/// Hosts with and without literals for new atoms take turns, so two seeds in four have shuffled values.
fn default_or_shuffled(seed: u64) -> Tuning {
    if seed % 4 < 2 { Tuning::default() } else { Tuning::shuffled(seed) }
}

pub fn short_runs(kind: Kind) -> Tally {
    short_runs_under(kind, default_or_shuffled)
}

pub fn short_runs_under(kind: Kind, tuning: impl Fn(u64) -> Tuning) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds(100) {
        let (mut dice, tuning) = (Dice::new(!seed), tuning(seed));
        let steps = Vec::from_iter((0..250).map(|_| dice.below(1 << 31) as u64));
        if catch_unwind(std::panic::AssertUnwindSafe(|| replay(kind, seed, &tuning, &steps, false, &mut tally)))
            .is_err()
        {
            let fails = |steps: &[u64]| {
                catch_unwind(|| replay(kind, seed, &tuning, steps, false, &mut Tally::default())).is_err()
            };
            let steps = shrink(steps, fails);
            eprintln!("the fewest calls that fail, for seed {seed} of {kind:?}:");
            replay(kind, seed, &tuning, &steps, true, &mut tally);
            panic!("the failure does not repeat");
        }
    }
    assert!(tally.conflicts >= 100 && tally.explanations >= 100 && tally.models >= 100, "{tally:?}");
    tally
}

/// One theory lives through thousands of conflicts, since the plugin changes its techniques as they add up.
pub fn long_runs(kind: Kind) {
    for seed in seeds(2) {
        let mut tally = Tally::default();
        let mut host = Host::new(kind, seed, default_or_shuffled(2 * seed + 1), false, &mut tally);
        for _ in 0..100_000 {
            if !host.has_scope() {
                host.push();
                (0..2 * host.lits).for_each(|_| host.register_any());
            }
            match host.dice.below(2000) {
                _ if host.tally.conflicts >= 3000 => break,
                0 => host.pop(),
                1..20 => host.register_any(),
                _ => host.search_step(),
            }
        }
        assert!(tally.conflicts >= 3000 && tally.explanations >= 100, "{tally:?}");
    }
}
