//! Proofs, interpolants and explanations, from the solver to the checker and to the user.

#[cfg(feature = "cli")]
mod command;
mod damage;
#[cfg(feature = "cli")]
mod explain;
mod formulas;
mod interpolants;
#[path = "../support/oracle.rs"]
mod oracle;
#[path = "../support/random.rs"]
mod random;
mod stored;
mod written;

use gainfree::smtlib::Interpreter;

/// The replies to a script.
fn run(script: &str) -> String {
    Interpreter::new().execute(script)
}

/// The words and parentheses of a text without quoted symbols.
fn tokens(text: &str) -> Vec<String> {
    text.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(str::to_owned).collect()
}
