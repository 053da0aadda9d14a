//! The adapter of `gainfree::batsat`, for a program that is built without that feature.

#[path = "../../src/frontends/batsat.rs"]
pub mod adapter;

use gainfree::{Lit, Model, Problem, Theory, Unknown};

/// A model of the clauses and the theory, if there is one. Both use the DIMACS variables up to `vars`.
pub fn solve(theory: Theory, vars: usize, clauses: &[Vec<Lit>]) -> Result<Option<Model>, Unknown> {
    Ok(adapter::decide(&mut Problem::new(theory, vars, clauses.to_vec()))?.map(|(model, _)| model))
}
