//! Functions, enumerations and arrays, alone and beside arithmetic.

mod examples;
mod library;
#[path = "../support/oracle.rs"]
mod oracle;
#[path = "../support/random.rs"]
mod random;
mod rules;
mod scripts;

use gainfree::Tuning;
use gainfree::check::verify;
use gainfree::smtlib::Interpreter;

fn run(script: &str, tuning: &Tuning) -> String {
    let mut session = Interpreter::new();
    session.set_tuning(tuning.clone());
    session.execute(script)
}

/// Whether a script without a check is satisfiable. The checker has to accept the model or the proof.
#[track_caller]
fn certified(script: &str, tuning: &Tuning) -> bool {
    let mut session = Interpreter::new();
    session.set_tuning(tuning.clone());
    let script = format!("{script}\n(check-sat)");
    let answer = session.execute(&format!("(set-option :produce-proofs true) {script}"));
    assert!(answer == "sat\n" || answer == "unsat\n", "{answer}\n{script}");
    let evidence = session.execute(if answer == "sat\n" { "(get-model)" } else { "(get-proof)" });
    if let Err(error) = verify(&script, &evidence) {
        panic!("{error}\n{script}\n{evidence}");
    }
    answer == "sat\n"
}
