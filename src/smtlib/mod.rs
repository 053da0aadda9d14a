//! Runs SMT-LIB 2.6 and 2.7 scripts. docs/input.md lists what is accepted.
//!
//! `interpreter` carries out the commands that `syntax` has read, `options` keeps what `set-option` sets,
//! `replies` words the answers, and `stream` cuts a pipe into whole commands.

mod host;
mod interpreter;
mod options;
mod replies;
mod stream;

pub(crate) use host::{Channel, Host, Settings};
pub use interpreter::Interpreter;
pub(crate) use replies::statistics;
pub(crate) use stream::run_stream;
