//! What the search needs of a theory, and how the plugin gives it.

use crate::linear::Constraint;
use crate::theory::{self, Lit, Verdict};

/// Where the theory gets a literal for a new atom.
pub(crate) type Fresh<'a> = &'a mut dyn FnMut(&Constraint) -> Option<Lit>;

/// What the search needs of a theory. docs/embedding.md has the protocol.
pub(crate) trait Theory {
    fn assign(&mut self, lit: Lit);
    fn open_level(&mut self);
    fn backtrack(&mut self, level: usize);
    fn push(&mut self);
    fn pop(&mut self);
    fn check(&mut self) -> Verdict;
    fn final_check_or_split(&mut self, fresh: Fresh) -> Option<Verdict>;
    fn lemmas(&mut self, conflict: &[Lit], floor: usize, fresh: Fresh) -> Vec<Vec<Lit>>;
    fn lemmas_for_choices(&mut self, choices: &[Vec<&[Lit]>], fresh: Fresh) -> Vec<Vec<Lit>>;
    fn next_propagation(&mut self) -> Option<Lit>;
    fn explain(&mut self, lit: Lit) -> &[Lit];
    fn suggest_phase(&self, lit: Lit) -> Option<bool>;
    /// Says, with no decision made, that the problem is hard enough to spend more on.
    fn intensify(&mut self);
}

const PROTOCOL: &str = "the search keeps the protocol";

/// The search is a host like any other: it uses the plugin's public methods.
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
    fn check(&mut self) -> Verdict {
        self.check()
    }

    fn final_check_or_split(&mut self, fresh: Fresh) -> Option<Verdict> {
        self.final_check_or_split(fresh)
    }

    fn lemmas(&mut self, conflict: &[Lit], floor: usize, fresh: Fresh) -> Vec<Vec<Lit>> {
        self.lemmas(conflict, floor, fresh)
    }

    fn lemmas_for_choices(&mut self, choices: &[Vec<&[Lit]>], fresh: Fresh) -> Vec<Vec<Lit>> {
        self.lemmas_for_choices(choices, fresh)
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
