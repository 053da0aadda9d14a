//! The assignment, in the order in which it was made.
//!
//! Each open scope has a level of its own, so levels 0 to `root` hold facts, and decisions start above them.

use super::handles::ClauseRef;
use crate::base::lit::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// A decision, an assumption, or a fact.
    None,
    /// Implied by the theory, and not yet explained.
    Theory,
    Clause(ClauseRef),
}

#[derive(Debug, Default)]
pub(super) struct Trail {
    /// For each literal 1 if it is true, -1 if it is false, and 0.
    values: Vec<i8>,
    levels: Vec<u32>,
    reasons: Vec<Reason>,
    pub lits: Vec<Lit>,
    /// Where each level above 0 starts in `lits`.
    starts: Vec<usize>,
    /// The literals before this index have been propagated through the clauses.
    pub propagated: usize,
    pub root: usize,
}

impl Trail {
    pub fn vars(&self) -> usize {
        self.levels.len()
    }

    pub fn resize(&mut self, vars: usize) {
        self.values.resize(2 * vars, 0);
        self.levels.resize(vars, 0);
        self.reasons.resize(vars, Reason::None);
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.code()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.code()] < 0
    }

    #[inline]
    pub fn is_assigned(&self, var: usize) -> bool {
        self.values[2 * var] != 0
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.starts.len()
    }

    /// Requires an assigned literal, of either sign.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.levels[lit.var()] as usize
    }

    #[inline]
    pub fn reason(&self, lit: Lit) -> Reason {
        self.reasons[lit.var()]
    }

    pub fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.reasons[lit.var()] = reason;
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(!self.is_assigned(lit.var()));
        self.values[lit.code()] = 1;
        self.values[(!lit).code()] = -1;
        self.levels[lit.var()] = self.level() as u32;
        self.reasons[lit.var()] = reason;
        self.lits.push(lit);
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.lits.len());
    }

    /// The number of literals at this level and below.
    pub fn end_of(&self, level: usize) -> usize {
        self.starts.get(level).copied().unwrap_or(self.lits.len())
    }

    /// Unassigns the levels above this one, and shows each literal to `undone`.
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        let end = self.end_of(level);
        self.starts.truncate(level);
        for lit in self.lits.drain(end..).rev() {
            self.values[lit.code()] = 0;
            self.values[(!lit).code()] = 0;
            undone(lit);
        }
        self.propagated = self.propagated.min(end);
    }

    /// Checks that just the listed literals are true, each with the level in whose part of the list it is.
    pub fn audit(&self) {
        assert!(self.root <= self.level() && self.starts.is_sorted(), "the levels are in order");
        assert_eq!(self.values.iter().filter(|&&value| value != 0).count(), 2 * self.lits.len(), "the trail is whole");
        for (position, &lit) in self.lits.iter().enumerate() {
            assert!(self.is_true(lit) && self.is_false(!lit), "{lit} is on the trail");
            assert_eq!(
                self.level_of(lit),
                self.starts.partition_point(|&start| start <= position),
                "the level of {lit}"
            );
        }
    }
}
