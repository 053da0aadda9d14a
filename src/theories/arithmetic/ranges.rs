//! The two ends of a variable's range under the active rows, over the reals.
//!
//! Where the rows are Horn, the greatest solution has one end of every variable at once. Where they are Horn under the
//! opposite signs too, as differences are, a second engine has the other ends. The rest takes a simplex.

use super::state::State;
use crate::base::limits::Unknown;
use crate::base::linear::{End, Greatest, Var};
use crate::base::number::Rational;
use crate::engines::horn::{Engine, Failure, RowId, Value};
use crate::engines::simplex::{BoundKind, Optimum, Simplex, Stuck};

/// What has been solved for the present active rows.
#[derive(Debug, Default)]
pub(super) struct Ranges {
    /// Under the backend's signs and under their opposites: once it has been tried, the greatest solution if there is
    /// one.
    solutions: [Option<Option<Vec<Greatest>>>; 2],
    simplex: Option<Simplex>,
}

impl Ranges {
    /// The greatest value of a variable, or for its least end that of its negation. Requires a consistent check.
    pub fn extreme(&mut self, var: Var, end: End, state: &State) -> Result<Greatest, Unknown> {
        let mirrored = state.backend.is_flipped(var) != (end == End::Least);
        if !mirrored && let Some(greatest) = state.backend.greatest(var) {
            return Ok(greatest);
        }
        let solution = &mut self.solutions[usize::from(mirrored)];
        if solution.is_none() {
            *solution = Some(greatest_solution(mirrored, state)?);
        }
        if let Some(Some(solution)) = solution {
            return Ok(solution[var.index()].clone());
        }
        let simplex = match &mut self.simplex {
            Some(simplex) => simplex,
            empty => empty.insert(simplex(state)?),
        };
        let (column, _) = simplex.column(&[(var, Rational::ONE)], |_| false);
        let towards = if end == End::Least { BoundKind::Lower } else { BoundKind::Upper };
        if let Optimum::Unbounded(_) = simplex.optimize(column, towards)? {
            return Ok(Greatest::Unbounded);
        }
        let value = simplex.value(column);
        let limit = if end == End::Least { -value.finite } else { value.finite };
        Ok(if value.tiny.is_zero() { Greatest::Exactly(limit) } else { Greatest::Below(limit) })
    }
}

/// Nothing if a row is not Horn under the signs.
fn greatest_solution(mirrored: bool, state: &State) -> Result<Option<Vec<Greatest>>, Unknown> {
    let mut engine = Engine::default();
    engine.control = state.control.clone();
    for var in (0..state.atoms.vars()).map(Var::new) {
        engine.add_var(false, state.backend.is_flipped(var) != mirrored);
    }
    for (index, row) in state.required_rows().enumerate() {
        if !engine.define(RowId::new(index), row) {
            return Ok(None);
        }
        engine.assert(RowId::new(index));
    }
    match engine.check() {
        Ok(()) => Ok(Some(engine.values().iter().map(Value::to_greatest).collect())),
        Err(Failure::Unknown(reason)) => Err(reason),
        Err(Failure::Infeasible(_)) => unreachable!("the rows have been found consistent"),
    }
}

fn simplex(state: &State) -> Result<Simplex, Unknown> {
    let mut simplex = Simplex::default();
    simplex.control = state.control.clone();
    for row in state.required_rows() {
        let bound = simplex.define(row, |_| false);
        simplex.assert(&bound, 0).expect("the rows have been found consistent");
    }
    match simplex.check() {
        Ok(()) => Ok(simplex),
        Err(Stuck::Unknown(reason)) => Err(reason),
        Err(Stuck::Conflict(_)) => unreachable!("the rows have been found consistent"),
    }
}
