//! Equalities between terms, which is all that arithmetic and another theory tell each other.
//!
//! `separate` moves terms apart where a model makes them equal by accident, and `implied` finds those that every model
//! makes equal. Both work on the active rows and a model, so they serve every backend.

mod components;
mod implied;
mod separate;

pub(super) use implied::{classes, implied};
pub(super) use separate::separate;
