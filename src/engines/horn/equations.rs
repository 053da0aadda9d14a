//! The equations `x = P x + b` of a strongly connected component, and the choice of a way to solve them exactly.
//!
//! Elimination in fractions suits equations that are few or stay sparse. In the others each product that it
//! adds is of two large fractions. There one vector shows whether substitution converges, and `lift` solves them.

use super::eliminate::{Factors, Line};
use super::lift::Lifting;
use crate::base::limits::{Control, Unknown};
use crate::base::number::Rational;

/// A component of fewer variables is solved in fractions before any other way has got started.
pub(super) const LARGE: usize = 24;

/// Equations count as sparse if elimination takes no more than so many products for each weight.
const SPARSE: usize = 2;

/// The rows of `P`. The weights are positive, and lead from every unknown to every other.
pub(super) struct Equations(pub Vec<Line<Rational>>);

impl Equations {
    /// Replaces each `b` by its `x`, or returns false if substitution does not converge.
    pub fn solve(&self, sides: &mut [Vec<Rational>], control: &Control) -> Result<bool, Unknown> {
        let mut sides: Vec<_> = sides.iter_mut().filter(|side| !side.iter().all(Rational::is_zero)).collect();
        if self.0.len() >= LARGE
            && let Some(converges) = self.converges(control)?
        {
            if !converges || sides.is_empty() {
                return Ok(converges);
            }
            let weights: usize = self.0.iter().map(Vec::len).sum();
            if let Some(lifting) = Lifting::new(&self.0, control)?.filter(|lifting| lifting.work() > SPARSE * weights) {
                return sides.iter_mut().try_for_each(|side| lifting.solve(side, control)).map(|()| true);
            }
        }
        let Some(factors) = Factors::new(self.0.iter().cloned(), control)? else { return Ok(false) };
        sides.iter_mut().try_for_each(|side| factors.solve(side, control)).map(|()| true)
    }

    /// Whether substitution converges, if a witness is easy to find.
    ///
    /// The solution for `b = 1` is one if it is positive, and otherwise its negative entries are. Each equation
    /// has a margin of 1, so floats are precise enough unless the component is on the very edge.
    fn converges(&self, control: &Control) -> Result<Option<bool>, Unknown> {
        if let Some(verdict) = self.judge(&vec![Rational::ONE; self.0.len()]) {
            return Ok(Some(verdict));
        }
        let rows = self.0.iter().map(|row| row.iter().map(|(unknown, weight)| (*unknown, weight.to_f64())));
        let Some(factors) = Factors::new(rows, control)? else { return Ok(None) };
        let mut solution = vec![f64::from(1 << 24); self.0.len()];
        factors.solve(&mut solution, control)?;
        let sign = if solution.iter().all(|&entry| entry > 0.0) { 1.0 } else { -1.0 };
        Ok(self.judge(&Vec::from_iter(solution.iter().map(|entry| Rational::from((sign * entry).max(0.0) as i128)))))
    }

    /// Compares a nonnegative `z` with `P z`. By Perron and Frobenius, some positive weighting of the entries
    /// makes `P z` exactly the spectral radius times `z`. So if all entries move one way, that tells its side of 1.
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

pub(super) fn product(row: &Line<Rational>, vector: &[Rational]) -> Rational {
    let mut sum = Rational::ZERO;
    row.iter().for_each(|(unknown, weight)| sum.add_product(weight, &vector[*unknown]));
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Residue;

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
            let (equations, side) = sample(seed);
            let mut expected = [side.clone()];
            let converges = equations.solve(&mut expected, &control).unwrap();
            assert_eq!(equations.converges(&control).unwrap().unwrap_or(converges), converges, "seed {seed}");
            if converges {
                let mut lifted = side;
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
        let mut sides = [vec![Rational::ONE - &weight * Rational::from(LARGE as u64 - 1); LARGE]];
        assert_eq!(Equations((0..LARGE).map(row).collect()).solve(&mut sides, &Control::default()), Ok(true));
        assert_eq!(sides, [vec![Rational::ONE; LARGE]]);
    }
}
