//! The `gainfree` command on SMT-LIB scripts, as a shell and other programs use it.

#![cfg(feature = "cli")]

mod flags;
#[cfg(target_os = "linux")]
mod limits;
mod pipes;
mod saved;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

const GAINFREE: &str = env!("CARGO_BIN_EXE_gainfree");

/// A finished run.
#[derive(Debug, PartialEq)]
struct Run {
    code: Option<i32>,
    out: String,
    errors: String,
}

impl Run {
    /// One with this exit code and standard output, and nothing on standard error.
    fn quiet(code: i32, out: &str) -> Self {
        Self { code: Some(code), out: out.into(), errors: String::new() }
    }

    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, errors }
    }
}

fn spawn(command: &mut Command) -> Child {
    command.current_dir(env!("CARGO_TARGET_TMPDIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = spawn(command);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    std::thread::scope(|scope| {
        // The command may rightly end before it has read everything.
        scope.spawn(move || stdin.write_all(input));
        Run::of(child)
    })
}

fn gainfree(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    feed(Command::new(GAINFREE).args(arguments), input)
}

/// A path in the folder where the command runs.
fn scratch(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Runs the command on a file. Each test has its own name for it.
fn on_file(arguments: &[&str], name: &str, content: impl AsRef<[u8]>) -> Run {
    std::fs::write(scratch(name), content).unwrap();
    gainfree(&[arguments, &[name]].concat(), "")
}

/// The texts for 0, 1, … up to `count`, joined.
fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// Declares `x0`, `x1`, ….
fn ints(count: usize) -> String {
    each(count, |i| format!("(declare-const x{i} Int)"))
}

/// Thirty pigeons in 29 holes: a check that does not end by itself.
fn endless() -> String {
    let bounds = each(30, |i| format!("(assert (< 0 x{i} 30))"));
    format!("{}{bounds}(assert (distinct{}))(check-sat)", ints(30), each(30, |i| format!(" x{i}")))
}
