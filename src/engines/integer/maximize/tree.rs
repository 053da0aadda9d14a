//! The nodes of branch and bound, each a list of changes to its parent's bounds, and the one that is being solved.
//!
//! Invariant: the snapshot and the floats have the bounds of the present node.

use std::collections::BinaryHeap;

use crate::base::number::Rational;
use crate::engines::simplex::{BoundKind, Delta, FloatSimplex, Snapshot};

/// A new bound on a variable, which excludes the parent's vertex.
#[derive(Clone)]
pub(super) struct Branch {
    pub variable: usize,
    pub kind: BoundKind,
    limit: Rational,
    /// How far the variable has to move, and the value of the parent's relaxation.
    pub distance: f64,
    pub value_before: f64,
}

impl Branch {
    /// The branch towards the whole number that is nearest to a variable's value.
    pub fn nearer(variable: usize, at: &Rational, value_before: f64) -> Self {
        let distance = (at - at.floor()).estimate();
        let down = Self { variable, kind: BoundKind::Upper, limit: at.floor(), distance, value_before };
        if distance < 0.5 { down } else { down.other() }
    }

    fn other(&self) -> Self {
        Self { kind: !self.kind, limit: &self.limit + self.kind.sign(), distance: 1.0 - self.distance, ..*self }
    }
}

/// A bound on a variable. The changes of a node are a list that ends with those of its parent.
struct Change {
    variable: usize,
    kind: BoundKind,
    limit: Rational,
    before: Option<usize>,
}

/// What the goal cannot exceed in a node.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Limit {
    At(Rational),
    None,
}

pub(super) struct Tree {
    pub snapshot: Snapshot,
    pub floats: FloatSimplex,
    /// The bounds of the variables at the root.
    root: Vec<[Option<Delta>; 2]>,
    changes: Vec<Change>,
    /// For each node that was put off, its parent's last change and its own branch.
    postponed: Vec<(Option<usize>, Branch)>,
    /// Those of them that are open, the best first, and then the newest.
    open: BinaryHeap<(Limit, usize)>,
    /// The present node: its last change, its branch and its limit. It has none of those once the tree is exhausted.
    last_change: Option<usize>,
    branch: Option<Branch>,
    limit: Option<Limit>,
    /// The greatest limit among the nodes that were abandoned.
    abandoned: Option<Limit>,
}

impl Tree {
    pub fn new(snapshot: Snapshot, floats: FloatSimplex) -> Self {
        Self {
            root: snapshot.bounds[..snapshot.variables()].to_vec(),
            snapshot,
            floats,
            changes: Vec::new(),
            postponed: Vec::new(),
            open: BinaryHeap::new(),
            last_change: None,
            branch: None,
            limit: Some(Limit::None),
            abandoned: None,
        }
    }

    pub fn last_branch(&self) -> Option<&Branch> {
        self.branch.as_ref()
    }

    /// What the goal cannot exceed in the present node.
    pub fn bound(&self) -> Option<&Rational> {
        if let Some(Limit::At(bound)) = &self.limit { Some(bound) } else { None }
    }

    pub fn lower_bound_to(&mut self, bound: Rational) {
        self.limit = self.limit.take().min(Some(Limit::At(bound)));
    }

    /// What the goal cannot exceed anywhere, given a value that it reaches.
    pub fn upper_bound(&self, reached: &Rational) -> Option<Rational> {
        let limits = self.limit.iter().chain(&self.abandoned).chain(self.open.peek().map(|node| &node.0));
        match limits.max() {
            None => Some(reached.clone()),
            Some(Limit::At(bound)) => Some(bound.max(reached).clone()),
            Some(Limit::None) => None,
        }
    }

    /// Adds a bound to the present node, unless it has a tighter one. Its bounds may cross then, which floats do not
    /// see; but whatever bound is proved for a node without solutions is true.
    pub fn tighten(&mut self, variable: usize, kind: BoundKind, limit: Rational) {
        if self.apply(variable, kind, limit.clone()) {
            self.changes.push(Change { variable, kind, limit, before: self.last_change });
            self.last_change = Some(self.changes.len() - 1);
        }
    }

    fn apply(&mut self, variable: usize, kind: BoundKind, limit: Rational) -> bool {
        let limit = Delta::from(limit);
        let is_tighter = self.snapshot.bound(variable, kind).is_none_or(|old| kind.is_past(old, &limit));
        if is_tighter {
            self.snapshot.bounds[variable][kind as usize] = Some(limit);
            self.floats.update_bounds(variable, &self.snapshot);
        }
        is_tighter
    }

    /// Goes on to one child of the present node, and leaves the other open.
    pub fn split(&mut self, branch: Branch) {
        self.open.push((self.limit.clone().expect("there is a node"), self.postponed.len()));
        self.postponed.push((self.last_change, branch.other()));
        self.enter(branch);
    }

    fn enter(&mut self, branch: Branch) {
        self.tighten(branch.variable, branch.kind, branch.limit.clone());
        self.branch = Some(branch);
    }

    /// Gives up the present node, whose limit then counts for good.
    pub fn abandon(&mut self) {
        self.abandoned = self.abandoned.take().max(self.limit.take());
    }

    /// Leaves the present node for the best open one, if there is any.
    pub fn take_open_node(&mut self) -> bool {
        self.limit = None;
        let Some((limit, node)) = self.open.pop() else { return false };
        for variable in 0..self.root.len() {
            if self.snapshot.bounds[variable] != self.root[variable] {
                self.snapshot.bounds[variable].clone_from(&self.root[variable]);
                self.floats.update_bounds(variable, &self.snapshot);
            }
        }
        let (mut next, branch) = self.postponed[node].clone();
        (self.last_change, self.limit) = (next, Some(limit));
        while let Some(change) = next.map(|index| &self.changes[index]) {
            next = change.before;
            self.apply(change.variable, change.kind, change.limit.clone());
        }
        self.enter(branch);
        true
    }
}
