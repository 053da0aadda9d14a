//! The next decision: the theory's candidate, or else the most active variable that is relevant.

use super::protocol::Theory;
use super::state::Sat;
use super::trail::Reason;
use crate::base::lit::Lit;

impl<T: Theory> Sat<T> {
    /// Nothing only if every relevant variable is assigned. With `any`, it need not be one of those.
    pub(super) fn next_decision(&mut self, any: bool) -> Option<Lit> {
        let Self { trail, order, relevancy, theory, tuning, .. } = self;
        if trail.lits.len() == trail.vars() {
            return None;
        }
        let activity = |lit: &&Lit| order.activity(lit.var()).to_bits();
        if let Some(&lit) = theory.branching_candidates().iter().max_by_key(activity) {
            return Some(lit);
        }
        relevancy.wake(trail, |var| order.insert(var));
        let saved = loop {
            let lit = order.pop()?;
            // Learned clauses need values too. A variable that is no atom is cheap to give one.
            let is_wanted = || order.activity(lit.var()) > 0.0 && theory.suggest_phase(lit).is_none();
            if !trail.is_assigned(lit.var())
                && (any || is_wanted() || relevancy.is_relevant(lit.var(), trail, tuning.relevancy_scan))
            {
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

    /// Lets the new variables be decided.
    pub(super) fn enrol(&mut self) {
        let known = self.order.vars();
        self.order.resize(self.vars());
        for var in known..self.vars() {
            if !self.trail.is_assigned(var) {
                self.order.insert(var);
            }
        }
    }
}
