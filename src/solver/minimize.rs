//! Shrinks a set of formulas that contradict a search's assertions to a minimal one.

use super::search::{Found, Search};
use crate::base::limits::Unknown;
use crate::language::term::{TermId, Terms};

/// Some of the candidates, by index and in order.
#[derive(Clone, Debug)]
pub(super) struct Subset {
    pub members: Vec<usize>,
    /// Why it may not be minimal.
    pub doubt: Option<Unknown>,
}

/// Halves the set again and again (Junker's QuickXplain). Each formula is asserted a logarithmic number of
/// times, where trial deletion would assert it once for every other.
struct Halving<'a> {
    terms: &'a mut Terms,
    candidates: &'a [TermId],
    doubt: Option<Unknown>,
}

/// Requires that the members contradict the assertions of the search, which it leaves as they are.
pub(super) fn minimize(search: &mut Search, terms: &mut Terms, candidates: &[TermId], members: &[usize]) -> Subset {
    let mut halving = Halving { terms, candidates, doubt: None };
    let members = halving.needed_beside(search, &[], members);
    Subset { members, doubt: halving.doubt }
}

/// The same for the assumptions that the last search has failed on. Where they are all alike, one test does for all.
pub(super) fn minimize_failed(
    search: &mut Search,
    terms: &mut Terms,
    assumptions: &[TermId],
    failed: &[usize],
) -> Subset {
    if !failed.is_empty() && search.failed_alike() {
        let rest: Vec<TermId> = failed[1..].iter().map(|&index| assumptions[index]).collect();
        if let Found::Sat = search.solve(terms, &rest) {
            return Subset { members: failed.to_vec(), doubt: None };
        }
    }
    minimize(search, terms, assumptions, failed)
}

impl Halving<'_> {
    /// The part of `rest` that is needed for a contradiction once `given` is asserted.
    fn needed_beside(&mut self, search: &mut Search, given: &[usize], rest: &[usize]) -> Vec<usize> {
        if rest.is_empty() || matches!(self.doubt, Some(Unknown::Interrupted | Unknown::Timeout | Unknown::Memory)) {
            return rest.to_vec();
        }
        search.scoped(|search| {
            given.iter().for_each(|&index| search.assert(self.terms, self.candidates[index]));
            match search.solve(self.terms, &[]) {
                Found::Unsat(_) => return Vec::new(),
                Found::Unknown(reason) => self.doubt = Some(reason),
                Found::Sat => {}
            }
            if rest.len() == 1 {
                return rest.to_vec();
            }
            let (first, second) = rest.split_at(rest.len() / 2);
            let second = self.needed_beside(search, first, second);
            [self.needed_beside(search, &second, first), second].concat()
        })
    }
}
