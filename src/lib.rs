//! An incremental, exact theory solver for linear Horn constraints.

pub mod check;
mod horn;
mod input;
mod limits;
mod linear;
pub mod lp;
mod number;
mod syntax;
mod term;

pub use horn::{Conflict, Handle, Outcome, System, SystemError};
pub use input::{InputError, Position, decode};
pub use limits::{Interrupt, Unknown};
pub use linear::{Certificate, CertificateError, Constraint, Entry, Expr, Greatest, Model, Var};
pub use number::{ParseRationalError, Rational};
pub use term::{Constant, Op, Sort, Term, TermError};
