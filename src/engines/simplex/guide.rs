//! Lets floats guide a check or an optimisation that runs long, while exact arithmetic decides (King, Barrett and
//! Tinelli). A basis that is found in floating point is the warm start of the exact simplex.
//!
//! A simplex in floats proposes a basis, and `Vertex` solves that exactly, once. If the exact numbers bear the
//! proposal out, they are the answer, and the tableau is never computed. If not, the tableau is pivoted to that basis,
//! from which the exact algorithms mostly need a few steps.

use super::bounds::BoundKind;
use super::columns::Column;
use super::float::{FloatSimplex, Proposal};
use super::snapshot::{Position, Snapshot};
use super::state::{Budget, Optimum, State, Stuck};
use super::tableau::effort;
use super::vertex::Vertex;
use crate::base::limits::{Control, Unknown};
use crate::base::number::Rational;

/// The entries that floats visit in the time that exact arithmetic takes for one.
const FLOAT_SPEED: usize = 8;

/// Decides when floats have their turn.
#[derive(Debug, Default)]
pub(super) struct Guide {
    /// What their last turn cost. Exact arithmetic may take as long before they get another.
    last_work: usize,
    /// Each turn that settled nothing doubles the wait.
    failures: u32,
}

impl Guide {
    /// The budget for an exact algorithm that starts now.
    pub fn budget(&self, state: &State, control: &Control) -> Budget {
        let (tuning, entries) = (&control.tuning, state.columns.entries());
        let patient = |limit: usize| limit.saturating_mul(1 << self.failures);
        let work = (tuning.float_work + tuning.float_work_per_entry * entries).max(self.last_work);
        Budget {
            work: state.work().saturating_add(patient(work)),
            entries: patient(tuning.tableau_entries + tuning.tableau_fill * entries),
        }
    }

    /// Finds values within the bounds or a conflict, and with a goal its optimum. Without a goal, the optimum is empty.
    /// If it returns nothing, the columns outside the basis are within their bounds, and a repair has to follow.
    pub fn run(
        &mut self,
        state: &mut State,
        goal: Option<(Column, BoundKind)>,
        control: &Control,
    ) -> Result<Option<Optimum>, Stuck> {
        let (budget, entries) = (self.budget(state, control), state.tableau.entries());
        // If one pivot can take the whole budget, the exact algorithms get further from the first basis.
        let is_overfull =
            entries > budget.entries || entries * effort(&state.row.denominator) > budget.work - state.work();
        // Some progress in exact arithmetic is lost here, but its numbers are long.
        state.values.conclude(false);
        if is_overfull {
            state.tableau.reset(&state.columns);
        }
        let snapshot = Snapshot::new(state, goal);
        if let Some(mut floats) = FloatSimplex::new(&snapshot, control) {
            let proposal = floats.solve()?;
            self.last_work = floats.work() / FLOAT_SPEED;
            if proposal != Proposal::Nothing
                && let Some(vertex) = Vertex::new(&snapshot, floats.positions(), control)?
            {
                let towards = goal.map_or(BoundKind::Upper, |goal| goal.1);
                let (work, confirmed) = (state.work(), confirm(state, &snapshot, &vertex, proposal, towards));
                self.last_work += state.work() - work;
                if let Some(optimum) = confirmed? {
                    return Ok(Some(optimum));
                }
                adopt(state, &snapshot, floats.positions(), control)?;
            }
        }
        self.failures = (self.failures + 1).min(20);
        Ok(None)
    }
}

/// The answer that was proposed, if it holds exactly.
fn confirm(
    state: &mut State,
    snapshot: &Snapshot,
    vertex: &Vertex,
    proposal: Proposal,
    towards: BoundKind,
) -> Result<Option<Optimum>, Stuck> {
    if let Proposal::Infeasible(column, kind) = proposal {
        let row = vertex.express(&snapshot.terms(column))?;
        if !snapshot.falls_short(&row, column, kind) {
            return Ok(None);
        }
        let terms = row.terms().map(|(column, rate)| (snapshot.columns[column], rate));
        return Err(state.conflict((snapshot.columns[column], kind), terms, &row.denominator));
    }
    // A sum without variables is no variable's user.
    state.suspect_all();
    if !state.try_values(snapshot.columns.iter().copied().zip(vertex.values()?)) {
        return Ok(None);
    }
    if let Proposal::Unbounded(entering, direction) = proposal {
        let ray = vertex.complete(|column| if column == entering { direction.sign() } else { Rational::ZERO })?;
        let holds = is_endless_gain(snapshot, &ray);
        return Ok(holds.then(|| Optimum::Unbounded(snapshot.columns.iter().copied().zip(ray).collect())));
    }
    let goal = vertex.express(&snapshot.goal)?;
    let is_stopped = |(column, rate): (usize, &Rational)| {
        snapshot.bound(column, BoundKind::Upper.times(rate)) == Some(&state.values[snapshot.columns[column]])
    };
    let scale = &goal.denominator * towards.sign();
    let rates = goal.terms().map(|(column, rate)| (snapshot.columns[column], rate / &scale));
    Ok(goal.terms().all(is_stopped).then(|| Optimum::Bounded(rates.collect())))
}

/// Whether the goal grows along a ray of the variables, and no bound stops that.
fn is_endless_gain(snapshot: &Snapshot, ray: &[Rational]) -> bool {
    let rate = |sum: &[(usize, Rational)]| sum.iter().map(|term| &term.1 * &ray[term.0]).sum::<Rational>();
    let mut rates = ray.iter().cloned().chain(snapshot.sums.iter().map(|sum| rate(sum))).enumerate();
    rate(&snapshot.goal).is_positive()
        && rates.all(|(column, rate)| rate.is_zero() || snapshot.bound(column, BoundKind::Upper.times(&rate)).is_none())
}

/// Pivots the tableau to a basis that is not singular, and moves to its vertex.
fn adopt(state: &mut State, snapshot: &Snapshot, positions: &[Position], control: &Control) -> Result<(), Unknown> {
    let mut targets = vec![None; state.columns.len()];
    for (index, column) in snapshot.columns.iter().enumerate() {
        targets[column.index()] = snapshot.value_at(index, positions[index]);
    }
    for column in state.columns.all() {
        if targets[column.index()].is_some() && state.tableau.is_basic(column) {
            control.poll()?;
            state.express(column);
            let position = state.row.entries.iter().position(|entry| targets[entry.column.index()].is_none());
            state.pivot(column, position.expect("the basis is not singular"));
        }
    }
    for (column, target) in state.columns.all().zip(targets) {
        if let Some(target) = target {
            state.shift(column, &target.minus(&state.values[column]));
        }
    }
    Ok(())
}
