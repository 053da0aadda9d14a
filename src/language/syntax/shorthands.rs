//! The terms that z3 reads and prints beyond the standard. Each becomes a standard term as it is read, so nothing
//! else knows of them. They are tried only where the standard has no meaning, and cost other input nothing.

use smallvec::SmallVec;

use super::Parser;
use super::fault::Fault;
use super::lexer::Token;
use super::partial::{Builder, Head};
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId, product_sort};

/// Another name of an operator, or one that is written with the standard's.
pub(super) fn alias(name: &str) -> Option<Head> {
    Some(match name {
        "implies" => Head::Op(Op::Implies),
        "iff" | "equiv" | "equals" => Head::Op(Op::Eq),
        "if" | "if_then_else" => Head::Op(Op::Ite),
        "&&" => Head::Op(Op::And),
        "~" => Head::Negation,
        "rem" => Head::Remainder,
        "^" | "**" => Head::Power,
        _ => return None,
    })
}

/// An operator that is printed without parentheses when it has no arguments.
pub(super) fn empty_application(name: &str) -> Option<TermId> {
    match name {
        "and" => Some(TermId::TRUE),
        "or" => Some(TermId::FALSE),
        _ => None,
    }
}

/// How a pseudo-Boolean operator compares, and whether it has weights.
pub(super) fn counter(name: &str) -> Option<(Op, bool)> {
    match name {
        "at-most" => Some((Op::Le, false)),
        "at-least" => Some((Op::Ge, false)),
        "pble" => Some((Op::Le, true)),
        "pbge" => Some((Op::Ge, true)),
        "pbeq" => Some((Op::Eq, true)),
        _ => None,
    }
}

/// Whether this is z3's other name for `:global-declarations`.
pub(crate) fn is_global_decls(option: &str) -> bool {
    [":global-decls", ":global_decls"].iter().any(|name| option.eq_ignore_ascii_case(name))
}

/// The fault of giving an operator other than `wanted` arguments.
pub(super) fn arity(name: &str, wanted: usize, args: &[TermId], offset: usize) -> Fault {
    let plural = if wanted == 1 { "" } else { "s" };
    Fault::new(offset, format!("`{name}` takes {wanted} argument{plural}, not {}", args.len()))
}

impl Parser<'_, '_> {
    /// Gives a meaning to an application that the standard refuses with this fault, if z3 has one.
    #[cold]
    pub(super) fn apply_loosely(
        &mut self,
        builder: &mut Builder,
        op: Op,
        args: &[TermId],
        fault: Fault,
    ) -> Result<TermId, Fault> {
        if matches!(op, Op::Apply | Op::Select | Op::Store) {
            return self.pass_loosely(builder, op, args, fault);
        }
        let is_bool = |arg: &TermId| self.terms.sort(*arg) == Sort::Bool;
        let whole = matches!(op, Op::IntDiv | Op::Mod | Op::Divisible);
        // The arguments from this one on have to be numbers.
        let first = match op {
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Xor => args.len(),
            Op::Ite if args.iter().skip(1).all(is_bool) => args.len(),
            Op::Eq | Op::Distinct if args.iter().all(is_bool) => args.len(),
            Op::Ite => 1,
            _ => 0,
        };
        let misfits = |arg: &TermId| is_bool(arg) || (whole && self.terms.sort(*arg) == Sort::Real);
        match (op, args) {
            (Op::Distinct, [_]) => Ok(TermId::TRUE),
            (Op::Xor, &[only]) if self.terms.sort(only) == Sort::Bool => Ok(only),
            (Op::Le | Op::Lt | Op::Ge | Op::Gt, [_]) if self.names.speaks_z3 => Ok(TermId::TRUE),
            (Op::Div | Op::IntDiv, &[only]) if self.names.speaks_z3 => {
                let one = self.numeral(Rational::ONE);
                self.apply_operator(builder, op, &[only, one], fault.offset())
            }
            _ if !args[first..].iter().any(misfits) => Err(fault),
            _ if self.names.speaks_z3 || matches!(op, Op::Add | Op::Sub | Op::Mul) => {
                let mut args = args.to_vec();
                for arg in &mut args[first..] {
                    *arg = self.converted(*arg, whole);
                }
                builder.apply(self.terms, op, &args, fault.offset(), None)
            }
            // Other solvers decide these, so they must not be skipped.
            _ if whole || matches!(op, Op::ToInt | Op::IsInt) => Err(Fault::unsupported(fault.offset(), fault)),
            _ => Err(fault),
        }
    }

    /// `(rem a k)` is `(mod a k)` with the sign of `k`.
    #[cold]
    pub(super) fn remainder(&mut self, builder: &mut Builder, args: &[TermId], offset: usize) -> Result<TermId, Fault> {
        let &[_, divisor] = args else { return Err(arity("rem", 2, args, offset)) };
        let modulus = self.apply_operator(builder, Op::Mod, args, offset)?;
        let divisor = self.converted(divisor, true);
        match self.terms.value(divisor) {
            Some(value) if value.is_positive() => Ok(modulus),
            Some(value) if value.is_negative() => builder.apply(self.terms, Op::Sub, &[modulus], offset, None),
            // By zero it is a function of its own, which `mod` cannot stand for.
            _ => Err(Fault::unsupported(offset, "`rem`, unless it is by a constant other than 0")),
        }
    }

    /// `(^ a n)` for a whole constant `n` is a product, found by repeated squaring.
    #[cold]
    pub(super) fn power(&mut self, builder: &mut Builder, args: &[TermId], offset: usize) -> Result<TermId, Fault> {
        let &[base, exponent] = args else { return Err(arity("^", 2, args, offset)) };
        let refusal = |what: &str| Fault::unsupported(offset, format!("`^` {what}"));
        let base = self.apply_operator(builder, Op::Mul, &[base], offset).map(|product| self.terms.args(product)[0])?;
        let count = self.terms.value(exponent).and_then(Rational::to_i64);
        let count = count.ok_or_else(|| refusal("with an exponent that is not a small whole constant"))?;
        let sort = product_sort(self.terms, Op::Mul, args);
        // Versions of z3 differ on these.
        if count <= 0 && self.terms.value(base).is_none_or(Rational::is_zero) {
            return Err(refusal("of a term that may be 0, with an exponent that is not positive"));
        } else if count < 0 && sort == Sort::Int {
            return Err(refusal("of an Int with a negative exponent: write the base as a decimal"));
        }
        let one = self.terms.literal(Rational::ONE, sort);
        let (mut result, magnitude) = (one, count.unsigned_abs());
        for bit in (0..u64::BITS - magnitude.leading_zeros()).rev() {
            let factors = if magnitude >> bit & 1 == 1 { &[result, result, base][..] } else { &[result, result] };
            result = builder.apply(self.terms, Op::Mul, factors, offset, None)?;
        }
        Ok(match self.terms.value(result).cloned() {
            Some(value) => self.terms.number(&if count < 0 { value.reciprocal() } else { value }, sort),
            None => result,
        })
    }

    /// Like `apply_loosely`, for a function or an array that is given a Bool for a number, or a Real for an Int.
    fn pass_loosely(&mut self, builder: &mut Builder, op: Op, args: &[TermId], fault: Fault) -> Result<TermId, Fault> {
        let signature = args.first().and_then(|&head| self.terms.sorts.signature(self.terms.sort(head)));
        let Some((parameters, result)) = signature.filter(|_| self.names.speaks_z3) else { return Err(fault) };
        let (expected, mut args) = ([parameters, &[result]].concat(), args.to_vec());
        for (arg, sort) in args[1..].iter_mut().zip(expected) {
            if sort.is_number() {
                *arg = self.converted(*arg, sort == Sort::Int);
            }
        }
        builder.apply(self.terms, op, &args, fault.offset(), None)
    }

    /// The number that z3 takes a term for. One that has to be `whole` is rounded down.
    fn converted(&mut self, term: TermId, whole: bool) -> TermId {
        let one = self.numeral(Rational::ONE);
        let number = if self.terms.sort(term) == Sort::Bool { self.worth(term, one) } else { term };
        if whole && self.terms.sort(number) == Sort::Real { self.terms.app(Op::ToInt, &[number]) } else { number }
    }

    /// The arguments of a definition, with each Real rounded down where an Int is expected.
    pub(super) fn converted_for_macro(&mut self, index: u32, args: &[TermId]) -> SmallVec<[TermId; 4]> {
        let mut args = SmallVec::from_slice(args);
        for (arg, &parameter) in args.iter_mut().zip(&self.names.macros[index as usize].parameters) {
            if (self.terms.sort(*arg), self.terms.sort(parameter)) == (Sort::Real, Sort::Int) {
                *arg = self.terms.app(Op::ToInt, &[*arg]);
            }
        }
        args
    }

    fn numeral(&mut self, value: Rational) -> TermId {
        self.terms.literal(value, if self.names.real_numerals { Sort::Real } else { Sort::Int })
    }

    /// The weight if the formula holds, and otherwise 0.
    fn worth(&mut self, formula: TermId, weight: TermId) -> TermId {
        let zero = self.numeral(Rational::ZERO);
        self.terms.app(Op::Ite, &[formula, weight, zero])
    }

    /// The rest of a pseudo-Boolean operator. Its bound and weights go before its arguments.
    pub(super) fn count_head(&mut self, (op, weighted): (Op, bool), args: &mut Vec<TermId>) -> Result<Head, Fault> {
        let start = args.len();
        while args.len() == start || (weighted && self.lexer.token() != Token::Close) {
            let (offset, text) = (self.lexer.offset(), self.lexer.text());
            let digits = text.strip_prefix('-').unwrap_or(text);
            if !digits.starts_with(|c: char| c.is_ascii_digit()) {
                return Err(self.lexer.unexpected("a number"));
            }
            self.lexer.advance();
            let magnitude = self.number(digits, offset)?;
            args.push(if digits == text { magnitude } else { self.terms.app(Op::Sub, &[magnitude]) });
        }
        let weights = weighted.then(|| (args.len() - start - 1) as u32);
        self.lexer.close().map(|()| weights.map_or(Head::Count(op), |weights| Head::WeightedCount(op, weights)))
    }

    /// Compares the weights of the formulas that hold with a bound. `args` has the bound, any weights, and the
    /// formulas.
    #[cold]
    pub(super) fn compare_count(
        &mut self,
        builder: &mut Builder,
        op: Op,
        weights: Option<usize>,
        args: &[TermId],
        offset: usize,
    ) -> Result<TermId, Fault> {
        let (bound, (given, formulas)) = (args[0], args[1..].split_at(weights.unwrap_or(0)));
        if weights.is_some_and(|weights| weights != formulas.len()) {
            let message = format!("the operator has {} weights for {} arguments", given.len(), formulas.len());
            return Err(Fault::new(offset, message));
        }
        if let Some(index) = formulas.iter().position(|&formula| self.terms.sort(formula) != Sort::Bool) {
            return Err(Fault::new(offset, format!("argument {} must have sort Bool", index + 1)));
        }
        let one = self.numeral(Rational::ONE);
        let summand = |(index, &formula)| self.worth(formula, given.get(index).copied().unwrap_or(one));
        let summands: Vec<TermId> = formulas.iter().enumerate().map(summand).collect();
        let sum = match summands[..] {
            [] => self.numeral(Rational::ZERO),
            [only] => only,
            _ => builder.apply(self.terms, Op::Add, &summands, offset, None)?,
        };
        builder.apply(self.terms, op, &[sum, bound], offset, None)
    }
}
