//! Theory combination: equality atoms, shared terms, and scripts with functions.

use std::ffi::c_char;

use super::data::{CEntry, CSum, Out, literal, literals, required, string};
use super::handles::{Handle, with};
use super::status::Status;
use super::text::install;
use super::{answer, answer_array};
use crate::frontends::embed::Problem;
use crate::theories::arithmetic::Shared;

/// `gainfree_equality`
#[repr(C)]
struct CEquality {
    left: u32,
    right: u32,
    premises: *const i32,
    count: usize,
}

/// `gainfree_application`
#[repr(C)]
struct CApplication {
    function: *const c_char,
    is_uninterpreted: i32,
    sorts: *const *const c_char,
    args: *const u32,
    count: usize,
    result: u32,
}

fn number(shared: Shared) -> u32 {
    shared.index() as u32
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_read_sum(theory: Handle, text: *const c_char, sum: Out<CSum>) -> Status {
    answer(theory, (sum, "sum"), |state| {
        // SAFETY: the header demands valid pointers.
        let expr = state.symbols.expr(&unsafe { string(text, "text") }?)?;
        Ok(state.sum.renewed().sum(&expr))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_register_equality(
    theory: Handle,
    lit: i32,
    left: Option<&CSum>,
    right: Option<&CSum>,
) -> Status {
    with(theory, |state| {
        let (left, right) = (required(left, "left")?, required(right, "right")?);
        // SAFETY: the header demands valid pointers.
        let (left, right) = unsafe { (left.read(&state.theory)?, right.read(&state.theory)?) };
        Ok(state.theory.register_equality(literal(lit)?, left, right)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_share(theory: Handle, sum: Option<&CSum>, shared: Out<u32>) -> Status {
    answer(theory, (shared, "shared"), |state| {
        // SAFETY: the header demands valid pointers.
        let term = unsafe { required(sum, "sum")?.read(&state.theory) }?;
        Ok(number(state.theory.share(term)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_register_shared_equality(theory: Handle, lit: i32, left: u32, right: u32) -> Status {
    with(theory, |state| {
        let term = |shared: u32| {
            let unknown = || Status::Shared.because(format_args!("there is no shared term {shared}"));
            state.theory.shared_term(Shared::new(shared as usize)).cloned().ok_or_else(unknown)
        };
        let (left, right) = (term(left)?, term(right)?);
        Ok(state.theory.register_equality(literal(lit)?, left, right)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_separate(theory: Handle) -> Status {
    with(theory, |state| Ok(state.theory.separate()?))
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_equal_in_model(theory: Handle, oldest: Out<*const u32>, count: Out<usize>) -> Status {
    answer_array(theory, (oldest, count), |state| {
        let classes = state.theory.equal_in_model()?;
        state.classes = (0..state.theory.shared_terms() as u32).collect();
        for class in classes {
            for member in &class {
                state.classes[member.index()] = number(class[0]);
            }
        }
        Ok(&state.classes)
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_implied_equalities(
    theory: Handle,
    equalities: Out<*const CEquality>,
    count: Out<usize>,
) -> Status {
    answer_array(theory, (equalities, count), |state| {
        let (found, mut equalities) = (state.theory.implied_equalities()?, Vec::new());
        let storage = state.equalities.renewed();
        for equality in found {
            let premises = storage.array(equality.premises.iter().map(|lit| lit.to_dimacs()).collect());
            let (left, right) = (number(equality.left), number(equality.right));
            equalities.push(CEquality { left, right, premises: premises.as_ptr(), count: premises.len() });
        }
        Ok(storage.array(equalities))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_certify_equality(
    theory: Handle,
    clause: *const i32,
    length: usize,
    greater: i32,
    entries: Out<*const CEntry>,
    count: Out<usize>,
) -> Status {
    answer_array(theory, (entries, count), |state| {
        // SAFETY: the header demands valid pointers.
        let certificates = state.theory.certify_equality(&unsafe { literals(clause, length, "clause") }?)?;
        Ok(state.equality_entries.renewed().entries(&certificates[usize::from(greater != 0)]))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_read_script_with_functions(
    theory: Handle,
    script: *const c_char,
    clauses: Out<*const i32>,
    length: Out<usize>,
    vars: Out<i32>,
    applications: Out<*const CApplication>,
    count: Out<usize>,
) -> Status {
    answer_array(theory, (clauses, length), |state| {
        let (applications, count) = required(applications.zip(count), "the applications or their count")?;
        // SAFETY: the header demands valid pointers.
        let (vars, script) = (required(vars, "vars")?, unsafe { string(script, "script") }?);
        let (problem, mut listed) = (Problem::read_with_functions(&script)?, Vec::new());
        let storage = state.applications.renewed();
        for application in &problem.applications {
            let sorts = application.sorts.iter().map(|sort| storage.text(sort)).collect();
            listed.push(CApplication {
                function: storage.text(&application.function),
                is_uninterpreted: application.is_uninterpreted.into(),
                sorts: storage.array(sorts).as_ptr(),
                args: storage.array(application.args.iter().copied().map(number).collect()).as_ptr(),
                count: application.args.len(),
                result: number(application.result),
            });
        }
        count.write(listed.len());
        applications.write(storage.array(listed).as_ptr());
        vars.write(install(problem, state));
        Ok(&state.clauses)
    })
}
