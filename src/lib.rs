//! An incremental, exact theory solver for linear Horn constraints.

#[cfg(feature = "capi")]
mod capi;
pub mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod horn;
mod input;
mod limits;
mod linear;
pub mod lp;
mod number;
pub mod proof;
mod sat;
pub mod smtlib;
mod solver;
mod syntax;
mod term;
mod theory;

pub use horn::{Conflict, Handle, Outcome, System, SystemError};
pub use input::{InputError, Position, decode};
pub use limits::{Interrupt, Unknown};
pub use linear::{Certificate, CertificateError, Constraint, Entry, Expr, Greatest, Model, Var};
pub use number::{ParseRationalError, Rational};
pub use solver::{Answer, Core, Optimum, Solver, SolverError};
pub use term::{Constant, Op, Sort, Term, TermError};
pub use theory::{Lit, Theory, TheoryError, Verdict};

macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::LazyLock<i64> =
            std::sync::LazyLock::new(|| std::env::var($name).map_or($default, |text| text.parse().unwrap()));
        *VALUE
    }};
}
pub(crate) use tune;
