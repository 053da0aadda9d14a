//! Failed-literal probing (Freeman): a literal is assigned by itself, and if propagation fails, its negation is a fact.
//!
//! A search that is caught up in one part of a formula would be slow to notice a plain contradiction in another. Only
//! literals that imply several others are tried, and each variable once.

use std::ops::Range;

use super::handles::ClauseRef;
use super::protocol::Theory;
use super::state::Sat;
use crate::base::limits::Unknown;
use crate::base::lit::Lit;

/// One pass over the literals of some variables, the newest first.
pub(super) struct Probing {
    codes: Range<usize>,
    /// The assignments that it may still take.
    budget: usize,
}

impl Probing {
    pub fn new(vars: Range<usize>, effort: usize) -> Self {
        Self { codes: 2 * vars.start..2 * vars.end, budget: effort * vars.len() }
    }

    /// The next literal that is worth a probe.
    pub fn next_candidate<T>(&mut self, sat: &Sat<T>) -> Option<Lit> {
        if self.budget == 0 {
            return None;
        }
        let is_promising = |&lit: &Lit| sat.clauses.implied_by(lit) >= sat.tuning.probe_implications;
        self.codes.by_ref().rev().map(Lit::from_code).find(is_promising)
    }

    /// Requires that there is no decision. If the literal fails, it stays assigned, and the conflict is returned.
    pub fn probe<T: Theory>(&mut self, sat: &mut Sat<T>, lit: Lit) -> Result<Option<ClauseRef>, Unknown> {
        let root = sat.trail.root;
        sat.propagate_facts()?;
        if sat.has_failed() {
            self.budget = 0;
        } else if !sat.trail.is_assigned(lit.var()) {
            sat.decide(lit);
            let conflict = sat.propagate()?;
            self.budget = self.budget.saturating_sub(sat.trail.lits.len() - sat.trail.end_of(root));
            match conflict {
                Some(conflict) if sat.level_of(conflict) > root => return Ok(Some(conflict)),
                _ => sat.backtrack(root),
            }
        }
        Ok(None)
    }
}
