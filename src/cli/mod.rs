//! Arguments, files and exit codes.

mod files;
mod lp;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a Leontief linear program from an MPS or CPLEX LP file
    Lp(lp::Arguments),
    /// Verify a saved result
    Check { problem: std::path::PathBuf, evidence: std::path::PathBuf },
}

pub fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Lp(arguments) => lp::run(&arguments),
        Command::Check { problem, evidence } => files::Source::read(&problem)
            .and_then(|problem| lp::check(&problem, &files::Source::read(&evidence)?))
            .and_then(|()| files::print("valid\n")),
    };
    files::exit_code(result)
}
