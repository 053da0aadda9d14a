//! The bounds in force, as a trail. Each knows the one that it replaced, so past bounds can be looked up.

use std::ops::Not;

use super::columns::{Column, Columns};
use super::delta::Delta;
use crate::base::number::Rational;

/// A kind of bound, and also the direction in which a value moves towards it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BoundKind {
    Lower,
    Upper,
}

impl Not for BoundKind {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }
}

impl BoundKind {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The kind of bound on a column that gives this kind of bound on its multiple.
    #[inline]
    pub fn times(self, factor: &Rational) -> Self {
        if factor.is_negative() { !self } else { self }
    }

    /// 1 for the direction of an upper bound, and -1 for that of a lower one.
    pub fn sign(self) -> Rational {
        if self == Self::Upper { Rational::ONE } else { Rational::MINUS_ONE }
    }

    /// Whether a value lies past a bound of this kind.
    #[inline(always)]
    pub fn is_past(self, value: &Delta, bound: &Delta) -> bool {
        if self == Self::Upper { value > bound } else { value < bound }
    }
}

/// A constraint, as the simplex sees it.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub column: Column,
    pub kind: BoundKind,
    pub value: Delta,
}

#[derive(Debug)]
pub(crate) struct Asserted {
    pub bound: Bound,
    /// The caller's name for it.
    pub tag: u32,
    replaced: u32,
}

const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Bounds {
    trail: Vec<Asserted>,
    /// For each column and kind, its place on the trail.
    latest: Vec<[u32; 2]>,
    /// For each variable, the sums that contain it and have a bound.
    users: Vec<Vec<Column>>,
}

impl Bounds {
    pub(super) fn resize(&mut self, columns: usize) {
        self.latest.resize(columns, [NONE; 2]);
        self.users.resize(columns, Vec::new());
    }

    /// The length of the trail, which names this point in time.
    pub fn now(&self) -> usize {
        self.trail.len()
    }

    pub fn since(&self, time: usize) -> &[Asserted] {
        &self.trail[time..]
    }

    #[inline]
    pub fn get(&self, column: Column, kind: BoundKind) -> Option<&Asserted> {
        self.trail.get(self.latest[column.index()][kind as usize] as usize)
    }

    #[inline]
    pub fn value(&self, column: Column, kind: BoundKind) -> Option<&Delta> {
        self.get(column, kind).map(|asserted| &asserted.bound.value)
    }

    /// The bound that was in force at an earlier time.
    pub fn at(&self, time: usize, column: Column, kind: BoundKind) -> Option<&Asserted> {
        let mut place = self.latest[column.index()][kind as usize];
        while place != NONE && place as usize >= time {
            place = self.trail[place as usize].replaced;
        }
        self.trail.get(place as usize)
    }

    #[inline]
    pub fn is_free(&self, column: Column) -> bool {
        self.latest[column.index()] == [NONE; 2]
    }

    pub fn is_fixed(&self, column: Column) -> bool {
        self.value(column, BoundKind::Lower).is_some_and(|lower| Some(lower) == self.value(column, BoundKind::Upper))
    }

    /// The kind of bound that a value for the column violates.
    #[inline]
    pub fn violated(&self, column: Column, value: &Delta) -> Option<BoundKind> {
        BoundKind::BOTH
            .into_iter()
            .find(|&kind| self.value(column, kind).is_some_and(|bound| kind.is_past(value, bound)))
    }

    #[inline]
    pub fn users(&self, variable: Column) -> &[Column] {
        &self.users[variable.index()]
    }

    pub(super) fn push(&mut self, bound: Bound, tag: u32, columns: &Columns) {
        if self.is_free(bound.column) {
            for (variable, _) in columns.sum(bound.column) {
                self.users[variable.index()].push(bound.column);
            }
        }
        let latest = &mut self.latest[bound.column.index()][bound.kind as usize];
        let replaced = std::mem::replace(latest, self.trail.len() as u32);
        self.trail.push(Asserted { bound, tag, replaced });
    }

    pub(super) fn undo(&mut self, time: usize, columns: &Columns) {
        for Asserted { bound: Bound { column, kind, .. }, replaced, .. } in self.trail.drain(time..).rev() {
            self.latest[column.index()][kind as usize] = replaced;
            if self.latest[column.index()] == [NONE; 2] {
                for (variable, _) in columns.sum(column) {
                    self.users[variable.index()].pop();
                }
            }
        }
    }
}
