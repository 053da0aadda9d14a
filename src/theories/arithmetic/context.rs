//! The theory during a call in which it may ask the host for the literals of new atoms.

use super::atoms::{AtomId, Atoms};
use super::state::State;
use crate::base::linear::Constraint;
use crate::base::lit::Lit;
use crate::base::tuning::Tuning;

/// Where the theory gets the literal for a new atom.
pub(super) type Fresh<'a> = &'a mut dyn FnMut(&Constraint) -> Option<Lit>;

pub(super) struct Context<'a> {
    pub state: &'a mut State,
    /// The literals up to this level count as facts.
    pub base: usize,
    pub fresh: Fresh<'a>,
}

impl Context<'_> {
    pub fn atoms(&self) -> &Atoms {
        &self.state.atoms
    }

    pub fn tuning(&self) -> &Tuning {
        &self.state.control.tuning
    }

    /// The level of a true literal, with 0 for all that count as facts.
    pub fn level_of(&self, lit: Lit) -> Option<usize> {
        self.state.level_of(lit).map(|level| level.saturating_sub(self.base))
    }

    /// That of an atom's literal.
    pub fn level(&self, atom: AtomId) -> Option<usize> {
        self.level_of(self.atoms().lit(atom))
    }

    /// Whether atoms for lemmas are worth their cost in the present backend.
    pub fn suits_lemmas(&self) -> bool {
        self.state.selection.suits_lemmas(self.state.backend.class())
    }

    /// An atom with its opposite, unless the host has no unassigned literal for it.
    pub fn introduce(&mut self, constraint: Constraint, optional: bool) -> Option<AtomId> {
        let State { atoms, assignment, .. } = &mut *self.state;
        let lit = (self.fresh)(&constraint)?;
        assignment.make_room(lit);
        if assignment.value(lit).is_some() {
            return None;
        }
        if atoms.of(lit).chain(atoms.of(!lit)).next().is_some() {
            return atoms.of(lit).find(|&atom| atoms[atom] == constraint && atoms.of(!lit).next().is_some());
        }
        self.state.add(!lit, constraint.negated(), optional);
        Some(self.state.add(lit, constraint, optional))
    }
}
