//! Replays a script from one `check-sat` to the next.
//!
//! At a `check-sat`, `live` holds exactly what may be assumed there, in the order of the text. No term is ever
//! dropped and every declaration makes a new one, so what is known about a term stays true for the whole run.

use std::ops::Range;

use hashbrown::HashMap;

use super::{CheckError, Input};
use crate::input::{InputError, Position};
use crate::syntax::{Command, Lexer, Names, Parser, Token};
use crate::term::{Term, Terms};

/// An assertion, or an assumption of the current `check-sat-assuming`.
pub(super) struct Assertion {
    /// The formula, or why the reader cannot take it.
    pub formula: Result<Term, Box<InputError>>,
    /// Where its command starts.
    pub offset: usize,
    pub position: Position,
    label: Option<String>,
}

/// A stack of assertions that can be searched by formula, by label and by line.
#[derive(Default)]
pub(super) struct Live {
    assertions: Vec<Assertion>,
    counts: HashMap<Term, usize>,
    labels: HashMap<String, usize>,
}

impl Live {
    fn push(&mut self, assertion: Assertion) {
        if let Ok(formula) = assertion.formula {
            *self.counts.entry(formula).or_default() += 1;
        }
        self.labels.extend(assertion.label.clone().map(|label| (label, self.assertions.len())));
        self.assertions.push(assertion);
    }

    fn truncate(&mut self, length: usize) {
        for assertion in self.assertions.drain(length..) {
            if let Ok(formula) = assertion.formula {
                self.counts.entry(formula).and_modify(|count| *count -= 1);
            }
            if let Some(label) = assertion.label {
                self.labels.remove(&label);
            }
        }
    }

    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    pub fn contains(&self, formula: Term) -> bool {
        self.counts.get(&formula).is_some_and(|&count| count > 0)
    }

    /// The index of the assertion with this label, as a range.
    pub fn labelled(&self, label: &str) -> Option<Range<usize>> {
        self.labels.get(label).map(|&index| index..index + 1)
    }

    /// The indices of the assertions that start on a line, if there is one.
    pub fn on_line(&self, line: usize) -> Option<Range<usize>> {
        let start = self.assertions.partition_point(|assertion| assertion.position.line < line);
        let end = self.assertions.partition_point(|assertion| assertion.position.line <= line);
        (start < end).then_some(start..end)
    }
}

pub(super) struct Problem<'s> {
    lexer: Lexer<'s>,
    pub names: Names,
    pub terms: Terms,
    pub live: Live,
    /// The number of assertions below each open scope.
    scopes: Vec<usize>,
    /// How many of the live formulas are assumptions. They are on top.
    assumed: usize,
    /// The number of the current `check-sat`; 0 before the first.
    pub check_sat: usize,
    exited: bool,
    /// A `push` was faulty, so the scopes are unknown from there on.
    unscoped: bool,
    pub skipped: Vec<InputError>,
}

impl<'s> Problem<'s> {
    pub fn new(text: &'s str) -> Self {
        Self {
            lexer: Lexer::new(text, Position::START),
            names: Names::default(),
            terms: Terms::default(),
            live: Live::default(),
            scopes: Vec::new(),
            assumed: 0,
            check_sat: 0,
            exited: false,
            unscoped: false,
            skipped: Vec::new(),
        }
    }

    /// Moves to the next `check-sat`, if there is one.
    pub fn advance(&mut self) -> bool {
        self.live.truncate(self.live.assertions.len() - std::mem::take(&mut self.assumed));
        let mut found = false;
        while !found && !self.exited && !self.unscoped && self.lexer.token() != Token::End {
            found = self.command();
        }
        // A script without any has one at its end.
        found |= self.check_sat == 0 && !self.unscoped;
        self.check_sat += usize::from(found);
        found
    }

    /// Moves to the `check-sat` with this number. Requires that it is not behind.
    pub fn seek(&mut self, number: usize) -> Result<(), CheckError> {
        while self.advance() {
            if self.check_sat == number {
                return Ok(());
            }
        }
        let place = if self.unscoped { " before a faulty `push`" } else { "" };
        let message = format!("there is no check-sat {number}: the problem has {}{place}", self.check_sat);
        Err(CheckError::new(Input::Problem, self.lexer.position(self.lexer.offset()), message))
    }

    /// Carries out one command, and tells whether it was a `check-sat`.
    fn command(&mut self) -> bool {
        let offset = self.lexer.offset();
        let position = self.lexer.position(offset);
        let assertion = |formula, label| Assertion { formula, offset, position, label };
        match (Parser { lexer: &mut self.lexer, names: &mut self.names, terms: &mut self.terms }).command() {
            Ok(Command::Assert { formula, label }) => self.live.push(assertion(Ok(formula), label)),
            Ok(Command::AssertUnsupported(fault)) => {
                self.live.push(assertion(Err(self.lexer.locate(fault).into()), None));
            }
            Ok(Command::CheckSat(assumptions)) => {
                self.assumed = assumptions.len();
                assumptions.iter().for_each(|written| self.live.push(assertion(Ok(written.term), None)));
                return true;
            }
            Ok(Command::Push(_)) => self.scopes.resize(self.names.depth(), self.live.assertions.len()),
            Ok(Command::Pop(_)) => {
                if let Some(length) = self.scopes.drain(self.names.depth()..).next() {
                    self.live.truncate(length);
                }
            }
            Ok(Command::Reset | Command::ResetAssertions) => {
                self.scopes.clear();
                self.live.truncate(0);
            }
            Ok(Command::Exit) => self.exited = true,
            Ok(_) => {}
            Err(fault) => {
                // Without its `push`, a later `pop` could fail and leave assertions that the script takes back.
                let mut words = Lexer::new(self.lexer.since(offset), position);
                self.unscoped |= words.accept(Token::Open) && words.text() == "push";
                self.skipped.push(self.lexer.locate(fault));
            }
        }
        false
    }

    /// A reader of evidence, with the symbols of the current `check-sat`. Use it within `with_labels`.
    pub fn parser<'a, 'e>(&'a mut self, lexer: &'a mut Lexer<'e>) -> (Parser<'a, 'e>, &'a Live) {
        (Parser { lexer, names: &mut self.names, terms: &mut self.terms }, &self.live)
    }

    /// Reads one piece of evidence, and then forgets the labels that it gave.
    pub fn with_labels<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.names.mark();
        let result = read(self);
        self.names.truncate(mark);
        result
    }
}
