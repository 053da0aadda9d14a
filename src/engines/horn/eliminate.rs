//! Sparse Gaussian elimination for `x = P x + b` with a nonnegative `P`: in fractions, floats or residues.
//!
//! If repeated substitution converges, `I - P` is a nonsingular M-matrix, and elimination meets positive
//! pivots in every order. So the order is free to keep the matrix sparse, and a pivot that is not positive
//! shows that there is no convergence. Nothing ever cancels, since every entry is positive.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use crate::base::limits::{Control, Unknown, VALUE_BITS};
use crate::base::number::{Rational, Residue};

/// The entries of one row or column of a matrix, each with its place.
pub(super) type Line<S> = Vec<(usize, S)>;

/// The product of a row with a vector.
pub(super) fn product(row: &Line<Rational>, vector: &[Rational]) -> Rational {
    let mut sum = Rational::ZERO;
    for (unknown, weight) in row {
        sum.add_product(weight, &vector[*unknown]);
    }
    sum
}

/// A kind of number to eliminate with. Its default is 0.
pub(super) trait Scalar: Clone + Default {
    /// `self += factor * other`
    fn add_product(&mut self, factor: &Self, other: &Self);

    /// `1 / (1 - self)`, which is what a loop of this weight multiplies by. Nothing ends the elimination.
    fn series(&self) -> Option<Self>;

    fn is_oversized(&self) -> bool {
        false
    }

    fn scale(&mut self, factor: &Self) {
        let unscaled = std::mem::take(self);
        self.add_product(factor, &unscaled);
    }
}

impl Scalar for Rational {
    #[inline]
    fn add_product(&mut self, factor: &Self, other: &Self) {
        Rational::add_product(self, factor, other);
    }

    fn series(&self) -> Option<Self> {
        (*self < Self::ONE).then(|| (Self::ONE - self).reciprocal())
    }

    fn is_oversized(&self) -> bool {
        self.bits() > VALUE_BITS
    }
}

impl Scalar for f64 {
    #[inline]
    fn add_product(&mut self, factor: &Self, other: &Self) {
        *self += factor * other;
    }

    fn series(&self) -> Option<Self> {
        Some((1.0 - self).recip()).filter(|series| series.is_finite())
    }
}

impl Scalar for Residue {
    #[inline]
    fn add_product(&mut self, factor: &Self, other: &Self) {
        *self = self.plus_product(*factor, *other);
    }

    fn series(&self) -> Option<Self> {
        Self(1).plus_product(Self(Self::PRIME - 1), *self).reciprocal()
    }
}

/// The elimination of one unknown.
struct Pivot<S> {
    unknown: usize,
    series: S,
    /// Its equation, solved for it, over the later unknowns.
    row: Line<S>,
    /// Its weight in each later equation.
    column: Line<S>,
}

/// The equations that are not yet eliminated.
struct Remainder<S> {
    rows: Vec<HashMap<usize, S>>,
    /// For each unknown, the equations that have contained it, and the number of those that remain.
    users: Vec<(Vec<usize>, usize)>,
}

impl<S: Scalar> Remainder<S> {
    #[inline]
    fn entry(&mut self, equation: usize, unknown: usize) -> &mut S {
        self.rows[equation].entry(unknown).or_insert_with(|| {
            self.users[unknown].0.push(equation);
            self.users[unknown].1 += 1;
            S::default()
        })
    }

    /// Markowitz's estimate of the entries that eliminating this unknown would create.
    fn fill(&self, unknown: usize) -> usize {
        self.rows[unknown].len() * self.users[unknown].1
    }

    /// Solves an unknown's equation for it and substitutes that into the others.
    fn eliminate(&mut self, unknown: usize, control: &Control) -> Result<Option<Pivot<S>>, Unknown> {
        let mut weights = std::mem::take(&mut self.rows[unknown]);
        let Some(series) = weights.remove(&unknown).unwrap_or_default().series() else { return Ok(None) };
        // The order of a hash map must not reach the rounding of floats, or runs would differ.
        let mut row: Line<S> = weights.into_iter().collect();
        row.sort_unstable_by_key(|entry| entry.0);
        for (other, weight) in &mut row {
            self.users[*other].1 -= 1;
            weight.scale(&series);
            if weight.is_oversized() {
                return Err(Unknown::NumberSize);
            }
        }
        let mut column = Line::new();
        for user in std::mem::take(&mut self.users[unknown].0) {
            let Some(factor) = self.rows[user].remove(&unknown) else { continue };
            for (other, weight) in &row {
                self.entry(user, *other).add_product(&factor, weight);
            }
            column.push((user, factor));
        }
        control.poll()?;
        Ok(Some(Pivot { unknown, series, row, column }))
    }
}

/// The record of an elimination, which solves the equations for any `b`.
pub(super) struct Factors<S>(Vec<Pivot<S>>);

impl<S: Scalar> Factors<S> {
    /// Takes the rows of `P`. Returns nothing if a pivot has no `series`.
    pub fn new<Row: IntoIterator<Item = (usize, S)>>(
        rows: impl ExactSizeIterator<Item = Row>,
        control: &Control,
    ) -> Result<Option<Self>, Unknown> {
        let size = rows.len();
        let mut remainder = Remainder { rows: vec![HashMap::new(); size], users: vec![(Vec::new(), 0); size] };
        for (equation, row) in rows.enumerate() {
            for (unknown, weight) in row {
                *remainder.entry(equation, unknown) = weight;
            }
        }
        let mut candidates: BinaryHeap<_> = (0..size).map(|i| Reverse((remainder.fill(i), i))).collect();
        let mut pivots = Vec::with_capacity(size);
        while let Some(Reverse((fill, unknown))) = candidates.pop() {
            if fill < remainder.fill(unknown) {
                candidates.push(Reverse((remainder.fill(unknown), unknown)));
                continue;
            }
            let Some(pivot) = remainder.eliminate(unknown, control)? else { return Ok(None) };
            pivots.push(pivot);
        }
        Ok(Some(Self(pivots)))
    }

    /// The number of products that the elimination took.
    pub fn work(&self) -> usize {
        self.0.iter().map(|pivot| pivot.row.len() * pivot.column.len()).sum()
    }

    /// Replaces `b` by `x`.
    pub fn solve(&self, vector: &mut [S], control: &Control) -> Result<(), Unknown> {
        for (count, pivot) in (1_u32..).zip(&self.0) {
            let mut value = std::mem::take(&mut vector[pivot.unknown]);
            value.scale(&pivot.series);
            if value.is_oversized() {
                return Err(Unknown::NumberSize);
            }
            for (user, factor) in &pivot.column {
                vector[*user].add_product(factor, &value);
            }
            vector[pivot.unknown] = value;
            if count.is_multiple_of(64) {
                control.poll()?;
            }
        }
        for (count, pivot) in (1_u32..).zip(self.0.iter().rev()) {
            let mut value = std::mem::take(&mut vector[pivot.unknown]);
            for (other, weight) in &pivot.row {
                value.add_product(weight, &vector[*other]);
            }
            vector[pivot.unknown] = value;
            if count.is_multiple_of(64) {
                control.poll()?;
            }
        }
        Ok(())
    }
}

impl Factors<f64> {
    /// Whether substitution converges, as far as floats can tell.
    pub fn seem_to_converge(&self) -> bool {
        self.0.iter().all(|pivot| pivot.series > 0.0)
    }
}
