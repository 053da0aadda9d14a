//! Arithmetic on big fractions, which takes as few and as small gcds as it can.
//!
//! The operators of `num-rational` reduce every result with a binary gcd, which is quadratic in the number
//! of bits even when one operand is 1. That would dominate every system whose values outgrow a word.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::gcd::of_big as gcd;

/// `number / divisor`. Most gcds are 1, and then nothing is copied.
fn cancel<'a>(number: &'a BigInt, divisor: &BigInt) -> Cow<'a, BigInt> {
    if divisor.is_one() { Cow::Borrowed(number) } else { Cow::Owned(number / divisor) }
}

/// `x + y` in lowest terms, by Henrici's method.
pub(super) fn sum(x: &BigRational, y: &BigRational) -> (BigInt, BigInt) {
    let (numerator, shared, denominator) = if x.denom() == y.denom() {
        (x.numer() + y.numer(), Cow::Borrowed(x.denom()), x.denom().clone())
    } else {
        let shared = gcd(x.denom(), y.denom());
        let (x_rest, y_rest) = (cancel(x.denom(), &shared), cancel(y.denom(), &shared));
        (x.numer() * &*y_rest + y.numer() * &*x_rest, Cow::Owned(shared), &*x_rest * y.denom())
    };
    let cancelled = gcd(&numerator, &shared);
    if cancelled.is_one() { (numerator, denominator) } else { (numerator / &cancelled, denominator / cancelled) }
}

/// `x * y` in lowest terms.
pub(super) fn product(x: &BigRational, y: &BigRational) -> (BigInt, BigInt) {
    if x.is_integer() && y.is_integer() {
        return (x.numer() * y.numer(), BigInt::one());
    }
    let (left, right) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
    let numerator = &*cancel(x.numer(), &left) * &*cancel(y.numer(), &right);
    (numerator, &*cancel(x.denom(), &right) * &*cancel(y.denom(), &left))
}

/// `x / y` in lowest terms, for whole numbers. Requires that `y` is not 0.
pub(super) fn quotient(x: &BigInt, y: &BigInt) -> (BigInt, BigInt) {
    let (whole, rest) = x.div_rem(y);
    if rest.is_zero() {
        return (whole, BigInt::one());
    }
    let shared = gcd(y, &rest) * y.signum();
    (cancel(x, &shared).into_owned(), cancel(y, &shared).into_owned())
}

/// A sum of fractions over their least common denominator, which is not reduced.
pub(super) struct Unreduced {
    pub numerator: BigInt,
    pub denominator: BigInt,
}

impl Unreduced {
    pub fn add(&mut self, numerator: BigInt, denominator: BigInt) {
        if self.denominator == denominator {
            self.numerator += numerator;
            return;
        }
        let shared = gcd(&self.denominator, &denominator);
        let (rest, growth) = (cancel(&self.denominator, &shared), cancel(&denominator, &shared));
        self.numerator *= &*growth;
        self.numerator += numerator * &*rest;
        self.denominator *= &*growth;
    }

    pub fn reduced(self) -> (BigInt, BigInt) {
        let shared = gcd(&self.numerator, &self.denominator);
        if shared.is_one() {
            (self.numerator, self.denominator)
        } else {
            (self.numerator / &shared, self.denominator / shared)
        }
    }
}

pub(super) fn compare(x: &BigRational, y: &BigRational) -> Ordering {
    if x.denom() == y.denom() {
        return x.numer().cmp(y.numer());
    }
    let signs = x.numer().sign().cmp(&y.numer().sign());
    signs.then_with(|| (x.numer() * y.denom()).cmp(&(y.numer() * x.denom())))
}
