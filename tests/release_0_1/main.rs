//! What release 0.1.0 offered to programs and scripts. A later release passes these tests as they stand.
//!
//! They leave open which model, core or proof is found, the wording of messages, the figures of `--stats`, and
//! which input is refused or answered `unknown`. .ci/c-example builds the program in the folder `c`.

#![allow(deprecated, reason = "the old names have to keep working")]

#[cfg(feature = "cli")]
mod command;
mod items;
#[cfg(feature = "cli")]
#[path = "../support/launch.rs"]
mod launch;
mod library;
#[path = "../release_0_2/mod.rs"]
mod release_0_2;
