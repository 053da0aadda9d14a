//! Carries out commands. One that fails has changed nothing, and the script goes on.

use std::io;

use super::host::{Host, Settings};
use super::options::Options;
use super::replies::{self, Objective, list, string};
use crate::input::{InputError, Position};
use crate::limits::Unknown;
use crate::proof;
use crate::solver::{Answer, Assertion, Solver, SolverError};
use crate::syntax::{Command, Lexer, Script, Token, Written};
use crate::term::{Constant, Quoted, Term, Terms, TermsMark};

enum Reply {
    /// Printed only under `:print-success`.
    Success,
    Text(String),
    Answer(Answer),
}

/// The cause of an error reply.
struct Refusal(String);

impl From<SolverError> for Refusal {
    fn from(error: SolverError) -> Self {
        Self(error.to_string())
    }
}

/// What a pop returns to.
#[derive(Clone, Copy, Debug)]
struct Scope {
    terms: TermsMark,
    objectives: usize,
    texts: usize,
}

/// An SMT-LIB session.
///
/// ```
/// let mut session = gainfree::smtlib::Interpreter::new();
/// session.execute("(declare-const x Int) (assert (< 2 x 4))");
/// assert_eq!(session.execute("(check-sat) (get-value (x))"), "sat\n((x 3))\n");
/// ```
#[derive(Debug)]
pub struct Interpreter {
    pub(crate) solver: Solver,
    pub(crate) script: Script,
    /// Where the next text that is given to `execute` starts.
    next_line: usize,
    settings: Settings,
    options: Options,
    scopes: Vec<Scope>,
    objectives: Vec<Objective>,
    /// The assertions made under `:produce-assertions` as written, each with its index among all.
    texts: Vec<(usize, String)>,
    /// Of the last check: its assumptions as written, and why it gave up.
    assumptions: Vec<(Term, String)>,
    reason_unknown: Option<Unknown>,
    pub(crate) errors: usize,
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::with(Settings { name: "<input>".into(), ..Settings::default() })
    }
}

impl Interpreter {
    /// A session in its start state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs whole commands and returns their replies, errors among them. After `(exit)` nothing more is run.
    ///
    /// The texts of all calls are one script, in which each starts on a new line.
    pub fn execute(&mut self, commands: &str) -> String {
        let mut replies = String::new();
        let origin = Position { line: self.next_line, column: 1 };
        self.run(commands, origin, &mut replies).expect("a string takes any text");
        let end = origin.after(commands);
        self.next_line = end.line + usize::from(end.column > 1);
        replies
    }

    pub(crate) fn with(settings: Settings) -> Self {
        let mut interpreter = Self {
            solver: Solver::new(),
            script: Script::default(),
            next_line: 1,
            options: Options::new(settings.timeout),
            settings,
            scopes: Vec::new(),
            objectives: Vec::new(),
            texts: Vec::new(),
            assumptions: Vec::new(),
            reason_unknown: None,
            errors: 0,
        };
        interpreter.apply_options();
        interpreter
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.script.ended
    }

    /// Runs a whole script, or reports that it is no text.
    pub(crate) fn run_decoded(&mut self, text: Result<String, InputError>, host: &mut impl Host) -> io::Result<()> {
        match text {
            Ok(text) => self.run(&text, Position::START, host),
            Err(error) => self.report(&error, host),
        }
    }

    /// Runs a text that starts at the given position of its script, and flushes the replies.
    pub(crate) fn run(&mut self, text: &str, origin: Position, host: &mut impl Host) -> io::Result<()> {
        let mut lexer = Lexer::new(text, origin);
        while lexer.token() != Token::End && !self.script.ended {
            let start = lexer.offset();
            let outcome = match self.script.read(&mut lexer, &mut self.solver.terms) {
                Err(error) => Err(error),
                Ok(Command::LeftOut(error)) => {
                    self.solver.forget_answer();
                    Err(error)
                }
                Ok(_) if self.settings.parse_only => continue,
                Ok(command) => {
                    let line = u32::try_from(lexer.line(start)).unwrap_or(u32::MAX);
                    self.perform(command, line).map_err(|Refusal(cause)| InputError::new(lexer.position(start), cause))
                }
            };
            match outcome {
                Ok(reply) => self.deliver(reply, host)?,
                Err(error) => self.report(&error, host).map(|()| host.on_error(&error, text, origin))?,
            }
            self.script.ended |= host.is_cancelled();
        }
        host.flush()
    }

    /// Answers a `check-sat` that the script has not asked for, even after `(exit)`.
    pub(crate) fn check_at_end(&mut self, host: &mut impl Host) -> io::Result<()> {
        self.script.ended = false;
        self.run("(check-sat)", Position::START, host)
    }

    fn deliver(&mut self, reply: Reply, host: &mut impl Host) -> io::Result<()> {
        let channel = self.options.channel;
        match reply {
            Reply::Success if self.options.print_success => host.reply(channel, "success").and_then(|()| host.flush()),
            Reply::Success => Ok(()),
            Reply::Text(text) => host.reply(channel, &text).and_then(|()| host.flush()),
            Reply::Answer(answer) => {
                host.reply(channel, &answer.to_string())?;
                if self.settings.print_models
                    && let Ok(model) = replies::model(&mut self.solver, &self.script.names)
                {
                    host.reply(channel, &model)?;
                }
                host.flush()?;
                self.script.ended |= host.on_answer(&mut self.solver, self.script.checks, &answer).is_break();
                Ok(())
            }
        }
    }

    fn report(&mut self, error: &InputError, host: &mut impl Host) -> io::Result<()> {
        self.errors += 1;
        let message = format!("{}:{error}", self.settings.name).replace(['\n', '\r'], " ");
        host.reply(self.options.channel, &format!("(error {})", string(&message)))?;
        host.flush()
    }

    fn perform(&mut self, command: Command, line: u32) -> Result<Reply, Refusal> {
        match command {
            Command::Assert { formula, label } => {
                if self.options.keep_assertions {
                    self.texts.push((self.solver.assertions.len(), formula.text()));
                }
                self.solver.add(Assertion { formula: formula.term, label: label.map(String::into_boxed_str), line })?;
            }
            Command::CheckSat(assumptions) => return self.check(&assumptions, line).map(Reply::Answer),
            Command::Objective { objective, maximize } => {
                let (term, text) = (objective.term, objective.text());
                if maximize { self.solver.maximize(term) } else { self.solver.minimize(term) }?;
                self.objectives.push(Objective { text, sort: self.solver.sort(term), maximize });
            }
            Command::Push(count) => (0..count).for_each(|_| self.push()),
            Command::Pop(count) => (0..count).try_for_each(|_| self.pop())?,
            Command::Reset => self.reset(),
            Command::ResetAssertions => self.reset_assertions(),
            Command::SetOption { option, value } => {
                if !self.options.set(option, value).map_err(Refusal)? {
                    return Ok(Reply::Text("unsupported".into()));
                }
                self.apply_options();
            }
            Command::DefineRecursive => {
                self.solver.forget_answer();
                return Ok(Reply::Text("unsupported".into()));
            }
            Command::GetValue(terms) => {
                let values = replies::values(&mut self.solver, &terms).inspect_err(|_| self.script.retract())?;
                return Ok(Reply::Text(values));
            }
            Command::Exit | Command::Declared | Command::SetLogic | Command::SetInfo => {}
            query => return self.query(query).map(Reply::Text),
        }
        Ok(Reply::Success)
    }

    /// The reply to a command that changes nothing.
    fn query(&mut self, command: Command) -> Result<String, Refusal> {
        let solver = &mut self.solver;
        Ok(match command {
            Command::Echo(text) => text.to_owned(),
            Command::GetInfo(flag) => self.info(flag)?,
            Command::GetOption(option) => self.options.get(option).unwrap_or("unsupported").to_owned(),
            Command::GetAssertions => replies::assertions(solver, &self.texts),
            Command::GetAssignment => replies::assignment(solver, &self.script.names.labels)?,
            Command::GetModel => replies::model(solver, &self.script.names)?,
            Command::GetObjectives => replies::objectives(solver, &self.objectives)?,
            Command::GetFarkas => replies::farkas(solver)?,
            Command::GetUnsatCore => replies::core(solver.unsat_core()?, |label| Quoted(&label).to_string()),
            Command::GetUnsatAssumptions => {
                let texts: hashbrown::HashMap<_, _> = self.assumptions.iter().map(|pair| (pair.0, &pair.1)).collect();
                replies::core(solver.unsat_assumptions()?, |term| texts[&term].clone())
            }
            Command::GetProof => {
                let mut text = String::from("(\n");
                proof::write_alethe(solver, Some(self.script.checks), &mut |part| text.push_str(part))?;
                text + ")"
            }
            Command::GetInterpolants { parts, parents } => {
                list(proof::tree_interpolants(solver, &parts, &parents)?.into_iter().map(|term| solver.to_smtlib(term)))
            }
            _ => "unsupported".into(),
        })
    }

    fn info(&self, flag: &str) -> Result<String, Refusal> {
        let value = match flag {
            ":name" => string("gainfree"),
            ":version" => string(env!("CARGO_PKG_VERSION")),
            ":authors" => string("The gainfree developers"),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.scopes.len().to_string(),
            ":all-statistics" => return Ok(replies::statistics(&self.solver)),
            ":reason-unknown" => match &self.reason_unknown {
                Some(reason) => string(&reason.to_string()),
                None => return Err(Refusal("the last check did not answer unknown".into())),
            },
            _ => return Ok("unsupported".into()),
        };
        Ok(format!("({flag} {value})"))
    }

    fn check(&mut self, assumptions: &[Written], line: u32) -> Result<Answer, Refusal> {
        let terms: Vec<Term> = assumptions.iter().map(|written| written.term).collect();
        self.assumptions = assumptions.iter().map(|written| (written.term, written.text())).collect();
        self.reason_unknown = None;
        self.solver.assumptions_line = line;
        let mut answer = self.solver.check_assuming(&terms)?;
        if let Some(cause) = self.script.unscoped().or(self.script.left_out().filter(|_| answer == Answer::Sat)) {
            self.solver.forget_answer();
            answer = Answer::Unknown(Unknown::Unsupported(cause.to_string()));
        }
        if answer == Answer::Sat && self.settings.check_models {
            let asserted = self.solver.assertions.iter().map(|assertion| (assertion.formula, assertion.line));
            for (formula, line) in Vec::from_iter(asserted.chain(terms.iter().map(|&term| (term, line)))) {
                if self.solver.value(formula)? != Constant::Bool(true) {
                    return Err(Refusal(format!("the model violates the formula in line {line}: this is a bug")));
                }
            }
        }
        if let Answer::Unknown(reason) = &answer {
            self.reason_unknown = Some(reason.clone());
        }
        Ok(answer)
    }

    fn push(&mut self) {
        self.solver.push();
        self.scopes.push(Scope {
            terms: self.solver.terms.mark(),
            objectives: self.objectives.len(),
            texts: self.texts.len(),
        });
    }

    fn pop(&mut self) -> Result<(), SolverError> {
        let scope = self.scopes.pop().ok_or(SolverError::NoScope)?;
        self.solver.pop()?;
        self.objectives.truncate(scope.objectives);
        self.texts.truncate(scope.texts);
        if !self.script.names.global {
            self.solver.terms.truncate(scope.terms);
        }
        Ok(())
    }

    fn reset_assertions(&mut self) {
        self.solver.reset_assertions();
        self.scopes.clear();
        self.objectives.clear();
        self.texts.clear();
        if !self.script.names.global {
            self.solver.terms = Terms::default();
        }
    }

    /// `:print-success` keeps its value, though the standard would reset it, so that a client keeps getting replies.
    fn reset(&mut self) {
        let print_success = self.options.print_success.to_string();
        self.reset_assertions();
        self.reason_unknown = None;
        self.options = Options::new(self.settings.timeout);
        self.options.set(":print-success", &print_success).expect("the value is a flag");
        self.apply_options();
    }

    fn apply_options(&mut self) {
        self.solver.deadline = self.settings.deadline;
        self.solver.set_timeout(self.options.timeout());
        self.solver.set_minimal_cores(self.options.is_on(":minimal-unsat-cores"));
        self.solver.set_record_proofs(self.settings.record_proofs || self.options.is_on(":produce-proofs"));
    }
}
