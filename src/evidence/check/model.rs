//! Checks a reply to `(get-model)` by evaluating the live assertions.
//!
//! A symbol's value depends on its name and sort alone, so an assertion that holds at one `check-sat` holds at
//! all, and is not evaluated again.

use hashbrown::HashMap;

use super::evidence::{Evidence, Opening, word};
use super::problem::Problem;
use super::{CheckError, Input};
use crate::base::input::Position;
use crate::base::number::Rational;
use crate::language::syntax::{Fault, Names, Parser, Purpose};
use crate::language::term::{Constant, Evaluator, Kind, Sort, TermId, Terms};

struct Definition<'e> {
    name: &'e str,
    /// Nothing for a function, or a constant of another sort. No assertion that can be evaluated has those.
    value: Option<(Sort, Constant)>,
    position: Position,
}

impl<'e> Definition<'e> {
    fn read(parser: &mut Parser<'_, 'e>) -> Result<Self, Fault> {
        let position = parser.lexer.position(parser.lexer.offset());
        parser.lexer.open()?;
        word(parser.lexer, "define-fun")?;
        let name = parser.lexer.symbol()?;
        let parameters = parser.list(|parser| parser.lexer.skip_expression())?;
        let value = match parser.sort()?.filter(|_| parameters.is_empty()) {
            Some(sort) => Some((sort, Self::constant(parser, name, sort)?)),
            None => parser.lexer.skip_expression().map(|_| None)?,
        };
        parser.lexer.close().map(|()| Self { name, value, position })
    }

    fn constant(parser: &mut Parser, name: &str, sort: Sort) -> Result<Constant, Fault> {
        let (offset, term) = (parser.lexer.offset(), parser.term()?);
        match (sort, parser.terms.value(term)) {
            (Sort::Bool, _) if term == TermId::TRUE || term == TermId::FALSE => {
                Ok(Constant::Bool(term == TermId::TRUE))
            }
            (Sort::Int, Some(value)) if value.is_integer() => Ok(Constant::Number(value.clone())),
            (Sort::Real, Some(value)) => Ok(Constant::Number(value.clone())),
            _ => Err(Fault::new(offset, format!("the value of `{name}` is no constant of sort {sort}"))),
        }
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
        let definitions = read.map_err(|fault| evidence.locate(fault))?;
        let mut by_name = HashMap::new();
        for (index, Definition { name, position, .. }) in definitions.iter().enumerate() {
            if by_name.insert(*name, index).is_some() {
                return Err(CheckError::new(Input::Evidence, *position, format!("`{name}` has a value already")));
            }
        }
        Ok(Self { definitions, by_name, position, evaluator: Evaluator::default(), holds_before: 0 })
    }

    pub fn check(&mut self, problem: &Problem) -> Result<(), CheckError> {
        // What the reader has skipped might have been a further condition.
        if let Some(error) = problem.skipped.first() {
            let message = format!("no model can be checked past this faulty command: {}", error.message);
            return Err(CheckError::new(Input::Problem, error.position, message));
        }
        if let Some(error) = problem.script.left_out() {
            let message = format!("no model can be checked against this command: {}", error.message);
            return Err(CheckError::new(Input::Problem, error.position, message));
        }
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
            let (Definition { name, value, position }, names) = (definition, &problem.script.names);
            let what = match value {
                None if names.is_foreign(name) => continue,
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
            match self
                .by_name
                .get(terms.name(symbol))
                .and_then(|&index| self.definitions[index].value_of(terms, symbol))
            {
                Some(value) => value.clone(),
                None => {
                    missing.get_or_insert(symbol);
                    if terms.sort(symbol) == Sort::Bool {
                        Constant::Bool(false)
                    } else {
                        Constant::Number(Rational::ZERO)
                    }
                }
            }
        });
        let Some(symbol) = missing else { return Ok(truth == Constant::Bool(true)) };
        // The evaluator has remembered the stand-in value.
        self.evaluator = Evaluator::default();
        let message = format!("the model has no {} value for `{}`", terms.sort(symbol), terms.name(symbol));
        Err(CheckError::new(Input::Evidence, self.position, message))
    }
}
