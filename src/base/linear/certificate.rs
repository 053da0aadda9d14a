//! Farkas certificates. Verifying one takes only addition, and nothing of the engine that found it.

use std::fmt;

use super::{Constraint, Var};
use crate::base::number::Rational;

/// One row of a [`Certificate`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<S> {
    /// Where the row came from: a handle, a literal or an assertion.
    pub source: S,
    /// A positive number. In the certificate of a conflict it is whole.
    pub multiplier: Rational,
    /// The row as it was used, so after integer tightening.
    pub row: Constraint,
}

impl<S> Entry<S> {
    pub(super) fn with_source<T>(self, rename: impl Fn(S) -> T) -> Entry<T> {
        Entry { source: rename(self.source), multiplier: self.multiplier, row: self.row }
    }
}

/// Positive multipliers for rows whose sum is `0 <= negative`, or `0 < 0`.
///
/// The rows are a minimal infeasible subset, and the multipliers are the smallest whole ones.
///
/// ```
/// use gainfree::{Outcome, System};
///
/// let mut system = System::new();
/// let (x, y, z) = (system.int_var(), system.int_var(), system.int_var());
/// system.assert(x.le(y + 2 * z))?;
/// system.assert(y.le(x - 7))?;
/// let cap = system.assert(z.le(3))?;
/// let Outcome::Infeasible(conflict) = system.check() else { unreachable!() };
/// let certificate = conflict.certificate().unwrap();
/// assert_eq!(certificate.verify(), Ok(()));
/// assert_eq!(certificate.cycle().len(), 2);
/// assert_eq!((certificate.supports()[0].source, &certificate.supports()[0].multiplier), (cap, &2.into()));
/// assert_eq!(certificate.sum().to_string(), "0 <= -1");
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate<S> {
    entries: Vec<Entry<S>>,
    cycle: usize,
}

impl<S> Certificate<S> {
    /// The first `cycle` entries are the cycle. Scales the multipliers to the smallest whole numbers.
    pub(crate) fn new(mut entries: Vec<Entry<S>>, cycle: usize) -> Self {
        let divisor = entries.iter().fold(Rational::ZERO, |divisor, entry| divisor.gcd(&entry.multiplier));
        for entry in &mut entries {
            entry.multiplier /= &divisor;
        }
        Self { entries, cycle }
    }

    /// The same certificate with other names for its rows.
    pub(crate) fn with_sources<T>(self, rename: impl Fn(S) -> T) -> Certificate<T> {
        Certificate {
            entries: self.entries.into_iter().map(|entry| entry.with_source(&rename)).collect(),
            cycle: self.cycle,
        }
    }

    /// Every row: the cycle, then the supports.
    pub fn entries(&self) -> &[Entry<S>] {
        &self.entries
    }

    /// The rows of the cycle in order: each has a tail that is the head of the next, and the last leads back
    /// to the first. It is empty when the conflict is a chain of bounds that ends in a headless row.
    pub fn cycle(&self) -> &[Entry<S>] {
        &self.entries[..self.cycle]
    }

    /// The rows outside the cycle. They bound the tails that its rows have beside those on the cycle.
    pub fn supports(&self) -> &[Entry<S>] {
        &self.entries[self.cycle..]
    }

    /// The former name of [`supports`](Self::supports).
    #[deprecated = "use `supports`"]
    pub fn sides(&self) -> &[Entry<S>] {
        self.supports()
    }

    /// The sum of the rows, each times its multiplier.
    pub fn sum(&self) -> Constraint {
        Constraint::combine(self.entries.iter().map(|entry| (&entry.multiplier, &entry.row)))
    }

    /// Checks that the multipliers are positive and that the sum is a contradiction.
    pub fn verify(&self) -> Result<(), CertificateError> {
        if let Some(position) = self.entries.iter().position(|entry| !entry.multiplier.is_positive()) {
            return Err(CertificateError::Multiplier(position));
        }
        let sum = self.sum();
        match (sum.terms().first(), sum.truth()) {
            (Some((var, _)), _) => Err(CertificateError::Uncancelled(*var)),
            (None, Some(false)) => Ok(()),
            (None, _) => Err(CertificateError::NoContradiction),
        }
    }
}

/// Why a [`Certificate`] or a [`BoundCertificate`](super::BoundCertificate) proves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CertificateError {
    /// The multiplier at this position is not positive.
    Multiplier(usize),
    /// This variable is left in the sum.
    Uncancelled(Var),
    /// The sum is true.
    NoContradiction,
    /// The step at this position does not add up to its bound.
    WrongBound(usize),
}

impl fmt::Display for CertificateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Multiplier(position) => write!(f, "the multiplier of entry {position} is not positive"),
            Self::Uncancelled(var) => write!(f, "{var} does not cancel"),
            Self::NoContradiction => f.write_str("the sum is no contradiction"),
            Self::WrongBound(position) => write!(f, "step {position} does not add up to its bound"),
        }
    }
}

impl std::error::Error for CertificateError {}

#[cfg(test)]
mod tests {
    use super::*;

    fn verify(rows: [(i64, Constraint); 2]) -> Result<(), CertificateError> {
        let entries = rows.map(|(multiplier, row)| Entry { source: (), multiplier: multiplier.into(), row });
        Certificate { entries: entries.into(), cycle: 0 }.verify()
    }

    #[test]
    fn verification_accepts_contradictions_alone() {
        let x = Var::new(0);
        assert_eq!(verify([(1, x.le(0)), (1, x.gt(0))]), Ok(()));
        assert_eq!(verify([(1, x.le(0)), (1, x.ge(0))]), Err(CertificateError::NoContradiction));
        assert_eq!(verify([(2, x.le(0)), (1, x.ge(1))]), Err(CertificateError::Uncancelled(x)));
        assert_eq!(verify([(1, x.le(0)), (-1, x.le(1))]), Err(CertificateError::Multiplier(1)));
    }
}
