//! Pseudo-Boolean propagation (Chai and Kuehlmann): the assignment as counts see it, and the slack of each count.
//!
//! The slack is the weight of the literals that are not false, less the degree. Below 0 the count fails, and a literal
//! that weighs more than the slack must be true.
//!
//! Invariant: each watched count has the slack that the trail gives it, and is queued if that has fallen below its
//! heaviest weight since it was last examined.

use super::count::{Count, Guarded};
use crate::base::lit::Lit;

#[derive(Clone, Copy, Debug, Default)]
struct Variable {
    value: Option<bool>,
    /// Its place on the trail, while it has a value.
    position: u32,
    /// The counts that it is in, and those that it guards.
    members: u32,
    guarded: u32,
}

#[derive(Clone, Copy, Debug)]
struct State {
    slack: i64,
    heaviest: i64,
    is_watched: bool,
    is_queued: bool,
}

#[derive(Debug, Default)]
pub(super) struct Slacks {
    vars: Vec<Variable>,
    /// The true literals of the variables that counts have.
    pub trail: Vec<Lit>,
    /// For each literal, the counts that it takes a weight from by being true. For its guard that weight is 0.
    watches: Vec<Vec<(u32, i64)>>,
    states: Vec<State>,
    queue: Vec<u32>,
}

impl Slacks {
    pub fn vars(&self) -> usize {
        self.vars.len()
    }

    /// Requires a literal that some count has had.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.vars[lit.var()].value.map(|value| value == lit.is_positive())
    }

    /// Whether a literal was false when the trail had this length.
    #[inline]
    fn was_false(&self, lit: Lit, time: usize) -> bool {
        self.value(lit) == Some(false) && (self.vars[lit.var()].position as usize) < time
    }

    pub fn is_member(&self, var: usize) -> bool {
        self.vars.get(var).is_some_and(|variable| variable.members > 0)
    }

    pub fn is_guard(&self, var: usize) -> bool {
        self.vars[var].guarded > 0
    }

    pub fn is_watched(&self, id: usize) -> bool {
        self.states[id].is_watched
    }

    /// Takes in the next count. `is_true` tells the facts, of which it has not heard for variables that are new to it.
    pub fn add(&mut self, Guarded { guard, count }: &Guarded, is_watched: bool, is_true: impl Fn(Lit) -> bool) {
        let id = self.states.len() as u32;
        for (weight, lit) in count.terms.iter().copied().chain([(0, !*guard)]) {
            if self.vars.len() <= lit.var() {
                self.vars.resize(lit.var() + 1, Variable::default());
                self.watches.resize(2 * self.vars.len(), Vec::new());
            }
            self.vars[lit.var()].members += u32::from(weight > 0);
            self.vars[lit.var()].guarded += u32::from(weight == 0);
            if let Some(fact) = [lit, !lit].into_iter().find(|&lit| is_true(lit)) {
                self.assign(fact);
            }
        }
        let (slack, heaviest) = (self.slack_of(count), count.heaviest());
        self.states.push(State { slack, heaviest, is_watched, is_queued: is_watched });
        if is_watched {
            self.queue.push(id);
            for (weight, lit) in count.terms.iter().copied().chain([(0, !*guard)]) {
                self.watches[(!lit).code()].push((id, weight));
            }
        }
    }

    /// Forgets the last count.
    pub fn remove(&mut self, Guarded { guard, count }: &Guarded) {
        let state = self.states.pop().expect("there is a count");
        for (weight, lit) in count.terms.iter().copied().chain([(0, !*guard)]) {
            self.vars[lit.var()].members -= u32::from(weight > 0);
            self.vars[lit.var()].guarded -= u32::from(weight == 0);
            if state.is_watched {
                self.watches[(!lit).code()].pop();
            }
        }
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit) {
        let Some(variable) = self.vars.get_mut(lit.var()) else { return };
        if variable.value.is_some() || variable.members + variable.guarded == 0 {
            return;
        }
        (variable.value, variable.position) = (Some(lit.is_positive()), self.trail.len() as u32);
        self.trail.push(lit);
        for &(id, weight) in &self.watches[lit.code()] {
            let state = &mut self.states[id as usize];
            state.slack -= weight;
            if state.slack < state.heaviest && !state.is_queued {
                state.is_queued = true;
                self.queue.push(id);
            }
        }
    }

    /// Shortens the trail to this length.
    pub fn undo(&mut self, time: usize) {
        for lit in self.trail.drain(time..) {
            self.vars[lit.var()].value = None;
            for &(id, weight) in &self.watches[lit.code()] {
                self.states[id as usize].slack += weight;
            }
        }
    }

    /// The next count that may fail or imply something, with its slack.
    #[inline]
    pub fn next_to_examine(&mut self) -> Option<(u32, i64)> {
        while let Some(id) = self.queue.pop() {
            // A pop leaves the numbers of its counts in the queue.
            if let Some(state) = self.states.get_mut(id as usize).filter(|state| state.is_queued) {
                state.is_queued = false;
                return Some((id, state.slack));
            }
        }
        None
    }

    /// The watched counts whose slack is negative.
    pub fn failing(&self) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(|&id| self.states[id].is_watched && self.states[id].slack < 0)
    }

    /// The slack of any count, worked out afresh.
    pub fn slack_of(&self, count: &Count) -> i64 {
        let open = count.terms.iter().filter(|term| self.value(term.1) != Some(false));
        open.map(|term| term.0).sum::<i64>() - count.degree
    }

    /// Appends literals of a count that were false at some time, and leave it short of its degree, without `denied` if
    /// that is in it. The heaviest go first, so they are few.
    pub fn blame(&self, count: &Count, denied: Option<Lit>, time: usize, clause: &mut Vec<Lit>) {
        let others = count.terms.iter().filter(|term| Some(term.1) != denied);
        let mut slack = others.clone().map(|term| term.0).sum::<i64>() - count.degree;
        for &(weight, lit) in others {
            if slack < 0 {
                return;
            }
            if self.was_false(lit, time) {
                clause.push(lit);
                slack -= weight;
            }
        }
        assert!(slack < 0, "the count was short of its degree");
    }

    pub fn audit(&self, counts: &[Guarded]) {
        for (state, Guarded { count, .. }) in self.states.iter().zip(counts) {
            assert!(!state.is_watched || state.slack == self.slack_of(count), "the slack of {count:?}");
        }
    }
}
