//! Where a script's replies go, and who hears of its answers. A script itself can reach nothing else.

use std::io;
use std::ops::ControlFlow;

use crate::base::input::{InputError, Position};
use crate::solver::{Answer, Context};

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
