//! A term, one level deep.

use super::Term;
use crate::base::number::Rational;
use crate::language::term::{Builtin, Kind, Op, TermId, Terms};

/// What a term is, as [`Solver::view`](crate::Solver::view) shows it.
///
/// Terms are as they were built, but for a few operators. A chain of comparisons is an `and`, and `=>`, `xor`, `/` and
/// `div` have two arguments. `is_int` and `divisible` are equalities.
///
/// ```
/// use gainfree::{Op, Solver, Sort, View};
///
/// let mut solver = Solver::new();
/// let (x, two) = (solver.declare("x", Sort::Int), solver.number(2));
/// let sum = solver.apply(Op::Add, &[x, two])?;
/// assert_eq!(solver.view(sum)?, View::Application(Op::Add, vec![x, two]));
/// assert_eq!(solver.view(x)?, View::Symbol("x"));
/// assert_eq!(solver.view(two)?, View::Number(&2.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View<'a> {
    /// `true` or `false`.
    Truth(bool),
    /// A number, or an arithmetic term that has nothing but numbers.
    Number(&'a Rational),
    /// A declared constant or function, by its name.
    Symbol(&'a str),
    /// The constructor of an enumeration with this name and this place, counted from 0.
    Constructor(&'a str, usize),
    /// An operator with its arguments.
    Application(Op, Vec<Term>),
    /// The array that holds this term at every index.
    ConstantArray(Term),
}

impl<'a> View<'a> {
    pub(super) fn new(terms: &'a Terms, id: TermId) -> Self {
        let each = |args: &[TermId]| args.iter().map(|&arg| Term::new(terms, arg)).collect();
        match (terms.kind(id), terms.applied_builtin(id)) {
            _ if let Some(value) = terms.value(id) => Self::Number(value),
            _ if let Some(argument) = terms.abs_argument(id) => Self::Application(Op::Abs, each(&[argument])),
            (_, Some((Builtin::ByZero(op), args))) => Self::Application(op, each(args)),
            (_, Some((Builtin::ConstantArray(_), args))) => Self::ConstantArray(Term::new(terms, args[0])),
            (Kind::App(op), _) => Self::Application(op, each(terms.args(id))),
            (Kind::Constructor, _) => Self::Constructor(terms.name(id), terms.constructor_index(id)),
            (Kind::True | Kind::False, _) => Self::Truth(id == TermId::TRUE),
            _ => Self::Symbol(terms.name(id)),
        }
    }
}
