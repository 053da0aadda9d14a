//! Reads commands. Their effect on names happens here, and only if the whole command is well-formed.

use hashbrown::HashSet;

use super::Parser;
use super::lexer::{Fault, Lexer, Token};
use super::names::{Macro, Meaning, Names, SortMeaning};
use crate::input::Position;
use crate::limits::OPEN_SCOPES;
use crate::term::{Sort, Term};

/// A term, with its text for the reply.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Written<'s> {
    pub term: Term,
    text: &'s str,
}

impl Written<'_> {
    /// The text on one line, without comments.
    pub fn text(&self) -> String {
        let (mut lexer, mut line) = (Lexer::new(self.text, Position::START), String::new());
        let mut previous = Token::Open;
        while lexer.token() != Token::End {
            line.extend([
                if previous == Token::Open || lexer.token() == Token::Close { "" } else { " " },
                lexer.text(),
            ]);
            previous = lexer.token();
            lexer.advance();
        }
        line
    }
}

#[derive(Debug)]
pub(crate) enum Command<'s> {
    /// A declaration or a definition.
    Declared,
    Assert {
        formula: Term,
        label: Option<String>,
    },
    /// A well-formed assertion that the solver cannot take.
    AssertUnsupported(Fault),
    /// With the assumptions of `check-sat-assuming`.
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
    /// The labels of each part.
    GetInterpolants(Vec<Vec<&'s str>>),
    GetAssertions,
    GetAssignment,
    GetFarkas,
    GetModel,
    GetObjectives,
    GetProof,
    GetUnsatAssumptions,
    GetUnsatCore,
    /// With its quotes.
    Echo(&'s str),
    Exit,
    /// A command of the standard that the solver does not have.
    Unsupported,
}

impl Sort {
    /// Whether a term of this sort may stand where the other is expected.
    pub(crate) fn fits(self, expected: Self) -> bool {
        self == expected || (self, expected) == (Self::Int, Self::Real)
    }
}

impl<'s> Parser<'_, 's> {
    /// Reads the next command. After a fault, names and terms are as they were, and the lexer is past the command.
    pub fn command(&mut self) -> Result<Command<'s>, Fault> {
        let (start, mark) = (self.lexer.offset(), self.names.mark());
        let (terms, real_numerals) = (self.terms.mark(), self.names.real_numerals);
        let mut name = "";
        let read = self.lexer.expect(Token::Open, "`(` to start a command").and_then(|_| {
            name = self.lexer.expect(Token::Symbol, "a command")?;
            let command = self.arguments(name, start)?;
            self.lexer.close().map(|()| command)
        });
        match read {
            Ok(Command::Push(count)) => self.names.push(count),
            Ok(Command::Pop(count)) => self.names.pop(count),
            Ok(Command::Reset) => *self.names = Names::default(),
            Ok(Command::ResetAssertions) => self.names.reset_assertions(),
            Ok(Command::SetOption { option: ":global-declarations", value: value @ ("true" | "false") }) => {
                self.names.global = value == "true";
            }
            Ok(_) => {}
            Err(mut fault) => {
                self.names.truncate(mark);
                self.names.real_numerals = real_numerals;
                self.terms.truncate(terms);
                self.lexer.recover(start, &mut fault);
                let assertion = name == "assert" && fault.is_unsupported();
                return if assertion { Ok(Command::AssertUnsupported(fault)) } else { Err(fault) };
            }
        }
        read
    }

    fn arguments(&mut self, name: &str, start: usize) -> Result<Command<'s>, Fault> {
        Ok(match name {
            "assert" => {
                let labels = self.names.labels.len();
                let formula = self.term_of(true)?;
                let label = self.names.labels[labels..].last().filter(|label| label.1 == formula);
                Command::Assert { formula, label: label.map(|label| label.0.clone()) }
            }
            "declare-fun" | "declare-const" => self.declare(name == "declare-fun")?,
            "define-fun" | "define-const" => self.define(name == "define-fun")?,
            "declare-sort" | "define-sort" => self.define_sort(name == "define-sort")?,
            "check-sat" => Command::CheckSat(Vec::new()),
            "check-sat-assuming" => Command::CheckSat(self.list(|parser| parser.written(Some(true)))?),
            "maximize" | "minimize" => {
                Command::Objective { objective: self.written(Some(false))?, maximize: name == "maximize" }
            }
            "push" => Command::Push(self.count(OPEN_SCOPES - self.names.depth(), |_| {
                format!("at most {OPEN_SCOPES} scopes may be open (limit)")
            })?),
            "pop" => Command::Pop(
                self.count(self.names.depth(), |open| format!("cannot pop more than the {open} open scopes"))?,
            ),
            "reset" => Command::Reset,
            "reset-assertions" => Command::ResetAssertions,
            "set-logic" => {
                let (offset, logic) = (self.lexer.offset(), self.lexer.symbol()?);
                if logic == "HORN" {
                    let message = "HORN is the logic of constrained Horn clauses, a different problem: gainfree \
                                   decides linear Horn constraints, under QF_LIA or QF_LRA";
                    return Err(Fault::new(offset, message));
                }
                if self.names.has_logic {
                    return Err(Fault::new(start, "the logic is already set"));
                }
                if self.lexer.token() == Token::Close {
                    self.names.has_logic = true;
                    self.names.real_numerals = logic.ends_with("RDL") || logic.ends_with("LRA");
                }
                Command::SetLogic
            }
            "set-info" => self.attribute().map(|_| Command::SetInfo)?,
            "set-option" => self.attribute().map(|(option, value)| Command::SetOption { option, value })?,
            "get-info" => Command::GetInfo(self.lexer.expect(Token::Keyword, "a keyword")?),
            "get-option" => Command::GetOption(self.lexer.expect(Token::Keyword, "a keyword")?),
            "get-value" => match self.list(|parser| parser.written(None))? {
                terms if terms.is_empty() => {
                    return Err(Fault::new(start, "`get-value` needs at least one term"));
                }
                terms => Command::GetValue(terms),
            },
            "get-interpolants" => Command::GetInterpolants(self.until_close(Self::part)?),
            "get-assertions" => Command::GetAssertions,
            "get-assignment" => Command::GetAssignment,
            "get-farkas" => Command::GetFarkas,
            "get-model" => Command::GetModel,
            "get-objectives" => Command::GetObjectives,
            "get-proof" => Command::GetProof,
            "get-unsat-assumptions" => Command::GetUnsatAssumptions,
            "get-unsat-core" => Command::GetUnsatCore,
            "echo" => Command::Echo(self.lexer.expect(Token::String, "a string")?),
            "exit" => Command::Exit,
            "declare-datatype"
            | "declare-datatypes"
            | "define-fun-rec"
            | "define-funs-rec"
            | "declare-sort-parameter" => {
                self.until_close(|parser| parser.lexer.skip_expression())?;
                self.names.incomplete = true;
                Command::Unsupported
            }
            "benchmark" => {
                self.names.is_version_1 = true;
                return Err(Fault::new(start, "this is SMT-LIB 1: convert the file to SMT-LIB 2"));
            }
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

    fn written(&mut self, formula: Option<bool>) -> Result<Written<'s>, Fault> {
        let start = self.lexer.offset();
        let term = if let Some(formula) = formula { self.term_of(formula) } else { self.term() }?;
        Ok(Written { term, text: self.lexer.since(start) })
    }

    /// A label, or `(and LABEL ...)`.
    fn part(&mut self) -> Result<Vec<&'s str>, Fault> {
        if !self.lexer.accept(Token::Open) {
            return Ok(vec![self.lexer.symbol()?]);
        }
        if self.lexer.text() != "and" {
            return Err(self.lexer.unexpected("`and`"));
        }
        self.lexer.advance();
        let labels = self.until_close(|parser| parser.lexer.symbol())?;
        self.lexer.close().map(|()| labels)
    }

    fn attribute(&mut self) -> Result<(&'s str, &'s str), Fault> {
        let keyword = self.lexer.expect(Token::Keyword, "a keyword")?;
        let value = if self.lexer.token() == Token::Close { "" } else { self.lexer.skip_expression()? };
        Ok((keyword, value))
    }

    /// The count of a push or a pop, which is 1 if it is left out.
    fn count(&mut self, most: usize, too_many: impl Fn(usize) -> String) -> Result<usize, Fault> {
        let offset = self.lexer.offset();
        let text =
            if self.lexer.token() == Token::Close { "1" } else { self.lexer.expect(Token::Number, "a numeral")? };
        if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Fault::new(offset, format!("expected a numeral, found `{text:.60}`")));
        }
        text.parse().ok().filter(|&count| count <= most).ok_or_else(|| Fault::new(offset, too_many(most)))
    }

    /// Reads a sort; nothing stands for one that the solver does not have.
    pub fn sort(&mut self) -> Result<Option<Sort>, Fault> {
        let SortMeaning::Known(sort) = self.sort_with(&[], 0)? else { return Ok(None) };
        self.names.real_numerals &= sort != Sort::Int;
        Ok(Some(sort))
    }

    fn sort_with(&mut self, parameters: &[&str], depth: usize) -> Result<SortMeaning, Fault> {
        /// Only a chain of aliases that pass on their argument could be deeper and still be Bool, Int or Real.
        const DEEPEST: usize = 32;
        if depth == DEEPEST {
            return self.lexer.skip_expression().map(|_| SortMeaning::Unsupported);
        }
        let (applied, offset) = (self.lexer.accept(Token::Open), self.lexer.offset());
        let name = self.lexer.symbol().map_err(|_| self.lexer.unexpected("a sort"))?;
        let mut args = Vec::new();
        if applied {
            args =
                self.until_close(|parser| parser.sort_with(parameters, if name == "_" { DEEPEST } else { depth + 1 }))?;
            self.lexer.close()?;
        }
        if let Some(index) = parameters.iter().position(|parameter| *parameter == name) {
            return Ok(SortMeaning::Parameter(index));
        }
        match self.sort_named(name) {
            Some(SortMeaning::Parameter(index)) => args
                .get(index)
                .copied()
                .ok_or_else(|| Fault::new(offset, format!("the sort `{name}` needs more arguments"))),
            Some(meaning) => Ok(meaning),
            None if applied || self.names.incomplete || name.starts_with("Float") => Ok(SortMeaning::Unsupported),
            None if matches!(name, "String" | "RegLan" | "RoundingMode") => Ok(SortMeaning::Unsupported),
            None => Err(Fault::new(offset, format!("unknown sort `{name}`"))),
        }
    }

    fn sort_named(&self, name: &str) -> Option<SortMeaning> {
        match name {
            "Int" => Some(SortMeaning::Known(Sort::Int)),
            "Real" => Some(SortMeaning::Known(Sort::Real)),
            "Bool" => Some(SortMeaning::Known(Sort::Bool)),
            _ => self.names.sorts.get(name).copied(),
        }
    }

    fn define_sort(&mut self, alias: bool) -> Result<Command<'s>, Fault> {
        let (offset, name) = (self.lexer.offset(), self.lexer.symbol()?);
        if self.sort_named(name).is_some() {
            return Err(Fault::new(offset, format!("the sort `{name}` is already declared")));
        }
        let meaning = if alias {
            let parameters = self.list(|parser| parser.lexer.symbol())?;
            self.sort_with(&parameters, 0)?
        } else {
            self.lexer.accept(Token::Number);
            SortMeaning::Unsupported
        };
        self.names.define_sort(name, meaning);
        Ok(Command::Declared)
    }

    fn declare(&mut self, function: bool) -> Result<Command<'s>, Fault> {
        let name = self.fresh_name()?;
        let constant = !function || self.list(Self::sort)?.is_empty();
        let meaning = match self.sort()?.filter(|_| constant) {
            Some(sort) => {
                let term = self.terms.declare(name, sort);
                self.names.constants.push(term);
                Meaning::Term(term)
            }
            None => Meaning::Unsupported,
        };
        self.names.define(name, meaning);
        Ok(Command::Declared)
    }

    fn define(&mut self, function: bool) -> Result<Command<'s>, Fault> {
        let name = self.fresh_name()?;
        let parameter = |parser: &mut Self| {
            parser.lexer.open()?;
            let (name, sort) = (parser.lexer.symbol()?, parser.sort()?);
            parser.lexer.close().map(|()| (name, sort.map(|sort| parser.terms.declare(name, sort))))
        };
        let parameters = if function { self.list(parameter)? } else { Vec::new() };
        let (sort, start, mark) = (self.sort()?, self.lexer.offset(), self.names.mark());

        let bind = |(name, term): &(&str, Option<Term>)| {
            self.names.shadow(name, term.map(Meaning::Term).or(Some(Meaning::Unsupported)))
        };
        let hidden: Vec<_> = parameters.iter().map(bind).collect();
        let (labels, terms) = (self.names.labels.len(), self.terms.mark());
        let body = self.term();
        for ((name, _), hidden) in parameters.iter().zip(hidden).rev() {
            self.names.shadow(name, hidden);
        }
        if !parameters.is_empty() && self.names.labels.len() > labels {
            return Err(Fault::new(start, "a function with parameters cannot contain `:named`"));
        }
        let meaning = match (body, sort, parameters.iter().map(|parameter| parameter.1).collect::<Option<Vec<_>>>()) {
            (Ok(body), Some(sort), _) if !self.terms.sort(body).fits(sort) => {
                return Err(Fault::new(start, format!("the body has sort {}, not {sort}", self.terms.sort(body))));
            }
            (Ok(body), Some(_), Some(parameters)) => self.definition(parameters, body),
            (Ok(_), ..) => Meaning::Unsupported,
            (Err(fault), ..) if fault.is_unsupported() => {
                self.names.truncate(mark);
                self.terms.truncate(terms);
                self.lexer.rewind(start);
                // Its labels are lost with it.
                self.names.incomplete |= self.lexer.skip_expression()?.contains(":named");
                self.names.refusals.push(fault.in_definition(name));
                Meaning::Refused(self.names.refusals.len() as u32 - 1)
            }
            (Err(fault), ..) => return Err(fault),
        };
        if self.names.get(name).is_some() {
            return Err(Fault::new(start, format!("`{name}` is already a label in its own definition")));
        }
        self.names.define(name, meaning);
        Ok(Command::Declared)
    }

    fn definition(&mut self, parameters: Vec<Term>, body: Term) -> Meaning {
        let Some(&first) = parameters.first() else { return Meaning::Term(body) };
        let mut varying: HashSet<Term> = parameters.iter().copied().collect();
        let mut dependent = self.terms.subterms_from(body, first, &mut HashSet::new());
        dependent.retain(|&term| self.terms.args(term).iter().any(|arg| varying.contains(arg)) && varying.insert(term));
        let size = dependent.iter().map(|&term| 1 + self.terms.args(term).len()).sum();
        self.names.macros.push(Macro { parameters, dependent, size, body });
        Meaning::Macro(self.names.macros.len() as u32 - 1)
    }
}
