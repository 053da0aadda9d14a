//! Explanations: the literals on the paths of the proof forest, and on the paths behind each congruence.
//!
//! Where a true atom spans two edges of a path, it takes their place. A learned clause then speaks of the ends of a
//! detour, and covers all other detours between them.

use super::ackermann::{Ackermann, Shortcut};
use super::atoms::Atoms;
use super::forest::Reason;
use super::graph::{Graph, Merge};
use super::node::NodeId;
use crate::base::lit::Lit;

#[derive(Debug, Default)]
pub(super) struct Explainer {
    pub ackermann: Ackermann,
    /// The last result.
    pub clause: Vec<Lit>,
    /// Pairs of equal nodes that are still to be explained.
    pending: Vec<[NodeId; 2]>,
    path: Vec<NodeId>,
    /// For each node, the last explanation that has used its edge.
    used: Vec<u64>,
    explanations: u64,
}

impl Explainer {
    /// The clause against a merge that would join two values.
    pub fn conflict(&mut self, graph: &mut Graph, atoms: &Atoms, Merge { nodes, reason }: Merge) {
        self.clause.clear();
        self.pending.extend(nodes.map(|node| [node, graph.root(node)]));
        self.justify(graph, nodes, reason);
        self.finish(graph, atoms, atoms.now(), 0);
    }

    /// The clause that implied the literal of a node at some time. That literal is its first.
    pub fn propagation(&mut self, graph: &mut Graph, atoms: &Atoms, lit: Lit, node: NodeId, time: u32) {
        self.clause.clear();
        self.clause.push(lit);
        self.pending.push([node, graph.root(node)]);
        self.finish(graph, atoms, time, 1);
    }

    /// Explains the pending pairs by literals that were true at some time, and adds their negations from `start` on.
    fn finish(&mut self, graph: &mut Graph, atoms: &Atoms, time: u32, start: usize) {
        self.explanations += 1;
        self.used.resize(graph.len(), 0);
        let mut path = std::mem::take(&mut self.path);
        while let Some([from, to]) = self.pending.pop() {
            if from != to {
                graph.forest.path(from, to, &mut path);
                self.follow(graph, atoms, time, &path);
            }
        }
        self.path = path;
        self.ackermann.on_explanation();
        self.clause[start..].sort_unstable();
        self.clause.dedup();
    }

    fn follow(&mut self, graph: &Graph, atoms: &Atoms, time: u32, path: &[NodeId]) {
        let (mut rest, is_long) = (path, self.ackermann.is_long(path.len()));
        while let [first, second, ..] = *rest {
            if let (true, Some(&third)) = (is_long, rest.get(2)) {
                match atoms.equality([first, third]) {
                    Some(lit) if atoms.was_true(lit, time) => {
                        self.clause.push(!lit);
                        rest = &rest[2..];
                        continue;
                    }
                    None if graph.root(first) > NodeId::FALSE => {
                        self.ackermann.count(Shortcut::Transitivity([first.min(third), second, first.max(third)]));
                    }
                    _ => {}
                }
            }
            let (holder, reason) = graph.forest.between(first, second);
            if std::mem::replace(&mut self.used[holder.index()], self.explanations) != self.explanations {
                self.justify(graph, [first, second], reason);
            }
            rest = &rest[1..];
        }
    }

    /// Adds what one merge rests on.
    fn justify(&mut self, graph: &Graph, [first, second]: [NodeId; 2], reason: Reason) {
        // Of an equality and a truth value, the equality is the newer node.
        let sides = graph.args(first.max(second));
        match reason {
            Reason::Lit(lit) => self.clause.push(!lit),
            Reason::Congruence => {
                self.pending.extend(graph.args(first).iter().zip(graph.args(second)).map(|(&a, &b)| [a, b]));
            }
            Reason::Symmetry => {
                self.pending
                    .extend(graph.args(first).iter().zip(graph.args(second).iter().rev()).map(|(&a, &b)| [a, b]));
            }
            Reason::EqualSides => self.pending.push([sides[0], sides[1]]),
            Reason::DifferentValues => self.pending.extend(sides.iter().map(|&side| [side, graph.root(side)])),
        }
    }
}
