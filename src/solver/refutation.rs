//! What a context says of its last `unsat`: unsat assumptions, unsat cores and the Farkas certificate.
//!
//! Each is worked out on request, so a check pays nothing for them.

use hashbrown::HashSet;

use super::farkas::{self, Farkas};
use super::minimize::{Subset, minimize, minimize_failed};
use super::search::{Found, Search};
use super::{Context, Core, Last, SolverError};
use crate::language::term::{Kind, Op, TermId};

impl Context {
    /// Assumptions of the last check that contradict the assertions, and are all needed for that.
    pub fn unsat_assumptions(&mut self) -> Result<Core<TermId>, SolverError> {
        let Subset { members, doubt } = self.needed_assumptions()?;
        let assumptions = self.refuted_assumptions()?;
        Ok(Core { members: members.into_iter().map(|index| assumptions[index]).collect(), doubt })
    }

    fn needed_assumptions(&mut self) -> Result<Subset, SolverError> {
        self.refuted_assumptions()?;
        self.start();
        let Last::Unsat { assumptions, failed, minimal } = &mut self.last else { return Err(SolverError::NotUnsat) };
        let reduce = || match self.minimal_cores {
            true => minimize_failed(&mut self.search, &mut self.terms, assumptions, failed),
            false => Subset { members: failed.clone(), doubt: None },
        };
        Ok(minimal.get_or_insert_with(reduce).clone())
    }

    /// Labels of assertions that, with the unlabelled ones and the [`unsat_assumptions`](Self::unsat_assumptions),
    /// are contradictory, and are all needed for that.
    pub fn unsat_core(&mut self) -> Result<Core<String>, SolverError> {
        let (needed, all) = (self.needed_assumptions()?.members, self.refuted()?);
        let (assertions, assumptions) = all.split_at(self.assertions.len());
        let formulas = assertions.iter().copied().chain(needed.into_iter().map(|index| assumptions[index])).collect();
        let labelled: Vec<bool> = self.assertions.iter().map(|assertion| assertion.label.is_some()).collect();
        let Core { members, doubt } = self.core_of(formulas, |index| labelled.get(index) == Some(&true));
        let labels = members.into_iter().filter_map(|index| self.assertions[index].label.as_deref());
        Ok(Core { members: labels.map(str::to_owned).collect(), doubt })
    }

    /// A core of the formulas of `refuted` whose indices are `tracked`, given all the others.
    #[cfg(feature = "cli")]
    pub(crate) fn core_among(&mut self, tracked: impl Fn(usize) -> bool) -> Result<Core<usize>, SolverError> {
        Ok(self.core_of(self.refuted()?, tracked))
    }

    /// The same for contradictory formulas that start with the assertions.
    fn core_of(&mut self, formulas: Vec<TermId>, tracked: impl Fn(usize) -> bool) -> Core<usize> {
        let control = self.start();
        let (mut members, background): (Vec<usize>, Vec<usize>) =
            (0..formulas.len()).partition(|&index| tracked(index));
        let facts = self.conflicting_assertions();
        if let Some(facts) = &facts {
            members = facts.iter().copied().filter(|&index| tracked(index)).collect();
            // Without rounding, a conflict's rows are minimal. So are its assertions, if each is just its row.
            let is_row = |&index: &usize| self.terms.is_inequality(self.terms.strip_not(formulas[index]).0);
            let exact = self.search.conflicts_are_minimal();
            let minimal = exact && facts.iter().all(is_row) && background.len() + members.len() == facts.len();
            if minimal || !self.minimal_cores {
                return Core { members, doubt: None };
            }
        }
        if members.is_empty() {
            return Core { members, doubt: None };
        }
        let (mut search, terms) = (Search::new(false, &control), &mut self.terms);
        search.assert_all(terms, &Vec::from_iter(background.iter().map(|&index| formulas[index])));
        if facts.is_none() {
            // As assumptions, a long chain of equations could not be solved. So those are asserted, and stay members.
            let definitions = self.search.encoding.preprocessor.definitions.all();
            let mut chain = HashSet::new();
            if definitions.len() >= control.tuning.long_chain {
                chain.extend(definitions.iter().map(|definition| definition.equation.assertion));
            }
            let (kept, tried): (Vec<usize>, Vec<usize>) =
                members.iter().partition(|&&index| chain.contains(&formulas[index]));
            let [equations, candidates] =
                [&kept, &tried].map(|part| Vec::from_iter(part.iter().map(|&index| formulas[index])));
            let found = search.scoped(|search| {
                search.assert_all(terms, &equations);
                search.solve(terms, &candidates)
            });
            match found {
                Found::Unsat(failed) => members = failed.into_iter().map(|index| tried[index]).chain(kept).collect(),
                Found::Unknown(reason) => return Core { members, doubt: Some(reason) },
                Found::Sat => unreachable!("the formulas are contradictory"),
            }
            members.sort_unstable();
        }
        if !self.minimal_cores {
            return Core { members, doubt: None };
        }
        let Subset { members, doubt } = minimize(&mut search, terms, &formulas, &members);
        Core { members, doubt }
    }

    /// If asserted inequalities contradict each other, the indices of their assertions in ascending order.
    fn conflicting_assertions(&self) -> Option<Vec<usize>> {
        let (terms, mut facts, mut seen) = (&self.terms, self.search.conflicting_facts()?, HashSet::new());
        facts.sort_unstable();
        facts.dedup();
        if !terms.has_arithmetic_ite && !terms.has_rounding {
            return Some(facts);
        }
        // In a row, an `ite` or a `div` is a free variable. With its meaning, fewer rows might do.
        let is_defined = |term| {
            terms.sort(term).is_number()
                && terms.value(term).is_none()
                && matches!(terms.kind(term), Kind::App(Op::Ite | Op::IntDiv | Op::Mod | Op::ToInt))
        };
        let mut subterms = facts.iter().flat_map(|&index| terms.subterms(self.assertions[index].formula, &mut seen));
        (!subterms.any(is_defined)).then_some(facts)
    }

    /// The certificate of the last check, whose sources are indices into `refuted`.
    pub(crate) fn farkas(&mut self) -> Result<Farkas, SolverError> {
        let (formulas, control) = (self.refuted()?, self.start());
        let mut attempt = Err(SolverError::NotConjunction);
        if let Some(facts) = self.conflicting_assertions() {
            attempt = farkas::farkas(&mut self.terms, &formulas, &facts, &control);
        }
        match attempt {
            Err(SolverError::NotConjunction) => {
                farkas::farkas(&mut self.terms, &formulas, &Vec::from_iter(0..formulas.len()), &control)
            }
            result => result,
        }
    }
}
