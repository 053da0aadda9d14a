//! The terms of `gainfree.z3`.
//!
//! A term of a `gainfree::Solver` belongs to that solver and is never freed. A term of z3py is shared among solvers,
//! and goes when its last user does. So these are terms of their own, which `smt` translates for each solver.

pub mod build;
pub mod classes;
pub mod node;
pub mod rewrite;
pub mod sort;
mod sums;
pub mod values;
