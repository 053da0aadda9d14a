//! What the engine returns for an infeasible system.

use std::borrow::Borrow;

use super::row::RowId;
use crate::base::limits::Unknown;
use crate::base::linear::{Certificate, Constraint, Entry};
use crate::base::number::Rational;

/// Why the engine has no solution to show.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Infeasible(Refutation),
    Unknown(Unknown),
}

impl From<Unknown> for Failure {
    fn from(reason: Unknown) -> Self {
        Self::Unknown(reason)
    }
}

/// A constraint that a sum uses.
#[derive(Clone, Debug)]
pub(crate) enum Premise {
    Row(RowId),
    /// One branch of an enclosing split.
    Branch(Box<Constraint>),
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Multipliers for the constraints as they were given, whose sum is false. The first `cycle` are the cycle.
    Sum { premises: Vec<(Premise, Rational)>, cycle: usize },
    /// The earlier steps `this` and `other` refute the two branches of a split on a sum of Int variables.
    Split { branch: Box<Constraint>, this: usize, other: usize },
}

/// A tree of steps, with the root last. Over the reals it is a single sum.
#[derive(Clone, Debug)]
pub(crate) struct Refutation(pub Vec<Step>);

impl Refutation {
    /// The rows that it uses, each once.
    pub fn rows(&self) -> Vec<RowId> {
        let mut rows = Vec::new();
        for step in &self.0 {
            let Step::Sum { premises, .. } = step else { continue };
            rows.extend(premises.iter().filter_map(|(premise, _)| match premise {
                Premise::Row(id) => Some(*id),
                Premise::Branch(_) => None,
            }));
        }
        if self.0.len() > 1 {
            rows.sort_unstable();
            rows.dedup();
        }
        rows
    }

    /// The public form, given each row's source and constraint.
    pub fn to_conflict<S: Clone, C: Borrow<Constraint>>(&self, describe: impl Fn(RowId) -> (S, C)) -> Conflict<S> {
        let rows = self.rows().into_iter().map(describe);
        let [Step::Sum { premises, cycle }] = &self.0[..] else {
            return Conflict { sources: rows.map(|(source, _)| source).collect(), certificate: None };
        };
        let mut entries = Vec::with_capacity(premises.len());
        for ((source, row), (_, multiplier)) in rows.zip(premises) {
            entries.push(Entry { source, multiplier: multiplier.clone(), row: row.borrow().clone() });
        }
        let sources = entries.iter().map(|entry| entry.source.clone()).collect();
        Conflict { sources, certificate: Some(Certificate::new(entries, *cycle)) }
    }
}

/// Rows that cannot hold together.
///
/// ```
/// use gainfree::{Outcome, System};
///
/// let mut system = System::new();
/// let (n, r) = (system.int_var(), system.real_var());
/// for row in [n.le(r), r.lt(1), n.ge(r), r.gt(0)] {
///     system.assert(row)?;
/// }
/// let Outcome::Infeasible(conflict) = system.check() else { unreachable!() };
/// assert!(conflict.needs_rounding());
/// assert_eq!(conflict.sources().len(), 4);
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict<S> {
    sources: Vec<S>,
    certificate: Option<Certificate<S>>,
}

impl<S> Conflict<S> {
    pub(crate) fn without_certificate(sources: Vec<S>) -> Self {
        Self { sources, certificate: None }
    }

    /// The same conflict with other names for its rows.
    pub(crate) fn with_sources<T>(self, rename: impl Fn(S) -> T) -> Conflict<T> {
        let certificate = self.certificate.map(|certificate| certificate.with_sources(&rename));
        Conflict { sources: self.sources.into_iter().map(rename).collect(), certificate }
    }

    /// The rows. They are a minimal infeasible subset, unless the conflict needs rounding.
    pub fn sources(&self) -> &[S] {
        &self.sources
    }

    /// Whether the rows have real solutions but no integer ones, so that no Farkas certificate exists. This is
    /// also true of a theory's conflict that takes a disequality, which has none either.
    pub fn needs_rounding(&self) -> bool {
        self.certificate.is_none()
    }

    /// The certificate, unless the conflict needs rounding.
    pub fn certificate(&self) -> Option<&Certificate<S>> {
        self.certificate.as_ref()
    }
}
