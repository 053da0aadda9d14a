//! The least weight of soft assertions that has to be given up, found from below by cores (the OLL method).
//!
//! Asking for less than the best so far would have to refute every way of giving them up. So all are assumed, and a
//! core of them pays its least weight into the penalty. For that, its members give way to the wish that no second one
//! of them fails. The penalty and the weights of the wishes that are false always add up to the true cost.

use super::search::{Found, Search, Valuation};
use crate::base::limits::Unknown;
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId, Terms};

/// A formula, and what it costs if it is false.
#[derive(Clone, Debug)]
pub(super) struct Wish {
    pub formula: TermId,
    pub weight: Rational,
}

/// How many members of a core hold, and how many of them should. Each that is missing costs the weight.
struct Quota {
    count: TermId,
    least: usize,
    weight: Rational,
}

impl Quota {
    /// The wish that it is met. It has a successor for when it is not.
    fn wish(self, terms: &mut Terms) -> Option<(Wish, Option<Quota>)> {
        let least = terms.literal(Rational::from(self.least as i64), Sort::Int);
        let wish = Wish { formula: terms.app(Op::Ge, &[self.count, least]), weight: self.weight.clone() };
        Some((wish, Some(Self { least: self.least.checked_sub(1)?, ..self })))
    }
}

/// Returns the least penalty with a model that has it, and asserts that there is no more. Requires that the search is
/// satisfiable.
pub(super) fn grant(search: &mut Search, terms: &mut Terms, wishes: &[Wish]) -> Result<(Rational, Valuation), Unknown> {
    let mut penalty: Rational = wishes.iter().map(|wish| wish.weight.clone().min(Rational::ZERO)).sum();
    let positive = |Wish { formula, weight }: &Wish| {
        let formula = if weight.is_negative() { terms.app(Op::Not, &[*formula]) } else { *formula };
        (Wish { formula, weight: weight.abs() }, None)
    };
    let mut open: Vec<(Wish, Option<Quota>)> = wishes.iter().map(positive).collect();
    // The heavy ones go first, so that cores pay much. Successors wait until the cores that they would join are out.
    let (mut threshold, mut waiting) = (None, Vec::new());
    loop {
        open.retain(|(wish, _)| !wish.weight.is_zero());
        let is_heavy = |wish: &Wish| threshold.as_ref().is_some_and(|threshold| wish.weight >= *threshold);
        let assumed: Vec<usize> = (0..open.len()).filter(|&index| is_heavy(&open[index].0)).collect();
        match search.solve(terms, &Vec::from_iter(assumed.iter().map(|&index| open[index].0.formula))) {
            Found::Unknown(reason) => return Err(reason),
            Found::Sat if !waiting.is_empty() => open.append(&mut waiting),
            Found::Sat => match open.iter().filter(|(wish, _)| !is_heavy(wish)).map(|(wish, _)| &wish.weight).max() {
                Some(heaviest) => threshold = Some(heaviest.clone()),
                None => break,
            },
            Found::Unsat(core) => {
                let core = core.iter().map(|&place| assumed[place]);
                let weight = core.clone().map(|index| &open[index].0.weight).min().expect("a wish has failed").clone();
                let [one, zero] = [Rational::ONE, Rational::ZERO].map(|value| terms.literal(value, Sort::Int));
                let mut flags = Vec::new();
                for index in core {
                    let (wish, successor) = &mut open[index];
                    wish.weight -= &weight;
                    waiting.extend(successor.take().and_then(|quota| quota.wish(terms)));
                    flags.push(terms.app(Op::Ite, &[wish.formula, one, zero]));
                }
                penalty += &weight;
                if flags.len() > 1 {
                    let quota = Quota { count: terms.app(Op::Add, &flags), least: flags.len() - 1, weight };
                    waiting.extend(quota.wish(terms));
                }
            }
        }
    }
    let valuation = search.valuation(terms, None);
    open.iter().for_each(|(wish, _)| search.assert(terms, wish.formula));
    Ok((penalty, valuation))
}
