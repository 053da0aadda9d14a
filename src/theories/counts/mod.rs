//! The theory of counts: pseudo-Boolean constraints, which bound a weighted sum of literals.
//!
//! A count needs no arithmetic variable. It propagates by its `slack`, as a clause does by its last literal. That is no
//! stronger than resolution, which takes exponential time on counting arguments. So once a search has proved hard, the
//! linear `relaxation` looks for a sum of counts that fails or propagates where none of them does.
//!
//! Invariant: every clause that the theory hands out is a Farkas sum of counts and of the bounds 0 and 1 of literals.

mod count;
mod dual;
mod relaxation;
mod schedule;
mod slack;

use std::sync::Arc;

use hashbrown::HashMap;

pub(crate) use count::{Count, Guarded, Multipliers, indicator};

use self::relaxation::Relaxation;
use self::schedule::Schedule;
use self::slack::Slacks;
use crate::base::lit::Lit;
use crate::base::tuning::Tuning;

/// A sum of counts that the relaxation has suggested.
#[derive(Debug)]
struct Sum {
    count: Count,
    multipliers: Multipliers,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Count(u32),
    /// An index into `sums`.
    Sum(u32),
}

/// The lengths of the trail, of `implied` and of `sums` when a level was opened.
#[derive(Clone, Copy, Debug)]
struct Level {
    trail: usize,
    implied: usize,
    sums: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Counts {
    counts: Vec<Guarded>,
    slacks: Slacks,
    /// The literals that it has implied, of which the search has the first `delivered`.
    implied: Vec<Lit>,
    delivered: usize,
    /// For the variable of each: what implied it, and the length of the trail then.
    reasons: Vec<Option<(Source, usize)>>,
    sums: Vec<Sum>,
    levels: Vec<Level>,
    /// The level below each scope, and the number of counts before it.
    scopes: Vec<(usize, usize)>,
    /// There is none until the search has proved hard, nor after a change to the counts.
    relaxation: Option<Relaxation>,
    schedule: Option<Schedule>,
    scratch: Vec<i128>,
    clause: Vec<Lit>,
    /// If a proof may be wanted: the counts behind each clause that was handed out, by its sorted literals.
    derivations: Option<HashMap<Vec<Lit>, Multipliers>>,
    pub tuning: Arc<Tuning>,
    /// The conflicts that only the relaxation has found.
    pub relaxed_conflicts: u64,
}

fn sorted(clause: &[Lit]) -> Vec<Lit> {
    let mut key = clause.to_vec();
    key.sort_unstable();
    key.dedup();
    key
}

impl Counts {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    pub fn all(&self) -> &[Guarded] {
        &self.counts
    }

    /// Whether a variable is in the sum of some count.
    pub fn is_member(&self, var: usize) -> bool {
        self.slacks.is_member(var)
    }

    /// Adds a count to the innermost scope, and returns its number. Requires that there is no decision.
    ///
    /// One that is not watched is only a row of the relaxation, since clauses say the same. `is_true` tells the facts.
    pub fn add(&mut self, guard: Lit, count: Count, is_watched: bool, is_true: impl Fn(Lit) -> bool) -> u32 {
        let guarded = Guarded { guard, count };
        self.slacks.add(&guarded, is_watched, is_true);
        self.counts.push(guarded);
        self.reasons.resize(self.slacks.vars(), None);
        self.relaxation = None;
        self.counts.len() as u32 - 1
    }

    /// Says that the search has proved hard.
    pub fn start_relaxing(&mut self) {
        self.schedule.get_or_insert_with(|| Schedule::new(&self.tuning));
    }

    pub fn record_derivations(&mut self) {
        self.derivations = Some(HashMap::new());
    }

    /// Takes note that a clause follows from one count.
    pub fn vouch(&mut self, clause: &[Lit], id: u32) {
        if let Some(derivations) = &mut self.derivations {
            derivations.entry(sorted(clause)).or_insert_with(|| vec![(id, 1)]);
        }
    }

    /// The counts whose sum gives a clause, if it is one of this theory.
    pub fn derivation(&self, clause: &[Lit]) -> Option<&Multipliers> {
        self.derivations.as_ref().filter(|derivations| !derivations.is_empty())?.get(&sorted(clause))
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit) {
        self.slacks.assign(lit);
    }

    #[inline]
    pub fn open_level(&mut self) {
        self.levels.push(Level { trail: self.slacks.trail.len(), implied: self.implied.len(), sums: self.sums.len() });
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(Level { trail, implied, sums }) = self.levels.get(level).copied() else { return };
        self.levels.truncate(level);
        if let Some(schedule) = &mut self.schedule {
            schedule.on_backtrack(self.slacks.trail.len() - trail, &self.tuning);
        }
        if let Some(relaxation) = &mut self.relaxation {
            relaxation.forget_solution();
        }
        self.slacks.undo(trail);
        self.retract(implied);
        self.sums.truncate(sums);
    }

    /// Takes back all implications but the first so many.
    fn retract(&mut self, kept: usize) {
        for lit in self.implied.drain(kept..) {
            self.reasons[lit.var()] = None;
        }
        self.delivered = kept;
    }

    pub fn push(&mut self) {
        self.scopes.push((self.levels.len(), self.counts.len()));
        self.open_level();
    }

    pub fn pop(&mut self) {
        let (level, counts) = self.scopes.pop().expect("a scope is open");
        self.backtrack(level);
        if let Some(derivations) = self.derivations.as_mut().filter(|_| counts < self.counts.len()) {
            derivations.retain(|_, multipliers| multipliers.iter().all(|&(id, _)| (id as usize) < counts));
        }
        for guarded in self.counts.drain(counts..).rev() {
            self.slacks.remove(&guarded);
        }
        self.relaxation = None;
    }

    /// Returns a conflict, or else leaves what the counts imply to `next_propagation`.
    pub fn check(&mut self) -> Option<Vec<Lit>> {
        while let Some((id, slack)) = self.slacks.next_to_examine() {
            let guard = self.counts[id as usize].guard;
            match self.slacks.value(guard) {
                Some(true) if slack < 0 => return Some(self.conflict(Source::Count(id))),
                Some(true) => self.imply_heavier_than(slack, Source::Count(id)),
                None if slack < 0 => self.imply(!guard, Source::Count(id)),
                _ => {}
            }
        }
        if self.has_propagations() { None } else { self.relax() }
    }

    /// A count that fails, though no literal has said so. That takes a propagation which a limit has cut short.
    pub fn final_check(&mut self) -> Option<Vec<Lit>> {
        if self.tuning.audit {
            self.slacks.audit(&self.counts);
        }
        let id = self.slacks.failing().find(|&id| self.slacks.value(self.counts[id].guard) == Some(true))?;
        Some(self.conflict(Source::Count(id as u32)))
    }

    /// Examines the sum that the relaxation suggests, if it is its turn.
    fn relax(&mut self) -> Option<Vec<Lit>> {
        let schedule = self.schedule.as_mut().filter(|schedule| schedule.is_relaxing())?;
        let relaxation =
            self.relaxation.get_or_insert_with(|| Relaxation::new(&self.counts, &self.slacks, &self.tuning));
        let multipliers = relaxation.suggest(&self.counts, &self.slacks, schedule.allowance());
        schedule.on_work(relaxation.take_work(), &self.tuning);
        let multipliers = multipliers?;
        self.scratch.resize(self.slacks.vars(), 0);
        let count = count::sum(&self.counts, &multipliers, &mut self.scratch);
        let (slack, source) = (self.slacks.slack_of(&count), Source::Sum(self.sums.len() as u32));
        self.sums.push(Sum { count, multipliers });
        if slack < 0 {
            schedule.on_conflict();
            self.relaxed_conflicts += 1;
            return Some(self.conflict(source));
        }
        relaxation.on_no_conflict();
        self.imply_heavier_than(slack, source);
        if !self.has_propagations() {
            self.sums.pop();
        }
        None
    }

    fn count(&self, source: Source) -> &Count {
        match source {
            Source::Count(id) => &self.counts[id as usize].count,
            Source::Sum(index) => &self.sums[index as usize].count,
        }
    }

    fn imply_heavier_than(&mut self, slack: i64, source: Source) {
        let mut place = 0;
        while let Some(&(weight, lit)) = self.count(source).terms.get(place)
            && weight > slack
        {
            self.imply(lit, source);
            place += 1;
        }
    }

    /// If its negation is implied already, the conflict shows once the search has assigned that.
    #[inline]
    fn imply(&mut self, lit: Lit, source: Source) {
        if self.slacks.value(lit).is_none() && self.reasons[lit.var()].is_none() {
            self.reasons[lit.var()] = Some((source, self.slacks.trail.len()));
            self.implied.push(lit);
        }
    }

    #[inline]
    pub fn has_propagations(&self) -> bool {
        self.delivered < self.implied.len()
    }

    #[inline]
    pub fn next_propagation(&mut self) -> Option<Lit> {
        let lit = *self.implied.get(self.delivered)?;
        self.delivered += 1;
        Some(lit)
    }

    #[inline]
    pub fn has_implied(&self, lit: Lit) -> bool {
        self.reasons.get(lit.var()).is_some_and(Option::is_some)
    }

    /// The clause that implied a literal, which comes first in it.
    pub fn explain(&mut self, lit: Lit) -> &[Lit] {
        let (source, time) = self.reasons[lit.var()].expect("the literal was implied");
        self.state_clause(source, Some(lit), time);
        &self.clause
    }

    fn conflict(&mut self, source: Source) -> Vec<Lit> {
        self.retract(self.delivered);
        self.state_clause(source, None, self.slacks.trail.len());
        self.clause.clone()
    }

    fn state_clause(&mut self, source: Source, implied: Option<Lit>, time: usize) {
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.extend(implied);
        self.slacks.blame(self.count(source), implied, time, &mut clause);
        let multipliers = match source {
            Source::Count(id) => &[(id, 1)][..],
            Source::Sum(index) => &self.sums[index as usize].multipliers,
        };
        // A guard may be a member of a count too, or be what is implied.
        for &(id, _) in multipliers {
            let denial = !self.counts[id as usize].guard;
            if !(self.slacks.is_member(denial.var()) || Some(denial) == implied) || !clause.contains(&denial) {
                clause.push(denial);
            }
        }
        if let Some(derivations) = &mut self.derivations {
            derivations.entry(sorted(&clause)).or_insert_with(|| multipliers.to_vec());
        }
        self.clause = clause;
    }

    fn solved_relaxation(&self) -> Option<&Relaxation> {
        self.schedule.as_ref().filter(|schedule| schedule.is_relaxing())?;
        self.relaxation.as_ref().filter(|relaxation| relaxation.is_solved())
    }

    /// The value that the relaxation gives a literal, rounded.
    #[inline]
    pub fn suggest_phase(&self, lit: Lit) -> Option<bool> {
        self.solved_relaxation()?.phase(lit)
    }

    /// The literals that the relaxation leaves fractional.
    #[inline]
    pub fn fractional(&self) -> &[Lit] {
        self.solved_relaxation().map_or(&[], Relaxation::fractional)
    }
}
