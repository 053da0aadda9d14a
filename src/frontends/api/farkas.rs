//! Farkas certificates over a solver's terms.

use super::term::Term;
use crate::base::number::Rational;

/// One inequality of a Farkas certificate. The inequalities, each times its multiplier, add up to a contradiction.
///
/// ```
/// use gainfree::{Answer, Op, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let (x, y) = (solver.declare("x", Sort::Real), solver.declare("y", Sort::Real));
/// let (before, after) = (solver.apply(Op::Lt, &[x, y])?, solver.apply(Op::Ge, &[x, y])?);
/// solver.assert_named("before", before)?;
/// assert_eq!(solver.check_assuming(&[after])?, Answer::Unsat);
/// let entries = solver.farkas()?;
/// let named = entries.iter().find(|entry| entry.source == before).unwrap();
/// assert_eq!((entries.len(), named.label.as_deref()), (2, Some("before")));
/// assert_eq!(solver.to_smtlib(named.inequality), "(< (+ x (* (- 1.0) y)) 0.0)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FarkasEntry {
    /// A positive whole number.
    pub multiplier: Rational,
    /// `sum <= constant` or `sum < constant`. One over Int is tightened.
    pub inequality: Term,
    /// The assertion or the assumption that implies it.
    pub source: Term,
    /// The label of that assertion.
    pub label: Option<String>,
}
