//! A count in normal form: a pseudo-Boolean constraint over literals.

use crate::base::linear::{Constraint, Expr, Var};
use crate::base::lit::Lit;
use crate::base::number::Rational;

/// The weights of a count add up to less than this, so that no slack overflows.
pub(super) const MOST_TOTAL: i64 = 1 << 61;

/// The weights of the literals that are true add up to the degree or more.
///
/// Weights are positive, the heaviest is first, and no variable comes twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub terms: Vec<(i64, Lit)>,
    pub degree: i64,
}

/// 1 if the literal is true and otherwise 0, over a variable with the number of the literal's.
pub(crate) fn indicator(lit: Lit) -> Expr {
    let var = Expr::from(Var::new(lit.var()));
    if lit.is_positive() { var } else { Expr::from(1) - var }
}

impl Count {
    /// The count that says the same as a row over [`indicator`]s, unless its numbers are too large.
    pub fn of_row(mut row: Constraint) -> Option<Self> {
        if let Some(holds) = row.truth() {
            return Some(Self { terms: Vec::new(), degree: i64::from(!holds) });
        }
        row.tighten(|_| true);
        let (mut terms, mut total, mut degree) = (Vec::new(), 0_i64, -row.bound());
        for (var, coefficient) in row.terms() {
            let weight = coefficient.abs().to_i64()?;
            total = total.checked_add(weight).filter(|&total| total < MOST_TOTAL)?;
            terms.push((weight, Lit::new(var.index(), coefficient.is_negative())));
            if coefficient.is_positive() {
                degree += coefficient;
            }
        }
        Some(Self::sorted(terms, degree.clamp(Rational::ZERO, Rational::from(total + 1)).to_i64()?))
    }

    pub(super) fn sorted(mut terms: Vec<(i64, Lit)>, degree: i64) -> Self {
        terms.sort_unstable_by_key(|&(weight, lit)| (-weight, lit));
        Self { terms, degree }
    }

    /// At least this many of the literals, which are of different variables.
    pub fn at_least(degree: usize, lits: impl Iterator<Item = Lit>) -> Self {
        Self::sorted(lits.map(|lit| (1, lit)).collect(), degree as i64)
    }

    /// The row over [`indicator`]s.
    pub fn to_row(&self) -> Constraint {
        let sum: Expr = self.terms.iter().map(|&(weight, lit)| weight * indicator(lit)).sum();
        sum.ge(self.degree)
    }

    pub fn total(&self) -> i64 {
        self.terms.iter().map(|term| term.0).sum()
    }

    /// The weight of the first literal.
    pub fn heaviest(&self) -> i64 {
        self.terms.first().map_or(0, |term| term.0)
    }

    /// Whether any one literal is enough.
    pub fn is_clause(&self) -> bool {
        self.terms.iter().all(|term| term.0 >= self.degree)
    }
}

/// A count that holds while its guard is true.
#[derive(Debug)]
pub(crate) struct Guarded {
    pub guard: Lit,
    pub count: Count,
}

/// Counts by their numbers, each with a positive multiplier.
pub(crate) type Multipliers = Vec<(u32, i128)>;

/// The sum of some counts, divided so that it fits, with all rounded up. That makes it no stronger: an assignment that
/// it rules out is ruled out by the exact sum too.
///
/// `scratch` has a 0 for each variable, before and after. Requires that no multiple of a weight exceeds 2^90.
pub(super) fn sum(counts: &[Guarded], multipliers: &Multipliers, scratch: &mut [i128]) -> Count {
    let (mut vars, mut degree) = (Vec::new(), 0);
    for &(id, multiplier) in multipliers {
        let count = &counts[id as usize].count;
        degree += multiplier * i128::from(count.degree);
        for &(weight, lit) in &count.terms {
            let weight = multiplier * i128::from(weight);
            if scratch[lit.var()] == 0 {
                vars.push(lit.var());
            }
            if lit.is_positive() {
                scratch[lit.var()] += weight;
            } else {
                scratch[lit.var()] -= weight;
                degree -= weight;
            }
        }
    }
    let (mut terms, mut total) = (Vec::with_capacity(vars.len()), 0);
    for var in vars {
        let weight = std::mem::take(&mut scratch[var]);
        if weight != 0 {
            terms.push((weight.abs(), Lit::new(var, weight > 0)));
            total += weight.abs();
            degree -= weight.min(0);
        }
    }
    let shift = (total.max(degree.abs()) + 1).ilog2().saturating_sub(MOST_TOTAL.ilog2() - 2);
    let divided = |number: i128| -(-number >> shift) as i64;
    Count::sorted(terms.into_iter().map(|(weight, lit)| (divided(weight), lit)).collect(), divided(degree))
}
