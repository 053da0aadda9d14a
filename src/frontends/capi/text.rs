//! Names and SMT-LIB: the functions over `Symbols`, `Problem` and `Interpreter`.

use std::ffi::c_char;

use super::data::{CNumber, Out, Text, flatten, literal, literals, required, string, variable};
use super::handles::{Handle, State, with};
use super::status::{Refusal, Status};
use super::{answer, answer_array};
use crate::base::limits::Control;
use crate::frontends::embed::Problem;
use crate::frontends::smtlib::Interpreter;
use crate::language::term::{Constant, Sort};

/// # Safety
/// `name` is null or a C string.
unsafe fn declare(theory: Handle, name: *const c_char, var: Out<u32>, sort: Sort) -> Status {
    answer(theory, (var, "var"), |state| {
        // SAFETY: the caller vouches for the name.
        let name = unsafe { string(name, "name") }?;
        Ok(state.symbols.declare(&mut state.theory, &name, sort)?.index() as u32)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_declare_int(theory: Handle, name: *const c_char, var: Out<u32>) -> Status {
    // SAFETY: the header demands valid pointers.
    unsafe { declare(theory, name, var, Sort::Int) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_declare_real(theory: Handle, name: *const c_char, var: Out<u32>) -> Status {
    // SAFETY: the header demands valid pointers.
    unsafe { declare(theory, name, var, Sort::Real) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_find_var(theory: Handle, name: *const c_char, var: Out<u32>) -> Status {
    answer(theory, (var, "var"), |state| {
        // SAFETY: the header demands valid pointers.
        let name = unsafe { string(name, "name") }?;
        let unknown = || Status::Variable.because(format_args!("`{name}` is no Int or Real constant"));
        Ok(state.symbols.var(&name).ok_or_else(unknown)?.index() as u32)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_register_text(theory: Handle, lit: i32, text: *const c_char) -> Status {
    with(theory, |state| {
        // SAFETY: the header demands valid pointers.
        let (lit, text) = (literal(lit)?, unsafe { string(text, "text") }?);
        for row in state.symbols.constraints(&text)? {
            state.theory.register(lit, row)?;
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_register_both_text(theory: Handle, lit: i32, text: *const c_char) -> Status {
    with(theory, |state| {
        // SAFETY: the header demands valid pointers.
        let (lit, text) = (literal(lit)?, unsafe { string(text, "text") }?);
        Ok(state.theory.register_both(lit, state.symbols.constraint(&text)?)?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_read_script(
    theory: Handle,
    script: *const c_char,
    clauses: Out<*const i32>,
    length: Out<usize>,
    vars: Out<i32>,
) -> Status {
    answer_array(theory, (clauses, length), |state| {
        // SAFETY: the header demands valid pointers.
        let (vars, script) = (required(vars, "vars")?, unsafe { string(script, "script") }?);
        vars.write(install(Problem::read(&script)?, state));
        Ok(&state.clauses)
    })
}

/// Puts a problem in the place of all that a theory has, and returns the number of its Boolean variables.
pub(super) fn install(mut problem: Problem, state: &mut State) -> i32 {
    // The handle's slot keeps the first theory's interrupt. A request that is pending was for that theory.
    let control = Control { interrupt: state.theory.interrupt_handle(), ..Control::default() };
    let _ = control.poll();
    problem.theory.set_control(&control);
    (state.theory, state.symbols, state.has_conflict) = (problem.theory, problem.symbols, false);
    state.clauses = flatten(&problem.clauses);
    problem.vars as i32
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_execute(theory: Handle, commands: *const c_char, replies: Out<*const c_char>) -> Status {
    answer(theory, (replies, "replies"), |state| {
        // SAFETY: the header demands valid pointers.
        let commands = unsafe { string(commands, "commands") }?;
        let session =
            state.session.get_or_insert_with(|| Interpreter::stopped_by(state.theory.interrupt_handle()).into());
        state.replies = Text::new(session.execute(&commands));
        Ok(state.replies.as_ptr())
    })
}

/// Runs a call whose result is a text that the theory keeps.
fn answer_text(
    theory: Handle,
    text: Out<*const c_char>,
    call: impl FnOnce(&mut State) -> Result<String, Refusal>,
) -> Status {
    answer(theory, (text, "text"), |state| {
        state.text = Text::new(call(state)?);
        Ok(state.text.as_ptr())
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_var_name(theory: Handle, var: u32, text: Out<*const c_char>) -> Status {
    answer_text(theory, text, |state| {
        let name = state.symbols.name(variable(var, &state.theory)?);
        Ok(name.ok_or_else(|| Status::Variable.because(format_args!("variable {var} has no name")))?.to_owned())
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_lit_to_smtlib(theory: Handle, lit: i32, text: Out<*const c_char>) -> Status {
    answer_text(theory, text, |state| {
        let foreign = || Status::Literal.because(format_args!("{lit} is no literal of a script"));
        state.symbols.lit_to_smtlib(literal(lit)?).ok_or_else(foreign)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_conflict_to_smtlib(
    theory: Handle,
    clause: *const i32,
    length: usize,
    text: Out<*const c_char>,
) -> Status {
    answer_text(theory, text, |state| {
        // SAFETY: the header demands valid pointers.
        let conflict = state.theory.certify(&unsafe { literals(clause, length, "clause") }?)?;
        Ok(state.symbols.conflict_to_smtlib(&state.theory, &conflict))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_model_to_smtlib(
    theory: Handle,
    lits: *const i32,
    length: usize,
    text: Out<*const c_char>,
) -> Status {
    answer_text(theory, text, |state| {
        // SAFETY: the header demands valid pointers.
        let lits = unsafe { literals(lits, length, "lits") }?;
        Ok(state.symbols.model_to_smtlib(state.theory.model()?, &lits))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_evaluate(
    theory: Handle,
    term: *const c_char,
    lits: *const i32,
    length: usize,
    value: Out<CNumber>,
) -> Status {
    answer(theory, (value, "value"), |state| {
        // SAFETY: the header demands valid pointers.
        let (term, lits) = unsafe { (string(term, "term")?, literals(lits, length, "lits")?) };
        let number;
        (number, state.text) = CNumber::new(&match state.symbols.evaluate(&term, state.theory.model()?, &lits)? {
            Constant::Bool(truth) => i64::from(truth).into(),
            Constant::Number(number) => number,
            _ => unreachable!("the term is one of arithmetic"),
        });
        Ok(number)
    })
}
