//! Depth-first branch and bound (Land and Doig), with a refutation if there is no integer solution.
//!
//! A relaxation solves the rows over the reals. Where a sum of Int variables is not whole, the search splits on
//! `sum <= k` or `sum >= k + 1`, which leaves out that point and no integer one. It jumps back over the splits that a
//! conflict does not use, so their second branches are never tried.
//!
//! Invariant: the relaxation has one scope for each open split, with the branch that the search is on.

use std::collections::BTreeSet;

use super::refutation::{Failure, Premise, Refutation, Step};
use super::row::RowId;
use crate::base::limits::Unknown;
use crate::base::linear::Constraint;

/// What solves the rows of a node over the reals.
pub(crate) trait Relaxation {
    /// Opens a scope with one more row, which conflicts are to name by this slot.
    fn enter(&mut self, id: RowId, branch: &Constraint);

    /// Closes the innermost scope.
    fn leave(&mut self);

    /// The first branches of the splits to make, or none if the solution is whole. A refutation is one sum of rows.
    fn solve(&mut self) -> Result<Vec<Constraint>, Failure>;
}

/// A refuted part of the search: the last of its steps, and the depths of the enclosing splits that it uses.
struct Closed {
    step: usize,
    uses: BTreeSet<usize>,
}

struct Split {
    /// The one that the search is on.
    branch: Constraint,
    /// The number of steps when the split was made.
    steps: usize,
    /// The refutation of the first branch, once the search is on the second.
    first: Option<Closed>,
}

struct Search<'a, R> {
    relaxation: &'a mut R,
    /// The branch of the split at depth `d` is the row `first_slot + d`.
    first_slot: usize,
    splits: Vec<Split>,
    steps: Vec<Step>,
}

/// Searches until the relaxation has seen a whole solution, with at most `budget` splits. The slots from `first_slot` on
/// are for the branches. It closes every scope that it opens, so the relaxation has to note its solution.
pub(crate) fn branch_and_bound(
    relaxation: &mut impl Relaxation,
    first_slot: usize,
    budget: usize,
) -> Result<(), Failure> {
    let mut search = Search { relaxation, first_slot, splits: Vec::new(), steps: Vec::new() };
    let result = search.run(budget);
    for _ in search.splits {
        search.relaxation.leave();
    }
    result
}

impl<R: Relaxation> Search<'_, R> {
    fn run(&mut self, mut budget: usize) -> Result<(), Failure> {
        loop {
            match self.relaxation.solve() {
                Ok(branches) if branches.is_empty() => return Ok(()),
                Ok(branches) => {
                    budget = budget.checked_sub(branches.len()).ok_or(Unknown::IntegerBudget)?;
                    for branch in branches {
                        self.enter(Split { branch, steps: self.steps.len(), first: None });
                    }
                }
                Err(Failure::Infeasible(refutation)) => {
                    let closed = self.record(refutation);
                    self.backtrack(closed)?;
                }
                Err(unknown) => return Err(unknown),
            }
        }
    }

    fn enter(&mut self, split: Split) {
        self.relaxation.enter(RowId::new(self.first_slot + self.splits.len()), &split.branch);
        self.splits.push(split);
    }

    /// Adds the relaxation's conflict to the steps, with the search's own rows as branches.
    fn record(&mut self, Refutation(mut steps): Refutation) -> Closed {
        let mut uses = BTreeSet::new();
        for step in &mut steps {
            let Step::Sum { premises, .. } = step else { continue };
            for (premise, _) in premises {
                let Premise::Row(id) = *premise else { continue };
                let Some(depth) = id.index().checked_sub(self.first_slot) else { continue };
                *premise = Premise::Branch(Box::new(self.splits[depth].branch.clone()));
                uses.insert(depth);
            }
        }
        self.steps.append(&mut steps);
        Closed { step: self.steps.len() - 1, uses }
    }

    /// Leaves splits until one has a second branch that is worth trying, and enters that.
    fn backtrack(&mut self, mut closed: Closed) -> Result<(), Failure> {
        while let Some(Split { branch, steps, first }) = self.splits.pop() {
            self.relaxation.leave();
            if !closed.uses.remove(&self.splits.len()) {
                if let Some(first) = first {
                    closed.step -= self.discard(steps, first.step + 1);
                }
                continue;
            }
            let Some(mut first) = first else {
                self.enter(Split { branch: branch.other_branch(), steps, first: Some(closed) });
                return Ok(());
            };
            self.steps.push(Step::Split { branch: Box::new(branch), this: closed.step, other: first.step });
            if first.uses.len() > closed.uses.len() {
                std::mem::swap(&mut first.uses, &mut closed.uses);
            }
            closed.uses.extend(first.uses);
            closed.step = self.steps.len() - 1;
        }
        Err(Failure::Infeasible(Refutation(std::mem::take(&mut self.steps))))
    }

    /// Removes the steps of a branch that turned out not to matter, and returns their number.
    fn discard(&mut self, start: usize, end: usize) -> usize {
        self.steps.drain(start..end);
        for step in &mut self.steps[start..] {
            if let Step::Split { this, other, .. } = step {
                *this -= end - start;
                *other -= end - start;
            }
        }
        end - start
    }
}
