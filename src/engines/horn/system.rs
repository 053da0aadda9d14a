//! The public, incremental system of Horn rows: the engine behind handles and typed errors.

use std::fmt;

use super::engine::Engine;
use super::refutation::{Conflict, Failure};
use super::row::RowId;
use super::value::Value;
use crate::base::limits::{Interrupt, Unknown};
use crate::base::linear::{Constraint, Greatest, Model, Var};

/// Names an asserted row. It is stale while the row is retracted, and for good once its scope is popped.
///
/// ```
/// use gainfree::{System, SystemError};
///
/// let mut system = System::new();
/// let x = system.int_var();
/// let handle = system.assert(x.le(1))?;
/// system.retract(handle)?;
/// assert_eq!(system.retract(handle), Err(SystemError::StaleHandle(handle)));
/// # Ok::<(), SystemError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle {
    /// Counts the system's assertions, so that handles sort by age and a reused slot has a new one.
    serial: u64,
    slot: u32,
}

impl Handle {
    fn row(self) -> RowId {
        RowId::new(self.slot as usize)
    }
}

/// The answer of [`System::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// [`System::model`] and [`System::greatest`] tell the solutions.
    Feasible,
    /// These rows cannot hold together.
    Infeasible(Conflict<Handle>),
    /// The check was stopped, or met a limit.
    Unknown(Unknown),
}

impl Outcome {
    /// Whether this is [`Outcome::Feasible`].
    pub fn is_feasible(&self) -> bool {
        *self == Self::Feasible
    }
}

/// A call that a [`System`] refused. The system is as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SystemError {
    /// These two variables both have a positive coefficient in `sum <= bound`.
    NotHorn(Var, Var),
    /// The variable is not one of this system.
    UnknownVar(Var),
    /// The handle's row is not in the system.
    StaleHandle(Handle),
    /// There is no push to match a pop.
    NoScope,
}

impl fmt::Display for SystemError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotHorn(first, second) => {
                write!(f, "the row is not Horn: both {first} and {second} are heads")
            }
            Self::UnknownVar(var) => write!(f, "{var} is not a variable of this system"),
            Self::StaleHandle(_) => f.write_str("the handle's row is not in the system"),
            Self::NoScope => f.write_str("there is no scope to pop"),
        }
    }
}

impl std::error::Error for SystemError {}

/// What is known of the rows as they stand.
#[derive(Debug, Default)]
enum Knowledge {
    #[default]
    Nothing,
    /// With the integer solution, where it differs from the engine's values.
    Feasible(Option<Vec<Value>>),
    Infeasible(Conflict<Handle>),
}

/// An incremental system of Horn rows over Int and Real variables.
///
/// It keeps the greatest solution across assert, retract, push and pop, so a check costs what has changed.
///
/// ```
/// use gainfree::{Greatest, Outcome, System};
///
/// let mut system = System::new();
/// let (x, y, z) = (system.int_var(), system.int_var(), system.int_var());
/// system.assert(x.le(2 * y + z + 1))?;
/// system.assert(y.le(3))?;
/// system.assert(z.lt(y))?;
/// let goal = system.assert(x.ge(10))?;
/// let Outcome::Infeasible(conflict) = system.check() else { unreachable!() };
/// assert_eq!(conflict.sources().len(), 4);
///
/// system.retract(goal)?;
/// assert_eq!(system.check(), Outcome::Feasible);
/// assert_eq!(system.greatest(x), Some(Greatest::Exactly(9.into())));
/// # Ok::<(), gainfree::SystemError>(())
/// ```
#[derive(Debug, Default)]
pub struct System {
    engine: Engine,
    /// The latest row in each of the engine's slots.
    slots: Vec<(Handle, Constraint)>,
    free: Vec<u32>,
    /// For each open scope, the slots that were filled in it.
    scopes: Vec<Vec<u32>>,
    assertions: u64,
    knowledge: Knowledge,
}

impl System {
    /// A system without variables and rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new Int variable. Variables outlive the scope that they were made in.
    pub fn int_var(&mut self) -> Var {
        self.forget_solution();
        self.engine.add_var(true, false)
    }

    /// A new Real variable.
    pub fn real_var(&mut self) -> Var {
        self.forget_solution();
        self.engine.add_var(false, false)
    }

    /// Whether a variable is Int; nothing for one that is not of this system.
    pub(crate) fn is_int(&self, var: Var) -> Option<bool> {
        (var.index() < self.engine.vars()).then(|| self.engine.is_int(var))
    }

    fn forget_solution(&mut self) {
        if let Knowledge::Feasible(_) = self.knowledge {
            self.knowledge = Knowledge::Nothing;
        }
    }

    /// Adds a row. One over Int variables alone is tightened: divided by the gcd of its coefficients, with its
    /// bound rounded.
    pub fn assert(&mut self, mut row: Constraint) -> Result<Handle, SystemError> {
        if let Some((var, _)) = row.terms().last().filter(|term| term.0.index() >= self.engine.vars()) {
            return Err(SystemError::UnknownVar(*var));
        }
        let mut heads = row.terms().iter().filter(|term| term.1.is_positive());
        if let (Some(first), Some(second)) = (heads.next(), heads.next()) {
            return Err(SystemError::NotHorn(first.0, second.0));
        }
        row.tighten(|var| self.engine.is_int(var));
        let slot = self.free.pop().unwrap_or(self.slots.len() as u32);
        let handle = Handle { serial: self.assertions, slot };
        self.assertions += 1;
        assert!(self.engine.define(handle.row(), &row), "the row is Horn");
        self.engine.assert(handle.row());
        match self.slots.get_mut(slot as usize) {
            Some(place) => *place = (handle, row),
            None => self.slots.push((handle, row)),
        }
        if let Some(filled) = self.scopes.last_mut() {
            filled.push(slot);
        }
        self.forget_solution();
        Ok(handle)
    }

    /// The row of a handle, as the system uses it.
    pub fn row(&self, handle: Handle) -> Result<&Constraint, SystemError> {
        match self.slots.get(handle.slot as usize) {
            Some((current, row)) if *current == handle && self.engine.is_active(handle.row()) => Ok(row),
            _ => Err(SystemError::StaleHandle(handle)),
        }
    }

    /// Removes any row. If it is older than the innermost scope, popping that scope brings it back.
    pub fn retract(&mut self, handle: Handle) -> Result<(), SystemError> {
        self.row(handle)?;
        self.engine.retract(handle.row());
        if self.scopes.is_empty() {
            self.free.push(handle.slot);
        }
        if !matches!(&self.knowledge, Knowledge::Infeasible(conflict) if !conflict.sources().contains(&handle)) {
            self.knowledge = Knowledge::Nothing;
        }
        Ok(())
    }

    /// Opens a scope. Rows that are not yet checked are relaxed first, so that no pop undoes that work.
    pub fn push(&mut self) {
        if let Knowledge::Nothing = self.knowledge {
            match self.engine.check() {
                Err(Failure::Unknown(Unknown::Interrupted)) => self.engine.control.interrupt.interrupt(),
                Err(failure) => drop(self.fail(failure)),
                Ok(()) => {}
            }
        }
        self.engine.push();
        self.scopes.push(Vec::new());
    }

    /// Returns to the rows of the matching [`push`](Self::push).
    pub fn pop(&mut self) -> Result<(), SystemError> {
        self.free.extend(self.scopes.pop().ok_or(SystemError::NoScope)?);
        self.engine.pop();
        let stands = |conflict: &Conflict<Handle>| conflict.sources().iter().all(|&handle| self.row(handle).is_ok());
        if !matches!(&self.knowledge, Knowledge::Infeasible(conflict) if stands(conflict)) {
            self.knowledge = Knowledge::Nothing;
        }
        Ok(())
    }

    /// Decides the rows.
    pub fn check(&mut self) -> Outcome {
        match &self.knowledge {
            Knowledge::Feasible(_) => return Outcome::Feasible,
            Knowledge::Infeasible(conflict) => return Outcome::Infeasible(conflict.clone()),
            Knowledge::Nothing => {}
        }
        let relaxed = self.engine.control.poll().map_err(Failure::from).and_then(|()| self.engine.check());
        match relaxed.and_then(|()| self.engine.integer_values()) {
            Ok(values) => {
                self.knowledge = Knowledge::Feasible(values);
                Outcome::Feasible
            }
            Err(failure) => self.fail(failure),
        }
    }

    fn fail(&mut self, failure: Failure) -> Outcome {
        match failure {
            Failure::Unknown(reason) => Outcome::Unknown(reason),
            Failure::Infeasible(refutation) => {
                let conflict = refutation.to_conflict(|id| (self.slots[id.index()].0, &self.slots[id.index()].1));
                self.knowledge = Knowledge::Infeasible(conflict.clone());
                Outcome::Infeasible(conflict)
            }
        }
    }

    fn solution(&self) -> Option<&[Value]> {
        let Knowledge::Feasible(rounded) = &self.knowledge else { return None };
        Some(rounded.as_deref().unwrap_or(self.engine.values()))
    }

    /// A solution, if the last check was feasible and nothing has changed since. It is whole on Int variables,
    /// and every variable that has a greatest value takes it.
    pub fn model(&self) -> Option<Model> {
        self.solution().map(|values| self.engine.model(values))
    }

    /// How large a variable can be, if the last check was feasible and nothing has changed since.
    pub fn greatest(&self, var: Var) -> Option<Greatest> {
        self.solution()?.get(var.index()).map(Value::to_greatest)
    }

    /// A handle by which another thread can stop a check.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.engine.control.interrupt.clone()
    }
}
