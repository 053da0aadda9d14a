//! The symbols that have been eliminated, each with the equation that was solved for it.
//!
//! A definition is kept as its equation gives it, and may name symbols that were eliminated before. Solved to the end, a
//! chain of n would take n^2 terms. Only a solved form that is short is kept too.
//!
//! Invariant: no definition depends on its own symbol or on a later one, not even through an `ite` or a `div`.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::conjuncts::Conjunct;
use crate::base::linear::{Constraint, Expr};
use crate::base::number::Rational;
use crate::language::term::{Constant, TermId, Terms};

#[derive(Debug)]
pub(crate) struct Definition {
    pub symbol: TermId,
    /// What it equals, over variables that stand for terms.
    pub form: Expr,
    pub equation: Conjunct,
    /// The left side of the equation less the right is this multiple of the symbol less its form.
    pub scale: Rational,
}

impl Definition {
    /// That the left side of the equation is at most the right.
    pub fn row(&self) -> Constraint {
        Constraint::nonpositive(self.scale.clone() * (self.symbol.to_var() - self.form.clone()), false)
    }

    /// The value of the symbol, given that of each variable of its form.
    pub fn value(&self, mut value_of: impl FnMut(TermId) -> Constant) -> Constant {
        let mut sum = self.form.constant().clone();
        for (var, coefficient) in self.form.terms() {
            sum.add_product(coefficient, value_of(TermId::from_var(*var)).as_number().expect("a variable is a number"));
        }
        Constant::Number(sum)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Definitions {
    list: Vec<Definition>,
    /// For each, its form without any eliminated symbol, if that is short.
    solved: Vec<Option<Expr>>,
    /// The place of each symbol in the list.
    places: HashMap<TermId, u32>,
    equations: HashSet<TermId>,
    /// The symbols and all subterms of their forms, and the same in order of age.
    mentioned: HashSet<TermId>,
    mentions: Vec<TermId>,
    /// The lengths of `list` and `mentions` at each push.
    scopes: Vec<(usize, usize)>,
}

impl Definitions {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Each after those that it depends on.
    pub fn all(&self) -> &[Definition] {
        &self.list
    }

    #[inline]
    pub fn has_eliminated(&self, symbol: TermId) -> bool {
        !self.is_empty() && self.places.contains_key(&symbol)
    }

    /// Whether a formula is one of the equations, as it was asserted.
    pub fn has_equation(&self, formula: TermId) -> bool {
        self.equations.contains(&formula)
    }

    pub(super) fn mentions(&self, symbol: TermId) -> bool {
        self.mentioned.contains(&symbol)
    }

    pub(super) fn add(&mut self, terms: &Terms, definition: Definition, short: usize) {
        let leaves = definition.form.terms().iter().map(|term| TermId::from_var(term.0));
        let is_short = leaves
            .clone()
            .all(|leaf| self.places.get(&leaf).is_none_or(|&place| self.solved[place as usize].is_some()));
        let solved = (is_short && leaves.len() <= short).then(|| self.solve(&definition.form));
        self.solved.push(solved.filter(|form| form.terms().len() <= short));
        for leaf in leaves {
            if !self.mentioned.contains(&leaf) {
                self.mentions.extend(terms.subterms(leaf, &mut self.mentioned));
            }
        }
        assert!(self.mentioned.insert(definition.symbol), "no definition so far depends on the symbol");
        self.mentions.push(definition.symbol);
        self.places.insert(definition.symbol, self.list.len() as u32);
        self.equations.insert(definition.equation.formula);
        self.list.push(definition);
    }

    /// Whether a row has an eliminated symbol.
    #[inline]
    pub fn affect(&self, row: &Constraint) -> bool {
        !self.is_empty() && row.terms().iter().any(|term| self.places.contains_key(&TermId::from_var(term.0)))
    }

    /// The same form without eliminated symbols.
    pub fn solve(&self, form: &Expr) -> Expr {
        if self.is_empty() {
            return form.clone();
        }
        self.expand(form, |place, _| self.solved[place].as_ref().unwrap_or(&self.list[place].form))
    }

    /// The same row without them.
    pub fn substitute(&self, row: &Constraint) -> Constraint {
        Constraint::nonpositive(self.solve(&Expr::new(row.terms().into(), -row.bound())), row.is_strict())
    }

    /// The definitions that `substitute` amounts to, each with the coefficient that its symbol has by then.
    pub fn steps(&self, row: &Constraint) -> Vec<(&Definition, Rational)> {
        let mut steps = Vec::new();
        self.expand(&Expr::new(row.terms().into(), Rational::ZERO), |place, factor| {
            steps.push((&self.list[place], factor.clone()));
            &self.list[place].form
        });
        steps
    }

    /// Replaces the latest eliminated symbol until none is left, so each is replaced once.
    fn expand<'a>(&'a self, form: &'a Expr, mut replace: impl FnMut(usize, &Rational) -> &'a Expr) -> Expr {
        let (mut kept, mut constant, mut open) = (Vec::new(), Rational::ZERO, BTreeMap::<u32, Rational>::new());
        let (mut form, mut factor) = (form, Rational::ONE);
        loop {
            constant.add_product(&factor, form.constant());
            for (var, coefficient) in form.terms() {
                match self.places.get(&TermId::from_var(*var)) {
                    Some(&place) => open.entry(place).or_default().add_product(&factor, coefficient),
                    None => kept.push((*var, &factor * coefficient)),
                }
            }
            while open.last_key_value().is_some_and(|(_, factor)| factor.is_zero()) {
                open.pop_last();
            }
            let Some((place, next)) = open.pop_last() else {
                let mut form = Expr::new(kept.into(), constant);
                form.terms.shrink_to_fit();
                return form;
            };
            (form, factor) = (replace(place as usize, &next), next);
        }
    }

    pub(super) fn push(&mut self) {
        self.scopes.push((self.list.len(), self.mentions.len()));
    }

    pub(super) fn pop(&mut self) {
        let (definitions, mentions) = self.scopes.pop().expect("a scope is open");
        for Definition { symbol, equation, .. } in self.list.drain(definitions..) {
            self.places.remove(&symbol);
            self.equations.remove(&equation.formula);
        }
        self.solved.truncate(definitions);
        for term in self.mentions.drain(mentions..) {
            self.mentioned.remove(&term);
        }
    }
}
