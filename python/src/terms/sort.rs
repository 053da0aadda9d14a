//! Sorts. Two are equal if they are written alike. None has more than `MOST_PARTS` parts, so recursion over a sort is
//! shallow.

use std::fmt;
use std::sync::Arc;

use pyo3::PyResult;

use crate::error::{misuse, unsupported};

const MOST_PARTS: usize = 256;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    Declared(Arc<Declared>),
    /// The index and the element.
    Array(Arc<[Sort; 2]>),
    /// The parameters, and then the result.
    Function(Arc<Vec<Sort>>),
}

/// An enumeration or, without constructors, an uninterpreted sort.
#[derive(PartialEq, Eq)]
pub struct Declared {
    pub name: String,
    pub constructors: Vec<String>,
}

/// The constructors may be many, and the name nearly always tells sorts apart.
impl std::hash::Hash for Declared {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl Sort {
    pub fn declared(name: String, constructors: Vec<String>) -> Self {
        Self::Declared(Arc::new(Declared { name, constructors }))
    }

    pub fn array(index: Self, element: Self) -> PyResult<Self> {
        let sort = Self::Array(Arc::new([index, element]));
        if sort.size() > MOST_PARTS {
            return Err(unsupported(format!("a sort of more than {MOST_PARTS} parts (limit)")));
        }
        sort.of_values()
    }

    pub fn function(signature: Vec<Self>) -> PyResult<Self> {
        if signature.len() < 2 {
            return Err(misuse("a function has a parameter and a result"));
        }
        Self::Function(Arc::new(signature)).of_values()
    }

    fn of_values(self) -> PyResult<Self> {
        let has_function = self.parts().iter().any(|part| matches!(part, Self::Function(_)));
        if has_function { Err(misuse("a function is no value")) } else { Ok(self) }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Array(parts) => &parts[..],
            Self::Function(parts) => parts,
            _ => &[],
        }
    }

    fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Int | Self::Real)
    }

    /// How many values there are, or `u64::MAX` if that is more or is not fixed.
    pub fn cardinality(&self) -> u64 {
        match self {
            Self::Bool => 2,
            Self::Declared(declared) if !declared.constructors.is_empty() => declared.constructors.len() as u64,
            Self::Array(parts) => parts[1].cardinality().saturating_pow(parts[0].cardinality().min(64) as u32),
            _ => u64::MAX,
        }
    }
}

/// As z3py prints it.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = || Vec::from_iter(self.parts().iter().map(Self::to_string)).join(", ");
        match self {
            Self::Bool => f.write_str("Bool"),
            Self::Int => f.write_str("Int"),
            Self::Real => f.write_str("Real"),
            Self::Declared(declared) => f.write_str(&declared.name),
            Self::Array(_) => write!(f, "Array({})", parts()),
            Self::Function(_) => write!(f, "Function({})", parts()),
        }
    }
}
