//! The wording of the replies that show results.

use crate::solver::{Core, Optimum, Solver, SolverError};
use crate::syntax::Written;
use crate::term::{Constant, Quoted, SmtNumber, Sort, Term};

/// A list on one line.
pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", Vec::from_iter(items).join(" "))
}

/// A list with an item on each line, after an optional first word.
pub(super) fn block(head: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut text = format!("({head}");
    items.into_iter().for_each(|item| text.extend(["\n  ", &item]));
    text + "\n)"
}

/// A string literal.
pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn value(solver: &mut Solver, term: Term) -> Result<String, SolverError> {
    Ok(match solver.value(term)? {
        Constant::Bool(truth) => truth.to_string(),
        Constant::Number(number) => SmtNumber(&number, solver.sort(term)).to_string(),
    })
}

pub(super) fn model(solver: &mut Solver, constants: &[Term]) -> Result<String, SolverError> {
    solver.optima()?;
    let definition = |&constant: &Term| {
        let value = value(solver, constant)?;
        let (name, sort) = (Quoted(solver.terms.name(constant)), solver.sort(constant));
        Ok(format!("(define-fun {name} () {sort} {value})"))
    };
    Ok(block("", constants.iter().map(definition).collect::<Result<Vec<_>, SolverError>>()?))
}

pub(super) fn values(solver: &mut Solver, terms: &[Written]) -> Result<String, SolverError> {
    let pair = |written: &Written| Ok(format!("({} {})", written.text(), value(solver, written.term)?));
    Ok(list(terms.iter().map(pair).collect::<Result<Vec<_>, SolverError>>()?))
}

pub(super) fn assignment(solver: &mut Solver, labels: &[(String, Term)]) -> Result<String, SolverError> {
    solver.optima()?;
    let mut pairs = Vec::new();
    for (label, term) in labels {
        if solver.sort(*term) == Sort::Bool {
            pairs.push(format!("({} {})", Quoted(label), value(solver, *term)?));
        }
    }
    Ok(list(pairs))
}

/// A doubt goes in a comment on the same line, so that the reply stays one.
pub(super) fn core<T>(core: Core<T>, show: impl FnMut(T) -> String) -> String {
    let doubt = core.doubt.map(|reason| format!(" ; perhaps not minimal: {reason}").replace(['\n', '\r'], " "));
    list(core.members.into_iter().map(show)) + &doubt.unwrap_or_default()
}

pub(super) fn farkas(solver: &mut Solver) -> Result<String, SolverError> {
    let mut entries = Vec::new();
    for entry in solver.farkas()?.certificate.entries() {
        let row = solver.terms.inequality(&entry.row);
        let (label, line) = solver.source(entry.source);
        let source = label.map_or_else(|| format!("@{line}"), |label| Quoted(label).to_string());
        entries.push(format!("({} {} {source})", entry.multiplier, solver.to_smtlib(row)));
    }
    Ok(block("farkas", entries))
}

/// An objective as it was written.
#[derive(Debug)]
pub(super) struct Objective {
    pub text: String,
    pub sort: Sort,
    pub maximize: bool,
}

pub(super) fn objectives(solver: &Solver, objectives: &[Objective]) -> Result<String, SolverError> {
    let entry = |(objective, optimum): (&Objective, &Optimum)| {
        let epsilon = if objective.maximize { "(* (- 1.0) epsilon)" } else { "epsilon" };
        let value = match optimum {
            Optimum::Attained(value) => SmtNumber(value, objective.sort).to_string(),
            Optimum::Approached(value) if value.is_zero() => epsilon.into(),
            Optimum::Approached(value) => format!("(+ {} {epsilon})", SmtNumber(value, objective.sort)),
            Optimum::Unbounded => if objective.maximize { "oo" } else { "(* (- 1) oo)" }.into(),
        };
        format!("({} {value})", objective.text)
    };
    Ok(block("objectives", objectives.iter().zip(solver.optima()?).map(entry)))
}

/// The counts since the last reset, as an attribute list.
pub(crate) fn statistics(solver: &Solver) -> String {
    let (sat, counts) = (&solver.search.sat, solver.search.sat.statistics);
    let numbers = [
        ("variables", sat.theory.vars() as u64),
        ("rows", sat.theory.constraints().len() as u64),
        ("boolean-variables", sat.vars() as u64 - 1),
        ("decisions", counts.decisions),
        ("conflicts", counts.conflicts),
        ("theory-conflicts", counts.theory_conflicts),
        ("theory-propagations", counts.theory_propagations),
        ("restarts", counts.restarts),
    ];
    let numbers = numbers.map(|(name, count)| format!("\n :{name} {count}")).concat();
    format!("(:class {}{numbers})", solver.class)
}
