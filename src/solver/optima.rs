//! The result of optimising: optima, or bounds on them if the work was stopped, and models.

use super::search::Valuation;
use crate::base::limits::Unknown;
use crate::base::linear::Greatest;
use crate::base::number::Rational;
use crate::language::term::TermId;

/// The best value of an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// The model has this value, and none is better.
    Attained(Rational),
    /// Models come arbitrarily close to this value, and none reaches it.
    Approached(Rational),
    /// Every value is exceeded by some model.
    Unbounded,
}

impl Optimum {
    /// From the greatest value of the objective, or of its negation.
    pub(super) fn new(greatest: Greatest, negated: bool) -> Self {
        match greatest {
            Greatest::Exactly(value) => Self::Attained(if negated { -value } else { value }),
            Greatest::Below(value) => Self::Approached(if negated { -value } else { value }),
            Greatest::Unbounded => Self::Unbounded,
        }
    }
}

/// What a check has found out about an objective, even one that was stopped.
///
/// ```
/// use gainfree::{Op, Optimum, Progress, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let (x, seven) = (solver.declare("x", Sort::Int), solver.number(7));
/// let small = solver.apply(Op::Lt, &[x, seven])?;
/// solver.assert(small)?;
/// solver.maximize(x)?;
/// solver.check()?;
/// assert_eq!(solver.progress()?, [Progress::Done(Optimum::Attained(6.into()))]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The optimum is known.
    Done(Optimum),
    /// The optimum lies between two bounds, or on one. One of them is the value in the best model so far, unless an
    /// objective that takes precedence is not at its best there.
    Between {
        /// `None` if no lower bound is known.
        lower: Option<Rational>,
        /// `None` if no upper bound is known.
        upper: Option<Rational>,
    },
}

impl Progress {
    /// From bounds on the greatest value of the objective, or of its negation.
    pub(super) fn between(lower: Option<Rational>, upper: Option<Rational>, negated: bool) -> Self {
        if negated {
            Self::Between { lower: upper.map(|bound| -bound), upper: lower.map(|bound| -bound) }
        } else {
            Self::Between { lower, upper }
        }
    }
}

/// What a check has that found a model.
#[derive(Debug, Default)]
pub(super) struct Optima {
    /// Those under which the optima hold.
    pub assumptions: Vec<TermId>,
    /// One, or one for each independent objective that was taken up. Without objectives it is worked out on request.
    pub models: Vec<Valuation>,
    /// Of the first objectives, and of all unless the work was stopped.
    pub optima: Vec<Optimum>,
    /// Of the others.
    pub unfinished: Vec<Progress>,
    pub stop: Option<Unknown>,
    /// The model that is shown unless another is asked for.
    pub shown: usize,
}

impl Optima {
    pub fn progress(&self) -> Vec<Progress> {
        self.optima.iter().cloned().map(Progress::Done).chain(self.unfinished.iter().cloned()).collect()
    }
}
