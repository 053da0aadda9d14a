//! A `gainfree::Solver` that takes shared terms. `_session.py` decides when it gets them.

use gainfree::{Answer, Optimum, Priority, Progress, Rational, Term, Tuning, Unknown, proof};
use hashbrown::HashMap;
use pyo3::prelude::*;

use super::lift::Lifting;
use super::lower::Lowering;
use super::model::Model;
use crate::error::{misuse, of_solver};
use crate::number::Number;
use crate::terms::node::Node;
use crate::watch::{Watched, limit};

struct State {
    solver: gainfree::Solver,
    lowering: Lowering,
    /// Those of the last check. Their terms have a scope of their own in `lowering`, until the next change.
    assumptions: Option<Vec<Term>>,
}

impl State {
    fn drop_assumptions(&mut self) {
        if self.assumptions.take().is_some() {
            self.lowering.pop();
        }
    }

    /// A place of each assumption.
    fn places(&self) -> HashMap<Term, usize> {
        self.assumptions.iter().flatten().copied().zip(0..).collect()
    }

    fn lower(&mut self, node: &Node) -> PyResult<Term> {
        self.drop_assumptions();
        self.lowering.lower(&mut self.solver, node)
    }
}

/// A bound on an objective, as multiples of infinity, of 1 and of an infinitesimal.
type Extended = (i8, Number, i8);

/// The lower and the upper bound.
fn bounds(progress: Progress, is_maximized: bool) -> (Extended, Extended) {
    let better = if is_maximized { 1 } else { -1 };
    let finite =
        |value: Option<Rational>, side| (if value.is_some() { 0 } else { side }, Number(value.unwrap_or_default()), 0);
    let (infinity, value, epsilon) = match progress {
        Progress::Between { lower, upper } => return (finite(lower, -1), finite(upper, 1)),
        Progress::Done(Optimum::Attained(value)) => (0, value, 0),
        Progress::Done(Optimum::Approached(value)) => (0, value, -better),
        Progress::Done(Optimum::Unbounded) => (better, Rational::ZERO, 0),
    };
    ((infinity, Number(value.clone()), epsilon), (infinity, Number(value), epsilon))
}

#[pyclass(frozen, module = "gainfree._native")]
pub struct Solver(Watched<State>);

#[pymethods]
impl Solver {
    #[new]
    fn new(seed: u64, record_proofs: bool) -> Self {
        let mut solver = gainfree::Solver::new();
        if seed != 0 {
            solver.set_tuning(Tuning::default().with_seed(seed));
        }
        solver.set_record_proofs(record_proofs);
        Self(Watched::new(
            &solver.interrupt_handle(),
            State { solver, lowering: Lowering::default(), assumptions: None },
        ))
    }

    fn configure(&self, timeout: Option<f64>, minimal_cores: bool, priority: &str) -> PyResult<()> {
        let solver = &mut self.0.lock()?.solver;
        solver.set_timeout(limit(timeout)?);
        solver.set_minimal_cores(minimal_cores);
        solver.set_priority(match priority {
            "lex" => Priority::Lexicographic,
            "box" => Priority::Independent,
            "pareto" => Priority::Pareto,
            _ => return Err(misuse(format!("the priority is lex, box or pareto, not {priority}"))),
        });
        Ok(())
    }

    /// How many terms are in scope, and how many the solver holds for nothing.
    fn load(&self) -> PyResult<(usize, usize)> {
        let lowering = &self.0.lock()?.lowering;
        Ok((lowering.len(), lowering.forgotten))
    }

    #[pyo3(signature = (formulas, label=None))]
    fn add(&self, formulas: Vec<Node>, label: Option<&str>) -> PyResult<()> {
        let mut state = self.0.lock()?;
        for formula in &formulas {
            let formula = state.lower(formula)?;
            match label {
                Some(label) => state.solver.assert_named(label, formula).map_err(of_solver)?,
                None => state.solver.assert(formula).map_err(of_solver)?,
            }
        }
        Ok(())
    }

    fn add_soft(&self, formula: Node, weight: Number, group: &str) -> PyResult<usize> {
        let mut state = self.0.lock()?;
        let formula = state.lower(&formula)?;
        state.solver.assert_soft(formula, weight.0, group).map_err(of_solver)
    }

    fn add_objective(&self, objective: Node, maximize: bool) -> PyResult<()> {
        let mut state = self.0.lock()?;
        let objective = state.lower(&objective)?;
        if maximize { state.solver.maximize(objective) } else { state.solver.minimize(objective) }.map_err(of_solver)
    }

    fn push(&self, py: Python) -> PyResult<()> {
        self.0.run(py, |state| {
            state.drop_assumptions();
            state.lowering.push();
            state.solver.push();
            Ok(())
        })
    }

    fn pop(&self) -> PyResult<()> {
        let mut state = self.0.lock()?;
        state.drop_assumptions();
        state.solver.pop().map_err(of_solver)?;
        state.lowering.pop();
        Ok(())
    }

    /// `sat`, `unsat`, or the reason why the answer is unknown.
    fn check(&self, py: Python, assumptions: Vec<Node>) -> PyResult<String> {
        self.0.run(py, |state| {
            state.drop_assumptions();
            state.lowering.push();
            let terms = state.assumptions.insert(Vec::new());
            for assumption in &assumptions {
                terms.push(state.lowering.lower(&mut state.solver, assumption)?);
            }
            Ok(match state.solver.check_assuming(terms).map_err(of_solver)? {
                Answer::Unknown(Unknown::Interrupted) => "canceled".into(),
                Answer::Unknown(reason) => reason.to_string(),
                answer => answer.to_string(),
            })
        })
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    fn model(&self, py: Python, index: usize) -> PyResult<Model> {
        self.0.run(py, |state| Model::copy(&mut state.solver, &state.lowering, index))
    }

    fn bounds(&self, objective: usize, is_maximized: bool) -> PyResult<Option<(Extended, Extended)>> {
        let progress = self.0.lock()?.solver.progress().unwrap_or_default();
        Ok(progress.into_iter().nth(objective).map(|progress| bounds(progress, is_maximized)))
    }

    /// The labels in a core, the places of its assumptions, and why it may not be minimal.
    fn core(&self, py: Python, has_labels: bool) -> PyResult<(Vec<String>, Vec<usize>, Option<String>)> {
        self.0.run(py, |state| {
            let assumed = state.solver.unsat_assumptions().map_err(of_solver)?;
            let named = has_labels.then(|| state.solver.unsat_core()).transpose().map_err(of_solver)?;
            let (labels, doubt) = named.map(|core| (core.members, core.doubt)).unwrap_or_default();
            let places = state.places();
            let members = assumed.members.iter().map(|member| places[member]).collect();
            Ok((labels, members, assumed.doubt.or(doubt).map(|reason| reason.to_string())))
        })
    }

    /// Each inequality with its multiplier, the formula that it is from, and the label of that.
    #[allow(clippy::type_complexity, reason = "Python gives the fields their names")]
    fn farkas(&self, py: Python) -> PyResult<Vec<(Number, Node, Node, Option<String>)>> {
        self.0.run(py, |state| {
            let (entries, mut lifted) = (state.solver.farkas().map_err(of_solver)?, Vec::new());
            let mut lifting = Lifting::new(&state.solver);
            for entry in entries {
                let (inequality, source) = (lifting.lift(entry.inequality)?, lifting.lift(entry.source)?);
                lifted.push((Number(entry.multiplier), inequality, source, entry.label));
            }
            Ok(lifted)
        })
    }

    /// An Alethe proof, and these formulas in the words in which it assumes them.
    fn proof(&self, py: Python, formulas: Vec<Node>) -> PyResult<(String, Vec<String>)> {
        self.0.run(py, |state| {
            let (proof, mut texts) = (proof::alethe(&mut state.solver).map_err(of_solver)?, Vec::new());
            for formula in &formulas {
                let formula = state.lowering.lower(&mut state.solver, formula)?;
                texts.push(state.solver.to_smtlib(formula));
            }
            Ok((proof, texts))
        })
    }

    /// Each part is one label.
    fn interpolants(&self, py: Python, labels: Vec<String>, parents: Vec<usize>) -> PyResult<Vec<Node>> {
        self.0.run(py, |state| {
            let parts = Vec::from_iter(labels.iter().map(|label| [label.as_str()]));
            let terms = proof::tree_interpolants(&mut state.solver, &parts, &parents).map_err(of_solver)?;
            let mut lifting = Lifting::new(&state.solver);
            terms.into_iter().map(|term| lifting.lift(term)).collect()
        })
    }

    fn statistics(&self) -> PyResult<Vec<(&'static str, u64)>> {
        Ok(self.0.lock()?.solver.statistics())
    }
}
