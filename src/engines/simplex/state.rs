//! What every algorithm of the simplex works on, and the two steps that they share: a shift and a pivot.
//!
//! Invariants, which `audit` checks:
//! - The variables have values. So has each sum that has a bound or is outside the basis, unless it is a suspect.
//! - Every column that is out of bounds is a suspect, or has a bound that no check has seen yet.
//! - The row of each basic variable is an identity: it follows from the definitions of the sums alone.

use super::bounds::{BoundKind, Bounds};
use super::columns::{Column, Columns};
use super::delta::Delta;
use super::tableau::{Entry, Row, Tableau, effort};
use super::values::Values;
use crate::base::limits::{Control, Unknown};
use crate::base::number::Rational;

/// Why there are no values to show.
#[derive(Debug)]
pub(crate) enum Stuck {
    /// The tags of a minimal set of bounds that contradict each other. Each has the multiplier for its constraint
    /// with the coefficients divided by their gcd.
    Conflict(Vec<(u32, Rational)>),
    Unknown(Unknown),
}

impl From<Unknown> for Stuck {
    fn from(reason: Unknown) -> Self {
        Self::Unknown(reason)
    }
}

/// Why a goal can go no further, or why it can go on for ever.
#[derive(Debug)]
pub(crate) enum Optimum {
    /// The goal is this combination of columns, each of which is at the bound that keeps the goal from going on.
    Bounded(Vec<(Column, Rational)>),
    /// The variables can move at these rates for ever.
    Unbounded(Vec<(Column, Rational)>),
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub columns: Columns,
    pub bounds: Bounds,
    pub tableau: Tableau,
    pub values: Values,
    /// The row that is being worked with.
    pub row: Row,
    /// For each column, the number of the pivot by which it last left the basis.
    pub departures: Vec<u64>,
    pub pivots: u64,
}

/// When an exact algorithm has to hand over to floats.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The most that `State::work` may reach, and the most entries of the tableau.
    pub work: usize,
    pub entries: usize,
}

impl Budget {
    pub const UNLIMITED: Self = Self { work: usize::MAX, entries: usize::MAX };

    pub fn is_spent(self, state: &State) -> bool {
        state.work() >= self.work || state.tableau.entries() > self.entries
    }
}

impl State {
    /// The entries that have been computed so far. One with a big number counts for several.
    pub fn work(&self) -> usize {
        self.tableau.work + self.values.work
    }

    /// What takes a column's value to its bound.
    pub fn gap(&self, column: Column, kind: BoundKind) -> Delta {
        self.bounds.value(column, kind).expect("there is a bound").minus(&self.values[column])
    }

    /// Makes `row` that of a column.
    pub fn express(&mut self, column: Column) {
        self.tableau.express(column, &self.columns, &mut self.row);
    }

    /// Swaps a basic column, whose row is `row`, with the column at a position of that.
    pub fn pivot(&mut self, leaving: Column, position: usize) {
        self.tableau.pivot(leaving, &mut self.row, position, &self.columns);
        self.pivots += 1;
    }

    pub fn exchange(&mut self, leaving: Column, entering: Column) {
        self.express(leaving);
        let position = self.row.entries.iter().position(|entry| entry.column == entering);
        self.pivot(leaving, position.expect("the row has the column"));
    }

    /// Moves a column that is outside the basis, and with it the variables that depend on it.
    pub fn shift(&mut self, column: Column, step: &Delta) {
        let Self { bounds, tableau, values, .. } = self;
        values.work += (1 + tableau.dependents(column).len()) * effort(&step.finite);
        let mut add = |column: Column, rate: &Rational| {
            values.add_product(column, rate, step);
            for &sum in bounds.users(column) {
                if tableau.is_basic(sum) {
                    values.suspect(sum);
                }
            }
            if tableau.is_basic(column) && !bounds.is_free(column) {
                values.suspect(column);
            }
        };
        debug_assert!(!tableau.is_basic(column));
        add(column, &Rational::ONE);
        for (variable, coefficient, denominator) in tableau.dependents(column) {
            add(variable, &(coefficient / denominator));
        }
    }

    /// Whether so many pivots have passed since `start` that only Bland's rule, which cannot cycle, is left.
    pub fn needs_bland(&self, start: u64, control: &Control) -> Result<bool, Unknown> {
        if self.pivots % 16 == 15 || self.row.denominator.bits() > 64 {
            control.poll()?;
        }
        let tuning = &control.tuning;
        let patience = tuning.bland_pivots + tuning.bland_pivots_per_variable * self.columns.variables().len();
        Ok(self.pivots - start >= patience as u64)
    }

    /// The position in `row` of a column that can move it in a direction. One in few rows and sums makes for a cheap
    /// pivot.
    pub fn entering(&self, towards: BoundKind, bland: bool) -> Option<usize> {
        let has_room = |Entry { column, coefficient, .. }: &Entry| {
            let kind = towards.times(coefficient);
            self.bounds.value(*column, kind).is_none_or(|bound| kind.is_past(bound, &self.values[*column]))
        };
        let cost = |column: Column| {
            let scattered = (column.index() as u32 ^ self.pivots as u32).wrapping_mul(0x9e37_79b9);
            let uses = self.tableau.dependents(column).len() + self.bounds.users(column).len();
            if bland { (column.index(), 0) } else { (uses, scattered) }
        };
        let candidates = self.row.entries.iter().enumerate().filter(|(_, entry)| has_room(entry));
        candidates.min_by_key(|(_, entry)| cost(entry.column)).map(|(position, _)| position)
    }

    /// The conflict of a bound with the bounds in its column's row. The row's columns are independent, so its bounds
    /// allow no other combination and are minimal.
    pub fn conflict<'a>(
        &self,
        (column, kind): (Column, BoundKind),
        row: impl Iterator<Item = (Column, &'a Rational)>,
        denominator: &Rational,
    ) -> Stuck {
        let tag = |column, kind| self.bounds.get(column, kind).expect("a bound is in the way").tag;
        let blocking = row.map(|(column, rate)| (tag(column, (!kind).times(rate)), rate.abs()));
        Stuck::Conflict(std::iter::once((tag(column, kind), denominator.clone())).chain(blocking).collect())
    }

    /// Gives variables other values if all bounds hold then, and otherwise restores those of the last check.
    pub fn try_values(&mut self, values: impl IntoIterator<Item = (Column, Delta)>) -> bool {
        for (variable, value) in values {
            self.values.set(variable, value);
            self.values.suspect(variable);
            for &sum in self.bounds.users(variable) {
                self.values.suspect(sum);
            }
        }
        let holds = self.values.next_violation(&self.columns, &self.bounds).is_none();
        self.values.conclude(holds);
        if holds {
            for sum in self.columns.all() {
                if !self.tableau.is_basic(sum) && self.bounds.is_free(sum) && self.columns.var(sum).is_none() {
                    self.values.refresh(sum, &self.columns);
                }
            }
        }
        holds
    }

    /// Makes every column a suspect that has a bound.
    pub fn suspect_all(&mut self) {
        for column in self.columns.all() {
            if !self.bounds.is_free(column) {
                self.values.suspect(column);
            }
        }
    }

    /// Panics unless the invariants hold, and the values satisfy all bounds up to a time. Requires that no check is
    /// running.
    pub fn audit(&self, checked: usize) {
        self.tableau.audit(&self.columns);
        for column in self.columns.all() {
            let is_kept = !self.bounds.is_free(column) || !self.tableau.is_basic(column);
            if is_kept && self.columns.var(column).is_none() {
                assert_eq!(self.values[column], self.values.total(self.columns.sum(column)), "a sum is up to date");
            }
            for kind in BoundKind::BOTH {
                let bound = self.bounds.at(checked, column, kind).map(|asserted| &asserted.bound.value);
                assert!(bound.is_none_or(|bound| !kind.is_past(&self.values[column], bound)), "a checked bound holds");
            }
        }
    }
}
