//! Variables, linear expressions, constraints, models, and certificates with their verification.

mod arena;
mod bound;
mod certificate;
mod constraint;
mod expr;

pub(crate) use arena::{Arena, Stored};
pub use bound::{BoundCertificate, BoundStep};
pub use certificate::{Certificate, CertificateError, Entry};
pub use constraint::Constraint;
pub(crate) use constraint::Inequality;
pub(crate) use expr::Terms;
#[cfg(feature = "cli")]
pub(crate) use expr::write_sum;
pub use expr::{Expr, Var};

use crate::base::number::Rational;

/// An exact value for every variable.
///
/// ```
/// use gainfree::System;
///
/// let mut system = System::new();
/// let x = system.real_var();
/// system.assert(x.gt(2))?;
/// assert!(system.check().is_feasible());
/// let model = system.model().unwrap();
/// assert!(model.satisfies(&x.gt(2)));
/// assert_eq!(model.evaluate(&(2 * x)), &model[x] + &model[x]);
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model(pub(crate) Vec<Rational>);

impl Model {
    /// A model of this many variables, which are 0 unless they are listed.
    pub(crate) fn sparse(vars: usize, values: impl IntoIterator<Item = (Var, Rational)>) -> Self {
        let mut model = vec![Rational::ZERO; vars];
        for (var, value) in values {
            if var.index() < vars {
                model[var.index()] = value;
            }
        }
        Self(model)
    }

    /// The value of an expression.
    ///
    /// # Panics
    /// If it has a variable that is newer than the model.
    pub fn evaluate(&self, expr: &Expr) -> Rational {
        self.sum(expr.terms()) + expr.constant()
    }

    /// Whether the constraint holds.
    ///
    /// # Panics
    /// If it has a variable that is newer than the model.
    pub fn satisfies(&self, constraint: &Constraint) -> bool {
        let sum = self.sum(constraint.terms());
        if constraint.is_strict() { sum < *constraint.bound() } else { sum <= *constraint.bound() }
    }

    fn sum(&self, terms: &[(Var, Rational)]) -> Rational {
        terms.iter().map(|(var, coefficient)| coefficient * &self[*var]).sum()
    }
}

impl std::ops::Index<Var> for Model {
    type Output = Rational;

    fn index(&self, var: Var) -> &Rational {
        &self.0[var.index()]
    }
}

/// How large a variable or an objective can be.
///
/// ```
/// use gainfree::{Greatest, System};
///
/// let mut system = System::new();
/// let (x, y) = (system.real_var(), system.real_var());
/// system.assert(x.lt(3))?;
/// system.check();
/// assert_eq!(system.greatest(x), Some(Greatest::Below(3.into())));
/// assert_eq!(system.greatest(y), Some(Greatest::Unbounded));
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Greatest {
    /// Some solution has this value, and none has more.
    Exactly(Rational),
    /// Solutions come arbitrarily close to this value from below, and none reaches it.
    Below(Rational),
    /// There are solutions with arbitrarily large values.
    Unbounded,
}

/// How small a variable can be.
///
/// ```
/// use gainfree::{Least, System};
///
/// let mut system = System::dual_horn();
/// let (x, y) = (system.real_var(), system.real_var());
/// system.assert(x.gt(3))?;
/// system.check();
/// assert_eq!(system.least(x), Some(Least::Above(3.into())));
/// assert_eq!(system.least(y), Some(Least::Unbounded));
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Least {
    /// Some solution has this value, and none has less.
    Exactly(Rational),
    /// Solutions come arbitrarily close to this value from above, and none reaches it.
    Above(Rational),
    /// There are solutions with arbitrarily small values.
    Unbounded,
}

impl Least {
    /// The least value of a variable, from the greatest value of its negation.
    pub(crate) fn of_negation(greatest: Greatest) -> Self {
        match greatest {
            Greatest::Exactly(value) => Self::Exactly(-value),
            Greatest::Below(value) => Self::Above(-value),
            Greatest::Unbounded => Self::Unbounded,
        }
    }
}

/// One end of a variable's range.
///
/// ```
/// use gainfree::{End, System};
///
/// let mut system = System::new();
/// let x = system.int_var();
/// let rows = system.assert_all([x.ge(1), x.le(5)])?;
/// system.check();
/// assert_eq!([End::Least, End::Greatest].map(|end| system.reason(x, end).unwrap()), rows[..]);
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum End {
    /// The lower end.
    Least,
    /// The upper end.
    #[default]
    Greatest,
}
