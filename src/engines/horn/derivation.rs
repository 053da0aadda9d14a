//! Why a bound holds: the rows and multipliers behind a variable's greatest value.
//!
//! Over the reals this is linear programming duality. A demand of 1 on the variable, passed down its reasons, cancels
//! every other variable. Over the integers, each rounding on the way is a Chvátal-Gomory cut. Its own sum comes from the
//! reasons as they were when it was made, so a `Replay` rounds again and keeps that history.

use std::collections::BTreeSet;

use super::engine::{Engine, Moment};
use super::integer::roundings;
use super::row::RowId;
use crate::base::limits::{Interrupt, Unknown};
use crate::base::linear::{BoundStep, Constraint, Entry, Var};
use crate::base::number::Rational;

/// A row that rounds a variable down.
#[derive(Clone, Debug)]
struct Rounding {
    var: Var,
    /// When it was made, and the variable's reason then.
    moment: Moment,
    reason: RowId,
}

/// A copy of an engine, rounded down to its greatest integer solution. Its last rows are the roundings.
#[derive(Clone, Debug)]
pub(super) struct Replay {
    engine: Engine,
    roundings: Vec<Rounding>,
}

impl Replay {
    /// Requires a checked engine that has an integer solution.
    pub fn new(engine: &Engine) -> Option<Self> {
        let (mut engine, mut made) = (engine.clone(), Vec::new());
        // This repeats work that has ended once, and there is no way to tell the caller of a stop.
        engine.control.interrupt = Interrupt::default();
        engine.push();
        let mut rows = roundings(&engine, &Vec::from_iter((0..engine.vars()).map(Var::new)));
        while !rows.is_empty() {
            for (var, row) in rows {
                made.push(Rounding { var, moment: engine.now(), reason: engine.reason(var)? });
                let id = RowId::new(engine.slots());
                assert!(engine.define(id, &row), "a bound is Horn");
                engine.assert(id);
            }
            engine.check().ok()?;
            rows = roundings(&engine, engine.changed());
        }
        Some(Self { engine, roundings: made })
    }

    /// The reason of a bounded variable, or the row at which it was last rounded.
    pub fn reason(&self, var: Var) -> Option<RowId> {
        let id = self.engine.reason(var)?;
        let rounding = id.index().checked_sub(self.engine.slots() - self.roundings.len());
        Some(rounding.map_or(id, |index| self.roundings[index].reason))
    }

    pub fn derive(&mut self, var: Var) -> Result<Vec<BoundStep<RowId>>, Unknown> {
        derive_with(&mut self.engine, &self.roundings, var)
    }
}

/// The one step that leads to a variable's value over the reals. Requires a successful check, and that it is bounded.
pub(super) fn derive(engine: &mut Engine, var: Var) -> Result<Vec<BoundStep<RowId>>, Unknown> {
    derive_with(engine, &[], var)
}

fn derive_with(engine: &mut Engine, roundings: &[Rounding], var: Var) -> Result<Vec<BoundStep<RowId>>, Unknown> {
    let first_slot = engine.slots() - roundings.len();
    let last = step(engine, first_slot, var, engine.upper_bound(var))?;

    // A rounding rests on earlier ones alone, so one trip into the past, from the latest needed, finds them all.
    let mut needed: BTreeSet<usize> = last.earlier.iter().map(|earlier| earlier.0).collect();
    let (mut steps, mut indices, mut now) = (vec![Ok(last)], Vec::new(), engine.now());
    while let Some(index) = needed.pop_last() {
        let Rounding { var, moment, reason } = roundings[index];
        engine.travel(now, moment);
        now = moment;
        let step = step(engine, first_slot, var, engine.constraint(RowId::new(first_slot + index)));
        if let Ok(step) = &step {
            needed.extend(step.earlier.iter().map(|earlier| earlier.0));
        }
        steps.push(step.map(|step| BoundStep { rounded_at: Some(reason), ..step }));
        indices.push(index);
    }
    engine.travel(now, engine.now());

    let mut steps = steps.into_iter().rev().collect::<Result<Vec<_>, _>>()?;
    indices.reverse();
    for (earlier, _) in steps.iter_mut().flat_map(|step| &mut step.earlier) {
        *earlier = indices.partition_point(|index| index < earlier);
    }
    // Where the value is that of a rounding, the last step would only repeat it.
    steps.pop_if(|step| step.entries.is_empty());
    Ok(steps)
}

/// The sum behind a variable's bound. It names roundings by their numbers.
fn step(engine: &mut Engine, first_slot: usize, var: Var, bound: Constraint) -> Result<BoundStep<RowId>, Unknown> {
    let (mut entries, mut earlier) = (Vec::new(), Vec::new());
    for (id, multiplier) in engine.demands(&[(var, Rational::ONE)])? {
        match id.index().checked_sub(first_slot) {
            Some(rounding) => earlier.push((rounding, multiplier)),
            None => entries.push(Entry { source: id, multiplier, row: engine.constraint(id) }),
        }
    }
    Ok(BoundStep { entries, earlier, rounded_at: None, bound })
}
