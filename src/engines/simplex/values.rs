//! The values of the columns, the record that lets a failed check restore them, and the suspects.
//!
//! When a variable moves, the sums over it are only marked as suspects. Each is added up again when its turn comes,
//! and the oldest goes first, as Bland's rule wants it.

use std::ops::Index;

use super::bounds::{BoundKind, Bounds};
use super::columns::{Column, Columns};
use super::delta::Delta;
use super::tableau::effort;
use crate::base::number::Rational;

#[derive(Debug, Default)]
pub(super) struct Values {
    values: Vec<Delta>,
    /// The columns that the running check has changed, with their values before it.
    saved: Vec<(Column, Delta)>,
    is_saved: Vec<bool>,
    /// A bit for each column. The words before `first` are 0, and so are those from `end` on.
    suspects: Vec<u64>,
    first: usize,
    end: usize,
    /// The terms that have been added up in checks. One with a big number counts for several.
    pub work: usize,
}

impl Values {
    pub fn resize(&mut self, columns: usize) {
        self.values.resize(columns, Delta::default());
        self.is_saved.resize(columns, false);
        self.suspects.resize(columns.div_ceil(64), 0);
    }

    #[inline]
    fn save(&mut self, column: Column) {
        if !std::mem::replace(&mut self.is_saved[column.index()], true) {
            self.saved.push((column, self.values[column.index()].clone()));
        }
    }

    #[inline]
    pub fn set(&mut self, column: Column, value: Delta) {
        self.save(column);
        self.values[column.index()] = value;
    }

    #[inline]
    pub fn add_product(&mut self, column: Column, factor: &Rational, step: &Delta) {
        self.save(column);
        self.values[column.index()].add_product(factor, step);
    }

    #[inline]
    pub fn total(&self, sum: &[(Column, Rational)]) -> Delta {
        let mut total = Delta::default();
        for (variable, coefficient) in sum {
            total.add_product(coefficient, &self[*variable]);
            if sum.len() > 2 && !total.finite.is_integer() && total.finite.bits() > 128 {
                return self.long_total(sum);
            }
        }
        total
    }

    /// `total` for long fractions. Those of one vertex mostly share a denominator, so one gcd at the end is enough.
    #[cold]
    fn long_total(&self, sum: &[(Column, Rational)]) -> Delta {
        let (mut total, mut common) = (Delta::default(), Rational::ONE);
        for (variable, coefficient) in sum {
            let Delta { finite, tiny } = &self[*variable];
            let mut share = &common / finite.denominator();
            if !share.is_integer() {
                let growth = share.denominator();
                (common, total.finite, share) = (common * &growth, total.finite * &growth, share.numerator());
            }
            total.finite.add_product(&(share * coefficient), &finite.numerator());
            total.tiny.add_product(coefficient, tiny);
        }
        total.finite /= common;
        total
    }

    /// Brings a sum up to date, between checks.
    #[inline]
    pub fn refresh(&mut self, sum: Column, columns: &Columns) {
        self.values[sum.index()] = self.total(columns.sum(sum));
    }

    #[inline]
    pub fn suspect(&mut self, column: Column) {
        let word = column.index() / 64;
        self.suspects[word] |= 1 << (column.index() % 64);
        self.first = if self.first < self.end { self.first.min(word) } else { word };
        self.end = self.end.max(word + 1);
    }

    #[inline]
    pub fn acquit(&mut self, column: Column) {
        self.suspects[column.index() / 64] &= !(1 << (column.index() % 64));
    }

    /// Clears suspects up to the oldest that is out of bounds.
    pub fn next_violation(&mut self, columns: &Columns, bounds: &Bounds) -> Option<(Column, BoundKind)> {
        while self.first < self.end {
            let word = self.suspects[self.first];
            if word == 0 {
                self.first += 1;
                continue;
            }
            let column = Column::new(64 * self.first + word.trailing_zeros() as usize);
            self.acquit(column);
            if columns.var(column).is_none() && !bounds.is_free(column) {
                self.set(column, self.total(columns.sum(column)));
                self.work += columns.sum(column).len() * effort(&self[column].finite);
            }
            if let Some(kind) = bounds.violated(column, &self[column]) {
                return Some((column, kind));
            }
        }
        None
    }

    /// The suspect that is furthest out of bounds. The others that are out of bounds stay suspects.
    pub fn worst_violation(&mut self, columns: &Columns, bounds: &Bounds) -> Option<(Column, BoundKind)> {
        let all = Vec::from_iter(std::iter::from_fn(|| self.next_violation(columns, bounds)));
        let distance = |&(column, kind): &(Column, BoundKind)| {
            let bound = bounds.value(column, kind).expect("it is violated");
            (bound.finite.estimate() - self[column].finite.estimate()).abs() / columns.length(column)
        };
        let (_, worst) = all.iter().map(|one| (distance(one), *one)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        for other in all {
            if other != worst {
                self.suspect(other.0);
            }
        }
        Some(worst)
    }

    /// Ends a check, and keeps its values or restores those before it.
    pub fn conclude(&mut self, keep: bool) {
        for (column, value) in self.saved.drain(..) {
            self.is_saved[column.index()] = false;
            if !keep {
                self.values[column.index()] = value;
            }
        }
        self.suspects[self.first.min(self.end)..self.end].fill(0);
        (self.first, self.end) = (0, 0);
    }
}

impl Index<Column> for Values {
    type Output = Delta;

    #[inline]
    fn index(&self, column: Column) -> &Delta {
        &self.values[column.index()]
    }
}
