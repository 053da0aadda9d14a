//! Writes seeded random programs in many layouts, with names that look like keywords, and reads them back.

use std::collections::{BTreeMap, BTreeSet};

use quickcheck::Gen;

use crate::base::number::Rational;
use crate::frontends::lp::program::{Bounds, Program};

const NAMES: &str = "x y1 z(1,2) ;w e e1 d2 $p st s.t. subject to such bounds Bounds bound gen Generals int bin Binaries \
    semi continuous sos end End free lazy user cuts general constraints min max RHS RANGES BOUNDS ROWS NAME ENDATA N UP";

struct Dice(Gen);

impl Dice {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        *self.0.choose(items).unwrap()
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.pick(&Vec::from_iter(0..count)) == 0
    }

    fn names(&mut self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for _ in 0..self.pick(&[1, 2, 3, 5]) {
            names.push(self.pick(&Vec::from_iter(NAMES.split(' ').filter(|name| !names.contains(name)))));
        }
        names
    }

    fn tenths(&mut self) -> i64 {
        self.pick(&[-30, -10, -5, 1, 10, 10, 25, 400])
    }

    fn number(&mut self, tenths: i64, exponents: &[&str]) -> String {
        match self.pick(&[0, 0, 1, 2]) {
            0 if tenths % 10 == 0 => (tenths / 10).to_string(),
            1 => format!("{tenths}{}-01", self.pick(exponents)),
            _ => format!("{}{}.{}", if tenths < 0 { "-" } else { "" }, tenths.abs() / 10, tenths.abs() % 10),
        }
    }

    fn infinity(&mut self) -> &'static str {
        self.pick(&["inf", "Infinity", "1e30", "1e+20", "100000000000000000000", "1.8E308"])
    }
}

/// All numbers are tenths.
type Range = (Option<i64>, Option<i64>);
type Terms = Vec<(&'static str, i64)>;

struct Plan {
    maximize: bool,
    objective: Terms,
    constant: i64,
    /// Each with its bounds, and whether it is an integer. Each occurs in the objective or in a row.
    columns: Vec<(&'static str, Range, bool)>,
    rows: Vec<(&'static str, Terms, Range)>,
}

impl Plan {
    fn new(dice: &mut Dice) -> Self {
        let names = dice.names();
        let terms = |dice: &mut Dice| -> Terms {
            let chosen = Vec::from_iter(names.iter().filter(|_| dice.one_in(2)));
            chosen.into_iter().map(|&name| (name, dice.tenths())).collect()
        };
        let range = |dice: &mut Dice| {
            let at = dice.tenths();
            dice.pick(&[
                (Some(at), None),
                (None, Some(at)),
                (Some(at), Some(at)),
                (Some(at), Some(at + 15)),
                (None, None),
            ])
        };
        let objective = terms(dice);
        let rows = Vec::from_iter(dice.names().into_iter().skip(1).map(|name| (name, terms(dice), range(dice))));
        let used: BTreeSet<_> = rows.iter().flat_map(|row| &row.1).chain(&objective).map(|term| term.0).collect();
        let column = |name| {
            let other = range(dice);
            (name, dice.pick(&[(Some(0), None), (Some(0), Some(10)), other]), dice.one_in(2))
        };
        let columns = used.into_iter().map(column).collect();
        Self { maximize: dice.one_in(2), objective, constant: dice.pick(&[0, 0, 30, -5]), columns, rows }
    }

    fn program(&self) -> Program {
        let tenths = |number| Rational::new(number, 10);
        let bounds = |range: Range| Bounds { lower: range.0.map(tenths), upper: range.1.map(tenths) };
        let (mut program, mut vars) = (Program::new(), BTreeMap::new());
        for &(name, range, integer) in &self.columns {
            vars.insert(name, program.add_column(name, bounds(range)));
            program.columns[vars[name].index()].integer = integer;
        }
        let sum = |terms: &Terms| terms.iter().map(|&(name, weight)| tenths(weight) * vars[name]).sum::<crate::Expr>();
        for (name, terms, range) in &self.rows {
            program.add_row(name, sum(terms), bounds(*range));
        }
        program.minimize(sum(&self.objective) + tenths(self.constant));
        program.maximize = self.maximize;
        program
    }
}

/// All that a program says, but for the order of its columns and the names of its rows. An empty row only holds
/// or fails.
fn facts(program: &Program) -> BTreeSet<String> {
    let columns = program.columns.iter().map(|column| format!("{column:?}"));
    let rows = program.rows.iter().enumerate().map(|(index, row)| {
        if program.entries.iter().any(|entry| entry.row == index) {
            format!("row {index}: {:?}", row.bounds)
        } else {
            format!("row {index}: {}", row.bounds.clamp(Rational::ZERO).is_zero())
        }
    });
    let entries =
        program.entries.iter().map(|at| format!("row {}: {} {}", at.row, at.value, program.describe(at.column)));
    columns.chain(rows).chain(entries).chain([format!("{} {}", program.maximize, program.constant)]).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Headings at the margin, and all else indented.
    Indented,
    /// Every line at the margin.
    Flush,
    /// A line break only before a row without a name.
    Running,
}

struct Cplex<'d> {
    dice: &'d mut Dice,
    layout: Layout,
    margin: &'static str,
    lowercase: bool,
    unnamed: bool,
    text: String,
}

impl Cplex<'_> {
    fn line(&mut self, indent: &str, text: &str) {
        let end = self.dice.pick(&["\n", "\n", "\r\n", " \n\n", " \\ end\n"]);
        let indent = if self.layout == Layout::Indented { indent } else { "" };
        self.text += &format!("{end}{}{indent}{text}", self.margin);
    }

    fn start(&mut self, indent: &str, text: &str) {
        if self.layout == Layout::Running { self.word(text) } else { self.line(indent, text) }
    }

    fn word(&mut self, text: &str) {
        let blank =
            if text.is_empty() || self.text.ends_with([' ', '\n']) { "" } else { self.dice.pick(&[" ", "  ", "\t"]) };
        self.text += &format!("{blank}{text}");
    }

    fn heading(&mut self, spellings: &[&str]) {
        let heading = self.dice.pick(spellings);
        self.start("", &if self.lowercase { heading.to_lowercase() } else { heading.to_owned() });
    }

    fn number(&mut self, tenths: i64) -> String {
        self.dice.number(tenths, &["e", "E"])
    }

    fn sum(&mut self, terms: &[(&str, i64)], wraps: bool) {
        for (place, &(name, weight)) in terms.iter().enumerate() {
            let sign = if weight < 0 {
                "- "
            } else if place > 0 || self.dice.one_in(4) {
                "+ "
            } else {
                ""
            };
            let factor =
                if weight.abs() == 10 && !name.is_empty() { String::new() } else { self.number(weight.abs()) + " " };
            let term = format!("{sign}{factor}{name}");
            if wraps && place > 0 && self.dice.one_in(5) { self.start("   ", &term) } else { self.word(&term) }
        }
    }

    /// Writes the text of `middle` between the bounds. A sum after a bound is not wrapped at the margin.
    fn between(&mut self, range: Range, middle: impl FnOnce(&mut Self, bool), is_bound: bool) {
        let lower = match range.0 {
            Some(at) => self.number(at),
            None => format!("-{}", self.dice.infinity()),
        };
        let upper = match range.1 {
            Some(at) => self.number(at),
            None => self.dice.infinity().to_owned(),
        };
        let (at_most, at_least) = self.dice.pick(&[("<=", ">="), ("<", ">"), ("=<", "=>")]);
        // A row that ends in its sum could swallow the next one, unless that has a name.
        let may_end_open =
            is_bound || self.layout == Layout::Flush || (self.layout == Layout::Indented && !self.unnamed);
        let (left, right) = match range {
            (Some(lower), Some(at)) if lower == at => (String::new(), format!("= {upper}")),
            (Some(_), None) if may_end_open && self.dice.one_in(3) => (format!("{lower} {at_most}"), String::new()),
            (_, None) => (String::new(), format!("{at_least} {lower}")),
            (None, Some(_)) if !is_bound => (String::new(), format!("{at_most} {upper}")),
            _ if self.dice.one_in(3) => (format!("{upper} {at_least}"), format!("{at_least} {lower}")),
            _ => (format!("{lower} {at_most}"), format!("{at_most} {upper}")),
        };
        self.word(&left);
        middle(self, left.is_empty() || self.layout == Layout::Indented);
        self.word(&right);
    }

    fn write(mut self, plan: &Plan) -> String {
        self.heading(if plan.maximize { &["Maximize", "MAX"] } else { &["Minimize", "Min"] });
        let label = self.dice.pick(&["", "cost:", "st :"]);
        self.start(" ", label);
        let constant = Some(("", plan.constant)).filter(|term| term.1 != 0);
        self.sum(&Vec::from_iter(plan.objective.iter().copied().chain(constant)), true);
        if !plan.rows.is_empty() || self.layout != Layout::Indented || self.dice.one_in(2) {
            // Within running text, nothing tells which of two short words is the heading.
            let is_taken =
                self.layout == Layout::Running && plan.columns.iter().any(|it| ["st", "s.t."].contains(&it.0));
            self.heading(&["Subject To", "Such That", "ST", "S.t."][..if is_taken { 2 } else { 4 }]);
        }
        for (name, terms, range) in &plan.rows {
            if self.unnamed {
                self.line(" ", "");
            } else {
                self.start(" ", &format!("{name}:"));
            }
            let terms: &[_] = if terms.is_empty() { &[("", 0)] } else { terms };
            self.between(*range, |writer, wraps| writer.sum(terms, wraps), false);
        }
        let is_binary = |column: &&(&str, Range, bool)| column.2 && column.1 == (Some(0), Some(10));
        let mut sections = [0, 1, 2];
        sections.rotate_left(self.dice.pick(&[0, 0, 1, 2]));
        for section in sections {
            let columns = Vec::from_iter(plan.columns.iter().filter(|column| match section {
                0 => column.1 != (Some(0), None) && !is_binary(column),
                1 => column.2 && !is_binary(column),
                _ => is_binary(column),
            }));
            if !columns.is_empty() || (self.layout == Layout::Indented && self.dice.one_in(3)) {
                self.heading([&["Bounds", "Bound"], &["Generals", "Gen"], &["Binaries", "Bin"]][section]);
            }
            for &(name, range, _) in columns {
                self.start(" ", "");
                match range {
                    _ if section > 0 => self.word(name),
                    (None, None) if self.dice.one_in(2) => self.word(&format!("{name} free")),
                    _ => self.between(range, |writer, _| writer.word(name), true),
                }
            }
        }
        self.heading(&["End", "END"]);
        self.text
    }
}

fn mps(plan: &Plan, dice: &mut Dice) -> String {
    let (fixed, indent, set) = (dice.one_in(2), dice.pick(&["", " ", "\t"]), dice.pick(&["", "SET", "RHS", "x"]));
    let number = |dice: &mut Dice, tenths| dice.number(tenths, &["e", "E", "d", "D"]);
    let card = |dice: &mut Dice, [kind, name, other, value]: [&str; 4]| {
        let comment = dice.pick(&["", "", "$ a note", "$note 1"]);
        if fixed {
            format!(" {kind:2} {name:8}  {other:8}  {value:>12}   {comment}\n")
        } else {
            format!("{indent}{}\n", format!("{kind} {name} {other} {value} {comment}").trim_start())
        }
    };
    let sense = if plan.maximize { dice.pick(&["OBJSENSE MAX\n", "OBJSENSE\n    MAXIMIZE\n"]) } else { "" };
    let mut parts = ["ROWS\n", "COLUMNS\n", "RHS\n", "RANGES\n", "BOUNDS\n"].map(String::from);
    parts[0] += &card(dice, ["N", "cost", "", ""]);
    let side = number(dice, -plan.constant);
    parts[2] += &card(dice, ["", set, "cost", &side]);
    for &(name, _, range) in &plan.rows {
        let (kind, side, width) = match range {
            (None, None) => ("L", dice.infinity().to_owned(), None),
            (Some(lower), Some(upper)) => {
                let width = upper - lower;
                let (kind, side, width) = dice.pick(&[("G", lower, width), ("L", upper, -width), ("E", upper, -width)]);
                (kind, number(dice, side), Some(number(dice, width)))
            }
            (Some(lower), None) if dice.one_in(2) => ("E", number(dice, lower), Some(dice.infinity().to_owned())),
            (Some(lower), None) => ("G", number(dice, lower), None),
            (None, Some(upper)) => ("L", number(dice, upper), dice.one_in(2).then(|| dice.infinity().to_owned())),
        };
        parts[0] += &card(dice, [kind, name, "", ""]);
        parts[2] += &card(dice, ["", set, name, &side]);
        parts[3].extend(width.map(|width| card(dice, ["", set, name, &width])));
    }
    for &(name, range, integer) in &plan.columns {
        let binary = integer && range == (Some(0), Some(10));
        let marked = integer && !(binary && dice.one_in(2));
        parts[1].extend(marked.then(|| card(dice, ["", "M", "'MARKER'", "'INTORG'"])));
        for (row, terms) in plan.rows.iter().map(|row| (row.0, &row.1)).chain([("cost", &plan.objective)]) {
            for term in terms.iter().filter(|term| term.0 == name) {
                let value = number(dice, term.1);
                parts[1] += &card(dice, ["", name, row, &value]);
            }
        }
        parts[1].extend(marked.then(|| card(dice, ["", "M", "'MARKER'", "'INTEND'"])));
        let mut bound = |at: Option<i64>, kind, open| match at {
            Some(at) => (kind, number(dice, at)),
            None => (open, dice.pick(&["", "1.0"]).to_owned()),
        };
        let bounds = match range {
            _ if binary => vec![bound(None, "", "BV")],
            (None, None) => vec![bound(None, "", "FR")],
            (lower, upper) => vec![bound(lower, "LO", "MI"), bound(upper, "UP", "PL")],
        };
        parts[4].extend(bounds.iter().map(|(kind, value)| card(dice, [kind, set, name, value])));
    }
    format!("NAME random\n{sense}{}ENDATA\n", parts.concat())
}

#[test]
fn cplex_is_read_as_written_or_refused_as_ambiguous() {
    let (count, mut refused) = (12_000, 0);
    for seed in 0..count {
        let dice = &mut Dice(Gen::from_size_and_seed(8, seed));
        let (plan, layout) = (Plan::new(dice), dice.pick(&[Layout::Indented, Layout::Flush, Layout::Running]));
        let (margin, lowercase, unnamed) = (dice.pick(&["", "", "    "]), dice.one_in(2), dice.one_in(2));
        let text = Cplex { dice, layout, margin, lowercase, unnamed, text: String::new() }.write(&plan);
        match text.parse() {
            Ok(program) => assert_eq!(facts(&program), facts(&plan.program()), "seed {seed}\n{text}"),
            Err(error) => {
                assert!(layout != Layout::Indented && error.message.contains(" may "), "seed {seed}: {error}\n{text}");
                refused += 1;
            }
        }
    }
    assert!(refused < count / 20, "{refused} refused");
}

#[test]
fn mps_is_read_as_written() {
    for seed in 0..4_000 {
        let dice = &mut Dice(Gen::from_size_and_seed(8, seed));
        let plan = Plan::new(dice);
        let text = mps(&plan, dice);
        let program = text.parse().unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        assert_eq!(facts(&program), facts(&plan.program()), "seed {seed}\n{text}");
    }
}
