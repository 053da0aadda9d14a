//! The wording of the replies that show results.

use hashbrown::HashSet;

use super::dialect::Dialect;
use super::layout::{block, list};
use super::model::value;
use crate::language::syntax::{Names, Written};
use crate::language::term::{Kind, Op, Quoted, Sort, TermId};
use crate::solver::{Context, Core, SolverError};

/// Formulas as text that means the same in the script. An error names an operator that it has defined for itself.
pub(super) fn formulas(solver: &Context, names: &Names, formulas: &[TermId]) -> Result<Vec<String>, String> {
    let mut seen = HashSet::new();
    for term in formulas.iter().flat_map(|&formula| solver.terms.subterms(formula, &mut seen)) {
        if let Kind::App(op) = solver.terms.kind(term)
            && op != Op::Apply
            && names.is_taken(op.name())
        {
            return Err(format!("the reply needs the built-in `{op}`, and the script has defined its own"));
        }
    }
    Ok(formulas.iter().map(|&formula| solver.to_smtlib(formula)).collect())
}

/// `texts` has some of the assertions as written, by index. The others are printed as they were read.
pub(super) fn assertions(solver: &Context, names: &Names, texts: &[(usize, String)]) -> Result<String, String> {
    let (mut texts, mut lines) = (texts.iter().peekable(), Vec::new());
    for (index, assertion) in solver.assertions.iter().enumerate() {
        match texts.next_if(|text| text.0 == index) {
            Some((_, text)) => lines.push(text.clone()),
            None => lines.extend(
                formulas(solver, names, &[assertion.formula])
                    .map_err(|cause| cause + ": set `:produce-assertions` to keep the text")?,
            ),
        }
    }
    Ok(block("", "  ", lines))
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
    solver.models()?;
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
    let counts: String = solver.statistics().iter().map(|(name, count)| format!("\n :{name} {count}")).collect();
    format!("(:class {}{counts})", solver.class)
}
