//! When to decompose a conflict: if it is long, and after pauses that grow for as long as no new atom becomes a fact.
//!
//! Decomposition pays where many paths run through the same few points, so that the same sums come up again. In a
//! dense graph, such as a job shop's, nearly every sum is new. The pauses then grow fast.

use super::vocabulary::{Uses, Vocabulary};
use crate::base::lit::Lit;
use crate::theories::arithmetic::context::Context;

#[derive(Debug, Default)]
pub(super) struct Schedule {
    /// The long conflicts that have passed since one was decomposed, and how many more than at first have to.
    passed: u64,
    pause: u64,
    /// How many of the new atoms were facts when the last one was decomposed.
    facts: usize,
    /// The vocabulary's counts then.
    uses: Uses,
}

impl Schedule {
    pub fn truncate(&mut self, vocabulary: &Vocabulary) {
        self.facts = self.facts.min(vocabulary.made().len());
    }

    pub fn is_due(&mut self, conflict: &[Lit], vocabulary: &Vocabulary, context: &Context) -> bool {
        let tuning = context.tuning();
        let is_paying = self.pause == 0 && self.facts > 0;
        if conflict.len() < tuning.decomposition_levels && !is_paying {
            return false;
        }
        self.passed += 1;
        if self.passed <= self.pause + if self.facts > 0 { 0 } else { tuning.decomposition_first_pause } {
            return false;
        }
        let mut levels: Vec<usize> = conflict.iter().filter_map(|&lit| context.level_of(!lit)).collect();
        levels.retain(|&level| level > 0);
        levels.sort_unstable();
        levels.dedup();
        if levels.len() < tuning.decomposition_levels || vocabulary.room(context) == 0 {
            return false;
        }
        let facts = vocabulary.made().iter().filter(|&&atom| context.level(atom) == Some(0)).count();
        let growth = ((self.pause + 1) * tuning.decomposition_pause_growth).div_ceil(100);
        let (known, new) = (vocabulary.uses.known - self.uses.known, vocabulary.uses.new - self.uses.new);
        let is_scattered = new > known + 2 * facts.saturating_sub(self.facts);
        self.pause = if is_scattered && tuning.decomposition_backoff > 0 {
            2 * self.pause + tuning.decomposition_backoff
        } else if facts > self.facts {
            0
        } else {
            self.pause + growth
        };
        (self.passed, self.facts, self.uses) = (0, facts, vocabulary.uses);
        true
    }
}
