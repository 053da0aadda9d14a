//! The way from the terms of `gainfree.z3` to a `gainfree::Solver`, and back.

mod lift;
mod lower;
mod model;
mod reader;
mod solver;

pub use model::Model;
pub use reader::Reader;
pub use solver::Solver;
