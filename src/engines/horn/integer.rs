//! Integer solutions of rows with fractional weights, or with Int beside Real variables.
//!
//! The problem is NP-complete, so this is a depth-first search under a budget. It splits on `x <= k` or
//! `x >= k + 1`, both of which are Horn rows. Rounding a bounded value down is such a split too: its upper
//! side fails at once, and is looked at only if a refutation turns out to need it.

use std::collections::BTreeSet;

use super::engine::Engine;
use super::refutation::{Failure, Premise, Refutation, Step};
use super::row::RowId;
use super::value::Value;
use crate::base::limits::{INTEGER_SPLITS, Unknown};
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;

/// Room that a branch leaves an unbounded variable to descend to a solution.
const MARGIN: i64 = 1000;
/// What a search that is going well takes at most.
const SPLITS_PER_ROW: usize = 10;

/// A refuted part of the search: the last of its steps, and the depths of the enclosing splits that it uses.
struct Closed {
    step: usize,
    uses: BTreeSet<usize>,
}

/// A split on the engine's own, possibly flipped, variable.
struct Split {
    var: Var,
    floor: Rational,
    /// The number of steps when the split was made.
    steps: usize,
    /// The refutation of the lower side, once the search is on the upper side.
    below: Option<Closed>,
}

struct Search<'a> {
    engine: &'a mut Engine,
    /// The bound of the split at depth `d` is the row `first_slot + d`, in a scope of its own.
    first_slot: usize,
    splits: Vec<Split>,
    steps: Vec<Step>,
    budget: usize,
}

impl Engine {
    /// Values that satisfy the active rows and are whole on Int variables. A bounded one is the variable's
    /// greatest value in any such solution. Nothing means that the engine's own values serve.
    ///
    /// Requires a successful check, and leaves the engine as it was.
    pub fn integer_values(&mut self) -> Result<Option<Vec<Value>>, Failure> {
        self.integer_values_within(INTEGER_SPLITS)
    }

    /// The same under a budget that suits the size of the system, for a caller that has other means to go on with.
    pub fn integer_values_if_easy(&mut self) -> Result<Option<Vec<Value>>, Failure> {
        self.integer_values_within(INTEGER_SPLITS.min(SPLITS_PER_ROW * self.slots()))
    }

    fn integer_values_within(&mut self, splits: usize) -> Result<Option<Vec<Value>>, Failure> {
        if !self.may_be_fractional() {
            return Ok(None);
        }
        let integers: Vec<Var> = (0..self.vars()).map(Var::new).filter(|&var| self.is_int(var)).collect();
        let (first_slot, budget) = (self.slots(), splits + 10 * integers.len());
        let mut search = Search { engine: self, first_slot, splits: Vec::new(), steps: Vec::new(), budget };
        let result = search.run(&integers);
        (0..search.splits.len()).for_each(|_| self.pop());
        self.truncate(first_slot, self.vars());
        result.map(Some)
    }
}

impl Search<'_> {
    fn run(&mut self, integers: &[Var]) -> Result<Vec<Value>, Failure> {
        let mut greatest = None;
        let mut candidates = integers.to_vec();
        loop {
            let values = self.engine.values();
            let fractional = |value: &Value| value.is_bounded() && value.floor() != value.finite;
            let mut bounds: Vec<(Var, Rational)> = (candidates.iter())
                .filter(|&&var| self.engine.is_int(var) && fractional(&values[var.index()]))
                .map(|&var| (var, values[var.index()].floor()))
                .collect();
            if bounds.is_empty() {
                let greatest = greatest.get_or_insert_with(|| values.to_vec());
                let numbers = self.engine.numbers(values, Some(MARGIN));
                let broken = integers.iter().filter(|var| !numbers[var.index()].is_integer());
                bounds.extend(broken.map(|&var| (var, numbers[var.index()].floor())));
                if bounds.is_empty() {
                    // A solution stays one as it moves along the ray of the `huge` parts. Far enough out,
                    // the bounded variables can take their greatest values too.
                    for (value, number) in greatest.iter_mut().zip(numbers).filter(|pair| !pair.0.is_bounded()) {
                        (value.finite, value.tiny) = (number, Rational::ZERO);
                    }
                    return Ok(std::mem::take(greatest));
                }
            }
            for (var, floor) in bounds {
                self.budget = self.budget.checked_sub(1).ok_or(Unknown::IntegerBudget)?;
                self.enter(Split { var, floor, steps: self.steps.len(), below: None });
            }
            self.descend()?;
            candidates.clear();
            candidates.extend_from_slice(self.engine.changed());
        }
    }

    /// The side of a split that the search is on, in the caller's terms.
    fn side(&self, split: &Split) -> Constraint {
        let head = if self.engine.is_flipped(split.var) { -split.var } else { split.var.into() };
        if split.below.is_none() { head.le(&split.floor) } else { head.ge(&split.floor + Rational::ONE) }
    }

    fn enter(&mut self, split: Split) {
        let bound = self.side(&split);
        let id = RowId::new(self.first_slot + self.splits.len());
        self.splits.push(split);
        self.engine.push();
        assert!(self.engine.define(id, &bound), "a bound is Horn");
        self.engine.assert(id);
    }

    /// Checks, and backtracks until a check succeeds.
    fn descend(&mut self) -> Result<(), Failure> {
        loop {
            match self.engine.check() {
                Err(Failure::Infeasible(refutation)) => {
                    let closed = self.record(refutation);
                    self.backtrack(closed)?;
                }
                result => return result,
            }
        }
    }

    /// Adds the engine's conflict to the steps, with the search's own rows as bounds.
    fn record(&mut self, Refutation(mut steps): Refutation) -> Closed {
        let mut uses = BTreeSet::new();
        for step in &mut steps {
            let Step::Sum { premises, .. } = step else { continue };
            for (premise, _) in premises {
                let Premise::Row(id) = *premise else { continue };
                let Some(depth) = id.index().checked_sub(self.first_slot) else { continue };
                *premise = Premise::Side(Box::new(self.side(&self.splits[depth])));
                uses.insert(depth);
            }
        }
        self.steps.append(&mut steps);
        Closed { step: self.steps.len() - 1, uses }
    }

    /// Leaves splits until one has an upper side that is worth trying, and enters that.
    fn backtrack(&mut self, mut closed: Closed) -> Result<(), Failure> {
        while let Some(mut split) = self.splits.pop() {
            self.engine.pop();
            if !closed.uses.remove(&self.splits.len()) {
                if let Some(below) = split.below {
                    closed.step -= self.discard(split.steps, below.step + 1);
                }
                continue;
            }
            let side = Box::new(self.side(&split));
            let Some(mut below) = split.below.take() else {
                self.enter(Split { below: Some(closed), ..split });
                return Ok(());
            };
            self.steps.push(Step::Split { side, this: closed.step, other: below.step });
            if below.uses.len() > closed.uses.len() {
                std::mem::swap(&mut below.uses, &mut closed.uses);
            }
            closed.uses.extend(below.uses);
            closed.step = self.steps.len() - 1;
        }
        Err(Failure::Infeasible(Refutation(std::mem::take(&mut self.steps))))
    }

    /// Removes the steps of a side that turned out not to matter, and returns their number.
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
