//! Exact solution of `x = P x + b` by p-adic lifting (Dixon).
//!
//! The equations are eliminated once, modulo a prime. Each further digit of the solution in that base then costs
//! one substitution on machine words. From enough digits the fractions can be read off, and they are accepted
//! only if they satisfy the equations.

use super::eliminate::{Factors, Line, product};
use crate::base::limits::{Control, Unknown, VALUE_BITS};
use crate::base::number::{Rational, Residue, reconstruct};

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
        let unit = vector.iter().fold(Rational::ONE, Rational::clearing);
        let constants: Vec<_> =
            vector.iter().zip(&self.scales).map(|(entry, scale)| entry * &unit * &scale.0).collect();
        // Invariant: `rows * sums + constants = modulus * residuals`.
        let (mut residuals, mut sums) = (constants.clone(), vec![Rational::ZERO; vector.len()]);
        let (mut modulus, prime) = (Rational::ONE, Rational::from(Residue::PRIME));
        loop {
            // The size of the solution is not known, so each attempt has a quarter more digits than the last.
            for _ in 0..=modulus.bits() / prime.bits() / 4 {
                control.poll()?;
                let digits = self.digits(&residuals, control)?;
                for (index, row) in self.rows.iter().enumerate() {
                    residuals[index] = (product(row, &digits) + &residuals[index]) / &prime;
                    sums[index].add_product(&digits[index], &modulus);
                }
                modulus *= &prime;
            }
            if let Some((numerators, denominator)) = reconstruct(&sums, &modulus, control)?
                && self.rows.iter().zip(&constants).all(|(row, c)| product(row, &numerators) == -(c * &denominator))
            {
                let denominator = denominator * unit;
                for (entry, numerator) in vector.iter_mut().zip(numerators) {
                    control.poll()?;
                    *entry = numerator / &denominator;
                }
                return Ok(());
            }
            if modulus.bits() > 2 * VALUE_BITS {
                return Err(Unknown::NumberSize);
            }
        }
    }

    /// The solution modulo the prime, with the residuals for constants.
    fn digits(&self, residuals: &[Rational], control: &Control) -> Result<Vec<Rational>, Unknown> {
        let unscaled = residuals.iter().zip(&self.scales).map(|(residual, scale)| Residue::of(residual).times(scale.1));
        let mut digits: Vec<Residue> = unscaled.collect();
        self.factors.solve(&mut digits, control)?;
        Ok(digits.into_iter().map(|digit| digit.0.into()).collect())
    }
}
