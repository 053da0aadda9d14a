//! Reads the files that the commands name, prints their results, and reports their failures.

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use gainfree::{InputError, Position};

/// Why a command ends with exit code 1. The text goes to standard error, unless it is empty.
pub struct Failure(pub String);

/// A whole input file.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            ("<stdin>".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        let bytes = bytes.map_err(|error| Failure(format!("cannot read {name}: {error}")))?;
        let text = gainfree::decode(bytes).map_err(|error| Failure(format!("{name}:{error}")))?;
        Ok(Self { name, text })
    }

    /// The failure for bad input in this file.
    pub fn failure(&self, error: &InputError) -> Failure {
        let excerpt = self.excerpt(error.position).map(|excerpt| format!("\n{excerpt}"));
        Failure(format!("{}:{error}{}", self.name, excerpt.unwrap_or_default()))
    }

    /// If standard error is a terminal: the part of the line around a position, and a marker under it.
    pub fn excerpt(&self, position: Position) -> Option<String> {
        const BEFORE: usize = 60;
        const WIDTH: usize = 100;
        let line = io::stderr().is_terminal().then(|| self.text.lines().nth(position.line - 1))??;
        let skipped = (position.column - 1).saturating_sub(BEFORE);
        let shown = line.chars().skip(skipped).take(WIDTH).map(|c| if c.is_control() { ' ' } else { c });
        let margin = format!("{:>5} | ", position.line);
        let marker = margin.len() + position.column - skipped;
        Some(format!("{margin}{}\n{:>marker$}", shown.collect::<String>(), "^"))
    }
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
        // There is nowhere left to report a failure of standard error.
        let _ = writeln!(io::stderr(), "gainfree: {message}");
    }
    ExitCode::FAILURE
}
