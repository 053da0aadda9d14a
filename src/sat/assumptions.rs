//! Solving under assumptions, as in MiniSat: they are assigned first, and a conflict among them names those to blame.
//!
//! An activation literal is an assumption that only switches a clause on. This also tells which ones a conflict had.

use super::clauses::{Header, Kind};
use super::handles::ClauseRef;
use super::protocol::Theory;
use super::state::Sat;
use super::trail::Reason;
use crate::base::lit::Lit;

impl<T: Theory> Sat<T> {
    /// Assigns the assumptions. If one is false, returns those that contradict each other.
    pub(super) fn assume(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        self.open_level();
        self.final_conflict = None;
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
        self.final_conflict = Some(conflict);
        self.blamed = self.of_theory(conflict).map(|lits| (lits, failed.clone()));
        failed
    }

    /// Completes the log's refutation, right after a search that has failed on these assumptions. Each comes with its
    /// tag, and in the order in which the search has named them.
    pub fn log_failed(&mut self, failed: &[(Lit, u32)]) {
        self.log_facts();
        let (Some(log), Some((&last, others))) = (&mut self.log, failed.split_last()) else { return };
        let (conflict, units) = match self.final_conflict {
            Some(conflict) => (conflict, failed),
            // The last one was false already, so its own unit clause is the conflict.
            None => {
                let step = log.given(last.1, &[last.0]);
                let header = Header { kind: Kind::Passing, glue: 0, credit: 0, scope: self.trail.root, step };
                (self.clauses.add(&[last.0], header), others)
            }
        };
        for &(lit, tag) in units {
            let step = log.given(tag, &[lit]);
            log.set_unit(lit, step);
        }
        log.refutation = Some(log.derive(&[], conflict, &self.clauses, &self.trail));
        log.forget_units(&Vec::from_iter(units.iter().map(|unit| unit.0)));
    }

    pub(super) fn assumptions_behind(&mut self, lits: &[Lit]) -> Vec<Lit> {
        let (mut graph, analyzer, _) = self.implications();
        analyzer.assumptions_behind(lits, &mut graph)
    }

    /// The conflict, if the theory has rejected the last assumptions, and those that failed are just the activation
    /// literals of its literals that are no facts. With it come those activation literals.
    pub fn activated_conflict(&self) -> Option<(&[Lit], &[Lit])> {
        let (conflict, failed) = self.blamed.as_ref()?;
        let open =
            conflict.iter().filter(|&&lit| !self.trail.is_false(lit) || self.trail.level_of(lit) > self.trail.root);
        let mut activators: Vec<Lit> = open.map(|&lit| self.relevancy.activator(!lit)).collect::<Option<_>>()?;
        activators.sort_unstable();
        (activators == *failed).then_some((conflict, failed))
    }
}
