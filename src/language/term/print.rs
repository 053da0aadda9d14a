//! Terms, symbols and numbers as SMT-LIB text. Printing a term and reading it back gives the same term.

use std::fmt::{self, Write};

use hashbrown::{HashMap, HashSet};

use super::{Kind, Op, Sort, TermId, Terms};
use crate::base::number::Rational;

/// A symbol, between bars if it needs them.
pub(crate) struct Quoted<'a>(pub &'a str);

impl Quoted<'_> {
    /// Whether the name is read as one symbol or reserved word without bars.
    pub fn is_one_token(&self) -> bool {
        let simple = |byte: u8| byte.is_ascii_alphanumeric() || b"_.~!@$%^&*-+=<>?/".contains(&byte);
        let numeric = self.0.strip_prefix('-').unwrap_or(self.0).starts_with(|c: char| c.is_ascii_digit());
        !self.0.is_empty() && !numeric && self.0.bytes().all(simple)
    }
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reserved = matches!(
            self.0,
            "!" | "_" | "as" | "let" | "exists" | "forall" | "match" | "par" | "BINARY" | "DECIMAL" | "HEXADECIMAL"
                | "NUMERAL" | "STRING" | "assert" | "echo" | "exit" | "pop" | "push" | "reset"
                // The words of Alethe.
                | "assume" | "step" | "anchor" | "cl" | "choice" | "lambda"
        );
        let command = ["check-sat", "declare-", "define-", "get-", "set-", "reset-"];
        if reserved || !self.is_one_token() || command.iter().any(|start| self.0.starts_with(start)) {
            write!(f, "|{}|", self.0)
        } else {
            f.write_str(self.0)
        }
    }
}

/// Any number as a value of a sort: `(- 3)`, `3.0`, `(/ 1.0 3.0)`.
pub(crate) struct SmtNumber<'a>(pub &'a Rational, pub Sort);

impl fmt::Display for SmtNumber<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number, point) = (self.0, if self.1 == Sort::Real { ".0" } else { "" });
        if number.is_negative() {
            write!(f, "(- {})", SmtNumber(&-number, self.1))
        } else if number.is_integer() {
            write!(f, "{number}{point}")
        } else {
            write!(f, "(/ {}{point} {}{point})", number.numerator(), number.denominator())
        }
    }
}

/// Writes a number that is not negative and has a finite decimal form.
fn write_literal(out: &mut String, value: &Rational, sort: Sort) -> fmt::Result {
    if value.is_integer() {
        return write!(out, "{}", SmtNumber(value, sort));
    }
    let (mut scale, mut places) = (Rational::from(10), 1);
    while !(value * &scale).is_integer() {
        (scale, places) = (&scale * &scale, 2 * places);
    }
    let digits = ((value - value.floor()) * scale).to_string();
    write!(out, "{}.{}{}", value.floor(), "0".repeat(places - digits.len()), digits.trim_end_matches('0'))
}

/// `wanted`, with enough underscores after it to be no part of `names`.
pub(super) fn absent_from(names: &str, wanted: &str) -> String {
    let underscores = |after: &str| after.bytes().take_while(|&byte| byte == b'_').count() + 1;
    wanted.to_owned() + &"_".repeat(names.split(wanted).skip(1).map(underscores).max().unwrap_or(0))
}

/// Decides which subterms are written as names.
pub(crate) trait Namer {
    /// Called before an application. If this writes a name for it and returns true, nothing more is written.
    fn open(&mut self, term: TermId, out: &mut String) -> bool;

    /// Called after an application that was written out.
    fn close(&mut self, _term: TermId, _out: &mut String) {}

    /// Whether an `ite` that was written as `abs` is written so again.
    fn keeps_abs(&self) -> bool {
        false
    }
}

/// Names that `let` has bound.
impl Namer for HashMap<TermId, String> {
    fn open(&mut self, term: TermId, out: &mut String) -> bool {
        let Some(name) = self.get(&term) else { return false };
        out.push_str(name);
        true
    }
}

pub(super) fn write(terms: &Terms, out: &mut String, root: TermId, namer: &mut impl Namer) {
    let mut stack: smallvec::SmallVec<[(TermId, usize); 8]> = smallvec::SmallVec::new();
    let mut next = Some(root);
    loop {
        if let Some(term) = next.take() {
            match (terms.kind(term), terms.value(term)) {
                (Kind::App(_), _) if namer.open(term, out) => {}
                (Kind::App(_), _) if terms.abs_argument(term).is_some() && namer.keeps_abs() => {
                    out.push_str("(abs");
                    stack.push((term, 2));
                }
                (Kind::App(Op::Apply), _) => {
                    out.push('(');
                    stack.push((term, 1));
                    next = Some(terms.args(term)[0]);
                    continue;
                }
                (Kind::App(op), _) => {
                    out.push('(');
                    out.push_str(op.name());
                    stack.push((term, 0));
                }
                (Kind::Builtin, _) => out.push_str(terms.name(term)),
                (Kind::Symbol | Kind::Constructor, _) => drop(write!(out, "{}", Quoted(terms.name(term)))),
                (_, Some(value)) => drop(write_literal(out, value, terms.sort(term))),
                (kind, _) => out.push_str(if kind == Kind::True { "true" } else { "false" }),
            }
        }
        let Some((term, written)) = stack.last_mut() else { return };
        next = terms.args(*term).get(*written).copied();
        *written += 1;
        if next.is_some() {
            out.push(' ');
        } else {
            out.push(')');
            namer.close(*term, out);
            stack.pop();
        }
    }
}

/// The text of a term. A subterm of some size that it contains more than once is bound by `let`.
pub(super) fn to_text(terms: &Terms, root: TermId) -> String {
    const WORTH_A_NAME: usize = 6;
    let subterms = terms.subterms(root, &mut HashSet::new());
    let mut uses = HashMap::<TermId, usize>::new();
    for &arg in subterms.iter().flat_map(|&term| terms.args(term)) {
        *uses.entry(arg).or_default() += 1;
    }
    let (mut out, mut names, mut sizes) = (String::new(), HashMap::new(), HashMap::<TermId, usize>::new());
    let symbols = subterms.iter().filter(|&&term| matches!(terms.kind(term), Kind::Symbol | Kind::Constructor));
    let prefix = absent_from(&symbols.map(|&symbol| terms.name(symbol)).collect::<String>(), ".t");
    for term in subterms {
        let mut size = 1 + terms.args(term).iter().map(|arg| sizes[arg]).sum::<usize>();
        if size >= WORTH_A_NAME && uses.get(&term) > Some(&1) {
            let name = format!("{prefix}{}", names.len());
            out.push_str(&format!("(let (({name} "));
            write(terms, &mut out, term, &mut names);
            out.push_str(")) ");
            names.insert(term, name);
            size = 1;
        }
        sizes.insert(term, size);
    }
    write(terms, &mut out, root, &mut names);
    out + &")".repeat(names.len())
}
