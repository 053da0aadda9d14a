//! Arithmetic modulo a prime, and the way back from residues to fractions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Rational, Repr};
use crate::base::limits::{Control, Unknown};

/// A whole number modulo `PRIME`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Residue(pub u32);

impl Residue {
    /// The greatest prime below 2^32, so that a product and one more residue fit a word.
    pub const PRIME: u32 = 4_294_967_291;

    /// Requires a whole number.
    pub fn of(number: &Rational) -> Self {
        Self(match &number.0 {
            Repr::Small(n, _) => n.rem_euclid(Self::PRIME.into()) as u32,
            Repr::Big(big) => big.numer().mod_floor(&Self::PRIME.into()).to_u32().expect("a residue fits"),
        })
    }

    /// `self + factor * other`
    #[inline]
    pub fn plus_product(self, factor: Self, other: Self) -> Self {
        Self(((u64::from(self.0) + u64::from(factor.0) * u64::from(other.0)) % u64::from(Self::PRIME)) as u32)
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        Self(0).plus_product(self, other)
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self(if self.0 == 0 { 0 } else { Self::PRIME - self.0 })
    }

    /// Nothing for 0.
    pub fn reciprocal(self) -> Option<Self> {
        let prime = i64::from(Self::PRIME);
        (self.0 != 0).then(|| Self(i64::from(self.0).extended_gcd(&prime).x.rem_euclid(prime) as u32))
    }
}

/// Numerators, and one denominator for all, of fractions that are congruent to some whole numbers and have
/// parts below the square root of the modulus (Wang). They are unique if they exist.
///
/// The denominator so far mostly suits the next number too, so Euclid's algorithm runs only a few times.
pub(crate) fn reconstruct(
    numbers: &[Rational],
    modulus: &Rational,
    control: &Control,
) -> Result<Option<(Vec<Rational>, Rational)>, Unknown> {
    let modulus = modulus.big().numer().clone();
    let limit = (modulus.bits() - 2) / 2;
    let (mut numerators, mut denominator) = (Vec::<BigInt>::with_capacity(numbers.len()), BigInt::one());
    for number in numbers {
        // Throughout, `small` is congruent to `factor` times its first value, and `large` to `before` times that.
        let (mut large, mut small) = (modulus.clone(), (number.big().numer() * &denominator).mod_floor(&modulus));
        let (mut before, mut factor) = (BigInt::zero(), BigInt::one());
        while small.bits() > limit {
            control.poll()?;
            let (quotient, rest) = large.div_rem(&small);
            let next = before - quotient * &factor;
            (large, small, before, factor) = (small, rest, factor, next);
        }
        if !factor.magnitude().is_one() {
            let growth = factor.abs();
            denominator *= &growth;
            if denominator.bits() > limit {
                return Ok(None);
            }
            for numerator in &mut numerators {
                *numerator *= &growth;
            }
        }
        numerators.push(if factor.is_negative() { -small } else { small });
    }
    Ok(Some((numerators.into_iter().map(Rational::from).collect(), denominator.into())))
}
