//! One set of constraints, oriented for itself and solved once.
//!
//! This serves questions about a subset of a larger problem: the multipliers of a conflict, and the optimum of
//! an objective.

use hashbrown::HashMap;

#[cfg(feature = "cli")]
use super::derivation::Replay;
use super::engine::Engine;
use super::orient::orient;
use super::refutation::{Failure, Premise, Step};
use super::row::RowId;
use super::value::Value;
use crate::base::limits::Control;
#[cfg(feature = "cli")]
use crate::base::linear::BoundStep;
use crate::base::linear::{Constraint, Expr, Greatest, Model, Var};

pub(crate) struct Batch {
    engine: Engine,
    /// The caller's variable for each of the engine's.
    vars: Vec<Var>,
    objective: Expr,
    left_out: Vec<usize>,
}

pub(crate) struct Solution {
    /// Satisfies the constraints that are not left out, and attains the objective's greatest value if it can.
    pub model: Model,
    pub greatest: Greatest,
}

impl Batch {
    /// Constraint `i` becomes row `i`. The signs are such that the objective grows with every variable.
    pub fn new<'a>(
        constraints: impl IntoIterator<Item = &'a Constraint>,
        objective: &Expr,
        is_int: impl Fn(Var) -> bool,
        control: &Control,
    ) -> Self {
        let (mut vars, mut numbering) = (Vec::new(), HashMap::new());
        let mut rename = |var: Var| {
            *numbering.entry(var).or_insert_with(|| {
                vars.push(var);
                Var::new(vars.len() - 1)
            })
        };
        let rows: Vec<Constraint> = constraints.into_iter().map(|row| row.clone().renamed(&mut rename)).collect();
        let terms = objective.terms().iter().map(|(var, coefficient)| (rename(*var), coefficient.clone()));
        let objective = Expr::new(terms.collect(), objective.constant().clone());
        let fixed: Vec<_> = objective.terms().iter().map(|term| (term.0, term.1.is_negative())).collect();

        let mut engine = Engine::default();
        engine.control = control.clone();
        for (&var, flipped) in vars.iter().zip(orient(&rows.iter().collect::<Vec<_>>(), vars.len(), &fixed)) {
            engine.add_var(is_int(var), flipped);
        }
        let mut left_out = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            if engine.define(RowId::new(index), row) {
                engine.assert(RowId::new(index));
            } else {
                left_out.push(index);
            }
        }
        Self { engine, vars, objective, left_out }
    }

    /// The constraints that are not Horn under the chosen signs.
    pub fn left_out(&self) -> &[usize] {
        &self.left_out
    }

    /// The caller's variables that are negated.
    pub fn flipped(&self) -> impl Iterator<Item = Var> {
        (0..self.vars.len()).filter(|&index| self.engine.is_flipped(Var::new(index))).map(|index| self.vars[index])
    }

    /// Decides the constraints that are not left out, over the reals.
    pub fn relax(&mut self) -> Result<(), Failure> {
        self.engine.check().map_err(|failure| self.restore_names(failure))
    }

    /// The model has `size` variables, of which those in no constraint are 0.
    pub fn solve(&mut self, size: usize) -> Result<Solution, Failure> {
        self.relax()?;
        let rounded = self.engine.integer_values_if_easy().map_err(|failure| self.restore_names(failure))?;
        let values = rounded.as_deref().unwrap_or(self.engine.values());
        let mut greatest = Value::from_number(self.objective.constant().clone());
        for (var, coefficient) in self.objective.terms() {
            greatest.add_product(&coefficient.abs(), &values[var.index()]);
        }
        let model = Model::sparse(size, self.vars.iter().copied().zip(self.engine.model(values).0));
        Ok(Solution { model, greatest: greatest.to_greatest() })
    }

    /// The steps from the constraints that are not left out to the objective's greatest value, if it has one. Requires
    /// that the objective is one variable.
    #[cfg(feature = "cli")]
    pub fn derive(&mut self) -> Option<Vec<BoundStep<RowId>>> {
        let var = self.objective.terms()[0].0;
        self.engine.check().ok()?;
        // The replay has no budget of its own.
        self.engine.integer_values().ok()?;
        if !self.engine.values()[var.index()].is_bounded() {
            return None;
        }
        let mut steps = Replay::new(&self.engine)?.derive(var).ok()?;
        for step in &mut steps {
            for row in step.entries.iter_mut().map(|entry| &mut entry.row).chain([&mut step.bound]) {
                *row = row.clone().renamed(|var| self.vars[var.index()]);
            }
        }
        Some(steps)
    }

    fn restore_names(&self, mut failure: Failure) -> Failure {
        let Failure::Infeasible(refutation) = &mut failure else { return failure };
        let restore = |branch: &mut Constraint| *branch = branch.clone().renamed(|var| self.vars[var.index()]);
        for step in &mut refutation.0 {
            match step {
                Step::Split { branch, .. } => restore(branch),
                Step::Sum { premises, .. } => {
                    for (premise, _) in premises {
                        if let Premise::Branch(branch) = premise {
                            restore(branch);
                        }
                    }
                }
            }
        }
        failure
    }
}
