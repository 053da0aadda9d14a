//! The options of `set-option` and `get-option`.
//!
//! The `:produce-…` options are recorded but not required: whatever a script asks for is worked out then.

use std::time::Duration;

use super::host::Channel;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Flag,
    Count,
    Channel,
}

/// Each option with its default.
const KNOWN: [(&str, Kind, &str); 18] = [
    (":diagnostic-output-channel", Kind::Channel, "\"stderr\""),
    (":global-declarations", Kind::Flag, "false"),
    (":incremental", Kind::Flag, "true"),
    (":interactive-mode", Kind::Flag, "false"),
    (":minimal-unsat-cores", Kind::Flag, "true"),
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

#[derive(Debug)]
pub(super) struct Options {
    values: [String; KNOWN.len()],
    /// Copies of those that every reply or every assertion needs.
    pub print_success: bool,
    pub channel: Channel,
    pub keep_assertions: bool,
}

impl Options {
    pub fn new(timeout: Option<Duration>) -> Self {
        let millis = timeout.map_or(0, |timeout| timeout.as_millis().max(1)).to_string();
        let values = KNOWN.map(|(name, _, default)| if name == ":timeout" { &millis } else { default }.to_owned());
        Self { values, print_success: false, channel: Channel::Stdout, keep_assertions: false }
    }

    pub fn get(&self, option: &str) -> Option<&str> {
        KNOWN.iter().position(|known| known.0 == option).map(|index| self.values[index].as_str())
    }

    pub fn is_on(&self, option: &str) -> bool {
        self.get(option) == Some("true")
    }

    /// In milliseconds, as in z3; 0 is none.
    pub fn timeout(&self) -> Option<Duration> {
        self.get(":timeout")?.parse().ok().filter(|&millis| millis > 0).map(Duration::from_millis)
    }

    /// Returns whether the option and the value are supported. An error describes what the value should be.
    pub fn set(&mut self, option: &str, value: &str) -> Result<bool, String> {
        let Some(index) = KNOWN.iter().position(|known| known.0 == option) else { return Ok(false) };
        let (fits, expected) = match KNOWN[index].1 {
            Kind::Flag => (matches!(value, "true" | "false"), "`true` or `false`"),
            Kind::Count => (!value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit()), "a numeral"),
            Kind::Channel => (value.starts_with('"'), "a string"),
        };
        if !fits {
            return Err(format!("`{option}` takes {expected}"));
        }
        let names_a_file = KNOWN[index].1 == Kind::Channel && !matches!(value, "\"stdout\"" | "\"stderr\"");
        if names_a_file || (option == ":reproducible-resource-limit" && value != "0") {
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
