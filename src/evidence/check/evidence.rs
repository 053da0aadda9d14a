//! Finds the pieces in a file of evidence, among the solver's answers, and tells their kinds.
//!
//! A proof's header is a comment, so it is looked for in the gaps between the lexer's tokens.

use super::{CheckError, EvidenceKind, Input};
use crate::base::input::Position;
use crate::base::number::Rational;
use crate::language::syntax::{Fault, Lexer, Parser, Token};

/// The latest format of proofs that the checker knows.
const VERSION: usize = 3;

/// The start of one piece of evidence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opening {
    pub kind: EvidenceKind,
    /// What the header of a proof says.
    pub check_sat: Option<usize>,
    /// Where the piece starts.
    pub offset: usize,
    /// Where its first step or entry starts.
    pub body: usize,
    /// Whether a `)` ends it.
    pub enclosed: bool,
}

/// The first line of a proof.
#[derive(Clone, Copy, Debug)]
struct Header {
    offset: usize,
    /// A proof from the library names none.
    check_sat: Option<usize>,
}

pub(super) struct Evidence<'e> {
    pub lexer: Lexer<'e>,
    text: &'e str,
}

/// Whether the current token is a reply of the solver that is no evidence.
fn at_answer(lexer: &Lexer) -> bool {
    lexer.token() == Token::Symbol && matches!(lexer.text(), "sat" | "unsat" | "unknown" | "success")
}

impl<'e> Evidence<'e> {
    pub fn new(text: &'e str) -> Self {
        Self { lexer: Lexer::new(text, Position::START), text }
    }

    pub fn error(&mut self, offset: usize, message: impl Into<String>) -> CheckError {
        CheckError::new(Input::Evidence, self.lexer.position(offset), message)
    }

    pub fn locate(&mut self, fault: Fault) -> CheckError {
        let error = self.lexer.locate(&fault);
        CheckError::new(Input::Evidence, error.position, error.message)
    }

    pub fn first(&mut self) -> Result<Opening, CheckError> {
        self.next()?.ok_or_else(|| self.error(self.text.len(), "there is no proof, Farkas reply or model"))
    }

    /// Moves to the body of the next piece. Requires that the one before has been read to its end.
    pub fn next(&mut self) -> Result<Option<Opening>, CheckError> {
        self.opening().map_err(|fault| self.locate(fault))
    }

    fn opening(&mut self) -> Result<Option<Opening>, Fault> {
        let mut header = self.header(None)?;
        while at_answer(&self.lexer) {
            self.lexer.advance();
            header = self.header(header)?;
        }
        let start = self.lexer.offset();
        let (kind, enclosed) = match self.lexer.token() {
            Token::End if header.is_none() => return Ok(None),
            _ => self.kind(&mut header)?,
        };
        let offset = header.map_or(start, |header| header.offset);
        if header.is_some() && kind != EvidenceKind::Proof {
            return Err(Fault::new(offset, "no proof follows this header"));
        }
        let body = if enclosed { self.lexer.offset() } else { start };
        self.lexer.rewind(body);
        Ok(Some(Opening { kind, check_sat: header.and_then(|header| header.check_sat), offset, body, enclosed }))
    }

    /// Tells the kind, and whether the piece is enclosed in parentheses; if so, it stops at the body.
    fn kind(&mut self, header: &mut Option<Header>) -> Result<(EvidenceKind, bool), Fault> {
        self.lexer.expect(Token::Open, "a proof, a Farkas reply or a model")?;
        let offset = self.lexer.offset();
        let kind = match self.lexer.text() {
            "farkas" => EvidenceKind::Farkas,
            "model" => EvidenceKind::Model,
            "error" => return Err(Fault::new(offset, "this is an error reply, not evidence")),
            "(" | ")" => {
                *header = self.header(*header)?;
                let model =
                    !self.lexer.accept(Token::Open) || matches!(self.lexer.text(), "define-fun" | "declare-fun");
                self.lexer.rewind(offset);
                return Ok((if model { EvidenceKind::Model } else { EvidenceKind::Proof }, true));
            }
            _ => return Ok((EvidenceKind::Proof, false)),
        };
        self.lexer.advance();
        Ok((kind, true))
    }

    /// The header just before the current token, or else the one `found`.
    fn header(&self, mut found: Option<Header>) -> Result<Option<Header>, Fault> {
        for (offset, rest) in headers(self.text, &self.lexer) {
            if let Some(earlier) = found {
                return Err(Fault::new(earlier.offset, "no proof follows this header"));
            }
            let (version, rest) = rest.split_once(',').unwrap_or((rest, ""));
            let number = rest.trim().strip_prefix("check-sat ").and_then(|number| number.parse().ok());
            found = match (version.trim().parse(), number) {
                (Ok(1..=VERSION), Some(number @ 1..)) => Some(Header { offset, check_sat: Some(number) }),
                (Ok(1..=VERSION), None) if rest.is_empty() => Some(Header { offset, check_sat: None }),
                (Ok(version), _) if version > VERSION => {
                    let message = format!(
                        "this proof has format version {version}, and this checker knows only those up to \
                         {VERSION}: use a later gainfree"
                    );
                    return Err(Fault::new(offset, message));
                }
                _ => return Err(Fault::new(offset, "expected `; gainfree-proof 1, check-sat N`, N from 1")),
            };
        }
        Ok(found)
    }

    /// Reads the commands of a proof, each by `command`, and its closing parenthesis if it has one.
    pub fn commands(
        &mut self,
        opening: Opening,
        mut command: impl FnMut(&mut Lexer<'e>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.lexer.rewind(opening.body);
        loop {
            let header = headers(self.text, &self.lexer).next();
            match (header, opening.enclosed) {
                (Some((offset, _)), true) => {
                    return Err(Fault::new(offset, "the proof before this header lacks its closing `)`"));
                }
                (None, _) if self.lexer.token() == Token::Open => command(&mut self.lexer)?,
                (None, true) => return self.lexer.close(),
                (None, false) if self.lexer.token() != Token::End && !at_answer(&self.lexer) => {
                    return Err(self.lexer.unexpected("a step"));
                }
                (_, false) => return Ok(()),
            }
        }
    }

    pub fn skip_proof(&mut self, opening: Opening) -> Result<(), CheckError> {
        self.commands(opening, |lexer| lexer.skip_expression().map(drop)).map_err(|fault| self.locate(fault))
    }
}

/// The headers between the last token and the current one: their offsets, and what follows their first word.
fn headers<'e>(text: &'e str, lexer: &Lexer) -> impl Iterator<Item = (usize, &'e str)> {
    let mut end = lexer.since(0).len();
    text[end..lexer.offset()].split_inclusive(['\n', '\r']).filter_map(move |line| {
        end += line.len();
        let (_, comment) = line.split_once(';')?;
        Some((end - comment.len() - 1, comment.trim_start().strip_prefix("gainfree-proof")?))
    })
}

/// Passes exactly this symbol or keyword.
pub(super) fn word(lexer: &mut Lexer, word: &str) -> Result<(), Fault> {
    if lexer.text() != word {
        return Err(lexer.unexpected(&format!("`{word}`")));
    }
    lexer.advance();
    Ok(())
}

/// Reads a constant term, such as `2`, `(- 1.5)` or `1/3`.
pub(super) fn number(parser: &mut Parser) -> Result<Rational, Fault> {
    // Nearly all are small whole numbers, which need no term.
    let text = parser.lexer.text();
    if let (Token::Number, Ok(small)) = (parser.lexer.token(), text.strip_suffix(".0").unwrap_or(text).parse::<i64>()) {
        parser.lexer.advance();
        return Ok(small.into());
    }
    let (offset, term) = (parser.lexer.offset(), parser.term()?);
    parser.terms.value(term).cloned().ok_or_else(|| Fault::new(offset, "expected a number"))
}
