//! The Pareto front, one point at a time (the method of Sylva and Crema).
//!
//! A model is Pareto-optimal if no other is as good in every objective and better in one. Take the models that beat
//! each point so far in some objective. Whatever dominates one of them is one of them too, so their lexicographic
//! optimum is a new point of the front.
//!
//! Over the reals that optimum may only be approached, since "beats" is strict. Asking instead for at least the values
//! of one such model gives a closed set, as in the guided improvement of Rayside, Estler and Jackson.
//!
//! Invariant: each point is Pareto-optimal under the assumptions, and none is given twice.

use super::incumbent::{Incumbent, value_of};
use super::optimize::{Objective, optimize};
use super::search::{Found, Search};
use crate::base::limits::Unknown;
use crate::base::linear::Greatest;
use crate::base::number::Rational;
use crate::language::term::{Op, TermId, Terms};

/// The points that earlier checks have given.
#[derive(Debug, Default)]
pub(super) struct Front {
    assumptions: Vec<TermId>,
    points: Vec<Vec<Rational>>,
}

/// Compares each objective with its value in a point.
fn compare_all(terms: &mut Terms, op: Op, objectives: &[Objective], point: &[Rational]) -> Vec<TermId> {
    let mut atoms = Vec::new();
    for (objective, value) in objectives.iter().zip(point) {
        let value = terms.number(value, terms.sort(objective.term));
        atoms.push(terms.app(op, &[objective.term, value]));
    }
    atoms
}

/// The optima, if all are attained.
fn attained(incumbent: &Incumbent) -> Option<Vec<Rational>> {
    let value = |optimum: &Greatest| if let Greatest::Exactly(value) = optimum { Some(value.clone()) } else { None };
    incumbent.optima.iter().map(value).collect()
}

impl Front {
    /// Puts the next point in the incumbent. Returns false if all have been given, and then starts afresh, as it does
    /// under other assumptions. Requires that the search is satisfiable under the assumptions.
    pub fn advance(
        &mut self,
        search: &mut Search,
        terms: &mut Terms,
        objectives: &[Objective],
        assumptions: &[TermId],
        incumbent: &mut Incumbent,
    ) -> Result<bool, Unknown> {
        if self.assumptions != assumptions {
            *self = Self { assumptions: assumptions.to_vec(), points: Vec::new() };
        }
        let mut region = assumptions.to_vec();
        for point in &self.points {
            let better = compare_all(terms, Op::Gt, objectives, point);
            region.push(if let [only] = better[..] { only } else { terms.app(Op::Or, &better) });
        }
        match search.scoped(|search| search.solve(terms, &region)) {
            Found::Sat => {}
            Found::Unknown(reason) => return Err(reason),
            Found::Unsat(_) => {
                self.points.clear();
                return Ok(false);
            }
        }
        optimize(search, terms, objectives, &region, incumbent)?;
        if attained(incumbent).is_none() {
            let model = incumbent.model.as_mut().expect("an optimisation that ends has a model");
            let reached = Vec::from_iter(objectives.iter().map(|objective| value_of(model, terms, objective.term)));
            region.extend(compare_all(terms, Op::Ge, objectives, &reached));
            incumbent.optima.clear();
            optimize(search, terms, objectives, &region, incumbent)?;
        }
        self.points.push(attained(incumbent).ok_or(Unknown::OpenFront)?);
        Ok(true)
    }
}
