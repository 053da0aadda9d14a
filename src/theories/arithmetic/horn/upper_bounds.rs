//! Upper bound propagation. The greatest solution is the best case for the right side of every row.
//!
//! An atom is ruled out when even that value is below the least one of its left side: 0 if it is headless, and
//! otherwise the lower bound of its head. The engine keeps the greatest solution anyway, so this costs only a look at
//! the atoms whose tails have fallen or whose head's lower bound has risen.

use super::lower_bounds::LowerBounds;
use super::row;
use crate::base::linear::Var;
use crate::engines::horn::{Engine, Moment};
use crate::theories::arithmetic::assignment::{Assignment, Cause};
use crate::theories::arithmetic::atoms::{AtomId, Atoms};

/// The atoms that can be open and contain one variable.
#[derive(Clone, Debug, Default)]
struct Watches {
    as_tail: Vec<AtomId>,
    as_head: Vec<AtomId>,
}

#[derive(Debug, Default)]
pub(super) struct UpperBounds {
    watches: Vec<Watches>,
    pub lower: LowerBounds,
    /// The number of lower bounds before each batch.
    batches: Vec<usize>,
    suspects: Vec<AtomId>,
}

impl UpperBounds {
    /// Whether there has been an atom that can be open. Until then, nothing is worth propagating.
    pub fn is_watching(&self) -> bool {
        !self.watches.is_empty()
    }

    /// Takes in a new atom that the engine has defined, and rules it out if it can.
    pub fn watch(&mut self, atom: AtomId, engine: &Engine, atoms: &Atoms, assignment: &mut Assignment) {
        self.watches.resize(self.watches.len().max(atoms.vars()), Watches::default());
        for &(var, _) in atoms[atom].terms() {
            let Watches { as_tail, as_head } = &mut self.watches[var.index()];
            let list = if engine.head(row(atom)) == Some(var) { as_head } else { as_tail };
            list.push(atom);
        }
        self.examine(atom, engine, atoms, assignment);
    }

    /// Forgets the latest atom.
    pub fn unwatch(&mut self, atom: AtomId, atoms: &Atoms) {
        for (var, _) in atoms[atom].terms() {
            if let Some(Watches { as_tail, as_head }) = self.watches.get_mut(var.index()) {
                as_tail.pop_if(|last| *last == atom);
                as_head.pop_if(|last| *last == atom);
            }
        }
    }

    #[inline]
    fn examine(&self, atom: AtomId, engine: &Engine, atoms: &Atoms, assignment: &mut Assignment) {
        if let Some((least, bound)) = self.lower.of_head(engine.head(row(atom)))
            && engine.right_side(row(atom)) < *least
        {
            assignment.rule_out(atoms.lit(atom), atom, Cause::Values(engine.now(), bound));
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
        let start = self.lower.len();
        self.batches.push(start);
        self.lower.activate(batch, lowered, engine, atoms);
        let is_open = |atom: &&AtomId| assignment.is_open(atoms.lit(**atom));
        self.suspects.clear();
        for var in lowered {
            if let Some(watches) = self.watches.get(var.index())
                && engine.values()[var.index()].is_bounded()
            {
                self.suspects.extend(watches.as_tail.iter().filter(is_open));
            }
        }
        for raised in self.lower.since(start) {
            if let Some(watches) = self.watches.get(raised.var.index()) {
                self.suspects.extend(watches.as_head.iter().filter(is_open));
            }
        }
        self.suspects.sort_unstable();
        self.suspects.dedup();
        for &atom in &self.suspects {
            self.examine(atom, engine, atoms, assignment);
        }
    }

    /// Undoes the latest batches, so that this many remain.
    pub fn undo(&mut self, batches: usize) {
        if let Some(start) = self.batches.drain(batches..).next() {
            self.lower.undo(start);
        }
    }

    /// Appends the atoms that ruled one out, at a moment and with a lower bound of its head.
    pub fn explain(
        &self,
        atom: AtomId,
        (moment, bound): (Moment, Option<u32>),
        engine: &mut Engine,
        atoms: &Atoms,
        out: &mut Vec<AtomId>,
    ) {
        let head = engine.head(row(atom));
        let tails = atoms[atom].terms().iter().map(|term| term.0).filter(|&var| Some(var) != head);
        out.extend(engine.explain_at(moment, tails).iter().map(|id| AtomId::new(id.index())));
        self.lower.explain(bound, engine, atoms, out);
        out.sort_unstable();
        out.dedup();
    }
}
