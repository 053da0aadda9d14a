//! The engine for Horn systems. It knows no literals and no text.
//!
//! Read `row` and `value` for the vocabulary, then `engine` for the algorithm. `reasons` turns the engine's
//! state into minimal conflicts, and `derivation` into certificates of bounds. `integer` runs the branch and bound of
//! `branch` on top of it, and `orient` makes rows Horn by negating variables. `equations` solves gain cycles, by
//! `eliminate` or `lift`, and `guess` chooses their rows in floats. `order` sorts a large system by its `components`. `audit` checks the invariants, and `system` is the
//! public face. docs/algorithm.md has the mathematics.

mod audit;
mod batch;
mod branch;
mod components;
mod derivation;
mod eliminate;
mod engine;
mod equations;
mod guess;
mod integer;
mod lift;
mod model;
mod order;
mod orient;
mod queue;
mod reasons;
mod refutation;
mod row;
mod state;
mod system;
mod value;

pub(crate) use batch::{Batch, Solution};
pub(crate) use branch::{Relaxation, branch_and_bound};
pub(crate) use engine::{Engine, Moment};
pub(crate) use orient::{Fit, fit, orient};
pub use refutation::Conflict;
pub(crate) use refutation::{Failure, Premise, Refutation, Step};
pub(crate) use row::RowId;
pub use system::{Handle, Outcome, System, SystemError};
pub(crate) use value::Value;
