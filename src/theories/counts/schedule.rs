//! When the relaxation runs. It slows a search down by a large factor, and speeds some up by an exponential one.
//!
//! So turns with it and turns without it alternate, and grow longer. Neither kind ever has less than a fixed share of
//! the work, which is counted in multiplications.

use crate::base::tuning::Tuning;

/// What an assignment of the search costs, with its share of the conflicts.
const ASSIGNMENT_WORK: u64 = 400;
/// The most work between two chances for the search to look at the clock.
const MOST_AT_ONCE: u64 = 1 << 24;

#[derive(Debug)]
pub(super) struct Schedule {
    is_relaxing: bool,
    /// The work of a turn with the relaxation, and what is left of the current turn.
    turn: u64,
    left: u64,
    /// The backjumps in this turn, and the conflicts that the relaxation has found.
    backjumps: u64,
    conflicts: u64,
}

impl Schedule {
    pub fn new(tuning: &Tuning) -> Self {
        let turn = tuning.first_relaxation_turn;
        Self { is_relaxing: true, turn, left: turn, backjumps: 0, conflicts: 0 }
    }

    #[inline]
    pub fn is_relaxing(&self) -> bool {
        self.is_relaxing
    }

    /// The work that the relaxation may do now.
    pub fn allowance(&self) -> u64 {
        self.left.min(MOST_AT_ONCE)
    }

    pub fn on_conflict(&mut self) {
        self.conflicts += 1;
    }

    pub fn on_work(&mut self, work: u64, tuning: &Tuning) {
        self.left = self.left.saturating_sub(work);
        if self.left == 0 {
            let pays = 4 * self.conflicts > self.backjumps;
            self.left = if pays { self.turn / tuning.relaxation_bias } else { self.turn * tuning.relaxation_bias };
            self.is_relaxing = false;
        }
    }

    pub fn on_backtrack(&mut self, assignments: usize, tuning: &Tuning) {
        if self.is_relaxing {
            self.backjumps += 1;
            return;
        }
        self.left = self.left.saturating_sub(ASSIGNMENT_WORK * assignments as u64);
        if self.left == 0 {
            let turn = (self.turn + self.turn / 2).min(tuning.first_relaxation_turn << 10);
            *self = Self { is_relaxing: true, turn, left: turn, backjumps: 0, conflicts: 0 };
        }
    }
}
