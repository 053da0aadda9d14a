//! How the encoder arrived at each clause, for proofs.

use super::formula::{Compound, Formula};
use crate::base::lit::Lit;
use crate::language::term::TermId;
use crate::theories::Axiom;

/// A clause that is asserted, or is valid by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lemma {
    /// The unit clause of an assertion.
    Assertion(TermId),
    /// The compound implies its clause with this index.
    Definition(Compound, u32),
    /// A comparison of a tree with a constant, and the selector of the leaf with this index, imply the comparison
    /// of that leaf.
    Case(Formula, u32),
    /// A comparison of a tree with a constant implies the selector of some leaf for which it is not known to fail.
    Cover(Formula),
    /// A formula implies what its literal stands for, which is another spelling of it, or `false`. That may take the
    /// equations that were solved.
    Alias(Formula, Lit),
    /// The condition of an arithmetic `ite` chooses its first or its second branch, which gives this inequality
    /// between the two.
    Branch { ite: TermId, first: bool, atom: TermId },
    /// An inequality between an `ite` and a constant that holds for all its leaves.
    Range(TermId),
    /// An inequality between an eliminated symbol and its solved form. It follows from the equations that were solved.
    Solved(TermId),
    /// A `distinct` implies that its arguments in these places differ.
    Apart(TermId, [u32; 2]),
    /// An Int term that is within this range has one of its values.
    Domain(TermId, [i32; 2]),
    /// A `distinct` implies the atom that at most one of some of its arguments has a certain value.
    AtMostOne { distinct: TermId, atom: TermId },
    /// One of the two bounds of a `div` or a `to_int`.
    Rounding { term: TermId, at_least: bool },
    /// An axiom of functions, arrays or enumerations.
    Axiom(Axiom),
}

/// An index into `Origins`. The search keeps it as the tag of a clause.
pub(crate) type OriginId = u32;

/// A clause: that of the parent, resolved with the lemma on the formula that the lemma is about.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub parent: Option<OriginId>,
    pub lemma: Lemma,
    /// Whether other clauses may start from this one.
    pub shared: bool,
}

/// Records nothing unless it is switched on.
#[derive(Debug, Default)]
pub(crate) struct Origins(pub Option<Vec<Origin>>);

impl Origins {
    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, Vec::len)
    }

    pub(super) fn truncate(&mut self, length: usize) {
        if let Some(origins) = &mut self.0 {
            origins.truncate(length);
        }
    }

    #[inline]
    pub(super) fn add(&mut self, parent: Option<OriginId>, lemma: Lemma, shared: bool) -> Option<OriginId> {
        let origins = self.0.as_mut()?;
        origins.push(Origin { parent, lemma, shared });
        Some(origins.len() as OriginId - 1)
    }
}
