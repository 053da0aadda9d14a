//! Shows the given clauses to a theory that can reason about them as rows.
//!
//! A theory's lemma has to be valid by itself. So a clause gets a name: a new variable that stands for it, and is a fact.
//! A lemma that uses the clause has that variable as a premise, which keeps both scopes and the log right.

use super::clauses::{Header, Kind};
use super::handles::StepId;
use super::protocol::Theory;
use super::state::Sat;
use crate::base::lit::Lit;

impl<T: Theory> Sat<T> {
    /// The given clauses that no fact satisfies and that `suits`, each with its step. Requires that there is no decision.
    pub fn open_clauses(&self, suits: impl Fn(&[Lit]) -> bool) -> Vec<(Vec<Lit>, StepId)> {
        let mut open = Vec::new();
        for clause in self.clauses.given() {
            let lits = self.clauses.lits(clause);
            if !lits.iter().any(|&lit| self.trail.is_true(lit)) && suits(lits) {
                open.push((lits.to_vec(), self.clauses.header(clause).step));
            }
        }
        open
    }

    /// Makes a new variable a fact, given a clause with its step. The theory vouches that each literal of the clause
    /// implies that variable.
    pub fn name_clause(&mut self, name: Lit, lits: &[Lit], mut step: StepId) {
        if let Some(log) = &mut self.log {
            let chain = Vec::from_iter(lits.iter().map(|&lit| (log.theory(&[!lit, name]), !lit)));
            step = log.resolution(step, &chain, &[name]);
        }
        self.attach(&[name], Header { kind: Kind::Given, glue: 0, credit: 0, scope: self.trail.root, step }, true);
    }
}
