//! The CDCL loop: propagate, learn from a conflict or decide, and restart and forget now and then.
//!
//! All assumptions share the one level above the facts, so that the theory gets them as one batch. That level, or
//! without assumptions that of the facts, is the *floor*.

use super::cases::Cases;
use super::goals::Goals;
use super::handles::ClauseRef;
use super::protocol::Theory;
use super::restart::Restarts;
use super::splits::Splits;
use super::state::{Admit, Sat};
use crate::base::limits::{Control, Unknown};
use crate::base::lit::{Lit, Verdict};

/// The conflicts before the first reduction of the learned clauses, and how many more each further one waits.
const REDUCTION_INTERVAL: (u64, u64) = if cfg!(test) { (2, 1) } else { (1000, 150) };
/// The reductions before which no clause is shortened, and the assignments of the search for each that this may take.
const VIVIFICATION: (u64, u64) = if cfg!(test) { (0, 1) } else { (2, 5) };
/// The assignments for each variable after which a search asks for the bounds that hold in all cases.
const PATIENCE: u64 = if cfg!(test) { 0 } else { 24 };

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The assignment stays until the next change.
    Sat,
    /// With the assumptions that it takes.
    Unsat(Vec<Lit>),
    Unknown(Unknown),
    /// The theory has lemmas for the caller to add, before it searches on.
    Paused,
}

/// What the loop keeps from one search to the next.
#[derive(Debug)]
pub(crate) struct Strategy<T: Theory> {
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
}

impl<T: Theory> Strategy<T> {
    pub fn new() -> Self {
        let (restarts, splits) = (Restarts::default(), Splits::new());
        Self { restarts, splits, probed: 0, last_reduction: 0, reductions: 0, vivified: 0, misses: 0 }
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
        let mut run =
            Run { sat, strategy: self, assumptions, control, admit, goals: Goals::default(), urgent: Vec::new() };
        run.search().unwrap_or_else(Outcome::Unknown)
    }

    fn follow_pops(&mut self, sat: &mut Sat<T>) {
        if let Some(vars) = sat.survivors.take() {
            self.probed = self.probed.min(vars);
            self.splits.forget(vars);
        }
    }
}

impl<T: Theory> Run<'_, T> {
    fn floor(&self) -> usize {
        self.sat.trail.root + usize::from(!self.assumptions.is_empty())
    }

    fn search(&mut self) -> Result<Outcome, Unknown> {
        let (mut steps, mut intense) = (0_u32, false);
        let mut joining =
            self.sat.statistics.assignments + (PATIENCE << (2 * self.strategy.misses)) * self.sat.vars() as u64;
        while !self.sat.has_failed() {
            if steps.is_multiple_of(128) {
                self.control.interrupt.report(self.sat.statistics.conflicts);
                self.control.poll()?;
            }
            if self.sat.theory.wants_pause() {
                return Ok(Outcome::Paused);
            }
            steps = steps.wrapping_add(1);
            let mut conflict = self.sat.propagate()?;
            if conflict.is_some() {
                // It is resolved below.
            } else if !intense && self.sat.is_hard() {
                self.intensify()?;
                intense = true;
            } else if self.sat.trail.level() < self.floor() {
                if let Some(failed) = self.sat.assume(self.assumptions) {
                    return Ok(Outcome::Unsat(failed));
                }
            } else if !self.goals.is_empty() {
                self.pursue_goal();
            } else if self.sat.statistics.assignments > joining {
                joining = if self.join_cases() { u64::MAX } else { joining };
            } else if !self.maintain()? && !self.decide() {
                match self.final_check() {
                    Some(Verdict::Consistent) => return Ok(Outcome::Sat),
                    Some(verdict) => conflict = self.sat.heed(verdict)?,
                    None => self.after_split()?,
                }
            }
            if let Some(failed) = conflict.and_then(|conflict| self.resolve(conflict)) {
                return Ok(Outcome::Unsat(failed));
            }
        }
        Ok(Outcome::Unsat(Vec::new()))
    }

    /// Learns from a conflict. If the assumptions are to blame, it returns those that it takes.
    fn resolve(&mut self, conflict: ClauseRef) -> Option<Vec<Lit>> {
        let (floor, sat) = (self.floor(), &mut *self.sat);
        sat.statistics.conflicts += 1;
        // A final check can fail on literals that are all older than the current level.
        let level = sat.level_of(conflict);
        sat.backtrack(level.max(sat.trail.root));
        if level <= sat.trail.root {
            sat.fail(conflict, true);
        } else if level == floor {
            return Some(sat.blame(conflict));
        } else {
            let lits = sat.of_theory(conflict).filter(|_| self.goals.is_empty());
            let lemmas = lits.map(|lits| sat.asking(self.admit, |theory, fresh| theory.lemmas(&lits, floor, fresh)));
            self.learn(conflict);
            self.add_lemmas(lemmas.unwrap_or_default());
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
        self.strategy.restarts.on_conflict(glue);
        self.strategy.splits.on_learning(asserted);
    }

    /// Restarts and reduces the clauses if that is due. Returns whether it restarted.
    fn maintain(&mut self) -> Result<bool, Unknown> {
        let (floor, strategy) = (self.floor(), &mut *self.strategy);
        let interval = REDUCTION_INTERVAL.0 + REDUCTION_INTERVAL.1 * strategy.reductions;
        let due = self.sat.statistics.conflicts >= strategy.last_reduction + interval;
        let vivify = due && strategy.reductions >= VIVIFICATION.0;
        if vivify {
            self.sat.vivify((self.sat.statistics.assignments - strategy.vivified) / VIVIFICATION.1)?;
            strategy.vivified = self.sat.statistics.assignments;
        }
        if due || self.sat.clauses.has_much_waste() {
            self.sat.reduce(due);
        }
        if due {
            (strategy.last_reduction, strategy.reductions) = (self.sat.statistics.conflicts, strategy.reductions + 1);
        }
        let restart = self.sat.trail.level() > floor && strategy.restarts.is_due();
        if restart {
            self.sat.statistics.restarts += 1;
            self.sat.backtrack(floor);
        }
        Ok(restart || vivify)
    }

    /// Returns false if every variable that is needed is assigned.
    fn decide(&mut self) -> bool {
        let urgent = std::iter::from_fn(|| self.urgent.pop()).find(|lit| !self.sat.trail.is_assigned(lit.var()));
        // A target guides best when it is a whole assignment.
        let any = self.strategy.restarts.is_stable();
        urgent.or_else(|| self.sat.next_decision(any)).map(|lit| self.sat.decide(lit)).is_some()
    }

    /// Lets the theory spend more, and tries out each literal that implies several others. A search that is caught up
    /// in one part of a formula would be slow to notice a plain contradiction in another.
    fn intensify(&mut self) -> Result<(), Unknown> {
        let root = self.sat.trail.root;
        self.sat.backtrack(root);
        self.sat.theory.intensify();
        let fresh = std::mem::replace(&mut self.strategy.probed, self.sat.vars())..self.sat.vars();
        let mut budget = 4 * fresh.len();
        for lit in (2 * fresh.start..2 * fresh.end).rev().map(Lit::from_code) {
            if budget == 0 || self.sat.clauses.implied_by(lit) < 3 {
                continue;
            }
            self.control.poll()?;
            if let Some(conflict) = self.sat.propagate()? {
                self.sat.fail(conflict, true);
                break;
            }
            if !self.sat.trail.is_assigned(lit.var()) {
                self.sat.decide(lit);
                let conflict = self.sat.propagate()?;
                budget = budget.saturating_sub(self.sat.trail.lits.len() - self.sat.trail.end_of(root));
                match conflict {
                    Some(conflict) if self.sat.level_of(conflict) > root => self.learn(conflict),
                    _ => self.sat.backtrack(root),
                }
            }
        }
        Ok(())
    }

    /// Asks the theory for the bounds that hold in all cases. Returns false if it had to backtrack first.
    fn join_cases(&mut self) -> bool {
        if self.sat.trail.level() > self.floor() {
            self.sat.backtrack(self.floor());
            return false;
        }
        let cases = Cases::gather(&mut self.sat.clauses, &mut self.sat.trail);
        let lemmas = self.sat.asking(self.admit, |theory, fresh| theory.lemmas_for_choices(&cases.choices(), fresh));
        self.strategy.misses = if lemmas.is_empty() { (self.strategy.misses + 1).min(8) } else { 0 };
        self.add_lemmas(lemmas);
        true
    }

    fn add_lemmas(&mut self, lemmas: Vec<Vec<Lit>>) {
        for mut lemma in lemmas {
            self.goals.add(&lemma);
            self.sat.add_lemma(&mut lemma);
        }
    }

    fn pursue_goal(&mut self) {
        match self.goals.next(&self.sat.trail) {
            Some(lit) => self.sat.decide(lit),
            None => self.sat.backtrack(self.floor()),
        }
        if self.goals.is_empty() {
            self.urgent = std::mem::take(&mut self.goals.denials);
        }
    }

    /// Nothing if the theory wants a split, which is then the next decision.
    fn final_check(&mut self) -> Option<Verdict> {
        let (splits, urgent) = (&mut self.strategy.splits, &mut self.urgent);
        self.sat.asking(self.admit, |theory, fresh| {
            theory.final_check_or_split(&mut |side| {
                splits.on_split(T::bits(side));
                let atoms = &mut splits.atoms;
                let lit = atoms
                    .get(side)
                    .copied()
                    .or_else(|| fresh(side).inspect(|&lit| _ = atoms.insert(side.clone(), lit)));
                lit.inspect(|&lit| urgent.push(!lit))
            })
        })
    }

    fn after_split(&mut self) -> Result<(), Unknown> {
        // A log names every atom that there ever was, so with one they all stay.
        if self.sat.log.is_none() && self.strategy.splits.are_too_many() {
            self.urgent.clear();
            self.sat.renew_scratch()?;
            self.strategy.follow_pops(self.sat);
            self.strategy.splits.on_new_scope();
        } else if let Some(decisions) = self.strategy.splits.shuffle() {
            self.sat.backtrack(self.floor());
            self.urgent = decisions;
        }
        Ok(())
    }
}
