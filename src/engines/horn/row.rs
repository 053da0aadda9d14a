//! Rows, and the lists that lead from a variable to the active rows that contain it.

use std::cmp::Ordering;
use std::num::NonZeroU32;
use std::ops::{Index, Range};

use smallvec::SmallVec;

use super::value::{Value, Words};
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;

/// A row's slot in the engine. The engine's owner chooses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RowId(NonZeroU32);

impl RowId {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index + 1).and_then(NonZeroU32::try_from).expect("fewer than 2^32 rows"))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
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
    /// Where its tails are in `Rows::tails`, sorted by variable.
    tails: Range<u32>,
    pub constant: Rational,
    pub strict: bool,
    /// Whether the row can give an Int head a value that is not whole.
    pub fractional: bool,
    pub active: bool,
    /// Where the row stands in the head's `with_head` list, while it is there.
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
    #[inline]
    fn span(&self) -> Range<usize> {
        self.tails.start as usize..self.tails.end as usize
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

/// Most variables are in few enough rows that reading the list takes one cache miss and no allocation.
type RowList = SmallVec<[RowId; 10]>;

/// Returns the row's place in the list.
fn append(list: &mut RowList, id: RowId) -> u32 {
    list.push(id);
    list.len() as u32 - 1
}

/// Returns the row that took the place.
fn remove(list: &mut RowList, position: u32) -> Option<RowId> {
    list.swap_remove(position as usize);
    list.get(position as usize).copied()
}

/// All defined rows. An active row is in the list of its head and in that of each tail, and knows its place
/// there, so it can leave in time that does not depend on the length of those lists.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    /// The tails of all rows, and `unused` more of rows that are gone.
    tails: Vec<Tail>,
    unused: usize,
    /// Up to the last that is not 1.
    divisors: Vec<Rational>,
    /// Kept only after `list_heads`, since most systems never ask for them.
    with_head: Option<Vec<RowList>>,
    with_tail: Vec<RowList>,
    active_fractional: usize,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Requires that the rows and variables that are cut off are not in use.
    pub fn resize(&mut self, rows: usize, vars: usize) {
        self.unused += self.rows.iter().skip(rows).map(|row| row.tails.len()).sum::<usize>();
        self.rows.resize_with(rows, Row::default);
        self.divisors.truncate(rows);
        self.with_head.iter_mut().chain([&mut self.with_tail]).for_each(|lists| lists.resize(vars, RowList::new()));
    }

    pub fn reserve(&mut self, rows: usize, vars: usize) {
        self.rows.reserve(rows);
        self.tails.reserve(rows);
        self.with_tail.reserve(vars);
    }

    /// Fills a slot that is not active. Returns false, and changes nothing, if the constraint is not Horn.
    pub fn define(&mut self, id: RowId, constraint: &Constraint, kinds: &[Kind]) -> bool {
        let Some((row, divisor)) = self.new_row(constraint, kinds) else { return false };
        if id.index() >= self.len() {
            self.rows.resize_with(id.index() + 1, Row::default);
        }
        self.unused += std::mem::replace(&mut self.rows[id.index()], row).tails.len();
        if 2 * self.unused > self.tails.len() + self.len() {
            self.compact();
        }
        if !divisor.is_one() && self.divisors.len() <= id.index() {
            self.divisors.resize(id.index() + 1, Rational::ONE);
        }
        if let Some(slot) = self.divisors.get_mut(id.index()) {
            *slot = divisor;
        }
        true
    }

    /// Stores the tails, and returns the row and the number that the constraint was divided by, if it is Horn.
    fn new_row(&mut self, constraint: &Constraint, kinds: &[Kind]) -> Option<(Row, Rational)> {
        let is_head = |(var, coefficient): &(Var, Rational)| coefficient.is_positive() != kinds[var.index()].flipped;
        let mut heads = constraint.terms().iter().filter(|term| is_head(term));
        let head = heads.next();
        if heads.next().is_some() {
            return None;
        }
        let (divisor, start) = (head.map_or(Rational::ONE, |term| term.1.abs()), self.tails.len());
        for (var, coefficient) in constraint.terms().iter().filter(|term| !is_head(term)) {
            self.tails.push(Tail { var: *var, weight: coefficient.abs() / &divisor, position: 0 });
        }
        let (head, strict) = (head.map(|term| term.0), constraint.is_strict());
        let constant = constraint.bound() / &divisor;
        let whole = |tail: &Tail| tail.weight.is_integer() && kinds[tail.var.index()].integer;
        let fractional = head.is_some_and(|head| kinds[head.index()].integer)
            && (strict || !constant.is_integer() || !self.tails[start..].iter().all(whole));
        let tails = start as u32..u32::try_from(self.tails.len()).expect("fewer than 2^32 tails");
        Some((Row { head, tails, constant, strict, fractional, active: false, position: 0 }, divisor))
    }

    fn compact(&mut self) {
        let old = std::mem::take(&mut self.tails);
        for row in &mut self.rows {
            let start = self.tails.len() as u32;
            self.tails.extend_from_slice(&old[row.span()]);
            row.tails = start..self.tails.len() as u32;
        }
        self.unused = 0;
    }

    #[inline]
    pub fn tails(&self, row: &Row) -> &[Tail] {
        &self.tails[row.span()]
    }

    /// The right side at the given values, less `eps` if the row is strict.
    #[inline]
    pub fn evaluate(&self, row: &Row, values: &[Value]) -> Value {
        self.evaluate_words(row, values).map_or_else(|| self.evaluate_fractions(row, values), Value::from_words)
    }

    /// Nothing if a number is a fraction or overflows.
    #[inline]
    fn evaluate_words(&self, row: &Row, values: &[Value]) -> Option<Words> {
        let mut sum = [0, row.constant.to_word()?, -i64::from(row.strict)];
        for tail in self.tails(row) {
            let (weight, value) = (tail.weight.to_word()?, values[tail.var.index()].to_words()?);
            let part = |index: usize| sum[index].checked_add(weight.checked_mul(value[index])?);
            sum = [part(0)?, part(1)?, part(2)?];
        }
        Some(sum)
    }

    fn evaluate_fractions(&self, row: &Row, values: &[Value]) -> Value {
        let mut sum = row.base();
        for tail in self.tails(row) {
            sum.add_product(&tail.weight, &values[tail.var.index()]);
        }
        sum
    }

    /// The right side, if it is below the left side.
    #[inline]
    pub fn violation(&self, row: &Row, values: &[Value]) -> Option<Value> {
        let left = row.left(values);
        if let Some(left) = left.to_words()
            && let Some(right) = self.evaluate_words(row, values)
        {
            return (right < left).then(|| Value::from_words(right));
        }
        if left.is_long_fraction() && self.holds_unreduced(row, values) {
            return None;
        }
        Some(self.evaluate_fractions(row, values)).filter(|right| right < left)
    }

    #[cold]
    fn holds_unreduced(&self, row: &Row, values: &[Value]) -> bool {
        let (base, one, minus_one) = (row.base(), Rational::ONE, Rational::MINUS_ONE);
        let tails = self.tails(row).iter().map(|tail| (&tail.weight, &values[tail.var.index()]));
        let slack = tails.chain([(&one, &base), (&minus_one, row.left(values))]);
        let sign = |part| Rational::sign_of_sum(slack.clone().map(|(weight, value)| (weight, value.parts()[part])));
        (0..base.parts().len()).map(sign).find(|sign| sign.is_ne()).is_none_or(Ordering::is_gt)
    }

    /// Brings into the cache what evaluating some rows will read. No branch here waits for a value, so the
    /// misses overlap, where the evaluations would take them one by one.
    #[inline(never)]
    pub fn preload(&self, ids: impl Iterator<Item = RowId> + Clone, values: &[Value]) {
        let mut touched = 0;
        for id in ids.clone() {
            touched ^= self.tails.get(self[id].span().start).map_or(0, |tail| tail.position);
        }
        for id in ids {
            touched ^= self[id].left(values).touch();
            for tail in self.tails(&self[id]) {
                touched ^= values[tail.var.index()].touch();
            }
        }
        std::hint::black_box(touched);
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
        if let (Some(head), Some(lists)) = (row.head, &mut self.with_head) {
            row.position = append(&mut lists[head.index()], id);
        }
        for tail in &mut self.tails[row.span()] {
            tail.position = append(&mut self.with_tail[tail.var.index()], id);
        }
    }

    pub fn deactivate(&mut self, id: RowId) {
        let row = &mut self.rows[id.index()];
        debug_assert!(row.active);
        row.active = false;
        self.active_fractional -= usize::from(row.fractional);
        let position = row.position;
        if let (Some(head), Some(lists)) = (row.head, &mut self.with_head)
            && let Some(moved) = remove(&mut lists[head.index()], position)
        {
            self.rows[moved.index()].position = position;
        }
        for index in self[id].span() {
            let Tail { var, position, .. } = self.tails[index];
            if let Some(moved) = remove(&mut self.with_tail[var.index()], position) {
                let tails = &mut self.tails[self.rows[moved.index()].span()];
                tails[tails.partition_point(|tail| tail.var < var)].position = position;
            }
        }
    }

    /// Keeps the lists of `with_head` from now on.
    pub fn list_heads(&mut self) {
        self.with_head.get_or_insert_with(|| {
            let mut lists = vec![RowList::new(); self.with_tail.len()];
            for (index, row) in self.rows.iter_mut().enumerate() {
                if let Some(head) = row.head.filter(|_| row.active) {
                    row.position = append(&mut lists[head.index()], RowId::new(index));
                }
            }
            lists
        });
    }

    /// Requires `list_heads`.
    pub fn with_head(&self, var: Var) -> &[RowId] {
        &self.with_head.as_ref().expect("the heads are listed")[var.index()]
    }

    #[inline]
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
