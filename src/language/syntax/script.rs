//! The one reader of a script's scopes, names and check numbers, for the interpreter and the checker alike.
//!
//! Nothing here depends on an answer of the solver, but for one thing: a `get-value` defines its labels only if
//! there is a model.

use super::command::{Command, Written};
use super::fault::{Cause, Fault};
use super::lexer::{Lexer, Token};
use super::names::{Names, NamesMark};
use super::{Parser, Purpose};
use crate::base::input::{InputError, Position};
use crate::language::term::Terms;

/// A `push` past the limit. A later `pop` may be meant for it, and take back too much or too little.
#[derive(Debug)]
struct LostPush {
    error: InputError,
    popped: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Script {
    pub names: Names,
    /// The `check-sat` commands of all forms so far, faulty ones included.
    pub checks: usize,
    /// Nothing more is to be read.
    pub ended: bool,
    /// The outermost assertion that could not be taken, with the number of scopes around it.
    left_out: Option<(usize, InputError)>,
    /// The same for objectives and soft assertions.
    objective_left_out: Option<(usize, InputError)>,
    lost_push: Option<LostPush>,
    has_asserted: bool,
    /// The assertions are those of the last check, so there may be a model.
    is_checked: bool,
    /// The names before the last command.
    before: NamesMark,
}

impl Script {
    pub fn new(speaks_z3: bool) -> Self {
        Self { names: Names::new(speaks_z3), ..Self::default() }
    }

    /// Reads the next command. After an error the lexer is past it, and it has changed nothing, except that an
    /// unsupported command takes its labels.
    pub fn read<'s>(&mut self, lexer: &mut Lexer<'s>, terms: &mut Terms) -> Result<Command<'s>, InputError> {
        let (start, mark, real_numerals) = (lexer.offset(), terms.mark(), self.names.real_numerals);
        self.before = self.names.mark();
        let (mut parser, mut name) = (Parser { lexer, names: &mut self.names, terms, purpose: Purpose::Script }, "");
        let mut read = parser.lexer.expect(Token::Open, "`(` to start a command").and_then(|_| {
            name = parser.lexer.expect(Token::Symbol, "a command")?;
            let command = parser.command(name, start)?;
            parser.lexer.close().map(|()| command)
        });
        if let Err(fault) = &mut read {
            parser.names.truncate(self.before);
            parser.names.real_numerals = real_numerals;
            parser.terms.truncate(mark);
            parser.lexer.recover(start, fault);
            if let Some(cause) = fault.cause().filter(|_| name != "get-value" || self.is_checked) {
                let refused = parser.names.refusal(cause.clone());
                parser.take_labels(parser.lexer.since(start), refused);
            }
        }
        match name {
            "assert" => self.has_asserted = true,
            "check-sat" | "check-sat-assuming" | "check-sat-using" => self.checks += 1,
            "pop" if let Some(push) = &mut self.lost_push => push.popped = true,
            // SMT-LIB 1, of which the rest cannot be read.
            "benchmark" => self.ended = true,
            _ => {}
        }
        match read {
            Ok(command) => {
                self.follow(&command, lexer, start);
                Ok(command)
            }
            Err(fault) => {
                let well_formed = self.z3_may_take(name, lexer.since(start)) || fault.cause().is_some();
                self.refuse(name, well_formed, lexer.locate(&fault))
            }
        }
    }

    #[inline]
    fn follow(&mut self, command: &Command, lexer: &mut Lexer, start: usize) {
        match *command {
            Command::CheckSat(_) => self.is_checked = true,
            Command::Assert { .. } | Command::AssertSoft { .. } | Command::Objective { .. } => self.is_checked = false,
            Command::Push(count @ 1..) => {
                self.names.push(count);
                self.is_checked = false;
            }
            Command::Pop(count @ 1..) => {
                self.names.pop(count);
                for left_out in [&mut self.left_out, &mut self.objective_left_out] {
                    left_out.take_if(|(depth, _)| *depth > self.names.depth());
                }
                self.is_checked = false;
            }
            Command::Reset => {
                let global = self.names.global && self.names.speaks_z3;
                *self = Self { checks: self.checks, ..Self::new(self.names.speaks_z3) };
                self.names.global = global;
            }
            Command::ResetAssertions => {
                self.names.reset_assertions();
                *self = Self { checks: self.checks, names: std::mem::take(&mut self.names), ..Self::default() };
            }
            Command::SetOption { option: ":global-declarations", value: value @ ("true" | "false") } => {
                self.names.global = value == "true";
            }
            Command::DefineRecursive => {
                let fault = Fault::unsupported(start, "a recursive definition, which may constrain its symbols");
                self.names.recursive.get_or_insert_with(|| lexer.locate(&fault));
                self.is_checked = false;
            }
            Command::Exit => self.ended = true,
            _ => {}
        }
    }

    /// Whether z3 might take an assertion or an objective that is faulty here. It has overloaded names, further
    /// declarations, commas in symbols and block comments.
    #[cold]
    fn z3_may_take(&mut self, name: &str, text: &str) -> bool {
        if !self.names.speaks_z3 {
            return false;
        }
        self.names.incomplete |= name.starts_with("declare-") || name.starts_with("define-") || name == "include";
        name != "push" && (self.names.incomplete || text.contains(',') || text.contains("#|"))
    }

    #[cold]
    fn refuse<'s>(&mut self, name: &str, well_formed: bool, error: InputError) -> Result<Command<'s>, InputError> {
        match name {
            "assert" | "assert-not" | "include" if well_formed => {
                self.left_out.get_or_insert_with(|| (self.names.depth(), error.clone()));
                self.is_checked = false;
                return Ok(Command::LeftOut(error));
            }
            "maximize" | "minimize" | "assert-soft" if well_formed => {
                self.objective_left_out.get_or_insert_with(|| (self.names.depth(), error.clone()));
                self.is_checked = false;
                return Ok(Command::LeftOut(error));
            }
            "push" if well_formed => _ = self.lost_push.get_or_insert(LostPush { error: error.clone(), popped: false }),
            _ => {}
        }
        Err(error)
    }

    /// A condition in scope that could not be taken. While there is one, no model is known to be one.
    pub fn left_out(&self) -> Option<&InputError> {
        self.left_out.as_ref().map(|(_, error)| error).or(self.names.recursive.as_ref())
    }

    /// An objective or a soft assertion in scope that could not be taken. While there is one, the optima are not known.
    pub fn objective_left_out(&self) -> Option<&InputError> {
        self.objective_left_out.as_ref().map(|(_, error)| error)
    }

    /// Why it is not known which assertions are in scope. While that is so, there is no answer at all.
    pub fn unscoped(&self) -> Option<&InputError> {
        self.lost_push.as_ref().filter(|push| push.popped && self.has_asserted).map(|push| &push.error)
    }

    /// Whether the names outlive `reset-assertions`.
    pub fn keeps_names(&self) -> bool {
        self.names.global || self.names.speaks_z3
    }

    /// Whether the last command has given a name, or counted towards a limit.
    pub fn has_defined(&self) -> bool {
        self.names.mark() != self.before
    }

    /// Makes the terms of a formula once more, after they were forgotten. Requires that it gave no name.
    pub fn read_again(&mut self, formula: &mut Written, terms: &mut Terms) {
        let lexer = &mut Lexer::new(formula.source(), Position::START);
        let mut parser = Parser { lexer, names: &mut self.names, terms, purpose: Purpose::Script };
        formula.term = parser.term().expect("the text has been read before");
    }

    /// Takes back the labels of the last command, a `get-value` that has failed.
    pub fn retract(&mut self) {
        self.names.truncate(self.before);
    }

    /// For a reader that does not know whether the last command, a `get-value`, has failed: nothing that follows
    /// may rely on its labels, or on their names being free.
    pub fn doubt(&mut self) {
        let labels = self.names.labels_since(self.before).to_vec();
        self.retract();
        for (label, _) in labels.iter().filter(|_| self.is_checked) {
            let what = format!("`{label}`, a label of a `get-value` that may have failed");
            let refused = self.names.refusal(Cause { what, definition: None });
            self.names.define(label, refused);
        }
    }
}
