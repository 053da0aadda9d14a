//! Alethe proofs and interpolants, both read off the search's record of a refutation.
//!
//! docs/proofs.md describes the format. `alethe` walks the record; `encoding` proves the clauses that the
//! encoder gave to the search, `arithmetic` and `equality` those of the theories, and `steps` writes the text.

mod alethe;
mod arithmetic;
mod case_split;
mod cases;
mod count_interpolant;
mod counts;
mod distinct;
mod encoding;
mod equality;
mod folded;
mod indicators;
mod interpolate;
mod lemma;
mod localize;
mod mixed;
mod parts;
mod premises;
mod simplify;
mod spelling;
mod steps;

pub(crate) use alethe::{alethe, write_alethe};
pub(crate) use interpolate::tree_interpolants;

use crate::base::linear::Constraint;
use crate::language::term::Terms;
use crate::solver::{Found, Search, SolverError};

/// Runs a search that records its steps, on assertions that are known to be contradictory.
fn refute(search: &mut Search, terms: &mut Terms, admit: impl FnMut(&Constraint) -> bool) -> Result<(), SolverError> {
    match search.solve_admitting(terms, &[], admit) {
        Found::Unsat(_) => Ok(()),
        Found::Unknown(reason) => Err(reason.into()),
        Found::Sat => unreachable!("the assertions are contradictory"),
    }
}
