//! States `x = P x + b` with whole coefficients, and factors it modulo a prime, as p-adic lifting needs it.

use super::eliminate::{Factors, Line};
use crate::base::limits::{Control, Unknown};
use crate::base::number::{Rational, Residue, lift};

pub(super) struct Lifting {
    /// The rows of `P - I`, each times the scale that makes it whole.
    rows: Vec<Line<Rational>>,
    /// Each scale, and its reciprocal modulo the prime.
    scales: Vec<(Rational, Residue)>,
    factors: Factors<Residue>,
}

impl Lifting {
    /// Takes the rows of `P`. Returns nothing if the prime divides a denominator or a pivot.
    pub fn new(weights: &[Line<Rational>], control: &Control) -> Result<Option<Self>, Unknown> {
        let (mut rows, mut scales, mut residues) = (Vec::new(), Vec::new(), Vec::new());
        for (own, weights) in weights.iter().enumerate() {
            let scale = weights.iter().fold(Rational::ONE, |scale, (_, weight)| scale.clearing(weight));
            let Some(reciprocal) = Residue::of(&scale).reciprocal() else { return Ok(None) };
            let mut row: Line<_> = weights.iter().map(|(unknown, weight)| (*unknown, weight * &scale)).collect();
            residues.push(Line::from_iter(row.iter().map(|entry| (entry.0, Residue::of(&entry.1).times(reciprocal)))));
            row.push((own, -&scale));
            rows.push(row);
            scales.push((scale, reciprocal));
        }
        Ok(Factors::new(residues.into_iter(), control)?.map(|factors| Self { rows, scales, factors }))
    }

    /// The number of products that elimination takes.
    pub fn work(&self) -> usize {
        self.factors.work()
    }

    /// Replaces `b` by `x`.
    pub fn solve(&self, vector: &mut [Rational], control: &Control) -> Result<(), Unknown> {
        let constants: Vec<Rational> =
            vector.iter().zip(&self.scales).map(|(entry, scale)| -(entry * &scale.0)).collect();
        let (numerators, denominator) = lift(&self.rows, &constants, control, |residues| {
            // The factors are those of `I - P`.
            let unscaled = residues.iter().zip(&self.scales).map(|(residue, scale)| residue.negated().times(scale.1));
            let mut digits: Vec<Residue> = unscaled.collect();
            self.factors.solve(&mut digits, control)?;
            Ok(digits)
        })?;
        for (entry, numerator) in vector.iter_mut().zip(numerators) {
            control.poll()?;
            *entry = numerator / &denominator;
        }
        Ok(())
    }
}
