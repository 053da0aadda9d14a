//! An arena that holds many constraints, each once: 12 bytes for a row, and 8 for each term.
//!
//! Whatever passes over all rows reads them in place, as a `Stored`. A `Constraint` is several times as large, so one
//! is made only for a row that is asked for as such, and is then kept for the next time.

use std::ops::Index;
use std::sync::OnceLock;

use super::{Constraint, Inequality, Var};
use crate::base::number::{NumberTable, Packed, Rational};

/// Room for constraints is made for this many adjacent rows at a time.
const PAGE: usize = 16;

type Page = [OnceLock<Constraint>; PAGE];

#[derive(Clone, Copy, Debug)]
struct Header {
    /// Where its terms end. They start at the end of those before.
    end: u32,
    bound: Packed,
    strict: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Arena {
    headers: Vec<Header>,
    terms: Vec<(Var, Packed)>,
    numbers: NumberTable,
    pages: Vec<OnceLock<Box<Page>>>,
}

impl Arena {
    pub fn len(&self) -> usize {
        self.headers.len()
    }

    pub fn reserve(&mut self, rows: usize) {
        self.headers.reserve(rows);
        self.terms.reserve(2 * rows);
    }

    pub fn push(&mut self, constraint: &Constraint) {
        for (var, coefficient) in constraint.terms() {
            self.terms.push((*var, self.numbers.pack(coefficient.clone())));
        }
        if self.len() == PAGE * self.pages.len() {
            self.pages.push(OnceLock::new());
        }
        let end = u32::try_from(self.terms.len()).expect("fewer than 2^32 terms");
        self.headers.push(Header {
            end,
            bound: self.numbers.pack(constraint.bound.clone()),
            strict: constraint.strict,
        });
    }

    /// Keeps the first so many rows.
    pub fn truncate(&mut self, len: usize) {
        if len >= self.len() {
            return;
        }
        let start = self.start(len);
        let coefficients = self.terms.drain(start..).map(|term| term.1);
        self.numbers.forget(coefficients.chain(self.headers.drain(len..).map(|header| header.bound)));
        self.pages.truncate(len.div_ceil(PAGE));
        if let Some(page) = self.pages.get_mut(len / PAGE).and_then(OnceLock::get_mut) {
            page[len % PAGE..].fill_with(OnceLock::new);
        }
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.headers[before].end as usize)
    }

    #[inline]
    pub fn get(&self, index: usize) -> Stored<'_> {
        Stored { arena: self, index }
    }
}

impl Index<usize> for Arena {
    type Output = Constraint;

    #[inline]
    fn index(&self, index: usize) -> &Constraint {
        self.pages[index / PAGE].get_or_init(Box::default)[index % PAGE].get_or_init(|| self.get(index).to_constraint())
    }
}

/// A row of an arena.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'a> {
    arena: &'a Arena,
    index: usize,
}

impl Inequality for Stored<'_> {
    #[inline]
    fn each_term(self) -> impl ExactSizeIterator<Item = (Var, Rational)> + Clone {
        let Self { arena, index } = self;
        let terms = &arena.terms[arena.start(index)..arena.headers[index].end as usize];
        terms.iter().map(|&(var, coefficient)| (var, arena.numbers.get(coefficient)))
    }

    #[inline]
    fn right_side(self) -> Rational {
        self.arena.numbers.get(self.arena.headers[self.index].bound)
    }

    #[inline]
    fn is_strict(self) -> bool {
        self.arena.headers[self.index].strict
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_back_as_they_were_across_truncations() {
        let (x, y) = (Var::new(0), Var::new(1));
        let row = |i: i64| if i % 3 == 0 { (Rational::new(i, 7) * x).lt(y + i) } else { x.le(Rational::new(1, i)) };
        let (mut arena, mut rows, mut next) = (Arena::default(), Vec::new(), 0);
        for kept in [0, 17, 16, 3, 15, 32, 0] {
            while rows.len() < 40 {
                next += 1;
                rows.push(row(next));
                arena.push(&row(next));
            }
            assert!(
                (0..40).all(|index| arena[index] == rows[index] && arena.get(index).to_constraint() == rows[index])
            );
            arena.truncate(kept);
            rows.truncate(kept);
        }
        assert!(arena.numbers.is_empty() && arena.terms.is_empty() && arena.pages.is_empty());
    }
}
