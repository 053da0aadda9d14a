//! The ways in: from Rust, from C, from a host's own search, from files and from the command line.

pub(crate) mod api;
#[cfg(feature = "batsat")]
pub mod batsat;
#[cfg(feature = "capi")]
mod capi;
#[cfg(feature = "cli")]
pub mod cli;
pub(crate) mod embed;
pub mod lp;
pub mod smtlib;
