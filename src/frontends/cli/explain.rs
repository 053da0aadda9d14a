//! `gainfree explain`: runs a script up to an `unsat`, and gathers its reasons, or those of its optima, for one of three formats.

mod dot;
mod json;
mod optimum;
mod text;

use std::io;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use hashbrown::HashSet;

use self::optimum::Limit;
use super::files::{self, Failure, Source};
use super::{solve, watch};
use crate::base::input::{InputError, Position};
use crate::base::limits::Unknown;
use crate::base::linear::{Constraint, Entry, Expr, Var, write_sum};
use crate::base::number::Rational;
use crate::frontends::smtlib::{Channel, Host, Interpreter, Settings};
use crate::language::term::{Kind, Quoted, TermId};
use crate::solver::{Answer, Context, Farkas, Given, SolverError};

#[derive(clap::Args)]
pub struct Arguments {
    /// An SMT-LIB script, or `-` for standard input
    file: PathBuf,
    /// Text for people, JSON for tools, or a graph for Graphviz
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Explain this check-sat, counted from 1, and not the first that is unsat
    #[arg(long, value_name = "N")]
    check_sat: Option<NonZeroUsize>,
    /// Give up when a check takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = solve::seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Dot,
}

/// An assertion, an assumption, or an objective that is held at its optimum.
struct Place {
    label: Option<String>,
    line: u32,
    /// The number of that objective, counted from 1.
    objective: Option<usize>,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(number) = self.objective {
            return write!(f, "the optimum of objective {number}");
        }
        if let Some(label) = &self.label {
            write!(f, "{}, ", Quoted(label))?;
        }
        write!(f, "line {}", self.line)
    }
}

/// An entry of a Farkas certificate, with the user's names.
struct Row {
    place: Place,
    multiplier: Rational,
    constraint: Constraint,
    /// The names of the constraint's variables, in the order of its terms.
    names: Vec<String>,
    /// The positions of the heads among them. A row that is Horn has at most one.
    heads: Vec<usize>,
    /// The constraint with its heads on the left.
    text: String,
}

impl Row {
    /// The name of the one variable that the row bounds.
    fn head(&self) -> Option<&str> {
        if let [head] = self.heads[..] { Some(&self.names[head]) } else { None }
    }
}

/// A member of a core.
struct Member {
    place: Place,
    formula: String,
    symbols: Vec<String>,
}

enum Explanation {
    Sat,
    Optima(Vec<Limit>),
    Unknown(Unknown),
    Farkas { cycle: Vec<Row>, supports: Vec<Row>, sum: Constraint },
    Core { members: Vec<Member>, needs_rounding: bool, doubt: Option<Unknown> },
}

fn place(solver: &Context, given: Given) -> Place {
    let ((label, line), objective) = match given {
        Given::Formula(index) => (solver.source(index), None),
        Given::Objective(index) => ((None, solver.assumptions_line), Some(index + 1)),
    };
    Place { label: label.map(str::to_owned), line, objective }
}

/// Moves terms across the relation until all coefficients are positive. `mirrored` gives the form with `>=`.
fn balanced(constraint: &Constraint, mirrored: bool, name: impl Fn(Var) -> String) -> String {
    let mut form = Expr::new(constraint.terms().into(), -constraint.bound());
    if mirrored {
        form = -form;
    }
    let side = |positive: bool| {
        let terms = form.terms().iter().filter(|term| term.1.is_positive() == positive);
        let mut text = String::new();
        write_sum(&mut text, &Vec::from_iter(terms.map(|term| (term.0, term.1.abs()))), &name).map(|()| text)
    };
    let (left, right, constant) = (side(true).unwrap_or_default(), side(false).unwrap_or_default(), -form.constant());
    let right = match constant.is_negative() {
        _ if form.terms().iter().all(|term| term.1.is_positive()) => constant.to_string(),
        _ if constant.is_zero() => right,
        true => format!("{right} - {}", -constant),
        false => format!("{right} + {constant}"),
    };
    format!("{left} {}{} {right}", if mirrored { ">" } else { "<" }, if constraint.is_strict() { "" } else { "=" })
}

fn heads(row: &Constraint, flipped: &HashSet<Var>) -> Vec<usize> {
    let terms = row.terms();
    (0..terms.len()).filter(|&index| terms[index].1.is_positive() != flipped.contains(&terms[index].0)).collect()
}

/// The name of a variable. It may also stand for a term that rounds, such as `(div x 2)`.
fn name(solver: &Context, var: Var) -> String {
    let term = TermId::from_var(var);
    match solver.terms.kind(term) {
        Kind::Symbol => solver.terms.name(term).to_owned(),
        _ => solver.to_smtlib(term),
    }
}

/// A constraint with its heads on the left.
fn row_text(solver: &Context, row: &Constraint, flipped: &HashSet<Var>) -> String {
    let first = heads(row, flipped).first().copied().unwrap_or(0);
    let mirrored = row.terms().get(first).is_some_and(|term| term.1.is_negative());
    balanced(row, mirrored, |var| solver.to_smtlib(TermId::from_var(var)))
}

fn row<S>(solver: &Context, given: Given, entry: &Entry<S>, flipped: &HashSet<Var>) -> Row {
    Row {
        place: place(solver, given),
        multiplier: entry.multiplier.clone(),
        constraint: entry.row.clone(),
        names: entry.row.terms().iter().map(|term| name(solver, term.0)).collect(),
        heads: heads(&entry.row, flipped),
        text: row_text(solver, &entry.row, flipped),
    }
}

fn explain_unsat(solver: &mut Context) -> Result<Explanation, SolverError> {
    let needs_rounding = match solver.farkas() {
        Ok(Farkas { certificate, mut flipped }) => {
            // Negating variables would only obscure rows that it does not make Horn.
            let is_horn = certificate.entries().iter().all(|entry| heads(&entry.row, &flipped).len() <= 1);
            if !is_horn && certificate.cycle().is_empty() {
                flipped.clear();
            }
            let rows = |entries: &[Entry<usize>]| {
                let row = |entry: &Entry<usize>| row(solver, Given::Formula(entry.source), entry, &flipped);
                entries.iter().map(row).collect()
            };
            let (cycle, supports) = (rows(certificate.cycle()), rows(certificate.supports()));
            return Ok(Explanation::Farkas { cycle, supports, sum: certificate.sum() });
        }
        Err(error) => error == SolverError::NeedsRounding,
    };
    let (formulas, core) = (solver.refuted()?, solver.core_among(|_| true)?);
    let member = |index: usize| {
        let subterms = solver.terms.subterms(formulas[index], &mut HashSet::new());
        let symbols = subterms.into_iter().filter(|&term| solver.terms.kind(term) == Kind::Symbol);
        Member {
            place: place(solver, Given::Formula(index)),
            formula: solver.to_smtlib(formulas[index]),
            symbols: symbols.map(|symbol| solver.terms.name(symbol).to_owned()).collect(),
        }
    };
    Ok(Explanation::Core { members: core.members.into_iter().map(member).collect(), needs_rounding, doubt: core.doubt })
}

/// Passes over the replies, and keeps the explanation of the check that is wanted.
struct Gatherer<'a> {
    source: &'a Source,
    wanted: Option<usize>,
    found: Option<Result<Explanation, SolverError>>,
}

impl Host for Gatherer<'_> {
    fn reply(&mut self, _: Channel, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn on_error(&mut self, error: &InputError, _: &str, _: Position) {
        watch::set_busy(true);
        files::note(&format!("gainfree: {}", self.source.failure(error).0));
    }

    fn on_answer(&mut self, solver: &mut Context, number: usize, answer: &Answer) -> ControlFlow<()> {
        if self.wanted.is_some_and(|wanted| wanted != number) {
            return ControlFlow::Continue(());
        }
        self.found = Some(match answer {
            Answer::Sat => Ok(optimum::explain(solver)),
            Answer::Unknown(reason) => Ok(Explanation::Unknown(reason.clone())),
            Answer::Unsat => explain_unsat(solver),
        });
        if self.wanted.is_some() || *answer == Answer::Unsat {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn is_cancelled(&self) -> bool {
        watch::is_cancelled()
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let source = Source::read(&arguments.file)?;
    let timeout = arguments.timeout.filter(|timeout| !timeout.is_zero());
    let mut interpreter = Interpreter::with(Settings { name: source.name.clone(), timeout, ..Settings::default() });
    let mut gatherer = Gatherer { source: &source, wanted: arguments.check_sat.map(NonZeroUsize::get), found: None };
    watch::start(interpreter.solver.interrupt_handle());
    files::written(interpreter.run(&source.text, Position::START, &mut gatherer))?;
    if interpreter.script.checks == 0 && !watch::is_cancelled() {
        files::written(interpreter.check_at_end(&mut gatherer))?;
    }
    watch::set_busy(false);
    let missing = || Failure(format!("{} has no answer to check-sat {}", source.name, gatherer.wanted.unwrap_or(1)));
    let explanation = gatherer.found.ok_or_else(missing)?.map_err(|error| Failure(error.to_string()))?;
    files::print(&match arguments.format {
        Format::Text => text::write(&explanation),
        Format::Json => json::write(&explanation, interpreter.script.checks),
        Format::Dot => dot::write(&explanation),
    })?;
    if interpreter.errors > 0 { Err(Failure(String::new())) } else { Ok(()) }
}
