//! The kinds of tokens, with the patterns from which logos makes the scanner.
//!
//! Its states call each other, and an unoptimised build keeps those calls on the stack. So no pattern loops through
//! more than one state: a callback finds the end of a comment or a quotation.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(subpattern letter = r"[0-9a-zA-Z~!@$%^&*_+=<>.?/-]")]
#[logos(skip r"[ \t\r\n]+")]
pub(crate) enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    /// Any word that starts with a digit; the parser finds out whether it is a number.
    #[regex(r"[0-9](?&letter)*")]
    Number,
    #[regex(r"[a-zA-Z~!@$%^&*_+=<>.?/-](?&letter)*")]
    Symbol,
    #[token("|", |scanner| pass_through(scanner, '|'))]
    QuotedSymbol,
    #[regex(r":(?&letter)+")]
    Keyword,
    #[token("\"", pass_string)]
    String,
    #[regex(r"#x[0-9a-fA-F]+|#b[01]+")]
    Bits,
    /// A character that starts no token, or a quotation that does not end.
    Invalid,
    End,
    /// A comment, or a blank that an editor has left: a form feed, Ctrl-Z, a no-break space or a byte-order mark. The
    /// parser never sees one.
    #[token(";", pass_line)]
    #[regex(r"[\x0c\x1a\u{a0}\u{feff}]")]
    Comment,
}

/// Extends the token through the next such character. If there is none, it takes the rest and returns false.
fn pass_through(scanner: &mut Lexer<Token>, closer: char) -> bool {
    let found = scanner.remainder().find(closer);
    scanner.bump(found.map_or(scanner.remainder().len(), |length| length + 1));
    found.is_some()
}

/// Two quotes in a row stand for one.
fn pass_string(scanner: &mut Lexer<Token>) -> bool {
    while pass_through(scanner, '"') {
        if !scanner.remainder().starts_with('"') {
            return true;
        }
        scanner.bump(1);
    }
    false
}

fn pass_line(scanner: &mut Lexer<Token>) {
    let rest = scanner.remainder();
    scanner.bump(rest.find(['\r', '\n']).unwrap_or(rest.len()));
}

/// A token with its place in the text. Both ends are boundaries of characters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}

/// The tokens from an offset on, and then `End` for ever.
#[inline]
pub(super) fn scanner(text: &str, offset: usize) -> impl FnMut() -> Lexeme {
    let mut scanner = Token::lexer(text);
    scanner.bump(offset);
    move || loop {
        let token = scanner.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
        if token != Token::Comment {
            return Lexeme { token, start: scanner.span().start, end: scanner.span().end };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str) -> String {
        let lexemes = std::iter::repeat_with(scanner(text, 0));
        let shown = |Lexeme { token, start, end }| format!("{token:?} {}", &text[start..end]);
        lexemes.take_while(|lexeme| lexeme.token != Token::End).map(shown).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn finds_each_kind_of_token() {
        let cases = [
            ("(<= x1\t1x)", "Open (, Symbol <=, Symbol x1, Number 1x, Close )"),
            ("\u{feff} a ; é )\r\u{a0}b\x0c\x1a;", "Symbol a, Symbol b"),
            ("|a ;é|||b", "QuotedSymbol |a ;é|, QuotedSymbol ||, Symbol b"),
            (r#""a""b" """#, r#"String "a""b", String """#),
            (":named :", "Keyword :named, Invalid :"),
            ("#xaF0g #b012 #x #", "Bits #xaF0, Symbol g, Bits #b01, Number 2, Invalid #x, Invalid #"),
            ("aé, |b c", "Symbol a, Invalid é, Invalid ,, Invalid |b c"),
            (r#""a""b )"#, r#"Invalid "a""b )"#),
        ];
        for (text, expected) in cases {
            assert_eq!(tokens(text), expected);
        }
    }

    #[test]
    fn a_long_token_takes_no_stack() {
        let text = format!(";{0}\n{1}\"{0}\" ", "é\"\"".repeat(200_000), " \u{a0};\n".repeat(200_000));
        let mut next = scanner(&text, 0);
        assert_eq!(next().token, Token::String);
        let Lexeme { token, start, end } = next();
        assert_eq!((token, start, end), (Token::End, text.len(), text.len()));
    }
}
