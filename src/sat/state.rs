//! The clauses, the assignment and the theory, with the steps that a search takes on them.
//!
//! A scope is a level of facts. Each learned clause knows the innermost scope that it depends on, so a pop keeps
//! those that are still valid.

use std::sync::Arc;

use super::analyze::{Analyzer, Implications, credit, lemma};
use super::clauses::{Clauses, Header, Kind};
use super::handles::{ClauseRef, StepId};
use super::log::Log;
use super::needs::{Needs, Purpose};
use super::order::Order;
use super::protocol::{Fresh, Theory};
use super::trail::{Reason, Trail};
use crate::base::limits::Unknown;
use crate::base::lit::{Lit, Verdict};
use crate::base::tuning::Tuning;

/// The most literals in a conflict of the theory that is kept as a clause.
const LONGEST_LEMMA: usize = 4;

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

#[derive(Debug)]
pub(crate) struct Sat<T> {
    pub theory: T,
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    pub(super) order: Order,
    analyzer: Analyzer,
    needs: Needs,
    /// Complete until the first pop, which drops it.
    pub log: Option<Log>,
    /// The literals of the trail before these indices are known to the theory, and have their units in the log.
    told: usize,
    logged: usize,
    /// The number of variables at each push.
    scopes: Vec<usize>,
    /// Learned facts that depend on a scope further out than the one whose level they have, with that scope.
    portable: Vec<(Lit, usize)>,
    /// The scope in which the facts contradict each other, and the theory's conflict if it is one.
    failure: Option<(usize, Option<Vec<Lit>>)>,
    /// The conflict that the assumptions of the last search met, if it was the theory's, and those behind it.
    blamed: Option<(Vec<Lit>, Vec<Lit>)>,
    /// Whether the innermost scope is the search's own, for atoms that it does not want to keep.
    scratch: bool,
    /// The fewest variables that a pop has left since the search last looked.
    pub(super) survivors: Option<usize>,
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
            needs: Needs::default(),
            log: logging.then(Log::default),
            told: 0,
            logged: 0,
            scopes: Vec::new(),
            portable: Vec::new(),
            failure: None,
            blamed: None,
            scratch: false,
            survivors: None,
            statistics: Statistics::default(),
            tuning: Arc::default(),
        }
    }

    pub fn set_tuning(&mut self, tuning: &Arc<Tuning>) {
        self.tuning = Arc::clone(tuning);
    }

    pub fn vars(&self) -> usize {
        self.trail.vars()
    }

    /// The positive literal of a new variable.
    pub fn new_var(&mut self) -> Lit {
        self.trail.resize(self.vars() + 1);
        Lit::new(self.vars() - 1, true)
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit)
    }

    /// The conflict, if the theory has rejected the facts.
    pub fn theory_failure(&self) -> Option<&[Lit]> {
        self.failure.as_ref()?.1.as_deref()
    }

    /// The conflict, if the theory has rejected the last assumptions, and those that failed are just the switches of
    /// its literals that are no facts. With it come those switches.
    pub fn activated_conflict(&self) -> Option<(&[Lit], &[Lit])> {
        let (conflict, failed) = self.blamed.as_ref()?;
        let open =
            conflict.iter().filter(|&&lit| !self.trail.is_false(lit) || self.trail.level_of(lit) > self.trail.root);
        let mut switches: Vec<Lit> = open.map(|&lit| self.needs.switch(!lit)).collect::<Option<_>>()?;
        switches.sort_unstable();
        (switches == *failed).then_some((conflict, failed))
    }

    /// Takes back all decisions. The methods that change the clauses require it.
    pub fn cancel(&mut self) {
        if std::mem::take(&mut self.scratch) {
            self.close_scope();
        }
        self.backtrack(self.trail.root);
    }

    /// Adds a clause to the innermost scope, and uses up `lits`. The tag is for the log.
    pub fn add_clause(&mut self, lits: &mut Vec<Lit>, purpose: Purpose, tag: u32) {
        self.add(lits, Some((purpose, tag)));
    }

    /// Lets the clauses of a gate matter while a literal is true.
    pub fn add_trigger(&mut self, lit: Lit, gate: u32) {
        self.needs.add_trigger(lit, gate);
    }

    /// Has the search give a literal's variable a value, whatever the clauses need. It tries the literal first.
    pub fn require(&mut self, lit: Lit) {
        self.needs.add(&[lit, !lit], Purpose::Always);
        self.enrol();
        self.order.phases[lit.var()] = lit.is_positive();
    }

    pub(super) fn add_lemma(&mut self, lits: &mut Vec<Lit>) {
        self.backtrack(self.trail.root);
        self.add(lits, None);
    }

    /// Without a purpose and a tag, the clause is the theory's.
    fn add(&mut self, lits: &mut Vec<Lit>, given: Option<(Purpose, u32)>) {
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
            header.step = match given {
                Some((_, tag)) => log.given(tag, lits),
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
                if let Some((purpose, _)) = given.filter(|_| lits.len() > 1) {
                    self.needs.add(lits, purpose);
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

    /// Opens a scope. The facts so far are propagated first, so that no pop undoes that work.
    pub fn push(&mut self) -> Result<(), Unknown> {
        self.prepare();
        if self.is_hard() {
            self.theory.intensify();
        }
        let mut result = Ok(());
        if self.failure.is_none() {
            result = self.propagate().map(|conflict| conflict.map_or((), |conflict| self.fail(conflict, true)));
        }
        self.scopes.push(self.vars());
        self.clauses.push();
        self.needs.push();
        self.theory.push();
        self.trail.open_level();
        self.trail.root += 1;
        result
    }

    /// Opens a scope that lasts until the search is cancelled, in place of the last such.
    pub(super) fn renew_scratch(&mut self) -> Result<(), Unknown> {
        let result = self.push();
        self.scratch = true;
        result
    }

    pub fn pop(&mut self) {
        if self.scratch {
            self.cancel();
        }
        self.close_scope();
    }

    fn close_scope(&mut self) {
        self.blamed = None;
        let vars = self.scopes.pop().expect("a scope is open");
        self.trail.root -= 1;
        self.trail.backtrack(self.trail.root, |lit| {
            if lit.var() < vars {
                self.order.release(lit);
            }
        });
        self.told = self.told.min(self.trail.lits.len());
        self.theory.pop();
        self.clauses.pop(vars);
        self.order.resize(vars);
        self.needs.pop();
        self.needs.backtrack(&self.trail, |var| {
            if var < vars {
                self.order.insert(var);
            }
        });
        self.trail.resize(vars);
        self.log = None;
        self.survivors = Some(self.survivors.map_or(vars, |fewest| fewest.min(vars)));
        self.failure.take_if(|failure| failure.0 > self.trail.root);
        for (lit, scope) in std::mem::take(&mut self.portable) {
            if scope <= self.trail.root && lit.var() < vars {
                if !self.trail.is_assigned(lit.var()) {
                    self.trail.assign(lit, Reason::None);
                }
                self.portable.extend((scope < self.trail.root).then_some((lit, scope)));
            }
        }
    }

    /// Returns to the facts, and starts afresh with the order.
    pub(super) fn prepare(&mut self) {
        self.cancel();
        self.blamed = None;
        self.order.forget_target();
        self.enrol();
    }

    /// Lets the new variables be decided.
    fn enrol(&mut self) {
        let known = self.order.vars();
        self.order.resize(self.vars());
        (known..self.vars()).filter(|&var| !self.trail.is_assigned(var)).for_each(|var| self.order.insert(var));
    }

    /// Makes a call in which the theory may ask for new variables.
    pub(super) fn asking<R>(&mut self, admit: Admit<T::Atom>, call: impl FnOnce(&mut T, Fresh<T::Atom>) -> R) -> R {
        let mut vars = self.vars();
        let mut fresh = |atom: &T::Atom| {
            admit(atom).then(|| vars += 1)?;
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
        self.statistics.conflicts >= 50 + self.vars() as u64 / 256
    }

    /// Propagates through the clauses and the theory in turn, up to a fixpoint or a false clause.
    pub(super) fn propagate(&mut self) -> Result<Option<ClauseRef>, Unknown> {
        loop {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                return Ok(Some(conflict));
            }
            self.trail.lits[self.told..].iter().for_each(|&lit| self.theory.assign(lit));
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

    fn open_level(&mut self) {
        self.trail.open_level();
        self.theory.open_level();
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.trail.backtrack(level, |lit| self.order.release(lit));
            self.needs.backtrack(&self.trail, |var| self.order.insert(var));
            self.theory.backtrack(level);
            self.told = self.told.min(self.trail.lits.len());
        }
    }

    /// Assigns the assumptions. If one is false, returns those that contradict each other.
    pub(super) fn assume(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        self.open_level();
        for &lit in assumptions {
            if self.trail.is_false(lit) {
                return Some([self.assumptions_behind(&[lit]), vec![lit]].concat());
            } else if !self.trail.is_true(lit) {
                self.trail.assign(lit, Reason::None);
            }
        }
        None
    }

    /// The assumptions behind a conflict at their level.
    pub(super) fn blame(&mut self, conflict: ClauseRef) -> Vec<Lit> {
        let lits = self.clauses.lits(conflict).to_vec();
        let mut failed = self.assumptions_behind(&lits);
        failed.sort_unstable();
        self.blamed = self.of_theory(conflict).map(|lits| (lits, failed.clone()));
        failed
    }

    /// Drops the clauses that are of no more use, and with `learned` the less promising of those too.
    pub(super) fn reduce(&mut self, learned: bool) {
        self.log_facts();
        self.clauses.reduce(&mut self.trail, learned);
    }

    /// Nothing only if every variable that is needed is assigned. With `any`, it need not be one of those.
    pub(super) fn next_decision(&mut self, any: bool) -> Option<Lit> {
        let Self { trail, order, needs, theory, .. } = self;
        if trail.lits.len() == trail.vars() {
            return None;
        }
        needs.wake(trail, |var| order.insert(var));
        let saved = loop {
            let lit = order.pop()?;
            // Learned clauses need values too. A variable that is no atom is cheap to give one.
            let is_wanted = || order.activity(lit.var()) > 0.0 && theory.suggest_phase(lit).is_none();
            if !trail.is_assigned(lit.var()) && (any || is_wanted() || needs.is_needed(lit.var(), trail)) {
                break lit;
            }
        };
        Some(order.target(saved.var()).unwrap_or_else(|| saved.signed(theory.suggest_phase(saved).unwrap_or(true))))
    }

    #[inline]
    pub(super) fn decide(&mut self, lit: Lit) {
        self.statistics.decisions += 1;
        self.open_level();
        self.trail.assign(lit, Reason::None);
    }

    pub(super) fn implications(&mut self) -> (Implications<'_, T>, &mut Analyzer, &mut Order) {
        let Self { trail, clauses, theory, log, analyzer, order, .. } = self;
        (Implications { trail, clauses, theory, log: log.as_mut() }, analyzer, order)
    }

    pub(super) fn assumptions_behind(&mut self, lits: &[Lit]) -> Vec<Lit> {
        let (mut graph, analyzer, _) = self.implications();
        analyzer.assumptions_behind(lits, &mut graph)
    }

    /// Learns a clause and backjumps. Returns the literal that it asserts, and its glue.
    pub(super) fn learn(&mut self, conflict: ClauseRef) -> (Lit, u16) {
        let (mut graph, analyzer, order) = self.implications();
        analyzer.learn(conflict, &mut graph, order);
        order.decay();
        let clause = std::mem::take(&mut self.analyzer.clause);
        let Analyzer { glue, scope, .. } = self.analyzer;
        let step = self.derive(&clause, conflict);
        self.backtrack(clause.get(1).map_or(self.trail.root, |&lit| self.trail.level_of(lit)));
        self.attach(&clause, Header { kind: Kind::Learned, glue, credit: credit(glue), scope, step }, true);
        if clause.len() == 1 && scope < self.trail.root {
            self.portable.push((clause[0], scope));
        }
        self.analyzer.clause = clause;
        self.keep_lemma(conflict);
        (self.analyzer.clause[0], glue)
    }

    /// Watches a short conflict of the theory, so that the theory need not find it again.
    fn keep_lemma(&mut self, conflict: ClauseRef) {
        let (header, lits) = (self.clauses.header(conflict), self.clauses.lits(conflict));
        if header.kind != Kind::Passing || lits.len() > LONGEST_LEMMA {
            return;
        }
        let mut lits = lits.to_vec();
        lits.sort_by_key(|&lit| self.trail.is_false(lit));
        if lits.len() > 1 && !self.trail.is_false(lits[1]) {
            let glue = lits.len() as u16;
            self.clauses.add(&lits, Header { kind: Kind::Learned, glue, credit: credit(glue), ..header });
        }
    }

    /// Takes note of a clause that the facts make false. If propagation met it and it is passing, it is the theory's.
    pub(super) fn fail(&mut self, conflict: ClauseRef, propagated: bool) {
        let step = self.derive(&[], conflict);
        if let Some(log) = &mut self.log {
            log.refutation = Some(step);
        }
        self.failure = Some((self.trail.root, self.of_theory(conflict).filter(|_| propagated)));
    }

    pub(super) fn derive(&mut self, clause: &[Lit], first: ClauseRef) -> StepId {
        self.log_facts();
        self.log.as_mut().map_or(StepId::default(), |log| log.derive(clause, first, &self.clauses, &self.trail))
    }

    /// Gives each new fact its unit clause in the log, while its reason is still there.
    fn log_facts(&mut self) {
        while self.log.is_some() && self.logged < self.trail.end_of(self.trail.root) {
            let lit = self.trail.lits[self.logged];
            self.logged += 1;
            if let (Some(reason), Some(log)) = (self.implications().0.reason(lit), &mut self.log) {
                let step = log.derive(&[lit], reason, &self.clauses, &self.trail);
                log.set_unit(lit, step);
            }
        }
    }
}
