//! Reads an Alethe proof and checks each step as it comes.
//!
//! A step gets its name only once it is checked, so every named clause follows from the live assertions, and
//! no step can rest on itself or on a later one.

use std::ops::Range;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::CheckError;
use super::evidence::{Evidence, Opening, number, word};
use super::problem::{Live, Problem};
use super::rules::{Rule, Rules, Step};
use super::shapes::show;
use crate::base::number::Rational;
use crate::language::syntax::{Fault, Parser, Token};
use crate::language::term::TermId;

/// Held in place, so that looking up a premise does not touch the text of the proof.
type Name = SmallVec<[u8; 16]>;

/// What outlives one proof. It holds facts about terms, and nothing that a proof has derived.
#[derive(Default)]
pub(super) struct Checker {
    rules: Rules,
}

/// For the name of each step, its part of the proof's literals.
#[derive(Default)]
struct Clauses {
    /// Those of `t1`, `t2` and so on, as long as they come in this order. Most premises are found here.
    numbered: Vec<Range<usize>>,
    others: HashMap<Name, Range<usize>>,
}

impl Clauses {
    fn index(name: &str) -> Option<usize> {
        name.strip_prefix('t').filter(|digits| !digits.starts_with(['0', '+']))?.parse::<usize>().ok()?.checked_sub(1)
    }

    fn get(&self, name: &str) -> Option<&Range<usize>> {
        Self::index(name).and_then(|index| self.numbered.get(index)).or_else(|| self.others.get(name.as_bytes()))
    }

    /// Requires a new name.
    fn insert(&mut self, name: &str, clause: Range<usize>) {
        if Self::index(name) == Some(self.numbered.len()) {
            self.numbered.push(clause);
        } else {
            self.others.insert(Name::from_slice(name.as_bytes()), clause);
        }
    }
}

/// The steps of one proof so far.
#[derive(Default)]
struct Proof {
    clauses: Clauses,
    literals: Vec<TermId>,
    refuted: bool,
    /// Those of the current step.
    premises: Vec<Range<usize>>,
    args: Vec<Rational>,
}

impl Checker {
    pub fn check(
        &mut self,
        problem: &mut Problem,
        evidence: &mut Evidence,
        opening: Opening,
    ) -> Result<(), CheckError> {
        let (mut proof, mut current) = (Proof::default(), None);
        let result = problem.with_labels(|problem| {
            evidence.commands(opening, |lexer| {
                let (mut parser, live) = problem.parser(lexer);
                proof.command(&mut parser, live, &mut self.rules, &mut current)
            })
        });
        match result {
            Err(fault) => Err(CheckError { step: current.map(str::to_owned), ..evidence.locate(fault) }),
            Ok(()) if proof.refuted => Ok(()),
            Ok(()) => {
                let end = evidence.lexer.since(0).len();
                Err(evidence.error(end, "the proof ends without the empty clause `(cl)`: it may be truncated"))
            }
        }
    }
}

impl Proof {
    /// Checks one `assume` or `step`. After a fault, `current` is its name if it has one.
    fn command<'e>(
        &mut self,
        parser: &mut Parser<'_, 'e>,
        live: &Live,
        rules: &mut Rules,
        current: &mut Option<&'e str>,
    ) -> Result<(), Fault> {
        let (offset, start) = (parser.lexer.offset(), self.literals.len());
        parser.lexer.open()?;
        let command = parser.lexer.expect(Token::Symbol, "`assume` or `step`")?;
        if !matches!(command, "assume" | "step") && parser.lexer.token() != Token::End {
            let message = format!("`{command}` is not accepted: a proof has only `assume` and `step`");
            return Err(Fault::new(offset, message));
        }
        let name = *current.insert(parser.lexer.symbol()?);
        if command == "assume" {
            let formula = parser.term_of(true)?;
            parser.lexer.close()?;
            if !live.contains(formula) {
                return Err(Fault::new(offset, format!("{} is not asserted", show(parser.terms, formula))));
            }
            self.literals.push(formula);
        } else {
            self.step(parser, rules, offset)?;
        }
        if self.clauses.get(name).is_some() {
            return Err(Fault::new(offset, "an earlier step has this name"));
        }
        self.clauses.insert(name, start..self.literals.len());
        self.refuted |= self.literals.len() == start;
        *current = None;
        Ok(())
    }

    /// Checks the rest of a step, and leaves its clause at the end of `literals`.
    fn step(&mut self, parser: &mut Parser, rules: &mut Rules, offset: usize) -> Result<(), Fault> {
        let start = self.literals.len();
        parser.lexer.open()?;
        word(parser.lexer, "cl")?;
        while !parser.lexer.accept(Token::Close) {
            self.literals.push(parser.term_of(true)?);
        }
        word(parser.lexer, ":rule")?;
        let name = parser.lexer.symbol()?;
        let rule = match Rule::named(name) {
            Some(rule) => rule,
            None if parser.lexer.token() == Token::End => return Err(parser.lexer.unexpected("a rule")),
            None => return Err(Fault::new(offset, format!("the rule `{name}` is not accepted"))),
        };
        self.premises.clear();
        if list_follows(parser, ":premises")? {
            while !parser.lexer.accept(Token::Close) {
                let (offset, name) = (parser.lexer.offset(), parser.lexer.symbol()?);
                let unknown = || Fault::new(offset, format!("the premise `{name}` is no earlier step"));
                self.premises.push(self.clauses.get(name).ok_or_else(unknown)?.clone());
            }
        }
        self.args.clear();
        let mut rewrite = None;
        if list_follows(parser, ":args")? {
            if matches!(rule, Rule::Rewrite) && parser.lexer.token() == Token::String {
                rewrite = Some((parser.lexer.expect(Token::String, "a name")?, parser.until_close(Parser::term)?));
            }
            while !parser.lexer.accept(Token::Close) {
                self.args.push(number(parser)?);
            }
        }
        parser.lexer.close()?;
        let premises: SmallVec<[_; 32]> = self.premises.iter().map(|range| &self.literals[range.clone()]).collect();
        let step = Step { clause: &self.literals[start..], premises: &premises, args: &self.args, rewrite };
        rules.check(parser.terms, rule, &step).map_err(|why| Fault::new(offset, format!("{name}: {why}")))
    }
}

/// Passes this keyword and the `(` after it, if it comes next.
fn list_follows(parser: &mut Parser, keyword: &str) -> Result<bool, Fault> {
    if parser.lexer.text() != keyword {
        return Ok(false);
    }
    parser.lexer.advance();
    parser.lexer.open().map(|()| true)
}
