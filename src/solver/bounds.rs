//! Why an optimum cannot be better: a sum of asserted rows that bounds the objective.
//!
//! The engine bounds variables. So the objective gets one of its own, with the row `goal <= objective`, and the
//! certificate of that variable's greatest value is the objective's.

use hashbrown::HashSet;

use super::farkas::conjuncts;
use super::{Optimum, Priority};
use crate::base::limits::Control;
use crate::base::linear::{BoundStep, Constraint, Expr, Var};
use crate::engines::horn::{Batch, RowId};
use crate::language::term::{TermId, Terms};

/// Where a row of a bound comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Given {
    /// A conjunct of the formula with this index.
    Formula(usize),
    /// The objective with this index is held at its optimum.
    Objective(usize),
}

/// An optimum with its explanation. The variables stand for terms.
pub(crate) struct ObjectiveBound {
    /// As the user gave it.
    pub term: TermId,
    pub is_minimum: bool,
    pub optimum: Optimum,
    /// They lead to the optimum. There are none if the Horn rows among the conjuncts allow more.
    pub steps: Vec<BoundStep<Given>>,
    /// The variables that are negated to make the rows Horn.
    pub flipped: HashSet<Var>,
}

/// Explains the optima of objectives, each of which is a term and whether it is minimised.
pub(super) fn explain_optima(
    terms: &mut Terms,
    formulas: &[TermId],
    objectives: &[((TermId, bool), Optimum)],
    priority: Priority,
    control: &Control,
) -> Vec<ObjectiveBound> {
    let mut asserted = Vec::new();
    for (index, &formula) in formulas.iter().enumerate() {
        asserted.extend(conjuncts(terms, formula).into_iter().map(|row| (Given::Formula(index), row)));
    }
    // Each objective as a form to maximise, with the bound that has to be shown.
    let mut claims: Vec<Option<(Expr, Constraint)>> = Vec::new();
    for &((term, is_minimum), ref optimum) in objectives {
        let sign = if is_minimum { -1 } else { 1 };
        let form = terms.linear(term) * sign;
        claims.push(match optimum {
            Optimum::Attained(value) => Some((form.clone(), form.le(Expr::from(value) * sign))),
            Optimum::Approached(value) => Some((form.clone(), form.lt(Expr::from(value) * sign))),
            Optimum::Unbounded => None,
        });
    }
    let mut bounds = Vec::new();
    for (index, &((term, is_minimum), ref optimum)) in objectives.iter().enumerate() {
        let mut held = Vec::new();
        for (other, claim) in claims.iter().enumerate() {
            let is_held = match priority {
                Priority::Lexicographic => other < index,
                Priority::Pareto => other != index,
                Priority::Independent => false,
            };
            if let Some((_, bound)) = claim.as_ref().filter(|claim| is_held && !claim.1.is_strict()) {
                held.push((Given::Objective(other), Constraint { strict: false, ..bound.negated() }));
            }
        }
        let rows: Vec<&(Given, Constraint)> = asserted.iter().chain(&held).collect();
        let proof = claims[index].as_ref().and_then(|(form, bound)| prove(terms, &rows, form, bound, control));
        let (steps, flipped) = proof.unwrap_or_default();
        bounds.push(ObjectiveBound { term, is_minimum, optimum: optimum.clone(), steps, flipped });
    }
    bounds
}

/// Steps from the rows to a bound on a form, and the variables that are negated for that.
fn prove(
    terms: &Terms,
    rows: &[&(Given, Constraint)],
    form: &Expr,
    bound: &Constraint,
    control: &Control,
) -> Option<(Vec<BoundStep<Given>>, HashSet<Var>)> {
    let goal = Var::new(terms.len());
    let (link, is_int) = (goal.le(form.clone()), |var| var != goal && terms.is_int(var));
    let mut batch = Batch::new(rows.iter().map(|row| &row.1).chain([&link]), &goal.into(), is_int, control);
    let mut steps = batch.derive()?;

    // Without the link, the last step bounds the form.
    let last = steps.last_mut()?;
    last.entries.retain(|entry| entry.source != RowId::new(rows.len()));
    last.bound = Constraint::nonpositive(form.clone() - last.bound.bound(), last.bound.is_strict());
    if last.bound != *bound {
        return None;
    }
    if let [.., before, last] = &steps[..]
        && before.bound == last.bound
    {
        steps.pop();
    }
    let steps = steps.into_iter().map(|step| step.with_sources(|id| rows[id.index()].0));
    Some((steps.collect(), batch.flipped().collect()))
}
