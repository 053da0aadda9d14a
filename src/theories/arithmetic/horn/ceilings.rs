//! Propagation from the greatest solution, which is the best case for the right side of every row.
//!
//! An atom is ruled out when even that ceiling is below the least value of its left side: 0 if it is headless,
//! and otherwise the floor of its head.

use super::floors::Floors;
use super::row;
use crate::base::linear::Var;
use crate::engines::horn::{Engine, Moment};
use crate::theories::arithmetic::assignment::{Assignment, Cause};
use crate::theories::arithmetic::atoms::{AtomId, Atoms};

#[derive(Debug, Default)]
pub(super) struct Ceilings {
    /// For each variable, the atoms that can be open and have it as a tail, and as the head.
    watched: Vec<[Vec<AtomId>; 2]>,
    pub floors: Floors,
    /// The number of floors before each batch.
    batches: Vec<usize>,
    suspects: Vec<AtomId>,
}

impl Ceilings {
    /// Whether there has been an atom that can be open. Until then, nothing is worth propagating.
    pub fn is_watching(&self) -> bool {
        !self.watched.is_empty()
    }

    /// Takes in a new atom that the engine has defined, and rules it out if it can.
    pub fn watch(&mut self, atom: AtomId, engine: &Engine, atoms: &Atoms, assignment: &mut Assignment) {
        self.watched.resize(self.watched.len().max(atoms.vars()), Default::default());
        for &(var, _) in atoms[atom].terms() {
            self.watched[var.index()][usize::from(engine.head(row(atom)) == Some(var))].push(atom);
        }
        self.probe(atom, engine, atoms, assignment);
    }

    /// Forgets the latest atom.
    pub fn unwatch(&mut self, atom: AtomId, atoms: &Atoms) {
        for (var, _) in atoms[atom].terms() {
            self.watched
                .get_mut(var.index())
                .into_iter()
                .flatten()
                .for_each(|list| _ = list.pop_if(|last| *last == atom));
        }
    }

    #[inline]
    fn probe(&self, atom: AtomId, engine: &Engine, atoms: &Atoms, assignment: &mut Assignment) {
        if let Some((least, floor)) = self.floors.of_head(engine.head(row(atom)))
            && engine.ceiling(row(atom)) < *least
        {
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
        self.floors.activate(batch, lowered, engine, atoms);
        let lowered = lowered
            .iter()
            .filter(|var| !self.watched.is_empty() && engine.values()[var.index()].is_bounded())
            .map(|&var| (var, 0));
        self.suspects.clear();
        for (var, role) in lowered.chain(self.floors.since(start).iter().map(|floor| (floor.var, 1))) {
            let watched = self.watched.get(var.index()).map_or(&[][..], |lists| &lists[role]);
            self.suspects.extend(watched.iter().filter(|&&atom| assignment.is_open(atoms.lit(atom))));
        }
        self.suspects.sort_unstable();
        self.suspects.dedup();
        self.suspects.iter().for_each(|&atom| self.probe(atom, engine, atoms, assignment));
    }

    /// Undoes the latest batches, so that this many remain.
    pub fn undo(&mut self, batches: usize) {
        if let Some(start) = self.batches.drain(batches..).next() {
            self.floors.undo(start);
        }
    }

    /// Appends the atoms that ruled one out.
    pub fn explain(
        &self,
        atom: AtomId,
        (moment, floor): (Moment, Option<u32>),
        engine: &mut Engine,
        atoms: &Atoms,
        out: &mut Vec<AtomId>,
    ) {
        let head = engine.head(row(atom));
        let tails = atoms[atom].terms().iter().map(|term| term.0).filter(|&var| Some(var) != head);
        out.extend(engine.explain_at(moment, tails).iter().map(|id| AtomId::new(id.index())));
        self.floors.explain(floor, engine, atoms, out);
        out.sort_unstable();
        out.dedup();
    }
}
