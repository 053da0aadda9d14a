//! What the search needs of a theory. docs/embedding.md has the protocol.

use std::fmt::Debug;
use std::hash::Hash;

use crate::base::lit::{Lit, Verdict};

/// Where the theory gets a literal for a new atom.
pub(crate) type Fresh<'a, Atom> = &'a mut dyn FnMut(&Atom) -> Option<Lit>;

pub(crate) trait Theory {
    /// What the theory may ask a new literal for. The search only compares and stores it.
    type Atom: Clone + Debug + Eq + Hash;

    /// The size of an atom, as a measure of what branching on it costs.
    fn bits(atom: &Self::Atom) -> u64;
    fn assign(&mut self, lit: Lit);
    fn open_level(&mut self);
    fn backtrack(&mut self, level: usize);
    fn push(&mut self);
    fn pop(&mut self);
    fn check(&mut self) -> Verdict;
    fn final_check_or_split(&mut self, fresh: Fresh<Self::Atom>) -> Option<Verdict>;
    fn lemmas(&mut self, conflict: &[Lit], base_level: usize, fresh: Fresh<Self::Atom>) -> Vec<Vec<Lit>>;
    fn lemmas_for_choices(&mut self, choices: &[Vec<&[Lit]>], fresh: Fresh<Self::Atom>) -> Vec<Vec<Lit>>;
    fn next_propagation(&mut self) -> Option<Lit>;
    fn explain(&mut self, lit: Lit) -> &[Lit];
    fn suggest_phase(&self, lit: Lit) -> Option<bool>;
    /// Unassigned literals of which one should be decided next, such as those that a relaxation leaves fractional.
    fn branching_candidates(&self) -> &[Lit] {
        &[]
    }
    /// Says, with no decision made, that the problem is hard enough to spend more on.
    fn intensify(&mut self);
    /// Whether the theory has lemmas on demand that only the search's caller can add. The search then pauses.
    fn wants_pause(&self) -> bool;
}
