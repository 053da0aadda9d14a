//! The terms behind the closure's nodes, and what the other theories have been told of them, scope by scope.

use hashbrown::{HashMap, HashSet};

use crate::base::linear::Expr;
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::base::tuning::Tuning;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::theories::axiom::{Axiom, Demand};
use crate::theories::congruence::{Closure, Label, NodeId, Shortcut};

/// Something to take back at a pop.
#[derive(Debug)]
enum Change {
    Interned(TermId),
    Number(Rational),
    Shared,
    Denied,
    Met(Demand),
}

#[derive(Debug)]
pub(crate) struct Combination {
    pub closure: Closure,
    /// The term of each node, and the way back. All spellings of a number have one node.
    pub(super) terms_of: Vec<TermId>,
    nodes: HashMap<TermId, NodeId>,
    numbers: HashMap<Rational, NodeId>,
    /// The nodes whose values arithmetic decides, each with its form over the plugin's variables.
    pub(super) shared: Vec<(NodeId, Expr)>,
    /// The negated equalities of numbers and arrays that some clause relies on. Different classes are not enough there.
    pub(super) denials: Vec<(Lit, [NodeId; 2])>,
    /// The demands that have been met.
    pub(super) met: HashSet<Demand>,
    changes: Vec<Change>,
    /// The numbers of changes and nodes at each push.
    scopes: Vec<(usize, usize)>,
}

/// The functions that are no symbols have numbers that no symbol has.
const SELECT: Label = Label::Function(0);
const STORE: Label = Label::Function(1);

/// The label of a term's node, and the terms of its arguments.
pub(crate) fn shape(terms: &Terms, term: TermId) -> (Label, &[TermId]) {
    match (terms.kind(term), terms.args(term)) {
        (Kind::App(Op::Apply), [function, args @ ..]) => (Label::Function(function.index() as u32), args),
        (Kind::App(Op::Select), args) => (SELECT, args),
        (Kind::App(Op::Store), args) => (STORE, args),
        (Kind::Constructor | Kind::True | Kind::False, _) => (Label::Value, &[]),
        _ if terms.value(term).is_some() => (Label::Value, &[]),
        _ => (Label::Opaque, &[]),
    }
}

impl Combination {
    /// For a search that has this many scopes open, and no decision made.
    pub fn new(scopes: usize, tuning: &Tuning) -> Self {
        let mut combination = Self {
            closure: Closure::new(tuning),
            terms_of: vec![TermId::TRUE, TermId::FALSE],
            nodes: [(TermId::TRUE, NodeId::TRUE), (TermId::FALSE, NodeId::FALSE)].into(),
            numbers: HashMap::new(),
            shared: Vec::new(),
            denials: Vec::new(),
            met: HashSet::new(),
            changes: Vec::new(),
            scopes: Vec::new(),
        };
        for _ in 0..scopes {
            combination.push();
        }
        combination
    }

    pub fn node(&self, term: TermId) -> Option<NodeId> {
        self.nodes.get(&term).copied()
    }

    /// The node of a term. The terms that get new nodes are added to `fresh`, arguments first.
    pub fn intern(&mut self, terms: &Terms, root: TermId, fresh: &mut Vec<TermId>) -> NodeId {
        if let Some(node) = self.node(root) {
            return node;
        }
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let ((label, args), height) = (shape(terms, term), stack.len());
            stack.extend(args.iter().rev().filter(|&&arg| self.node(arg).is_none()));
            if stack.len() > height {
                continue;
            }
            stack.pop();
            if self.node(term).is_some() {
                continue;
            }
            let node = terms.value(term).and_then(|value| self.numbers.get(value).copied()).unwrap_or_else(|| {
                let args: smallvec::SmallVec<[NodeId; 4]> = args.iter().map(|arg| self.nodes[arg]).collect();
                self.terms_of.push(term);
                fresh.push(term);
                self.closure.graph.add(label, &args)
            });
            if let Some(value) = terms.value(term)
                && self.numbers.try_insert(value.clone(), node).is_ok()
            {
                self.changes.push(Change::Number(value.clone()));
            }
            self.nodes.insert(term, node);
            self.changes.push(Change::Interned(term));
        }
        self.nodes[&root]
    }

    /// Makes a literal stand for an equality whose sides have these nodes.
    pub fn add_equality(&mut self, atom: TermId, sides: [NodeId; 2], lit: Lit) {
        self.terms_of.push(atom);
        self.closure.add_equality(sides, lit);
    }

    /// Says that a term with a node has the value of a linear form.
    pub fn share(&mut self, term: TermId, form: Expr) {
        self.shared.push((self.nodes[&term], form));
        self.changes.push(Change::Shared);
    }

    /// Says that two numbers or arrays must have different values while a literal is true.
    pub fn deny(&mut self, lit: Lit, sides: [NodeId; 2]) {
        self.denials.push((lit, sides));
        self.changes.push(Change::Denied);
    }

    /// Takes note that a demand is being met. Returns false if it has been before.
    pub fn meet(&mut self, demand: Demand) -> bool {
        let is_new = self.met.insert(demand);
        if is_new {
            self.changes.push(Change::Met(demand));
        }
        is_new
    }

    /// The lemmas that the closure has proposed.
    pub fn take_shortcuts(&mut self) -> Vec<Demand> {
        let demand = |Shortcut::Transitivity(nodes)| {
            Demand::Axiom(Axiom::Transitivity(nodes.map(|node: NodeId| self.terms_of[node.index()])))
        };
        self.closure.take_shortcuts().into_iter().map(demand).collect()
    }

    /// Opens a scope, with a level of its own.
    pub fn push(&mut self) {
        self.scopes.push((self.changes.len(), self.terms_of.len()));
        self.closure.open_level();
    }

    pub fn pop(&mut self) {
        let (changes, nodes) = self.scopes.pop().expect("a scope is open");
        self.closure.backtrack(self.scopes.len());
        self.terms_of.truncate(nodes);
        for change in self.changes.drain(changes..) {
            match change {
                Change::Interned(term) => _ = self.nodes.remove(&term),
                Change::Number(value) => _ = self.numbers.remove(&value),
                Change::Shared => _ = self.shared.pop(),
                Change::Denied => _ = self.denials.pop(),
                Change::Met(demand) => _ = self.met.remove(&demand),
            }
        }
    }

    /// Whether it has no term left.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }
}
