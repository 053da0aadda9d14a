//! What is wrong with a text, and where.

use std::fmt;
use std::sync::Arc;

/// Why well-formed input cannot be taken.
#[derive(Clone, Debug)]
pub(super) struct Cause {
    pub what: String,
    /// The innermost definition that has it.
    pub definition: Option<Arc<str>>,
}

#[derive(Clone, Debug)]
enum Kind {
    IllFormed(String),
    /// Ill-formed, and the message says that the input ends too soon.
    Truncated(String),
    Unsupported(Cause),
}

/// What is wrong, at a byte offset of the text.
#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<(usize, Kind)>);

impl Fault {
    #[cold]
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self(Box::new((offset, Kind::IllFormed(message.into()))))
    }

    #[cold]
    pub(super) fn truncated(offset: usize, message: String) -> Self {
        Self(Box::new((offset, Kind::Truncated(message))))
    }

    /// Well-formed input that the solver cannot take; `what` names it.
    #[cold]
    pub(super) fn unsupported(offset: usize, what: impl fmt::Display) -> Self {
        Self::caused(offset, Cause { what: what.to_string(), definition: None })
    }

    #[cold]
    pub(super) fn caused(offset: usize, cause: Cause) -> Self {
        Self(Box::new((offset, Kind::Unsupported(cause))))
    }

    pub(super) fn offset(&self) -> usize {
        self.0.0
    }

    /// Nothing for input that is ill-formed.
    pub(super) fn cause(&self) -> Option<&Cause> {
        if let Kind::Unsupported(cause) = &self.0.1 { Some(cause) } else { None }
    }

    /// Adds that the text ends within the command, which is the likely cause.
    pub(super) fn never_ends(&mut self) {
        const NOTE: &str = "; the command never ends: the input is truncated, or a `)` is missing";
        match &mut self.0.1 {
            Kind::IllFormed(message) | Kind::Unsupported(Cause { what: message, .. }) => message.push_str(NOTE),
            Kind::Truncated(_) => {}
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.1 {
            Kind::IllFormed(message) | Kind::Truncated(message) => f.write_str(message),
            Kind::Unsupported(Cause { what, definition }) => {
                write!(f, "unsupported: {what}")?;
                definition.iter().try_for_each(|name| write!(f, ", in the definition of `{name}`"))
            }
        }
    }
}
