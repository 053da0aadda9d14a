//! `gainfree::Theory`, with literals as DIMACS numbers.

use gainfree::{Lit, TheoryError, Var, Verdict};
use pyo3::prelude::*;

use super::{Refutation, Row, Values, constraint, refutation};
use crate::error::{refusal, undecided};
use crate::watch::{Watched, limit};

struct State {
    theory: gainfree::Theory,
    vars: Vec<Var>,
}

fn lit(number: i64) -> PyResult<Lit> {
    let lit = i32::try_from(number).ok().and_then(Lit::from_dimacs);
    lit.ok_or_else(|| refusal(format!("{number} is no literal: its variable is 0, or beyond 2^28 (limit)")))
}

fn lits(clause: Vec<i64>) -> PyResult<Vec<Lit>> {
    clause.into_iter().map(lit).collect()
}

fn numbers(clause: &[Lit]) -> Vec<i32> {
    clause.iter().map(|lit| lit.to_dimacs()).collect()
}

fn of_theory(error: TheoryError) -> PyErr {
    if matches!(error, TheoryError::Interrupted | TheoryError::Limit) { undecided(error) } else { refusal(error) }
}

#[pyclass(frozen, module = "gainfree._native")]
pub struct Theory(Watched<State>);

#[pymethods]
impl Theory {
    #[new]
    fn new() -> Self {
        let theory = gainfree::Theory::new();
        Self(Watched::new(&theory.interrupt_handle(), State { theory, vars: Vec::new() }))
    }

    fn declare(&self, count: usize, is_int: bool) -> PyResult<()> {
        let State { theory, vars } = &mut *self.0.lock()?;
        vars.extend((0..count).map(|_| if is_int { theory.int_var() } else { theory.real_var() }));
        Ok(())
    }

    fn register(&self, literal: i64, row: Row, both: bool) -> PyResult<()> {
        let State { theory, vars } = &mut *self.0.lock()?;
        let (lit, row) = (lit(literal)?, constraint(vars, row)?);
        if both { theory.register_both(lit, row) } else { theory.register(lit, row) }.map_err(of_theory)
    }

    fn assign(&self, literal: i64) -> PyResult<()> {
        self.0.lock()?.theory.assign(lit(literal)?).map_err(of_theory)
    }

    fn level(&self) -> PyResult<usize> {
        Ok(self.0.lock()?.theory.level())
    }

    fn open_level(&self) -> PyResult<()> {
        self.0.lock()?.theory.open_level();
        Ok(())
    }

    fn backtrack(&self, level: usize) -> PyResult<()> {
        self.0.lock()?.theory.backtrack(level).map_err(of_theory)
    }

    fn push(&self) -> PyResult<()> {
        self.0.lock()?.theory.push();
        Ok(())
    }

    /// Takes the number of variables at the matching push.
    fn pop(&self, vars: usize) -> PyResult<()> {
        let mut state = self.0.lock()?;
        state.theory.pop().map_err(of_theory)?;
        state.vars.truncate(vars);
        Ok(())
    }

    fn check(&self, py: Python, is_final: bool, timeout: Option<f64>) -> PyResult<Option<Vec<i32>>> {
        self.0.run_for(py, limit(timeout)?, |State { theory, .. }| {
            match if is_final { theory.final_check() } else { theory.check() } {
                Verdict::Consistent => Ok(None),
                Verdict::Conflict(clause) => Ok(Some(numbers(&clause))),
                Verdict::Unknown(reason) => Err(undecided(reason)),
            }
        })
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    fn propagations(&self) -> PyResult<Vec<i32>> {
        let theory = &mut self.0.lock()?.theory;
        Ok(std::iter::from_fn(|| theory.next_propagation()).map(Lit::to_dimacs).collect())
    }

    fn explain(&self, literal: i64) -> PyResult<Vec<i32>> {
        self.0.lock()?.theory.explain(lit(literal)?).map(numbers).map_err(of_theory)
    }

    fn suggest_phase(&self, literal: i64) -> PyResult<Option<bool>> {
        Ok(self.0.lock()?.theory.suggest_phase(lit(literal)?))
    }

    fn model(&self, py: Python) -> PyResult<Values> {
        self.0.run(py, |state| {
            Ok(Values { model: state.theory.model().map_err(of_theory)?.clone(), vars: state.vars.clone() })
        })
    }

    fn certify(&self, py: Python, clause: Vec<i64>) -> PyResult<Refutation<i32>> {
        let conflict = self.0.run(py, |state| state.theory.certify(&lits(clause)?).map_err(of_theory))?;
        Ok(refutation(&conflict, Lit::to_dimacs))
    }

    fn minimize(&self, py: Python, clause: Vec<i64>) -> PyResult<Vec<i32>> {
        self.0.run(py, |state| state.theory.minimize(&lits(clause)?).map(|kept| numbers(&kept)).map_err(of_theory))
    }
}
