//! The ranges that asserted bounds give to Int symbols, and through them to terms (interval arithmetic).

use hashbrown::HashMap;

use super::conjuncts::{Conjunct, Conjuncts};
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, TermId, Terms};

/// The nested `ite`s that are looked into for the range of a term.
const DEEPEST_ITE: usize = 3;

/// For each symbol, its tightest lower and upper bound.
#[derive(Default)]
pub(crate) struct Ranges(HashMap<TermId, [Option<(Rational, Conjunct)>; 2]>);

impl Ranges {
    pub fn of_assertions(terms: &mut Terms, assertions: &[TermId]) -> Self {
        let bounds = Conjuncts::of(terms, assertions, |_| true).bounds;
        Self::of_bounds(terms, &bounds)
    }

    pub(super) fn of_bounds(terms: &mut Terms, bounds: &[Conjunct]) -> Self {
        let mut ranges = Self::default();
        for &conjunct in bounds {
            let (atom, positive) = terms.strip_not(conjunct.formula);
            let row = terms.constraint(atom).expect("a bound is an inequality");
            let mut row = if positive { row } else { row.negated() };
            row.tighten(|var| terms.is_int(var));
            let [(var, coefficient)] = row.terms() else { continue };
            let (is_upper, value) = (coefficient.is_positive(), row.bound() / coefficient);
            let known = &mut ranges.0.entry(TermId::from_var(*var)).or_default()[usize::from(is_upper)];
            if known.as_ref().is_none_or(|(old, _)| if is_upper { value < *old } else { value > *old }) {
                *known = Some((value, conjunct));
            }
        }
        ranges
    }

    /// The symbols that can only be 0 or 1, in order, with their bounds.
    pub(super) fn binaries(&self) -> Vec<(TermId, [Conjunct; 2])> {
        let mut found = Vec::new();
        for (&symbol, bounds) in &self.0 {
            if let [Some((least, lower)), Some((most, upper))] = bounds
                && !least.is_negative()
                && least <= most
                && *most <= Rational::ONE
            {
                found.push((symbol, [*lower, *upper]));
            }
        }
        found.sort_unstable_by_key(|binary| binary.0);
        found
    }

    /// A least and a greatest value of a term.
    pub fn of_term(&self, terms: &mut Terms, term: TermId) -> Option<[Rational; 2]> {
        self.of_sum(terms, term, DEEPEST_ITE)
    }

    fn of_sum(&self, terms: &mut Terms, term: TermId, depth: usize) -> Option<[Rational; 2]> {
        if terms.kind(term) == Kind::App(Op::Mod) {
            return Some([Rational::ZERO, terms.value(terms.args(term)[1])?.abs() - Rational::ONE]);
        }
        let form = terms.linear(term);
        let mut range = [form.constant().clone(), form.constant().clone()];
        for (var, coefficient) in form.terms() {
            let ends = self.of_leaf(terms, TermId::from_var(*var), depth)?;
            let is_reversed = usize::from(coefficient.is_negative());
            range[0].add_product(coefficient, &ends[is_reversed]);
            range[1].add_product(coefficient, &ends[1 - is_reversed]);
        }
        Some(range)
    }

    fn of_leaf(&self, terms: &mut Terms, leaf: TermId, depth: usize) -> Option<[Rational; 2]> {
        if let (Kind::App(Op::Ite), &[_, then, otherwise]) = (terms.kind(leaf), terms.args(leaf)) {
            let [first_least, first_most] = self.of_sum(terms, then, depth.checked_sub(1)?)?;
            let [second_least, second_most] = self.of_sum(terms, otherwise, depth - 1)?;
            let least = if terms.abs_argument(leaf).is_some() { Rational::ZERO } else { first_least.min(second_least) };
            return Some([least, first_most.max(second_most)]);
        }
        let [Some((least, _)), Some((most, _))] = self.0.get(&leaf)? else { return None };
        Some([least.clone(), most.clone()])
    }
}
