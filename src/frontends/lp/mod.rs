//! Linear programs, solved exactly and with certificates.
//!
//! The program `min c'x, Ax = b, x >= 0` is *Leontief* if each column of `A` has at most one positive entry
//! and `b >= 0`. Its dual `max b'y, A'y <= c` is then a Horn system whose greatest solution is optimal.
//! [`Program::solve`] gives the Horn engine what can be brought into either form, and a simplex any other
//! program without integer columns. It answers in terms of the program as it was written.
//! [`Program::verify`] checks an answer without the solver.
//!
//! ```
//! use gainfree::lp::{Outcome, Program};
//!
//! let program: Program = "min 3 x + 2 y  st demand: 2 x + y >= 5  end".parse()?;
//! let outcome = program.solve()?;
//! program.verify(&outcome)?;
//! let Outcome::Optimal { objective, .. } = outcome else { unreachable!() };
//! assert_eq!(objective.to_string(), "15/2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// `primal_form` and `dual_form` each restate a program as a `pair`, which the engine solves.
// `general_form` takes the rest to the simplex.
mod dual_form;
mod general_form;
mod outcome;
mod pair;
mod primal_form;
mod program;
mod ranges;
mod read;
mod solve;
mod verify;

pub use outcome::{Outcome, SolveError};
pub use program::{Bounds, Program};
#[cfg(feature = "cli")]
pub(crate) use read::starts_as_program;
pub use verify::VerifyError;
