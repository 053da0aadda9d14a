//! What the second release added for programs and scripts. A later release passes these tests as they stand.
//!
//! They leave open what those of the first release do, and run in the same binary.

#[cfg(feature = "cli")]
mod command;
mod items;
mod library;
