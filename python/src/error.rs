//! The exceptions, which `_errors.py` defines.

use std::fmt::Display;

use gainfree::{SolverError, TermError};
use pyo3::prelude::*;

pyo3::import_exception!(gainfree._errors, Error);
pyo3::import_exception!(gainfree._errors, Undecided);
pyo3::import_exception!(gainfree._errors, Z3Exception);
pyo3::import_exception!(gainfree._errors, Unsupported);

/// A call that a system, a theory or the checker refused.
pub fn refusal(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

pub fn undecided(cause: impl Display) -> PyErr {
    Undecided::new_err(cause.to_string())
}

/// A call of `gainfree.z3` that z3py would refuse too.
pub fn misuse(cause: impl Display) -> PyErr {
    Z3Exception::new_err(cause.to_string())
}

pub fn unsupported(cause: impl Display) -> PyErr {
    Unsupported::new_err(cause.to_string())
}

pub fn of_solver(error: SolverError) -> PyErr {
    misuse(error)
}

pub fn of_term(error: TermError) -> PyErr {
    unsupported(error)
}
