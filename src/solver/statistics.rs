//! The counts of a solver's work since its last reset.

use super::search::Search;

/// Each with its name. `simplex_rows` is of the last check.
pub(super) fn counts(search: &Search, simplex_rows: usize) -> Vec<(&'static str, u64)> {
    let (sat, counts) = (&search.sat, search.sat.statistics);
    vec![
        ("variables", sat.theory.arithmetic.vars() as u64),
        ("rows", sat.theory.arithmetic.row_count() as u64),
        ("simplex-rows", simplex_rows as u64),
        ("boolean-variables", sat.vars() as u64 - 1),
        ("decisions", counts.decisions),
        ("conflicts", counts.conflicts),
        ("theory-conflicts", counts.theory_conflicts),
        ("theory-propagations", counts.theory_propagations),
        ("restarts", counts.restarts),
        ("new-atoms", counts.new_atoms),
        ("lemma-rounds", search.rounds),
        ("shortened-clauses", counts.shortened),
        ("eliminated-variables", search.encoding.preprocessor.definitions.all().len() as u64),
        ("counts", sat.theory.counts.all().len() as u64),
        ("relaxation-conflicts", sat.theory.counts.relaxed_conflicts),
    ]
}
