//! Pseudocost branching (Bénichou and others): the variable whose earlier branches lowered the bound most.

use super::tree::Branch;
use crate::engines::simplex::BoundKind;

/// What the goal lost for each unit that a variable had to move.
#[derive(Clone, Copy, Default)]
struct Average {
    total: f64,
    count: f64,
}

pub(super) struct Pseudocosts {
    /// For each variable and each kind of new bound.
    losses: Vec<[Average; 2]>,
    overall: Average,
}

impl Pseudocosts {
    pub fn new(variables: usize) -> Self {
        Self { losses: vec![Default::default(); variables], overall: Average { total: 1e-6, count: 1.0 } }
    }

    /// Takes in the value of the relaxation after a branch.
    pub fn record(&mut self, branch: &Branch, value: f64) {
        let loss = (branch.value_before - value).max(0.0) / branch.distance.max(1e-3);
        for average in [&mut self.losses[branch.variable][branch.kind as usize], &mut self.overall] {
            average.total += loss;
            average.count += 1.0;
        }
    }

    /// Of some variables with their values, that with the greatest product of the losses in its two branches.
    pub fn pick(&self, fractional: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
        let usual = self.overall.total / self.overall.count;
        let score = |&(variable, value): &(usize, f64)| {
            let loss = |kind: BoundKind, distance: f64| {
                let Average { total, count } = self.losses[variable][kind as usize];
                (distance * if count == 0.0 { usual } else { total / count }).max(1e-6 * usual)
            };
            loss(BoundKind::Upper, value - value.floor()) * loss(BoundKind::Lower, value.ceil() - value)
        };
        fractional.max_by(|a, b| score(a).total_cmp(&score(b)))
    }
}
