//! Proves clauses of inequalities with `la_generic`.
//!
//! A sum is taken over the atoms as they were written wherever that is contradictory. Otherwise each atom that
//! needs it is first rounded, in a step of its own. Checkers differ in the spellings that they see through, so
//! a side that is more than sums of constant multiples is first equated with its plain form (see `spelling`).

use hashbrown::HashMap;

use super::spelling::Spellings;
use super::steps::{Clause, Steps};
use crate::base::linear::Constraint;
use crate::base::number::Rational;
use crate::engines::horn::{Premise, Refutation, Step};
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::solver::encode::Formula;

/// An inequality, or an equality `a = b` that stands for `a <= b`, with its multiplier. That of an equality may
/// be negative.
pub(super) type Hypothesis = (Formula, Rational);

/// How an inequality as written relates to the row that the theory has for it.
struct Reading {
    /// It is this multiple of `exact`.
    scale: Rational,
    /// Without a common factor in the coefficients.
    exact: Constraint,
    rounded: Option<Constraint>,
}

#[derive(Default)]
pub(super) struct Arithmetic {
    readings: HashMap<Formula, Reading>,
    /// For an inequality, the atom of its rounded row, and the clause that it implies that.
    roundings: HashMap<Formula, (Formula, Clause)>,
    pub spellings: Spellings,
}

impl Arithmetic {
    /// The clause that denies hypotheses whose sum, as they are written, is contradictory.
    pub fn sum(&mut self, steps: &mut Steps, mut hypotheses: Vec<Hypothesis>) -> Clause {
        let mut units = Vec::new();
        for index in 0..hypotheses.len() {
            let Formula { term, positive } = hypotheses[index].0;
            let ascending = matches!(steps.terms.kind(term), Kind::App(Op::Le | Op::Lt | Op::Eq)) == positive;
            for position in 0..2 {
                let side = steps.terms.args(term)[position];
                if !self.spellings.is_plain(steps.terms, side) {
                    let multiplier = &hypotheses[index].1;
                    let opposite = if ascending == (position == 0) { -multiplier } else { multiplier.clone() };
                    let unit = self.spellings.restate(steps, side);
                    hypotheses.push((unit.lits[0], opposite));
                    units.push(unit);
                }
            }
        }
        let common = hypotheses.iter().fold(Rational::ONE, |common, (_, multiplier)| common.clearing(multiplier));
        // In Alethe an equality counts as `a >= b`.
        let coefficient = |(formula, multiplier): &Hypothesis| match steps.terms.kind(formula.term) {
            Kind::App(Op::Eq) => -multiplier * &common,
            _ if common.is_one() => multiplier.clone(),
            _ => multiplier * &common,
        };
        let coefficients: Vec<Rational> = hypotheses.iter().map(coefficient).collect();
        let lits: Vec<Formula> = hypotheses.iter().map(|hypothesis| !hypothesis.0).collect();
        let id = steps.step(lits.iter().map(|lit| (lit.term, lit.positive)), "la_generic", &[], &coefficients);
        steps.resolve(Clause { id, lits }, units.iter().map(|unit| (unit, unit.lits[0])))
    }

    fn reading(&mut self, terms: &mut Terms, formula: Formula) -> &Reading {
        self.readings.entry(formula).or_insert_with(|| {
            let mut exact = formula.constraint(terms).expect("the formula is an inequality");
            let (scale, mut rounded) = (exact.make_primitive(), exact.clone());
            rounded.tighten(|var| terms.is_int(var));
            Reading { scale, rounded: (rounded != exact).then_some(rounded), exact }
        })
    }

    /// Like `sum`, where the multipliers are for the theory's rows.
    pub fn rows(&mut self, steps: &mut Steps, mut hypotheses: Vec<Hypothesis>) -> Clause {
        let (mut bound, mut strict, mut scaled) = (Rational::ZERO, false, false);
        for (formula, multiplier) in &hypotheses {
            let Reading { exact, scale, .. } = self.reading(steps.terms, *formula);
            bound.add_product(multiplier, exact.bound());
            strict |= exact.is_strict();
            scaled |= !scale.is_one();
        }
        let (needs_rounding, mut rounded) = (bound.is_positive() || (bound.is_zero() && !strict), Vec::new());
        if !needs_rounding && !scaled {
            return self.sum(steps, hypotheses);
        }
        for (formula, multiplier) in &mut hypotheses {
            let reading = &self.readings[formula];
            if needs_rounding && reading.rounded.is_some() {
                rounded.push(*formula);
                *formula = self.round(steps, *formula);
            } else {
                *multiplier /= &reading.scale;
            }
        }
        let clause = self.sum(steps, hypotheses);
        steps.resolve(clause, rounded.iter().map(|formula| &self.roundings[formula]).map(|(atom, link)| (link, *atom)))
    }

    fn round(&mut self, steps: &mut Steps, formula: Formula) -> Formula {
        if let Some((atom, _)) = self.roundings.get(&formula) {
            return *atom;
        }
        let Reading { scale, rounded: Some(row), .. } = &self.readings[&formula] else { return formula };
        let atom = Formula { term: steps.terms.inequality(row), positive: true };
        let clause = self.sum(steps, vec![(formula, Rational::ONE), (!atom, scale.clone())]);
        self.roundings.insert(formula, (atom, clause));
        atom
    }

    /// The clause that denies the rows of a refutation, given the formula of each row and the term of each variable.
    pub fn refutation(
        &mut self,
        steps: &mut Steps,
        Refutation(tree): Refutation,
        formula: impl Fn(usize) -> Formula,
        leaves: &[TermId],
    ) -> Clause {
        // Both branches of a split are one atom: that with a positive first coefficient.
        let branch_of = |terms: &mut Terms, branch: &Constraint| {
            let positive = branch.terms()[0].1.is_positive();
            let branch = if positive { branch.clone() } else { branch.other_branch() };
            Formula { term: terms.inequality(&branch.renamed(|var| leaves[var.index()].to_var())), positive }
        };
        let mut clauses: Vec<Clause> = Vec::new();
        for step in tree {
            let clause = match step {
                Step::Sum { premises, .. } => {
                    let hypothesis = |(premise, multiplier)| match premise {
                        Premise::Row(id) => (formula(id.index()), multiplier),
                        Premise::Branch(branch) => (branch_of(steps.terms, &branch), multiplier),
                    };
                    let hypotheses = premises.into_iter().map(hypothesis).collect();
                    self.rows(steps, hypotheses)
                }
                Step::Split { branch, this, other } => {
                    let branch = branch_of(steps.terms, &branch);
                    match clauses[other].lits.contains(&branch) {
                        true => steps.resolve(clauses[this].clone(), [(&clauses[other], branch)]),
                        false => clauses[other].clone(),
                    }
                }
            };
            clauses.push(clause);
        }
        clauses.pop().expect("a refutation has a root")
    }
}
