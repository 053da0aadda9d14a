//! The bounds in force, as a trail. Each knows the one that it replaced, so past bounds can be looked up.

use std::ops::Not;

use super::columns::{Column, Columns};
use super::delta::Delta;
use crate::base::number::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Not for Side {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The side of a column that bounds its multiple on this side.
    #[inline]
    pub fn times(self, factor: &Rational) -> Self {
        if factor.is_negative() { !self } else { self }
    }

    /// Whether a value lies past a bound on this side.
    #[inline(always)]
    pub fn is_past(self, value: &Delta, bound: &Delta) -> bool {
        if self == Self::Upper { value > bound } else { value < bound }
    }
}

/// A constraint, as the simplex sees it.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub column: Column,
    pub side: Side,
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
    /// For each column and side, its place on the trail.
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
    pub fn get(&self, column: Column, side: Side) -> Option<&Asserted> {
        self.trail.get(self.latest[column.index()][side as usize] as usize)
    }

    #[inline]
    pub fn value(&self, column: Column, side: Side) -> Option<&Delta> {
        self.get(column, side).map(|asserted| &asserted.bound.value)
    }

    /// The bound that was in force at an earlier time.
    pub fn at(&self, time: usize, column: Column, side: Side) -> Option<&Asserted> {
        let mut place = self.latest[column.index()][side as usize];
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
        self.value(column, Side::Lower).is_some_and(|lower| Some(lower) == self.value(column, Side::Upper))
    }

    /// The side on which a value for the column is out of bounds.
    #[inline]
    pub fn violated(&self, column: Column, value: &Delta) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| self.value(column, side).is_some_and(|bound| side.is_past(value, bound)))
    }

    #[inline]
    pub fn users(&self, variable: Column) -> &[Column] {
        &self.users[variable.index()]
    }

    pub(super) fn push(&mut self, bound: Bound, tag: u32, columns: &Columns) {
        if self.is_free(bound.column) {
            columns.sum(bound.column).iter().for_each(|term| self.users[term.0.index()].push(bound.column));
        }
        let latest = &mut self.latest[bound.column.index()][bound.side as usize];
        let replaced = std::mem::replace(latest, self.trail.len() as u32);
        self.trail.push(Asserted { bound, tag, replaced });
    }

    pub(super) fn undo(&mut self, time: usize, columns: &Columns) {
        for Asserted { bound: Bound { column, side, .. }, replaced, .. } in self.trail.drain(time..).rev() {
            self.latest[column.index()][side as usize] = replaced;
            if self.latest[column.index()] == [NONE; 2] {
                columns.sum(column).iter().for_each(|term| _ = self.users[term.0.index()].pop());
            }
        }
    }
}
