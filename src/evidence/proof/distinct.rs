//! Proves the lemmas of a lazy `distinct`, and those of its value literals.

use super::encoding::{Prover, holds};
use super::indicators::{Indicators, discharge};
use super::steps::Clause;
use crate::base::number::Rational;
use crate::language::term::{Op, TermId};
use crate::solver::encode::{Compound, Formula, has_value};

fn definition(prover: &mut Prover, formula: Formula, index: usize) -> Clause {
    prover.definition(Compound { formula, lifted: None }, index)
}

/// That a `distinct` makes the arguments in two places differ. The lower place is first.
pub(super) fn apart(prover: &mut Prover, distinct: TermId, [first, second]: [usize; 2]) -> Clause {
    let all = definition(prover, holds(distinct), 0);
    let (pairs, count) = (all.lits[1], prover.steps.terms.args(distinct).len());
    let one = definition(prover, pairs, first * count - first * (first + 1) / 2 + second - first - 1);
    prover.steps.resolve(all, [(&one, !pairs)])
}

/// That a term within a range has one of its values.
pub(super) fn domain(prover: &mut Prover, term: TermId, [least, most]: [i64; 2]) -> Clause {
    let mut links = Vec::new();
    for value in least..=most {
        let equality = has_value(prover.steps.terms, term, value);
        let (number, trichotomy) = (prover.steps.terms.args(equality)[1], definition(prover, !holds(equality), 0));
        let [at_most, at_least] =
            [[term, number], [number, term]].map(|sides| holds(prover.steps.terms.app(Op::Le, &sides)));
        links.push((trichotomy, at_most, at_least));
    }
    let mut chain = Vec::new();
    for pair in links.windows(2) {
        let (at_most, (trichotomy, _, at_least_next)) = (pair[0].1, &pair[1]);
        let gap = prover
            .arithmetic
            .rows(&mut prover.steps, vec![(!at_most, Rational::ONE), (!*at_least_next, Rational::ONE)]);
        chain.extend([(gap, at_most), (trichotomy.clone(), !*at_least_next)]);
    }
    prover.steps.resolve(links[0].0.clone(), chain.iter().map(|link| (&link.0, link.1)))
}

/// That a `distinct` implies an atom `(<= (+ (ite (= t v) 1 0) ...) 1)` over some of its arguments, in their order.
pub(super) fn at_most_one(prover: &mut Prover, indicators: &mut Indicators, distinct: TermId, atom: TermId) -> Clause {
    let terms = &*prover.steps.terms;
    let equalities = Vec::from_iter(terms.args(terms.args(atom)[0]).iter().map(|&flag| terms.args(flag)[0]));
    let place = |&equality: &TermId| terms.args(distinct).iter().position(|&arg| arg == terms.args(equality)[0]);
    let places = Vec::from_iter(equalities.iter().map(|equality| place(equality).expect("it is an argument")));
    // The clause that the atom holds unless some equality does, other than the one that is `chosen`.
    let mut unless_another = |prover: &mut Prover, chosen: Option<usize>| {
        let mut bounds = Vec::new();
        for (index, &equality) in equalities.iter().enumerate() {
            bounds.push(match chosen == Some(index) {
                true => indicators.range(prover, equality, true),
                false => indicators.value(prover, !holds(equality)),
            });
        }
        let hypotheses =
            bounds.iter().map(|bound| bound.0).chain([!holds(atom)]).map(|formula| (formula, Rational::ONE));
        let sum = prover.arithmetic.sum(&mut prover.steps, hypotheses.collect());
        discharge(prover, sum, &bounds)
    };
    let mut cases = Vec::new();
    for (chosen, &equality) in equalities.iter().enumerate() {
        let mut links = Vec::new();
        for other in (0..equalities.len()).filter(|&other| other != chosen) {
            let pair = [chosen.min(other), chosen.max(other)];
            let same =
                prover.steps.terms.app(Op::Eq, &pair.map(|index| prover.steps.terms.args(distinct)[places[index]]));
            let parts = [(equalities[pair[0]], false), (equalities[pair[1]], false), (same, true)];
            links.push((prover.steps.rule(&parts, "eq_transitive", &[], &[]), !holds(equalities[other])));
            links.push((apart(prover, distinct, pair.map(|index| places[index])), !holds(same)));
        }
        let clause = unless_another(prover, Some(chosen));
        cases.push((prover.steps.resolve(clause, links.iter().map(|link| (&link.0, link.1))), !holds(equality)));
    }
    let none = unless_another(prover, None);
    prover.steps.resolve(none, cases.iter().map(|case| (&case.0, case.1)))
}
