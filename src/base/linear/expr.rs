//! Variables and linear expressions, with the operators that let them read like mathematics.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use smallvec::{SmallVec, smallvec};

use super::Constraint;
use crate::base::number::Rational;

/// An Int or Real variable of a [`System`](crate::System) or a theory.
///
/// ```
/// let mut system = gainfree::System::new();
/// let (x, y) = (system.int_var(), system.int_var());
/// assert_eq!(x.le(2 * y + 1).to_string(), "x0 - 2*x1 <= 1");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    pub(crate) fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("fewer than 2^32 variables"))
    }

    /// The variable's number: they count from 0, in the order of their creation.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x{}", self.0)
    }
}

/// Sorted by variable, each variable once, and no coefficient 0.
pub(crate) type Terms = SmallVec<[(Var, Rational); 2]>;

/// A sum of variables with rational coefficients, plus a constant.
///
/// Build a long sum with [`Iterator::sum`] or [`Expr::from_terms`], which sort once. `+=` keeps the terms sorted, so it
/// moves those of the newer variables.
///
/// ```
/// use gainfree::{Expr, Rational, System};
///
/// let mut system = System::new();
/// let (x, y) = (system.real_var(), system.real_var());
/// let mut expr: Expr = Rational::new(1, 2) * x;
/// expr -= 3 * (y - 1);
/// assert_eq!(expr.to_string(), "1/2*x0 - 3*x1 + 3");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Expr {
    pub(crate) terms: Terms,
    pub(crate) constant: Rational,
}

impl Expr {
    /// Takes the terms in any order, with repeats.
    pub(crate) fn new(mut terms: Terms, constant: Rational) -> Self {
        terms.sort_unstable_by_key(|term| term.0);
        if terms.is_sorted_by(|a, b| a.0 < b.0) && terms.iter().all(|term| !term.1.is_zero()) {
            return Self { terms, constant };
        }
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self { terms, constant }
    }

    /// The sum of variables times coefficients. They may come in any order, with repeats.
    pub fn from_terms<C: Into<Rational>>(terms: impl IntoIterator<Item = (Var, C)>) -> Self {
        Self::new(terms.into_iter().map(|(var, coefficient)| (var, coefficient.into())).collect(), Rational::ZERO)
    }

    /// The variables in ascending order, with their coefficients, none of which is 0.
    pub fn terms(&self) -> &[(Var, Rational)] {
        &self.terms
    }

    /// The constant.
    pub fn constant(&self) -> &Rational {
        &self.constant
    }

    fn scaled(mut self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        for (_, coefficient) in &mut self.terms {
            *coefficient *= factor;
        }
        self.constant *= factor;
        self
    }
}

/// Writes `2*x - y` with the given names, or `0` for no terms.
pub(crate) fn write_sum<N: fmt::Display>(
    f: &mut impl fmt::Write,
    terms: &[(Var, Rational)],
    name: impl Fn(Var) -> N,
) -> fmt::Result {
    if terms.is_empty() {
        return f.write_str("0");
    }
    for (position, (var, coefficient)) in terms.iter().enumerate() {
        let signs = if position == 0 { ["", "-"] } else { [" + ", " - "] };
        f.write_str(signs[usize::from(coefficient.is_negative())])?;
        if !coefficient.abs().is_one() {
            write!(f, "{}*", coefficient.abs())?;
        }
        write!(f, "{}", name(*var))?;
    }
    Ok(())
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.terms.is_empty() {
            return self.constant.fmt(f);
        }
        write_sum(f, &self.terms, |var| var)?;
        match &self.constant {
            constant if constant.is_zero() => Ok(()),
            constant if constant.is_negative() => write!(f, " - {}", -constant),
            constant => write!(f, " + {constant}"),
        }
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self { terms: smallvec![(var, Rational::ONE)], constant: Rational::ZERO }
    }
}

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self {
        let (mut terms, mut constant) = (Terms::new(), Rational::ZERO);
        for item in items {
            let item: Expr = item.into();
            terms.extend(item.terms);
            constant += item.constant;
        }
        Self::new(terms, constant)
    }
}

impl<T: Into<Expr>> AddAssign<T> for Expr {
    fn add_assign(&mut self, other: T) {
        let other: Expr = other.into();
        self.constant += other.constant;
        // Inserting one term moves at most all others, and sorting compares each a logarithmic number of times.
        if other.terms.len() > 1 + self.terms.len().max(1).ilog2() as usize {
            self.terms.extend(other.terms);
            *self = Self::new(std::mem::take(&mut self.terms), std::mem::take(&mut self.constant));
            return;
        }
        for (var, coefficient) in other.terms {
            match self.terms.binary_search_by_key(&var, |term| term.0) {
                Err(place) => self.terms.insert(place, (var, coefficient)),
                Ok(place) => {
                    self.terms[place].1 += coefficient;
                    if self.terms[place].1.is_zero() {
                        self.terms.remove(place);
                    }
                }
            }
        }
    }
}

impl<T: Into<Expr>> SubAssign<T> for Expr {
    fn sub_assign(&mut self, other: T) {
        *self += -other.into();
    }
}

impl<T: Into<Rational>> MulAssign<T> for Expr {
    fn mul_assign(&mut self, factor: T) {
        *self = std::mem::take(self).scaled(&factor.into());
    }
}

/// What variables and expressions have in common.
macro_rules! linear {
    ($($linear:ty)*) => {$(
        impl $linear {
            /// The constraint `self <= other`.
            pub fn le(self, other: impl Into<Expr>) -> Constraint {
                Constraint::nonpositive(self - other, false)
            }

            /// The constraint `self < other`.
            pub fn lt(self, other: impl Into<Expr>) -> Constraint {
                Constraint::nonpositive(self - other, true)
            }

            /// The constraint `self >= other`.
            pub fn ge(self, other: impl Into<Expr>) -> Constraint {
                other.into().le(self)
            }

            /// The constraint `self > other`.
            pub fn gt(self, other: impl Into<Expr>) -> Constraint {
                other.into().lt(self)
            }
        }

        impl<T: Into<Expr>> Add<T> for $linear {
            type Output = Expr;
            fn add(self, other: T) -> Expr {
                let mut sum = Expr::from(self);
                sum += other;
                sum
            }
        }

        impl<T: Into<Expr>> Sub<T> for $linear {
            type Output = Expr;
            fn sub(self, other: T) -> Expr {
                self + -other.into()
            }
        }

        impl<T: Into<Rational>> Mul<T> for $linear {
            type Output = Expr;
            fn mul(self, factor: T) -> Expr {
                Expr::from(self).scaled(&factor.into())
            }
        }

        impl Neg for $linear {
            type Output = Expr;
            fn neg(self) -> Expr {
                self * Rational::MINUS_ONE
            }
        }
    )*};
}
linear!(Var Expr);

/// Lets a number stand as an expression, and on the left of an operator.
macro_rules! scalar {
    ($($scalar:ty),*) => {$(
        impl From<$scalar> for Expr {
            fn from(constant: $scalar) -> Self {
                Self { terms: Terms::new(), constant: constant.into() }
            }
        }
        scalar!(@left $scalar, Var);
        scalar!(@left $scalar, Expr);
    )*};
    (@left $scalar:ty, $linear:ty) => {
        impl Mul<$linear> for $scalar {
            type Output = Expr;
            fn mul(self, other: $linear) -> Expr {
                other * self
            }
        }

        impl Add<$linear> for $scalar {
            type Output = Expr;
            fn add(self, other: $linear) -> Expr {
                other + self
            }
        }

        impl Sub<$linear> for $scalar {
            type Output = Expr;
            fn sub(self, other: $linear) -> Expr {
                Expr::from(self) - other
            }
        }
    };
}
// With one integer type alone, the compiler can infer the type of `2 * y + z`.
scalar!(i64, Rational, &Rational);
