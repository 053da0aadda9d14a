//! The loop of conflict-driven clause learning (CDCL; Marques-Silva and Sakallah): propagate, then learn from a conflict
//! or take the next `Step`.
//!
//! All assumptions share the one level above the facts, so that the theory gets them as one batch. That level, or
//! without assumptions that of the facts, is the *base level*.

use super::cases::Cases;
use super::goals::Goals;
use super::handles::ClauseRef;
use super::probe::Probing;
use super::protocol::Theory;
use super::restart::Restarts;
use super::splits::Splits;
use super::state::{Admit, Sat};
use crate::base::limits::{Control, Unknown};
use crate::base::lit::{Lit, Verdict};

/// The steps between two looks at the clock.
const POLL_INTERVAL: u32 = 128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The assignment stays until the next change.
    Sat,
    /// With the assumptions that it takes.
    Unsat(Vec<Lit>),
    Unknown(Unknown),
    /// The theory has lemmas for the caller to add before it searches on, or `pause_at` is reached.
    Paused,
}

/// What the loop keeps from one search to the next.
#[derive(Debug)]
pub(crate) struct Strategy<T: Theory> {
    /// The number of conflicts at which a search pauses.
    pub pause_at: u64,
    restarts: Restarts,
    splits: Splits<T::Atom>,
    /// The variables before this one have been probed.
    probed: usize,
    last_reduction: u64,
    reductions: u64,
    /// The number of assignments when clauses were last shortened.
    vivified: u64,
    /// How often in a row no bound has held in all cases. Each time, the next search waits longer before it asks.
    misses: u32,
    /// The number of assignments at which the invariants are next checked.
    next_audit: u64,
}

/// What a search can do once propagation has ended without a conflict. It takes the first that is due.
enum Step {
    /// The problem has proved hard: the theory may spend more, and failed literals are looked for.
    Intensify,
    Assume,
    /// Tries to make the new atom of a lemma a fact.
    PursueGoal,
    /// Asks the theory for the bounds that hold in all cases.
    JoinCases,
    /// Vivifies, reduces and restarts as far as that is due, and otherwise decides or makes the final check.
    Descend,
}

/// One search.
struct Run<'a, T: Theory> {
    sat: &'a mut Sat<T>,
    strategy: &'a mut Strategy<T>,
    assumptions: &'a [Lit],
    control: &'a Control,
    admit: Admit<'a, T::Atom>,
    goals: Goals,
    /// Decisions that go before all others, the last first.
    urgent: Vec<Lit>,
    has_intensified: bool,
    /// The number of assignments after which the cases are joined.
    join_at: u64,
}

impl<T: Theory> Strategy<T> {
    pub fn new() -> Self {
        let (restarts, splits) = (Restarts::default(), Splits::new());
        Self {
            pause_at: u64::MAX,
            next_audit: 0,
            restarts,
            splits,
            probed: 0,
            last_reduction: 0,
            reductions: 0,
            vivified: 0,
            misses: 0,
        }
    }

    pub fn solve(
        &mut self,
        sat: &mut Sat<T>,
        assumptions: &[Lit],
        control: &Control,
        admit: Admit<T::Atom>,
    ) -> Outcome {
        sat.prepare();
        self.follow_pops(sat);
        self.splits.start(sat.vars());
        let patience = control.tuning.cases_patience << (2 * self.misses);
        let join_at = sat.statistics.assignments + patience * sat.vars() as u64;
        let (goals, urgent) = (std::mem::take(&mut sat.goals), Vec::new());
        let mut run =
            Run { sat, strategy: self, assumptions, control, admit, goals, urgent, has_intensified: false, join_at };
        run.search().unwrap_or_else(Outcome::Unknown)
    }

    fn follow_pops(&mut self, sat: &mut Sat<T>) {
        if let Some(vars) = sat.scopes.survivors.take() {
            self.probed = self.probed.min(vars);
            self.splits.forget(vars);
        }
    }
}

impl<T: Theory> Run<'_, T> {
    fn base_level(&self) -> usize {
        self.sat.trail.root + usize::from(!self.assumptions.is_empty())
    }

    fn search(&mut self) -> Result<Outcome, Unknown> {
        let mut steps = 0_u32;
        while !self.sat.has_failed() {
            if steps.is_multiple_of(POLL_INTERVAL) {
                self.control.interrupt.report(self.sat.statistics.conflicts);
                self.control.poll()?;
            }
            steps = steps.wrapping_add(1);
            if self.sat.theory.wants_pause() || self.sat.statistics.conflicts >= self.strategy.pause_at {
                return Ok(Outcome::Paused);
            }
            let outcome = match self.sat.propagate()? {
                Some(conflict) => self.resolve(conflict),
                None => self.take(self.next_step())?,
            };
            if let Some(outcome) = outcome {
                return Ok(outcome);
            }
        }
        Ok(Outcome::Unsat(Vec::new()))
    }

    fn next_step(&self) -> Step {
        if !self.has_intensified && self.sat.is_hard() {
            Step::Intensify
        } else if self.sat.trail.level() < self.base_level() {
            Step::Assume
        } else if !self.goals.is_empty() {
            Step::PursueGoal
        } else if self.sat.statistics.assignments > self.join_at {
            Step::JoinCases
        } else {
            Step::Descend
        }
    }

    /// Returns the outcome, if the step has ended the search.
    fn take(&mut self, step: Step) -> Result<Option<Outcome>, Unknown> {
        if self.control.tuning.audit {
            self.audit();
        }
        match step {
            Step::Intensify => self.intensify()?,
            Step::Assume => return Ok(self.sat.assume(self.assumptions).map(Outcome::Unsat)),
            Step::PursueGoal => self.pursue_goal(),
            Step::JoinCases => self.join_cases(),
            Step::Descend => return self.descend(),
        }
        Ok(None)
    }

    fn descend(&mut self) -> Result<Option<Outcome>, Unknown> {
        let has_vivified = self.reduce()?;
        if self.restart() || has_vivified || self.decide() {
            return Ok(None);
        }
        match self.final_check() {
            Some(Verdict::Consistent) => {
                if self.control.tuning.audit {
                    self.sat.relevancy.audit(&self.sat.trail);
                }
                Ok(Some(Outcome::Sat))
            }
            Some(verdict) => Ok(self.sat.heed(verdict)?.and_then(|conflict| self.resolve(conflict))),
            None => self.after_split().map(|()| None),
        }
    }

    /// Checks the trail and the watches, so seldom on a large problem that this stays a fixed share of the work.
    #[cold]
    fn audit(&mut self) {
        let Sat { trail, clauses, statistics, told, .. } = &*self.sat;
        if statistics.assignments >= self.strategy.next_audit {
            assert_eq!(*told, trail.lits.len(), "the theory knows the trail");
            trail.audit();
            clauses.audit(trail);
            self.strategy.next_audit = statistics.assignments + (clauses.size() + trail.vars()) as u64 / 4;
        }
    }

    /// Learns from a conflict. If the assumptions are to blame, that ends the search.
    fn resolve(&mut self, conflict: ClauseRef) -> Option<Outcome> {
        let (base_level, sat) = (self.base_level(), &mut *self.sat);
        sat.statistics.conflicts += 1;
        // A final check can fail on literals that are all older than the current level.
        let level = sat.level_of(conflict);
        sat.backtrack(level.max(sat.trail.root));
        if level <= sat.trail.root {
            sat.fail(conflict, true);
        } else if level == base_level {
            return Some(Outcome::Unsat(sat.blame(conflict)));
        } else {
            let mut lemmas = Vec::new();
            if self.goals.is_empty()
                && let Some(lits) = sat.of_theory(conflict)
            {
                lemmas = sat.asking(self.admit, |theory, fresh| theory.lemmas(&lits, base_level, fresh));
            }
            self.learn(conflict);
            self.add_lemmas(lemmas);
        }
        None
    }

    fn learn(&mut self, conflict: ClauseRef) {
        let Sat { order, trail, .. } = self.sat;
        if self.strategy.restarts.is_stable() {
            order.offer_target(&trail.lits[..trail.end_of(trail.level() - 1)]);
        } else {
            order.forget_target();
        }
        let (asserted, glue) = self.sat.learn(conflict);
        self.strategy.restarts.on_conflict(glue, &self.control.tuning);
        self.strategy.splits.on_learning(asserted);
    }

    /// Vivifies and reduces the learned clauses if that is due. Returns whether that has undone the decisions.
    fn reduce(&mut self) -> Result<bool, Unknown> {
        let (strategy, tuning) = (&mut *self.strategy, &self.control.tuning);
        let interval = tuning.first_reduction + tuning.reduction_delay * strategy.reductions;
        if self.sat.statistics.conflicts < strategy.last_reduction + interval {
            if self.sat.clauses.has_much_garbage(tuning.garbage_words) {
                self.sat.reduce(false);
            }
            return Ok(false);
        }
        let vivifies = strategy.reductions >= tuning.vivify_delay;
        if vivifies {
            self.sat.vivify((self.sat.statistics.assignments - strategy.vivified) / tuning.vivify_share)?;
            strategy.vivified = self.sat.statistics.assignments;
        }
        self.sat.reduce(true);
        (strategy.last_reduction, strategy.reductions) = (self.sat.statistics.conflicts, strategy.reductions + 1);
        Ok(vivifies)
    }

    /// Returns whether a restart was due.
    fn restart(&mut self) -> bool {
        if self.sat.trail.level() <= self.base_level() || !self.strategy.restarts.is_due(&self.control.tuning) {
            return false;
        }
        self.strategy.restarts.on_restart();
        self.sat.statistics.restarts += 1;
        self.sat.backtrack(self.base_level());
        true
    }

    /// Returns false if every relevant variable is assigned.
    fn decide(&mut self) -> bool {
        while let Some(lit) = self.urgent.pop() {
            if !self.sat.trail.is_assigned(lit.var()) {
                self.sat.decide(lit);
                return true;
            }
        }
        // A target guides best when it is a whole assignment.
        let Some(lit) = self.sat.next_decision(self.strategy.restarts.is_stable()) else { return false };
        self.sat.decide(lit);
        true
    }

    fn intensify(&mut self) -> Result<(), Unknown> {
        self.has_intensified = true;
        self.sat.backtrack(self.sat.trail.root);
        self.sat.theory.intensify();
        let mut probing = Probing::new(self.strategy.probed..self.sat.vars(), self.control.tuning.probe_effort);
        self.strategy.probed = self.sat.vars();
        while let Some(lit) = probing.next_candidate(self.sat) {
            self.control.poll()?;
            if let Some(conflict) = probing.probe(self.sat, lit)? {
                self.learn(conflict);
            }
        }
        Ok(())
    }

    /// Constructive disjunction: asks the theory for the bounds that hold whichever literal of an open clause does.
    /// Above the base level it only backtracks, and is due again after the next propagation.
    fn join_cases(&mut self) {
        if self.sat.trail.level() > self.base_level() {
            return self.sat.backtrack(self.base_level());
        }
        self.join_at = u64::MAX;
        let cases = Cases::gather(&mut self.sat.clauses, &mut self.sat.trail, &self.control.tuning);
        let lemmas = self.sat.asking(self.admit, |theory, fresh| theory.lemmas_for_choices(&cases.choices(), fresh));
        self.strategy.misses = if lemmas.is_empty() { (self.strategy.misses + 1).min(8) } else { 0 };
        self.add_lemmas(lemmas);
    }

    fn add_lemmas(&mut self, lemmas: Vec<Vec<Lit>>) {
        for mut lemma in lemmas {
            self.goals.add(&lemma);
            self.sat.add_lemma(&mut lemma);
        }
    }

    fn pursue_goal(&mut self) {
        match self.goals.next(&self.sat.trail, self.control.tuning.goal_patience) {
            Some(lit) => self.sat.decide(lit),
            None => self.sat.backtrack(self.base_level()),
        }
        if self.goals.is_empty() {
            self.urgent = std::mem::take(&mut self.goals.denials);
        }
    }

    /// Nothing if the theory wants a split, which is then the next decision.
    fn final_check(&mut self) -> Option<Verdict> {
        let (splits, urgent, tuning) = (&mut self.strategy.splits, &mut self.urgent, &self.control.tuning);
        self.sat.asking(self.admit, |theory, fresh| {
            theory.final_check_or_split(&mut |branch| {
                splits.on_split(T::bits(branch), tuning);
                if !splits.atoms.contains_key(branch) {
                    splits.atoms.insert(branch.clone(), fresh(branch)?);
                }
                let lit = splits.atoms[branch];
                urgent.push(!lit);
                Some(lit)
            })
        })
    }

    fn after_split(&mut self) -> Result<(), Unknown> {
        // A log names every atom that there ever was, so with one they all stay.
        if self.sat.log.is_none() && self.strategy.splits.are_too_many(&self.control.tuning) {
            self.urgent.clear();
            self.sat.renew_scratch()?;
            self.strategy.follow_pops(self.sat);
            self.strategy.splits.on_new_scope();
        } else if let Some(decisions) = self.strategy.splits.shuffle(&self.control.tuning) {
            self.sat.backtrack(self.base_level());
            self.urgent = decisions;
        }
        Ok(())
    }
}
