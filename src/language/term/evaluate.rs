//! The value of a term under values for its symbols.

use hashbrown::{HashMap, HashSet};

use super::{Builtin, Constant, Kind, Mapping, Op, TermId, Terms};
use crate::base::number::Rational;

/// The quotient that leaves a remainder from 0 up to the magnitude of the divisor. Requires a divisor other than 0.
fn euclidean_quotient(dividend: &Rational, divisor: &Rational) -> Rational {
    let exact = dividend / divisor;
    if divisor.is_negative() { exact.ceil() } else { exact.floor() }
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
    /// Forgets the values of the terms with these indices.
    pub fn forget(&mut self, terms: std::ops::Range<usize>) {
        for term in terms.map(TermId::new) {
            self.seen.remove(&term);
            self.values.remove(&term);
        }
    }

    /// Gives a term a value, whatever its arguments are.
    pub fn preset(&mut self, term: TermId, value: Constant) {
        self.seen.insert(term);
        self.values.insert(term, value);
    }

    /// Requires that `symbol` gives each symbol, and each division by zero, a value of the right sort, and the same ones in every call.
    pub fn evaluate(&mut self, terms: &Terms, root: TermId, mut symbol: impl FnMut(TermId) -> Constant) -> Constant {
        for term in terms.subterms(root, &mut self.seen) {
            let value = match (terms.kind(term), terms.value(term)) {
                (_, Some(value)) => Constant::Number(value.clone()),
                (Kind::App(op @ (Op::Apply | Op::Select | Op::Store)), _) => self.access(terms, op, term),
                (Kind::App(op), _) => self.apply(op, terms.args(term)),
                (Kind::Symbol, _) => symbol(term),
                (Kind::Constructor, _) => Constant::Element(terms.constructor_index(term)),
                (Kind::Builtin, _) if matches!(terms.as_builtin(term), Some(Builtin::ConstantArray(_))) => continue,
                (Kind::Builtin, _) => symbol(term),
                (kind, _) => Constant::Bool(kind == Kind::True),
            };
            self.values.insert(term, value);
        }
        self.values[&root].clone()
    }

    /// Applies a function, or reads or writes an array.
    fn access(&self, terms: &Terms, op: Op, term: TermId) -> Constant {
        let (&head, args) = terms.args(term).split_first().expect("an application has a head");
        let mut args = Vec::from_iter(args.iter().map(|arg| self.values[arg].clone()));
        if let Some(Builtin::ConstantArray(_)) = terms.as_builtin(head) {
            return Constant::Mapping(Mapping::new(args.remove(0)).into());
        }
        let mapping = self.values[&head].as_mapping().expect("the head is a function or an array");
        if op != Op::Store {
            return mapping.get(&args).clone();
        }
        let (mut array, element) = (mapping.clone(), args.remove(1));
        array.set(args, element);
        array.into_constant(&terms.sorts, terms.sort(term))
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
            Op::Apply | Op::Select | Op::Store => unreachable!("`{op}` is an access"),
            Op::Abs | Op::IsInt | Op::Divisible => unreachable!("no node has `{op}`"),
        })
    }
}
