//! Checks an outcome against the program as written, by arithmetic alone. It uses nothing of the solver.
//!
//! For any prices `y`, the objective equals `y'(Ax) + (c - A'y)'x`. Each term there is a number times a row or
//! a column, so their bounds give it a least value. With `c = 0` the sum is 0, so a positive least value shows
//! that there is no solution.

use std::fmt;

use super::outcome::Outcome;
use super::program::{Bounds, Program};
use crate::base::number::Rational;

/// Why an [`Outcome`] does not hold for a program. The text is for people; its wording may change.
///
/// ```
/// use gainfree::lp::{Outcome, Program};
///
/// let program: Program = "min x  st c: x >= 2  end".parse()?;
/// let claim = Outcome::Optimal { objective: 1.into(), primal: vec![1.into()], dual: vec![1.into()] };
/// let error = program.verify(&claim).unwrap_err();
/// assert_eq!(error.to_string(), "the primal solution gives row c the value 1, but the bound is 2");
/// # Ok::<(), gainfree::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifyError(String);

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for VerifyError {}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), VerifyError> {
    if holds { Ok(()) } else { Err(VerifyError(fault())) }
}

fn require_length(what: &str, numbers: &[Rational], length: usize) -> Result<(), VerifyError> {
    require(numbers.len() == length, || format!("the {what} has {} numbers, not {length}", numbers.len()))
}

impl Program {
    /// Checks every part of an outcome, exactly. The program need not be Leontief.
    pub fn verify(&self, outcome: &Outcome) -> Result<(), VerifyError> {
        match outcome {
            Outcome::Optimal { objective, primal, dual } => {
                for (what, value) in [("primal", self.primal_value(primal)?), ("dual", self.dual_value(dual)?)] {
                    require(value == *objective, || {
                        format!("the {what} solution has the value {value}, but the objective is {objective}")
                    })?;
                }
                Ok(())
            }
            Outcome::Infeasible { dual, dual_ray } => {
                self.verify_dual_ray(dual_ray).and(self.dual_value(dual).map(drop))
            }
            Outcome::Unbounded { primal, primal_ray } => {
                self.primal_value(primal).and(self.verify_primal_ray(primal_ray))
            }
            Outcome::BothInfeasible { primal_ray, dual_ray } => {
                self.verify_dual_ray(dual_ray).and(self.verify_primal_ray(primal_ray))
            }
        }
    }

    fn primal_value(&self, values: &[Rational]) -> Result<Rational, VerifyError> {
        self.verify_within("primal solution", values, Bounds::clone)?;
        for (column, value) in self.columns.iter().zip(values) {
            require(!column.integer || value.is_integer(), || {
                format!("the primal solution gives the integer column {} the value {value}", column.name)
            })?;
        }
        Ok(self.cost_of(values) + &self.constant)
    }

    fn verify_primal_ray(&self, ray: &[Rational]) -> Result<(), VerifyError> {
        self.verify_within("primal ray", ray, Bounds::directions)?;
        let change = self.cost_of(ray);
        require(self.minimizing(&change).is_negative(), || {
            format!("the primal ray changes the objective by {change}, which is no improvement")
        })
    }

    fn dual_value(&self, prices: &[Rational]) -> Result<Rational, VerifyError> {
        let prices: Vec<_> = prices.iter().map(|price| self.minimizing(price)).collect();
        let costs = self.columns.iter().map(|column| self.minimizing(&column.cost)).collect();
        Ok(self.minimizing(&self.least("dual solution", &prices, costs)?) + &self.constant)
    }

    fn verify_dual_ray(&self, ray: &[Rational]) -> Result<(), VerifyError> {
        let least = self.least("dual ray", ray, vec![Rational::ZERO; self.columns.len()])?;
        require(least.is_positive() || self.has_crossed_bounds(), || {
            format!("the dual ray sums to 0 >= {least}, which is no contradiction")
        })
    }

    fn verify_within(&self, what: &str, values: &[Rational], limits: fn(&Bounds) -> Bounds) -> Result<(), VerifyError> {
        require_length(what, values, self.columns.len())?;
        let sums = self.row_sums(values);
        for (place, (value, bounds)) in values.iter().chain(&sums).zip(self.bounds()).enumerate() {
            let Bounds { lower, upper } = limits(bounds);
            if let Some(bound) = lower.filter(|lower| value < lower).or(upper.filter(|upper| value > upper)) {
                let name = self.describe(place);
                let fault = format!("the {what} gives {name} the value {value}, but the bound is {bound}");
                return Err(VerifyError(fault));
            }
        }
        Ok(())
    }

    /// The least value of `costs'x` that the prices prove.
    fn least(&self, what: &str, prices: &[Rational], mut costs: Vec<Rational>) -> Result<Rational, VerifyError> {
        require_length(what, prices, self.rows.len())?;
        for entry in &self.entries {
            costs[entry.column].add_product(&-&entry.value, &prices[entry.row]);
        }
        let mut least = Rational::ZERO;
        for (place, (factor, bounds)) in costs.iter().chain(prices).zip(self.bounds()).enumerate() {
            let (kind, bound) =
                if factor.is_positive() { ("a lower", &bounds.lower) } else { ("an upper", &bounds.upper) };
            require(bound.is_some() || factor.is_zero(), || {
                format!("the {what} needs {kind} bound on {}, which has none", self.describe(place))
            })?;
            if let Some(bound) = bound {
                least.add_product(factor, bound);
            }
        }
        Ok(least)
    }
}
