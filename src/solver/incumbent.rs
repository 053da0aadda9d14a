//! What an optimisation has reached. Its caller owns this, and so keeps it if the work is stopped.

use super::search::Valuation;
use crate::base::linear::Greatest;
use crate::base::number::Rational;
use crate::language::term::{Constant, TermId, Terms};

/// The progress on some terms that are maximised in turn. The *current* one is the first without an optimum.
#[derive(Default)]
pub(super) struct Incumbent {
    /// The best model so far. It attains the optima so far, unless one of them is only approached.
    pub model: Option<Valuation>,
    pub optima: Vec<Greatest>,
    /// What the current term is known not to exceed, with the same exception.
    pub upper_bound: Option<Rational>,
}

impl Incumbent {
    /// Keeps a model if it is the first, or better for the current term.
    pub fn offer(&mut self, terms: &Terms, current: TermId, mut model: Valuation) {
        let best = self.model.as_mut().map(|best| value_of(best, terms, current));
        if best < Some(value_of(&mut model, terms, current)) {
            self.model = Some(model);
        }
    }

    /// Takes in a value that the current term cannot exceed.
    pub fn bound_by(&mut self, bound: Rational) {
        self.upper_bound = self.upper_bound.take().into_iter().chain([bound]).min();
    }

    /// Records the optimum of the current term.
    pub fn settle(&mut self, optimum: Greatest) {
        self.optima.push(optimum);
        self.upper_bound = None;
    }
}

/// The value of an objective.
pub(super) fn value_of(model: &mut Valuation, terms: &Terms, objective: TermId) -> Rational {
    let Constant::Number(value) = model.evaluate(terms, objective) else { unreachable!("an objective is a number") };
    value
}
