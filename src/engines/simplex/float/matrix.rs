//! The coefficients in floats, with each column measured in a unit that brings them near 1 (geometric scaling).
//!
//! The tolerances of the simplex are absolute, so they mean little without that. Units are powers of 2, which
//! round nothing.

use crate::engines::simplex::snapshot::{Snapshot, Sum};

const SCALING_PASSES: usize = 3;

pub(super) struct Matrix {
    /// For each sum its variables, and for each variable the sums that it is in, both counted from 0.
    pub sums: Vec<Vec<(usize, f64)>>,
    pub uses: Vec<Vec<(usize, f64)>>,
    /// For each column, what 1 stands for.
    pub units: Vec<f64>,
    pub goal: Vec<(usize, f64)>,
    pub goal_unit: f64,
}

/// A power of 2 near the geometric mean of the least and the greatest size.
fn middle(sizes: impl Iterator<Item = f64>) -> f64 {
    let (least, most) = sizes.fold((f64::MAX, 0.0_f64), |(least, most), size| (least.min(size), most.max(size)));
    if most == 0.0 { 1.0 } else { f64::midpoint(least.log2(), most.log2()).round().exp2() }
}

impl Matrix {
    /// Nothing if a coefficient is out of range.
    pub fn new(snapshot: &Snapshot) -> Option<Self> {
        let floats = |sum: &Sum| -> Vec<(usize, f64)> {
            sum.iter().map(|(variable, coefficient)| (*variable, coefficient.estimate())).collect()
        };
        let (mut sums, mut goal) = (Vec::from_iter(snapshot.sums.iter().map(floats)), floats(&snapshot.goal));
        if !sums.iter().chain([&goal]).flatten().all(|term| term.1.abs() < 1e150) {
            return None;
        }
        let variables = snapshot.variables();
        let uses = transpose(&sums, variables);
        let mut units = vec![1.0; snapshot.columns.len()];
        let (variable_units, sum_units) = units.split_at_mut(variables);
        for _ in 0..SCALING_PASSES {
            for (unit, sum) in sum_units.iter_mut().zip(&sums) {
                *unit = middle(sum.iter().map(|&(variable, value)| value.abs() * variable_units[variable]));
            }
            for (unit, uses) in variable_units.iter_mut().zip(&uses) {
                *unit = middle(uses.iter().map(|&(sum, value)| value.abs() / sum_units[sum])).recip();
            }
        }
        let goal_unit = middle(goal.iter().map(|&(variable, value)| value.abs() * variable_units[variable]));
        for (sum, unit) in sums.iter_mut().zip(&*sum_units).chain([(&mut goal, &goal_unit)]) {
            for (variable, value) in sum {
                *value *= variable_units[*variable] / unit;
            }
        }
        Some(Self { uses: transpose(&sums, variables), sums, units, goal, goal_unit })
    }

    pub fn variables(&self) -> usize {
        self.uses.len()
    }
}

fn transpose(sums: &[Vec<(usize, f64)>], variables: usize) -> Vec<Vec<(usize, f64)>> {
    let mut uses = vec![Vec::new(); variables];
    for (index, sum) in sums.iter().enumerate() {
        for &(variable, value) in sum {
            uses[variable].push((index, value));
        }
    }
    uses
}
