//! Takes back the terms and atoms that only assumptions have brought, so that a long run of checks needs no more memory
//! than a short one.
//!
//! Most scripts assume the same few atoms again and again, and pay nothing. Once many new terms have been assumed, the
//! search gets a scope for those that follow. When that is full it is closed, and opened anew.

use crate::language::syntax::{NamesMark, Script, Written};
use crate::language::term::TermsMark;
use crate::solver::Context;

#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// The terms that assumptions have brought since the scope was last opened.
    new_terms: usize,
    /// What there was then.
    opened: Option<(TermsMark, NamesMark)>,
}

impl Scratch {
    /// Precedes a check, whose assumptions have just been read and have brought the terms since `before`. It may give
    /// them other terms.
    pub fn make_room(
        &mut self,
        solver: &mut Context,
        script: &mut Script,
        assumptions: &mut [Written],
        before: TermsMark,
    ) {
        self.new_terms += solver.terms.len() - before.len();
        if self.new_terms <= solver.search.control.tuning.assumed_terms {
            return;
        }
        // A name that was given meanwhile needs its terms.
        let spent = self.opened.filter(|opened| opened.1 == script.names.mark());
        let spent = if solver.close_scratch() { spent } else { None };
        if let Some((terms, _)) = spent {
            solver.terms.truncate(terms);
        }
        solver.open_scratch();
        *self = Self { new_terms: 0, opened: Some((solver.terms.mark(), script.names.mark())) };
        if spent.is_some() {
            for assumption in assumptions {
                script.read_again(assumption, &mut solver.terms);
            }
        }
    }
}
