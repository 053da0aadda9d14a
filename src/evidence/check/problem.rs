//! Replays a script from one `check-sat` to the next.
//!
//! At a `check-sat`, `live` holds exactly what may be assumed there, in the order of the text. No term is ever
//! dropped and every declaration makes a new one, so what is known about a term stays true for the whole run.

use std::ops::Range;

use hashbrown::HashMap;

use super::{CheckError, Input};
use crate::base::input::{InputError, Position};
use crate::language::syntax::{Command, Lexer, Parser, Purpose, Script, Token, is_global_decls};
use crate::language::term::{TermId, Terms};

/// An assertion, or an assumption of the current `check-sat-assuming`.
pub(super) struct Assertion {
    pub formula: TermId,
    /// Where its command starts.
    pub offset: usize,
    pub position: Position,
    label: Option<String>,
}

/// A stack of assertions that can be searched by formula, by label and by line.
#[derive(Default)]
pub(super) struct Live {
    assertions: Vec<Assertion>,
    counts: HashMap<TermId, usize>,
    labels: HashMap<String, usize>,
}

impl Live {
    fn push(&mut self, assertion: Assertion) {
        *self.counts.entry(assertion.formula).or_default() += 1;
        self.labels.extend(assertion.label.clone().map(|label| (label, self.assertions.len())));
        self.assertions.push(assertion);
    }

    fn truncate(&mut self, length: usize) {
        for assertion in self.assertions.drain(length..) {
            self.counts.entry(assertion.formula).and_modify(|count| *count -= 1);
            if let Some(label) = assertion.label {
                self.labels.remove(&label);
            }
        }
    }

    pub fn assertions(&self) -> &[Assertion] {
        &self.assertions
    }

    pub fn contains(&self, formula: TermId) -> bool {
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
    pub script: Script,
    pub terms: Terms,
    pub live: Live,
    /// The number of assertions below each open scope.
    scopes: Vec<usize>,
    /// How many of the live formulas are assumptions. They are on top.
    assumed: usize,
    /// The number of the current `check-sat`; 0 before the first.
    pub check_sat: usize,
    /// What is wrong with the current `check-sat` itself.
    fault: Option<InputError>,
    pub skipped: Vec<InputError>,
    has_global_decls: bool,
}

impl<'s> Problem<'s> {
    pub fn new(text: &'s str, speaks_z3: bool) -> Self {
        Self {
            lexer: Lexer::new(text, Position::START),
            script: Script::new(speaks_z3),
            terms: Terms::default(),
            live: Live::default(),
            scopes: Vec::new(),
            assumed: 0,
            check_sat: 0,
            fault: None,
            skipped: Vec::new(),
            has_global_decls: false,
        }
    }

    /// Whether z3's dialect may read the text so far in another way than the standard.
    pub fn may_depend_on_dialect(&self) -> bool {
        self.has_global_decls || !self.skipped.is_empty()
    }

    /// Moves to the next `check-sat`, if there is one.
    pub fn advance(&mut self) -> bool {
        self.live.truncate(self.live.assertions.len() - std::mem::take(&mut self.assumed));
        while self.script.checks <= self.check_sat && !self.script.ended && self.lexer.token() != Token::End {
            self.command();
        }
        // A script without any has one at its end.
        let found = self.script.checks.max(1) > self.check_sat;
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
        let message = format!("there is no check-sat {number}: the problem has {}", self.check_sat);
        Err(CheckError::new(Input::Problem, self.lexer.position(self.lexer.offset()), message))
    }

    /// Succeeds if it is known what the current `check-sat` asks.
    pub fn require_question(&self) -> Result<(), CheckError> {
        let Some(error) = self.fault.as_ref().or(self.script.unscoped()) else { return Ok(()) };
        let message = format!("no evidence can be checked at or past this faulty command: {}", error.message);
        Err(CheckError::new(Input::Problem, error.position, message))
    }

    fn command(&mut self) {
        let (offset, checks) = (self.lexer.offset(), self.script.checks);
        let position = self.lexer.position(offset);
        let assertion = |formula, label| Assertion { formula, offset, position, label };
        match self.script.read(&mut self.lexer, &mut self.terms) {
            Ok(Command::Assert { formula, label }) => self.live.push(assertion(formula.term, label)),
            Ok(Command::CheckSat(assumptions)) => {
                (self.assumed, self.fault) = (assumptions.len(), None);
                for written in &assumptions {
                    self.live.push(assertion(written.term, None));
                }
            }
            Ok(Command::Push(_)) => self.scopes.resize(self.script.names.depth(), self.live.assertions.len()),
            Ok(Command::Pop(_)) => {
                if let Some(length) = self.scopes.drain(self.script.names.depth()..).next() {
                    self.live.truncate(length);
                }
            }
            Ok(Command::Reset | Command::ResetAssertions) => {
                self.scopes = vec![0; self.script.names.depth()];
                self.live.truncate(0);
            }
            Ok(Command::GetValue(_)) => self.script.doubt(),
            Ok(Command::SetOption { option, .. }) => self.has_global_decls |= is_global_decls(option),
            Ok(_) => {}
            Err(error) => {
                if self.script.checks > checks {
                    self.fault = Some(error.clone());
                }
                self.skipped.push(error);
            }
        }
    }

    /// A reader of evidence, with the symbols of the current `check-sat`. Use it within `with_labels`.
    pub fn parser<'a, 'e>(&'a mut self, lexer: &'a mut Lexer<'e>) -> (Parser<'a, 'e>, &'a Live) {
        (
            Parser { lexer, names: &mut self.script.names, terms: &mut self.terms, purpose: Purpose::Evidence },
            &self.live,
        )
    }

    /// Reads one piece of evidence, and then forgets the labels that it gave.
    pub fn with_labels<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.script.names.mark();
        let result = read(self);
        self.script.names.truncate(mark);
        result
    }
}
