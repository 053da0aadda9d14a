//! Reads terms, with an explicit stack in place of recursion. `let`, labels and macros are resolved here.

use super::fault::Fault;
use super::lexer::Token;
use super::names::{Marker, Meaning};
use super::partial::{Builder, Frame, Head, Partial};
use super::shorthands::{alias, arity, counter, empty_application};
use super::vocabulary::{foreign, operator, optional_operator};
use super::{Parser, Purpose};
use crate::base::limits::NESTING_DEPTH;
use crate::base::number::{ParseRationalError, Rational};
use crate::language::term::{Builtin, Kind, Op, Sort, TermId};

/// A name of an open `let`. Before the body it holds the new meaning, and within the body the hidden one.
struct Binding<'s> {
    name: &'s str,
    other: Option<Meaning>,
    in_force: bool,
}

impl<'s> Parser<'_, 's> {
    /// Reads one term. After a fault, every `let` is undone; the caller takes back the labels.
    pub fn term(&mut self) -> Result<TermId, Fault> {
        self.term_then(|parser, builder, term| builder.require_linear(parser.terms, [term]).map(|()| term))
    }

    /// Reads a term, and hands it over with the applications in it that are not linear.
    #[inline]
    pub(super) fn term_then<T>(
        &mut self,
        finish: impl FnOnce(&mut Self, &Builder, TermId) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let (mut partial, labels) = (self.names.partial.take().unwrap_or_default(), self.names.labels.len());
        let mut bindings = Vec::new();
        let result = self.read(&mut partial, &mut bindings).and_then(|term| {
            partial.builder.require_linear(self.terms, self.names.labels[labels..].iter().map(|label| label.1))?;
            finish(self, &partial.builder, term)
        });
        if result.is_err() {
            self.unbind(&mut bindings, 0);
        }
        partial.frames.clear();
        partial.args.clear();
        partial.builder.clear();
        self.names.partial = Some(partial);
        result
    }

    /// Reads a term that has to be a formula, or has to be a number.
    pub fn term_of(&mut self, formula: bool) -> Result<TermId, Fault> {
        let offset = self.lexer.offset();
        let term = self.term()?;
        let sort = self.terms.sort(term);
        if if formula { sort == Sort::Bool } else { sort.is_number() } {
            return Ok(term);
        }
        let (wanted, sort) = (if formula { "Bool" } else { "Int or Real" }, self.terms.sorts.text(sort));
        Err(Fault::new(offset, format!("expected a term of sort {wanted}, found one of sort {sort}")))
    }

    fn read(&mut self, partial: &mut Partial, bindings: &mut Vec<Binding<'s>>) -> Result<TermId, Fault> {
        loop {
            let offset = self.lexer.offset();
            let mut term = match (self.lexer.token(), partial.frames.last()) {
                (Token::Open, _) => match self.open(partial, bindings)? {
                    Some(term) => term,
                    None => continue,
                },
                (Token::Close, Some(&Frame::Apply { head, start, offset })) => {
                    self.lexer.advance();
                    partial.frames.pop();
                    let term = self.apply(&mut partial.builder, head, &partial.args[start..], offset)?;
                    partial.args.truncate(start);
                    term
                }
                (Token::Symbol | Token::QuotedSymbol, _) => self.constant(partial)?,
                (Token::Number, _) => {
                    let text = self.lexer.text();
                    self.lexer.advance();
                    self.number(text, offset)?
                }
                (Token::String, _) => return Err(Fault::unsupported(offset, "strings")),
                (Token::Bits, _) => return Err(Fault::unsupported(offset, "bit-vectors")),
                _ => return Err(self.lexer.unexpected("a term")),
            };
            // Hands the finished term to the frames that it completes.
            loop {
                match partial.frames.last_mut() {
                    None => return Ok(term),
                    Some(Frame::Apply { .. }) => break partial.args.push(term),
                    Some(frame @ &mut Frame::Binding { first }) => {
                        if let Some(binding) = bindings.last_mut() {
                            binding.other = Some(Meaning::Term(term));
                        }
                        self.lexer.close()?;
                        break *frame = self.next_binding(bindings, first)?;
                    }
                    Some(&mut Frame::Body { first }) => self.unbind(bindings, first),
                    Some(Frame::Annotated) => self.attributes(term)?,
                    Some(&mut Frame::Match { start, first, offset }) => {
                        partial.args.push(term);
                        if self.next_case(&mut partial.args, start, bindings, first)? {
                            break;
                        }
                        term = self.match_cases(&mut partial.builder, &partial.args[start..], offset)?;
                        partial.args.truncate(start);
                    }
                }
                self.lexer.close()?;
                partial.frames.pop();
            }
        }
    }

    /// Reads `(` and what follows it. Returns a term if that is one already, and otherwise opens a frame.
    fn open(&mut self, partial: &mut Partial, bindings: &mut Vec<Binding<'s>>) -> Result<Option<TermId>, Fault> {
        let offset = self.lexer.offset();
        if partial.frames.len() >= NESTING_DEPTH {
            return Err(Fault::unsupported(offset, format!("a term nested deeper than {NESTING_DEPTH} (limit)")));
        }
        self.lexer.advance();
        let (bare, name_offset) = (self.lexer.token() == Token::Symbol, self.lexer.offset());
        if self.lexer.accept(Token::Open) {
            let start = partial.args.len();
            let head = self.indexed(name_offset, &mut partial.args)?;
            partial.frames.push(Frame::Apply { head, start, offset });
            return Ok(None);
        }
        let name = self.lexer.symbol().map_err(|_| self.lexer.unexpected("an operator"))?;
        let start = partial.args.len();
        let apply = |head| Frame::Apply { head, start, offset };
        let frame = match (operator(name), name) {
            (Some(op), _) if !self.names.hides_operators || self.function(name).is_none() => apply(Head::Op(op)),
            (_, "let") if bare => {
                self.lexer.open()?;
                self.next_binding(bindings, bindings.len())?
            }
            (_, "!") if bare => Frame::Annotated,
            (_, "match") if bare && self.function(name).is_none() => {
                Frame::Match { start, first: bindings.len(), offset }
            }
            (_, "as") if bare => return self.qualified(partial).map(Some),
            (_, "_") if bare && let Some(what) = foreign(self.lexer.text()) => {
                return Err(Fault::unsupported(name_offset, what));
            }
            (_, "forall" | "exists") if bare => return Err(self.unusable(name, None, name_offset)),
            _ => match self.function(name) {
                Some(Meaning::Macro(index)) => apply(Head::Macro(index)),
                Some(Meaning::Function(symbol)) => {
                    partial.args.push(symbol);
                    apply(Head::Op(Op::Apply))
                }
                Some(Meaning::Term(_) | Meaning::Widened(_)) => {
                    let takes_none = || Fault::new(name_offset, format!("`{name}` takes no arguments"));
                    return Err(foreign(name).map_or_else(takes_none, |what| Fault::unsupported(name_offset, what)));
                }
                None if let Some(op) = optional_operator(name) => {
                    self.names.real_numerals &= matches!(op, Op::Abs | Op::Select | Op::Store);
                    apply(Head::Op(op))
                }
                None if let Some(head) = alias(name) => apply(head),
                None if let Some(constructor) = name.strip_prefix("is-").and_then(|name| self.constructor(name)) => {
                    apply(Head::Is(constructor))
                }
                None if self.purpose == Purpose::Evidence && name == Builtin::DIFFERENCE => {
                    apply(Head::ArrayDifference)
                }
                None if self.purpose == Purpose::Evidence && name == Builtin::DEFAULT => apply(Head::ArrayDefault),
                meaning => return Err(self.unusable(name, meaning, name_offset)),
            },
        };
        partial.frames.push(frame);
        Ok(None)
    }

    /// What the script has made of a name that stands before arguments.
    fn function(&self, name: &str) -> Option<Meaning> {
        let is_built_in = self.purpose == Purpose::Evidence && operator(name).or(optional_operator(name)).is_some();
        self.names.get(name).filter(|meaning| !is_built_in || matches!(meaning, Meaning::Function(_)))
    }

    /// The rest of an operator that starts with `(`.
    fn indexed(&mut self, offset: usize, args: &mut Vec<TermId>) -> Result<Head, Fault> {
        if !matches!(self.lexer.text(), "_" | "as" | "lambda") {
            return Err(Fault::new(offset, "expected an operator, found `(`"));
        }
        match (self.lexer.symbol()?, self.lexer.symbol().ok()) {
            ("_", Some("divisible")) => {}
            ("_", Some("is")) => return self.tested_constructor(offset).map(Head::Is),
            ("as", Some("const")) => {
                return self.constant_array_sort().map(|sort| Head::ConstantArray(sort.index() as u32));
            }
            ("_", Some(name)) if let Some(counter) = counter(name) => return self.count_head(counter, args),
            ("_", Some(name)) if let Some(what) = foreign(name) => return Err(Fault::unsupported(offset, what)),
            _ => return Err(Fault::unsupported(offset, "indexed, qualified or anonymous functions")),
        }
        let (offset, text) = (self.lexer.offset(), self.lexer.expect(Token::Number, "a numeral")?);
        self.names.real_numerals = false;
        let index = self.number(text, offset)?;
        self.lexer.close().map(|()| Head::Divisible(index))
    }

    /// Starts the next binding of a `let`, or else its body. The bindings take force together.
    fn next_binding(&mut self, bindings: &mut Vec<Binding<'s>>, first: usize) -> Result<Frame, Fault> {
        if self.lexer.accept(Token::Close) {
            for binding in &mut bindings[first..] {
                binding.other = self.names.shadow(binding.name, binding.other);
                binding.in_force = true;
            }
            return Ok(Frame::Body { first });
        }
        self.lexer.open()?;
        bindings.push(Binding { name: self.lexer.symbol()?, other: None, in_force: false });
        Ok(Frame::Binding { first })
    }

    /// After the subject of a `match` or the term of a case, starts the next case. Returns false if there is none.
    fn next_case(
        &mut self,
        args: &mut Vec<TermId>,
        start: usize,
        bindings: &mut Vec<Binding<'s>>,
        first: usize,
    ) -> Result<bool, Fault> {
        self.unbind(bindings, first);
        if args.len() == start + 1 {
            self.lexer.open()?;
        } else {
            self.lexer.close()?;
            if self.lexer.accept(Token::Close) {
                return Ok(false);
            }
        }
        let subject = args[start];
        match self.pattern(subject)? {
            Ok(constructor) => args.push(constructor),
            Err(name) => {
                let other = self.names.shadow(name, Some(Meaning::Term(subject)));
                bindings.push(Binding { name, other, in_force: true });
                args.push(subject);
            }
        }
        Ok(true)
    }

    fn unbind(&mut self, bindings: &mut Vec<Binding<'s>>, first: usize) {
        for binding in bindings.drain(first..).rev().filter(|binding| binding.in_force) {
            self.names.shadow(binding.name, binding.other);
        }
    }

    fn attributes(&mut self, term: TermId) -> Result<(), Fault> {
        while self.lexer.token() != Token::Close {
            match self.lexer.expect(Token::Keyword, "an attribute")? {
                ":named" => {
                    let name = self.label()?;
                    self.names.define(name, Meaning::Term(term));
                    self.names.labels.push((name.to_owned(), term));
                }
                _ if matches!(self.lexer.token(), Token::Keyword | Token::Close) => {}
                keyword @ (":lblpos" | ":lblneg") => {
                    let name = self.lexer.skip_expression()?.to_owned();
                    self.names.markers.push(Marker { name, term, truth: keyword == ":lblpos" });
                }
                _ => _ = self.lexer.skip_expression()?,
            }
        }
        Ok(())
    }

    /// Reads the name after `:named`.
    fn label(&mut self) -> Result<&'s str, Fault> {
        let (offset, name) = (self.lexer.offset(), self.lexer.symbol()?);
        // Evidence has definitions and labels expanded, so it needs only the names of constants.
        let is_constant = |term: TermId| self.terms.kind(term) == Kind::Symbol && self.terms.name(term) == name;
        if self.purpose != Purpose::Evidence
            || self.names.get(name).is_none()
            || self.names.term(name).is_some_and(is_constant)
        {
            self.claim(name, offset)?;
        }
        Ok(name)
    }

    /// The rest of `(as SYMBOL SORT)`.
    fn qualified(&mut self, partial: &mut Partial) -> Result<TermId, Fault> {
        if self.lexer.token() == Token::Open {
            return Err(Fault::unsupported(self.lexer.offset(), "indexed identifiers"));
        }
        let (name, term, offset) = (self.lexer.text().trim_matches('|'), self.constant(partial)?, self.lexer.offset());
        // A name for an Int term may have been defined as Real.
        let (found, is_declared) =
            (self.terms.sort(term), self.terms.kind(term) == Kind::Symbol && self.terms.name(term) == name);
        if !self.sort()?.is_some_and(|sort| sort == found || (found.fits(sort) && !is_declared)) {
            return Err(Fault::new(offset, format!("the symbol has sort {}", self.terms.sorts.text(found))));
        }
        self.lexer.close().map(|()| term)
    }

    #[inline]
    fn constant(&mut self, partial: &mut Partial) -> Result<TermId, Fault> {
        if let Some(names) = self.lexer.coming_arguments() {
            self.names.preload(names, self.terms);
        }
        let (bare, offset) = (self.lexer.token() == Token::Symbol, self.lexer.offset());
        let name = self.lexer.symbol()?;
        match self.names.get(name) {
            Some(Meaning::Term(term)) => Ok(term),
            Some(Meaning::Widened(term)) => Ok(self.widened(term)),
            Some(Meaning::Function(_)) => Err(Fault::unsupported(offset, format!("the function `{name}` as a value"))),
            Some(Meaning::Macro(index)) => self.bare_macro(partial, name, index, offset),
            None if name == "true" => Ok(TermId::TRUE),
            None if name == "false" => Ok(TermId::FALSE),
            None if bare
                && let Some(digits) = name.strip_prefix('-')
                && digits.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                let magnitude = self.number(digits, offset)?;
                Ok(self.terms.app(Op::Sub, &[magnitude]))
            }
            None if let Some(term) = empty_application(name) => Ok(term),
            meaning => Err(self.unusable(name, meaning, offset)),
        }
    }

    /// A definition that stands without arguments.
    #[cold]
    fn bare_macro(&mut self, partial: &mut Partial, name: &str, index: u32, offset: usize) -> Result<TermId, Fault> {
        if self.names.macros[index as usize].parameters.is_empty() {
            return self.expand(&mut partial.builder, index, &[], offset);
        }
        match partial.frames.last() {
            Some(Frame::Apply { head, .. }) if !matches!(head, Head::Op(Op::Eq | Op::Distinct | Op::Ite)) => {
                Err(self.unusable(name, Some(Meaning::Macro(index)), offset))
            }
            _ => Err(Fault::unsupported(offset, format!("the function `{name}` as a value"))),
        }
    }

    fn unusable(&self, name: &str, meaning: Option<Meaning>, offset: usize) -> Fault {
        match meaning {
            Some(Meaning::Unsupported) => match self.names.foreign_sort_of(name) {
                Some(sort) => Fault::unsupported(offset, format!("`{name}`, because of the sort {sort:.80}")),
                None => Fault::unsupported(offset, format!("`{name}`, from a datatype that is no enumeration")),
            },
            Some(Meaning::Refused(index)) => Fault::caused(offset, self.names.refusals[index as usize].clone()),
            Some(_) => Fault::new(offset, format!("`{name}` needs arguments")),
            None if operator(name).or(optional_operator(name)).is_some() => {
                Fault::new(offset, format!("`{name}` needs arguments"))
            }
            None if let Some(what) = foreign(name) => Fault::unsupported(offset, what),
            None if self.names.incomplete => {
                Fault::unsupported(offset, format!("`{name}`, which is unknown or from an unsupported declaration"))
            }
            None if self.lexer.token() == Token::End => self.lexer.unexpected("the rest of the term"),
            None => Fault::new(offset, format!("unknown symbol `{name}`")),
        }
    }

    /// A numeral, a decimal, or a fraction such as `1/3`, which Alethe uses.
    pub(super) fn number(&mut self, text: &str, offset: usize) -> Result<TermId, Fault> {
        let whole = text.bytes().all(|byte| byte.is_ascii_digit());
        let plain = whole || text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.' || byte == b'/');
        let sort = if whole && !self.names.real_numerals { Sort::Int } else { Sort::Real };
        match if plain { text.parse::<Rational>() } else { Err(ParseRationalError::Malformed) } {
            Ok(value) if !whole && text.contains('/') => Ok(self.terms.number(&value, sort)),
            Ok(value) => Ok(self.terms.literal(value, sort)),
            Err(error @ ParseRationalError::TooLong) => Err(Fault::unsupported(offset, error)),
            Err(_) => Err(Fault::new(offset, format!("`{text:.60}` is no numeral or decimal"))),
        }
    }

    #[inline]
    pub(super) fn apply_operator(
        &mut self,
        builder: &mut Builder,
        op: Op,
        args: &[TermId],
        offset: usize,
    ) -> Result<TermId, Fault> {
        builder.apply(self.terms, op, args, offset, None).or_else(|fault| self.apply_loosely(builder, op, args, fault))
    }

    #[inline]
    fn apply(&mut self, builder: &mut Builder, head: Head, args: &[TermId], offset: usize) -> Result<TermId, Fault> {
        match (head, args) {
            (Head::Op(op @ Op::Select), [_, _, _, ..]) | (Head::Op(op @ Op::Store), [_, _, _, _, ..]) => {
                self.access_nested(builder, op, args, offset)
            }
            (Head::Op(op), _) => self.apply_operator(builder, op, args, offset),
            (Head::ConstantArray(sort), _) => {
                self.constant_array(builder, self.terms.sorts.at(sort as usize), args, offset)
            }
            (Head::ArrayDifference, _) => self.array_witness(builder, Builtin::Difference, args, offset),
            (Head::ArrayDefault, _) => self.array_witness(builder, Builtin::Default, args, offset),
            (Head::Is(constructor), &[term]) => builder.apply(self.terms, Op::Eq, &[term, constructor], offset, None),
            (Head::Is(_), _) => Err(Fault::new(offset, format!("a tester takes 1 argument, not {}", args.len()))),
            (Head::Negation, [_]) => self.apply_operator(builder, Op::Sub, args, offset),
            (Head::Negation, _) => Err(arity("~", 1, args, offset)),
            (Head::Remainder, _) => self.remainder(builder, args, offset),
            (Head::Power, _) => self.power(builder, args, offset),
            (Head::Count(op), _) => self.compare_count(builder, op, None, args, offset),
            (Head::WeightedCount(op, weights), _) => {
                self.compare_count(builder, op, Some(weights as usize), args, offset)
            }
            (Head::Macro(index), _) if self.names.speaks_z3 => {
                let args = self.converted_for_macro(index, args);
                self.expand(builder, index, &args, offset)
            }
            (Head::Macro(index), _) => self.expand(builder, index, args, offset),
            (Head::Divisible(index), &[term]) => self.apply(builder, Head::Op(Op::Divisible), &[term, index], offset),
            (Head::Divisible(_), _) => Err(arity("divisible", 1, args, offset)),
        }
    }
}
