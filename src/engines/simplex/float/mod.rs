//! A revised simplex in floating point. It only proposes a basis: whoever uses it has to confirm the result exactly.
//!
//! `matrix` scales the program, `basis` solves equations with its basis, and `point` is the present vertex. The dual
//! simplex makes that feasible, and the primal simplex then makes it optimal. Memory is linear in the program and in
//! the factors of a basis.

mod basis;
mod dual;
mod matrix;
mod point;
mod primal;

use self::point::Point;
pub(crate) use self::point::Proposal;
use super::bounds::BoundKind;
use super::snapshot::{Position, Snapshot};
use crate::base::limits::{Control, Unknown};

/// How often rounding errors may send an optimal vertex back to the dual simplex.
const ROUNDS: usize = 4;

/// Its columns are those of the snapshot.
pub(crate) struct FloatSimplex(Point);

impl FloatSimplex {
    /// Nothing if a number is out of the range of floats.
    pub fn new(snapshot: &Snapshot, control: &Control) -> Option<Self> {
        Point::new(snapshot, control).map(Self)
    }

    /// Maximises the goal, starting from the last basis.
    pub fn solve(&mut self) -> Result<Proposal, Unknown> {
        let point = &mut self.0;
        point.grant_pivots();
        for _ in 0..ROUNDS {
            if let Some(proposal) = dual::make_feasible(point)? {
                return Ok(proposal);
            }
            let pivots = point.pivots;
            if let Some(proposal) = primal::make_optimal(point)? {
                return Ok(proposal);
            }
            if point.pivots == pivots {
                break;
            }
        }
        Ok(Proposal::Optimal)
    }

    /// Takes in a change of a column's bounds.
    pub fn update_bounds(&mut self, column: usize, snapshot: &Snapshot) {
        self.0.update_bounds(column, snapshot);
    }

    pub fn positions(&self) -> &[Position] {
        &self.0.positions
    }

    pub fn value(&self, column: usize) -> f64 {
        self.0.values[column] * self.0.matrix.units[column]
    }

    /// After `Optimal`, the price of each sum in the goal. After `Infeasible`, prices that restate 0 as something
    /// that the bounds make negative.
    pub fn prices(&self, proposal: Proposal) -> impl Iterator<Item = f64> {
        let matrix = &self.0.matrix;
        let scale = match proposal {
            Proposal::Infeasible(_, BoundKind::Lower) => 1.0,
            Proposal::Infeasible(_, BoundKind::Upper) => -1.0,
            _ => matrix.goal_unit,
        };
        self.0.prices.iter().zip(&matrix.units[matrix.variables()..]).map(move |(price, unit)| price * scale / unit)
    }

    /// Makes it give up once its work has reached an amount.
    pub fn limit_work(&mut self, most: usize) {
        self.0.most_work = most;
    }

    /// The entries that it has visited so far.
    pub fn work(&self) -> usize {
        self.0.basis.work
    }
}
