//! Launches the `gainfree` command, and collects what it wrote.

#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

pub const GAINFREE: &str = env!("CARGO_BIN_EXE_gainfree");

/// A finished run.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub errors: String,
}

impl Run {
    /// One with this exit code and standard output, and nothing on standard error.
    pub fn quiet(code: i32, out: &str) -> Self {
        Self { code: Some(code), out: out.into(), errors: String::new() }
    }

    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), out, errors }
    }
}

/// Starts a command with three pipes, in the scratch folder unless it has a folder of its own.
pub fn spawn(command: &mut Command) -> Child {
    if command.get_current_dir().is_none() {
        command.current_dir(scratch(""));
    }
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = spawn(command);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    std::thread::scope(|scope| {
        // The command may rightly end before it has read everything.
        scope.spawn(move || stdin.write_all(input));
        Run::of(child)
    })
}

/// Runs the command in the scratch folder.
pub fn gainfree(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    feed(Command::new(GAINFREE).args(arguments), input)
}

/// Runs the command in a folder, whose path may start at the root of the package.
pub fn gainfree_in(folder: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    feed(Command::new(GAINFREE).args(arguments).current_dir(folder), input)
}

/// A path in the scratch folder.
pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Runs the command on a file. Each test has its own name for it.
pub fn on_file(arguments: &[&str], name: &str, content: impl AsRef<[u8]>) -> Run {
    std::fs::write(scratch(name), content).unwrap();
    gainfree(&[arguments, &[name]].concat(), "")
}
