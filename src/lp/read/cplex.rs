//! Reads CPLEX LP files: an objective, and then sections of rows, bounds and integer columns.

use hashbrown::{HashMap, HashSet};

use super::lexer::{Kind, Lexer, Token};
use super::{Limit, Read, Relation, fault, is_any, is_infinity, number, sense};
use crate::linear::{Expr, Terms, Var};
use crate::lp::program::{Bounds, Program};
use crate::number::Rational;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Objective,
    Rows,
    Bounds,
    Integers,
    Binaries,
    /// Accepted while it is empty, as HiGHS writes it.
    Nonlinear,
    End,
}

const SECTIONS: [(&[&str], Section); 6] = [
    (&["subject", "such", "st", "s.t.", "st."], Section::Rows),
    (&["bounds", "bound"], Section::Bounds),
    (&["generals", "general", "gen", "integers", "integer", "int"], Section::Integers),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["semi", "semis", "sos"], Section::Nonlinear),
    (&["end"], Section::End),
];

struct Reader<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    section: Section,
    /// Whether the file indents what is no keyword, as its objective shows.
    indents: bool,
    program: Program,
    columns: HashMap<&'a str, Var>,
    labels: HashSet<&'a str>,
    binaries: Vec<Var>,
    /// The column that PuLP's row `_dummy` holds at 0.
    dummy: Option<Var>,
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
    let token = lexer.next();
    let reader = Reader {
        lexer,
        token,
        section: Section::Objective,
        indents: !token.flush,
        program: Program::new(),
        columns: HashMap::new(),
        labels: HashSet::new(),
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
            at @ "" => fault(at, format!("expected {what}, found the end of the input")),
            at @ "," => fault(at, format!("expected {what}, found `,`: decimals are written with a point")),
            at => fault(at, format!("expected {what}, found `{at}`")),
        }
    }

    /// The section that the token opens. A column may have the name of a keyword, so the surroundings decide.
    fn keyword(&self) -> Option<Section> {
        let Token { kind: Kind::Name, text, flush, .. } = self.token else { return None };
        let section = SECTIONS.iter().find(|(keywords, _)| is_any(text, keywords))?.1;
        let next = self.lexer.clone().next();
        let is_column = match next.kind {
            Kind::End => false,
            Kind::Relation(_) => true,
            _ if is_any(text, &["subject", "such"]) => !is_any(next.text, &["to", "that"]),
            _ if is_any(next.text, &["free"]) && !next.first => true,
            _ => {
                let in_list = matches!(self.section, Section::Integers | Section::Binaries);
                self.columns.contains_key(text) && (!flush || (in_list && !self.indents))
            }
        };
        (!is_column).then_some(section)
    }

    fn read(mut self, maximize: bool) -> Read<'a, Program> {
        if self.token.kind == Kind::Label {
            self.advance();
        }
        let objective = self.sum()?;
        self.program.minimize(objective);
        self.program.maximize = maximize;
        while self.section != Section::End || self.token.kind != Kind::End {
            if let Some(section) = self.keyword().filter(|_| self.section != Section::End) {
                self.open(section);
                continue;
            }
            match self.section {
                Section::Objective => return self.expected("`+`, `-` or Subject To"),
                Section::Rows => self.row()?,
                Section::Bounds => self.bound()?,
                Section::Integers | Section::Binaries => {
                    let column = self.column()?;
                    self.program.set_integer(column);
                    self.binaries.extend(Some(column).filter(|_| self.section == Section::Binaries));
                }
                Section::Nonlinear => {
                    let message = "semi-continuous columns and ordered sets are not part of a linear program";
                    return fault(self.token.text, message);
                }
                Section::End => return self.expected("nothing after End"),
            }
        }
        Ok(self.finish())
    }

    fn open(&mut self, section: Section) {
        self.section = section;
        let keyword = self.advance().text;
        if is_any(keyword, &["semi"]) && self.token.kind == Kind::Minus {
            self.advance();
        }
        let second = [("subject", "to"), ("such", "that"), ("semi", "continuous")];
        if second.iter().any(|(first, second)| is_any(keyword, &[first]) && is_any(self.token.text, &[second])) {
            self.advance();
        }
    }

    fn finish(mut self) -> Program {
        for column in self.binaries {
            let bounds = &mut self.program.columns[column.index()].bounds;
            let lower = bounds.lower.take().unwrap_or(Rational::ZERO).max(Rational::ZERO);
            *bounds = Bounds::between(lower, bounds.upper.take().unwrap_or(Rational::ONE).min(Rational::ONE));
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

    /// Whether the signs here come to a minus, if there are any.
    fn signs(&mut self) -> Option<bool> {
        let mut negative = None;
        while matches!(self.token.kind, Kind::Plus | Kind::Minus) {
            negative = Some((negative == Some(true)) != (self.advance().kind == Kind::Minus));
        }
        negative
    }

    /// A sum of terms and constants, which may be empty.
    fn sum(&mut self) -> Read<'a, Expr> {
        let (mut terms, mut constant) = (Terms::new(), Rational::ZERO);
        let starts = self.token.kind == Kind::Number || self.at_column();
        let mut sign = self.signs().or(starts.then_some(false));
        while let Some(negative) = sign {
            let numbered = self.token.kind == Kind::Number;
            let magnitude = if numbered { number(self.advance().text)? } else { Rational::ONE };
            let value = if negative { -magnitude } else { magnitude };
            if !numbered || self.at_column() {
                terms.push((self.column()?, value));
            } else {
                constant += value;
            }
            sign = self.signs();
        }
        Ok(Expr::new(terms, constant))
    }

    /// Whether the token is a name within a sum. Only the objective can end at a keyword, and within a line only
    /// at that of the rows.
    fn at_column(&self) -> bool {
        let ends = |section: Section| self.token.first || section == Section::Rows;
        self.token.kind == Kind::Name && !(self.section == Section::Objective && self.keyword().is_some_and(ends))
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
            return Some((relation.mirrored(), limit));
        }
        (self.lexer, self.token) = start;
        None
    }

    /// Applies the limit on the left, and reads and applies that on the right. One of them must be there.
    fn limits(&mut self, left: Option<(Relation, Limit<'a>)>, bounds: &mut Bounds) -> Read<'a, ()> {
        if let Some((relation, limit)) = &left {
            limit.apply(*relation, bounds)?;
            if !matches!(self.token.kind, Kind::Relation(_)) {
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
        let name = if self.token.kind == Kind::Label { self.advance().text } else { "" };
        if !name.is_empty() && !self.labels.insert(name) {
            return fault(name, format!("there is already a row {name}"));
        }
        let (left, mut bounds) = (self.left_limit(), Bounds::FREE);
        let sum = self.sum()?;
        self.limits(left, &mut bounds)?;
        // Otherwise the `y` of `x >= 2 y` would become the start of the next row.
        if !self.token.first && self.token.kind != Kind::Label && self.keyword().is_none() {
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
        self.program.columns[column].bounds = bounds;
        Ok(())
    }
}
