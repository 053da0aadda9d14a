//! Arithmetic on big fractions, which takes as few and as small gcds as it can.
//!
//! The operators of `num-rational` reduce every result with a binary gcd, which is quadratic in the number
//! of bits even when one side is 1. That would dominate every system whose values outgrow a word.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

/// `x + y` in lowest terms, by Henrici's method.
pub(super) fn sum(x: &BigRational, y: &BigRational) -> (BigInt, BigInt) {
    if x.is_integer() && y.is_integer() {
        return (x.numer() + y.numer(), BigInt::one());
    }
    let shared = gcd(x.denom(), y.denom());
    let x_rest = x.denom() / &shared;
    let numerator = x.numer() * (y.denom() / &shared) + y.numer() * &x_rest;
    let cancelled = gcd(&numerator, &shared);
    (numerator / &cancelled, x_rest * (y.denom() / cancelled))
}

/// `x * y` in lowest terms.
pub(super) fn product(x: &BigRational, y: &BigRational) -> (BigInt, BigInt) {
    if x.is_integer() && y.is_integer() {
        return (x.numer() * y.numer(), BigInt::one());
    }
    let (left, right) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
    ((x.numer() / &left) * (y.numer() / &right), (x.denom() / right) * (y.denom() / left))
}

pub(super) fn compare(x: &BigRational, y: &BigRational) -> Ordering {
    if x.denom() == y.denom() {
        return x.numer().cmp(y.numer());
    }
    (x.numer() * y.denom()).cmp(&(y.numer() * x.denom()))
}

/// The quotient of the leading words, scaled by what they leave out.
pub(super) fn approximate(x: &BigRational) -> f64 {
    let leading = |number: &BigInt| {
        let shift = number.bits().saturating_sub(62);
        ((number >> shift).to_i64().expect("62 bits fit") as f64, shift as i64)
    };
    let ((numerator, up), (denominator, down)) = (leading(x.numer()), leading(x.denom()));
    numerator / denominator * ((up - down) as f64).exp2()
}

/// Lehmer's algorithm: many steps of Euclid's are done on the leading words, and then applied at once.
pub(super) fn gcd(x: &BigInt, y: &BigInt) -> BigInt {
    let (x, y) = (x.magnitude(), y.magnitude());
    if x.is_one() || y.is_one() {
        return BigInt::one();
    }
    let (mut large, mut small) = (x.max(y).clone(), x.min(y).clone());
    while small.bits() > 64 {
        let shift = large.bits() - 62;
        let leading = |number: &BigUint| (number >> shift).to_i64().expect("62 bits fit");
        let [a, b, c, d] = cofactors(leading(&large), leading(&small));
        (large, small) = if b == 0 {
            let rest = &large % &small;
            (small, rest)
        } else {
            let (large, small) = (BigInt::from(large), BigInt::from(small));
            ((&large * a + &small * b).into_parts().1, (large * c + small * d).into_parts().1)
        };
    }
    if small.is_zero() {
        return large.into();
    }
    let word = |number: BigUint| number.to_u64().expect("64 bits fit");
    word(&large % &small).gcd(&word(small)).into()
}

/// The matrix of those steps of Euclid's algorithm whose quotients the leading words alone determine.
fn cofactors(mut large: i64, mut small: i64) -> [i64; 4] {
    let (mut a, mut b, mut c, mut d) = (1, 0, 0, 1);
    while small + c != 0 && small + d != 0 {
        let quotient = (large + a) / (small + c);
        if quotient != (large + b) / (small + d) {
            break;
        }
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (large, small) = (small, large - quotient * small);
    }
    [a, b, c, d]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lehmer_agrees_with_the_binary_gcd() {
        for i in 0..60 {
            let shared = BigInt::from(7).pow(i) + i;
            let x = (BigInt::from(3).pow(5 * i) + 2) * &shared;
            let y = (BigInt::from(11).pow(200 - 3 * i) - 4) * &shared;
            assert_eq!(gcd(&x, &-&y), x.gcd(&y));
        }
    }
}
