//! The public plugin, which keeps the protocol and leaves the arithmetic to a backend.

use super::assignment::Cause;
use super::atoms::{AtomId, Atoms};
use super::backend::{Class, Rejection};
use super::difference::is_difference;
use super::lemmas::{self, Choice, Context, Lemmas};
use super::state::State;
use super::{TheoryError, alone};
use crate::base::limits::{Control, Interrupt};
use crate::base::linear::{Constraint, Model, Var};
use crate::base::lit::{Lit, Verdict};
use crate::base::number::Rational;
use crate::engines::horn::Conflict;

#[derive(Clone, Copy, Debug)]
struct Scope {
    /// The level below the scope's own.
    level: usize,
    atoms: usize,
    vars: usize,
    opposed: usize,
}

/// Linear arithmetic for a CDCL search. The host says which literals imply which constraints and mirrors its
/// assignment; the theory answers with conflict clauses, implied literals and a model.
///
/// docs/embedding.md has the protocol.
///
/// ```
/// use gainfree::{Lit, Theory, Verdict};
///
/// let [a, b, c] = [1, 2, 3].map(|number| Lit::from_dimacs(number).unwrap());
/// let mut theory = Theory::new();
/// let (x, y) = (theory.int_var(), theory.int_var());
/// theory.register(a, x.le(2 * y + 1))?;
/// theory.register_both(b, y.le(3))?;
/// theory.register(c, x.ge(8))?;
///
/// theory.assign(a)?;
/// theory.open_level();
/// theory.assign(b)?;
/// assert_eq!(theory.check(), Verdict::Consistent);
/// assert_eq!(theory.next_propagation(), Some(!c));
/// assert_eq!(theory.explain(!c)?.len(), 3);
///
/// theory.backtrack(0)?;
/// theory.assign(!b)?;
/// theory.assign(c)?;
/// assert_eq!(theory.final_check(), Verdict::Consistent);
/// assert!(theory.model()?.satisfies(&y.ge(4)));
/// # Ok::<(), gainfree::TheoryError>(())
/// ```
#[derive(Debug, Default)]
pub struct Theory {
    state: State,
    scopes: Vec<Scope>,
    /// The model for the active atoms, once it has been worked out.
    model: Option<Model>,
    /// Whether the last check was not consistent. A final check can fail with every atom activated.
    failed: bool,
    /// The atoms before this index have been looked at by `add_opposites`.
    opposed: usize,
    lemmas: Lemmas,
    explanation: (Vec<AtomId>, Vec<Lit>),
}

/// The theory while it may ask the host for literals.
struct Asking<'a, F> {
    state: &'a mut State,
    /// The literals up to this level count as facts.
    floor: usize,
    fresh: F,
}

impl<F: FnMut(&Constraint) -> Option<Lit>> Context for Asking<'_, F> {
    fn atoms(&self) -> &Atoms {
        &self.state.atoms
    }

    fn level(&self, atom: AtomId) -> Option<usize> {
        self.state.level_of(self.state.atoms.lit(atom)).map(|level| level.saturating_sub(self.floor))
    }

    fn introduce(&mut self, constraint: Constraint) -> Option<AtomId> {
        let State { atoms, assignment, .. } = &mut *self.state;
        let lit = (self.fresh)(&constraint).inspect(|&lit| assignment.make_room(lit))?;
        let known = atoms.of(lit).find(|&atom| atoms[atom] == constraint && atoms.of(!lit).next().is_some());
        if assignment.value(lit).is_some() || known.is_some() || atoms.of(lit).chain(atoms.of(!lit)).next().is_some() {
            return known.filter(|_| assignment.value(lit).is_none());
        }
        self.state.add(!lit, constraint.negated(), true);
        Some(self.state.add(lit, constraint, true))
    }
}

impl Theory {
    /// A theory without variables, at level 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new Int variable.
    pub fn int_var(&mut self) -> Var {
        self.state.atoms.add_var(true)
    }

    /// A new Real variable.
    pub fn real_var(&mut self) -> Var {
        self.state.atoms.add_var(false)
    }

    /// Registers that a literal implies a constraint. Its negation implies nothing by this.
    ///
    /// This may be done at any level, also for a literal that is assigned, and it outlasts backtracking.
    pub fn register(&mut self, lit: Lit, constraint: Constraint) -> Result<(), TheoryError> {
        if let Some((var, _)) = constraint.terms().last().filter(|term| term.0.index() >= self.state.atoms.vars()) {
            return Err(TheoryError::UnknownVar(*var));
        }
        self.state.add(lit, constraint, false);
        Ok(())
    }

    /// Declares that each literal registered so far is equivalent to its constraint, if it has just one and its
    /// negation has none. The theory then lets the negation imply the opposite, where that makes no row harder.
    ///
    /// This is `register_both` for a host that cannot know where that is. It pays once a search has proved hard.
    pub fn add_opposites(&mut self) {
        let state = &mut self.state;
        let takes_any = state.choice.is_last_resort();
        let start =
            if takes_any || state.backend.class() == Class::Difference { self.opposed } else { state.atoms.len() };
        for atom in state.atoms.from(start) {
            let lit = state.atoms.lit(atom);
            let is_fact = !state.is_searching() && state.assignment.value(lit) == Some(true);
            let is_single = state.atoms.of(lit).chain(state.atoms.of(!lit)).count() == 1;
            if !is_fact && is_single && (takes_any || is_difference(&state.atoms[atom])) {
                state.add(!lit, state.atoms[atom].negated(), true);
            }
        }
        self.opposed = state.atoms.len();
    }

    /// Registers that a literal implies a constraint, and that its negation implies the opposite.
    pub fn register_both(&mut self, lit: Lit, constraint: Constraint) -> Result<(), TheoryError> {
        let negation = constraint.negated();
        self.register(lit, constraint)?;
        self.register(!lit, negation)
    }

    /// Makes a literal true at the current level. It need not be registered; if it is true already, nothing happens.
    #[inline]
    pub fn assign(&mut self, lit: Lit) -> Result<(), TheoryError> {
        self.state.assignment.make_room(lit);
        match self.state.assignment.value(lit) {
            Some(false) => return Err(TheoryError::Contradictory(lit)),
            Some(true) => {}
            None => self.state.assign(lit),
        }
        Ok(())
    }

    /// The current decision level.
    pub fn level(&self) -> usize {
        self.state.level()
    }

    /// Opens the next decision level.
    pub fn open_level(&mut self) {
        self.state.open_level();
    }

    /// Takes back the assignments and propagations of all levels above this one.
    pub fn backtrack(&mut self, level: usize) -> Result<(), TheoryError> {
        if level > self.level() || level < self.state.base {
            return Err(TheoryError::BadLevel(level));
        }
        self.state.close_levels(level, self.state.atoms.len());
        Ok(())
    }

    /// Opens a scope, with a decision level of its own below which the host cannot backtrack.
    pub fn push(&mut self) {
        let (atoms, vars) = (self.state.atoms.len(), self.state.atoms.vars());
        self.scopes.push(Scope { level: self.level(), atoms, vars, opposed: self.opposed });
        self.open_level();
        self.state.base = self.level();
    }

    /// Returns to the level before the matching [`push`](Self::push), and forgets the variables and the
    /// registrations made since. Their numbers are used again.
    pub fn pop(&mut self) -> Result<(), TheoryError> {
        let scope = self.scopes.pop().ok_or(TheoryError::NoScope)?;
        self.state.close_levels(scope.level, scope.atoms);
        self.state.base = self.scopes.last().map_or(0, |scope| scope.level + 1);
        (self.model, self.opposed) = (None, scope.opposed);
        self.lemmas.truncate(scope.atoms, &self.state.atoms);
        self.state.truncate(scope.atoms, scope.vars);
        Ok(())
    }

    /// Checks the assigned literals over the reals. If they are consistent,
    /// [`next_propagation`](Self::next_propagation) has what they imply.
    #[inline]
    pub fn check(&mut self) -> Verdict {
        if self.state.is_checked() {
            self.failed = false;
            return Verdict::Consistent;
        }
        self.model = None;
        let result = self.state.check();
        self.verdict(result)
    }

    /// Checks the assigned literals completely. Unassigned literals imply nothing.
    pub fn final_check(&mut self) -> Verdict {
        self.final_check_or_split(|_| None).expect("there is no split without a literal")
    }

    /// Like [`final_check`](Self::final_check), but leaves the search for whole values to the host.
    ///
    /// Where it would have to split on a sum of Int variables, it calls `fresh` with one side of the split. The host
    /// answers with an unassigned literal that is registered for nothing, or with the one that it gave for that side
    /// before. From then on that literal stands for the side, and its negation for the other, which is the better one
    /// to try first. The answer is `None`, and the host has to assign the literal one way or the other before it asks
    /// again.
    ///
    /// If `fresh` gives no such literal, the theory searches by itself, under its budget.
    #[must_use]
    pub fn final_check_or_split(&mut self, fresh: impl FnMut(&Constraint) -> Option<Lit>) -> Option<Verdict> {
        self.model = None;
        let result = match self.state.finish() {
            Err(Rejection::Split(side)) => {
                if (Asking { state: &mut self.state, floor: 0, fresh }).introduce(side.other_side()).is_some() {
                    self.failed = true;
                    return None;
                }
                self.search_alone().map(Some)
            }
            result => result,
        };
        let result = result.map(|model| self.model = model);
        Some(self.verdict(result))
    }

    fn search_alone(&self) -> Result<Model, Rejection> {
        let State { atoms, active, control, .. } = &self.state;
        let required: Vec<AtomId> = active.iter().copied().filter(|&atom| !atoms.is_optional(atom)).collect();
        let rows: Vec<&Constraint> = required.iter().map(|&atom| &atoms[atom]).collect();
        let found = alone::by_simplex(&rows, |var| atoms.is_int(var), control);
        found
            .map(|values| Model::sparse(atoms.vars(), values))
            .map_err(|failure| Rejection::of(failure, |index| required[index]))
    }

    fn verdict(&mut self, result: Result<(), Rejection>) -> Verdict {
        self.failed = result.is_err();
        match result {
            Ok(()) => Verdict::Consistent,
            Err(Rejection::Conflict(atoms)) => {
                let mut clause = atoms.into_iter().map(|atom| !self.state.atoms.lit(atom)).collect();
                self.state.atoms.remove_repeats(&mut clause, 0);
                Verdict::Conflict(clause)
            }
            Err(Rejection::Unknown(reason)) => Verdict::Unknown(reason),
            Err(Rejection::Split(_) | Rejection::Outgrown) => unreachable!("these are dealt with on the way"),
        }
    }

    /// Valid clauses over new atoms that imply a conflict clause and rule out many like it. Mostly there are none:
    /// the theory makes them where a conflict runs through many levels, and for as long as that seems to pay.
    ///
    /// The host calls this before it backtracks from the conflict, and may add the clauses at any later time. The
    /// literals up to level `floor`, such as assumptions, count as given. `fresh` is as for
    /// [`final_check_or_split`](Self::final_check_or_split). A clause that concludes a new atom has its literal first,
    /// and the search does best to try that literal's negation next.
    pub fn lemmas(
        &mut self,
        conflict: &[Lit],
        floor: usize,
        fresh: impl FnMut(&Constraint) -> Option<Lit>,
    ) -> Vec<Vec<Lit>> {
        let mut asking = Asking { floor: floor.max(self.state.base), state: &mut self.state, fresh };
        let (state, mut lemmas) = (&*asking.state, Vec::new());
        self.lemmas.observe(conflict.iter().flat_map(|&lit| state.atoms.of(!lit)), &asking);
        let levels =
            conflict.iter().map(|&lit| state.level_of(!lit).map_or(0, |level| level.saturating_sub(asking.floor)));
        if !state.choice.suits_lemmas(state.backend.class()) || !self.lemmas.is_due(levels, &asking) {
            return lemmas;
        }
        let rows: Vec<AtomId> = conflict.iter().flat_map(|&lit| state.atoms.of(!lit)).collect();
        if rows.iter().all(|&atom| asking.level(atom).is_some()) {
            let vars = rows.iter().flat_map(|&atom| state.atoms[atom].terms()).map(|term| term.0);
            let flipped: hashbrown::HashSet<Var> = vars.filter(|&var| state.backend.is_flipped(var)).collect();
            // Differences are Horn under both signs, and only one of them may follow the choices.
            for mirrored in [false, true] {
                self.lemmas.cut(&rows, |var| flipped.contains(&var) != mirrored, &mut asking, &mut lemmas);
            }
        }
        lemmas::tidy(lemmas)
    }

    /// Valid clauses over new atoms, which lead to the bounds that hold whichever case of each choice does.
    ///
    /// A choice is a clause of the host, and a case is one of its literals with those that it implies. The literals
    /// that are true now count as given. The clauses are as for [`lemmas`](Self::lemmas), and each bound comes after
    /// those that it rests on.
    pub fn lemmas_for_choices(
        &mut self,
        choices: &[Vec<impl AsRef<[Lit]>>],
        fresh: impl FnMut(&Constraint) -> Option<Lit>,
    ) -> Vec<Vec<Lit>> {
        let State { atoms, active, .. } = &self.state;
        let rows = |case: &[Lit]| {
            Vec::from_iter(case.iter().flat_map(|&lit| atoms.of(lit)).filter(|&atom| !atoms.is_optional(atom)))
        };
        let choices = choices.iter().map(|cases| Vec::from_iter(cases.iter().map(|case| rows(case.as_ref()))));
        let mut choices: Vec<Choice> = choices.filter(|cases| !cases.iter().any(Vec::is_empty)).collect();
        let mut lemmas = Vec::new();
        if !choices.is_empty() {
            choices.splice(..0, active.iter().map(|&atom| vec![vec![atom]]));
            // Atoms that end the search are always worth it.
            let State { choice, backend, .. } = &self.state;
            let must_refute = choice.is_last_resort() && !choice.suits_lemmas(backend.class());
            let mut asking = Asking { floor: self.level(), state: &mut self.state, fresh };
            self.lemmas.join(&choices, must_refute, &mut asking, &mut lemmas);
        }
        lemmas::tidy(lemmas)
    }

    /// The next unassigned literal that the checked literals imply. The host may assign it or ignore it.
    #[inline]
    pub fn next_propagation(&mut self) -> Option<Lit> {
        self.state.assignment.deliver()
    }

    /// The clause that implied a propagated literal: that literal first, then the negations of literals that
    /// were assigned before it was found. It can be asked for until the host backtracks below the level of the
    /// check that found it.
    pub fn explain(&mut self, lit: Lit) -> Result<&[Lit], TheoryError> {
        let implication = self.state.assignment.implication(lit).ok_or(TheoryError::NotPropagated(lit))?;
        let (atoms, clause) = &mut self.explanation;
        match &implication.cause {
            Cause::Known(known) => atoms.extend_from_slice(known),
            cause => self.state.backend.explain(implication.atom, cause, &self.state.atoms, atoms),
        }
        clause.clear();
        clause.push(lit);
        clause.extend(atoms.drain(..).map(|atom| !self.state.atoms.lit(atom)));
        self.state.atoms.remove_repeats(clause, 1);
        Ok(clause)
    }

    /// The rows behind a conflict clause or an explanation, with their Farkas multipliers. Each row's source is
    /// the literal that implies it. This works at any time, since it solves the clause's rows by themselves.
    pub fn certify(&self, clause: &[Lit]) -> Result<Conflict<Lit>, TheoryError> {
        let (lits, rows): (Vec<Lit>, Vec<&Constraint>) = self.rows_against(clause).unzip();
        let refutation = alone::refute(&rows, |var| self.is_int(var), &Control::default()).ok().flatten();
        Ok(refutation.ok_or(TheoryError::NoConflict)?.to_conflict(|id| (lits[id.index()], rows[id.index()])))
    }

    /// A conflict clause or an explanation without the literals that it does not need, in the same order. What is left
    /// is as minimal as a conflict of a check is. Like [`certify`](Self::certify), this works at any time.
    pub fn minimize(&self, clause: &[Lit]) -> Result<Vec<Lit>, TheoryError> {
        let mut needed: hashbrown::HashSet<Lit> = self.certify(clause)?.sources().iter().copied().collect();
        Ok(clause.iter().copied().filter(|&lit| needed.remove(&!lit)).collect())
    }

    /// The rows that the negation of a clause implies, each with its literal.
    pub(crate) fn rows_against(&self, clause: &[Lit]) -> impl Iterator<Item = (Lit, &Constraint)> {
        clause.iter().flat_map(move |&lit| self.state.atoms.of(!lit).map(move |atom| (!lit, &self.state.atoms[atom])))
    }

    /// The value for a literal under which the current arithmetic values need not change, if that is just one.
    #[inline]
    pub fn suggest_phase(&self, lit: Lit) -> Option<bool> {
        let holds = |lit: Lit| self.state.atoms.of(lit).all(|atom| self.state.holds(atom));
        match (self.is_registered(lit), self.is_registered(!lit)) {
            (true, _) => Some(holds(lit)),
            (false, true) => Some(!holds(!lit)),
            (false, false) => {
                self.state.atoms.of(lit).next().and([true, false].into_iter().find(|&sign| holds(lit.signed(sign))))
            }
        }
    }

    /// Values for all variables, after a consistent check. After [`final_check`](Self::final_check) they satisfy
    /// the constraints of all true literals; after [`check`](Self::check), over the reals.
    pub fn model(&mut self) -> Result<&Model, TheoryError> {
        if self.failed || !self.state.is_checked() {
            return Err(TheoryError::NoModel);
        }
        Ok(self.model.get_or_insert_with(|| self.state.backend.model(&self.state.atoms)))
    }

    /// One variable's value in the [`model`](Self::model).
    pub fn value(&mut self, var: Var) -> Result<Rational, TheoryError> {
        self.model()?.0.get(var.index()).cloned().ok_or(TheoryError::UnknownVar(var))
    }

    /// A handle by which another thread can stop a long check.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.state.control.interrupt.clone()
    }

    pub(crate) fn set_control(&mut self, control: &Control) {
        self.state.control = control.clone();
        self.state.backend.set_control(control);
    }

    pub(crate) fn reserve(&mut self, atoms: usize) {
        self.state.atoms.reserve(atoms);
    }

    pub(crate) fn vars(&self) -> usize {
        self.state.atoms.vars()
    }

    pub(crate) fn is_int(&self, var: Var) -> bool {
        self.state.atoms.is_int(var)
    }

    pub(crate) fn constraints(&self) -> &[Constraint] {
        self.state.atoms.constraints()
    }

    /// Those that the host has registered.
    pub(crate) fn required_constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.state.atoms.required(self.state.atoms.from(0))
    }

    pub(crate) fn is_registered(&self, lit: Lit) -> bool {
        self.state.atoms.of(lit).any(|atom| !self.state.atoms.is_optional(atom))
    }

    pub(crate) fn active_constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.state.atoms.required(self.state.active.iter().copied())
    }

    /// How many of the constraints are left to a simplex.
    pub(crate) fn simplex_rows(&self) -> usize {
        self.state.backend.simplex_rows(&self.state.atoms)
    }

    pub(crate) fn class(&self) -> Class {
        self.state.backend.class()
    }
}
