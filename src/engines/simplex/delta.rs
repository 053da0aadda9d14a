//! Numbers with an infinitesimal part, which turn a strict bound into a weak one.

use crate::base::number::Rational;

/// `finite + tiny * eps`, for an arbitrarily small positive `eps`. The derived order is that of these sums.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Delta {
    pub finite: Rational,
    pub tiny: Rational,
}

impl From<Rational> for Delta {
    fn from(finite: Rational) -> Self {
        Self { finite, tiny: Rational::ZERO }
    }
}

impl Delta {
    /// `self += factor * other`
    #[inline]
    pub fn add_product(&mut self, factor: &Rational, other: &Self) {
        self.finite.add_product(factor, &other.finite);
        if !other.tiny.is_zero() {
            self.tiny.add_product(factor, &other.tiny);
        }
    }

    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.add_product(&Rational::MINUS_ONE, other);
        difference
    }

    #[inline]
    pub fn over(mut self, divisor: &Rational) -> Self {
        self.finite /= divisor;
        if !self.tiny.is_zero() {
            self.tiny /= divisor;
        }
        self
    }

    pub fn is_integer(&self) -> bool {
        self.tiny.is_zero() && self.finite.is_integer()
    }

    pub fn floor(&self) -> Rational {
        if self.tiny.is_negative() { self.finite.ceil() - Rational::ONE } else { self.finite.floor() }
    }

    pub fn ceil(&self) -> Rational {
        if self.tiny.is_positive() { self.finite.floor() + Rational::ONE } else { self.finite.ceil() }
    }

    /// The nearest whole number.
    pub fn round(&self) -> Rational {
        Self { finite: &self.finite + Rational::new(1, 2), tiny: self.tiny.clone() }.floor()
    }
}
