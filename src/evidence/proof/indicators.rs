//! The *indicator* of a formula is `(ite formula 1 0)`. It takes a literal into a Farkas sum.

use hashbrown::HashMap;

use super::encoding::{Prover, holds};
use super::steps::Clause;
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId};
use crate::solver::encode::{Formula, indicator_term};

/// A bound on an indicator, and a clause that has it.
pub(super) type Bound = (Formula, Clause);

#[derive(Default)]
pub(super) struct Indicators {
    values: HashMap<Formula, Bound>,
    ranges: HashMap<(TermId, bool), Bound>,
}

fn comparison(prover: &mut Prover, indicator: TermId, op: Op, value: Rational) -> TermId {
    let value = prover.steps.terms.literal(value, Sort::Int);
    prover.steps.terms.app(op, &[indicator, value])
}

impl Indicators {
    /// That a formula makes the indicator of its term at least 1 if it is positive, and otherwise at most 0.
    pub fn value(&mut self, prover: &mut Prover, formula: Formula) -> Bound {
        let prove = || {
            let indicator = indicator_term(prover.steps.terms, formula.term);
            let (op, value) = if formula.positive { (Op::Ge, Rational::ONE) } else { (Op::Le, Rational::ZERO) };
            let atom = comparison(prover, indicator, op, value);
            (holds(atom), prover.branch(indicator, formula.positive, atom))
        };
        self.values.entry(formula).or_insert_with(prove).clone()
    }

    /// That the indicator of a term is at most 1, or at least 0.
    pub fn range(&mut self, prover: &mut Prover, term: TermId, is_upper: bool) -> Bound {
        let prove = || {
            let indicator = indicator_term(prover.steps.terms, term);
            let (op, value) = if is_upper { (Op::Le, Rational::ONE) } else { (Op::Ge, Rational::ZERO) };
            let atom = comparison(prover, indicator, op, value);
            let [then, otherwise] = [true, false].map(|first| prover.branch(indicator, first, atom));
            (holds(atom), prover.steps.resolve(then, [(&otherwise, holds(term))]))
        };
        self.ranges.entry((term, is_upper)).or_insert_with(prove).clone()
    }
}

/// Resolves a clause with those of some bounds.
pub(super) fn discharge(prover: &mut Prover, clause: Clause, bounds: &[Bound]) -> Clause {
    prover.steps.resolve(clause, bounds.iter().map(|(atom, link)| (link, *atom)))
}
