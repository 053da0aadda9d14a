//! The short report on a linear program, for people.

use std::io::{self, Write};

use crate::frontends::lp::Program;

use super::{Part, Summary};

/// The most numbers shown of one solution or ray.
const SHOWN: usize = 20;

pub fn write(out: &mut impl Write, program: &Program, summary: &Summary) -> io::Result<()> {
    writeln!(out, "status: {}", summary.status)?;
    if let Some(objective) = summary.objective {
        writeln!(out, "objective: {objective}")?;
    }
    for (part, numbers) in summary.parts {
        let title = match part {
            Part::Primal => "primal solution",
            Part::Dual => "dual solution",
            Part::PrimalRay => "primal ray",
            Part::DualRay => "dual ray",
        };
        let names = part.names(program).into_iter();
        let nonzero: Vec<_> = names.zip(numbers).filter(|(_, number)| !number.is_zero()).collect();
        match (nonzero.len(), part) {
            (0, Part::DualRay) => writeln!(out, "{title}: all 0, as a lower bound lies above its upper bound")?,
            (0, _) => writeln!(out, "{title}: all 0")?,
            (count, _) => writeln!(out, "{title} ({count} of {} not 0):", numbers.len())?,
        }
        let (shown, hidden) = nonzero.split_at(nonzero.len().min(SHOWN));
        let width = shown.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).min(40);
        for (name, number) in shown {
            writeln!(out, "  {name:width$}  {number}")?;
        }
        if !hidden.is_empty() {
            writeln!(out, "  and {} more: --format json shows all", hidden.len())?;
        }
    }
    Ok(())
}
