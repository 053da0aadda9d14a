//! `gainfree::System`.

use gainfree::{Conflict, End, Greatest, Handle, Least, Outcome, SystemError, Var};
use pyo3::prelude::*;

use super::matrix::Matrix;
use super::numbering::Numbering;
use super::{Multiple, Refutation, Row, Values, constraint, multiples, refutation, row, var_at};
use crate::error::{refusal, undecided};
use crate::number::Number;
use crate::watch::{Watched, limit};

pyo3::import_exception!(gainfree._errors, NotHorn);

/// The rows of a step, the earlier steps with their multipliers, the row at which it is rounded, and its bound.
type Step = (Vec<Multiple<u64>>, Vec<(usize, Number)>, Option<u64>, Row);

struct State {
    system: gainfree::System,
    vars: Vec<Var>,
    numbering: Numbering,
    /// That of the last check, while all its rows are known to be asserted.
    conflict: Option<Conflict<Handle>>,
}

impl State {
    fn handle(&self, number: i64) -> PyResult<Handle> {
        let handle = u64::try_from(number).ok().and_then(|number| self.numbering.handle(number));
        let asserted = handle.filter(|&handle| self.system.row(handle).is_ok());
        asserted.ok_or_else(|| refusal(format!("row {number} is not in the system")))
    }
}

/// Python knows the names of the variables, and so it words the error for a row that is not Horn.
fn of_row(error: SystemError, position: Option<usize>) -> PyErr {
    match error {
        SystemError::InRow(position, error) => of_row(*error, Some(position)),
        SystemError::NotHorn(first, second) | SystemError::NotDualHorn(first, second) => {
            NotHorn::new_err((first.index(), second.index(), position))
        }
        other => refusal(other),
    }
}

fn end(is_greatest: bool) -> End {
    if is_greatest { End::Greatest } else { End::Least }
}

#[pyclass(frozen, module = "gainfree._native")]
pub struct System(Watched<State>);

#[pymethods]
impl System {
    #[new]
    fn new(is_dual: bool) -> Self {
        let system = if is_dual { gainfree::System::dual_horn() } else { gainfree::System::new() };
        let interrupt = system.interrupt_handle();
        Self(Watched::new(
            &interrupt,
            State { system, vars: Vec::new(), numbering: Numbering::default(), conflict: None },
        ))
    }

    fn declare(&self, count: usize, is_int: bool) -> PyResult<()> {
        let State { system, vars, .. } = &mut *self.0.lock()?;
        vars.extend((0..count).map(|_| if is_int { system.int_var() } else { system.real_var() }));
        Ok(())
    }

    /// Adds all rows or none, and returns the number of the first.
    fn add(&self, rows: Vec<Row>) -> PyResult<u64> {
        let State { system, vars, numbering, .. } = &mut *self.0.lock()?;
        let rows: Vec<_> = rows.into_iter().map(|row| constraint(vars, row)).collect::<PyResult<_>>()?;
        Ok(numbering.extend(&system.assert_all(rows).map_err(|error| of_row(error, None))?))
    }

    /// The same for a matrix. Its columns are the variables with these indices, or else the first ones.
    fn add_matrix(&self, py: Python, matrix: Matrix, columns: Option<Vec<usize>>) -> PyResult<u64> {
        self.0.run(py, |State { system, vars, numbering, .. }| {
            let chosen = columns.map(|columns| columns.into_iter().map(|index| var_at(vars, index)).collect());
            let chosen: Option<Vec<Var>> = chosen.transpose()?;
            let handles = system.assert_all(matrix.rows(chosen.as_ref().unwrap_or(vars))?);
            Ok(numbering.extend(&handles.map_err(|error| of_row(error, None))?))
        })
    }

    fn row(&self, number: i64) -> PyResult<Row> {
        let state = self.0.lock()?;
        state.system.row(state.handle(number)?).map(row).map_err(refusal)
    }

    fn retract(&self, number: i64) -> PyResult<()> {
        let state = &mut *self.0.lock()?;
        state.system.retract(state.handle(number)?).map_err(refusal)?;
        state.numbering.note_retraction(&state.system);
        state.conflict = None;
        Ok(())
    }

    /// Returns the number that the first row of the scope will have.
    fn push(&self, py: Python) -> PyResult<u64> {
        self.0.run(py, |state| {
            state.system.push();
            Ok(state.numbering.push())
        })
    }

    fn pop(&self) -> PyResult<()> {
        let mut state = self.0.lock()?;
        state.system.pop().map_err(refusal)?;
        state.numbering.pop();
        state.conflict = None;
        Ok(())
    }

    fn check(&self, py: Python, timeout: Option<f64>) -> PyResult<bool> {
        self.0.run_for(py, limit(timeout)?, |state| {
            state.conflict = match state.system.check() {
                Outcome::Feasible => None,
                Outcome::Infeasible(conflict) => Some(conflict),
                Outcome::Unknown(reason) => return Err(undecided(reason)),
            };
            Ok(state.conflict.is_none())
        })
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    fn conflict(&self) -> PyResult<Option<Refutation<u64>>> {
        let state = self.0.lock()?;
        Ok(state.conflict.as_ref().map(|conflict| refutation(conflict, |handle| state.numbering.number(handle))))
    }

    fn model(&self, py: Python) -> PyResult<Option<Values>> {
        self.0.run(py, |state| Ok(state.system.model().map(|model| Values { model, vars: state.vars.clone() })))
    }

    /// If it is known: the end of a variable's range, unless there is none, and whether the variable takes that value.
    fn extreme(&self, py: Python, var: usize, is_greatest: bool) -> PyResult<Option<(Option<Number>, bool)>> {
        self.0.run(py, |state| {
            let var = var_at(&state.vars, var)?;
            Ok(if is_greatest {
                state.system.greatest(var).map(|greatest| match greatest {
                    Greatest::Exactly(value) => (Some(Number(value)), true),
                    Greatest::Below(value) => (Some(Number(value)), false),
                    Greatest::Unbounded => (None, false),
                })
            } else {
                state.system.least(var).map(|least| match least {
                    Least::Exactly(value) => (Some(Number(value)), true),
                    Least::Above(value) => (Some(Number(value)), false),
                    Least::Unbounded => (None, false),
                })
            })
        })
    }

    fn reason(&self, py: Python, var: usize, is_greatest: bool) -> PyResult<Option<u64>> {
        self.0.run(py, |state| {
            let reason = state.system.reason(var_at(&state.vars, var)?, end(is_greatest));
            Ok(reason.map(|handle| state.numbering.number(handle)))
        })
    }

    fn certify(&self, py: Python, var: usize, is_greatest: bool) -> PyResult<Option<Vec<Step>>> {
        self.0.run(py, |state| {
            let Some(certificate) = state.system.certify(var_at(&state.vars, var)?, end(is_greatest)) else {
                return Ok(None);
            };
            let (number, mut steps) = (|handle| state.numbering.number(handle), Vec::new());
            for step in certificate.steps() {
                let earlier = step.earlier.iter().map(|(place, factor)| (*place, Number(factor.clone()))).collect();
                steps.push((multiples(&step.entries, number), earlier, step.rounded_at.map(number), row(&step.bound)));
            }
            Ok(Some(steps))
        })
    }
}
