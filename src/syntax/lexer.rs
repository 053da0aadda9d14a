//! Tokens, with one of lookahead, and their places.

use logos::Logos;

use super::fault::Fault;
use crate::input::{InputError, Position, count_lines};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0c\u{a0}\u{feff}]+")]
#[logos(skip(r";[^\r\n]*", allow_greedy = true))]
pub(crate) enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    /// Any word that starts with a digit; the parser finds out whether it is a number.
    #[regex(r"[0-9][0-9a-zA-Z~!@$%^&*_+=<>.?/-]*")]
    Number,
    #[regex(r"[a-zA-Z~!@$%^&*_+=<>.?/-][0-9a-zA-Z~!@$%^&*_+=<>.?/-]*")]
    Symbol,
    #[regex(r"\|[^|]*\|")]
    QuotedSymbol,
    #[regex(r":[0-9a-zA-Z~!@$%^&*_+=<>.?/-]+")]
    Keyword,
    #[regex(r#""([^"]|"")*""#)]
    String,
    #[regex(r"#x[0-9a-fA-F]+|#b[01]+")]
    Bits,
    /// A character that starts no token, or a quotation that does not end.
    Invalid,
    End,
}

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

pub(crate) struct Lexer<'s> {
    tokens: logos::Lexer<'s, Token>,
    token: Token,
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
            tokens: Token::lexer(text),
            token: Token::End,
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
        self.token
    }

    #[inline]
    pub fn text(&self) -> &'s str {
        self.tokens.slice()
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.tokens.span().start
    }

    /// The text from an offset to the end of the last token that was passed.
    pub fn since(&self, offset: usize) -> &'s str {
        &self.tokens.source()[offset..self.previous_end]
    }

    #[inline]
    pub fn advance(&mut self) {
        self.previous_end = self.tokens.span().end;
        self.token = self.tokens.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
    }

    /// Passes the current token if it is of this kind.
    #[inline]
    pub fn accept(&mut self, token: Token) -> bool {
        let found = self.token == token;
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
        self.expect(Token::Open, "`(`").map(drop)
    }

    #[inline]
    pub fn close(&mut self) -> Result<(), Fault> {
        self.expect(Token::Close, "`)`").map(drop)
    }

    /// Passes a symbol and returns it without its bars.
    #[inline]
    pub fn symbol(&mut self) -> Result<&'s str, Fault> {
        let text = self.text();
        if self.accept(Token::QuotedSymbol) {
            Ok(&text[1..text.len() - 1])
        } else {
            self.expect(Token::Symbol, "a symbol")
        }
    }

    /// Passes one s-expression and returns its text.
    pub fn skip_expression(&mut self) -> Result<&'s str, Fault> {
        let (start, mut depth) = (self.offset(), 0_usize);
        loop {
            match self.token {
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
        self.tokens = Token::lexer(self.tokens.source());
        self.tokens.bump(offset);
        self.advance();
    }

    /// After a fault in the command that starts at an offset, moves to the next command. If the text ends first,
    /// that is the likely cause, and the fault says so.
    pub fn recover(&mut self, start: usize, fault: &mut Fault) {
        self.rewind(start);
        if self.token != Token::Open {
            while !matches!(self.token, Token::Open | Token::End) {
                self.advance();
            }
            return;
        }
        let mut depth = 0_usize;
        while self.token != Token::End {
            depth = depth + usize::from(self.token == Token::Open) - usize::from(self.token == Token::Close);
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
        let first = self.tokens.source()[self.offset()..].chars().next().unwrap_or_default();
        let message = match self.token {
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
        self.known = (offset, position.after(&self.tokens.source()[from..offset]));
        self.known.1
    }

    /// Requires an offset that is not before that of the last call.
    pub fn line(&mut self, offset: usize) -> usize {
        let passed = &self.tokens.source().as_bytes()[self.counted.0..offset];
        self.counted = (offset, self.counted.1 + count_lines(passed));
        self.counted.1
    }

    pub fn locate(&mut self, fault: &Fault) -> InputError {
        InputError::new(self.position(fault.offset()), fault.to_string())
    }
}
