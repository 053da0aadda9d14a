//! `gainfree check`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::files::{self, Failure, Source};
use super::lp;
use crate::evidence::check::{Input, verify, verify_at};

#[derive(clap::Args)]
pub struct Arguments {
    /// An SMT-LIB script, or a linear program
    problem: PathBuf,
    /// What gainfree gave for it, or `-` for standard input
    evidence: PathBuf,
    /// Require that it holds at this check-sat, counted from 1
    #[arg(long, value_name = "N")]
    check_sat: Option<NonZeroUsize>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (problem, evidence) = (Source::read(&arguments.problem)?, Source::read(&arguments.evidence)?);
    if evidence.text.trim_start().starts_with('{') {
        return lp::check(&problem, &evidence).and_then(|()| files::print("valid\n"));
    }
    let result = match arguments.check_sat {
        Some(number) => verify_at(&problem.text, &evidence.text, number.get()),
        None => verify(&problem.text, &evidence.text),
    };
    let verified = result.map_err(|error| {
        let source = if error.input == Input::Problem { &problem } else { &evidence };
        source.failure_at(error.position, &error)
    })?;
    files::print(&format!("{verified}\n"))
}
