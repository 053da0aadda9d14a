//! Propagation from the greatest solution, which is the best case for the right side of every row.
//!
//! An atom is ruled out when even that ceiling is below the least value of its left side: 0 if it is headless,
//! and otherwise the tightest active lower bound of its head.

use crate::horn::{Engine, RowId, Value};
use crate::linear::Var;
use crate::theory::assignment::{Assignment, Cause};
use crate::theory::atoms::{AtomId, Atoms};

pub(super) fn row(atom: AtomId) -> RowId {
    RowId::new(atom.index())
}

/// An active lower bound.
#[derive(Debug)]
struct Floor {
    var: Var,
    value: Value,
    atom: AtomId,
    /// The variable's floor before this one.
    replaced: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Ceilings {
    /// For each variable the atoms that contain it and can be open.
    watched: Vec<Vec<AtomId>>,
    /// For each variable its latest entry in `floors`.
    latest: Vec<Option<u32>>,
    floors: Vec<Floor>,
    /// The number of floors before each batch.
    batches: Vec<usize>,
    suspects: Vec<AtomId>,
}

impl Ceilings {
    pub fn resize(&mut self, vars: usize) {
        self.watched.resize(vars, Vec::new());
        self.latest.resize(vars, None);
    }

    /// Takes in a new atom that the engine has defined, and rules it out if it can.
    pub fn watch(&mut self, atom: AtomId, engine: &Engine, atoms: &Atoms, assignment: &mut Assignment) {
        atoms[atom].terms().iter().for_each(|(var, _)| self.watched[var.index()].push(atom));
        self.probe(atom, engine, atoms, assignment);
    }

    /// Forgets the latest atom.
    pub fn unwatch(&mut self, atom: AtomId, atoms: &Atoms) {
        for (var, _) in atoms[atom].terms() {
            self.watched[var.index()].pop_if(|last| *last == atom);
        }
    }

    fn floor(&self, var: Var) -> Option<&Floor> {
        self.latest[var.index()].map(|index| &self.floors[index as usize])
    }

    fn probe(&self, atom: AtomId, engine: &Engine, atoms: &Atoms, assignment: &mut Assignment) {
        let (least, floor) = match engine.head(row(atom)).map(|head| self.floor(head)) {
            None => (&Value::ZERO, None),
            Some(Some(floor)) => (&floor.value, Some(floor.atom)),
            Some(None) => return,
        };
        if engine.ceiling(row(atom)) < *least {
            assignment.rule_out(atoms.lit(atom), atom, Cause::Values(engine.now(), floor));
        }
    }

    /// Takes in a batch that the engine has just checked, with the variables that it has lowered.
    pub fn activate(
        &mut self,
        batch: impl Iterator<Item = AtomId>,
        lowered: &[Var],
        engine: &Engine,
        atoms: &Atoms,
        assignment: &mut Assignment,
    ) {
        let start = self.floors.len();
        self.batches.push(start);
        for atom in batch {
            let Some((var, value)) = engine.floor(row(atom)) else { continue };
            if self.floor(var).is_none_or(|floor| floor.value < value) {
                let replaced = self.latest[var.index()].replace(self.floors.len() as u32);
                self.floors.push(Floor { var, value, atom, replaced });
            }
        }
        let lowered = lowered.iter().copied().filter(|var| engine.values()[var.index()].is_bounded());
        for var in lowered.chain(self.floors[start..].iter().map(|floor| floor.var)) {
            self.suspects.extend(self.watched[var.index()].iter().filter(|&&atom| assignment.is_open(atoms.lit(atom))));
        }
        self.suspects.sort_unstable();
        self.suspects.dedup();
        self.suspects.iter().for_each(|&atom| self.probe(atom, engine, atoms, assignment));
        self.suspects.clear();
    }

    /// Undoes the latest batches, so that this many remain.
    pub fn undo(&mut self, batches: usize) {
        let Some(start) = self.batches.drain(batches..).next() else { return };
        self.floors.drain(start..).rev().for_each(|floor| self.latest[floor.var.index()] = floor.replaced);
    }
}
