//! The things that have bounds: variables, and sums of them.
//!
//! A sum has whole coefficients without a common factor, and the first is positive. So all constraints that are
//! parallel share one column.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::base::linear::Var;
use crate::base::number::Rational;

/// They are numbered in order, so a sum is newer than its variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column(u32);

impl Column {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub(crate) struct Columns {
    /// Nothing for a sum.
    vars: Vec<Option<Var>>,
    /// Empty for a variable.
    sums: Vec<Box<[(Column, Rational)]>>,
    integer: Vec<bool>,
    by_var: HashMap<Var, Column>,
    by_sum: HashTable<Column>,
    hasher: DefaultHashBuilder,
    /// The columns of the variables, in order.
    variables: Vec<Column>,
    entries: usize,
}

impl Columns {
    pub fn len(&self) -> usize {
        self.vars.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.len()).map(Column::new)
    }

    /// The number of coefficients in all sums.
    pub fn entries(&self) -> usize {
        self.entries
    }

    #[inline]
    pub fn var(&self, column: Column) -> Option<Var> {
        self.vars[column.index()]
    }

    #[inline]
    pub fn sum(&self, column: Column) -> &[(Column, Rational)] {
        &self.sums[column.index()]
    }

    /// The Euclidean length of its coefficients, roughly.
    pub fn length(&self, column: Column) -> f64 {
        self.sum(column).iter().map(|term| term.1.estimate().powi(2)).sum::<f64>().sqrt().max(1.0)
    }

    /// Whether it is an Int variable, or a sum of such.
    #[inline]
    pub fn is_int(&self, column: Column) -> bool {
        self.integer[column.index()]
    }

    pub fn variables(&self) -> &[Column] {
        &self.variables
    }

    pub fn of_var(&self, var: Var) -> Option<Column> {
        self.by_var.get(&var).copied()
    }

    fn push(&mut self, var: Option<Var>, sum: Box<[(Column, Rational)]>, integer: bool) -> Column {
        self.vars.push(var);
        self.entries += sum.len();
        self.sums.push(sum);
        self.integer.push(integer);
        Column::new(self.len() - 1)
    }

    fn variable(&mut self, var: Var, integer: bool) -> Column {
        self.of_var(var).unwrap_or_else(|| {
            let column = self.push(Some(var), Box::default(), integer);
            self.by_var.insert(var, column);
            self.variables.push(column);
            column
        })
    }

    /// The column, new or old, of which the terms are a multiple, and that factor.
    pub(super) fn intern(&mut self, terms: &[(Var, Rational)], is_int: impl Fn(Var) -> bool) -> (Column, Rational) {
        let [(first, coefficient), rest @ ..] = terms else { return (self.of_sum(Box::default()), Rational::ONE) };
        if rest.is_empty() {
            return (self.variable(*first, is_int(*first)), coefficient.clone());
        }
        let size = terms.iter().fold(Rational::ZERO, |divisor, term| divisor.gcd(&term.1));
        let factor = if coefficient.is_negative() { -size } else { size };
        let sum = terms.iter().map(|(var, coefficient)| (self.variable(*var, is_int(*var)), coefficient / &factor));
        let sum = sum.collect();
        (self.of_sum(sum), factor)
    }

    fn of_sum(&mut self, sum: Box<[(Column, Rational)]>) -> Column {
        let hash = self.hasher.hash_one(&sum);
        if let Some(&column) = self.by_sum.find(hash, |column| self.sums[column.index()] == sum) {
            return column;
        }
        let integer = sum.iter().all(|term| self.is_int(term.0));
        let column = self.push(None, sum, integer);
        self.by_sum.insert_unique(hash, column, |column| self.hasher.hash_one(&self.sums[column.index()]));
        column
    }

    /// Forgets the newest column.
    pub(super) fn pop(&mut self) {
        let (column, sum) = (Column::new(self.len() - 1), self.sums.pop().expect("there is a column"));
        self.integer.pop();
        self.entries -= sum.len();
        if let Some(var) = self.vars.pop().flatten() {
            self.by_var.remove(&var);
            self.variables.pop();
        } else if let Ok(entry) = self.by_sum.find_entry(self.hasher.hash_one(&sum), |&other| other == column) {
            entry.remove();
        }
    }
}
