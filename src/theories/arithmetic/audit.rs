//! The checks of what the plugin tells its host. They run when the tuning asks for an audit, and panic on a fault.

use super::atoms::Atoms;
use super::equality::{self, Equalities, Solved};
use super::standalone;
use super::state::State;
use crate::base::limits::Control;
use crate::base::linear::{Constraint, Model, Var};
use crate::base::lit::Lit;
use crate::base::tuning::Tuning;

/// Solves the rows of a conflict clause, an explanation or a lemma by themselves, and verifies the multipliers.
#[cold]
pub(super) fn clause(clause: &[Lit], atoms: &Atoms, equalities: &Equalities) {
    let rows: Vec<&Constraint> = atoms.against(clause).map(|atom| &atoms[atom]).collect();
    // A control of its own leaves an interruption to the host's check.
    let control = Control { tuning: Tuning::default().with_audit(false).into(), ..Control::default() };
    let denied = equalities.against(clause);
    if !denied.is_empty() {
        let solved = equality::solve(&Vec::from_iter(atoms.against(clause)), &denied, atoms, &control);
        return assert!(!matches!(solved, Ok(Solved::Model(_))), "the clause {clause:?} is not valid");
    }
    let Ok(found) = standalone::refute_quickly(&rows, |var| atoms.is_int(var), &control) else { return };
    let refutation = found.unwrap_or_else(|| panic!("the clause {clause:?} is not valid: {rows:?} have a solution"));
    if let Some(certificate) = refutation.to_conflict(|id| ((), rows[id.index()])).certificate() {
        assert_eq!(certificate.verify(), Ok(()), "the certificate of {clause:?}");
    }
}

#[cold]
pub(super) fn conflict(conflict: &[Lit], state: &State, equalities: &Equalities) {
    assert!(conflict.iter().all(|&lit| state.assignment.value(lit) == Some(false)), "{conflict:?} is not false");
    clause(conflict, &state.atoms, equalities);
}

#[cold]
pub(super) fn explanation(explanation: &[Lit], state: &State, equalities: &Equalities) {
    let is_false = |&lit: &Lit| state.assignment.value(lit) == Some(false);
    assert!(explanation[1..].iter().all(is_false), "{explanation:?} has a premise that does not hold");
    clause(explanation, &state.atoms, equalities);
}

/// A model satisfies the host's active rows. That of a final check is `whole` in the Int variables.
#[cold]
pub(super) fn model(model: &Model, whole: bool, State { atoms, active, .. }: &State) {
    for row in atoms.required(active.iter().copied()) {
        assert!(model.satisfies(row), "the model violates {row}");
    }
    for var in (0..atoms.vars()).map(Var::new) {
        assert!(!whole || !atoms.is_int(var) || model[var].is_integer(), "{var} is not whole in the model");
    }
}
