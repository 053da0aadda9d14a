//! Solves equations with the basis: the LU factors of an earlier one, and an *eta* vector for each pivot since (the
//! product form of Dantzig and Orchard-Hays).
//!
//! Each sum is an equation `terms - sum = 0`. A basic sum takes whatever value its terms have, so only the kernel is
//! factored: the sums outside the basis, over the variables in it.

use super::matrix::Matrix;
use crate::engines::simplex::lu::{Factors, gather, scatter};
use crate::engines::simplex::snapshot::Position;

/// A rate of at most this size is what rounding has left of 0.
pub(super) const NOISE: f64 = 1e-13;

/// A pivot: the column that left, and how all columns moved for each step of that one.
struct Eta {
    leaving: usize,
    moves: Vec<(usize, f64)>,
}

#[derive(Default)]
pub(super) struct Basis {
    factors: Factors<f64>,
    /// The sums that were basic when the factors were computed.
    sums: Vec<usize>,
    etas: Vec<Eta>,
    /// The entries that were visited in the etas since then, and everywhere so far.
    eta_work: usize,
    pub work: usize,
    scratch: Vec<f64>,
}

impl Basis {
    /// Returns false if the basis is singular, or if `goes_on` says to stop.
    pub fn factor(&mut self, matrix: &Matrix, positions: &[Position], goes_on: impl FnMut() -> bool) -> bool {
        let (variables, is_basic) = (matrix.variables(), |column: usize| positions[column] == Position::Basic);
        let row = |(index, sum): (usize, &Vec<(usize, f64)>)| match is_basic(variables + index) {
            true => Vec::new(),
            false => sum.iter().copied().filter(|term| is_basic(term.0)).collect(),
        };
        let rank = (0..variables).filter(|&variable| is_basic(variable)).count();
        let kernel = matrix.sums.iter().enumerate().map(row).collect();
        let Some(factors) = Factors::new(kernel, variables, rank, goes_on) else { return false };
        self.work += 4 * factors.work;
        (self.factors, self.eta_work) = (factors, 0);
        self.sums = (0..matrix.sums.len()).filter(|&sum| is_basic(variables + sum)).collect();
        self.etas.clear();
        true
    }

    /// Whether the etas have cost more than new factors would.
    pub fn is_stale(&self, most_etas: usize) -> bool {
        self.etas.len() >= most_etas || self.eta_work > 2000 + 16 * self.factors.work
    }

    pub fn is_fresh(&self) -> bool {
        self.etas.is_empty()
    }

    /// Records a pivot, given how the columns move with the one that enters.
    pub fn update(&mut self, leaving: usize, moves: &[f64]) {
        let moving = moves.iter().enumerate().filter(|(_, rate)| rate.abs() > NOISE);
        self.etas.push(Eta { leaving, moves: moving.map(|(column, rate)| (column, rate / moves[leaving])).collect() });
    }

    /// Finds the moves of the basic columns that add an amount to each equation (FTRAN). It uses up the amounts.
    pub fn solve(&mut self, matrix: &Matrix, amounts: &mut [f64], moves: &mut [f64]) {
        moves.fill(0.0);
        let (variables, sums) = moves.split_at_mut(matrix.variables());
        self.factors.solve(amounts, variables);
        for &sum in &self.sums {
            sums[sum] = -gather(amounts[sum], &matrix.sums[sum], variables);
            self.work += matrix.sums[sum].len();
        }
        for eta in &self.etas {
            if moves[eta.leaving] != 0.0 {
                scatter(moves[eta.leaving], &eta.moves, moves);
                self.eta_work += eta.moves.len();
                self.work += eta.moves.len();
            }
        }
        self.work += self.factors.len() + 2 * moves.len();
    }

    /// Finds what an amount added to each equation does to a weighted sum of basic columns (BTRAN).
    pub fn solve_transposed(&mut self, matrix: &Matrix, target: &[(usize, f64)], prices: &mut [f64]) {
        let weights = &mut self.scratch;
        weights.clear();
        weights.resize(matrix.units.len(), 0.0);
        scatter(-1.0, target, weights);
        for eta in self.etas.iter().rev() {
            weights[eta.leaving] = gather(weights[eta.leaving], &eta.moves, weights);
            self.eta_work += eta.moves.len();
            self.work += eta.moves.len();
        }
        prices.fill(0.0);
        let (variables, sums) = weights.split_at_mut(matrix.variables());
        for &sum in &self.sums {
            prices[sum] = -sums[sum];
            scatter(prices[sum], &matrix.sums[sum], variables);
        }
        self.factors.solve_transposed(variables, prices);
        self.work += self.factors.len() + 2 * weights.len();
    }
}
