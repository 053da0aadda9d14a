//! The theory's copy of the host's assignment, and the literals that it has implied.

use super::atoms::AtomId;
use crate::base::lit::Lit;
use crate::engines::horn::Moment;
use crate::engines::simplex::Column;

/// What a backend needs to explain, later, why an atom could not hold.
#[derive(Clone, Debug)]
pub(super) enum Cause {
    /// At this moment the atom's right side could not reach 0, or this lower bound of its head.
    Values(Moment, Option<u32>),
    /// This active atom contradicts it by itself.
    Opposite(AtomId),
    /// The last events of a path from the hub and of one to it.
    Paths(u32, u32),
    /// The equation of this sum contradicts it, with the bounds of this time of the simplex.
    Sum(Column, u32),
    /// The conflict itself, worked out before its backend was replaced.
    Known(Box<[AtomId]>),
}

/// `atom` cannot hold, so `lit`, the negation of its literal, must.
#[derive(Clone, Debug)]
pub(super) struct Implication {
    pub lit: Lit,
    pub atom: AtomId,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    value: Option<bool>,
    implied: bool,
    /// An index into `implications`, while `implied`.
    implication: u32,
    /// The place on the trail, while it has a value.
    place: u32,
}

#[derive(Debug, Default)]
pub(super) struct Assignment {
    slots: Vec<Slot>,
    trail: Vec<Lit>,
    pub implications: Vec<Implication>,
    /// The implications before this index have been handed to the host.
    delivered: usize,
    /// If there is a decision level, so that an assignment may be taken back while its atoms stay: where it starts.
    pub searching: Option<AssignmentMark>,
}

/// The lengths of the trail and of the implications.
#[derive(Clone, Copy, Debug)]
pub(super) struct AssignmentMark(usize, usize);

impl Assignment {
    #[inline]
    pub fn make_room(&mut self, lit: Lit) {
        if self.slots.len() <= lit.var() && lit.fact().is_none() {
            self.slots.resize(lit.var() + 1, Slot::default());
        }
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        match self.slots.get(lit.var()) {
            Some(slot) => slot.value.map(|value| value == lit.is_positive()),
            None => lit.fact().map(|_| lit.is_positive()),
        }
    }

    /// Requires room for the literal, as do the methods below.
    #[inline]
    pub fn assign(&mut self, lit: Lit) {
        let slot = &mut self.slots[lit.var()];
        (slot.value, slot.place) = (Some(lit.is_positive()), self.trail.len() as u32);
        self.trail.push(lit);
    }

    /// Whether the literal's variable is neither assigned nor implied.
    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.slots.get(lit.var()).is_some_and(|slot| slot.value.is_none() && !slot.implied)
    }

    /// Whether the literal's variable is open, or can be so again. Only then is a new atom worth watching.
    pub fn may_be_open(&self, lit: Lit) -> bool {
        (self.searching.is_some() && lit.fact().is_none()) || self.is_open(lit)
    }

    /// The number of literals that no decision is behind.
    pub fn facts(&self) -> usize {
        self.searching.map_or(self.trail.len(), |mark| mark.0)
    }

    /// Whether an assigned literal was so at a mark.
    pub fn precedes(&self, lit: Lit, mark: AssignmentMark) -> bool {
        lit.fact().is_some() || (self.slots[lit.var()].place as usize) < mark.0
    }

    /// Notes that an atom with this literal cannot hold, if that is news.
    #[inline]
    pub fn rule_out(&mut self, lit: Lit, atom: AtomId, cause: Cause) {
        if self.is_open(lit) {
            self.slots[lit.var()] =
                Slot { value: None, implied: true, implication: self.implications.len() as u32, place: 0 };
            self.implications.push(Implication { lit: !lit, atom, cause });
        }
    }

    #[inline]
    pub fn implication(&self, lit: Lit) -> Option<&Implication> {
        let slot = self.slots.get(lit.var()).filter(|slot| slot.implied)?;
        Some(&self.implications[slot.implication as usize]).filter(|implication| implication.lit == lit)
    }

    /// The next implied literal that is not assigned.
    #[inline]
    pub fn deliver(&mut self) -> Option<Lit> {
        loop {
            let lit = self.implications.get(self.delivered)?.lit;
            self.delivered += 1;
            if self.value(lit).is_none() {
                return Some(lit);
            }
        }
    }

    pub fn mark(&self) -> AssignmentMark {
        AssignmentMark(self.trail.len(), self.implications.len())
    }

    pub fn backtrack(&mut self, AssignmentMark(trail, implications): AssignmentMark) {
        for lit in self.trail.drain(trail..) {
            self.slots[lit.var()].value = None;
        }
        for implication in self.implications.drain(implications..) {
            self.slots[implication.lit.var()].implied = false;
        }
        self.delivered = self.delivered.min(implications);
    }
}
