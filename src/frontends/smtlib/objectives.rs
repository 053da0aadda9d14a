//! The objectives of a script as it wrote them, and the reply that shows their optima.

use super::dialect::Dialect;
use crate::base::number::Rational;
use crate::language::term::Sort;
use crate::solver::{Optimum, Progress};

#[derive(Debug)]
enum Objective {
    Term {
        text: String,
        sort: Sort,
        maximize: bool,
    },
    /// The weight of the soft assertions with this `:id` that do not hold.
    Group(String),
}

/// In the solver's order.
#[derive(Debug, Default)]
pub(super) struct Objectives {
    list: Vec<Objective>,
}

impl Objectives {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn add_term(&mut self, text: String, sort: Sort, maximize: bool) {
        self.list.push(Objective::Term { text, sort, maximize });
    }

    /// Takes note of a soft assertion that has joined the objective with this index, or started it.
    pub fn add_soft(&mut self, id: &str, objective: usize) {
        if objective == self.list.len() {
            self.list.push(Objective::Group(id.into()));
        }
    }

    pub fn truncate(&mut self, length: usize) {
        self.list.truncate(length);
    }

    /// Nothing is known of the objectives past the end of `progress`.
    pub fn reply(&self, progress: &[Progress], dialect: &Dialect) -> String {
        const UNKNOWN: &Progress = &Progress::Between { lower: None, upper: None };
        let entry = |(index, objective): (usize, &Objective)| {
            let name = match objective {
                Objective::Term { text, .. } => text.clone(),
                Objective::Group(id) if id.is_empty() => String::new(),
                Objective::Group(id) => dialect.symbol(id),
            };
            format!("({name} {})", objective.show(progress.get(index).unwrap_or(UNKNOWN), dialect))
        };
        dialect.objectives(self.list.iter().enumerate().map(entry))
    }
}

impl Objective {
    /// In z3's notation, for which `oo` is infinite and `epsilon` infinitesimal.
    fn show(&self, progress: &Progress, dialect: &Dialect) -> String {
        const ABOVE_ALL: &str = "oo";
        const BELOW_ALL: &str = "(* (- 1) oo)";
        let maximize = matches!(self, Self::Term { maximize: true, .. });
        let sort = |value: &Rational| match self {
            _ if !value.is_integer() => Sort::Real,
            Self::Term { sort, .. } => *sort,
            Self::Group(_) => Sort::Int,
        };
        let exact = |value: &Rational| dialect.optimum(value, sort(value));
        let epsilon = if maximize { "(* (- 1.0) epsilon)" } else { "epsilon" };
        match progress {
            Progress::Done(Optimum::Attained(value)) => exact(value),
            Progress::Done(Optimum::Approached(value)) if value.is_zero() => epsilon.into(),
            Progress::Done(Optimum::Approached(value)) => {
                format!("(+ {} {epsilon})", dialect.number(value, sort(value)))
            }
            Progress::Done(Optimum::Unbounded) => if maximize { ABOVE_ALL } else { BELOW_ALL }.into(),
            Progress::Between { lower, upper } => {
                let lower = lower.as_ref().map_or(BELOW_ALL.into(), exact);
                format!("(interval {lower} {})", upper.as_ref().map_or(ABOVE_ALL.into(), exact))
            }
        }
    }
}
