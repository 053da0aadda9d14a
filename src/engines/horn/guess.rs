//! Guesses the final reasons of some variables by policy iteration (Howard) in floats.
//!
//! On a large gain cycle the engine would pass through several sets of reasons, and solve each exactly. From a
//! good guess it solves one. A bad guess costs time alone, since the engine evaluates every other row again.
//!
//! A policy chooses one row, its action, for each variable. `evaluate` solves the chosen rows as equations, and `improve`
//! switches to rows that give less, until none does. A policy is *improper* if one of its cycles does not shrink what goes
//! round it. Its equations then bound nothing, which points to a conflict, so the guess is given up.

use std::ops::Range;

use hashbrown::HashMap;

use super::components::Components;
use super::eliminate::Factors;
use super::row::{RowId, Rows};
use super::state::State;
use super::value::Value;
use crate::base::limits::{Control, Unknown};
use crate::base::linear::Var;
use crate::base::number::Rational;

/// A relative difference below this is taken for rounding.
const TOLERANCE: f64 = 1e-12;

/// A value `a * M + b + c * eps` as the floats `[a, b, c]`, its three parts. `M` is the arbitrarily large start, and `eps`
/// the arbitrarily small margin of strict rows. So each part is solved by itself, and the first that differs decides.
type Estimate = [f64; 3];

fn estimate(value: &Value) -> Estimate {
    value.parts().map(Rational::estimate)
}

fn add_product(sum: &mut Estimate, weight: f64, other: &Estimate) {
    for (sum, part) in sum.iter_mut().zip(other) {
        *sum += weight * part;
    }
}

/// Variables whose values can be worked out afresh, since no value outside rests on theirs. With them, their rows.
#[derive(Default)]
pub(super) struct Region {
    pub vars: Vec<Var>,
    /// The active rows with these heads, in the same order.
    pub rows: Vec<RowId>,
    places: HashMap<Var, u32>,
}

impl Region {
    /// Some variables and all that depend on them, unless those are more than `limit`.
    pub fn around(seeds: impl Iterator<Item = Var>, rows: &mut Rows, limit: usize) -> Option<Self> {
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
        rows.list_heads();
        region.rows = region.vars.iter().flat_map(|&var| rows.with_head(var)).copied().collect();
        Some(region)
    }

    /// A component with its rows.
    pub fn new(vars: &[Var], rows: Vec<RowId>) -> Self {
        Self { vars: vars.to_vec(), rows, places: vars.iter().copied().zip(0..).collect() }
    }

    fn add(&mut self, var: Var, limit: usize) -> Option<()> {
        self.places.entry(var).or_insert_with(|| {
            self.vars.push(var);
            self.vars.len() as u32 - 1
        });
        (self.vars.len() <= limit).then_some(())
    }

    pub fn contains(&self, var: Var) -> bool {
        self.places.contains_key(&var)
    }

    /// A reason for each of `vars`, or nothing if the rows seem to have a conflict.
    pub fn guess(&self, rows: &Rows, state: &State, control: &Control) -> Result<Option<Vec<Option<RowId>>>, Unknown> {
        let mut process = Process::new(self, rows, state);
        for round in 0..control.tuning.horn_guess_rounds {
            let mut sweeps = 0;
            while sweeps < control.tuning.horn_guess_sweeps && process.improve() {
                control.poll()?;
                sweeps += 1;
            }
            if sweeps == 0 && round > 0 {
                break;
            }
            if !process.evaluate(control)? {
                return Ok(None);
            }
        }
        Ok(Some(process.policy.iter().map(|action| action.map(|action| self.rows[action as usize])).collect()))
    }
}

/// A row of a region. Its tails outside are part of the constant.
struct Action {
    head: u32,
    constant: Estimate,
    tails: Range<u32>,
}

/// A region in floats, with its variables numbered from 0. For each there is a chosen action, and a value.
struct Process {
    actions: Vec<Action>,
    tails: Vec<(Var, f64)>,
    policy: Vec<Option<u32>>,
    estimates: Vec<Estimate>,
    components: Components,
}

impl Process {
    fn new(region: &Region, rows: &Rows, state: &State) -> Self {
        let (mut actions, mut tails) = (Vec::with_capacity(region.rows.len()), Vec::new());
        let (mut policy, mut head) = (vec![None; region.vars.len()], 0);
        for &id in &region.rows {
            while rows[id].head() != Some(region.vars[head]) {
                head += 1;
            }
            if state.reasons[region.vars[head].index()] == Some(id) {
                policy[head] = Some(actions.len() as u32);
            }
            let (start, mut constant) = (tails.len() as u32, estimate(&rows.base(&rows[id])));
            for tail in rows.tails(&rows[id]) {
                let weight = rows.weight(tail).estimate();
                match region.places.get(&tail.var) {
                    Some(&place) => tails.push((Var::new(place as usize), weight)),
                    None => add_product(&mut constant, weight, &estimate(&state.values[tail.var.index()])),
                }
            }
            actions.push(Action { head: head as u32, constant, tails: start..tails.len() as u32 });
        }
        let estimates = region.vars.iter().map(|var| estimate(&state.values[var.index()])).collect();
        Self { actions, tails, policy, estimates, components: Components::default() }
    }

    fn tails(&self, action: &Action) -> &[(Var, f64)] {
        &self.tails[action.tails.start as usize..action.tails.end as usize]
    }

    /// Lowers the head of each row that is clearly violated, and returns whether the policy has changed.
    fn improve(&mut self) -> bool {
        let mut switched = false;
        for (index, action) in (0..).zip(&self.actions) {
            let head = action.head as usize;
            let (old, mut new) = (self.estimates[head], action.constant);
            for &(tail, weight) in self.tails(action) {
                add_product(&mut new, weight, &self.estimates[tail.index()]);
            }
            let noise = |part: usize| TOLERANCE * (old[part].abs() + action.constant[part].abs());
            let deciding = (0..old.len()).find(|&part| (new[part] - old[part]).abs() > noise(part));
            if deciding.is_some_and(|part| new[part] < old[part]) {
                switched |= self.policy[head].replace(index) != Some(index);
                self.estimates[head] = new;
            }
        }
        switched
    }

    /// Gives each variable the value of its action, or returns false if the policy seems improper.
    fn evaluate(&mut self, control: &Control) -> Result<bool, Unknown> {
        let (mut components, mut estimates) =
            (std::mem::take(&mut self.components), std::mem::take(&mut self.estimates));
        let action = |var: Var| self.policy[var.index()].map(|action| &self.actions[action as usize]);
        let tails = |var: Var| action(var).map_or(&[][..], |action| self.tails(action));
        let vars = self.policy.len();
        components.search(vars, |var, index| Some(tails(var).get(index)?.0), (0..vars).map(Var::new), |_| true);
        for range in components.ranges() {
            let members = &components.order()[range.clone()];
            for &var in members {
                let mut known = action(var).map_or_else(|| estimate(&Value::TOP), |action| action.constant);
                for &(tail, weight) in tails(var).iter().filter(|tail| components.position(tail.0, &range).is_none()) {
                    add_product(&mut known, weight, &estimates[tail.index()]);
                }
                estimates[var.index()] = known;
            }
            if members.len() == 1 {
                continue;
            }
            let inner = |&(tail, weight): &(Var, f64)| Some((components.position(tail, &range)?, weight));
            let factors = Factors::new(members.iter().map(|&var| tails(var).iter().filter_map(inner)), control)?;
            let Some(factors) = factors.filter(Factors::seem_to_converge) else { return Ok(false) };
            for part in [0, 1, 2] {
                let mut numbers: Vec<f64> = members.iter().map(|var| estimates[var.index()][part]).collect();
                if numbers.iter().any(|&number| number != 0.0) {
                    factors.solve(&mut numbers, control)?;
                }
                for (var, number) in members.iter().zip(numbers) {
                    estimates[var.index()][part] = number;
                }
            }
        }
        (self.components, self.estimates) = (components, estimates);
        Ok(true)
    }
}
