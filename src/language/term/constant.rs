//! The values of terms.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use rpds::RedBlackTreeMapSync;

use super::sort::{Cardinality, Sort, Sorts};
use crate::base::number::Rational;

/// The value of a term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// The value of a formula.
    Bool(bool),
    /// The value of an Int or Real term.
    Number(Rational),
    /// An enumeration's constructor, or an abstract value of an uninterpreted sort. Both count from 0.
    Element(usize),
    /// The value of an array or of a function.
    Mapping(Arc<Mapping>),
}

/// An array or a function: a few entries, and one value for all other arguments. Equal arrays are equal as mappings.
///
/// ```
/// use gainfree::{Constant, Op, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let sort = solver.array_sort(Sort::Int, Sort::Int)?;
/// let [zero, three, seven] = [0, 3, 7].map(|number| solver.number(number));
/// let empty = solver.constant_array(sort, zero)?;
/// let memory = solver.apply(Op::Store, &[empty, three, seven])?;
/// solver.check()?;
/// let Constant::Mapping(memory) = solver.value(memory)? else { unreachable!() };
/// assert_eq!(memory.get(&[Constant::Number(3.into())]).to_string(), "7");
/// assert_eq!((memory.entries().count(), memory.otherwise().to_string()), (1, "0".into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mapping {
    /// Persistent, so that the values of a chain of stores share their entries. None has the value `otherwise`.
    entries: RedBlackTreeMapSync<Vec<Constant>, Constant>,
    otherwise: Constant,
}

impl Mapping {
    pub(crate) fn new(otherwise: Constant) -> Self {
        Self { entries: RedBlackTreeMapSync::new_sync(), otherwise }
    }

    /// The value at some arguments. An array takes one.
    pub fn get(&self, args: &[Constant]) -> &Constant {
        self.entries.get(args).unwrap_or(&self.otherwise)
    }

    /// The arguments at which the value is not [`otherwise`](Self::otherwise), in ascending order, with their values.
    pub fn entries(&self) -> impl Iterator<Item = (&[Constant], &Constant)> {
        self.entries.iter().map(|(args, value)| (&args[..], value))
    }

    /// The value wherever there is no entry.
    pub fn otherwise(&self) -> &Constant {
        &self.otherwise
    }

    pub(crate) fn set(&mut self, args: Vec<Constant>, value: Constant) {
        if value == self.otherwise {
            self.entries.remove_mut(&args);
        } else {
            self.entries.insert_mut(args, value);
        }
    }

    /// The mapping as a value of a sort. Entries may cover much of a finite index sort. Then the most frequent value
    /// becomes `otherwise`, so that an array has one form.
    pub(crate) fn into_constant(self, sorts: &Sorts, sort: Sort) -> Constant {
        let is_crowded = |&index: &Sort| match sorts.cardinality(index) {
            Cardinality::Finite(count) => count <= 2 * self.entries.size() as u64,
            _ => false,
        };
        let Some(index) = sorts.array_parts(sort).map(|parts| parts.0).filter(is_crowded) else {
            return Constant::Mapping(self.into());
        };
        let indices = Vec::from_iter(Constant::all(sorts, index).into_iter().map(|index| vec![index]));
        let mut counts = BTreeMap::<&Constant, usize>::new();
        for index in &indices {
            *counts.entry(self.get(index)).or_default() += 1;
        }
        let (most_frequent, _) = counts.into_iter().max_by_key(|entry| entry.1).expect("a sort has a value");
        let mut canonical = Self::new(most_frequent.clone());
        for index in indices {
            let value = self.get(&index).clone();
            canonical.set(index, value);
        }
        Constant::Mapping(canonical.into())
    }
}

impl Constant {
    /// The truth value, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(truth) = self { Some(*truth) } else { None }
    }

    /// The number, if it is one.
    pub fn as_number(&self) -> Option<&Rational> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The array or function, if it is one.
    pub fn as_mapping(&self) -> Option<&Mapping> {
        if let Self::Mapping(mapping) = self { Some(mapping) } else { None }
    }

    /// The value of a symbol that nothing constrains: false, 0, the first element, or a mapping to one of those.
    pub(crate) fn default_of(sorts: &Sorts, sort: Sort) -> Self {
        match (sort, sorts.signature(sort)) {
            (Sort::Bool, _) => Self::Bool(false),
            (Sort::Int | Sort::Real, _) => Self::Number(Rational::ZERO),
            (_, None) => Self::Element(0),
            (_, Some((_, result))) => Self::Mapping(Mapping::new(Self::default_of(sorts, result)).into()),
        }
    }

    /// All values of a sort. Requires that they are few.
    pub(crate) fn all(sorts: &Sorts, sort: Sort) -> Vec<Self> {
        let Some((index, element)) = sorts.array_parts(sort) else {
            return match sort {
                Sort::Bool => vec![Self::Bool(false), Self::Bool(true)],
                _ => (0..sorts.constructors(sort).len()).map(Self::Element).collect(),
            };
        };
        let elements = Self::all(sorts, element);
        let mut arrays = vec![Mapping::new(elements[0].clone())];
        // With one element there is one array, whatever the indices are.
        let indices = if elements.len() > 1 { Self::all(sorts, index) } else { Vec::new() };
        for index in indices {
            for known in 0..arrays.len() {
                for element in &elements[1..] {
                    let mut array = arrays[known].clone();
                    array.set(vec![index.clone()], element.clone());
                    arrays.push(array);
                }
            }
        }
        arrays.into_iter().map(|array| array.into_constant(sorts, sort)).collect()
    }
}

/// For people: `true`, `-1/2`, `#0`, `[3 -> 7, else -> 0]`.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(truth) => truth.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Element(index) => write!(f, "#{index}"),
            Self::Mapping(mapping) => {
                f.write_str("[")?;
                for (args, value) in mapping.entries() {
                    write!(f, "{} -> {value}, ", Vec::from_iter(args.iter().map(Self::to_string)).join(" "))?;
                }
                write!(f, "else -> {}]", mapping.otherwise)
            }
        }
    }
}
