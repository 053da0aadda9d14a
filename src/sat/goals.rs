//! The atoms that the theory's lemmas conclude. Each gets a short search of its own, which tries to make it a fact.
//!
//! That search denies the goal, and decides only the premises of its lemmas. Left to the usual order, each such fact
//! would be found at the end of a descent through all variables, and would undo that descent.

use std::collections::VecDeque;

use super::trail::Trail;
use crate::base::lit::Lit;

/// The decisions that a goal gets for each premise.
const PATIENCE: usize = 16;

#[derive(Debug)]
struct Goal {
    lit: Lit,
    premises: Vec<Lit>,
    decisions: usize,
}

#[derive(Debug, Default)]
pub(super) struct Goals {
    queue: VecDeque<Goal>,
    /// The denials of those that are no facts. Together they lead to the choices that the lemmas do not cover.
    pub denials: Vec<Lit>,
}

impl Goals {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// Takes in a lemma. New atoms have positive literals.
    pub fn add(&mut self, lemma: &[Lit]) {
        let Some((&lit, rest)) = lemma.split_first().filter(|(lit, _)| lit.is_positive()) else { return };
        let premises = rest.iter().map(|&premise| !premise);
        match self.queue.iter_mut().rev().take(3).find(|goal| goal.lit == lit) {
            Some(goal) => goal.premises.extend(premises),
            None => self.queue.push_back(Goal { lit, premises: premises.collect(), decisions: 0 }),
        }
    }

    /// The next decision for the first goal. If there is none, the goal is dropped, and the search has to backtrack.
    pub fn next(&mut self, trail: &Trail) -> Option<Lit> {
        let goal = self.queue.front_mut()?;
        goal.decisions += 1;
        let mut candidates = std::iter::once(!goal.lit).chain(goal.premises.iter().copied());
        let is_open = !trail.is_true(goal.lit) && goal.decisions <= PATIENCE * (1 + goal.premises.len());
        let decision = candidates.find(|lit| !trail.is_assigned(lit.var())).filter(|_| is_open);
        if decision.is_none() {
            self.denials.extend((!trail.is_true(goal.lit)).then_some(!goal.lit));
            self.queue.pop_front();
        }
        decision
    }
}
