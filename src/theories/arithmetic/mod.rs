//! The DPLL(T) plugin: literals, decision levels, conflict clauses and theory propagation.
//!
//! `plugin` speaks the protocol of docs/embedding.md, and `state` hands the constraints of true literals, in
//! batches, to a `backend`. That is `difference` while every constraint is a difference of modest size, `horn` while
//! all or nearly all are Horn, and `linear` otherwise; `selection` decides. `lemmas` makes new atoms from conflicts,
//! `equality` serves theory combination, and `slack` is the interval arithmetic of all bound propagation.

mod assignment;
mod atoms;
mod audit;
mod backend;
mod context;
mod difference;
mod equality;
mod error;
mod horn;
mod lemmas;
mod linear;
mod plugin;
mod ranges;
mod selection;
mod slack;
mod standalone;
mod state;

pub(crate) use backend::Class;
pub use error::TheoryError;
pub use plugin::{Fact, ImpliedEquality, Shared, Source, Theory};
pub(crate) use standalone::{refute, refute_quickly};
