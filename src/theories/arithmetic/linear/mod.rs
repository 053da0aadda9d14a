//! The backend for any constraints: one simplex that holds them all.
//!
//! An atom is a bound on a column, and its number is that bound's tag. `implied` finds the atoms that the bounds
//! rule out.

mod implied;

use self::implied::Implied;
use super::assignment::{Assignment, Cause};
use super::atoms::{AtomId, Atoms};
use super::backend::{Backend, Class, Rejection};
use crate::base::limits::Control;
use crate::base::linear::Model;
use crate::engines::integer::Splitter;
use crate::engines::simplex::{Bound, Simplex, Stuck};

#[derive(Debug)]
pub(super) struct Linear {
    simplex: Simplex,
    splitter: Splitter,
    implied: Implied,
    /// For each atom its bound, and the number of columns before it.
    bounds: Vec<Bound>,
    columns: Vec<u32>,
    /// The time of the simplex before each batch.
    batches: Vec<usize>,
    class: Class,
}

impl Linear {
    pub fn new(class: Class, control: &Control) -> Self {
        let (mut simplex, splitter, implied): (Simplex, _, _) = Default::default();
        simplex.control = control.clone();
        Self { simplex, splitter, implied, bounds: Vec::new(), columns: Vec::new(), batches: Vec::new(), class }
    }
}

impl Backend for Linear {
    fn extend(&mut self, atoms: &Atoms, assignment: &mut Assignment) -> bool {
        for atom in atoms.from(self.bounds.len()) {
            self.columns.push(self.simplex.columns().len() as u32);
            self.bounds.push(self.simplex.define(&atoms[atom], |var| atoms.is_int(var)));
            self.implied.grow(&self.simplex);
            if assignment.may_be_open(atoms.lit(atom)) {
                self.implied.watch(atom, atoms.lit(atom), &self.bounds, &self.simplex, assignment);
            }
        }
        true
    }

    fn truncate(&mut self, _: &Atoms, len: usize, _: usize) {
        let Some(columns) = self.columns.drain(len..).next() else { return };
        for atom in (len..self.bounds.len()).rev().map(AtomId::new) {
            self.implied.unwatch(atom, &self.bounds);
        }
        self.bounds.truncate(len);
        self.implied.shrink(columns as usize, self.simplex.columns());
        self.simplex.truncate(columns as usize);
    }

    fn activate(&mut self, batch: &[AtomId], _: &Atoms, assignment: &mut Assignment) -> Result<(), Rejection> {
        let start = self.simplex.bounds().now();
        let asserted =
            batch.iter().try_for_each(|atom| self.simplex.assert(&self.bounds[atom.index()], atom.index() as u32));
        if let Err(stuck) = asserted.and_then(|()| self.simplex.check()) {
            self.simplex.undo(start);
            return Err(match stuck {
                Stuck::Conflict(tags) => {
                    Rejection::Conflict(tags.iter().map(|tag| AtomId::new(tag.0 as usize)).collect())
                }
                Stuck::Unknown(reason) => Rejection::Unknown(reason),
            });
        }
        self.batches.push(start);
        self.implied.propagate(start, &self.bounds, &self.simplex, assignment);
        Ok(())
    }

    fn undo(&mut self, batches: usize) {
        if let Some(time) = self.batches.drain(batches..).next() {
            self.simplex.undo(time);
        }
    }

    fn explain(&mut self, atom: AtomId, cause: &Cause, _: &Atoms, out: &mut Vec<AtomId>) {
        match *cause {
            Cause::Opposite(atom) => out.push(atom),
            Cause::Sum(sum, time) => {
                implied::explain(&self.bounds[atom.index()], sum, time as usize, &self.simplex, out);
            }
            _ => unreachable!("the cause is of another backend"),
        }
    }

    fn finish(&mut self, _: &Atoms) -> Result<Option<Model>, Rejection> {
        self.splitter
            .split(&mut self.simplex)
            .map_err(Rejection::Unknown)?
            .map_or(Ok(None), |branch| Err(Rejection::Split(branch)))
    }

    #[inline]
    fn holds(&self, atom: AtomId) -> bool {
        let Bound { column, kind, value } = &self.bounds[atom.index()];
        !kind.is_past(&self.simplex.value(*column), value)
    }

    fn model(&mut self, atoms: &Atoms) -> Model {
        Model::sparse(atoms.vars(), self.simplex.numbers())
    }

    fn set_control(&mut self, control: &Control) {
        self.simplex.control = control.clone();
    }

    fn class(&self) -> Class {
        self.class
    }

    fn simplex_rows(&self, atoms: &Atoms) -> usize {
        atoms.required(atoms.from(0)).count()
    }
}
