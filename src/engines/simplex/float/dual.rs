//! The dual simplex (Lemke): a violated column leaves the basis, and the vertex stays optimal for the goal.
//!
//! Where the first vertex is not optimal, the goal is bent until it is (cost shifting). A little randomness in it
//! keeps pivots from going round in circles. The column that leaves is chosen by dual steepest edge (Forrest and
//! Goldfarb). The ratio test flips columns to their other bound while that is not enough to end the violation, and
//! among near ties takes the largest pivot (Harris).

use super::point::{LEAST_PIVOT, Point, Proposal, TOLERANCE, direction_of, sign};
use crate::base::limits::Unknown;
use crate::engines::simplex::bounds::BoundKind;
use crate::engines::simplex::snapshot::Position;

/// A column that can lessen the violation.
struct Candidate {
    column: usize,
    direction: BoundKind,
    /// The size of its rate, and what the goal loses for each unit of the violation.
    rate: f64,
    ratio: f64,
}

/// Ends at values within the bounds, or proposes why there are none.
pub(super) fn make_feasible(point: &mut Point) -> Result<Option<Proposal>, Unknown> {
    let perturbation = if point.matrix.goal.is_empty() { 1.0 } else { 100.0 * TOLERANCE };
    for column in 0..point.values.len() {
        make_unattractive(point, column, perturbation);
    }
    point.evaluate();
    let mut candidates = Vec::new();
    while let Some((leaving, kind)) = worst_violation(point) {
        point.express(&[(leaving, 1.0)]);
        gather_candidates(point, kind, &mut candidates);
        let Some((flips, entering)) = ratio_test(point, -point.room(leaving, kind), &mut candidates) else {
            return Ok(Some(Proposal::Infeasible(leaving, kind)));
        };
        flip(point, &candidates[..flips]);
        point.trace(entering);
        if point.is_accurate(leaving, entering) {
            // A gain of the wrong sign would spread to all other columns.
            if point.gains[entering] * point.rates[entering] * sign(kind) < 0.0 {
                point.gains[entering] = 0.0;
            }
            update_weights(point, leaving, entering);
            point.pivot(leaving, kind, entering);
            if point.gains[leaving].abs() < perturbation {
                point.gains[leaving] = sign(kind) * perturbation * point.jitter();
            }
        } else if point.basis.is_fresh() || !point.refactor()? {
            return Ok(Some(Proposal::Nothing));
        }
        if !point.goes_on()? {
            return Ok(Some(Proposal::Nothing));
        }
    }
    Ok(None)
}

/// Sees to it that the goal does not gain by moving a column: by its other bound if it has two, and else by bending.
fn make_unattractive(point: &mut Point, column: usize, perturbation: f64) {
    let gain = point.gains[column];
    if point.positions[column] == Position::Basic {
        return;
    }
    if gain.abs() > TOLERANCE && point.bound(column, direction_of(gain)).is_finite() {
        point.place(column, direction_of(gain));
    }
    point.gains[column] = match point.positions[column] {
        Position::At(kind) => sign(kind) * ((sign(kind) * gain).max(0.0) + perturbation * point.jitter()),
        _ => 0.0,
    };
}

fn worst_violation(point: &Point) -> Option<(usize, BoundKind)> {
    let (mut worst, mut steepest) = (None, 0.0);
    for (column, (&value, &[lower, upper])) in point.values.iter().zip(&point.bounds).enumerate() {
        let violation = (lower - value).max(value - upper);
        if violation > TOLERANCE * (1.0 + value.abs() * 1e-3)
            && violation * violation > steepest * point.weights[column]
            && point.positions[column] == Position::Basic
        {
            steepest = violation * violation / point.weights[column];
            worst = Some((column, direction_of(value - lower)));
        }
    }
    worst
}

fn gather_candidates(point: &Point, violated: BoundKind, candidates: &mut Vec<Candidate>) {
    candidates.clear();
    for (column, &rate) in point.rates.iter().enumerate() {
        if rate.abs() > LEAST_PIVOT && point.positions[column] != Position::Basic {
            let direction = direction_of(-sign(violated) * rate);
            if point.room(column, direction) > 0.0 {
                let loss = (-sign(direction) * point.gains[column]).max(0.0);
                candidates.push(Candidate { column, direction, rate: rate.abs(), ratio: loss / rate.abs() });
            }
        }
    }
}

/// How many candidates to flip, which it moves to the front, and the column that enters. Nothing if all of them
/// together cannot end the violation.
fn ratio_test(point: &Point, mut violation: f64, candidates: &mut [Candidate]) -> Option<(usize, usize)> {
    let by_ratio = |a: &Candidate, b: &Candidate| a.ratio.total_cmp(&b.ratio);
    let (mut flips, mut sorted) = (0, 0);
    loop {
        // Mostly a few are enough, so they are sorted in batches that grow.
        if flips == sorted {
            let (rest, batch) = (&mut candidates[sorted..], 2 + 4 * sorted);
            if rest.len() > batch {
                rest.select_nth_unstable_by(batch, by_ratio);
            }
            let batch = batch.min(rest.len());
            rest[..batch].sort_unstable_by(by_ratio);
            sorted += batch;
        }
        let next = candidates.get(flips)?;
        violation -= next.rate * point.room(next.column, next.direction);
        if violation <= TOLERANCE {
            break;
        }
        flips += 1;
    }
    let rest = &candidates[flips..];
    let most = rest.iter().map(|candidate| candidate.ratio + TOLERANCE / candidate.rate).fold(f64::INFINITY, f64::min);
    let entering = rest.iter().filter(|candidate| candidate.ratio <= most).max_by(|a, b| a.rate.total_cmp(&b.rate))?;
    Some((flips, entering.column))
}

fn flip(point: &mut Point, candidates: &[Candidate]) {
    if candidates.is_empty() {
        return;
    }
    point.amounts.fill(0.0);
    for &Candidate { column, direction, .. } in candidates {
        point.offset(column, point.bound(column, direction) - point.values[column]);
        point.place(column, direction);
    }
    point.follow();
}

/// The weight of a basic column is the squared length of its prices.
fn update_weights(point: &mut Point, leaving: usize, entering: usize) {
    let weight: f64 = point.prices.iter().map(|price| price * price).sum();
    point.amounts.copy_from_slice(&point.prices);
    point.basis.solve(&point.matrix, &mut point.amounts, &mut point.overlaps);
    let pivot = point.moves[leaving];
    for ((own, rate), overlap) in point.weights.iter_mut().zip(&point.moves).zip(&point.overlaps) {
        let share = rate / pivot;
        *own = (*own + share * (share * weight - 2.0 * overlap)).max(1e-4);
    }
    point.weights[entering] = (weight / (pivot * pivot)).max(1e-4);
}
