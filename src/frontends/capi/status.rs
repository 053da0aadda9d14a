//! The status codes of the header, and the errors that lead to them.

use std::fmt::Display;

use crate::base::input::InputError;
use crate::theories::arithmetic::TheoryError;

/// `gainfree_status`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub(super) enum Status {
    Ok = 0,
    Conflict = 1,
    Unknown = 2,
    Split = 3,
    Null = -1,
    Handle = -2,
    Literal = -3,
    Variable = -4,
    Number = -5,
    Relation = -6,
    Contradictory = -7,
    Level = -8,
    NoScope = -9,
    NotPropagated = -10,
    NoModel = -11,
    NoConflict = -12,
    NeedsRounding = -13,
    Limit = -14,
    Internal = -15,
    Input = -16,
    Reentered = -17,
    Registration = -18,
    GaveUp = -19,
    Shared = -20,
}

/// A status that comes with a message.
#[derive(Debug)]
pub(super) struct Refusal {
    pub status: Status,
    pub message: String,
}

impl Status {
    #[cold]
    pub fn because(self, message: impl Display) -> Refusal {
        Refusal { status: self, message: message.to_string() }
    }
}

impl From<InputError> for Refusal {
    fn from(error: InputError) -> Self {
        Status::Input.because(error)
    }
}

impl From<TheoryError> for Refusal {
    fn from(error: TheoryError) -> Self {
        let status = match error {
            TheoryError::UnknownVar(_) => Status::Variable,
            TheoryError::Contradictory(_) => Status::Contradictory,
            TheoryError::BadLevel(_) => Status::Level,
            TheoryError::NoScope => Status::NoScope,
            TheoryError::NotPropagated(_) => Status::NotPropagated,
            TheoryError::NoModel => Status::NoModel,
            TheoryError::NoConflict => Status::NoConflict,
            TheoryError::NotNegatable(_) | TheoryError::Redefined(_) => Status::Registration,
            TheoryError::Interrupted | TheoryError::Limit => Status::GaveUp,
        };
        status.because(error)
    }
}
