//! z3's command line: flags with one dash, and parameters of the form `key=value`.

use std::ffi::{OsStr, OsString};
use std::path::Path;

/// The same argument in the command's own spelling. clap would read a long flag with one dash as several short ones.
pub fn respell(argument: OsString) -> OsString {
    let Some(text) = argument.to_str() else { return argument };
    match text.split_once(':').unwrap_or((text, "")) {
        ("-in" | "-smt2" | "-version" | "-model", "") => format!("-{text}").into(),
        ("-st", "") => "--stats".into(),
        ("-nw", "") | ("-v", _) if text != "-v" => "--quiet".into(),
        ("-T", seconds) if !seconds.is_empty() => format!("--total-time={seconds}").into(),
        ("-t", millis) => format!("timeout={millis}").into(),
        ("-memory", megabytes) => format!("memory_max_size={megabytes}").into(),
        ("-file", path) if !path.is_empty() => path.into(),
        _ => argument,
    }
}

/// The key and the value, if a word is a parameter. What is a file, or is named like a script, is none.
pub fn parameter(word: &Path) -> Option<(&str, &str)> {
    let (key, value) = word.to_str()?.split_once('=')?;
    let is_key = key.starts_with(|c: char| c.is_ascii_alphabetic())
        && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte));
    (is_key && !value.ends_with(".smt2") && !word.exists()).then_some((key, value))
}

/// Whether the command was started under the name `z3`, as through a link.
pub fn is_its_name(program: &OsStr) -> bool {
    Path::new(program).file_stem() == Some(OsStr::new("z3"))
}
