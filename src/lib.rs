//! An incremental, exact theory solver for linear Horn constraints.

mod horn;
mod limits;
mod linear;
pub mod lp;
mod number;

pub use horn::{Conflict, Handle, Outcome, System, SystemError};
pub use limits::{Interrupt, Unknown};
pub use linear::{Certificate, CertificateError, Constraint, Entry, Expr, Greatest, Model, Var};
pub use number::{ParseRationalError, Rational};
