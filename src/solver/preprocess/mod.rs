//! Preprocessing: what is read off a batch of assertions before any of them is encoded.
//!
//! `equations` picks the asserted equations to solve for a variable, and `definitions` keeps them: that is variable
//! elimination. `ranges` finds asserted bounds, and so the Ints that are 0 or 1. No term is rewritten. The encoder asks
//! about each row as it makes it, so everything else still speaks of the input.
//!
//! Invariant: all that is known here follows from the assertions in scope, and is about symbols of which the search had
//! not heard before.

mod conjuncts;
mod definitions;
mod equations;
mod order;
mod ranges;

use hashbrown::{HashMap, HashSet};

pub(crate) use conjuncts::Conjunct;
pub(crate) use definitions::{Definition, Definitions};
pub(crate) use ranges::Ranges;

use self::conjuncts::Conjuncts;
use crate::base::number::Rational;
use crate::base::tuning::Tuning;
use crate::language::term::{Kind, Op, TermId, Terms};

#[derive(Debug, Default)]
pub(crate) struct Preprocessor {
    pub definitions: Definitions,
    /// The Int symbols that are 0 or 1, each with its lower and its upper bound, and the same in order of age.
    binaries: HashMap<TermId, [Conjunct; 2]>,
    binary_list: Vec<TermId>,
    /// Symbols that have to stay as they are, since formulas that are encoded apart share them.
    pub frozen: HashSet<TermId>,
    /// The length of `binary_list` at each push.
    scopes: Vec<usize>,
}

/// The techniques that a search can use. One that serves another host, or interpolation, has to do without some.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Techniques {
    /// Solving equations.
    pub elimination: bool,
    /// The theory of counts.
    pub counts: bool,
    /// Clauses that are added between rounds of the search.
    pub lemmas_on_demand: bool,
}

impl Techniques {
    pub const NONE: Self = Self { elimination: false, counts: false, lemmas_on_demand: false };
}

impl Default for Techniques {
    fn default() -> Self {
        Self { elimination: true, counts: true, lemmas_on_demand: true }
    }
}

impl Preprocessor {
    /// Takes in some formulas that are about to be asserted. `is_new` says that the search has not heard of a symbol.
    pub fn analyze(
        &mut self,
        terms: &mut Terms,
        formulas: &[TermId],
        (techniques, tuning): (Techniques, &Tuning),
        is_new: impl Fn(TermId) -> bool,
    ) {
        let conjuncts = Conjuncts::of(terms, formulas, |constant| matches!(constant.to_i64(), Some(-2..=2)));
        let is_free = |this: &Self, symbol| {
            is_new(symbol)
                && !this.frozen.contains(&symbol)
                && !this.is_binary(symbol)
                && !this.definitions.mentions(symbol)
        };
        if techniques.counts && tuning.counts_off == 0 {
            for (symbol, bounds) in Ranges::of_bounds(terms, &conjuncts.bounds).binaries() {
                if is_free(self, symbol) {
                    self.binaries.insert(symbol, bounds);
                    self.binary_list.push(symbol);
                }
            }
        }
        if techniques.elimination && tuning.elimination_off == 0 && !conjuncts.equations.is_empty() {
            let symbols = equations::Symbols { is_free: &|symbol| is_free(self, symbol), known: self };
            for definition in equations::solve(terms, formulas, &conjuncts.equations, &symbols, tuning) {
                self.definitions.add(terms, definition, tuning.short_definition);
            }
        }
    }

    #[inline]
    pub fn has_binaries(&self) -> bool {
        !self.binary_list.is_empty()
    }

    /// Whether a term is an Int symbol that is 0 or 1.
    pub fn is_binary(&self, term: TermId) -> bool {
        self.binaries.contains_key(&term)
    }

    /// The lower and the upper bound of such a symbol.
    pub fn bounds(&self, binary: TermId) -> [Conjunct; 2] {
        self.binaries[&binary]
    }

    /// If a variable of a linear form is a *flag*, with two values only: that where its condition holds, and the other.
    /// An `ite` of two different constants is one, and so is an Int that is 0 or 1, whose condition is to be 1.
    pub fn flag_values(&self, terms: &Terms, leaf: TermId) -> Option<[Rational; 2]> {
        match (terms.kind(leaf), terms.args(leaf)) {
            (Kind::App(Op::Ite), &[_, then, otherwise]) => {
                Some([terms.value(then)?.clone(), terms.value(otherwise)?.clone()])
                    .filter(|values| values[0] != values[1])
            }
            (Kind::Symbol, _) if self.is_binary(leaf) => Some([Rational::ONE, Rational::ZERO]),
            _ => None,
        }
    }

    /// The conjuncts on which all that is known here rests.
    pub fn premises(&self) -> impl Iterator<Item = Conjunct> {
        let bounds = self.binary_list.iter().flat_map(|&binary| self.bounds(binary));
        bounds.chain(self.definitions.all().iter().map(|definition| definition.equation))
    }

    pub fn push(&mut self) {
        self.scopes.push(self.binary_list.len());
        self.definitions.push();
    }

    pub fn pop(&mut self) {
        let binaries = self.scopes.pop().expect("a scope is open");
        for binary in self.binary_list.drain(binaries..) {
            self.binaries.remove(&binary);
        }
        self.definitions.pop();
    }
}
