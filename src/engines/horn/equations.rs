//! The equations `x = P x + b` of a strongly connected component, and the choice of a way to solve them exactly.
//!
//! Elimination in fractions suits equations that are few or stay sparse. In the others each product that it
//! adds is of two large fractions. There one vector shows whether substitution converges, and `lift` solves them.

use super::eliminate::{Factors, Line, product};
use super::lift::Lifting;
use crate::base::limits::{Control, Unknown};
use crate::base::number::Rational;

/// The rows of `P`. The weights are positive, and lead from every unknown to every other.
pub(super) struct Equations(pub Vec<Line<Rational>>);

impl Equations {
    /// Replaces each `b` by its `x`, or returns false if substitution does not converge.
    pub fn solve(&self, vectors: &mut [Vec<Rational>], control: &Control) -> Result<bool, Unknown> {
        let vectors: Vec<_> = vectors.iter_mut().filter(|vector| !vector.iter().all(Rational::is_zero)).collect();
        if self.0.len() >= control.tuning.horn_large_component
            && let Some(converges) = self.converges(control)?
        {
            if !converges || vectors.is_empty() {
                return Ok(converges);
            }
            let sparse_work = control.tuning.horn_sparse_products * self.0.iter().map(Vec::len).sum::<usize>();
            if let Some(lifting) = Lifting::new(&self.0, control)?.filter(|lifting| lifting.work() > sparse_work) {
                for vector in vectors {
                    lifting.solve(vector, control)?;
                }
                return Ok(true);
            }
        }
        let Some(factors) = Factors::new(self.0.iter().cloned(), control)? else { return Ok(false) };
        for vector in vectors {
            factors.solve(vector, control)?;
        }
        Ok(true)
    }

    /// Whether substitution converges, if a witness is easy to find.
    ///
    /// The solution for `b = 1` is one if it is positive, and otherwise its negative entries are. Each equation
    /// has a margin of 1, so floats are precise enough unless the component is on the very edge.
    fn converges(&self, control: &Control) -> Result<Option<bool>, Unknown> {
        if let Some(verdict) = self.judge(&vec![Rational::ONE; self.0.len()]) {
            return Ok(Some(verdict));
        }
        let rows = self.0.iter().map(|row| row.iter().map(|(unknown, weight)| (*unknown, weight.estimate())));
        let Some(factors) = Factors::new(rows, control)? else { return Ok(None) };
        let mut solution = vec![f64::from(1 << 24); self.0.len()];
        factors.solve(&mut solution, control)?;
        let sign = if solution.iter().all(|&entry| entry > 0.0) { 1.0 } else { -1.0 };
        Ok(self.judge(&Vec::from_iter(solution.iter().map(|entry| Rational::from((sign * entry).max(0.0) as i128)))))
    }

    /// Compares a nonnegative `z` with `P z`. By Perron and Frobenius, some positive weighting of the entries
    /// makes `P z` exactly the spectral radius times `z`. So if all entries move one way, that tells whether it is below 1.
    fn judge(&self, witness: &[Rational]) -> Option<bool> {
        let (mut shrinks, mut grows) = (false, false);
        for (row, entry) in self.0.iter().zip(witness) {
            let image = product(row, witness);
            shrinks |= image < *entry;
            grows |= image > *entry;
        }
        (!(shrinks && grows) && witness.iter().any(Rational::is_positive)).then_some(shrinks)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Residue;

    const LARGE: usize = 30;

    /// A ring with chords, and a right side. Some numbers are far beyond a word.
    fn sample(seed: u64) -> (Equations, Vec<Rational>) {
        let mut state = seed;
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % limit
        };
        let size = 2 + below(7);
        let mut fraction = |most: usize| {
            let nudge = if below(8) == 0 { Rational::new(1, i64::MAX) / Rational::from(7) } else { Rational::ZERO };
            Rational::new(1 + below(most) as i64, 1 + below(12) as i64) + nudge
        };
        let rows = (0..size).map(|i| (1..size.min(2 + i % 3)).map(|step| ((i + step) % size, fraction(3))).collect());
        (Equations(rows.collect()), (0..size).map(|_| fraction(99) - fraction(99)).collect())
    }

    #[test]
    fn witnesses_and_lifting_agree_with_elimination() {
        let (control, mut converged) = (Control::default(), 0);
        for seed in 0..400 {
            let (equations, vector) = sample(seed);
            let mut expected = [vector.clone()];
            let converges = equations.solve(&mut expected, &control).unwrap();
            assert_eq!(equations.converges(&control).unwrap().unwrap_or(converges), converges, "seed {seed}");
            if converges {
                let mut lifted = vector;
                Lifting::new(&equations.0, &control).unwrap().unwrap().solve(&mut lifted, &control).unwrap();
                assert_eq!([lifted], expected, "seed {seed}");
                converged += 1;
            }
        }
        assert!((100..350).contains(&converged), "{converged}");
    }

    #[test]
    fn a_weight_that_the_prime_divides_falls_back_on_fractions() {
        let weight = Rational::new(1, Residue::PRIME.into());
        let row = |i: usize| (0..LARGE).filter(|&j| j != i).map(|j| (j, weight.clone())).collect();
        let mut vectors = [vec![Rational::ONE - &weight * Rational::from(LARGE as u64 - 1); LARGE]];
        assert_eq!(Equations((0..LARGE).map(row).collect()).solve(&mut vectors, &Control::default()), Ok(true));
        assert_eq!(vectors, [vec![Rational::ONE; LARGE]]);
    }
}
