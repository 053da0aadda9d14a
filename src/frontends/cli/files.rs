//! Reads the files that the commands name, prints their results, and reports their failures.

use std::fmt::Display;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::{InputError, Position};

/// Why a command ends with exit code 1. The text goes to standard error, unless it is empty.
pub struct Failure(pub String);

/// A whole input file.
pub struct Source {
    pub name: String,
    pub text: String,
}

/// The name of a file in messages.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

/// Reads a file, or standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let result =
        if path == Path::new("-") { io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) };
    result.map_err(|error| Failure(format!("cannot read {}: {error}", name(path))))
}

impl Source {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let name = name(path);
        let text = crate::decode(read_bytes(path)?).map_err(|error| Failure(format!("{name}:{error}")))?;
        Ok(Self { name, text })
    }

    /// The failure for bad input in this file.
    pub fn failure(&self, error: &InputError) -> Failure {
        self.failure_at(error.position, error)
    }

    /// The same for any error whose text starts with its position.
    pub fn failure_at(&self, position: Position, error: &impl Display) -> Failure {
        let excerpt = excerpt(&self.text, Position::START, position).map(|excerpt| format!("\n{excerpt}"));
        Failure(format!("{}:{error}{}", self.name, excerpt.unwrap_or_default()))
    }
}

/// If standard error is a terminal: the part of the line around a position, and a marker under it. The text starts
/// at `origin`.
pub fn excerpt(text: &str, origin: Position, position: Position) -> Option<String> {
    const BEFORE: usize = 60;
    const WIDTH: usize = 100;
    let index = position.line.checked_sub(origin.line)?;
    let line = io::stderr().is_terminal().then(|| text.lines().nth(index))??;
    let column = position.column.checked_sub(if index == 0 { origin.column } else { 1 })?;
    let skipped = column.saturating_sub(BEFORE);
    let shown = line.chars().skip(skipped).take(WIDTH).map(|c| if c.is_control() { ' ' } else { c });
    let margin = format!("{:>5} | ", position.line);
    let marker = margin.len() + column + 1 - skipped;
    Some(format!("{margin}{}\n{:>marker$}", shown.collect::<String>(), "^"))
}

/// Writes a line to standard error. There is nowhere left to report a failure of that.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// The result of writing to standard output. A reader that has gone away is no failure.
pub fn written(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure(error.to_string())),
        _ => Ok(()),
    }
}

pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    written(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

pub fn exit_code(result: Result<(), Failure>) -> ExitCode {
    let Err(Failure(message)) = result else { return ExitCode::SUCCESS };
    if !message.is_empty() {
        note(&format!("gainfree: {message}"));
    }
    ExitCode::FAILURE
}
