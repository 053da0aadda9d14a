//! Exact solution of `x = P x + b` for a sparse, nonnegative `P`.
//!
//! If repeated substitution converges, `I - P` is a nonsingular M-matrix, and Gaussian elimination meets
//! positive pivots in every order. So the order is free to keep the matrix sparse, and a pivot that is not
//! positive shows that there is no convergence. Nothing ever cancels, since every entry is positive.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::value::Value;
use crate::limits::{Stop, Unknown, VALUE_BITS};
use crate::number::Rational;

pub(super) struct Equations {
    /// `weights[i][j]` is the entry of `P` in equation `i` for unknown `j`.
    weights: Vec<BTreeMap<usize, Rational>>,
    /// For each unknown, the remaining equations that contain it.
    users: Vec<BTreeSet<usize>>,
    constants: Vec<Value>,
}

impl Equations {
    pub fn new(constants: Vec<Value>) -> Self {
        let size = constants.len();
        Self { weights: vec![BTreeMap::new(); size], users: vec![BTreeSet::new(); size], constants }
    }

    /// Adds `weight * unknown` to the right side of an equation.
    pub fn add(&mut self, equation: usize, unknown: usize, weight: Rational) {
        *self.weights[equation].entry(unknown).or_default() += weight;
        self.users[unknown].insert(equation);
    }

    /// Adds `weight * value` to the right side of an equation.
    pub fn add_known(&mut self, equation: usize, weight: &Rational, value: &Value) {
        self.constants[equation].add_product(weight, value);
    }

    /// Markowitz's estimate of the entries that eliminating this unknown would create.
    fn fill(&self, unknown: usize) -> usize {
        self.weights[unknown].len() * self.users[unknown].len()
    }

    /// The solution, or nothing if substitution does not converge.
    pub fn solve(mut self, stop: &Stop) -> Result<Option<Vec<Value>>, Unknown> {
        let size = self.constants.len();
        let mut candidates: BinaryHeap<_> = (0..size).map(|i| Reverse((self.fill(i), i))).collect();
        let mut order = Vec::with_capacity(size);
        while let Some(Reverse((fill, pivot))) = candidates.pop() {
            if fill < self.fill(pivot) {
                candidates.push(Reverse((self.fill(pivot), pivot)));
                continue;
            }
            stop.poll()?;
            if self.constants[pivot].bits() > VALUE_BITS {
                return Err(Unknown::NumberSize);
            }
            if !self.eliminate(pivot) {
                return Ok(None);
            }
            order.push(pivot);
        }
        for &pivot in order.iter().rev() {
            let mut value = std::mem::take(&mut self.constants[pivot]);
            for (&unknown, weight) in &self.weights[pivot] {
                value.add_product(weight, &self.constants[unknown]);
            }
            self.constants[pivot] = value;
        }
        Ok(Some(self.constants))
    }

    /// Solves equation `pivot` for its unknown and substitutes it into the remaining equations.
    fn eliminate(&mut self, pivot: usize) -> bool {
        let mut weights = std::mem::take(&mut self.weights[pivot]);
        for &unknown in weights.keys() {
            self.users[unknown].remove(&pivot);
        }
        if let Some(own) = weights.remove(&pivot) {
            if own >= Rational::ONE {
                return false;
            }
            let factor = (Rational::ONE - own).reciprocal();
            weights.values_mut().for_each(|weight| *weight *= &factor);
            self.constants[pivot] = self.constants[pivot].scaled(&factor);
        }
        let constant = self.constants[pivot].clone();
        for user in std::mem::take(&mut self.users[pivot]) {
            let factor = self.weights[user].remove(&pivot).expect("a user contains the unknown");
            self.add_known(user, &factor, &constant);
            for (&unknown, weight) in &weights {
                self.add(user, unknown, &factor * weight);
            }
        }
        self.weights[pivot] = weights;
        true
    }
}
