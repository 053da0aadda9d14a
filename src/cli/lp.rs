//! `gainfree lp`.

use super::files::{Failure, Source};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> Result<(), Failure> {
    Err(Failure("linear programs are not available".into()))
}

pub fn check(_: &Source, _: &Source) -> Result<(), Failure> {
    Err(Failure("linear programs are not available".into()))
}
