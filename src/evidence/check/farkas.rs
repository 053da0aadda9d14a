//! Checks a reply to `(get-farkas)`: each row follows from its source, and their sum is a contradiction.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::CheckError;
use super::arithmetic::{at_most, contradiction};
use super::evidence::{Evidence, Opening, number};
use super::problem::{Live, Problem};
use super::shapes::show;
use crate::base::linear::{self, Constraint, Expr};
use crate::base::number::Rational;
use crate::language::syntax::{Fault, Parser, Token};
use crate::language::term::{Kind, Op, TermId, Terms};

/// A row's right side, and whether it may be reached. Of two such pairs the lesser says more.
type Bound = (Rational, bool);

/// For each left side, the best bound that a conjunct of some formulas gives it.
#[derive(Default)]
struct Bounds(HashMap<linear::Terms, Bound>);

fn falsehood() -> Constraint {
    Constraint::nonpositive(Expr::from(1), false)
}

/// A form that a row shares with its positive multiples, and that has the same solutions.
fn normalized(terms: &Terms, mut row: Constraint) -> (linear::Terms, Bound) {
    if row.truth() == Some(false) {
        row = falsehood();
    }
    row.make_primitive();
    row.tighten(|var| terms.is_int(var));
    (row.terms, (row.bound, !row.strict))
}

impl Bounds {
    fn of(terms: &mut Terms, formulas: impl Iterator<Item = TermId>) -> Self {
        let (mut bounds, mut seen) = (Self::default(), HashSet::new());
        // Formulas, each with the truth value that it is known to have.
        let mut pending: Vec<(TermId, bool)> = formulas.map(|formula| (formula, true)).collect();
        while let Some((formula, truth)) = pending.pop() {
            if !seen.insert((formula, truth)) {
                continue;
            }
            match (terms.kind(formula), truth, terms.args(formula)) {
                (Kind::App(Op::Not), _, &[arg]) => pending.push((arg, !truth)),
                (Kind::App(Op::And | Op::Or), _, &[arg]) => pending.push((arg, truth)),
                (Kind::App(Op::And), true, args) | (Kind::App(Op::Or), false, args) => {
                    pending.extend(args.iter().map(|&arg| (arg, truth)));
                }
                (Kind::App(Op::Implies), false, &[a, b]) => pending.extend([(a, true), (b, false)]),
                (Kind::App(Op::Eq), true, &[a, b]) | (Kind::App(Op::Distinct), false, &[a, b])
                    if terms.sort(a).is_number() =>
                {
                    for row in [at_most(terms, a, b), at_most(terms, b, a)] {
                        bounds.add(terms, row);
                    }
                }
                (Kind::False, true, _) | (Kind::True, false, _) => bounds.add(terms, falsehood()),
                _ => {
                    if let Some(row) = terms.constraint(formula) {
                        bounds.add(terms, if truth { row } else { row.negated() });
                    }
                }
            }
        }
        bounds
    }

    fn add(&mut self, terms: &Terms, row: Constraint) {
        let (left, bound) = normalized(terms, row);
        let best = self.0.entry(left).or_insert_with(|| bound.clone());
        if bound < *best {
            *best = bound;
        }
    }

    fn imply(&self, terms: &Terms, row: &Constraint) -> bool {
        let (left, bound) = normalized(terms, row.clone());
        self.0.get(&left).is_some_and(|best| *best <= bound)
    }
}

#[derive(Default)]
pub(super) struct Checker {
    /// By a range of the live assertions and the offset of its last one. The assertions form a stack, so
    /// these two stand for the same formulas at every `check-sat`.
    sources: HashMap<(Range<usize>, usize), Bounds>,
}

impl Checker {
    pub fn check_reply(
        &mut self,
        problem: &mut Problem,
        evidence: &mut Evidence,
        opening: Opening,
    ) -> Result<(), CheckError> {
        evidence.lexer.rewind(opening.body);
        let result = problem.with_labels(|problem| {
            let (mut parser, live) = problem.parser(&mut evidence.lexer);
            let entries = parser.until_close(|parser| self.entry(parser, live))?;
            let sum = Constraint::combine(entries.iter().map(|(multiplier, row)| (multiplier, row)));
            contradiction(parser.terms, &sum).map_err(|why| Fault::new(parser.lexer.offset(), why))?;
            parser.lexer.close()
        });
        result.map_err(|fault| evidence.locate(fault))
    }

    /// Reads `(MULTIPLIER ROW SOURCE)`, and returns a positive multiplier and a row that is implied.
    fn entry(&mut self, parser: &mut Parser, live: &Live) -> Result<(Rational, Constraint), Fault> {
        parser.lexer.expect(Token::Open, "an entry")?;
        let (offset, multiplier) = (parser.lexer.offset(), number(parser)?);
        if !multiplier.is_positive() {
            return Err(Fault::new(offset, "the multiplier is not positive"));
        }
        let (offset, atom) = (parser.lexer.offset(), parser.term()?);
        let row = parser.terms.constraint(atom).ok_or_else(|| Fault::new(offset, "the row is no inequality"))?;
        let (source_offset, source) = (parser.lexer.offset(), parser.lexer.symbol()?);
        parser.lexer.close()?;

        // A label may look like a line, so a source can have two meanings.
        let line = source.strip_prefix('@').and_then(|line| live.on_line(line.parse().ok()?));
        let meanings = [live.labelled(source), line];
        if meanings == [None, None] {
            return Err(Fault::new(source_offset, format!("`{source}` names no live assertion")));
        }
        for range in meanings.into_iter().flatten() {
            let assertions = &live.assertions()[range.clone()];
            let formulas = assertions.iter().map(|assertion| assertion.formula);
            let key = (range, assertions[assertions.len() - 1].offset);
            let bounds = self.sources.entry(key).or_insert_with(|| Bounds::of(parser.terms, formulas));
            if bounds.imply(parser.terms, &row) {
                return Ok((multiplier, row));
            }
        }
        Err(Fault::new(offset, format!("{} follows from no conjunct of `{source}`", show(parser.terms, atom))))
    }
}
