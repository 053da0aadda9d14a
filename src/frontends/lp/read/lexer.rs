//! The tokens of CPLEX LP files. Keywords are names here, since only their place tells them apart.

use super::Relation;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// A name with a colon after it.
    Label,
    Number,
    Plus,
    Minus,
    Relation(Relation),
    /// A character that the format has no use for.
    Stray,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The blanks before it, if a line ends between it and the token before.
    pub indent: Option<usize>,
}

impl Token<'_> {
    pub fn starts_line(self) -> bool {
        self.indent.is_some()
    }

    pub fn is_sign(self) -> bool {
        matches!(self.kind, Kind::Plus | Kind::Minus)
    }

    pub fn is_relation(self) -> bool {
        matches!(self.kind, Kind::Relation(_))
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub rest: &'a str,
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(c, '!'..=')' | ',' | '.' | '/' | ';' | '?' | '@' | '[' | ']' | '_' | '`' | '{'..='~')
}

/// The length of the number at the start. In `2e1` the `e` starts an exponent, but in `2e` and `2ex` a name.
fn number_length(bytes: &[u8]) -> usize {
    let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let end = bytes.iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

/// Skips the `*` of `2*x`, which says nothing.
fn after_star(text: &str) -> &str {
    let factor =
        text.trim_start_matches([' ', '\t']).strip_prefix('*').map(|rest| rest.trim_start_matches([' ', '\t']));
    factor.filter(|rest| rest.starts_with(|c: char| in_name(c) && !c.is_ascii_digit() && c != '.')).unwrap_or(text)
}

impl<'a> Lexer<'a> {
    /// The token that was just read, or if it is a sign, the first after it that is none.
    pub fn after_signs(&mut self, mut token: Token<'a>) -> Token<'a> {
        while token.is_sign() {
            token = self.next();
        }
        token
    }

    /// The first token after the signed terms that start with the token that was just read.
    pub fn after_terms(&mut self, mut token: Token<'a>) -> Token<'a> {
        while token.is_sign() {
            token = self.after_signs(token);
            for part in [Kind::Number, Kind::Name] {
                if token.kind == part {
                    token = self.next();
                }
            }
        }
        token
    }

    pub fn next(&mut self) -> Token<'a> {
        let before = self.rest;
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('\\') {
            self.rest = self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..].trim_start();
        }
        let skipped = &before[..before.len() - self.rest.len()];
        let indent = skipped.bytes().rev().position(|byte| byte == b'\n');

        let word = self.rest.find(|c| !in_name(c)).unwrap_or(self.rest.len());
        if let Some(rest) = self.rest[word..].trim_start_matches([' ', '\t']).strip_prefix(':').filter(|_| word > 0) {
            let text = &std::mem::replace(&mut self.rest, rest)[..word];
            return Token { kind: Kind::Label, text, indent };
        }
        let (kind, length) = match self.rest.as_bytes() {
            [] => (Kind::End, 0),
            [b'+', ..] => (Kind::Plus, 1),
            [b'-', ..] => (Kind::Minus, 1),
            [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(Relation::AtMost), 2),
            [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(Relation::AtLeast), 2),
            [b'=', b'=', ..] => (Kind::Relation(Relation::Equal), 2),
            [b'<', ..] => (Kind::Relation(Relation::AtMost), 1),
            [b'>', ..] => (Kind::Relation(Relation::AtLeast), 1),
            [b'=', ..] => (Kind::Relation(Relation::Equal), 1),
            bytes @ [b'0'..=b'9' | b'.', ..] => (Kind::Number, number_length(bytes)),
            // A name may start so, but must not hide a decimal comma, a fraction or the end of a statement.
            [b';', ..] if word > 1 => (Kind::Name, word),
            [b',' | b'/', next, ..] if word > 1 && !skipped.is_empty() && !next.is_ascii_digit() => (Kind::Name, word),
            [b',' | b'/' | b'[' | b';', ..] => (Kind::Stray, 1),
            _ if word > 0 => (Kind::Name, word),
            _ => (Kind::Stray, self.rest.chars().next().map_or(0, char::len_utf8)),
        };
        let (text, rest) = self.rest.split_at(length);
        self.rest = if kind == Kind::Number { after_star(rest) } else { rest };
        Token { kind, text, indent }
    }
}
