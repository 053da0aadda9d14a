//! Integer solutions of rows with fractional weights, or with Int beside Real variables.
//!
//! The problem is NP-complete (Lagarias), so this is branch and bound under a budget, with the engine as its
//! relaxation: `x <= k` and `x >= k + 1` are both Horn rows. Rounding a bounded value down is a split too. Its upper
//! branch fails at once, and is looked at only if a refutation turns out to need it.
//!
//! So the search first rounds until every bounded value is whole. That is the greatest integer solution, if there is
//! any. It then branches on the unbounded variables, to see whether there is.

use super::branch::{Relaxation, branch_and_bound};
use super::engine::Engine;
use super::refutation::Failure;
use super::row::RowId;
use super::value::Value;
use crate::base::limits::INTEGER_SPLITS;
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;

/// Room that a branch leaves an unbounded variable to descend to a solution.
const MARGIN: i64 = 1000;

impl Engine {
    /// Values that satisfy the active rows and are whole on Int variables. A bounded one is the variable's
    /// greatest value in any such solution. Nothing means that the engine's own values serve.
    ///
    /// Requires a successful check, and leaves the engine as it was.
    pub fn integer_values(&mut self) -> Result<Option<Vec<Value>>, Failure> {
        whole_values(self, INTEGER_SPLITS)
    }

    /// The same under a budget that suits the size of the system, for a caller that has other means to go on with.
    pub fn integer_values_if_easy(&mut self) -> Result<Option<Vec<Value>>, Failure> {
        whole_values(self, INTEGER_SPLITS.min(self.control.tuning.horn_splits_per_row * self.slots()))
    }
}

fn whole_values(engine: &mut Engine, splits: usize) -> Result<Option<Vec<Value>>, Failure> {
    if !engine.may_be_fractional() {
        return Ok(None);
    }
    let integers: Vec<Var> = (0..engine.vars()).map(Var::new).filter(|&var| engine.is_int(var)).collect();
    let (first_slot, budget) = (engine.slots(), splits + 10 * integers.len());
    let mut node = Node { engine, integers, is_root: true, greatest: None };
    let result = branch_and_bound(&mut node, first_slot, budget).map(|()| node.greatest);
    engine.truncate(first_slot, engine.vars());
    result
}

/// `var <= most` for the engine's own, possibly flipped, variable, in the caller's terms.
fn at_most(engine: &Engine, var: Var, most: Rational) -> Constraint {
    if engine.is_flipped(var) { (-var).le(most) } else { var.le(most) }
}

/// Each of the candidates that is Int and has a bounded value that is not whole, with the row that rounds it down.
pub(super) fn roundings(engine: &Engine, candidates: &[Var]) -> Vec<(Var, Constraint)> {
    let mut rows = Vec::new();
    for &var in candidates {
        let value = &engine.values()[var.index()];
        if engine.is_int(var) && value.is_bounded() && value.floor() != value.finite {
            rows.push((var, at_most(engine, var, value.floor())));
        }
    }
    rows
}

/// The engine at a node of the search.
struct Node<'a> {
    engine: &'a mut Engine,
    integers: Vec<Var>,
    is_root: bool,
    /// The values when no bounded one was left to round for the first time.
    greatest: Option<Vec<Value>>,
}

impl Relaxation for Node<'_> {
    fn enter(&mut self, id: RowId, branch: &Constraint) {
        self.engine.push();
        assert!(self.engine.define(id, branch), "a bound is Horn");
        self.engine.assert(id);
    }

    fn leave(&mut self) {
        self.engine.pop();
    }

    fn solve(&mut self) -> Result<Vec<Constraint>, Failure> {
        let rounded = if std::mem::take(&mut self.is_root) {
            roundings(self.engine, &self.integers)
        } else {
            self.engine.check()?;
            roundings(self.engine, self.engine.changed())
        };
        if !rounded.is_empty() {
            return Ok(rounded.into_iter().map(|(_, row)| row).collect());
        }
        let greatest = self.greatest.get_or_insert_with(|| self.engine.values().to_vec());
        let numbers = self.engine.numbers(self.engine.values(), Some(MARGIN));
        let broken = self.integers.iter().filter(|var| !numbers[var.index()].is_integer());
        let branches: Vec<_> = broken.map(|&var| at_most(self.engine, var, numbers[var.index()].floor())).collect();
        if branches.is_empty() {
            // A solution stays one as it moves along the ray of the `huge` parts. Far enough out, the bounded
            // variables can take their greatest values too.
            for (value, number) in greatest.iter_mut().zip(numbers).filter(|pair| !pair.0.is_bounded()) {
                (value.finite, value.tiny) = (number, Rational::ZERO);
            }
        }
        Ok(branches)
    }
}
