//! Congruence closure as a theory solver: equality with uninterpreted functions.
//!
//! `graph` has the classes, `signatures` finds congruent nodes, and `forest` remembers why nodes are equal. This file
//! ties nodes to the search's literals. `explain` turns paths of the forest into clauses, and `ackermann` proposes
//! lemmas for the steps that explanations keep repeating. Nothing here knows of terms, numbers or arrays.

mod ackermann;
mod atoms;
mod explain;
mod forest;
mod graph;
mod node;
mod signatures;

pub(crate) use ackermann::Shortcut;
pub(crate) use forest::Reason;
pub(crate) use graph::{Graph, Merge};
pub(crate) use node::{Label, NodeId};

use self::atoms::{Atoms, AtomsMark};
use self::explain::Explainer;
use self::graph::GraphMark;
use crate::base::lit::{Lit, Verdict};
use crate::base::tuning::Tuning;

/// The state at the opening of a level.
#[derive(Debug)]
struct Level {
    graph: GraphMark,
    atoms: AtomsMark,
    /// There are none unless the level was opened on a conflict or on a check that was stopped.
    pending: Vec<Merge>,
}

/// Nodes are added below all decisions. They go with the level that they were added at, which is that of a scope.
#[derive(Debug, Default)]
pub(crate) struct Closure {
    pub graph: Graph,
    atoms: Atoms,
    levels: Vec<Level>,
    explainer: Explainer,
    audit: bool,
}

impl Closure {
    pub fn new(tuning: &Tuning) -> Self {
        let mut closure = Self { audit: tuning.audit, ..Self::default() };
        closure.explainer.ackermann.set_tuning(tuning);
        closure
    }

    /// Gives a Bool node the truth value of a literal. Requires that neither has a partner.
    pub fn link(&mut self, node: NodeId, lit: Lit) {
        self.graph.link(node, lit);
        self.atoms.link(node, lit);
    }

    /// Makes a literal stand for an equality.
    pub fn add_equality(&mut self, sides: [NodeId; 2], lit: Lit) {
        let node = self.graph.add(Label::Equality, &sides);
        self.link(node, lit);
        self.atoms.list_equality(sides, lit);
    }

    /// A literal for the equality of just these nodes, in either order.
    pub fn equality(&self, sides: [NodeId; 2]) -> Option<Lit> {
        self.atoms.equality(sides)
    }

    pub fn is_linked(&self, lit: Lit) -> bool {
        self.atoms.node(lit).is_some()
    }

    /// Requires a linked literal.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.atoms.was_true(lit, self.atoms.now())
    }

    /// Takes note of a true literal, which need not be linked, and may be known already.
    #[inline]
    pub fn assign(&mut self, lit: Lit) {
        let Some(node) = self.atoms.assign(lit) else { return };
        let truth = self.graph.lit(node) == Some(lit);
        if self.graph.root(node) == NodeId::of(truth) {
            return;
        }
        self.graph.merge(node, NodeId::of(truth), Reason::Lit(lit));
        if let (true, Label::Equality, &[left, right]) = (truth, self.graph.label(node), self.graph.args(node)) {
            self.graph.merge(left, right, Reason::Lit(lit));
        }
    }

    pub fn open_level(&mut self) {
        self.levels.push(Level {
            graph: self.graph.mark(),
            atoms: self.atoms.mark(),
            pending: self.graph.pending().into(),
        });
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(opening) = self.levels.drain(level..).next() else { return };
        let nodes = self.graph.len();
        self.graph.undo(opening.graph);
        self.atoms.undo(opening.atoms);
        for Merge { nodes: [first, second], reason } in opening.pending {
            self.graph.merge(first, second, reason);
        }
        if self.graph.len() < nodes {
            self.explainer.ackermann.forget();
        }
    }

    pub fn check(&mut self) -> Verdict {
        if let Err(merge) = self.graph.close() {
            self.explainer.conflict(&mut self.graph, &self.atoms, merge);
            return Verdict::Conflict(self.certified().to_vec());
        }
        for index in 0..self.graph.decided.len() {
            let node = self.graph.decided[index];
            let lit = self.graph.lit(node).expect("only nodes with a literal are reported");
            self.atoms.imply(lit.signed(self.graph.root(node) == NodeId::TRUE));
        }
        self.graph.decided.clear();
        if self.audit && self.atoms.now().is_multiple_of(self.graph.len() as u32 / 16 + 1) {
            self.graph.audit();
        }
        Verdict::Consistent
    }

    #[inline]
    pub fn next_propagation(&mut self) -> Option<Lit> {
        self.atoms.next_implied()
    }

    /// The clause that implied a literal, if it was the closure that did.
    pub fn explain(&mut self, lit: Lit) -> Option<&[Lit]> {
        let (node, time) = self.atoms.implication(lit)?;
        self.explainer.propagation(&mut self.graph, &self.atoms, lit, node, time);
        Some(self.certified())
    }

    /// Whether enough lemmas have been proposed to pause the search for them.
    #[inline]
    pub fn has_shortcuts(&self) -> bool {
        self.explainer.ackermann.is_due()
    }

    pub fn take_shortcuts(&mut self) -> Vec<Shortcut> {
        self.explainer.ackermann.take()
    }

    /// The last conflict or explanation.
    fn certified(&self) -> &[Lit] {
        if self.audit {
            self.certify(&self.explainer.clause);
        }
        &self.explainer.clause
    }

    /// Checks that a clause of this theory is valid, in a new graph that knows only its literals.
    #[cold]
    fn certify(&self, clause: &[Lit]) {
        let mut fresh = Self::default();
        let mut copies = hashbrown::HashMap::<_, _>::from([NodeId::TRUE, NodeId::FALSE].map(|node| (node, node)));
        for &lit in clause {
            let node = self.atoms.node(lit).expect("the literal is the closure's");
            let mut stack = vec![node];
            while let Some(&top) = stack.last() {
                let height = stack.len();
                stack.extend(self.graph.args(top).iter().filter(|&arg| !copies.contains_key(arg)));
                if stack.len() == height {
                    let args = Vec::from_iter(self.graph.args(top).iter().map(|arg| copies[arg]));
                    copies.entry(top).or_insert_with(|| fresh.graph.add(self.graph.label(top), &args));
                    stack.pop();
                }
            }
            // The copy numbers its literals densely.
            let copy = Lit::new(copies[&node].index(), true);
            fresh.link(copies[&node], copy);
            fresh.assign(copy.signed(self.graph.lit(node) != Some(lit)));
        }
        assert!(fresh.graph.close().is_err(), "the clause {clause:?} is not valid");
    }
}
