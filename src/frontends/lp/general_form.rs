//! Solves a program of any signs with the simplex. It has no integer columns.
//!
//! A conflict of the bounds is a dual ray, and the goal's row at the optimum a dual solution. Whether the dual has a
//! solution depends only on which bounds exist. So for an infeasible program that is asked of other bounds, which
//! can be met.

use super::pair::Evidence;
use super::program::{Bounds, Program};
use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Expr, Terms, Var};
use crate::base::number::Rational;
use crate::base::tuning::scatter;
use crate::engines::simplex::{Bound, BoundKind, Column, Optimum, Simplex, Stuck};

/// The evidence for the program, and that for the dual of its minimisation.
pub(super) fn solve(program: &Program, control: &Control) -> Result<(Evidence, Evidence), Unknown> {
    let mut loaded = Loaded::new(program, control);
    let dual_ray = loaded.check(program.bounds().cloned())?;
    if dual_ray.is_some() {
        let ray = loaded.check(program.bounds().zip(0..).map(|(bounds, place)| around_zero(bounds, place)))?;
        assert!(ray.is_none(), "0 satisfies these bounds");
    }
    let dual = loaded.minimize()?;
    let values = || loaded.by_column(loaded.simplex.numbers());
    Ok((dual_ray.map_or_else(|| Ok(values()), Err), dual))
}

/// Bounds of the same kinds. They are irregular, so that few are tight at one vertex.
fn around_zero(bounds: &Bounds, place: u64) -> Bounds {
    let width = Rational::from(1000 + scatter(place) % 1000);
    Bounds { lower: bounds.lower.as_ref().map(|_| -&width), upper: bounds.upper.as_ref().map(|_| width) }
}

/// A bound's tag is twice its place in `Program::bounds`, plus the kind that it has in the simplex.
struct Loaded<'a> {
    program: &'a Program,
    simplex: Simplex,
    /// For each place, the column of the simplex of which it is a multiple, and that factor.
    places: Vec<(Column, Rational)>,
}

impl<'a> Loaded<'a> {
    fn new(program: &'a Program, control: &Control) -> Self {
        let mut sums = vec![Terms::new(); program.columns.len() + program.rows.len()];
        for (column, sum) in sums.iter_mut().enumerate().take(program.columns.len()) {
            sum.push((Var::new(column), Rational::ONE));
        }
        for entry in &program.entries {
            sums[program.columns.len() + entry.row].push((Var::new(entry.column), entry.value.clone()));
        }
        let mut simplex = Simplex::default();
        simplex.control = control.clone();
        let places = sums.into_iter().map(|sum| simplex.column(Expr::new(sum, Rational::ZERO).terms(), |_| false));
        Self { program, places: places.collect(), simplex }
    }

    /// Puts these bounds in force, in place of any others. Returns a dual ray if they cannot be met.
    fn check(&mut self, bounds: impl Iterator<Item = Bounds>) -> Result<Option<Vec<Rational>>, Unknown> {
        self.simplex.undo(0);
        match self.assert(bounds).and_then(|()| self.simplex.check()) {
            Ok(()) => Ok(None),
            Err(Stuck::Unknown(reason)) => Err(reason),
            Err(Stuck::Conflict(multipliers)) => {
                let signed = |(tag, size): (u32, Rational)| (tag, -size * BoundKind::BOTH[tag as usize % 2].sign());
                Ok(Some(self.by_row(multipliers.into_iter().map(signed))))
            }
        }
    }

    fn assert(&mut self, bounds: impl Iterator<Item = Bounds>) -> Result<(), Stuck> {
        for ((bounds, (column, factor)), place) in bounds.zip(&self.places).zip(0..) {
            let Bounds { lower, upper } = bounds.scaled(&factor.reciprocal());
            for (kind, value) in BoundKind::BOTH.into_iter().zip([lower, upper]) {
                if let Some(value) = value {
                    self.simplex
                        .assert(&Bound { column: *column, kind, value: value.into() }, 2 * place + kind as u32)?;
                }
            }
        }
        Ok(())
    }

    /// A dual solution or a primal ray. Requires a successful check.
    fn minimize(&mut self) -> Result<Evidence, Unknown> {
        let costs = self.program.columns.iter().map(|column| self.program.minimizing(&column.cost));
        let costs = Expr::new((0..).map(Var::new).zip(costs).collect(), Rational::ZERO);
        let (goal, factor) = self.simplex.column(costs.terms(), |_| false);
        Ok(match self.simplex.optimize(goal, BoundKind::Lower.times(&factor))? {
            Optimum::Bounded(rates) => Ok(self.by_row(rates.into_iter().map(|(column, rate)| {
                let price = rate * &factor;
                let bound = self.simplex.bounds().get(column, BoundKind::Lower.times(&price));
                (bound.expect("a bound stops the goal").tag, price)
            }))),
            Optimum::Unbounded(rates) => {
                let var = |column| self.simplex.columns().var(column).expect("a ray is of variables");
                Err(self.by_column(rates.into_iter().map(|(column, rate)| (var(column), rate))))
            }
        })
    }

    /// The price of each row, given those of the simplex's columns with the tags of their bounds.
    fn by_row(&self, prices: impl Iterator<Item = (u32, Rational)>) -> Vec<Rational> {
        let mut rows = vec![Rational::ZERO; self.program.rows.len()];
        for (tag, price) in prices {
            let place = tag as usize / 2;
            if let Some(row) = place.checked_sub(self.program.columns.len()) {
                rows[row] += price / &self.places[place].1;
            }
        }
        rows
    }

    fn by_column(&self, numbers: impl Iterator<Item = (Var, Rational)>) -> Vec<Rational> {
        let mut columns = vec![Rational::ZERO; self.program.columns.len()];
        for (var, number) in numbers {
            columns[var.index()] = number;
        }
        columns
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::base::tuning::Tuning;
    use crate::frontends::lp::Outcome;

    /// Up to 9 columns and rows. With `is_delicate`, some numbers differ by less than floats can tell.
    fn sample(seed: u64, is_delicate: bool) -> Program {
        let mut state = seed;
        let mut below = |limit: u64| {
            state = scatter(state);
            (state % limit) as i64
        };
        let (columns, rows) = (1 + below(9), below(10));
        let mut number = |spread: u64| {
            let nudge =
                if is_delicate && below(3) == 0 { Rational::new(below(3) - 1, 1 << 60) } else { Rational::ZERO };
            (below(8), Rational::from(below(2 * spread + 1) - spread as i64) * (Rational::ONE + nudge))
        };
        let bounds = |(kind, at): (i64, Rational)| match kind {
            0 => Bounds::FREE,
            1 => Bounds::exactly(at),
            2 | 3 => Bounds::between(&at - Rational::from(3), at + Rational::from(2)),
            4 | 5 => Bounds::at_least(at),
            _ => Bounds::at_most(at),
        };
        let mut program = Program::new();
        let columns: Vec<Var> = (0..columns).map(|_| program.add_column("x", bounds(number(2)))).collect();
        for row in 0..=rows {
            let terms = columns.iter().map(|&column| (column, number(2))).filter(|term| term.1.0 < 5);
            let sum = Expr::new(terms.map(|(column, (_, factor))| (column, factor)).collect(), Rational::ZERO);
            if row < rows {
                program.add_row("r", sum, bounds(number(2)));
            } else {
                program.minimize(sum);
            }
        }
        program
    }

    fn floats_at_once() -> Tuning {
        Tuning { float_work: 0, float_work_per_entry: 0, ..Tuning::default() }
    }

    #[test]
    fn each_outcome_is_certified_whatever_floats_propose() {
        let mut seen = [0; 4];
        for seed in 0..3000 {
            let program = sample(seed, seed % 2 == 0);
            let tuning = if seed % 3 == 0 { Tuning::shuffled(seed) } else { floats_at_once() };
            let (kind, outcome) = match solve(&program, &Control { tuning: Arc::new(tuning), ..Control::default() })
                .unwrap()
            {
                (Ok(primal), Ok(dual)) => (0, Outcome::Optimal { objective: program.cost_of(&primal), primal, dual }),
                (Ok(primal), Err(primal_ray)) => (1, Outcome::Unbounded { primal, primal_ray }),
                (Err(dual_ray), Ok(dual)) => (2, Outcome::Infeasible { dual, dual_ray }),
                (Err(dual_ray), Err(primal_ray)) => (3, Outcome::BothInfeasible { primal_ray, dual_ray }),
            };
            assert_eq!(program.verify(&outcome), Ok(()), "seed {seed}");
            seen[kind] += 1;
        }
        assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
    }

    #[test]
    fn floats_spare_every_exact_pivot_unless_the_numbers_are_delicate() {
        let control = Control { tuning: Arc::new(floats_at_once()), ..Control::default() };
        let needs_pivots = |program: Program| {
            let mut loaded = Loaded::new(&program, &control);
            if loaded.check(program.bounds().cloned()).unwrap().is_none() {
                loaded = Loaded::new(&program, &Control::default());
                loaded.check(program.bounds().cloned()).unwrap();
                let pivots = loaded.simplex.pivots();
                loaded.simplex.control = control.clone();
                drop(loaded.minimize().unwrap());
                return loaded.simplex.pivots() > pivots;
            }
            loaded.simplex.pivots() > 0
        };
        assert_eq!((0..1000).filter(|&seed| needs_pivots(sample(seed, false))).count(), 0);
        assert!((0..1000).any(|seed| needs_pivots(sample(seed, true))));
    }
}
