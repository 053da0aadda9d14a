//! The `gainfree` command on SMT-LIB scripts, as a shell and other programs use it.

#![cfg(feature = "cli")]

mod dialect;
mod flags;
#[path = "../support/launch.rs"]
mod launch;
#[cfg(target_os = "linux")]
mod limits;
mod pipes;
mod saved;

use launch::{GAINFREE, Run, feed, gainfree, on_file, scratch, spawn};

/// The texts for 0, 1, … up to `count`, joined.
fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// Declares `x0`, `x1`, ….
fn ints(count: usize) -> String {
    each(count, |i| format!("(declare-const x{i} Int)"))
}

/// Thirty pigeons in 29 holes: a check that does not end by itself, since the factor hides that the values are few.
fn endless() -> String {
    let bounds = each(30, |i| format!("(assert (< 0 x{i} 30))"));
    format!("{}{bounds}(assert (distinct{}))(check-sat)", ints(30), each(30, |i| format!(" (* 9 x{i})")))
}
