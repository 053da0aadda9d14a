//! The DPLL(T) plugin: literals, decision levels, conflict clauses and propagation.
//!
//! `plugin` speaks the protocol of docs/embedding.md, and `state` hands the constraints of true literals, in
//! batches, to a `backend`. That is `difference` while every constraint is a difference of modest size, `horn` while
//! all or nearly all are Horn, and `linear` otherwise; `choice` decides. `lemmas` makes new atoms from conflicts.

mod alone;
mod assignment;
mod atoms;
mod backend;
mod choice;
mod difference;
mod error;
mod horn;
mod lemmas;
mod linear;
mod plugin;
mod state;

pub(crate) use alone::{refute, refute_quickly};
pub(crate) use backend::Class;
pub use error::TheoryError;
pub use plugin::Theory;
