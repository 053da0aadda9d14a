//! The clauses, the assignment and the theory, kept in step: adding a clause, propagating and backtracking.
//!
//! Invariant: the theory has as many levels as the trail, and knows the first `told` of its literals.

use std::sync::Arc;

use super::analyze::{Analyzer, lemma};
use super::clauses::{Clauses, Header, Kind};
use super::goals::Goals;
use super::handles::{ClauseRef, StepId};
use super::log::Log;
use super::order::Order;
use super::protocol::{Fresh, Theory};
use super::relevancy::{Purpose, Relevancy};
use super::trail::{Reason, Trail};
use crate::base::limits::Unknown;
use crate::base::lit::{Lit, Verdict};
use crate::base::tuning::Tuning;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub decisions: u64,
    pub assignments: u64,
    pub conflicts: u64,
    pub theory_conflicts: u64,
    pub theory_propagations: u64,
    pub restarts: u64,
    /// The atoms that the theory has added, for splits and for lemmas.
    pub new_atoms: u64,
    /// The learned clauses that a part has replaced.
    pub shortened: u64,
}

/// Says whether the theory may have a new atom. It then gets the next variable.
pub(crate) type Admit<'a, Atom> = &'a mut dyn FnMut(&Atom) -> bool;

/// What `scopes` keeps from a push to its pop.
#[derive(Debug, Default)]
pub(super) struct Scopes {
    /// The number of variables at each push.
    pub vars: Vec<usize>,
    /// Learned facts that depend on a scope further out than the one whose level they have, with that scope.
    pub portable: Vec<(Lit, usize)>,
    /// Whether the innermost scope is the search's own, for atoms that it does not want to keep.
    pub scratch: bool,
    /// The fewest variables that a pop has left since the search last looked.
    pub survivors: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Sat<T> {
    pub theory: T,
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    pub(super) order: Order,
    pub(super) analyzer: Analyzer,
    pub(super) relevancy: Relevancy,
    pub(super) scopes: Scopes,
    pub log: Option<Log>,
    /// The literals of the trail before these indices are known to the theory, and have their units in the log.
    pub(super) told: usize,
    pub(super) logged: usize,
    /// The scope in which the facts contradict each other, and the theory's conflict if it is one.
    pub(super) failure: Option<(usize, Option<Vec<Lit>>)>,
    /// The conflict that the assumptions of the last search met, if it was the theory's, and those behind it.
    pub(super) blamed: Option<(Vec<Lit>, Vec<Lit>)>,
    /// That conflict in any case. There is none if an assumption was false before it was assigned.
    pub(super) final_conflict: Option<ClauseRef>,
    /// Those for the next search to start with.
    pub goals: Goals,
    pub statistics: Statistics,
    pub(super) tuning: Arc<Tuning>,
}

impl<T: Theory> Sat<T> {
    pub fn new(theory: T, logging: bool) -> Self {
        Self {
            theory,
            trail: Trail::default(),
            clauses: Clauses::default(),
            order: Order::default(),
            analyzer: Analyzer::default(),
            relevancy: Relevancy::default(),
            log: logging.then(Log::default),
            told: 0,
            logged: 0,
            scopes: Scopes::default(),
            failure: None,
            blamed: None,
            final_conflict: None,
            goals: Goals::default(),
            statistics: Statistics::default(),
            tuning: Arc::default(),
        }
    }

    pub fn set_tuning(&mut self, tuning: &Arc<Tuning>) {
        self.tuning = Arc::clone(tuning);
        self.order.set_seed(tuning.seed);
    }

    pub fn vars(&self) -> usize {
        self.trail.vars()
    }

    /// The positive literal of a new variable.
    pub fn new_var(&mut self) -> Lit {
        self.trail.resize(self.vars() + 1);
        Lit::new(self.vars() - 1, true)
    }

    /// The theory, beside a test for the literals that are true.
    pub fn theory_and_facts(&mut self) -> (&mut T, impl Fn(Lit) -> bool) {
        (&mut self.theory, |lit| self.trail.is_true(lit))
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit)
    }

    /// The conflict, if the theory has rejected the facts.
    pub fn theory_failure(&self) -> Option<&[Lit]> {
        self.failure.as_ref()?.1.as_deref()
    }

    /// Adds a clause to the innermost scope, and uses up `lits`. The tag is for the log.
    pub fn add_clause(&mut self, lits: &mut Vec<Lit>, purpose: Purpose, tag: u32) {
        self.add(lits, Some(purpose), Some(tag));
    }

    /// Lets the clauses of a gate matter while a literal is true.
    pub fn add_trigger(&mut self, lit: Lit, gate: u32) {
        self.relevancy.add_trigger(lit, gate);
    }

    /// Has the search give a literal's variable a value, relevant or not. It tries the literal first.
    pub fn require(&mut self, lit: Lit) {
        self.relevancy.add(&[lit, !lit], Purpose::Always);
        self.enrol();
        self.order.phases[lit.var()] = lit.is_positive();
    }

    /// Has the search give a literal's variable a value whenever the guard is true.
    pub fn require_under(&mut self, lit: Lit, guard: Lit) {
        self.relevancy.add(&[lit, !lit], Purpose::Under(guard));
    }

    /// Like `add_clause`, for a clause that the theory vouches for.
    pub fn add_theory_clause(&mut self, lits: &mut Vec<Lit>, purpose: Purpose) {
        self.add(lits, Some(purpose), None);
    }

    /// Adds a clause of the theory that makes no variable relevant.
    pub(super) fn add_lemma(&mut self, lits: &mut Vec<Lit>) {
        self.backtrack(self.trail.root);
        self.add(lits, None, None);
    }

    /// Without a tag, the clause is the theory's.
    fn add(&mut self, lits: &mut Vec<Lit>, purpose: Option<Purpose>, tag: Option<u32>) {
        debug_assert_eq!(self.trail.level(), self.trail.root);
        lits.sort_unstable();
        lits.dedup();
        let holds = lits.windows(2).any(|pair| pair[0] == !pair[1]) || lits.iter().any(|&lit| self.trail.is_true(lit));
        if holds || self.failure.is_some() {
            return lits.clear();
        }
        let mut header =
            Header { kind: Kind::Given, glue: 0, credit: 0, scope: self.trail.root, step: StepId::default() };
        let mut whole = None;
        if let Some(log) = &mut self.log {
            header.step = match tag {
                Some(tag) => log.given(tag, lits),
                None => log.theory(lits),
            };
        }
        if lits.iter().any(|&lit| self.trail.is_false(lit)) || lits.is_empty() {
            if self.log.is_some() || lits.iter().all(|&lit| self.trail.is_false(lit)) {
                whole = Some(self.clauses.add(lits, Header { kind: Kind::Passing, ..header }));
            }
            lits.retain(|&lit| !self.trail.is_false(lit));
        }
        match (whole, &lits[..]) {
            (Some(whole), []) => self.fail(whole, false),
            _ => {
                header.step = whole.map_or(header.step, |whole| self.derive(lits, whole));
                if let Some(purpose) = purpose
                    && lits.len() > 1
                {
                    self.relevancy.add(lits, purpose);
                }
                self.attach(lits, header, lits.len() == 1);
            }
        }
        lits.clear();
    }

    /// Stores a clause, and asserts its first literal if the others are false.
    pub(super) fn attach(&mut self, lits: &[Lit], header: Header, asserting: bool) {
        let reason = if lits.len() > 1 { Reason::Clause(self.clauses.add(lits, header)) } else { Reason::None };
        if let (Some(log), Reason::None) = (&mut self.log, reason) {
            log.set_unit(lits[0], header.step);
        }
        if asserting {
            self.trail.assign(lits[0], reason);
        }
    }

    /// Returns to the facts, and starts afresh with the order.
    pub(super) fn prepare(&mut self) {
        self.cancel();
        self.blamed = None;
        if let (Some(log), None) = (&mut self.log, &self.failure) {
            log.refutation = None;
        }
        self.order.forget_target();
        self.enrol();
    }

    /// Makes a call in which the theory may ask for new variables.
    pub(super) fn asking<R>(&mut self, admit: Admit<T::Atom>, call: impl FnOnce(&mut T, Fresh<T::Atom>) -> R) -> R {
        let mut vars = self.vars();
        let mut fresh = |atom: &T::Atom| {
            if !admit(atom) {
                return None;
            }
            vars += 1;
            Some(Lit::new(vars - 1, true))
        };
        let result = call(&mut self.theory, &mut fresh);
        if vars > self.vars() {
            self.statistics.new_atoms += (vars - self.vars()) as u64;
            self.trail.resize(vars);
            self.enrol();
        }
        result
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The literals of a conflict, if it is the theory's.
    pub(super) fn of_theory(&self, conflict: ClauseRef) -> Option<Vec<Lit>> {
        (self.clauses.header(conflict).kind == Kind::Passing).then(|| self.clauses.lits(conflict).to_vec())
    }

    pub(super) fn level_of(&self, clause: ClauseRef) -> usize {
        self.clauses.lits(clause).iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0)
    }

    /// Whether the search has cost about as much as a pass over all atoms would.
    pub(super) fn is_hard(&self) -> bool {
        self.statistics.conflicts
            >= self.tuning.hard_conflicts + self.vars() as u64 / self.tuning.hard_vars_per_conflict
    }

    /// Propagates through the clauses and the theory in turn, up to a fixpoint or a false clause.
    pub(super) fn propagate(&mut self) -> Result<Option<ClauseRef>, Unknown> {
        loop {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                return Ok(Some(conflict));
            }
            for &lit in &self.trail.lits[self.told..] {
                self.theory.assign(lit);
            }
            self.statistics.assignments += (self.trail.lits.len() - self.told) as u64;
            self.told = self.trail.lits.len();
            let verdict = self.theory.check();
            if let Some(conflict) = self.heed(verdict)? {
                return Ok(Some(conflict));
            }
            while let Some(lit) = self.theory.next_propagation() {
                self.statistics.theory_propagations += 1;
                self.trail.assign(lit, Reason::Theory);
            }
            if self.told == self.trail.lits.len() {
                return Ok(None);
            }
        }
    }

    /// Requires that there is no decision. A conflict makes the scope fail.
    pub(super) fn propagate_facts(&mut self) -> Result<(), Unknown> {
        if let Some(conflict) = self.propagate()? {
            self.fail(conflict, true);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn heed(&mut self, verdict: Verdict) -> Result<Option<ClauseRef>, Unknown> {
        match verdict {
            Verdict::Consistent => Ok(None),
            Verdict::Unknown(reason) => Err(reason),
            Verdict::Conflict(lits) => {
                self.statistics.theory_conflicts += 1;
                Ok(Some(lemma(&mut self.clauses, self.log.as_mut(), &lits)))
            }
        }
    }

    pub(super) fn open_level(&mut self) {
        self.trail.open_level();
        self.theory.open_level();
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.trail.backtrack(level, |lit| self.order.release(lit));
            self.relevancy.backtrack(&self.trail, |var| self.order.insert(var));
            self.theory.backtrack(level);
            self.told = self.told.min(self.trail.lits.len());
        }
    }
}
