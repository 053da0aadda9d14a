//! The present vertex in floats, and the steps that the dual and the primal simplex share.
//!
//! Invariant, up to rounding: the values satisfy the equations, and `gains` restates some goal in the columns outside
//! the basis. That is the true goal after `price`; the dual simplex bends it.

use super::basis::Basis;
use super::matrix::Matrix;
use crate::base::limits::{Control, Unknown};
use crate::base::tuning::scatter as mix;
use crate::engines::simplex::bounds::BoundKind::{self, Lower, Upper};
use crate::engines::simplex::delta::Delta;
use crate::engines::simplex::lu::{gather, scatter};
use crate::engines::simplex::snapshot::{Position, Snapshot};

/// How far a value may be out of bounds, and a gain have the wrong sign.
pub(super) const TOLERANCE: f64 = 1e-9;
/// The least size of a pivot.
pub(super) const LEAST_PIVOT: f64 = 1e-8;
/// What stands for the infinitesimal of a strict bound.
const EPSILON: f64 = 1e-6;

/// What the basis seems to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proposal {
    Optimal,
    /// A basic column cannot reach this bound.
    Infeasible(usize, BoundKind),
    /// A column outside the basis can move in this direction for ever, and the goal grows with it.
    Unbounded(usize, BoundKind),
    /// The pivots ran out, or the basis became singular.
    Nothing,
}

pub(super) fn sign(direction: BoundKind) -> f64 {
    if direction == Upper { 1.0 } else { -1.0 }
}

pub(super) fn direction_of(rate: f64) -> BoundKind {
    if rate > 0.0 { Upper } else { Lower }
}

pub(super) struct Point {
    pub matrix: Matrix,
    pub basis: Basis,
    pub positions: Vec<Position>,
    pub values: Vec<f64>,
    /// By `BoundKind`, and infinite where there is none.
    pub bounds: Vec<[f64; 2]>,
    /// The reduced costs: what the goal gains when a column outside the basis grows by 1.
    pub gains: Vec<f64>,
    /// For each basic column, the squared length of its prices, roughly.
    pub weights: Vec<f64>,
    /// The last row: its price for each sum, and its rate for each column outside the basis.
    pub prices: Vec<f64>,
    pub rates: Vec<f64>,
    /// How all columns move with the one that enters.
    pub moves: Vec<f64>,
    /// For each basic column, the product of its prices with those of the last row.
    pub overlaps: Vec<f64>,
    /// Room for a number for each equation.
    pub amounts: Vec<f64>,
    pub pivots: usize,
    last_pivot: usize,
    pub most_work: usize,
    random: u64,
    control: Control,
}

impl Point {
    pub fn new(snapshot: &Snapshot, control: &Control) -> Option<Self> {
        let (columns, sums) = (snapshot.columns.len(), snapshot.sums.len());
        let mut point = Self {
            matrix: Matrix::new(snapshot)?,
            basis: Basis::default(),
            positions: vec![Position::Basic; columns],
            values: vec![0.0; columns],
            bounds: vec![[0.0; 2]; columns],
            gains: vec![0.0; columns],
            weights: vec![1.0; columns],
            prices: vec![0.0; sums],
            rates: vec![0.0; columns],
            moves: vec![0.0; columns],
            overlaps: vec![0.0; columns],
            amounts: vec![0.0; sums],
            pivots: 0,
            last_pivot: 0,
            most_work: usize::MAX,
            random: control.tuning.seed,
            control: control.clone(),
        };
        point.positions[..snapshot.variables()].fill(Position::Between);
        for column in 0..columns {
            point.update_bounds(column, snapshot);
        }
        point.crash();
        let is_factored = point.basis.factor(&point.matrix, &point.positions, || true);
        if !is_factored || !point.is_in_range() {
            return None;
        }
        point.price();
        Some(point)
    }

    /// Whether floats can hold the values that the others are computed from.
    fn is_in_range(&self) -> bool {
        self.values
            .iter()
            .zip(&self.positions)
            .all(|(value, &position)| position == Position::Basic || value.is_finite())
    }

    fn scaled(&self, column: usize, value: &Delta) -> f64 {
        value.finite.estimate() / self.matrix.units[column] + EPSILON * value.tiny.estimate().clamp(-1.0, 1.0)
    }

    /// Copies a column's bounds. The basic values are then out of date.
    pub fn update_bounds(&mut self, column: usize, snapshot: &Snapshot) {
        let bound = |kind| snapshot.bound(column, kind).map(|bound| self.scaled(column, bound));
        let [lower, upper] = BoundKind::BOTH.map(|kind| bound(kind).unwrap_or(sign(kind) * f64::INFINITY));
        self.bounds[column] = [lower, upper.max(lower)];
        match self.positions[column] {
            Position::Basic => {}
            Position::At(kind) if self.bound(column, kind).is_finite() => self.place(column, kind),
            Position::At(kind) if self.bound(column, !kind).is_finite() => self.place(column, !kind),
            _ => match self.scaled(column, &snapshot.start[column]) {
                start if start <= lower => self.place(column, Lower),
                start if start >= upper => self.place(column, Upper),
                start => (self.positions[column], self.values[column]) = (Position::Between, start),
            },
        }
    }

    /// A triangular crash basis: each equation is solved for a variable that the earlier ones do not have. That saves
    /// a pivot for each, and along a chain of equations often gives values within the bounds at once.
    fn crash(&mut self) {
        let variables = self.matrix.variables();
        let mut is_taken = vec![false; variables];
        for index in 0..self.matrix.sums.len() {
            if self.range(variables + index) > 0.0 {
                continue;
            }
            let sum = &self.matrix.sums[index];
            let largest = sum.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
            let missing = gather(self.bound(variables + index, Lower), sum, &self.values);
            let is_suitable =
                |term: &&(usize, f64)| !is_taken[term.0] && term.1.abs() >= 0.1 * largest && self.range(term.0) > 0.0;
            let solved = sum.iter().filter(is_suitable).map(|&(variable, rate)| (variable, missing / rate));
            let excess =
                |&(variable, step): &(usize, f64)| (step.abs() - self.room(variable, direction_of(step))).max(0.0);
            let wider = |a: usize, b: usize| self.range(b).total_cmp(&self.range(a));
            let best = solved.min_by(|a, b| excess(a).total_cmp(&excess(b)).then(wider(a.0, b.0)));
            let Some((variable, step)) = best else { continue };
            for term in sum {
                is_taken[term.0] = true;
            }
            self.values[variable] += step;
            self.positions[variable] = Position::Basic;
            self.place(variables + index, Lower);
        }
    }

    #[inline]
    pub fn bound(&self, column: usize, kind: BoundKind) -> f64 {
        self.bounds[column][kind as usize]
    }

    #[inline]
    pub fn range(&self, column: usize) -> f64 {
        self.bound(column, Upper) - self.bound(column, Lower)
    }

    /// How far a column can move in a direction. It is negative past the bound.
    #[inline]
    pub fn room(&self, column: usize, direction: BoundKind) -> f64 {
        sign(direction) * (self.bound(column, direction) - self.values[column])
    }

    /// Puts a column at a bound, outside the basis.
    pub fn place(&mut self, column: usize, kind: BoundKind) {
        (self.positions[column], self.values[column]) = (Position::At(kind), self.bound(column, kind));
    }

    /// A random number between 1 and 2.
    pub fn jitter(&mut self) -> f64 {
        self.random = mix(self.random);
        1.0 + f64::from(self.random as u32) / f64::from(u32::MAX)
    }

    /// Adds to `amounts` what the basic columns have to make up for when one outside the basis moves.
    pub fn offset(&mut self, column: usize, step: f64) {
        match column.checked_sub(self.matrix.variables()) {
            Some(sum) => self.amounts[sum] += step,
            None => scatter(step, &self.matrix.uses[column], &mut self.amounts),
        }
    }

    /// Moves the basic columns by what `amounts` asks for.
    pub fn follow(&mut self) {
        self.basis.solve(&self.matrix, &mut self.amounts, &mut self.moves);
        self.advance(1.0);
    }

    pub fn advance(&mut self, step: f64) {
        for (value, rate) in self.values.iter_mut().zip(&self.moves) {
            *value += step * rate;
        }
    }

    /// Computes the basic values afresh.
    pub fn evaluate(&mut self) {
        self.amounts.fill(0.0);
        for column in 0..self.values.len() {
            match self.positions[column] {
                Position::Basic => self.values[column] = 0.0,
                _ => self.offset(column, self.values[column]),
            }
        }
        self.follow();
    }

    /// Computes `moves` for a column outside the basis.
    pub fn trace(&mut self, entering: usize) {
        self.amounts.fill(0.0);
        self.offset(entering, 1.0);
        self.basis.solve(&self.matrix, &mut self.amounts, &mut self.moves);
        self.moves[entering] = 1.0;
    }

    /// Computes `prices` and `rates` for a weighted sum of columns. The rates of the basic columns come to 0.
    pub fn express(&mut self, target: &[(usize, f64)]) {
        self.basis.solve_transposed(&self.matrix, target, &mut self.prices);
        let (variables, sums) = self.rates.split_at_mut(self.matrix.variables());
        variables.fill(0.0);
        sums.copy_from_slice(&self.prices);
        for (sum, &price) in self.matrix.sums.iter().zip(&self.prices).filter(|(_, price)| **price != 0.0) {
            scatter(price, sum, variables);
            self.basis.work += sum.len();
        }
        scatter(-1.0, target, &mut self.rates);
    }

    /// Computes the gains of the true goal.
    pub fn price(&mut self) {
        let goal = std::mem::take(&mut self.matrix.goal);
        self.express(&goal);
        self.gains.copy_from_slice(&self.rates);
        self.matrix.goal = goal;
    }

    pub fn grant_pivots(&mut self) {
        self.last_pivot = self.pivots + self.control.tuning.float_pivots_per_column * self.values.len();
    }

    /// Counts a step, and renews the factors if that is due. Returns false if the simplex has to give up.
    pub fn goes_on(&mut self) -> Result<bool, Unknown> {
        self.pivots += 1;
        self.basis.work += 4 * self.values.len();
        if self.pivots.is_multiple_of(16) {
            self.control.poll()?;
        }
        let is_stale = self.basis.is_stale(self.control.tuning.refactor_period);
        Ok(self.pivots <= self.last_pivot && self.basis.work < self.most_work && (!is_stale || self.refactor()?))
    }

    /// Returns false if the basis is singular.
    pub fn refactor(&mut self) -> Result<bool, Unknown> {
        let mut polled = Ok(());
        let is_factored = self.basis.factor(&self.matrix, &self.positions, || {
            polled = self.control.poll();
            polled.is_ok()
        });
        polled?;
        if is_factored {
            self.evaluate();
        }
        Ok(is_factored)
    }

    /// Whether the row of one column and the moves of another agree on their pivot, as they would without rounding.
    pub fn is_accurate(&self, leaving: usize, entering: usize) -> bool {
        (self.rates[entering] - self.moves[leaving]).abs() <= 1e-6 * self.moves[leaving].abs()
    }

    /// Moves `entering` until `leaving` is at a bound, and swaps them. Requires the rates of the one, and the moves of
    /// the other.
    pub fn pivot(&mut self, leaving: usize, kind: BoundKind, entering: usize) {
        self.advance((self.bound(leaving, kind) - self.values[leaving]) / self.moves[leaving]);
        let share = self.gains[entering] / self.rates[entering];
        for (gain, rate) in self.gains.iter_mut().zip(&self.rates) {
            *gain -= share * rate;
        }
        self.gains[leaving] = share;
        self.place(leaving, kind);
        self.positions[entering] = Position::Basic;
        self.basis.update(leaving, &self.moves);
    }
}
