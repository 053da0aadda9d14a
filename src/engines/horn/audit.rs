//! Checks of the engine's invariants, which run while `Tuning::with_audit` is on. A failed one panics.

use super::components::Components;
use super::reasons::Reasons;
use super::row::{RowId, Rows};
use super::state::State;
use super::value::Value;
use crate::base::limits::Control;
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;

/// An audit reads every row. One is due after so many rows have been earned, at this many for each step of the engine.
/// So a small system is audited after every call, and a large one takes a constant factor longer.
const ROWS_PER_STEP: u64 = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Auditor {
    calls: u64,
    /// The engine's calls and evaluations at the last audit.
    steps: u64,
}

impl Auditor {
    /// Checks the state between two calls, if that is due. `agenda` has the rows that wait for the next check.
    #[cold]
    pub fn audit(&mut self, rows: &Rows, state: &State, agenda: &[RowId], evaluations: u64) {
        self.calls += 1;
        let steps = self.calls + evaluations;
        if (steps - self.steps) * ROWS_PER_STEP < (rows.len() + state.values.len()) as u64 {
            return;
        }
        self.steps = steps;
        rows.audit();
        audit_reasons(rows, state);
        let mut waits = vec![false; rows.len()];
        for id in agenda.iter().filter(|id| id.index() < rows.len()) {
            waits[id.index()] = true;
        }
        for (id, row) in rows.active().filter(|(id, _)| !waits[id.index()]) {
            assert!(*row.left(&state.values) <= rows.evaluate(row, &state.values), "{id:?} holds or is on the agenda");
        }
    }
}

/// Proper reasons, none of which allows more than its head's value, make the values bound every solution.
fn audit_reasons(rows: &Rows, state: &State) {
    let vars = || (0..state.values.len()).map(Var::new);
    for var in vars() {
        let value = &state.values[var.index()];
        let Some(id) = state.reasons[var.index()] else {
            assert_eq!(*value, Value::TOP, "{var} is at M without a reason");
            continue;
        };
        assert!(rows[id].active && rows[id].head() == Some(var), "the reason of {var} is an active row of its own");
        assert!(*value >= rows.evaluate(&rows[id], &state.values), "{var} is no lower than its reason makes it");
    }
    // With a control of its own, the audit takes no interruption that is meant for a check.
    let graph = Reasons { rows, reasons: &state.reasons, control: &Control::default() };
    assert_ne!(graph.are_proper(&mut Components::default(), vars()), Ok(false), "the reasons are proper");
}

/// Checks that constraints add up to a contradiction.
#[cold]
pub(super) fn audit_conflict(parts: &[(Rational, Constraint)]) {
    assert!(parts.iter().all(|part| part.0.is_positive()), "the multipliers of a conflict are positive");
    let sum = Constraint::combine(parts.iter().map(|(multiplier, row)| (multiplier, row)));
    assert_eq!(sum.truth(), Some(false), "a conflict adds up to a contradiction, and not to {sum}");
}
