//! The commands that declare names. A name is taken even if the solver cannot use it.

use super::fault::Fault;
use super::lexer::{Lexer, Token};
use super::names::{Function, Meaning, WrittenSort};
use super::vocabulary::operator;
use super::{Parser, Purpose};
use crate::base::input::Position;

impl<'s> Parser<'_, 's> {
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

    /// The rest of a `declare-fun`, or of a `declare-const`.
    pub(super) fn declare(&mut self, function: bool) -> Result<(), Fault> {
        let name = self.fresh_name()?;
        let parameters = if function { self.list(Self::written_sort)? } else { Vec::new() };
        let sort = self.written_sort()?;
        let known: Option<Vec<_>> = parameters.iter().map(WrittenSort::known).collect();
        let symbol = match (known.as_deref(), sort.known()) {
            (Some([]), Some(sort)) => Some(self.terms.declare(name, sort)),
            (Some(parameters), Some(result)) => {
                let sort = self.terms.sorts.function(parameters, result);
                Some(self.terms.declare(name, sort))
            }
            _ => None,
        };
        let meaning = match symbol {
            Some(symbol) if parameters.is_empty() => Meaning::Term(symbol),
            Some(symbol) => Meaning::Function(symbol),
            None => Meaning::Unsupported,
        };
        match symbol.filter(|&symbol| self.terms.sort(symbol).is_basic()) {
            Some(constant) => self.names.constants.push(constant),
            None => self.names.functions.push(Function { name: name.into(), parameters, sort, symbol }),
        }
        self.names.define(name, meaning);
        Ok(())
    }

    pub(super) fn skip_to_close(&mut self) -> Result<(), Fault> {
        self.until_close(|parser| parser.lexer.skip_expression().map(drop)).map(drop)
    }

    /// A list that starts with a name, which `take` reads.
    pub(super) fn headed(&mut self, take: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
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
}
