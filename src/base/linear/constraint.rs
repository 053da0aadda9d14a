//! Linear inequalities, and their tightening over the integers.

use std::fmt;

use super::expr::{Expr, Terms, Var, write_sum};
use crate::base::number::Rational;

/// `sum(coefficient * variable) <= bound`, or the same with `<`.
///
/// It is *Horn* if at most one coefficient is positive. That variable is the *head*, the others are *tails*.
///
/// ```
/// let mut system = gainfree::System::new();
/// let (x, y, z) = (system.int_var(), system.int_var(), system.int_var());
/// let row = x.le(2 * y + z + 1);
/// assert!(row.is_horn());
/// assert!(!row.negated().is_horn());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub(crate) terms: Terms,
    pub(crate) bound: Rational,
    pub(crate) strict: bool,
}

impl Constraint {
    /// `expr <= 0`, or `expr < 0`.
    pub(crate) fn nonpositive(expr: Expr, strict: bool) -> Self {
        Self { terms: expr.terms, bound: -expr.constant, strict }
    }

    /// The left side: variables in ascending order, with their coefficients, none of which is 0.
    pub fn terms(&self) -> &[(Var, Rational)] {
        &self.terms
    }

    /// The right side.
    pub fn bound(&self) -> &Rational {
        &self.bound
    }

    /// Whether the relation is `<`.
    pub fn is_strict(&self) -> bool {
        self.strict
    }

    /// Whether at most one coefficient is positive.
    pub fn is_horn(&self) -> bool {
        self.terms.iter().filter(|term| term.1.is_positive()).count() <= 1
    }

    /// Whether at most one coefficient is negative, as in `a >= 2b + c`. That is Horn over the negated variables.
    pub fn is_dual_horn(&self) -> bool {
        self.terms.iter().filter(|term| term.1.is_negative()).count() <= 1
    }

    /// The constraint that holds exactly where this one does not.
    #[must_use]
    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(var, coefficient)| (*var, -coefficient)).collect();
        Self { terms, bound: -&self.bound, strict: !self.strict }
    }

    /// The negation of one branch of a split, which has whole coefficients over Int variables and a whole bound.
    pub(crate) fn other_branch(&self) -> Self {
        let negation = self.negated();
        Self { bound: negation.bound - Rational::ONE, strict: false, ..negation }
    }

    /// The truth value, if there is no variable.
    pub(crate) fn truth(&self) -> Option<bool> {
        self.terms.is_empty().then(|| self.bound.is_positive() || (self.bound.is_zero() && !self.strict))
    }

    /// Divides by the gcd of the coefficients, which it returns.
    pub(crate) fn make_primitive(&mut self) -> Rational {
        if self.terms.is_empty() {
            return Rational::ONE;
        }
        let is_unit = |term: &(Var, Rational)| matches!(term.1.to_word(), Some(1 | -1));
        if self.terms.iter().any(is_unit) && self.terms.iter().all(|term| term.1.is_integer()) {
            return Rational::ONE;
        }
        let mut divisor = Rational::ZERO;
        for (_, coefficient) in &self.terms {
            if !(divisor.is_one() && coefficient.is_integer()) {
                divisor = divisor.gcd(coefficient);
            }
        }
        if !divisor.is_one() {
            for term in &mut self.terms {
                term.1 /= &divisor;
            }
            self.bound /= &divisor;
        }
        divisor
    }

    /// If every variable is Int: divides by the gcd of the coefficients and rounds the bound. The result has
    /// the same integer solutions, and is not strict. Returns whether it has lost real ones.
    pub(crate) fn tighten(&mut self, is_int: impl Fn(Var) -> bool) -> bool {
        if self.terms.is_empty() || !self.terms.iter().all(|term| is_int(term.0)) {
            return false;
        }
        self.make_primitive();
        if std::mem::take(&mut self.strict) {
            self.bound = self.bound.ceil() - Rational::ONE;
        } else if self.bound.is_integer() {
            return false;
        } else {
            self.bound = self.bound.floor();
        }
        true
    }

    /// The same constraint over other variables.
    pub(crate) fn renamed(mut self, mut rename: impl FnMut(Var) -> Var) -> Self {
        for term in &mut self.terms {
            term.0 = rename(term.0);
        }
        self.terms.sort_unstable_by_key(|term| term.0);
        self
    }

    /// The constraint as people write it, with the given names for its variables.
    pub(crate) fn to_text<N: fmt::Display>(&self, name: impl Fn(Var) -> N) -> String {
        let mut text = String::new();
        write_sum(&mut text, &self.terms, name).expect("a string takes any text");
        format!("{text} {} {}", if self.strict { "<" } else { "<=" }, self.bound)
    }

    /// The sum of the constraints, each times its multiplier. Requires positive multipliers.
    pub(crate) fn combine<'a>(parts: impl IntoIterator<Item = (&'a Rational, &'a Constraint)>) -> Self {
        let (mut terms, mut bound, mut strict) = (Terms::new(), Rational::ZERO, false);
        for (multiplier, part) in parts {
            terms.extend(part.terms.iter().map(|(var, coefficient)| (*var, multiplier * coefficient)));
            bound.add_product(multiplier, &part.bound);
            strict |= part.strict;
        }
        Self::nonpositive(Expr::new(terms, -bound), strict)
    }
}

/// A constraint to read, wherever it is stored.
pub(crate) trait Inequality: Copy {
    /// The left side, as `Constraint::terms` has it.
    fn each_term(self) -> impl ExactSizeIterator<Item = (Var, Rational)> + Clone;

    fn right_side(self) -> Rational;

    fn is_strict(self) -> bool;

    #[inline]
    fn each_var(self) -> impl ExactSizeIterator<Item = Var> + Clone {
        self.each_term().map(|term| term.0)
    }

    fn to_constraint(self) -> Constraint {
        let mut terms = Terms::with_capacity(self.each_term().len());
        terms.extend(self.each_term());
        Constraint { terms, bound: self.right_side(), strict: self.is_strict() }
    }
}

impl Inequality for &Constraint {
    #[inline]
    fn each_term(self) -> impl ExactSizeIterator<Item = (Var, Rational)> + Clone {
        self.terms.iter().cloned()
    }

    #[inline]
    fn right_side(self) -> Rational {
        self.bound.clone()
    }

    #[inline]
    fn is_strict(self) -> bool {
        self.strict
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_text(|var| var))
    }
}
