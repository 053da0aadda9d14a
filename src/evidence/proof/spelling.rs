//! Proves that two spellings of one linear form are equal, in steps that other checkers take too.
//!
//! Alethe's `la_generic` sees through sums of constant multiples, which are *plain* here. `poly_simp` also multiplies
//! out and divides by a fraction. To both, any other operator is opaque, even on constants. So such a subterm is first
//! rewritten by a rule of its own, and congruence carries that up to the whole term.

use hashbrown::HashMap;

use super::steps::{Clause, Steps, is_fraction};
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};

/// What it takes to see the linear form of a term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Plain,
    Polynomial,
    Opaque,
}

#[derive(Default)]
pub(super) struct Spellings {
    /// For each term up to some age.
    shapes: Vec<Shape>,
    /// For an opaque term, the unit clause that equates it with one that is not.
    rewritten: HashMap<TermId, Clause>,
    /// For a term that is not plain, the same with one that is.
    restated: HashMap<TermId, Clause>,
    equated: HashMap<[TermId; 2], Clause>,
}

/// The two sides of a unit clause that is an equality.
fn sides(terms: &Terms, unit: &Clause) -> [TermId; 2] {
    terms.args(unit.lits[0].term).try_into().expect("an equality has two sides")
}

/// The unit clause `left = right`.
fn equality(steps: &mut Steps, [left, right]: [TermId; 2], rule: &str, premises: &[Clause]) -> Clause {
    let equality = steps.terms.app(Op::Eq, &[left, right]);
    steps.rule(&[(equality, true)], rule, &Vec::from_iter(premises.iter().map(|premise| premise.id)), &[])
}

/// That the ends of a chain of equalities are equal.
fn chain(steps: &mut Steps, ends: [TermId; 2], mut links: Vec<Clause>) -> Clause {
    match links[..] {
        [ref only] if sides(steps.terms, only) == ends => links.remove(0),
        _ => equality(steps, ends, "trans", &links),
    }
}

/// That a constant `to_int` equals its value. `evaluate` gives a truth value in only one spelling, unlike a number.
fn evaluated(steps: &mut Steps, sides: [TermId; 2]) -> Clause {
    let claim = steps.terms.app(Op::Eq, &sides);
    let holds = equality(steps, [claim, TermId::TRUE], "evaluate", &[]);
    let (implied, truth) =
        (steps.rule(&[(claim, true), (TermId::TRUE, false)], "equiv2", &[holds.id], &[]), steps.truth());
    steps.resolve(implied, [(&truth, truth.lits[0])])
}

impl Spellings {
    fn shape(&mut self, terms: &Terms, term: TermId) -> Shape {
        for next in (self.shapes.len()..=term.index()).map(TermId::new) {
            let worst = || terms.args(next).iter().map(|arg| self.shapes[arg.index()]).fold(Shape::Plain, Shape::max);
            let shape = match (terms.kind(next), terms.args(next)) {
                _ if is_fraction(terms, next) || terms.is_rounding(next) => Shape::Plain,
                (Kind::App(Op::Add | Op::Sub), _) => worst(),
                (Kind::App(Op::Mul), &[a, b]) if is_fraction(terms, a) || is_fraction(terms, b) => worst(),
                (Kind::App(Op::Div), &[_, divisor]) if !is_fraction(terms, divisor) => Shape::Opaque,
                (Kind::App(Op::Mul | Op::Div | Op::ToReal), _) => worst().max(Shape::Polynomial),
                (Kind::App(Op::Mod | Op::IntDiv | Op::ToInt), _) => Shape::Opaque,
                _ => Shape::Plain,
            };
            self.shapes.push(shape);
        }
        self.shapes[term.index()]
    }

    pub fn is_plain(&mut self, terms: &Terms, term: TermId) -> bool {
        self.shape(terms, term) == Shape::Plain
    }

    /// The unit clause that equates a term with its plain form.
    pub fn restate(&mut self, steps: &mut Steps, term: TermId) -> Clause {
        if !self.restated.contains_key(&term) {
            let terms = &mut *steps.terms;
            let form = terms.linear(term);
            let parts = [terms.sum(form.terms()), terms.number(form.constant(), terms.sort(term))];
            let plain = terms.app(Op::Add, &parts);
            let unit = self.equate(steps, term, plain);
            self.restated.insert(term, unit);
        }
        self.restated[&term].clone()
    }

    /// The unit clause `left = right`. Requires that they have one linear form.
    pub fn equate(&mut self, steps: &mut Steps, left: TermId, right: TermId) -> Clause {
        if !self.equated.contains_key(&[left, right]) {
            let (before, after) = (self.rewrite(steps, left), self.rewrite(steps, right));
            let end = |unit: &Option<Clause>, term| unit.as_ref().map_or(term, |unit| sides(steps.terms, unit)[1]);
            let inner = [end(&before, left), end(&after, right)];
            let middle = (inner[0] != right).then(|| equality(steps, inner, "poly_simp", &[]));
            let after = after.filter(|_| middle.is_some());
            let unit = chain(steps, [left, right], [before, middle, after].into_iter().flatten().collect());
            self.equated.insert([left, right], unit);
        }
        self.equated[&[left, right]].clone()
    }

    /// If a term is opaque, the unit clause that equates it with one that is not.
    fn rewrite(&mut self, steps: &mut Steps, root: TermId) -> Option<Clause> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.shape(steps.terms, term) != Shape::Opaque || self.rewritten.contains_key(&term) {
                pending.pop();
                continue;
            }
            let (height, is_waiting) = (pending.len(), |arg: &&TermId| {
                self.shapes[arg.index()] == Shape::Opaque && !self.rewritten.contains_key(*arg)
            });
            pending.extend(steps.terms.args(term).iter().filter(is_waiting));
            if pending.len() == height {
                let unit = self.rewrite_top(steps, term);
                self.rewritten.insert(term, unit);
            }
        }
        self.rewritten.get(&root).cloned()
    }

    /// Requires that the arguments are rewritten, so that the calls to `equate` here go no deeper.
    fn rewrite_top(&mut self, steps: &mut Steps, term: TermId) -> Clause {
        let terms = &mut *steps.terms;
        let Kind::App(op) = terms.kind(term) else { unreachable!("an opaque term is an application") };
        let (old, value) = (terms.args(term).to_vec(), terms.value(term).cloned());
        if op == Op::Mod && value.is_none() {
            return self.rewrite_remainder(steps, term);
        }
        let (mut new, rounds) = (Vec::new(), matches!(op, Op::IntDiv | Op::Mod | Op::ToInt));
        for (index, &arg) in old.iter().enumerate() {
            new.push(match terms.value(arg).cloned() {
                Some(value) if op == Op::ToInt => terms.number(&value, Sort::Real),
                Some(value) if rounds || (op == Op::Div && index == 1) => terms.number(&value, terms.sort(arg)),
                _ => self.rewritten.get(&arg).map_or(arg, |unit| sides(terms, unit)[1]),
            });
        }
        // A checker may read the quotient of two numerals as one literal, to which congruence does not apply.
        if op == Op::Div && new.iter().all(|&arg| terms.kind(arg) == Kind::Number) {
            let zero = terms.literal(Rational::ZERO, terms.sort(new[0]));
            new[0] = terms.app(Op::Add, &[new[0], zero]);
        }
        let (mut result, mut links) = (terms.app(op, &new), Vec::new());
        if result != term {
            let changed = old.iter().zip(&new).filter(|(old, new)| old != new);
            let premises = Vec::from_iter(changed.map(|(&old, &new)| self.equate(steps, old, new)));
            links.push(equality(steps, [term, result], "cong", &premises));
        }
        if let Some(value) = value.filter(|_| rounds) {
            let sides = [result, steps.terms.number(&value, Sort::Int)];
            links.push(match op {
                Op::IntDiv => equality(steps, sides, "div_simplify", &[]),
                Op::Mod => equality(steps, sides, "mod_simplify", &[]),
                _ => evaluated(steps, sides),
            });
            result = sides[1];
        }
        chain(steps, [term, result], links)
    }

    /// Turns `(mod a k)` into `(- a (* k (div a k)))`, and rewrites that.
    fn rewrite_remainder(&mut self, steps: &mut Steps, term: TermId) -> Clause {
        let terms = &mut *steps.terms;
        let &[dividend, divisor] = terms.args(term) else { unreachable!("`mod` is binary") };
        let quotient = terms.app(Op::IntDiv, &[dividend, divisor]);
        let multiple = terms.app(Op::Mul, &[divisor, quotient]);
        let (difference, zero) = (terms.app(Op::Sub, &[dividend, multiple]), terms.literal(Rational::ZERO, Sort::Int));
        let (guard, claim) = (terms.app(Op::Eq, &[divisor, zero]), terms.app(Op::Eq, &[term, difference]));
        let denial = self.deny_zero(steps, guard);
        let mut links = vec![steps.guarded_definition("mod", &[dividend, divisor], &denial, claim)];
        links.extend(self.rewrite(steps, difference));
        let result = sides(steps.terms, &links[links.len() - 1])[1];
        chain(steps, [term, result], links)
    }

    /// The unit clause that denies `(= k 0)` for a constant that is not 0.
    fn deny_zero(&mut self, steps: &mut Steps, guard: TermId) -> Clause {
        let constant = steps.terms.args(guard)[0];
        let value = steps.terms.value(constant).expect("a divisor is constant");
        // In Alethe `k = 0` counts as `k >= 0`.
        let sign = if value.is_negative() { Rational::ONE } else { Rational::MINUS_ONE };
        if self.is_plain(steps.terms, constant) {
            return steps.rule(&[(guard, false)], "la_generic", &[], &[sign]);
        }
        let unit = self.restate(steps, constant);
        let both = steps.rule(&[(guard, false), (unit.lits[0].term, false)], "la_generic", &[], &[sign.clone(), -sign]);
        steps.resolve(both, [(&unit, unit.lits[0])])
    }
}
