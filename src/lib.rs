//! An incremental, exact theory solver for linear Horn constraints such as `x <= 2y + z + 1`. Difference logic
//! is the special case. All other linear arithmetic over Int and Real is decided too, with a simplex, and
//! [`Solver`] adds uninterpreted functions, enumerations and arrays.
//!
//! | To | Use |
//! |---|---|
//! | assert and retract rows, and get a model or a minimal Farkas certificate | [`System`] |
//! | give a CDCL search a theory of arithmetic | [`Theory`] |
//! | give either of them atoms as SMT-LIB text, or give a search a whole script | [`Symbols`], [`Problem`] |
//! | decide formulas with Boolean structure | [`Solver`], or [`smtlib`] for scripts |
//! | get proofs and interpolants, and check proofs | [`proof`], [`check`] |
//! | solve linear programs | [`lp`] |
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

// The layers, from the bottom up. Each uses only those before it.
mod base;

mod engines;

mod sat;

mod language;

mod theories;

mod solver;

mod evidence;

mod frontends;

pub use base::input::{InputError, Position, decode};
pub use base::limits::{Interrupt, Unknown};
pub use base::linear::{
    BoundCertificate, BoundStep, Certificate, CertificateError, Constraint, End, Entry, Expr, Greatest, Least, Model,
    Var,
};
pub use base::lit::{Lit, Verdict};
pub use base::number::{ParseRationalError, Rational};
pub use base::tuning::{Tuning, TuningError};
pub use engines::horn::{Conflict, Handle, Outcome, System, SystemError};
pub use evidence::check;
pub use frontends::api::{FarkasEntry, Reader, Solver, Statement, Term, View, proof};
#[cfg(feature = "batsat")]
pub use frontends::batsat;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use frontends::cli;
pub use frontends::embed::{Application, Owner, Problem, Symbols};
pub use frontends::{lp, smtlib};
pub use language::term::{Constant, Mapping, Op, Sort, SortId, TermError};
pub use solver::{Answer, Core, Optimum, Priority, Progress, SolverError};
pub use theories::arithmetic::{Fact, ImpliedEquality, Shared, Source, Theory, TheoryError};

/// Runs the manual's Rust snippets.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/functions-and-arrays.md")]
#[doc = include_str!("../docs/linear-programs.md")]
#[doc = include_str!("../docs/proofs.md")]
struct Manual;
