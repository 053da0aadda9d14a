//! The options of `set-option` and `get-option`.
//!
//! The `:produce-…` options are recorded but not required: whatever a script asks for is worked out then.

use std::time::Duration;

use super::dialect::{Dialect, Effect};
use super::host::Channel;
use super::settings::Settings;
use super::value::{count, flag};
use crate::solver::Priority;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Flag,
    Count,
    Channel,
    Priority,
}

/// Each option with its default.
const KNOWN: [(&str, Kind, &str); 19] = [
    (":diagnostic-output-channel", Kind::Channel, "\"stderr\""),
    (":global-declarations", Kind::Flag, "false"),
    (":incremental", Kind::Flag, "true"),
    (":interactive-mode", Kind::Flag, "false"),
    (":minimal-unsat-cores", Kind::Flag, "true"),
    (":opt.priority", Kind::Priority, "lex"),
    (":print-success", Kind::Flag, "false"),
    (":produce-assertions", Kind::Flag, "false"),
    (":produce-assignments", Kind::Flag, "false"),
    (":produce-interpolants", Kind::Flag, "false"),
    (":produce-models", Kind::Flag, "false"),
    (":produce-proofs", Kind::Flag, "false"),
    (":produce-unsat-assumptions", Kind::Flag, "false"),
    (":produce-unsat-cores", Kind::Flag, "false"),
    (":random-seed", Kind::Count, "0"),
    (":regular-output-channel", Kind::Channel, "\"stdout\""),
    (":reproducible-resource-limit", Kind::Count, "0"),
    (":timeout", Kind::Count, "0"),
    (":verbosity", Kind::Count, "0"),
];

/// Tells why one of z3's parameters cannot be taken, if it cannot.
#[cfg(feature = "cli")]
pub(crate) fn try_parameter(key: &str, value: &str) -> Result<(), String> {
    let is_supported = Options::new(&Settings::default()).set_parameter(key, value)?;
    if is_supported { Ok(()) } else { Err(format!("`{key}={value}` is not supported")) }
}

#[derive(Debug)]
pub(super) struct Options {
    values: [String; KNOWN.len()],
    pub dialect: Dialect,
    /// Copies of those that every reply or every assertion needs.
    pub print_success: bool,
    pub channel: Channel,
    pub keep_assertions: bool,
}

impl Options {
    pub fn new(settings: &Settings) -> Self {
        let values = KNOWN.map(|(name, _, default)| match name {
            ":timeout" => settings.timeout.map_or(0, |timeout| timeout.as_millis().max(1)).to_string(),
            ":random-seed" => settings.tuning.seed.to_string(),
            _ => default.to_owned(),
        });
        let dialect = Dialect::new(settings.speaks_z3);
        let mut options =
            Self { values, dialect, print_success: false, channel: Channel::Stdout, keep_assertions: false };
        for (key, value) in &settings.parameters {
            options.set_parameter(key, value).expect("the parameter has been tried");
        }
        options
    }

    /// `:print-success` keeps its value, though the standard would reset it, so that a client keeps getting replies.
    pub fn reset(&mut self, settings: &Settings) {
        if !self.dialect.reset_keeps_options() {
            let print_success = self.print_success.to_string();
            *self = Self::new(settings);
            self.set(":print-success", &print_success).expect("the value is a flag");
        }
    }

    pub fn priority(&self) -> Priority {
        match self.get(":opt.priority") {
            Some("box") => Priority::Independent,
            Some("pareto") => Priority::Pareto,
            _ => Priority::Lexicographic,
        }
    }

    pub fn get(&self, option: &str) -> Option<&str> {
        KNOWN.iter().position(|known| known.0 == option).map(|index| self.values[index].as_str())
    }

    /// The value for `get-option`, which may be that of one of z3's options.
    pub fn reply(&self, option: &str) -> Option<String> {
        let standard = |option| self.get(option).map(String::from);
        standard(option).or_else(|| self.dialect.get(option, standard))
    }

    pub fn is_on(&self, option: &str) -> bool {
        self.get(option) == Some("true")
    }

    pub fn seed(&self) -> u64 {
        self.get(":random-seed").and_then(|seed| seed.parse().ok()).unwrap_or(u64::MAX)
    }

    /// In milliseconds, as in z3; 0 is none.
    pub fn timeout(&self) -> Option<Duration> {
        self.get(":timeout")?.parse().ok().filter(|&millis| millis > 0).map(Duration::from_millis)
    }

    /// Returns whether the option and the value are supported. An error describes what the value should be.
    pub fn set(&mut self, option: &str, value: &str) -> Result<bool, String> {
        match KNOWN.iter().position(|known| known.0 == option) {
            Some(index) => self.set_known(index, value),
            None if self.dialect.has_options() => self.set_in_dialect(option, value, false),
            None => Ok(false),
        }
    }

    /// The same for a parameter of the command line. A key that is not known is taken for one that tunes z3.
    pub fn set_parameter(&mut self, key: &str, value: &str) -> Result<bool, String> {
        self.set_in_dialect(key, value, true)
    }

    fn set_in_dialect(&mut self, option: &str, value: &str, takes_any: bool) -> Result<bool, String> {
        match self.dialect.set(option, value)? {
            Effect::Done => Ok(true),
            Effect::As(option) => self.set(option, value),
            Effect::Refused => Ok(false),
            Effect::NoSuchOption => Ok(takes_any),
        }
    }

    fn set_known(&mut self, index: usize, value: &str) -> Result<bool, String> {
        let (option, kind, _) = KNOWN[index];
        let is_supported = match (kind, value) {
            (Kind::Flag, _) => flag(option, value).map(|_| true)?,
            (Kind::Count, _) => count(option, value)? == 0 || option != ":reproducible-resource-limit",
            (Kind::Channel, "\"stdout\"" | "\"stderr\"") | (Kind::Priority, "lex" | "box" | "pareto") => true,
            (Kind::Channel, _) if !value.starts_with('"') => return Err(format!("`{option}` takes a string")),
            (Kind::Channel | Kind::Priority, _) => false,
        };
        if !is_supported {
            return Ok(false);
        }
        value.clone_into(&mut self.values[index]);
        self.print_success = self.is_on(":print-success");
        self.keep_assertions = self.is_on(":produce-assertions") || self.is_on(":interactive-mode");
        let to_stdout = self.get(":regular-output-channel") == Some("\"stdout\"");
        self.channel = if to_stdout { Channel::Stdout } else { Channel::Stderr };
        Ok(true)
    }
}
