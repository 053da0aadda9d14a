//! Names the format of a text that is not for these readers.

use super::sense;

/// What to say of a text that could not be read, if it is in another format that people take for this one.
pub(super) fn cause(text: &str) -> Option<&'static str> {
    let start = text.trim_start();
    let is_sense = start.split_once(':').is_some_and(|(word, _)| sense(word.trim_end()).is_some());
    let has_end = text.split_whitespace().next_back().is_some_and(|word| word.eq_ignore_ascii_case("end"));
    if (is_sense || start.starts_with("/*") || start.starts_with("//")) && text.contains(';') && !has_end {
        Some(
            "this looks like the LP format of lp_solve, and not that of CPLEX: convert it, as by `lp_solve -S3 -parse FILE -wfmps FILE.mps`",
        )
    } else if text.contains("\u{1b}[") {
        Some("the input has the colour codes of a terminal: save it as plain text")
    } else if start.starts_with(['(', ';']) {
        Some("expected an MPS file or a CPLEX LP file, but this looks like an SMT-LIB script: run it without `lp`")
    } else {
        None
    }
}
