//! The standard traits: conversions, order, hashing and operators.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::{Rational, Repr};

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integer {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Rational {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::from_wide(value.into(), 1)
            }
        }
    )*};
}
from_integer!(i32 u32 i64 u64 i128);

impl From<&Rational> for Rational {
    fn from(value: &Rational) -> Self {
        value.clone()
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        Self::from_reduced(value, BigInt::one())
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self::from(numerator) / Self::from(denominator)
    }
}

impl From<&Rational> for BigRational {
    fn from(value: &Rational) -> Self {
        value.big().into_owned()
    }
}

impl PartialEq for Rational {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) => a == c && b == d,
            (Repr::Big(x), Repr::Big(y)) => x.numer() == y.numer() && x.denom() == y.denom(),
            _ => false,
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Small(n, d) => (n, d).hash(state),
            Repr::Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) if b == d => a.cmp(c),
            (Repr::Small(a, b), Repr::Small(c, d)) => {
                (i128::from(*a) * i128::from(d.get())).cmp(&(i128::from(*c) * i128::from(b.get())))
            }
            _ => self.big_cmp(other),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for &Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        match &self.0 {
            Repr::Small(n, d) => Rational(Repr::Small(-n, *d)),
            Repr::Big(big) => negated(big),
        }
    }
}

#[cold]
fn negated(big: &BigRational) -> Rational {
    Rational::from_reduced(-big.numer(), big.denom().clone())
}

impl Neg for Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        -&self
    }
}

/// Implements an operator for every mix of values and references, and its assigning form.
macro_rules! operator {
    ($trait:ident $method:ident $assign_trait:ident $assign:ident $worker:ident) => {
        operator!(@binary $trait $method $worker Rational, Rational);
        operator!(@binary $trait $method $worker Rational, &Rational);
        operator!(@binary $trait $method $worker &Rational, Rational);
        operator!(@binary $trait $method $worker &Rational, &Rational);
        operator!(@assign $assign_trait $assign $worker Rational);
        operator!(@assign $assign_trait $assign $worker &Rational);
    };
    (@binary $trait:ident $method:ident $worker:ident $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Rational;
            #[inline]
            fn $method(self, other: $right) -> Rational {
                self.$worker(&other)
            }
        }
    };
    (@assign $trait:ident $method:ident $worker:ident $right:ty) => {
        impl $trait<$right> for Rational {
            #[inline]
            fn $method(&mut self, other: $right) {
                *self = Rational::$worker(self, &other);
            }
        }
    };
}
operator!(Add add AddAssign add_assign sum);
operator!(Sub sub SubAssign sub_assign difference);
operator!(Mul mul MulAssign mul_assign product);
operator!(Div div DivAssign div_assign quotient);

impl Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
        items.fold(Self::ZERO, |total, item| total + item)
    }
}
