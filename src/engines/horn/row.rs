//! Rows, and the lists that lead from a variable to the active rows that contain it.
//!
//! A row takes 20 bytes and each tail 12, since the engine mostly waits for memory. The constraint that a row came from
//! can be made again from it.
//!
//! Invariant: an active row is in the list of each tail, and knows its place there. So it can leave in time that does
//! not depend on the length of those lists. The same holds for heads, once they are listed.

use std::cmp::Ordering;
use std::num::NonZeroU32;
use std::ops::{Index, Range};

use smallvec::SmallVec;

use super::value::{Value, Words};
use crate::base::linear::{Constraint, Inequality, Terms, Var};
use crate::base::number::{NumberTable, Packed, Rational, Rough};
use crate::base::tuning::Tuning;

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

#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    pub var: Var,
    weight: Packed,
    /// Where the row stands in the variable's `with_tail` list, while it is active.
    position: u32,
}

/// `head <= constant + sum(weight * tail)` with positive weights; 0 stands for a missing head.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// The head's number, counted from 1.
    head: Option<NonZeroU32>,
    /// Where its tails are in `Rows::tails`, sorted by variable.
    tails: Range<u32>,
    constant: Packed,
    pub strict: bool,
    /// Whether the row can give an Int head a value that is not whole.
    fractional: bool,
    pub active: bool,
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
    pub fn head(&self) -> Option<Var> {
        self.head.map(|head| Var::new(head.get() as usize - 1))
    }

    #[inline]
    fn span(&self) -> Range<usize> {
        self.tails.start as usize..self.tails.end as usize
    }

    /// The left side at the given values.
    #[inline]
    pub fn left<'a>(&self, values: &'a [Value]) -> &'a Value {
        static ZERO: Value = Value::ZERO;
        self.head().map_or(&ZERO, |head| &values[head.index()])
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

/// The active rows of each head, and each row's place in its list.
#[derive(Clone, Debug)]
struct Heads {
    lists: Vec<RowList>,
    positions: Vec<u32>,
}

impl Heads {
    fn add(&mut self, head: Var, id: RowId) {
        if self.positions.len() <= id.index() {
            self.positions.resize(id.index() + 1, 0);
        }
        self.positions[id.index()] = append(&mut self.lists[head.index()], id);
    }

    fn remove(&mut self, head: Var, id: RowId) {
        let position = self.positions[id.index()];
        if let Some(moved) = remove(&mut self.lists[head.index()], position) {
            self.positions[moved.index()] = position;
        }
    }
}

/// All defined rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    tails: Vec<Tail>,
    numbers: NumberTable,
    /// The rows that are gone, and their tails. They take room in `tails` and `numbers` until those are compacted.
    garbage: usize,
    /// What each constraint was divided by, up to the last for which that is not 1.
    divisors: Vec<Packed>,
    /// Kept only after `list_heads`, since most systems never ask for them.
    heads: Option<Heads>,
    with_tail: Vec<RowList>,
    active_fractional: usize,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Requires that the rows and variables that it drops are not in use.
    pub fn resize(&mut self, rows: usize, vars: usize) {
        self.garbage += self.rows.iter().skip(rows).map(|row| 1 + row.tails.len()).sum::<usize>();
        self.rows.resize_with(rows, Row::default);
        self.divisors.truncate(rows);
        self.with_tail.resize(vars, RowList::new());
        if let Some(heads) = &mut self.heads {
            heads.lists.resize(vars, RowList::new());
        }
    }

    pub fn reserve(&mut self, rows: usize, vars: usize) {
        self.rows.reserve(rows);
        self.tails.reserve(rows);
        self.with_tail.reserve(vars);
    }

    /// Fills a slot that is not active. Returns false, and changes nothing, if the constraint is not Horn.
    pub fn define(&mut self, id: RowId, constraint: impl Inequality, kinds: &[Kind]) -> bool {
        let Some((row, divisor)) = self.new_row(constraint, kinds) else { return false };
        if id.index() < self.len() {
            self.garbage += 1 + std::mem::replace(&mut self.rows[id.index()], row).tails.len();
        } else {
            self.rows.resize_with(id.index(), Row::default);
            self.rows.push(row);
        }
        if !divisor.is_one() && self.divisors.len() <= id.index() {
            self.divisors.resize(id.index() + 1, Packed::ONE);
        }
        if let Some(slot) = self.divisors.get_mut(id.index()) {
            *slot = self.numbers.pack(divisor);
        }
        if self.garbage > (self.tails.len() + self.garbage) / 2 + self.len() {
            self.compact();
        }
        true
    }

    /// Stores the tails, and returns the row and the number that the constraint was divided by, if it is Horn.
    fn new_row(&mut self, constraint: impl Inequality, kinds: &[Kind]) -> Option<(Row, Rational)> {
        let (mut head, mut divisor) = (None, Rational::ONE);
        for (var, coefficient) in constraint.each_term() {
            if coefficient.is_positive() != kinds[var.index()].flipped {
                if head.replace(var).is_some() {
                    return None;
                }
                divisor = coefficient.abs();
            }
        }
        let (start, strict, constant) = (self.tails.len(), constraint.is_strict(), constraint.right_side() / &divisor);
        let mut is_whole = !strict && constant.is_integer();
        for (var, coefficient) in constraint.each_term().filter(|term| Some(term.0) != head) {
            let weight = coefficient.abs() / &divisor;
            is_whole &= weight.is_integer() && kinds[var.index()].integer;
            self.tails.push(Tail { var, weight: self.numbers.pack(weight), position: 0 });
        }
        let row = Row {
            head: head.and_then(|head| NonZeroU32::new(head.index() as u32 + 1)),
            tails: start as u32..u32::try_from(self.tails.len()).expect("fewer than 2^32 tails"),
            constant: self.numbers.pack(constant),
            strict,
            fractional: !is_whole && head.is_some_and(|head| kinds[head.index()].integer),
            active: false,
        };
        Some((row, divisor))
    }

    fn compact(&mut self) {
        let (tails, numbers) = (std::mem::take(&mut self.tails), std::mem::take(&mut self.numbers));
        let mut repack = |number: Packed| self.numbers.pack(numbers.get(number));
        for row in &mut self.rows {
            let start = self.tails.len() as u32;
            for tail in &tails[row.span()] {
                self.tails.push(Tail { weight: repack(tail.weight), ..*tail });
            }
            (row.tails, row.constant) = (start..self.tails.len() as u32, repack(row.constant));
        }
        for divisor in &mut self.divisors {
            *divisor = repack(*divisor);
        }
        self.garbage = 0;
    }

    /// The constraint that a row was defined by.
    pub fn constraint(&self, id: RowId, kinds: &[Kind]) -> Constraint {
        let (row, divisor) = (&self[id], self.divisor(id));
        let term = |var: Var, number: Rational| (var, if kinds[var.index()].flipped { -number } else { number });
        let mut terms: Terms =
            self.tails(row).iter().map(|tail| term(tail.var, -self.weight(tail) * &divisor)).collect();
        if let Some(head) = row.head() {
            terms.insert(terms.partition_point(|term| term.0 < head), term(head, divisor.clone()));
        }
        Constraint { terms, bound: self.numbers.get(row.constant) * divisor, strict: row.strict }
    }

    /// The row is its constraint divided by this number.
    pub fn divisor(&self, id: RowId) -> Rational {
        self.divisors.get(id.index()).map_or(Rational::ONE, |&divisor| self.numbers.get(divisor))
    }

    #[inline]
    pub fn tails(&self, row: &Row) -> &[Tail] {
        &self.tails[row.span()]
    }

    #[inline]
    pub fn weight(&self, tail: &Tail) -> Rational {
        self.numbers.get(tail.weight)
    }

    /// The right side without the tails.
    #[inline]
    pub fn base(&self, row: &Row) -> Value {
        let tiny = if row.strict { Rational::MINUS_ONE } else { Rational::ZERO };
        Value { huge: Rational::ZERO, finite: self.numbers.get(row.constant), tiny }
    }

    /// The right side at the given values, less `eps` if the row is strict.
    #[inline]
    pub fn evaluate(&self, row: &Row, values: &[Value]) -> Value {
        self.evaluate_words(row, values).map_or_else(|| self.evaluate_fractions(row, values), Value::from_words)
    }

    /// Nothing if a number is a fraction or overflows.
    #[inline]
    fn evaluate_words(&self, row: &Row, values: &[Value]) -> Option<Words> {
        let mut sum = [0, self.numbers.word(row.constant)?, -i64::from(row.strict)];
        for tail in self.tails(row) {
            let (weight, value) = (self.numbers.word(tail.weight)?, values[tail.var.index()].to_words()?);
            let part = |index: usize| sum[index].checked_add(weight.checked_mul(value[index])?);
            sum = [part(0)?, part(1)?, part(2)?];
        }
        Some(sum)
    }

    fn evaluate_fractions(&self, row: &Row, values: &[Value]) -> Value {
        let (mut sum, tails) = (self.base(row), self.tails(row));
        let value = |tail: &Tail| &values[tail.var.index()];
        if tails.len() > 1 && tails.iter().any(|tail| value(tail).finite.is_big_fraction()) {
            let products = tails.iter().map(|tail| (self.weight(tail), &value(tail).finite));
            sum.finite = Rational::sum_of_products(products.chain([(sum.finite, &Rational::ONE)]));
            for tail in tails {
                sum.add_symbolic_product(&self.weight(tail), value(tail));
            }
        } else {
            for tail in tails {
                sum.add_product(&self.weight(tail), value(tail));
            }
        }
        sum
    }

    /// The right side in floats, unless a tail is unbounded.
    #[inline]
    fn evaluate_roughly(&self, row: &Row, values: &[Value]) -> Option<Rough> {
        let mut sum = Rough::default();
        sum.add_product(&Rational::ONE, &self.numbers.get(row.constant));
        for tail in self.tails(row) {
            let value = Some(&values[tail.var.index()]).filter(|value| value.is_bounded())?;
            sum.add_product(&self.weight(tail), &value.finite);
        }
        Some(sum)
    }

    /// Of some rows, the one whose right side seems least.
    pub fn seemingly_least(&self, ids: &[RowId], values: &[Value]) -> Option<RowId> {
        if ids.len() < 2 {
            return ids.first().copied();
        }
        let estimates = ids.iter().filter_map(|&id| Some((self.evaluate_roughly(&self[id], values)?.estimate(), id)));
        estimates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
    }

    /// The right side, if it is below the left side.
    #[inline]
    pub fn violation(&self, row: &Row, values: &[Value], tuning: &Tuning) -> Option<Value> {
        if let Some(left) = row.left(values).to_words()
            && let Some(right) = self.evaluate_words(row, values)
        {
            return (right < left).then(|| Value::from_words(right));
        }
        self.violation_in_fractions(row, values, tuning)
    }

    /// Reducing a sum of fractions is what takes long. So it first tries to see without that that the row holds.
    fn violation_in_fractions(&self, row: &Row, values: &[Value], tuning: &Tuning) -> Option<Value> {
        let left = row.left(values);
        if left.is_bounded() {
            // Weights are positive, so an unbounded tail makes the right side unbounded.
            let mut slack = self.evaluate_roughly(row, values)?;
            slack.add_product(&Rational::MINUS_ONE, &left.finite);
            if slack.is_surely_positive() {
                return None;
            }
        }
        let is_long = !left.finite.is_integer() && left.finite.bits() > tuning.horn_long_fraction;
        if is_long && self.tails(row).len() > 1 && self.holds_unreduced(row, values) {
            return None;
        }
        Some(self.evaluate_fractions(row, values)).filter(|right| right < left)
    }

    #[cold]
    fn holds_unreduced(&self, row: &Row, values: &[Value]) -> bool {
        let base = self.base(row);
        let tails = self.tails(row).iter().map(|tail| (self.weight(tail), &values[tail.var.index()]));
        let slack = tails.chain([(Rational::ONE, &base), (Rational::MINUS_ONE, row.left(values))]);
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

    pub fn activate(&mut self, id: RowId) {
        let row = &mut self.rows[id.index()];
        debug_assert!(!row.active);
        row.active = true;
        self.active_fractional += usize::from(row.fractional);
        if let (Some(head), Some(heads)) = (row.head(), &mut self.heads) {
            heads.add(head, id);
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
        if let (Some(head), Some(heads)) = (row.head(), &mut self.heads) {
            heads.remove(head, id);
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
        if self.heads.is_some() {
            return;
        }
        let mut heads = Heads { lists: vec![RowList::new(); self.with_tail.len()], positions: Vec::new() };
        for (id, row) in self.active() {
            if let Some(head) = row.head() {
                heads.add(head, id);
            }
        }
        self.heads = Some(heads);
    }

    /// Requires `list_heads`.
    pub fn with_head(&self, var: Var) -> &[RowId] {
        &self.heads.as_ref().expect("the heads are listed").lists[var.index()]
    }

    #[inline]
    pub fn with_tail(&self, var: Var) -> &[RowId] {
        &self.with_tail[var.index()]
    }

    pub fn active(&self) -> impl DoubleEndedIterator<Item = (RowId, &Row)> {
        self.rows.iter().enumerate().filter(|(_, row)| row.active).map(|(index, row)| (RowId::new(index), row))
    }

    /// Whether a row may have a number that is not small and whole.
    pub fn have_fractions(&self) -> bool {
        !self.numbers.is_empty()
    }

    /// Whether the weights of each of some rows seem to add up to at most 1, and not all of them are 1.
    pub fn are_probabilities(&self, ids: &[RowId]) -> bool {
        let weights = |&id: &RowId| self.tails(&self[id]).iter().map(|tail| self.weight(tail).estimate());
        ids.iter().all(|id| weights(id).sum::<f64>() < 1.0 + 1e-9)
            && ids.iter().flat_map(weights).any(|weight| weight < 1.0)
    }

    pub fn any_fractional(&self) -> bool {
        self.active_fractional > 0
    }

    /// Checks the invariant, and that the lists hold no other rows.
    pub fn audit(&self) {
        let (mut tails, mut headed, mut fractional) = (0, 0, 0);
        for (id, row) in self.active() {
            for tail in self.tails(row) {
                assert_eq!(self.with_tail(tail.var)[tail.position as usize], id, "a row is in its tail's list");
            }
            if let (Some(head), Some(heads)) = (row.head(), &self.heads) {
                assert_eq!(
                    self.with_head(head)[heads.positions[id.index()] as usize],
                    id,
                    "a row is in its head's list"
                );
                headed += 1;
            }
            tails += row.tails.len();
            fractional += usize::from(row.fractional);
        }
        let entries = |lists: &[RowList]| lists.iter().map(RowList::len).sum::<usize>();
        assert_eq!(entries(&self.with_tail), tails, "only active rows are listed");
        assert_eq!(self.heads.as_ref().map_or(0, |heads| entries(&heads.lists)), headed, "only active rows are listed");
        assert_eq!(self.active_fractional, fractional);
    }
}

impl Index<RowId> for Rows {
    type Output = Row;

    #[inline]
    fn index(&self, id: RowId) -> &Row {
        &self.rows[id.index()]
    }
}
