//! Guesses the final reasons of a check by policy iteration (Howard) in floats.
//!
//! On a large gain cycle the engine would pass through several sets of reasons, and solve each exactly. From a
//! good guess it solves one. A bad guess costs time alone, since the engine evaluates every row again.

use hashbrown::HashMap;

use super::eliminate::{Factors, Line};
use super::row::{RowId, Rows};
use super::value::Value;
use crate::base::limits::{Control, Unknown};
use crate::base::linear::Var;
use crate::base::number::Rational;

/// A relative difference below this is taken for rounding.
const TOLERANCE: f64 = 1e-12;

/// The parts of a value, roughly.
type Estimate = [f64; 3];

fn estimate(value: &Value) -> Estimate {
    value.parts().map(Rational::estimate)
}

/// Variables that include the head of every active row with a tail among them. So no others depend on them.
#[derive(Default)]
pub(super) struct Region {
    pub vars: Vec<Var>,
    places: HashMap<Var, usize>,
}

/// A row whose head is in the region. Its tails outside are part of the constant.
struct Action {
    id: RowId,
    head: usize,
    constant: Estimate,
    tails: Line<f64>,
}

impl Region {
    /// The least region around some variables, unless it has more than `limit`.
    pub fn around(seeds: impl Iterator<Item = Var>, rows: &Rows, limit: usize) -> Option<Self> {
        let mut region = Self::default();
        for var in seeds {
            region.add(var, limit)?;
        }
        let mut next = 0;
        while let Some(&var) = region.vars.get(next) {
            for head in rows.with_tail(var).iter().filter_map(|&id| rows[id].head()) {
                region.add(head, limit)?;
            }
            next += 1;
        }
        Some(region)
    }

    fn add(&mut self, var: Var, limit: usize) -> Option<()> {
        self.places.entry(var).or_insert_with(|| {
            self.vars.push(var);
            self.vars.len() - 1
        });
        (self.vars.len() <= limit).then_some(())
    }

    fn action(&self, head: usize, id: RowId, rows: &Rows, values: &[Value]) -> Action {
        let mut action = Action { id, head, constant: estimate(&rows.base(&rows[id])), tails: Line::new() };
        for tail in rows.tails(&rows[id]) {
            match self.places.get(&tail.var) {
                Some(&place) => action.tails.push((place, rows.weight(tail).estimate())),
                None => add_product(
                    &mut action.constant,
                    rows.weight(tail).estimate(),
                    &estimate(&values[tail.var.index()]),
                ),
            }
        }
        action
    }

    /// A reason for each of `vars`, or nothing if the rows seem to have a conflict. Requires listed heads.
    pub fn guess(
        &self,
        rows: &Rows,
        values: &[Value],
        reasons: &[Option<RowId>],
        control: &Control,
    ) -> Result<Option<Vec<Option<RowId>>>, Unknown> {
        let mut actions = Vec::new();
        for (head, &var) in self.vars.iter().enumerate() {
            actions.extend(rows.with_head(var).iter().map(|&id| self.action(head, id, rows, values)));
        }
        let estimates = self.vars.iter().map(|var| estimate(&values[var.index()])).collect();
        let mut policy = Policy { chosen: vec![None; self.vars.len()], estimates };
        for action in actions.iter().filter(|action| reasons[self.vars[action.head].index()] == Some(action.id)) {
            policy.chosen[action.head] = Some(action);
        }
        for round in 0..control.tuning.horn_guess_rounds {
            let mut sweeps = 0;
            while sweeps < control.tuning.horn_guess_sweeps && policy.improve(&actions) {
                control.poll()?;
                sweeps += 1;
            }
            if sweeps == 0 && round > 0 {
                break;
            }
            if !policy.solve(control)? {
                return Ok(None);
            }
        }
        Ok(Some(policy.chosen.iter().map(|action| action.map(|action| action.id)).collect()))
    }
}

fn add_product(sum: &mut Estimate, weight: f64, other: &Estimate) {
    for (sum, part) in sum.iter_mut().zip(other) {
        *sum += weight * part;
    }
}

/// For each variable of the region, a reason and a value.
struct Policy<'a> {
    chosen: Vec<Option<&'a Action>>,
    estimates: Vec<Estimate>,
}

impl<'a> Policy<'a> {
    /// Lowers the head of each row that is clearly violated, and returns whether there was one.
    fn improve(&mut self, actions: &'a [Action]) -> bool {
        let mut improved = false;
        for action in actions {
            let (old, mut new) = (self.estimates[action.head], action.constant);
            for &(tail, weight) in &action.tails {
                add_product(&mut new, weight, &self.estimates[tail]);
            }
            let noise = |part: usize| TOLERANCE * (old[part].abs() + action.constant[part].abs());
            let deciding = (0..old.len()).find(|&part| (new[part] - old[part]).abs() > noise(part));
            if deciding.is_some_and(|part| new[part] < old[part]) {
                (self.chosen[action.head], self.estimates[action.head]) = (Some(action), new);
                improved = true;
            }
        }
        improved
    }

    /// Gives each variable the value of its reason, or returns false if the reasons seem improper.
    fn solve(&mut self, control: &Control) -> Result<bool, Unknown> {
        let rows = self.chosen.iter().map(|action| action.iter().flat_map(|action| action.tails.iter().copied()));
        let Some(factors) = Factors::new(rows, control)?.filter(Factors::seem_to_converge) else { return Ok(false) };
        for (part, top) in estimate(&Value::TOP).into_iter().enumerate() {
            let mut numbers: Vec<_> = self.chosen.iter().map(|row| row.map_or(top, |row| row.constant[part])).collect();
            factors.solve(&mut numbers, control)?;
            for (estimate, number) in self.estimates.iter_mut().zip(numbers) {
                estimate[part] = number;
            }
        }
        Ok(true)
    }
}
