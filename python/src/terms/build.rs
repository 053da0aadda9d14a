//! Checks the sorts of an application, and inserts z3py's conversions: an Int becomes a Real beside a Real, and a
//! formula becomes 1 or 0 among numbers.

use gainfree::Rational;
use pyo3::PyResult;

use super::node::{Args, Detail, Kind, Node};
use super::sort::Sort;
use crate::error::misuse;

/// The same term in another sort, if that loses nothing.
pub fn cast(node: Node, sort: &Sort) -> PyResult<Node> {
    Ok(match (&node.sort, sort) {
        (own, _) if own == sort => node,
        (Sort::Bool, Sort::Int | Sort::Real) => match node.as_truth() {
            Some(truth) => Node::number(i64::from(truth), sort),
            None => Node::application(Kind::Ite, sort.clone(), [node, Node::number(1, sort), Node::number(0, sort)]),
        },
        (Sort::Int, Sort::Real) => match node.as_number() {
            Some(value) => Node::number(value, sort),
            None => Node::application(Kind::ToReal, Sort::Real, [node]),
        },
        (Sort::Real, Sort::Int) if let Some(value) = node.as_number().filter(|value| value.is_integer()) => {
            Node::number(value, sort)
        }
        (own, _) => return Err(misuse(format!("sort mismatch: expected {sort}, not {own}"))),
    })
}

fn cast_all(args: Args, sort: &Sort) -> PyResult<Args> {
    if args.iter().all(|arg| arg.sort == *sort) {
        return Ok(args);
    }
    args.into_iter().map(|arg| cast(arg, sort)).collect()
}

fn number_sort(args: &[Node]) -> Sort {
    if args.iter().any(|arg| arg.sort == Sort::Real) { Sort::Real } else { Sort::Int }
}

/// The sort in which terms can be compared. Requires that there is a term.
fn common_sort(args: &[Node]) -> PyResult<Sort> {
    match &args[0].sort {
        Sort::Function(_) => Err(misuse("a function is no value")),
        _ if args.iter().any(|arg| arg.sort.is_number()) => Ok(number_sort(args)),
        sort => Ok(sort.clone()),
    }
}

fn require_count(name: impl std::fmt::Debug, given: usize, least: usize, most: usize) -> PyResult<()> {
    if (least..=most).contains(&given) {
        return Ok(());
    }
    let bound = if least == most { "" } else { "at least " };
    Err(misuse(format!("wrong number of arguments: {name:?} takes {bound}{least}, not {given}")))
}

fn arity(kind: Kind) -> (usize, usize) {
    match kind {
        Kind::True | Kind::False => (0, 0),
        Kind::Not | Kind::Neg | Kind::ToReal | Kind::ToInt | Kind::IsInt => (1, 1),
        Kind::Ite | Kind::Store => (3, 3),
        Kind::And | Kind::Or => (0, usize::MAX),
        Kind::Add | Kind::Mul | Kind::Distinct | Kind::Apply => (1, usize::MAX),
        _ => (2, 2),
    }
}

/// An operator on arguments. `Div` on Int terms is `IntDiv`.
pub fn apply(kind: Kind, mut args: Args) -> PyResult<Node> {
    let (least, most) = arity(kind);
    require_count(kind, args.len(), least, most)?;
    let numbers = number_sort(&args);
    let (kind, operands, result) = match kind {
        Kind::True | Kind::False | Kind::Not | Kind::And | Kind::Or | Kind::Xor | Kind::Implies => {
            (kind, Sort::Bool, Sort::Bool)
        }
        Kind::Eq | Kind::Distinct => (kind, common_sort(&args)?, Sort::Bool),
        Kind::Le | Kind::Lt | Kind::Ge | Kind::Gt => (kind, numbers, Sort::Bool),
        // A product with a formula is linear as a choice.
        Kind::Mul if let (2, Some(place)) = (args.len(), args.iter().position(|arg| arg.sort == Sort::Bool)) => {
            let choice = [args[place].clone(), cast(args[1 - place].clone(), &numbers)?, Node::number(0, &numbers)];
            return Ok(Node::application(Kind::Ite, numbers, choice));
        }
        Kind::Div if numbers == Sort::Int => (Kind::IntDiv, Sort::Int, Sort::Int),
        Kind::Add | Kind::Sub | Kind::Neg | Kind::Mul | Kind::Div | Kind::Power => (kind, numbers.clone(), numbers),
        Kind::IntDiv | Kind::Mod => (kind, Sort::Int, Sort::Int),
        Kind::ToReal if args[0].sort == Sort::Bool => return cast(args.remove(0), &Sort::Real),
        Kind::ToReal => (kind, Sort::Int, Sort::Real),
        Kind::ToInt => (kind, Sort::Real, Sort::Int),
        Kind::IsInt => (kind, Sort::Real, Sort::Bool),
        Kind::Ite => {
            let (condition, sort) = (cast(args.remove(0), &Sort::Bool)?, common_sort(&args)?);
            let branches = cast_all(args, &sort)?;
            return Ok(Node::application(kind, sort, [condition].into_iter().chain(branches)));
        }
        Kind::Select | Kind::Store | Kind::Apply => return access(kind, args),
        _ => return Err(misuse(format!("{kind:?} cannot be applied to arguments alone"))),
    };
    Ok(Node::new(kind, result, Detail::None, cast_all(args, &operands)?))
}

/// An operator whose first argument is an array or a function, and tells the sorts of the others.
fn access(kind: Kind, mut args: Args) -> PyResult<Node> {
    let first = args[0].sort.clone();
    let parts = match (&first, kind) {
        (Sort::Array(parts), Kind::Select | Kind::Store) => &parts[..],
        (Sort::Function(parts), Kind::Apply) => {
            require_count(format_args!("the function"), args.len() - 1, parts.len() - 1, parts.len() - 1)?;
            parts
        }
        _ => return Err(misuse(format!("sort mismatch: {kind:?} does not take {first} as its first argument"))),
    };
    for (arg, sort) in args[1..].iter_mut().zip(parts) {
        *arg = cast(arg.clone(), sort)?;
    }
    let result = if kind == Kind::Store { &first } else { &parts[parts.len() - 1] };
    Ok(Node::new(kind, result.clone(), Detail::None, args))
}

/// A pseudo-Boolean constraint. `weights` has the bound, and then one number for each formula.
pub fn count(kind: Kind, formulas: Args, weights: Vec<Rational>) -> PyResult<Node> {
    let is_count = matches!(kind, Kind::AtMost | Kind::AtLeast | Kind::PbLe | Kind::PbGe | Kind::PbEq);
    if !is_count || weights.len() != formulas.len() + 1 || !weights.iter().all(Rational::is_integer) {
        return Err(misuse("a pseudo-Boolean constraint takes a whole bound, and a whole weight for each formula"));
    }
    Ok(Node::new(kind, Sort::Bool, Detail::Weights(weights.into()), cast_all(formulas, &Sort::Bool)?))
}

pub fn constant_array(index: Sort, element: Node) -> PyResult<Node> {
    Ok(Node::application(Kind::ConstArray, Sort::array(index, element.sort.clone())?, [element]))
}
