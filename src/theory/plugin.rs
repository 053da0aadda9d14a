//! The public plugin, which keeps the protocol and leaves the arithmetic to a backend.
//!
//! Invariants:
//! - `active` holds the atoms of the true literals, in the order in which they became active.
//! - The backend has activated `active[..checked]`, in batches that each lie within one level.

use super::assignment::{Assignment, AssignmentMark, Cause};
use super::atoms::{AtomId, Atoms};
use super::backend::{self, Backend, Class, Rejection};
use super::difference::is_difference;
use super::{Lit, TheoryError};
use crate::horn::{Batch, Conflict, Failure, Refutation};
use crate::limits::{Interrupt, Stop, Unknown};
use crate::linear::{Constraint, Expr, Model, Var};
use crate::number::Rational;

/// The answer of [`Theory::check`] and [`Theory::final_check`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// No conflict was found. After a final check, there is a model.
    Consistent,
    /// This clause is valid, and all its literals are false.
    Conflict(Vec<Lit>),
    /// The check was stopped, met a limit, or needs a constraint that is not Horn.
    Unknown(Unknown),
}

/// The state at the opening of a decision level.
#[derive(Clone, Copy, Debug)]
struct Level {
    assignment: AssignmentMark,
    active: usize,
}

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
#[derive(Debug)]
pub struct Theory {
    atoms: Atoms,
    assignment: Assignment,
    active: Vec<AtomId>,
    /// Whether some atom became active at a later level than its literal, since it was registered later.
    late: bool,
    levels: Vec<Level>,
    scopes: Vec<Scope>,
    backend: Box<dyn Backend>,
    /// The numbers of atoms and variables that the backend has taken in.
    known: (usize, usize),
    /// Where each activated batch starts in `active`.
    batches: Vec<usize>,
    checked: usize,
    /// The model for the active atoms, once it has been worked out.
    model: Option<Model>,
    /// Whether the last check was not consistent. A final check can fail with every atom activated.
    failed: bool,
    /// The literal that the last answer of `NotHorn` was about, and values that satisfy the rows that did fit.
    unfit: Option<(Lit, Model)>,
    /// The atoms before this index have been looked at by `add_opposites`.
    opposed: usize,
    explanation: (Vec<AtomId>, Vec<Lit>),
    stop: Stop,
}

impl Default for Theory {
    fn default() -> Self {
        let (atoms, mut assignment, stop) = (Atoms::default(), Assignment::default(), Stop::default());
        let mut backend = backend::choose(&atoms, &mut assignment);
        backend.set_stop(&stop);
        Self {
            atoms,
            assignment,
            active: Vec::new(),
            late: false,
            levels: Vec::new(),
            scopes: Vec::new(),
            backend,
            known: (0, 0),
            batches: Vec::new(),
            checked: 0,
            model: None,
            failed: false,
            unfit: None,
            opposed: 0,
            explanation: Default::default(),
            stop,
        }
    }
}

impl Theory {
    /// A theory without variables, at level 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new Int variable.
    pub fn int_var(&mut self) -> Var {
        self.atoms.add_var(true)
    }

    /// A new Real variable.
    pub fn real_var(&mut self) -> Var {
        self.atoms.add_var(false)
    }

    /// Registers that a literal implies a constraint. Its negation implies nothing by this.
    ///
    /// This may be done at any level, also for a literal that is assigned, and it outlasts backtracking.
    pub fn register(&mut self, lit: Lit, constraint: Constraint) -> Result<(), TheoryError> {
        if let Some((var, _)) = constraint.terms().last().filter(|term| term.0.index() >= self.atoms.vars()) {
            return Err(TheoryError::UnknownVar(*var));
        }
        self.add(lit, constraint, false);
        Ok(())
    }

    fn add(&mut self, lit: Lit, constraint: Constraint, optional: bool) {
        let atom = self.atoms.add(lit, constraint, optional);
        self.assignment.make_room(lit);
        if self.assignment.value(lit) == Some(true) {
            self.active.push(atom);
            self.late |= self.is_searching();
        }
    }

    /// Whether there is a level that the host can backtrack from.
    fn is_searching(&self) -> bool {
        self.level() > self.scopes.last().map_or(0, |scope| scope.level + 1)
    }

    /// Lets each literal whose negation implies a difference imply the opposite, for as long as all atoms are
    /// differences. It is `register_both` for a host that cannot know whether that will last: beside other
    /// rows, the opposites could keep a choice of signs from being Horn.
    ///
    /// Requires that each registered literal is equivalent to its constraint.
    pub(crate) fn add_opposites(&mut self) {
        let start = if self.class() == Class::Difference { self.opposed } else { self.atoms.len() };
        for atom in self.atoms.from(start) {
            let lit = self.atoms.lit(atom);
            let is_fact = !self.is_searching() && self.assignment.value(lit) == Some(true);
            if !is_fact && self.atoms.of(!lit).next().is_none() && is_difference(&self.atoms[atom]) {
                self.add(!lit, self.atoms[atom].negated(), true);
            }
        }
        self.opposed = self.atoms.len();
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
        self.assignment.make_room(lit);
        match self.assignment.value(lit) {
            Some(false) => return Err(TheoryError::Contradictory(lit)),
            Some(true) => {}
            None => {
                self.assignment.assign(lit);
                self.atoms.of(lit).for_each(|atom| self.active.push(atom));
            }
        }
        Ok(())
    }

    /// The current decision level.
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// Opens the next decision level.
    pub fn open_level(&mut self) {
        self.levels.push(Level { assignment: self.assignment.mark(), active: self.active.len() });
    }

    /// Takes back the assignments and propagations of all levels above this one.
    pub fn backtrack(&mut self, level: usize) -> Result<(), TheoryError> {
        if level > self.level() || self.scopes.last().is_some_and(|scope| level <= scope.level) {
            return Err(TheoryError::BadLevel(level));
        }
        self.close_levels(level, self.atoms.len());
        Ok(())
    }

    /// Of the atoms that were activated late, those before `surviving` stay active while their literals do.
    fn close_levels(&mut self, level: usize, surviving: usize) {
        let Some(opening) = self.levels.drain(level..).next() else { return };
        self.assignment.backtrack(opening.assignment);
        if self.checked > opening.active {
            self.batches.truncate(self.batches.partition_point(|&start| start < opening.active));
            self.backend.undo(self.batches.len());
            self.checked = opening.active;
        }
        if self.late {
            let stays =
                |atom: &AtomId| atom.index() < surviving && self.assignment.value(self.atoms.lit(*atom)) == Some(true);
            self.active.extract_if(opening.active.., |atom| !stays(atom)).for_each(drop);
        } else {
            self.active.truncate(opening.active);
        }
    }

    /// Opens a scope, with a decision level of its own below which the host cannot backtrack.
    pub fn push(&mut self) {
        let (atoms, vars) = (self.atoms.len(), self.atoms.vars());
        self.scopes.push(Scope { level: self.level(), atoms, vars, opposed: self.opposed });
        self.open_level();
    }

    /// Returns to the level before the matching [`push`](Self::push), and forgets the variables and the
    /// registrations made since. Their numbers are used again.
    pub fn pop(&mut self) -> Result<(), TheoryError> {
        let scope = self.scopes.pop().ok_or(TheoryError::NoScope)?;
        self.close_levels(scope.level, scope.atoms);
        (self.model, self.opposed) = (None, scope.opposed);
        self.known = (self.known.0.min(scope.atoms), self.known.1.min(scope.vars));
        self.backend.truncate(&self.atoms, self.known.0, self.known.1);
        self.atoms.truncate(scope.atoms, scope.vars);
        Ok(())
    }

    /// Checks the assigned literals over the reals, leaving aside constraints that are not Horn. If they are
    /// consistent, [`next_propagation`](Self::next_propagation) has what they imply.
    #[inline]
    pub fn check(&mut self) -> Verdict {
        if self.is_checked() {
            self.failed = false;
            return Verdict::Consistent;
        }
        let result = self.catch_up();
        self.verdict(result)
    }

    /// Checks the assigned literals completely. Unassigned literals imply nothing.
    pub fn final_check(&mut self) -> Verdict {
        let result = self.stop.poll().map_err(Rejection::Unknown).and_then(|()| self.catch_up());
        let result = result.and_then(|()| self.backend.finish(&self.atoms, &self.active));
        let result = result.map(|model| self.model = model);
        self.verdict(result)
    }

    #[inline]
    fn is_checked(&self) -> bool {
        self.checked == self.active.len() && self.known == (self.atoms.len(), self.atoms.vars())
    }

    fn catch_up(&mut self) -> Result<(), Rejection> {
        (self.model, self.assignment.searching) = (None, self.is_searching());
        let registered = (self.atoms.len(), self.atoms.vars());
        if self.backend.is_outgrown()
            || (self.known != registered && !self.backend.extend(&self.atoms, &mut self.assignment))
        {
            self.replace_backend();
        }
        self.known = registered;
        while self.checked < self.active.len() {
            let end = match self.levels.last() {
                Some(last) if last.active > self.checked => {
                    self.levels[self.levels.partition_point(|level| level.active <= self.checked)].active
                }
                _ => self.active.len(),
            };
            self.backend.activate(&self.active[self.checked..end], &self.atoms, &mut self.assignment)?;
            self.batches.push(self.checked);
            self.checked = end;
        }
        Ok(())
    }

    #[cold]
    fn replace_backend(&mut self) {
        for implication in &mut self.assignment.implications {
            if !matches!(implication.cause, Cause::Known(_)) {
                let mut atoms = Vec::new();
                self.backend.explain(implication.atom, &implication.cause, &mut atoms);
                implication.cause = Cause::Known(atoms.into());
            }
        }
        self.backend = backend::choose(&self.atoms, &mut self.assignment);
        self.backend.set_stop(&self.stop);
        self.batches.clear();
        self.checked = 0;
    }

    fn verdict(&mut self, result: Result<(), Rejection>) -> Verdict {
        self.failed = result.is_err();
        match result {
            Ok(()) => Verdict::Consistent,
            Err(Rejection::Conflict(atoms)) => {
                let mut clause = atoms.into_iter().map(|atom| !self.atoms.lit(atom)).collect();
                self.atoms.remove_repeats(&mut clause, 0);
                Verdict::Conflict(clause)
            }
            Err(Rejection::Unknown(reason)) => Verdict::Unknown(reason),
            Err(Rejection::Unfit(atom, model)) => {
                let lit = self.atoms.lit(atom);
                self.unfit = Some((lit, model));
                Verdict::Unknown(Unknown::NotHorn(format!("`{}` (literal {lit})", self.atoms[atom])))
            }
        }
    }

    /// The next unassigned literal that the checked literals imply. The host may assign it or ignore it.
    #[inline]
    pub fn next_propagation(&mut self) -> Option<Lit> {
        self.assignment.deliver()
    }

    /// The clause that implied a propagated literal: that literal first, then the negations of literals that
    /// were assigned before it was found. It can be asked for until the host backtracks below the level of the
    /// check that found it.
    pub fn explain(&mut self, lit: Lit) -> Result<&[Lit], TheoryError> {
        let implication = self.assignment.implication(lit).ok_or(TheoryError::NotPropagated(lit))?;
        let (atoms, clause) = &mut self.explanation;
        match &implication.cause {
            Cause::Known(known) => atoms.extend_from_slice(known),
            cause => self.backend.explain(implication.atom, cause, atoms),
        }
        clause.clear();
        clause.push(lit);
        clause.extend(atoms.drain(..).map(|atom| !self.atoms.lit(atom)));
        self.atoms.remove_repeats(clause, 1);
        Ok(clause)
    }

    /// The rows behind a conflict clause or an explanation, with their Farkas multipliers. Each row's source is
    /// the literal that implies it. This works at any time, since it solves the clause's rows by themselves.
    pub fn certify(&self, clause: &[Lit]) -> Result<Conflict<Lit>, TheoryError> {
        let (rows, refutation) = self.refute(clause).ok_or(TheoryError::NoConflict)?;
        Ok(refutation.to_conflict(|id| rows[id.index()]))
    }

    /// The rows that the negation of a clause implies, each with its literal.
    pub(crate) fn rows_against(&self, clause: &[Lit]) -> Vec<(Lit, &Constraint)> {
        clause.iter().flat_map(|&lit| self.atoms.of(!lit).map(move |atom| (!lit, &self.atoms[atom]))).collect()
    }

    /// Those rows, and a refutation that numbers them from 0.
    pub(crate) fn refute(&self, clause: &[Lit]) -> Option<(Vec<(Lit, &Constraint)>, Refutation)> {
        let rows = self.rows_against(clause);
        let is_int = |var| self.atoms.is_int(var);
        match Batch::new(rows.iter().map(|row| row.1), &Expr::default(), is_int, &Stop::default()).solve(0) {
            Err(Failure::Infeasible(refutation)) => Some((rows, refutation)),
            _ => None,
        }
    }

    /// The value for a literal under which the current arithmetic values need not change, if that is just one.
    #[inline]
    pub fn suggest_phase(&self, lit: Lit) -> Option<bool> {
        let holds = |lit: Lit| self.atoms.of(lit).all(|atom| atom.index() < self.known.0 && self.backend.holds(atom));
        match (self.is_registered(lit), self.is_registered(!lit)) {
            (true, _) => Some(holds(lit)),
            (false, true) => Some(!holds(!lit)),
            (false, false) => None,
        }
    }

    /// Values for all variables, after a consistent check. After [`final_check`](Self::final_check) they satisfy
    /// the constraints of all true literals; after [`check`](Self::check), those that it looked at, over the reals.
    pub fn model(&mut self) -> Result<&Model, TheoryError> {
        if self.failed || !self.is_checked() {
            return Err(TheoryError::NoModel);
        }
        Ok(self.model.get_or_insert_with(|| self.backend.model(&self.atoms)))
    }

    /// One variable's value in the [`model`](Self::model).
    pub fn value(&mut self, var: Var) -> Result<Rational, TheoryError> {
        self.model()?.0.get(var.index()).cloned().ok_or(TheoryError::UnknownVar(var))
    }

    /// A handle by which another thread can stop a long check.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.stop.interrupt.clone()
    }

    pub(crate) fn set_stop(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.backend.set_stop(stop);
    }

    pub(crate) fn reserve(&mut self, atoms: usize) {
        self.atoms.reserve(atoms);
    }

    pub(crate) fn vars(&self) -> usize {
        self.atoms.vars()
    }

    pub(crate) fn is_int(&self, var: Var) -> bool {
        self.atoms.is_int(var)
    }

    pub(crate) fn constraints(&self) -> &[Constraint] {
        self.atoms.constraints()
    }

    pub(crate) fn is_registered(&self, lit: Lit) -> bool {
        self.atoms.of(lit).any(|atom| !self.atoms.is_optional(atom))
    }

    pub(crate) fn active_constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.atoms.required(self.active.iter().copied())
    }

    pub(crate) fn take_unfit(&mut self) -> Option<(Lit, Model)> {
        self.unfit.take()
    }

    pub(crate) fn class(&self) -> Class {
        self.backend.class()
    }
}
