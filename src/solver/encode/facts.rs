//! Facts: rows that are asserted outside all Boolean structure, and go to arithmetic with no Boolean variable.
//!
//! A large conjunction then costs the search nothing. All facts of a scope share one literal, its guard, which the
//! theory's clauses name in their place. So a learned clause still knows the scope that it depends on. While steps are
//! logged for a proof, each row keeps a variable of its own, since the proof has to name it.

use super::table::Meaning;
use super::{Encoder, Formula, TRUE, is_ite};
use crate::base::linear::Constraint;
use crate::base::lit::Lit;
use crate::language::term::TermId;
use crate::sat::Purpose;

/// Marks a fact that is from no assertion.
const NO_ASSERTION: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Facts {
    /// For each fact of the theory, the number of its assertion.
    assertions: Vec<u32>,
    /// For each open scope, the number of facts before it, and its guard once it has one.
    scopes: Vec<(usize, Option<Lit>)>,
}

impl Facts {
    pub(super) fn push(&mut self) {
        self.scopes.push((self.assertions.len(), None));
    }

    pub(super) fn pop(&mut self) {
        self.assertions.truncate(self.scopes.pop().expect("a scope is open").0);
    }

    pub fn assertion(&self, fact: usize) -> Option<u32> {
        Some(self.assertions[fact]).filter(|&assertion| assertion != NO_ASSERTION)
    }
}

impl Encoder<'_> {
    /// Whether an asserted row can do without a literal. One over an `ite` needs it for relevancy, and a count to propagate.
    #[inline]
    pub(super) fn suits_fact(&self, row: &Constraint) -> bool {
        let has_ite = || row.terms().iter().any(|term| is_ite(self.terms, TermId::from_var(term.0)));
        self.sat.log.is_none()
            && !(self.terms.has_arithmetic_ite && has_ite())
            && !(self.state.preprocessor.has_binaries() && self.are_flags(row.terms()))
    }

    /// Asserts the row of a formula, which is true from then on.
    pub(super) fn assert_fact(&mut self, formula: Formula, row: Constraint) {
        let (guard, row) = (self.guard(), self.over_theory(row, TRUE, None));
        self.sat.theory.arithmetic.assert_under(guard, row).expect("the variables are the theory's");
        self.state.facts.assertions.push(self.assertion.unwrap_or(NO_ASSERTION));
        // The table need not grow for a term that will hardly come up again. If it does, it gets a literal then.
        if self.terms.is_shared(formula.term) || self.state.table.has_slot(formula.term) {
            let slot = self.state.table.edit(formula.term);
            slot.set_lit(guard.signed(formula.positive));
            slot.defined = [true; 2];
        }
    }

    fn guard(&mut self) -> Lit {
        let Some((_, guard)) = self.state.facts.scopes.last_mut() else { return TRUE };
        *guard.get_or_insert_with(|| {
            self.state.table.meanings.push(Meaning::NONE);
            let guard = self.sat.new_var();
            self.sat.add_clause(&mut vec![guard], Purpose::Always, 0);
            guard
        })
    }
}
