//! Values and models as SMT-LIB text: numbers, abstract values, arrays as stores, and functions as tables.

use std::collections::BTreeSet;

use super::dialect::Dialect;
use super::layout::{block, list, string};
use crate::language::syntax::{Function, Names, WrittenSort};
use crate::language::term::{Builtin, Constant, Kind, Mapping, Sort, TermId, Terms};
use crate::solver::{Context, SolverError};

struct Printer<'a> {
    terms: &'a Terms,
    dialect: &'a Dialect,
    /// A single value needs none.
    names: Option<&'a Names>,
    /// The abstract values that were written: the number of each one's sort, and its own.
    universe: BTreeSet<(usize, usize)>,
    /// The sorts of other theories that have got an abstract value.
    foreign: Vec<&'a str>,
}

impl<'a> Printer<'a> {
    fn new(terms: &'a Terms, dialect: &'a Dialect) -> Self {
        Self { terms, dialect, names: None, universe: BTreeSet::new(), foreign: Vec::new() }
    }

    fn value(&mut self, value: &Constant, sort: Sort) -> String {
        match (value, sort) {
            (Constant::Bool(truth), _) => truth.to_string(),
            (Constant::Number(number), _) => self.dialect.number(number, sort),
            (&Constant::Element(index), Sort::Enumeration(_)) => {
                let constructor = self.terms.constructors(sort).nth(index).expect("the value is of this sort");
                self.dialect.symbol(self.terms.name(constructor))
            }
            (&Constant::Element(index), _) => {
                let number = self.terms.sorts.uninterpreted().position(|each| each == sort).expect("it is declared");
                self.universe.insert((number, index));
                self.dialect.abstract_value(self.terms.sorts.text(sort), number, index)
            }
            (Constant::Mapping(table), Sort::Function(_)) => {
                let sorts = &self.terms.sorts;
                let (parameters, result) = sorts.signature(sort).expect("the sort is a function's");
                let bound = self.parameters(&Vec::from_iter(parameters.iter().map(|&sort| sorts.text(sort))));
                format!("(lambda {bound} {})", self.table(table, parameters, result))
            }
            (Constant::Mapping(array), _) => {
                let (index, element) = self.terms.sorts.array_parts(sort).expect("the sort is an array's");
                let mut text = "(store ".repeat(array.entries().count());
                text +=
                    &format!("((as const {}) {})", self.terms.sorts.text(sort), self.value(array.otherwise(), element));
                for (args, value) in array.entries() {
                    text += &format!(" {} {})", self.value(&args[0], index), self.value(value, element));
                }
                text
            }
        }
    }

    /// The name of a parameter. It hides no constructor, which the body may need.
    fn parameter(&self, index: usize) -> String {
        let mut name = self.dialect.parameter(index);
        let is_constructor = |name: &str| {
            self.names.and_then(|names| names.term(name)).is_some_and(|term| self.terms.kind(term) == Kind::Constructor)
        };
        while is_constructor(&name) {
            name.push('_');
        }
        name
    }

    /// The body of a function: a test of the arguments for each entry.
    fn table(&mut self, table: &Mapping, parameters: &[Sort], result: Sort) -> String {
        let mut text = String::new();
        for (args, value) in table.entries() {
            let mut tests = Vec::new();
            for (index, (arg, &sort)) in args.iter().zip(parameters).enumerate() {
                tests.push(format!("(= {} {})", self.parameter(index), self.value(arg, sort)));
            }
            let test = if let [only] = &tests[..] { only.clone() } else { format!("(and {})", tests.join(" ")) };
            text += &format!("(ite {test} {}{}", self.value(value, result), self.dialect.gap_after_entry());
        }
        text + &self.value(table.otherwise(), result) + &")".repeat(table.entries().count())
    }

    /// The list that binds a function's parameters, given their sorts.
    fn parameters(&self, sorts: &[&str]) -> String {
        list(sorts.iter().enumerate().map(|(index, sort)| format!("({} {sort})", self.parameter(index))))
    }

    fn entry(&self, name: &str, parameters: &[&str], sort: &str, body: &str) -> String {
        self.dialect.definition(name, &self.parameters(parameters), sort, body)
    }

    fn definition(&mut self, name: &str, sort: Sort, value: &Constant) -> String {
        let sorts = &self.terms.sorts;
        let (Sort::Function(_), Some((parameters, result)), Constant::Mapping(table)) =
            (sort, sorts.signature(sort), value)
        else {
            let body = self.value(value, sort);
            return self.entry(name, &[], sorts.text(sort), &body);
        };
        let body = self.table(table, parameters, result);
        self.entry(name, &Vec::from_iter(parameters.iter().map(|&sort| sorts.text(sort))), sorts.text(result), &body)
    }

    /// Any value will do for a symbol over a sort of another theory: no assertion has it, or there would be no model.
    fn foreign_definition(&mut self, Function { name, parameters, sort, .. }: &'a Function) -> String {
        let sorts = &self.terms.sorts;
        let text_of = |sort: &'a WrittenSort| match sort {
            WrittenSort::Known(sort) => sorts.text(*sort),
            WrittenSort::Foreign(text) => text,
        };
        let body = match (sort.known(), text_of(sort)) {
            (Some(sort), _) => self.value(&Constant::default_of(sorts, sort), sort),
            (_, "String") => string(""),
            (_, "RegLan") => "re.none".into(),
            (_, "RoundingMode") => "RNE".into(),
            (_, text) if let Some(width) = text.strip_prefix("(_ BitVec ") => format!("(_ bv0 {width}"),
            (_, text) => {
                let place = self.foreign.iter().position(|&known| known == text).unwrap_or(self.foreign.len());
                if place == self.foreign.len() {
                    self.foreign.push(text);
                }
                format!("(as @v{} {text})", sorts.uninterpreted().count() + place)
            }
        };
        self.entry(name, &Vec::from_iter(parameters.iter().map(text_of)), text_of(sort), &body)
    }

    /// z3's declarations of the abstract values.
    fn declarations(&self) -> Vec<String> {
        let (mut lines, sorts) = (Vec::new(), Vec::from_iter(self.terms.sorts.uninterpreted()));
        for members in Vec::from_iter(&self.universe).chunk_by(|first, second| first.0 == second.0) {
            let sort = self.terms.sorts.text(sorts[members[0].0]);
            let names =
                Vec::from_iter(members.iter().map(|member| self.dialect.abstract_value(sort, member.0, member.1)));
            for comment in [format!("universe for {sort}:"), format!("  {} ", names.join(" ")), "-----------".into()] {
                lines.push(format!(";; {comment}").replace(['\n', '\r'], " "));
            }
            lines.push(";; definitions for universe elements:".into());
            lines.extend(names.iter().map(|name| format!("(declare-fun {name} () {sort})")));
            lines.push(";; -----------".into());
        }
        lines
    }
}

/// The value of a term in the model with this index.
pub(super) fn value(
    solver: &mut Context,
    model: usize,
    term: TermId,
    dialect: &Dialect,
) -> Result<String, SolverError> {
    let value = solver.value_in(model, term)?;
    Ok(Printer::new(&solver.terms, dialect).value(&value, solver.sort(term)))
}

/// The model with this index.
pub(super) fn model(
    solver: &mut Context,
    model: usize,
    names: &Names,
    dialect: &Dialect,
) -> Result<String, SolverError> {
    solver.value_in(model, TermId::TRUE)?;
    let divisions = Builtin::BY_ZERO.map(|(builtin, name)| Some((solver.terms.find_builtin(builtin)?, name)));
    let symbols = names.constants.iter().copied().chain(names.functions.iter().filter_map(|function| function.symbol));
    let symbols = symbols.chain(divisions.iter().flatten().map(|division| division.0));
    let values: Vec<Constant> = symbols.map(|symbol| solver.value_in(model, symbol)).collect::<Result<_, _>>()?;

    let (terms, mut values, mut entries) = (&solver.terms, values.iter(), Vec::new());
    let mut printer = Printer { names: Some(names), ..Printer::new(terms, dialect) };
    let mut define = |printer: &mut Printer, name: &str, symbol: TermId| {
        printer.definition(name, terms.sort(symbol), values.next().expect("each symbol has a value"))
    };
    for &constant in &names.constants {
        entries.push(define(&mut printer, terms.name(constant), constant));
    }
    for function in &names.functions {
        entries.push(match function.symbol {
            Some(symbol) => define(&mut printer, &function.name, symbol),
            None => printer.foreign_definition(function),
        });
    }
    for (symbol, name) in divisions.into_iter().flatten() {
        entries.push(define(&mut printer, &names.unused(name), symbol));
    }
    let declarations = if dialect.declares_abstract_values() { printer.declarations() } else { Vec::new() };
    Ok(block("", "  ", declarations.into_iter().chain(entries)))
}
