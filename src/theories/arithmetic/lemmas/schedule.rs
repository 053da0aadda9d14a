//! When to decompose a conflict: if it is long, and after pauses that grow for as long as no new atom becomes a fact.

use super::vocabulary::Vocabulary;
use crate::base::lit::Lit;
use crate::theories::arithmetic::context::Context;

#[derive(Debug, Default)]
pub(super) struct Schedule {
    /// The long conflicts that have passed since one was decomposed, and how many more than at first have to.
    passed: u64,
    pause: u64,
    /// How many of the new atoms were facts when the last one was decomposed.
    facts: usize,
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
        self.pause = if facts > self.facts { 0 } else { self.pause + growth };
        (self.passed, self.facts) = (0, facts);
        true
    }
}
