//! Signs for the variables, and whether the rows that are not Horn under them are few enough for the engine.

use crate::base::linear::{Inequality, Stored};
use crate::base::tuning::Tuning;
use crate::engines::horn::{Fit, fit, orient};
use crate::theories::arithmetic::assignment::Assignment;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};

/// Whether rows that are not Horn, with this many terms in all, may stand beside the engine. The Horn rows have to
/// be mostly facts: under choices, each decision would start the exchange of Benders cuts again.
pub(super) fn are_few(terms: usize, atoms: &Atoms, assignment: &Assignment, tuning: &Tuning) -> bool {
    terms * tuning.benders_vars_per_link <= atoms.vars()
        && assignment.facts() + atoms.facts()
            >= tuning.benders_facts.max(atoms.len() * tuning.benders_fact_percent / 100)
}

#[derive(Debug)]
pub(in crate::theories::arithmetic) struct Signs {
    /// Empty if no variable is.
    pub(super) flipped: Vec<bool>,
    pub suit_engine: bool,
    /// Whether so few rows are not Horn that most conflicts will be.
    pub suit_lemmas: bool,
}

impl Signs {
    /// For the atoms before an index.
    pub fn of(atoms: &Atoms, len: usize, assignment: &Assignment, tuning: &Tuning) -> Self {
        let required = || atoms.required_in_place((0..len).map(AtomId::new));
        if required().all(|row| fit(row, |_| false) == Fit::UnitPositive) {
            return Self { flipped: Vec::new(), suit_engine: true, suit_lemmas: true };
        }
        let rows: Vec<Stored> = required().collect();
        let links = |flipped: &[bool]| -> usize {
            let unfit = rows.iter().filter(|&&row| fit(row, |var| flipped[var.index()]) == Fit::Outside);
            unfit.map(|row| row.each_term().len()).sum()
        };
        let oriented = orient(&rows, atoms.vars(), &[]);
        if links(&oriented) == 0 {
            return Self { flipped: oriented, suit_engine: true, suit_lemmas: true };
        }
        // One row that clashes can mislead the choice for many variables, so the plain choices get their chance.
        let candidates = [vec![false; atoms.vars()], vec![true; atoms.vars()], oriented];
        let (terms, flipped) =
            candidates.into_iter().map(|flipped| (links(&flipped), flipped)).min().expect("there are three");
        let suit_engine = are_few(terms, atoms, assignment, tuning);
        Self { flipped, suit_engine, suit_lemmas: terms * tuning.lemma_vars_per_link <= atoms.vars() }
    }
}
