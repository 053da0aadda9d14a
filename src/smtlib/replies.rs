//! The wording of the replies that show results.

use hashbrown::HashMap;

use crate::number::Rational;
use crate::solver::{Assertion, Core, Optimum, Solver, SolverError};
use crate::syntax::{Function, Names, Written, WrittenSort};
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

/// `texts` has some of the assertions as written, by index. The others are printed as they were read.
pub(super) fn assertions(solver: &Solver, texts: &[(usize, String)]) -> String {
    let mut texts = texts.iter().peekable();
    let text = |(index, assertion): (usize, &Assertion)| match texts.next_if(|text| text.0 == index) {
        Some((_, text)) => text.clone(),
        None => solver.to_smtlib(assertion.formula),
    };
    block("", solver.assertions.iter().enumerate().map(text))
}

fn sort_text(sort: &WrittenSort) -> String {
    match sort {
        WrittenSort::Known(sort) => sort.to_string(),
        WrittenSort::Foreign(text) => text.clone(),
    }
}

/// Some value of a sort. A sort without literals gets an abstract value, numbered by its place in `abstracted`.
fn any_value<'a>(sort: &'a WrittenSort, abstracted: &mut HashMap<&'a str, usize>) -> String {
    match sort {
        WrittenSort::Known(Sort::Bool) => "false".into(),
        WrittenSort::Known(sort) => SmtNumber(&Rational::ZERO, *sort).to_string(),
        WrittenSort::Foreign(text) => match text.as_str() {
            "String" => string(""),
            "RegLan" => "re.none".into(),
            "RoundingMode" => "RNE".into(),
            _ if let Some(width) = text.strip_prefix("(_ BitVec ") => format!("(_ bv0 {width}"),
            _ => {
                let count = abstracted.len();
                format!("(as @v{} {text})", abstracted.entry(text).or_insert(count))
            }
        },
    }
}

pub(super) fn model(solver: &mut Solver, names: &Names) -> Result<String, SolverError> {
    solver.optima()?;
    let (mut definitions, mut abstracted) = (Vec::new(), HashMap::new());
    for &constant in &names.constants {
        let value = value(solver, constant)?;
        let (name, sort) = (Quoted(solver.terms.name(constant)), solver.sort(constant));
        definitions.push(format!("(define-fun {name} () {sort} {value})"));
    }
    // No assertion has these, or the answer would not be `sat`.
    for Function { name, parameters, sort } in &names.functions {
        let parameters =
            list(parameters.iter().enumerate().map(|(index, sort)| format!("(x{index} {})", sort_text(sort))));
        let value = any_value(sort, &mut abstracted);
        definitions.push(format!("(define-fun {} {parameters} {} {value})", Quoted(name), sort_text(sort)));
    }
    Ok(block("", definitions))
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
