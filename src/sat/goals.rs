//! The atoms that the theory's lemmas conclude. Each gets a short search of its own, which tries to make it a fact.
//!
//! That search denies the goal, and decides only the premises of its lemmas. Left to the usual order, each such fact
//! would be found at the end of a descent through all variables, and would undo that descent.

use std::collections::VecDeque;

use super::trail::Trail;
use crate::base::lit::Lit;

#[derive(Debug)]
struct Goal {
    lit: Lit,
    premises: Vec<Lit>,
    decisions: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Goals {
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
    pub(super) fn next(&mut self, trail: &Trail, patience: usize) -> Option<Lit> {
        let goal = self.queue.front_mut()?;
        goal.decisions += 1;
        if !trail.is_true(goal.lit) {
            let mut candidates = std::iter::once(!goal.lit).chain(goal.premises.iter().copied());
            if goal.decisions <= patience * (1 + goal.premises.len())
                && let Some(decision) = candidates.find(|lit| !trail.is_assigned(lit.var()))
            {
                return Some(decision);
            }
            self.denials.push(!goal.lit);
        }
        self.queue.pop_front();
        None
    }
}
