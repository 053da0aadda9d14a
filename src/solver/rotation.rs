//! Recursive model rotation (Belov and Marques-Silva), carried over to arithmetic.
//!
//! A member of a core is needed if some model satisfies all the other formulas. Given such a model, one symbol is changed
//! so that the member holds. If just one other member fails then, that one is needed too, and no search had to say so.
//! Along a chain, one model thus does for all links.

use hashbrown::{HashMap, HashSet};

use super::encode::is_atom;
use super::search::Valuation;
use crate::base::number::Rational;
use crate::language::term::{Constant, Kind, Sort, TermId, Terms};

/// The subterms of all formulas, each counted by itself, may be this many times the terms that there are.
const MOST_SHARING: usize = 8;

/// What is known of a formula while a core is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    /// It holds in any case.
    Background,
    Open,
    Needed,
    Dropped,
}

pub(super) struct Rotation {
    /// Each with its number of subterms.
    formulas: Vec<(TermId, usize)>,
    /// The formulas that have each symbol.
    users: HashMap<TermId, Vec<u32>>,
    /// The subterms of all: about what a search costs that finds a model at once.
    size: usize,
}

/// A member that the current model violates, the changes that are still to try, and the change that led here.
struct Frame {
    member: usize,
    changes: Vec<(TermId, Constant)>,
    undo: Option<(TermId, Constant)>,
}

impl Rotation {
    /// Nothing if the formulas share so much that evaluating each by itself would be slow.
    pub fn new(terms: &Terms, formulas: impl Iterator<Item = TermId>) -> Option<Self> {
        let mut rotation = Self { formulas: Vec::new(), users: HashMap::new(), size: 0 };
        for formula in formulas {
            let subterms = terms.subterms(formula, &mut HashSet::new());
            for &symbol in subterms.iter().filter(|&&term| terms.kind(term) == Kind::Symbol) {
                rotation.users.entry(symbol).or_default().push(rotation.formulas.len() as u32);
            }
            rotation.formulas.push((formula, subterms.len()));
            rotation.size += subterms.len();
            if rotation.size > MOST_SHARING * terms.len() {
                return None;
            }
        }
        Some(rotation)
    }

    /// Marks more members as needed, and returns how many. Requires a model of all formulas that are not dropped, but
    /// for this member.
    pub fn rotate(&self, terms: &mut Terms, mut model: Valuation, member: usize, statuses: &mut [Status]) -> usize {
        // The subterms that may still be evaluated. Each success has spared a search.
        let (mut budget, mut found) = (4 * self.size, 0);
        let mut path = vec![Frame { member, changes: changes(terms, &mut model, self.formulas[member].0), undo: None }];
        while let Some(frame) = path.last_mut().filter(|_| budget > 0) {
            let Some((symbol, value)) = frame.changes.pop() else {
                if let Some((symbol, old)) = path.pop().and_then(|frame| frame.undo) {
                    model.replace(terms, symbol, old);
                }
                continue;
            };
            let old = model.replace(terms, symbol, value);
            let mut fails = |index: usize| {
                budget = budget.saturating_sub(self.formulas[index].1);
                model.evaluate(terms, self.formulas[index].0) == Constant::Bool(false)
            };
            let mut failing = Vec::new();
            if !fails(frame.member) {
                for user in self.users[&symbol].iter().map(|&index| index as usize) {
                    if statuses[user] != Status::Dropped && fails(user) {
                        failing.push(user);
                    }
                    if failing.len() == 2 {
                        break;
                    }
                }
            }
            match failing[..] {
                [member] if statuses[member] == Status::Open => {
                    statuses[member] = Status::Needed;
                    budget += self.size;
                    found += 1;
                    let changes = changes(terms, &mut model, self.formulas[member].0);
                    path.push(Frame { member, changes, undo: Some((symbol, old)) });
                }
                _ => drop(model.replace(terms, symbol, old)),
            }
        }
        found
    }
}

/// New values for single symbols, each of which changes the truth of an atom of a formula, and by no more than it takes.
fn changes(terms: &mut Terms, model: &mut Valuation, formula: TermId) -> Vec<(TermId, Constant)> {
    let mut changes = Vec::new();
    let number = |model: &mut Valuation, terms: &Terms, term| {
        model.evaluate(terms, term).as_number().cloned().unwrap_or_default()
    };
    for term in terms.subterms(formula, &mut HashSet::new()) {
        if terms.kind(term) == Kind::Symbol && terms.sort(term) == Sort::Bool {
            changes.push((term, Constant::Bool(model.evaluate(terms, term) == Constant::Bool(false))));
        } else if is_atom(terms, term) {
            let (left, right) = (terms.args(term)[0], terms.args(term)[1]);
            let gap = number(model, terms, left) - number(model, terms, right);
            for (var, coefficient) in terms.difference(left, right).terms() {
                let symbol = TermId::from_var(*var);
                if terms.kind(symbol) != Kind::Symbol {
                    continue;
                }
                // Where the two sides are equal. The nearest values come last, and so are tried first.
                let edge = number(model, terms, symbol) - &gap / coefficient;
                let values = match terms.sort(symbol) == Sort::Int && !edge.is_integer() {
                    true => vec![edge.floor(), edge.ceil()],
                    false => vec![&edge - Rational::ONE, &edge + Rational::ONE, edge],
                };
                changes.extend(values.into_iter().map(|value| (symbol, Constant::Number(value))));
            }
        }
    }
    changes
}
