//! The syntax of commands. Declarations take effect as they are read; `script` does the rest.

use super::fault::{Cause, Fault};
use super::lexer::{Token, one_line};
use super::shorthands::is_global_decls;
use super::vocabulary::Logic;
use super::{Parser, Purpose};
use crate::base::input::InputError;
use crate::base::limits::OPEN_SCOPES;
use crate::base::number::Rational;
use crate::language::term::{Sort, TermId};

/// A term, with its text for the reply.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Written<'s> {
    pub term: TermId,
    text: &'s str,
}

impl<'s> Written<'s> {
    pub(super) fn source(&self) -> &'s str {
        self.text
    }

    /// The text on one line, without comments.
    pub fn text(&self) -> String {
        one_line(self.text)
    }
}

#[derive(Debug)]
pub(crate) enum Command<'s> {
    /// A declaration or a definition.
    Declared,
    Assert {
        formula: Written<'s>,
        label: Option<String>,
    },
    /// A well-formed assertion that the solver cannot take.
    LeftOut(InputError),
    AssertSoft {
        formula: TermId,
        weight: TermId,
        /// Empty if it has no `:id`.
        group: &'s str,
    },
    /// With its assumptions.
    CheckSat(Vec<Written<'s>>),
    Objective {
        objective: Written<'s>,
        maximize: bool,
    },
    Push(usize),
    Pop(usize),
    Reset,
    ResetAssertions,
    SetLogic,
    SetInfo,
    SetOption {
        option: &'s str,
        value: &'s str,
    },
    GetInfo(&'s str),
    GetOption(&'s str),
    GetValue(Vec<Written<'s>>),
    /// With the `:model_index` of an objective that was optimised for itself.
    GetValueIn(usize, Vec<Written<'s>>),
    /// With its `:model_index`, which is 0 if it is left out.
    Eval(usize, TermId),
    /// The labels of each part, and the parent of each but the last.
    GetInterpolants {
        parts: Vec<Vec<&'s str>>,
        parents: Vec<usize>,
    },
    GetAssertions,
    GetAssignment,
    GetFarkas,
    /// Of the objective with this index, which is 0 if it is left out.
    GetModel(usize),
    /// z3's `(labels)`.
    GetMarkers,
    GetObjectives,
    GetProof,
    GetUnsatAssumptions,
    GetUnsatCore,
    /// With its quotes.
    Echo(&'s str),
    Exit,
    /// Unsupported, and a condition on the model as well.
    DefineRecursive,
    /// A command of the standard that the solver does not have.
    Unsupported,
}

impl<'s> Parser<'_, 's> {
    /// Reads the arguments of the command that starts at an offset.
    pub(super) fn command(&mut self, name: &str, start: usize) -> Result<Command<'s>, Fault> {
        Ok(match name {
            "assert" => {
                let labels = self.names.labels.len();
                let formula = self.formula()?;
                let label = self.names.labels[labels..].last().filter(|label| label.1 == formula.term);
                Command::Assert { formula, label: label.map(|label| label.0.clone()) }
            }
            "declare-fun" | "declare-const" => self.declare(name == "declare-fun").map(|()| Command::Declared)?,
            "define-fun" | "define-const" => self.define(name == "define-fun").map(|()| Command::Declared)?,
            "declare-sort" => self.declare_sort().map(|()| Command::Declared)?,
            "define-sort" => self.define_sort().map(|()| Command::Declared)?,
            "assert-soft" => self.soft_assertion()?,
            "check-sat" => Command::CheckSat(self.until_close(Self::formula)?),
            // The tactic and its parameters only tune the search.
            "check-sat-using" => {
                self.lexer.skip_expression()?;
                self.skip_to_close().map(|()| Command::CheckSat(Vec::new()))?
            }
            "check-sat-assuming" => Command::CheckSat(self.list(Self::formula)?),
            "maximize" | "minimize" => {
                self.purpose = Purpose::Value;
                Command::Objective {
                    objective: self.written(|parser| parser.term_of(false))?,
                    maximize: name == "maximize",
                }
            }
            "push" => Command::Push(self.count(OPEN_SCOPES - self.names.depth(), |offset, _| {
                Fault::unsupported(offset, format!("at most {OPEN_SCOPES} scopes may be open (limit)"))
            })?),
            "pop" => Command::Pop(self.count(self.names.depth(), |offset, open| {
                Fault::new(offset, format!("cannot pop more than the {open} open scopes"))
            })?),
            "reset" => Command::Reset,
            "reset-assertions" => Command::ResetAssertions,
            "set-logic" => {
                let (offset, logic) = (self.lexer.offset(), self.lexer.symbol()?);
                if logic == "HORN" {
                    let message = "HORN is the logic of constrained Horn clauses, a different problem: gainfree \
                                   decides linear Horn constraints, under QF_LIA or QF_LRA";
                    return Err(Fault::new(offset, message));
                }
                if self.names.logic.is_some() {
                    return Err(Fault::new(start, "the logic is already set"));
                }
                if self.lexer.token() == Token::Close {
                    self.names.logic = Some(Logic::named(logic));
                    self.names.real_numerals = self.names.logic().has_real_numerals();
                }
                Command::SetLogic
            }
            "set-info" => self.attribute().map(|_| Command::SetInfo)?,
            "set-option" => self
                .attribute()
                .map(|(option, value)| Command::SetOption { option: self.standard_name(option), value })?,
            "get-info" => Command::GetInfo(self.lexer.expect(Token::Keyword, "a keyword")?),
            "get-option" => self
                .lexer
                .expect(Token::Keyword, "a keyword")
                .map(|option| Command::GetOption(self.standard_name(option)))?,
            "get-value" => {
                self.purpose = Purpose::Value;
                let mark = self.names.mark();
                let terms = self.list(|parser| parser.written(Self::term_or_function))?;
                if terms.is_empty() {
                    return Err(Fault::new(start, "`get-value` needs at least one term"));
                }
                let Some(index) = self.model_index()? else { return Ok(Command::GetValue(terms)) };
                self.names.truncate(mark);
                Command::GetValueIn(index, terms)
            }
            "eval" => {
                self.purpose = Purpose::Value;
                let mark = self.names.mark();
                let term = self.term()?;
                // Its labels end with it, so the names do not depend on whether there is a model.
                self.names.truncate(mark);
                let mut model = 0;
                while self.lexer.token() != Token::Close {
                    match self.model_index()? {
                        Some(index) => model = index,
                        None => _ = self.lexer.skip_expression()?,
                    }
                }
                Command::Eval(model, term)
            }
            "get-interpolants" => self.parts()?,
            "get-assertions" => Command::GetAssertions,
            "get-assignment" => Command::GetAssignment,
            "get-farkas" => Command::GetFarkas,
            "get-model" if self.lexer.token() == Token::Number => Command::GetModel(self.model_number()?),
            "get-model" => Command::GetModel(self.model_index()?.unwrap_or(0)),
            "labels" => Command::GetMarkers,
            "get-objectives" => Command::GetObjectives,
            "get-proof" => Command::GetProof,
            "get-unsat-assumptions" => Command::GetUnsatAssumptions,
            "get-unsat-core" => Command::GetUnsatCore,
            "echo" => Command::Echo(self.lexer.expect(Token::String, "a string")?),
            "exit" => Command::Exit,
            "declare-datatype" | "declare-datatypes" => self.declare_datatypes(name == "declare-datatypes")?,
            "declare-sort-parameter" => self.declare_foreign_sort().map(|()| Command::Unsupported)?,
            "define-fun-rec" | "define-funs-rec" => {
                let refused = self.names.refusal(Cause { what: "a recursive function".into(), definition: None });
                self.define_recursive(name == "define-funs-rec", refused).map(|()| Command::DefineRecursive)?
            }
            // z3 prints these two to tell how its own simplifications bear on a model.
            "model-add" if !self.names.is_taken(self.lexer.text().trim_matches('|')) => {
                self.define(true).map(|()| Command::Declared)?
            }
            "model-add" | "model-del" => self.skip_to_close().map(|()| Command::SetInfo)?,
            "assert-not" | "include" => return Err(Fault::unsupported(start, format!("z3's command `{name}`"))),
            "benchmark" => return Err(Fault::new(start, "this is SMT-LIB 1: convert the file to SMT-LIB 2")),
            _ if self.lexer.token() == Token::End => {
                return Err(self.lexer.unexpected("the rest of the command"));
            }
            _ => return Err(Fault::new(start, format!("unknown command `{name}`"))),
        })
    }

    /// Reads items up to a `)`, which it leaves.
    pub fn until_close<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        let mut items = Vec::new();
        while self.lexer.token() != Token::Close {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads items in parentheses.
    pub fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        self.lexer.open()?;
        let items = self.until_close(item)?;
        self.lexer.close().map(|()| items)
    }

    fn written(&mut self, read: impl FnOnce(&mut Self) -> Result<TermId, Fault>) -> Result<Written<'s>, Fault> {
        let start = self.lexer.offset();
        Ok(Written { term: read(self)?, text: self.lexer.since(start) })
    }

    /// A declared function has a value of its own, but is no argument of any term.
    fn term_or_function(&mut self) -> Result<TermId, Fault> {
        match self.names.function(self.lexer.text().trim_matches('|')) {
            Some(function) if matches!(self.lexer.token(), Token::Symbol | Token::QuotedSymbol) => {
                self.lexer.advance();
                Ok(function)
            }
            _ => self.term(),
        }
    }

    fn formula(&mut self) -> Result<Written<'s>, Fault> {
        self.written(|parser| parser.term_of(true))
    }

    fn soft_assertion(&mut self) -> Result<Command<'s>, Fault> {
        let formula = self.term_of(true)?;
        let (mut weight, mut group) = (self.terms.literal(Rational::ONE, Sort::Int), "");
        while self.lexer.token() != Token::Close {
            match self.lexer.text() {
                ":id" => {
                    self.lexer.advance();
                    group = self.lexer.symbol()?;
                }
                ":weight" | ":dweight" => {
                    self.lexer.advance();
                    let offset = self.lexer.offset();
                    weight = self.term_of(false)?;
                    if self.terms.value(weight).is_none() {
                        return Err(Fault::new(offset, "a weight must be a constant"));
                    }
                }
                _ => return Err(self.lexer.unexpected("`:weight`, `:id` or `)`")),
            }
        }
        Ok(Command::AssertSoft { formula, weight, group })
    }

    /// Parts, each a label or `(and LABEL ...)`. Each is the parent of those before it that have none yet, back to
    /// the innermost open parenthesis.
    fn parts(&mut self) -> Result<Command<'s>, Fault> {
        let (mut parts, mut parents) = (Vec::new(), Vec::new());
        // The parts without a parent, and their number at each open parenthesis.
        let (mut orphans, mut open) = (Vec::new(), Vec::new());
        let mut has_root = true;
        while self.lexer.token() != Token::Close || !open.is_empty() {
            let labels = if self.lexer.token() == Token::Close && open.last() < Some(&orphans.len()) {
                self.lexer.advance();
                open.pop();
                has_root = false;
                continue;
            } else if !self.lexer.accept(Token::Open) {
                vec![self.lexer.symbol()?]
            } else if self.lexer.text() == "and" {
                self.lexer.advance();
                let labels = self.until_close(|parser| parser.lexer.symbol())?;
                self.lexer.close().map(|()| labels)?
            } else {
                open.push(orphans.len());
                continue;
            };
            for child in orphans.drain(open.last().copied().unwrap_or(0)..) {
                parents[child] = parts.len();
            }
            orphans.push(parts.len());
            parents.push(parts.len());
            parts.push(labels);
            has_root = true;
        }
        if !has_root {
            return Err(self.lexer.unexpected("the part at the root"));
        }
        parents.pop();
        Ok(Command::GetInterpolants { parts, parents })
    }

    /// Reads a `:model_index`, if one stands here.
    fn model_index(&mut self) -> Result<Option<usize>, Fault> {
        if !matches!(self.lexer.text(), ":model_index" | ":model-index") {
            return Ok(None);
        }
        self.lexer.advance();
        self.model_number().map(Some)
    }

    fn model_number(&mut self) -> Result<usize, Fault> {
        self.count(usize::MAX, |offset, _| Fault::new(offset, "there is no such model"))
    }

    /// Only an option that the reader itself follows has its name changed here.
    fn standard_name(&self, option: &'s str) -> &'s str {
        if self.names.speaks_z3 && is_global_decls(option) { ":global-declarations" } else { option }
    }

    fn attribute(&mut self) -> Result<(&'s str, &'s str), Fault> {
        let keyword = self.lexer.expect(Token::Keyword, "a keyword")?;
        let value = if self.lexer.token() == Token::Close { "" } else { self.lexer.skip_expression()? };
        Ok((keyword, value))
    }

    /// A count, which is 1 if it is left out.
    fn count(&mut self, most: usize, too_many: impl Fn(usize, usize) -> Fault) -> Result<usize, Fault> {
        let offset = self.lexer.offset();
        let text =
            if self.lexer.token() == Token::Close { "1" } else { self.lexer.expect(Token::Number, "a numeral")? };
        if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Fault::new(offset, format!("expected a numeral, found `{text:.60}`")));
        }
        text.parse().ok().filter(|&count| count <= most).ok_or_else(|| too_many(offset, most))
    }
}
