//! The numbers of a system's rows, which count from 0 and are never used again.
//!
//! Invariant: `rows` ascends in its numbers, and so in its handles, which sort by age. It has every row that is
//! asserted or that a pop can bring back, and within a scope at most about as many others.

use gainfree::{Handle, System};

#[derive(Default)]
pub struct Numbering {
    rows: Vec<(u64, Handle)>,
    /// The length of `rows` at each push.
    scopes: Vec<usize>,
    next: u64,
    /// The retractions since the last sweep.
    retracted: usize,
}

impl Numbering {
    /// Numbers new rows, and returns the number of the first.
    pub fn extend(&mut self, handles: &[Handle]) -> u64 {
        let first = self.next;
        self.next += handles.len() as u64;
        self.rows.extend((first..self.next).zip(handles.iter().copied()));
        first
    }

    pub fn handle(&self, number: u64) -> Option<Handle> {
        self.rows.binary_search_by_key(&number, |row| row.0).ok().map(|place| self.rows[place].1)
    }

    /// Requires the handle of an asserted row.
    pub fn number(&self, handle: Handle) -> u64 {
        self.rows[self.rows.binary_search_by_key(&handle, |row| row.1).expect("an asserted row has a number")].0
    }

    /// Now and then, forgets the rows of the innermost scope that are retracted. Nothing brings those back.
    pub fn note_retraction(&mut self, system: &System) {
        let start = self.scopes.last().copied().unwrap_or(0);
        self.retracted += 1;
        if 2 * self.retracted > self.rows.len() - start {
            let innermost = self.rows.split_off(start);
            self.rows.extend(innermost.into_iter().filter(|row| system.row(row.1).is_ok()));
            self.retracted = 0;
        }
    }

    /// Returns the number that the first row of the scope will have.
    pub fn push(&mut self) -> u64 {
        self.scopes.push(self.rows.len());
        self.next
    }

    pub fn pop(&mut self) {
        if let Some(length) = self.scopes.pop() {
            self.rows.truncate(length);
        }
    }
}
