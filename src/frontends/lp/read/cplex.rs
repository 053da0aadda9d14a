//! Reads CPLEX LP files: an objective, and then sections of rows, bounds and integer columns.

use hashbrown::{HashMap, HashSet};

use super::headings::{Headings, Reading, Section, Words};
use super::lexer::{Kind, Lexer, Token};
use super::{Limit, Read, Relation, arithmetic, fault, is_any, is_infinity, number, sense};
use crate::base::linear::{Expr, Terms, Var};
use crate::base::number::Rational;
use crate::frontends::lp::program::{Bounds, Program};

struct Reader<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    headings: Headings<'a>,
    program: Program,
    columns: HashMap<&'a str, Var>,
    labels: HashSet<&'a str>,
    /// The columns that a line of their own has shown to be meant as names.
    declared: HashSet<Var>,
    binaries: Vec<Var>,
    /// The column that PuLP's row `_dummy` holds at 0.
    dummy: Option<Var>,
}

/// A sum, and the first of its lines that might as well start a row.
struct Sum<'a> {
    expr: Expr,
    doubtful_line: Option<&'a str>,
}

pub(super) fn read(text: &str) -> Read<'_, Program> {
    let mut lexer = Lexer { rest: text };
    let first = lexer.next();
    let Some(maximize) = sense(first.text) else {
        return fault(
            first.text,
            "expected an MPS file, which starts with NAME or ROWS, or a CPLEX LP file, which starts with Minimize or Maximize",
        );
    };
    let margin = first.indent.unwrap_or(text.len() - text.trim_start().len());
    let token = lexer.next();
    let reader = Reader {
        lexer,
        token,
        headings: Headings::new(first, margin),
        program: Program::new(),
        columns: HashMap::new(),
        labels: HashSet::new(),
        declared: HashSet::new(),
        binaries: Vec::new(),
        dummy: None,
    };
    reader.read(maximize)
}

impl Relation {
    fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

impl<'a> Reader<'a> {
    fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.lexer.next())
    }

    fn expected<T>(&self, what: &str) -> Read<'a, T> {
        match self.token.text {
            at @ ("[" | "^") => fault(at, "a quadratic term is not part of a linear program"),
            at @ "-" if self.lexer.rest.starts_with('>') => fault(at, "an indicator is not part of a linear program"),
            at @ "*" => fault(at, "`*` may only stand between a number and a name, as in `2*x`"),
            at @ "/" => fault(at, "the format has no division: write the factor as a decimal, as in `0.5 x`"),
            at @ "" => fault(at, format!("expected {what}, found the end of the input")),
            at @ "," => fault(at, format!("expected {what}, found `,`: decimals are written with a point")),
            at => fault(at, format!("expected {what}, found `{at}`")),
        }
    }

    /// Opens a section, if words stand here and are read as its heading.
    fn open(&mut self, read: impl Fn(&Self, &Words<'a>) -> Reading) -> bool {
        let Some(words) = Words::at(self.token, &self.lexer) else { return false };
        let reading = read(self, &words);
        if reading != Reading::Column {
            self.headings.open(&words, reading);
            (self.token, self.lexer) = (words.next, words.lexer);
        }
        reading != Reading::Column
    }

    /// The same for words with a colon.
    fn open_with_colon(&mut self, may_be_objective: bool) -> bool {
        let Some(words) = Words::with_colon(self.token, &self.lexer) else { return false };
        let reading = self.headings.with_colon(&words, may_be_objective);
        if reading == Reading::Heading {
            self.headings.open(&words, reading);
            self.headings.has_colons = true;
            (self.token, self.lexer) = (words.next, words.lexer);
        }
        reading == Reading::Heading
    }

    fn open_between_statements(&mut self) -> bool {
        self.open_with_colon(false)
            || self.open(|reader, words| {
                reader.headings.between_statements(words, |name| reader.columns.contains_key(name))
            })
    }

    fn open_within_sum(&mut self) -> bool {
        self.open_with_colon(true)
            || self.open(|reader, words| reader.headings.within_sum(words, |name| reader.columns.contains_key(name)))
    }

    fn read(mut self, maximize: bool) -> Read<'a, Program> {
        let read = self.sections();
        // A column that was taken for a heading is the cause of any later fault.
        self.headings.confirm(|name| self.columns.contains_key(name)).and(read)?;
        let undeclared = self.columns.iter().filter(|(_, column)| !self.declared.contains(*column));
        let mut names: Vec<&str> =
            undeclared.map(|(&name, _)| name).filter(|name| arithmetic::has_signs(name)).collect();
        names.sort_unstable_by_key(|name| name.as_ptr());
        arithmetic::refuse(&names, |name| self.columns.contains_key(name))?;
        self.program.maximize = maximize;
        Ok(self.finish())
    }

    fn sections(&mut self) -> Read<'a, ()> {
        if !self.open_within_sum() {
            self.objective()?;
        }
        while self.headings.section != Section::End {
            if self.open_between_statements() {
                continue;
            }
            self.headings.note_statement(self.token);
            match self.headings.section {
                Section::Rows => self.row()?,
                Section::Bounds => self.bound()?,
                Section::Integers | Section::Binaries => self.integer()?,
                Section::Refused(what) => {
                    return fault(self.token.text, format!("{what} are not part of a linear program"));
                }
                Section::Objective | Section::End => return self.expected("`+`, `-` or Subject To"),
            }
        }
        if self.token.kind == Kind::End { Ok(()) } else { self.expected("nothing after End") }
    }

    fn objective(&mut self) -> Read<'a, ()> {
        self.headings.note_statement(self.token);
        if self.token.kind == Kind::Label {
            self.advance();
        }
        if !self.open_within_sum() {
            let objective = self.sum(true, self.token)?.expr;
            self.program.minimize(objective);
        }
        Ok(())
    }

    fn finish(mut self) -> Program {
        for column in self.binaries {
            self.program.columns[column.index()].bounds.upper.get_or_insert(Rational::ONE);
        }
        if let Some(column) = self.dummy.map(|column| &mut self.program.columns[column.index()])
            && column.bounds == Bounds::at_least(0)
        {
            column.bounds = Bounds::exactly(0);
        }
        for (row, number) in self.program.rows.iter_mut().zip(1_usize..).filter(|(row, _)| row.name.is_empty()) {
            let mut name = format!("R{number}");
            while self.labels.contains(name.as_str()) {
                name.push('_');
            }
            row.name = name.into();
        }
        self.program
    }

    fn column(&mut self) -> Read<'a, Var> {
        if self.token.kind != Kind::Name {
            return self.expected("a column's name");
        }
        let name = self.advance().text;
        Ok(*self.columns.entry(name).or_insert_with(|| self.program.add_column(name, Bounds::at_least(0))))
    }

    fn integer(&mut self) -> Read<'a, ()> {
        let name = self.token.text;
        if !self.columns.contains_key(name) && self.columns.contains_key(name.trim_matches([',', ';'])) {
            return fault(name, format!("there is no column `{name}`: only blanks stand between the names of a list"));
        }
        let column = self.column()?;
        self.program.set_integer(column);
        self.declared.insert(column);
        if self.headings.section == Section::Binaries {
            self.binaries.push(column);
        }
        Ok(())
    }

    /// Whether the signs here come to a minus, if there are any.
    fn signs(&mut self) -> Option<bool> {
        let mut negative = None;
        while self.token.is_sign() {
            negative = Some((negative == Some(true)) != (self.advance().kind == Kind::Minus));
        }
        negative
    }

    /// A sum of terms and constants, which may be empty. If no relation has to follow, it is `open_ended`, and a
    /// heading after a constant ends it. A line surely continues it if it is indented further than the `start`
    /// of the statement, or if that is a label and the line starts with `+`.
    fn sum(&mut self, open_ended: bool, start: Token) -> Read<'a, Sum<'a>> {
        let (indent, labeled) = (start.indent, start.kind == Kind::Label);
        let (mut terms, mut constant, mut doubtful_line) = (Terms::new(), Rational::ZERO, None);
        let mut note = |token: Token<'a>| {
            if token.starts_line() && (indent.is_none() || token.indent <= indent) {
                doubtful_line.get_or_insert(token.text);
            }
        };
        let starts = matches!(self.token.kind, Kind::Number | Kind::Name);
        let mut sign = self.signs().or(starts.then_some(false));
        while let Some(negative) = sign {
            let numbered = self.token.kind == Kind::Number;
            let magnitude = if numbered { number(self.advance().text)? } else { Rational::ONE };
            let value = if negative { -magnitude } else { magnitude };
            if numbered && open_ended && self.open_within_sum() {
                constant += value;
                break;
            }
            if numbered && self.token.kind != Kind::Name {
                constant += value;
            } else {
                if numbered {
                    note(self.token);
                }
                terms.push((self.column()?, value));
            }
            if self.token.kind == Kind::Minus || (self.token.kind == Kind::Plus && !labeled) {
                note(self.token);
            }
            sign = self.signs();
        }
        Ok(Sum { expr: Expr::new(terms, constant), doubtful_line })
    }

    /// Whether a number stands here, and the line or the statement ends after it.
    fn at_last_number(&self) -> bool {
        let mut lexer = self.lexer.clone();
        let (token, next) = (lexer.after_signs(self.token), lexer.next());
        token.kind == Kind::Number && (next.kind == Kind::Label || (next.starts_line() && !next.is_relation()))
    }

    /// The number of constants here, if their sum is all that is left of the line. The next line is no part of
    /// it, unless that cannot be a row.
    fn last_constants(&self) -> Option<usize> {
        let (mut lexer, mut token, mut count) = (self.lexer.clone(), self.token, 0);
        while lexer.after_signs(token).kind == Kind::Number {
            (token, count) = (lexer.next(), count + 1);
            if token.kind == Kind::Label || token.starts_line() {
                let goes_on = token.is_relation() || (token.is_sign() && !lexer.after_terms(token).is_relation());
                return (!goes_on).then_some(count);
            }
            if !token.is_sign() {
                break;
            }
        }
        None
    }

    fn relation(&mut self) -> Read<'a, Relation> {
        let Kind::Relation(relation) = self.token.kind else { return self.expected("`<=`, `>=` or `=`") };
        self.advance();
        Ok(relation)
    }

    fn limit(&mut self) -> Read<'a, Limit<'a>> {
        let negative = self.signs() == Some(true);
        let magnitude = match self.token.kind {
            Kind::Number => Some(number(self.token.text)?),
            Kind::Name if is_infinity(self.token.text) => None,
            _ => return self.expected("a number"),
        };
        Ok(Limit { at: self.advance().text, negative, magnitude })
    }

    /// The `2 <=` of `2 <= x`, as a relation of `x`, if the statement starts so.
    fn left_limit(&mut self) -> Option<(Relation, Limit<'a>)> {
        if self.token.kind == Kind::Name && !is_infinity(self.token.text) {
            return None;
        }
        let start = (self.lexer.clone(), self.token);
        if let Ok(limit) = self.limit()
            && let Kind::Relation(relation) = self.token.kind
        {
            self.advance();
            // In `inf <= 5` the name is that of a column. In the row `0 <= inf` it is none, unless one is known.
            let (right, known) = (self.lexer.clone().after_signs(self.token), |name| self.columns.contains_key(name));
            let is_column =
                limit.magnitude.is_none() && (self.at_last_number() || (right.kind == Kind::Number && known(limit.at)));
            let is_side = self.headings.section == Section::Rows && is_infinity(right.text) && !known(right.text);
            if !is_column && !is_side {
                return Some((relation.mirrored(), limit));
            }
        }
        (self.lexer, self.token) = start;
        None
    }

    /// Applies the limit on the left, and reads and applies that on the right. One of them must be there.
    fn limits(&mut self, left: Option<(Relation, Limit<'a>)>, bounds: &mut Bounds) -> Read<'a, ()> {
        if let Some((relation, limit)) = &left {
            limit.apply(*relation, bounds)?;
            if !self.token.is_relation() {
                return Ok(());
            }
        }
        let (at, relation) = (self.token.text, self.relation()?);
        if left.is_some_and(|(left, _)| left != relation.mirrored() || left == Relation::Equal) {
            return fault(at, "a range needs `<=` on both sides, or `>=` on both sides");
        }
        self.limit()?.apply(relation, bounds)
    }

    fn row(&mut self) -> Read<'a, ()> {
        let start = self.token;
        let name = if self.token.kind == Kind::Label { self.advance().text } else { "" };
        if !name.is_empty() && !self.labels.insert(name) {
            return fault(name, format!("there is already a row {name}"));
        }
        let (left, mut bounds) = (self.left_limit(), Bounds::FREE);
        let sum = if let Some(count) = left.as_ref().and_then(|_| self.last_constants()) {
            let mut constant = Rational::ZERO;
            for _ in 0..count {
                let sign = if self.signs() == Some(true) { Rational::MINUS_ONE } else { Rational::ONE };
                constant += sign * number(self.advance().text)?;
            }
            Expr::from(constant)
        } else {
            let Sum { expr, doubtful_line } = self.sum(left.is_some(), start)?;
            if let Some(at) = doubtful_line.filter(|_| left.is_some() && self.token.is_relation()) {
                return fault(at, "this line may continue the row above or start a row: indent it, or give it a name");
            }
            expr
        };
        self.limits(left, &mut bounds)?;
        // Otherwise the `y` of `x >= 2 y` would become the start of the next row.
        let ended =
            self.token.starts_line() || self.token.kind == Kind::Label || self.headings.section != Section::Rows;
        if !ended && !self.open_between_statements() {
            return self.expected("the end of the row after the number on its right side");
        }
        // PuLP writes this column into every empty row. As a fixed column it cannot spoil the Leontief form.
        if let ("_dummy", [(column, _)]) = (name, &sum.terms[..])
            && sum.constant.is_zero()
            && bounds == Bounds::exactly(0)
        {
            self.dummy = Some(*column);
        }
        self.program.add_row(name, sum, bounds);
        Ok(())
    }

    fn bound(&mut self) -> Read<'a, ()> {
        let left = self.left_limit();
        let column = self.column()?.index();
        let mut bounds = Bounds::FREE;
        if left.is_none() && is_any(self.token.text, &["free"]) {
            self.advance();
        } else {
            bounds = self.program.columns[column].bounds.clone();
            self.limits(left, &mut bounds)?;
        }
        // These say the same of `y/2` as they would of `y`, so nobody writes them for that.
        if bounds == Bounds::FREE || bounds == Bounds::at_least(0) {
            self.declared.insert(Var::new(column));
        }
        self.program.columns[column].bounds = bounds;
        Ok(())
    }
}
