//! Finds values within the bounds, by pivoting a violated column out of the basis until there is none. This is the
//! simplex check of Dutertre and de Moura.
//!
//! If no column of a violated column's row has room to help, the bounds in that row contradict each other. Bland's
//! rule, which always takes the oldest column, cannot cycle, so the repair ends.

use super::state::{Budget, State, Stuck};
use super::values::Values;
use crate::base::limits::{Control, Unknown, VALUE_BITS};

/// Takes in the bounds since a time. A column outside the basis moves to a bound that it violates.
pub(super) fn admit_bounds(state: &mut State, time: usize) {
    for index in 0..state.bounds.since(time).len() {
        let column = state.bounds.since(time)[index].bound.column;
        let Some(kind) = state.bounds.violated(column, &state.values[column]) else { continue };
        if state.tableau.is_basic(column) {
            state.values.suspect(column);
        } else {
            state.shift(column, &state.gap(column, kind));
        }
    }
}

/// Returns false if the budget ran out first.
///
/// The oldest violation is the cheapest to find, and keeps a sparse tableau sparse. In a dense one it wanders, so
/// the worst goes first once a column has left the basis twice.
pub(super) fn repair(state: &mut State, budget: Budget, control: &Control) -> Result<bool, Stuck> {
    let (start, mut wanders) = (state.pivots, false);
    state.departures.resize(state.columns.len(), 0);
    loop {
        let bland = state.needs_bland(start, control)?;
        let pick = if wanders && !bland { Values::worst_violation } else { Values::next_violation };
        let Some((column, kind)) = pick(&mut state.values, &state.columns, &state.bounds) else { return Ok(true) };
        if budget.is_spent(state) {
            state.values.suspect(column);
            return Ok(false);
        }
        state.express(column);
        let Some(position) = state.entering(!kind, bland) else {
            return Err(state.conflict((column, kind), state.row.terms(), &state.row.denominator));
        };
        let entry = &state.row.entries[position];
        let (entering, rate) = (entry.column, &entry.coefficient / &state.row.denominator);
        let step = state.gap(column, kind).over(&rate);
        if step.finite.bits() > VALUE_BITS {
            return Err(Unknown::NumberSize.into());
        }
        state.shift(entering, &step);
        state.values.set(column, state.bounds.value(column, kind).expect("it was violated").clone());
        state.pivot(column, position);
        state.values.acquit(column);
        state.values.suspect(entering);
        wanders |= std::mem::replace(&mut state.departures[column.index()], state.pivots) > start;
    }
}
