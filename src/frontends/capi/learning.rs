//! The parts of the protocol that a host opts into: splits, lemmas, opposites and minimal clauses.

use std::ffi::c_void;

use super::data::{CConstraint, Out, Storage, choices, clauses, flatten, literals, required};
use super::handles::{Handle, call_back};
use super::status::{Refusal, Status};
use super::{answer_array, perform, run_check};
use crate::base::linear::Constraint;
use crate::base::lit::Lit;
use crate::theories::arithmetic::Theory;

/// `gainfree_fresh`
type Fresh = Option<unsafe extern "C" fn(*mut c_void, *const CConstraint) -> i32>;

/// # Safety
/// `fresh` may be called with the context for as long as the result lives.
unsafe fn asker(fresh: Fresh, context: *mut c_void) -> Result<impl FnMut(&Constraint) -> Option<Lit>, Refusal> {
    let fresh = required(fresh, "fresh")?;
    Ok(move |atom: &Constraint| {
        let mut storage = Storage::default();
        let atom = storage.row(atom);
        // SAFETY: the caller vouches for the function, and the storage outlasts the call.
        Lit::from_dimacs(call_back(|| unsafe { fresh(context, &atom) }))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_final_check_or_split(theory: Handle, fresh: Fresh, context: *mut c_void) -> Status {
    // SAFETY: the header demands valid pointers.
    run_check(theory, |theory| Ok(theory.final_check_or_split(unsafe { asker(fresh, context) }?)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_lemmas(
    theory: Handle,
    conflict: *const i32,
    length: usize,
    base: usize,
    fresh: Fresh,
    context: *mut c_void,
    lemmas: Out<*const i32>,
    lemmas_length: Out<usize>,
) -> Status {
    answer_array(theory, (lemmas, lemmas_length), |state| {
        // SAFETY: the header demands valid pointers.
        let (conflict, fresh) = unsafe { (literals(conflict, length, "conflict")?, asker(fresh, context)?) };
        state.lemmas = flatten(&state.theory.lemmas(&conflict, base, fresh));
        Ok(&state.lemmas)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_lemmas_for_choices(
    theory: Handle,
    start: *const i32,
    length: usize,
    fresh: Fresh,
    context: *mut c_void,
    lemmas: Out<*const i32>,
    lemmas_length: Out<usize>,
) -> Status {
    answer_array(theory, (lemmas, lemmas_length), |state| {
        // SAFETY: the header demands valid pointers.
        let (choices, fresh) = unsafe { (choices(start, length)?, asker(fresh, context)?) };
        state.joined = flatten(&state.theory.lemmas_for_choices(&choices, fresh));
        Ok(&state.joined)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_implied_bounds(
    theory: Handle,
    start: *const i32,
    length: usize,
    fresh: Fresh,
    context: *mut c_void,
    facts: Out<*const i32>,
    count: Out<usize>,
) -> Status {
    answer_array(theory, (facts, count), |state| {
        // SAFETY: the header demands valid pointers.
        let (clauses, fresh) = unsafe { (clauses(start, length)?, asker(fresh, context)?) };
        state.facts = state.theory.implied_bounds(&clauses, fresh).into_iter().map(Lit::to_dimacs).collect();
        Ok(&state.facts)
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_add_opposites(theory: Handle) -> Status {
    perform(theory, Theory::add_opposites)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_minimize(
    theory: Handle,
    clause: *const i32,
    length: usize,
    minimal: Out<*const i32>,
    minimal_length: Out<usize>,
) -> Status {
    answer_array(theory, (minimal, minimal_length), |state| {
        // SAFETY: the header demands valid pointers.
        let clause = unsafe { literals(clause, length, "clause") }?;
        state.minimal = state.theory.minimize(&clause)?.into_iter().map(Lit::to_dimacs).collect();
        Ok(&state.minimal)
    })
}
