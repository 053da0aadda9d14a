//! SMT-LIB text as terms, for a program that asserts them itself.

use super::{Solver, Term};
use crate::base::input::{InputError, Position};
use crate::base::number::Rational;
use crate::language::syntax::{Command, Lexer, Script, Token};

/// A command of a script that changes what is asserted or optimised.
///
/// ```
/// use gainfree::{Reader, Statement};
///
/// assert_eq!(Reader::new().read("(push 2) (check-sat) (pop)")?, [Statement::Push(2), Statement::Pop(1)]);
/// # Ok::<(), gainfree::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statement {
    /// A formula, with its label if it is `:named`.
    Assert(Term, Option<String>),
    /// A formula with its weight and its group, which is empty if there is no `:id`.
    AssertSoft(Term, Rational, String),
    /// `maximize`
    Maximize(Term),
    /// `minimize`
    Minimize(Term),
    /// Opens this many scopes.
    Push(usize),
    /// Closes this many scopes.
    Pop(usize),
    /// `reset` or `reset-assertions`
    Reset,
}

/// Reads scripts into the terms of a solver, and runs none of their commands. It knows z3's shorthands.
///
/// ```
/// use gainfree::{Answer, Reader, Statement};
///
/// let mut reader = Reader::new();
/// reader.read("(declare-const x Int)")?;
/// let [Statement::Assert(formula, None)] = reader.read("(assert (< 0 x 1))")?[..] else { unreachable!() };
/// assert_eq!(reader.solver().check_assuming(&[formula])?, Answer::Unsat);
/// assert!(reader.read("(assert (> (* x x) 1))").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Reader {
    script: Script,
    solver: Solver,
}

impl Default for Reader {
    fn default() -> Self {
        Self { script: Script::new(true), solver: Solver::new() }
    }
}

impl Reader {
    /// A reader that knows no names yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The solver that owns the terms.
    pub fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// The statements of a text, up to any `exit`. Checks, options and queries are passed over. Names stay declared
    /// for later texts, also those before an error. An assertion that the solver cannot take is an error.
    pub fn read(&mut self, text: &str) -> Result<Vec<Statement>, InputError> {
        let (mut lexer, mut statements) = (Lexer::new(text, Position::START), Vec::new());
        self.script.ended = false;
        while lexer.token() != Token::End && !self.script.ended {
            let start = lexer.offset();
            let command = self.script.read(&mut lexer, &mut self.solver.context.terms)?;
            let solver = &self.solver;
            statements.push(match command {
                Command::Assert { formula, label } => Statement::Assert(solver.term(formula.term), label),
                Command::AssertSoft { formula, weight, group } => {
                    let weight = solver.context.terms.value(weight).expect("a weight is constant");
                    Statement::AssertSoft(solver.term(formula), weight.clone(), group.into())
                }
                Command::Objective { objective, maximize: true } => Statement::Maximize(solver.term(objective.term)),
                Command::Objective { objective, maximize: false } => Statement::Minimize(solver.term(objective.term)),
                Command::Push(count) => Statement::Push(count),
                Command::Pop(count) => Statement::Pop(count),
                Command::Reset | Command::ResetAssertions => Statement::Reset,
                Command::LeftOut(error) => return Err(error),
                Command::DefineRecursive => {
                    return Err(InputError::new(lexer.position(start), "unsupported: a recursive definition"));
                }
                Command::GetValue(_) => {
                    // There is no model, so it defines no labels.
                    self.script.retract();
                    continue;
                }
                _ => continue,
            });
        }
        Ok(statements)
    }
}
