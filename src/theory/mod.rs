//! The DPLL(T) plugin: literals, decision levels, conflict clauses and propagation.
//!
//! `plugin` speaks the protocol of docs/embedding.md. It hands the constraints of true literals, in batches,
//! to a `backend`: `difference` while every constraint is a difference of modest size, and `general`, which
//! is the Horn engine, otherwise.

mod assignment;
mod atoms;
mod backend;
mod ceilings;
mod difference;
mod error;
mod general;
mod lit;
mod plugin;

pub(crate) use backend::Class;
pub use error::TheoryError;
pub use lit::Lit;
pub use plugin::{Theory, Verdict};
