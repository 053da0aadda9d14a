//! A matrix in compressed sparse rows, read in place from the bytes of NumPy arrays.

use gainfree::{Constraint, Expr, Rational, Var};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::number::{Number, decimal};

/// The items of an array.
pub enum Items {
    Int32(PyBackedBytes),
    Int64(PyBackedBytes),
    Float64(PyBackedBytes),
    Exact(Vec<Rational>),
}

/// From NumPy's name for a type with the bytes of an array, or from any other name with a list of numbers.
impl FromPyObject<'_, '_> for Items {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (name, items): (String, Bound<PyAny>) = object.extract()?;
        Ok(match &*name {
            "int32" => Self::Int32(items.extract()?),
            "int64" => Self::Int64(items.extract()?),
            "float64" => Self::Float64(items.extract()?),
            _ => Self::Exact(items.extract::<Vec<Number>>()?.into_iter().map(|number| number.0).collect()),
        })
    }
}

impl Items {
    fn len(&self) -> usize {
        match self {
            Self::Int32(bytes) => bytes.len() / size_of::<i32>(),
            Self::Int64(bytes) | Self::Float64(bytes) => bytes.len() / size_of::<i64>(),
            Self::Exact(numbers) => numbers.len(),
        }
    }

    /// An item as a place in another array. One that is negative or of another type is past every end.
    #[inline]
    fn place(&self, index: usize) -> usize {
        match self {
            Self::Int32(bytes) => i32::from_ne_bytes(bytes.as_chunks().0[index]).try_into().unwrap_or(usize::MAX),
            Self::Int64(bytes) => i64::from_ne_bytes(bytes.as_chunks().0[index]).try_into().unwrap_or(usize::MAX),
            _ => usize::MAX,
        }
    }

    fn are_finite(&self) -> bool {
        let Self::Float64(bytes) = self else { return true };
        bytes.as_chunks().0.iter().all(|&float| f64::from_ne_bytes(float).is_finite())
    }

    /// Requires finite items.
    #[inline]
    fn number(&self, index: usize) -> Rational {
        match self {
            Self::Int32(bytes) => i32::from_ne_bytes(bytes.as_chunks().0[index]).into(),
            Self::Int64(bytes) => i64::from_ne_bytes(bytes.as_chunks().0[index]).into(),
            Self::Float64(bytes) => decimal(f64::from_ne_bytes(bytes.as_chunks().0[index])).expect("it is finite"),
            Self::Exact(numbers) => numbers[index].clone(),
        }
    }
}

#[derive(FromPyObject)]
pub struct Matrix {
    /// Where each row starts in the next two, and then where the last one ends.
    starts: Items,
    columns: Items,
    coefficients: Items,
    bounds: Items,
    strict: bool,
}

impl Matrix {
    /// The rows over these variables, one for each column. All is checked before the first is made.
    pub fn rows<'a>(&'a self, vars: &'a [Var]) -> PyResult<impl Iterator<Item = Constraint> + 'a> {
        let (count, entries) = (self.bounds.len(), self.columns.len());
        let is_well_formed = self.starts.len() == count + 1
            && self.coefficients.len() == entries
            && (0..count).all(|row| self.starts.place(row) <= self.starts.place(row + 1))
            && self.starts.place(count) <= entries
            && (0..entries).all(|entry| self.columns.place(entry) < vars.len());
        if !is_well_formed {
            return Err(PyValueError::new_err("the indices of the sparse matrix do not fit its shape"));
        }
        if !self.coefficients.are_finite() || !self.bounds.are_finite() {
            return Err(PyValueError::new_err("a coefficient or a bound is not a finite number"));
        }
        Ok((0..count).map(move |row| {
            let entries = self.starts.place(row)..self.starts.place(row + 1);
            let sum = Expr::from_terms(entries.map(|at| (vars[self.columns.place(at)], self.coefficients.number(at))));
            if self.strict { sum.lt(self.bounds.number(row)) } else { sum.le(self.bounds.number(row)) }
        }))
    }
}
