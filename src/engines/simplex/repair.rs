//! Finds values within the bounds, by pivoting a violated column out of the basis until there is none.
//!
//! Invariants:
//! - The variables have values. So has each sum that has a bound or is outside the basis, unless it is a suspect.
//! - Every column that is out of bounds is a suspect.
//! - A check that fails restores the values, so taking back its bounds leaves a solution. The basis stays.

use super::bounds::{Bound, BoundKind, Bounds};
use super::columns::{Column, Columns};
use super::delta::Delta;
use super::tableau::{Entry, Row, Tableau};
use super::values::Values;
use crate::base::limits::{Control, Unknown, VALUE_BITS};
use crate::base::linear::{Constraint, Var};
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

#[derive(Debug, Default)]
pub(crate) struct Simplex {
    columns: Columns,
    bounds: Bounds,
    tableau: Tableau,
    values: Values,
    /// The time up to which the values satisfy the bounds.
    checked: usize,
    row: Row,
    /// For each column, the number of the pivot by which it last left the basis.
    departures: Vec<u64>,
    pub control: Control,
    pub pivots: u64,
}

impl Simplex {
    pub fn columns(&self) -> &Columns {
        &self.columns
    }

    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The column of which the terms are a multiple, and that factor.
    pub fn column(&mut self, terms: &[(Var, Rational)], is_int: impl Fn(Var) -> bool) -> (Column, Rational) {
        let known = self.columns.len();
        let found = self.columns.intern(terms, is_int);
        for column in (known..self.columns.len()).map(Column::new) {
            self.tableau.add_column(self.columns.var(column).is_none());
        }
        self.bounds.resize(self.columns.len());
        self.values.resize(self.columns.len());
        found
    }

    /// The bound that says what a constraint does.
    pub fn define(&mut self, constraint: &Constraint, is_int: impl Fn(Var) -> bool) -> Bound {
        let (column, factor) = self.column(constraint.terms(), is_int);
        let kind = BoundKind::Upper.times(&factor);
        let tiny = i64::from(constraint.is_strict()) * if kind == BoundKind::Upper { -1 } else { 1 };
        Bound { column, kind, value: Delta { finite: constraint.bound() / factor, tiny: tiny.into() } }
    }

    /// Forgets the newest columns. Requires that they have no bounds.
    pub fn truncate(&mut self, columns: usize) {
        for column in (columns..self.columns.len()).rev().map(Column::new) {
            if let Some(variable) = self.tableau.dependents(column).map(|dependent| dependent.0).max() {
                self.exchange(variable, column);
            }
            self.tableau.pop_column();
            self.columns.pop();
        }
        self.bounds.resize(self.columns.len());
        self.values.resize(self.columns.len());
    }

    fn exchange(&mut self, leaving: Column, entering: Column) {
        self.tableau.express(leaving, &self.columns, &mut self.row);
        let position = self.row.entries.iter().position(|entry| entry.column == entering);
        self.tableau.pivot(leaving, &mut self.row, position.expect("the row has the column"), &self.columns);
        self.pivots += 1;
    }

    /// Puts a bound in force, unless a tighter one is. The work waits for the next check.
    #[inline]
    pub fn assert(&mut self, bound: &Bound, tag: u32) -> Result<(), Stuck> {
        let Bound { column, kind, ref value } = *bound;
        if self.bounds.value(column, kind).is_some_and(|old| !kind.is_past(old, value)) {
            return Ok(());
        }
        if let Some(other) = self.bounds.get(column, !kind).filter(|other| kind.is_past(&other.bound.value, value)) {
            return Err(Stuck::Conflict(vec![(tag, Rational::ONE), (other.tag, Rational::ONE)]));
        }
        if self.bounds.is_free(column) && self.columns.var(column).is_none() {
            self.values.refresh(column, &self.columns);
        }
        self.bounds.push(bound.clone(), tag, &self.columns);
        Ok(())
    }

    /// Takes back the bounds since a time.
    pub fn undo(&mut self, time: usize) {
        self.bounds.undo(time, &self.columns);
        self.checked = self.checked.min(time);
    }

    /// Decides the bounds over the reals.
    pub fn check(&mut self) -> Result<(), Stuck> {
        for index in 0..self.bounds.since(self.checked).len() {
            let column = self.bounds.since(self.checked)[index].bound.column;
            let Some(kind) = self.bounds.violated(column, &self.values[column]) else { continue };
            if self.tableau.is_basic(column) {
                self.values.suspect(column);
            } else {
                self.shift(column, &self.gap(column, kind));
            }
        }
        let result = self.repair();
        if result.is_ok() {
            self.checked = self.bounds.now();
        }
        self.values.conclude(result.is_ok());
        result
    }

    /// The oldest violation is the cheapest to find, and keeps a sparse tableau sparse. In a dense one it wanders, so
    /// the worst goes first once a column has left the basis twice.
    fn repair(&mut self) -> Result<(), Stuck> {
        let (start, mut wanders) = (self.pivots, false);
        self.departures.resize(self.columns.len(), 0);
        loop {
            let bland = self.poll(start)?;
            let pick = if wanders && !bland { Values::worst_violation } else { Values::next_violation };
            let Some((column, kind)) = pick(&mut self.values, &self.columns, &self.bounds) else { return Ok(()) };
            self.tableau.express(column, &self.columns, &mut self.row);
            let Some(position) = self.entering(!kind, bland) else { return Err(self.conflict(column, kind)) };
            let entry = &self.row.entries[position];
            let (entering, rate) = (entry.column, &entry.coefficient / &self.row.denominator);
            let step = self.gap(column, kind).over(&rate);
            if step.finite.bits() > VALUE_BITS {
                return Err(Unknown::NumberSize.into());
            }
            self.shift(entering, &step);
            self.values.set(column, self.bounds.value(column, kind).expect("it was violated").clone());
            self.tableau.pivot(column, &mut self.row, position, &self.columns);
            self.values.acquit(column);
            self.values.suspect(entering);
            self.pivots += 1;
            wanders |= std::mem::replace(&mut self.departures[column.index()], self.pivots) > start;
        }
    }

    /// Whether so many pivots have passed since `start` that only Bland's rule, which cannot cycle, is left.
    fn poll(&self, start: u64) -> Result<bool, Unknown> {
        if self.pivots % 16 == 15 || self.row.denominator.bits() > 64 {
            self.control.poll()?;
        }
        Ok(self.pivots - start
            > (self.control.tuning.bland_pivots
                + self.control.tuning.bland_pivots_per_variable * self.columns.variables().len()) as u64)
    }

    /// What takes a column's value to its bound.
    fn gap(&self, column: Column, kind: BoundKind) -> Delta {
        self.bounds.value(column, kind).expect("there is a bound").minus(&self.values[column])
    }

    /// The position of a column that can move the row towards a kind. One in few rows and sums makes for a cheap pivot.
    fn entering(&self, towards: BoundKind, bland: bool) -> Option<usize> {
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

    /// The row's columns are independent, so its bounds allow no other combination and are minimal.
    fn conflict(&self, column: Column, kind: BoundKind) -> Stuck {
        let tag = |column, kind| self.bounds.get(column, kind).expect("a bound is in the way").tag;
        let blocking = |entry: &Entry| (tag(entry.column, (!kind).times(&entry.coefficient)), entry.coefficient.abs());
        let own = (tag(column, kind), self.row.denominator.clone());
        Stuck::Conflict(std::iter::once(own).chain(self.row.entries.iter().map(blocking)).collect())
    }

    /// Moves a column that is outside the basis, and with it the variables that depend on it.
    fn shift(&mut self, column: Column, step: &Delta) {
        let Self { columns, bounds, tableau, values, .. } = self;
        let mut add = |column: Column, rate: &Rational| {
            values.add_product(column, rate, step);
            bounds.users(column).iter().filter(|&&sum| tableau.is_basic(sum)).for_each(|&sum| values.suspect(sum));
            if tableau.is_basic(column) && !bounds.is_free(column) {
                values.suspect(column);
            }
        };
        debug_assert!(column.index() < columns.len() && !tableau.is_basic(column));
        add(column, &Rational::ONE);
        tableau
            .dependents(column)
            .for_each(|(variable, coefficient, denominator)| add(variable, &(coefficient / denominator)));
    }

    /// The value of any column. Requires a successful check.
    #[inline]
    pub fn value(&self, column: Column) -> Delta {
        let is_kept = self.columns.var(column).is_some() || !self.bounds.is_free(column);
        if is_kept { self.values[column].clone() } else { self.values.total(self.columns.sum(column)) }
    }

    /// Gives variables other values, if all bounds still hold then. Requires a successful check.
    pub fn try_values(&mut self, values: impl IntoIterator<Item = (Column, Delta)>) -> bool {
        for (variable, value) in values {
            self.values.set(variable, value);
            self.values.suspect(variable);
            self.bounds.users(variable).iter().for_each(|&sum| self.values.suspect(sum));
        }
        let holds = self.values.next_violation(&self.columns, &self.bounds).is_none();
        self.values.conclude(holds);
        if holds {
            let outside = (0..self.columns.len()).map(Column::new).filter(|&column| !self.tableau.is_basic(column));
            for sum in outside.filter(|&column| self.columns.var(column).is_none()) {
                self.values.refresh(sum, &self.columns);
            }
        }
        holds
    }

    /// Moves to values at which a column is as far to a kind as can be, or returns false if there is no end to
    /// that. Requires a successful check.
    pub fn optimize(&mut self, goal: Column, towards: BoundKind) -> Result<bool, Unknown> {
        let start = self.pivots;
        loop {
            let bland = self.poll(start)?;
            self.tableau.express(goal, &self.columns, &mut self.row);
            let Some(position) = self.entering(towards, bland) else { return Ok(true) };
            let (entering, kind) =
                (self.row.entries[position].column, towards.times(&self.row.entries[position].coefficient));
            let Some((step, leaving)) = self.first_obstacle(entering, kind) else { return Ok(false) };
            self.shift(entering, &step);
            let violation = self.values.next_violation(&self.columns, &self.bounds);
            debug_assert!(violation.is_none());
            self.values.conclude(true);
            if leaving != entering {
                self.exchange(leaving, entering);
            }
        }
    }

    /// How far a column outside the basis can move towards a kind, and the column whose bound stops it.
    fn first_obstacle(&self, entering: Column, kind: BoundKind) -> Option<(Delta, Column)> {
        let moving = self
            .tableau
            .dependents(entering)
            .map(|(variable, coefficient, denominator)| (variable, coefficient / denominator));
        let mut rates: hashbrown::HashMap<Column, Rational> = moving.chain([(entering, Rational::ONE)]).collect();
        let mut sums: Vec<Column> = rates.keys().flat_map(|&variable| self.bounds.users(variable)).copied().collect();
        sums.sort_unstable();
        sums.dedup();
        for sum in sums.into_iter().filter(|&sum| self.tableau.is_basic(sum)) {
            let terms = self.columns.sum(sum).iter();
            let rate = terms.filter_map(|(variable, coefficient)| Some(rates.get(variable)? * coefficient)).sum();
            rates.insert(sum, rate);
        }
        let obstacles = rates
            .iter()
            .filter(|(column, rate)| !rate.is_zero() && self.bounds.get(**column, kind.times(rate)).is_some());
        let steps = obstacles.map(|(&column, rate)| (self.gap(column, kind.times(rate)).over(rate), column));
        steps.min_by(|a, b| if kind == BoundKind::Upper { a.0.cmp(&b.0) } else { b.0.cmp(&a.0) }.then(a.1.cmp(&b.1)))
    }

    /// A number for each variable, with `eps` small enough for every bound. Requires a successful check.
    pub fn numbers(&self) -> impl Iterator<Item = (Var, Rational)> {
        let mut reciprocal = Rational::ONE;
        for Bound { column, value, .. } in self.bounds.since(0).iter().map(|asserted| &asserted.bound) {
            let gap = value.minus(&self.values[*column]);
            if !gap.tiny.is_zero() && !gap.finite.is_zero() {
                reciprocal = reciprocal.max((-gap.tiny / gap.finite).ceil());
            }
        }
        self.columns.variables().iter().filter_map(move |&column| {
            let value = &self.values[column];
            Some((self.columns.var(column)?, &value.finite + &value.tiny / &reciprocal))
        })
    }
}
