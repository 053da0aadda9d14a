//! Keeps eliminated symbols out of the rows, and brings one back if it needs a variable after all.

use super::Encoder;
use super::formula::{Formula, normalized};
use super::origin::Lemma;
use super::table::Meaning;
use crate::base::linear::{Constraint, Expr};
use crate::base::lit::Lit;
use crate::language::term::{Kind, TermId};

impl Encoder<'_> {
    /// Whether a part of a clause is an equation that has been solved. The clause then says nothing more.
    #[inline]
    pub(super) fn has_solved_equation(&self, parts: &[(TermId, bool)]) -> bool {
        let definitions = &self.state.preprocessor.definitions;
        !definitions.is_empty() && parts.iter().any(|&(term, positive)| positive && definitions.has_equation(term))
    }

    /// The row without eliminated symbols, if it has any and is not the one that defines `bounded`.
    #[inline]
    pub(super) fn substituted(&self, row: &Constraint, bounded: Option<TermId>) -> Option<Constraint> {
        let definitions = &self.state.preprocessor.definitions;
        let is_definition = bounded.is_some_and(|term| self.terms.kind(term) == Kind::Symbol);
        (definitions.affect(row) && !is_definition).then(|| normalized(self.terms, definitions.substitute(row)))
    }

    /// A new variable that stands for a row which no atom of the input spells. Only a proof needs a term for that.
    pub(super) fn new_var_for_row(&mut self, row: &Constraint, unless_proved: Option<Formula>) -> Lit {
        if self.state.origins.0.is_some() {
            self.state.table.add_row_meaning(self.terms, row);
        } else if let Some(formula) = unless_proved {
            return self.new_var(formula, false);
        } else {
            self.state.table.meanings.push(Meaning::NONE);
        }
        self.sat.new_var()
    }

    /// Ties the new variable of an eliminated symbol to its definition.
    pub(super) fn restore(&mut self, symbol: TermId) {
        let value = self.state.preprocessor.definitions.solve(&symbol.to_var().into());
        for row in [Expr::from(symbol.to_var()).le(value.clone()), Expr::from(symbol.to_var()).ge(value)] {
            let atom = self.terms.inequality(&row);
            self.bound_by(Lemma::Solved(atom), atom, symbol);
        }
    }
}
