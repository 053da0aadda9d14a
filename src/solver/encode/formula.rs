//! Signed formulas, and the clauses that define each in terms of its parts.
//!
//! The encoder and the proof writer both take their clauses from here, so they cannot disagree.

use std::ops::Not;

use smallvec::{SmallVec, smallvec};

use crate::base::linear::Constraint;
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};

/// A Boolean term that does not start with `not`, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula {
    pub term: TermId,
    pub positive: bool,
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self { term: self.term, positive: !self.positive }
    }
}

/// A clause of terms as they stand, so possibly with `not`s of their own, each with a sign.
pub(crate) type Parts = SmallVec<[(TermId, bool); 4]>;

/// An atom split on an `ite` within it.
pub(crate) struct Lift {
    /// The coefficient of the `ite` in the left side minus the right side.
    pub coefficient: Rational,
    /// The atom with the `ite` replaced by one of its branches.
    pub atom: TermId,
}

/// Whether a term compares numbers with `=`, `<=`, `<`, `>=` or `>`.
pub(crate) fn is_atom(terms: &Terms, term: TermId) -> bool {
    match terms.kind(term) {
        Kind::App(Op::Le | Op::Lt | Op::Ge | Op::Gt) => true,
        Kind::App(Op::Eq) => terms.sort(terms.args(term)[0]).is_number(),
        _ => false,
    }
}

pub(crate) fn is_ite(terms: &Terms, term: TermId) -> bool {
    terms.kind(term) == Kind::App(Op::Ite)
}

/// The `ite` that is 1 where a formula holds, and 0 elsewhere.
pub(crate) fn indicator_term(terms: &mut Terms, formula: TermId) -> TermId {
    let [one, zero] = [Rational::ONE, Rational::ZERO].map(|value| terms.literal(value, Sort::Int));
    terms.app(Op::Ite, &[formula, one, zero])
}

/// If an atom compares an `ite` with a constant, the side on which the `ite` is.
pub(super) fn ite_side(terms: &Terms, atom: TermId) -> Option<usize> {
    let sides = terms.args(atom);
    (0..2).find(|&side| is_ite(terms, sides[side]) && terms.value(sides[1 - side]).is_some())
}

/// The `ite` that an atom compares with a constant, if it does.
pub(crate) fn compared_ite(terms: &Terms, atom: TermId) -> Option<TermId> {
    ite_side(terms, atom).map(|side| terms.args(atom)[side])
}

/// An atom that compares an `ite` with a constant, with another term in place of the `ite`.
pub(crate) fn at_leaf(terms: &mut Terms, atom: TermId, leaf: TermId) -> Lift {
    let (Kind::App(op), Some(side)) = (terms.kind(atom), ite_side(terms, atom)) else {
        unreachable!("a side is an ite")
    };
    let (mut sides, constant) = ([leaf; 2], terms.args(atom)[1 - side]);
    let value = terms.value(constant).filter(|_| terms.kind(constant) != Kind::Number).cloned();
    sides[1 - side] = value.map_or(constant, |value| terms.number(&value, terms.sort(constant)));
    let coefficient = if side == 0 { Rational::ONE } else { Rational::MINUS_ONE };
    Lift { coefficient, atom: terms.app(op, &sides) }
}

/// Splits an atom on an `ite` within it, and takes the first branch or the second.
pub(crate) fn lift(terms: &mut Terms, atom: TermId, ite: TermId, first: bool) -> Lift {
    let (Kind::App(op), &[left, right]) = (terms.kind(atom), terms.args(atom)) else {
        unreachable!("an atom is binary")
    };
    let branch = terms.args(ite)[if first { 1 } else { 2 }];
    if ite_side(terms, atom).is_some() {
        return at_leaf(terms, atom, branch);
    }
    let mut form = terms.difference(left, right);
    let (var, coefficient) = form.terms.iter_mut().find(|term| term.0 == ite.to_var()).expect("the atom has the ite");
    let coefficient = coefficient.clone();
    *var = branch.to_var();
    let sum = terms.sum(&form.terms);
    let constant = terms.number(&-form.constant, terms.sort(sum));
    Lift { coefficient, atom: terms.app(op, &[sum, constant]) }
}

/// The conjunction of disequalities that a `distinct` stands for.
pub(crate) fn pairwise(terms: &mut Terms, distinct: TermId) -> TermId {
    let args = terms.args(distinct).to_vec();
    if args.len() > 2 && terms.sort(args[0]) == Sort::Bool {
        return TermId::FALSE;
    }
    let mut pairs = Vec::new();
    for (index, &first) in args.iter().enumerate() {
        for &second in &args[index + 1..] {
            let equality = terms.app(Op::Eq, &[first, second]);
            pairs.push(terms.app(Op::Not, &[equality]));
        }
    }
    if let [single] = pairs[..] { single } else { terms.app(Op::And, &pairs) }
}

impl Formula {
    #[inline]
    pub fn new(terms: &Terms, term: TermId, positive: bool) -> Self {
        let (term, even) = terms.strip_not(term);
        Self { term, positive: positive == even }
    }

    /// The formula as a term.
    pub fn to_term(self, terms: &mut Terms) -> TermId {
        if self.positive { self.term } else { terms.app(Op::Not, &[self.term]) }
    }

    /// What an inequality, or its negation, says as written.
    pub fn constraint(self, terms: &mut Terms) -> Option<Constraint> {
        terms.constraint(self.term).map(|constraint| if self.positive { constraint } else { constraint.negated() })
    }

    /// The same with whole coefficients without a common factor, and tightened: the row that the theory gets.
    pub fn row(self, terms: &mut Terms) -> Option<Constraint> {
        self.constraint(terms).map(|constraint| normalized(terms, constraint))
    }
}

pub(crate) fn normalized(terms: &Terms, mut constraint: Constraint) -> Constraint {
    constraint.make_primitive();
    constraint.tighten(|var| terms.is_int(var));
    constraint
}

/// A formula that is the conjunction of some clauses: any but a symbol, a constant or a plain inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Compound {
    pub formula: Formula,
    /// The `ite` on which it is split, if it is an atom.
    pub lifted: Option<TermId>,
}

impl Compound {
    pub fn op(self, terms: &Terms) -> Op {
        let Kind::App(op) = terms.kind(self.formula.term) else { unreachable!("a compound is an application") };
        op
    }

    /// The number of its clauses.
    pub fn clauses(self, terms: &Terms) -> usize {
        let Formula { term, positive } = self.formula;
        match (self.op(terms), positive) {
            _ if self.lifted.is_some() => 2,
            (Op::And, true) | (Op::Or | Op::Implies, false) => terms.args(term).len(),
            (Op::And | Op::Or | Op::Implies | Op::Distinct, _) => 1,
            (Op::Eq, false) if is_atom(terms, term) => 1,
            _ => 2,
        }
    }

    /// One of its clauses, in the order of the Alethe rule that states it.
    pub fn clause(self, terms: &mut Terms, index: usize) -> Parts {
        let Formula { term, positive } = self.formula;
        let first = index == 0;
        if let Some(ite) = self.lifted {
            let atom = lift(terms, term, ite, first).atom;
            return smallvec![(terms.args(ite)[0], !first), (atom, positive)];
        }
        let args = terms.args(term);
        match (self.op(terms), positive) {
            (Op::And, true) | (Op::Or, false) => smallvec![(args[index], positive)],
            (Op::And | Op::Or, _) => args.iter().map(|&arg| (arg, positive)).collect(),
            (Op::Implies, true) => smallvec![(args[0], false), (args[1], true)],
            (Op::Implies, false) => smallvec![(args[index], first)],
            (Op::Ite, _) => smallvec![(args[0], first), (args[2 - index], positive)],
            (Op::Distinct, _) => smallvec![(pairwise(terms, term), positive)],
            (Op::Eq, _) if is_atom(terms, term) => {
                let sides = [[args[0], args[1]], [args[1], args[0]]];
                let wanted = if positive { &sides[index..=index] } else { &sides };
                wanted.iter().map(|sides| (terms.app(Op::Le, sides), positive)).collect()
            }
            // What is left says that two formulas differ, or that they agree.
            (op, _) => smallvec![(args[0], first), (args[1], first == ((op == Op::Xor) == positive))],
        }
    }
}
