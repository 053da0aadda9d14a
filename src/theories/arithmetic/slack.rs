//! Interval arithmetic on one row, which is the step that all bound propagation repeats.
//!
//! In `sum(coefficient * x) <= bound`, a variable's *extreme* is the bound of it that makes its term least. With
//! every variable at its extreme, the row has its greatest slack. No variable can move further from its extreme than
//! that slack pays for. A variable without an extreme could pay for any other, so it alone gets a limit.

use std::ops::Range;

use crate::base::number::Rational;
use crate::engines::horn::Value;
use crate::engines::simplex::Delta;

/// A number with infinite or infinitesimal parts. The default is 0.
pub(super) trait Extended: Clone + Default {
    /// `self += factor * other`
    fn add_product(&mut self, factor: &Rational, other: &Self);
}

impl Extended for Delta {
    #[inline]
    fn add_product(&mut self, factor: &Rational, other: &Self) {
        self.add_product(factor, other);
    }
}

impl Extended for Value {
    #[inline]
    fn add_product(&mut self, factor: &Rational, other: &Self) {
        self.add_product(factor, other);
    }
}

/// The positions of the terms that get a limit, given for each term whether it has an extreme.
#[inline]
pub(super) fn limited_terms(has_extreme: impl Iterator<Item = bool>) -> Range<usize> {
    let (mut terms, mut unbounded) = (0, None);
    for is_bounded in has_extreme {
        if !is_bounded && unbounded.replace(terms).is_some() {
            return 0..0;
        }
        terms += 1;
    }
    unbounded.map_or(0..terms, |position| position..position + 1)
}

/// The greatest slack of a row, leaving out a term that has no extreme.
pub(super) struct Slack<N>(N);

impl<N: Extended> Slack<N> {
    /// From the row's bound, and each coefficient with its variable's extreme.
    #[inline]
    pub fn new<'a>(mut bound: N, terms: impl IntoIterator<Item = (Rational, Option<&'a N>)>) -> Self
    where
        N: 'a,
    {
        for (coefficient, extreme) in terms {
            if let Some(extreme) = extreme {
                bound.add_product(&-coefficient, extreme);
            }
        }
        Self(bound)
    }

    /// The bound that the row gives a variable of [`limited_terms`]: an upper one if its coefficient is positive.
    #[inline]
    pub fn limit(&self, coefficient: &Rational, extreme: Option<&N>) -> N {
        let mut limit = extreme.cloned().unwrap_or_default();
        limit.add_product(&coefficient.reciprocal(), &self.0);
        limit
    }
}
