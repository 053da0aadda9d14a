//! Complete propagation for small graphs, from a matrix of all shortest paths.
//!
//! A new edge improves the paths from the nodes that now reach its end sooner, to the nodes that its start now
//! reaches sooner, and no others. Each improvement is an event that names the edge; the paths on either side
//! of the edge are the events that those cells had at the time. So an explanation can be read off at any later time.

use super::Propagator;
use super::graph::{Graph, Node};
use super::potential::Potential;
use crate::theory::assignment::{Assignment, Cause};
use crate::theory::atoms::AtomId;

/// The distance where there is no path. Every path weighs less than half of it.
const FAR: i32 = 1 << 29;
const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Event {
    cell: u32,
    atom: AtomId,
    /// The cell's event and distance before this one.
    replaced: (u32, i32),
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    event: u32,
    /// 1 + the latest atom whose edge leads back from the cell's end to its start; 0 for none.
    watched: u32,
}

#[derive(Debug)]
pub(super) struct Closure {
    size: usize,
    distances: Vec<i32>,
    cells: Vec<Cell>,
    /// For each atom, what `watched` of its cell was before it.
    next_watched: Vec<u32>,
    history: Vec<Event>,
    /// Scratch: nodes with a distance, and cells with a time.
    targets: Vec<(usize, i32)>,
    pending: Vec<(usize, u32)>,
}

impl Closure {
    pub fn new(size: usize) -> Self {
        let mut distances = vec![FAR; size * size];
        distances.iter_mut().step_by(size + 1).for_each(|distance| *distance = 0);
        let cells = vec![Cell { event: NEVER, watched: 0 }; size * size];
        Self {
            size,
            distances,
            cells,
            next_watched: Vec::new(),
            history: Vec::new(),
            targets: Vec::new(),
            pending: Vec::new(),
        }
    }

    #[inline]
    fn cell(&self, from: Node, to: Node) -> usize {
        from.index() * self.size + to.index()
    }

    fn insert(&mut self, graph: &Graph, atom: AtomId, assignment: &mut Assignment) {
        let (edge, size) = (&graph[atom], self.size);
        let (from, to, weight) = (edge.from.index(), edge.to.index(), edge.weight as i32);
        if self.distances[from * size + to] <= weight {
            return;
        }
        let Self { distances, cells, history, targets, next_watched, .. } = self;
        targets.clear();
        let (old, onward) = (&distances[from * size..][..size], &distances[to * size..][..size]);
        for (target, (&old, &onward)) in old.iter().zip(onward).enumerate() {
            if weight + onward < old && onward != FAR {
                targets.push((target, weight + onward));
            }
        }
        for (source, row) in distances.chunks_exact_mut(size).enumerate() {
            let reach = row[from];
            if reach == FAR || reach + weight >= row[to] {
                continue;
            }
            let cells = &mut cells[source * size..][..size];
            for &(target, onward) in targets.iter() {
                let distance = reach + onward;
                if distance >= row[target] {
                    continue;
                }
                let (cell, event) = (&mut cells[target], history.len() as u32);
                let replaced =
                    (std::mem::replace(&mut cell.event, event), std::mem::replace(&mut row[target], distance));
                history.push(Event { cell: (source * size + target) as u32, atom, replaced });
                let mut watched = cell.watched;
                while let Some(index) = watched.checked_sub(1) {
                    let back = AtomId::new(index as usize);
                    if i64::from(distance) + graph[back].weight < 0 {
                        assignment.rule_out(graph[back].lit, back, Cause::Paths(event, NEVER));
                    }
                    watched = next_watched[index as usize];
                }
            }
        }
    }
}

impl Propagator for Closure {
    fn watch(&mut self, graph: &Graph, atom: AtomId, assignment: &mut Assignment) -> bool {
        let edge = &graph[atom];
        if graph.nodes() > self.size || edge.weight.abs() * self.size as i64 >= i64::from(FAR / 2) {
            return false;
        }
        let back = self.cell(edge.to, edge.from);
        self.next_watched.push(self.cells[back].watched);
        if assignment.is_open(edge.lit) {
            self.cells[back].watched = atom.index() as u32 + 1;
            if i64::from(self.distances[back]) + edge.weight < 0 {
                assignment.rule_out(edge.lit, atom, Cause::Paths(self.cells[back].event, NEVER));
            }
        }
        true
    }

    fn unwatch(&mut self, graph: &Graph, atom: AtomId) {
        let back = self.cell(graph[atom].to, graph[atom].from);
        self.cells[back].watched = self.next_watched.pop().expect("the atom is watched");
    }

    fn activate(&mut self, graph: &Graph, _: &Potential, batch: &[AtomId], assignment: &mut Assignment) {
        batch.iter().for_each(|&atom| self.insert(graph, atom, assignment));
    }

    fn mark(&self) -> usize {
        self.history.len()
    }

    fn undo(&mut self, mark: usize) {
        for event in self.history.drain(mark..).rev() {
            (self.cells[event.cell as usize].event, self.distances[event.cell as usize]) = event.replaced;
        }
    }

    fn explain(&mut self, graph: &Graph, (event, _): (u32, u32), out: &mut Vec<AtomId>) {
        self.pending.push((self.history[event as usize].cell as usize, event));
        while let Some((cell, time)) = self.pending.pop() {
            let mut event = self.cells[cell].event;
            while event > time {
                event = self.history[event as usize].replaced.0;
            }
            let atom = self.history[event as usize].atom;
            out.push(atom);
            let (start, end) = (Node::new(cell / self.size), Node::new(cell % self.size));
            for (from, to) in [(start, graph[atom].from), (graph[atom].to, end)] {
                if from != to {
                    self.pending.push((self.cell(from, to), event));
                }
            }
        }
    }
}
