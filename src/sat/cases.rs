//! The open clauses as choices, each with what its literals imply, for the theory to find what all cases agree on.

use std::ops::Range;

use hashbrown::HashMap;

use super::clauses::Clauses;
use super::trail::{Reason, Trail};
use crate::base::lit::Lit;
use crate::base::tuning::Tuning;

#[derive(Default)]
pub(super) struct Cases {
    lits: Vec<Lit>,
    choices: Vec<Vec<Range<usize>>>,
}

impl Cases {
    /// Requires that propagation is done, and leaves the trail as it is.
    pub fn gather(clauses: &mut Clauses, trail: &mut Trail, tuning: &Tuning) -> Self {
        let is_open = |lits: &&[Lit]| lits.len() <= tuning.widest_choice && !lits.iter().any(|&lit| trail.is_true(lit));
        let unassigned = |lits: &[Lit]| Vec::from_iter(lits.iter().copied().filter(|&lit| !trail.is_false(lit)));
        let open = Vec::from_iter(clauses.given().map(|clause| clauses.lits(clause)).filter(is_open).map(unassigned));
        let (mut cases, mut known, mut budget) = (Self::default(), HashMap::new(), tuning.cases_effort * trail.vars());
        let (level, start) = (trail.level(), trail.lits.len());
        for clause in open {
            for &lit in &clause {
                if known.contains_key(&lit) {
                    continue;
                }
                trail.open_level();
                trail.assign(lit, Reason::None);
                clauses.propagate(trail);
                budget = budget.saturating_sub(trail.lits.len() - start);
                let first = cases.lits.len();
                cases.lits.extend(trail.lits[start..].iter().take(tuning.largest_case));
                known.insert(lit, first..cases.lits.len());
                trail.backtrack(level, |_| {});
            }
            cases.choices.push(clause.iter().map(|lit| known[lit].clone()).collect());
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
