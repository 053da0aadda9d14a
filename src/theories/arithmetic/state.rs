//! The atoms, the host's assignment, and a backend that follows them.
//!
//! Invariants:
//! - `active` holds the atoms of the true literals, in the order in which they became active.
//! - The backend has activated `active[..checked]`, in batches that each lie within one level.

use super::assignment::{Assignment, AssignmentMark, Cause};
use super::atoms::{AtomId, Atoms};
use super::backend::{Backend, Class, Rejection};
use super::selection::Selection;
use super::standalone;
use crate::base::limits::Control;
use crate::base::linear::{Constraint, Model};
use crate::base::lit::Lit;

/// The state at the opening of a decision level.
#[derive(Clone, Copy, Debug)]
struct Level {
    assignment: AssignmentMark,
    active: usize,
}

#[derive(Debug)]
pub(super) struct State {
    pub atoms: Atoms,
    pub assignment: Assignment,
    pub active: Vec<AtomId>,
    /// Whether some atom became active at a later level than its literal, since it was registered later.
    late: bool,
    levels: Vec<Level>,
    /// The level of the innermost scope.
    pub base: usize,
    pub backend: Box<dyn Backend>,
    pub selection: Selection,
    /// The numbers of atoms and variables that the backend has taken in.
    known: (usize, usize),
    /// Where each activated batch starts in `active`.
    batches: Vec<usize>,
    checked: usize,
    pub control: Control,
}

impl Default for State {
    fn default() -> Self {
        Self::new(&Control::default())
    }
}

impl State {
    pub fn new(control: &Control) -> Self {
        let (atoms, mut assignment, mut selection) = (Atoms::default(), Assignment::default(), Selection::default());
        let backend = selection.best(&atoms, &mut assignment, control);
        let (active, levels, batches) = Default::default();
        Self {
            atoms,
            assignment,
            active,
            late: false,
            levels,
            base: 0,
            backend,
            selection,
            known: (0, 0),
            batches,
            checked: 0,
            control: control.clone(),
        }
    }

    pub fn add(&mut self, lit: Lit, constraint: Constraint, optional: bool) -> AtomId {
        let atom = self.atoms.add(lit, constraint, optional);
        self.assignment.make_room(lit);
        if self.assignment.value(lit) == Some(true) {
            self.active.push(atom);
            self.late |= self.is_searching();
        }
        atom
    }

    /// Requires an unassigned literal.
    #[inline]
    pub fn assign(&mut self, lit: Lit) {
        self.assignment.assign(lit);
        for atom in self.atoms.of(lit) {
            self.active.push(atom);
        }
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// The level at which a literal became true, if it is.
    pub fn level_of(&self, lit: Lit) -> Option<usize> {
        let level = || self.levels.partition_point(|level| !self.assignment.precedes(lit, level.assignment));
        (self.assignment.value(lit) == Some(true)).then(level)
    }

    /// Whether there is a level that the host can backtrack from.
    pub fn is_searching(&self) -> bool {
        self.level() > self.base
    }

    pub fn open_level(&mut self) {
        self.levels.push(Level { assignment: self.assignment.mark(), active: self.active.len() });
    }

    /// Of the atoms that were activated late, those before `surviving` stay active while their literals do.
    pub fn close_levels(&mut self, level: usize, surviving: usize) {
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
            let staying: Vec<AtomId> = self.active.drain(opening.active..).filter(stays).collect();
            self.active.extend(staying);
        } else {
            self.active.truncate(opening.active);
        }
    }

    /// Forgets atoms and variables, none of which is active.
    pub fn truncate(&mut self, atoms: usize, vars: usize) {
        self.known = (self.known.0.min(atoms), self.known.1.min(vars));
        self.backend.truncate(&self.atoms, self.known.0, self.known.1);
        self.atoms.truncate(atoms, vars);
    }

    #[inline]
    pub fn is_checked(&self) -> bool {
        self.checked == self.active.len() && self.known == (self.atoms.len(), self.atoms.vars())
    }

    /// Whether the backend has an atom, and its values satisfy it.
    #[inline]
    pub fn holds(&self, atom: AtomId) -> bool {
        atom.index() < self.known.0 && self.backend.holds(atom)
    }

    /// Brings the backend up to date.
    pub fn check(&mut self) -> Result<(), Rejection> {
        self.assignment.searching = self.levels.get(self.base).map(|level| level.assignment);
        let registered = (self.atoms.len(), self.atoms.vars());
        if self.backend.is_worn_out()
            || self.selection.is_outdated(
                self.backend.class(),
                &self.atoms,
                self.known.0,
                &self.assignment,
                &self.control.tuning,
            )
            || (self.known != registered && !self.backend.extend(&self.atoms, &mut self.assignment))
        {
            self.replace_backend(None);
        }
        self.known = registered;
        while self.checked < self.active.len() {
            let end = match self.levels.last() {
                Some(last) if last.active > self.checked => {
                    self.levels[self.levels.partition_point(|level| level.active <= self.checked)].active
                }
                _ => self.active.len(),
            };
            match self.backend.activate(&self.active[self.checked..end], &self.atoms, &mut self.assignment) {
                Ok(()) => self.batches.push(std::mem::replace(&mut self.checked, end)),
                Err(Rejection::Outgrown) => self.replace_backend(Some(self.backend.class())),
                Err(rejection) => return Err(rejection),
            }
        }
        Ok(())
    }

    /// Checks, with the sorts of the variables. Returns the model if it is not the backend's.
    pub fn finish(&mut self) -> Result<Option<Model>, Rejection> {
        self.control.poll().map_err(Rejection::Unknown)?;
        loop {
            self.check()?;
            match self.backend.finish(&self.atoms) {
                Err(Rejection::Outgrown) => self.replace_backend(Some(self.backend.class())),
                result => return result,
            }
        }
    }

    /// The active atoms that a model has to satisfy.
    pub fn required_atoms(&self) -> impl Iterator<Item = AtomId> {
        self.active.iter().copied().filter(|&atom| !self.atoms.is_optional(atom))
    }

    pub fn required_rows(&self) -> impl Iterator<Item = &Constraint> {
        self.required_atoms().map(|atom| &self.atoms[atom])
    }

    /// Searches for whole values by itself, where `finish` has asked for a split.
    pub fn search_standalone(&self) -> Result<Model, Rejection> {
        let (required, rows) = (Vec::from_iter(self.required_atoms()), Vec::from_iter(self.required_rows()));
        match standalone::by_simplex(&rows, |var| self.atoms.is_int(var), &self.control) {
            Ok(values) => Ok(Model::sparse(self.atoms.vars(), values)),
            Err(failure) => Err(Rejection::of(failure, |index| required[index])),
        }
    }

    /// With the class of a backend that was outgrown, the simplex takes over.
    #[cold]
    fn replace_backend(&mut self, outgrown: Option<Class>) {
        for implication in &mut self.assignment.implications {
            if !matches!(implication.cause, Cause::Known(_)) {
                let mut atoms = Vec::new();
                self.backend.explain(implication.atom, &implication.cause, &self.atoms, &mut atoms);
                implication.cause = Cause::Known(atoms.into());
            }
        }
        self.backend = match outgrown {
            Some(class) => self.selection.last_resort(class, &self.atoms, &mut self.assignment, &self.control),
            None => self.selection.best(&self.atoms, &mut self.assignment, &self.control),
        };
        self.batches.clear();
        self.checked = 0;
    }
}
