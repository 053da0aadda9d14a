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

/// A guess that has not come to rest after so many eliminations is used as it is.
const ROUNDS: usize = 64;
/// Passes over the rows between two eliminations, which cost far more.
const SWEEPS: usize = 32;
/// A relative difference below this is taken for rounding.
const TOLERANCE: f64 = 1e-12;

/// The parts of a value, roughly.
type Estimate = [f64; 3];

fn estimate(value: &Value) -> Estimate {
    value.parts().map(Rational::to_f64)
}

/// Variables that include the head of every active row with a tail among them. So no others depend on them.
#[derive(Default)]
pub(super) struct Region {
    pub vars: Vec<Var>,
    places: HashMap<Var, usize>,
}

/// A row whose head is in the region. Its tails outside are part of the constant.
struct Choice {
    id: RowId,
    head: usize,
    constant: Estimate,
    tails: Line<f64>,
}

impl Region {
    /// The least region around some variables, unless it has more than `limit`.
    pub fn around(seeds: impl Iterator<Item = Var>, rows: &Rows, limit: usize) -> Option<Self> {
        let mut region = Self::default();
        seeds.into_iter().try_for_each(|var| region.add(var, limit))?;
        let mut next = 0;
        while let Some(&var) = region.vars.get(next) {
            rows.with_tail(var).iter().filter_map(|&id| rows[id].head).try_for_each(|head| region.add(head, limit))?;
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

    fn choice(&self, head: usize, id: RowId, rows: &Rows, values: &[Value]) -> Choice {
        let mut choice = Choice { id, head, constant: estimate(&rows[id].base()), tails: Line::new() };
        for tail in rows.tails(&rows[id]) {
            match self.places.get(&tail.var) {
                Some(&place) => choice.tails.push((place, tail.weight.to_f64())),
                None => add_product(&mut choice.constant, tail.weight.to_f64(), &estimate(&values[tail.var.index()])),
            }
        }
        choice
    }

    /// A reason for each of `vars`, or nothing if the rows seem to have a conflict. Requires listed heads.
    pub fn guess(
        &self,
        rows: &Rows,
        values: &[Value],
        reasons: &[Option<RowId>],
        control: &Control,
    ) -> Result<Option<Vec<Option<RowId>>>, Unknown> {
        let mut choices = Vec::new();
        for (head, &var) in self.vars.iter().enumerate() {
            choices.extend(rows.with_head(var).iter().map(|&id| self.choice(head, id, rows, values)));
        }
        let estimates = self.vars.iter().map(|var| estimate(&values[var.index()])).collect();
        let mut policy = Policy { chosen: vec![None; self.vars.len()], estimates };
        for choice in choices.iter().filter(|choice| reasons[self.vars[choice.head].index()] == Some(choice.id)) {
            policy.chosen[choice.head] = Some(choice);
        }
        for round in 0..ROUNDS {
            let mut sweeps = 0;
            while sweeps < SWEEPS && policy.improve(&choices) {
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
        Ok(Some(policy.chosen.iter().map(|choice| choice.map(|choice| choice.id)).collect()))
    }
}

fn add_product(sum: &mut Estimate, weight: f64, other: &Estimate) {
    sum.iter_mut().zip(other).for_each(|(sum, part)| *sum += weight * part);
}

/// For each variable of the region, a reason and a value.
struct Policy<'a> {
    chosen: Vec<Option<&'a Choice>>,
    estimates: Vec<Estimate>,
}

impl<'a> Policy<'a> {
    /// Lowers the head of each row that is clearly violated, and returns whether there was one.
    fn improve(&mut self, choices: &'a [Choice]) -> bool {
        let mut improved = false;
        for choice in choices {
            let (old, mut new) = (self.estimates[choice.head], choice.constant);
            choice.tails.iter().for_each(|&(tail, weight)| add_product(&mut new, weight, &self.estimates[tail]));
            let noise = |part: usize| TOLERANCE * (old[part].abs() + choice.constant[part].abs());
            let deciding = (0..old.len()).find(|&part| (new[part] - old[part]).abs() > noise(part));
            if deciding.is_some_and(|part| new[part] < old[part]) {
                (self.chosen[choice.head], self.estimates[choice.head]) = (Some(choice), new);
                improved = true;
            }
        }
        improved
    }

    /// Gives each variable the value of its reason, or returns false if the reasons seem improper.
    fn solve(&mut self, control: &Control) -> Result<bool, Unknown> {
        let rows = self.chosen.iter().map(|choice| choice.iter().flat_map(|choice| choice.tails.iter().copied()));
        let Some(factors) = Factors::new(rows, control)?.filter(Factors::seem_to_converge) else { return Ok(false) };
        for (part, top) in estimate(&Value::TOP).into_iter().enumerate() {
            let mut side: Vec<_> = self.chosen.iter().map(|row| row.map_or(top, |row| row.constant[part])).collect();
            factors.solve(&mut side, control)?;
            self.estimates.iter_mut().zip(side).for_each(|(estimate, number)| estimate[part] = number);
        }
        Ok(true)
    }
}
