//! Finds the names in a CPLEX LP file that were likely meant as arithmetic.
//!
//! The format has no division and no grouping, and allows `/` and parentheses in names. So `y/2` and `(y` are new
//! columns, and the program would silently be another than its author meant.

use super::{Read, fault, is_any};

const FUNCTIONS: [&str; 7] = ["abs", "exp", "ln", "log", "max", "min", "sqrt"];

/// How many more parentheses a name opens than it closes.
fn nesting(name: &str) -> isize {
    name.bytes().map(|byte| isize::from(byte == b'(') - isize::from(byte == b')')).sum()
}

/// Whether a name has a character that could make it look like arithmetic.
pub(super) fn has_signs(name: &str) -> bool {
    name.contains(['/', '(', ')', ';', ','])
}

/// Refuses the first name that looks like arithmetic.
pub(super) fn refuse<'a>(names: &[&'a str], is_column: impl Fn(&str) -> bool) -> Read<'a, ()> {
    let closes_a_group = names.iter().any(|name| nesting(name) < 0);
    for &name in names {
        let (cause, remedy) = if let Some(column) = operand(name, &is_column) {
            let remedy = match name {
                _ if name.contains('/') => "write the factor as a decimal before the name",
                _ if name.ends_with([';', ',']) => "leave out the mark after it",
                _ if name.starts_with('(') || nesting(name) != 0 => "multiply the parentheses out",
                _ => "state it by linear rows",
            };
            (format!("arithmetic on the column {column}"), remedy)
        } else if nesting(name) > 0 && closes_a_group {
            ("the start of a sum in parentheses".into(), "multiply them out")
        } else {
            continue;
        };
        return fault(
            name,
            format!(
                "`{name}` is one name in this format, but looks like {cause}: {remedy}; if it is a column, start its bounds with `{name} >= 0`"
            ),
        );
    }
    Ok(())
}

/// Another column, if the name is made of such and of numbers, with signs of arithmetic between them.
fn operand(name: &str, is_column: impl Fn(&str) -> bool) -> Option<&str> {
    let call = name.split_once('(').filter(|(function, _)| is_any(function, &FUNCTIONS));
    let inner = call.map_or(name, |(_, arguments)| arguments).trim_end_matches([';', ',']);
    let parts = inner.split(|c| c == '/' || (c == ',' && call.is_some())).map(without_grouping);
    let is_number =
        |part: &str| part.starts_with(|c: char| c.is_ascii_digit() || c == '.') && part.parse::<f64>().is_ok();
    let mut columns = parts.filter(|part| !part.is_empty() && !is_number(part));
    let first = columns.clone().next()?;
    (first != name && columns.all(is_column)).then_some(first)
}

/// Takes off the parentheses at the start, and those at the end that close none of the name's own.
fn without_grouping(part: &str) -> &str {
    let part = part.trim_start_matches('(');
    let closers = part.len() - part.trim_end_matches(')').len();
    &part[..part.len() - closers.min(nesting(part).min(0).unsigned_abs())]
}
