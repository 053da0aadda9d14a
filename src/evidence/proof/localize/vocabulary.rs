//! Which of two parts may speak of a term: those that have all its symbols. The field calls this the term's colour.

use hashbrown::HashSet;

use crate::language::term::{Builtin, Kind, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    First,
    Second,
}

pub(super) struct Vocabulary {
    subterms: [HashSet<TermId>; 2],
    /// For each term up to some age, whether each part may speak of it.
    colours: Vec<[bool; 2]>,
}

impl Vocabulary {
    pub fn new(terms: &Terms, parts: &[Vec<TermId>; 2]) -> Self {
        let mut subterms = [HashSet::new(), HashSet::new()];
        for (formulas, seen) in parts.iter().zip(&mut subterms) {
            for &formula in formulas {
                terms.subterms(formula, seen);
            }
        }
        Self { subterms, colours: Vec::new() }
    }

    pub fn allows(&mut self, terms: &Terms, part: Part, term: TermId) -> bool {
        for next in (self.colours.len()..=term.index()).map(TermId::new) {
            let colour = |part: usize| match terms.applied_builtin(next) {
                _ if terms.kind(next) == Kind::Symbol => self.subterms[part].contains(&next),
                // The order of its arrays tells whose a witness is.
                Some((Builtin::Difference(_), args)) if usize::from(args[0] < args[1]) == part => false,
                _ => terms.args(next).iter().all(|arg| self.colours[arg.index()][part]),
            };
            self.colours.push([colour(0), colour(1)]);
        }
        self.colours[term.index()][part as usize]
    }

    pub fn is_shared(&mut self, terms: &Terms, term: TermId) -> bool {
        self.allows(terms, Part::First, term) && self.allows(terms, Part::Second, term)
    }

    /// A part that may speak of a term.
    pub fn home(&mut self, terms: &Terms, term: TermId) -> Option<Part> {
        self.common_home(terms, [term; 2])
    }

    pub fn common_home(&mut self, terms: &Terms, pair: [TermId; 2]) -> Option<Part> {
        [Part::Second, Part::First].into_iter().find(|&part| pair.iter().all(|&term| self.allows(terms, part, term)))
    }
}
