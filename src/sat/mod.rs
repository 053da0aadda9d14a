//! A CDCL search, generic over a theory.
//!
//! `search` is the loop. It drives the parts that each own their state: `clauses` (storage and watched
//! literals), `trail` (the assignment), `analyze` (learning), `order` (decisions), `restart`, and `log`
//! (resolution steps, if someone asked for them).

mod analyze;
mod clauses;
mod log;
mod order;
mod restart;
mod search;
mod trail;

pub(crate) use log::{Justification, Log, StepId};
pub(crate) use search::{Outcome, Sat};

use crate::theory::{self, Lit, Verdict};

/// What the search needs of a theory. docs/embedding.md has the protocol.
pub(crate) trait Theory {
    fn assign(&mut self, lit: Lit);
    fn open_level(&mut self);
    fn backtrack(&mut self, level: usize);
    fn push(&mut self);
    fn pop(&mut self);
    fn check(&mut self, complete: bool) -> Verdict;
    fn next_propagation(&mut self) -> Option<Lit>;
    fn explain(&mut self, lit: Lit) -> &[Lit];
    fn suggest_phase(&self, lit: Lit) -> Option<bool>;
    /// Says, with no decision made, that the problem is hard enough to spend more on.
    fn intensify(&mut self);
}

const PROTOCOL: &str = "the search keeps the protocol";

/// The search is a host like any other: it uses the plugin's public methods, but for `add_opposites`, in place of
/// which another host has `register_both`.
impl Theory for theory::Theory {
    #[inline]
    fn assign(&mut self, lit: Lit) {
        self.assign(lit).expect(PROTOCOL);
    }

    fn open_level(&mut self) {
        self.open_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.backtrack(level).expect(PROTOCOL);
    }

    fn push(&mut self) {
        self.push();
    }

    fn pop(&mut self) {
        self.pop().expect(PROTOCOL);
    }

    #[inline]
    fn check(&mut self, complete: bool) -> Verdict {
        if complete { self.final_check() } else { self.check() }
    }

    #[inline]
    fn next_propagation(&mut self) -> Option<Lit> {
        self.next_propagation()
    }

    fn explain(&mut self, lit: Lit) -> &[Lit] {
        self.explain(lit).expect(PROTOCOL)
    }

    fn suggest_phase(&self, lit: Lit) -> Option<bool> {
        self.suggest_phase(lit)
    }

    fn intensify(&mut self) {
        self.add_opposites();
    }
}
