//! Chooses which variables to negate so that constraints become Horn.
//!
//! "At most one positive coefficient in each row" is a 2-SAT problem over the signs. It is solved as Even,
//! Itai and Shamir do: a choice whose consequences end without a clash is safe to keep for good.

use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;

/// How well a constraint suits the engine, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Outside,
    Horn,
    /// Horn with whole weights: no gain cycle and no rounding can come of it.
    UnitPositive,
}

/// Whether the other coefficients are whole multiples of this one.
fn divides_all(constraint: &Constraint, coefficient: &Rational) -> bool {
    let is_unit = coefficient.is_one();
    constraint
        .terms()
        .iter()
        .all(|term| if is_unit { term.1.is_integer() } else { (&term.1 / coefficient).is_integer() })
}

pub(crate) fn fit(constraint: &Constraint, flipped: impl Fn(Var) -> bool) -> Fit {
    let mut heads = constraint.terms().iter().filter(|(var, coefficient)| coefficient.is_positive() != flipped(*var));
    match (heads.next(), heads.next()) {
        (Some(_), Some(_)) => Fit::Outside,
        (Some((_, coefficient)), None) if !divides_all(constraint, &coefficient.abs()) => Fit::Horn,
        _ => Fit::UnitPositive,
    }
}

/// Decides for each of `vars` variables whether to negate it, keeping the choices in `fixed`. Prefers signs
/// that make every row unit-positive, then every row Horn, and within those the signs as written. If there are
/// none, it fits the rows that it can.
pub(crate) fn orient(rows: &[&Constraint], vars: usize, fixed: &[(Var, bool)]) -> Vec<bool> {
    let mut written = vec![false; vars];
    for &(var, flipped) in fixed {
        written[var.index()] = flipped;
    }
    let as_written = rows.iter().map(|row| fit(row, |var| written[var.index()])).min();
    if as_written.is_none_or(|fit| fit == Fit::UnitPositive) {
        return written;
    }
    let mut signs = Signs::new(rows, vars);
    let mut unit_positive = fixed.to_vec();
    for row in rows {
        let divisor = row.terms().iter().fold(Rational::ZERO, |divisor, term| divisor.gcd(&term.1));
        let no_heads = row.terms().iter().filter(|term| term.1.abs() != divisor);
        unit_positive.extend(no_heads.map(|(var, coefficient)| (*var, coefficient.is_positive())));
    }
    if signs.solve(&unit_positive, false) {
        return signs.finish();
    }
    if as_written == Some(Fit::Horn) {
        return written;
    }
    signs.solve(fixed, true);
    signs.finish()
}

struct Signs<'a> {
    rows: &'a [&'a Constraint],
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

impl<'a> Signs<'a> {
    fn new(rows: &'a [&'a Constraint], vars: usize) -> Self {
        let key = |(var, coefficient): &(Var, Rational)| 2 * var.index() + usize::from(coefficient.is_negative());
        let mut starts = vec![0; 2 * vars + 1];
        for term in rows.iter().flat_map(|row| row.terms()) {
            starts[key(term)] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut heads = vec![0; starts[2 * vars] as usize];
        for (index, row) in rows.iter().enumerate().rev() {
            for term in row.terms() {
                starts[key(term)] -= 1;
                heads[starts[key(term)] as usize] = index as u32;
            }
        }
        Self { rows, starts, heads, flipped: vec![None; vars], trail: Vec::new() }
    }

    fn finish(self) -> Vec<bool> {
        self.flipped.into_iter().map(|flipped| flipped == Some(true)).collect()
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

    /// Makes choices, and then every choice that follows: beside a head, all other variables are tails.
    fn spread(&mut self, choices: &[(Var, bool)], mut steps: usize, persist: bool) -> Spread {
        let mut next = self.trail.len();
        for &(var, flipped) in choices {
            if !self.set(var, flipped) && !persist {
                return Spread::Clash;
            }
        }
        while let Some(&head) = self.trail.get(next) {
            next += 1;
            let key = 2 * head.index() + usize::from(self.flipped[head.index()] == Some(true));
            for index in self.starts[key]..self.starts[key + 1] {
                let row = self.rows[self.heads[index as usize] as usize];
                let Some(left) = steps.checked_sub(row.terms().len()) else { return Spread::OutOfSteps };
                steps = left;
                for (var, coefficient) in row.terms().iter().filter(|term| term.0 != head) {
                    if !self.set(*var, coefficient.is_positive()) {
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
