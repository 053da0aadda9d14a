//! All theories as one, for the crate's own search.

use super::arithmetic::Theory;
use crate::base::linear::Constraint;
use crate::base::lit::{Lit, Verdict};
use crate::sat::{self, Fresh};

#[derive(Debug, Default)]
pub(crate) struct Theories {
    pub arithmetic: Theory,
}

const PROTOCOL: &str = "the search keeps the protocol";

/// The search is a host like any other: it uses the plugin's public methods.
impl sat::Theory for Theories {
    type Atom = Constraint;

    fn bits(atom: &Constraint) -> u64 {
        atom.terms().iter().map(|term| term.1.bits()).sum()
    }

    #[inline]
    fn assign(&mut self, lit: Lit) {
        self.arithmetic.assign(lit).expect(PROTOCOL);
    }

    fn open_level(&mut self) {
        self.arithmetic.open_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.arithmetic.backtrack(level).expect(PROTOCOL);
    }

    fn push(&mut self) {
        self.arithmetic.push();
    }

    fn pop(&mut self) {
        self.arithmetic.pop().expect(PROTOCOL);
    }

    #[inline]
    fn check(&mut self) -> Verdict {
        self.arithmetic.check()
    }

    fn final_check_or_split(&mut self, fresh: Fresh<Constraint>) -> Option<Verdict> {
        self.arithmetic.final_check_or_split(fresh)
    }

    fn lemmas(&mut self, conflict: &[Lit], floor: usize, fresh: Fresh<Constraint>) -> Vec<Vec<Lit>> {
        self.arithmetic.lemmas(conflict, floor, fresh)
    }

    fn lemmas_for_choices(&mut self, choices: &[Vec<&[Lit]>], fresh: Fresh<Constraint>) -> Vec<Vec<Lit>> {
        self.arithmetic.lemmas_for_choices(choices, fresh)
    }

    #[inline]
    fn next_propagation(&mut self) -> Option<Lit> {
        self.arithmetic.next_propagation()
    }

    fn explain(&mut self, lit: Lit) -> &[Lit] {
        self.arithmetic.explain(lit).expect(PROTOCOL)
    }

    fn suggest_phase(&self, lit: Lit) -> Option<bool> {
        self.arithmetic.suggest_phase(lit)
    }

    fn intensify(&mut self) {
        self.arithmetic.add_opposites();
    }

    fn wants_pause(&self) -> bool {
        false
    }
}
