//! Dynamic Ackermannization (de Moura and Bjørner): a step that many explanations repeat becomes a lemma.
//!
//! Over the input's atoms alone, a chain of n diamonds takes 2^n conflicts, one for each path. The lemma
//! `a = b and b = c imply a = c` brings the atom `a = c`, and clauses over such atoms cover all paths at once.

use hashbrown::HashMap;

use super::node::NodeId;
use crate::base::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shortcut {
    /// The first node equals the last if the one in the middle equals both.
    Transitivity([NodeId; 3]),
}

#[derive(Debug, Default)]
pub(super) struct Ackermann {
    uses: HashMap<Shortcut, u32>,
    proposed: Vec<Shortcut>,
    /// The explanations since the first of those was proposed.
    waited: usize,
    shortest_path: usize,
    threshold: u32,
    delay: usize,
}

impl Ackermann {
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        (self.shortest_path, self.threshold) = (tuning.transitivity_path, tuning.transitivity_uses);
        self.delay = tuning.transitivity_delay;
    }

    /// Whether a path of this many nodes is worth a shortcut.
    #[inline]
    pub fn is_long(&self, nodes: usize) -> bool {
        nodes >= self.shortest_path
    }

    pub fn count(&mut self, shortcut: Shortcut) {
        let uses = self.uses.entry(shortcut).or_default();
        *uses = uses.saturating_add(1);
        if *uses == self.threshold {
            self.proposed.push(shortcut);
        }
    }

    pub fn on_explanation(&mut self) {
        self.waited += usize::from(!self.proposed.is_empty());
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.waited > self.delay
    }

    pub fn take(&mut self) -> Vec<Shortcut> {
        self.waited = 0;
        std::mem::take(&mut self.proposed)
    }

    /// For when nodes are gone.
    pub fn forget(&mut self) {
        self.uses = HashMap::new();
        self.take();
    }
}
