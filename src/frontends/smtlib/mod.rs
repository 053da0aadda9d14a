//! Runs SMT-LIB 2.6 and 2.7 scripts. docs/input.md lists what is accepted.
//!
//! `interpreter` carries out the commands that `syntax` has read, `options` keeps what `set-option` sets,
//! `replies` and `objectives` word the answers, `dialect` has what z3 does differently, and
//! `stream` cuts a pipe into whole commands.

mod dialect;
mod host;
mod interpreter;
mod labels;
mod layout;
mod model;
mod objectives;
mod options;
mod replies;
mod scratch;
mod settings;
#[cfg(feature = "cli")]
mod stream;
mod value;

#[cfg(feature = "cli")]
pub(crate) use host::{Channel, Host};
pub use interpreter::Interpreter;
#[cfg(feature = "cli")]
pub(crate) use {options::try_parameter, settings::Settings, stream::run_stream};
