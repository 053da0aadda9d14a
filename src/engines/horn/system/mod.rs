//! The public, incremental system of Horn rows: the engine behind handles and typed errors.
//!
//! The engine is the rows' only home. `extreme` holds it with its solution, which is one end of each variable's range,
//! and `mirror` works out the other end on request.

mod error;
mod extreme;
mod mirror;

use std::sync::{Arc, OnceLock};

pub use self::error::SystemError;
use self::extreme::{Extreme, Solution};
use self::mirror::Mirror;
use super::refutation::{Conflict, Failure};
use super::row::RowId;
use crate::base::limits::{Interrupt, Unknown};
use crate::base::linear::{BoundCertificate, Constraint, End, Greatest, Least, Model, Var};
use crate::base::tuning::Tuning;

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

/// What a system keeps of a row beside the engine.
#[derive(Clone, Debug, Default)]
struct Slot {
    serial: u64,
    /// Whether tightening moved its bound.
    was_rounded: bool,
    /// The constraint, once `row` has lent it out.
    shown: OnceLock<Box<Constraint>>,
}

#[derive(Clone, Debug)]
struct Scope {
    /// The slots that were filled in it, and the rows that were retracted.
    filled: Vec<RowId>,
    retracted: Vec<RowId>,
    /// What was known at the push.
    solution: Option<Solution>,
}

/// An incremental system of Horn rows over Int and Real variables.
///
/// It keeps the greatest solution across assert, retract, push and pop, so a check costs what has changed. A
/// [dual Horn](Self::dual_horn) system keeps the least one.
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
    /// The end that its rows are Horn for.
    end: End,
    main: Extreme,
    mirror: Mirror,
    /// A conflict that is known to stand.
    conflict: Option<Conflict<Handle>>,
    /// For each of the engine's slots, its latest row.
    slots: Vec<Slot>,
    free: Vec<RowId>,
    scopes: Vec<Scope>,
    assertions: u64,
}

/// A copy has the same variables, handles and scopes, and an interrupt handle of its own.
impl Clone for System {
    fn clone(&self) -> Self {
        let mut main = self.main.clone();
        main.engine.control.interrupt = Interrupt::default();
        Self {
            main,
            mirror: Mirror::default(),
            conflict: self.conflict.clone(),
            slots: self.slots.clone(),
            free: self.free.clone(),
            scopes: self.scopes.clone(),
            ..*self
        }
    }
}

impl System {
    /// A system without variables and rows. It takes Horn rows, such as `x <= 2y + z + 1`.
    pub fn new() -> Self {
        Self::default()
    }

    /// A system that takes rows that are Horn the other way round, such as the demand `a >= 2b + c`, and keeps their
    /// least solution.
    ///
    /// ```
    /// use gainfree::{Least, System};
    ///
    /// let mut system = System::dual_horn();
    /// let (a, b, c) = (system.int_var(), system.int_var(), system.int_var());
    /// system.assert_all([a.ge(2 * b + c), b.ge(3), c.ge(b + 1)])?;
    /// assert!(system.check().is_feasible());
    /// assert_eq!(system.least(a), Some(Least::Exactly(10.into())));
    /// # Ok::<(), gainfree::SystemError>(())
    /// ```
    pub fn dual_horn() -> Self {
        Self { end: End::Least, ..Self::default() }
    }

    /// Sets the thresholds of the engine's heuristics, and whether it checks its invariants.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.main.engine.control.tuning = Arc::new(tuning);
        self.mirror = Mirror::default();
    }

    /// A new Int variable. Variables outlive the scope that they were made in.
    pub fn int_var(&mut self) -> Var {
        self.add_var(true)
    }

    /// A new Real variable.
    pub fn real_var(&mut self) -> Var {
        self.add_var(false)
    }

    fn add_var(&mut self, integer: bool) -> Var {
        self.main.forget();
        self.main.engine.add_var(integer, self.end == End::Least)
    }

    /// Its variables, oldest first.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + DoubleEndedIterator + use<> {
        (0..self.main.engine.vars()).map(Var::new)
    }

    /// Whether a variable is Int; nothing for one that is not of this system.
    pub fn is_int(&self, var: Var) -> Option<bool> {
        (var.index() < self.main.engine.vars()).then(|| self.main.engine.is_int(var))
    }

    /// Adds a row. One over Int variables alone is tightened: divided by the gcd of its coefficients, with its
    /// bound rounded.
    pub fn assert(&mut self, row: Constraint) -> Result<Handle, SystemError> {
        let id = self.define(row)?;
        Ok(self.activate(id))
    }

    /// Adds many rows, or none if one is refused. It takes them one by one and keeps no copy, so an iterator over a
    /// large sparse matrix needs no memory of its own.
    ///
    /// ```
    /// use gainfree::{Expr, System};
    ///
    /// let mut system = System::new();
    /// let vars: Vec<_> = (0..3).map(|_| system.real_var()).collect();
    /// let (starts, columns, values, bounds) = ([0, 3, 4, 5], [0, 1, 2, 1, 2], [1, -2, -1, 1, 1], [1, 3, 2]);
    /// let row = |i: usize| Expr::from_terms((starts[i]..starts[i + 1]).map(|k| (vars[columns[k]], values[k])));
    /// let handles = system.assert_all((0..3).map(|i| row(i).le(bounds[i])))?;
    /// assert_eq!(system.row(handles[0])?.to_string(), "x0 - 2*x1 - x2 <= 1");
    /// # Ok::<(), gainfree::SystemError>(())
    /// ```
    pub fn assert_all(&mut self, rows: impl IntoIterator<Item = Constraint>) -> Result<Vec<Handle>, SystemError> {
        let mut defined = Vec::new();
        for row in rows {
            match self.define(row) {
                Ok(id) => defined.push(id),
                Err(error) => {
                    let position = defined.len();
                    self.free.extend(defined.into_iter().rev());
                    return Err(SystemError::InRow(position, Box::new(error)));
                }
            }
        }
        Ok(defined.into_iter().map(|id| self.activate(id)).collect())
    }

    /// Puts a row into a free slot, where it has no effect yet.
    fn define(&mut self, mut row: Constraint) -> Result<RowId, SystemError> {
        let engine = &mut self.main.engine;
        if let Some((var, _)) = row.terms().last().filter(|term| term.0.index() >= engine.vars()) {
            return Err(SystemError::UnknownVar(*var));
        }
        let mut heads = row.terms().iter().filter(|term| term.1.is_positive() == (self.end == End::Greatest));
        if let (Some(first), Some(second)) = (heads.next(), heads.next()) {
            return Err(match self.end {
                End::Greatest => SystemError::NotHorn(first.0, second.0),
                End::Least => SystemError::NotDualHorn(first.0, second.0),
            });
        }
        let was_rounded = row.tighten(|var| engine.is_int(var));
        let id = self.free.pop().unwrap_or(RowId::new(self.slots.len()));
        assert!(engine.define(id, &row), "the row is Horn");
        self.slots.resize_with(self.slots.len().max(id.index() + 1), Slot::default);
        self.slots[id.index()] = Slot { was_rounded, ..Slot::default() };
        Ok(id)
    }

    fn activate(&mut self, id: RowId) -> Handle {
        self.slots[id.index()].serial = self.assertions;
        self.assertions += 1;
        self.main.engine.assert(id);
        if let Some(scope) = self.scopes.last_mut() {
            scope.filled.push(id);
        }
        self.main.forget();
        self.mirror.note(&[id]);
        self.handle(id)
    }

    fn handle(&self, id: RowId) -> Handle {
        Handle { serial: self.slots[id.index()].serial, slot: id.index() as u32 }
    }

    fn has(&self, handle: Handle) -> bool {
        let is_current = self.slots.get(handle.slot as usize).is_some_and(|slot| slot.serial == handle.serial);
        is_current && self.main.engine.is_active(handle.row())
    }

    /// The row of a handle, as the system uses it.
    pub fn row(&self, handle: Handle) -> Result<&Constraint, SystemError> {
        if !self.has(handle) {
            return Err(SystemError::StaleHandle(handle));
        }
        Ok(self.slots[handle.slot as usize].shown.get_or_init(|| Box::new(self.main.engine.constraint(handle.row()))))
    }

    /// Its rows with their handles, oldest first.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (Handle, Constraint)> {
        let active = (0..self.slots.len()).map(RowId::new).filter(|&id| self.main.engine.is_active(id));
        let mut handles: Vec<Handle> = active.map(|id| self.handle(id)).collect();
        handles.sort_unstable();
        handles.into_iter().map(|handle| (handle, self.main.engine.constraint(handle.row())))
    }

    /// Removes any row. If it is older than the innermost scope, popping that scope brings it back.
    pub fn retract(&mut self, handle: Handle) -> Result<(), SystemError> {
        if !self.has(handle) {
            return Err(SystemError::StaleHandle(handle));
        }
        self.main.engine.retract(handle.row());
        match self.scopes.last_mut() {
            Some(scope) => scope.retracted.push(handle.row()),
            None => self.free.push(handle.row()),
        }
        self.main.forget();
        self.mirror.note(&[handle.row()]);
        self.conflict.take_if(|conflict| conflict.sources().contains(&handle));
        Ok(())
    }

    /// Opens a scope. Rows that are not yet checked are relaxed first, so that no pop undoes that work.
    pub fn push(&mut self) {
        if self.main.solution().is_none() && self.conflict.is_none() {
            match self.main.relax() {
                Err(Failure::Unknown(Unknown::Interrupted)) => self.main.engine.control.interrupt.interrupt(),
                Err(failure) => drop(self.fail(failure)),
                Ok(()) => {}
            }
        }
        self.main.engine.push();
        self.scopes.push(Scope { filled: Vec::new(), retracted: Vec::new(), solution: self.main.solution().cloned() });
    }

    /// Returns to the rows of the matching [`push`](Self::push), and to the solution that was known then.
    pub fn pop(&mut self) -> Result<(), SystemError> {
        let scope = self.scopes.pop().ok_or(SystemError::NoScope)?;
        self.main.engine.pop();
        self.main.restore(scope.solution);
        self.mirror.note(&scope.filled);
        self.mirror.note(&scope.retracted);
        self.free.extend(scope.filled);
        self.conflict = self.conflict.take().filter(|conflict| conflict.sources().iter().all(|&row| self.has(row)));
        Ok(())
    }

    /// Decides the rows.
    pub fn check(&mut self) -> Outcome {
        if let Some(conflict) = &self.conflict {
            return Outcome::Infeasible(conflict.clone());
        }
        match self.main.solve() {
            Ok(()) => Outcome::Feasible,
            Err(failure) => self.fail(failure),
        }
    }

    fn fail(&mut self, failure: Failure) -> Outcome {
        match failure {
            Failure::Unknown(reason) => Outcome::Unknown(reason),
            Failure::Infeasible(refutation) => {
                let conflict = refutation.to_conflict(|id| (self.handle(id), self.main.engine.constraint(id)));
                Outcome::Infeasible(self.conflict.insert(conflict).clone())
            }
        }
    }

    /// A solution, if one is known: the last check was feasible, and nothing has changed since that a pop has not taken
    /// back. It is whole on Int variables. Every variable that has a greatest value takes it, or in a dual Horn system
    /// its least.
    pub fn model(&self) -> Option<Model> {
        self.main.model()
    }

    /// Asks the solution at one end of the ranges.
    fn at<T>(&self, end: End, ask: impl FnOnce(&Extreme) -> Option<T>) -> Option<T> {
        if end == self.end { ask(&self.main) } else { self.mirror.ask(&self.main, |mirror| ask(mirror)) }
    }

    /// How large a variable can be, if a [solution](Self::model) is known.
    ///
    /// A dual Horn system tells this only while all its rows are Horn too, as [`least`](Self::least) describes.
    pub fn greatest(&self, var: Var) -> Option<Greatest> {
        self.at(End::Greatest, |extreme| extreme.greatest(var))
    }

    /// How small a variable can be, if a [solution](Self::model) is known.
    ///
    /// A Horn system tells this only while all its rows are dual Horn too, as bounds, differences and `x <= 2y + 1` are.
    /// The first such call solves the rows the other way round, and later ones cost what has changed. If that is
    /// interrupted or meets a limit, there is no answer.
    ///
    /// ```
    /// use gainfree::{Greatest, Least, System};
    ///
    /// let mut system = System::new();
    /// let (start, finish) = (system.int_var(), system.int_var());
    /// system.assert_all([start.ge(2), finish.ge(start + 3), finish.le(9)])?;
    /// assert!(system.check().is_feasible());
    /// assert_eq!(system.least(finish), Some(Least::Exactly(5.into())));
    /// assert_eq!(system.greatest(start), Some(Greatest::Exactly(6.into())));
    /// # Ok::<(), gainfree::SystemError>(())
    /// ```
    pub fn least(&self, var: Var) -> Option<Least> {
        self.at(End::Least, |extreme| extreme.greatest(var)).map(Least::of_negation)
    }

    /// The row that gives a variable its greatest or least value, if that is known and not unbounded.
    ///
    /// The reasons of all variables together are an optimal policy of a decision process, or the cheapest terms of an
    /// e-graph. They have no cycle but gain cycles, also where rows that hold with equality do. The exception is an Int
    /// variable that was rounded, whose reason is the row at which that last happened.
    pub fn reason(&self, var: Var, end: End) -> Option<Handle> {
        self.at(end, |extreme| extreme.reason(var)).map(|id| self.handle(id))
    }

    /// The rows and multipliers that prove a variable's greatest or least value, if that is known and not unbounded. It
    /// takes time in proportion to them, unless Int variables were rounded or there are gain cycles to solve. If that is
    /// interrupted or meets a limit, there is no answer.
    pub fn certify(&mut self, var: Var, end: End) -> Option<BoundCertificate<Handle>> {
        let steps = if end == self.end {
            self.main.derive(var)
        } else {
            self.mirror.ask(&self.main, |mirror| mirror.derive(var))
        };
        let steps = steps?.into_iter().map(|step| step.with_sources(|id| self.handle(id))).collect();
        let was_rounded = |handle: Handle| self.slots[handle.slot as usize].was_rounded;
        Some(BoundCertificate::new(steps, was_rounded))
    }

    /// A handle by which another thread can stop a check.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.main.engine.control.interrupt.clone()
    }
}
