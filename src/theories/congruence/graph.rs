//! Congruence closure (Downey, Sethi and Tarjan; Nelson and Oppen) on an E-graph: terms as nodes, in classes of equals.
//!
//! An equality atom is a node too, a commutative application whose class is that of `true` or `false` once its
//! literal has a value. So congruence carries a disequality over to all atoms between the same two classes.
//!
//! Invariants, when no merge is pending:
//! - Every node points straight at the root of its class. A value is always a root, so no class has two.
//! - Two applications with the same label and arguments of the same classes are in one class.
//! - For each signature of an application outside the class of `true`, the table has a node, and that node is among
//!   the parents of the roots of its arguments.

use super::forest::{Forest, Reason};
use super::node::{Label, NodeId};
use super::signatures::Signatures;
use crate::base::lit::Lit;

#[derive(Clone, Copy, Debug)]
struct Node {
    label: Label,
    /// Its part of `args`.
    start: u32,
    end: u32,
    /// The members of a class form a ring.
    next: NodeId,
    /// That of the class, if the node is its root.
    size: u32,
    /// The literal that has the node's truth value.
    lit: Option<Lit>,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Added,
    Linked(NodeId),
    /// The class of this root joined another, which had this many parents, by an edge between these nodes.
    Merged {
        root: NodeId,
        parents: u32,
        edge: [NodeId; 2],
    },
}

/// A merge that is still to be made, or that would join two values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub nodes: [NodeId; 2],
    pub reason: Reason,
}

/// The state to which `undo` returns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GraphMark {
    changes: usize,
    signatures: usize,
}

#[derive(Debug)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    roots: Vec<NodeId>,
    args: Vec<NodeId>,
    /// For each root, applications with an argument in its class.
    parents: Vec<Vec<NodeId>>,
    signatures: Signatures,
    pub forest: Forest,
    changes: Vec<Change>,
    pending: Vec<Merge>,
    /// The nodes with a literal that have joined `true` or `false`. The caller empties this.
    pub decided: Vec<NodeId>,
}

impl Default for Graph {
    fn default() -> Self {
        let (nodes, roots, args, parents, changes, pending, decided) = Default::default();
        let (signatures, forest) = Default::default();
        let mut graph = Self { nodes, roots, args, parents, signatures, forest, changes, pending, decided };
        graph.add(Label::Value, &[]);
        graph.add(Label::Value, &[]);
        graph
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.len()).map(NodeId::new)
    }

    #[inline]
    pub fn root(&self, node: NodeId) -> NodeId {
        self.roots[node.index()]
    }

    #[inline]
    pub fn label(&self, node: NodeId) -> Label {
        self.nodes[node.index()].label
    }

    #[inline]
    pub fn args(&self, node: NodeId) -> &[NodeId] {
        let Node { start, end, .. } = self.nodes[node.index()];
        &self.args[start as usize..end as usize]
    }

    #[inline]
    pub fn lit(&self, node: NodeId) -> Option<Lit> {
        self.nodes[node.index()].lit
    }

    /// A new node, in a class of its own until the next `close`.
    pub fn add(&mut self, label: Label, args: &[NodeId]) -> NodeId {
        let (node, start) = (NodeId::new(self.len()), self.args.len() as u32);
        self.args.extend_from_slice(args);
        self.nodes.push(Node { label, start, end: self.args.len() as u32, next: node, size: 1, lit: None });
        self.roots.push(node);
        self.parents.push(Vec::new());
        self.forest.add();
        self.changes.push(Change::Added);
        for &arg in args {
            let root = self.root(arg);
            self.parents[root.index()].push(node);
        }
        if !args.is_empty() {
            self.enter(node);
        }
        node
    }

    /// Gives a literal to a node that has none.
    pub fn link(&mut self, node: NodeId, lit: Lit) {
        self.nodes[node.index()].lit = Some(lit);
        self.changes.push(Change::Linked(node));
        if self.root(node) <= NodeId::FALSE {
            self.decided.push(node);
        }
    }

    /// Asks for a merge at the next `close`.
    #[inline]
    pub fn merge(&mut self, first: NodeId, second: NodeId, reason: Reason) {
        self.pending.push(Merge { nodes: [first, second], reason });
    }

    /// Makes the pending merges, and all that follow from them. It stops at one that would join two values.
    pub fn close(&mut self) -> Result<(), Merge> {
        let mut done = 0;
        while let Some(&merge) = self.pending.get(done) {
            let [first, second] = merge.nodes;
            // The class that moves has its members and its parents visited.
            let rank = |node: NodeId| {
                let root = self.root(node).index();
                let Node { label, size, .. } = self.nodes[root];
                if label == Label::Value { u32::MAX } else { size + self.parents[root].len() as u32 }
            };
            if self.root(first) != self.root(second) {
                match (rank(first), rank(second)) {
                    (u32::MAX, u32::MAX) => {
                        self.pending.drain(..done);
                        return Err(merge);
                    }
                    (less, more) if less <= more => self.join(first, second, merge.reason),
                    _ => self.join(second, first, merge.reason),
                }
            }
            done += 1;
        }
        self.pending.clear();
        Ok(())
    }

    /// Moves the class of one node into that of the other, and looks for the congruences that this makes.
    fn join(&mut self, from: NodeId, to: NodeId, reason: Reason) {
        let (old, new) = (self.root(from), self.root(to));
        self.forest.connect(from, to, reason);
        let parents = self.parents[new.index()].len() as u32;
        self.changes.push(Change::Merged { root: old, parents, edge: [from, to] });
        let mut member = old;
        loop {
            self.roots[member.index()] = new;
            if new <= NodeId::FALSE && self.lit(member).is_some() {
                self.decided.push(member);
            }
            member = self.nodes[member.index()].next;
            if member == old {
                break;
            }
        }
        self.splice(old, new);
        self.nodes[new.index()].size += self.nodes[old.index()].size;
        for index in 0..self.parents[old.index()].len() {
            let parent = self.parents[old.index()][index];
            if self.enter(parent) {
                self.parents[new.index()].push(parent);
            }
        }
    }

    /// Joins two rings, or parts the two that it has joined.
    fn splice(&mut self, first: NodeId, second: NodeId) {
        let next = self.nodes[first.index()].next;
        self.nodes[first.index()].next = std::mem::replace(&mut self.nodes[second.index()].next, next);
    }

    /// Puts an application into the table under its present signature. Returns false if it need not be there.
    #[inline]
    fn enter(&mut self, node: NodeId) -> bool {
        let (label, args) = (self.label(node), self.args(node));
        let mix =
            |hash: u64, root: NodeId| (hash.rotate_left(23) ^ root.index() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (hash, twin) = if let Label::Function(function) = label {
            let hash = args.iter().fold(u64::from(function), |hash, &arg| mix(hash, self.root(arg)));
            let is_twin = |other: NodeId| {
                self.label(other) == label
                    && args.iter().zip(self.args(other)).all(|(&a, &b)| self.root(a) == self.root(b))
            };
            (hash, self.signatures.find(hash, is_twin))
        } else {
            let [left, right] = [args[0], args[1]].map(|arg| self.root(arg));
            if left == right {
                return self.settle(node, NodeId::TRUE, Reason::EqualSides);
            } else if self.label(left) == Label::Value && self.label(right) == Label::Value {
                return self.settle(node, NodeId::FALSE, Reason::DifferentValues);
            }
            let hash = mix(mix(u64::MAX, left.min(right)), left.max(right));
            let is_twin = |other: NodeId| {
                let sides = || [0, 1].map(|side| self.root(self.args(other)[side]));
                self.label(other) == label && (sides() == [left, right] || sides() == [right, left])
            };
            (hash, self.signatures.find(hash, is_twin))
        };
        let Some(twin) = twin else {
            self.signatures.insert(hash, node);
            return true;
        };
        let is_crossed = self.root(args[0]) != self.root(self.args(twin)[0]);
        twin == node || self.settle(node, twin, if is_crossed { Reason::Symmetry } else { Reason::Congruence })
    }

    #[inline]
    fn settle(&mut self, node: NodeId, twin: NodeId, reason: Reason) -> bool {
        if self.root(node) != self.root(twin) {
            self.merge(node, twin, reason);
        }
        false
    }

    /// `undo` forgets the merges that are pending, so the caller has to keep those of this moment.
    pub fn mark(&self) -> GraphMark {
        GraphMark { changes: self.changes.len(), signatures: self.signatures.len() }
    }

    pub fn pending(&self) -> &[Merge] {
        &self.pending
    }

    pub fn undo(&mut self, mark: GraphMark) {
        self.pending.clear();
        self.decided.clear();
        self.signatures.truncate(mark.signatures);
        while self.changes.len() > mark.changes {
            match self.changes.pop().expect("there is a change") {
                Change::Added => self.remove_last(),
                Change::Linked(node) => self.nodes[node.index()].lit = None,
                Change::Merged { root, parents, edge } => {
                    self.forest.disconnect(edge);
                    self.separate(root, parents as usize);
                }
            }
        }
    }

    fn remove_last(&mut self) {
        let Node { start, .. } = self.nodes.pop().expect("a node was added");
        for arg in self.args.drain(start as usize..) {
            self.parents[self.roots[arg.index()].index()].pop();
        }
        self.roots.pop();
        self.parents.pop();
        self.forest.remove_last();
    }

    /// Makes `old` a root again.
    fn separate(&mut self, old: NodeId, parents: usize) {
        let new = self.root(old);
        self.parents[new.index()].truncate(parents);
        self.nodes[new.index()].size -= self.nodes[old.index()].size;
        self.splice(old, new);
        let mut member = old;
        loop {
            self.roots[member.index()] = old;
            member = self.nodes[member.index()].next;
            if member == old {
                return;
            }
        }
    }

    /// Checks the first two invariants, by another method than the one that keeps them.
    pub fn audit(&self) {
        let mut classes = hashbrown::HashMap::new();
        for node in self.nodes() {
            let root = self.root(node);
            assert!(self.root(root) == root && (self.label(node) != Label::Value || root == node));
            assert_eq!(self.root(self.nodes[node.index()].next), root, "a ring leaves its class");
            if let Label::Function(function) = self.label(node) {
                let signature = (function, Vec::from_iter(self.args(node).iter().map(|&arg| self.root(arg))));
                assert_eq!(*classes.entry(signature).or_insert(root), root, "congruent nodes are apart");
            } else if let &[left, right] = self.args(node) {
                assert!(self.root(left) != self.root(right) || root == NodeId::TRUE, "an equality is not known");
            }
        }
    }
}
