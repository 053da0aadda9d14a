//! The requests that a solver refuses.

use std::fmt;

use crate::base::limits::{SHARED_TERM_ROUNDS, Unknown};
use crate::language::term::Sort;

/// A call that a [`Solver`](crate::Solver) refused. Its assertions are as they were.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolverError {
    /// A term of this sort stands where a formula is needed, or a formula where a number is.
    Sort(Sort),
    /// There is no push to match a pop.
    NoScope,
    /// The last check did not answer "sat", or the assertions have changed since.
    NotSat,
    /// The last check did not answer "unsat", or the assertions have changed since.
    NotUnsat,
    /// There is no single Farkas certificate, since the contradiction takes Boolean reasoning.
    NotConjunction,
    /// There is no Farkas certificate, since the rows have real solutions.
    NeedsRounding,
    /// No assertion has this label, or it is listed twice.
    Label(String),
    /// The parents of the parts of an interpolation do not make a tree.
    NotTree,
    /// The objective with this index, counted from 0, cannot be optimised. No linear objective meets this.
    Objective(usize),
    /// The refutation splits on a sum of Int variables from different parts, which no interpolant can speak of.
    MixedSplit,
    /// The refutation needs an axiom of arrays over terms of different parts, so an interpolant may need a quantifier.
    MixedArrays,
    /// The search for terms that the parts share has met its limit.
    NoSharedTerm,
    /// A term is another solver's.
    ForeignTerm,
    /// The last check has no model with this index.
    NoModel(usize),
    /// The last check answered "unsat" only because all optimal models had been given.
    Exhausted,
    /// The work that the request needs was stopped, or met a limit.
    Unknown(Unknown),
}

impl From<Unknown> for SolverError {
    fn from(reason: Unknown) -> Self {
        Self::Unknown(reason)
    }
}

impl fmt::Display for SolverError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sort(sort) => write!(f, "a term of sort {sort} cannot stand here"),
            Self::NoScope => f.write_str("there is no scope to pop"),
            Self::NotSat => {
                f.write_str("there is no model: the last check was not sat, or the assertions have changed since")
            }
            Self::NotUnsat => f.write_str(
                "there is no refutation: the last check was not unsat, or the assertions have changed since",
            ),
            Self::NotConjunction => {
                f.write_str("there is no single Farkas certificate: the contradiction takes Boolean reasoning")
            }
            Self::NeedsRounding => {
                f.write_str("there is no Farkas certificate: the contradiction takes integer rounding")
            }
            Self::Label(label) => write!(f, "`{label}` is not the label of an assertion, or is listed twice"),
            Self::NotTree => f.write_str("each part but the last needs a later part as its parent"),
            Self::Objective(index) => write!(f, "objective {} cannot be optimised", index + 1),
            Self::MixedArrays => f.write_str(
                "there is no interpolant to give: the refutation reasons about arrays across the parts, which may take a quantifier",
            ),
            Self::NoSharedTerm => write!(f, "gave up: {SHARED_TERM_ROUNDS} rounds found no shared terms for an interpolant (limit)"),
            Self::MixedSplit => f.write_str(
                "there is no interpolant to give: the refutation splits on a sum of symbols from different parts",
            ),
            Self::ForeignTerm => f.write_str("the term belongs to another solver"),
            Self::NoModel(index) => write!(f, "there is no model with index {index}"),
            Self::Exhausted => f.write_str("there is no refutation: unsat only said that no optimal model is left"),
            Self::Unknown(reason) => write!(f, "gave up: {reason}"),
        }
    }
}

impl std::error::Error for SolverError {}
