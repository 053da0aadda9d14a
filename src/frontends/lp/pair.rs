//! A Horn system with an objective, solved together with the Leontief program that is its dual.
//!
//! The Horn half is `max w'v, Gv <= h`. The Leontief half is `min h'm, G'm = w, m >= 0`, with a multiplier for
//! each constraint. Invariant: once variables are negated, every constraint is Horn and `w >= 0`. So the
//! greatest solution is optimal, and the multipliers are what the demands `w` draw from its reasons.

use crate::base::limits::Unknown;
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;
use crate::engines::horn::{Engine, Failure, Fit, Premise, Refutation, RowId, Step, fit, orient};

/// For one half of a pair: a solution, or a ray of the other half which shows that there is none.
pub(super) type Evidence = Result<Vec<Rational>, Vec<Rational>>;

pub(super) struct Pair {
    pub constraints: Vec<Constraint>,
    pub objective: Vec<Rational>,
    flipped: Vec<bool>,
    /// The signs that are not open to choice.
    fixed: Vec<(Var, bool)>,
}

/// A constraint with two heads, each with whether it is negated.
pub(super) struct Misfit {
    pub constraint: usize,
    pub heads: [(Var, bool); 2],
}

fn heads<'a>(constraint: &'a Constraint, flipped: &[bool]) -> impl Iterator<Item = &'a (Var, Rational)> {
    constraint.terms().iter().filter(|(var, coefficient)| coefficient.is_positive() != flipped[var.index()])
}

fn weights(objective: &[Rational]) -> impl Iterator<Item = (Var, &Rational)> {
    (0..).map(Var::new).zip(objective).filter(|(_, weight)| !weight.is_zero())
}

impl Pair {
    /// Chooses the variables to negate, keeping the choices in `fixed`. `objective` has a weight for each one.
    pub fn new(
        constraints: Vec<Constraint>,
        objective: Vec<Rational>,
        mut fixed: Vec<(Var, bool)>,
    ) -> Result<Self, Misfit> {
        fixed.extend(weights(&objective).map(|(var, weight)| (var, weight.is_negative())));
        let mut written = vec![false; objective.len()];
        for &(var, flipped) in &fixed {
            written[var.index()] = flipped;
        }
        let flipped = orient(&constraints.iter().collect::<Vec<_>>(), objective.len(), &fixed);
        let fails = |index: &usize, signs: &[bool]| heads(&constraints[*index], signs).nth(1).is_some();
        if !(0..constraints.len()).any(|index| fails(&index, &flipped)) {
            return Ok(Self { constraints, objective, flipped, fixed });
        }
        // The author knows the written signs. What also fails under the best signs is the likeliest fault.
        let suspects = (0..constraints.len()).filter(|index| fails(index, &written));
        let constraint = suspects.min_by_key(|index| !fails(index, &flipped)).expect("no signs fit");
        let heads: Vec<_> = heads(&constraints[constraint], &written).map(|head| head.0).collect();
        Err(Misfit { constraint, heads: [heads[0], heads[1]].map(|var| (var, written[var.index()])) })
    }

    /// Chooses the signs again, if there are any under which no head is `unfit`, given its constraint and its
    /// coefficient. The first choice knows nothing of integer columns.
    pub fn avoid_heads(&mut self, unfit: impl Fn(usize, &Constraint, &Rational) -> bool) {
        let mut wanted = self.fixed.clone();
        for (index, constraint) in self.constraints.iter().enumerate() {
            let tails = constraint.terms().iter().filter(|term| unfit(index, constraint, &term.1));
            wanted.extend(tails.map(|(var, coefficient)| (*var, coefficient.is_positive())));
        }
        let flipped = orient(&self.constraints.iter().collect::<Vec<_>>(), self.objective.len(), &wanted);
        if wanted.iter().all(|&(var, sign)| flipped[var.index()] == sign)
            && self.constraints.iter().all(|constraint| heads(constraint, &flipped).nth(1).is_none())
        {
            self.flipped = flipped;
        }
    }

    /// The head of a constraint, with its coefficient.
    pub fn head(&self, constraint: usize) -> Option<&(Var, Rational)> {
        heads(&self.constraints[constraint], &self.flipped).next()
    }

    pub fn has_whole_weights(&self, constraint: usize) -> bool {
        fit(&self.constraints[constraint], |var| self.flipped[var.index()]) == Fit::UnitPositive
    }

    /// The evidence for the Horn half, and that for the Leontief half.
    pub fn solve(mut self) -> Result<(Evidence, Evidence), Unknown> {
        let (mut engine, refutation) = self.run()?;
        let values = match refutation {
            None => Ok(engine.model(engine.values()).0),
            Some(refutation) => {
                // The bounds `h` do not matter to whether the Leontief half has a solution, and without them
                // the Horn half has one.
                for constraint in &mut self.constraints {
                    constraint.bound = Rational::ZERO;
                }
                engine = self.run()?.0;
                Err(self.ray(refutation))
            }
        };
        Ok((values, self.multipliers(&mut engine)?))
    }

    fn run(&self) -> Result<(Engine, Option<Refutation>), Unknown> {
        let mut engine = Engine::default();
        for &flipped in &self.flipped {
            engine.add_var(false, flipped);
        }
        for (index, constraint) in self.constraints.iter().enumerate() {
            assert!(engine.define(RowId::new(index), constraint), "the signs make every constraint Horn");
            engine.assert(RowId::new(index));
        }
        match engine.check() {
            Ok(()) => Ok((engine, None)),
            Err(Failure::Infeasible(refutation)) => Ok((engine, Some(refutation))),
            Err(Failure::Unknown(reason)) => Err(reason),
        }
    }

    /// Multipliers that cancel every variable and have a negative cost.
    fn ray(&self, refutation: Refutation) -> Vec<Rational> {
        let mut ray = vec![Rational::ZERO; self.constraints.len()];
        for step in refutation.0 {
            let Step::Sum { premises, .. } = step else { unreachable!("no variable is Int") };
            for (premise, multiplier) in premises {
                let Premise::Row(id) = premise else { unreachable!("no variable is Int") };
                ray[id.index()] += multiplier;
            }
        }
        ray
    }

    /// Requires a successful check. A demand can be met unless its variable still grows with `M`. The rates at
    /// which the variables grow with `M` are then a ray.
    fn multipliers(&self, engine: &mut Engine) -> Result<Evidence, Unknown> {
        let demands: Vec<_> = weights(&self.objective).map(|(var, weight)| (var, weight.abs())).collect();
        if demands.iter().any(|(var, _)| !engine.values()[var.index()].is_bounded()) {
            let rates = engine.values().iter().map(|value| &value.huge).zip(&self.flipped);
            return Ok(Err(rates.map(|(rate, &flipped)| if flipped { -rate } else { rate.clone() }).collect()));
        }
        let mut multipliers = vec![Rational::ZERO; self.constraints.len()];
        for (id, multiplier) in engine.demands(&demands)? {
            multipliers[id.index()] = multiplier;
        }
        Ok(Ok(multipliers))
    }
}
