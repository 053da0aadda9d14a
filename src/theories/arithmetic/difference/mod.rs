//! The backend for difference constraints, `x - y <= c` and `x <= c`, on machine words.
//!
//! Unlike a Horn system, a difference system can be shifted. So any solution serves as the state, and
//! backtracking has no value to restore. That is another algorithm than the engine's, and several times as
//! fast under a search. An atom is an edge, and a conflict is a simple cycle of negative weight, which is minimal.
//!
//! `potential` decides consistency, by incremental Bellman-Ford. `hub` and `pairs` find implied literals: those that are cheap to find.

mod audit;
mod graph;
mod grid;
mod hub;
mod pairs;
mod potential;

use self::audit::Audit;
use self::graph::{Edge, Graph, Node};
use self::grid::Grid;
pub(super) use self::grid::is_difference;
use self::hub::HubPaths;
use self::pairs::Pairs;
use self::potential::Potential;
use super::assignment::{Assignment, Cause};
use super::atoms::{AtomId, Atoms};
use super::backend::{Backend, Class, Rejection};
use crate::base::limits::Control;
use crate::base::linear::{Model, Var};

#[derive(Debug)]
pub(super) struct Difference {
    grid: Grid,
    graph: Graph,
    potential: Potential,
    /// Only once an atom is watched: a conjunction of facts has no use for them.
    paths: Option<HubPaths>,
    pairs: Pairs,
    /// Before each batch: the number of active edges, and the mark of `paths`.
    batches: Vec<(usize, usize)>,
    control: Control,
    audit: Audit,
}

impl Difference {
    /// An empty backend, if the atoms are differences whose weights fit machine words.
    pub fn suited_to(atoms: &Atoms, control: &Control) -> Option<Self> {
        Some(Self {
            grid: Grid::suited_to(atoms)?,
            graph: Graph::default(),
            potential: Potential::default(),
            paths: None,
            pairs: Pairs::default(),
            batches: Vec::new(),
            control: control.clone(),
            audit: Audit::default(),
        })
    }

    /// Whether active edges have ruled out the very opposite of an atom. They then imply it, and it adds nothing.
    #[inline]
    fn is_redundant(&self, atom: AtomId, assignment: &Assignment) -> bool {
        let edge = &self.graph[atom];
        let opposite = assignment.implication(edge.lit).map(|implication| &self.graph[implication.atom]);
        opposite.is_some_and(|other| (other.from, other.to) == (edge.to, edge.from) && edge.weight + other.weight >= -1)
    }
}

/// The node with the most neighbours.
fn hub(atoms: &Atoms) -> Node {
    let mut degrees = vec![0_u32; atoms.vars() + 1];
    for (from, to) in atoms.rows().filter_map(grid::ends) {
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
        if self.paths.is_none() && atoms.from(self.graph.len()).any(|atom| assignment.may_be_open(atoms.lit(atom))) {
            // The paths have to be found batch by batch, which a new backend will do.
            if !self.graph.active().is_empty() {
                return false;
            }
            (self.paths, self.graph.is_two_way) = (Some(HubPaths::new(hub(atoms))), true);
        }
        self.graph.resize(atoms.vars() + 1);
        self.potential.resize(atoms.vars() + 1);
        if let Some(paths) = &mut self.paths {
            paths.resize(self.graph.nodes());
        }
        for atom in atoms.from(self.graph.len()) {
            let Some((from, to, weight)) = self.grid.edge(atoms.row(atom), atoms) else { return false };
            self.graph.add(Edge { from, to, weight, lit: atoms.lit(atom) });
            let watching = self.paths.as_mut().filter(|_| assignment.may_be_open(atoms.lit(atom)));
            let avoids_hub = watching.as_ref().is_some_and(|paths| from != paths.hub && to != paths.hub);
            self.pairs.add(&self.graph, atom, avoids_hub);
            if let Some(paths) = watching {
                paths.watch(&self.graph, atom, assignment);
            }
        }
        true
    }

    fn truncate(&mut self, _: &Atoms, len: usize, _: usize) {
        for atom in (len..self.graph.len()).rev().map(AtomId::new) {
            if let Some(paths) = &mut self.paths {
                paths.unwatch(&self.graph, atom);
            }
            self.pairs.remove(&self.graph, atom);
        }
        self.graph.truncate(len);
    }

    fn activate(&mut self, batch: &[AtomId], _: &Atoms, assignment: &mut Assignment) -> Result<(), Rejection> {
        let start = self.graph.active().len();
        for &atom in batch {
            if !self.is_redundant(atom, assignment) {
                self.graph.activate(atom);
            }
        }
        let batch = &self.graph.active()[start..];
        if let Err(rejection) = self.potential.repair(&self.graph, batch, &self.control) {
            self.graph.deactivate(start);
            return Err(rejection);
        }
        self.batches.push((start, self.paths.as_ref().map_or(0, HubPaths::mark)));
        for &atom in batch {
            self.pairs.activate(&self.graph, atom, assignment);
        }
        if let Some(paths) = &mut self.paths {
            paths.activate(&self.graph, &self.potential, batch, assignment);
        }
        if self.control.tuning.audit {
            self.audit.after_batch(batch.len(), &self.graph, &self.potential, self.paths.as_ref());
        }
        Ok(())
    }

    fn undo(&mut self, batches: usize) {
        let Some((active, mark)) = self.batches.drain(batches..).next() else { return };
        self.graph.deactivate(active);
        if let Some(paths) = &mut self.paths {
            paths.undo(mark);
        }
    }

    fn explain(&mut self, _: AtomId, cause: &Cause, _: &Atoms, out: &mut Vec<AtomId>) {
        match (cause, &mut self.paths) {
            (&Cause::Opposite(atom), _) => out.push(atom),
            (&Cause::Paths(from_hub, to_hub), Some(paths)) => paths.explain(from_hub, to_hub, out),
            _ => unreachable!("the cause is of another backend"),
        }
    }

    fn holds(&self, atom: AtomId) -> bool {
        self.potential.slack(&self.graph[atom]) >= 0
    }

    fn model(&mut self, atoms: &Atoms) -> Model {
        let value = |var: Var| {
            let number = self.grid.number(self.potential[Node::of(var)] - self.potential[Node::ORIGIN]);
            // Constraints on Int variables have whole bounds and no Real variable, so rounding all down keeps them.
            if atoms.is_int(var) { number.floor() } else { number }
        };
        Model((0..atoms.vars()).map(Var::new).map(value).collect())
    }

    fn tidy(&mut self) {
        // Without watched atoms there is no search, and so no drift.
        if self.paths.is_some() {
            self.potential.renew(&self.graph);
        }
    }

    fn is_worn_out(&self) -> bool {
        self.potential.has_drifted()
    }

    fn set_control(&mut self, control: &Control) {
        self.control = control.clone();
    }

    fn class(&self) -> Class {
        Class::Difference
    }
}
