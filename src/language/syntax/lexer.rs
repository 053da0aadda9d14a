//! Tokens and their places. They are found in batches, so that the parser can see which names are coming.

use super::fault::Fault;
pub(crate) use super::token::Token;
use super::token::{Lexeme, scanner};
use crate::base::input::{InputError, Position, count_lines};

/// A text on one line, without comments.
pub(super) fn one_line(text: &str) -> String {
    let (mut lexer, mut line) = (Lexer::new(text, Position::START), String::new());
    let mut previous = Token::Open;
    while lexer.token() != Token::End {
        line.extend([if previous == Token::Open || lexer.token() == Token::Close { "" } else { " " }, lexer.text()]);
        previous = lexer.token();
        lexer.advance();
    }
    line
}

/// The most tokens in a batch. Batches start small, since the reader may want no more than a few tokens.
pub(super) const BATCH: usize = 256;

pub(crate) struct Lexer<'s> {
    source: &'s str,
    current: Lexeme,
    /// The tokens from `next` on follow the current one.
    batch: Vec<Lexeme>,
    next: usize,
    /// Whether `coming_arguments` has yet to show this batch.
    is_fresh: bool,
    /// The end of the token before the current one.
    previous_end: usize,
    origin: Position,
    /// The last offset whose position was asked for; questions mostly come in ascending order.
    known: (usize, Position),
    /// The same for lines alone, which every assertion asks for.
    counted: (usize, usize),
}

impl<'s> Lexer<'s> {
    /// A lexer for a text that starts at the given position of its file.
    pub fn new(text: &'s str, origin: Position) -> Self {
        let mut lexer = Self {
            source: text,
            current: Lexeme { token: Token::End, start: 0, end: 0 },
            batch: Vec::new(),
            next: 0,
            is_fresh: false,
            previous_end: 0,
            origin,
            known: (0, origin),
            counted: (0, origin.line),
        };
        lexer.advance();
        lexer
    }

    #[inline]
    pub fn token(&self) -> Token {
        self.current.token
    }

    #[inline]
    pub fn text(&self) -> &'s str {
        &self.source[self.current.start..self.current.end]
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.current.start
    }

    /// The text from an offset to the end of the last token that was passed.
    pub fn since(&self, offset: usize) -> &'s str {
        &self.source[offset..self.previous_end]
    }

    #[inline]
    pub fn advance(&mut self) {
        self.previous_end = self.current.end;
        if self.next == self.batch.len() {
            self.refill();
        }
        self.current = self.batch[self.next];
        self.next += 1;
    }

    #[inline(never)]
    fn refill(&mut self) {
        let size = (2 * self.batch.len()).clamp(4, BATCH);
        self.batch.clear();
        (self.next, self.is_fresh) = (0, true);
        let mut next = scanner(self.source, self.current.end);
        self.batch.extend((0..size).map(|_| next()));
    }

    /// Once for each batch: the symbols in the rest of it that do not follow a `(`.
    #[inline]
    pub(super) fn coming_arguments(&mut self) -> Option<impl Iterator<Item = &'s str>> {
        let is_argument = |pair: &&[Lexeme]| pair[0].token != Token::Open && pair[1].token == Token::Symbol;
        let text = |pair: &[Lexeme]| &self.source[pair[1].start..pair[1].end];
        std::mem::take(&mut self.is_fresh).then(|| self.batch[self.next - 1..].windows(2).filter(is_argument).map(text))
    }

    /// Passes the current token if it is of this kind.
    #[inline]
    pub fn accept(&mut self, token: Token) -> bool {
        let found = self.token() == token;
        if found {
            self.advance();
        }
        found
    }

    /// Passes a token of this kind and returns its text; `what` describes it to the user.
    #[inline]
    pub fn expect(&mut self, token: Token, what: &str) -> Result<&'s str, Fault> {
        let text = self.text();
        if self.accept(token) { Ok(text) } else { Err(self.unexpected(what)) }
    }

    #[inline]
    pub fn open(&mut self) -> Result<(), Fault> {
        if self.accept(Token::Open) { Ok(()) } else { Err(self.unexpected("`(`")) }
    }

    #[inline]
    pub fn close(&mut self) -> Result<(), Fault> {
        if self.accept(Token::Close) { Ok(()) } else { Err(self.unexpected("`)`")) }
    }

    /// Passes a symbol and returns it without its bars.
    #[inline]
    pub fn symbol(&mut self) -> Result<&'s str, Fault> {
        let bars = match self.token() {
            Token::Symbol => 0,
            Token::QuotedSymbol => 1,
            _ => return Err(self.unexpected("a symbol")),
        };
        let name = &self.source[self.current.start + bars..self.current.end - bars];
        self.advance();
        Ok(name)
    }

    /// Passes one s-expression and returns its text.
    pub fn skip_expression(&mut self) -> Result<&'s str, Fault> {
        let (start, mut depth) = (self.offset(), 0_usize);
        loop {
            match self.token() {
                Token::Open => depth += 1,
                Token::Close if depth > 0 => depth -= 1,
                Token::Close | Token::End | Token::Invalid => return Err(self.unexpected("an s-expression")),
                _ => {}
            }
            self.advance();
            if depth == 0 {
                return Ok(self.since(start));
            }
        }
    }

    /// Goes back to the token at an offset.
    pub fn rewind(&mut self, offset: usize) {
        (self.current.end, self.next) = (offset, 0);
        self.batch.clear();
        self.advance();
    }

    /// After a fault in the command that starts at an offset, moves to the next command. If the text ends first,
    /// that is the likely cause, and the fault says so.
    pub fn recover(&mut self, start: usize, fault: &mut Fault) {
        self.rewind(start);
        if self.token() != Token::Open {
            while !matches!(self.token(), Token::Open | Token::End) {
                self.advance();
            }
            return;
        }
        let mut depth = 0_usize;
        while self.token() != Token::End {
            depth = depth + usize::from(self.token() == Token::Open) - usize::from(self.token() == Token::Close);
            self.advance();
            if depth == 0 {
                return;
            }
        }
        fault.never_ends();
    }

    /// The fault of finding the current token where `what` should be.
    #[cold]
    pub fn unexpected(&self, what: &str) -> Fault {
        let first = self.source[self.offset()..].chars().next().unwrap_or_default();
        let message = match self.token() {
            Token::End => {
                let message = format!("the input ends where {what} should be: it is truncated, or a `)` is missing");
                return Fault::truncated(self.offset(), message);
            }
            Token::Invalid if matches!(first, '"' | '|') => {
                let message = format!("this {first} is never closed: the input may be truncated");
                return Fault::truncated(self.offset(), message);
            }
            Token::Invalid if first == '\x1b' => "the input has a terminal's colour codes: remove them".into(),
            Token::Invalid => {
                format!("unexpected character {first:?} (a symbol with such characters goes between bars)")
            }
            _ => format!("expected {what}, found `{}`", self.text().chars().take(60).collect::<String>()),
        };
        Fault::new(self.offset(), message)
    }

    pub fn position(&mut self, offset: usize) -> Position {
        let (from, position) = if offset >= self.known.0 { self.known } else { (0, self.origin) };
        self.known = (offset, position.after(&self.source[from..offset]));
        self.known.1
    }

    /// Requires an offset that is not before that of the last call.
    pub fn line(&mut self, offset: usize) -> usize {
        let passed = &self.source.as_bytes()[self.counted.0..offset];
        self.counted = (offset, self.counted.1 + count_lines(passed));
        self.counted.1
    }

    pub fn locate(&mut self, fault: &Fault) -> InputError {
        InputError::new(self.position(fault.offset()), fault.to_string())
    }
}
