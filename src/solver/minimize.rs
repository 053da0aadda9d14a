//! Shrinks a set of formulas that contradict a search's assertions to a minimal one.

use super::search::{Found, Search};
use crate::limits::Unknown;
use crate::term::{Term, Terms};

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
    candidates: &'a [Term],
    doubt: Option<Unknown>,
}

/// Requires that the members contradict the assertions of the search, which it leaves as they are.
pub(super) fn minimize(search: &mut Search, terms: &mut Terms, candidates: &[Term], members: &[usize]) -> Subset {
    let mut halving = Halving { terms, candidates, doubt: None };
    let members = halving.needed_beside(search, &[], members);
    Subset { members, doubt: halving.doubt }
}

impl Halving<'_> {
    /// The part of `rest` that is needed for a contradiction once `given` is asserted.
    fn needed_beside(&mut self, search: &mut Search, given: &[usize], rest: &[usize]) -> Vec<usize> {
        if rest.is_empty() || matches!(self.doubt, Some(Unknown::Interrupted | Unknown::Timeout)) {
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
