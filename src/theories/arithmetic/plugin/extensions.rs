//! The calls that a host may opt into: splitting on demand (Barrett, Nieuwenhuis, Oliveras and Tinelli), lemmas over
//! new atoms, and opposites. Each makes hard problems faster, and none is needed for a right answer.

use super::Theory;
use crate::base::linear::Constraint;
use crate::base::lit::{Lit, Verdict};
use crate::theories::arithmetic::backend::{Class, Rejection};
use crate::theories::arithmetic::context::{Context, Fresh};
use crate::theories::arithmetic::difference::is_difference;
use crate::theories::arithmetic::equality::{self, Solved};
use crate::theories::arithmetic::{audit, lemmas};

impl Theory {
    /// Like [`final_check`](Self::final_check), but leaves the search for whole values, and that among the cases of
    /// disequalities, to the host.
    ///
    /// Where it would have to split on a sum of Int variables or on a false equality, it calls `fresh` with one branch of
    /// the split. The host answers with an unassigned literal that is registered for nothing, or with the one that it gave for that branch
    /// before. From then on that literal stands for the branch, and its negation for the other, which is the better one
    /// to try first. The answer is `None`, and the host has to assign the literal one way or the other before it asks
    /// again.
    ///
    /// If `fresh` gives no such literal, the theory searches by itself, under its budget.
    #[must_use]
    pub fn final_check_or_split(&mut self, mut fresh: impl FnMut(&Constraint) -> Option<Lit>) -> Option<Verdict> {
        (self.model, self.ranges) = (None, None);
        let mut result = self.state.finish().map(|model| self.model = model);
        if let Err(Rejection::Split(branch)) = &result {
            let mut context = Context { state: &mut self.state, base: 0, fresh: &mut fresh };
            if context.introduce(branch.other_branch(), true).is_some() {
                self.failed = true;
                return None;
            }
            result = self.state.search_standalone().map(|model| self.model = Some(model));
        }
        if result.is_ok() && !self.equalities.is_empty() {
            result = self.check_disequalities(&mut fresh)?;
        }
        if result.is_ok() && self.is_audited() {
            let model = &self.model.clone().unwrap_or_else(|| self.state.backend.model(&self.state.atoms));
            audit::model(model, true, &self.state);
            assert!(self.equalities.denied(&self.state).iter().all(|equality| !equality.holds(model)));
        }
        Some(self.verdict(result))
    }

    /// The last step of a final check, which has a model of the rows. Nothing if it has split.
    fn check_disequalities(&mut self, fresh: Fresh) -> Option<Result<(), Rejection>> {
        let (denied, state) = (self.equalities.denied(&self.state), &mut self.state);
        let model = self.model.get_or_insert_with(|| state.backend.model(&state.atoms));
        let rows: Vec<&Constraint> = state.required_rows().collect();
        let Some(violated) = equality::repair(model, &[], &rows, &denied, state) else { return Some(Ok(())) };
        let branch = match denied[violated].branch(model, state) {
            Ok(branch) => branch,
            Err(rejection) => return Some(Err(rejection)),
        };
        // A backend may ignore an optional atom, and the model would then be the same again.
        if (Context { state, base: 0, fresh }).introduce(branch, false).is_some() {
            self.failed = true;
            return None;
        }
        let rows = Vec::from_iter(state.required_atoms());
        Some(match equality::solve(&rows, &denied, &state.atoms, &state.control) {
            Ok(Solved::Model(found)) => {
                *model = found;
                Ok(())
            }
            Ok(Solved::Conflict(clause)) => Err(Rejection::Clause(clause)),
            Err(reason) => Err(Rejection::Unknown(reason)),
        })
    }

    /// Valid clauses over new atoms that imply a conflict clause and rule out many like it. Mostly there are none:
    /// the theory makes them where a conflict runs through many levels, and for as long as that seems to pay.
    ///
    /// The host calls this before it backtracks from the conflict, and may add the clauses at any later time. The
    /// literals up to level `base`, such as assumptions, count as given. `fresh` is as for
    /// [`final_check_or_split`](Self::final_check_or_split). A clause that concludes a new atom has its literal first,
    /// and the search does best to try that literal's negation next.
    pub fn lemmas(
        &mut self,
        conflict: &[Lit],
        base: usize,
        mut fresh: impl FnMut(&Constraint) -> Option<Lit>,
    ) -> Vec<Vec<Lit>> {
        let mut context = Context { base: base.max(self.state.base), state: &mut self.state, fresh: &mut fresh };
        let lemmas = self.lemmas.for_conflict(&self.facts.restored(conflict), &mut context);
        self.audited(lemmas)
    }

    /// Valid clauses over new atoms, which lead to the bounds that hold whichever case of each choice does.
    ///
    /// A choice is a clause of the host, and a case is one of its literals with those that it implies. The literals
    /// that are true now count as given. The clauses are as for [`lemmas`](Self::lemmas), and each bound comes after
    /// those that it rests on.
    pub fn lemmas_for_choices(
        &mut self,
        choices: &[Vec<impl AsRef<[Lit]>>],
        mut fresh: impl FnMut(&Constraint) -> Option<Lit>,
    ) -> Vec<Vec<Lit>> {
        let atoms = &self.state.atoms;
        let rows = |case: &[Lit]| {
            Vec::from_iter(case.iter().flat_map(|&lit| atoms.of(lit)).filter(|&atom| !atoms.is_optional(atom)))
        };
        let choices = choices.iter().map(|cases| Vec::from_iter(cases.iter().map(|case| rows(case.as_ref()))));
        let choices = choices.collect();
        let mut context = Context { base: self.level(), state: &mut self.state, fresh: &mut fresh };
        let lemmas = self.lemmas.for_choices(choices, &mut context);
        self.audited(lemmas)
    }

    /// Literals of new atoms that hold in every model of the host's clauses in which the literals that are true now
    /// hold. They are bounds that every way to satisfy the clauses gives.
    ///
    /// This is [`lemmas_for_choices`](Self::lemmas_for_choices) for a host that cannot say what a literal implies, and
    /// needs no proof: the theory works the choices out, and gives only what the lemmas conclude. The host calls it once
    /// a search has proved hard, with no decision made, and adds each literal as a unit clause.
    ///
    /// ```
    /// use gainfree::{Lit, Theory};
    ///
    /// let [start, short, long, new] = [1, 2, 3, 4].map(|number| Lit::from_dimacs(number).unwrap());
    /// let mut theory = Theory::new();
    /// let (x, y) = (theory.int_var(), theory.int_var());
    /// theory.register(start, x.le(3))?;
    /// theory.register(short, y.le(x + 1))?;
    /// theory.register(long, y.le(x + 2))?;
    /// theory.assign(start)?;
    /// let facts = theory.implied_bounds(&[[short, long]], |bound| (*bound == y.le(5)).then_some(new));
    /// assert_eq!(facts, [new]);
    /// # Ok::<(), gainfree::TheoryError>(())
    /// ```
    pub fn implied_bounds(
        &mut self,
        clauses: &[impl AsRef<[Lit]>],
        fresh: impl FnMut(&Constraint) -> Option<Lit>,
    ) -> Vec<Lit> {
        let lemmas = self.lemmas_for_choices(&lemmas::choices(clauses, &self.state), fresh);
        let mut facts: Vec<Lit> = lemmas.into_iter().map(|lemma| lemma[0]).collect();
        facts.sort_unstable();
        facts.dedup();
        facts
    }

    /// Declares that each literal registered so far is equivalent to its constraint, if it has just one and its
    /// negation has none. The theory then lets the negation imply the opposite, where that makes no row harder.
    ///
    /// This is `register_both` for a host that cannot know where that is. It pays once a search has proved hard.
    pub fn add_opposites(&mut self) {
        let state = &mut self.state;
        let takes_any = state.selection.is_last_resort();
        let start =
            if takes_any || state.backend.class() == Class::Difference { self.opposed } else { state.atoms.len() };
        for atom in state.atoms.from(start) {
            let lit = state.atoms.lit(atom);
            let is_fact = lit.fact().is_some() || (!state.is_searching() && state.assignment.value(lit) == Some(true));
            let is_single = state.atoms.of(lit).chain(state.atoms.of(!lit)).count() == 1;
            if !is_fact && is_single && (takes_any || is_difference(&state.atoms[atom])) {
                state.add(!lit, state.atoms[atom].negated(), true);
            }
        }
        self.opposed = state.atoms.len();
    }

    /// Lemmas as the host gets them.
    fn audited(&self, mut lemmas: Vec<Vec<Lit>>) -> Vec<Vec<Lit>> {
        if self.is_audited() {
            for lemma in &lemmas {
                audit::clause(lemma, &self.state.atoms, &self.equalities);
            }
        }
        self.facts.hide_in_lemmas(&mut lemmas);
        lemmas
    }
}
