//! Reads sorts, and the commands that name them.

use super::fault::Fault;
use super::lexer::{Token, one_line};
use super::names::{SortMeaning, WrittenSort};
use super::vocabulary::{built_in_sort, is_foreign_sort};
use super::{Parser, Purpose};
use crate::base::limits::SORT_SIZE;
use crate::language::term::{Quoted, Sort};

impl SortMeaning {
    fn size(&self) -> usize {
        match self {
            Self::Array(parts) | Self::Instance(_, parts) => 1 + parts.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }

    /// The sort with arguments in place of its parameters. Nothing if there are too few.
    fn with(&self, args: &[Self]) -> Option<Self> {
        let each = |parts: &[Self]| parts.iter().map(|part| part.with(args)).collect::<Option<Vec<Self>>>();
        Some(match self {
            Self::Parameter(index) => args.get(*index)?.clone(),
            Self::Array(parts) => Self::Array(each(parts)?),
            Self::Instance(declared, parts) => Self::Instance(*declared, each(parts)?),
            Self::Known(_) | Self::Unsupported => self.clone(),
        })
    }
}

impl<'s> Parser<'_, 's> {
    /// Reads a sort; nothing stands for one that the solver does not have.
    pub fn sort(&mut self) -> Result<Option<Sort>, Fault> {
        let meaning = self.sort_with(&[], 0)?;
        Ok(self.make_sort(&meaning))
    }

    fn make_sort(&mut self, meaning: &SortMeaning) -> Option<Sort> {
        let mut each =
            |parts: &[SortMeaning]| parts.iter().map(|part| self.make_sort(part)).collect::<Option<Vec<_>>>();
        match meaning {
            &SortMeaning::Known(sort) => {
                self.names.real_numerals &= sort != Sort::Int;
                Some(sort)
            }
            // z3's arrays with several indices are arrays of arrays.
            SortMeaning::Array(parts) => {
                let mut parts = each(parts)?;
                let element = parts.pop()?;
                parts.into_iter().try_rfold(element, |element, index| self.terms.sorts.array(index, element))
            }
            SortMeaning::Instance(declared, parts) => {
                let args = each(parts)?;
                self.terms.sorts.instance(*declared, &args)
            }
            SortMeaning::Parameter(_) | SortMeaning::Unsupported => None,
        }
    }

    fn sort_with(&mut self, parameters: &[&str], depth: usize) -> Result<SortMeaning, Fault> {
        if depth == SORT_SIZE {
            return self.lexer.skip_expression().map(|_| SortMeaning::Unsupported);
        }
        let (applied, offset) = (self.lexer.accept(Token::Open), self.lexer.offset());
        let name = self.lexer.symbol().map_err(|_| self.lexer.unexpected("a sort"))?;
        let mut args = Vec::new();
        if applied {
            let depth = if name == "_" { SORT_SIZE } else { depth + 1 };
            args = self.until_close(|parser| parser.sort_with(parameters, depth))?;
            self.lexer.close()?;
        }
        if let Some(index) = parameters.iter().position(|parameter| *parameter == name) {
            return Ok(SortMeaning::Parameter(index));
        }
        let too_few = || Fault::new(offset, format!("the sort `{name}` needs more arguments"));
        let meaning = match (self.names.sorts.get(name), built_in_sort(name)) {
            (Some(meaning), _) => meaning.with(&args).ok_or_else(too_few)?,
            (None, Some(sort)) => SortMeaning::Known(sort),
            (None, None) if name == "bool" && !applied => SortMeaning::Known(Sort::Bool),
            (None, None) if name == "Array" && args.len() >= 2 => SortMeaning::Array(args),
            (None, None) if applied || self.may_be_foreign_sort(name) => SortMeaning::Unsupported,
            (None, None) => return Err(Fault::new(offset, format!("unknown sort `{name}`"))),
        };
        Ok(if meaning.size() <= SORT_SIZE { meaning } else { SortMeaning::Unsupported })
    }

    fn may_be_foreign_sort(&self, name: &str) -> bool {
        self.names.incomplete || self.purpose == Purpose::Evidence || is_foreign_sort(name)
    }

    pub(super) fn written_sort(&mut self) -> Result<WrittenSort, Fault> {
        let start = self.lexer.offset();
        Ok(self.sort()?.map_or_else(|| WrittenSort::Foreign(one_line(self.lexer.since(start))), WrittenSort::Known))
    }

    pub(super) fn fresh_sort_name(&mut self) -> Result<&'s str, Fault> {
        let (offset, name) = (self.lexer.offset(), self.lexer.symbol()?);
        if self.names.sorts.contains_key(name)
            || built_in_sort(name).is_some_and(|sort| self.names.logic().has_sort(sort))
        {
            return Err(Fault::new(offset, format!("the sort `{name}` is already declared")));
        }
        Ok(name)
    }

    /// The rest of a `define-sort`.
    pub(super) fn define_sort(&mut self) -> Result<(), Fault> {
        let name = self.fresh_sort_name()?;
        let parameters = self.list(|parser| parser.lexer.symbol())?;
        let meaning = self.sort_with(&parameters, 0)?;
        self.names.define_sort(name, meaning);
        Ok(())
    }

    /// The rest of a `declare-sort`.
    pub(super) fn declare_sort(&mut self) -> Result<(), Fault> {
        let name = self.fresh_sort_name()?;
        let arity = if self.lexer.token() == Token::Number { self.lexer.text().parse().ok() } else { Some(0) };
        self.lexer.accept(Token::Number);
        let declared = self.terms.sorts.declare(Quoted(name).to_string());
        let meaning = match arity {
            Some(0) => SortMeaning::Known(declared),
            Some(arity @ ..SORT_SIZE) => {
                SortMeaning::Instance(declared, (0..arity).map(SortMeaning::Parameter).collect())
            }
            _ => SortMeaning::Unsupported,
        };
        self.names.define_sort(name, meaning);
        Ok(())
    }

    /// Takes the name of a sort that the solver does not have, and passes its arity.
    pub(super) fn declare_foreign_sort(&mut self) -> Result<(), Fault> {
        let name = self.fresh_sort_name()?;
        self.lexer.accept(Token::Number);
        self.names.define_sort(name, SortMeaning::Unsupported);
        Ok(())
    }
}
