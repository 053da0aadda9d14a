//! The steps that define `abs`, `div`, `mod` and `to_int`, for which Alethe has no rules.
//!
//! Each is a `rare_rewrite` that names its definition. Proofs of version 2 use cvc5's `div_intro` and `to_int_intro`.

use super::shapes::{show, split};
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId, Terms};

/// Succeeds if the clause is the named definition for these arguments.
pub(super) fn instance(terms: &mut Terms, name: &str, arguments: &[TermId], clause: &[TermId]) -> Result<(), String> {
    let is_int = |term: &TermId| terms.sort(*term) == Sort::Int;
    let is_divisor = |term: &TermId| is_int(term) && terms.value(*term).is_some_and(|value| !value.is_zero());
    let expected = match (name, arguments) {
        ("abs-int", [a]) if is_int(a) => abs(terms, *a),
        ("abs-real", [a]) if terms.sort(*a) == Sort::Real => abs(terms, *a),
        ("to-int", [a]) if matches!(terms.sort(*a), Sort::Int | Sort::Real) => to_int(terms, *a),
        ("div-positive", [a, k]) if is_int(a) && is_divisor(k) => quotient(terms, *a, *k, true),
        ("div-negative", [a, k]) if is_int(a) && is_divisor(k) => quotient(terms, *a, *k, false),
        ("mod", [a, k]) if is_int(a) && is_divisor(k) => remainder(terms, *a, *k),
        _ => return Err(format!("there is no definition `{name:.60}` for these arguments")),
    };
    if clause == [expected] { Ok(()) } else { Err(format!("the clause is not {}", show(terms, expected))) }
}

/// `(ite (< a 0) (= (abs a) (- a)) (= (abs a) a))`
fn abs(terms: &mut Terms, a: TermId) -> TermId {
    let zero = terms.literal(Rational::ZERO, terms.sort(a));
    let (negative, negation) = (terms.app(Op::Lt, &[a, zero]), terms.app(Op::Sub, &[a]));
    let abs = terms.app(Op::Ite, &[negative, negation, a]);
    let [then, otherwise] = [negation, a].map(|branch| terms.app(Op::Eq, &[abs, branch]));
    terms.app(Op::Ite, &[negative, then, otherwise])
}

/// `(and (<= 0.0 f) (< f 1.0))`, where `f` is `(- a (to_real (to_int a)))`
fn to_int(terms: &mut Terms, a: TermId) -> TermId {
    let whole = terms.app(Op::ToInt, &[a]);
    let whole = terms.app(Op::ToReal, &[whole]);
    let fraction = terms.app(Op::Sub, &[a, whole]);
    let [zero, one] = [Rational::ZERO, Rational::ONE].map(|bound| terms.literal(bound, Sort::Real));
    let bounds = [terms.app(Op::Le, &[zero, fraction]), terms.app(Op::Lt, &[fraction, one])];
    terms.app(Op::And, &bounds)
}

/// `(or (<= k 0) (and (<= (* k q) a) (< a (* k (+ q 1)))))`, where `q` is `(div a k)`. For a negative `k`, the guard is
/// `(<= 0 k)` and the step `(- 1)`.
fn quotient(terms: &mut Terms, a: TermId, k: TermId, positive: bool) -> TermId {
    let (zero, q) = (terms.literal(Rational::ZERO, Sort::Int), terms.app(Op::IntDiv, &[a, k]));
    let step = terms.number(&if positive { Rational::ONE } else { Rational::MINUS_ONE }, Sort::Int);
    let next = terms.app(Op::Add, &[q, step]);
    let [below, above] = [q, next].map(|factor| terms.app(Op::Mul, &[k, factor]));
    let bounds = [terms.app(Op::Le, &[below, a]), terms.app(Op::Lt, &[a, above])];
    let options = [terms.app(Op::Le, &if positive { [k, zero] } else { [zero, k] }), terms.app(Op::And, &bounds)];
    terms.app(Op::Or, &options)
}

/// `(or (= k 0) (= (mod a k) (- a (* k (div a k)))))`
fn remainder(terms: &mut Terms, a: TermId, k: TermId) -> TermId {
    let (zero, q) = (terms.literal(Rational::ZERO, Sort::Int), terms.app(Op::IntDiv, &[a, k]));
    let multiple = terms.app(Op::Mul, &[k, q]);
    let sides = [terms.app(Op::Mod, &[a, k]), terms.app(Op::Sub, &[a, multiple])];
    let options = [terms.app(Op::Eq, &[k, zero]), terms.app(Op::Eq, &sides)];
    terms.app(Op::Or, &options)
}

/// The sides of the two inequalities in `(cl (and (<= A B) (< C D)))`.
fn interval(terms: &Terms, clause: &[TermId]) -> Option<[[TermId; 2]; 2]> {
    let &[literal] = clause else { return None };
    let [closed, open] = split(terms, Op::And, literal)?;
    Some([split(terms, Op::Le, closed)?, split(terms, Op::Lt, open)?])
}

pub(super) fn div_intro(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [[below, dividend], [same, above]] = interval(terms, clause)?;
    let ([divisor, quotient], [factor, next]) = (split(terms, Op::Mul, below)?, split(terms, Op::Mul, above)?);
    let [start, step] = split(terms, Op::Add, next)?;
    let sign = if terms.value(divisor)?.is_negative() { Rational::MINUS_ONE } else { Rational::ONE };
    Some(
        split(terms, Op::IntDiv, quotient)? == [dividend, divisor]
            && [same, factor, start] == [dividend, divisor, quotient]
            && *terms.value(step)? == sign,
    )
}

pub(super) fn to_int_intro(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [[zero, fraction], [same, one]] = interval(terms, clause)?;
    let [number, whole] = split(terms, Op::Sub, fraction)?;
    let [floor] = split(terms, Op::ToReal, whole)?;
    let ends = terms.value(zero)?.is_zero() && terms.value(one)?.is_one();
    Some(ends && same == fraction && split(terms, Op::ToInt, floor)? == [number])
}
