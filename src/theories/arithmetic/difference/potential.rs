//! Incremental Bellman-Ford: a solution of the active edges, repaired as edges arrive (Cotton and Maler).
//!
//! Invariant: between repairs the values satisfy every active edge, and the forest is empty. Taking edges away keeps
//! that true, so backtracking does nothing.
//!
//! The repair is first-in first-out relaxation with Tarjan's subtree disassembly. The nodes that it lowers form
//! a forest, by the edges that lowered them. When a node falls, its descendants are bound to fall again, so
//! they leave the forest and are not scanned until they do. If the node that pulls it down is among them, the
//! forest holds a negative cycle.

use std::collections::VecDeque;
use std::ops::Index;

use super::graph::{Edge, FORWARD, Graph, Node};
use super::grid::PATH_LIMIT;
use crate::base::limits::Control;
use crate::theories::arithmetic::atoms::AtomId;
use crate::theories::arithmetic::backend::Rejection;

/// A node's place in the forest. Each tree is a ring of its nodes in preorder.
#[derive(Clone, Copy, Debug)]
struct Link {
    next: Node,
    previous: Node,
    /// 0 outside the forest, 1 for a root.
    depth: u32,
    parent: AtomId,
    touched: bool,
    queued: bool,
}

#[derive(Debug, Default)]
pub(super) struct Potential {
    values: Vec<i64>,
    links: Vec<Link>,
    /// The nodes that the running repair has put in the forest, with their values before it.
    touched: Vec<(Node, i64)>,
    queue: VecDeque<Node>,
    lowest: i64,
    scans: u64,
    /// The count of scans before which `renew` does nothing.
    next_renewal: u64,
}

impl Potential {
    /// Makes room for at least this many nodes.
    pub fn resize(&mut self, nodes: usize) {
        let (next, previous, parent) = (Node::ORIGIN, Node::ORIGIN, AtomId::new(0));
        let nodes = nodes.max(self.values.len());
        self.values.resize(nodes, 0);
        self.links.resize(nodes, Link { next, previous, depth: 0, parent, touched: false, queued: false });
    }

    /// By how much the values satisfy an edge.
    #[inline]
    pub fn slack(&self, edge: &Edge) -> i64 {
        self[edge.from] + edge.weight - self[edge.to]
    }

    /// Repairs only ever lower values. A check lowers them by at most one path's weight below where it found them,
    /// so they are safe from overflow if a new potential takes over once this is true.
    pub fn has_drifted(&self) -> bool {
        self.lowest < -4 * PATH_LIMIT
    }

    /// Starts again from 0, since the edges that pulled the values down may be gone.
    ///
    /// After a search the values lie arbitrarily far apart, and a client that asks for ever better models then gains 1
    /// at a time. This waits until repairs have done as much work as it takes, so a model for each check stays cheap.
    pub fn renew(&mut self, graph: &Graph) {
        let before = self.scans;
        if before < self.next_renewal {
            return;
        }
        self.values.fill(0);
        self.lowest = 0;
        let repaired = self.repair(graph, graph.active(), &Control::default());
        assert!(repaired.is_ok(), "the active edges have a solution");
        self.next_renewal = self.scans + (self.scans - before).max(graph.active().len() as u64);
    }

    /// Whether no repair has left a trace in the forest.
    pub fn is_at_rest(&self) -> bool {
        self.links.iter().all(|link| link.depth == 0 && !link.touched && !link.queued)
    }

    /// Satisfies a batch of newly active edges too, or leaves the values as they were.
    pub fn repair(&mut self, graph: &Graph, batch: &[AtomId], control: &Control) -> Result<(), Rejection> {
        let result = self.relax(graph, batch, control);
        self.queue.clear();
        for (node, before) in self.touched.drain(..) {
            let link = &mut self.links[node.index()];
            (link.depth, link.touched, link.queued) = (0, false, false);
            if result.is_err() {
                self.values[node.index()] = before;
            }
            self.lowest = self.lowest.min(self.values[node.index()]);
        }
        result
    }

    fn relax(&mut self, graph: &Graph, batch: &[AtomId], control: &Control) -> Result<(), Rejection> {
        for &atom in batch {
            let edge = &graph[atom];
            if self.slack(edge) >= 0 {
                continue;
            }
            if self.touch(edge.from) {
                let root = &mut self.links[edge.from.index()];
                (root.next, root.previous, root.depth) = (edge.from, edge.from, 1);
            }
            if self.links[edge.from.index()].depth > 0 {
                self.lower(graph, edge.from, edge.to, self[edge.from] + edge.weight, atom)?;
            }
        }
        while let Some(node) = self.queue.pop_front() {
            self.links[node.index()].queued = false;
            if self.links[node.index()].depth == 0 {
                continue;
            }
            self.scans += 1;
            if self.scans.is_multiple_of(1 << 16) {
                control.poll().map_err(Rejection::Unknown)?;
            }
            let value = self[node];
            for arc in graph.arcs(node, FORWARD) {
                if value + arc.weight < self[arc.other] {
                    self.lower(graph, node, arc.other, value + arc.weight, arc.atom)?;
                }
            }
        }
        Ok(())
    }

    /// Returns whether this is the first touch in the running repair.
    #[inline]
    fn touch(&mut self, node: Node) -> bool {
        let first = !std::mem::replace(&mut self.links[node.index()].touched, true);
        if first {
            self.touched.push((node, self.values[node.index()]));
        }
        first
    }

    /// Lowers `node` along an edge from `parent`, which is in the forest.
    #[inline]
    fn lower(&mut self, graph: &Graph, parent: Node, node: Node, value: i64, atom: AtomId) -> Result<(), Rejection> {
        self.touch(node);
        let Link { depth, previous, mut next, queued, .. } = self.links[node.index()];
        if depth > 0 {
            while self.links[next.index()].depth > depth {
                if next == parent {
                    return Err(self.cycle(graph, atom));
                }
                self.links[next.index()].depth = 0;
                next = self.links[next.index()].next;
            }
            self.links[previous.index()].next = next;
            self.links[next.index()].previous = previous;
        }
        let Link { next, depth, .. } = self.links[parent.index()];
        self.links[parent.index()].next = node;
        self.links[next.index()].previous = node;
        self.links[node.index()] =
            Link { next, previous: parent, depth: depth + 1, parent: atom, touched: true, queued: true };
        self.values[node.index()] = value;
        if !queued {
            self.queue.push_back(node);
        }
        Ok(())
    }

    /// The cycle that an edge closes from a node to one of its ancestors.
    fn cycle(&self, graph: &Graph, closing: AtomId) -> Rejection {
        let parent = |atom: &AtomId| {
            let node = graph[*atom].from;
            (node != graph[closing].to).then(|| self.links[node.index()].parent)
        };
        Rejection::Conflict(std::iter::successors(Some(closing), parent).collect())
    }
}

impl Index<Node> for Potential {
    type Output = i64;

    #[inline]
    fn index(&self, node: Node) -> &i64 {
        &self.values[node.index()]
    }
}
