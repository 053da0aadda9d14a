//! Rows, and the lists that lead from a variable to the active rows that contain it.

use std::ops::Index;

use smallvec::SmallVec;

use super::value::Value;
use crate::linear::{Constraint, Var};
use crate::number::Rational;

/// A row's slot in the engine. The engine's owner chooses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RowId(u32);

impl RowId {
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("fewer than 2^32 rows"))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tail {
    pub var: Var,
    pub weight: Rational,
    /// Where the row stands in the variable's `with_tail` list, while it is active.
    position: u32,
}

/// `head <= constant + sum(weight * tail)` with positive weights; 0 stands for a missing head.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub head: Option<Var>,
    /// Sorted by variable.
    pub tails: SmallVec<[Tail; 2]>,
    pub constant: Rational,
    pub strict: bool,
    /// Whether the row can give an Int head a value that is not whole.
    pub fractional: bool,
    pub active: bool,
    /// Where the row stands in the head's `with_head` list, while it is active.
    position: u32,
}

/// What the engine knows of a variable besides its value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kind {
    pub integer: bool,
    /// The engine works with the variable's negation.
    pub flipped: bool,
}

impl Row {
    /// The row and the number that the constraint was divided by, or nothing if it is not Horn.
    fn new(constraint: &Constraint, kinds: &[Kind]) -> Option<(Self, Rational)> {
        let is_head = |(var, coefficient): &(Var, Rational)| coefficient.is_positive() != kinds[var.index()].flipped;
        let mut heads = constraint.terms().iter().filter(|term| is_head(term));
        let head = heads.next();
        if heads.next().is_some() {
            return None;
        }
        let divisor = head.map_or(Rational::ONE, |term| term.1.abs());
        let mut tails = SmallVec::with_capacity(constraint.terms().len() - usize::from(head.is_some()));
        for (var, coefficient) in constraint.terms().iter().filter(|term| !is_head(term)) {
            let weight = if divisor.is_one() { coefficient.abs() } else { coefficient.abs() / &divisor };
            tails.push(Tail { var: *var, weight, position: 0 });
        }
        let (head, strict) = (head.map(|term| term.0), constraint.is_strict());
        let constant = constraint.bound() / &divisor;
        let whole = |tail: &Tail| tail.weight.is_integer() && kinds[tail.var.index()].integer;
        let fractional = head.is_some_and(|head| kinds[head.index()].integer)
            && (strict || !constant.is_integer() || !tails.iter().all(whole));
        Some((Self { head, tails, constant, strict, fractional, active: false, position: 0 }, divisor))
    }

    /// The right side at the given values, less `eps` if the row is strict.
    #[inline]
    pub fn evaluate(&self, values: &[Value]) -> Value {
        let mut sum = self.base();
        for tail in &self.tails {
            sum.add_product(&tail.weight, &values[tail.var.index()]);
        }
        sum
    }

    /// The right side without the tails.
    #[inline]
    pub fn base(&self) -> Value {
        let tiny = if self.strict { Rational::MINUS_ONE } else { Rational::ZERO };
        Value { huge: Rational::ZERO, finite: self.constant.clone(), tiny }
    }

    /// The left side at the given values.
    #[inline]
    pub fn left<'a>(&self, values: &'a [Value]) -> &'a Value {
        static ZERO: Value = Value::ZERO;
        self.head.map_or(&ZERO, |head| &values[head.index()])
    }
}

type RowList = SmallVec<[RowId; 4]>;

/// All defined rows. An active row is in the list of its head and in that of each tail, and knows its place
/// there, so it can leave in time that does not depend on the length of those lists.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    /// Up to the last that is not 1.
    divisors: Vec<Rational>,
    with_head: Vec<RowList>,
    with_tail: Vec<RowList>,
    active_fractional: usize,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Requires that the rows and variables that are cut off are not in use.
    pub fn resize(&mut self, rows: usize, vars: usize) {
        self.rows.resize_with(rows, Row::default);
        self.divisors.truncate(rows);
        self.with_head.resize(vars, RowList::new());
        self.with_tail.resize(vars, RowList::new());
    }

    pub fn reserve(&mut self, rows: usize, vars: usize) {
        self.rows.reserve(rows);
        self.with_head.reserve(vars);
        self.with_tail.reserve(vars);
    }

    /// Fills a slot that is not active. Returns false, and changes nothing, if the constraint is not Horn.
    pub fn define(&mut self, id: RowId, constraint: &Constraint, kinds: &[Kind]) -> bool {
        let Some((row, divisor)) = Row::new(constraint, kinds) else { return false };
        if id.index() > self.len() {
            self.resize(id.index(), kinds.len());
        }
        if id.index() == self.len() {
            self.rows.push(row);
        } else {
            self.rows[id.index()] = row;
        }
        if !divisor.is_one() && self.divisors.len() <= id.index() {
            self.divisors.resize(id.index() + 1, Rational::ONE);
        }
        if let Some(slot) = self.divisors.get_mut(id.index()) {
            *slot = divisor;
        }
        true
    }

    /// The row is its constraint divided by this number.
    pub fn divisor(&self, id: RowId) -> Rational {
        self.divisors.get(id.index()).map_or(Rational::ONE, Rational::clone)
    }

    pub fn activate(&mut self, id: RowId) {
        let row = &mut self.rows[id.index()];
        debug_assert!(!row.active);
        row.active = true;
        self.active_fractional += usize::from(row.fractional);
        let append = |list: &mut RowList| {
            list.push(id);
            list.len() as u32 - 1
        };
        if let Some(head) = row.head {
            row.position = append(&mut self.with_head[head.index()]);
        }
        for tail in &mut row.tails {
            tail.position = append(&mut self.with_tail[tail.var.index()]);
        }
    }

    pub fn deactivate(&mut self, id: RowId) {
        /// Returns the row that took the place.
        fn remove(list: &mut RowList, position: u32) -> Option<RowId> {
            list.swap_remove(position as usize);
            list.get(position as usize).copied()
        }
        let row = &mut self.rows[id.index()];
        debug_assert!(row.active);
        row.active = false;
        self.active_fractional -= usize::from(row.fractional);
        let position = row.position;
        if let Some(moved) = row.head.and_then(|head| remove(&mut self.with_head[head.index()], position)) {
            self.rows[moved.index()].position = position;
        }
        for index in 0..self[id].tails.len() {
            let Tail { var, position, .. } = self[id].tails[index];
            if let Some(moved) = remove(&mut self.with_tail[var.index()], position) {
                let tails = &mut self.rows[moved.index()].tails;
                let place = tails.partition_point(|tail| tail.var < var);
                tails[place].position = position;
            }
        }
    }

    pub fn with_head(&self, var: Var) -> &[RowId] {
        &self.with_head[var.index()]
    }

    pub fn with_tail(&self, var: Var) -> &[RowId] {
        &self.with_tail[var.index()]
    }

    pub fn active(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.active)
    }

    pub fn any_fractional(&self) -> bool {
        self.active_fractional > 0
    }
}

impl Index<RowId> for Rows {
    type Output = Row;

    #[inline]
    fn index(&self, id: RowId) -> &Row {
        &self.rows[id.index()]
    }
}
