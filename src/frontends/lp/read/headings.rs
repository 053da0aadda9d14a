//! Tells the headings of a CPLEX LP file from columns that have the same names.
//!
//! The grammar decides where it can, and else the layout of the file. Invariant: a word that neither settles is
//! taken for a heading only if the program has no column of that name. If it has, the file is refused.

use super::lexer::{Kind, Lexer, Token};
use super::{Read, fault, is_any, is_infinity};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Objective,
    Rows,
    Bounds,
    Integers,
    Binaries,
    /// What it would hold. It is accepted while it is empty, as HiGHS writes it.
    Refused(&'static str),
    End,
}

const SEMI_CONTINUOUS: Section = Section::Refused("semi-continuous columns");
const GENERAL_CONSTRAINTS: Section = Section::Refused("general constraints");

/// The spellings of the first word, and the further tokens. A longer heading stands before its prefix.
const HEADINGS: [(&[&str], &[&str], Section); 13] = [
    (&["subject"], &["to"], Section::Rows),
    (&["such"], &["that"], Section::Rows),
    (&["lazy"], &["constraints"], Section::Rows),
    (&["st", "s.t.", "st."], &[], Section::Rows),
    (&["bounds", "bound"], &[], Section::Bounds),
    (&["user"], &["cuts"], Section::Refused("user cuts")),
    (&["general"], &["constraints"], GENERAL_CONSTRAINTS),
    (&["generals", "general", "gen", "integers", "integer", "int"], &[], Section::Integers),
    (&["binaries", "binary", "bin"], &[], Section::Binaries),
    (&["semi"], &["-", "continuous"], SEMI_CONTINUOUS),
    (&["semi", "semis"], &[], SEMI_CONTINUOUS),
    (&["sos"], &[], Section::Refused("ordered sets")),
    (&["end"], &[], Section::End),
];

/// Words that spell a heading, though they may be something else.
pub(super) struct Words<'a> {
    first: Token<'a>,
    last: &'a str,
    several: bool,
    section: Section,
    /// The token after them, and the text after that.
    pub next: Token<'a>,
    pub lexer: Lexer<'a>,
}

impl<'a> Words<'a> {
    pub fn at(first: Token<'a>, lexer: &Lexer<'a>) -> Option<Self> {
        if first.kind != Kind::Name {
            return None;
        }
        HEADINGS.iter().filter(|heading| is_any(first.text, heading.0)).find_map(|&(_, rest, section)| {
            let (mut lexer, mut last) = (lexer.clone(), first.text);
            for word in rest {
                let (is_apart, token) = (lexer.rest.starts_with(char::is_whitespace), lexer.next());
                // With blanks, a hyphen is a minus. Only the heading of the rows may be broken over lines.
                let is_joined = match section {
                    SEMI_CONTINUOUS => !is_apart,
                    _ => !token.starts_line() || matches!(*word, "to" | "that"),
                };
                if !is_joined || token.kind == Kind::Label || !is_any(token.text, &[word]) {
                    return None;
                }
                last = token.text;
            }
            let words = Self { first, last, several: !rest.is_empty(), section, next: lexer.next(), lexer };
            (section != GENERAL_CONSTRAINTS || words.precede_definition()).then_some(words)
        })
    }

    /// The same with a colon after them, which makes the last a label.
    pub fn with_colon(first: Token<'a>, lexer: &Lexer<'a>) -> Option<Self> {
        if first.kind != Kind::Label && first.kind != Kind::Name {
            return None;
        }
        HEADINGS.iter().filter(|heading| is_any(first.text, heading.0)).find_map(|&(_, rest, section)| {
            let mut lexer = lexer.clone();
            let last = match rest {
                [] => first,
                [word] if first.kind == Kind::Name && section == Section::Rows => {
                    Some(lexer.next()).filter(|last| !last.starts_line() && is_any(last.text, &[word]))?
                }
                _ => return None,
            };
            let words = Self { first, last: last.text, several: !rest.is_empty(), section, next: lexer.next(), lexer };
            (last.kind == Kind::Label).then_some(words)
        })
    }

    /// Whether a general constraint follows. If not, `General` heads a list that starts with `constraints`.
    fn precede_definition(&self) -> bool {
        self.next.kind == Kind::Label || self.lexer.clone().next().is_relation()
    }

    /// Whether a name follows that cannot start a row.
    fn precede_lone_name(&self) -> bool {
        let second = self.lexer.clone().next();
        self.next.kind == Kind::Name && !second.is_sign() && !second.is_relation()
    }

    fn following(&self) -> Option<Self> {
        Self::at(self.next, &self.lexer)
    }

    /// Whether words follow that can only be a heading.
    fn precede_heading(&self, is_column: impl Fn(&str) -> bool) -> bool {
        self.following().is_some_and(|next| next.next.kind == Kind::End || !is_column(next.first.text))
    }

    /// Whether the section is one whose first statement may start with a sign.
    fn takes_signs(&self) -> bool {
        matches!(self.section, Section::Rows | Section::Bounds)
    }

    fn is_bounded(&self) -> bool {
        bounds_a_column(self.next)
    }

    /// Whether a bound follows, which no row and no list of columns could be taken for.
    fn precede_bound(&self) -> bool {
        let mut lexer = self.lexer.clone();
        let (token, second, third) = (lexer.after_signs(self.next), lexer.next(), lexer.next());
        if token.kind == Kind::Number || is_infinity(token.text) {
            second.is_relation() && third.kind == Kind::Name
        } else {
            !self.next.is_sign() && bounds_a_column(second)
        }
    }

    /// Whether the signed terms that follow end at a relation, so that they are no part of the objective.
    fn precede_relation(&self) -> bool {
        let ends_objective = |words: Self| match words.section {
            Section::Rows => words.several || (words.first.starts_line() && words.next.starts_line()),
            section => section == Section::Bounds && words.precede_bound(),
        };
        let (mut previous, mut lexer) = (self.next, self.lexer.clone());
        loop {
            let token = lexer.next();
            let goes_on = match (previous.kind, token.kind) {
                (_, Kind::Plus | Kind::Minus) => true,
                (Kind::Number, Kind::Name) => !Self::at(token, &lexer).is_some_and(ends_objective),
                (_, Kind::Name | Kind::Number) => previous.is_sign(),
                _ => false,
            };
            if !goes_on {
                return token.is_relation();
            }
            previous = token;
        }
    }
}

/// Whether the name before this token is the column of a bound.
fn bounds_a_column(token: Token) -> bool {
    token.is_relation() || (token.kind == Kind::Name && is_any(token.text, &["free"]) && !token.starts_line())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Column,
    Heading,
    /// A heading, provided that no column has its name or that the indentation of the whole file sets it apart.
    Doubtful,
}

/// The sections so far, and the habits that the file has shown.
pub(super) struct Headings<'a> {
    pub section: Section,
    seen: Vec<Section>,
    /// The indentation of the last heading that started a line, and whether the last heading did.
    margin: usize,
    on_own_line: bool,
    all_capitalized: bool,
    /// Whether a heading has had a colon after it.
    pub has_colons: bool,
    /// Whether no statement has started at the margin.
    indents: bool,
    doubtful: Vec<Doubt<'a>>,
}

struct Doubt<'a> {
    word: &'a str,
    at_margin: bool,
    /// Among the rows, a second `st` is no likelier than a column that occurs nowhere else.
    repeats_rows: bool,
}

fn is_capitalized(token: Token) -> bool {
    token.text.starts_with(char::is_uppercase)
}

impl<'a> Headings<'a> {
    /// Starts at the word that opens the objective, which has this indentation.
    pub fn new(sense: Token<'a>, margin: usize) -> Self {
        Self {
            section: Section::Objective,
            seen: Vec::new(),
            margin,
            on_own_line: true,
            all_capitalized: is_capitalized(sense),
            has_colons: false,
            indents: true,
            doubtful: Vec::new(),
        }
    }

    fn at_margin(&self, token: Token) -> bool {
        token.indent.is_some_and(|indent| indent <= self.margin)
    }

    fn is_indented(&self, token: Token) -> bool {
        token.starts_line() && !self.at_margin(token)
    }

    pub fn note_statement(&mut self, start: Token) {
        self.indents &= !self.at_margin(start);
    }

    pub fn open(&mut self, words: &Words<'a>, reading: Reading) {
        if reading == Reading::Doubtful {
            let repeats_rows = self.section == Section::Rows && words.section == Section::Rows && !words.several;
            self.doubtful.push(Doubt { word: words.first.text, at_margin: self.at_margin(words.first), repeats_rows });
        }
        self.section = words.section;
        if !self.seen.contains(&words.section) {
            self.seen.push(words.section);
        }
        self.margin = words.first.indent.unwrap_or(self.margin);
        self.on_own_line = words.first.starts_line();
        self.all_capitalized &= is_capitalized(words.first);
    }

    /// Reads words with a colon. One alone may be the name of a row, or before the objective that of the objective.
    pub fn with_colon(&self, words: &Words, may_be_objective: bool) -> Reading {
        let is_alone = words.next.starts_line() || words.next.kind == Kind::End;
        let is_heading = match self.section {
            _ if words.several => true,
            Section::Objective => !may_be_objective || words.next.kind == Kind::Label,
            Section::Rows => is_alone && self.at_margin(words.first) && (self.indents || self.has_colons),
            _ => true,
        };
        if is_heading { Reading::Heading } else { Reading::Column }
    }

    /// Reads words that stand where a statement or a heading may start.
    pub fn between_statements(&self, words: &Words, is_column: impl Fn(&str) -> bool) -> Reading {
        match self.section {
            _ if words.next.kind == Kind::End => Reading::Heading,
            Section::Integers | Section::Binaries if is_column(words.first.text) || is_column(words.last) => {
                self.in_list(words, is_column)
            }
            Section::Integers | Section::Binaries => Reading::Doubtful,
            Section::Rows => self.among_rows(words),
            // A list on the line of its heading may start with a column `free`.
            Section::Bounds if words.is_bounded() && is_column(words.next.text) && !self.is_indented(words.first) => {
                Reading::Doubtful
            }
            Section::Bounds if words.is_bounded() => Reading::Column,
            _ => Reading::Heading,
        }
    }

    fn among_rows(&self, words: &Words) -> Reading {
        match words.section {
            _ if words.next.is_relation() => Reading::Column,
            _ if !words.next.is_sign() => Reading::Heading,
            Section::Bounds if words.precede_bound() => Reading::Heading,
            Section::Rows if words.several => Reading::Heading,
            Section::Rows if self.at_margin(words.first) && words.next.starts_line() => Reading::Doubtful,
            _ => Reading::Column,
        }
    }

    /// Reads the name of a column in a list of columns, where the grammar is of little help.
    fn in_list(&self, words: &Words, is_column: impl Fn(&str) -> bool) -> Reading {
        let at_margin = self.at_margin(words.first);
        let can_open = match words.section {
            Section::Bounds => words.precede_bound(),
            Section::Rows | Section::End => false,
            _ => !self.seen.contains(&words.section) && !words.precede_heading(&is_column),
        };
        if words.next.kind != Kind::Name || (words.section == Section::Bounds && can_open && !is_column("free")) {
            Reading::Heading
        } else if words.several && words.section != SEMI_CONTINUOUS && words.precede_lone_name() {
            Reading::Column
        } else if at_margin && self.indents && words.section != Section::End {
            Reading::Doubtful
        } else if !can_open
            || (self.on_own_line && !at_margin)
            || (self.all_capitalized && !is_capitalized(words.first))
        {
            Reading::Column
        } else {
            Reading::Doubtful
        }
    }

    /// Reads words at the start of a sum or after a number in it, where the sum may also end.
    pub fn within_sum(&self, words: &Words, is_column: impl Fn(&str) -> bool) -> Reading {
        let runs_on = !self.on_own_line && !words.next.starts_line() && !words.precede_heading(&is_column);
        if words.next.kind == Kind::End {
            Reading::Heading
        } else if self.section == Section::Objective {
            self.in_objective(words, is_column(words.first.text))
        } else if !(words.first.starts_line() || runs_on)
            || words.section == Section::End
            || (words.next.kind == Kind::Label && !words.several)
            || self.among_rows(words) == Reading::Column
        {
            Reading::Column
        } else {
            Reading::Doubtful
        }
    }

    fn in_objective(&self, words: &Words, is_column: bool) -> Reading {
        if words.next.is_sign() {
            let opens = match words.section {
                Section::Rows if words.several => return Reading::Heading,
                Section::Bounds if words.precede_bound() => return Reading::Heading,
                // Looking ahead only once for each name keeps the reading linear.
                Section::Rows if is_column => self.at_margin(words.first) || self.at_margin(words.next),
                Section::Rows => words.precede_relation(),
                _ => false,
            };
            return if opens { Reading::Doubtful } else { Reading::Column };
        }
        // As a column it would end the objective, so a heading would have to follow.
        let can_open = |next: &Words| {
            !next.is_bounded() && (next.section == Section::Rows || !next.next.is_sign() || next.precede_bound())
        };
        let Some(next) = words.following().filter(|next| !words.several && can_open(next)) else {
            return Reading::Heading;
        };
        let (at_margin, next_at_margin) = (self.at_margin(words.first), self.at_margin(next.first));
        let rows_follow = next.section == Section::Rows
            && (next.several
                || !words.takes_signs()
                || !next.next.is_sign()
                || (!at_margin && next.next.starts_line()));
        let within_line = !words.first.starts_line() && words.section != Section::Rows;
        let heads_next = at_margin && self.is_indented(next.first) && !next.several;
        if (rows_follow && !heads_next)
            || within_line
            || (next_at_margin && !at_margin)
            || words.section == Section::End
        {
            Reading::Column
        } else {
            Reading::Doubtful
        }
    }

    /// Refuses the file if a doubtful heading has the name of a column.
    pub fn confirm(&self, is_column: impl Fn(&str) -> bool) -> Read<'a, ()> {
        let is_set_apart = |doubt: &Doubt| doubt.at_margin && self.indents;
        match self.doubtful.iter().find(|doubt| (doubt.repeats_rows || is_column(doubt.word)) && !is_set_apart(doubt)) {
            Some(Doubt { word, .. }) => fault(
                word,
                format!(
                    "`{word}` may be a heading or the column of that name: rename the column, or give each heading a line of its own and indent all other lines"
                ),
            ),
            None => Ok(()),
        }
    }
}
