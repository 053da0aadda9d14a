//! Shortens learned clauses by vivification (Luo and others): their literals are denied one after another, and if that
//! fails, those that the failure rests on are a clause too.

use super::analyze::credit;
use super::clauses::{Header, Kind};
use super::handles::ClauseRef;
use super::protocol::Theory;
use super::state::Sat;
use crate::base::limits::Unknown;
use crate::base::lit::Lit;

impl<T: Theory> Sat<T> {
    /// Tries the recent clauses, the best first, for about this many assignments. It takes back all decisions.
    pub(super) fn vivify(&mut self, budget: u64) -> Result<(), Unknown> {
        self.backtrack(self.trail.root);
        let (phases, end) = (self.order.phases.clone(), self.statistics.assignments + budget);
        let ranked = |clause| (self.clauses.header(clause).glue, self.clauses.lits(clause).len(), clause);
        let mut candidates = Vec::from_iter(self.clauses.recent().map(ranked));
        candidates.retain(|&(glue, len, _)| glue <= self.tuning.vivify_glue && len > 2);
        candidates.sort_unstable();
        for (.., clause) in candidates {
            self.propagate_facts()?;
            if self.has_failed() || self.statistics.assignments > end {
                break;
            }
            self.shorten(clause)?;
            self.backtrack(self.trail.root);
        }
        self.order.phases = phases;
        Ok(())
    }

    fn shorten(&mut self, clause: ClauseRef) -> Result<(), Unknown> {
        let Some((cause, implied)) = self.deny(clause)? else { return Ok(()) };
        let others = Vec::from_iter(self.clauses.lits(cause).iter().copied().filter(|&lit| Some(lit) != implied));
        let part = Vec::from_iter(self.assumptions_behind(&others).into_iter().map(|lit| !lit).chain(implied));
        if (1..self.clauses.lits(clause).len()).contains(&part.len()) {
            let (header, step, scope) = (self.clauses.header(clause), self.derive(&part, cause), self.trail.root);
            let glue = header.glue.min(u16::try_from(part.len() - 1).unwrap_or(u16::MAX));
            self.backtrack(self.trail.root);
            self.clauses.set_header(clause, Header { kind: Kind::Replaced, ..header });
            self.attach(
                &part,
                Header { glue, credit: credit(glue, self.tuning.lasting_glue), scope, step, ..header },
                part.len() == 1,
            );
            self.statistics.shortened += 1;
        }
        Ok(())
    }

    /// Decides against the literals of a clause that no fact satisfies, the most active first. Returns the conflict
    /// that follows, or the reason for one of them with that literal.
    fn deny(&mut self, clause: ClauseRef) -> Result<Option<(ClauseRef, Option<Lit>)>, Unknown> {
        let mut lits = self.clauses.lits(clause).to_vec();
        if lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return Ok(None);
        }
        lits.sort_by(|first, second| self.order.activity(second.var()).total_cmp(&self.order.activity(first.var())));
        for lit in lits {
            if self.trail.is_true(lit) {
                return Ok(self.implications().0.reason(lit).map(|reason| (reason, Some(lit))));
            } else if !self.trail.is_false(lit) {
                self.decide(!lit);
                if let Some(conflict) = self.propagate()? {
                    return Ok(Some((conflict, None)));
                }
            }
        }
        Ok(None)
    }
}
