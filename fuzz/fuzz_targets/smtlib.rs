//! Any bytes as a script. Nothing may panic, and the checker must accept the evidence for the final state.

#![no_main]

use gainfree::smtlib::Interpreter;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(script) = gainfree::decode(bytes.to_vec()) else { return };
    let mut session = Interpreter::new();
    session.execute("(set-option :timeout 200) (set-option :produce-proofs true)");
    let is_clean = !session.execute(&script).contains("(error");
    let request = match session.execute("(check-sat)").as_str() {
        "sat\n" => "(get-model)",
        "unsat\n" => "(get-proof)",
        _ => return,
    };
    let evidence = session.execute(request);
    if is_clean && !evidence.starts_with("(error") {
        gainfree::check::verify(&format!("{script}\n(check-sat)"), &evidence).unwrap();
    }
});
