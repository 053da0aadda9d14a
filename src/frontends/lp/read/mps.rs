//! Reads MPS files.
//!
//! Fields are split at blanks, which serves free MPS and nearly all fixed MPS. Only if that fails are they cut
//! at the fixed positions, where a name may contain blanks or be left out.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Fault, Limit, Read, Relation, fault, is_any, is_infinity, number_spelled, sense};
use crate::base::number::Rational;
use crate::frontends::lp::program::{Bounds, Entry, Program, Row};

type Fields<'a> = SmallVec<[&'a str; 6]>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    End,
}

const SECTIONS: [(&str, Section); 10] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("LAZYCONS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::RightSides),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
];

const REFUSED: [&str; 11] = [
    "USERCUTS",
    "GENCONS",
    "PWLOBJ",
    "QUADOBJ",
    "QMATRIX",
    "QSECTION",
    "QCMATRIX",
    "CSECTION",
    "SOS",
    "SETS",
    "INDICATORS",
];

/// What the sections say of a row. Its bounds are known only at the end.
#[derive(Default)]
struct Draft<'a> {
    /// Missing for type N.
    relation: Option<Relation>,
    side: Option<Limit<'a>>,
    range: Option<Limit<'a>>,
}

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    /// The objective is `None`, and no row of the program.
    rows: HashMap<&'a str, Option<usize>>,
    columns: HashMap<&'a str, usize>,
    drafts: Vec<Draft<'a>>,
    objective: Option<&'a str>,
    constant: Option<Limit<'a>>,
    /// GLPK writes the objective's constant as its right side. Other tools write the negated constant.
    by_glpk: bool,
    /// For the objective and then each row, the last column with an entry in it.
    last_columns: Vec<Option<usize>>,
    in_integers: bool,
    /// For each column, whether it is an integer that no bound has named. Those are binary.
    binary: Vec<bool>,
    /// The columns with a bound `BV`. They keep the other bounds that the file states.
    stated_binaries: Vec<usize>,
    /// The name of the set of right sides, ranges or bounds that the section gives.
    set: Option<&'a str>,
}

pub(super) fn read(text: &str) -> Read<'_, Program> {
    Reader::default().read(text, false).or_else(|free| {
        // The reading that gets to a later line is the one that the author meant.
        let line = |fault: &Fault| text[..fault.offset(text)].matches('\n').count();
        Reader::default().read(text, true).map_err(|fixed| if line(&fixed) > line(&free) { fixed } else { free })
    })
}

fn free_fields(line: &str) -> Fields<'_> {
    if line.is_ascii() { line.split_ascii_whitespace().collect() } else { line.split_whitespace().collect() }
}

/// The fields that are not blank, provided that nothing stands between the fields.
fn fixed_fields(line: &str, is_name: impl Fn(&str) -> bool) -> Read<'_, Fields<'_>> {
    const FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
    // Past the last field there may be a card number.
    const CARD_NUMBER: usize = 72;
    let offset = |column: usize| line.char_indices().nth(column).map_or(line.len(), |(offset, _)| offset);
    let (mut fields, mut done) = (Fields::new(), 0);
    for (start, end) in FIELDS.into_iter().chain([(CARD_NUMBER, CARD_NUMBER)]) {
        let (gap, field) = (line[offset(done)..offset(start)].trim(), line[offset(start)..offset(end)].trim());
        if !gap.is_empty() {
            return fault(gap, "this text stands between the fields of fixed MPS");
        }
        if field.starts_with('$') && (start == FIELDS[2].0 || start == FIELDS[4].0) && !is_name(field) {
            break;
        }
        fields.extend(Some(field).filter(|field| !field.is_empty()));
        done = end;
    }
    Ok(fields)
}

/// A number, whose exponent may start with the `D` of Fortran.
fn number(word: &str) -> Read<'_, Rational> {
    if word.contains(['d', 'D']) {
        return number_spelled(word, &word.replace(['d', 'D'], "e"));
    }
    number_spelled(word, word)
}

fn limit(word: &str) -> Read<'_, Limit<'_>> {
    if is_infinity(word.strip_prefix(['+', '-']).unwrap_or(word)) {
        return Ok(Limit { at: word, negative: word.starts_with('-'), magnitude: None });
    }
    Ok(Limit::finite(word, &number(word)?))
}

impl<'a> Reader<'a> {
    fn read(mut self, text: &'a str, fixed: bool) -> Read<'a, Program> {
        let mut section = Section::Name;
        self.last_columns.push(None);
        for line in text.lines() {
            if let Some(comment) = line.strip_prefix('*') {
                if self.rows.is_empty() {
                    self.heading(comment);
                }
                continue;
            }
            let mut fields = self.without_comment(free_fields(line), section);
            if fields.is_empty() || (matches!(fields[0], "*" | "$") && !self.is_data(line, section, fixed)) {
                continue;
            }
            if let Some(opened) = self.header(line, &fields, section)? {
                (section, self.set) = (opened, None);
                fields.remove(0);
                match section {
                    Section::End => return self.finish(),
                    Section::Sense | Section::ObjectiveName if !fields.is_empty() => {}
                    _ => continue,
                }
            } else if fixed && section != Section::Sense {
                fields = fixed_fields(line, |name| self.is_name(name))?;
            }
            match (section, &fields[..]) {
                (_, []) => {}
                (Section::Sense, &[word]) if sense(word).is_some() => self.program.maximize = sense(word) == Some(true),
                (Section::ObjectiveName, &[name]) if self.rows.is_empty() => self.objective = Some(name),
                (Section::Rows, &[kind, name]) => self.row(kind, name)?,
                (Section::Columns, &[_, "'MARKER'", kind @ ("'INTORG'" | "'INTEND'")]) => {
                    self.in_integers = kind == "'INTORG'";
                }
                (Section::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                    self.column(name)?;
                    self.entries(pairs)?;
                }
                (Section::Columns, [_, _] | [_, _, _, _]) if fixed && !self.columns.is_empty() => {
                    self.entries(&fields)?;
                }
                (Section::RightSides | Section::Ranges, _) if (2..=5).contains(&fields.len()) => {
                    self.sides(section, &fields)?;
                }
                (Section::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                    self.bound(line, kind, rest)?;
                }
                _ => return fault(fields[0], format!("expected {}", expectation(section))),
            }
        }
        fault(&text[text.trim_end().len()..], "ENDATA must stand on a line of its own")
    }

    fn is_name(&self, word: &str) -> bool {
        self.rows.contains_key(word) || self.columns.contains_key(word)
    }

    /// After the fields that bring in a name, a `$` starts a comment, unless it starts the name of a row or column.
    fn without_comment(&self, mut fields: Fields<'a>, section: Section) -> Fields<'a> {
        let is_name = |place: usize| match (section, place) {
            (Section::Columns | Section::RightSides | Section::Ranges, _) => self.rows.contains_key(fields[place]),
            // No heading is as short as the type of a row or of a bound.
            (Section::Rows | Section::Bounds, 1) if fields[0].len() <= 2 => true,
            (_, 1) => fields[place] != "$",
            (Section::Bounds, 2) => self.columns.contains_key(fields[place]),
            _ => false,
        };
        if let Some(start) = (1..fields.len()).find(|&place| fields[place].starts_with('$') && !is_name(place)) {
            fields.truncate(start);
        }
        fields
    }

    /// Whether a line that starts like a comment is a marker, or has nothing but numbers for known rows.
    fn is_data(&self, line: &'a str, section: Section, fixed: bool) -> bool {
        let fields = if fixed {
            fixed_fields(line, |name| self.is_name(name)).unwrap_or_default()
        } else {
            self.without_comment(free_fields(line), section)
        };
        let is_entry = |pair: &[&str]| self.rows.contains_key(pair[0]) && limit(pair[1]).is_ok();
        match (section, &fields[..]) {
            (Section::Columns, [_, "'MARKER'", "'INTORG'" | "'INTEND'"]) => true,
            (Section::Columns | Section::RightSides | Section::Ranges, _) => {
                (2..=5).contains(&fields.len()) && fields[fields.len() % 2..].chunks(2).all(is_entry)
            }
            _ => false,
        }
    }

    /// The section that a line opens. It may instead be data whose first name is a keyword.
    fn header(&self, line: &str, fields: &[&'a str], current: Section) -> Read<'a, Option<Section>> {
        let flush = !line.starts_with(char::is_whitespace);
        let is_data = match (current, fields) {
            (Section::ObjectiveName, [name]) => self.objective.is_none() && !(flush && is_any(name, &["ROWS"])),
            (Section::Name | Section::Sense | Section::ObjectiveName, _) | (_, [_]) => false,
            (_, [_, comment, ..]) if comment.starts_with('$') && !self.is_name(comment) => false,
            (Section::RightSides | Section::Ranges, [row, value]) if self.is_name(row) && limit(value).is_ok() => true,
            _ => !flush || fields.len() > 2,
        };
        if is_data {
            return Ok(None);
        }
        if is_any(fields[0], &REFUSED) {
            return fault(fields[0], format!("the section {} is not part of a linear program", fields[0]));
        }
        Ok(SECTIONS.iter().find(|(keyword, _)| is_any(fields[0], &[keyword])).map(|entry| entry.1))
    }

    /// Takes from a comment above the rows what PuLP and GLPK say nowhere else.
    fn heading(&mut self, comment: &str) {
        let stated = comment.strip_prefix("SENSE:").and_then(|word| sense(word.trim()));
        self.program.maximize = stated.unwrap_or(self.program.maximize);
        self.by_glpk |= matches!(free_fields(comment)[..], ["Format:", "Fixed" | "Free", "MPS"]);
    }

    fn row(&mut self, kind: &'a str, name: &'a str) -> Read<'a, ()> {
        let relation = match kind {
            "N" | "n" => None,
            "L" | "l" => Some(Relation::AtMost),
            "G" | "g" => Some(Relation::AtLeast),
            "E" | "e" => Some(Relation::Equal),
            _ => return fault(kind, format!("expected {}", expectation(Section::Rows))),
        };
        let is_objective = relation.is_none() && *self.objective.get_or_insert(name) == name;
        if self.rows.insert(name, (!is_objective).then_some(self.drafts.len())).is_some() {
            return fault(name, format!("there is already a row {name}"));
        }
        if !is_objective {
            self.program.rows.push(Row { name: name.into(), bounds: Bounds::FREE });
            self.drafts.push(Draft { relation, ..Draft::default() });
            self.last_columns.push(None);
        }
        Ok(())
    }

    fn find_row(&self, name: &'a str) -> Read<'a, Option<usize>> {
        self.rows.get(name).map_or_else(|| fault(name, format!("ROWS has no row {name}")), |&row| Ok(row))
    }

    /// Makes this the last column.
    fn column(&mut self, name: &'a str) -> Read<'a, ()> {
        if self.program.columns.last().is_some_and(|last| *last.name == *name) {
            return Ok(());
        }
        let column = self.program.add_column(name, Bounds::at_least(0)).index();
        self.program.columns[column].integer = self.in_integers;
        self.binary.push(self.in_integers);
        match self.columns.insert(name, column) {
            None => Ok(()),
            Some(_) => fault(name, format!("the entries of column {name} must stand together")),
        }
    }

    /// Adds entries to the last column.
    fn entries(&mut self, pairs: &[&'a str]) -> Read<'a, ()> {
        let column = self.program.columns.len() - 1;
        for pair in pairs.chunks(2) {
            let (row, value) = (self.find_row(pair[0])?, number(pair[1])?);
            if self.last_columns[row.map_or(0, |row| row + 1)].replace(column) == Some(column) {
                let name = self.program.describe(column);
                return fault(pair[0], format!("{name} already has an entry in row {}", pair[0]));
            }
            match row {
                None => self.program.columns[column].cost = value,
                Some(row) if !value.is_zero() => self.program.entries.push(Entry { row, column, value }),
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// Tools differ on which of several sets counts, so a second one is refused.
    fn enter_set(&mut self, names: &[&'a str]) -> Read<'a, ()> {
        match names.first() {
            Some(&name) if *self.set.get_or_insert(name) != name => {
                fault(name, format!("{name} starts a second set in this section: keep only one"))
            }
            _ => Ok(()),
        }
    }

    fn sides(&mut self, section: Section, fields: &[&'a str]) -> Read<'a, ()> {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        self.enter_set(set)?;
        for pair in pairs.chunks(2) {
            let slot = match (self.find_row(pair[0])?, section) {
                (None, Section::Ranges) => return fault(pair[0], "the objective cannot have a range"),
                (None, _) => &mut self.constant,
                (Some(row), Section::Ranges) => &mut self.drafts[row].range,
                (Some(row), _) => &mut self.drafts[row].side,
            };
            if slot.replace(limit(pair[1])?).is_some() {
                return fault(pair[0], format!("this section already has a number for row {}", pair[0]));
            }
        }
        Ok(())
    }

    /// Whether the two fields of a bound that needs no number are a column and a number, and not a set and a column.
    fn lacks_set(&self, line: &str, first: &str, second: &str) -> bool {
        // If both readings name a column, the blank field of fixed MPS tells.
        let is_blank = || line.get(3..14).is_some_and(|field| field.trim().is_empty());
        self.columns.contains_key(first) && limit(second).is_ok() && (!self.columns.contains_key(second) || is_blank())
    }

    fn bound(&mut self, line: &str, kind: &'a str, fields: &[&'a str]) -> Read<'a, ()> {
        let relation = if is_any(kind, &["UP", "UI"]) {
            Some(Relation::AtMost)
        } else if is_any(kind, &["LO", "LI"]) {
            Some(Relation::AtLeast)
        } else {
            is_any(kind, &["FX"]).then_some(Relation::Equal)
        };
        // The set's name may be missing, and a type that needs no number may still have one.
        let named = match fields {
            [first, second] => relation.is_none() && !self.lacks_set(line, first, second),
            _ => fields.len() == 3,
        };
        let (set, fields) = fields.split_at(usize::from(named));
        self.enter_set(set)?;
        let Some(&index) = self.columns.get(fields[0]) else {
            return fault(fields[0], format!("COLUMNS has no column {}", fields[0]));
        };
        let column = &mut self.program.columns[index];
        self.binary[index] = false;
        column.integer |= is_any(kind, &["UI", "LI", "BV"]);
        match (relation, fields.get(1), kind.to_ascii_uppercase().as_str()) {
            (Some(relation), Some(value), _) => limit(value)?.apply(relation, &mut column.bounds)?,
            (_, _, "FR") => column.bounds = Bounds::FREE,
            (_, _, "MI") => column.bounds.lower = None,
            (_, _, "PL") => column.bounds.upper = None,
            (_, _, "BV") => self.stated_binaries.push(index),
            (_, _, "SC" | "SI") => {
                return fault(kind, "a semi-continuous column is not part of a linear program");
            }
            _ => return fault(kind, format!("expected {}", expectation(Section::Bounds))),
        }
        Ok(())
    }

    fn finish(mut self) -> Read<'a, Program> {
        if let Some(name) = self.objective.filter(|name| self.rows.get(name) != Some(&None)) {
            return fault(name, format!("ROWS has no row {name} of type N"));
        }
        for (row, draft) in self.program.rows.iter_mut().zip(&self.drafts) {
            row.bounds = draft.bounds()?;
        }
        for (column, _) in self.program.columns.iter_mut().zip(self.binary).filter(|(_, binary)| *binary) {
            column.bounds = Bounds::between(0, 1);
        }
        for column in self.stated_binaries {
            self.program.columns[column].bounds.upper.get_or_insert(Rational::ONE);
        }
        if let Some(side) = self.constant {
            let side = number(side.at)?;
            self.program.constant = if self.by_glpk { side } else { -side };
        }
        Ok(self.program)
    }
}

impl<'a> Draft<'a> {
    fn bounds(&self) -> Read<'a, Bounds> {
        let mut bounds = Bounds::FREE;
        let Some(relation) = self.relation else { return Ok(bounds) };
        self.side.as_ref().unwrap_or(&Limit::finite("", &Rational::ZERO)).apply(relation, &mut bounds)?;
        if let Some(range) = &self.range {
            if relation == Relation::AtMost || (relation == Relation::Equal && range.negative) {
                bounds.lower = bounds.upper.as_ref().zip(range.moderate()).map(|(upper, width)| upper - width);
            } else {
                bounds.upper = bounds.lower.as_ref().zip(range.moderate()).map(|(lower, width)| lower + width);
            }
        }
        Ok(bounds)
    }
}

fn expectation(section: Section) -> &'static str {
    match section {
        Section::Name | Section::ObjectiveName | Section::End => "a section such as ROWS",
        Section::Sense => "MIN or MAX",
        Section::Rows => "a row: its type (N, L, G or E) and its name",
        Section::Columns => "a column's name, and one or two pairs of a row and a number",
        Section::RightSides | Section::Ranges => "a set's name, and one or two pairs of a row and a number",
        Section::Bounds => "a bound: its type (such as LO, UP, FX or FR), a set's name, a column and a number",
    }
}
