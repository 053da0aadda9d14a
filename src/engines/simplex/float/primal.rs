//! The primal simplex (Dantzig): a column by which the goal gains enters the basis, and the values stay in bounds.
//!
//! The column that enters is chosen by Devex pricing, and the one that leaves by a ratio test in two passes, which
//! among near ties takes the largest pivot. Both are due to Harris.

use super::point::{LEAST_PIVOT, Point, Proposal, TOLERANCE, direction_of, sign};
use crate::base::limits::Unknown;
use crate::engines::simplex::bounds::BoundKind;
use crate::engines::simplex::snapshot::Position;

/// Ends at an optimal vertex with its prices, or proposes why there is none. Requires values within the bounds.
pub(super) fn make_optimal(point: &mut Point) -> Result<Option<Proposal>, Unknown> {
    point.price();
    let (mut weights, mut is_priced) = (vec![1.0; point.values.len()], true);
    loop {
        let Some((entering, direction)) = steepest_gain(point, &weights) else {
            if is_priced {
                return Ok(None);
            }
            point.price();
            is_priced = true;
            continue;
        };
        point.trace(entering);
        match ratio_test(point, entering, direction) {
            None if is_priced => return Ok(Some(Proposal::Unbounded(entering, direction))),
            None => {
                point.price();
                is_priced = true;
            }
            Some((leaving, _)) if leaving == entering => {
                point.advance(point.bound(entering, direction) - point.values[entering]);
                point.place(entering, direction);
            }
            Some((leaving, kind)) => {
                point.express(&[(leaving, 1.0)]);
                is_priced = false;
                if point.is_accurate(leaving, entering) {
                    update_weights(point, leaving, entering, &mut weights);
                    point.pivot(leaving, kind, entering);
                } else if point.basis.is_fresh() || !point.refactor()? {
                    return Ok(Some(Proposal::Nothing));
                }
            }
        }
        if !point.goes_on()? {
            return Ok(Some(Proposal::Nothing));
        }
    }
}

fn steepest_gain(point: &Point, weights: &[f64]) -> Option<(usize, BoundKind)> {
    let (mut best, mut steepest) = (None, 0.0);
    for (column, (&gain, weight)) in point.gains.iter().zip(weights).enumerate() {
        if gain.abs() > TOLERANCE
            && gain * gain > steepest * weight
            && point.positions[column] != Position::Basic
            && point.room(column, direction_of(gain)) > 0.0
        {
            (best, steepest) = (Some((column, direction_of(gain))), gain * gain / weight);
        }
    }
    best
}

/// The column whose bound stops the one that enters, which may be that one itself.
fn ratio_test(point: &Point, entering: usize, direction: BoundKind) -> Option<(usize, BoundKind)> {
    let moving = point.moves.iter().enumerate().filter(|(_, rate)| rate.abs() > LEAST_PIVOT).map(|(column, rate)| {
        let kind = direction_of(sign(direction) * rate);
        (column, kind, rate.abs(), point.room(column, kind).max(0.0))
    });
    let longest = moving.clone().map(|(_, _, rate, room)| (room + TOLERANCE) / rate).fold(f64::INFINITY, f64::min);
    if longest.is_infinite() {
        return None;
    }
    if point.room(entering, direction) <= longest {
        return Some((entering, direction));
    }
    let stopped = moving.filter(|&(_, _, rate, room)| room / rate <= longest);
    stopped.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(column, kind, ..)| (column, kind))
}

/// The weight of a column outside the basis estimates the squared length of its moves.
fn update_weights(point: &Point, leaving: usize, entering: usize, weights: &mut [f64]) {
    let scale = weights[entering] / point.rates[entering].powi(2);
    for (weight, rate) in weights.iter_mut().zip(&point.rates) {
        *weight = weight.max(rate * rate * scale);
    }
    weights[leaving] = scale.max(1.0);
    if scale > 1e6 {
        weights.fill(1.0);
    }
}
