//! The assertions as a mixed integer program, as far as they can be read as one.
//!
//! A formula becomes a variable that is 0 or 1, a *flag*. An `ite` whose branches differ by a constant is linear in
//! the flag of its condition, and a clause over Bool symbols says that a sum of flags is at least 1. Whatever else is
//! asserted is left out. So every model is a solution of the program, and the program's optimum bounds an objective.

use hashbrown::{HashMap, HashSet};

use crate::base::linear::{Constraint, Expr, Var};
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};

/// Its variables stand for terms.
pub(super) struct Relaxation {
    pub rows: Vec<Constraint>,
    pub objective: Expr,
    /// Whether nothing was left out, so that each solution is a model.
    pub is_exact: bool,
}

impl Relaxation {
    pub fn new(terms: &mut Terms, assertions: &[TermId], objective: TermId) -> Self {
        let mut reader = Reader {
            terms,
            rows: Vec::new(),
            leaves: HashMap::new(),
            pending: Vec::new(),
            steps: Vec::new(),
            is_exact: true,
        };
        let form = reader.terms.linear(objective);
        let objective = reader.over_flags(&form);
        reader.pending.extend(assertions.iter().rev().map(|&assertion| (assertion, true)));
        let mut seen = HashSet::new();
        loop {
            if let Some((base, rest)) = reader.steps.pop() {
                let base = reader.terms.linear(base);
                let zero = reader.over_flags(&base) + rest;
                reader.rows.extend([zero.clone().le(0), zero.ge(0)]);
            } else if let Some((formula, positive)) = reader.pending.pop() {
                if seen.insert((formula, positive)) {
                    reader.assert(formula, positive);
                }
            } else {
                break;
            }
        }
        Self { rows: reader.rows, objective, is_exact: reader.is_exact }
    }
}

pub(super) fn is_whole(terms: &Terms, var: Var) -> bool {
    terms.sort(TermId::from_var(var)) != Sort::Real
}

/// The formula that gives a whole variable its value in a solution.
pub(super) fn pinning(terms: &mut Terms, var: Var, value: &Rational) -> TermId {
    let term = TermId::from_var(var);
    match terms.sort(term) {
        Sort::Bool if value.is_zero() => terms.app(Op::Not, &[term]),
        Sort::Bool => term,
        sort => {
            let value = terms.number(value, sort);
            terms.app(Op::Eq, &[term, value])
        }
    }
}

struct Reader<'a> {
    terms: &'a mut Terms,
    rows: Vec<Constraint>,
    /// What each flag, and each variable of a linear form, is in the program.
    leaves: HashMap<TermId, Expr>,
    /// Formulas that are still to be asserted, each with its truth.
    pending: Vec<(TermId, bool)>,
    /// Equations that are still to be stated: a term and a form that add up to 0.
    steps: Vec<(TermId, Expr)>,
    is_exact: bool,
}

impl Reader<'_> {
    fn assert(&mut self, formula: TermId, positive: bool) {
        let args = self.terms.args(formula).to_vec();
        match (self.terms.kind(formula), positive) {
            (Kind::True, true) | (Kind::False, false) => {}
            (Kind::App(Op::Not), _) => self.pending.push((args[0], !positive)),
            (Kind::App(Op::And), true) | (Kind::App(Op::Or), false) => {
                self.pending.extend(args.iter().rev().map(|&arg| (arg, positive)));
            }
            (Kind::App(Op::And | Op::Or), _) => self.clause(args.iter().map(|&arg| (arg, positive)).collect()),
            (Kind::App(Op::Implies), true) => self.clause(vec![(args[0], false), (args[1], true)]),
            (Kind::App(Op::Eq), true) if matches!(self.terms.sort(args[0]), Sort::Int | Sort::Real) => {
                let difference = self.terms.difference(args[0], args[1]);
                let difference = self.over_flags(&difference);
                self.rows.extend([difference.clone().le(0), difference.ge(0)]);
            }
            _ => match self.terms.constraint(formula) {
                Some(row) => {
                    let row = if positive { row } else { row.negated() };
                    let sum = self.over_flags(&Expr::new(row.terms().into(), -row.bound()));
                    self.rows.push(Constraint::nonpositive(sum, row.is_strict()));
                }
                None => self.clause(vec![(formula, positive)]),
            },
        }
    }

    fn clause(&mut self, literals: Vec<(TermId, bool)>) {
        let literals: Vec<(TermId, bool)> = literals.into_iter().map(|literal| self.without_nots(literal)).collect();
        if literals.iter().all(|literal| self.terms.kind(literal.0) == Kind::Symbol) {
            let sum: Expr = literals.into_iter().map(|literal| self.flag(literal)).sum();
            self.rows.push(sum.ge(1));
        } else {
            self.is_exact = false;
        }
    }

    fn without_nots(&self, (mut formula, mut positive): (TermId, bool)) -> (TermId, bool) {
        while self.terms.kind(formula) == Kind::App(Op::Not) {
            (formula, positive) = (self.terms.args(formula)[0], !positive);
        }
        (formula, positive)
    }

    /// What is 1 if the formula has this truth, and otherwise 0.
    fn flag(&mut self, literal: (TermId, bool)) -> Expr {
        let (formula, positive) = self.without_nots(literal);
        let var = formula.to_var();
        if self.leaves.insert(formula, var.into()).is_none() {
            self.rows.extend([var.ge(0), Var::le(var, 1)]);
            self.is_exact &= self.terms.kind(formula) == Kind::Symbol;
        }
        if positive { var.into() } else { Expr::from(1) - var }
    }

    fn over_flags(&mut self, form: &Expr) -> Expr {
        let parts =
            form.terms().iter().map(|(var, coefficient)| self.leaf(TermId::from_var(*var)) * coefficient.clone());
        parts.chain([form.constant().clone().into()]).sum()
    }

    fn leaf(&mut self, term: TermId) -> Expr {
        if let Some(known) = self.leaves.get(&term) {
            return known.clone();
        }
        let mut meaning = Expr::from(term.to_var());
        if let (Kind::App(Op::Ite), &[condition, then, otherwise]) = (self.terms.kind(term), self.terms.args(term))
            && let difference = self.terms.difference(then, otherwise)
            && difference.terms().is_empty()
        {
            let step = self.flag((condition, true)) * difference.constant().clone();
            match self.terms.value(otherwise) {
                Some(base) => meaning = step + base.clone(),
                None => self.steps.push((otherwise, step - term.to_var())),
            }
        } else if self.terms.is_rounding(term) {
            self.pending.extend(self.terms.rounding_bounds(term).map(|bound| (bound, true)));
        } else {
            self.is_exact &= self.terms.kind(term) == Kind::Symbol;
        }
        self.leaves.insert(term, meaning.clone());
        meaning
    }
}
