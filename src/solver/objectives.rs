//! What a check optimises: terms, and groups of soft assertions, in turn or each for itself.

use super::maxsmt::Soft;
use super::optimize::{Objective, optimize};
use super::search::{Search, Valuation};
use crate::base::limits::Unknown;
use crate::base::linear::Greatest;
use crate::base::number::Rational;
use crate::language::term::{Op, TermId, Terms};

/// The best value of an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// The model has this value, and none is better.
    Attained(Rational),
    /// Models come arbitrarily close to this value, and none reaches it.
    Approached(Rational),
    /// Every value is exceeded by some model.
    Unbounded,
}

/// How several objectives bear on each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Priority {
    /// Each is optimised with those before it held at their best.
    #[default]
    Lexicographic,
    /// Each is optimised as if it were the only one. Each has a model of its own.
    Independent,
}

#[derive(Clone, Debug)]
pub(super) enum Goal {
    Maximize(TermId),
    Minimize(TermId),
    /// A summand of the objective with this index, which is minimised, and the soft constraint that it is the penalty for. With
    /// the next free index, the first.
    Penalty(TermId, Soft, usize),
}

/// Each objective as a term to maximise, and whether that is the negation of the user's.
fn objectives(terms: &mut Terms, goals: &[Goal]) -> Vec<(Objective, bool)> {
    let mut sums = Vec::new();
    for goal in goals {
        match *goal {
            Goal::Maximize(term) => sums.push((vec![term], Vec::new(), false)),
            Goal::Minimize(term) => sums.push((vec![term], Vec::new(), true)),
            Goal::Penalty(term, ref soft, index) => {
                sums.resize(sums.len().max(index + 1), (Vec::new(), Vec::new(), true));
                sums[index].0.push(term);
                sums[index].1.push(soft.clone());
            }
        }
    }
    let objective = |(summands, softs, negated): (Vec<TermId>, Vec<Soft>, bool)| {
        let sum = if let [only] = summands[..] { only } else { terms.app(Op::Add, &summands) };
        (Objective { term: if negated { terms.app(Op::Sub, &[sum]) } else { sum }, softs }, negated)
    };
    sums.into_iter().map(objective).collect()
}

/// The optimum of each objective, and one model, or one for each. Requires a goal, and a search that is satisfiable under the
/// assumptions.
pub(super) fn pursue(
    search: &mut Search,
    terms: &mut Terms,
    goals: &[Goal],
    priority: Priority,
    assumptions: &[TermId],
) -> Result<(Vec<Optimum>, Vec<Valuation>), Unknown> {
    let (objectives, negated): (Vec<Objective>, Vec<bool>) = objectives(terms, goals).into_iter().unzip();
    let (mut greatest, mut valuations) = (Vec::new(), Vec::new());
    for together in objectives.chunks(if priority == Priority::Independent { 1 } else { objectives.len() }) {
        let (values, valuation) = optimize(search, terms, together, assumptions)?;
        greatest.extend(values);
        valuations.push(valuation);
    }
    let optimum = |(greatest, negated): (Greatest, bool)| match greatest {
        Greatest::Exactly(value) => Optimum::Attained(if negated { -value } else { value }),
        Greatest::Below(value) => Optimum::Approached(if negated { -value } else { value }),
        Greatest::Unbounded => Optimum::Unbounded,
    };
    Ok((greatest.into_iter().zip(negated).map(optimum).collect(), valuations))
}
