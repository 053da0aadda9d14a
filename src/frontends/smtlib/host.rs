//! What a script's surroundings decide, and where its replies go. A script itself can reach nothing else.

use std::io;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

#[cfg(feature = "cli")]
use super::options::Options;
use crate::base::input::{InputError, Position};
use crate::solver::{Answer, Context};

/// What the command line sets. It outlasts `(reset)`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// The script's name, for errors.
    pub name: String,
    pub parse_only: bool,
    pub print_models: bool,
    pub check_models: bool,
    pub record_proofs: bool,
    /// For each check, until the script sets its own.
    pub timeout: Option<Duration>,
    pub deadline: Option<Instant>,
    #[cfg(feature = "cli")]
    pub print_statistics: bool,
    pub speaks_z3: bool,
    /// z3's options with their values. Each has passed `add_parameter`.
    pub parameters: Vec<(String, String)>,
}

#[cfg(feature = "cli")]
impl Settings {
    /// Takes one of z3's parameters, or tells why not.
    pub fn add_parameter(&mut self, key: &str, value: &str) -> Result<(), String> {
        if !Options::new(&Self::default()).set_parameter(key, value)? {
            return Err(format!("`{key}={value}` is not supported"));
        }
        self.parameters.push((key.into(), value.into()));
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Stdout,
    Stderr,
}

pub(crate) trait Host {
    /// Takes one reply, without its line end.
    fn reply(&mut self, channel: Channel, text: &str) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Follows the reply for an error in a text that starts at `origin`.
    fn on_error(&mut self, _error: &InputError, _text: &str, _origin: Position) {}

    /// Follows the reply for the check with this number, counted from 1. It may end the script.
    fn on_answer(&mut self, _solver: &mut Context, _number: usize, _answer: &Answer) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Whether the script is to end before its next command.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Collects the replies of both channels.
impl Host for String {
    fn reply(&mut self, _: Channel, text: &str) -> io::Result<()> {
        self.extend([text, "\n"]);
        Ok(())
    }
}
