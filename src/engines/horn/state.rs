//! What the engine has found so far, and what it needs to take that back.

use super::row::RowId;
use super::value::Value;
use crate::base::linear::Var;

/// A change that `pop` has to undo.
#[derive(Clone, Debug)]
pub(super) enum Undo {
    /// Rows in adjacent slots, so that a large system takes one entry.
    Asserted {
        first: RowId,
        count: u32,
    },
    Retracted(RowId),
    /// The old value is `M` if there was no reason, and otherwise the latest in `State::old_values`.
    Changed {
        var: Var,
        reason: Option<RowId>,
    },
}

/// The values and reasons, with the record of how they changed.
#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub values: Vec<Value>,
    pub reasons: Vec<Option<RowId>>,
    pub trail: Vec<Undo>,
    pub old_values: Vec<Value>,
    /// How often the running check has lowered each variable, counted up to 2.
    pub lowerings: Vec<u8>,
    /// The variables that the running or last check lowered at least once, and at least twice.
    pub changed: Vec<Var>,
    pub repeated: Vec<Var>,
    /// The lowerings of the running check that were not a variable's first.
    pub repeats: usize,
    /// Each change of a reason since they were last known to be proper, with the reason that is not in force.
    pub switches: Vec<(Var, Option<RowId>)>,
}

impl State {
    #[inline]
    pub fn record(&mut self, var: Var, value: Value, reason: Option<RowId>) {
        self.trail.push(Undo::Changed { var, reason });
        if reason.is_some() {
            self.old_values.push(value);
        }
    }

    /// `scope` is where the innermost scope starts on the trail.
    #[inline]
    pub fn record_assertion(&mut self, id: RowId, scope: usize) {
        match self.trail[scope..].last_mut() {
            Some(Undo::Asserted { first, count }) if first.index() + *count as usize == id.index() => *count += 1,
            _ => self.trail.push(Undo::Asserted { first: id, count: 1 }),
        }
    }

    pub fn forget(&mut self) {
        self.trail.clear();
        self.old_values.clear();
    }

    /// A change within a check.
    #[inline]
    pub fn set(&mut self, var: Var, value: Value, reason: Option<RowId>) {
        let value = std::mem::replace(&mut self.values[var.index()], value);
        let before = std::mem::replace(&mut self.reasons[var.index()], reason);
        if before != reason {
            self.switches.push((var, before));
        }
        let count = self.lowerings[var.index()];
        match count {
            0 => {
                self.changed.push(var);
                self.record(var, value, before);
            }
            1 => self.repeated.push(var),
            _ => {}
        }
        self.repeats += usize::from(count > 0);
        self.lowerings[var.index()] = (count + 1).min(2);
    }

    /// Notes that the reasons are proper, and starts afresh to count which variables keep falling.
    pub fn conclude(&mut self) {
        for var in self.repeated.drain(..) {
            self.lowerings[var.index()] = 1;
        }
        self.switches.clear();
        self.repeats = 0;
    }

    /// Moves the reasons from their state after `from` switches to that after `to` switches.
    pub fn travel(&mut self, from: usize, to: usize) {
        for step in 0..from.abs_diff(to) {
            let (var, reason) = &mut self.switches[if from < to { from + step } else { from - 1 - step }];
            std::mem::swap(&mut self.reasons[var.index()], reason);
        }
    }
}
