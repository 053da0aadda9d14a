//! The ways in which a host can break the protocol.

use std::fmt;

use crate::base::limits::Unknown;
use crate::base::linear::Var;
use crate::base::lit::Lit;

/// A call that a [`Theory`](crate::Theory) refused. The theory is as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TheoryError {
    /// The variable is not one of this theory, or its scope was popped.
    UnknownVar(Var),
    /// The literal's negation is assigned.
    Contradictory(Lit),
    /// The level is above the current one, or below that of the innermost scope.
    BadLevel(usize),
    /// There is no push to match a pop.
    NoScope,
    /// The literal was not propagated, or the host has backtracked past its propagation.
    NotPropagated(Lit),
    /// The last check was not consistent, or something has changed since.
    NoModel,
    /// The negated literals of the clause do not imply constraints that are known to conflict.
    NoConflict,
    /// The literal has several constraints from [`register_both`](crate::Theory::register_both), and they or their
    /// opposites contradict each other, as the opposites of an equation's halves do.
    NotNegatable(Lit),
    /// The literal stands for an equality and is given more, or it has a constraint and is to stand for an equality.
    Redefined(Lit),
    /// An [`Interrupt`](crate::Interrupt) stopped the work.
    Interrupted,
    /// The work used its budget of integer splits, or met the limit on the size of numbers.
    Limit,
}

impl fmt::Display for TheoryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVar(var) => write!(f, "{var} is not a variable of this theory"),
            Self::Contradictory(lit) => write!(f, "literal {lit} is assigned false"),
            Self::BadLevel(level) => {
                write!(f, "level {level} is above the current level or below the innermost scope")
            }
            Self::NoScope => f.write_str("there is no scope to pop"),
            Self::NotPropagated(lit) => write!(f, "literal {lit} is not a current propagation"),
            Self::NoModel => f.write_str("there is no model: the assignment has not been checked and found consistent"),
            Self::NoConflict => f.write_str("the clause is not a conflict of the theory"),
            Self::NotNegatable(lit) => write!(
                f,
                "one polarity of literal {lit} would be a conflict by itself, since its negation implies the \
                 opposite of each constraint: use register_equality for an equation, and a literal for each \
                 part of a conjunction"
            ),
            Self::Redefined(lit) => write!(f, "a literal for an equality can stand for nothing else, and {lit} would"),
            Self::Interrupted => f.write_str("interrupted"),
            Self::Limit => f.write_str("gave up at a limit on integer splits or on the size of numbers"),
        }
    }
}

impl From<Unknown> for TheoryError {
    fn from(reason: Unknown) -> Self {
        if matches!(reason, Unknown::Interrupted | Unknown::Timeout) { Self::Interrupted } else { Self::Limit }
    }
}

impl std::error::Error for TheoryError {}
