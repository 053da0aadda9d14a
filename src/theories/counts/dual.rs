//! A dual simplex in floating point, on a dense tableau. It decides nothing: it only suggests multipliers.
//!
//! Every variable has two bounds. So any basis is dual feasible once each nonbasic variable sits at the bound that its
//! reduced cost prefers, and after any change of bounds the last basis is a start. The ratio test flips bounds for as
//! long as that gains (Fourer's long steps).
//!
//! Invariant: each basic variable is its row of the tableau times the nonbasic variables, up to rounding.

/// The least violation of a bound that counts, and the least entry to pivot on.
pub(super) const TOLERANCE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Absent,
    Row(u32),
    Column(u32),
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    place: Place,
    lower: f64,
    upper: f64,
    value: f64,
}

pub(super) enum Status {
    Optimal,
    /// The objective cannot reach the cutoff.
    CutOff,
    /// This row cannot reach its lower bound if the sign is 1, or its upper bound if it is -1.
    Infeasible {
        row: usize,
        sign: f64,
    },
    OutOfWork,
}

/// The first variables are the structural ones, and each later one is a sum of them that may be present or absent.
#[derive(Debug)]
pub(super) struct Dual {
    variables: Vec<Variable>,
    /// The variable of each row and of each column.
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    rows: Vec<Vec<f64>>,
    reduced_costs: Vec<f64>,
    /// The ratio and the column of each variable that might enter the basis.
    candidates: Vec<(f64, usize)>,
    /// The multiplications so far, roughly.
    pub work: u64,
    pub pivots: u64,
}

fn add_multiple(row: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in row.iter_mut().zip(other) {
        *entry += factor * other;
    }
}

impl Dual {
    /// Maximises the costs times the structural variables, with room for so many sums.
    pub fn new(costs: Vec<f64>, sums: usize) -> Self {
        let mut variables =
            vec![Variable { place: Place::Absent, lower: 0.0, upper: 0.0, value: 0.0 }; costs.len() + sums];
        for (column, variable) in variables.iter_mut().enumerate().take(costs.len()) {
            variable.place = Place::Column(column as u32);
        }
        let (nonbasic, basic, rows) = ((0..costs.len()).collect(), Vec::new(), Vec::new());
        Self { variables, basic, nonbasic, rows, reduced_costs: costs, candidates: Vec::new(), work: 0, pivots: 0 }
    }

    #[inline]
    pub fn value(&self, var: usize) -> f64 {
        self.variables[var].value
    }

    #[inline]
    pub fn is_present(&self, var: usize) -> bool {
        self.variables[var].place != Place::Absent
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn set_bounds(&mut self, var: usize, lower: f64, upper: f64) {
        (self.variables[var].lower, self.variables[var].upper) = (lower, upper);
    }

    /// Makes a variable present, as a sum of structural ones.
    pub fn add_row(&mut self, var: usize, sum: impl Iterator<Item = (usize, f64)>) {
        let (mut row, mut value) = (vec![0.0; self.nonbasic.len()], 0.0);
        for (member, coefficient) in sum {
            value += coefficient * self.value(member);
            match self.variables[member].place {
                Place::Column(column) => row[column as usize] += coefficient,
                Place::Row(other) => {
                    add_multiple(&mut row, coefficient, &self.rows[other as usize]);
                    self.work += row.len() as u64;
                }
                Place::Absent => unreachable!("a structural variable is present"),
            }
        }
        self.work += row.len() as u64;
        (self.variables[var].place, self.variables[var].value) = (Place::Row(self.rows.len() as u32), value);
        self.basic.push(var);
        self.rows.push(row);
    }

    /// Makes the sums absent that are basic and have room to their lower bound.
    pub fn drop_loose_rows(&mut self) {
        for row in (0..self.rows.len()).rev() {
            let var = self.basic[row];
            if var >= self.nonbasic.len() && self.value(var) > self.variables[var].lower + TOLERANCE {
                self.rows.swap_remove(row);
                self.basic.swap_remove(row);
                self.variables[var].place = Place::Absent;
                if let Some(&moved) = self.basic.get(row) {
                    self.variables[moved].place = Place::Row(row as u32);
                }
            }
        }
    }

    fn move_to(&mut self, column: usize, value: f64) {
        let step = value - std::mem::replace(&mut self.variables[self.nonbasic[column]].value, value);
        if step != 0.0 {
            for (row, &var) in self.rows.iter().zip(&self.basic) {
                self.variables[var].value += step * row[column];
            }
            self.work += 4 * self.rows.len() as u64;
        }
    }

    /// Pivots until `work` reaches a limit.
    pub fn solve(&mut self, cutoff: f64, limit: u64) -> Status {
        for column in 0..self.nonbasic.len() {
            let Variable { lower, upper, value, .. } = self.variables[self.nonbasic[column]];
            let cost = self.reduced_costs[column];
            let is_at_upper = if cost.abs() < 1e-12 { value >= upper } else { cost > 0.0 };
            self.move_to(column, if is_at_upper { upper } else { lower });
        }
        loop {
            self.work += 12 * (self.nonbasic.len() + self.rows.len()) as u64;
            let objective: f64 =
                self.nonbasic.iter().zip(&self.reduced_costs).map(|(&var, cost)| cost * self.value(var)).sum();
            if objective < cutoff {
                return Status::CutOff;
            }
            let Some((row, sign)) = self.worst_violation() else { return Status::Optimal };
            if self.work > limit {
                return Status::OutOfWork;
            }
            let Variable { lower, upper, .. } = self.variables[self.basic[row]];
            let target = if sign > 0.0 { lower } else { upper };
            let Some(column) = self.ratio_test(row, sign, target) else { return Status::Infeasible { row, sign } };
            let step = (target - self.value(self.basic[row])) / self.rows[row][column];
            self.move_to(column, self.value(self.nonbasic[column]) + step);
            self.pivot(row, column);
        }
    }

    /// A row, and whether it has to rise (1) or to fall (-1).
    fn worst_violation(&self) -> Option<(usize, f64)> {
        let (mut worst, mut found) = (TOLERANCE, None);
        for (row, &var) in self.basic.iter().enumerate() {
            let Variable { lower, upper, value, .. } = self.variables[var];
            for (violation, sign) in [(lower - value, 1.0), (value - upper, -1.0)] {
                if violation > worst {
                    (worst, found) = (violation, Some((row, sign)));
                }
            }
        }
        found
    }

    /// The column to enter the basis. Those of a lower ratio are flipped to their other bound. Nothing if all of them
    /// together do not bring the row to its target.
    fn ratio_test(&mut self, row: usize, sign: f64, target: f64) -> Option<usize> {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        for (column, &entry) in self.rows[row].iter().enumerate() {
            if entry.abs() > TOLERANCE {
                let Variable { lower, upper, value, .. } = self.variables[self.nonbasic[column]];
                let room = if entry * sign > 0.0 { upper - value } else { value - lower };
                if room > TOLERANCE {
                    // Of two ratios that are all but equal, the larger pivot is the more stable.
                    candidates.push(((self.reduced_costs[column].abs() + 1e-11) / entry.abs(), column));
                }
            }
        }
        self.work += 16 * candidates.len() as u64;
        let (mut missing, mut entering) = (sign * (target - self.value(self.basic[row])), None);
        let by_ratio = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
        for passed in 0..candidates.len() {
            // Most tests end at one of the first few, so the rest is sorted only if it is reached.
            if passed < 4 {
                let least = (passed..candidates.len()).min_by(|&a, &b| by_ratio(&candidates[a], &candidates[b]));
                candidates.swap(passed, least.unwrap_or(passed));
            } else if passed == 4 {
                candidates[passed..].sort_unstable_by(by_ratio);
            }
            let column = candidates[passed].1;
            let Variable { lower, upper, .. } = self.variables[self.nonbasic[column]];
            missing -= self.rows[row][column].abs() * (upper - lower);
            if missing <= TOLERANCE {
                entering = Some(passed);
                break;
            }
        }
        for &(_, column) in &candidates[..entering.unwrap_or(0)] {
            let Variable { lower, upper, .. } = self.variables[self.nonbasic[column]];
            self.move_to(column, if self.rows[row][column] * sign > 0.0 { upper } else { lower });
        }
        self.candidates = candidates;
        entering.map(|passed| self.candidates[passed].1)
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let inverse = 1.0 / solved[column];
        for entry in &mut solved {
            *entry = if entry.abs() < 1e-12 { 0.0 } else { -*entry * inverse };
        }
        solved[column] = inverse;
        for other in self.rows.iter_mut().chain([&mut self.reduced_costs]).filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            if factor.abs() > 1e-13 {
                add_multiple(other, factor, &solved);
                self.work += solved.len() as u64;
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        self.variables[self.basic[row]].place = Place::Row(row as u32);
        self.variables[self.nonbasic[column]].place = Place::Column(column as u32);
        self.pivots += 1;
    }

    /// The multipliers of the lower bounds that keep the objective down.
    pub fn duals(&self) -> impl Iterator<Item = (usize, f64)> {
        self.nonbasic.iter().zip(&self.reduced_costs).map(|(&var, cost)| (var, -cost))
    }

    /// The multipliers of the lower bounds that make a row infeasible.
    pub fn ray(&self, row: usize, sign: f64) -> impl Iterator<Item = (usize, f64)> {
        let others = self.nonbasic.iter().zip(&self.rows[row]).map(move |(&var, entry)| (var, -sign * entry));
        others.chain([(self.basic[row], sign)])
    }
}
