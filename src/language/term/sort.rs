//! Sorts. Bool, Int and Real are built in; all others are entries of a table that belongs to one store of terms.
//!
//! Equal sorts are one entry, and an entry is newer than its parts. No sort has more than `SORT_SIZE` parts, so
//! recursion over a sort is shallow.

use std::fmt;

use hashbrown::HashMap;

use crate::base::limits::SORT_SIZE;

/// The type of a term. An Int term may stand wherever a Real one is expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Truth values.
    Bool,
    /// Whole numbers.
    Int,
    /// Real numbers.
    Real,
    /// A declared sort. Nothing is known of its values but that there is one.
    Uninterpreted(SortId),
    /// A datatype whose constructors have no fields.
    Enumeration(SortId),
    /// Total maps from one sort to another.
    Array(SortId),
    /// That of a function symbol, which can only be applied.
    Function(SortId),
}

/// Tells apart the sorts of one kind, and the solver that made them.
///
/// ```
/// use gainfree::{Solver, Sort};
///
/// let mut solver = Solver::new();
/// let (Sort::Uninterpreted(city), Sort::Uninterpreted(road)) = (solver.declare_sort("City"), solver.declare_sort("Road"))
/// else { unreachable!() };
/// assert_ne!(city, road);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId {
    store: u32,
    index: u32,
}

impl Sort {
    /// Whether it is Int or Real.
    #[inline]
    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Real)
    }

    /// Whether it is Bool, Int or Real.
    #[inline]
    pub(crate) fn is_basic(self) -> bool {
        self.id().is_none()
    }

    /// Whether a term of this sort may stand where the other is expected.
    pub(crate) fn fits(self, expected: Self) -> bool {
        self == expected || (self, expected) == (Self::Int, Self::Real)
    }

    #[inline]
    fn id(self) -> Option<SortId> {
        match self {
            Self::Bool | Self::Int | Self::Real => None,
            Self::Uninterpreted(id) | Self::Enumeration(id) | Self::Array(id) | Self::Function(id) => Some(id),
        }
    }

    /// Its place in the table. Requires a sort that is not basic.
    pub(crate) fn index(self) -> usize {
        self.id().expect("the sort is in the table").index as usize
    }
}

/// The name of a basic sort, and the kind of any other.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "Bool",
            Self::Int => "Int",
            Self::Real => "Real",
            Self::Uninterpreted(_) => "Uninterpreted",
            Self::Enumeration(_) => "Enumeration",
            Self::Array(_) => "Array",
            Self::Function(_) => "Function",
        })
    }
}

/// How many values a sort has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cardinality {
    /// This many, or more if it is `u64::MAX`.
    Finite(u64),
    Infinite,
    /// That is for a model to choose.
    Open,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Shape {
    Declared,
    /// A declared sort, and arguments for it.
    Instance(Box<[Sort]>),
    Enumeration {
        first: usize,
        count: usize,
    },
    /// The index and the element.
    Array(Box<[Sort]>),
    /// The parameters, and then the result.
    Function(Box<[Sort]>),
}

#[derive(Debug)]
struct Entry {
    sort: Sort,
    shape: Shape,
    /// As SMT-LIB writes it.
    text: String,
    size: usize,
    cardinality: Cardinality,
}

#[derive(Debug)]
pub(crate) struct Sorts {
    store: u32,
    entries: Vec<Entry>,
    compounds: HashMap<Shape, Sort>,
}

impl Sorts {
    pub(super) fn new(store: u32) -> Self {
        Self { store, entries: Vec::new(), compounds: HashMap::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        for entry in self.entries.drain(length..) {
            self.compounds.remove(&entry.shape);
        }
    }

    /// Whether a sort is basic or of this table.
    pub fn has(&self, sort: Sort) -> bool {
        sort.id().is_none_or(|id| self.entries.get(id.index as usize).is_some_and(|entry| entry.sort == sort))
    }

    #[inline]
    pub fn at(&self, index: usize) -> Sort {
        self.entries[index].sort
    }

    fn entry(&self, sort: Sort) -> Option<&Entry> {
        sort.id().map(|id| &self.entries[id.index as usize])
    }

    fn add(&mut self, kind: fn(SortId) -> Sort, shape: Shape, text: String, size: usize) -> Sort {
        let sort = kind(SortId { store: self.store, index: self.len() as u32 });
        let cardinality = match &shape {
            Shape::Enumeration { count, .. } => Cardinality::Finite(*count as u64),
            Shape::Array(parts) => power(self.cardinality(parts[1]), self.cardinality(parts[0])),
            _ => Cardinality::Open,
        };
        self.entries.push(Entry { sort, shape, text, size, cardinality });
        sort
    }

    /// A new uninterpreted sort. The text is its name as a script writes it.
    pub fn declare(&mut self, text: String) -> Sort {
        self.add(Sort::Uninterpreted, Shape::Declared, text, 1)
    }

    /// A new enumeration, whose constructors are the terms with the numbers from `first` on.
    pub(super) fn enumeration(&mut self, text: String, first: usize, count: usize) -> Sort {
        self.add(Sort::Enumeration, Shape::Enumeration { first, count }, text, 1)
    }

    /// Nothing if it would have more parts than the limit allows.
    fn compound(&mut self, kind: fn(SortId) -> Sort, shape: Shape, head: &str, parts: &[Sort]) -> Option<Sort> {
        if let Some(&known) = self.compounds.get(&shape) {
            return Some(known);
        }
        let size = 1 + parts.iter().map(|&part| self.size(part)).sum::<usize>();
        if size > SORT_SIZE && !matches!(shape, Shape::Function(_)) {
            return None;
        }
        let texts = Vec::from_iter(parts.iter().map(|&part| self.text(part)));
        let sort = self.add(kind, shape.clone(), format!("({head} {})", texts.join(" ")), size);
        self.compounds.insert(shape, sort);
        Some(sort)
    }

    pub fn array(&mut self, index: Sort, element: Sort) -> Option<Sort> {
        self.compound(Sort::Array, Shape::Array([index, element].into()), "Array", &[index, element])
    }

    /// The uninterpreted sort that a declared one gives with these arguments.
    pub fn instance(&mut self, declared: Sort, args: &[Sort]) -> Option<Sort> {
        let (head, shape) = (self.text(declared).to_owned(), Shape::Instance([&[declared], args].concat().into()));
        self.compound(Sort::Uninterpreted, shape, &head, args)
    }

    pub fn function(&mut self, parameters: &[Sort], result: Sort) -> Sort {
        let parts = [parameters, &[result]].concat();
        self.compound(Sort::Function, Shape::Function(parts[..].into()), "->", &parts).expect("it has no limit")
    }

    pub fn text(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Real => "Real",
            _ => &self.entries[sort.index()].text,
        }
    }

    /// The number of its parts, itself included. A part of a sort is smaller than the sort.
    pub fn size(&self, sort: Sort) -> usize {
        self.entry(sort).map_or(1, |entry| entry.size)
    }

    pub fn cardinality(&self, sort: Sort) -> Cardinality {
        match sort {
            Sort::Bool => Cardinality::Finite(2),
            _ => self.entry(sort).map_or(Cardinality::Infinite, |entry| entry.cardinality),
        }
    }

    /// What an array or a function takes, and what it gives. Nothing for another sort.
    pub fn signature(&self, sort: Sort) -> Option<(&[Sort], Sort)> {
        let (Shape::Array(parts) | Shape::Function(parts)) = &self.entry(sort)?.shape else { return None };
        parts.split_last().map(|(&result, parameters)| (parameters, result))
    }

    /// The index sort and the element sort of an array.
    pub fn array_parts(&self, sort: Sort) -> Option<(Sort, Sort)> {
        let Shape::Array(parts) = &self.entry(sort)?.shape else { return None };
        Some((parts[0], parts[1]))
    }

    /// The numbers of the terms that are an enumeration's constructors. Any other sort has none.
    pub(super) fn constructors(&self, sort: Sort) -> std::ops::Range<usize> {
        match self.entry(sort) {
            Some(&Entry { shape: Shape::Enumeration { first, count }, .. }) => first..first + count,
            _ => 0..0,
        }
    }

    /// The uninterpreted sorts, in the order in which they were made.
    pub fn uninterpreted(&self) -> impl Iterator<Item = Sort> {
        self.entries.iter().map(|entry| entry.sort).filter(|sort| matches!(sort, Sort::Uninterpreted(_)))
    }
}

/// The number of maps into `base` values from `exponent` values.
fn power(base: Cardinality, exponent: Cardinality) -> Cardinality {
    use Cardinality::{Finite, Infinite, Open};
    match (base, exponent) {
        (Finite(1), _) => Finite(1),
        (Finite(base), Finite(exponent)) => Finite(base.saturating_pow(exponent.min(64) as u32)),
        (Infinite, _) | (Finite(_), Infinite) => Infinite,
        (Open, _) | (Finite(_), Open) => Open,
    }
}
