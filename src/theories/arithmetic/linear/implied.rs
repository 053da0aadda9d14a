//! Bound propagation for the simplex (Dutertre and de Moura). It rules out an atom by the bounds in force: those of
//! the atom's own column, and those of a short sum that it is in.
//!
//! A sum and its variables make one equation, so bounds on all but one of them bound that one. The equations are
//! those of the input and not the tableau's, so they are sparse and never change.

use smallvec::SmallVec;

use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::engines::simplex::{Bound, BoundKind, Column, Columns, Delta, Simplex};
use crate::theories::arithmetic::assignment::{Assignment, Cause};
use crate::theories::arithmetic::atoms::AtomId;
use crate::theories::arithmetic::slack::{Slack, limited_terms};

/// A list of atoms up to this length is scanned, and a longer one bisected.
const SHORT_LIST: usize = 4;
/// Up to this length, it is quicker to see that a list has no open atom than to compute a bound for it.
const MEDIUM_LIST: usize = 8;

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
    pub fn grow(&mut self, simplex: &Simplex) {
        for column in (self.columns.len()..simplex.columns().len()).map(Column::new) {
            self.columns.push(Watches::default());
            let sum = simplex.columns().sum(column);
            if sum.len() <= simplex.control.tuning.propagation_longest_sum {
                for (variable, coefficient) in sum {
                    self.columns[variable.index()].sums.push((column, coefficient.is_positive()));
                }
            }
        }
    }

    /// Forgets the columns from an index on. `columns` still has them.
    pub fn shrink(&mut self, len: usize, columns: &Columns) {
        for column in (len..self.columns.len()).rev().map(Column::new) {
            for (variable, _) in columns.sum(column) {
                self.columns[variable.index()].sums.pop_if(|last| last.0 == column);
            }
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
            if (1..=simplex.control.tuning.propagation_longest_sum).contains(&length) {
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
        let start = old
            .filter(|_| list.len() > SHORT_LIST)
            .map_or(0, |old| list.partition_point(|entry| contradicts(old, entry.0)));
        for &(atom, lit) in list[start..].iter().take_while(|entry| contradicts(new, entry.0)) {
            assignment.rule_out(lit, atom, cause.clone());
        }
    }

    /// Adds up the bounds of one kind on an equation's terms, and sees what that leaves for each.
    fn examine(&self, sum: Column, kind: BoundKind, bounds: &[Bound], simplex: &Simplex, assignment: &mut Assignment) {
        let terms = equation(sum, simplex.columns());
        let extreme =
            |(column, coefficient): (Column, &Rational)| simplex.bounds().value(column, kind.times(coefficient));
        let limited = limited_terms(terms.clone().map(|term| extreme(term).is_some()));
        let mut slack = None;
        for term @ (column, coefficient) in terms.clone().take(limited.end).skip(limited.start) {
            let denied = kind.times(coefficient);
            let list = &self.columns[column.index()].atoms[denied as usize];
            if list.len() <= MEDIUM_LIST && !list.iter().any(|entry| assignment.is_open(entry.1)) {
                continue;
            }
            // An equation is a row in both directions, and its slack and limits have the same formula in either.
            let slack = slack.get_or_insert_with(|| {
                Slack::new(Delta::default(), terms.clone().map(|term| (term.1.clone(), extreme(term))))
            });
            let range = (simplex.bounds().value(column, !denied), &slack.limit(coefficient, extreme(term)));
            self.rule_out(column, denied, range, &Cause::Sum(sum, simplex.bounds().now() as u32), bounds, assignment);
        }
    }
}
