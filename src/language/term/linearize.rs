//! The linear form of an arithmetic term. Its variables stand for symbols, applications, arithmetic `ite`s, `div`s
//! and `to_int`s.
//!
//! Most terms are small trees, and are simply walked. A long walk means sharing or a deep chain. Then
//! coefficients are pushed down the graph from its newest node, so that each node is expanded once, and every
//! node whose form is short keeps it, so that the next term over the same chain does not walk it again.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Kind, Op, TermId, Terms};
use crate::base::linear::{Expr, Var};
use crate::base::number::Rational;

/// Inner nodes that a plain walk may visit.
const WALK: usize = 48;
/// Variables in a form that is worth keeping.
const SHORT: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Linearizer {
    /// The forms of inner nodes; nothing for one that is too long.
    summaries: HashMap<TermId, Option<Expr>>,
    summarized: Vec<TermId>,
    pending: Vec<(TermId, Rational)>,
    sum: Sum,
}

impl Linearizer {
    pub fn len(&self) -> usize {
        self.summarized.len()
    }

    pub fn truncate(&mut self, length: usize) {
        for term in self.summarized.drain(length..) {
            self.summaries.remove(&term);
        }
    }
}

/// A linear form under construction.
#[derive(Debug, Default)]
struct Sum {
    terms: Vec<(Var, Rational)>,
    constant: Rational,
}

impl Sum {
    fn add(&mut self, factor: &Rational, form: &Expr) {
        self.terms.extend(form.terms().iter().map(|(var, coefficient)| (*var, coefficient * factor)));
        self.constant.add_product(factor, form.constant());
    }

    /// Adds `factor * term` if the term is a constant or a variable, and otherwise hands it back.
    #[inline(always)]
    fn add_leaf(&mut self, terms: &Terms, term: TermId, factor: Rational) -> Option<(TermId, Rational)> {
        if let Some(value) = terms.value(term) {
            self.constant.add_product(&factor, value);
        } else if terms.is_variable(term) {
            self.terms.push((term.to_var(), factor));
        } else {
            return Some((term, factor));
        }
        None
    }

    /// Leaves 0. The form takes no more room than it needs, since it may be kept as a row.
    fn finish(&mut self) -> Expr {
        let mut terms = SmallVec::with_capacity(self.terms.len());
        terms.extend(self.terms.drain(..));
        Expr::new(terms, std::mem::take(&mut self.constant))
    }
}

/// Shows `factor * term`, for an inner node, as multiples of its arguments.
#[inline]
fn expand(terms: &Terms, term: TermId, mut factor: Rational, mut emit: impl FnMut(TermId, Rational)) {
    let args = terms.args(term);
    match terms.kind(term) {
        Kind::App(Op::Sub) => {
            for (index, &arg) in args.iter().enumerate() {
                emit(arg, if index > 0 || args.len() == 1 { -&factor } else { factor.clone() });
            }
        }
        Kind::App(op @ (Op::Mul | Op::Div)) => {
            let mut varying = args[0];
            for &arg in args {
                match terms.value(arg) {
                    Some(value) if op == Op::Mul => factor *= value,
                    Some(value) => factor /= value,
                    None => varying = arg,
                }
            }
            emit(varying, factor);
        }
        Kind::App(Op::Mod) => {
            let divisor = terms.value(args[1]).expect("a divisor is constant");
            emit(terms.quotient(term), -(&factor * divisor));
            emit(args[0], factor);
        }
        _ => {
            for &arg in args {
                emit(arg, factor.clone());
            }
        }
    }
}

/// The linear form of a sum of multiples of terms.
pub(super) fn combination(terms: &mut Terms, roots: &[(TermId, Rational)]) -> Expr {
    let mut sum = std::mem::take(&mut terms.linearizer.sum);
    let mut pending = std::mem::take(&mut terms.linearizer.pending);
    let mut visit = |pending: &mut Vec<_>, term, factor| {
        if let Some(inner) = sum.add_leaf(terms, term, factor) {
            pending.push(inner);
        }
    };
    for (term, factor) in roots {
        visit(&mut pending, *term, factor.clone());
    }
    for _ in 0..WALK {
        let Some((term, factor)) = pending.pop() else { break };
        expand(terms, term, factor, |arg, factor| visit(&mut pending, arg, factor));
    }
    if !pending.is_empty() {
        let mut newest_first = BTreeMap::<TermId, Rational>::new();
        for (term, factor) in pending.drain(..) {
            summarize(terms, term);
            *newest_first.entry(term).or_default() += factor;
        }
        while let Some((term, factor)) = newest_first.pop_last() {
            if let Some(Some(form)) = terms.linearizer.summaries.get(&term) {
                sum.add(&factor, form);
                continue;
            }
            expand(terms, term, factor, |arg, factor| {
                if let Some((arg, factor)) = sum.add_leaf(terms, arg, factor) {
                    *newest_first.entry(arg).or_default() += factor;
                }
            });
        }
    }
    let form = sum.finish();
    (terms.linearizer.pending, terms.linearizer.sum) = (pending, sum);
    form
}

/// Gives a summary to an inner node and to all below it.
fn summarize(terms: &mut Terms, root: TermId) {
    let mut stack = vec![root];
    while let Some(&term) = stack.last() {
        let summaries = &terms.linearizer.summaries;
        if summaries.contains_key(&term) {
            stack.pop();
            continue;
        }
        let (mut sum, mut short, height) = (Sum::default(), true, stack.len());
        expand(terms, term, Rational::ONE, |arg, factor| {
            let Some((arg, factor)) = sum.add_leaf(terms, arg, factor) else { return };
            match summaries.get(&arg) {
                Some(Some(form)) => sum.add(&factor, form),
                Some(None) => short = false,
                None => stack.push(arg),
            }
        });
        if stack.len() == height {
            let form = Some(sum.finish()).filter(|form| short && form.terms().len() <= SHORT);
            terms.linearizer.summaries.insert(term, form);
            terms.linearizer.summarized.push(term);
        }
    }
}
