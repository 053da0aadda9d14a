//! The solver for formulas in Rust. It checks that each term is its own, and leaves the work to `solver`.

mod farkas;
pub mod proof;
mod reader;
mod solver;
mod term;
mod view;

pub use farkas::FarkasEntry;
pub use reader::{Reader, Statement};
pub use solver::Solver;
pub use term::Term;
pub use view::View;
