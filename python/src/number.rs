//! Python's numbers as exact ones, and back. A float stands for the decimal that it prints as.

use gainfree::Rational;
use num_bigint::BigInt;
use num_rational::BigRational;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt, PyType};
use pyo3::{IntoPyObjectExt, intern};

/// The shortest decimal that rounds to a float. There is none for an infinity or a NaN.
#[inline]
pub fn decimal(float: f64) -> Option<Rational> {
    /// No two decimals of 15 digits round to the same float, so one that fits is the shortest.
    const DIGITS: f64 = 1e15;
    let whole = float as i64;
    if whole as f64 == float && float.abs() < DIGITS {
        return Some(whole.into());
    }
    let mut scale = 10.0;
    while scale <= DIGITS && (float * scale).abs() < DIGITS {
        let digits = (float * scale + 0.5f64.copysign(float)) as i64;
        if digits as f64 / scale == float {
            return Some(Rational::new(digits, scale as i64));
        }
        scale *= 10.0;
    }
    // Of two shortest decimals that are equally near, Python prints the even one. Rust does so only if it is told
    // the length.
    let shortest = format!("{float:e}");
    let places = shortest.split_once('e')?.0.split_once('.').map_or(0, |(_, places)| places.len());
    let even = format!("{float:.places$e}");
    if even.parse() == Ok(float) { even } else { shortest }.parse().ok()
}

/// A number, and whether its type is one of approximate numbers, as `float` and `Decimal` are. Nothing if the object
/// is no number.
pub fn read(object: &Bound<PyAny>) -> PyResult<Option<(Rational, bool)>> {
    let py = object.py();
    let not_finite = || PyValueError::new_err(format!("{object} is not a finite number"));
    if object.is_instance_of::<PyInt>() {
        return Ok(Some((integer(object)?, false)));
    }
    if let Ok(float) = object.cast::<PyFloat>() {
        return Ok(Some((decimal(float.value()).ok_or_else(not_finite)?, true)));
    }
    if object.hasattr(intern!(py, "denominator"))? {
        let parts = [object.getattr(intern!(py, "numerator"))?, object.getattr(intern!(py, "denominator"))?];
        let (numerator, denominator) = (integer(&parts[0])?, integer(&parts[1])?);
        return if denominator.is_zero() { Err(not_finite()) } else { Ok(Some((numerator / denominator, false))) };
    }
    if object.hasattr(intern!(py, "as_integer_ratio"))? {
        let parsed = object.str()?.to_cow()?.parse();
        return Ok(Some((parsed.map_err(|error| PyValueError::new_err(format!("{object}: {error}")))?, true)));
    }
    Ok(None)
}

fn integer(object: &Bound<PyAny>) -> PyResult<Rational> {
    match object.extract::<i64>() {
        Ok(word) => Ok(word.into()),
        Err(_) => Ok(object.extract::<BigInt>()?.into()),
    }
}

/// A number as it crosses the border. Towards Python it is an `int` if it is whole, and else a `Fraction`.
pub struct Number(pub Rational);

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match read(&object)? {
            Some((value, _)) => Ok(Self(value)),
            None => Err(PyTypeError::new_err(format!("expected a number, not {}", object.get_type().name()?))),
        }
    }
}

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        if !self.0.is_integer() {
            let parts = (Self(self.0.numerator()), Self(self.0.denominator()));
            return FRACTION.import(py, "fractions", "Fraction")?.call1(parts);
        }
        match self.0.to_i64() {
            Some(word) => word.into_bound_py_any(py),
            None => BigRational::from(&self.0).to_integer().into_bound_py_any(py),
        }
    }
}

/// Any number as an `int` or a `Fraction`.
#[pyfunction]
pub fn exact(value: Number) -> Number {
    value
}
