//! What a script's surroundings decide.

use std::time::{Duration, Instant};

use crate::base::tuning::Tuning;

/// What the command line sets. It outlasts `(reset)`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// The script's name, for errors.
    pub name: String,
    pub parse_only: bool,
    pub print_models: bool,
    pub check_models: bool,
    pub record_proofs: bool,
    /// For each check, until the script sets its own.
    pub timeout: Option<Duration>,
    pub deadline: Option<Instant>,
    #[cfg(feature = "cli")]
    pub print_statistics: bool,
    pub speaks_z3: bool,
    /// Its seed is the default of `:random-seed`.
    pub tuning: Tuning,
    /// z3's options with their values. Each has passed `try_parameter`.
    pub parameters: Vec<(String, String)>,
}
