//! Terms that know their solver.

use smallvec::SmallVec;

use crate::language::term::{TermError, TermId, Terms};

/// A term of one [`Solver`](crate::Solver).
///
/// ```
/// use gainfree::{Solver, SolverError, Sort};
///
/// let rain = Solver::new().declare("rain", Sort::Bool);
/// assert_eq!(Solver::new().assert(rain), Err(SolverError::ForeignTerm));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// The serial number of its store, or 0 for a term that all have.
    store: u64,
    id: TermId,
}

impl Term {
    /// The formula `true`, in every solver.
    pub const TRUE: Self = Self { store: 0, id: TermId::TRUE };
    /// The formula `false`, in every solver.
    pub const FALSE: Self = Self { store: 0, id: TermId::FALSE };

    pub(super) fn new(terms: &Terms, id: TermId) -> Self {
        Self { store: if id > TermId::FALSE { terms.serial } else { 0 }, id }
    }

    /// Nothing for a term of another store.
    pub(super) fn id_in(self, terms: &Terms) -> Option<TermId> {
        (self.store == terms.serial || self.store == 0).then_some(self.id)
    }

    pub(super) fn ids_in(list: &[Self], terms: &Terms) -> Result<SmallVec<[TermId; 4]>, TermError> {
        list.iter().enumerate().map(|(index, term)| term.id_in(terms).ok_or(TermError::Foreign(index))).collect()
    }
}
