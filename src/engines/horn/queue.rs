//! The rows that wait to be evaluated, each at most once.
//!
//! They go in rounds: a row that arrives during one round waits for the next, as in Moore's queue for Bellman-Ford. Any
//! order within a round keeps the bound on their number.

use std::collections::VecDeque;

use super::row::RowId;
use crate::base::tuning::Tuning;

/// In a system that outgrows the cache, so many rows are announced at a time. What they read fits the innermost cache.
const ANNOUNCED: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    rows: VecDeque<RowId>,
    /// How many of them are left of the running round.
    round: usize,
    /// One bit for each slot.
    waiting: Vec<u64>,
    /// The same for the waiting rows that are held back, and so are not among `rows`. Mostly it is empty.
    held: Vec<u64>,
    /// For each long row, the turns that it has sat out since its last evaluation.
    missed: Vec<u32>,
    tails_per_turn: usize,
    sorted_round: usize,
    announces: bool,
}

impl Queue {
    /// Gets ready for a check.
    pub fn prepare(&mut self, slots: usize, tuning: &Tuning) {
        self.waiting.resize(slots.div_ceil(64), 0);
        (self.tails_per_turn, self.sorted_round) = (tuning.horn_tails_per_turn, tuning.horn_sorted_round);
        self.announces = slots >= tuning.horn_preloaded_rows;
    }

    fn slots(&self) -> usize {
        64 * self.waiting.len()
    }

    /// Returns whether the row was waiting before.
    #[inline]
    fn set_waiting(&mut self, id: RowId, waiting: bool) -> bool {
        let (word, bit) = (&mut self.waiting[id.index() / 64], 1 << (id.index() % 64));
        let before = *word & bit != 0;
        *word = if waiting { *word | bit } else { *word & !bit };
        before
    }

    pub fn rows(&self) -> &VecDeque<RowId> {
        &self.rows
    }

    /// At intervals in a large system, the rows that come next.
    #[inline]
    pub fn upcoming(&self) -> Option<impl Iterator<Item = RowId> + Clone> {
        let due = self.round.is_multiple_of(ANNOUNCED) && self.announces;
        due.then(|| self.rows.iter().take(ANNOUNCED.min(self.round)).copied())
    }

    /// Sends a long row that was just popped to the back again, unless it is due or alone. Otherwise a sum over a chain,
    /// which falls by one link in each round, would be added up once for every link.
    #[inline]
    pub fn postpones(&mut self, id: RowId, tails: usize) -> bool {
        if tails < self.tails_per_turn {
            return false;
        }
        self.missed.resize(self.slots(), 0);
        let missed = std::mem::take(&mut self.missed[id.index()]);
        let postponed = (missed as usize) < tails / self.tails_per_turn && !self.rows.is_empty();
        if postponed {
            self.missed[id.index()] = missed + 1;
            self.extend(&[id]);
        }
        postponed
    }

    #[inline]
    pub fn extend(&mut self, rows: &[RowId]) {
        for &id in rows {
            if !self.set_waiting(id, true) {
                self.rows.push_back(id);
            }
        }
    }

    /// Drops some rows, and starts a new round.
    pub fn retain(&mut self, keeps: impl Fn(RowId) -> bool) {
        for id in std::mem::take(&mut self.rows) {
            if keeps(id) {
                self.rows.push_back(id);
            } else {
                self.set_waiting(id, false);
            }
        }
        self.round = 0;
    }

    /// Takes all rows out, and lets none in until it is released, or the queue is cleared.
    pub fn hold_all(&mut self) {
        self.clear();
        self.waiting.fill(u64::MAX);
        self.held.clone_from(&self.waiting);
    }

    /// Lets a row in from now on. Requires that it is held.
    #[inline]
    pub fn release(&mut self, id: RowId) {
        self.held[id.index() / 64] &= !(1 << (id.index() % 64));
        self.set_waiting(id, false);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<RowId> {
        if self.round == 0 {
            self.round = self.rows.len();
            if self.round >= self.sorted_round {
                self.sort();
            }
        }
        let id = self.rows.pop_front()?;
        self.round -= 1;
        self.set_waiting(id, false);
        Some(id)
    }

    #[inline(never)]
    fn sort(&mut self) {
        if self.rows.len() < self.waiting.len() / 8 {
            return self.rows.make_contiguous().sort_unstable();
        }
        self.rows.clear();
        for (index, mut word) in self.waiting.iter().copied().enumerate() {
            word &= !self.held.get(index).unwrap_or(&0);
            while word != 0 {
                self.rows.push_back(RowId::new(64 * index + word.trailing_zeros() as usize));
                word &= word - 1;
            }
        }
    }

    pub fn clear(&mut self) {
        for id in self.rows.drain(..) {
            self.waiting[id.index() / 64] = 0;
        }
        if !self.held.is_empty() {
            self.held.clear();
            self.waiting.fill(0);
        }
        self.round = 0;
    }
}
