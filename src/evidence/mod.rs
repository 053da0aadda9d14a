//! Proofs and interpolants, and a checker that shares no solving code with the solver.

pub mod check;
pub(crate) mod proof;
