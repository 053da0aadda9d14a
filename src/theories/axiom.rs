//! The valid clauses that functions, arrays and enumerations need beside congruence.
//!
//! The encoder and the proof writer both take them from here, so they cannot disagree.

use smallvec::{SmallVec, smallvec};

use crate::base::lit::Lit;
use crate::language::term::{Builtin, Kind, Op, Sort, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Axiom {
    /// The condition of an `ite` makes it equal to its first branch, or the condition's negation to its second.
    Branch { ite: TermId, first: bool },
    /// A term of an enumeration equals some constructor.
    Exhaustive(TermId),
    /// The first term equals the last if the one in the middle equals both.
    Transitivity([TermId; 3]),
    /// Two applications of one function are equal if their arguments are.
    Congruence([TermId; 2]),
    /// A store holds its element at its index.
    Written(TermId),
    /// Read over write: at any other index, a store holds what its array does.
    Untouched { store: TermId, index: TermId },
    /// Two arrays are equal, or differ at their witness.
    Extensionality([TermId; 2]),
    /// A constant array holds its element at an index.
    Constant { array: TermId, index: TermId },
    /// The default of a constant array is its element, and that of a store is that of its array.
    Default(TermId),
}

/// A lemma on demand: what has to be added to the search to rule out an assignment that has no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand {
    Axiom(Axiom),
    /// Arithmetic has to be told what this literal of an equality of numbers says.
    Rows(Lit),
    /// The same for an equality that the closure has derived, and that has no literal yet.
    Equate([TermId; 2]),
    /// The search has to give this formula a value, since it is an argument.
    Truth(TermId),
    /// An interface equality: the search has to decide whether these are equal, and try that first.
    Split([TermId; 2]),
    /// The same for an equality that seems to be implied. The search tries to refute its negation first.
    Probe([TermId; 2]),
    /// The same for two arrays, given one of the stores by which they may differ. It is read at their witness.
    Stage {
        sides: [TermId; 2],
        store: TermId,
    },
    /// This constant array has to be read at each value of its finite index sort.
    ReadAll(TermId),
}

/// Terms as they stand, each with a sign.
pub(crate) type AxiomClause = SmallVec<[(TermId, bool); 4]>;

impl Axiom {
    /// Those that say what a term means by itself, whatever other terms there are.
    pub fn defining(terms: &Terms, term: TermId) -> SmallVec<[Self; 2]> {
        match (terms.kind(term), terms.sort(term)) {
            (_, Sort::Bool) | (Kind::Constructor, _) => smallvec![],
            (Kind::App(Op::Ite), _) => [true, false].map(|first| Self::Branch { ite: term, first }).into(),
            (Kind::App(Op::Store), _) => smallvec![Self::Written(term)],
            (_, Sort::Enumeration(_)) => smallvec![Self::Exhaustive(term)],
            _ => smallvec![],
        }
    }

    pub fn clause(self, terms: &mut Terms) -> AxiomClause {
        let equal = |terms: &mut Terms, sides: [TermId; 2]| (terms.app(Op::Eq, &sides), true);
        let differ = |terms: &mut Terms, sides: [TermId; 2]| (terms.app(Op::Eq, &sides), false);
        let read = |terms: &mut Terms, array: TermId, index: TermId| terms.app(Op::Select, &[array, index]);
        match self {
            Self::Branch { ite, first } => {
                let (condition, branch) = (terms.args(ite)[0], terms.args(ite)[if first { 1 } else { 2 }]);
                smallvec![(condition, !first), equal(terms, [ite, branch])]
            }
            Self::Exhaustive(term) => {
                terms.constructors(terms.sort(term)).map(|constructor| equal(terms, [term, constructor])).collect()
            }
            Self::Transitivity([first, middle, last]) => {
                smallvec![differ(terms, [first, middle]), differ(terms, [middle, last]), equal(terms, [first, last])]
            }
            Self::Congruence([first, second]) => {
                let pairs = terms.args(first).iter().zip(terms.args(second)).map(|(&a, &b)| [a, b]);
                let pairs = Vec::from_iter(pairs.filter(|[a, b]| a != b));
                let mut clause: AxiomClause = pairs.into_iter().map(|pair| differ(terms, pair)).collect();
                clause.push(equal(terms, [first, second]));
                clause
            }
            Self::Written(store) => {
                let (index, element) = (terms.args(store)[1], terms.args(store)[2]);
                let sides = [read(terms, store, index), element];
                smallvec![equal(terms, sides)]
            }
            Self::Untouched { store, index } => {
                let (array, written) = (terms.args(store)[0], terms.args(store)[1]);
                let reads = [store, array].map(|array| read(terms, array, index));
                smallvec![equal(terms, [written, index]), equal(terms, reads)]
            }
            Self::Extensionality(arrays) => {
                let witness = terms.call(Builtin::Difference(terms.sort(arrays[0])), &arrays);
                let reads = arrays.map(|array| read(terms, array, witness));
                smallvec![equal(terms, arrays), differ(terms, reads)]
            }
            Self::Constant { array, index } => {
                let sides = [read(terms, array, index), terms.args(array)[1]];
                smallvec![equal(terms, sides)]
            }
            Self::Default(array) => {
                let default = Builtin::Default(terms.sort(array));
                let known = match *terms.args(array) {
                    [_, element] => element,
                    ref args => terms.call(default, &[args[0]]),
                };
                let sides = [terms.call(default, &[array]), known];
                smallvec![equal(terms, sides)]
            }
        }
    }
}
