//! Certificates of a variable's bound. Verifying one takes only addition and rounding.

use super::{CertificateError, Constraint, Entry};
use crate::base::number::Rational;

/// One step of a [`BoundCertificate`]: a sum of rows and of earlier bounds, which bounds one variable.
///
/// ```
/// use gainfree::{End, System};
///
/// let mut system = System::new();
/// let (n, r) = (system.int_var(), system.real_var());
/// let rows = system.assert_all([(2 * n).le(r), r.le(7)])?;
/// system.check();
/// let certificate = system.certify(n, End::Greatest).unwrap();
/// let step = &certificate.steps()[0];
/// assert_eq!((step.entries.len(), step.rounded_at, &step.bound), (2, Some(rows[0]), &n.le(3)));
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoundStep<S> {
    /// Rows with their multipliers, which may be fractions. Outside gain cycles, a row comes before those that bound
    /// its tails.
    pub entries: Vec<Entry<S>>,
    /// The positions of the earlier steps whose bounds are part of the sum, with their multipliers.
    pub earlier: Vec<(usize, Rational)>,
    /// If the variable is Int and the sum was rounded: the row that gave it a bound that is not whole.
    pub rounded_at: Option<S>,
    /// The sum, after any rounding: `x <= c`, `-x <= c`, or the same with `<`.
    pub bound: Constraint,
}

impl<S> BoundStep<S> {
    /// The same step with other names for its rows.
    pub(crate) fn with_sources<T>(self, rename: impl Fn(S) -> T) -> BoundStep<T> {
        let entries = self.entries.into_iter().map(|entry| entry.with_source(&rename)).collect();
        BoundStep { entries, earlier: self.earlier, rounded_at: self.rounded_at.map(rename), bound: self.bound }
    }
}

/// Why a variable cannot go beyond its bound: rows and positive multipliers that add up to the bound.
///
/// That is one sum, unless Int variables were rounded on the way. Then each rounding is a step of its own, as in a
/// Chvátal-Gomory derivation.
///
/// ```
/// use gainfree::{End, System};
///
/// let mut system = System::new();
/// let (x, y) = (system.real_var(), system.real_var());
/// let rows = system.assert_all([x.le(2 * y + 1), x.le(10), y.le(3)])?;
/// system.check();
/// let certificate = system.certify(x, End::Greatest).unwrap();
/// assert_eq!((certificate.verify(), certificate.bound()), (Ok(()), &x.le(7)));
/// let entries = certificate.entries().iter().map(|entry| (entry.source, entry.multiplier.clone()));
/// assert!(entries.eq([(rows[0], 1.into()), (rows[2], 2.into())]));
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoundCertificate<S> {
    /// There is at least one.
    steps: Vec<BoundStep<S>>,
    rounded_at: Vec<S>,
}

impl<S> BoundCertificate<S> {
    /// `was_rounded` tells the rows whose own bounds were rounded when they were tightened.
    pub(crate) fn new(steps: Vec<BoundStep<S>>, was_rounded: impl Fn(S) -> bool) -> Self
    where
        S: Copy + Ord,
    {
        let mut rounded_at = Vec::new();
        for step in &steps {
            rounded_at.extend(step.rounded_at);
            rounded_at.extend(step.entries.iter().map(|entry| entry.source).filter(|&source| was_rounded(source)));
        }
        rounded_at.sort_unstable();
        rounded_at.dedup();
        Self { steps, rounded_at }
    }

    /// What it proves: `x <= c` for a greatest value, `-x <= -c` for a least one, and `<` if that is not reached.
    pub fn bound(&self) -> &Constraint {
        &self.last().bound
    }

    /// The rows of the last step, with their multipliers. With one step, they are the whole certificate.
    pub fn entries(&self) -> &[Entry<S>] {
        &self.last().entries
    }

    /// Every step, each after those that it uses. All but the last one round, and that one may.
    pub fn steps(&self) -> &[BoundStep<S>] {
        &self.steps
    }

    /// The rows at which integers were rounded, oldest first: those of the steps, and those whose own bound was rounded
    /// when they were tightened. If there are none, the bound holds over the reals too.
    pub fn rounded_at(&self) -> &[S] {
        &self.rounded_at
    }

    fn last(&self) -> &BoundStep<S> {
        &self.steps[self.steps.len() - 1]
    }

    /// Checks that the multipliers are positive, and that each step adds up to its bound. It takes the rows as they
    /// stand, and a variable that a step rounds as Int.
    pub fn verify(&self) -> Result<(), CertificateError> {
        for (position, step) in self.steps.iter().enumerate() {
            let mut parts: Vec<_> = step.entries.iter().map(|entry| (&entry.multiplier, &entry.row)).collect();
            for (earlier, multiplier) in &step.earlier {
                let earlier = self.steps[..position].get(*earlier).ok_or(CertificateError::WrongBound(position))?;
                parts.push((multiplier, &earlier.bound));
            }
            if let Some(entry) = parts.iter().position(|part| !part.0.is_positive()) {
                return Err(CertificateError::Multiplier(entry));
            }
            let mut sum = Constraint::combine(parts);
            if step.rounded_at.is_some() && sum.terms().len() == 1 {
                sum.tighten(|_| true);
            }
            if sum != step.bound {
                return Err(CertificateError::WrongBound(position));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Var;
    use super::*;

    fn step(row: Constraint, earlier: &[(usize, i64)], rounds: bool, bound: Constraint) -> BoundStep<()> {
        BoundStep {
            entries: vec![Entry { source: (), multiplier: Rational::ONE, row }],
            earlier: earlier.iter().map(|&(step, multiplier)| (step, multiplier.into())).collect(),
            rounded_at: rounds.then_some(()),
            bound,
        }
    }

    #[test]
    fn verification_accepts_right_steps_alone() {
        let (x, y) = (Var::new(0), Var::new(1));
        let verify = |rounds, earlier, bound| {
            let steps = vec![step(y.lt(4), &[], rounds, y.le(3)), step(x.le(2 * y), &[earlier], false, bound)];
            BoundCertificate::new(steps, |()| false).verify()
        };
        assert_eq!(verify(true, (0, 2), x.le(6)), Ok(()));
        assert_eq!(verify(false, (0, 2), x.le(6)), Err(CertificateError::WrongBound(0)));
        assert_eq!(verify(true, (0, 2), x.lt(6)), Err(CertificateError::WrongBound(1)));
        assert_eq!(verify(true, (0, 1), x.le(3)), Err(CertificateError::WrongBound(1)));
        assert_eq!(verify(true, (1, 2), x.le(6)), Err(CertificateError::WrongBound(1)));
        assert_eq!(verify(true, (0, -2), x.le(6)), Err(CertificateError::Multiplier(1)));
    }
}
