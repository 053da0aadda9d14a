//! Core-guided MaxSMT: the least weight of soft constraints that has to be given up (the OLL method of Andres,
//! Kaufmann, Matheis and Schaub).
//!
//! Asking for less than the best so far would have to refute every way of giving them up. So all are assumed, and an
//! unsatisfiable core of them pays its least weight into the penalty. In exchange for that weight comes a new soft
//! constraint: that no second member of the core fails.
//!
//! Invariant: in every model, the penalty and the weights of the soft constraints that are false add up to its cost.

use super::incumbent::Incumbent;
use super::search::{Found, Search};
use crate::base::limits::Unknown;
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId, Terms};

/// A soft constraint: a formula, and what it costs if it is false.
#[derive(Clone, Debug)]
pub(super) struct Soft {
    pub formula: TermId,
    pub weight: Rational,
}

/// How many members of a core hold, and how many of them should. Each that is missing costs the weight.
struct Cardinality {
    count: TermId,
    least: usize,
    weight: Rational,
}

impl Cardinality {
    /// The soft constraint that it is met. It has a successor for when it is not.
    fn soft(self, terms: &mut Terms) -> Option<(Soft, Option<Cardinality>)> {
        let least = terms.literal(Rational::from(self.least as i64), Sort::Int);
        let soft = Soft { formula: terms.app(Op::Ge, &[self.count, least]), weight: self.weight.clone() };
        Some((soft, Some(Self { least: self.least.checked_sub(1)?, ..self })))
    }
}

/// Returns the least penalty, and asserts that there is no more. The incumbent gets a model that has it. `objective` is
/// the negation of the cost. Requires that the search is satisfiable.
pub(super) fn least_penalty(
    search: &mut Search,
    terms: &mut Terms,
    softs: &[Soft],
    objective: TermId,
    incumbent: &mut Incumbent,
) -> Result<Rational, Unknown> {
    let mut penalty: Rational = softs.iter().map(|soft| soft.weight.clone().min(Rational::ZERO)).sum();
    let positive = |Soft { formula, weight }: &Soft| {
        let formula = if weight.is_negative() { terms.app(Op::Not, &[*formula]) } else { *formula };
        (Soft { formula, weight: weight.abs() }, None)
    };
    let mut open: Vec<(Soft, Option<Cardinality>)> = softs.iter().map(positive).collect();
    // The heavy ones go first, so that cores pay much. Successors wait until the cores that they would join are out.
    let (mut threshold, mut waiting) = (None, Vec::new());
    loop {
        open.retain(|(soft, _)| !soft.weight.is_zero());
        let is_heavy = |soft: &Soft| threshold.as_ref().is_some_and(|threshold| soft.weight >= *threshold);
        let assumed: Vec<usize> = (0..open.len()).filter(|&index| is_heavy(&open[index].0)).collect();
        incumbent.upper_bound = Some(-&penalty);
        let found = search.solve(terms, &Vec::from_iter(assumed.iter().map(|&index| open[index].0.formula)));
        if let Found::Sat = found {
            incumbent.offer(terms, objective, search.valuation(terms, None));
        }
        match found {
            Found::Unknown(reason) => return Err(reason),
            Found::Sat if !waiting.is_empty() => open.append(&mut waiting),
            Found::Sat => match open.iter().filter(|(soft, _)| !is_heavy(soft)).map(|(soft, _)| &soft.weight).max() {
                Some(heaviest) => threshold = Some(heaviest.clone()),
                None => break,
            },
            Found::Unsat(core) => {
                let core = core.iter().map(|&place| assumed[place]);
                let weight = core
                    .clone()
                    .map(|index| &open[index].0.weight)
                    .min()
                    .expect("a soft constraint has failed")
                    .clone();
                let [one, zero] = [Rational::ONE, Rational::ZERO].map(|value| terms.literal(value, Sort::Int));
                let mut flags = Vec::new();
                for index in core {
                    let (soft, successor) = &mut open[index];
                    soft.weight -= &weight;
                    waiting.extend(successor.take().and_then(|cardinality| cardinality.soft(terms)));
                    flags.push(terms.app(Op::Ite, &[soft.formula, one, zero]));
                }
                penalty += &weight;
                if flags.len() > 1 {
                    let cardinality = Cardinality { count: terms.app(Op::Add, &flags), least: flags.len() - 1, weight };
                    waiting.extend(cardinality.soft(terms));
                }
            }
        }
    }
    open.iter().for_each(|(soft, _)| search.assert(terms, soft.formula));
    Ok(penalty)
}
