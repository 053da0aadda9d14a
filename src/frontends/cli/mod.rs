//! Arguments, files and exit codes. This is in the library so that it can reach what is not public; it is no
//! part of the API.

mod check;
mod explain;
mod files;
mod lp;
mod pages;
mod solve;
mod watch;
mod z3;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  gainfree problem.smt2                   run a script
  gainfree                                answer commands from standard input, one by one
  gainfree --model --timeout 10 p.smt2    print a model after each sat; give each check 10 s
  gainfree explain p.smt2                 tell why the assertions contradict each other, or why its optima cannot be better
  gainfree --proof p.alethe p.smt2        write a proof for each unsat
  gainfree check p.smt2 p.alethe          verify it
  gainfree lp plan.mps --format json      solve a linear program

Flags that wrappers pass to other solvers are accepted: --incremental, --quiet, --lang smt2, --produce-models,
and z3's -in, -smt2, -nw, -v:LEVEL, -st, -model, -t:MILLISECONDS, -memory:MEGABYTES, KEY=VALUE, and -T:SECONDS,
after which every check of the run answers unknown. Under the name z3, the command speaks z3's dialect.

Exit codes: 0 success, whatever the answer; 1 bad input or invalid evidence; 2 bad arguments; 130 Ctrl-C.";

/// An exact solver for linear arithmetic, fastest on Horn constraints such as x <= 2y + z + 1 and on difference logic
#[derive(Parser)]
#[command(name = "gainfree", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
#[command(args_override_self = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Tell why the assertions of a script contradict each other
    Explain(explain::Arguments),
    /// Verify a proof, a Farkas reply, a model, or the result of a linear program
    Check(check::Arguments),
    /// Solve a linear program from an MPS or CPLEX LP file
    Lp(lp::Arguments),
}

/// Runs the command.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect())
}

/// The same with given arguments, of which the first is the name of the program.
pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let is_named_z3 = arguments.first().is_some_and(|program| z3::is_its_name(program));
    let CommandLine { command, solve } = CommandLine::parse_from(arguments.into_iter().map(z3::respell));
    let result = match command {
        None => match solve.settle(is_named_z3) {
            Ok((path, settings)) => solve::run(&solve, path, settings),
            Err(cause) => CommandLine::command().error(clap::error::ErrorKind::InvalidValue, cause).exit(),
        },
        Some(Command::Explain(arguments)) => explain::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Lp(arguments)) => lp::run(&arguments),
    };
    if watch::is_cancelled() { ExitCode::from(watch::CANCELLED_CODE) } else { files::exit_code(result) }
}
