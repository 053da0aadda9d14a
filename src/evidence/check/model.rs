//! Checks a reply to `(get-model)` by evaluating the live assertions.
//!
//! A symbol's value depends on its name and sort alone, so an assertion that holds at one `check-sat` holds at
//! all, and is not evaluated again.

use hashbrown::HashMap;

use super::evidence::{Evidence, Opening, word};
use super::problem::Problem;
use super::values::Values;
use super::{CheckError, Input};
use crate::base::input::Position;
use crate::language::syntax::{Fault, Lexer, Names, Parser, Purpose};
use crate::language::term::{Builtin, Constant, Evaluator, Kind, Sort, TermId, Terms};

struct Definition<'e> {
    name: &'e str,
    /// Nothing for a function, or a constant of a sort other than Bool, Int and Real.
    value: Option<(Sort, Constant)>,
    /// The text after the name, and where it starts. Those others are read from it once the problem gives their sorts.
    rest: (&'e str, Position),
    position: Position,
}

impl<'e> Definition<'e> {
    /// Nothing for z3's declaration of an abstract value.
    fn read(parser: &mut Parser<'_, 'e>) -> Result<Option<Self>, Fault> {
        let position = parser.lexer.position(parser.lexer.offset());
        parser.lexer.open()?;
        if parser.lexer.text() == "declare-fun" {
            parser.until_close(|parser| parser.lexer.skip_expression())?;
            return parser.lexer.close().map(|()| None);
        }
        word(parser.lexer, "define-fun")?;
        let (name, start) = (parser.lexer.symbol()?, parser.lexer.offset());
        let origin = parser.lexer.position(start);
        let parameters = parser.list(|parser| parser.lexer.skip_expression())?;
        let value = match parser.sort()?.filter(|sort| sort.is_basic() && parameters.is_empty()) {
            Some(sort) => Some((sort, Values::default().constant(parser, sort, name)?)),
            None => parser.lexer.skip_expression().map(|_| None)?,
        };
        let rest = (parser.lexer.since(start), origin);
        parser.lexer.close().map(|()| Some(Self { name, value, rest, position }))
    }

    /// The function of the problem that this defines, or its constant of a sort other than Bool, Int and Real.
    fn symbol(&self, problem: &Problem) -> Option<TermId> {
        let (names, terms) = (&problem.script.names, &problem.terms);
        let is_declared = |&term: &TermId| {
            terms.kind(term) == Kind::Symbol && terms.name(term) == self.name && !terms.sort(term).is_basic()
        };
        names
            .function(self.name)
            .or(names.term(self.name).filter(is_declared))
            .or_else(|| terms.find_builtin(self.division(names)?))
    }

    /// The division by zero that this defines.
    fn division(&self, names: &Names) -> Option<Builtin> {
        Builtin::BY_ZERO.iter().find(|entry| names.unused(entry.1) == self.name).map(|entry| entry.0)
    }

    /// The value, if this defines the term.
    fn value_of(&self, terms: &Terms, term: TermId) -> Option<&Constant> {
        let (sort, value) = self.value.as_ref()?;
        (terms.kind(term) == Kind::Symbol && terms.name(term) == self.name && terms.sort(term) == *sort)
            .then_some(value)
    }
}

pub(super) struct Model<'e> {
    definitions: Vec<Definition<'e>>,
    by_name: HashMap<&'e str, usize>,
    position: Position,
    values: Values<'e>,
    /// The functions, arrays and elements that have been read. A fault in one counts only where an assertion needs it.
    tables: HashMap<TermId, Result<Constant, CheckError>>,
    evaluator: Evaluator,
    /// The live assertions before this offset of the problem are known to hold.
    holds_before: usize,
}

impl<'e> Model<'e> {
    pub fn read(evidence: &mut Evidence<'e>, opening: Opening) -> Result<Self, CheckError> {
        let position = evidence.lexer.position(opening.offset);
        // Values are constants, so they are read without the problem's symbols.
        let (names, terms) = (&mut Names::default(), &mut Terms::default());
        let mut parser = Parser { lexer: &mut evidence.lexer, names, terms, purpose: Purpose::Evidence };
        let read = parser.until_close(Definition::read).and_then(|read| parser.lexer.close().map(|()| read));
        let definitions = Vec::from_iter(read.map_err(|fault| evidence.locate(fault))?.into_iter().flatten());
        let mut by_name = HashMap::new();
        for (index, Definition { name, position, .. }) in definitions.iter().enumerate() {
            if by_name.insert(*name, index).is_some() {
                return Err(CheckError::new(Input::Evidence, *position, format!("`{name}` has a value already")));
            }
        }
        let (values, tables, evaluator) = Default::default();
        Ok(Self { definitions, by_name, position, values, tables, evaluator, holds_before: 0 })
    }

    fn read_tables(&mut self, problem: &mut Problem) {
        for definition in self.definitions.iter().filter(|definition| definition.value.is_none()) {
            let Some(symbol) = definition.symbol(problem).filter(|symbol| !self.tables.contains_key(symbol)) else {
                continue;
            };
            let (mut lexer, sort) = (Lexer::new(definition.rest.0, definition.rest.1), problem.terms.sort(symbol));
            let read = problem.with_labels(|problem| {
                self.values.definition(&mut problem.parser(&mut lexer).0, sort, definition.name)
            });
            let located = |fault| {
                let error = lexer.locate(&fault);
                CheckError::new(Input::Evidence, error.position, error.message)
            };
            self.tables.insert(symbol, read.map_err(located));
        }
    }

    pub fn check(&mut self, problem: &mut Problem) -> Result<(), CheckError> {
        // What the reader has skipped might have been a further condition.
        if let Some(error) = problem.skipped.first() {
            let message = format!("no model can be checked past this faulty command: {}", error.message);
            return Err(CheckError::new(Input::Problem, error.position, message));
        }
        if let Some(error) = problem.script.left_out() {
            let message = format!("no model can be checked against this command: {}", error.message);
            return Err(CheckError::new(Input::Problem, error.position, message));
        }
        self.read_tables(problem);
        let assertions = problem.live.assertions();
        let known = assertions.partition_point(|assertion| assertion.offset < self.holds_before);
        for assertion in &assertions[known..] {
            self.holds_before = assertion.offset;
            if !self.holds(&problem.terms, assertion.formula)? {
                let message = format!(
                    "the model falsifies the formula asserted or assumed at {} of the problem",
                    assertion.position
                );
                return Err(CheckError::new(Input::Evidence, self.position, message));
            }
        }
        // From the end, because at an early `check-sat` it is the last symbols that are not declared yet.
        for definition in self.definitions.iter().rev() {
            let (Definition { name, value, position, .. }, names) = (definition, &problem.script.names);
            let what = match value {
                None if names.is_foreign(name)
                    || definition.symbol(problem).is_some()
                    || definition.division(names).is_some() =>
                {
                    continue;
                }
                None => format!("no function `{name}`, and no such constant of another sort"),
                Some(_) if names.term(name).and_then(|term| definition.value_of(&problem.terms, term)).is_some() => {
                    continue;
                }
                Some((sort, _)) => format!("no constant `{name}` of sort {sort}"),
            };
            return Err(CheckError::new(Input::Evidence, *position, format!("the problem declares {what}")));
        }
        Ok(())
    }

    fn holds(&mut self, terms: &Terms, formula: TermId) -> Result<bool, CheckError> {
        let mut missing = None;
        let truth = self.evaluator.evaluate(terms, formula, |symbol| {
            let defined =
                self.by_name.get(terms.name(symbol)).and_then(|&index| self.definitions[index].value_of(terms, symbol));
            defined.or_else(|| self.tables.get(&symbol)?.as_ref().ok()).cloned().unwrap_or_else(|| {
                missing.get_or_insert(symbol);
                Constant::default_of(&terms.sorts, terms.sort(symbol))
            })
        });
        let Some(symbol) = missing else { return Ok(truth == Constant::Bool(true)) };
        // The evaluator has remembered the stand-in value.
        self.evaluator = Evaluator::default();
        if let Some(Err(error)) = self.tables.get(&symbol) {
            return Err(error.clone());
        }
        let message =
            format!("the model has no {} value for `{}`", terms.sorts.text(terms.sort(symbol)), terms.name(symbol));
        Err(CheckError::new(Input::Evidence, self.position, message))
    }
}
