//! Facts: rows that hold outside all Boolean structure, and so need no literal of the host.
//!
//! Within the plugin a fact is an atom like any other, whose literal is always true and beyond the host's range. So the
//! backends, the lemmas and the audit know no difference.
//!
//! Invariant: no such literal reaches the host. Each clause loses them on its way out.

use std::borrow::Cow;

use super::Theory;
use crate::base::linear::Constraint;
use crate::base::lit::Lit;
use crate::engines::horn::Conflict;
use crate::theories::arithmetic::TheoryError;

/// Names a row that was [asserted](Theory::assert). Its number is used again once its scope is popped.
///
/// ```
/// let mut theory = gainfree::Theory::new();
/// let x = theory.int_var();
/// assert_eq!([theory.assert(x.le(1))?.index(), theory.assert(x.ge(0))?.index()], [0, 1]);
/// # Ok::<(), gainfree::TheoryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact(u32);

impl Fact {
    /// The fact's number: they count from 0, in the order of their assertion.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a row of a theory comes from.
///
/// ```
/// use gainfree::{Lit, Source, Theory};
///
/// let (mut theory, lit) = (Theory::new(), Lit::from_dimacs(1).unwrap());
/// let x = theory.int_var();
/// let cap = theory.assert(x.le(1))?;
/// theory.register(lit, x.ge(2))?;
/// let conflict = theory.certify_with_facts(&[!lit])?;
/// assert!(conflict.sources().contains(&Source::Fact(cap)) && conflict.sources().contains(&Source::Lit(lit)));
/// # Ok::<(), gainfree::TheoryError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// This literal implies it.
    Lit(Lit),
    /// It is this fact.
    Fact(Fact),
}

#[derive(Debug, Default)]
pub(super) struct Facts {
    /// Each literal that stands in for the facts from a number on, in the clauses of the crate's own search.
    guards: Vec<(usize, Lit)>,
    /// The last conflict with its facts, and as the host got it. Both are empty if it had no facts.
    conflict: Vec<Lit>,
    shown: Vec<Lit>,
}

impl Facts {
    /// Forgets the facts from a number on.
    pub fn truncate(&mut self, facts: usize) {
        self.guards.truncate(self.guards.partition_point(|guard| guard.0 < facts));
        if self.conflict.iter().any(|lit| lit.fact() >= Some(facts)) {
            self.conflict.clear();
            self.shown.clear();
        }
    }

    /// Takes the negations of facts out of a clause. The guard of the latest, if it has one, takes their place.
    #[inline]
    pub fn hide(&self, clause: &mut Vec<Lit>) {
        let Some(latest) = clause.iter().filter_map(|lit| lit.fact()).max() else { return };
        clause.retain(|lit| lit.fact().is_none());
        let guards = &self.guards[..self.guards.partition_point(|guard| guard.0 <= latest)];
        clause.extend(guards.last().map(|guard| !guard.1).filter(|denial| !clause.contains(denial)));
    }

    /// The same for a conflict, whose facts can then be asked for.
    pub fn hide_in_conflict(&mut self, clause: &mut Vec<Lit>) {
        self.conflict.clear();
        self.shown.clear();
        if clause.iter().any(|lit| lit.fact().is_some()) {
            self.conflict.clone_from(clause);
            self.hide(clause);
            self.shown.clone_from(clause);
        }
    }

    /// The same for lemmas. One that concludes a fact says nothing.
    pub fn hide_in_lemmas(&self, lemmas: &mut Vec<Vec<Lit>>) {
        lemmas.retain(|lemma| !lemma.iter().any(|lit| lit.fact().is_some() && lit.is_positive()));
        for lemma in lemmas {
            self.hide(lemma);
        }
    }

    /// A clause with its facts, if it is the last conflict in any order. Otherwise it is as it was.
    pub fn restored<'a>(&self, clause: &'a [Lit]) -> Cow<'a, [Lit]> {
        let sorted = |lits: &[Lit]| {
            let mut lits = lits.to_vec();
            lits.sort_unstable();
            lits
        };
        let is_last = !self.conflict.is_empty()
            && clause.len() == self.shown.len()
            && (clause == self.shown || sorted(clause) == sorted(&self.shown));
        if is_last { self.conflict.clone().into() } else { clause.into() }
    }
}

impl Theory {
    /// Adds a row that holds until the current scope is popped, with no literal. It takes a fraction of the memory of a
    /// registration, and the host's clauses get shorter.
    ///
    /// Conflicts, explanations and lemmas take the facts as given, so a conflict clause can be empty. A host that pops a
    /// scope with facts has to drop all that it has learned since the push.
    ///
    /// ```
    /// use gainfree::{Theory, Verdict};
    ///
    /// let mut theory = Theory::new();
    /// let (x, y) = (theory.int_var(), theory.int_var());
    /// let facts = [theory.assert(x.le(y - 1))?, theory.assert(x.le(5))?, theory.assert(y.le(x))?];
    /// assert_eq!(theory.check(), Verdict::Conflict(vec![]));
    /// assert_eq!(theory.conflict_facts(), [facts[0], facts[2]]);
    /// # Ok::<(), gainfree::TheoryError>(())
    /// ```
    pub fn assert(&mut self, constraint: Constraint) -> Result<Fact, TheoryError> {
        self.require_known(constraint.terms())?;
        let number = self.state.atoms.facts();
        self.state.add(Lit::of_fact(number), constraint, false);
        Ok(Fact(number as u32))
    }

    /// Like `assert`, for a search that tells by a clause's literals which scope it depends on. `guard` is true in the
    /// current scope, and clauses name it in place of the fact.
    pub(crate) fn assert_under(&mut self, guard: Lit, constraint: Constraint) -> Result<Fact, TheoryError> {
        let fact = self.assert(constraint)?;
        if self.facts.guards.last().is_none_or(|last| last.1 != guard) {
            self.facts.guards.push((fact.index(), guard));
        }
        Ok(fact)
    }

    /// The facts that the last conflict takes beside its clause, oldest first. There are none once one of them is popped.
    pub fn conflict_facts(&self) -> Vec<Fact> {
        let mut facts: Vec<Fact> =
            self.facts.conflict.iter().filter_map(|lit| Some(Fact(lit.fact()? as u32))).collect();
        facts.sort_unstable();
        facts
    }

    /// A clause with the literals of its facts, if it is the last conflict.
    pub(crate) fn with_facts<'a>(&self, clause: &'a [Lit]) -> Cow<'a, [Lit]> {
        self.facts.restored(clause)
    }

    /// Like [`certify`](Self::certify), for a clause that may rest on facts. Unless it is the last conflict or needs no
    /// facts, this solves all of them again.
    pub fn certify_with_facts(&self, clause: &[Lit]) -> Result<Conflict<Source>, TheoryError> {
        let conflict = match self.certify(&self.with_facts(clause)) {
            Err(TheoryError::NoConflict) if self.state.atoms.facts() > 0 => {
                let facts = (0..self.state.atoms.facts()).map(|number| !Lit::of_fact(number));
                self.certify(&Vec::from_iter(facts.chain(clause.iter().copied())))
            }
            result => result,
        };
        Ok(conflict?
            .with_sources(|lit| lit.fact().map_or(Source::Lit(lit), |number| Source::Fact(Fact(number as u32)))))
    }
}
