//! The rows that wait to be evaluated, each at most once.
//!
//! They go in rounds: a row that arrives during one round waits for the next. Any order within a round keeps
//! the bound on their number.

use std::collections::VecDeque;

use super::row::RowId;

/// A row sits out one turn for each so many tails. Otherwise a sum over a chain, which falls by one link in each
/// round, would be added up once for every link.
const TAILS_PER_TURN: usize = 32;

/// A round of this many rows is taken in the order in which they lie in memory.
const LARGE_ROUND: usize = 4096;

#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    rows: VecDeque<RowId>,
    /// How many of them are left of the running round.
    round: usize,
    waiting: Vec<bool>,
    /// For each long row, the turns that it has sat out since its last evaluation.
    missed: Vec<u32>,
}

impl Queue {
    pub fn resize(&mut self, slots: usize) {
        self.waiting.resize(slots, false);
    }

    pub fn rows(&self) -> &VecDeque<RowId> {
        &self.rows
    }

    /// Sends a long row that was just popped to the back again, unless it is due or alone.
    #[inline]
    pub fn postpones(&mut self, id: RowId, tails: usize) -> bool {
        if tails < TAILS_PER_TURN {
            return false;
        }
        self.missed.resize(self.waiting.len(), 0);
        let missed = std::mem::take(&mut self.missed[id.index()]);
        let postponed = (missed as usize) < tails / TAILS_PER_TURN && !self.rows.is_empty();
        if postponed {
            self.missed[id.index()] = missed + 1;
            self.extend(&[id]);
        }
        postponed
    }

    #[inline]
    pub fn extend(&mut self, rows: &[RowId]) {
        for &id in rows {
            if !std::mem::replace(&mut self.waiting[id.index()], true) {
                self.rows.push_back(id);
            }
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<RowId> {
        if self.round == 0 {
            self.round = self.rows.len();
            if self.round >= LARGE_ROUND {
                self.sort();
            }
        }
        let id = self.rows.pop_front()?;
        self.round -= 1;
        self.waiting[id.index()] = false;
        Some(id)
    }

    #[inline(never)]
    fn sort(&mut self) {
        if self.rows.len() < self.waiting.len() / 16 {
            return self.rows.make_contiguous().sort_unstable();
        }
        self.rows.clear();
        self.rows.extend((0..self.waiting.len()).filter(|&index| self.waiting[index]).map(RowId::new));
    }

    pub fn clear(&mut self) {
        self.rows.drain(..).for_each(|id| self.waiting[id.index()] = false);
        self.round = 0;
    }
}
