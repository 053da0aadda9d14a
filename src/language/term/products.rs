//! Products and quotients that are linear, though more than one of their arguments is not a constant.
//!
//! A factor such as `(ite c 2 3)` or `(- x x)` takes only a few values. The product is then an `ite` with a
//! constant multiple for each of them.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::{Constant, Evaluator, Kind, Op, Sort, TermError, TermId, Terms};
use crate::base::limits::{FACTOR_TERMS, FACTOR_VALUES};
use crate::base::number::Rational;

type Values = BTreeSet<Rational>;

/// The results of an operation on each pair, unless they are too many.
fn pairwise(left: &Values, right: &Values, operation: impl Fn(&Rational, &Rational) -> Rational) -> Option<Values> {
    let mut results = Values::new();
    for a in left {
        results.extend(right.iter().map(|b| operation(a, b)));
        if results.len() > FACTOR_VALUES {
            return None;
        }
    }
    Some(results)
}

impl Terms {
    /// The sort of an operator that multiplies or divides.
    pub fn product_sort(&self, op: Op, args: &[TermId]) -> Sort {
        match op {
            Op::Divisible => Sort::Bool,
            _ if op == Op::Div || args.iter().any(|&arg| self.sort(arg) == Sort::Real) => Sort::Real,
            _ => Sort::Int,
        }
    }

    /// A linear term that equals the application. Requires an operator that multiplies or divides, and right sorts.
    #[cold]
    pub(super) fn linear_product(&mut self, op: Op, args: &[TermId]) -> Result<TermId, TermError> {
        let mut factors: Vec<_> = args.iter().map(|&arg| (arg, self.values_of(arg))).collect();
        if op == Op::Mul {
            let zero = Some(Values::from([Rational::ZERO]));
            if factors.iter().any(|factor| factor.1 == zero) {
                return Ok(self.literal(Rational::ZERO, self.product_sort(op, args)));
            }
            factors.sort_by_key(|factor| factor.1.is_some());
        }
        let mut product = factors.remove(0).0;
        for (factor, values) in factors {
            let mut cases = None;
            for value in values.ok_or(TermError::Nonlinear)?.iter().rev() {
                let value = self.number(value, self.sort(factor));
                let multiple = self.apply(op, &[product, value])?;
                cases = Some(cases.map_or(multiple, |greater| {
                    let condition = self.app(Op::Le, &[factor, value]);
                    self.app(Op::Ite, &[condition, multiple, greater])
                }));
            }
            product = cases.expect("a term has a value");
        }
        Ok(product)
    }

    /// 0 for a product with 0, the branch that is taken for an `ite` with a constant condition, or else the term.
    #[cold]
    pub fn without_idle_parts(&mut self, term: TermId) -> TermId {
        match (self.kind(term), self.args(term)) {
            (Kind::App(Op::Mul), args) if args.iter().any(|&arg| self.value(arg).is_some_and(Rational::is_zero)) => {
                self.literal(Rational::ZERO, self.sort(term))
            }
            (Kind::App(Op::Ite), &[condition, then, otherwise]) if let Some(truth) = self.ground_truth(condition) => {
                let branch = if truth { then } else { otherwise };
                if self.sort(branch) == self.sort(term) { branch } else { self.app(Op::ToReal, &[branch]) }
            }
            _ => term,
        }
    }

    /// A few numbers that include every value of the term.
    fn values_of(&mut self, root: TermId) -> Option<Values> {
        let (mut known, mut stack) = (HashMap::<TermId, Values>::new(), vec![root]);
        while let Some(&term) = stack.last() {
            if self.kind(term) == Kind::Symbol || self.is_application(term) || known.len() + stack.len() > FACTOR_TERMS
            {
                return None;
            }
            let height = stack.len();
            if !known.contains_key(&term) {
                // An unknown part gets a stand-in, and the term is taken up again after it.
                let values = self.values_by_parts(term, |part| {
                    known.get(&part).cloned().unwrap_or_else(|| {
                        stack.push(part);
                        Values::new()
                    })
                })?;
                known.extend((stack.len() == height).then_some((term, values)));
            }
            if stack.len() == height {
                stack.pop();
            }
        }
        known.remove(&root)
    }

    fn values_by_parts(&mut self, term: TermId, mut part: impl FnMut(TermId) -> Values) -> Option<Values> {
        match (self.kind(term), self.args(term)) {
            (Kind::App(Op::Ite), &[condition, then, otherwise]) => match self.ground_truth(condition) {
                Some(truth) => Some(part(if truth { then } else { otherwise })),
                None => Some(&part(then) | &part(otherwise)).filter(|values| values.len() <= FACTOR_VALUES),
            },
            (Kind::App(op), &[number, ref divisor @ ..]) if self.is_rounding(term) => {
                let divisor = divisor.first().and_then(|&divisor| self.value(divisor));
                Some(part(number).iter().map(|value| op.compute([value].into_iter().chain(divisor))).collect())
            }
            _ => {
                let form = self.linear(term);
                form.terms().iter().try_fold(Values::from([form.constant().clone()]), |sums, (var, coefficient)| {
                    pairwise(&sums, &part(TermId::from_var(*var)), |sum, value| sum + coefficient * value)
                })
            }
        }
    }

    /// The value of a small formula without symbols.
    fn ground_truth(&self, formula: TermId) -> Option<bool> {
        let (mut seen, mut stack) = (HashSet::new(), vec![formula]);
        while let Some(term) = stack.pop() {
            if self.kind(term) == Kind::Symbol || self.is_application(term) || seen.len() > FACTOR_TERMS {
                return None;
            }
            stack.extend(self.args(term).iter().filter(|&&arg| seen.insert(arg)));
        }
        Evaluator::default().evaluate(self, formula, |_| -> Constant { unreachable!("there is no symbol") }).as_bool()
    }
}
