//! `System` and `Theory`. On this side a variable is its index, and so is a row of a system.

mod matrix;
mod numbering;
mod system;
mod theory;

use gainfree::{Conflict, Constraint, Entry, Expr, Var};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
pub use system::System;
pub use theory::Theory;

use crate::error::refusal;
use crate::number::Number;

/// `sum <= bound`: the variables with their coefficients, the bound, and whether it is `<` instead.
type Row = (Vec<(usize, Number)>, Number, bool);
/// A row's source, its multiplier, and the row.
type Multiple<S> = (S, Number, Row);
/// The sources of the rows and, unless it takes rounding, the certificate with the length of its cycle.
type Refutation<S> = (Vec<S>, Option<(Vec<Multiple<S>>, usize)>);

fn var_at(vars: &[Var], index: usize) -> PyResult<Var> {
    vars.get(index).copied().ok_or_else(|| refusal(format!("there is no variable {index}")))
}

fn constraint(vars: &[Var], (terms, bound, is_strict): Row) -> PyResult<Constraint> {
    let mut sum = Vec::with_capacity(terms.len());
    for (index, coefficient) in terms {
        sum.push((var_at(vars, index)?, coefficient.0));
    }
    Ok(if is_strict { Expr::from_terms(sum).lt(bound.0) } else { Expr::from_terms(sum).le(bound.0) })
}

fn row(constraint: &Constraint) -> Row {
    let terms = constraint.terms().iter().map(|(var, coefficient)| (var.index(), Number(coefficient.clone())));
    (terms.collect(), Number(constraint.bound().clone()), constraint.is_strict())
}

fn multiples<S: Copy, T>(entries: &[Entry<S>], name: impl Fn(S) -> T) -> Vec<Multiple<T>> {
    entries.iter().map(|entry| (name(entry.source), Number(entry.multiplier.clone()), row(&entry.row))).collect()
}

fn refutation<S: Copy, T>(conflict: &Conflict<S>, name: impl Fn(S) -> T) -> Refutation<T> {
    let certificate = conflict.certificate().map(|sum| (multiples(sum.entries(), &name), sum.cycle().len()));
    (conflict.sources().iter().copied().map(name).collect(), certificate)
}

/// The value of each variable in a model.
#[pyclass(frozen, module = "gainfree._native")]
pub struct Values {
    model: gainfree::Model,
    vars: Vec<Var>,
}

#[pymethods]
impl Values {
    fn __len__(&self) -> usize {
        self.vars.len()
    }

    fn get(&self, index: usize) -> PyResult<Number> {
        Ok(Number(self.model[var_at(&self.vars, index)?].clone()))
    }

    /// The nearest floats, as the machine stores them.
    fn floats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        PyByteArray::new_with(py, self.vars.len() * size_of::<f64>(), |bytes| {
            for (place, &var) in bytes.as_chunks_mut().0.iter_mut().zip(&self.vars) {
                *place = self.model[var].to_f64().to_ne_bytes();
            }
            Ok(())
        })
    }
}
