//! The proof forest (Nieuwenhuis and Oliveras): one edge for each merge, between the two nodes that it was about.
//!
//! Each class is one tree, so the path between two equal nodes is unique, and later merges do not change it. That is
//! why a propagation can be explained long after it was made.

use super::node::NodeId;
use crate::base::lit::Lit;

/// Why two nodes were merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// This literal is true.
    Lit(Lit),
    /// They apply one function to equal arguments.
    Congruence,
    /// They are equalities, and each side of one equals the other side of the other.
    Symmetry,
    /// One is `true`, and the other an equality whose sides are equal.
    EqualSides,
    /// One is `false`, and the other an equality whose sides equal different values.
    DifferentValues,
}

#[derive(Debug, Default)]
pub(crate) struct Forest {
    /// For each node but the top of its tree, the next node up.
    edges: Vec<Option<(NodeId, Reason)>>,
    /// For each node, the last search for a path that passed it.
    visits: Vec<u64>,
    searches: u64,
}

impl Forest {
    pub(super) fn add(&mut self) {
        self.edges.push(None);
        self.visits.push(0);
    }

    pub(super) fn remove_last(&mut self) {
        self.edges.pop();
        self.visits.pop();
    }

    #[inline]
    pub fn edge(&self, node: NodeId) -> Option<(NodeId, Reason)> {
        self.edges[node.index()]
    }

    /// Hangs the tree of `from` under `to`. The edges above `from` turn round.
    pub(super) fn connect(&mut self, from: NodeId, to: NodeId, reason: Reason) {
        let (mut node, mut edge) = (from, (to, reason));
        while let Some((above, reason)) = self.edges[node.index()].replace(edge) {
            (node, edge) = (above, (node, reason));
        }
    }

    /// Removes an edge, whichever way it points by now.
    pub(super) fn disconnect(&mut self, [first, second]: [NodeId; 2]) {
        let lower = if self.edge(first).is_some_and(|edge| edge.0 == second) { first } else { second };
        self.edges[lower.index()] = None;
    }

    /// Replaces `path` with the nodes from one to another of its class.
    pub fn path(&mut self, from: NodeId, to: NodeId, path: &mut Vec<NodeId>) {
        self.searches += 1;
        path.clear();
        let mut next = Some(from);
        while let Some(node) = next {
            self.visits[node.index()] = self.searches;
            next = self.edge(node).map(|edge| edge.0);
        }
        let above = |node: NodeId| self.edge(node).expect("the nodes are in one tree").0;
        let mut common = to;
        while self.visits[common.index()] != self.searches {
            path.push(common);
            common = above(common);
        }
        path.push(common);
        let (turn, mut node) = (path.len(), from);
        while node != common {
            path.push(node);
            node = above(node);
        }
        path[turn..].reverse();
        path.reverse();
    }

    /// Of two neighbours, the one that holds their edge, with the reason for it.
    #[inline]
    pub fn between(&self, first: NodeId, second: NodeId) -> (NodeId, Reason) {
        match self.edge(first) {
            Some((above, reason)) if above == second => (first, reason),
            _ => (second, self.edge(second).expect("the nodes are neighbours").1),
        }
    }
}
