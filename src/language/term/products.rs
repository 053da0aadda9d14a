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

/// The sort of an operator that multiplies or divides.
pub(crate) fn product_sort(terms: &Terms, op: Op, args: &[TermId]) -> Sort {
    match op {
        Op::Divisible => Sort::Bool,
        _ if op == Op::Div || args.iter().any(|&arg| terms.sort(arg) == Sort::Real) => Sort::Real,
        _ => Sort::Int,
    }
}

/// A linear term that equals the application. Requires an operator that multiplies or divides, and right sorts.
#[cold]
pub(super) fn linear_product(terms: &mut Terms, op: Op, args: &[TermId]) -> Result<TermId, TermError> {
    let mut factors: Vec<_> = args.iter().map(|&arg| (arg, values_of(terms, arg))).collect();
    if op == Op::Mul {
        let zero = Some(Values::from([Rational::ZERO]));
        if factors.iter().any(|factor| factor.1 == zero) {
            return Ok(terms.literal(Rational::ZERO, product_sort(terms, op, args)));
        }
        factors.sort_by_key(|factor| factor.1.is_some());
    }
    let mut product = factors.remove(0).0;
    for (factor, values) in factors {
        let mut cases = None;
        for value in values.ok_or(TermError::Nonlinear)?.iter().rev() {
            let value = terms.number(value, terms.sort(factor));
            let multiple = terms.apply(op, &[product, value])?;
            cases = Some(cases.map_or(multiple, |greater| {
                let condition = terms.app(Op::Le, &[factor, value]);
                terms.app(Op::Ite, &[condition, multiple, greater])
            }));
        }
        product = cases.expect("a term has a value");
    }
    Ok(product)
}

/// 0 for a product with 0, the branch that is taken for an `ite` with a constant condition, or else the term.
#[cold]
pub(crate) fn without_idle_parts(terms: &mut Terms, term: TermId) -> TermId {
    match (terms.kind(term), terms.args(term)) {
        (Kind::App(Op::Mul), args) if args.iter().any(|&arg| terms.value(arg).is_some_and(Rational::is_zero)) => {
            terms.literal(Rational::ZERO, terms.sort(term))
        }
        (Kind::App(Op::Ite), &[condition, then, otherwise]) if let Some(truth) = ground_truth(terms, condition) => {
            let branch = if truth { then } else { otherwise };
            if terms.sort(branch) == terms.sort(term) { branch } else { terms.app(Op::ToReal, &[branch]) }
        }
        _ => term,
    }
}

/// A few numbers that include every value of the term.
fn values_of(terms: &mut Terms, root: TermId) -> Option<Values> {
    let (mut known, mut stack) = (HashMap::<TermId, Values>::new(), vec![root]);
    while let Some(&term) = stack.last() {
        if terms.kind(term) == Kind::Symbol || terms.is_application(term) || known.len() + stack.len() > FACTOR_TERMS {
            return None;
        }
        let height = stack.len();
        if !known.contains_key(&term) {
            // An unknown part gets a stand-in, and the term is taken up again after it.
            let values = values_by_parts(terms, term, |part| {
                known.get(&part).cloned().unwrap_or_else(|| {
                    stack.push(part);
                    Values::new()
                })
            })?;
            if stack.len() == height {
                known.insert(term, values);
            }
        }
        if stack.len() == height {
            stack.pop();
        }
    }
    known.remove(&root)
}

fn values_by_parts(terms: &mut Terms, term: TermId, mut part: impl FnMut(TermId) -> Values) -> Option<Values> {
    match (terms.kind(term), terms.args(term)) {
        (Kind::App(Op::Ite), &[condition, then, otherwise]) => match ground_truth(terms, condition) {
            Some(truth) => Some(part(if truth { then } else { otherwise })),
            None => Some(&part(then) | &part(otherwise)).filter(|values| values.len() <= FACTOR_VALUES),
        },
        (Kind::App(op), &[number, ref divisor @ ..]) if terms.is_rounding(term) => {
            let divisor = divisor.first().and_then(|&divisor| terms.value(divisor));
            Some(part(number).iter().map(|value| op.compute([value].into_iter().chain(divisor))).collect())
        }
        _ => {
            let form = terms.linear(term);
            form.terms().iter().try_fold(Values::from([form.constant().clone()]), |sums, (var, coefficient)| {
                pairwise(&sums, &part(TermId::from_var(*var)), |sum, value| sum + coefficient * value)
            })
        }
    }
}

/// The value of a small formula without symbols.
fn ground_truth(terms: &Terms, formula: TermId) -> Option<bool> {
    let (mut seen, mut stack) = (HashSet::new(), vec![formula]);
    while let Some(term) = stack.pop() {
        if terms.kind(term) == Kind::Symbol || terms.is_application(term) || seen.len() > FACTOR_TERMS {
            return None;
        }
        stack.extend(terms.args(term).iter().filter(|&&arg| seen.insert(arg)));
    }
    Evaluator::default().evaluate(terms, formula, |_| -> Constant { unreachable!("there is no symbol") }).as_bool()
}
