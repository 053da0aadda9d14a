//! The literals that the closure follows: their nodes, their values, and those that it has implied.

use hashbrown::HashMap;

use super::node::NodeId;
use crate::base::lit::Lit;

#[derive(Clone, Copy, Debug, Default)]
struct Variable {
    node: Option<NodeId>,
    /// Its true literal, and how many changes came before that was assigned.
    assigned: Option<(Lit, u32)>,
    /// The same for the literal that the closure has implied.
    implied: Option<(Lit, u32)>,
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Linked(Lit),
    Listed([NodeId; 2]),
    Assigned(Lit),
    Implied(Lit),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct AtomsMark(usize);

#[derive(Debug, Default)]
pub(super) struct Atoms {
    vars: Vec<Variable>,
    /// By their sides, the older first.
    equalities: HashMap<[NodeId; 2], Lit>,
    changes: Vec<Change>,
    /// The implied literals among the changes before this index have been handed to the search.
    delivered: usize,
}

fn ordered([first, second]: [NodeId; 2]) -> [NodeId; 2] {
    [first.min(second), first.max(second)]
}

impl Atoms {
    pub fn link(&mut self, node: NodeId, lit: Lit) {
        self.vars.resize(self.vars.len().max(lit.var() + 1), Variable::default());
        self.vars[lit.var()].node = Some(node);
        self.changes.push(Change::Linked(lit));
    }

    pub fn list_equality(&mut self, sides: [NodeId; 2], lit: Lit) {
        if self.equalities.try_insert(ordered(sides), lit).is_ok() {
            self.changes.push(Change::Listed(ordered(sides)));
        }
    }

    pub fn equality(&self, sides: [NodeId; 2]) -> Option<Lit> {
        self.equalities.get(&ordered(sides)).copied()
    }

    #[inline]
    pub fn node(&self, lit: Lit) -> Option<NodeId> {
        self.vars.get(lit.var())?.node
    }

    /// The number of changes so far.
    pub fn now(&self) -> u32 {
        self.changes.len() as u32
    }

    /// Returns the literal's node, if it has one and this is news.
    #[inline]
    pub fn assign(&mut self, lit: Lit) -> Option<NodeId> {
        let now = self.now();
        let variable = self.vars.get_mut(lit.var()).filter(|variable| variable.assigned.is_none())?;
        let node = variable.node?;
        variable.assigned = Some((lit, now));
        self.changes.push(Change::Assigned(lit));
        Some(node)
    }

    /// Whether a linked literal was true at some time.
    pub fn was_true(&self, lit: Lit, time: u32) -> bool {
        self.vars[lit.var()].assigned.is_some_and(|(assigned, since)| assigned == lit && since < time)
    }

    #[inline]
    pub fn imply(&mut self, lit: Lit) {
        let now = self.now();
        let variable = &mut self.vars[lit.var()];
        if variable.assigned.is_none() && variable.implied.is_none() {
            variable.implied = Some((lit, now));
            self.changes.push(Change::Implied(lit));
        }
    }

    #[inline]
    pub fn next_implied(&mut self) -> Option<Lit> {
        while let Some(&change) = self.changes.get(self.delivered) {
            self.delivered += 1;
            if let Change::Implied(lit) = change
                && self.vars[lit.var()].assigned.is_none()
            {
                return Some(lit);
            }
        }
        None
    }

    /// The node of an implied literal, and the time at which it was implied.
    pub fn implication(&self, lit: Lit) -> Option<(NodeId, u32)> {
        let variable = self.vars.get(lit.var())?;
        let (_, time) = variable.implied.filter(|implied| implied.0 == lit)?;
        Some((variable.node?, time))
    }

    pub fn mark(&self) -> AtomsMark {
        AtomsMark(self.changes.len())
    }

    pub fn undo(&mut self, AtomsMark(length): AtomsMark) {
        for change in self.changes.drain(length..) {
            match change {
                Change::Linked(lit) => self.vars[lit.var()].node = None,
                Change::Listed(sides) => _ = self.equalities.remove(&sides),
                Change::Assigned(lit) => self.vars[lit.var()].assigned = None,
                Change::Implied(lit) => self.vars[lit.var()].implied = None,
            }
        }
        self.delivered = self.delivered.min(length);
    }
}
