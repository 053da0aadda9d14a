//! An engine with what is known of its greatest solution. Over flipped variables, that is the least one.

use std::sync::{Arc, OnceLock};

use crate::base::linear::{BoundStep, Greatest, Model, Var};
use crate::engines::horn::derivation::{Replay, derive};
use crate::engines::horn::engine::Engine;
use crate::engines::horn::refutation::Failure;
use crate::engines::horn::row::RowId;
use crate::engines::horn::value::Value;

/// Where the greatest solution is.
#[derive(Clone, Debug)]
pub(super) enum Solution {
    InEngine,
    /// Int variables may have been rounded.
    Rounded(Arc<[Value]>),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Extreme {
    /// Whoever changes it calls `forget` or `restore`.
    pub engine: Engine,
    solution: Option<Solution>,
    /// The history of a rounded solution, once its reasons have been asked for.
    replay: OnceLock<Option<Box<Replay>>>,
}

impl Extreme {
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    pub fn forget(&mut self) {
        self.restore(None);
    }

    /// Takes back a solution of the same rows. There may be more variables now.
    pub fn restore(&mut self, mut solution: Option<Solution>) {
        if let Some(Solution::Rounded(values)) = &mut solution
            && values.len() < self.engine.vars()
        {
            *values = values.iter().chain(&self.engine.values()[values.len()..]).cloned().collect();
        }
        self.solution = solution;
        self.replay.take();
    }

    /// Decides the rows over the reals. That finds the solution, unless there may be values to round.
    pub fn relax(&mut self) -> Result<(), Failure> {
        self.engine.check()?;
        if !self.engine.may_be_fractional() {
            self.solution = Some(Solution::InEngine);
        }
        Ok(())
    }

    pub fn solve(&mut self) -> Result<(), Failure> {
        if self.solution.is_none() {
            self.engine.control.poll()?;
            self.engine.check()?;
            let rounded = self.engine.integer_values()?;
            self.solution = Some(rounded.map_or(Solution::InEngine, |values| Solution::Rounded(values.into())));
        }
        Ok(())
    }

    fn values(&self) -> Option<&[Value]> {
        Some(match self.solution.as_ref()? {
            Solution::InEngine => self.engine.values(),
            Solution::Rounded(values) => values,
        })
    }

    pub fn model(&self) -> Option<Model> {
        self.values().map(|values| self.engine.model(values))
    }

    pub fn greatest(&self, var: Var) -> Option<Greatest> {
        self.values()?.get(var.index()).map(Value::to_greatest)
    }

    pub fn reason(&self, var: Var) -> Option<RowId> {
        if !self.values()?.get(var.index())?.is_bounded() {
            return None;
        }
        match self.solution.as_ref()? {
            Solution::InEngine => self.engine.reason(var),
            Solution::Rounded(_) => {
                self.replay.get_or_init(|| Replay::new(&self.engine).map(Box::new)).as_ref()?.reason(var)
            }
        }
    }

    pub fn derive(&mut self, var: Var) -> Option<Vec<BoundStep<RowId>>> {
        self.reason(var)?;
        match self.replay.get_mut() {
            Some(replay) => replay.as_mut()?.derive(var).ok(),
            None => derive(&mut self.engine, var).ok(),
        }
    }
}
