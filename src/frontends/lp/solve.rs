//! Tries a program in Leontief form, then in dual form, then as it is, and names the outcome.

use super::outcome::{Outcome, SolveError};
use super::pair::Evidence;
use super::program::Program;
use super::{dual_form, general_form, ranges};
use crate::base::limits::Control;
use crate::base::number::Rational;

impl Program {
    /// Solves the program. That is fastest if it can be brought into Leontief form or into the dual of that form.
    ///
    /// Integer columns need one of those forms, and unit-positive, integral data, for which the optimum over the reals is whole.
    pub fn solve(&self) -> Result<Outcome, SolveError> {
        let (primal, dual) = if self.has_crossed_bounds() {
            // The bounds are their own proof. Whether the dual has a solution does not depend on their values.
            (Err(vec![Rational::ZERO; self.rows.len()]), self.uncrossed().evidence()?.1)
        } else {
            self.evidence()?
        };
        let dual = dual.map(|prices| prices.iter().map(|price| self.minimizing(price)).collect());
        Ok(match (primal, dual) {
            (Ok(primal), Ok(dual)) => {
                Outcome::Optimal { objective: self.cost_of(&primal) + &self.constant, primal, dual }
            }
            (Ok(primal), Err(primal_ray)) => Outcome::Unbounded { primal, primal_ray },
            (Err(dual_ray), Ok(dual)) => Outcome::Infeasible { dual, dual_ray },
            (Err(dual_ray), Err(primal_ray)) => Outcome::BothInfeasible { primal_ray, dual_ray },
        })
    }

    /// The program with each upper bound raised to its lower bound, where it lies below.
    fn uncrossed(&self) -> Self {
        let mut program = self.clone();
        let columns = program.columns.iter_mut().map(|column| &mut column.bounds);
        for bounds in columns.chain(program.rows.iter_mut().map(|row| &mut row.bounds)) {
            bounds.upper = bounds.upper.clone().map(|upper| bounds.clamp(upper));
        }
        program
    }

    fn evidence(&self) -> Result<(Evidence, Evidence), SolveError> {
        match self.by_engine() {
            Err(SolveError::NotLeontief(_)) if !self.columns.iter().any(|column| column.integer) => {
                Ok(general_form::solve(self, &Control::default())?)
            }
            result => result,
        }
    }

    fn by_engine(&self) -> Result<(Evidence, Evidence), SolveError> {
        use SolveError::{NotIntegral, NotLeontief};
        for column in self.columns.iter().filter(|column| column.integer) {
            if !column.bounds.lower.iter().chain(&column.bounds.upper).all(Rational::is_integer) {
                return Err(NotIntegral(format!("the bounds of column {} are not whole", column.name)));
            }
        }
        let first = match ranges::solve(self) {
            Err(refusal @ (NotLeontief(_) | NotIntegral(_))) => refusal,
            result => return result,
        };
        dual_form::solve(self).map_err(|second| match (first, second) {
            (NotLeontief(first), NotLeontief(second)) => {
                NotLeontief(format!("{first}; nor is it in dual form: {second}"))
            }
            (first @ NotIntegral(_), NotLeontief(_) | NotIntegral(_)) => first,
            (_, second) => second,
        })
    }
}
