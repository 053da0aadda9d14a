//! The simplex as its callers see it: define, assert, check, undo and optimise.
//!
//! A check that fails restores the values, so taking back its bounds leaves a solution. The basis stays.

use super::bounds::{Bound, BoundKind, Bounds};
use super::columns::{Column, Columns};
use super::delta::Delta;
use super::guide::Guide;
use super::optimize::optimize;
use super::repair::{admit_bounds, repair};
use super::snapshot::Snapshot;
use super::state::{Budget, Optimum, State, Stuck};
use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;

#[derive(Debug, Default)]
pub(crate) struct Simplex {
    state: State,
    guide: Guide,
    /// The time up to which the values satisfy the bounds.
    checked: usize,
    /// The checks that pass before the next audit, since one takes time in the size of the tableau.
    unaudited: usize,
    pub control: Control,
}

impl Simplex {
    #[inline]
    pub fn columns(&self) -> &Columns {
        &self.state.columns
    }

    #[inline]
    pub fn bounds(&self) -> &Bounds {
        &self.state.bounds
    }

    /// The exact pivots so far.
    pub fn pivots(&self) -> u64 {
        self.state.pivots
    }

    /// The column of which the terms are a multiple, and that factor.
    pub fn column(&mut self, terms: &[(Var, Rational)], is_int: impl Fn(Var) -> bool) -> (Column, Rational) {
        let State { columns, bounds, tableau, values, .. } = &mut self.state;
        let known = columns.len();
        let found = columns.intern(terms, is_int);
        for column in (known..columns.len()).map(Column::new) {
            tableau.add_column(columns.var(column).is_none());
        }
        bounds.resize(columns.len());
        values.resize(columns.len());
        found
    }

    /// The bound that says what a constraint does.
    pub fn define(&mut self, constraint: &Constraint, is_int: impl Fn(Var) -> bool) -> Bound {
        let (column, factor) = self.column(constraint.terms(), is_int);
        let kind = BoundKind::Upper.times(&factor);
        let tiny = if constraint.is_strict() { (!kind).sign() } else { Rational::ZERO };
        Bound { column, kind, value: Delta { finite: constraint.bound() / factor, tiny } }
    }

    /// Forgets the newest columns. Requires that they have no bounds.
    pub fn truncate(&mut self, columns: usize) {
        let state = &mut self.state;
        for column in (columns..state.columns.len()).rev().map(Column::new) {
            if let Some(variable) = state.tableau.dependents(column).map(|dependent| dependent.0).max() {
                state.exchange(variable, column);
            }
            state.tableau.pop_column();
            state.columns.pop();
        }
        state.bounds.resize(state.columns.len());
        state.values.resize(state.columns.len());
    }

    /// Puts a bound in force, unless a tighter one is. The work waits for the next check.
    #[inline]
    pub fn assert(&mut self, bound: &Bound, tag: u32) -> Result<(), Stuck> {
        let (State { columns, bounds, values, .. }, Bound { column, kind, value }) = (&mut self.state, bound);
        if bounds.value(*column, *kind).is_some_and(|old| !kind.is_past(old, value)) {
            return Ok(());
        }
        if let Some(other) = bounds.get(*column, !*kind).filter(|other| kind.is_past(&other.bound.value, value)) {
            return Err(Stuck::Conflict(vec![(tag, Rational::ONE), (other.tag, Rational::ONE)]));
        }
        if bounds.is_free(*column) && columns.var(*column).is_none() {
            values.refresh(*column, columns);
        }
        bounds.push(bound.clone(), tag, columns);
        Ok(())
    }

    /// Takes back the bounds since a time.
    pub fn undo(&mut self, time: usize) {
        self.state.bounds.undo(time, &self.state.columns);
        self.checked = self.checked.min(time);
    }

    /// Decides the bounds over the reals.
    pub fn check(&mut self) -> Result<(), Stuck> {
        let budget = self.guide.budget(&self.state, &self.control);
        admit_bounds(&mut self.state, self.checked);
        let result = match repair(&mut self.state, budget, &self.control) {
            Ok(false) => self.with_floats(None).map(drop),
            result => result.map(drop),
        };
        if result.is_ok() {
            self.checked = self.state.bounds.now();
        }
        self.conclude(result.is_ok());
        result
    }

    /// Moves to values at which a column is as far in a direction as can be, if there is an end to that. Requires a
    /// successful check.
    pub fn optimize(&mut self, goal: Column, towards: BoundKind) -> Result<Optimum, Unknown> {
        let (goal, budget) = ((goal, towards), self.guide.budget(&self.state, &self.control));
        if let Some(optimum) = optimize(&mut self.state, goal, budget, &self.control)? {
            return Ok(optimum);
        }
        let result = self.with_floats(Some(goal));
        self.conclude(result.is_ok());
        match result {
            Ok(Some(optimum)) => Ok(optimum),
            Ok(None) => {
                Ok(optimize(&mut self.state, goal, Budget::UNLIMITED, &self.control)?.expect("it has no limit"))
            }
            Err(Stuck::Unknown(reason)) => Err(reason),
            Err(Stuck::Conflict(_)) => unreachable!("the bounds have a solution"),
        }
    }

    /// Ends at values within the bounds, with the optimum if floats have led to it.
    #[cold]
    fn with_floats(&mut self, goal: Option<(Column, BoundKind)>) -> Result<Option<Optimum>, Stuck> {
        let optimum = self.guide.run(&mut self.state, goal, &self.control)?;
        if optimum.is_none() {
            self.state.suspect_all();
            admit_bounds(&mut self.state, 0);
            repair(&mut self.state, Budget::UNLIMITED, &self.control)?;
        }
        Ok(optimum)
    }

    #[inline]
    fn conclude(&mut self, keep_values: bool) {
        self.state.values.conclude(keep_values);
        if self.control.tuning.audit {
            if self.unaudited == 0 {
                self.state.audit(self.checked);
                self.unaudited = 1 + (self.columns().len() + self.state.tableau.entries()) / 32;
            }
            self.unaudited -= 1;
        }
    }

    /// The bounds in force as a linear program, with a goal to be moved in a direction.
    pub fn snapshot(&self, goal: Column, towards: BoundKind) -> Snapshot {
        Snapshot::new(&self.state, Some((goal, towards)))
    }

    /// The value of any column. Requires a successful check.
    #[inline]
    pub fn value(&self, column: Column) -> Delta {
        let State { columns, bounds, values, .. } = &self.state;
        let is_kept = columns.var(column).is_some() || !bounds.is_free(column);
        if is_kept { values[column].clone() } else { values.total(columns.sum(column)) }
    }

    /// Gives variables other values, if all bounds still hold then. Requires a successful check.
    pub fn try_values(&mut self, values: impl IntoIterator<Item = (Column, Delta)>) -> bool {
        self.state.try_values(values)
    }

    /// A number for each variable, with `eps` small enough for every bound. Requires a successful check.
    pub fn numbers(&self) -> impl Iterator<Item = (Var, Rational)> {
        let State { columns, bounds, values, .. } = &self.state;
        let mut reciprocal = Rational::ONE;
        for Bound { column, value, .. } in bounds.since(0).iter().map(|asserted| &asserted.bound) {
            let gap = value.minus(&values[*column]);
            if !gap.tiny.is_zero() && !gap.finite.is_zero() {
                reciprocal = reciprocal.max((-gap.tiny / gap.finite).ceil());
            }
        }
        columns.variables().iter().filter_map(move |&column| {
            let value = &values[column];
            Some((columns.var(column)?, &value.finite + &value.tiny / &reciprocal))
        })
    }
}
