//! A problem, a `~` and evidence. Nothing may panic, and no problem that is refuted may have a model.

#![no_main]

use gainfree::check::{EvidenceKind, verify_at};
use gainfree::smtlib::Interpreter;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((problem, evidence)) = text.split_once('~') else { return };
    _ = gainfree::check::verify(problem, evidence);
    if verify_at(problem, evidence, 1).is_ok_and(|verified| verified.kind != EvidenceKind::Model) {
        let replies = Interpreter::new().execute(&format!("(set-option :timeout 200) {problem}\n(check-sat)"));
        let answer = replies.lines().find(|line| ["sat", "unsat", "unknown"].contains(line));
        assert_ne!(answer, Some("sat"));
    }
});
