//! The functions of include/gainfree.h, which documents them. This module holds all of the crate's `unsafe`.
//!
//! This file has the plugin's core, `facts` rows with no literal,
//! `learning` what a host opts into, `combination` equalities and shared terms,
//! and `text` names and SMT-LIB.
//!
//! Each function checks all its arguments before it changes anything, so that a refused call has no effect.
//! A pointer to one value is an `Option` of a reference, which has the same layout and makes null safe.

#![allow(unsafe_code, reason = "C calls these functions by name, with raw pointers")]

mod combination;
mod data;
mod facts;
mod handles;
mod learning;
mod status;
mod text;

use std::ffi::c_char;

use self::data::{CConstraint, CEntry, CNumber, Out, literal, literals, required, variable};
use self::handles::{Handle, with};
use self::status::{Refusal, Status};
use crate::base::linear::{Certificate, Constraint, Greatest, Least, Var};
use crate::base::lit::{Lit, Verdict};
use crate::engines::horn::Conflict;
use crate::theories::arithmetic::{Theory, TheoryError};

/// Runs a call that has one result.
fn answer<T>(
    theory: Handle,
    (out, name): (Out<T>, &str),
    call: impl FnOnce(&mut handles::State) -> Result<T, Refusal>,
) -> Status {
    with(theory, |state| {
        required(out, name)?.write(call(state)?);
        Ok(())
    })
}

/// Runs a call whose result is an array that the theory keeps.
fn answer_array<T>(
    theory: Handle,
    (start, length): (Out<*const T>, Out<usize>),
    call: impl FnOnce(&mut handles::State) -> Result<&[T], Refusal>,
) -> Status {
    with(theory, |state| {
        let (start, length) = required(start.zip(length), "the result or its length")?;
        let items = call(state)?;
        start.write(items.as_ptr());
        length.write(items.len());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_new(theory: Out<Handle>) -> Status {
    let Some(theory) = theory else { return Status::Null };
    handles::create().map(|handle| theory.write(handle)).err().unwrap_or(Status::Ok)
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_free(theory: Handle) -> Status {
    handles::destroy(theory)
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_message(theory: Handle, text: Out<*const c_char>) -> Status {
    answer(theory, (text, "text"), |state| Ok(state.message.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_interrupt(theory: Handle) -> Status {
    handles::interrupt(theory)
}

fn add_var(theory: Handle, var: Out<u32>, add: fn(&mut Theory) -> Var) -> Status {
    answer(theory, (var, "var"), |state| Ok(add(&mut state.theory).index() as u32))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_int_var(theory: Handle, var: Out<u32>) -> Status {
    add_var(theory, var, Theory::int_var)
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_real_var(theory: Handle, var: Out<u32>) -> Status {
    add_var(theory, var, Theory::real_var)
}

/// # Safety
/// As for [`CConstraint::read`].
unsafe fn add_atom(
    theory: Handle,
    lit: i32,
    constraint: Option<&CConstraint>,
    add: fn(&mut Theory, Lit, Constraint) -> Result<(), TheoryError>,
) -> Status {
    with(theory, |state| {
        // SAFETY: the caller vouches for the constraint.
        let constraint = unsafe { required(constraint, "constraint")?.read(&state.theory) }?;
        Ok(add(&mut state.theory, literal(lit)?, constraint)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_register(theory: Handle, lit: i32, constraint: Option<&CConstraint>) -> Status {
    // SAFETY: the header demands valid pointers.
    unsafe { add_atom(theory, lit, constraint, Theory::register) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_register_both(theory: Handle, lit: i32, constraint: Option<&CConstraint>) -> Status {
    // SAFETY: the header demands valid pointers.
    unsafe { add_atom(theory, lit, constraint, Theory::register_both) }
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_assign(theory: Handle, lit: i32) -> Status {
    with(theory, |state| Ok(state.theory.assign(literal(lit)?)?))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_level(theory: Handle, level: Out<usize>) -> Status {
    answer(theory, (level, "level"), |state| Ok(state.theory.level()))
}

fn perform(theory: Handle, action: fn(&mut Theory)) -> Status {
    with(theory, |state| {
        action(&mut state.theory);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_open_level(theory: Handle) -> Status {
    perform(theory, Theory::open_level)
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_backtrack(theory: Handle, level: usize) -> Status {
    with(theory, |state| Ok(state.theory.backtrack(level)?))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_push(theory: Handle) -> Status {
    perform(theory, Theory::push)
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_pop(theory: Handle) -> Status {
    with(theory, |state| Ok(state.symbols.pop(&mut state.theory)?))
}

/// The check gives no verdict if it has split.
fn run_check(theory: Handle, check: impl FnOnce(&mut Theory) -> Result<Option<Verdict>, Refusal>) -> Status {
    let mut found = Status::Ok;
    let status = with(theory, |state| {
        let verdict = check(&mut state.theory)?;
        state.has_conflict = false;
        match verdict {
            None => found = Status::Split,
            Some(Verdict::Consistent) => {}
            Some(Verdict::Conflict(clause)) => {
                (state.conflict, state.has_conflict) = (clause.into_iter().map(Lit::to_dimacs).collect(), true);
                found = Status::Conflict;
            }
            Some(Verdict::Unknown(reason)) => return Err(Status::Unknown.because(reason)),
        }
        Ok(())
    });
    if status == Status::Ok { found } else { status }
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_check(theory: Handle) -> Status {
    run_check(theory, |theory| Ok(Some(theory.check())))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_final_check(theory: Handle) -> Status {
    run_check(theory, |theory| Ok(Some(theory.final_check())))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_conflict(theory: Handle, clause: Out<*const i32>, length: Out<usize>) -> Status {
    answer_array(theory, (clause, length), |state| {
        state
            .has_conflict
            .then_some(&state.conflict[..])
            .ok_or_else(|| Status::NoConflict.because("the last check found no conflict"))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_certify(
    theory: Handle,
    clause: *const i32,
    length: usize,
    entries: Out<*const CEntry>,
    count: Out<usize>,
) -> Status {
    answer_array(theory, (entries, count), |state| {
        // SAFETY: the header demands valid pointers.
        let clause = unsafe { literals(clause, length, "clause") }?;
        let conflict = state.theory.certify(&clause)?;
        // A refusal has to leave the last entries in place.
        let certificate = multipliers(&conflict)?;
        Ok(state.entries.renewed().entries(certificate))
    })
}

fn multipliers<S>(conflict: &Conflict<S>) -> Result<&Certificate<S>, Refusal> {
    let why = "the conflict needs rounding or a disequality, so it has no multipliers";
    conflict.certificate().ok_or_else(|| Status::NeedsRounding.because(why))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_next_propagation(theory: Handle, lit: Out<i32>) -> Status {
    answer(theory, (lit, "lit"), |state| Ok(state.theory.next_propagation().map_or(0, Lit::to_dimacs)))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_explain(theory: Handle, lit: i32, clause: Out<*const i32>, length: Out<usize>) -> Status {
    answer_array(theory, (clause, length), |state| {
        let clause = state.theory.explain(literal(lit)?)?;
        state.explanation.clear();
        state.explanation.extend(clause.iter().map(|lit| lit.to_dimacs()));
        Ok(&state.explanation)
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_suggest_phase(theory: Handle, lit: i32, phase: Out<i32>) -> Status {
    answer(theory, (phase, "phase"), |state| {
        Ok(state.theory.suggest_phase(literal(lit)?).map_or(0, |holds| if holds { lit } else { -lit }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_value(theory: Handle, var: u32, value: Out<CNumber>) -> Status {
    answer(theory, (value, "value"), |state| {
        let (number, text) = CNumber::new(&state.theory.value(variable(var, &state.theory)?)?);
        state.value = text;
        Ok(number)
    })
}

/// `gainfree_bound`
#[repr(C)]
struct CBound {
    kind: i32,
    value: CNumber,
}

const EXACT: i32 = 0;
const STRICT: i32 = 1;
const UNBOUNDED: i32 = 2;

#[unsafe(no_mangle)]
extern "C" fn gainfree_range(theory: Handle, var: u32, least: Out<CBound>, greatest: Out<CBound>) -> Status {
    with(theory, |state| {
        let (lower, upper) = required(least.zip(greatest), "least or greatest")?;
        let var = variable(var, &state.theory)?;
        let least = match state.theory.least(var)? {
            Least::Exactly(value) => (EXACT, value),
            Least::Above(value) => (STRICT, value),
            Least::Unbounded => (UNBOUNDED, 0.into()),
        };
        let greatest = match state.theory.greatest(var)? {
            Greatest::Exactly(value) => (EXACT, value),
            Greatest::Below(value) => (STRICT, value),
            Greatest::Unbounded => (UNBOUNDED, 0.into()),
        };
        let storage = state.range.renewed();
        for (out, (kind, value)) in [(lower, least), (upper, greatest)] {
            out.write(CBound { kind, value: storage.number(&value) });
        }
        Ok(())
    })
}
