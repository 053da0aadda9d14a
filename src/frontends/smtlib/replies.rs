//! The wording of the replies that show results.

use hashbrown::HashMap;

use super::dialect::Dialect;
use crate::base::number::Rational;
use crate::language::syntax::{Function, Names, Written, WrittenSort};
use crate::language::term::{Constant, Quoted, SmtNumber, Sort, TermId};
use crate::solver::{Assertion, Context, Core, SolverError};

/// A list on one line.
pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", Vec::from_iter(items).join(" "))
}

/// A list with an item on each line, after an optional first word.
pub(super) fn block(head: &str, indent: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut text = format!("({head}");
    items.into_iter().for_each(|item| text.extend(["\n", indent, &item]));
    text + "\n)"
}

/// A string literal.
pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// The value of a term in the model with this index.
pub(super) fn value(
    solver: &mut Context,
    model: usize,
    term: TermId,
    dialect: &Dialect,
) -> Result<String, SolverError> {
    Ok(match solver.value_in(model, term)? {
        Constant::Bool(truth) => truth.to_string(),
        Constant::Number(number) => dialect.number(&number, solver.sort(term)),
    })
}

/// `texts` has some of the assertions as written, by index. The others are printed as they were read.
pub(super) fn assertions(solver: &Context, texts: &[(usize, String)]) -> String {
    let mut texts = texts.iter().peekable();
    let text = |(index, assertion): (usize, &Assertion)| match texts.next_if(|text| text.0 == index) {
        Some((_, text)) => text.clone(),
        None => solver.to_smtlib(assertion.formula),
    };
    block("", "  ", solver.assertions.iter().enumerate().map(text))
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

pub(super) fn model(solver: &mut Context, names: &Names, dialect: &Dialect) -> Result<String, SolverError> {
    solver.optima()?;
    let (mut definitions, mut abstracted) = (Vec::new(), HashMap::new());
    for &constant in &names.constants {
        let value = value(solver, 0, constant, dialect)?;
        definitions.push(dialect.definition(
            solver.terms.name(constant),
            "()",
            &solver.sort(constant).to_string(),
            &value,
        ));
    }
    // No assertion has these, or the answer would not be `sat`.
    for Function { name, parameters, sort } in &names.functions {
        let parameters =
            list(parameters.iter().enumerate().map(|(index, sort)| format!("(x{index} {})", sort_text(sort))));
        let value = any_value(sort, &mut abstracted);
        definitions.push(dialect.definition(name, &parameters, &sort_text(sort), &value));
    }
    Ok(block("", "  ", definitions))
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
