//! Which terms an assignment makes equal: those of one class, and those that arithmetic gives one value.

use hashbrown::HashMap;

use super::axiom::Demand;
use super::congruence::{Graph, NodeId};
use crate::base::number::Rational;
use crate::language::term::{Builtin, Kind, Op, Sort, TermId, Terms};

pub(super) struct Arrangement<'a> {
    pub graph: &'a Graph,
    pub terms: &'a Terms,
    /// The term of each node.
    terms_of: &'a [TermId],
    /// For the root of each class that arithmetic knows, its value.
    pub numbers: HashMap<NodeId, Rational>,
    /// For each root, that of the first class with the same value.
    leaders: Vec<NodeId>,
    /// Whether a result has to be equal by the closure. Otherwise an equal value will do.
    pub is_strict: bool,
}

impl<'a> Arrangement<'a> {
    /// Of several values for one class, the first counts.
    pub fn new(
        graph: &'a Graph,
        terms: &'a Terms,
        terms_of: &'a [TermId],
        values: &[(NodeId, Rational)],
        is_strict: bool,
    ) -> Self {
        let (mut numbers, mut by_value) = (HashMap::with_capacity(values.len()), HashMap::with_capacity(values.len()));
        let mut leaders = Vec::from_iter(graph.nodes());
        for (node, value) in values {
            let root = graph.root(*node);
            if numbers.try_insert(root, value.clone()).is_ok() {
                leaders[root.index()] = *by_value.entry(value).or_insert(root);
            }
        }
        Self { graph, terms, terms_of, numbers, leaders, is_strict }
    }

    pub fn term(&self, node: NodeId) -> TermId {
        self.terms_of[node.index()]
    }

    pub fn sort(&self, node: NodeId) -> Sort {
        self.terms.sort(self.term(node))
    }

    /// The same node for all that are equal.
    #[inline]
    pub fn leader(&self, node: NodeId) -> NodeId {
        self.leaders[self.graph.root(node).index()]
    }

    /// Whether two results agree, as those of equal arguments must.
    pub fn agree(&self, first: NodeId, second: NodeId) -> bool {
        if self.is_strict {
            self.graph.root(first) == self.graph.root(second)
        } else {
            self.leader(first) == self.leader(second)
        }
    }

    /// Whether a node is a formula that the search has left open. No clause relies on its value.
    pub fn is_open(&self, node: NodeId) -> bool {
        self.graph.root(node) > NodeId::FALSE && self.sort(node) == Sort::Bool
    }

    /// Whether a node is an entry in the table that a model gives for a function.
    pub fn applies_symbol(&self, node: NodeId) -> bool {
        self.terms.kind(self.term(node)) == Kind::App(Op::Apply)
            && matches!(self.terms.applied_builtin(self.term(node)), None | Some((Builtin::ByZero(_), _)))
            && !self.is_open(node)
    }

    /// Whether a node reads an array, and some clause may rely on the result.
    pub fn is_read(&self, node: NodeId) -> bool {
        self.terms.kind(self.term(node)) == Kind::App(Op::Select) && !self.is_open(node)
    }

    /// The interface equality between two nodes of equal value, unless the closure knows of it.
    pub fn split(&self, first: NodeId, second: NodeId) -> Option<Demand> {
        let sides = [first.min(second), first.max(second)].map(|node| self.term(node));
        (self.graph.root(first) != self.graph.root(second)).then_some(Demand::Split(sides))
    }
}
