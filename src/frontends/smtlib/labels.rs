//! z3's `(labels)`: the marked formulas that a model needs. A verifier reads the failing path of a program off them.
//!
//! The walk follows relevancy (de Moura and Bjørner): a true `or` needs one true argument, a false `and` one false
//! argument, an `ite` its condition and one branch, and any other term all its arguments.

use hashbrown::HashSet;
use smallvec::{SmallVec, smallvec};

use super::layout::list;
use crate::language::syntax::Marker;
use crate::language::term::{Constant, Kind, Op, Sort, TermId};
use crate::solver::{Context, SolverError};

fn holds(solver: &mut Context, formula: TermId) -> Result<bool, SolverError> {
    Ok(solver.value(formula)? == Constant::Bool(true))
}

/// Arguments that are enough to give a term its value.
fn justification(solver: &mut Context, term: TermId) -> Result<SmallVec<[TermId; 4]>, SolverError> {
    let args = SmallVec::from_slice(solver.terms.args(term));
    match solver.terms.kind(term) {
        Kind::App(Op::Ite) => return Ok(smallvec![args[0], args[if holds(solver, args[0])? { 1 } else { 2 }]]),
        Kind::App(op @ (Op::And | Op::Or | Op::Implies)) => {
            for (index, &arg) in args.iter().enumerate() {
                let decisive = op == Op::Or || (op == Op::Implies && index == 1);
                if holds(solver, arg)? == decisive {
                    return Ok(smallvec![arg]);
                }
            }
        }
        _ => {}
    }
    Ok(args)
}

/// `assumptions` are those of the last check.
pub(super) fn reply(solver: &mut Context, markers: &[Marker], assumptions: &[TermId]) -> Result<String, SolverError> {
    solver.models()?;
    let mut pending = Vec::from_iter(solver.assertions.iter().map(|assertion| assertion.formula));
    pending.extend(assumptions);
    let mut relevant = HashSet::new();
    while let Some(term) = pending.pop() {
        if relevant.insert(term) {
            pending.extend(justification(solver, term)?);
        }
    }
    let (mut names, mut seen) = (vec!["labels".to_owned()], HashSet::new());
    for Marker { name, term, truth } in markers {
        let is_needed = relevant.contains(term) && solver.sort(*term) == Sort::Bool && holds(solver, *term)? == *truth;
        if is_needed && seen.insert(name) {
            names.push(name.clone());
        }
    }
    Ok(list(names))
}
