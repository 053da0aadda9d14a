//! What the rest of the crate reads of a theory: its rows, for proofs, objectives and statistics.

use super::Theory;
use crate::base::linear::{Constraint, Expr, Greatest, Var};
use crate::base::lit::Lit;
use crate::base::number::Rational;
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

    /// The number of its rows, those of its own making included.
    pub(crate) fn row_count(&self) -> usize {
        self.state.atoms.len()
    }

    /// The rows from an index on.
    pub(crate) fn constraints_from(&self, start: usize) -> impl Iterator<Item = &Constraint> {
        self.state.atoms.from(start).map(|atom| &self.state.atoms[atom])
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

    /// The greatest value of a form under the active rows, where the backend has it at hand and the model attains it.
    /// Requires a consistent final check.
    pub(crate) fn attained_greatest(&mut self, form: &Expr) -> Option<Rational> {
        let mut greatest = form.constant().clone();
        for (var, coefficient) in form.terms() {
            let Some(Greatest::Exactly(value)) = self.state.backend.greatest(*var) else { return None };
            if self.state.backend.is_flipped(*var) == coefficient.is_positive() {
                return None;
            }
            greatest.add_product(&coefficient.abs(), &value);
        }
        let has_optional_rows = self.state.required_atoms().count() < self.state.active.len();
        (!has_optional_rows && self.model().ok()?.evaluate(form) == greatest).then_some(greatest)
    }

    /// How many of the constraints are left to a simplex.
    pub(crate) fn simplex_rows(&self) -> usize {
        self.state.backend.simplex_rows(&self.state.atoms)
    }

    pub(crate) fn class(&self) -> Class {
        self.state.backend.class()
    }
}
