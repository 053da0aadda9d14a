//! A CDCL search, generic over a theory: DPLL(T).
//!
//! `search` is the loop. Its steps are in `state` (adding clauses, propagation), `decide`, `learn`, `assumptions` and
//! `scopes`. They drive the parts that each own their state: `clauses` (storage and watched literals), `trail` (the
//! assignment), `analyze` (first-UIP analysis), `order` (VSIDS and phases), `relevancy`, `restart`, and `log`
//! (resolution steps, if someone asked for them). `probe` finds failed literals, and `vivify` shortens learned clauses.
//! `cases`, `goals` and `splits` serve the atoms that the theory adds, and `export` shows it the clauses.

mod analyze;
mod assumptions;
mod cases;
mod clauses;
mod decide;
mod export;
mod goals;
mod handles;
mod learn;
mod log;
mod order;
mod probe;
mod protocol;
mod relevancy;
mod restart;
mod scopes;
mod search;
mod splits;
mod state;
mod trail;
mod vivify;

pub(crate) use handles::StepId;
pub(crate) use log::{Justification, Log};
pub(crate) use protocol::{Fresh, Theory};
pub(crate) use relevancy::Purpose;
pub(crate) use search::{Outcome, Strategy};
pub(crate) use state::Sat;
