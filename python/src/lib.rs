//! The module `gainfree._native`: what has to be quick, or has to reach the solver. The Python files beside it give
//! all this its public form, and `_native.pyi` has its types.
//!
//! `rows` wraps `System` and `Theory`. `terms` has the terms of `gainfree.z3`, and `smt` takes them to a `Solver`.

mod error;
mod number;
mod rows;
mod smt;
mod terms;
mod watch;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the `gainfree` command, and returns its exit code.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| gainfree::cli::run(arguments));
    // Only the end of a Rust program would do this. The command has reported any failure to write.
    let _ = std::io::stdout().flush();
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1)
}

/// Checks evidence against a script, and says what it shows.
#[pyfunction]
fn verify(py: Python, problem: &str, evidence: &str) -> PyResult<String> {
    let verified = py.detach(|| gainfree::check::verify(problem, evidence));
    verified.map(|verified| verified.to_string()).map_err(error::refusal)
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::rows::{System, Theory, Values};
    #[pymodule_export]
    use super::smt::{Model, Reader, Solver};
    #[pymodule_export]
    use super::terms::classes::{
        Sort, Term, apply, cast, count, element, numeral, register_classes, simplify, substitute, subterms, symbol,
    };
    #[pymodule_export]
    use super::terms::node::Kind;
    #[pymodule_export]
    use super::{number::exact, run_command, verify};

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
