//! What the rest of the crate reads of a theory: its rows, for proofs, objectives and statistics.

use super::Theory;
use crate::base::linear::{Constraint, Var};
use crate::base::lit::Lit;
use crate::theories::arithmetic::backend::Class;

impl Theory {
    /// The rows that the negation of a clause implies, each with its literal.
    pub(crate) fn rows_against(&self, clause: &[Lit]) -> impl Iterator<Item = (Lit, &Constraint)> {
        clause.iter().flat_map(move |&lit| self.state.atoms.of(!lit).map(move |atom| (!lit, &self.state.atoms[atom])))
    }

    pub(crate) fn vars(&self) -> usize {
        self.state.atoms.vars()
    }

    pub(crate) fn is_int(&self, var: Var) -> bool {
        self.state.atoms.is_int(var)
    }

    pub(crate) fn constraints(&self) -> &[Constraint] {
        self.state.atoms.constraints()
    }

    /// Those that the host has registered.
    pub(crate) fn required_constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.state.atoms.required(self.state.atoms.from(0))
    }

    #[cfg(feature = "capi")]
    pub(crate) fn shared_terms(&self) -> usize {
        self.shared.len()
    }

    pub(crate) fn is_equality(&self, lit: Lit) -> bool {
        self.equalities.of(lit).is_some()
    }

    pub(crate) fn is_registered(&self, lit: Lit) -> bool {
        self.state.atoms.of(lit).any(|atom| !self.state.atoms.is_optional(atom))
    }

    pub(crate) fn active_constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.state.required_rows()
    }

    /// How many of the constraints are left to a simplex.
    pub(crate) fn simplex_rows(&self) -> usize {
        self.state.backend.simplex_rows(&self.state.atoms)
    }

    pub(crate) fn class(&self) -> Class {
        self.state.backend.class()
    }
}
