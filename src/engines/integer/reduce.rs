//! Finds the directions in which the solutions are thin, by basis reduction (Lenstra, Lenstra and Lovász).
//!
//! A step is measured by the share of each column's room that it uses up. In a reduced basis the last direction is
//! about the one with the fewest steps across, so a split on its coordinate leaves few cases, however slanted the
//! rows are. Floating point only picks the multiples; whichever it picks, the change of basis is exact.

use super::lattice::Lattice;
use crate::base::number::Rational;
use crate::engines::simplex::{Column, Side, Simplex};

/// The most directions, and the most entries of their matrix, that are worth reducing.
const MOST_DIRECTIONS: usize = 64;
const MOST_ENTRIES: usize = 20_000;
/// The steps of a variable that a column with one bound is taken to have room for. Without any, it is the square.
const OPEN_ROOM: f64 = 1000.0;

fn room(column: Column, simplex: &Simplex) -> f64 {
    let size = simplex.columns().sum(column).iter().map(|term| term.1.to_f64().abs()).fold(1.0, f64::max);
    match Side::BOTH.map(|side| simplex.bounds().value(column, side)) {
        [Some(lower), Some(upper)] => (&upper.finite - &lower.finite).to_f64() + 1e-3,
        [None, None] => OPEN_ROOM * OPEN_ROOM,
        _ => OPEN_ROOM * size,
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Reduces the open directions, and returns them with the thinnest last. Nothing if there are too many.
pub(super) fn reduce(lattice: &mut Lattice, simplex: &Simplex) -> Option<Vec<usize>> {
    let mut order: Vec<usize> = lattice.open().collect();
    if order.len() > MOST_DIRECTIONS || order.len() * lattice.columns.len() > MOST_ENTRIES {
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
            vector[place] = rate.to_f64() / rooms[place];
        }
        let mut changed = false;
        for earlier in (reals.min(next)..next).rev() {
            let share = dot(&vector, &orthogonal[earlier].0) / orthogonal[earlier].1;
            if share.abs() > 0.51 {
                let factor = share.round().clamp(-1e18, 1e18);
                lattice.subtract(index, &Rational::from(factor as i64), order[earlier]);
                vector.iter_mut().zip(&vectors[earlier]).for_each(|(entry, other)| *entry -= factor * other);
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
            rest.iter_mut().zip(part).for_each(|(entry, other)| *entry -= last_share * other);
        }
        let length = dot(&rest, &rest);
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
