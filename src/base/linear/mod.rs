//! Variables, linear expressions, constraints, models, and certificates with their verification.

mod certificate;
mod constraint;
mod expr;

pub use certificate::{Certificate, CertificateError, Entry};
pub use constraint::Constraint;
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
        values.into_iter().filter(|(var, _)| var.index() < vars).for_each(|(var, value)| model[var.index()] = value);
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
