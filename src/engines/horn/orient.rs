//! Horn renaming (Lewis): finds which variables to negate so that constraints become Horn.
//!
//! "At most one positive coefficient in each row" is a 2-SAT problem over the signs. It is solved as Even,
//! Itai and Shamir do: a sign whose consequences end without a clash is safe to keep for good.

use crate::base::linear::{Inequality, Var};
use crate::base::number::Rational;

/// How well a constraint suits the engine, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Outside,
    Horn,
    /// Horn with whole weights: no gain cycle and no rounding can come of it.
    UnitPositive,
}

#[inline]
pub(crate) fn fit(row: impl Inequality, flipped: impl Fn(Var) -> bool) -> Fit {
    let (mut divisor, mut is_whole) = (None, true);
    for (var, coefficient) in row.each_term() {
        is_whole &= coefficient.is_integer();
        if coefficient.is_positive() != flipped(var) && divisor.replace(coefficient.abs()).is_some() {
            return Fit::Outside;
        }
    }
    let divides_all = |divisor: Rational| match divisor.is_one() {
        true => is_whole,
        false => row.each_term().all(|term| (term.1 / &divisor).is_integer()),
    };
    if divisor.is_none_or(divides_all) { Fit::UnitPositive } else { Fit::Horn }
}

/// Decides for each of `vars` variables whether to negate it, keeping the signs in `fixed`. Prefers signs
/// that make every row unit-positive, then every row Horn, and within those the signs as written. If there are
/// none, it fits the rows that it can.
pub(crate) fn orient(rows: &[impl Inequality], vars: usize, fixed: &[(Var, bool)]) -> Vec<bool> {
    let mut written = vec![false; vars];
    for &(var, flipped) in fixed {
        written[var.index()] = flipped;
    }
    let as_written = rows.iter().map(|&row| fit(row, |var| written[var.index()])).min();
    if as_written.is_none_or(|fit| fit == Fit::UnitPositive) {
        return written;
    }
    let (whole, mut signs) = (whole_weight_signs(rows, vars, fixed), None);
    if let Some(forced) = whole {
        let signs = signs.insert(Signs::new(rows, vars));
        if signs.solve(&forced, false) {
            return signs.chosen();
        }
    }
    if as_written == Some(Fit::Horn) {
        return written;
    }
    let mut signs = signs.unwrap_or_else(|| Signs::new(rows, vars));
    signs.solve(fixed, true);
    signs.chosen()
}

/// The fixed signs, and those that keep a variable from being a head whose coefficient does not divide the others.
/// Nothing if they clash, as they soon do in a system with fractional weights.
fn whole_weight_signs(rows: &[impl Inequality], vars: usize, fixed: &[(Var, bool)]) -> Option<Vec<(Var, bool)>> {
    let (mut forced, mut signs) = (Vec::new(), vec![None; vars]);
    let mut force = |var: Var, flipped: bool| match signs[var.index()].replace(flipped) {
        Some(before) => (before == flipped).then_some(()),
        None => {
            forced.push((var, flipped));
            Some(())
        }
    };
    for &(var, flipped) in fixed {
        force(var, flipped)?;
    }
    for row in rows {
        let divisor = row.each_term().fold(Rational::ZERO, |divisor, term| divisor.gcd(&term.1));
        for (var, coefficient) in row.each_term().filter(|term| term.1.abs() != divisor) {
            force(var, coefficient.is_positive())?;
        }
    }
    Some(forced)
}

struct Signs<'a, R> {
    rows: &'a [R],
    /// The rows in which a variable is the head: entry `2 * var + flipped` starts its part of `heads`.
    starts: Vec<u32>,
    heads: Vec<u32>,
    flipped: Vec<Option<bool>>,
    trail: Vec<Var>,
}

enum Spread {
    Done,
    Clash,
    OutOfSteps,
}

impl<'a, R: Inequality> Signs<'a, R> {
    fn new(rows: &'a [R], vars: usize) -> Self {
        let key = |(var, coefficient): &(Var, Rational)| 2 * var.index() + usize::from(coefficient.is_negative());
        let mut starts = vec![0; 2 * vars + 1];
        for term in rows.iter().flat_map(|row| row.each_term()) {
            starts[key(&term)] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut heads = vec![0; starts[2 * vars] as usize];
        for (index, row) in rows.iter().enumerate().rev() {
            for term in row.each_term() {
                starts[key(&term)] -= 1;
                heads[starts[key(&term)] as usize] = index as u32;
            }
        }
        Self { rows, starts, heads, flipped: vec![None; vars], trail: Vec::new() }
    }

    fn chosen(&self) -> Vec<bool> {
        self.flipped.iter().map(|&flipped| flipped == Some(true)).collect()
    }

    /// Returns whether all went without a clash. If `persist`, it goes on past clashes.
    fn solve(&mut self, forced: &[(Var, bool)], persist: bool) -> bool {
        self.undo(0);
        if !matches!(self.spread(forced, usize::MAX, persist), Spread::Done) {
            return false;
        }
        for var in (0..self.flipped.len()).map(Var::new) {
            if self.flipped[var.index()].is_none() && !self.choose(var) {
                if !persist {
                    return false;
                }
                self.spread(&[(var, false)], usize::MAX, true);
            }
        }
        true
    }

    /// Tries both signs with a growing allowance, so that a failing one costs no more than the one that is kept.
    fn choose(&mut self, var: Var) -> bool {
        let (start, mut open, mut steps) = (self.trail.len(), [true; 2], 256);
        while open != [false; 2] {
            for flipped in [false, true] {
                if open[usize::from(flipped)] {
                    match self.spread(&[(var, flipped)], steps, false) {
                        Spread::Done => return true,
                        Spread::Clash => open[usize::from(flipped)] = false,
                        Spread::OutOfSteps => {}
                    }
                    self.undo(start);
                }
            }
            steps *= 4;
        }
        false
    }

    /// Sets some signs, and then every sign that follows: beside a head, all other variables are tails.
    fn spread(&mut self, signs: &[(Var, bool)], mut steps: usize, persist: bool) -> Spread {
        let mut next = self.trail.len();
        for &(var, flipped) in signs {
            if !self.set(var, flipped) && !persist {
                return Spread::Clash;
            }
        }
        while let Some(&head) = self.trail.get(next) {
            next += 1;
            let key = 2 * head.index() + usize::from(self.flipped[head.index()] == Some(true));
            for index in self.starts[key]..self.starts[key + 1] {
                let row = self.rows[self.heads[index as usize] as usize];
                let Some(left) = steps.checked_sub(row.each_term().len()) else { return Spread::OutOfSteps };
                steps = left;
                for (var, coefficient) in row.each_term().filter(|term| term.0 != head) {
                    if !self.set(var, coefficient.is_positive()) {
                        if !persist {
                            return Spread::Clash;
                        }
                        break;
                    }
                }
            }
        }
        Spread::Done
    }

    fn set(&mut self, var: Var, flipped: bool) -> bool {
        if self.flipped[var.index()].is_none() {
            self.trail.push(var);
        }
        *self.flipped[var.index()].get_or_insert(flipped) == flipped
    }

    fn undo(&mut self, length: usize) {
        for var in self.trail.drain(length..) {
            self.flipped[var.index()] = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::linear::Constraint;

    fn signs(rows: &[Constraint]) -> Vec<bool> {
        orient(&rows.iter().collect::<Vec<_>>(), 3, &[])
    }

    #[test]
    fn prefers_whole_weights_and_then_the_written_signs() {
        let [x, y, z] = [0, 1, 2].map(Var::new);
        assert_eq!(signs(&[x.le(y + z)]), [false; 3]);
        assert_eq!(signs(&[x.ge(2 * y), y.ge(3 * z), z.ge(2 * x)]), [true; 3]);
        assert_eq!(signs(&[(2 * x).le(y), (2 * y).le(x), x.le(2 * y)]), [false; 3]);
    }

    #[test]
    fn fits_what_it_can_outside_the_fragment() {
        let [x, y, z] = [0, 1, 2].map(Var::new);
        let rows = [x.le(y + z), x.ge(y + z)];
        let flipped = signs(&rows);
        assert_eq!(rows.map(|row| fit(&row, |var| flipped[var.index()])), [Fit::UnitPositive, Fit::Outside]);
    }
}
