//! Terms and sorts as Python objects. Each term that leaves is of the subclass that z3py has for its sort.

use gainfree::Rational;
use hashbrown::HashMap;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyString, PyType};

use super::node::{Args, Detail, Kind, Node};
use super::{build, rewrite, sort};
use crate::error::misuse;
use crate::number::{self, Number};

struct Classes {
    boolean: Py<PyType>,
    arithmetic: Py<PyType>,
    integer: Py<PyType>,
    rational: Py<PyType>,
    array: Py<PyType>,
    enumeration: Py<PyType>,
    other: Py<PyType>,
}

static CLASSES: PyOnceLock<Classes> = PyOnceLock::new();

/// Names the subclasses of `Term`. Later calls change nothing.
#[pyfunction]
#[pyo3(signature = (**classes))]
pub fn register_classes(py: Python, classes: Option<&Bound<PyDict>>) -> PyResult<()> {
    let classes = classes.ok_or_else(|| misuse("there are no classes"))?;
    let get = |name: &str| PyResult::Ok(classes.as_any().get_item(name)?.cast_into::<PyType>()?.unbind());
    let classes = Classes {
        boolean: get("boolean")?,
        arithmetic: get("arithmetic")?,
        integer: get("integer")?,
        rational: get("rational")?,
        array: get("array")?,
        enumeration: get("enumeration")?,
        other: get("other")?,
    };
    CLASSES.get_or_init(py, || classes);
    Ok(())
}

impl<'py> IntoPyObject<'py> for Node {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let classes = CLASSES.get(py).ok_or_else(|| misuse("gainfree.z3 has not been imported"))?;
        let class = match (&self.sort, self.kind) {
            (sort::Sort::Bool, _) => &classes.boolean,
            (sort::Sort::Int, Kind::Number) => &classes.integer,
            (sort::Sort::Real, Kind::Number) => &classes.rational,
            (sort::Sort::Int | sort::Sort::Real, _) => &classes.arithmetic,
            (sort::Sort::Array(_), _) => &classes.array,
            (sort::Sort::Declared(declared), _) if !declared.constructors.is_empty() => &classes.enumeration,
            _ => &classes.other,
        };
        class.bind(py).call1((Term(self),))
    }
}

/// A term, or a Python value that stands for one: a truth value, a number, or the text of a number.
impl FromPyObject<'_, '_> for Node {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let numeral = |value: Rational, is_real: bool| {
            let sort = if is_real || !value.is_integer() { sort::Sort::Real } else { sort::Sort::Int };
            Self::number(value, &sort)
        };
        if let Ok(term) = object.cast::<Term>() {
            return Ok(term.get().0.clone());
        }
        if let Ok(truth) = object.cast::<PyBool>() {
            return Ok(Self::truth(truth.is_true()));
        }
        if let Ok(text) = object.cast::<PyString>() {
            let text = text.to_cow()?;
            return Ok(numeral(text.trim().parse().map_err(|error| misuse(format!("{text:?}: {error}")))?, false));
        }
        if let Some((value, is_real)) = number::read(&object).map_err(|error| misuse(error.value(object.py())))? {
            return Ok(numeral(value, is_real));
        }
        // NumPy has truth values of its own.
        match object.extract() {
            Ok(truth) => Ok(Self::truth(truth)),
            Err(_) => Err(misuse(format!("expected a term, a number or a bool, not {}", object.get_type().name()?))),
        }
    }
}

fn each(terms: &Bound<PyAny>) -> PyResult<Args> {
    let mut nodes = Args::new();
    for term in terms.try_iter()? {
        nodes.push(term?.extract()?);
    }
    Ok(nodes)
}

/// The base class of `ExprRef`.
#[pyclass(frozen, subclass, module = "gainfree._native")]
pub struct Term(Node);

#[pymethods]
impl Term {
    #[new]
    #[pyo3(signature = (term, _ctx=None))]
    fn new(term: &Bound<Self>, _ctx: Option<&Bound<PyAny>>) -> Self {
        Self(term.get().0.clone())
    }

    /// A number that equal terms share, and no other term has.
    fn get_id(&self) -> u64 {
        self.0.id
    }

    #[getter(_kind)]
    fn kind(&self) -> Kind {
        self.0.kind
    }

    #[getter(_sort)]
    fn sort(&self) -> Sort {
        Sort(self.0.sort.clone())
    }

    #[getter(_args)]
    fn args(&self) -> Vec<Node> {
        self.0.args.to_vec()
    }

    #[getter(_arity)]
    fn arity(&self) -> usize {
        self.0.args.len()
    }

    #[pyo3(name = "_arg")]
    fn arg(&self, index: usize) -> Option<Node> {
        self.0.args.get(index).cloned()
    }

    /// A number's value, a symbol's name, an element's place, or a pseudo-Boolean constraint's bound and weights.
    #[getter(_detail)]
    fn detail(&self, py: Python) -> PyResult<Py<PyAny>> {
        match &self.0.detail {
            Detail::None => Ok(py.None()),
            Detail::Number(value) => Number(value.clone()).into_py_any(py),
            Detail::Name(name) => (&**name).into_py_any(py),
            Detail::Index(index) => index.into_py_any(py),
            Detail::Weights(weights) => Vec::from_iter(weights.iter().cloned().map(Number)).into_py_any(py),
        }
    }

    /// The text of a number. Python refuses to print a long one.
    #[getter(_digits)]
    fn digits(&self) -> String {
        self.0.as_number().map(Rational::to_string).unwrap_or_default()
    }
}

#[pyclass(frozen, eq, hash, from_py_object, module = "gainfree._native")]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Sort(pub sort::Sort);

#[pymethods]
impl Sort {
    #[classattr]
    const BOOL: Self = Self(sort::Sort::Bool);
    #[classattr]
    const INT: Self = Self(sort::Sort::Int);
    #[classattr]
    const REAL: Self = Self(sort::Sort::Real);

    #[staticmethod]
    fn declared(name: String, constructors: Vec<String>) -> Self {
        Self(sort::Sort::declared(name, constructors))
    }

    #[staticmethod]
    fn array(index: Self, element: Self) -> PyResult<Self> {
        sort::Sort::array(index.0, element.0).map(Self)
    }

    #[staticmethod]
    fn function(signature: Vec<Self>) -> PyResult<Self> {
        sort::Sort::function(signature.into_iter().map(|part| part.0).collect()).map(Self)
    }

    #[getter]
    fn family(&self) -> &'static str {
        match &self.0 {
            sort::Sort::Bool => "Bool",
            sort::Sort::Int => "Int",
            sort::Sort::Real => "Real",
            sort::Sort::Declared(declared) if declared.constructors.is_empty() => "Uninterpreted",
            sort::Sort::Declared(_) => "Enumeration",
            sort::Sort::Array(_) => "Array",
            sort::Sort::Function(_) => "Function",
        }
    }

    #[getter]
    fn parts(&self) -> Vec<Self> {
        self.0.parts().iter().cloned().map(Self).collect()
    }

    #[getter]
    fn constructors(&self) -> Vec<String> {
        if let sort::Sort::Declared(declared) = &self.0 { declared.constructors.clone() } else { Vec::new() }
    }

    fn constructor(&self, index: usize) -> Option<&str> {
        if let sort::Sort::Declared(declared) = &self.0 {
            declared.constructors.get(index).map(|name| &**name)
        } else {
            None
        }
    }

    fn constant_array(&self, element: Node) -> PyResult<Node> {
        build::constant_array(self.0.clone(), element)
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }
}

#[pyfunction]
pub fn symbol(name: &str, sort: Sort) -> Node {
    Node::symbol(name, sort.0)
}

#[pyfunction]
pub fn element(index: usize, sort: Sort) -> PyResult<Node> {
    match sort.constructor(index) {
        Some(_) => Ok(Node::element(index, &sort.0)),
        None => Err(misuse(format!("{} has no constructor {index}", sort.0))),
    }
}

/// A number of a sort. A fraction that is to be an Int loses what follows the point.
#[pyfunction]
pub fn numeral(value: &Bound<PyAny>, sort: Sort) -> PyResult<Node> {
    let node = build::cast(value.extract()?, &sort::Sort::Real)?;
    let value = node.as_number().ok_or_else(|| misuse("expected a number, not a term"))?;
    match sort.0 {
        sort::Sort::Int => Ok(Node::number(if value.is_negative() { value.ceil() } else { value.floor() }, &sort.0)),
        _ => build::cast(node, &sort.0),
    }
}

#[pyfunction]
pub fn cast(term: &Bound<PyAny>, sort: Sort) -> PyResult<Node> {
    build::cast(term.extract()?, &sort.0)
}

#[pyfunction]
pub fn apply(kind: Kind, args: &Bound<PyAny>) -> PyResult<Node> {
    build::apply(kind, each(args)?)
}

#[pyfunction]
pub fn count(kind: Kind, formulas: &Bound<PyAny>, weights: Vec<Number>) -> PyResult<Node> {
    build::count(kind, each(formulas)?, weights.into_iter().map(|weight| weight.0).collect())
}

#[pyfunction]
pub fn simplify(term: Node) -> Node {
    rewrite::simplify(&term, &mut ())
}

/// Replaces all the subterms at once.
#[pyfunction]
pub fn substitute(term: Node, pairs: Vec<(Node, Node)>) -> PyResult<Node> {
    let mut known = HashMap::new();
    for (old, new) in pairs {
        let new = build::cast(new, &old.sort)?;
        known.insert(old, new);
    }
    term.fold(&mut known, |node, args| Ok(node.with_args(args.iter().cloned().collect())))
}

/// Each subterm once, arguments first.
#[pyfunction]
pub fn subterms(terms: Vec<Node>) -> PyResult<Vec<Node>> {
    let (mut known, mut found) = (HashMap::new(), Vec::new());
    for term in terms {
        term.fold(&mut known, |node, _| {
            found.push(node.clone());
            Ok(())
        })?;
    }
    Ok(found)
}
