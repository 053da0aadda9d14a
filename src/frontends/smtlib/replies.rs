//! The wording of the replies that show results.

use super::dialect::Dialect;
use super::layout::{block, list};
use super::model::value;
use crate::language::syntax::Written;
use crate::language::term::{Quoted, Sort, TermId};
use crate::solver::{Assertion, Context, Core, SolverError};

/// `texts` has some of the assertions as written, by index. The others are printed as they were read.
pub(super) fn assertions(solver: &Context, texts: &[(usize, String)]) -> String {
    let mut texts = texts.iter().peekable();
    let text = |(index, assertion): (usize, &Assertion)| match texts.next_if(|text| text.0 == index) {
        Some((_, text)) => text.clone(),
        None => solver.to_smtlib(assertion.formula),
    };
    block("", "  ", solver.assertions.iter().enumerate().map(text))
}

pub(super) fn values(
    solver: &mut Context,
    model: usize,
    terms: &[Written],
    dialect: &Dialect,
) -> Result<String, SolverError> {
    let pair = |written: &Written| Ok(format!("({} {})", written.text(), value(solver, model, written.term, dialect)?));
    Ok(dialect.values(terms.iter().map(pair).collect::<Result<_, SolverError>>()?))
}

pub(super) fn assignment(
    solver: &mut Context,
    labels: &[(String, TermId)],
    dialect: &Dialect,
) -> Result<String, SolverError> {
    solver.optima()?;
    let mut pairs = Vec::new();
    for (label, term) in labels {
        if solver.sort(*term) == Sort::Bool {
            pairs.push(format!("({} {})", dialect.symbol(label), value(solver, 0, *term, dialect)?));
        }
    }
    Ok(list(pairs))
}

/// A doubt goes in a comment on the same line, so that the reply stays one.
pub(super) fn core(Core { members, doubt }: Core<String>, dialect: &Dialect) -> String {
    let comment = |reason| format!(" ; perhaps not minimal: {reason}").replace(['\n', '\r'], " ");
    list(members) + &doubt.filter(|_| dialect.core_has_comment()).map(comment).unwrap_or_default()
}

pub(super) fn farkas(solver: &mut Context) -> Result<String, SolverError> {
    let mut entries = Vec::new();
    for entry in solver.farkas()?.certificate.entries() {
        let row = solver.terms.inequality(&entry.row);
        let (label, line) = solver.source(entry.source);
        let source = label.map_or_else(|| format!("@{line}"), |label| Quoted(label).to_string());
        entries.push(format!("({} {} {source})", entry.multiplier, solver.to_smtlib(row)));
    }
    Ok(block("farkas", "  ", entries))
}

/// The counts since the last reset, as an attribute list.
pub(super) fn statistics(solver: &Context) -> String {
    let (sat, counts) = (&solver.search.sat, solver.search.sat.statistics);
    let numbers = [
        ("variables", sat.theory.arithmetic.vars() as u64),
        ("rows", sat.theory.arithmetic.constraints().len() as u64),
        ("simplex-rows", solver.simplex_rows as u64),
        ("boolean-variables", sat.vars() as u64 - 1),
        ("decisions", counts.decisions),
        ("conflicts", counts.conflicts),
        ("theory-conflicts", counts.theory_conflicts),
        ("theory-propagations", counts.theory_propagations),
        ("restarts", counts.restarts),
        ("new-atoms", counts.new_atoms),
    ];
    let numbers = numbers.map(|(name, count)| format!("\n :{name} {count}")).concat();
    format!("(:class {}{numbers})", solver.class)
}
