//! Standalone branch and bound: decides some rows with no CDCL search around them, and refutes them step by step.
//!
//! This finds the multipliers of a clause again, and does the splitting for a host that takes no new atoms. The search
//! is depth first (Land and Doig), and skips the second branch of a split that the first one's refutation did not use.

use std::collections::BTreeSet;

use crate::base::limits::{Control, INTEGER_SPLITS, Unknown};
use crate::base::linear::{Constraint, Expr, Var};
use crate::base::number::Rational;
use crate::engines::horn::{Batch, Failure, Premise, Refutation, RowId, Step};
use crate::engines::integer::Splitter;
use crate::engines::simplex::{Simplex, Stuck};

/// Whether the rows have only the coefficients 1 and -1, and add up to a contradiction as they stand.
fn is_cycle(rows: &[&Constraint]) -> bool {
    let (mut heads, mut tails) = (Vec::with_capacity(rows.len()), Vec::with_capacity(rows.len()));
    let (mut bound, mut strict) = (Rational::ZERO, false);
    for row in rows {
        for (var, coefficient) in row.terms() {
            match coefficient.to_i64() {
                Some(1) => heads.push(*var),
                Some(-1) => tails.push(*var),
                _ => return false,
            }
        }
        bound += row.bound();
        strict |= row.is_strict();
    }
    heads.sort_unstable();
    tails.sort_unstable();
    heads == tails && (bound.is_negative() || (strict && bound.is_zero()))
}

/// A refutation of the rows of a clause, which need not be minimal. Nothing if they have a solution.
pub(crate) fn refute_quickly(
    rows: &[&Constraint],
    is_int: impl Fn(Var) -> bool,
    control: &Control,
) -> Result<Option<Refutation>, Unknown> {
    // The multipliers of a cycle of differences are all 1, and trying that is quicker than solving.
    if !is_cycle(rows) {
        return refute(rows, is_int, control);
    }
    let premises = (0..rows.len()).map(|index| (Premise::Row(RowId::new(index)), Rational::ONE)).collect();
    Ok(Some(Refutation(vec![Step::Sum { premises, cycle: 0 }])))
}

/// A refutation that numbers the rows from 0, or nothing if they have a solution. It is one minimal sum if they have
/// none over the reals.
pub(crate) fn refute(
    rows: &[&Constraint],
    is_int: impl Fn(Var) -> bool,
    control: &Control,
) -> Result<Option<Refutation>, Unknown> {
    let mut batch = Batch::new(rows.iter().copied(), &Expr::default(), &is_int, control);
    let is_horn = batch.left_out().is_empty();
    let found = if is_horn { batch.solve(0).map(drop) } else { batch.relax() };
    let found = match found {
        Ok(()) if is_horn => Ok(()),
        Ok(()) | Err(Failure::Unknown(Unknown::IntegerBudget)) => by_simplex(rows, is_int, control).map(drop),
        failure => failure,
    };
    match found {
        Ok(()) => Ok(None),
        Err(Failure::Infeasible(refutation)) => Ok(Some(refutation)),
        Err(Failure::Unknown(reason)) => Err(reason),
    }
}

/// A refuted part of the search: the last of its steps, and the depths of the enclosing splits that it uses.
struct Closed {
    step: usize,
    uses: BTreeSet<usize>,
}

struct Split {
    /// The branch that the search is on.
    branch: Constraint,
    /// The time of the simplex before it.
    time: usize,
    /// The refutation of the first branch, once the search is on the second.
    first: Option<Closed>,
}

/// Values for the variables of the rows. It searches depth first, under the budget.
pub(super) fn by_simplex(
    rows: &[&Constraint],
    is_int: impl Fn(Var) -> bool,
    control: &Control,
) -> Result<Vec<(Var, Rational)>, Failure> {
    let (mut simplex, mut splitter) = (Simplex::default(), Splitter::default());
    simplex.control = control.clone();
    let (mut splits, mut steps) = (Vec::<Split>::new(), Vec::new());
    // A tag is the number of a row, and past those the depth of a split.
    let assert = |simplex: &mut Simplex, row: &Constraint, tag: usize| {
        let bound = simplex.define(row, &is_int);
        simplex.assert(&bound, tag as u32)
    };
    let mut asserted = rows.iter().enumerate().try_for_each(|(tag, row)| assert(&mut simplex, row, tag));
    for _ in 0..INTEGER_SPLITS {
        let split = match asserted.and_then(|()| simplex.check()) {
            Err(Stuck::Unknown(reason)) => return Err(reason.into()),
            Ok(()) => match splitter.split(&mut simplex)? {
                Some(branch) => Split { branch, time: simplex.bounds().now(), first: None },
                None => return Ok(simplex.numbers().collect()),
            },
            Err(Stuck::Conflict(tags)) => {
                let uses = tags.iter().filter_map(|(tag, _)| (*tag as usize).checked_sub(rows.len())).collect();
                let premise = |(tag, multiplier): (u32, Rational)| match rows.get(tag as usize) {
                    Some(&row) => (Premise::Row(RowId::new(tag as usize)), multiplier / row.clone().make_primitive()),
                    None => (Premise::Side(Box::new(splits[tag as usize - rows.len()].branch.clone())), multiplier),
                };
                steps.push(Step::Sum { premises: tags.into_iter().map(premise).collect(), cycle: 0 });
                let closed = Closed { step: steps.len() - 1, uses };
                let Some(split) = backtrack(closed, &mut splits, &mut steps) else {
                    return Err(Failure::Infeasible(Refutation(steps)));
                };
                simplex.undo(split.time);
                split
            }
        };
        control.poll()?;
        asserted = assert(&mut simplex, &split.branch, rows.len() + splits.len());
        splits.push(split);
    }
    Err(Unknown::IntegerBudget.into())
}

/// Leaves splits until one has a second branch that is worth trying, and returns that.
fn backtrack(mut closed: Closed, splits: &mut Vec<Split>, steps: &mut Vec<Step>) -> Option<Split> {
    loop {
        let Split { branch, time, first } = splits.pop()?;
        if !closed.uses.remove(&splits.len()) {
            continue;
        }
        let Some(first) = first else { return Some(Split { branch: branch.other_side(), time, first: Some(closed) }) };
        steps.push(Step::Split { side: Box::new(branch), this: closed.step, other: first.step });
        closed.uses.extend(first.uses);
        closed.step = steps.len() - 1;
    }
}
