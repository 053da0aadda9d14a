//! The rules that look no deeper than the literals of a clause: resolution, contraction and reordering.
//!
//! A resolution step takes time in proportion to its literals, however many terms there are.

use super::shapes::{negated, show};
use crate::language::term::{TermId, Terms};

/// A formula without its leading `not`s, and in the lowest bit whether their number was odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Literal(u32);

impl Literal {
    fn complement(self) -> Self {
        Self(self.0 ^ 1)
    }

    fn show(self, terms: &Terms) -> String {
        let negation = if self.0 & 1 == 1 { "the negation of " } else { "" };
        format!("{negation}{}", show(terms, TermId::new(self.0 as usize / 2)))
    }
}

#[derive(Default)]
struct LiteralSet {
    present: Vec<bool>,
    /// Every literal that is present, and some that were.
    inserted: Vec<Literal>,
}

impl LiteralSet {
    /// Empties the set, and makes room for the literals of this many terms.
    fn reset(&mut self, terms: usize) {
        for literal in self.inserted.drain(..) {
            self.present[literal.0 as usize] = false;
        }
        self.present.resize(2 * terms, false);
    }

    fn contains(&self, literal: Literal) -> bool {
        self.present[literal.0 as usize]
    }

    fn insert(&mut self, literal: Literal) {
        if !std::mem::replace(&mut self.present[literal.0 as usize], true) {
            self.inserted.push(literal);
        }
    }

    fn remove(&mut self, literal: Literal) {
        self.present[literal.0 as usize] = false;
    }

    /// A member that the other set lacks.
    fn outside(&self, other: &Self) -> Option<Literal> {
        self.inserted.iter().copied().find(|&literal| self.contains(literal) && !other.contains(literal))
    }
}

#[derive(Default)]
pub(super) struct Resolver {
    /// By term, so that a long chain of `not`s is walked once.
    literals: Vec<Literal>,
    resolvent: LiteralSet,
    conclusion: LiteralSet,
}

impl Resolver {
    /// Resolves each premise with the result so far, on one pivot. Requires at least one premise.
    ///
    /// `P` and `(not (not P))` are one literal here, so a pivot can be gone earlier than the proof expects.
    /// Hence a premise without a pivot is passed over, and the clause may have more than the result.
    pub fn resolution(&mut self, terms: &Terms, premises: &[&[TermId]], clause: &[TermId]) -> Result<(), String> {
        let Self { literals, resolvent, conclusion } = self;
        for index in literals.len()..terms.len() {
            let inner = negated(terms, TermId::new(index));
            literals.push(inner.map_or(Literal(2 * index as u32), |inner| literals[inner.index()].complement()));
        }
        let literal = |term: &TermId| literals[term.index()];
        resolvent.reset(terms.len());
        conclusion.reset(terms.len());
        for term in clause {
            conclusion.insert(literal(term));
        }
        for term in premises[0] {
            resolvent.insert(literal(term));
        }
        let mut idle = None;
        for (index, premise) in premises.iter().enumerate().skip(1) {
            let premise = premise.iter().map(literal);
            // Any one clash is a sound pivot. Among several, the conclusion tells which is meant.
            let clashes = premise.clone().filter(|literal| resolvent.contains(literal.complement()));
            let kept = |pivot: &Literal| [pivot.complement(), *pivot].map(|either| conclusion.contains(either));
            let Some(pivot) = clashes.min_by_key(kept) else {
                idle.get_or_insert(index + 1);
                continue;
            };
            resolvent.remove(pivot.complement());
            premise.filter(|&other| other != pivot).for_each(|other| resolvent.insert(other));
        }
        let Some(left) = resolvent.outside(conclusion) else { return Ok(()) };
        let cause = idle.map(|number| format!("premise {number} has no pivot, and ")).unwrap_or_default();
        Err(format!("{cause}the premises leave {}, which the clause lacks", left.show(terms)))
    }
}

fn sorted(clause: &[TermId]) -> Vec<TermId> {
    let mut literals = clause.to_vec();
    literals.sort_unstable();
    literals
}

pub(super) fn reordering(premise: &[TermId], clause: &[TermId]) -> bool {
    sorted(premise) == sorted(clause)
}

/// The same literals, and none more often.
pub(super) fn contraction(premise: &[TermId], clause: &[TermId]) -> bool {
    let (premise, clause) = (sorted(premise), sorted(clause));
    let mut kept = clause.chunk_by(TermId::eq);
    premise.chunk_by(TermId::eq).all(|run| kept.next().is_some_and(|kept| run.starts_with(kept)))
        && kept.next().is_none()
}
