//! An incremental, exact theory solver for linear Horn constraints such as `x <= 2y + z + 1`. Difference logic
//! is the special case. All other linear arithmetic over Int and Real is decided too, with a simplex.
//!
//! | To | Use |
//! |---|---|
//! | assert and retract rows, and get a model or a minimal Farkas certificate | [`System`] |
//! | give a CDCL search a theory of arithmetic | [`Theory`] |
//! | give either of them atoms as SMT-LIB text, or give a search a whole script | [`Symbols`], [`Problem`] |
//! | decide formulas with Boolean structure | [`Solver`], or [`smtlib`] for scripts |
//! | get proofs and interpolants, and check proofs | [`proof`], [`check`] |
//! | solve Leontief linear programs | [`lp`] |
//!
//! ```
//! use gainfree::{Outcome, System};
//!
//! let mut system = System::new();
//! let (x, y) = (system.int_var(), system.int_var());
//! system.assert(x.le(2 * y + 1))?;
//! system.assert(x.ge(8))?;
//! let cap = system.assert(y.le(3))?;
//! assert!(matches!(system.check(), Outcome::Infeasible(_)));
//! system.retract(cap)?;
//! assert_eq!(system.check(), Outcome::Feasible);
//! # Ok::<(), gainfree::SystemError>(())
//! ```

// The support for tests is shared with those outside the crate, and names it as they do.
#[cfg(test)]
extern crate self as gainfree;

#[cfg(feature = "batsat")]
pub mod batsat;
#[cfg(feature = "capi")]
mod capi;
pub mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod embed;
#[cfg(test)]
mod forced;
mod horn;
mod input;
mod integer;
mod limits;
mod linear;
pub mod lp;
mod number;
pub mod proof;
mod sat;
mod simplex;
pub mod smtlib;
mod solver;
mod syntax;
mod term;
mod theory;

pub use embed::{Owner, Problem, Symbols};
pub use horn::{Conflict, Handle, Outcome, System, SystemError};
pub use input::{InputError, Position, decode};
pub use limits::{Interrupt, Unknown};
pub use linear::{Certificate, CertificateError, Constraint, Entry, Expr, Greatest, Model, Var};
pub use number::{ParseRationalError, Rational};
pub use solver::{Answer, Core, Optimum, Solver, SolverError};
pub use term::{Constant, Op, Sort, Term, TermError};
pub use theory::{Lit, Theory, TheoryError, Verdict};

/// Runs the manual's Rust snippets.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/linear-programs.md")]
#[doc = include_str!("../docs/proofs.md")]
struct Manual;
