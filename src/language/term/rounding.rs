//! Terms that round: `div` and `to_int`. In linear forms each is an Int variable, which two inequalities pin down.

use super::{Kind, Op, Sort, TermId, Terms};
use crate::base::number::Rational;

/// The quotient that leaves a remainder from 0 up to the magnitude of the divisor. Requires a divisor other than 0.
pub(super) fn euclidean_quotient(dividend: &Rational, divisor: &Rational) -> Rational {
    let exact = dividend / divisor;
    if divisor.is_negative() { exact.ceil() } else { exact.floor() }
}

impl Terms {
    /// Whether the term is a `div` or a `to_int` that is not constant.
    #[inline]
    pub fn is_rounding(&self, term: TermId) -> bool {
        matches!(self.kind(term), Kind::App(Op::IntDiv | Op::ToInt)) && self.value(term).is_none()
    }

    /// Whether the term is a `div` by a negative number, which rounds up.
    pub fn rounds_up(&self, term: TermId) -> bool {
        matches!(self.args(term), &[_, divisor] if self.value(divisor).is_some_and(Rational::is_negative))
    }

    /// Two inequalities: that a `div` or a `to_int` is at most its true value, and that it is at least that.
    /// They are the conjuncts of Alethe's `div_intro` or `to_int_intro`, in reverse if the term rounds up.
    pub fn rounding_bounds(&mut self, term: TermId) -> [TermId; 2] {
        match *self.args(term) {
            [dividend, divisor] => {
                let up = self.rounds_up(term);
                let step = self.number(&if up { Rational::MINUS_ONE } else { Rational::ONE }, Sort::Int);
                let next = self.app(Op::Add, &[term, step]);
                let [below, above] = [term, next].map(|quotient| self.app(Op::Mul, &[divisor, quotient]));
                let (reached, missed) = (self.app(Op::Le, &[below, dividend]), self.app(Op::Lt, &[dividend, above]));
                if up { [missed, reached] } else { [reached, missed] }
            }
            [number] => {
                let whole = self.app(Op::ToReal, &[term]);
                let fraction = self.app(Op::Sub, &[number, whole]);
                let [zero, one] = [Rational::ZERO, Rational::ONE].map(|bound| self.literal(bound, Sort::Real));
                [self.app(Op::Le, &[zero, fraction]), self.app(Op::Lt, &[fraction, one])]
            }
            _ => unreachable!("the term rounds"),
        }
    }
}
