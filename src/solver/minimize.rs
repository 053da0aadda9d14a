//! Shrinks a set of formulas that contradict a search's assertions to a minimal one, by Junker's QuickXplain and
//! model rotation.

use super::rotation::{Rotation, Status};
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
/// times, where trial deletion would assert it once for every other. Each model that shows a member to be needed is
/// rotated, and no search is made whose outcome is known from that.
struct Halving<'a> {
    terms: &'a mut Terms,
    /// The formulas that are tried, and the status of each, followed by those of the search's assertions.
    formulas: Vec<TermId>,
    statuses: Vec<Status>,
    rotation: Option<Rotation>,
    /// The models that may still be rotated. Each member that a rotation finds earns another.
    rotations: usize,
    doubt: Option<Unknown>,
}

/// Requires that the members contradict the assertions of the search, which it leaves as they are.
pub(super) fn minimize(search: &mut Search, terms: &mut Terms, candidates: &[TermId], members: &[usize]) -> Subset {
    let formulas = Vec::from_iter(members.iter().map(|&index| candidates[index]));
    let (mut statuses, mut rotation) = (vec![Status::Open; members.len()], None);
    if members.len() >= search.control.tuning.rotation_members {
        statuses.resize(members.len() + search.len(), Status::Background);
        rotation = Rotation::new(terms, formulas.iter().chain(search.assertions()).copied());
    }
    let mut halving =
        Halving { terms, formulas, statuses, rotation, rotations: search.control.tuning.futile_rotations, doubt: None };
    let needed = halving.needed_beside(search, &[], &Vec::from_iter(0..members.len()));
    Subset { members: needed.into_iter().map(|place| members[place]).collect(), doubt: halving.doubt }
}

/// The same for the assumptions that the last search has failed on. Where they are all alike, one test does for all.
pub(super) fn minimize_failed(
    search: &mut Search,
    terms: &mut Terms,
    assumptions: &[TermId],
    failed: &[usize],
) -> Subset {
    // A lazy `distinct` ties variables together without a row that says so.
    let is_explicit = !search.encoding.distincts.all.iter().any(|distinct| distinct.is_lazy);
    if !failed.is_empty() && is_explicit && search.failed_alike() {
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
        let needed = rest.iter().filter(|&&place| self.statuses[place] == Status::Needed).count();
        if needed == rest.len() || matches!(self.doubt, Some(Unknown::Interrupted | Unknown::Timeout | Unknown::Memory))
        {
            return rest.to_vec();
        }
        search.scoped(|search| {
            search.assert_all(self.terms, &Vec::from_iter(given.iter().map(|&place| self.formulas[place])));
            // Without a member that is needed there is a model.
            if needed == 0 {
                match (search.solve(self.terms, &[]), rest, &self.rotation) {
                    (Found::Unsat(_), ..) => {
                        for &place in rest {
                            self.statuses[place] = Status::Dropped;
                        }
                        return Vec::new();
                    }
                    (Found::Unknown(reason), ..) => self.doubt = Some(reason),
                    (Found::Sat, &[place], Some(rotation)) if self.rotations > 0 => {
                        self.statuses[place] = Status::Needed;
                        let model = search.valuation(self.terms, None);
                        self.rotations += rotation.rotate(self.terms, model, place, &mut self.statuses);
                        self.rotations -= 1;
                    }
                    (Found::Sat, ..) => {}
                }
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
