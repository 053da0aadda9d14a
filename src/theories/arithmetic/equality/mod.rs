//! Equalities between terms, which is all that arithmetic and another theory tell each other.
//!
//! `separate` moves terms apart where a model makes them equal by accident, and `implied` finds those that every model
//! makes equal, by the probes of `cone`. `atoms` has the literals that stand for equalities. A false one is a
//! `disequality`, which `cases` splits for a host that takes no new atoms. All of them work on the active rows and a
//! model, so they serve every backend.

mod atoms;
mod cases;
mod components;
mod cone;
mod disequality;
mod implied;
mod separate;

pub(super) use atoms::Equalities;
pub(super) use cases::{Solved, minimize, solve};
pub(super) use disequality::repair;
pub(super) use implied::{classes, implied};
pub(super) use separate::tied;
