//! A client at the other end of two pipes.

use std::io::{Read, Write};
use std::process::{Child, Command};

use crate::{GAINFREE, Run, ints, spawn};

fn start() -> Child {
    spawn(&mut Command::new(GAINFREE))
}

/// Sends text, with no line end, and waits for a reply.
fn ask(child: &mut Child, commands: &str, expected: &str) {
    child.stdin.as_mut().unwrap().write_all(commands.as_bytes()).unwrap();
    let mut reply = vec![0; expected.len()];
    child.stdout.as_mut().unwrap().read_exact(&mut reply).unwrap();
    assert_eq!(String::from_utf8_lossy(&reply), expected);
}

#[test]
fn each_command_is_answered_as_it_arrives() {
    let mut child = start();
    ask(&mut child, "(set-option :print-success true)", "success\n");
    ask(&mut child, "(declare-const x Int) (assert (< 0", "success\n");
    ask(&mut child, "\n x 2))", "success\n");
    ask(&mut child, "(assert w)", "(error \"<stdin>:2:15: unknown symbol `w`\")\n");
    ask(&mut child, "(echo \")\")", "\")\"\n");
    ask(&mut child, "(check-sat)", "sat\n");
    ask(&mut child, "(exit)", "success\n");
    let _still_open = child.stdin.take();
    assert_eq!(Run::of(child), Run::quiet(1, ""));
}

#[test]
fn a_pipe_closed_before_the_reply_to_exit_ends_the_run_quietly() {
    let mut child = start();
    ask(&mut child, "(set-option :print-success true)", "success\n");
    drop(child.stdout.take());
    child.stdin.as_mut().unwrap().write_all(b"(exit)").unwrap();
    assert_eq!(Run::of(child), Run::quiet(0, ""));
}

#[test]
fn a_pipe_closed_within_a_reply_ends_the_run_quietly() {
    let mut child = start();
    ask(&mut child, &(ints(20_000) + "(check-sat) (get-model)"), "sat\n(\n  (define-fun x0");
    drop(child.stdout.take());
    let _still_open = child.stdin.take();
    assert_eq!(Run::of(child), Run::quiet(0, ""));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_check_or_a_wait_with_code_130() {
    for commands in [crate::endless() + "(echo \"never\")", String::new()] {
        let mut child = start();
        ask(&mut child, &format!("(echo \"ready\") {commands}"), "\"ready\"\n");
        let _still_open = child.stdin.take();
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        let run = Run::of(child);
        // The signal may land before the check starts.
        assert!(run == Run::quiet(130, "unknown\n") || run == Run::quiet(130, ""), "{run:?}");
    }
}
