//! Gathers why each optimum of a check cannot be better.

use super::{Explanation, Place, Row, name, place, row, row_text};
use crate::base::linear::{BoundStep, Constraint};
use crate::base::number::Rational;
use crate::solver::{Context, Given, ObjectiveBound, Optimum};

/// A sum of rows and of earlier steps, with the user's names.
pub(super) struct Step {
    pub rows: Vec<Row>,
    /// The positions of those steps, with their multipliers.
    pub earlier: Vec<(usize, Rational)>,
    /// If the sum is rounded: the row at which that happens, and the sum before.
    pub rounding: Option<(Place, String)>,
    pub bound: Constraint,
    /// The names of the bound's variables, and the bound as text.
    pub names: Vec<String>,
    pub text: String,
}

/// What limits an objective.
pub(super) struct Limit {
    pub objective: String,
    pub is_minimum: bool,
    pub optimum: Optimum,
    /// None if it is unbounded, or if Horn rows alone do not limit it so.
    pub steps: Vec<Step>,
}

pub(super) fn explain(solver: &mut Context) -> Explanation {
    let bounds = solver.explain_optima().unwrap_or_default();
    if bounds.is_empty() {
        return Explanation::Sat;
    }
    Explanation::Optima(bounds.iter().map(|bound| limit(solver, bound)).collect())
}

fn limit(solver: &Context, ObjectiveBound { term, is_minimum, optimum, steps, flipped }: &ObjectiveBound) -> Limit {
    let sum = |step: &BoundStep<Given>| {
        let rows = step.entries.iter().map(|entry| (&entry.multiplier, &entry.row));
        Constraint::combine(rows.chain(step.earlier.iter().map(|(earlier, factor)| (factor, &steps[*earlier].bound))))
    };
    let step = |step: &BoundStep<Given>| Step {
        rows: step.entries.iter().map(|entry| row(solver, entry.source, entry, flipped)).collect(),
        earlier: step.earlier.clone(),
        rounding: step.rounded_at.map(|given| (place(solver, given), row_text(solver, &sum(step), flipped))),
        bound: step.bound.clone(),
        names: step.bound.terms().iter().map(|term| name(solver, term.0)).collect(),
        text: row_text(solver, &step.bound, flipped),
    };
    let (objective, steps) = (solver.to_smtlib(*term), steps.iter().map(step).collect());
    Limit { objective, is_minimum: *is_minimum, optimum: optimum.clone(), steps }
}
