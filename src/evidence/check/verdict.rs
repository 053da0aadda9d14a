//! What a check ends in.

use std::fmt;

use crate::base::input::{InputError, Position};

/// What evidence can be.
///
/// ```
/// use gainfree::check::{EvidenceKind, verify};
///
/// let verified = verify("(declare-const p Bool) (assert p)", "((define-fun p () Bool true))")?;
/// assert_eq!(verified.kind, EvidenceKind::Model);
/// # Ok::<(), gainfree::check::CheckError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EvidenceKind {
    /// Alethe proofs, which show `unsat`.
    Proof,
    /// A reply to `(get-farkas)`, which shows `unsat`.
    Farkas,
    /// A reply to `(get-model)`, which shows `sat`.
    Model,
}

impl fmt::Display for EvidenceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Proof => "proof",
            Self::Farkas => "Farkas certificate",
            Self::Model => "model",
        })
    }
}

/// What valid evidence has shown.
///
/// ```
/// let problem = "(check-sat) (assert false) (check-sat)";
/// let verified = gainfree::check::verify(problem, "(farkas (1 (<= 0 (- 1)) @1))")?;
/// assert_eq!(verified.check_sats, [2]);
/// # Ok::<(), gainfree::check::CheckError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// What the evidence was.
    pub kind: EvidenceKind,
    /// The `check-sat` commands at which it holds, numbered from 1, in ascending order.
    pub check_sats: Vec<usize>,
    /// The faults of the problem's commands before the last of them. The solver skips such commands too.
    /// A model is never valid past one.
    pub skipped: Vec<InputError>,
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers: Vec<String> = self.check_sats.iter().map(usize::to_string).collect();
        let plural = if numbers.len() > 1 { "s" } else { "" };
        write!(f, "valid {}{plural} for check-sat {}", self.kind, numbers.join(", "))?;
        match self.skipped.len() {
            0 => Ok(()),
            1 => write!(f, " (1 faulty command of the problem was skipped)"),
            count => write!(f, " ({count} faulty commands of the problem were skipped)"),
        }
    }
}

/// One of the two texts of a check.
///
/// ```
/// use gainfree::check::{Input, verify_at};
///
/// assert_eq!(verify_at("(check-sat)", "()", 2).unwrap_err().input, Input::Problem);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// The SMT-LIB script.
    Problem,
    /// The proof, the Farkas reply or the model.
    Evidence,
}

/// Why evidence is not valid.
///
/// ```
/// let error = gainfree::check::verify("(check-sat)", "(step t1 (cl) :rule hole)").unwrap_err();
/// assert_eq!(error.to_string(), "1:1: step t1: the rule `hole` is not accepted");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckError {
    /// The text that is at fault.
    pub input: Input,
    /// Where in that text.
    pub position: Position,
    /// The name of the first bad step or assumption, if the fault is within one.
    pub step: Option<String>,
    /// The cause, for people; its wording may change.
    pub message: String,
}

impl CheckError {
    pub(super) fn new(input: Input, position: Position, message: impl Into<String>) -> Self {
        Self { input, position, step: None, message: message.into() }
    }

    /// Whether this is about that fault of the problem.
    pub(super) fn is_at(&self, fault: &InputError) -> bool {
        (self.input, self.position) == (Input::Problem, fault.position)
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.step {
            Some(step) => write!(f, "{}: step {step}: {}", self.position, self.message),
            None => write!(f, "{}: {}", self.position, self.message),
        }
    }
}

impl std::error::Error for CheckError {}
