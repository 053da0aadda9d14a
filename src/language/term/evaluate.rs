//! The value of a term under values for its symbols.

use std::fmt;

use hashbrown::{HashMap, HashSet};

use super::rounding::euclidean_quotient;
use super::{Kind, Op, TermId, Terms};
use crate::base::number::Rational;

/// The value of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// The value of a formula.
    Bool(bool),
    /// The value of an Int or Real term.
    Number(Rational),
}

impl Constant {
    /// The truth value, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(truth) = self { Some(*truth) } else { None }
    }

    /// The number, if it is one.
    pub fn as_number(&self) -> Option<&Rational> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(truth) => truth.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

impl Op {
    /// Applies an arithmetic operator to at least one number.
    pub(super) fn compute<'a>(self, mut numbers: impl Iterator<Item = &'a Rational>) -> Rational {
        let first = numbers.next().cloned().unwrap_or_default();
        let mut rest = numbers.peekable();
        match self {
            Op::Sub if rest.peek().is_none() => -first,
            Op::Sub => rest.fold(first, |result, number| result - number),
            Op::Mul => rest.fold(first, |result, number| result * number),
            Op::Div => rest.fold(first, |result, number| result / number),
            Op::IntDiv => rest.fold(first, |result, number| euclidean_quotient(&result, number)),
            Op::Mod => rest.fold(first, |result, number| &result - euclidean_quotient(&result, number) * number),
            Op::ToInt => first.floor(),
            _ => rest.fold(first, |result, number| result + number),
        }
    }
}

/// Evaluates terms under one model, each shared subterm once.
#[derive(Debug, Default)]
pub(crate) struct Evaluator {
    seen: HashSet<TermId>,
    values: HashMap<TermId, Constant>,
}

impl Evaluator {
    /// Requires that `symbol` gives values of the right sort, and the same ones in every call.
    pub fn evaluate(&mut self, terms: &Terms, root: TermId, mut symbol: impl FnMut(TermId) -> Constant) -> Constant {
        for term in terms.subterms(root, &mut self.seen) {
            let value = match (terms.kind(term), terms.value(term)) {
                (_, Some(value)) => Constant::Number(value.clone()),
                (Kind::App(op), _) => self.apply(op, terms.args(term)),
                (Kind::Symbol, _) => symbol(term),
                (kind, _) => Constant::Bool(kind == Kind::True),
            };
            self.values.insert(term, value);
        }
        self.values[&root].clone()
    }

    fn apply(&self, op: Op, args: &[TermId]) -> Constant {
        let value = |index: usize| &self.values[&args[index]];
        let truth = |index: usize| *value(index) == Constant::Bool(true);
        let order = || value(0).as_number().cmp(&value(1).as_number());
        let mut indices = 0..args.len();
        Constant::Bool(match op {
            Op::Not => !truth(0),
            Op::And => indices.all(truth),
            Op::Or => indices.any(truth),
            Op::Implies => !truth(0) || truth(1),
            Op::Xor => truth(0) != truth(1),
            Op::Eq => value(0) == value(1),
            Op::Distinct => indices.map(value).collect::<HashSet<_>>().len() == args.len(),
            Op::Le => order().is_le(),
            Op::Lt => order().is_lt(),
            Op::Ge => order().is_ge(),
            Op::Gt => order().is_gt(),
            Op::Ite => return value(if truth(0) { 1 } else { 2 }).clone(),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::ToReal | Op::IntDiv | Op::Mod | Op::ToInt => {
                return Constant::Number(op.compute(indices.filter_map(|index| value(index).as_number())));
            }
            Op::Abs | Op::IsInt | Op::Divisible => unreachable!("no node has `{op}`"),
        })
    }
}
