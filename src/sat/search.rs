//! The CDCL loop: propagate, learn from a conflict or decide, and restart and forget now and then.
//!
//! A scope is a level of facts. Each learned clause knows the innermost scope that it depends on, so a pop keeps
//! those that are still valid. All assumptions share the one level above the facts, so that the theory gets
//! them as one batch.

use super::analyze::{Analyzer, Implications, credit, lemma};
use super::clauses::{ClauseRef, Clauses, Header, Kind};
use super::log::{Log, StepId};
use super::order::Order;
use super::restart::Restarts;
use super::splits::Splits;
use super::trail::{Reason, Trail};
use super::{Fresh, Theory};
use crate::limits::{Stop, Unknown};
use crate::linear::Constraint;
use crate::theory::{Lit, Verdict};

/// The conflicts before the first reduction of the learned clauses, and how many more each further one waits.
const REDUCTION_INTERVAL: (u64, u64) = (1000, 150);
/// The most literals in a conflict of the theory that is kept as a clause.
const LONGEST_LEMMA: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The assignment stays until the next change.
    Sat,
    /// With the assumptions that it takes.
    Unsat(Vec<Lit>),
    Unknown(Unknown),
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub decisions: u64,
    pub conflicts: u64,
    pub theory_conflicts: u64,
    pub theory_propagations: u64,
    pub restarts: u64,
    /// The atoms that the theory has added, for splits and for lemmas.
    pub new_atoms: u64,
}

/// Says whether a constraint may become an atom. It then gets the next variable.
pub(crate) type Admit<'a> = &'a mut dyn FnMut(&Constraint) -> bool;

#[derive(Debug)]
pub(crate) struct Sat<T> {
    pub theory: T,
    trail: Trail,
    clauses: Clauses,
    order: Order,
    analyzer: Analyzer,
    restarts: Restarts,
    splits: Splits,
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
    /// The variables before this one have been probed.
    probed: usize,
    next_reduction: u64,
    reductions: u64,
    pub statistics: Statistics,
}

impl<T: Theory> Sat<T> {
    pub fn new(theory: T, logging: bool) -> Self {
        Self {
            theory,
            trail: Trail::default(),
            clauses: Clauses::default(),
            order: Order::default(),
            analyzer: Analyzer::default(),
            restarts: Restarts::default(),
            splits: Splits::default(),
            log: logging.then(Log::default),
            told: 0,
            logged: 0,
            scopes: Vec::new(),
            portable: Vec::new(),
            failure: None,
            next_reduction: REDUCTION_INTERVAL.0,
            reductions: 0,
            probed: 0,
            statistics: Statistics::default(),
        }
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

    /// Takes back all decisions. The methods that change the clauses require it.
    pub fn cancel(&mut self) {
        if self.splits.scope.take().is_some() {
            self.close_scope();
        }
        self.backtrack(self.trail.root);
    }

    /// Adds a clause to the innermost scope, and uses up `lits`. The tag is for the log.
    pub fn add_clause(&mut self, lits: &mut Vec<Lit>, tag: u32) {
        self.add(lits, Some(tag));
    }

    /// Without a tag, the clause is the theory's.
    fn add(&mut self, lits: &mut Vec<Lit>, tag: Option<u32>) {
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
                self.attach(lits, header, lits.len() == 1);
            }
        }
        lits.clear();
    }

    /// Stores a clause, and asserts its first literal if the others are false.
    fn attach(&mut self, lits: &[Lit], header: Header, asserting: bool) {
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
        self.open_scope()
    }

    fn open_scope(&mut self) -> Result<(), Unknown> {
        if self.is_hard() {
            self.theory.intensify();
        }
        let mut result = Ok(());
        if self.failure.is_none() {
            result = self.propagate().map(|conflict| conflict.map_or((), |conflict| self.fail(conflict, true)));
        }
        self.scopes.push(self.vars());
        self.clauses.push();
        self.theory.push();
        self.trail.open_level();
        self.trail.root += 1;
        result
    }

    pub fn pop(&mut self) {
        if self.splits.scope.is_some() {
            self.cancel();
        }
        self.close_scope();
    }

    fn close_scope(&mut self) {
        self.order.urgent.clear();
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
        self.trail.resize(vars);
        self.log = None;
        self.probed = self.probed.min(vars);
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
    fn prepare(&mut self) {
        self.cancel();
        self.order.forget_target();
        self.order.urgent.clear();
        self.enrol();
    }

    /// Lets the new variables be decided.
    fn enrol(&mut self) {
        let known = self.order.vars();
        self.order.resize(self.vars());
        (known..self.vars()).filter(|&var| !self.trail.is_assigned(var)).for_each(|var| self.order.insert(var));
    }

    pub fn solve(&mut self, assumptions: &[Lit], stop: &Stop, admit: Admit) -> Outcome {
        self.prepare();
        self.splits.start(self.vars());
        self.search(assumptions, stop, admit).unwrap_or_else(Outcome::Unknown)
    }

    fn search(&mut self, assumptions: &[Lit], stop: &Stop, admit: Admit) -> Result<Outcome, Unknown> {
        let (mut steps, mut intense) = (0_u32, false);
        while self.failure.is_none() {
            let floor = self.trail.root + usize::from(!assumptions.is_empty());
            if steps.is_multiple_of(128) {
                stop.interrupt.report(self.statistics.conflicts);
                stop.poll()?;
            }
            steps = steps.wrapping_add(1);
            let conflict = match self.propagate()? {
                Some(conflict) => conflict,
                None if !intense && self.is_hard() => {
                    self.backtrack(self.trail.root);
                    self.theory.intensify();
                    self.probe_fresh(stop)?;
                    intense = true;
                    continue;
                }
                None if self.trail.level() < floor => match self.assume(assumptions) {
                    Some(failed) => return Ok(Outcome::Unsat(failed)),
                    None => continue,
                },
                None if self.maintain(floor) || self.decide() => continue,
                None => match self.asking(admit, |theory, fresh| theory.final_check_or_split(fresh)) {
                    Some(verdict) => match self.heed(verdict)? {
                        Some(conflict) => conflict,
                        None => return Ok(Outcome::Sat),
                    },
                    None => {
                        self.after_split(floor)?;
                        continue;
                    }
                },
            };
            self.statistics.conflicts += 1;
            // A final check can fail on literals that are all older than the current level.
            let level = self.level_of(conflict);
            self.backtrack(level.max(self.trail.root));
            if level <= self.trail.root {
                self.fail(conflict, true);
            } else if level == floor {
                let lits = self.clauses.lits(conflict).to_vec();
                return Ok(Outcome::Unsat(self.assumptions_behind(&lits)));
            } else {
                let lemmas = self.lemmas(conflict, floor, admit);
                self.learn(conflict);
                self.add_lemmas(lemmas, stop)?;
            }
        }
        Ok(Outcome::Unsat(Vec::new()))
    }

    /// Makes a call in which the theory may ask for new variables.
    fn asking<R>(&mut self, admit: Admit, call: impl FnOnce(&mut T, Fresh) -> R) -> R {
        let mut vars = self.vars();
        let mut fresh = |constraint: &Constraint| {
            admit(constraint).then(|| vars += 1)?;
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

    fn after_split(&mut self, floor: usize) -> Result<(), Unknown> {
        self.splits.on_split();
        // A log names every atom that there ever was, so with one they all stay.
        if self.log.is_none() && self.splits.are_too_many() {
            self.cancel();
            self.splits.scope = Some(self.splits.count);
            return self.open_scope();
        }
        if let Some(decisions) = self.splits.shuffle() {
            self.backtrack(floor);
            self.order.urgent = decisions;
        }
        Ok(())
    }

    /// What the theory makes of a conflict, if that is its own.
    fn lemmas(&mut self, conflict: ClauseRef, floor: usize, admit: Admit) -> Vec<Vec<Lit>> {
        if self.clauses.header(conflict).kind != Kind::Passing {
            return Vec::new();
        }
        let lits = self.clauses.lits(conflict).to_vec();
        self.asking(admit, |theory, fresh| theory.lemmas(&lits, floor, fresh))
    }

    /// Adds the theory's lemmas, and denies what they conclude: each by itself, to find the facts among them, and then
    /// all together, which leads to the choices that the lemmas do not cover.
    fn add_lemmas(&mut self, lemmas: Vec<Vec<Lit>>, stop: &Stop) -> Result<(), Unknown> {
        if lemmas.is_empty() {
            return Ok(());
        }
        self.backtrack(self.trail.root);
        let denials: Vec<Lit> = lemmas.iter().map(|lemma| !lemma[0]).filter(|lit| !lit.is_positive()).collect();
        lemmas.into_iter().for_each(|mut lemma| self.add(&mut lemma, None));
        self.probe(&denials, usize::MAX, stop)?;
        self.order.urgent = denials;
        Ok(())
    }

    /// Tries out each literal that implies several others, and learns from those that fail. A search that is
    /// caught up in one part of a formula would be slow to notice a plain contradiction in another.
    fn probe_fresh(&mut self, stop: &Stop) -> Result<(), Unknown> {
        let fresh = std::mem::replace(&mut self.probed, self.trail.vars())..self.vars();
        let lits = (2 * fresh.start..2 * fresh.end).rev().map(Lit::from_code);
        self.probe(&Vec::from_iter(lits.filter(|&lit| self.clauses.implied_by(lit) >= 3)), 4 * fresh.len(), stop)
    }

    /// Tries out literals in turn, until they have implied `budget` others.
    fn probe(&mut self, lits: &[Lit], mut budget: usize, stop: &Stop) -> Result<(), Unknown> {
        for &lit in lits {
            if budget == 0 || self.failure.is_some() {
                break;
            }
            stop.poll()?;
            if let Some(conflict) = self.propagate()? {
                self.fail(conflict, true);
                break;
            }
            if !self.trail.is_assigned(lit.var()) {
                self.open_level();
                self.trail.assign(lit, Reason::None);
                let conflict = self.propagate()?;
                budget = budget.saturating_sub(self.trail.lits.len() - self.trail.end_of(self.trail.root));
                match conflict {
                    Some(conflict) if self.level_of(conflict) > self.trail.root => self.learn(conflict),
                    _ => self.backtrack(self.trail.root),
                }
            }
        }
        Ok(())
    }

    fn level_of(&self, clause: ClauseRef) -> usize {
        self.clauses.lits(clause).iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0)
    }

    /// Whether the search has cost about as much as a pass over all atoms would.
    fn is_hard(&self) -> bool {
        self.statistics.conflicts >= 50 + self.vars() as u64 / 256
    }

    /// Propagates through the clauses and the theory in turn, up to a fixpoint or a false clause.
    fn propagate(&mut self) -> Result<Option<ClauseRef>, Unknown> {
        loop {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                return Ok(Some(conflict));
            }
            self.trail.lits[self.told..].iter().for_each(|&lit| self.theory.assign(lit));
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
    fn heed(&mut self, verdict: Verdict) -> Result<Option<ClauseRef>, Unknown> {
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

    fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.trail.backtrack(level, |lit| self.order.release(lit));
            self.theory.backtrack(level);
            self.told = self.told.min(self.trail.lits.len());
        }
    }

    /// Assigns the assumptions. If one is false, returns those that contradict each other.
    fn assume(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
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

    /// Restarts and reduces the clauses if that is due. Returns whether it restarted.
    fn maintain(&mut self, floor: usize) -> bool {
        let due = self.statistics.conflicts >= self.next_reduction;
        if due || self.clauses.has_much_waste() {
            self.log_facts();
            self.clauses.reduce(&mut self.trail, due);
        }
        if due {
            self.reductions += 1;
            self.next_reduction =
                self.statistics.conflicts + REDUCTION_INTERVAL.0 + REDUCTION_INTERVAL.1 * self.reductions;
        }
        let restart = self.trail.level() > floor && self.restarts.is_due();
        if restart {
            self.statistics.restarts += 1;
            self.backtrack(floor);
        }
        restart
    }

    /// Returns false if every variable is assigned.
    fn decide(&mut self) -> bool {
        if self.trail.lits.len() == self.vars() {
            return false;
        }
        let urgent = std::iter::from_fn(|| self.order.urgent.pop()).find(|lit| !self.trail.is_assigned(lit.var()));
        let lit = urgent.unwrap_or_else(|| {
            let saved = std::iter::from_fn(|| self.order.pop()).find(|lit| !self.trail.is_assigned(lit.var()));
            let saved = saved.expect("the order holds every unassigned variable");
            let target = self.order.target(saved.var());
            target.unwrap_or_else(|| saved.signed(self.theory.suggest_phase(saved).unwrap_or(true)))
        });
        self.statistics.decisions += 1;
        self.open_level();
        self.trail.assign(lit, Reason::None);
        true
    }

    fn implications(&mut self) -> (Implications<'_, T>, &mut Analyzer, &mut Order) {
        let Self { trail, clauses, theory, log, analyzer, order, .. } = self;
        (Implications { trail, clauses, theory, log: log.as_mut() }, analyzer, order)
    }

    fn assumptions_behind(&mut self, lits: &[Lit]) -> Vec<Lit> {
        let (mut graph, analyzer, _) = self.implications();
        analyzer.assumptions_behind(lits, &mut graph)
    }

    fn learn(&mut self, conflict: ClauseRef) {
        if self.restarts.is_stable() {
            self.order.offer_target(&self.trail.lits[..self.trail.end_of(self.trail.level() - 1)]);
        } else {
            self.order.forget_target();
        }
        let (mut graph, analyzer, order) = self.implications();
        analyzer.learn(conflict, &mut graph, order);
        order.decay();
        let clause = std::mem::take(&mut self.analyzer.clause);
        let Analyzer { glue, scope, .. } = self.analyzer;
        let step = self.derive(&clause, conflict);
        self.restarts.on_conflict(glue);
        self.splits.on_learning(clause[0]);
        self.backtrack(clause.get(1).map_or(self.trail.root, |&lit| self.trail.level_of(lit)));
        self.attach(&clause, Header { kind: Kind::Learned, glue, credit: credit(glue), scope, step }, true);
        if clause.len() == 1 && scope < self.trail.root {
            self.portable.push((clause[0], scope));
        }
        self.analyzer.clause = clause;
        self.keep_lemma(conflict);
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
    fn fail(&mut self, conflict: ClauseRef, propagated: bool) {
        let step = self.derive(&[], conflict);
        if let Some(log) = &mut self.log {
            log.refutation = Some(step);
        }
        let of_theory = propagated && self.clauses.header(conflict).kind == Kind::Passing;
        self.failure = Some((self.trail.root, of_theory.then(|| self.clauses.lits(conflict).to_vec())));
    }

    fn derive(&mut self, clause: &[Lit], first: ClauseRef) -> StepId {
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
