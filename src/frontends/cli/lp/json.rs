//! The stored form of a result. Whatever an earlier release wrote must stay readable: see tests/stored/lp.

use std::collections::HashMap;
use std::io::{self, Write};

use crate::Rational;
use crate::frontends::lp::{Outcome, Program};
use serde_json::Value;

use super::{Part, Summary};

const VERSION: u64 = 1;

fn key(part: Part) -> &'static str {
    match part {
        Part::Primal => "primal",
        Part::Dual => "dual",
        Part::PrimalRay => "primal_ray",
        Part::DualRay => "dual_ray",
    }
}

/// Writes as it goes, since building a tree of values first would cost as much as solving.
pub fn write(out: &mut impl Write, program: &Program, summary: &Summary) -> io::Result<()> {
    write!(out, "{{\n  \"version\": {VERSION},\n  \"status\": \"{}\",\n  \"objective\": ", summary.status)?;
    serde_json::to_writer(&mut *out, &summary.objective.map(Rational::to_string))?;
    for (part, numbers) in summary.parts {
        write!(out, ",\n  \"{}\": {{", key(part))?;
        for (index, (name, number)) in part.names(program).into_iter().zip(numbers).enumerate() {
            out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
            serde_json::to_writer(&mut *out, name)?;
            write!(out, ": \"{number}\"")?;
        }
        out.write_all(b"\n  }")?;
    }
    out.write_all(b"\n}\n")
}

pub fn read(text: &str, program: &Program) -> Result<Outcome, String> {
    let result: Value = serde_json::from_str(text)
        .map_err(|error| format!("the result is {}: {error}", if error.is_eof() { "truncated" } else { "not JSON" }))?;
    if result["version"] != VERSION {
        return Err(format!("the result has \"version\": {}, but this release reads {VERSION}", result["version"]));
    }
    let vector = |part: Part| vector(&result[key(part)], part, program);
    let outcome = match result["status"].as_str() {
        Some("optimal") => Outcome::Optimal {
            objective: number("objective", &result["objective"])?,
            primal: vector(Part::Primal)?,
            dual: vector(Part::Dual)?,
        },
        Some("unbounded") => Outcome::Unbounded { primal: vector(Part::Primal)?, primal_ray: vector(Part::PrimalRay)? },
        Some("infeasible") if result[key(Part::PrimalRay)].is_null() => {
            Outcome::Infeasible { dual_ray: vector(Part::DualRay)?, dual: vector(Part::Dual)? }
        }
        Some("infeasible") => {
            Outcome::BothInfeasible { dual_ray: vector(Part::DualRay)?, primal_ray: vector(Part::PrimalRay)? }
        }
        _ => return Err("\"status\" must be \"optimal\", \"infeasible\" or \"unbounded\"".into()),
    };
    // A claim that the outcome has no place for would pass unchecked.
    let Summary { status, objective, parts } = Summary::new(&outcome);
    let used =
        |name: &str| parts.iter().any(|part| key(part.0) == name) || (name == "objective" && objective.is_some());
    let mut claims =
        [Part::Primal, Part::Dual, Part::PrimalRay, Part::DualRay].map(key).into_iter().chain(["objective"]);
    match claims.find(|name| !used(name) && !result[name].is_null()) {
        Some(name) => Err(format!("\"{name}\" does not belong in this {status} result")),
        None => Ok(outcome),
    }
}

/// A name that is left out has the value 0.
fn vector(value: &Value, part: Part, program: &Program) -> Result<Vec<Rational>, String> {
    let object = value.as_object().ok_or_else(|| format!("the result needs an object \"{}\"", key(part)))?;
    let places: HashMap<&str, usize> = part.names(program).into_iter().zip(0..).collect();
    let mut numbers = vec![Rational::ZERO; places.len()];
    for (name, value) in object {
        let unknown = || format!("\"{}\" names {name}, which the program does not have", key(part));
        numbers[*places.get(name.as_str()).ok_or_else(unknown)?] = number(name, value)?;
    }
    Ok(numbers)
}

fn number(name: &str, value: &Value) -> Result<Rational, String> {
    // With exponents, a short file could fill the memory.
    let text = value.as_str().filter(|text| !text.contains(['e', 'E']));
    let text = text.ok_or_else(|| format!("\"{name}\" must be a string such as \"-7/2\""))?;
    text.parse().map_err(|error| format!("\"{name}\": {error}"))
}
