//! The kinds of tokens, and where the next one is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Open,
    Close,
    /// Any word that starts with a digit; the parser finds out whether it is a number.
    Number,
    Symbol,
    QuotedSymbol,
    Keyword,
    String,
    Bits,
    /// A character that starts no token, or a quotation that does not end.
    Invalid,
    End,
}

/// A token with its place in the text. Both ends are boundaries of characters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}

/// The bytes that symbols, numbers and keywords consist of.
static IS_LETTER: [bool; 256] = {
    let letters = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ~!@$%^&*_+=<>.?/-";
    let (mut table, mut index) = ([false; 256], 0);
    while index < letters.len() {
        table[letters[index] as usize] = true;
        index += 1;
    }
    table
};

#[inline]
fn is_letter(byte: u8) -> bool {
    IS_LETTER[usize::from(byte)]
}

/// The first offset from `start` on whose byte does not belong, or the end of the text.
#[inline]
fn run(text: &str, mut start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    while text.as_bytes().get(start).is_some_and(|&byte| belongs(byte)) {
        start += 1;
    }
    start
}

/// The first token from an offset on.
#[inline(always)]
pub(super) fn scan(text: &str, mut start: usize) -> Lexeme {
    // Whether a space comes next is hard to predict, so the first is passed without a branch.
    start += usize::from(text.as_bytes().get(start) == Some(&b' '));
    loop {
        let (token, end) = match text.as_bytes().get(start) {
            None => (Some(Token::End), start),
            Some(&first) if is_letter(first) => {
                let token = if first.is_ascii_digit() { Token::Number } else { Token::Symbol };
                (Some(token), run(text, start + 1, is_letter))
            }
            Some(b'(') => (Some(Token::Open), start + 1),
            Some(b')') => (Some(Token::Close), start + 1),
            Some(byte) if byte.is_ascii_whitespace() => (None, start + 1),
            Some(_) => rare(text, start),
        };
        match token {
            Some(token) => return Lexeme { token, start, end },
            None => start = end,
        }
    }
}

/// The token that starts at an offset, or nothing for a comment or a blank, and where it ends.
fn rare(text: &str, start: usize) -> (Option<Token>, usize) {
    let unless_empty = |token, from, end| (Some(if end > from { token } else { Token::Invalid }), end);
    let past = |quote: char, from: usize| text[from..].find(quote).map(|length| from + length + 1);
    let quoted = |token, end: Option<usize>| end.map_or((Some(Token::Invalid), text.len()), |end| (Some(token), end));
    let mut characters = text[start..].chars();
    match (characters.next().unwrap_or_default(), characters.next()) {
        (';', _) => (None, run(text, start, |byte| !matches!(byte, b'\r' | b'\n'))),
        (blank @ ('\u{a0}' | '\u{feff}'), _) => (None, start + blank.len_utf8()),
        (':', _) => unless_empty(Token::Keyword, start + 1, run(text, start + 1, is_letter)),
        ('#', Some('x')) => unless_empty(Token::Bits, start + 2, run(text, start + 2, |byte| byte.is_ascii_hexdigit())),
        ('#', Some('b')) => unless_empty(Token::Bits, start + 2, run(text, start + 2, |byte| b"01".contains(&byte))),
        ('|', _) => quoted(Token::QuotedSymbol, past('|', start + 1)),
        ('"', _) => {
            // Two quotes in a row stand for one.
            let longer = |&end: &usize| text[end..].starts_with('"').then(|| past('"', end + 1))?;
            quoted(Token::String, std::iter::successors(past('"', start + 1), longer).last())
        }
        (other, _) => (Some(Token::Invalid), start + other.len_utf8()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str) -> String {
        let lexemes = std::iter::successors(Some(scan(text, 0)), |last| Some(scan(text, last.end)));
        let shown = |Lexeme { token, start, end }| format!("{token:?} {}", &text[start..end]);
        lexemes.take_while(|lexeme| lexeme.token != Token::End).map(shown).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn finds_each_kind_of_token() {
        let cases = [
            ("(<= x1\t1x)", "Open (, Symbol <=, Symbol x1, Number 1x, Close )"),
            ("\u{feff} a ; é )\r\u{a0}b\x0c;", "Symbol a, Symbol b"),
            ("|a ;é|||b", "QuotedSymbol |a ;é|, QuotedSymbol ||, Symbol b"),
            (r#""a""b" """#, r#"String "a""b", String """#),
            (":named :", "Keyword :named, Invalid :"),
            ("#xaF0g #b012 #x #", "Bits #xaF0, Symbol g, Bits #b01, Number 2, Invalid #x, Invalid #"),
            ("aé, |b c", "Symbol a, Invalid é, Invalid ,, Invalid |b c"),
            (r#""a""b )"#, r#"String "a", Invalid "b )"#),
        ];
        for (text, expected) in cases {
            assert_eq!(tokens(text), expected);
        }
    }
}
