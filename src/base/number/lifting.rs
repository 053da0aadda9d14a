//! Exact solution of linear equations by p-adic lifting (Dixon).
//!
//! The equations are eliminated once, modulo a prime. Each further digit of the solution in that base then costs
//! one substitution on machine words. From enough digits the fractions can be read off, and they are accepted
//! only if they satisfy the equations.

use super::Rational;
use super::modular::{Residue, reconstruct};
use crate::base::limits::{Control, Unknown, VALUE_BITS};

fn product(row: &[(usize, Rational)], vector: &[Rational]) -> Rational {
    let mut sum = Rational::ZERO;
    for (unknown, coefficient) in row {
        sum.add_product(coefficient, &vector[*unknown]);
    }
    sum
}

/// The solution of `rows * x = constants`, as numerators over one positive denominator. The rows have whole
/// coefficients, and `solve` solves them modulo the prime, for constants that it may use up.
pub(crate) fn lift(
    rows: &[impl AsRef<[(usize, Rational)]>],
    constants: &[Rational],
    control: &Control,
    solve: impl Fn(&mut [Residue]) -> Result<Vec<Residue>, Unknown>,
) -> Result<(Vec<Rational>, Rational), Unknown> {
    let unit = constants.iter().fold(Rational::ONE, Rational::clearing);
    let constants: Vec<Rational> = constants.iter().map(|constant| constant * &unit).collect();
    // Invariant: `constants = rows * sums + modulus * residuals`.
    let (mut residuals, mut sums) = (constants.clone(), Vec::new());
    let (mut modulus, prime) = (Rational::ONE, Rational::from(Residue::PRIME));
    while modulus.bits() <= 2 * VALUE_BITS {
        // The size of the solution is not known, so each attempt has a quarter more digits than the last.
        for _ in 0..=modulus.bits() / prime.bits() / 4 {
            control.poll()?;
            let mut residues: Vec<Residue> = residuals.iter().map(Residue::of).collect();
            let digits: Vec<Rational> = solve(&mut residues)?.into_iter().map(|digit| digit.0.into()).collect();
            for (residual, row) in residuals.iter_mut().zip(rows) {
                *residual = (&*residual - product(row.as_ref(), &digits)) / &prime;
            }
            sums.resize(digits.len(), Rational::ZERO);
            for (sum, digit) in sums.iter_mut().zip(&digits) {
                sum.add_product(digit, &modulus);
            }
            modulus *= &prime;
        }
        if let Some((numerators, denominator)) = reconstruct(&sums, &modulus, control)?
            && rows.iter().zip(&constants).all(|(row, c)| product(row.as_ref(), &numerators) == c * &denominator)
        {
            return Ok((numerators, denominator * unit));
        }
    }
    Err(Unknown::NumberSize)
}
