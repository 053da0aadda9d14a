//! Sorts, and the commands that declare names. A name is taken even if the solver cannot use it.

use super::fault::Fault;
use super::lexer::{Lexer, Token, one_line};
use super::names::{Function, Meaning, SortMeaning, WrittenSort};
use super::vocabulary::{built_in_sort, operator};
use super::{Parser, Purpose};
use crate::base::input::Position;
use crate::language::term::Sort;

impl Sort {
    /// Whether a term of this sort may stand where the other is expected.
    pub(crate) fn fits(self, expected: Self) -> bool {
        self == expected || (self, expected) == (Self::Int, Self::Real)
    }
}

impl<'s> Parser<'_, 's> {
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
            None if applied
                || self.names.incomplete
                || self.purpose == Purpose::Evidence
                || name.starts_with("Float") =>
            {
                Ok(SortMeaning::Unsupported)
            }
            None if matches!(name, "String" | "RegLan" | "RoundingMode") => Ok(SortMeaning::Unsupported),
            None => Err(Fault::new(offset, format!("unknown sort `{name}`"))),
        }
    }

    fn sort_named(&self, name: &str) -> Option<SortMeaning> {
        self.names.sorts.get(name).copied().or_else(|| built_in_sort(name).map(SortMeaning::Known))
    }

    fn written_sort(&mut self) -> Result<WrittenSort, Fault> {
        let start = self.lexer.offset();
        Ok(self.sort()?.map_or_else(|| WrittenSort::Foreign(one_line(self.lexer.since(start))), WrittenSort::Known))
    }

    fn fresh_sort_name(&mut self) -> Result<&'s str, Fault> {
        let (offset, name) = (self.lexer.offset(), self.lexer.symbol()?);
        if self.names.sorts.contains_key(name)
            || built_in_sort(name).is_some_and(|sort| self.names.logic().has_sort(sort))
        {
            return Err(Fault::new(offset, format!("the sort `{name}` is already declared")));
        }
        Ok(name)
    }

    /// Reads a symbol that has no meaning yet.
    pub(super) fn fresh_name(&mut self) -> Result<&'s str, Fault> {
        let (offset, name) = (self.lexer.offset(), self.lexer.symbol()?);
        self.claim(name, offset).map(|()| name)
    }

    pub(super) fn claim(&mut self, name: &str, offset: usize) -> Result<(), Fault> {
        match (self.names.get(name), operator(name)) {
            (None, None) if !matches!(name, "true" | "false") => {}
            (None, Some(op)) if !self.names.logic().has_operator(op) => self.names.hides_operators = true,
            // Had the earlier command been understood, it might have failed and left the name free.
            (Some(Meaning::Refused(_)), _) => {
                return Err(Fault::unsupported(offset, format!("`{name}` is already declared, by unsupported input")));
            }
            _ => return Err(Fault::new(offset, format!("`{name}` is already declared"))),
        }
        if self.purpose != Purpose::Evidence {
            self.terms.reserve(name);
        }
        Ok(())
    }

    /// Gives a meaning to the labels in a text that could not be taken.
    pub(super) fn take_labels(&mut self, text: &str, meaning: Meaning) {
        let mut lexer = Lexer::new(text, Position::START);
        while lexer.token() != Token::End {
            let is_named = lexer.text() == ":named";
            lexer.advance();
            if is_named
                && let Ok(label) = lexer.symbol()
                && self.claim(label, 0).is_ok()
            {
                self.names.define(label, meaning);
            }
        }
    }

    /// The rest of a `define-sort`, or of a command that declares a sort.
    pub(super) fn define_sort(&mut self, alias: bool) -> Result<(), Fault> {
        let name = self.fresh_sort_name()?;
        let meaning = if alias {
            let parameters = self.list(|parser| parser.lexer.symbol())?;
            self.sort_with(&parameters, 0)?
        } else {
            self.lexer.accept(Token::Number);
            SortMeaning::Unsupported
        };
        self.names.define_sort(name, meaning);
        Ok(())
    }

    /// The rest of a `declare-fun`, or of a `declare-const`.
    pub(super) fn declare(&mut self, function: bool) -> Result<(), Fault> {
        let name = self.fresh_name()?;
        let parameters = if function { self.list(Self::written_sort)? } else { Vec::new() };
        let meaning = match self.written_sort()? {
            WrittenSort::Known(sort) if parameters.is_empty() => {
                let term = self.terms.declare(name, sort);
                self.names.constants.push(term);
                Meaning::Term(term)
            }
            sort => {
                self.names.functions.push(Function { name: name.into(), parameters, sort });
                Meaning::Unsupported
            }
        };
        self.names.define(name, meaning);
        Ok(())
    }

    pub(super) fn skip_to_close(&mut self) -> Result<(), Fault> {
        self.until_close(|parser| parser.lexer.skip_expression().map(drop)).map(drop)
    }

    /// A list that starts with a name, which `take` reads.
    fn headed(&mut self, take: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.lexer.open()?;
        take(self)?;
        self.skip_to_close()?;
        self.lexer.close()
    }

    fn take_name(&mut self, meaning: Meaning) -> Result<(), Fault> {
        self.fresh_name().map(|name| self.names.define(name, meaning))
    }

    /// The rest of a `define-fun-rec`, or of a `define-funs-rec`.
    pub(super) fn define_recursive(&mut self, several: bool, meaning: Meaning) -> Result<(), Fault> {
        let start = self.lexer.offset();
        if several {
            self.list(|parser| parser.headed(|parser| parser.take_name(meaning)))?;
        } else {
            self.take_name(meaning)?;
        }
        self.skip_to_close()?;
        if self.lexer.offset() > start {
            self.take_labels(self.lexer.since(start), meaning);
        }
        Ok(())
    }

    /// The rest of a `declare-datatype`, or of a `declare-datatypes`.
    pub(super) fn declare_datatypes(&mut self, several: bool) -> Result<(), Fault> {
        let start = self.lexer.offset();
        let taken = if several {
            let sorts = self.list(|parser| parser.headed(|parser| parser.define_sort(false)));
            sorts.and_then(|_| self.list(Self::datatype).map(drop))
        } else {
            self.define_sort(false).and_then(|()| self.datatype())
        };
        // Solvers have their own forms of the command, and declare names of their own with it, such as `is-nil`.
        self.names.incomplete = true;
        if taken.is_err() {
            self.lexer.rewind(start);
        }
        self.skip_to_close()
    }

    /// Takes the names of a datatype's constructors and selectors.
    fn datatype(&mut self) -> Result<(), Fault> {
        // A name may be declared for several datatypes.
        let take = |parser: &mut Self| {
            let name = parser.lexer.symbol()?;
            if parser.claim(name, 0).is_ok() {
                parser.names.define(name, Meaning::Unsupported);
            }
            Ok(())
        };
        let constructor = |parser: &mut Self| {
            parser
                .headed(|parser| take(parser).and_then(|()| parser.until_close(|parser| parser.headed(take))).map(drop))
        };
        self.lexer.open()?;
        if self.lexer.text() == "par" {
            self.lexer.advance();
            self.lexer.skip_expression()?;
            self.list(constructor)?;
        } else {
            self.until_close(constructor)?;
        }
        self.lexer.close()
    }
}
