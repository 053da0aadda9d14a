//! Reads the value of an option. An error describes what it should be.

pub(super) fn flag(option: &str, value: &str) -> Result<bool, String> {
    value.parse().map_err(|_| format!("`{option}` takes `true` or `false`"))
}

/// A numeral too large for the result counts as the largest.
pub(super) fn count(option: &str, value: &str) -> Result<u64, String> {
    let is_numeral = !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit());
    is_numeral.then(|| value.parse().unwrap_or(u64::MAX)).ok_or_else(|| format!("`{option}` takes a numeral"))
}
