//! An explanation for people.

use super::optimum::{Limit, Step};
use super::{Explanation, Member, Row};
use crate::solver::Optimum;

/// A longer formula is shortened; its line tells where to find it.
const LONGEST_FORMULA: usize = 300;
/// One long row does not push the places of all others to the right.
const WIDEST_COLUMN: usize = 60;

const NO_SUM: &str =
    "No sum of asserted Horn rows was found that shows this. It may take Boolean reasoning, or rows that are not Horn.";

/// Keeps a name from breaking its line, or from steering a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}

pub fn shortened(text: &str, length: usize) -> String {
    text.char_indices().nth(length).map_or_else(|| text.to_owned(), |(end, _)| format!("{} ...", &text[..end]))
}

fn count(number: usize, noun: &str) -> String {
    if number == 1 { format!("this {noun} cannot hold") } else { format!("these {number} {noun}s cannot all hold") }
}

/// What an objective's optimum is.
pub fn claim(limit: &Limit) -> String {
    let objective = shortened(&limit.objective, WIDEST_COLUMN);
    let (best, beyond, bound) =
        if limit.is_minimum { ("least", "above", "lower") } else { ("greatest", "below", "upper") };
    match &limit.optimum {
        Optimum::Attained(value) => format!("the {best} value of {objective} is {value}"),
        Optimum::Approached(value) => format!("{objective} comes arbitrarily close to {value}, and stays {beyond} it"),
        Optimum::Unbounded => format!("{objective} has no {bound} bound"),
    }
}

/// Lines of a multiplier, a constraint and its place, in columns.
fn table(entries: &[[String; 3]]) -> Vec<String> {
    let widest = |column: usize| entries.iter().map(|entry| entry[column].chars().count()).max().unwrap_or(0);
    let (digits, width) = (widest(0).min(WIDEST_COLUMN), widest(1).min(WIDEST_COLUMN));
    entries
        .iter()
        .map(|[multiplier, text, place]| format!("  {multiplier:>digits$} times  {text:width$}   {place}"))
        .collect()
}

fn entry(row: &Row) -> [String; 3] {
    [row.multiplier.to_string(), row.text.clone(), row.place.to_string()]
}

fn write_steps(steps: &[Step], lines: &mut Vec<String>) {
    for (index, step) in steps.iter().enumerate() {
        let mut entries: Vec<_> = step.rows.iter().map(entry).collect();
        for (earlier, multiplier) in &step.earlier {
            entries.push([multiplier.to_string(), steps[*earlier].text.clone(), format!("step {}", earlier + 1)]);
        }
        if entries.is_empty() {
            lines.extend([String::new(), "It is a constant.".into()]);
            continue;
        }
        let title =
            if steps.len() == 1 { "These rows allow no better:".into() } else { format!("Step {}:", index + 1) };
        lines.extend([String::new(), title]);
        lines.extend(table(&entries));
        lines.push(match &step.rounding {
            None => format!("They add up to {}.", step.text),
            Some((place, sum)) => format!("They add up to {sum}, which is rounded to {} at {place}.", step.text),
        });
    }
}

/// The first line.
pub fn verdict(explanation: &Explanation) -> String {
    match explanation {
        Explanation::Sat => "sat: the assertions have a model, so there is nothing to explain.".into(),
        Explanation::Optima(limits) => match &limits[..] {
            [only] => format!("sat: {}.", claim(only)),
            _ => format!("sat: there are {} objectives.", limits.len()),
        },
        Explanation::Unknown(reason) => format!("unknown: {reason}"),
        Explanation::Farkas { cycle, supports, .. } => {
            format!("unsat: {}.", count(cycle.len() + supports.len(), "row"))
        }
        Explanation::Core { members, needs_rounding, .. } => {
            format!(
                "unsat: {}{}.",
                count(members.len(), "assertion"),
                if *needs_rounding { " over the integers" } else { "" }
            )
        }
    }
}

pub fn write(explanation: &Explanation) -> String {
    let mut lines = vec![verdict(explanation)];
    match explanation {
        Explanation::Sat | Explanation::Unknown(_) => {}
        Explanation::Optima(limits) => {
            for (index, limit) in limits.iter().enumerate() {
                if limits.len() > 1 {
                    lines.extend([String::new(), format!("Objective {}: {}.", index + 1, claim(limit))]);
                }
                if limit.steps.is_empty() && limit.optimum != Optimum::Unbounded {
                    lines.extend([String::new(), NO_SUM.into()]);
                }
                write_steps(&limit.steps, &mut lines);
            }
        }
        Explanation::Farkas { cycle, supports, sum } => {
            let mut rows = table(&Vec::from_iter(cycle.iter().chain(supports).map(entry))).into_iter();
            let feed = if cycle.is_empty() { "The rows:" } else { "The bounds that feed it:" };
            for (title, count) in [("The cycle:", cycle.len()), (feed, supports.len())] {
                if count > 0 {
                    lines.extend([String::new(), title.into()]);
                    lines.extend(rows.by_ref().take(count));
                }
            }
            lines.extend([String::new(), format!("In their sum every variable cancels, which leaves {sum}.")]);
        }
        Explanation::Core { members, doubt, .. } => {
            let line = |member: &Member| format!("  {}: {}", member.place, shortened(&member.formula, LONGEST_FORMULA));
            let minimality = match doubt {
                None => "Without any one of them, the others can.".into(),
                Some(reason) => format!("Fewer of them may be enough: {reason}."),
            };
            lines.extend([String::new()].into_iter().chain(members.iter().map(line)));
            if members.len() > 1 {
                lines.extend([String::new(), minimality]);
            }
        }
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}
