//! An independent checker for what the solver says: Alethe proofs, Farkas replies and models.
//!
//! It shares the reader and the arithmetic with the solver, and none of the code that solves. It replays the
//! problem up to a `check-sat`, and lets the evidence rely on nothing but the assertions that are live there.
//!
//! ```
//! let problem = "(declare-const x Int) (assert (< 0 x)) (assert (< x 1)) (check-sat)";
//! let proof = "; gainfree-proof 1, check-sat 1
//!     (assume a (! (< 0 x) :named @p1))
//!     (assume b (! (< x 1) :named @p2))
//!     (step t1 (cl (not @p1) (not @p2)) :rule la_generic :args (1 1))
//!     (step t2 (cl) :rule resolution :premises (t1 a b))";
//! assert_eq!(gainfree::check::verify(problem, proof)?.to_string(), "valid proof for check-sat 1");
//!
//! let error = gainfree::check::verify(&problem.replace("Int", "Real"), proof).unwrap_err();
//! assert_eq!(error.step.as_deref(), Some("t1"));
//! # Ok::<(), gainfree::check::CheckError>(())
//! ```

mod arithmetic;
mod clauses;
mod definitions;
mod equality;
mod evidence;
mod farkas;
mod model;
mod problem;
mod proof;
mod rules;
mod shapes;
mod values;
mod verdict;

pub use verdict::{CheckError, EvidenceKind, Input, Verified};

use evidence::{Evidence, Opening};
use problem::Problem;

/// Verifies evidence about an SMT-LIB script. The text tells which [`EvidenceKind`] it is.
///
/// A proof that starts with the line `; gainfree-proof 1, check-sat N` has to hold at that `check-sat`, and
/// more such proofs may follow it. Other evidence has to hold at some `check-sat`; the result names the first.
/// They are numbered from 1, `check-sat-assuming` and faulty ones included, and a script without any has one at its end.
///
/// ```
/// let problem = "(declare-const x Real) (assert (! (< x x) :named never))";
/// let verified = gainfree::check::verify(problem, "unsat (farkas (1 (< 0 0) never))")?;
/// assert_eq!(verified.to_string(), "valid Farkas certificate for check-sat 1");
/// # Ok::<(), gainfree::check::CheckError>(())
/// ```
pub fn verify(problem: &str, evidence: &str) -> Result<Verified, CheckError> {
    run(problem, evidence, None)
}

/// Like [`verify`], for the `check-sat` with this number alone. Proofs for the others are passed over.
///
/// ```
/// use gainfree::check::verify_at;
///
/// let problem = "(declare-const x Int) (check-sat) (check-sat-assuming ((> x 5)))";
/// let model = "((define-fun x () Int 3))";
/// assert!(verify_at(problem, model, 1).is_ok());
/// assert!(verify_at(problem, model, 2).is_err());
/// ```
pub fn verify_at(problem: &str, evidence: &str, check_sat: usize) -> Result<Verified, CheckError> {
    run(problem, evidence, Some(check_sat))
}

/// Nothing tells in which dialect the script was run, so the evidence has to hold in both.
fn run(text: &str, evidence: &str, only: Option<usize>) -> Result<Verified, CheckError> {
    let mut problem = Problem::new(text, false);
    let verified = run_on(&mut problem, evidence, only)?;
    if problem.may_depend_on_dialect() {
        problem = Problem::new(text, true);
        let only = if let [number] = verified.check_sats[..] { Some(number) } else { only };
        run_on(&mut problem, evidence, only).map_err(|mut error| {
            error.message += " (as z3's dialect reads the problem)";
            error
        })?;
    }
    Ok(verified)
}

fn run_on(problem: &mut Problem, evidence: &str, only: Option<usize>) -> Result<Verified, CheckError> {
    let mut evidence = Evidence::new(evidence);
    let opening = evidence.first()?;
    let result = if opening.check_sat.is_some() {
        numbered_proofs(problem, &mut evidence, opening, only)
    } else {
        unnumbered(problem, &mut evidence, opening, only).map(|number| vec![number])
    };
    match result {
        Ok(check_sats) => Ok(Verified { kind: opening.kind, check_sats, skipped: problem.skipped.clone() }),
        Err(mut error) => {
            // A skipped command is a likely cause of an unknown symbol or a missing assertion.
            if let Some(skipped) = problem.skipped.first().filter(|skipped| !error.is_at(skipped)) {
                error.message += &format!(" (a faulty command of the problem was skipped: {skipped})");
            }
            Err(error)
        }
    }
}

/// Verifies a series of proofs, each at the `check-sat` that its header names.
fn numbered_proofs(
    problem: &mut Problem,
    evidence: &mut Evidence,
    first: Opening,
    only: Option<usize>,
) -> Result<Vec<usize>, CheckError> {
    let (mut checker, mut verified, mut previous) = (proof::Checker::default(), Vec::new(), 0);
    let mut next = Some(first);
    while let Some(opening) = next {
        let Some(number) = opening.check_sat.filter(|&number| number > previous) else {
            let message = format!("only a proof with a header for a check-sat after {previous} can follow here");
            return Err(evidence.error(opening.offset, message));
        };
        if only.is_none_or(|only| only == number) {
            problem.seek(number).map_err(|error| evidence.error(opening.offset, error.message))?;
            problem.require_question()?;
            checker.check(problem, evidence, opening)?;
            verified.push(number);
        } else {
            evidence.skip_proof(opening)?;
        }
        (previous, next) = (number, evidence.next()?);
    }
    match only {
        Some(number) if verified.is_empty() => {
            Err(evidence.error(first.offset, format!("there is no proof for check-sat {number}")))
        }
        _ => Ok(verified),
    }
}

/// Verifies the one piece of evidence that names no `check-sat`, and returns the first at which it holds.
fn unnumbered(
    problem: &mut Problem,
    evidence: &mut Evidence,
    opening: Opening,
    only: Option<usize>,
) -> Result<usize, CheckError> {
    let number = match opening.kind {
        EvidenceKind::Proof => {
            let mut checker = proof::Checker::default();
            search(problem, only, |problem| checker.check(problem, evidence, opening))
        }
        EvidenceKind::Farkas => {
            let mut checker = farkas::Checker::default();
            search(problem, only, |problem| checker.check_reply(problem, evidence, opening))
        }
        EvidenceKind::Model => {
            let mut model = model::Model::read(evidence, opening)?;
            search(problem, only, |problem| model.check(problem))
        }
    }?;
    match evidence.next()? {
        Some(more) => Err(evidence.error(more.offset, format!("more text follows the {}", opening.kind))),
        None => Ok(number),
    }
}

/// The first `check-sat` that passes. If none does, the error is from the one where the evidence got furthest.
fn search(
    problem: &mut Problem,
    only: Option<usize>,
    mut check: impl FnMut(&mut Problem) -> Result<(), CheckError>,
) -> Result<usize, CheckError> {
    let mut check = |problem: &mut Problem| problem.require_question().and_then(|()| check(problem));
    let mut at = only.unwrap_or(1);
    problem.seek(at)?;
    let Err(mut furthest) = check(problem) else { return Ok(at) };
    while only.is_none() && problem.advance() {
        let Err(error) = check(problem) else { return Ok(problem.check_sat) };
        let progress = |error: &CheckError| (error.input == Input::Evidence, error.position);
        if progress(&error) >= progress(&furthest) {
            (furthest, at) = (error, problem.check_sat);
        }
    }
    if problem.check_sat > 1 {
        furthest.message += &format!(" (at check-sat {at})");
    }
    Err(furthest)
}
