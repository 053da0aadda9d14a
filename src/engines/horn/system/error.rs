//! The calls that a system refuses.

use std::fmt;

use super::Handle;
use crate::base::linear::Var;

/// A call that a [`System`](super::System) refused. The system is as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SystemError {
    /// These two variables both have a positive coefficient in `sum <= bound`.
    NotHorn(Var, Var),
    /// The variable is not one of this system.
    UnknownVar(Var),
    /// The handle's row is not in the system.
    StaleHandle(Handle),
    /// There is no push to match a pop.
    NoScope,
    /// In a dual Horn system, these two variables both have a negative coefficient in `sum <= bound`.
    NotDualHorn(Var, Var),
    /// One of many rows was refused, and so none was added: its position, counted from 0, and why.
    InRow(usize, Box<SystemError>),
}

impl fmt::Display for SystemError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotHorn(first, second) => {
                write!(f, "the row is not Horn: both {first} and {second} are heads")
            }
            Self::UnknownVar(var) => write!(f, "{var} is not a variable of this system"),
            Self::StaleHandle(_) => f.write_str("the handle's row is not in the system"),
            Self::NoScope => f.write_str("there is no scope to pop"),
            Self::NotDualHorn(first, second) => {
                write!(f, "the row is not dual Horn: it bounds both {first} and {second} from below")
            }
            Self::InRow(position, error) => write!(f, "row {position}: {error}"),
        }
    }
}

impl std::error::Error for SystemError {}
