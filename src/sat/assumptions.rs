//! Solving under assumptions, as in MiniSat: they are assigned first, and a conflict among them names those to blame.

use super::handles::ClauseRef;
use super::protocol::Theory;
use super::state::Sat;
use super::trail::Reason;
use crate::base::lit::Lit;

impl<T: Theory> Sat<T> {
    /// Assigns the assumptions. If one is false, returns those that contradict each other.
    pub(super) fn assume(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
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

    /// The assumptions behind a conflict at their level.
    pub(super) fn blame(&mut self, conflict: ClauseRef) -> Vec<Lit> {
        let lits = self.clauses.lits(conflict).to_vec();
        let mut failed = self.assumptions_behind(&lits);
        failed.sort_unstable();
        self.blamed = self.of_theory(conflict).map(|lits| (lits, failed.clone()));
        failed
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
