//! Datatypes. An enumeration is declared; of any other datatype only the names are taken.
//!
//! A tester is read as an equality with its constructor, and a `match` as `ite`s over such equalities.

use hashbrown::HashSet;

use super::Parser;
use super::command::Command;
use super::fault::Fault;
use super::lexer::Token;
use super::names::{Meaning, SortMeaning};
use super::partial::Builder;
use crate::language::term::{Kind, Op, Sort, TermId};

impl<'s> Parser<'_, 's> {
    /// The rest of a `declare-datatype`, or of a `declare-datatypes`.
    pub(super) fn declare_datatypes(&mut self, several: bool) -> Result<Command<'s>, Fault> {
        let (start, names, terms) = (self.lexer.offset(), self.names.mark(), self.terms.mark());
        if self.enumerations(several).is_ok() && self.lexer.token() == Token::Close {
            return Ok(Command::Declared);
        }
        self.names.truncate(names);
        self.terms.truncate(terms);
        self.lexer.rewind(start);
        let taken = if several {
            let sorts = self.list(|parser| parser.headed(Self::declare_foreign_sort));
            sorts.and_then(|_| self.list(Self::foreign_datatype).map(drop))
        } else {
            self.declare_foreign_sort().and_then(|()| self.foreign_datatype())
        };
        // Solvers have their own forms of the command, and declare names of their own with it, such as `is-nil`.
        self.names.incomplete = true;
        if taken.is_err() {
            self.lexer.rewind(start);
        }
        self.skip_to_close().map(|()| Command::Unsupported)
    }

    /// Declares the datatypes of a command, and fails unless all are enumerations.
    fn enumerations(&mut self, several: bool) -> Result<(), Fault> {
        if !several {
            let name = self.fresh_sort_name()?;
            self.lexer.open()?;
            return self.enumeration(name);
        }
        let names = self.list(|parser| {
            parser.lexer.open()?;
            let name = parser.fresh_sort_name()?;
            if parser.lexer.text() == "0" {
                parser.lexer.advance();
            }
            parser.lexer.close().map(|()| name)
        })?;
        self.lexer.open()?;
        for &name in &names {
            self.lexer.open()?;
            self.enumeration(name)?;
        }
        // In z3's older syntax the first list has sort parameters, and each datatype starts with its name.
        while names.is_empty() && self.lexer.accept(Token::Open) {
            let name = self.fresh_sort_name()?;
            self.enumeration(name)?;
        }
        self.lexer.close()
    }

    /// Constructors without fields, with or without their parentheses, and the `)` after them.
    fn enumeration(&mut self, name: &str) -> Result<(), Fault> {
        let constructors = self.until_close(|parser| {
            let enclosed = parser.lexer.accept(Token::Open);
            let constructor = parser.fresh_name()?;
            if enclosed { parser.lexer.close().map(|()| constructor) } else { Ok(constructor) }
        })?;
        let distinct: HashSet<&str> = constructors.iter().copied().collect();
        if constructors.is_empty() || distinct.len() < constructors.len() || self.names.sorts.contains_key(name) {
            return Err(self.lexer.unexpected("a new constructor"));
        }
        let sort = self.terms.declare_enumeration(name, &constructors);
        self.names.define_sort(name, SortMeaning::Known(sort));
        for (name, constructor) in constructors.into_iter().zip(self.terms.constructors(sort)) {
            self.names.define(name, Meaning::Term(constructor));
        }
        self.lexer.close()
    }

    /// Takes the names of a datatype's constructors and selectors.
    fn foreign_datatype(&mut self) -> Result<(), Fault> {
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

    /// The constructor of an enumeration that has this name.
    pub(super) fn constructor(&self, name: &str) -> Option<TermId> {
        self.names
            .term(name)
            .filter(|&term| self.terms.kind(term) == Kind::Constructor && self.terms.name(term) == name)
    }

    /// The constructor in `(_ is NAME)`, which z3 also prints as `(_ is (NAME () SORT))`, and the `)` after it.
    pub(super) fn tested_constructor(&mut self, offset: usize) -> Result<TermId, Fault> {
        let enclosed = self.lexer.accept(Token::Open);
        let name = self.lexer.symbol()?;
        if enclosed {
            self.skip_to_close()?;
            self.lexer.close()?;
        }
        self.lexer.close()?;
        self.constructor(name)
            .ok_or_else(|| Fault::unsupported(offset, format!("a test for `{name}`, of no enumeration")))
    }

    /// Reads the `(` and the pattern of a case of a `match`. Gives the constructor, or else the name of a variable.
    pub(super) fn pattern(&mut self, subject: TermId) -> Result<Result<TermId, &'s str>, Fault> {
        self.lexer.open()?;
        let (offset, sort) = (self.lexer.offset(), self.terms.sort(subject));
        if !matches!(sort, Sort::Enumeration(_)) {
            return Err(Fault::unsupported(offset, "`match` on a term of no enumeration"));
        }
        let enclosed = self.lexer.accept(Token::Open);
        let name = self.lexer.symbol()?;
        let constructor = self.constructor(name).filter(|&constructor| self.terms.sort(constructor) == sort);
        if enclosed {
            constructor.ok_or_else(|| Fault::new(offset, format!("`{name}` is no constructor of this sort")))?;
            self.lexer.close()?;
        }
        Ok(constructor.ok_or(name))
    }

    /// A `match`, given its subject and then the pattern and the term of each case. A variable's pattern is the subject.
    pub(super) fn match_cases(
        &mut self,
        builder: &mut Builder,
        args: &[TermId],
        offset: usize,
    ) -> Result<TermId, Fault> {
        let (subject, cases) = (args[0], args[1..].as_chunks::<2>().0);
        let cases = cases.iter().position(|case| case[0] == subject).map_or(cases, |last| &cases[..=last]);
        let patterns: HashSet<TermId> = cases.iter().map(|case| case[0]).collect();
        let mut missing = self.terms.constructors(self.terms.sort(subject)).filter(|each| !patterns.contains(each));
        if let Some(missing) = missing.next().filter(|_| !patterns.contains(&subject)) {
            return Err(Fault::new(offset, format!("the `match` has no case for `{}`", self.terms.name(missing))));
        }
        let ([_, last], earlier) = cases.split_last().expect("the cases cover a sort");
        let mut term = *last;
        for &[pattern, then] in earlier.iter().rev() {
            let condition = self.terms.app(Op::Eq, &[subject, pattern]);
            term = builder.apply(self.terms, Op::Ite, &[condition, then, term], offset, None)?;
        }
        Ok(term)
    }
}
