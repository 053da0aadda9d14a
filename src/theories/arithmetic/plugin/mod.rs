//! The public plugin, which keeps the protocol and leaves the arithmetic to a backend.
//!
//! This file has the calls that every host makes, and `facts` adds rows with no literal.
//! `extensions` has those that a host may opt into, `combination` those
//! for other theories beside it, `values` those that read a solution, `evidence` those that
//! certify a clause, and `inspect` what the rest of the crate reads.

mod combination;
mod evidence;
mod extensions;
mod facts;
mod inspect;
mod values;

pub use self::combination::{ImpliedEquality, Shared};
use self::facts::Facts;
pub use self::facts::{Fact, Source};
use super::assignment::Cause;
use super::atoms::AtomId;
use super::backend::Rejection;
use super::equality::{self, Equalities};
use super::lemmas::Lemmas;
use super::ranges::Ranges;
use super::state::State;
use super::{TheoryError, audit, standalone};
use crate::base::limits::{Control, Interrupt, Unknown};
use crate::base::linear::{Constraint, Expr, Model, Var};
use crate::base::lit::{Lit, Verdict};
use crate::base::number::Rational;
use crate::base::tuning::Tuning;

#[derive(Clone, Copy, Debug)]
struct Scope {
    /// The level below the scope's own.
    level: usize,
    atoms: usize,
    vars: usize,
    opposed: usize,
    shared: usize,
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
    /// The ranges under the active atoms, as far as they have been asked for.
    ranges: Option<Box<Ranges>>,
    facts: Facts,
    lemmas: Lemmas,
    shared: Vec<Expr>,
    equalities: Equalities,
    /// The atoms from `register_both`, in order.
    equivalences: Vec<AtomId>,
    explanation: (Vec<AtomId>, Vec<Lit>),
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
        self.require_registrable(lit, &constraint)?;
        self.state.add(lit, constraint, false);
        Ok(())
    }

    fn require_registrable(&self, lit: Lit, constraint: &Constraint) -> Result<(), TheoryError> {
        if self.equalities.has(lit) { Err(TheoryError::Redefined(lit)) } else { self.require_known(constraint.terms()) }
    }

    fn require_known(&self, terms: &[(Var, Rational)]) -> Result<(), TheoryError> {
        match terms.last() {
            Some((var, _)) if var.index() >= self.state.atoms.vars() => Err(TheoryError::UnknownVar(*var)),
            _ => Ok(()),
        }
    }

    /// Registers that a literal implies a constraint, and that its negation implies the opposite.
    ///
    /// Called twice for one literal, it makes the negation imply both opposites, which is not the negation of both
    /// constraints. So it refuses the halves of an equation or a range, where one polarity could never hold. An
    /// equation has [`register_equality`](Self::register_equality).
    pub fn register_both(&mut self, lit: Lit, constraint: Constraint) -> Result<(), TheoryError> {
        self.require_registrable(lit, &constraint)?;
        let negation = constraint.negated();
        if self.contradicts_equivalences(lit, &constraint) || self.contradicts_equivalences(!lit, &negation) {
            return Err(TheoryError::NotNegatable(lit));
        }
        self.equivalences.push(self.state.add(lit, constraint, false));
        self.equivalences.push(self.state.add(!lit, negation, false));
        Ok(())
    }

    /// Whether a constraint conflicts with those that a literal has from `register_both`, although one of them can
    /// hold.
    fn contradicts_equivalences(&self, lit: Lit, constraint: &Constraint) -> bool {
        let atoms = &self.state.atoms;
        let earlier = atoms.of(lit).filter(|atom| self.equivalences.binary_search(atom).is_ok());
        let mut rows: Vec<&Constraint> = earlier.map(|atom| &atoms[atom]).collect();
        if rows.is_empty() {
            return false;
        }
        let mut tightened = constraint.clone();
        tightened.tighten(|var| atoms.is_int(var));
        rows.push(&tightened);
        // A control of its own leaves an interruption to the host's check.
        let refutation = standalone::refute(&rows, |var| atoms.is_int(var), &Control::default());
        matches!(refutation, Ok(Some(_))) && rows.iter().any(|row| row.truth() != Some(false))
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
        self.ranges = None;
        Ok(())
    }

    /// Opens a scope, with a decision level of its own below which the host cannot backtrack.
    pub fn push(&mut self) {
        let (atoms, vars) = (self.state.atoms.len(), self.state.atoms.vars());
        self.scopes.push(Scope { level: self.level(), atoms, vars, opposed: self.opposed, shared: self.shared.len() });
        self.open_level();
        self.state.base = self.level();
    }

    /// Returns to the level before the matching [`push`](Self::push), and forgets the variables and the
    /// registrations made since. Their numbers are used again.
    pub fn pop(&mut self) -> Result<(), TheoryError> {
        let scope = self.scopes.pop().ok_or(TheoryError::NoScope)?;
        self.state.close_levels(scope.level, scope.atoms);
        self.state.base = self.scopes.last().map_or(0, |scope| scope.level + 1);
        (self.model, self.ranges, self.opposed) = (None, None, scope.opposed);
        self.shared.truncate(scope.shared);
        self.equalities.truncate(scope.atoms);
        self.equivalences.truncate(self.equivalences.partition_point(|atom| atom.index() < scope.atoms));
        self.lemmas.truncate(scope.atoms, &self.state.atoms);
        self.state.truncate(scope.atoms, scope.vars);
        self.facts.truncate(self.state.atoms.facts());
        Ok(())
    }

    /// Checks the assigned literals over the reals. If they are consistent,
    /// [`next_propagation`](Self::next_propagation) has what they imply.
    #[inline]
    pub fn check(&mut self) -> Verdict {
        let mut result = Ok(());
        if !self.state.is_checked() {
            (self.model, self.ranges) = (None, None);
            result = self.state.check();
        }
        if result.is_ok() && !self.equalities.is_empty() {
            result = self.equalities.propagate(&mut self.state);
        }
        self.verdict(result)
    }

    /// Checks the assigned literals completely. Unassigned literals imply nothing.
    pub fn final_check(&mut self) -> Verdict {
        self.final_check_or_split(|_| None).expect("there is no split without a literal")
    }

    #[inline]
    fn verdict(&mut self, result: Result<(), Rejection>) -> Verdict {
        self.failed = result.is_err();
        match result.map_err(|rejection| self.conflict_clause(rejection)) {
            Ok(()) => Verdict::Consistent,
            Err(Ok(mut clause)) => {
                self.facts.hide_in_conflict(&mut clause);
                Verdict::Conflict(clause)
            }
            Err(Err(reason)) => Verdict::Unknown(reason),
        }
    }

    fn conflict_clause(&self, rejection: Rejection) -> Result<Vec<Lit>, Unknown> {
        let State { atoms, control, .. } = &self.state;
        let denials = |premises: Vec<AtomId>| Vec::from_iter(premises.into_iter().map(|atom| !atoms.lit(atom)));
        let minimized = |clause: Vec<Lit>| {
            let denied = self.equalities.against(&clause);
            equality::minimize(clause, &denied, atoms, control)
        };
        let clause = match rejection {
            Rejection::Conflict(premises) => {
                let mut clause = denials(premises);
                atoms.remove_repeats(&mut clause, 0);
                clause
            }
            Rejection::Equal(lit, premises) => {
                let mut clause = denials(premises);
                let count = clause.len();
                atoms.remove_repeats(&mut clause, 0);
                // Each direction has a minimal set. Along a chain of equalities they are the same.
                let is_minimal = count == 2 * clause.len();
                clause.push(lit);
                if is_minimal { clause } else { minimized(clause)? }
            }
            Rejection::Clause(clause) => minimized(clause)?,
            Rejection::Unknown(reason) => return Err(reason),
            Rejection::Split(_) | Rejection::Outgrown => unreachable!("these are dealt with on the way"),
        };
        if self.is_audited() {
            audit::conflict(&clause, &self.state, &self.equalities);
        }
        Ok(clause)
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
        if self.state.control.tuning.audit {
            audit::explanation(clause, &self.state, &self.equalities);
        }
        self.facts.hide(clause);
        Ok(clause)
    }

    /// A handle by which another thread can stop a long check.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.state.control.interrupt.clone()
    }

    /// Takes up an interruption that no check has met. A short [`check`](Self::check) does not look for one, so a host
    /// calls this in its own loop.
    pub fn poll(&self) -> Result<(), Unknown> {
        self.state.control.poll()
    }

    /// Sets the thresholds of the heuristics, and whether to audit every answer.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.set_control(&Control { tuning: tuning.into(), ..self.state.control.clone() });
    }

    fn is_audited(&self) -> bool {
        self.state.control.tuning.audit
    }

    pub(crate) fn set_control(&mut self, control: &Control) {
        self.state.control = control.clone();
        self.state.backend.set_control(control);
    }

    pub(crate) fn reserve(&mut self, atoms: usize) {
        self.state.atoms.reserve(atoms);
    }
}
