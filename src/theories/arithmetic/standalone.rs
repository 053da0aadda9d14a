//! Standalone branch and bound: decides some rows with no CDCL search around them, and refutes them step by step.
//!
//! This finds the multipliers of a clause again, and does the splitting for a host that takes no new atoms. It is the
//! Horn engine's `branch_and_bound`, with a simplex for its relaxation.

use crate::base::limits::{Control, INTEGER_SPLITS, Unknown};
use crate::base::linear::{Constraint, Expr, Var};
use crate::base::number::Rational;
use crate::engines::horn::{Batch, Failure, Premise, Refutation, Relaxation, RowId, Step, branch_and_bound};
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

/// Values for the variables of the rows, by branch and bound under the budget.
pub(super) fn by_simplex(
    rows: &[&Constraint],
    is_int: impl Fn(Var) -> bool,
    control: &Control,
) -> Result<Vec<(Var, Rational)>, Failure> {
    let (simplex, splitter) = Default::default();
    let mut node = Node { rows, is_int, simplex, splitter, times: Vec::new(), stuck: None, solution: Vec::new() };
    node.simplex.control = control.clone();
    for (index, row) in rows.iter().enumerate() {
        node.assert(RowId::new(index), row);
    }
    branch_and_bound(&mut node, rows.len(), INTEGER_SPLITS)?;
    Ok(node.solution)
}

/// A simplex at a node of the search. The tag of a bound is its row's slot.
struct Node<'a, F> {
    rows: &'a [&'a Constraint],
    is_int: F,
    simplex: Simplex,
    splitter: Splitter,
    /// The time of the simplex before each open branch.
    times: Vec<usize>,
    /// A conflict that has come up since the last `solve`.
    stuck: Option<Stuck>,
    solution: Vec<(Var, Rational)>,
}

impl<F: Fn(Var) -> bool> Node<'_, F> {
    fn assert(&mut self, id: RowId, row: &Constraint) {
        if self.stuck.is_none() {
            let bound = self.simplex.define(row, &self.is_int);
            self.stuck = self.simplex.assert(&bound, id.index() as u32).err();
        }
    }
}

impl<F: Fn(Var) -> bool> Relaxation for Node<'_, F> {
    fn enter(&mut self, id: RowId, branch: &Constraint) {
        self.times.push(self.simplex.bounds().now());
        self.assert(id, branch);
    }

    fn leave(&mut self) {
        self.simplex.undo(self.times.pop().expect("a branch is open"));
    }

    fn solve(&mut self) -> Result<Vec<Constraint>, Failure> {
        self.simplex.control.poll()?;
        match self.stuck.take().map_or_else(|| self.simplex.check(), Err) {
            Ok(()) => {
                let branch = self.splitter.split(&mut self.simplex)?;
                if branch.is_none() {
                    self.solution = self.simplex.numbers().collect();
                }
                Ok(Vec::from_iter(branch))
            }
            Err(Stuck::Unknown(reason)) => Err(reason.into()),
            Err(Stuck::Conflict(tags)) => {
                // The simplex has each row without a common factor, as a branch is already.
                let factor = |tag: usize| self.rows.get(tag).map_or(Rational::ONE, |&row| row.clone().make_primitive());
                let premise = |(tag, multiplier): (u32, Rational)| {
                    (Premise::Row(RowId::new(tag as usize)), multiplier / factor(tag as usize))
                };
                let premises = tags.into_iter().map(premise).collect();
                Err(Failure::Infeasible(Refutation(vec![Step::Sum { premises, cycle: 0 }])))
            }
        }
    }
}
