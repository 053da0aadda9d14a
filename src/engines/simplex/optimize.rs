//! The primal simplex (Dantzig), in exact arithmetic: moves a goal as far as the bounds allow.
//!
//! A column of the goal's row that has room moves until the ratio test finds a bound in the way, and the column of
//! that bound leaves the basis. The values satisfy all bounds throughout.

use hashbrown::HashMap;

use super::bounds::BoundKind;
use super::columns::Column;
use super::delta::Delta;
use super::state::{Budget, Optimum, State};
use crate::base::limits::{Control, Unknown};
use crate::base::number::Rational;

/// Nothing if the budget ran out first. Requires values within the bounds.
pub(super) fn optimize(
    state: &mut State,
    (goal, towards): (Column, BoundKind),
    budget: Budget,
    control: &Control,
) -> Result<Option<Optimum>, Unknown> {
    let start = state.pivots;
    while !budget.is_spent(state) {
        let bland = state.needs_bland(start, control)?;
        state.express(goal);
        let Some(position) = state.entering(towards, bland) else {
            let rates = state.row.terms().map(|(column, rate)| (column, rate / &state.row.denominator));
            return Ok(Some(Optimum::Bounded(rates.collect())));
        };
        let entry = &state.row.entries[position];
        let (entering, direction) = (entry.column, towards.times(&entry.coefficient));
        let Some((step, leaving)) = ratio_test(state, entering, direction) else {
            let variables = moving(state, entering).filter(|(column, _)| state.columns.var(*column).is_some());
            return Ok(Some(Optimum::Unbounded(
                variables.map(|(column, rate)| (column, rate * direction.sign())).collect(),
            )));
        };
        state.shift(entering, &step);
        let violation = state.values.next_violation(&state.columns, &state.bounds);
        assert!(violation.is_none(), "the ratio test keeps every bound");
        state.values.conclude(true);
        if leaving == entering {
            control.poll()?;
        } else {
            state.exchange(leaving, entering);
        }
    }
    Ok(None)
}

/// A column outside the basis and the variables that move with it, each with its rate.
fn moving(state: &State, entering: Column) -> impl Iterator<Item = (Column, Rational)> {
    let dependents = state.tableau.dependents(entering);
    let rates = dependents.map(|(variable, coefficient, denominator)| (variable, coefficient / denominator));
    rates.chain([(entering, Rational::ONE)])
}

/// How far a column outside the basis can move in a direction, and the column whose bound stops it. Of several, that
/// is the oldest, as Bland's rule wants it.
fn ratio_test(state: &State, entering: Column, direction: BoundKind) -> Option<(Delta, Column)> {
    let mut rates: HashMap<Column, Rational> = moving(state, entering).collect();
    let mut sums: Vec<Column> = rates.keys().flat_map(|&variable| state.bounds.users(variable)).copied().collect();
    sums.sort_unstable();
    sums.dedup();
    for sum in sums.into_iter().filter(|&sum| state.tableau.is_basic(sum)) {
        let terms = state.columns.sum(sum).iter();
        let rate = terms.filter_map(|(variable, coefficient)| Some(rates.get(variable)? * coefficient)).sum();
        rates.insert(sum, rate);
    }
    let stopped = rates
        .iter()
        .filter(|(column, rate)| !rate.is_zero() && state.bounds.get(**column, direction.times(rate)).is_some());
    let steps = stopped.map(|(&column, rate)| (state.gap(column, direction.times(rate)).over(rate), column));
    steps.min_by(|a, b| if direction == BoundKind::Upper { a.0.cmp(&b.0) } else { b.0.cmp(&a.0) }.then(a.1.cmp(&b.1)))
}
