//! Builds terms: checks sorts and linearity, and reduces chains to their binary forms.

use std::fmt;

use super::products::linear_product;
use super::{Kind, Layout, Op, Size, Sort, TermId, Terms};
use crate::base::limits::{DISTINCT_ARGUMENTS, TERM_NUMBER_BITS, TERM_TOTAL_BITS};
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;

/// The bits past which a number counts towards `TERM_TOTAL_BITS`.
const LARGE: u64 = 4096;

/// Why an operator cannot be applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermError {
    /// The operator does not take this many arguments.
    Arity(Op, usize),
    /// The argument at this index, counted from 0, has the wrong sort.
    Sort(Op, usize),
    /// A product of terms that are not constant, or a division by one.
    Nonlinear,
    /// Divisibility by 0.
    DivisionByZero,
    /// The term computes a number past the limit on its size, or on that of all numbers together.
    NumberSize,
    /// `distinct` has more arguments than the limit allows.
    DistinctSize,
    /// The argument at this index, counted from 0, is another solver's.
    Foreign(usize),
    /// A sort is another solver's, is a function's where one of values is needed, is no array's where that is needed,
    /// has no constructor, or has more parts than the limit allows.
    UnfitSort,
}

impl fmt::Display for TermError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Arity(Op::Apply, count) => write!(f, "the function does not take {count} arguments"),
            Self::Sort(Op::Apply, 0) => f.write_str("only a function can be applied"),
            Self::Sort(Op::Apply, index) => write!(f, "argument {index} of the function has the wrong sort"),
            Self::UnfitSort => f.write_str("the sort is of another solver, of the wrong kind, empty, or too large"),
            Self::Arity(op, count) => match op.arity() {
                (least, usize::MAX) => write!(f, "`{op}` takes at least {least} arguments, not {count}"),
                (1, _) => write!(f, "`{op}` takes 1 argument, not {count}"),
                (exactly, _) => write!(f, "`{op}` takes {exactly} arguments, not {count}"),
            },
            Self::Sort(op, index) => write!(f, "argument {} of `{op}` has the wrong sort", index + 1),
            Self::Foreign(index) => write!(f, "argument {} belongs to another solver", index + 1),
            Self::Nonlinear => f.write_str("nonlinear arithmetic"),
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::NumberSize => write!(
                f,
                "computed numbers of more than {TERM_NUMBER_BITS} bits each, or {TERM_TOTAL_BITS} in all (limit)"
            ),
            Self::DistinctSize => {
                write!(f, "`distinct` with more than {DISTINCT_ARGUMENTS} arguments (limit)")
            }
        }
    }
}

impl std::error::Error for TermError {}

impl Terms {
    /// The application of an operator to any arguments that SMT-LIB allows it.
    pub fn apply(&mut self, op: Op, args: &[TermId]) -> Result<TermId, TermError> {
        match self.check(op, args) {
            Err(TermError::Nonlinear) => return linear_product(self, op, args),
            Err(TermError::DivisionByZero) if op != Op::Divisible => return self.divide_by_zero(op, args),
            checked => checked?,
        }
        Ok(match (op, args) {
            (Op::And, []) => TermId::TRUE,
            (Op::Or, []) => TermId::FALSE,
            (Op::Eq | Op::Le | Op::Lt | Op::Ge | Op::Gt, [_, _, _, ..]) => {
                let links: Vec<TermId> = args.windows(2).map(|pair| self.app(op, pair)).collect();
                self.app(Op::And, &links)
            }
            (Op::Xor | Op::IntDiv | Op::Div, [first, rest @ ..]) => {
                rest.iter().fold(*first, |left, &right| self.app(op, &[left, right]))
            }
            (Op::Implies, [rest @ .., last]) => rest.iter().rfold(*last, |right, &left| self.app(op, &[left, right])),
            (Op::Abs, &[arg]) => {
                let (zero, negation) = (self.literal(Rational::ZERO, self.sort(arg)), self.app(Op::Sub, args));
                let negative = self.app(Op::Lt, &[arg, zero]);
                match self.value(arg) {
                    Some(value) if value.is_negative() => negation,
                    Some(_) => arg,
                    None => {
                        let ite = self.app(Op::Ite, &[negative, negation, arg]);
                        self.nodes[ite.index()].layout = Layout::Abs;
                        ite
                    }
                }
            }
            (Op::IsInt, &[arg]) => {
                let floor = self.app(Op::ToInt, args);
                let floor = self.app(Op::ToReal, &[floor]);
                self.app(Op::Eq, &[floor, arg])
            }
            (Op::Divisible, _) => {
                let sides = [self.app(Op::Mod, args), self.literal(Rational::ZERO, Sort::Int)];
                self.app(Op::Eq, &sides)
            }
            _ => self.app(op, args),
        })
    }

    fn check(&self, op: Op, args: &[TermId]) -> Result<(), TermError> {
        let (least, most) = op.arity();
        if args.len() < least || args.len() > most {
            return Err(TermError::Arity(op, args.len()));
        }
        // All arguments from `first` on have this sort, or are numbers if it is one of those.
        let (first, like) = match op {
            Op::Apply | Op::Select | Op::Store => return self.check_application(op, args),
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Xor => (0, Sort::Bool),
            Op::Ite if self.sort(args[0]) != Sort::Bool => return Err(TermError::Sort(op, 0)),
            Op::Ite => (1, self.sort(args[1])),
            Op::Eq | Op::Distinct => (0, self.sort(args[0])),
            _ => (0, Sort::Real),
        };
        let suits = |sort: Sort| match like {
            Sort::Int | Sort::Real => sort.is_number(),
            Sort::Function(_) => false,
            _ => sort == like,
        };
        if let Some(index) = (first..args.len()).find(|&index| !suits(self.sort(args[index]))) {
            return Err(TermError::Sort(op, index));
        }
        let whole = matches!(op, Op::IntDiv | Op::Mod | Op::Divisible);
        if whole && let Some(index) = args.iter().position(|&arg| self.sort(arg) != Sort::Int) {
            return Err(TermError::Sort(op, index));
        }
        let divisors = if whole || op == Op::Div { &args[1..] } else { &[] };
        let varies = |arg: &&TermId| self.value(**arg).is_none();
        match op {
            Op::Distinct if args.len() > DISTINCT_ARGUMENTS => Err(TermError::DistinctSize),
            Op::Mul if args.iter().filter(varies).count() > 1 => Err(TermError::Nonlinear),
            _ if divisors.iter().any(|arg| varies(&arg)) => Err(TermError::Nonlinear),
            _ if divisors.iter().any(|&arg| self.value(arg) == Some(&Rational::ZERO)) => Err(TermError::DivisionByZero),
            Op::Add | Op::Sub | Op::Mul | Op::Div if (self.most_bits + 1) * args.len() as u64 > LARGE => {
                let bits = self.bits(op, args);
                let fits = bits <= LARGE || (bits <= TERM_NUMBER_BITS && self.large_bits + bits <= TERM_TOTAL_BITS);
                if fits { Ok(()) } else { Err(TermError::NumberSize) }
            }
            _ => Ok(()),
        }
    }

    /// An estimate of the bits in the numbers of an application's linear form, before any is computed.
    fn bits(&self, op: Op, args: &[TermId]) -> u64 {
        let bits = |&arg: &TermId| {
            let size = self.nodes[arg.index()].size;
            size.value().map_or(size.0.into(), |index| self.values[index].bits().saturating_sub(1))
        };
        match op {
            Op::Mul | Op::Div => args.iter().map(bits).sum(),
            Op::Add | Op::Sub if args.len() > 1 => {
                // Only two summands of about the same size carry, so a long sum of small ones stays small.
                let two = |(top, next): (u64, u64), bits: u64| (top.max(bits), next.max(top.min(bits)));
                let (top, next) = args.iter().map(bits).fold((0, 0), two);
                top + u64::from(next + 1 >= top)
            }
            _ => args.iter().map(bits).max().unwrap_or(0),
        }
    }

    /// The sort and size of a new application. If it is constant, this stores its value.
    pub(super) fn describe(&mut self, op: Op, args: &[TermId]) -> (Sort, Size) {
        let operands = match op {
            Op::Ite if self.sort(args[1]).is_number() => &args[1..],
            Op::Ite => return (self.sort(args[1]), Size(0)),
            Op::Store => return (self.sort(args[0]), Size(0)),
            Op::Apply | Op::Select => {
                let (_, result) = self.sorts.signature(self.sort(args[0])).expect("the sorts are checked");
                return (result, Size(0));
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::ToReal | Op::IntDiv | Op::Mod | Op::ToInt => args,
            _ => return (Sort::Bool, Size(0)),
        };
        let real = matches!(op, Op::Div | Op::ToReal) || operands.iter().any(|&arg| self.sort(arg) == Sort::Real);
        let sort = if real && op != Op::ToInt { Sort::Real } else { Sort::Int };
        if op == Op::Ite || args.iter().any(|&arg| self.value(arg).is_none()) {
            let bits = self.bits(op, operands).min(TERM_NUMBER_BITS + 1);
            self.count_bits(bits);
            return (sort, Size(bits as u32));
        }
        let value = op.compute(args.iter().filter_map(|&arg| self.value(arg)));
        self.count_bits(value.bits());
        self.values.push(value);
        (sort, Size::constant(self.values.len() - 1))
    }

    fn count_bits(&mut self, bits: u64) {
        self.most_bits = self.most_bits.max(bits);
        if bits > LARGE {
            self.large_bits += bits;
        }
    }

    /// Any number, in SMT-LIB's form. It is Real if it is not whole.
    pub fn number(&mut self, value: &Rational, sort: Sort) -> TermId {
        let magnitude = if value.is_integer() {
            self.literal(value.abs(), sort)
        } else {
            let parts = [value.numerator().abs(), value.denominator()].map(|part| self.literal(part, Sort::Real));
            self.app(Op::Div, &parts)
        };
        if value.is_negative() { self.app(Op::Sub, &[magnitude]) } else { magnitude }
    }

    /// The term for `sum(coefficient * term)`, where the variables stand for terms.
    pub fn sum(&mut self, terms: &[(Var, Rational)]) -> TermId {
        let whole = terms.iter().all(|(var, coefficient)| self.is_int(*var) && coefficient.is_integer());
        let sort = if whole { Sort::Int } else { Sort::Real };
        let mut product = |(var, coefficient): &(Var, Rational)| {
            if coefficient.is_one() {
                return TermId::from_var(*var);
            }
            let factor = self.number(coefficient, sort);
            self.app(Op::Mul, &[factor, TermId::from_var(*var)])
        };
        let products: Vec<TermId> = terms.iter().map(&mut product).collect();
        match products[..] {
            [] => self.literal(Rational::ZERO, Sort::Int),
            [single] => single,
            _ => self.app(Op::Add, &products),
        }
    }

    /// The atom `(<= SUM BOUND)` or `(< SUM BOUND)` for a constraint whose variables stand for terms.
    pub fn inequality(&mut self, constraint: &Constraint) -> TermId {
        let sum = self.sum(constraint.terms());
        let bound = self.number(constraint.bound(), self.sort(sum));
        self.app(if constraint.is_strict() { Op::Lt } else { Op::Le }, &[sum, bound])
    }

    /// Two inequalities: that a `div` or a `to_int` is at most its true value, and that it is at least that.
    /// They are the conjuncts of its definition in a proof, in reverse if the term rounds up.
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

    /// The term without its leading `not`s, and whether their number is even.
    #[inline]
    pub fn strip_not(&self, mut term: TermId) -> (TermId, bool) {
        let mut positive = true;
        while self.kind(term) == Kind::App(Op::Not) {
            (term, positive) = (self.args(term)[0], !positive);
        }
        (term, positive)
    }
}
