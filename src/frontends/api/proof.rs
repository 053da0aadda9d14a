//! Alethe proofs and interpolants for the last check of a [`Solver`]. docs/proofs.md describes them.

use super::{Solver, Term};
use crate::evidence::proof;
use crate::solver::SolverError;

/// An Alethe proof that the assertions and assumptions of the last check are contradictory.
///
/// ```
/// use gainfree::{Answer, Op, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let x = solver.declare("x", Sort::Real);
/// let never = solver.apply(Op::Lt, &[x, x])?;
/// solver.assert(never)?;
/// assert_eq!(solver.check()?, Answer::Unsat);
/// let proof = gainfree::proof::alethe(&mut solver)?;
/// gainfree::check::verify("(declare-const x Real) (assert (< x x))", &proof)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn alethe(solver: &mut Solver) -> Result<String, SolverError> {
    proof::alethe(&mut solver.context)
}

/// A sequence of interpolants for the last check. Each part is a list of labels; assertions that no part lists,
/// and assumptions, belong to the last.
///
/// There is one formula for each boundary between two parts. It follows from the formula before it and the part
/// between the two, has only symbols that occur both before and after its boundary, and
/// contradicts the parts after it.
///
/// ```
/// use gainfree::{Answer, Op, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let [x, y, z] = ["x", "y", "z"].map(|name| solver.declare(name, Sort::Int));
/// let (rising, back) = (solver.apply(Op::Le, &[x, y, z])?, solver.apply(Op::Lt, &[z, x])?);
/// solver.assert_named("rising", rising)?;
/// solver.assert_named("back", back)?;
/// assert_eq!(solver.check()?, Answer::Unsat);
/// let interpolants = gainfree::proof::interpolants(&mut solver, &[["rising"], ["back"]])?;
/// assert_eq!(solver.to_smtlib(interpolants[0]), "(<= (+ x (* (- 1) z)) 0)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn interpolants<'a>(solver: &mut Solver, parts: &[impl AsRef<[&'a str]>]) -> Result<Vec<Term>, SolverError> {
    tree_interpolants(solver, parts, &Vec::from_iter(1..parts.len()))
}

/// Like [`interpolants`], for parts that form a tree. The last is the root, and each other has in `parents` the
/// index of a later one.
///
/// There is one formula for each part but the root. It follows from that part and the formulas of its children,
/// and has only symbols that occur both in the part's subtree and outside it. The root contradicts the formulas of
/// its children.
///
/// ```
/// use gainfree::{Answer, Op, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let [x, y, z] = ["x", "y", "z"].map(|name| solver.declare(name, Sort::Real));
/// for (label, pair) in [("left", [x, y]), ("right", [y, z]), ("root", [z, x])] {
///     let less = solver.apply(Op::Lt, &pair)?;
///     solver.assert_named(label, less)?;
/// }
/// assert_eq!(solver.check()?, Answer::Unsat);
/// let interpolants = gainfree::proof::tree_interpolants(&mut solver, &[["left"], ["right"], ["root"]], &[2, 2])?;
/// assert!(!solver.to_smtlib(interpolants[1]).contains('x'));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn tree_interpolants<'a>(
    solver: &mut Solver,
    parts: &[impl AsRef<[&'a str]>],
    parents: &[usize],
) -> Result<Vec<Term>, SolverError> {
    let interpolants = proof::tree_interpolants(&mut solver.context, parts, parents)?;
    Ok(interpolants.into_iter().map(|id| solver.term(id)).collect())
}
