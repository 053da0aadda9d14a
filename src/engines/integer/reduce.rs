//! Finds the directions in which the solutions are thin, by lattice basis reduction (LLL: Lenstra, Lenstra and
//! Lovász).
//!
//! A step is measured by the share of each column's room that it uses up. In a reduced basis the last direction is
//! about the one with the fewest steps across, so a split on its coordinate leaves few cases, however slanted the
//! rows are. Floating point only picks the multiples; whichever it picks, the change of basis is exact.

use super::lattice::{Coordinate, Lattice};
use crate::base::number::Rational;
use crate::engines::simplex::{BoundKind, Column, Simplex};

fn room(column: Column, simplex: &Simplex) -> f64 {
    let open_room = simplex.control.tuning.reduction_open_room as f64;
    let size = simplex.columns().sum(column).iter().map(|term| term.1.estimate().abs()).fold(1.0, f64::max);
    match BoundKind::BOTH.map(|kind| simplex.bounds().value(column, kind)) {
        [Some(lower), Some(upper)] => (&upper.finite - &lower.finite).estimate() + 1e-3,
        [None, None] => open_room * open_room,
        _ => open_room * size,
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

fn subtract(target: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in target.iter_mut().zip(other) {
        *entry -= factor * other;
    }
}

/// The coordinate of the thinnest direction that is not whole, given the order that `reduce` returned.
pub(super) fn thinnest_fraction(lattice: &Lattice, order: &[usize]) -> Option<Coordinate> {
    let mut coordinates = order.iter().rev().filter_map(|&index| lattice.directions[index].coordinate.as_ref());
    coordinates.find(|coordinate| !coordinate.value.is_integer()).cloned()
}

/// Reduces the open directions, and returns them with the thinnest last. Nothing if there are too many.
pub(super) fn reduce(lattice: &mut Lattice, simplex: &Simplex) -> Option<Vec<usize>> {
    let mut order: Vec<usize> = lattice.open().collect();
    let tuning = &simplex.control.tuning;
    if order.len() > tuning.reduction_directions || order.len() * lattice.columns.len() > tuning.reduction_entries {
        return None;
    }
    // The real directions go first and stay there, which projects them out.
    order.sort_by_key(|&index| lattice.directions[index].coordinate.is_some());
    let reals = order.partition_point(|&index| lattice.directions[index].coordinate.is_none());
    let rooms: Vec<f64> = lattice.columns.iter().map(|&column| room(column, simplex)).collect();
    // The orthogonal parts of the directions so far, each with its squared length.
    let mut orthogonal: Vec<(Vec<f64>, f64)> = Vec::new();
    let mut vectors: Vec<Vec<f64>> = Vec::new();
    for _ in 0..100 + 20 * order.len() * order.len() {
        let next = orthogonal.len();
        let Some(&index) = order.get(next) else { break };
        let mut vector = vec![0.0; rooms.len()];
        for (column, rate) in &lattice.directions[index].effect {
            let place = lattice.columns.partition_point(|other| other < column);
            vector[place] = rate.estimate() / rooms[place];
        }
        let mut changed = false;
        for earlier in (reals.min(next)..next).rev() {
            let share = dot(&vector, &orthogonal[earlier].0) / orthogonal[earlier].1;
            if share.abs() > 0.51 {
                let factor = share.round().clamp(-1e18, 1e18);
                lattice.subtract(index, &Rational::from(factor as i64), order[earlier]);
                subtract(&mut vector, factor, &vectors[earlier]);
                changed |= factor.abs() > 1e3;
            }
        }
        lattice.work += next * rooms.len() / 8;
        // A large multiple has cost digits, so start again from the exact direction.
        if changed {
            continue;
        }
        let (mut rest, mut last_share) = (vector.clone(), 0.0);
        for (part, length) in &orthogonal {
            last_share = dot(&rest, part) / length;
            subtract(&mut rest, last_share, part);
        }
        let length = dot(&rest, &rest);
        // The condition of Lovász.
        if next > reals && length < (0.9 - last_share * last_share) * orthogonal[next - 1].1 {
            order.swap(next - 1, next);
            orthogonal.pop();
            vectors.pop();
        } else {
            orthogonal.push((rest, length));
            vectors.push(vector);
        }
    }
    Some(order)
}
