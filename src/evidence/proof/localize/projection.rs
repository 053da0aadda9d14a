//! Model-based projection of a number: a term over shared symbols that has its value, and for the same reason.
//!
//! The rows that a model makes tight are equations. Gaussian elimination on them removes one part's own symbols from the
//! number. If the tight rows are too few, the rows with the least slack join them.

use crate::base::linear::{Expr, Var};
use crate::base::number::Rational;
use crate::language::term::{Constant, Evaluator, Kind, Op, Sort, TermId, Terms};
use crate::solver::Search;

use super::vocabulary::Vocabulary;

pub(super) struct Projection {
    evaluator: Evaluator,
    /// The active rows, as forms over terms that are at most 0.
    rows: Vec<Expr>,
}

fn coefficient(form: &Expr, var: Var) -> Option<Rational> {
    form.terms().iter().find(|term| term.0 == var).map(|term| term.1.clone())
}

/// Subtracts the multiple of an equation, in which the variable has the coefficient 1, that removes the variable.
fn eliminate(form: &mut Expr, (var, equation): &(Var, Expr)) {
    if let Some(factor) = coefficient(form, *var) {
        *form += -factor * equation.clone();
    }
}

impl Projection {
    /// The evaluator has the values of the search's last model.
    pub fn new(evaluator: Evaluator, search: &Search) -> Self {
        let leaves = &search.encoding.table.leaves;
        let rows = search.sat.theory.arithmetic.active_constraints().map(|row| {
            let terms =
                row.terms().iter().map(|(var, coefficient)| (leaves[var.index()].to_var(), coefficient.clone()));
            Expr::new(terms.collect(), -row.bound())
        });
        Self { evaluator, rows: rows.collect() }
    }

    pub fn value(&mut self, terms: &Terms, term: TermId) -> Constant {
        self.evaluator.evaluate(terms, term, |symbol| Constant::default_of(&terms.sorts, terms.sort(symbol)))
    }

    fn number(&mut self, terms: &Terms, form: &Expr) -> Rational {
        let mut sum = form.constant().clone();
        for (var, coefficient) in form.terms() {
            sum.add_product(
                coefficient,
                self.value(terms, TermId::from_var(*var)).as_number().expect("it is a number"),
            );
        }
        sum
    }

    /// A form with each `ite` that is not shared replaced by the branch that the model takes.
    fn without_ites(&mut self, terms: &mut Terms, vocabulary: &mut Vocabulary, mut form: Expr) -> Expr {
        loop {
            let mut leaves = form.terms().iter().map(|term| TermId::from_var(term.0));
            let is_own_ite =
                |&leaf: &TermId| terms.kind(leaf) == Kind::App(Op::Ite) && !vocabulary.is_shared(terms, leaf);
            let Some(ite) = leaves.rfind(is_own_ite) else { return form };
            let is_first = self.value(terms, terms.args(ite)[0]) == Constant::Bool(true);
            let equation = terms.difference(ite, terms.args(ite)[if is_first { 1 } else { 2 }]);
            eliminate(&mut form, &(ite.to_var(), equation));
        }
    }

    /// A shared term with the value of two numbers, one of each part.
    pub fn shared_term(&mut self, terms: &mut Terms, vocabulary: &mut Vocabulary, numbers: [TermId; 2]) -> TermId {
        let mut rows = Vec::new();
        for row in self.rows.clone() {
            let row = self.without_ites(terms, vocabulary, row);
            let value = self.number(terms, &row);
            rows.push((value.abs(), row - value));
        }
        rows.sort_by(|first, second| first.0.cmp(&second.0));
        let mut forms = numbers.map(|number| {
            let form = terms.linear(number);
            self.without_ites(terms, vocabulary, form)
        });
        let mut own_leaf = |form: &Expr| {
            form.terms().iter().find(|term| !vocabulary.is_shared(terms, TermId::from_var(term.0))).cloned()
        };
        let (mut rows, mut pivots) = (rows.into_iter(), Vec::new());
        let projected = loop {
            if let Some(form) = forms.iter().find(|form| own_leaf(form).is_none()) {
                break form.clone();
            }
            let Some((_, mut equation)) = rows.next() else { break self.number(terms, &forms[0]).into() };
            for pivot in &pivots {
                eliminate(&mut equation, pivot);
            }
            if let Some((var, coefficient)) = own_leaf(&equation) {
                let pivot = (var, coefficient.reciprocal() * equation);
                for form in &mut forms {
                    eliminate(form, &pivot);
                }
                pivots.push(pivot);
            }
        };
        to_term(terms, projected, numbers.iter().all(|&number| terms.sort(number) == Sort::Int))
    }
}

/// The term for a form. One that has to be Int is rounded down.
fn to_term(terms: &mut Terms, form: Expr, is_whole: bool) -> TermId {
    let mut scale = Rational::ONE;
    if is_whole && form.terms().iter().all(|term| terms.is_int(term.0)) {
        for number in form.terms().iter().map(|term| &term.1).chain([form.constant()]) {
            scale = scale.clearing(number);
        }
    }
    let form = scale.clone() * form;
    let sum = terms.sum(form.terms());
    let constant = terms.number(form.constant(), terms.sort(sum));
    let term = match (form.terms(), form.constant().is_zero()) {
        ([], _) => constant,
        (_, true) => sum,
        (_, false) => terms.app(Op::Add, &[sum, constant]),
    };
    if !scale.is_one() {
        let divisor = terms.literal(scale, Sort::Int);
        terms.app(Op::IntDiv, &[term, divisor])
    } else if is_whole && terms.sort(term) == Sort::Real {
        terms.app(Op::ToInt, &[term])
    } else {
        term
    }
}
