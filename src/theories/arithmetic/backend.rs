//! What the plugin asks of the solver behind it.

use std::fmt;

use super::assignment::{Assignment, Cause};
use super::atoms::{AtomId, Atoms};
use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Constraint, Greatest, Model, Var};
use crate::base::lit::Lit;
use crate::engines::horn::Failure;

/// Why some atoms were not found consistent.
#[derive(Debug)]
pub(super) enum Rejection {
    Conflict(Vec<AtomId>),
    /// The atoms imply an equality, and this literal of it is false.
    Equal(Lit, Vec<AtomId>),
    /// A conflict clause with disequalities in it.
    Clause(Vec<Lit>),
    Unknown(Unknown),
    /// The values are not whole, and lie between the branches of a split. This branch is the one to try first.
    Split(Constraint),
    /// The backend is not up to these atoms. It is only good for explanations, and has to give way to the simplex.
    Outgrown,
}

impl Rejection {
    /// Given the atom of each row.
    pub fn of(failure: Failure, atom: impl Fn(usize) -> AtomId) -> Self {
        match failure {
            Failure::Infeasible(refutation) => {
                Self::Conflict(refutation.rows().iter().map(|id| atom(id.index())).collect())
            }
            Failure::Unknown(reason) => Self::Unknown(reason),
        }
    }
}

/// The narrowest kind of system that the registered constraints are known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Difference,
    UnitPositive,
    /// Fractional weights, and no gain cycle has come up.
    Gainfree,
    GainCycles,
    NotHorn,
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Difference => "difference",
            Self::UnitPositive => "unit-positive",
            Self::Gainfree => "gainfree",
            Self::GainCycles => "gain-cycles",
            Self::NotHorn => "not-horn",
        })
    }
}

/// Atoms become active in batches, which are undone last in, first out.
pub(super) trait Backend: fmt::Debug + Send + Sync {
    /// Takes in the variables and atoms that are new. Returns false if one does not suit it; the backend is
    /// then only good for explanations, and has to be replaced.
    fn extend(&mut self, atoms: &Atoms, assignment: &mut Assignment) -> bool;

    /// Forgets atoms and variables, none of which is active. `atoms` still has them.
    fn truncate(&mut self, atoms: &Atoms, len: usize, vars: usize);

    /// Activates a batch and notes what it implies, or rejects it and changes nothing.
    fn activate(&mut self, batch: &[AtomId], atoms: &Atoms, assignment: &mut Assignment) -> Result<(), Rejection>;

    /// Undoes the latest batches, so that this many remain.
    fn undo(&mut self, batches: usize);

    /// Appends the atoms that ruled out `atom`.
    fn explain(&mut self, atom: AtomId, cause: &Cause, atoms: &Atoms, out: &mut Vec<AtomId>);

    /// Does what is left once the active atoms are all there is. Returns the model if it is not `model()`.
    fn finish(&mut self, _atoms: &Atoms) -> Result<Option<Model>, Rejection> {
        Ok(None)
    }

    /// Whether the current values satisfy an atom.
    fn holds(&self, atom: AtomId) -> bool;

    fn model(&mut self, atoms: &Atoms) -> Model;

    /// May move to another solution, without the large values that a search has left behind.
    fn tidy(&mut self) {}

    /// Whether a fresh backend of the same kind has to take over.
    fn is_worn_out(&self) -> bool {
        false
    }

    fn set_control(&mut self, control: &Control);

    fn class(&self) -> Class;

    /// Whether the backend works with a variable's negation.
    fn is_flipped(&self, _var: Var) -> bool {
        false
    }

    /// The greatest value of a variable, or of its negation if it is flipped, where the backend has that at hand.
    fn greatest(&self, _var: Var) -> Option<Greatest> {
        None
    }

    /// How many of the atoms it leaves to a simplex.
    fn simplex_rows(&self, _atoms: &Atoms) -> usize {
        0
    }
}
