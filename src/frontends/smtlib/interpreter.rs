//! Carries out commands. One that fails has changed nothing, and the script goes on.

use std::io;

use super::host::Host;
use super::labels;
use super::layout::{list, string};
use super::model;
use super::objectives::Objectives;
use super::options::Options;
use super::replies;
use super::scratch::Scratch;
use super::settings::Settings;
use crate::base::input::{InputError, Position};
use crate::base::limits::Unknown;
use crate::base::tuning::Tuning;
use crate::evidence::proof;
use crate::language::syntax::{Command, Lexer, Script, Token, Written};
use crate::language::term::{Constant, TermId, Terms, TermsMark};
use crate::solver::{Answer, Assertion, Context, Core, Priority, SolverError};

enum Reply {
    /// Printed only under `:print-success`.
    Success,
    Text(String),
    Answer(Answer),
}

/// The cause of an error reply.
enum Refusal {
    Solver(SolverError),
    Other(String),
}

impl From<SolverError> for Refusal {
    fn from(error: SolverError) -> Self {
        Self::Solver(error)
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
    pub(crate) solver: Context,
    pub(crate) script: Script,
    /// Where the next text that is given to `execute` starts.
    next_line: usize,
    settings: Settings,
    options: Options,
    scopes: Vec<Scope>,
    objectives: Objectives,
    /// The assertions made under `:produce-assertions` as written, each with its index among all.
    texts: Vec<(usize, String)>,
    /// Of the last check: its assumptions as written, and why it gave up.
    assumptions: Vec<(TermId, String)>,
    reason_unknown: Option<Unknown>,
    scratch: Scratch,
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

    /// Sets the thresholds of the heuristics for all later work, and `:random-seed`. They change no answer, and
    /// outlast `(reset)`.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.options.set(":random-seed", &tuning.seed.to_string()).expect("the seed is a numeral");
        self.settings.tuning = tuning;
        self.apply_options();
    }

    /// A session whose checks a given handle stops.
    #[cfg(feature = "capi")]
    pub(crate) fn stopped_by(interrupt: crate::Interrupt) -> Self {
        let mut interpreter = Self::new();
        let search = &mut interpreter.solver.search;
        search.set_control(crate::base::limits::Control { interrupt, ..search.control.clone() });
        interpreter
    }

    pub(crate) fn with(settings: Settings) -> Self {
        let mut interpreter = Self {
            solver: Context::new(),
            script: Script::new(settings.speaks_z3),
            next_line: 1,
            options: Options::new(&settings),
            settings,
            scopes: Vec::new(),
            objectives: Objectives::default(),
            texts: Vec::new(),
            assumptions: Vec::new(),
            reason_unknown: None,
            scratch: Scratch::default(),
            errors: 0,
        };
        interpreter.apply_options();
        interpreter
    }

    #[cfg(feature = "cli")]
    pub(crate) fn has_ended(&self) -> bool {
        self.script.ended
    }

    /// Runs a whole script, or reports that it is no text.
    #[cfg(feature = "cli")]
    pub(crate) fn run_decoded(&mut self, text: Result<String, InputError>, host: &mut impl Host) -> io::Result<()> {
        match text {
            Ok(text) => {
                // Recording from the start saves a second search, which may be far less lucky than the first.
                self.settings.record_proofs |= text.contains("(get-proof)");
                self.apply_options();
                self.run(&text, Position::START, host)
            }
            Err(error) => self.report(&error, host),
        }
    }

    /// Runs a text that starts at the given position of its script, and flushes the replies.
    pub(crate) fn run(&mut self, text: &str, origin: Position, host: &mut impl Host) -> io::Result<()> {
        let mut lexer = Lexer::new(text, origin);
        while lexer.token() != Token::End && !self.script.ended {
            let (start, terms) = (lexer.offset(), self.solver.terms.mark());
            let outcome = match self.script.read(&mut lexer, &mut self.solver.terms) {
                Err(error) => Err(error),
                Ok(Command::LeftOut(error)) => {
                    self.solver.forget_answer();
                    Err(error)
                }
                Ok(_) if self.settings.parse_only => continue,
                Ok(command) => {
                    let line = u32::try_from(lexer.line(start)).unwrap_or(u32::MAX);
                    self.perform(command, line, terms)
                        .map_err(|refusal| InputError::new(lexer.position(start), self.word(refusal)))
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
    #[cfg(feature = "cli")]
    pub(crate) fn check_at_end(&mut self, host: &mut impl Host) -> io::Result<()> {
        self.script.ended = false;
        self.run("(check-sat)", Position::START, host)
    }

    /// Sends the statistics, if they were asked for, at the end of a run.
    #[cfg(feature = "cli")]
    pub(crate) fn finish(&self, host: &mut impl Host) -> io::Result<()> {
        let dialect = &self.options.dialect;
        if self.settings.print_statistics || dialect.print_statistics {
            let channel =
                if dialect.replies_statistics() { self.options.channel } else { super::host::Channel::Stderr };
            host.reply(channel, &replies::statistics(&self.solver))?;
        }
        host.flush()
    }

    #[cold]
    fn word(&self, refusal: Refusal) -> String {
        match refusal {
            Refusal::Solver(error) => self.options.dialect.refusal(&error),
            Refusal::Other(cause) => cause,
        }
    }

    fn deliver(&mut self, reply: Reply, host: &mut impl Host) -> io::Result<()> {
        let channel = self.options.channel;
        match reply {
            Reply::Success if self.options.print_success => host.reply(channel, "success").and_then(|()| host.flush()),
            Reply::Success => Ok(()),
            Reply::Text(text) => host.reply(channel, &text).and_then(|()| host.flush()),
            Reply::Answer(answer) => {
                host.reply(channel, &answer.to_string())?;
                if answer == Answer::Sat
                    && (self.settings.print_models || self.options.dialect.print_models)
                    && let Ok(model) = model::model(&mut self.solver, 0, &self.script.names, &self.options.dialect)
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

    /// `before` marks the terms that were there before the command was read.
    fn perform(&mut self, command: Command, line: u32, before: TermsMark) -> Result<Reply, Refusal> {
        match command {
            Command::Assert { formula, label } => {
                if self.options.keep_assertions {
                    self.texts.push((self.solver.assertions.len(), formula.text()));
                }
                self.solver.add(Assertion { formula: formula.term, label: label.map(String::into_boxed_str), line })?;
            }
            Command::CheckSat(mut assumptions) => {
                // A Pareto front and boxed objectives go on from one check to the next, by the same terms.
                if self.objectives.len() == 0 {
                    self.scratch.make_room(&mut self.solver, &mut self.script, &mut assumptions, before);
                }
                return self.check(&assumptions, line).map(Reply::Answer);
            }
            Command::Objective { objective, maximize } => {
                let (term, text) = (objective.term, objective.text());
                if maximize { self.solver.maximize(term) } else { self.solver.minimize(term) }?;
                self.objectives.add_term(text, self.solver.sort(term), maximize);
            }
            Command::AssertSoft { formula, weight, group } => {
                self.objectives.add_soft(group, self.solver.assert_soft(formula, weight, group)?);
            }
            Command::Push(count) => {
                for _ in 0..count {
                    self.push();
                }
            }
            Command::Pop(count) => {
                for _ in 0..count {
                    self.pop()?;
                }
            }
            Command::Reset => self.reset(),
            Command::ResetAssertions => self.reset_assertions(),
            Command::SetOption { option, value } => {
                if !self.options.set(option, value).map_err(Refusal::Other)? {
                    return Ok(Reply::Text("unsupported".into()));
                }
                self.apply_options();
            }
            Command::DefineRecursive => {
                self.solver.forget_answer();
                return Ok(Reply::Text("unsupported".into()));
            }
            query @ (Command::GetValue(_) | Command::GetValueIn(..) | Command::Eval(..)) => {
                let reply = self.query(query);
                if reply.is_err() {
                    self.script.retract();
                }
                if !self.script.has_defined() {
                    self.solver.forget_evaluated(before);
                }
                return reply.map(Reply::Text);
            }
            Command::Exit | Command::Declared | Command::SetLogic | Command::SetInfo => {}
            query => return self.query(query).map(Reply::Text),
        }
        Ok(Reply::Success)
    }

    /// The reply to a command that changes nothing.
    fn query(&mut self, command: Command) -> Result<String, Refusal> {
        let (solver, dialect) = (&mut self.solver, &self.options.dialect);
        Ok(match command {
            Command::Echo(text) => dialect.echo(text),
            Command::GetInfo(flag) => self.info(flag)?,
            Command::GetOption(option) => self.options.reply(option).unwrap_or_else(|| "unsupported".into()),
            Command::GetAssertions => {
                replies::assertions(solver, &self.script.names, &self.texts).map_err(Refusal::Other)?
            }
            Command::GetAssignment => replies::assignment(solver, &self.script.names.labels, dialect)?,
            Command::GetModel(index) if index >= solver.models()? => return Err(SolverError::NoModel(index).into()),
            Command::GetModel(index) => model::model(solver, index, &self.script.names, dialect)?,
            // A verifier asks after a timeout too.
            Command::GetMarkers if self.reason_unknown.is_some() && solver.models().is_err() => "(labels)".into(),
            Command::GetMarkers => {
                let assumptions = Vec::from_iter(self.assumptions.iter().map(|assumption| assumption.0));
                labels::reply(solver, &self.script.names.markers, &assumptions)?
            }
            Command::GetObjectives
                if dialect.has_objectives_after_unsat()
                    && matches!(solver.refuted_assumptions(), Ok(_) | Err(SolverError::Exhausted)) =>
            {
                self.objectives.reply(&[], dialect)
            }
            Command::GetObjectives => self.objectives.reply(&solver.progress()?, dialect),
            Command::GetFarkas => replies::farkas(solver)?,
            Command::GetValue(terms) => replies::values(solver, 0, &terms, dialect)?,
            Command::GetValueIn(model, terms) => replies::values(solver, model, &terms, dialect)?,
            Command::Eval(model, term) => model::value(solver, model, term, dialect)?,
            Command::GetUnsatCore => replies::core(self.unsat_core()?, &self.options.dialect),
            Command::GetUnsatAssumptions => replies::core(self.unsat_assumptions()?, &self.options.dialect),
            Command::GetProof => {
                let mut text = String::from("(\n");
                proof::write_alethe(solver, Some(self.script.checks), &mut |part| text.push_str(part))?;
                text + ")"
            }
            Command::GetInterpolants { parts, parents } => {
                let interpolants = proof::tree_interpolants(solver, &parts, &parents)?;
                list(replies::formulas(solver, &self.script.names, &interpolants).map_err(Refusal::Other)?)
            }
            _ => "unsupported".into(),
        })
    }

    fn unsat_core(&mut self) -> Result<Core<String>, SolverError> {
        let mut core = self.solver.unsat_core()?;
        for label in &mut core.members {
            *label = self.options.dialect.symbol(label);
        }
        if self.options.dialect.core_has_assumptions() {
            let Core { members, doubt } = self.unsat_assumptions()?;
            core.members.extend(members);
            core.doubt = core.doubt.or(doubt);
        }
        Ok(core)
    }

    /// As they were written.
    fn unsat_assumptions(&mut self) -> Result<Core<String>, SolverError> {
        let texts: hashbrown::HashMap<_, _> = self.assumptions.iter().map(|pair| (pair.0, &pair.1)).collect();
        let Core { members, doubt } = self.solver.unsat_assumptions()?;
        Ok(Core { members: members.iter().map(|term| texts[term].clone()).collect(), doubt })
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
                None if let Some(reason) = self.options.dialect.idle_reason() => string(reason),
                None => return Err(Refusal::Other("the last check did not answer unknown".into())),
            },
            _ => return Ok("unsupported".into()),
        };
        Ok(format!("({flag} {value})"))
    }

    fn check(&mut self, assumptions: &[Written], line: u32) -> Result<Answer, Refusal> {
        let terms: Vec<TermId> = assumptions.iter().map(|written| written.term).collect();
        let is_repeated = self.assumptions.iter().map(|assumption| &assumption.0).eq(&terms);
        self.assumptions = assumptions.iter().map(|written| (written.term, written.text())).collect();
        self.reason_unknown = None;
        self.solver.assumptions_line = line;
        let mut answer = self.answer(&terms, is_repeated)?;
        if let Some(reason) = self.distrust(&answer) {
            self.solver.forget_answer();
            answer = Answer::Unknown(reason);
        }
        if answer == Answer::Sat && (self.settings.check_models || self.options.dialect.check_models) {
            let asserted = self.solver.assertions.iter().map(|assertion| (assertion.formula, assertion.line));
            for (formula, line) in Vec::from_iter(asserted.chain(terms.iter().map(|&term| (term, line)))) {
                if self.solver.value(formula)? != Constant::Bool(true) {
                    return Err(Refusal::Other(format!(
                        "the model violates the formula in line {line}: this is a bug"
                    )));
                }
            }
        }
        if let Answer::Unknown(reason) = &answer {
            self.reason_unknown = Some(reason.clone());
            if *reason != Unknown::Timeout && self.is_boogie() {
                return Err(Refusal::Other(format!("the answer is unknown: {reason}")));
            }
        }
        Ok(answer)
    }

    /// Boogie takes `unknown` for a counterexample, finds no failing assertion in it, and counts no error. Without an
    /// answer it reports the procedure as inconclusive. It is known by a function that starts each of its scripts.
    fn is_boogie(&self) -> bool {
        self.script.names.function("tickleBool").is_some()
    }

    /// `is_repeated` tells whether the assumptions are those of the last check.
    fn answer(&mut self, assumptions: &[TermId], is_repeated: bool) -> Result<Answer, SolverError> {
        let dialect = &self.options.dialect;
        let priority =
            if dialect.heeds_priority(self.objectives.len()) { self.options.priority() } else { Priority::default() };
        if is_repeated
            && priority == Priority::Independent
            && dialect.steps_through_boxes()
            && let Some(answer) = self.solver.show_next_model()
        {
            return Ok(answer);
        }
        self.solver.set_priority(priority);
        self.solver.check_assuming(assumptions)
    }

    /// Why the solver's answer may not be the script's. A refutation holds whatever was left out, and a model does not.
    fn distrust(&self, answer: &Answer) -> Option<Unknown> {
        let is_refuted = self.solver.refuted_assumptions().is_ok();
        let is_empty = matches!(answer, Answer::Unknown(_)) && self.solver.models().is_err();
        if let Some(cause) = self.script.unscoped() {
            Some(Unknown::Unsupported(cause.to_string()))
        } else if is_refuted || is_empty {
            None
        } else if let Some(cause) = self.script.left_out() {
            Some(Unknown::Unsupported(cause.to_string()))
        } else {
            self.script.objective_left_out().map(|cause| Unknown::UnsupportedObjective(cause.to_string()))
        }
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

    /// In z3's dialect the scopes stay open.
    fn reset_assertions(&mut self) {
        self.solver.reset_assertions();
        self.objectives.truncate(0);
        self.texts.clear();
        self.scopes.truncate(self.script.names.depth());
        for scope in &mut self.scopes {
            (scope.objectives, scope.texts) = (0, 0);
            self.solver.push();
        }
        if !self.script.keeps_names() {
            self.solver.terms = Terms::default();
        }
    }

    fn reset(&mut self) {
        self.reset_assertions();
        self.solver.terms = Terms::default();
        self.reason_unknown = None;
        self.options.reset(&self.settings);
        self.apply_options();
    }

    fn apply_options(&mut self) {
        let tuning = self.settings.tuning.clone().with_seed(self.options.seed());
        if tuning != *self.solver.search.control.tuning {
            self.solver.set_tuning(tuning);
        }
        self.solver.deadline = self.settings.deadline;
        self.solver.interrupt_handle().limit_memory(self.options.dialect.memory);
        self.solver.set_timeout(self.options.timeout());
        self.solver.set_minimal_cores(self.options.is_on(":minimal-unsat-cores"));
        self.solver.set_record_proofs(self.settings.record_proofs || self.options.is_on(":produce-proofs"));
    }
}
