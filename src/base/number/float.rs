//! Conversions between exact numbers and floats, and sums in floats whose error is bounded.

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Rational, Repr};

/// Every whole number up to this is a float.
const EXACT_IN_FLOATS: u64 = 1 << f64::MANTISSA_DIGITS;

impl Rational {
    /// The nearest float, with ties to even, however large the numerator and the denominator are. It is infinite if the
    /// number itself is out of range.
    ///
    /// ```
    /// use gainfree::Rational;
    ///
    /// let large: Rational = format!("1{}", "0".repeat(400)).parse().unwrap();
    /// assert_eq!(((&large + Rational::ONE) / (&large * Rational::from(4))).to_f64(), 0.25);
    /// assert_eq!(large.to_f64(), f64::INFINITY);
    /// ```
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            // Converting a word rounds correctly, and so does dividing two exact floats.
            Repr::Small(n, d) if d.get() == 1 || n.unsigned_abs().max(d.get()) <= EXACT_IN_FLOATS => {
                n as f64 / d.get() as i64 as f64
            }
            _ => self.big().to_f64().expect("the denominator is not 0"),
        }
    }

    /// The exact value of a float, or nothing if it is infinite or NaN. The float `0.1` is not one tenth: to get that,
    /// parse the text.
    ///
    /// ```
    /// use gainfree::Rational;
    ///
    /// assert_eq!(Rational::from_f64(-0.375), Some(Rational::new(-3, 8)));
    /// assert_eq!(Rational::from_f64(0.1), Some(Rational::new(3602879701896397, 1 << 55)));
    /// assert_eq!(Rational::from_f64(f64::NAN), None);
    /// ```
    pub fn from_f64(float: f64) -> Option<Self> {
        if float.fract() == 0.0 && float.abs() <= EXACT_IN_FLOATS as f64 {
            return Some(Self::from(float as i64));
        }
        let (numerator, denominator) = BigRational::from_float(float)?.into_raw();
        Some(Self::from_reduced(numerator, denominator))
    }

    /// A float with a relative error below 2^-50, in constant time. Out of range it is infinite, or 0.
    #[inline]
    pub(crate) fn estimate(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => *n as f64 / d.get() as i64 as f64,
            Repr::Big(big) => estimate(big),
        }
    }
}

/// A sum of products in floats, with a bound on its error: a floating-point filter, as computational geometry has them.
///
/// Each product has a relative error below 2^-48, and each addition adds at most 2^-53 of the sum of the magnitudes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rough {
    sum: f64,
    /// NaN once a number was out of the range in which those bounds hold.
    magnitude: f64,
    terms: u32,
}

impl Rough {
    #[inline]
    pub fn add_product(&mut self, factor: &Rational, other: &Rational) {
        if factor.is_zero() || other.is_zero() {
            return;
        }
        let (factor, other) = (factor.estimate(), other.estimate());
        let product = factor * other;
        self.sum += product;
        self.magnitude +=
            if factor.is_normal() && other.is_normal() && product.is_normal() { product.abs() } else { f64::NAN };
        self.terms += 1;
    }

    pub fn estimate(self) -> f64 {
        self.sum
    }

    /// If this is true, the exact sum is positive.
    #[inline]
    pub fn is_surely_positive(self) -> bool {
        self.sum > (f64::from(self.terms) + 64.0) * f64::EPSILON * self.magnitude + f64::MIN_POSITIVE
    }
}

/// The quotient of the leading digits, scaled by what they leave out.
fn estimate(number: &BigRational) -> f64 {
    let leading = |part: &num_bigint::BigInt| {
        let mut digits = part.iter_u64_digits();
        let (high, low) = (digits.next_back().unwrap_or(0), digits.next_back().unwrap_or(0));
        (high as f64 + low as f64 / 2_f64.powi(64), part.iter_u64_digits().len() as i64)
    };
    let ((numerator, up), (denominator, down)) = (leading(number.numer()), leading(number.denom()));
    // In two factors, since the whole scale can be out of range where the result is not.
    let half_scale = 2_f64.powi(32 * (up - down).clamp(-24, 24) as i32);
    let magnitude = numerator / denominator * half_scale * half_scale;
    if number.numer().sign() == num_bigint::Sign::Minus { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    fn samples() -> Vec<Rational> {
        let power = |base: u32, exponent: u32| Rational::from(BigInt::from(base).pow(exponent));
        let mut parts = vec![Rational::ONE, 3.into(), power(2, 53) + Rational::ONE, power(3, 39), power(2, 64)];
        parts.extend([power(6, 90), power(15, 70) + Rational::from(5), power(7, 330)]);
        let mut samples = vec![Rational::ZERO, (power(7, 900) + Rational::ONE) / power(7, 901)];
        for numerator in &parts {
            samples.extend(parts.iter().flat_map(|denominator| [numerator / denominator, -numerator / denominator]));
        }
        samples
    }

    #[test]
    fn no_float_is_nearer_and_the_estimate_is_near() {
        for number in samples() {
            let distance = |float: f64| (Rational::from_f64(float).unwrap() - &number).abs();
            let float = number.to_f64();
            assert!(distance(float) <= distance(float.next_up()).min(distance(float.next_down())), "{number}");
            assert!((number.estimate() - float).abs() <= float.abs() / 2_f64.powi(50), "{number}");
        }
    }

    #[test]
    fn a_rough_sum_is_sure_of_clear_signs_alone() {
        for (x, y) in samples().iter().flat_map(|x| samples().into_iter().step_by(7).map(move |y| (x, y))) {
            let is_sure = |excess: Rational| {
                let mut sum = Rough::default();
                sum.add_product(x, &y);
                sum.add_product(&Rational::ONE, &(excess - x * &y));
                sum.is_surely_positive()
            };
            assert!(!is_sure(Rational::ZERO), "{x} {y}");
            assert!(
                (x * &y).bits() > 900
                    || x.is_zero()
                    || y.is_zero()
                    || is_sure((x * &y).abs() / Rational::from(1 << 30))
            );
        }
    }

    #[test]
    fn every_finite_float_comes_back() {
        for float in [0.0, -1.0, 0.1, 1e15, 1e16, -1e300, f64::MAX, f64::MIN_POSITIVE, 5e-324] {
            assert_eq!(Rational::from_f64(float).unwrap().to_f64(), float);
        }
        assert_eq!(Rational::from_f64(f64::NEG_INFINITY), None);
    }
}
