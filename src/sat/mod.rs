//! A CDCL search, generic over a theory.
//!
//! `search` is the loop, and `state` has its steps. They drive the parts that each own their state: `clauses`
//! (storage and watched literals), `trail` (the assignment), `analyze` (learning), `order` and `needs` (decisions),
//! `restart`, and `log` (resolution steps, if someone asked for them). `vivify` shortens learned clauses. `cases`,
//! `goals` and `splits` serve the atoms that the theory adds.

mod analyze;
mod cases;
mod clauses;
mod goals;
mod handles;
mod log;
mod needs;
mod order;
mod protocol;
mod restart;
mod search;
mod splits;
mod state;
mod trail;
mod vivify;

pub(crate) use handles::StepId;
pub(crate) use log::{Justification, Log};
pub(crate) use needs::Purpose;
pub(crate) use protocol::{Fresh, Theory};
pub(crate) use search::{Outcome, Strategy};
pub(crate) use state::Sat;
