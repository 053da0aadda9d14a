//! Sparse LU factorisation of a square matrix, in floats or modulo a prime.
//!
//! This is Gaussian elimination with the pivots of Markowitz: an entry in a short row and a short column creates few
//! new ones. In floats it also has to be nearly the largest of its row, which keeps rounding errors small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use hashbrown::HashMap;

use crate::base::number::Residue;

pub(super) trait Field: Copy + Default + PartialEq {
    /// `self - factor * other`
    fn minus_product(self, factor: Self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn reciprocal(self) -> Self;
    /// How good a pivot it is.
    fn size(self) -> f64;
}

impl Field for f64 {
    #[inline]
    fn minus_product(self, factor: Self, other: Self) -> Self {
        self - factor * other
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        self * other
    }

    fn reciprocal(self) -> Self {
        self.recip()
    }

    #[inline]
    fn size(self) -> f64 {
        self.abs()
    }
}

impl Field for Residue {
    #[inline]
    fn minus_product(self, factor: Self, other: Self) -> Self {
        self.plus_product(factor.negated(), other)
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        Self::times(self, other)
    }

    fn reciprocal(self) -> Self {
        Self::reciprocal(self).expect("a pivot is not 0")
    }

    #[inline]
    fn size(self) -> f64 {
        f64::from(self.0.min(1))
    }
}

/// An entry of at most this size is what rounding has left of 0.
const NEGLIGIBLE: f64 = 1e-13;
/// The least size of a pivot, as a share of the largest in its row.
const STABLE: f64 = 0.1;

#[derive(Debug)]
struct Pivot<F> {
    row: usize,
    column: usize,
    reciprocal: F,
    /// In `entries`: the rest of its row, and the multiples of that row which were taken from other rows.
    upper: Range<usize>,
    lower: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Factors<F> {
    pivots: Vec<Pivot<F>>,
    entries: Vec<(usize, F)>,
    /// The entries that elimination has visited.
    pub work: usize,
}

/// The part of the matrix that is not yet eliminated.
struct Remainder<F> {
    rows: Vec<Vec<(usize, F)>>,
    /// For each column, at least the rows that contain it, and how many do.
    holders: Vec<Vec<usize>>,
    counts: Vec<usize>,
    /// Rows and columns by their lengths. An entry whose length is out of date is skipped.
    short_rows: BinaryHeap<Reverse<(usize, usize)>>,
    short_columns: BinaryHeap<Reverse<(usize, usize)>>,
    /// For each column, its place in the row that is being changed.
    places: Vec<usize>,
    /// The same for good, for each row that is so long that going through it at each pivot would take quadratic time.
    long_rows: HashMap<usize, HashMap<usize, usize>>,
}

impl<F: Field> Remainder<F> {
    fn new(rows: Vec<Vec<(usize, F)>>, columns: usize) -> Self {
        let mut holders = vec![Vec::new(); columns];
        for (index, row) in rows.iter().enumerate() {
            for &(column, _) in row {
                holders[column].push(index);
            }
        }
        let counts: Vec<usize> = holders.iter().map(Vec::len).collect();
        let is_used = |entry: &Reverse<(usize, usize)>| entry.0.0 > 0;
        let short_rows: BinaryHeap<_> = rows.iter().map(Vec::len).zip(0..).map(Reverse).filter(is_used).collect();
        let short_columns = counts.iter().copied().zip(0..).map(Reverse).filter(is_used).collect();
        let longest = 16 * counts.iter().sum::<usize>() / short_rows.len().max(1);
        let long = rows.iter().enumerate().filter(|(_, row)| row.len() > longest);
        let long_rows = long.map(|(index, row)| (index, row.iter().map(|entry| entry.0).zip(0..).collect())).collect();
        Self { rows, holders, counts, short_rows, short_columns, places: vec![usize::MAX; columns], long_rows }
    }

    /// The columns in which a row has an entry that is large enough for a pivot.
    fn stable_columns(&self, row: usize) -> impl Iterator<Item = usize> {
        let largest = self.rows[row].iter().map(|entry| entry.1.size()).fold(0.0, f64::max);
        self.rows[row].iter().filter(move |entry| entry.1.size() >= STABLE * largest).map(|entry| entry.0)
    }

    /// The better of the best pivot in the shortest row and that in the shortest column.
    fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        while self.short_rows.peek().is_some_and(|&Reverse((len, row))| len == 0 || len != self.rows[row].len()) {
            self.short_rows.pop();
        }
        while self.short_columns.peek().is_some_and(|&Reverse((len, column))| len == 0 || len != self.counts[column]) {
            self.short_columns.pop();
        }
        let (Reverse((len, row)), Reverse((count, column))) = (*self.short_rows.peek()?, *self.short_columns.peek()?);
        let in_row = (row, self.stable_columns(row).min_by_key(|&column| self.counts[column])?);
        let fill = (len - 1) * (self.counts[in_row.1] - 1);
        let is_better = |other: &usize| {
            let row = &self.rows[*other];
            // A pivot that is alone in its column changes no other row, so its size does not matter.
            (row.len().saturating_sub(1) * (count - 1) < fill)
                && row.iter().any(|entry| entry.0 == column)
                && (count == 1 || self.stable_columns(*other).any(|stable| stable == column))
        };
        let better = self.holders[column].iter().copied().filter(is_better).min_by_key(|&row| self.rows[row].len());
        Some(better.map_or(in_row, |row| (row, column)))
    }

    /// Takes an entry out of a row.
    fn take(&mut self, row: usize, column: usize) -> Option<F> {
        let (entries, mut index) = (&mut self.rows[row], self.long_rows.get_mut(&row));
        let place = match &mut index {
            Some(index) => index.remove(&column)?,
            None => entries.iter().position(|entry| entry.0 == column)?,
        };
        let (_, value) = entries.swap_remove(place);
        if let (Some(index), Some(moved)) = (index, entries.get(place)) {
            index.insert(moved.0, place);
        }
        self.counts[column] -= 1;
        Some(value)
    }

    /// `subtract` for a long row, in time that does not depend on its length.
    fn subtract_from_long(&mut self, row: usize, factor: F, other: &[(usize, F)]) {
        for &(column, value) in other {
            let old = self.take(row, column);
            let new = old.unwrap_or_default().minus_product(factor, value);
            if new.size() > NEGLIGIBLE {
                self.long_rows.entry(row).or_default().insert(column, self.rows[row].len());
                self.rows[row].push((column, new));
                self.counts[column] += 1;
                if old.is_none() {
                    self.holders[column].push(row);
                }
            }
        }
    }

    /// `row -= factor * other`
    fn subtract(&mut self, index: usize, factor: F, other: &[(usize, F)]) {
        let row = &mut self.rows[index];
        if self.long_rows.contains_key(&index) {
            self.subtract_from_long(index, factor, other);
        } else if !other.is_empty() {
            for (place, entry) in row.iter().enumerate() {
                self.places[entry.0] = place;
            }
            for &(column, value) in other {
                if let Some(entry) = row.get_mut(self.places[column]) {
                    entry.1 = entry.1.minus_product(factor, value);
                } else {
                    row.push((column, F::default().minus_product(factor, value)));
                    self.holders[column].push(index);
                    self.counts[column] += 1;
                }
            }
            for place in (0..row.len()).rev() {
                self.places[row[place].0] = usize::MAX;
                if row[place].1.size() <= NEGLIGIBLE {
                    self.counts[row.swap_remove(place).0] -= 1;
                }
            }
        }
        self.short_rows.push(Reverse((self.rows[index].len(), index)));
    }
}

impl<F: Field> Factors<F> {
    /// Takes rows of which all but `rank` are empty, over `rank` of the columns. Nothing if they are dependent, or if
    /// `goes_on`, which is asked now and then, says to stop.
    pub fn new(
        mut rows: Vec<Vec<(usize, F)>>,
        columns: usize,
        rank: usize,
        mut goes_on: impl FnMut() -> bool,
    ) -> Option<Self> {
        for row in &mut rows {
            row.retain(|entry| entry.1.size() > NEGLIGIBLE);
        }
        let (mut factors, mut polled) = (Self { work: rows.len() + columns, ..Self::default() }, 0);
        let mut rest = Remainder::new(rows, columns);
        for _ in 0..rank {
            if factors.work > polled + (1 << 20) {
                polled = factors.work;
                if !goes_on() {
                    return None;
                }
            }
            let (row, column) = rest.choose_pivot()?;
            factors.eliminate(row, column, &mut rest);
        }
        Some(factors)
    }

    fn eliminate(&mut self, row: usize, column: usize, rest: &mut Remainder<F>) {
        let reciprocal = rest.take(row, column).expect("the pivot is an entry").reciprocal();
        rest.long_rows.remove(&row);
        let start = self.entries.len();
        self.entries.append(&mut rest.rows[row]);
        let upper = start..self.entries.len();
        for other in std::mem::take(&mut rest.holders[column]) {
            let Some(value) = rest.take(other, column) else { continue };
            let factor = value.times(reciprocal);
            rest.subtract(other, factor, &self.entries[upper.clone()]);
            self.entries.push((other, factor));
            self.work += 8 + 2 * upper.len();
        }
        for &(column, _) in &self.entries[upper.clone()] {
            rest.counts[column] -= 1;
            rest.short_columns.push(Reverse((rest.counts[column], column)));
        }
        self.work += 16 + 8 * upper.len();
        self.pivots.push(Pivot { row, column, reciprocal, lower: upper.end..self.entries.len(), upper });
    }

    /// The entries that one solution visits.
    pub fn len(&self) -> usize {
        self.pivots.len() + self.entries.len()
    }

    /// Solves `M x = b`. It uses up `b`, and writes `x` only in the columns of the matrix.
    pub fn solve(&self, b: &mut [F], x: &mut [F]) {
        for pivot in &self.pivots {
            scatter(b[pivot.row], &self.entries[pivot.lower.clone()], b);
        }
        for pivot in self.pivots.iter().rev() {
            x[pivot.column] = gather(b[pivot.row], &self.entries[pivot.upper.clone()], x).times(pivot.reciprocal);
        }
    }

    /// Solves `y M = c`. It uses up `c`, and writes `y` only in the rows that are not empty.
    pub fn solve_transposed(&self, c: &mut [F], y: &mut [F]) {
        for pivot in &self.pivots {
            y[pivot.row] = c[pivot.column].times(pivot.reciprocal);
            scatter(y[pivot.row], &self.entries[pivot.upper.clone()], c);
        }
        for pivot in self.pivots.iter().rev() {
            y[pivot.row] = gather(y[pivot.row], &self.entries[pivot.lower.clone()], y);
        }
    }
}

/// `dense -= factor * sparse`
#[inline]
pub(super) fn scatter<F: Field>(factor: F, sparse: &[(usize, F)], dense: &mut [F]) {
    if factor != F::default() {
        for &(index, value) in sparse {
            dense[index] = dense[index].minus_product(value, factor);
        }
    }
}

/// `start - sparse * dense`
#[inline]
pub(super) fn gather<F: Field>(start: F, sparse: &[(usize, F)], dense: &[F]) -> F {
    sparse.iter().fold(start, |rest, &(index, value)| rest.minus_product(value, dense[index]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::tuning::scatter as mix;

    #[test]
    fn both_systems_are_solved_beside_a_long_row() {
        const SIZE: usize = 120;
        for seed in 0..20 {
            let random = |a: usize, b: usize| mix((seed * SIZE + a) as u64 * 1000 + b as u64) as usize;
            let has = |row: usize, column: usize| row == column || row < 2 || random(row, column) % 70 == 0;
            let entry = |row: usize, column: usize| (column, Residue(1 + random(row, column) as u32 % 1000));
            let row =
                |row: usize| (0..SIZE).filter(|&column| has(row, column)).map(|column| entry(row, column)).collect();
            let rows: Vec<Vec<_>> = (0..SIZE).map(row).collect();
            let factors = Factors::new(rows.clone(), SIZE, SIZE, || true).unwrap();
            let wanted: Vec<Residue> = (0..SIZE).map(|index| entry(index, 999).1).collect();
            let (mut x, mut y, mut rest) = (wanted.clone(), wanted.clone(), wanted.clone());
            factors.solve(&mut wanted.clone(), &mut x);
            factors.solve_transposed(&mut wanted.clone(), &mut y);
            for (index, row) in rows.iter().enumerate() {
                assert_eq!(gather(wanted[index], row, &x), Residue(0));
                scatter(y[index], row, &mut rest);
            }
            assert_eq!(rest, [Residue(0); SIZE]);
        }
    }
}
