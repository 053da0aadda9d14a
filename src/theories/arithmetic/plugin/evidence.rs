//! Certificates for the plugin's clauses. They are found again on request, so a search pays nothing for them.

use std::time::{Duration, Instant};

use super::{Source, Theory};
use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Certificate, Constraint};
use crate::base::lit::Lit;
use crate::engines::horn::Conflict;
use crate::theories::arithmetic::equality::{self, Solved};
use crate::theories::arithmetic::{TheoryError, standalone};

impl Theory {
    /// The rows behind a conflict clause or an explanation, with their Farkas multipliers. Each row's source is
    /// the literal that implies it. This works at any time, since it solves the clause's rows by themselves.
    /// That can take long where it needs rounding, so it heeds the [`interrupt_handle`](Self::interrupt_handle).
    ///
    /// A clause that needs a false equality has no single sum: see [`certify_equality`](Self::certify_equality).
    /// One that rests on facts takes [`certify_with_facts`](Self::certify_with_facts).
    pub fn certify(&self, clause: &[Lit]) -> Result<Conflict<Lit>, TheoryError> {
        self.interruptibly(|control| {
            if let Some(conflict) = self.refute(clause, None, control)? {
                return Ok(conflict);
            }
            let (denied, atoms) = (self.equalities.against(clause), &self.state.atoms);
            if !denied.is_empty()
                && let Solved::Conflict(used) =
                    equality::solve(&Vec::from_iter(atoms.against(clause)), &denied, atoms, control)?
            {
                let needed = equality::minimize(used, &denied, atoms, control)?;
                return Ok(Conflict::without_certificate(needed.into_iter().map(|lit| !lit).collect()));
            }
            Err(TheoryError::NoConflict)
        })
    }

    /// An interruption that is pending already is meant for the next check. It stays so unless the work is long.
    fn interruptibly<T>(&self, work: impl FnOnce(&Control) -> Result<T, TheoryError>) -> Result<T, TheoryError> {
        const GRACE: Duration = Duration::from_millis(200);
        let control = &self.state.control;
        if control.poll() != Err(Unknown::Interrupted) {
            return work(control);
        }
        let result = work(&Control { deadline: Some(Instant::now() + GRACE), ..control.clone() });
        if !matches!(result, Err(TheoryError::Interrupted)) {
            control.interrupt.interrupt();
        }
        result
    }

    /// The two certificates of a clause which says that some literals imply an equality. The first refutes that its
    /// left side is less than its right one, and the second that it is greater. The source of that row is the negation
    /// of the equality's literal.
    ///
    /// It is `NoConflict` for any other clause, and for one that needs rounding.
    pub fn certify_equality(&self, clause: &[Lit]) -> Result<[Certificate<Lit>; 2], TheoryError> {
        for equality in self.equalities.against(clause) {
            let certificate = |less| {
                let case = (!equality.lit, &equality.case(less, &self.state.atoms));
                let conflict = self.interruptibly(|control| Ok(self.refute(clause, Some(case), control)?));
                conflict.map(|conflict| conflict?.certificate().cloned())
            };
            if let (Some(less), Some(greater)) = (certificate(true)?, certificate(false)?) {
                return Ok([less, greater]);
            }
        }
        Err(TheoryError::NoConflict)
    }

    /// The conflict of the rows that the negation of a clause implies, with perhaps one more.
    fn refute(
        &self,
        clause: &[Lit],
        more: Option<(Lit, &Constraint)>,
        control: &Control,
    ) -> Result<Option<Conflict<Lit>>, Unknown> {
        let (lits, rows): (Vec<Lit>, Vec<&Constraint>) = self.rows_against(clause).chain(more).unzip();
        let refutation = standalone::refute(&rows, |var| self.is_int(var), control)?;
        Ok(refutation.map(|refutation| refutation.to_conflict(|id| (lits[id.index()], rows[id.index()]))))
    }

    /// A conflict clause or an explanation without the literals that it does not need, in the same order. What is left
    /// is as minimal as a conflict of a check is. Like [`certify`](Self::certify), this works at any time.
    pub fn minimize(&self, clause: &[Lit]) -> Result<Vec<Lit>, TheoryError> {
        let mut needed: hashbrown::HashSet<Source> =
            self.certify_with_facts(clause)?.sources().iter().copied().collect();
        Ok(clause.iter().copied().filter(|&lit| needed.remove(&Source::Lit(!lit))).collect())
    }
}
