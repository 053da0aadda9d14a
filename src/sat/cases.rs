//! The open clauses as choices, each with what its literals imply, for the theory to find what all cases agree on.

use std::ops::Range;

use hashbrown::HashMap;

use super::clauses::Clauses;
use super::trail::{Reason, Trail};
use crate::base::lit::Lit;

/// The most literals in a choice, and the most that count of those that one implies.
const WIDEST: usize = 64;
const LARGEST_CASE: usize = 64;
/// The propagations that there may be for each variable.
const EFFORT: usize = 20;

#[derive(Default)]
pub(super) struct Cases {
    lits: Vec<Lit>,
    choices: Vec<Vec<Range<usize>>>,
}

impl Cases {
    /// Requires that propagation is done, and leaves the trail as it is.
    pub fn gather(clauses: &mut Clauses, trail: &mut Trail) -> Self {
        let is_open = |lits: &&[Lit]| lits.len() <= WIDEST && !lits.iter().any(|&lit| trail.is_true(lit));
        let unassigned = |lits: &[Lit]| Vec::from_iter(lits.iter().copied().filter(|&lit| !trail.is_false(lit)));
        let open: Vec<Vec<Lit>> = clauses.given().filter(is_open).map(unassigned).collect();
        let (mut cases, mut known, mut budget) = (Self::default(), HashMap::new(), EFFORT * trail.vars());
        let (level, start) = (trail.level(), trail.lits.len());
        for clause in open {
            let case = |lit: Lit| {
                let probe = || {
                    trail.open_level();
                    trail.assign(lit, Reason::None);
                    clauses.propagate(trail);
                    budget = budget.saturating_sub(trail.lits.len() - start);
                    let first = cases.lits.len();
                    cases.lits.extend(trail.lits[start..].iter().take(LARGEST_CASE));
                    trail.backtrack(level, |_| {});
                    first..cases.lits.len()
                };
                known.entry(lit).or_insert_with(probe).clone()
            };
            cases.choices.push(clause.into_iter().map(case).collect());
            if budget == 0 {
                break;
            }
        }
        cases
    }

    pub fn choices(&self) -> Vec<Vec<&[Lit]>> {
        self.choices.iter().map(|cases| cases.iter().map(|case| &self.lits[case.clone()]).collect()).collect()
    }
}
