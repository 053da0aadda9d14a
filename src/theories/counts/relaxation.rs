//! The linear relaxation of the counts, in which a literal may be anything from 0 to 1 (as in Devriendt, Gleixner and
//! Nordström's RoundingSat).
//!
//! The longest count is the objective, and the others become rows when a solution violates them. The multipliers of the
//! optimum, or of an infeasible row, give a sum of counts. If that fails, it is a counting argument. If it propagates,
//! that is reduced-cost fixing. The sum is exact, so rounding errors can only make it less useful.

use super::count::{Count, Guarded, Multipliers};
use super::dual::{Dual, Status, TOLERANCE};
use super::slack::Slacks;
use crate::base::lit::Lit;
use crate::base::tuning::{Tuning, scatter};

const NO_COLUMN: u32 = u32::MAX;
/// A value this close to 0 or 1 counts as that.
const NEARLY_WHOLE: f64 = 1e-4;
/// The violated counts that become rows at a time, beside half as many as there are rows.
const ROWS_AT_ONCE: usize = 16;
/// The pivots for each row after which the tableau is built anew, since its errors grow.
const PIVOTS_PER_ROW: u64 = 100;

#[derive(Debug)]
pub(super) struct Relaxation {
    /// Its variables are the columns, and then the counts, each divided by its heaviest weight.
    dual: Dual,
    /// The variable of the search for each column, and the other way round.
    vars: Vec<usize>,
    columns: Vec<u32>,
    objective: Option<u32>,
    /// The counts that have been rows since the tableau was built.
    rows: Vec<u32>,
    /// The rows that were left when loose ones were last dropped, and how many there is room for.
    tight_rows: usize,
    most_rows: usize,
    /// While there is a solution, the length of the trail that agrees with it.
    solved: Option<usize>,
    fractional: Vec<Lit>,
    /// Whether the last multipliers should have given a conflict, and whether such have failed to.
    expects_conflict: bool,
    is_inaccurate: bool,
}

/// The least value of a count's variable that meets its degree, and the least and the greatest that it can have.
fn bounds(count: &Count) -> [f64; 3] {
    let negative: i64 = count.terms.iter().filter(|term| !term.1.is_positive()).map(|term| term.0).sum();
    [count.degree, 0, count.total().max(count.degree)].map(|sum| (sum - negative) as f64 / count.heaviest() as f64)
}

impl Relaxation {
    pub fn new(counts: &[Guarded], slacks: &Slacks, tuning: &Tuning) -> Self {
        let vars = Vec::from_iter((0..slacks.vars()).filter(|&var| slacks.is_member(var)));
        let mut columns = vec![NO_COLUMN; slacks.vars()];
        for (column, &var) in vars.iter().enumerate() {
            columns[var] = column as u32;
        }
        let mut relaxation = Self {
            dual: Dual::new(Vec::new(), 0),
            most_rows: tuning.relaxation_entries / vars.len().max(1),
            vars,
            columns,
            objective: None,
            rows: Vec::new(),
            tight_rows: 0,
            solved: None,
            fractional: Vec::new(),
            expects_conflict: false,
            is_inaccurate: false,
        };
        relaxation.build(counts, slacks);
        relaxation
    }

    /// Starts without rows.
    fn build(&mut self, counts: &[Guarded], slacks: &Slacks) {
        let in_force =
            (0..counts.len()).filter(|&id| slacks.is_watched(id) && slacks.value(counts[id].guard) == Some(true));
        let longest = in_force.max_by_key(|&id| counts[id].count.terms.len());
        self.objective = longest.filter(|&id| !counts[id].count.terms.is_empty()).map(|id| id as u32);
        // Tiny random costs keep the simplex from stalling among equal ratios. Together they are less than a unit of weight.
        let heaviest = self.objective.map_or(1, |id| counts[id as usize].count.heaviest());
        let size = (0.1 / heaviest as f64 / self.vars.len() as f64).min(1e-5);
        let noise = |&var: &usize| size * ((scatter(var as u64) % 2001) as f64 / 1000.0 - 1.0);
        let mut costs = Vec::from_iter(self.vars.iter().map(noise));
        if let Some(id) = self.objective {
            for (column, coefficient) in Self::sum(&self.columns, &counts[id as usize].count) {
                costs[column] += coefficient;
            }
        }
        let work = self.dual.work + 20 * (self.vars.len() + counts.len()) as u64;
        self.dual = Dual::new(costs, counts.len());
        self.dual.work = work;
        self.rows.clear();
        (self.tight_rows, self.is_inaccurate) = (0, false);
    }

    fn sum(columns: &[u32], count: &Count) -> impl Iterator<Item = (usize, f64)> {
        let unit = 1.0 / count.heaviest() as f64;
        let signed = move |weight: i64, lit: Lit| if lit.is_positive() { unit } else { -unit } * weight as f64;
        count.terms.iter().map(move |&(weight, lit)| (columns[lit.var()] as usize, signed(weight, lit)))
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.dual.work)
    }

    pub fn is_solved(&self) -> bool {
        self.solved.is_some()
    }

    pub fn forget_solution(&mut self) {
        self.solved = None;
    }

    pub fn fractional(&self) -> &[Lit] {
        &self.fractional
    }

    fn value(&self, lit: Lit) -> Option<f64> {
        let column = *self.columns.get(lit.var()).filter(|&&column| column != NO_COLUMN)?;
        let value = self.dual.value(column as usize);
        Some(if lit.is_positive() { value } else { 1.0 - value })
    }

    pub fn phase(&self, lit: Lit) -> Option<bool> {
        self.value(lit).map(|value| value > 0.5)
    }

    /// Says that the last multipliers have given no conflict.
    pub fn on_no_conflict(&mut self) {
        self.is_inaccurate |= self.expects_conflict && self.dual.pivots > self.dual.rows() as u64;
    }

    /// Whether the solution still is one, and so still the optimum.
    fn is_current(&mut self, slacks: &Slacks) -> bool {
        let Some(seen) = self.solved.take() else { return false };
        let agrees = |&lit: &Lit| {
            !slacks.is_guard(lit.var()) && self.value(lit).is_none_or(|value| value >= 1.0 - NEARLY_WHOLE / 2.0)
        };
        if slacks.trail[seen..].iter().all(agrees) {
            self.solved = Some(slacks.trail.len());
        }
        self.is_solved()
    }

    /// Multipliers of counts that are in force, if there are new ones. It stops after about this much work.
    pub fn suggest(&mut self, counts: &[Guarded], slacks: &Slacks, allowance: u64) -> Option<Multipliers> {
        if self.is_current(slacks) {
            return None;
        }
        if self.is_inaccurate || self.dual.pivots > PIVOTS_PER_ROW * (ROWS_AT_ONCE + self.dual.rows()) as u64 {
            self.build(counts, slacks);
        }
        self.set_bounds(counts, slacks);
        let objective = self.objective.filter(|&id| slacks.value(counts[id as usize].guard) == Some(true));
        let cutoff = objective.map_or(f64::NEG_INFINITY, |id| {
            let count = &counts[id as usize].count;
            bounds(count)[0] - TOLERANCE - 0.3 / count.heaviest() as f64
        });
        let status = loop {
            match self.dual.solve(cutoff, allowance) {
                Status::Optimal if self.add_violated(counts, slacks) => {}
                status => break status,
            }
        };
        self.expects_conflict = !matches!(status, Status::Optimal);
        match status {
            Status::OutOfWork => return None,
            Status::Infeasible { row, sign } => {
                let ray = Vec::from_iter(self.dual.ray(row, sign));
                return self.multipliers(ray, counts, slacks);
            }
            Status::Optimal => self.adopt_solution(slacks),
            Status::CutOff => {}
        }
        let duals = Vec::from_iter(self.dual.duals().chain([(self.vars.len() + objective? as usize, 1.0)]));
        self.multipliers(duals, counts, slacks)
    }

    fn set_bounds(&mut self, counts: &[Guarded], slacks: &Slacks) {
        if self.dual.rows() > 2 * self.tight_rows + ROWS_AT_ONCE || self.dual.rows() >= self.most_rows {
            self.dual.drop_loose_rows();
            self.rows.retain(|&id| self.dual.is_present(self.vars.len() + id as usize));
            self.tight_rows = self.dual.rows();
        }
        for (column, &var) in self.vars.iter().enumerate() {
            let value = slacks.value(Lit::new(var, true));
            self.dual.set_bounds(column, f64::from(value == Some(true)), f64::from(value != Some(false)));
        }
        self.dual.work += 10 * self.vars.len() as u64;
        for &id in &self.rows {
            let Guarded { guard, count } = &counts[id as usize];
            let [enough, least, most] = bounds(count);
            let lower = if slacks.value(*guard) == Some(true) { enough } else { least };
            self.dual.set_bounds(self.vars.len() + id as usize, lower, most);
            self.dual.work += 4 * count.terms.len() as u64;
        }
    }

    /// Makes rows of the counts in force that the solution violates most. Returns whether there were any, and room.
    fn add_violated(&mut self, counts: &[Guarded], slacks: &Slacks) -> bool {
        let mut violated = Vec::new();
        for (id, Guarded { guard, count }) in counts.iter().enumerate() {
            if self.dual.is_present(self.vars.len() + id)
                || slacks.value(*guard) != Some(true)
                || self.objective == Some(id as u32)
                || count.terms.is_empty()
            {
                continue;
            }
            let reached: f64 =
                count.terms.iter().map(|&(weight, lit)| weight as f64 * self.value(lit).unwrap_or(0.0)).sum();
            let violation = (count.degree as f64 - reached) / count.heaviest() as f64;
            if violation > 10.0 * TOLERANCE {
                violated.push((violation, id));
            }
            self.dual.work += 10 * count.terms.len() as u64;
        }
        self.dual.work += 10 * counts.len() as u64;
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate((ROWS_AT_ONCE + self.dual.rows() / 2).min(self.most_rows.saturating_sub(self.dual.rows())));
        for &(_, id) in &violated {
            let (var, [enough, _, most]) = (self.vars.len() + id, bounds(&counts[id].count));
            self.dual.add_row(var, Self::sum(&self.columns, &counts[id].count));
            self.dual.set_bounds(var, enough, most);
            self.rows.push(id as u32);
        }
        !violated.is_empty()
    }

    fn adopt_solution(&mut self, slacks: &Slacks) {
        self.solved = Some(slacks.trail.len());
        self.fractional.clear();
        for (column, &var) in self.vars.iter().enumerate() {
            let (value, lit) = (self.dual.value(column), Lit::new(var, true));
            if value > NEARLY_WHOLE && value < 1.0 - NEARLY_WHOLE && slacks.value(lit).is_none() {
                self.fractional.push(lit.signed(value >= 0.5));
            }
        }
    }

    /// Whole multipliers of counts, for those of the variables of the simplex. Any positive ones would be right.
    fn multipliers(
        &mut self,
        mut floats: Vec<(usize, f64)>,
        counts: &[Guarded],
        slacks: &Slacks,
    ) -> Option<Multipliers> {
        let first = self.vars.len();
        floats.retain(|&(var, multiplier)| {
            var >= first
                && (1e-10..1e100).contains(&multiplier)
                && slacks.value(counts[var - first].guard) == Some(true)
        });
        let count = |var: usize| &counts[var - first].count;
        let largest = floats.iter().map(|entry| entry.1).reduce(f64::max)?;
        let heaviest = floats.iter().map(|entry| count(entry.0).heaviest()).max()?;
        let scale = (heaviest as f64 * 2_f64.powi(40)).min(2_f64.powi(88)) / largest;
        let mut multipliers = Multipliers::new();
        for (var, multiplier) in floats {
            let whole = (multiplier * scale / count(var).heaviest() as f64).round() as i128;
            if whole > 0 {
                multipliers.push(((var - first) as u32, whole));
            }
            self.dual.work += 40 * count(var).terms.len() as u64;
        }
        Some(multipliers)
    }
}
