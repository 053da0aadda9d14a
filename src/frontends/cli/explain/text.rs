//! An explanation for people.

use super::{Explanation, Member, Row};

/// A longer formula is cut; its line tells where to find it.
const LONGEST_FORMULA: usize = 300;
/// One long row does not push the places of all others to the right.
const WIDEST_COLUMN: usize = 60;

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

/// The first line.
pub fn verdict(explanation: &Explanation) -> String {
    match explanation {
        Explanation::Sat => "sat: the assertions have a model, so there is nothing to explain.".into(),
        Explanation::Unknown(reason) => format!("unknown: {reason}"),
        Explanation::Farkas { cycle, sides, .. } => format!("unsat: {}.", count(cycle.len() + sides.len(), "row")),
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
        Explanation::Farkas { cycle, sides, sum } => {
            let widest =
                |width: fn(&Row) -> usize| cycle.iter().chain(sides).map(width).max().unwrap_or(0).min(WIDEST_COLUMN);
            let (digits, width) =
                (widest(|row| row.multiplier.to_string().len()), widest(|row| row.text.chars().count()));
            let line = |row: &Row| {
                format!("  {:>digits$} times  {:width$}   {}", row.multiplier.to_string(), row.text, row.place)
            };
            let feed = if cycle.is_empty() { "The rows:" } else { "The bounds that feed it:" };
            for (title, rows) in [("The cycle:", cycle), (feed, sides)].into_iter().filter(|part| !part.1.is_empty()) {
                lines.extend([String::new(), title.into()].into_iter().chain(rows.iter().map(line)));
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
            lines.extend([String::new(), minimality].into_iter().filter(|_| members.len() > 1));
        }
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}
