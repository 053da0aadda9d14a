//! A record of how each clause came about, from which proofs and interpolants are made.
//!
//! Learning does not write it. Once a clause is learned, `derive` walks the reasons again, from the conflict
//! back to the clause's literals. So a search without a log pays one test per conflict.
//!
//! A pop takes back the steps of its scope. So the search then drops all that it has learned there, valid or not.

use std::ops::Range;

use super::clauses::Clauses;
use super::handles::{ClauseRef, StepId};
use super::trail::{Reason, Trail};
use crate::base::lit::Lit;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Justification<'a> {
    /// Given to the search, with this tag.
    Given(u32),
    /// A conflict or an explanation of the theory.
    Theory,
    /// The first step, resolved in turn with each of the others on the literal that this one implies.
    Resolution(StepId, &'a [(StepId, Lit)]),
}

#[derive(Clone, Debug)]
enum Source {
    Given(u32),
    Theory,
    Resolution(StepId, Range<usize>),
}

#[derive(Debug, Default)]
pub(crate) struct Log {
    /// Each step's source, and where its literals end.
    steps: Vec<(Source, usize)>,
    lits: Vec<Lit>,
    chains: Vec<(StepId, Lit)>,
    /// For each variable that is a fact, the step of its unit clause.
    units: Vec<Option<StepId>>,
    /// The step of the empty clause. It may rest on the assumptions of the last search.
    pub refutation: Option<StepId>,
    /// The numbers of steps, literals and links at each push.
    scopes: Vec<[usize; 3]>,
    visited: Vec<bool>,
    /// The path of the walk: a reason, the literal that it implies, and the index of its next literal.
    path: Vec<(ClauseRef, Option<Lit>, usize)>,
}

impl Log {
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn clause(&self, step: StepId) -> &[Lit] {
        let start = step.index().checked_sub(1).map_or(0, |before| self.steps[before].1);
        &self.lits[start..self.steps[step.index()].1]
    }

    pub fn justification(&self, step: StepId) -> Justification<'_> {
        match &self.steps[step.index()].0 {
            Source::Given(tag) => Justification::Given(*tag),
            Source::Theory => Justification::Theory,
            Source::Resolution(first, chain) => Justification::Resolution(*first, &self.chains[chain.clone()]),
        }
    }

    /// The steps that the refutation rests on, in order.
    pub fn used(&self) -> Vec<StepId> {
        let mut used = vec![false; self.len()];
        if let Some(last) = self.refutation {
            used[last.index()] = true;
        }
        for step in (0..self.len()).rev().map(StepId::new) {
            if let (true, Justification::Resolution(first, chain)) = (used[step.index()], self.justification(step)) {
                used[first.index()] = true;
                for link in chain {
                    used[link.0.index()] = true;
                }
            }
        }
        (0..self.len()).filter(|&index| used[index]).map(StepId::new).collect()
    }

    /// Requires that all facts have their units.
    pub(super) fn push(&mut self) {
        self.scopes.push([self.len(), self.lits.len(), self.chains.len()]);
    }

    /// Takes back the steps of the innermost scope, and the units of its facts. Returns the number of steps left.
    pub(super) fn pop(&mut self, facts: &[Lit]) -> usize {
        let [steps, lits, chains] = self.scopes.pop().expect("a scope is open");
        self.steps.truncate(steps);
        self.lits.truncate(lits);
        self.chains.truncate(chains);
        self.refutation.take_if(|last| last.index() >= steps);
        self.forget_units(facts);
        steps
    }

    pub(super) fn forget_units(&mut self, facts: &[Lit]) {
        for lit in facts {
            if let Some(unit) = self.units.get_mut(lit.var()) {
                *unit = None;
            }
        }
    }

    fn add(&mut self, source: Source, clause: &[Lit]) -> StepId {
        self.lits.extend_from_slice(clause);
        self.steps.push((source, self.lits.len()));
        StepId::new(self.len() - 1)
    }

    pub(super) fn given(&mut self, tag: u32, clause: &[Lit]) -> StepId {
        self.add(Source::Given(tag), clause)
    }

    pub(super) fn theory(&mut self, clause: &[Lit]) -> StepId {
        self.add(Source::Theory, clause)
    }

    pub(super) fn resolution(&mut self, first: StepId, chain: &[(StepId, Lit)], clause: &[Lit]) -> StepId {
        let start = self.chains.len();
        self.chains.extend_from_slice(chain);
        self.add(Source::Resolution(first, start..self.chains.len()), clause)
    }

    pub(super) fn set_unit(&mut self, lit: Lit, step: StepId) {
        if self.units.len() <= lit.var() {
            self.units.resize(lit.var() + 1, None);
        }
        self.units[lit.var()] = Some(step);
    }

    /// Derives `clause` from a false clause, `first`, by resolving away its other literals, and theirs in turn,
    /// with their reasons. Requires that those reasons are clauses, and that facts have their units.
    pub(super) fn derive(&mut self, clause: &[Lit], first: ClauseRef, clauses: &Clauses, trail: &Trail) -> StepId {
        self.visited.resize(trail.vars(), false);
        for lit in clause {
            self.visited[lit.var()] = true;
        }
        let start = self.chains.len();
        self.path.push((first, None, 0));
        while let Some((reason, implied, next)) = self.path.last_mut() {
            let Some(&lit) = clauses.lits(*reason).get(*next) else {
                if let Some(implied) = *implied {
                    self.chains.push((clauses.header(*reason).step, implied));
                }
                self.path.pop();
                continue;
            };
            *next += 1;
            if std::mem::replace(&mut self.visited[lit.var()], true) {
                continue;
            }
            match (self.units.get(lit.var()).copied().flatten(), trail.reason(lit)) {
                (Some(unit), _) => self.chains.push((unit, !lit)),
                (None, Reason::Clause(reason)) => self.path.push((reason, Some(!lit), 0)),
                (None, _) => unreachable!("every literal to resolve has a reason"),
            }
        }
        // The walk lists a reason after those of its literals, and resolution needs it before them.
        self.chains[start..].reverse();
        let resolved = self.chains[start..].iter().map(|link| &link.1);
        for lit in clause.iter().chain(resolved) {
            self.visited[lit.var()] = false;
        }
        let first = clauses.header(first).step;
        if start == self.chains.len() {
            first
        } else {
            self.add(Source::Resolution(first, start..self.chains.len()), clause)
        }
    }
}
