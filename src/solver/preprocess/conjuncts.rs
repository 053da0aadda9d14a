//! The equations and the bounds among the conjuncts of assertions. They are told by their shape, which is quick.

use hashbrown::HashSet;

use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};

/// A formula that an assertion is, or has below nothing but `and`s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conjunct {
    pub formula: TermId,
    pub assertion: TermId,
}

#[derive(Default)]
pub(super) struct Conjuncts {
    /// Of numbers.
    pub equations: Vec<Conjunct>,
    /// Inequalities, or their negations, between a multiple of an Int symbol and a constant.
    pub bounds: Vec<Conjunct>,
}

fn is_multiple_of_int(terms: &Terms, term: TermId) -> bool {
    let is_int_symbol = |term: TermId| terms.kind(term) == Kind::Symbol && terms.sort(term) == Sort::Int;
    match (terms.kind(term), terms.args(term)) {
        (Kind::App(Op::Mul), &[first, second]) => is_int_symbol(first) || is_int_symbol(second),
        (Kind::App(Op::Sub), &[only]) => is_int_symbol(only),
        _ => is_int_symbol(term),
    }
}

impl Conjuncts {
    /// With the bounds whose constant `suits`.
    pub fn of(terms: &Terms, assertions: &[TermId], suits: impl Fn(&Rational) -> bool) -> Self {
        let (mut found, mut opened, mut pending) = (Self::default(), HashSet::new(), Vec::new());
        for &assertion in assertions {
            pending.push(assertion);
            while let Some(formula) = pending.pop() {
                let (term, positive) = terms.strip_not(formula);
                let (conjunct, args) = (Conjunct { formula, assertion }, terms.args(term));
                match terms.kind(term) {
                    Kind::App(Op::And) if formula == term && opened.insert(term) => pending.extend(args.iter().rev()),
                    Kind::App(Op::Eq) if positive && terms.sort(args[0]).is_number() => found.equations.push(conjunct),
                    Kind::App(Op::Le | Op::Lt | Op::Ge | Op::Gt) => {
                        let bounds = |side: usize| {
                            terms.value(args[1 - side]).is_some_and(&suits) && is_multiple_of_int(terms, args[side])
                        };
                        if bounds(0) || bounds(1) {
                            found.bounds.push(conjunct);
                        }
                    }
                    _ => {}
                }
            }
        }
        found
    }
}
