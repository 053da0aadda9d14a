//! Safe bounds (Neumaier and Shcherbina): exact bounds from dual values in floats. A dual value is called a price here.
//!
//! Any prices for the sums restate the goal over all columns, and the bounds of those then bound it. Prices that are
//! nearly optimal give a bound that is nearly the optimum. What their errors leave on a variable needs that variable's
//! bound; where one is missing, the prices of the basis are solved exactly.

use crate::base::limits::{Control, Unknown};
use crate::base::number::Rational;
use crate::engines::simplex::{BoundKind, Combination, Delta, FloatSimplex, Proposal, Snapshot, Vertex};

/// The size of the largest rate after rounding. It leaves room in a word for the product with a bound.
const PRECISION: f64 = (1_u64 << 42) as f64;
/// How often the rows are gone through for missing bounds.
const PASSES: usize = 3;

/// Restates a target, with the prices of a proposal rounded to whole numbers over a power of 2.
fn rounded(
    snapshot: &Snapshot,
    target: &[(usize, Rational)],
    floats: &FloatSimplex,
    proposal: Proposal,
) -> Combination {
    let largest = |sum: &[(usize, Rational)]| sum.iter().map(|term| term.1.estimate().abs()).fold(0.0, f64::max);
    let priced = floats.prices(proposal).zip(&snapshot.sums).filter(|(price, _)| *price != 0.0);
    let size = priced.map(|(price, sum)| price.abs() * largest(sum)).fold(largest(target), f64::max);
    let scale = (PRECISION / size).log2().floor().clamp(0.0, 120.0).exp2();
    let prices = floats.prices(proposal).zip(snapshot.variables()..).map(|(price, column)| {
        let price = Rational::from((price * scale).round() as i128);
        if snapshot.bound(column, BoundKind::Upper.times(&price)).is_some() { price } else { Rational::ZERO }
    });
    snapshot.restate(target, Rational::from(scale as i128), prices.collect())
}

/// The goal, restated by the prices of an optimal vertex.
pub(super) fn rounded_goal(snapshot: &Snapshot, floats: &FloatSimplex) -> Combination {
    rounded(snapshot, &snapshot.goal, floats, Proposal::Optimal)
}

/// Whether it is true that a column cannot reach a bound, as floats have proposed.
pub(super) fn is_infeasible(
    snapshot: &Snapshot,
    floats: &FloatSimplex,
    (column, kind): (usize, BoundKind),
    control: &Control,
) -> Result<bool, Unknown> {
    let zero = rounded(snapshot, &[], floats, Proposal::Infeasible(column, kind));
    if snapshot.extreme(&zero, BoundKind::Upper).is_some_and(|most| most < Delta::default()) {
        return Ok(true);
    }
    let Some(vertex) = Vertex::new(snapshot, floats.positions(), control)? else { return Ok(false) };
    Ok(snapshot.falls_short(&vertex.express(&snapshot.terms(column))?, column, kind))
}

/// Gives variables the bounds that they lack, where one row or a goal of at least `reached` implies them.
pub(super) fn add_implied_bounds(snapshot: &mut Snapshot, reached: &Rational, is_int: &[bool]) {
    for _ in 0..PASSES {
        let mut found = implied(snapshot, &snapshot.goal, BoundKind::Lower, reached);
        for (sum, column) in snapshot.sums.iter().zip(snapshot.variables()..) {
            for kind in BoundKind::BOTH {
                if let Some(bound) = snapshot.bound(column, kind) {
                    found.extend(implied(snapshot, sum, kind, &bound.finite));
                }
            }
        }
        for (variable, kind, limit) in found {
            // A Real variable's bound is rounded outwards, and more, so that no vertex rests on it.
            let inwards = if kind == BoundKind::Upper { limit.floor() } else { limit.ceil() };
            let mut limit = Delta::from(if is_int[variable] { inwards } else { inwards + kind.sign() });
            if let Some(opposite) = snapshot.bound(variable, !kind).filter(|other| kind.is_past(other, &limit)) {
                limit = opposite.clone();
            }
            if snapshot.bound(variable, kind).is_none_or(|old| kind.is_past(old, &limit)) {
                snapshot.bounds[variable][kind as usize] = Some(limit);
            }
        }
    }
}

/// The missing bounds that follow from one on a sum, and from those on its other variables.
fn implied(
    snapshot: &Snapshot,
    sum: &[(usize, Rational)],
    kind: BoundKind,
    bound: &Rational,
) -> Vec<(usize, BoundKind, Rational)> {
    let furthest =
        |(variable, rate): &(usize, Rational)| Some(&snapshot.bound(*variable, (!kind).times(rate))?.finite * rate);
    let unbounded = sum.iter().filter(|term| furthest(term).is_none()).count();
    let room = bound - sum.iter().filter_map(furthest).sum::<Rational>();
    let mut found = Vec::new();
    for term @ (variable, rate) in sum {
        let own = furthest(term);
        if unbounded == usize::from(own.is_none()) && snapshot.bound(*variable, kind.times(rate)).is_none() {
            found.push((*variable, kind.times(rate), (&room + own.unwrap_or_default()) / rate));
        }
    }
    found
}
