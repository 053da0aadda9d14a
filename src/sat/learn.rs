//! What becomes of a conflict: a learned clause and a backjump, or the end of the scope. Each leaves its step in the log.

use super::analyze::{Analyzer, Implications, credit};
use super::clauses::{Header, Kind};
use super::handles::{ClauseRef, StepId};
use super::order::Order;
use super::protocol::Theory;
use super::state::Sat;
use crate::base::lit::Lit;

impl<T: Theory> Sat<T> {
    pub(super) fn implications(&mut self) -> (Implications<'_, T>, &mut Analyzer, &mut Order) {
        let Self { trail, clauses, theory, log, analyzer, order, .. } = self;
        (Implications { trail, clauses, theory, log: log.as_mut() }, analyzer, order)
    }

    /// Learns a clause and backjumps. Returns the literal that it asserts, and its glue.
    pub(super) fn learn(&mut self, conflict: ClauseRef) -> (Lit, u16) {
        let (decay, lasting_glue) = (self.tuning.activity_decay, self.tuning.lasting_glue);
        let (mut graph, analyzer, order) = self.implications();
        analyzer.lasting_glue = lasting_glue;
        analyzer.learn(conflict, &mut graph, order);
        order.decay(decay);
        let clause = std::mem::take(&mut self.analyzer.clause);
        let Analyzer { glue, scope, .. } = self.analyzer;
        let step = self.derive(&clause, conflict);
        self.backtrack(clause.get(1).map_or(self.trail.root, |&lit| self.trail.level_of(lit)));
        self.attach(
            &clause,
            Header { kind: Kind::Learned, glue, credit: credit(glue, self.tuning.lasting_glue), scope, step },
            true,
        );
        if clause.len() == 1 && scope < self.trail.root {
            self.scopes.portable.push((clause[0], scope));
        }
        self.analyzer.clause = clause;
        self.keep_lemma(conflict);
        (self.analyzer.clause[0], glue)
    }

    /// Watches a short conflict of the theory, so that the theory need not find it again.
    fn keep_lemma(&mut self, conflict: ClauseRef) {
        let (header, lits) = (self.clauses.header(conflict), self.clauses.lits(conflict));
        if header.kind != Kind::Passing || lits.len() > self.tuning.longest_kept_conflict {
            return;
        }
        let mut lits = lits.to_vec();
        lits.sort_by_key(|&lit| self.trail.is_false(lit));
        if lits.len() > 1 && !self.trail.is_false(lits[1]) {
            let glue = lits.len() as u16;
            self.clauses.add(
                &lits,
                Header { kind: Kind::Learned, glue, credit: credit(glue, self.tuning.lasting_glue), ..header },
            );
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

    /// Drops the clauses that are of no more use, and with `learned` the less promising of those too.
    pub(super) fn reduce(&mut self, learned: bool) {
        self.log_facts();
        self.clauses.reduce(&mut self.trail, learned.then_some(self.tuning.reduction_survivors));
    }

    pub(super) fn derive(&mut self, clause: &[Lit], first: ClauseRef) -> StepId {
        self.log_facts();
        self.log.as_mut().map_or(StepId::default(), |log| log.derive(clause, first, &self.clauses, &self.trail))
    }

    /// Gives each new fact its unit clause in the log, while its reason is still there.
    pub(super) fn log_facts(&mut self) {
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
