//! Exact rational numbers: machine words while they fit, big numbers past that.
//!
//! Every value has one representation. A fraction is in lowest terms with a positive denominator, and is
//! `Small` whenever both parts lie within `±i64::MAX`. So equal numbers are equal structurally, and
//! negation never overflows.

mod big;
mod float;
mod gcd;
mod lifting;
mod modular;
mod packed;
mod text;
mod traits;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::num::NonZeroU64;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use self::big::Unreduced;
use self::gcd::of_words as gcd;
pub(crate) use float::Rough;
pub(crate) use lifting::lift;
pub(crate) use modular::Residue;
pub(crate) use packed::{NumberTable, Packed};
pub use text::ParseRationalError;

/// An exact rational number of any size.
///
/// ```
/// use gainfree::Rational;
///
/// let third = Rational::new(1, 3);
/// assert_eq!(&third + &"0.5".parse::<Rational>().unwrap(), Rational::new(5, 6));
/// assert_eq!((Rational::from(i64::MAX) * Rational::from(2)).to_string(), "18446744073709551614");
/// ```
#[derive(Clone)]
pub struct Rational(Repr);

#[derive(Clone)]
enum Repr {
    Small(i64, NonZeroU64),
    /// Shared, so that a copy costs nothing, and the code that clones or drops a number is short enough to inline.
    Big(Arc<BigRational>),
}

const WHOLE: NonZeroU64 = NonZeroU64::MIN;

impl Rational {
    /// The number 0.
    pub const ZERO: Self = Self(Repr::Small(0, WHOLE));
    /// The number 1.
    pub const ONE: Self = Self(Repr::Small(1, WHOLE));
    pub(crate) const MINUS_ONE: Self = Self(Repr::Small(-1, WHOLE));

    /// The fraction `numerator / denominator`.
    ///
    /// # Panics
    /// If the denominator is 0.
    pub fn new(numerator: i64, denominator: i64) -> Self {
        Self::from(numerator) / Self::from(denominator)
    }

    /// Requires lowest terms and a positive denominator.
    #[inline]
    fn from_wide(numerator: i128, denominator: i128) -> Self {
        let small = (i64::try_from(numerator), i64::try_from(denominator));
        match (small, NonZeroU64::new(denominator as u64)) {
            ((Ok(n), Ok(_)), Some(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self::from_overflow(numerator, denominator),
        }
    }

    #[cold]
    fn from_overflow(numerator: i128, denominator: i128) -> Self {
        Self(Repr::Big(Arc::new(BigRational::new_raw(numerator.into(), denominator.into()))))
    }

    /// Requires a positive denominator.
    #[inline]
    fn from_unreduced(numerator: i64, denominator: i64) -> Self {
        let shared = gcd(numerator.unsigned_abs(), denominator as u64) as i64;
        Self::from_wide((numerator / shared).into(), (denominator / shared).into())
    }

    /// Requires lowest terms and a positive denominator.
    fn from_reduced(numerator: BigInt, denominator: BigInt) -> Self {
        let small_denominator = denominator.to_i64().and_then(|d| NonZeroU64::new(d as u64));
        match (numerator.to_i64(), small_denominator) {
            (Some(n), Some(d)) if n != i64::MIN => Self(Repr::Small(n, d)),
            _ => Self(Repr::Big(Arc::new(BigRational::new_raw(numerator, denominator)))),
        }
    }

    /// An operation on numbers that are not both small. Its result must be in lowest terms.
    #[cold]
    fn via_big(&self, other: &Self, operation: impl Fn(&BigRational, &BigRational) -> (BigInt, BigInt)) -> Self {
        let (numerator, denominator) = operation(&self.big(), &other.big());
        Self::from_reduced(numerator, denominator)
    }

    #[cold]
    fn big_cmp(&self, other: &Self) -> Ordering {
        big::compare(&self.big(), &other.big())
    }

    #[inline]
    fn big(&self) -> Cow<'_, BigRational> {
        match &self.0 {
            Repr::Small(n, d) => Cow::Owned(BigRational::new_raw((*n).into(), d.get().into())),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    /// The value, if it is whole and fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Repr::Small(n, d) => (*d == WHOLE).then_some(*n),
            Repr::Big(big) => big.is_integer().then(|| big.numer().to_i64()).flatten(),
        }
    }

    /// The numerator in lowest terms; it carries the sign.
    pub fn numerator(&self) -> Self {
        match &self.0 {
            Repr::Small(n, _) => Self::from(*n),
            Repr::Big(big) => Self::from(big.numer().clone()),
        }
    }

    /// The denominator in lowest terms; it is positive.
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Repr::Small(_, d) => Self::from(d.get()),
            Repr::Big(big) => Self::from(big.denom().clone()),
        }
    }

    /// Whether this is a whole number.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, d) => *d == WHOLE,
            Repr::Big(big) => big.is_integer(),
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, WHOLE))
    }

    /// The value, if it is whole and small.
    #[inline]
    pub(crate) fn to_word(&self) -> Option<i64> {
        if let Repr::Small(word, WHOLE) = self.0 { Some(word) } else { None }
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) => *n < 0,
            Repr::Big(big) => big.numer().is_negative(),
        }
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// The absolute value.
    #[must_use]
    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The greatest whole number that is not above this one.
    #[must_use]
    #[inline]
    pub fn floor(&self) -> Self {
        match &self.0 {
            Repr::Small(_, WHOLE) => self.clone(),
            Repr::Small(n, d) => Self::from(n.div_euclid(d.get() as i64)),
            Repr::Big(big) => Self::from(big.numer().div_floor(big.denom())),
        }
    }

    /// The least whole number that is not below this one.
    #[must_use]
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// Panics on 0.
    pub(crate) fn reciprocal(&self) -> Self {
        assert!(!self.is_zero(), "division by zero");
        match &self.0 {
            Repr::Small(n, d) => Self::from_wide(i128::from(d.get() as i64 * n.signum()), n.abs().into()),
            Repr::Big(big) => Self::from_reduced(big.denom() * big.numer().signum(), big.numer().abs()),
        }
    }

    /// The greatest number of which both are whole multiples; the magnitude of one if the other is 0.
    #[inline]
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (Repr::Small(a, b), Repr::Small(c, d)) = (&self.0, &other.0) else {
            return self.via_big(other, |x, y| {
                (gcd::of_big(x.numer(), y.numer()), x.denom() / gcd::of_big(x.denom(), y.denom()) * y.denom())
            });
        };
        let rest = if b == d { 1 } else { b.get() / gcd(b.get(), d.get()) };
        Self::from_wide(gcd(a.unsigned_abs(), c.unsigned_abs()).into(), i128::from(rest) * i128::from(d.get()))
    }

    /// The least whole multiple of `self` that makes `other` whole. Requires a positive, whole `self`.
    pub(crate) fn clearing(self, other: &Self) -> Self {
        if other.is_integer() { self } else { (&self * other).denominator() * self }
    }

    /// The size in bits of the numerator and the denominator together.
    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n, d) => u64::from(64 - n.unsigned_abs().leading_zeros() + d.ilog2()),
            Repr::Big(big) => big.numer().bits() + big.denom().bits() - 1,
        }
    }

    /// `self += factor * other`, the engine's innermost step.
    #[inline]
    pub(crate) fn add_product(&mut self, factor: &Self, other: &Self) {
        if let (Repr::Small(sum, WHOLE), Repr::Small(a, WHOLE), Repr::Small(b, WHOLE)) =
            (&mut self.0, &factor.0, &other.0)
            && let Some(total) = a.checked_mul(*b).and_then(|product| product.checked_add(*sum))
            && total != i64::MIN
        {
            *sum = total;
        } else {
            self.add_any_product(factor, other);
        }
    }

    /// How a sum of products compares with 0.
    ///
    /// Large fractions that solve the same equations share most of their denominators, so a common one is found in
    /// a few steps. What takes long is to reduce their sum, and the sign does not need that.
    pub(crate) fn sign_of_sum<'a>(products: impl Iterator<Item = (Self, &'a Self)>) -> Ordering {
        Self::unreduced_products(products).map_or(Ordering::Equal, |sum| sum.numerator.cmp(&BigInt::ZERO))
    }

    /// A sum of products of big fractions, which is reduced once and not after each step.
    pub(crate) fn sum_of_products<'a>(products: impl Iterator<Item = (Self, &'a Self)>) -> Self {
        let Some(sum) = Self::unreduced_products(products) else { return Self::ZERO };
        let (numerator, denominator) = sum.reduced();
        Self::from_reduced(numerator, denominator)
    }

    /// Nothing if all products are 0.
    fn unreduced_products<'a>(products: impl Iterator<Item = (Self, &'a Self)>) -> Option<Unreduced> {
        let mut sum: Option<Unreduced> = None;
        for (factor, other) in products.filter(|(factor, other)| !factor.is_zero() && !other.is_zero()) {
            let other = other.big();
            let (numerator, denominator) = match &factor.0 {
                Repr::Small(n, d) => (other.numer() * n, other.denom() * d.get()),
                Repr::Big(big) => (other.numer() * big.numer(), other.denom() * big.denom()),
            };
            match &mut sum {
                Some(sum) => sum.add(numerator, denominator),
                None => sum = Some(Unreduced { numerator, denominator }),
            }
        }
        sum
    }

    /// Whether this is a fraction whose parts do not both fit a word.
    #[inline]
    pub(crate) fn is_big_fraction(&self) -> bool {
        matches!(&self.0, Repr::Big(big) if !big.is_integer())
    }

    #[inline(never)]
    fn add_any_product(&mut self, factor: &Self, other: &Self) {
        if self.is_zero() {
            *self = factor * other;
        } else if let Some((numerator, denominator)) = self.unreduced_sum(factor, other) {
            *self = Self::from_unreduced(numerator, denominator);
        } else if factor.is_one() {
            *self += other;
        } else if self.is_integer() && factor.is_integer() && other.is_integer() {
            *self = Self::from(factor.big().numer() * other.big().numer() + self.big().numer());
        } else if !other.is_zero() {
            *self += factor * other;
        }
    }

    /// `self + factor * other`, if it fits before it is reduced. That takes one gcd in place of four.
    #[inline]
    fn unreduced_sum(&self, factor: &Self, other: &Self) -> Option<(i64, i64)> {
        let (Repr::Small(a, b), Repr::Small(c, d), Repr::Small(e, f)) = (&self.0, &factor.0, &other.0) else {
            return None;
        };
        let (b, below) = (b.get() as i64, (d.get() as i64).checked_mul(f.get() as i64)?);
        let above = c.checked_mul(*e)?.checked_mul(b)?;
        Some((a.checked_mul(below)?.checked_add(above)?, b.checked_mul(below)?))
    }

    #[inline]
    fn sum(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Repr::Small(a, WHOLE), Repr::Small(b, WHOLE)) => Self::from_wide(i128::from(*a) + i128::from(*b), 1),
            _ => self.fraction_sum(other),
        }
    }

    fn fraction_sum(&self, other: &Self) -> Self {
        let (Repr::Small(a, b), Repr::Small(c, d)) = (&self.0, &other.0) else { return self.via_big(other, big::sum) };
        let (b, d) = (b.get(), d.get());
        let shared = gcd(b, d);
        let (b_rest, d_rest) = (i128::from(b / shared), i128::from(d / shared));
        let numerator = i128::from(*a) * d_rest + i128::from(*c) * b_rest;
        // Only a factor that the denominators share can cancel.
        let cancelled =
            if shared == 1 { 1 } else { gcd((numerator.unsigned_abs() % u128::from(shared)) as u64, shared) };
        if cancelled == 1 {
            return Self::from_wide(numerator, b_rest * i128::from(d));
        }
        Self::from_wide(numerator / i128::from(cancelled), b_rest * i128::from(d / cancelled))
    }

    #[inline]
    fn product(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Repr::Small(a, WHOLE), Repr::Small(b, WHOLE)) => Self::from_wide(i128::from(*a) * i128::from(*b), 1),
            (Repr::Small(sign @ (1 | -1), WHOLE), Repr::Small(n, d)) => Self(Repr::Small(sign * n, *d)),
            _ => self.fraction_product(other),
        }
    }

    fn fraction_product(&self, other: &Self) -> Self {
        let (Repr::Small(a, b), Repr::Small(c, d)) = (&self.0, &other.0) else {
            return self.via_big(other, big::product);
        };
        let (left, right) = (gcd(a.unsigned_abs(), d.get()), gcd(c.unsigned_abs(), b.get()));
        let numerator = i128::from(a / left as i64) * i128::from(c / right as i64);
        Self::from_wide(numerator, i128::from(b.get() / right) * i128::from(d.get() / left))
    }

    #[inline]
    fn difference(&self, other: &Self) -> Self {
        self.sum(&-other)
    }

    #[inline]
    fn quotient(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (_, Repr::Small(1, WHOLE)) => self.clone(),
            (Repr::Small(a, WHOLE), Repr::Small(b, WHOLE)) if *b != 0 && a % b == 0 => Self(Repr::Small(a / b, WHOLE)),
            _ => self.fraction_quotient(other),
        }
    }

    fn fraction_quotient(&self, other: &Self) -> Self {
        assert!(!other.is_zero(), "division by zero");
        match (&self.0, &other.0) {
            (Repr::Small(a, WHOLE), Repr::Small(b, WHOLE)) => Self::from_unreduced(a * b.signum(), b.abs()),
            (Repr::Big(_), _) | (_, Repr::Big(_)) if self.is_integer() && other.is_integer() => {
                self.via_big(other, |x, y| big::quotient(x.numer(), y.numer()))
            }
            _ => self.fraction_product(&other.reciprocal()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples() -> Vec<BigRational> {
        let power = |base: u32, exponent: u32| BigInt::from(base).pow(exponent);
        let edge = power(2, 63);
        let parts = [1.into(), 2.into(), 6.into(), &edge - 1, edge.clone(), &edge + 1, power(6, 90), power(15, 70) + 5];
        let fractions = parts.iter().flat_map(|n| parts.iter().map(|d| BigRational::new(n.clone(), d.clone())));
        fractions.flat_map(|q| [-&q, q]).chain([BigRational::default()]).collect()
    }

    #[test]
    fn arithmetic_agrees_with_big_rationals_around_the_word_size() {
        for x in samples() {
            let a = Rational::from(x.clone());
            assert_eq!(a.floor(), x.floor().into());
            assert_eq!(a.ceil(), x.ceil().into());
            for y in samples() {
                let b = Rational::from(y.clone());
                assert_eq!(BigRational::from(&(&a + &b)).into_raw(), (&x + &y).into_raw());
                assert_eq!(BigRational::from(&(&a * &b)).into_raw(), (&x * &y).into_raw());
                assert_eq!(&a - &b, (&x - &y).into());
                assert_eq!(a.cmp(&b), x.cmp(&y));
                let products = [(a.clone(), &b), (Rational::MINUS_ONE, &a), (b.clone(), &Rational::ONE)];
                assert_eq!(Rational::sign_of_sum(products.clone().into_iter()), (&x * &y + &y).cmp(&x));
                let sum = Rational::sum_of_products(products.into_iter());
                assert_eq!(BigRational::from(&sum).into_raw(), (&x * &y + &y - &x).into_raw());
                let mut fused = a.clone();
                fused.add_product(&a, &b);
                assert_eq!(BigRational::from(&fused).into_raw(), (&x + &x * &y).into_raw());
                if !b.is_zero() {
                    assert_eq!(BigRational::from(&(&a / &b)).into_raw(), (&x / &y).into_raw());
                    assert!((&a / a.gcd(&b)).is_integer() && (&b / a.gcd(&b)).is_integer());
                }
            }
        }
    }

    #[test]
    fn a_number_takes_two_words() {
        assert_eq!(size_of::<Rational>(), 16);
        assert_eq!(Rational::from(i64::MIN).to_i64(), Some(i64::MIN));
    }
}
