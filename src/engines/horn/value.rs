//! The values of the greatest solution.

use crate::base::linear::Greatest;
use crate::base::number::Rational;

/// `huge * M + finite + tiny * eps`, for an arbitrarily large `M` and an arbitrarily small positive `eps`.
///
/// The derived order compares the fields from the top, which is the order of these sums. In the engine
/// `huge` lies between 0 and 1, and `tiny` is never positive.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Value {
    pub huge: Rational,
    pub finite: Rational,
    pub tiny: Rational,
}

/// The parts of a value that are whole and small, as most are. The order is that of the values.
pub(super) type Words = [i64; 3];

impl Value {
    /// `M`, where every variable starts.
    pub const TOP: Self = Self { huge: Rational::ONE, finite: Rational::ZERO, tiny: Rational::ZERO };
    pub const ZERO: Self = Self::from_number(Rational::ZERO);

    pub const fn from_number(finite: Rational) -> Self {
        Self { huge: Rational::ZERO, finite, tiny: Rational::ZERO }
    }

    /// `self += factor * other`
    #[inline]
    pub fn add_product(&mut self, factor: &Rational, other: &Self) {
        self.finite.add_product(factor, &other.finite);
        self.add_symbolic_product(factor, other);
    }

    /// The same for the multiples of `M` and `eps` alone.
    #[inline]
    pub(super) fn add_symbolic_product(&mut self, factor: &Rational, other: &Self) {
        if !other.huge.is_zero() {
            self.huge.add_product(factor, &other.huge);
        }
        if !other.tiny.is_zero() {
            self.tiny.add_product(factor, &other.tiny);
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.huge.is_zero()
    }

    /// The fields, in the order in which they are compared.
    #[inline]
    pub(super) fn parts(&self) -> [&Rational; 3] {
        [&self.huge, &self.finite, &self.tiny]
    }

    #[inline]
    pub(super) fn to_words(&self) -> Option<Words> {
        Some([self.huge.to_word()?, self.finite.to_word()?, self.tiny.to_word()?])
    }

    #[inline]
    pub(super) fn from_words([huge, finite, tiny]: Words) -> Self {
        Self { huge: huge.into(), finite: finite.into(), tiny: tiny.into() }
    }

    /// Reads both ends of the value, for the sake of the cache.
    #[inline]
    pub(super) fn touch(&self) -> u32 {
        u32::from(self.huge.to_word().is_some()) + u32::from(self.tiny.to_word().is_some())
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        self.huge.bits().max(self.finite.bits()).max(self.tiny.bits())
    }

    /// The greatest whole number that is not above a bounded value.
    pub fn floor(&self) -> Rational {
        if self.tiny.is_zero() { self.finite.floor() } else { self.finite.ceil() - Rational::ONE }
    }

    pub fn to_greatest(&self) -> Greatest {
        match (self.is_bounded(), self.tiny.is_zero()) {
            (false, _) => Greatest::Unbounded,
            (true, true) => Greatest::Exactly(self.finite.clone()),
            (true, false) => Greatest::Below(self.finite.clone()),
        }
    }
}
