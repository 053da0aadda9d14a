//! Reads terms, with an explicit stack in place of recursion. `let`, labels and macros are resolved here.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::Parser;
use super::lexer::{Fault, Token};
use super::names::Meaning;
use crate::limits::{MACRO_EXPANSION, NESTING_DEPTH};
use crate::number::{ParseRationalError, Rational};
use crate::term::{Kind, Op, Sort, Term, TermError};

/// What an open parenthesis is waiting for.
#[derive(Clone, Copy, Debug)]
enum Frame {
    /// The arguments from `start` on, of an operator or of a macro.
    Apply {
        head: Head,
        start: usize,
        offset: usize,
    },
    /// The value of a `let` binding; the bindings from `first` on belong to this `let`.
    Binding {
        first: usize,
    },
    Body {
        first: usize,
    },
    Annotated,
}

#[derive(Clone, Copy, Debug)]
enum Head {
    Op(Op),
    Macro(u32),
    /// With its index.
    Divisible(Term),
}

/// Kept between terms, so that reading one allocates nothing.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    frames: Vec<Frame>,
    args: Vec<Term>,
    expanded: usize,
}

/// A name of an open `let`. Before the body it holds the new meaning, and within the body the hidden one.
struct Binding<'s> {
    name: &'s str,
    other: Option<Meaning>,
    in_force: bool,
}

pub(super) fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "<=" => Op::Le,
        "+" => Op::Add,
        "-" => Op::Sub,
        "*" => Op::Mul,
        "/" => Op::Div,
        "<" => Op::Lt,
        ">" => Op::Gt,
        "=" => Op::Eq,
        ">=" => Op::Ge,
        "or" => Op::Or,
        "=>" => Op::Implies,
        "and" => Op::And,
        "not" => Op::Not,
        "ite" => Op::Ite,
        "xor" => Op::Xor,
        "distinct" => Op::Distinct,
        "to_real" => Op::ToReal,
        _ => return None,
    })
}

/// The operators that some logics lack, so that a script may give their names a meaning of its own.
fn optional_operator(name: &str) -> Option<Op> {
    [Op::Abs, Op::IntDiv, Op::Mod, Op::ToInt, Op::IsInt].into_iter().find(|op| op.name() == name)
}

/// What a name of another SMT-LIB theory or binder is called in a message.
fn foreign(name: &str) -> Option<String> {
    let prefixed = ["bv", "str.", "re.", "fp.", "seq.", "set.", "real.", "int.", "roundNearest", "roundToward"]
        .iter()
        .any(|start| name.starts_with(start));
    match name {
        "forall" | "exists" => Some("quantifiers".into()),
        "_" => Some("indexed identifiers".into()),
        "rem" | "divisible" | "^" | "**" | "exp" | "sin" | "cos" | "sqrt" | "select" | "store" | "concat" | "match"
        | "lambda" | "fp" | "ubv_to_int" | "sbv_to_int" | "RNE" | "RNA" | "RTP" | "RTN" | "RTZ" => {
            Some(format!("`{name}`"))
        }
        _ => prefixed.then(|| format!("`{name}`")),
    }
}

impl<'s> Parser<'_, 's> {
    /// Reads one term. After a fault, every `let` is undone; the caller takes back the labels.
    pub fn term(&mut self) -> Result<Term, Fault> {
        let mut buffers = std::mem::take(&mut self.names.buffers);
        let mut bindings = Vec::new();
        let result = self.read(&mut buffers, &mut bindings);
        self.unbind(&mut bindings, 0);
        buffers.frames.clear();
        buffers.args.clear();
        buffers.expanded = 0;
        self.names.buffers = buffers;
        result
    }

    /// Reads a term that has to be a formula, or has to be a number.
    pub fn term_of(&mut self, formula: bool) -> Result<Term, Fault> {
        let offset = self.lexer.offset();
        let term = self.term()?;
        let sort = self.terms.sort(term);
        if (sort == Sort::Bool) == formula {
            return Ok(term);
        }
        let wanted = if formula { "Bool" } else { "Int or Real" };
        Err(Fault::new(offset, format!("expected a term of sort {wanted}, found one of sort {sort}")))
    }

    fn read(&mut self, buffers: &mut Buffers, bindings: &mut Vec<Binding<'s>>) -> Result<Term, Fault> {
        loop {
            let offset = self.lexer.offset();
            let term = match (self.lexer.token(), buffers.frames.last()) {
                (Token::Open, _) => match self.open(buffers, bindings)? {
                    Some(term) => term,
                    None => continue,
                },
                (Token::Close, Some(&Frame::Apply { head, start, offset })) => {
                    self.lexer.advance();
                    buffers.frames.pop();
                    let term = self.apply(head, &buffers.args[start..], &mut buffers.expanded, offset)?;
                    buffers.args.truncate(start);
                    term
                }
                (Token::Symbol | Token::QuotedSymbol, _) => self.constant()?,
                (Token::Number, _) => {
                    let text = self.lexer.text();
                    self.lexer.advance();
                    self.number(text, offset)?
                }
                (Token::String | Token::Bits, _) => {
                    return Err(Fault::unsupported(offset, "strings and bit-vectors"));
                }
                _ => return Err(self.lexer.unexpected("a term")),
            };
            // Hands the finished term to the frames that it completes.
            loop {
                match buffers.frames.last_mut() {
                    None => return Ok(term),
                    Some(Frame::Apply { .. }) => break buffers.args.push(term),
                    Some(frame @ &mut Frame::Binding { first }) => {
                        if let Some(binding) = bindings.last_mut() {
                            binding.other = Some(Meaning::Term(term));
                        }
                        self.lexer.close()?;
                        break *frame = self.next_binding(bindings, first)?;
                    }
                    Some(&mut Frame::Body { first }) => self.unbind(bindings, first),
                    Some(Frame::Annotated) => self.attributes(term)?,
                }
                self.lexer.close()?;
                buffers.frames.pop();
            }
        }
    }

    /// Reads `(` and what follows it. Returns a term if that is one already, and otherwise opens a frame.
    fn open(&mut self, buffers: &mut Buffers, bindings: &mut Vec<Binding<'s>>) -> Result<Option<Term>, Fault> {
        let offset = self.lexer.offset();
        if buffers.frames.len() >= NESTING_DEPTH {
            return Err(Fault::unsupported(offset, format!("a term nested deeper than {NESTING_DEPTH} (limit)")));
        }
        self.lexer.advance();
        let (bare, name_offset) = (self.lexer.token() == Token::Symbol, self.lexer.offset());
        if self.lexer.accept(Token::Open) {
            let head = self.indexed(name_offset)?;
            buffers.frames.push(Frame::Apply { head, start: buffers.args.len(), offset });
            return Ok(None);
        }
        let name = self.lexer.symbol().map_err(|_| self.lexer.unexpected("an operator"))?;
        let apply = |head| Frame::Apply { head, start: buffers.args.len(), offset };
        let frame = match (operator(name), name) {
            (Some(op), _) => apply(Head::Op(op)),
            (_, "let") if bare => {
                self.lexer.open()?;
                self.next_binding(bindings, bindings.len())?
            }
            (_, "!") if bare => Frame::Annotated,
            (_, "as") if bare => return self.qualified().map(Some),
            _ => match self.names.get(name) {
                Some(Meaning::Macro(index)) => apply(Head::Macro(index)),
                Some(Meaning::Term(_)) => {
                    return Err(Fault::new(name_offset, format!("`{name}` takes no arguments")));
                }
                None if let Some(op) = optional_operator(name) => apply(Head::Op(op)),
                meaning => return Err(self.unusable(name, meaning, name_offset)),
            },
        };
        buffers.frames.push(frame);
        Ok(None)
    }

    /// The rest of an operator that starts with `(`.
    fn indexed(&mut self, offset: usize) -> Result<Head, Fault> {
        if !matches!(self.lexer.text(), "_" | "as") {
            return Err(Fault::new(offset, "expected an operator, found `(`"));
        }
        if (self.lexer.symbol()?, self.lexer.symbol().ok()) != ("_", Some("divisible")) {
            return Err(Fault::unsupported(offset, "indexed or qualified functions"));
        }
        let (offset, text) = (self.lexer.offset(), self.lexer.expect(Token::Number, "a numeral")?);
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

    fn unbind(&mut self, bindings: &mut Vec<Binding<'s>>, first: usize) {
        for binding in bindings.drain(first..).rev().filter(|binding| binding.in_force) {
            self.names.shadow(binding.name, binding.other);
        }
    }

    fn attributes(&mut self, term: Term) -> Result<(), Fault> {
        while self.lexer.token() != Token::Close {
            if self.lexer.expect(Token::Keyword, "an attribute")? == ":named" {
                let name = self.fresh_name()?;
                self.names.define(name, Meaning::Term(term));
                self.names.labels.push((name.to_owned(), term));
            } else if !matches!(self.lexer.token(), Token::Keyword | Token::Close) {
                self.lexer.skip_expression()?;
            }
        }
        Ok(())
    }

    /// Reads a symbol that has no meaning yet.
    pub(super) fn fresh_name(&mut self) -> Result<&'s str, Fault> {
        let offset = self.lexer.offset();
        let name = self.lexer.symbol()?;
        if self.names.get(name).is_some() || operator(name).is_some() || matches!(name, "true" | "false") {
            return Err(Fault::new(offset, format!("`{name}` is already declared")));
        }
        Ok(name)
    }

    /// The rest of `(as SYMBOL SORT)`.
    fn qualified(&mut self) -> Result<Term, Fault> {
        if self.lexer.token() == Token::Open {
            return Err(Fault::unsupported(self.lexer.offset(), "indexed identifiers"));
        }
        let (term, offset) = (self.constant()?, self.lexer.offset());
        if self.sort()? != Some(self.terms.sort(term)) {
            return Err(Fault::new(offset, format!("the symbol has sort {}", self.terms.sort(term))));
        }
        self.lexer.close().map(|()| term)
    }

    #[inline]
    fn constant(&mut self) -> Result<Term, Fault> {
        let (bare, offset) = (self.lexer.token() == Token::Symbol, self.lexer.offset());
        let name = self.lexer.symbol()?;
        match (self.names.get(name), name.strip_prefix('-')) {
            (Some(Meaning::Term(term)), _) => Ok(term),
            (None, _) if name == "true" => Ok(Term::TRUE),
            (None, _) if name == "false" => Ok(Term::FALSE),
            (None, Some(digits)) if bare && digits.starts_with(|c: char| c.is_ascii_digit()) => {
                let magnitude = self.number(digits, offset)?;
                Ok(self.terms.app(Op::Sub, &[magnitude]))
            }
            (meaning, _) => Err(self.unusable(name, meaning, offset)),
        }
    }

    fn unusable(&self, name: &str, meaning: Option<Meaning>, offset: usize) -> Fault {
        match meaning {
            Some(Meaning::Unsupported) => {
                Fault::unsupported(offset, format!("`{name}`, an uninterpreted function or a symbol of another theory"))
            }
            Some(Meaning::Refused(index)) => Fault::unsupported(offset, &self.names.refusals[index as usize]),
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
    fn number(&mut self, text: &str, offset: usize) -> Result<Term, Fault> {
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

    fn apply(&mut self, head: Head, args: &[Term], expanded: &mut usize, offset: usize) -> Result<Term, Fault> {
        match head {
            Head::Op(op) => self.terms.apply(op, args).map_err(|error| term_fault(error, offset)),
            Head::Divisible(index) => match *args {
                [term] => self.terms.apply(Op::Divisible, &[term, index]).map_err(|error| term_fault(error, offset)),
                _ => Err(Fault::new(offset, format!("`divisible` takes 1 argument, not {}", args.len()))),
            },
            Head::Macro(index) => self.expand(index, args, expanded, offset),
        }
    }

    fn expand(&mut self, index: u32, args: &[Term], expanded: &mut usize, offset: usize) -> Result<Term, Fault> {
        let definition = &self.names.macros[index as usize];
        let parameters = &definition.parameters;
        if parameters.len() != args.len() {
            let message = format!("the function has arity {}, not {}", parameters.len(), args.len());
            return Err(Fault::new(offset, message));
        }
        let suits = |index: &usize| self.terms.sort(args[*index]).fits(self.terms.sort(parameters[*index]));
        if let Some(index) = (0..args.len()).find(|index| !suits(index)) {
            let sort = self.terms.sort(parameters[index]);
            return Err(Fault::new(offset, format!("argument {} must have sort {sort}", index + 1)));
        }
        *expanded += definition.size;
        if *expanded > MACRO_EXPANSION {
            let what = format!("definitions that expand to more than {MACRO_EXPANSION} terms (limit)");
            return Err(Fault::unsupported(offset, what));
        }
        let mut images: HashMap<Term, Term> = parameters.iter().copied().zip(args.iter().copied()).collect();
        let image = |images: &HashMap<Term, Term>, term: &Term| *images.get(term).unwrap_or(term);
        for &term in &definition.dependent {
            let Kind::App(op) = self.terms.kind(term) else { continue };
            let args: SmallVec<[Term; 4]> = self.terms.args(term).iter().map(|arg| image(&images, arg)).collect();
            images.insert(term, self.terms.apply(op, &args).map_err(|error| term_fault(error, offset))?);
        }
        Ok(image(&images, &definition.body))
    }
}

fn term_fault(error: TermError, offset: usize) -> Fault {
    match error {
        TermError::Arity(..) | TermError::Sort(..) => Fault::new(offset, error.to_string()),
        _ => Fault::unsupported(offset, error),
    }
}
