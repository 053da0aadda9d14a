//! The backend for difference constraints, `x - y <= c` and `x <= c`, on machine words.
//!
//! Unlike a Horn system, a difference system can be shifted. So any solution serves as the state, and
//! backtracking has no value to restore. That is another algorithm than the engine's, and several times as
//! fast under a search. An atom is an edge, and a conflict is a simple cycle of negative weight, which is minimal.
//!
//! `potential` decides consistency. `bounds` and `closure` find implied literals: the first cheaply, from the
//! paths through one node, the second completely, from all shortest paths of a small graph.

mod bounds;
mod closure;
mod graph;
mod grid;
mod potential;

use self::bounds::Bounds;
use self::closure::Closure;
use self::graph::{Edge, Graph, Node};
use self::grid::Grid;
use self::potential::Potential;
use super::assignment::{Assignment, Cause};
use super::atoms::{AtomId, Atoms};
use super::backend::{Backend, Class, Rejection};
use crate::limits::Stop;
use crate::linear::{Model, Var};

/// Finds atoms that would close a negative cycle with the active edges.
trait Propagator: std::fmt::Debug + Send + Sync {
    /// Takes in a new atom, and rules it out if it can. Returns false if the graph has outgrown the propagator.
    fn watch(&mut self, graph: &Graph, atom: AtomId, assignment: &mut Assignment) -> bool;

    /// Forgets the latest atom.
    fn unwatch(&mut self, graph: &Graph, atom: AtomId);

    /// Takes in a batch that the graph has just activated, and that the potential satisfies.
    fn activate(&mut self, graph: &Graph, potential: &Potential, batch: &[AtomId], assignment: &mut Assignment);

    /// The length of the history, which `undo` returns to.
    fn mark(&self) -> usize;

    fn undo(&mut self, mark: usize);

    /// Appends the other edges of the cycle that `Cause::Paths` stands for.
    fn explain(&mut self, graph: &Graph, paths: (u32, u32), out: &mut Vec<AtomId>);
}

#[derive(Debug)]
pub(super) struct Difference {
    grid: Grid,
    graph: Graph,
    potential: Potential,
    propagator: Option<Box<dyn Propagator>>,
    /// Before each batch: the number of active edges, and the propagator's mark.
    batches: Vec<(usize, usize)>,
    /// Conflicts to go before a propagator is worth its cost.
    patience: Option<u64>,
    stop: Stop,
}

impl Difference {
    /// An empty backend, if the atoms are differences whose weights fit machine words.
    pub fn suited_to(atoms: &Atoms, conflicts: u64) -> Option<Self> {
        let grid = Grid::suited_to(atoms)?;
        let patience = (crate::tune!("PATIENCE", 0) as u64).checked_sub(conflicts).filter(|&left| left > 0);
        let propagator: Option<Box<dyn Propagator>> = match crate::tune!("PROP", 1) {
            _ if patience.is_some() => None,
            2 if atoms.vars() < 1000 => Some(Box::new(Closure::new(atoms.vars() + 1))),
            1 | 2 => Some(Box::new(Bounds::new(hub(atoms)))),
            _ => None,
        };
        let (graph, potential) = (Graph::default(), Potential::default());
        Some(Self { grid, graph, potential, propagator, batches: Vec::new(), patience, stop: Stop::default() })
    }
}

/// The node with the most neighbours.
fn hub(atoms: &Atoms) -> Node {
    let mut degrees = vec![0_u32; atoms.vars() + 1];
    for (from, to) in atoms.constraints().iter().filter_map(grid::ends) {
        degrees[from.index()] += 1;
        degrees[to.index()] += 1;
    }
    Node::new((0..degrees.len()).rev().max_by_key(|&node| degrees[node]).unwrap_or(0))
}

impl Backend for Difference {
    fn extend(&mut self, atoms: &Atoms, assignment: &mut Assignment) -> bool {
        if !self.grid.has_room(atoms.vars()) {
            return false;
        }
        self.graph.resize(atoms.vars() + 1);
        self.potential.resize(atoms.vars() + 1);
        for atom in (self.graph.len()..atoms.len()).map(AtomId::new) {
            let Some((from, to, weight)) = self.grid.edge(&atoms[atom], atoms) else { return false };
            self.graph.add(Edge { from, to, weight, lit: atoms.lit(atom) });
            if self.propagator.as_mut().is_some_and(|propagator| !propagator.watch(&self.graph, atom, assignment)) {
                return false;
            }
        }
        true
    }

    fn truncate(&mut self, _: &Atoms, len: usize, _: usize) {
        if let Some(propagator) = &mut self.propagator {
            (len..self.graph.len()).rev().for_each(|index| propagator.unwatch(&self.graph, AtomId::new(index)));
        }
        self.graph.truncate(len);
    }

    fn activate(&mut self, batch: &[AtomId], _: &Atoms, assignment: &mut Assignment) -> Result<(), Rejection> {
        let active = self.graph.active();
        batch.iter().for_each(|&atom| self.graph.activate(atom));
        if let Err(rejection) = self.potential.repair(&self.graph, batch, &self.stop) {
            self.graph.deactivate(active);
            self.patience = self.patience.map(|left| left.saturating_sub(1));
            return Err(rejection);
        }
        self.batches.push((active, self.propagator.as_ref().map_or(0, |propagator| propagator.mark())));
        if let Some(propagator) = &mut self.propagator {
            propagator.activate(&self.graph, &self.potential, batch, assignment);
        }
        Ok(())
    }

    fn undo(&mut self, batches: usize) {
        let Some((active, mark)) = self.batches.drain(batches..).next() else { return };
        self.graph.deactivate(active);
        if let Some(propagator) = &mut self.propagator {
            propagator.undo(mark);
        }
    }

    fn explain(&mut self, _: AtomId, cause: &Cause, out: &mut Vec<AtomId>) {
        let (Cause::Paths(first, second), Some(propagator)) = (cause, &mut self.propagator) else {
            unreachable!("the cause is of another backend")
        };
        propagator.explain(&self.graph, (*first, *second), out);
    }

    fn holds(&self, atom: AtomId) -> bool {
        self.potential.slack(&self.graph[atom]) >= 0
    }

    fn model(&self, atoms: &Atoms) -> Model {
        let value = |var: Var| {
            let number = self.grid.number(self.potential[Node::of(var)] - self.potential[Node::ORIGIN]);
            // Constraints on Int variables have whole bounds and no Real variable, so rounding all down keeps them.
            if atoms.is_int(var) { number.floor() } else { number }
        };
        Model((0..atoms.vars()).map(Var::new).map(value).collect())
    }

    fn is_outgrown(&self) -> bool {
        self.patience == Some(0) || self.potential.has_drifted()
    }

    fn set_stop(&mut self, stop: &Stop) {
        self.stop = stop.clone();
    }

    fn class(&self) -> Class {
        Class::Difference
    }
}
