//! `gainfree lp`, and `gainfree check` for its results.

mod json;
mod report;

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use crate::Rational;
use crate::frontends::lp::{Outcome, Program, starts_as_program};

use super::files::{Failure, Source, written};

#[derive(clap::Args)]
pub struct Arguments {
    /// An MPS or CPLEX LP file, or `-` for standard input
    file: PathBuf,
    /// A short report, or the whole result with its certificate
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// The vectors that an outcome is made of.
#[derive(Clone, Copy)]
enum Part {
    Primal,
    Dual,
    PrimalRay,
    DualRay,
}

impl Part {
    fn names(self, program: &Program) -> Vec<&str> {
        match self {
            Self::Primal | Self::PrimalRay => program.column_names().collect(),
            Self::Dual | Self::DualRay => program.row_names().collect(),
        }
    }
}

/// An outcome as both formats show it.
struct Summary<'a> {
    status: &'static str,
    objective: Option<&'a Rational>,
    parts: [(Part, &'a [Rational]); 2],
}

impl<'a> Summary<'a> {
    fn new(outcome: &'a Outcome) -> Self {
        use Part::{Dual, DualRay, Primal, PrimalRay};
        let (status, objective, parts) = match outcome {
            Outcome::Optimal { objective, primal, dual } => {
                ("optimal", Some(objective), [(Primal, primal), (Dual, dual)])
            }
            Outcome::Unbounded { primal, primal_ray } => {
                ("unbounded", None, [(Primal, primal), (PrimalRay, primal_ray)])
            }
            Outcome::Infeasible { dual, dual_ray } => ("infeasible", None, [(DualRay, dual_ray), (Dual, dual)]),
            Outcome::BothInfeasible { primal_ray, dual_ray } => {
                ("infeasible", None, [(DualRay, dual_ray), (PrimalRay, primal_ray)])
            }
        };
        Self { status, objective, parts: parts.map(|(part, numbers)| (part, numbers.as_slice())) }
    }
}

fn read(source: &Source) -> Result<Program, Failure> {
    source.text.parse().map_err(|error| source.failure(&error))
}

/// Refuses a file that was given as a script, if it is a linear program.
pub fn refuse_as_script(path: &Path) -> Result<(), Failure> {
    /// Enough for the first word, in a whole number of characters of any encoding.
    const START: u64 = 256;
    let mut bytes = Vec::new();
    // Reading a pipe would take its start from the script.
    let is_read = path.is_file() && File::open(path).and_then(|file| file.take(START).read_to_end(&mut bytes)).is_ok();
    if is_read && crate::decode(bytes).is_ok_and(|text| starts_as_program(&text)) {
        let name = path.display();
        return Err(Failure(format!("{name} is a linear program, not an SMT-LIB script: run `gainfree lp {name}`")));
    }
    Ok(())
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let source = Source::read(&arguments.file)?;
    let program = read(&source)?;
    let outcome = program.solve().map_err(|error| Failure(format!("{}: {error}", source.name)))?;
    let (summary, mut out) = (Summary::new(&outcome), BufWriter::with_capacity(1 << 16, io::stdout().lock()));
    let result = match arguments.format {
        Format::Text => report::write(&mut out, &program, &summary),
        Format::Json => json::write(&mut out, &program, &summary),
    };
    written(result.and_then(|()| out.flush()))
}

pub fn check(problem: &Source, result: &Source) -> Result<(), Failure> {
    let program = read(problem)?;
    let invalid = |fault: String| Failure(format!("{}: {fault}", result.name));
    let outcome = json::read(&result.text, &program).map_err(invalid)?;
    program.verify(&outcome).map_err(|error| invalid(error.to_string()))
}
