//! Certificates for the plugin's clauses. They are found again on request, so a search pays nothing for them.

use super::Theory;
use crate::base::linear::Constraint;
use crate::base::lit::Lit;
use crate::engines::horn::Conflict;
use crate::theories::arithmetic::{TheoryError, standalone};

impl Theory {
    /// The rows behind a conflict clause or an explanation, with their Farkas multipliers. Each row's source is
    /// the literal that implies it. This works at any time, since it solves the clause's rows by themselves.
    /// That can take long where it needs rounding, so it heeds the [`interrupt_handle`](Self::interrupt_handle).
    pub fn certify(&self, clause: &[Lit]) -> Result<Conflict<Lit>, TheoryError> {
        let (lits, rows): (Vec<Lit>, Vec<&Constraint>) = self.rows_against(clause).unzip();
        let refutation = standalone::refute(&rows, |var| self.is_int(var), &self.state.control)?;
        Ok(refutation.ok_or(TheoryError::NoConflict)?.to_conflict(|id| (lits[id.index()], rows[id.index()])))
    }

    /// A conflict clause or an explanation without the literals that it does not need, in the same order. What is left
    /// is as minimal as a conflict of a check is. Like [`certify`](Self::certify), this works at any time.
    pub fn minimize(&self, clause: &[Lit]) -> Result<Vec<Lit>, TheoryError> {
        let mut needed: hashbrown::HashSet<Lit> = self.certify(clause)?.sources().iter().copied().collect();
        Ok(clause.iter().copied().filter(|&lit| needed.remove(&!lit)).collect())
    }
}
