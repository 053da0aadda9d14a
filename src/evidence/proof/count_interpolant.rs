//! The interpolant of a clause that follows from a sum of counts.
//!
//! As for any Farkas sum, it is the sum of the rows below the edge. Their variables that occur only there are summed out
//! with the bounds that the clause gives them. What is left is a count of shared formulas.

use hashbrown::HashSet;

use crate::base::linear::Constraint;
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::language::term::{TermId, Terms};
use crate::solver::encode::{Table, indicator_term};
use crate::theories::counts::{Guarded, Multipliers};

/// `is_below` says of a variable of the search that it occurs only below the edge.
pub(super) fn of_sum(
    terms: &mut Terms,
    (counts, table): (&[Guarded], &Table),
    (clause, multipliers): (&[Lit], &Multipliers),
    is_below: impl Fn(usize) -> bool,
) -> TermId {
    let mut rows = Vec::new();
    for &(id, multiplier) in multipliers {
        let Guarded { guard, count } = &counts[id as usize];
        if is_below(guard.var()) {
            rows.push((Rational::from(num_bigint::BigInt::from(multiplier)), count.to_row()));
        }
    }
    let mut sum = Constraint::combine(rows.iter().map(|(multiplier, row)| (multiplier, row)));
    let clause: HashSet<Lit> = clause.iter().copied().collect();
    for (var, coefficient) in sum.terms.iter().filter(|term| is_below(term.0.index())) {
        // A summand is at its least, unless the clause is about the other value.
        let easier = Lit::new(var.index(), coefficient.is_negative());
        if easier.is_positive() != clause.contains(&easier) {
            sum.bound -= coefficient;
        }
    }
    sum.terms.retain(|term| !is_below(term.0.index()));
    sum.tighten(|_| true);
    match sum.truth() {
        Some(true) => TermId::TRUE,
        Some(false) => TermId::FALSE,
        None => {
            let row = sum.renamed(|var| indicator_term(terms, table.meanings[var.index()].formula.term).to_var());
            terms.inequality(&row)
        }
    }
}
