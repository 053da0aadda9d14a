//! Alethe proofs and interpolants, both read off the search's record of a refutation.
//!
//! docs/proofs.md describes the format. `alethe` walks the record; `encoding` proves the clauses that the
//! encoder gave to the search, `arithmetic` those of the theory, and `steps` writes the text.

mod alethe;
mod arithmetic;
mod cases;
mod choice;
mod encoding;
mod folded;
mod interpolate;
mod lemma;
mod mixed;
mod parts;
mod simplify;
mod steps;

pub use alethe::alethe;
pub(crate) use alethe::write_alethe;
pub use interpolate::{interpolants, tree_interpolants};

use crate::linear::Constraint;
use crate::solver::{Found, Search, SolverError};
use crate::term::Terms;

/// Runs a search that records its steps, on assertions that are known to be contradictory.
fn refute(search: &mut Search, terms: &mut Terms, admit: impl FnMut(&Constraint) -> bool) -> Result<(), SolverError> {
    match search.solve_admitting(terms, &[], admit) {
        Found::Unsat(_) => Ok(()),
        Found::Unknown(reason) => Err(reason.into()),
        Found::Sat => unreachable!("the assertions are contradictory"),
    }
}
