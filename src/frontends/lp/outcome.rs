//! What solving a program yields: one of four certified outcomes, or the reason for a refusal.

use std::fmt;

use crate::base::limits::Unknown;
use crate::base::number::Rational;

/// The answer to a program, with its certificate.
///
/// - `primal` has a value for each column, and satisfies every bound.
/// - `dual` has a price for each row. The prices prove a bound on the objective.
/// - `primal_ray` is a direction for each column that no bound stops, and that improves the objective.
/// - `dual_ray` has a multiplier for each row: positive for its lower bound, negative for its upper bound.
///   No values within the bounds of the columns satisfy that sum of rows.
///
/// ```
/// use gainfree::lp::{Outcome, Program};
///
/// let program: Program = "max x  st c: x - y = 1  end".parse()?;
/// let Outcome::Unbounded { primal_ray, .. } = program.solve()? else { unreachable!() };
/// assert_eq!(primal_ray, [1.into(), 1.into()]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are explained above")]
pub enum Outcome {
    /// Both solutions have the value `objective`, so neither can be improved.
    Optimal { objective: Rational, primal: Vec<Rational>, dual: Vec<Rational> },
    /// The program has no solution, and its dual is unbounded.
    Infeasible { dual: Vec<Rational>, dual_ray: Vec<Rational> },
    /// The objective improves without end, and the dual has no solution.
    Unbounded { primal: Vec<Rational>, primal_ray: Vec<Rational> },
    /// Neither the program nor its dual has a solution.
    BothInfeasible { primal_ray: Vec<Rational>, dual_ray: Vec<Rational> },
}

/// Why a program has no [`Outcome`]. The texts are for people; their wording may change.
///
/// ```
/// use gainfree::lp::{Program, SolveError};
///
/// let program: Program = "min x + y  st a: x + 2 y >= 1  b: 2 x + y >= 1  general x  end".parse()?;
/// let Err(SolveError::NotLeontief(fault)) = program.solve() else { unreachable!() };
/// assert!(fault.starts_with("column x has positive entries in row a and row b"));
/// # Ok::<(), gainfree::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolveError {
    /// It has integer columns, and is in neither Leontief nor dual form. The text names the columns and rows at fault.
    NotLeontief(String),
    /// It has integer columns, but data that is not unit-positive and integral. The text says where.
    NotIntegral(String),
    /// The engine gave up.
    Unknown(Unknown),
}

impl fmt::Display for SolveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotLeontief(fault) => write!(f, "the program has integer columns and is not Leontief: {fault}"),
            Self::NotIntegral(fault) => {
                write!(f, "integer columns need unit-positive, integral data, but {fault}")
            }
            Self::Unknown(reason) => reason.fmt(f),
        }
    }
}

impl std::error::Error for SolveError {}

impl From<Unknown> for SolveError {
    fn from(reason: Unknown) -> Self {
        Self::Unknown(reason)
    }
}
