//! Rules out atoms by the bounds in force: those of the atom's own column, and those of a short sum that it is in.
//!
//! A sum and its variables make one equation, so bounds on all but one of them bound that one. The equations are
//! those of the input and not the tableau's, so they are sparse and never change.

use smallvec::SmallVec;

use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::engines::simplex::{Bound, BoundKind, Column, Columns, Delta, Simplex};
use crate::theories::arithmetic::assignment::{Assignment, Cause};
use crate::theories::arithmetic::atoms::AtomId;

/// A longer sum seldom has bounds on all its variables but one.
const LONGEST_SUM: usize = 32;

#[derive(Debug, Default)]
struct Watches {
    /// For each kind of bound, the atoms that can be open, tightest first.
    atoms: [SmallVec<[(AtomId, Lit); 2]>; 2],
    /// For a variable, the short sums that contain it, and whether its coefficient is positive.
    sums: Vec<(Column, bool)>,
    /// For a sum, the kinds of bound for which its equation waits in `suspects`.
    waiting: [bool; 2],
}

#[derive(Debug, Default)]
pub(super) struct Implied {
    columns: Vec<Watches>,
    suspects: Vec<(Column, BoundKind)>,
}

/// The terms of a sum's equation, which add up to 0.
fn equation(sum: Column, columns: &Columns) -> impl Iterator<Item = (Column, &Rational)> + Clone {
    static MINUS_ONE: Rational = Rational::MINUS_ONE;
    columns.sum(sum).iter().map(|(column, coefficient)| (*column, coefficient)).chain([(sum, &MINUS_ONE)])
}

/// Appends the bounds by which a sum's equation, at an earlier time, contradicted a bound.
pub(super) fn explain(denied: &Bound, sum: Column, time: usize, simplex: &Simplex, out: &mut Vec<AtomId>) {
    let terms = equation(sum, simplex.columns());
    let own = terms.clone().find(|term| term.0 == denied.column).expect("the column is in the equation");
    let kind = denied.kind.times(own.1);
    for (column, coefficient) in terms.filter(|term| term.0 != denied.column) {
        let bound = simplex.bounds().at(time, column, kind.times(coefficient)).expect("the bound was used");
        out.push(AtomId::new(bound.tag as usize));
    }
}

impl Implied {
    /// Takes in the new columns.
    pub fn grow(&mut self, columns: &Columns) {
        for column in (self.columns.len()..columns.len()).map(Column::new) {
            self.columns.push(Watches::default());
            for (variable, coefficient) in
                columns.sum(column).iter().filter(|_| columns.sum(column).len() <= LONGEST_SUM)
            {
                self.columns[variable.index()].sums.push((column, coefficient.is_positive()));
            }
        }
    }

    /// Forgets the columns from an index on. `columns` still has them.
    pub fn shrink(&mut self, len: usize, columns: &Columns) {
        for column in (len..self.columns.len()).rev().map(Column::new) {
            columns
                .sum(column)
                .iter()
                .for_each(|term| _ = self.columns[term.0.index()].sums.pop_if(|last| last.0 == column));
        }
        self.columns.truncate(len);
    }

    /// Takes in a new atom, and rules it out if its column's bound does.
    pub fn watch(&mut self, atom: AtomId, lit: Lit, bounds: &[Bound], simplex: &Simplex, assignment: &mut Assignment) {
        let Bound { column, kind, value } = &bounds[atom.index()];
        let list = &mut self.columns[column.index()].atoms[*kind as usize];
        list.insert(list.partition_point(|other| !kind.is_past(&bounds[other.0.index()].value, value)), (atom, lit));
        if let Some(other) =
            simplex.bounds().get(*column, !*kind).filter(|other| kind.is_past(&other.bound.value, value))
        {
            assignment.rule_out(lit, atom, Cause::Opposite(AtomId::new(other.tag as usize)));
        }
    }

    pub fn unwatch(&mut self, atom: AtomId, bounds: &[Bound]) {
        let Bound { column, kind, value } = &bounds[atom.index()];
        let list = &mut self.columns[column.index()].atoms[*kind as usize];
        let end = list.partition_point(|other| !kind.is_past(&bounds[other.0.index()].value, value));
        if end > 0 && list[end - 1].0 == atom {
            list.remove(end - 1);
        }
    }

    /// Takes in the bounds that are new since a time.
    pub fn propagate(&mut self, start: usize, bounds: &[Bound], simplex: &Simplex, assignment: &mut Assignment) {
        for asserted in simplex.bounds().since(start) {
            let Bound { column, kind, ref value } = asserted.bound;
            let cause = Cause::Opposite(AtomId::new(asserted.tag as usize));
            let before = simplex.bounds().at(start, column, kind).map(|before| &before.bound.value);
            self.rule_out(column, !kind, (before, value), &cause, bounds, assignment);
            let length = simplex.columns().sum(column).len();
            if (1..=LONGEST_SUM).contains(&length) {
                self.suspect(column, !kind);
            }
            for index in 0..self.columns[column.index()].sums.len() {
                let (sum, positive) = self.columns[column.index()].sums[index];
                self.suspect(sum, if positive { kind } else { !kind });
            }
        }
        while let Some((sum, kind)) = self.suspects.pop() {
            self.columns[sum.index()].waiting[kind as usize] = false;
            self.examine(sum, kind, bounds, simplex, assignment);
        }
    }

    #[inline]
    fn suspect(&mut self, sum: Column, kind: BoundKind) {
        if !std::mem::replace(&mut self.columns[sum.index()].waiting[kind as usize], true) {
            self.suspects.push((sum, kind));
        }
    }

    /// Rules out the atoms of one kind that a new bound of the other kind contradicts, and an old one did not.
    #[inline]
    fn rule_out(
        &self,
        column: Column,
        kind: BoundKind,
        (old, new): (Option<&Delta>, &Delta),
        cause: &Cause,
        bounds: &[Bound],
        assignment: &mut Assignment,
    ) {
        let list = &self.columns[column.index()].atoms[kind as usize];
        let contradicts = |known: &Delta, atom: AtomId| kind.is_past(known, &bounds[atom.index()].value);
        let start =
            old.filter(|_| list.len() > 4).map_or(0, |old| list.partition_point(|entry| contradicts(old, entry.0)));
        for &(atom, lit) in list[start..].iter().take_while(|entry| contradicts(new, entry.0)) {
            assignment.rule_out(lit, atom, cause.clone());
        }
    }

    /// Adds up the bounds of one kind on an equation's terms, and sees what that leaves for each.
    fn examine(&self, sum: Column, kind: BoundKind, bounds: &[Bound], simplex: &Simplex, assignment: &mut Assignment) {
        let terms = equation(sum, simplex.columns());
        let extreme =
            |(column, coefficient): (Column, &Rational)| simplex.bounds().value(column, kind.times(coefficient));
        let mut unbounded = terms.clone().filter(|&term| extreme(term).is_none());
        let (only, None) = (unbounded.next(), unbounded.next()) else { return };
        let mut total = None;
        for term @ (column, coefficient) in terms.clone().filter(|term| only.is_none_or(|only| only.0 == term.0)) {
            let (denied, list) = (kind.times(coefficient), &self.columns[column.index()].atoms);
            if list[denied as usize].len() <= 8
                && !list[denied as usize].iter().any(|entry| assignment.is_open(entry.1))
            {
                continue;
            }
            let mut rest: Delta = total
                .get_or_insert_with(|| {
                    let mut total = Delta::default();
                    terms.clone().for_each(|term| _ = extreme(term).inspect(|value| total.add_product(term.1, value)));
                    total
                })
                .clone();
            let opposite = -coefficient;
            extreme(term).inspect(|value| rest.add_product(&opposite, value));
            let range = (simplex.bounds().value(column, !denied), &rest.over(&opposite));
            self.rule_out(column, denied, range, &Cause::Sum(sum, simplex.bounds().now() as u32), bounds, assignment);
        }
    }
}
