//! Bound propagation from the shortest paths that start or end at one node, the hub.
//!
//! These are each variable's greatest and least value relative to the hub: in a schedule, its latest and
//! earliest time. An edge cannot hold if it closes a negative cycle through the hub.
//!
//! Each improvement of a distance is an event that points to the event before it on the path. Events never
//! change, so an explanation can be read off them at any later time.
//!
//! Invariant: each distance is that of a shortest path of active edges, and its event leads back along such a path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Arc, BACKWARD, FORWARD, Graph, Node};
use super::grid::PATH_LIMIT;
use super::potential::Potential;
use crate::theories::arithmetic::assignment::{Assignment, Cause};
use crate::theories::arithmetic::atoms::AtomId;

/// The distance of a node that no path connects with the hub.
const FAR: i64 = 8 * PATH_LIMIT;
/// In place of an event, for the empty path at the hub.
const START: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Event {
    node: Node,
    direction: u8,
    atom: AtomId,
    /// The event at the other end of the atom's edge.
    parent: u32,
    /// The node's event and distance before this one.
    replaced: (u32, i64),
}

/// The paths from the hub, or those to it.
#[derive(Debug, Default)]
struct Tree {
    distances: Vec<i64>,
    events: Vec<u32>,
    /// For each node, the edges of all atoms that a path would continue with.
    watched: Vec<Vec<Arc>>,
}

#[derive(Debug)]
pub(super) struct HubPaths {
    pub hub: Node,
    trees: [Tree; 2],
    history: Vec<Event>,
    heap: BinaryHeap<Reverse<(i64, Node)>>,
    /// For the nodes of the path being explained, 1 + the position of the edge that leaves them.
    visits: Vec<u32>,
}

impl HubPaths {
    pub fn new(hub: Node) -> Self {
        Self { hub, trees: Default::default(), history: Vec::new(), heap: BinaryHeap::new(), visits: Vec::new() }
    }

    /// Dijkstra's algorithm from the new edges. The potential makes all weights nonnegative.
    fn shorten(&mut self, graph: &Graph, potential: &Potential, batch: &[AtomId], direction: usize) {
        let Self { trees, history, heap, .. } = self;
        let (tree, start) = (&mut trees[direction], history.len());
        let key = |node: Node, distance: i64| {
            if direction == FORWARD { distance - potential[node] } else { distance + potential[node] }
        };
        let mut improve = |tree: &mut Tree, heap: &mut BinaryHeap<_>, from: Node, arc: &Arc, distance: i64| {
            let (node, parent) = (arc.other, tree.events[from.index()]);
            match history.get_mut(tree.events[node.index()] as usize) {
                Some(event) if tree.events[node.index()] as usize >= start => {
                    (event.atom, event.parent) = (arc.atom, parent);
                }
                _ => {
                    let replaced = (tree.events[node.index()], tree.distances[node.index()]);
                    tree.events[node.index()] = history.len() as u32;
                    history.push(Event { node, direction: direction as u8, atom: arc.atom, parent, replaced });
                }
            }
            tree.distances[node.index()] = distance;
            heap.push(Reverse((key(node, distance), node)));
        };
        for &atom in batch {
            let (from, arc) = graph[atom].arc(atom, direction);
            let distance = tree.distances[from.index()];
            if distance != FAR && distance + arc.weight < tree.distances[arc.other.index()] {
                improve(tree, heap, from, &arc, distance + arc.weight);
            }
        }
        while let Some(Reverse((queued, node))) = heap.pop() {
            let distance = tree.distances[node.index()];
            if queued != key(node, distance) {
                continue;
            }
            for arc in graph.arcs(node, direction) {
                if distance + arc.weight < tree.distances[arc.other.index()] {
                    improve(tree, heap, node, arc, distance + arc.weight);
                }
            }
        }
    }

    #[inline]
    fn rule_out(&self, graph: &Graph, atom: AtomId, assignment: &mut Assignment) {
        let edge = &graph[atom];
        let paths =
            Cause::Paths(self.trees[FORWARD].events[edge.from.index()], self.trees[BACKWARD].events[edge.to.index()]);
        assignment.rule_out(edge.lit, atom, paths);
    }

    /// The events of a path, from its far end to the hub.
    fn path(history: &[Event], last: u32) -> impl Iterator<Item = &Event> {
        std::iter::successors(history.get(last as usize), |event| history.get(event.parent as usize))
    }

    pub fn resize(&mut self, nodes: usize) {
        for tree in &mut self.trees {
            tree.distances.resize(nodes, FAR);
            tree.distances[self.hub.index()] = 0;
            tree.events.resize(nodes, START);
            tree.watched.resize(nodes, Vec::new());
        }
        self.visits.resize(nodes, 0);
    }

    /// Takes in a new atom, and rules it out if it can.
    pub fn watch(&mut self, graph: &Graph, atom: AtomId, assignment: &mut Assignment) {
        let (edge, mut cycle) = (&graph[atom], graph[atom].weight);
        for (direction, tree) in self.trees.iter_mut().enumerate() {
            let (start, arc) = edge.arc(atom, direction);
            tree.watched[start.index()].push(arc);
            cycle += tree.distances[start.index()];
        }
        if cycle < 0 {
            self.rule_out(graph, atom, assignment);
        }
    }

    /// Forgets the latest atom.
    pub fn unwatch(&mut self, graph: &Graph, atom: AtomId) {
        for (direction, tree) in self.trees.iter_mut().enumerate() {
            tree.watched[graph[atom].arc(atom, direction).0.index()].pop_if(|arc| arc.atom == atom);
        }
    }

    /// Takes in a batch that the graph has just activated, and that the potential satisfies.
    pub fn activate(&mut self, graph: &Graph, potential: &Potential, batch: &[AtomId], assignment: &mut Assignment) {
        let start = self.history.len();
        self.shorten(graph, potential, batch, FORWARD);
        self.shorten(graph, potential, batch, BACKWARD);
        for event in &self.history[start..] {
            let direction = usize::from(event.direction);
            let (tree, opposite) = (&self.trees[direction], &self.trees[1 - direction].distances);
            let distance = tree.distances[event.node.index()];
            for arc in &tree.watched[event.node.index()] {
                if distance + arc.weight + opposite[arc.other.index()] < 0 {
                    self.rule_out(graph, arc.atom, assignment);
                }
            }
        }
    }

    /// The length of the history, which `undo` returns to.
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for event in self.history.drain(mark..).rev() {
            let tree = &mut self.trees[usize::from(event.direction)];
            (tree.events[event.node.index()], tree.distances[event.node.index()]) = event.replaced;
        }
    }

    /// Appends the other edges of the cycle that `Cause::Paths` stands for.
    ///
    /// If the two paths meet before the hub, the loop between there and the hub is not negative. So the cycle
    /// without it is, and is simple.
    pub fn explain(&mut self, from_hub: u32, to_hub: u32, out: &mut Vec<AtomId>) {
        let start = out.len();
        for event in Self::path(&self.history, from_hub) {
            out.push(event.atom);
            self.visits[event.node.index()] = (out.len() - start) as u32;
        }
        let end = out.len();
        for event in Self::path(&self.history, to_hub) {
            if let Some(position) = self.visits[event.node.index()].checked_sub(1) {
                out.drain(start + position as usize..end);
                break;
            }
            out.push(event.atom);
        }
        for event in Self::path(&self.history, from_hub) {
            self.visits[event.node.index()] = 0;
        }
    }

    /// No active edge shortens a path, and each distance is the one before it on its path plus an edge.
    pub fn audit(&self, graph: &Graph) {
        for (direction, Tree { distances, events, .. }) in self.trees.iter().enumerate() {
            let mut reached = usize::from(distances[self.hub.index()] == 0);
            for &atom in graph.active() {
                let (start, Arc { other, weight, .. }) = graph[atom].arc(atom, direction);
                let (before, after) = (distances[start.index()], distances[other.index()]);
                assert!(before == FAR || after <= before + weight, "{:?} shortens a path", graph[atom]);
                let is_last = self.history.get(events[other.index()] as usize).is_some_and(|event| event.atom == atom);
                reached += usize::from(is_last && after == before + weight);
            }
            let finite = distances.iter().filter(|&&distance| distance != FAR).count();
            assert!(reached >= finite, "a distance rests on no active edge");
        }
    }
}
