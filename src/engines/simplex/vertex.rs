//! The exact numbers of a basis that floats have found, without a tableau.
//!
//! The sums outside the basis and the variables in it are equally many, and make a square matrix: the *kernel*. Its
//! equations give the values of the vertex, and its transpose the row of any column. It is factored once modulo a
//! prime, and each system is then solved by p-adic lifting.

use super::delta::Delta;
use super::lu::Factors;
use super::snapshot::{Combination, Position, Snapshot, Sum};
use crate::base::limits::{Control, Unknown};
use crate::base::number::{Rational, Residue, lift};

pub(crate) struct Vertex<'a> {
    snapshot: &'a Snapshot,
    positions: &'a [Position],
    /// A row for each sum, which is empty for a basic one.
    kernel: Vec<Sum>,
    factors: Factors<Residue>,
    control: &'a Control,
}

impl<'a> Vertex<'a> {
    /// Nothing if the kernel is singular modulo the prime.
    pub fn new(
        snapshot: &'a Snapshot,
        positions: &'a [Position],
        control: &'a Control,
    ) -> Result<Option<Self>, Unknown> {
        let is_basic = |column: usize| positions[column] == Position::Basic;
        let (mut kernel, mut rank) = (vec![Sum::new(); snapshot.sums.len()], 0);
        for (index, sum) in snapshot.sums.iter().enumerate() {
            if !is_basic(snapshot.variables() + index) {
                kernel[index] = sum.iter().filter(|term| is_basic(term.0)).cloned().collect();
                rank += 1;
            }
        }
        let residues = kernel.iter().map(|row| row.iter().map(|term| (term.0, Residue::of(&term.1))).collect());
        let mut polled = Ok(());
        let factors = Factors::new(residues.collect(), snapshot.variables(), rank, || {
            polled = control.poll();
            polled.is_ok()
        });
        polled.map(|()| factors.map(|factors| Self { snapshot, positions, kernel, factors, control }))
    }

    /// The values of the variables. They may be out of bounds.
    pub fn values(&self) -> Result<Vec<Delta>, Unknown> {
        let value = |column: usize| self.snapshot.value_at(column, self.positions[column]).cloned().unwrap_or_default();
        let finite = self.complete(|column| value(column).finite)?;
        let tiny = self.complete(|column| value(column).tiny)?;
        Ok(finite.into_iter().zip(tiny).map(|(finite, tiny)| Delta { finite, tiny }).collect())
    }

    /// A number for each variable, given one for each column outside the basis, and 0 for the others.
    pub fn complete(&self, outside: impl Fn(usize) -> Rational) -> Result<Vec<Rational>, Unknown> {
        let variables = self.snapshot.variables();
        let mut values: Vec<Rational> = (0..variables).map(&outside).collect();
        let mut constants = vec![Rational::ZERO; self.kernel.len()];
        for (index, sum) in self.snapshot.sums.iter().enumerate() {
            if !self.kernel[index].is_empty() {
                let known: Rational = sum.iter().map(|(variable, coefficient)| coefficient * &values[*variable]).sum();
                constants[index] = outside(variables + index) - known;
            }
        }
        let (numerators, denominator) = lift(&self.kernel, &constants, self.control, |residues| {
            let mut digits = vec![Residue::default(); variables];
            self.factors.solve(residues, &mut digits);
            Ok(digits)
        })?;
        for (value, numerator) in values.iter_mut().zip(numerators).filter(|(_, numerator)| !numerator.is_zero()) {
            self.control.poll()?;
            *value = numerator / &denominator;
        }
        Ok(values)
    }

    /// A sum of variables, in terms of the columns outside the basis.
    pub fn express(&self, target: &[(usize, Rational)]) -> Result<Combination, Unknown> {
        let mut transposed = vec![Sum::new(); self.snapshot.variables()];
        for (index, row) in self.kernel.iter().enumerate() {
            for (variable, coefficient) in row {
                transposed[*variable].push((index, coefficient.clone()));
            }
        }
        let mut constants = vec![Rational::ZERO; transposed.len()];
        for (variable, coefficient) in target.iter().filter(|term| self.positions[term.0] == Position::Basic) {
            constants[*variable] = coefficient.clone();
        }
        let (prices, denominator) = lift(&transposed, &constants, self.control, |residues| {
            let mut digits = vec![Residue::default(); self.kernel.len()];
            self.factors.solve_transposed(residues, &mut digits);
            Ok(digits)
        })?;
        Ok(self.snapshot.restate(target, denominator, prices))
    }
}
