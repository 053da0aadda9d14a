//! `distinct` over numbers, beyond its definition as the disequalities of all pairs.
//!
//! Over many terms it is lazy: a pair gets its disequality once a model has made the two equal. And when a search has
//! proved hard, terms with few values get *value literals*, the direct encoding of constraint programming: each term has
//! one of its values, and each value is had by one term at most. Those are counts, so Hall's condition is a counting
//! argument that the linear relaxation can find.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::formula::{Compound, Formula, indicator_term};
use super::origin::{Lemma, OriginId};
use super::{Encoder, TRUE};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};
use crate::solver::preprocess::Ranges;

/// A `distinct` that holds while its guard is true.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Distinct {
    pub guard: Lit,
    pub term: TermId,
    pub is_lazy: bool,
    origin: Option<OriginId>,
}

#[derive(Debug, Default)]
pub(crate) struct Distincts {
    pub all: Vec<Distinct>,
    /// How many of the first have had their chance of value literals, and of all their pairs.
    valued: usize,
    expanded: usize,
    /// Those numbers, and the length of `all`, at each push.
    scopes: Vec<[usize; 3]>,
}

impl Distincts {
    /// Whether `add_value_literals` has anything to look at.
    pub fn are_waiting(&self) -> bool {
        self.valued < self.all.len()
    }

    pub(super) fn push(&mut self) {
        self.scopes.push([self.valued, self.expanded, self.all.len()]);
    }

    pub(super) fn pop(&mut self) {
        let [valued, expanded, all] = self.scopes.pop().expect("a scope is open");
        (self.valued, self.expanded) = (valued, expanded);
        self.all.truncate(all);
    }
}

/// The atom that a term has a value.
pub(crate) fn has_value(terms: &mut Terms, term: TermId, value: i64) -> TermId {
    let value = terms.number(&value.into(), Sort::Int);
    terms.app(Op::Eq, &[term, value])
}

/// The atoms that a term is at least one value, and at most another.
fn range_atoms(terms: &mut Terms, term: TermId, range: [i64; 2]) -> [TermId; 2] {
    let [least, most] = range.map(|end| terms.number(&end.into(), Sort::Int));
    [terms.app(Op::Le, &[least, term]), terms.app(Op::Le, &[term, most])]
}

impl Encoder<'_> {
    /// Whether a formula says that more than two numbers are distinct.
    #[inline]
    pub(super) fn is_distinct(&self, Formula { term, positive }: Formula) -> bool {
        self.terms.kind(term) == Kind::App(Op::Distinct)
            && positive
            && self.state.techniques.lemmas_on_demand
            && matches!(self.terms.args(term), [first, _, _, ..] if self.terms.sort(*first).is_number())
    }

    /// Takes note of a `distinct`. Returns whether it is lazy, and so needs no clause now.
    pub(super) fn note_distinct(&mut self, guard: Lit, compound: Compound, origin: Option<OriginId>) -> bool {
        let term = compound.formula.term;
        // Lemmas of functions and arrays make terms equal one pair at a time, and each pair would cost a round.
        let most =
            if self.has_closure() { self.tuning.eager_distinct_with_functions } else { self.tuning.eager_distinct };
        let is_lazy = self.terms.args(term).len() > most;
        self.state.distincts.all.push(Distinct { guard, term, is_lazy, origin });
        is_lazy
    }

    /// Adds the disequality of the arguments in two places, the lower first.
    pub fn separate(&mut self, Distinct { guard, term, origin, .. }: Distinct, places: [usize; 2]) {
        let equality = self.terms.app(Op::Eq, &places.map(|place| self.terms.args(term)[place]));
        let origin = self.state.origins.add(origin, Lemma::Apart(term, places.map(|place| place as u32)), true);
        self.clause(guard, &[(equality, false)], origin);
        self.finish();
    }

    /// Leaves no `distinct` lazy. An optimum is a statement about more than one model.
    pub(super) fn separate_all(&mut self) {
        while let Some(&distinct) = self.state.distincts.all.get(self.state.distincts.expanded) {
            self.state.distincts.expanded += 1;
            let places = if distinct.is_lazy { self.terms.args(distinct.term).len() } else { 0 };
            for second in 0..places {
                for first in 0..second {
                    self.separate(distinct, [first, second]);
                }
            }
        }
    }

    /// Gives value literals to each `distinct` whose terms have few values. Requires ranges that the assertions imply.
    pub fn add_value_literals(&mut self, ranges: &Ranges) {
        while let Some(&distinct) = self.state.distincts.all.get(self.state.distincts.valued) {
            self.state.distincts.valued += 1;
            if let Some(members) = self.small_ranges(distinct.term, ranges) {
                self.state_values(distinct, &members);
            }
        }
    }

    /// The arguments that are not constant, with their ranges, if their values are few beside them.
    fn small_ranges(&mut self, distinct: TermId, ranges: &Ranges) -> Option<Vec<(TermId, [i64; 2])>> {
        let (mut members, mut literals, mut seen) = (Vec::new(), 0, HashSet::new());
        for arg in self.terms.args(distinct).to_vec() {
            if self.terms.sort(arg) != Sort::Int || !seen.insert(arg) {
                return None;
            }
            if !self.terms.linear(arg).terms().is_empty() {
                let [least, most] =
                    ranges.of_term(self.terms, arg)?.map(|end| end.to_i64().and_then(|end| i32::try_from(end).ok()));
                let range = [i64::from(least?), i64::from(most?)];
                literals += u64::try_from(range[1] - range[0]).ok()? + 1;
                members.push((arg, range));
            }
        }
        let span = members.iter().map(|member| member.1[1]).max()? - members.iter().map(|member| member.1[0]).min()?;
        let is_tight = span < self.tuning.values_per_term * members.len() as i64;
        (is_tight && literals <= self.tuning.most_value_literals).then_some(members)
    }

    fn state_values(&mut self, Distinct { guard, term, origin, .. }: Distinct, members: &[(TermId, [i64; 2])]) {
        let mut holders = BTreeMap::<i64, Vec<TermId>>::new();
        for &(member, range) in members {
            let mut parts = Vec::from(range_atoms(self.terms, member, range).map(|atom| (atom, false)));
            for value in range[0]..=range[1] {
                let atom = has_value(self.terms, member, value);
                holders.entry(value).or_default().push(atom);
                parts.push((atom, true));
            }
            let origin = self.state.origins.add(None, Lemma::Domain(member, range.map(|end| end as i32)), false);
            self.clause(TRUE, &parts, origin);
        }
        let is_permutation = holders.len() == members.len();
        for atoms in holders.into_values() {
            if atoms.len() > 1 {
                let flags = Vec::from_iter(atoms.iter().map(|&atom| indicator_term(self.terms, atom)));
                let sides = [self.terms.app(Op::Add, &flags), self.terms.literal(Rational::ONE, Sort::Int)];
                let atom = self.terms.app(Op::Le, &sides);
                let origin = self.state.origins.add(origin, Lemma::AtMostOne { distinct: term, atom }, true);
                self.clause(guard, &[(atom, true)], origin);
            }
            // Each value is taken. A search for a proof has the relaxation find that where it needs it.
            if is_permutation && self.state.origins.0.is_none() {
                self.clause(guard, &Vec::from_iter(atoms.iter().map(|&atom| (atom, true))), None);
            }
        }
        self.finish();
    }
}
