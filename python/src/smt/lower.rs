//! Translates shared terms into those of one solver, each once.
//!
//! The solver keeps the terms of a scope that is closed. This forgets them, so that they can be freed and so that a
//! model has only the symbols in scope, and it counts them, so that the caller knows when a new solver is worth it.

use gainfree::{Op, Rational, Solver, Term, TermError, View};
use hashbrown::HashMap;
use pyo3::prelude::*;
use smallvec::SmallVec;

use crate::error::{Unsupported, misuse, of_term};
use crate::terms::node::{Detail, Kind, Node};
use crate::terms::sort::Sort;
use crate::terms::values::power;

/// The greatest exponent that is written out as a product.
const MOST_FACTORS: i64 = 64;

#[derive(Default)]
pub struct Lowering {
    known: HashMap<Node, Term>,
    /// The keys of `known` that were added while a scope was open.
    trail: Vec<Node>,
    /// The lengths of `trail` and `open` at each push.
    scopes: Vec<(usize, usize)>,
    /// The terms in scope whose values a model chooses: symbols, and divisions by what may be 0.
    open: Vec<Node>,
    declarations: Declarations,
    /// How many translations have been forgotten.
    pub forgotten: usize,
}

/// What outlasts scopes, since a second declaration would be another symbol or sort.
#[derive(Default)]
struct Declarations {
    symbols: HashMap<Node, Term>,
    sorts: HashMap<Sort, gainfree::Sort>,
    constructors: HashMap<Sort, Vec<Term>>,
}

impl Lowering {
    pub fn push(&mut self) {
        self.scopes.push((self.trail.len(), self.open.len()));
    }

    pub fn pop(&mut self) {
        let Some((trail, open)) = self.scopes.pop() else { return };
        self.forgotten += self.trail.len() - trail;
        self.open.truncate(open);
        for node in self.trail.drain(trail..) {
            self.known.remove(&node);
        }
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    pub fn open_terms(&self) -> &[Node] {
        &self.open
    }

    /// Requires a term in scope.
    pub fn get(&self, node: &Node) -> Term {
        self.known[node]
    }

    pub fn lower(&mut self, solver: &mut Solver, root: &Node) -> PyResult<Term> {
        root.fold(&mut self.known, |node, args| {
            let term = self.declarations.translate(solver, node, args)?;
            let is_division = matches!(node.kind, Kind::Div | Kind::IntDiv | Kind::Mod);
            if node.kind == Kind::Symbol || (is_division && node.args[1].as_number().is_none_or(Rational::is_zero)) {
                self.open.push(node.clone());
            }
            if !self.scopes.is_empty() {
                self.trail.push(node.clone());
            }
            Ok(term)
        })
    }
}

impl Declarations {
    fn sort(&mut self, solver: &mut Solver, sort: &Sort) -> Result<gainfree::Sort, TermError> {
        let made = match sort {
            Sort::Bool => return Ok(gainfree::Sort::Bool),
            Sort::Int => return Ok(gainfree::Sort::Int),
            Sort::Real => return Ok(gainfree::Sort::Real),
            _ if let Some(&known) = self.sorts.get(sort) => return Ok(known),
            Sort::Declared(declared) if declared.constructors.is_empty() => solver.declare_sort(&declared.name),
            Sort::Declared(declared) => {
                let made = solver.declare_enumeration(&declared.name, &declared.constructors)?;
                self.constructors.insert(sort.clone(), solver.constructors(made));
                made
            }
            Sort::Array(parts) => {
                let (index, element) = (self.sort(solver, &parts[0])?, self.sort(solver, &parts[1])?);
                solver.array_sort(index, element)?
            }
            Sort::Function(_) => return Err(TermError::UnfitSort),
        };
        self.sorts.insert(sort.clone(), made);
        Ok(made)
    }

    fn declare(&mut self, solver: &mut Solver, node: &Node, name: &str) -> Result<Term, TermError> {
        if let Some(&term) = self.symbols.get(node) {
            return Ok(term);
        }
        let signature = if let Sort::Function(parts) = &node.sort { parts } else { std::slice::from_ref(&node.sort) };
        let mut sorts = SmallVec::<[gainfree::Sort; 4]>::new();
        for sort in signature {
            sorts.push(self.sort(solver, sort)?);
        }
        let term = match sorts[..] {
            [sort] => solver.declare(name, sort),
            _ => solver.declare_function(name, &sorts[..sorts.len() - 1], sorts[sorts.len() - 1])?,
        };
        self.symbols.insert(node.clone(), term);
        Ok(term)
    }

    fn translate(&mut self, solver: &mut Solver, node: &Node, args: &[Term]) -> PyResult<Term> {
        let term = match (&node.detail, node.kind) {
            (Detail::Name(name), _) => self.declare(solver, node, name),
            (Detail::Number(value), _) => Ok(number(solver, value, &node.sort)),
            (Detail::Index(index), _) => {
                self.sort(solver, &node.sort).map_err(of_term)?;
                let constructors = self.constructors.get(&node.sort);
                let abstract_value = || misuse("a model's value of an uninterpreted sort means nothing to a solver");
                Ok(constructors.ok_or_else(abstract_value)?[*index])
            }
            (Detail::Weights(weights), kind) => pseudo_boolean(solver, kind, args, weights),
            (_, Kind::True) => Ok(Term::TRUE),
            (_, Kind::False) => Ok(Term::FALSE),
            (_, Kind::Distinct) if args.len() == 1 => Ok(Term::TRUE),
            (_, Kind::Add | Kind::Mul | Kind::And | Kind::Or) if args.len() == 1 => Ok(args[0]),
            (_, Kind::Power) => raise(solver, args[0], args[1], &node.sort),
            (_, Kind::ConstArray) => {
                self.sort(solver, &node.sort).and_then(|sort| solver.constant_array(sort, args[0]))
            }
            (_, kind) => solver.apply(operator(kind).expect("the other kinds are operators"), args),
        };
        term.map_err(|error| Unsupported::new_err((error.to_string(), node.clone())))
    }
}

/// The solver's operator for each kind that has one. `Sub` comes before `Neg`.
pub const OPERATORS: [(Kind, Op); 25] = [
    (Kind::Le, Op::Le),
    (Kind::Ge, Op::Ge),
    (Kind::Add, Op::Add),
    (Kind::Mul, Op::Mul),
    (Kind::Sub, Op::Sub),
    (Kind::Neg, Op::Sub),
    (Kind::Or, Op::Or),
    (Kind::And, Op::And),
    (Kind::Not, Op::Not),
    (Kind::Eq, Op::Eq),
    (Kind::Lt, Op::Lt),
    (Kind::Gt, Op::Gt),
    (Kind::Ite, Op::Ite),
    (Kind::Implies, Op::Implies),
    (Kind::Xor, Op::Xor),
    (Kind::Distinct, Op::Distinct),
    (Kind::Div, Op::Div),
    (Kind::IntDiv, Op::IntDiv),
    (Kind::Mod, Op::Mod),
    (Kind::ToReal, Op::ToReal),
    (Kind::ToInt, Op::ToInt),
    (Kind::IsInt, Op::IsInt),
    (Kind::Select, Op::Select),
    (Kind::Store, Op::Store),
    (Kind::Apply, Op::Apply),
];

fn operator(kind: Kind) -> Option<Op> {
    OPERATORS.iter().find(|pair| pair.0 == kind).map(|pair| pair.1)
}

fn number(solver: &mut Solver, value: &Rational, sort: &Sort) -> Term {
    if *sort == Sort::Real { solver.real(value) } else { solver.number(value) }
}

/// A comparison of a sum of choices, in which the solver recognises a count.
fn pseudo_boolean(solver: &mut Solver, kind: Kind, formulas: &[Term], weights: &[Rational]) -> Result<Term, TermError> {
    let (zero, mut summands) = (solver.number(0), Vec::new());
    for (&formula, weight) in formulas.iter().zip(&weights[1..]) {
        let weight = solver.number(weight);
        summands.push(solver.apply(Op::Ite, &[formula, weight, zero])?);
    }
    let sides =
        [if summands.is_empty() { zero } else { solver.apply(Op::Add, &summands)? }, solver.number(&weights[0])];
    match kind {
        Kind::AtMost | Kind::PbLe => solver.apply(Op::Le, &sides),
        Kind::AtLeast | Kind::PbGe => solver.apply(Op::Ge, &sides),
        _ => solver.apply(Op::Eq, &sides),
    }
}

/// A power is linear if it is a constant, or if the product that it stands for is.
fn raise(solver: &mut Solver, base: Term, exponent: Term, sort: &Sort) -> Result<Term, TermError> {
    let Ok(View::Number(exponent)) = solver.view(exponent) else { return Err(TermError::Nonlinear) };
    if let Ok(View::Number(base)) = solver.view(base) {
        let value = power(base, exponent, sort).ok_or(TermError::Nonlinear)?;
        return Ok(number(solver, &value, sort));
    }
    match exponent.to_i64().filter(|_| exponent.is_integer()) {
        Some(count @ 1..=MOST_FACTORS) => solver.apply(Op::Mul, &vec![base; count as usize]),
        _ => Err(TermError::Nonlinear),
    }
}
