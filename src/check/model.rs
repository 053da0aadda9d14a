//! Checks a reply to `(get-model)` by evaluating the live assertions.
//!
//! A symbol's value depends on its name and sort alone, so an assertion that holds at one `check-sat` holds at
//! all, and is not evaluated again.

use hashbrown::HashMap;

use super::evidence::{Evidence, Opening, word};
use super::problem::Problem;
use super::{CheckError, Input};
use crate::input::Position;
use crate::number::Rational;
use crate::syntax::{Fault, Names, Parser};
use crate::term::{Constant, Evaluator, Kind, Sort, Term, Terms};

struct Definition<'e> {
    name: &'e str,
    sort: Sort,
    value: Constant,
    position: Position,
}

impl<'e> Definition<'e> {
    fn read(parser: &mut Parser<'_, 'e>) -> Result<Self, Fault> {
        let start = parser.lexer.offset();
        parser.lexer.open()?;
        word(parser.lexer, "define-fun")?;
        let name = parser.lexer.symbol()?;
        parser.lexer.open()?;
        parser.lexer.close().map_err(|_| parser.lexer.unexpected("the `)` of a constant"))?;
        let sort = parser.sort()?.ok_or_else(|| Fault::new(start, "the sort is not Bool, Int or Real"))?;
        let (offset, term) = (parser.lexer.offset(), parser.term()?);
        let value = match (sort, parser.terms.value(term)) {
            (Sort::Bool, _) if term == Term::TRUE || term == Term::FALSE => Constant::Bool(term == Term::TRUE),
            (Sort::Int, Some(value)) if value.is_integer() => Constant::Number(value.clone()),
            (Sort::Real, Some(value)) => Constant::Number(value.clone()),
            _ => {
                return Err(Fault::new(offset, format!("the value of `{name}` is no constant of sort {sort}")));
            }
        };
        parser.lexer.close()?;
        Ok(Self { name, sort, value, position: parser.lexer.position(start) })
    }

    fn defines(&self, terms: &Terms, term: Term) -> bool {
        terms.kind(term) == Kind::Symbol && terms.name(term) == self.name && terms.sort(term) == self.sort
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
        let mut parser = Parser { lexer: &mut evidence.lexer, names, terms };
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
        let assertions = problem.live.assertions();
        let known = assertions.partition_point(|assertion| assertion.offset < self.holds_before);
        for assertion in &assertions[known..] {
            self.holds_before = assertion.offset;
            let formula = assertion.formula.as_ref().map_err(|error| {
                let message = format!("no model can be checked against this assertion: {}", error.message);
                CheckError::new(Input::Problem, error.position, message)
            })?;
            if !self.holds(&problem.terms, *formula)? {
                let message = format!(
                    "the model falsifies the formula asserted or assumed at {} of the problem",
                    assertion.position
                );
                return Err(CheckError::new(Input::Evidence, self.position, message));
            }
        }
        // From the end, because at an early `check-sat` it is the last symbols that are not declared yet.
        for definition in self.definitions.iter().rev() {
            let Definition { name, sort, position, .. } = definition;
            if !problem.names.term(name).is_some_and(|term| definition.defines(&problem.terms, term)) {
                let message = format!("the problem declares no constant `{name}` of sort {sort}");
                return Err(CheckError::new(Input::Evidence, *position, message));
            }
        }
        Ok(())
    }

    fn holds(&mut self, terms: &Terms, formula: Term) -> Result<bool, CheckError> {
        let mut missing = None;
        let truth = self.evaluator.evaluate(terms, formula, |symbol| {
            match self.by_name.get(terms.name(symbol)).map(|&index| &self.definitions[index]) {
                Some(definition) if definition.defines(terms, symbol) => definition.value.clone(),
                _ => {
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
