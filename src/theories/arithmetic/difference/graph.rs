//! The constraint graph: the edges of all atoms, and the adjacency lists of those that are active.
//!
//! Invariant: a node's lists have exactly its active edges, oldest first, so deactivating an edge pops it.

use std::ops::Index;

use crate::base::linear::Var;
use crate::base::lit::Lit;
use crate::theories::arithmetic::atoms::AtomId;

/// A variable, or the origin, which stands for 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(u32);

impl Node {
    pub const ORIGIN: Self = Self(0);

    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn of(var: Var) -> Self {
        Self::new(var.index() + 1)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// `to <= from + weight`, between different nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: Node,
    pub to: Node,
    pub weight: i64,
    pub lit: Lit,
}

/// An edge as one of its ends sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub other: Node,
    pub atom: AtomId,
    pub weight: i64,
}

/// Indexes what exists once along the edges and once against them.
pub(super) const FORWARD: usize = 0;
pub(super) const BACKWARD: usize = 1;

impl Edge {
    /// The end at which one enters the edge when going in a direction, and the edge as that end sees it.
    #[inline]
    pub fn arc(&self, atom: AtomId, direction: usize) -> (Node, Arc) {
        let (start, other) = if direction == FORWARD { (self.from, self.to) } else { (self.to, self.from) };
        (start, Arc { other, atom, weight: self.weight })
    }
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    edges: Vec<Edge>,
    arcs: Vec<[Vec<Arc>; 2]>,
    active: Vec<AtomId>,
    /// Whether there are arcs against the edges too. It must not change while an edge is active.
    pub is_two_way: bool,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.edges.len()
    }

    pub fn nodes(&self) -> usize {
        self.arcs.len()
    }

    /// Makes room for at least this many nodes.
    pub fn resize(&mut self, nodes: usize) {
        self.arcs.resize_with(nodes.max(self.nodes()), Default::default);
    }

    pub fn add(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    pub fn truncate(&mut self, len: usize) {
        self.edges.truncate(len);
    }

    /// The atoms of the active edges, oldest first.
    pub fn active(&self) -> &[AtomId] {
        &self.active
    }

    #[inline]
    pub fn activate(&mut self, atom: AtomId) {
        self.active.push(atom);
        let mut list = |direction| {
            let (start, arc) = self.edges[atom.index()].arc(atom, direction);
            self.arcs[start.index()][direction].push(arc);
        };
        list(FORWARD);
        if self.is_two_way {
            list(BACKWARD);
        }
    }

    /// Deactivates the latest edges, so that this many remain.
    pub fn deactivate(&mut self, remaining: usize) {
        for atom in self.active.drain(remaining..) {
            let edge = &self.edges[atom.index()];
            self.arcs[edge.from.index()][FORWARD].pop();
            self.arcs[edge.to.index()][BACKWARD].pop();
        }
    }

    #[inline]
    pub fn arcs(&self, node: Node, direction: usize) -> &[Arc] {
        &self.arcs[node.index()][direction]
    }
}

impl Index<AtomId> for Graph {
    type Output = Edge;

    #[inline]
    fn index(&self, atom: AtomId) -> &Edge {
        &self.edges[atom.index()]
    }
}
