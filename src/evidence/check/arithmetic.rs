//! The rule `la_generic`: the negations of the literals, each times its coefficient, add up to a contradiction.
//!
//! Each negation is rounded on its own, and only if all its variables are Int. The sum is never rounded.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::shapes::{equation, negated, show};
use crate::base::linear::Constraint;
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, TermId, Terms};

/// What the negation of a literal implies: `scale` times `row`.
struct Hypothesis {
    row: Constraint,
    /// Positive. It undoes the division that comes before rounding.
    scale: Rational,
    equality: bool,
}

/// Whether a variable of a row can only be whole. In a logic without Int, an `ite` of two whole constants still is.
fn is_whole(terms: &Terms, leaf: TermId) -> bool {
    let is_whole_constant = |&branch: &TermId| terms.value(branch).is_some_and(Rational::is_integer);
    terms.is_int(leaf.to_var())
        || (terms.kind(leaf) == Kind::App(Op::Ite) && terms.args(leaf)[1..].iter().all(is_whole_constant))
}

impl Hypothesis {
    /// In Alethe `a = b` counts as `a >= b` under a positive coefficient, and as `a <= b` under a negative one.
    fn new(terms: &mut Terms, literal: TermId, negative: bool) -> Option<Self> {
        let atom = negated(terms, literal);
        if let Some([a, b]) = atom.and_then(|atom| equation(terms, atom)) {
            let row = if negative { at_most(terms, a, b) } else { at_most(terms, b, a) };
            return Some(Self { row, scale: Rational::ONE, equality: true });
        }
        let mut row = match atom {
            Some(atom) => terms.constraint(atom)?,
            None => terms.constraint(literal)?.negated(),
        };
        let scale = row.make_primitive();
        row.tighten(|var| is_whole(terms, TermId::from_var(var)));
        Some(Self { row, scale, equality: false })
    }
}

#[derive(Default)]
pub(super) struct Arithmetic {
    /// A proof uses few atoms many times, so each is linearized once for a sign of its coefficient.
    known: HashMap<(TermId, bool), usize>,
    hypotheses: Vec<Hypothesis>,
    /// The positive multipliers and the hypotheses of the current step.
    parts: Vec<(Rational, usize)>,
}

impl Arithmetic {
    /// Requires one coefficient for each literal.
    pub fn la_generic(
        &mut self,
        terms: &mut Terms,
        clause: &[TermId],
        coefficients: &[Rational],
    ) -> Result<(), String> {
        self.parts.clear();
        for (&literal, coefficient) in clause.iter().zip(coefficients) {
            let index = match self.known.entry((literal, coefficient.is_negative())) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => {
                    self.hypotheses.push(Hypothesis::new(terms, literal, coefficient.is_negative()).ok_or_else(
                        || format!("{} is no inequality and no negated equality of numbers", show(terms, literal)),
                    )?);
                    *entry.insert(self.hypotheses.len() - 1)
                }
            };
            // A strict row times 0 is not strict.
            if !coefficient.is_zero() {
                self.parts.push((coefficient.abs() * &self.hypotheses[index].scale, index));
            }
        }
        let parts = || self.parts.iter().map(|(multiplier, index)| (multiplier, &self.hypotheses[*index]));
        let sum = Constraint::combine(parts().map(|(multiplier, hypothesis)| (multiplier, &hypothesis.row)));
        // A sum of equalities is an equality, so `0 = 1` is as false as `0 = -1`.
        if sum.terms().is_empty() && !sum.bound().is_zero() && parts().all(|part| part.1.equality) {
            return Ok(());
        }
        contradiction(terms, &sum)
    }
}

/// The row `a <= b`. Requires numbers.
pub(super) fn at_most(terms: &mut Terms, a: TermId, b: TermId) -> Constraint {
    Constraint::nonpositive(terms.difference(a, b), false)
}

/// Succeeds if a sum of rows is false whatever the variables are.
pub(super) fn contradiction(terms: &Terms, sum: &Constraint) -> Result<(), String> {
    match sum.terms().first() {
        Some(&(var, _)) => Err(format!("{} does not cancel in the sum", show(terms, TermId::from_var(var)))),
        None if sum.truth() == Some(false) => Ok(()),
        None => Err(format!("the sum is `{sum}`, which is no contradiction")),
    }
}
