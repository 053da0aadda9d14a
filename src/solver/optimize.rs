//! Optimisation modulo theories (OMT): maximises objectives under Boolean structure.
//!
//! Each satisfying assignment makes a set of rows active, and `best` finds the greatest value that those allow. The
//! search then goes on under "better than that", until there is no assignment left. Where that does not end at once,
//! branch and bound on a `relaxation` of the assertions bounds the objective, and often finds its optimum.

use super::best::{Best, best};
use super::encode::is_atom;
use super::incumbent::Incumbent;
use super::maxsmt::{self, CountObjective};
use super::oll::Soft;
use super::relaxation::{self, Relaxation};
use super::search::{Found, Search};
use crate::base::limits::Unknown;
use crate::base::linear::{Expr, Greatest};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::engines::integer::{self, Estimate};
use crate::language::term::{Op, Sort, TermId, Terms};

/// A term to maximise.
pub(super) struct Objective {
    pub term: TermId,
    /// If there are any, the term is the negation of the weight of those that are false.
    pub softs: Vec<Soft>,
}

struct Optimizer<'a> {
    search: &'a mut Search,
    terms: &'a mut Terms,
    /// Its model is that of the last `improve`.
    incumbent: &'a mut Incumbent,
}

struct Maximum {
    greatest: Greatest,
    /// If there is no bound: literals under which that is so.
    assignment: Vec<Lit>,
    /// With functions or arrays, what else that takes. Lemmas on demand go with their scope, so these are terms.
    conditions: Vec<TermId>,
}

impl Maximum {
    fn supremum(&self) -> Option<&Rational> {
        match &self.greatest {
            Greatest::Exactly(value) | Greatest::Below(value) => Some(value),
            Greatest::Unbounded => None,
        }
    }
}

/// A term that models bring arbitrarily close to a value, and never to it. Later objectives have to do their best as
/// it gets there.
struct Limit {
    term: TermId,
    value: Rational,
}

/// Maximises the objectives in turn, each with those before it held at their best. One without a bound holds nothing.
/// Requires that the search is satisfiable under the assumptions, and leaves its assertions as they are.
pub(super) fn optimize(
    search: &mut Search,
    terms: &mut Terms,
    objectives: &[Objective],
    assumptions: &[TermId],
    incumbent: &mut Incumbent,
) -> Result<(), Unknown> {
    Optimizer { search, terms, incumbent }.scoped(|this| {
        for &assumption in assumptions {
            this.search.assert(this.terms, assumption);
        }
        let mut limit = None;
        for &Objective { term: objective, ref softs } in objectives {
            let count = match softs.is_empty() {
                true => CountObjective::of_term(this.search, this.terms, objective),
                false => Some(CountObjective { term: objective, constant: Rational::ZERO, softs: softs.clone() }),
            };
            if let (Some(count), None) = (&count, &limit) {
                let greatest = maxsmt::maximize(this.search, this.terms, count, this.incumbent)?;
                this.incumbent.settle(Greatest::Exactly(greatest));
                continue;
            }
            let Maximum { greatest, .. } = match &mut limit {
                Some(limit) => this.maximize_in_limit(objective, limit)?,
                None => this.maximize(objective)?,
            };
            match (&greatest, &limit) {
                (Greatest::Exactly(value), None) => this.compare(Op::Ge, objective, value),
                (Greatest::Exactly(value), Some(_)) => this.compare(Op::Eq, objective, value),
                (Greatest::Below(value), None) => limit = Some(Limit { term: objective, value: value.clone() }),
                _ => {}
            }
            this.incumbent.settle(greatest);
        }
        Ok(())
    })
}

impl Optimizer<'_> {
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Optimizer) -> T) -> T {
        self.search.scoped(|search| work(&mut Optimizer { search, terms: self.terms, incumbent: self.incumbent }))
    }

    fn compare(&mut self, op: Op, term: TermId, value: &Rational) {
        let value = self.terms.number(value, self.terms.sort(term));
        let atom = self.terms.app(op, &[term, value]);
        self.search.assert(self.terms, atom);
    }

    /// Like `compare`, for the objective's linear form itself. An assignment may hold the variable of an `ite` below
    /// its value, and would come back for ever if the comparison were split on that `ite`.
    fn demand(&mut self, op: Op, objective: TermId, value: &Rational) {
        let value = self.terms.number(value, self.terms.sort(objective));
        self.search.encoder(self.terms).assert_row(op, objective, value);
    }

    /// The best that the next assignment allows, with the `ceiling` of `Best`. Nothing if there is no assignment.
    fn improve(&mut self, form: &Expr, vars: usize) -> Result<Option<(Maximum, Option<Rational>)>, Unknown> {
        let Best { greatest, model, ceiling } = loop {
            match self.search.solve(self.terms, &[]) {
                Found::Sat => {}
                Found::Unsat(_) => return Ok(None),
                Found::Unknown(reason) => return Err(reason),
            }
            let best = best(&mut self.search.sat.theory.arithmetic, form, &self.search.control)?;
            if self.search.confirm(self.terms, Some(&best.model))? {
                break best;
            }
        };
        let sat = &self.search.sat;
        let lits = (0..2 * vars).take_while(|_| greatest == Greatest::Unbounded).map(Lit::from_code);
        let assignment = lits.filter(|&lit| sat.is_true(lit) && sat.theory.arithmetic.is_registered(lit)).collect();
        self.incumbent.model = Some(self.search.valuation(self.terms, Some(&model)));
        let conditions = if greatest == Greatest::Unbounded { self.conditions(vars) } else { Vec::new() };
        Ok(Some((Maximum { greatest, assignment, conditions }, ceiling)))
    }

    /// What the assignment says to the congruence closure, and to arithmetic by the variables from `vars` on.
    fn conditions(&mut self, vars: usize) -> Vec<TermId> {
        let (Search { sat, encoding, .. }, mut conditions) = (&*self.search, Vec::new());
        let Some(combination) = &sat.theory.combination else { return conditions };
        for lit in (0..2 * encoding.table.meanings.len()).map(Lit::from_code).filter(|&lit| sat.is_true(lit)) {
            let formula = encoding.table.formula(lit);
            // Where numbers have to differ, a row says so.
            let is_of_closure =
                combination.closure.is_linked(lit) && (formula.positive || !is_atom(self.terms, formula.term));
            let is_new_row =
                lit.var() >= vars && sat.theory.arithmetic.is_registered(lit) && formula.term != TermId::TRUE;
            if is_of_closure || is_new_row {
                conditions.push(formula.to_term(self.terms));
            }
        }
        conditions
    }

    /// Keeps the search to the part in which a maximum has no bound.
    fn pin(&mut self, maximum: &Maximum) {
        self.search.fix(&maximum.assignment);
        for &condition in &maximum.conditions {
            self.search.assert(self.terms, condition);
        }
    }

    /// Bounds the objective by its relaxation. If that is exact and has a better solution than the value reached, it
    /// goes on to that solution's assignment.
    fn relax(
        &mut self,
        objective: TermId,
        reached: &Rational,
        form: &Expr,
        vars: usize,
    ) -> Result<Option<(Maximum, Option<Rational>)>, Unknown> {
        let Relaxation { rows, objective: goal, is_exact } =
            Relaxation::new(self.terms, self.search.assertions(), objective);
        let (control, is_whole) = (&self.search.control, |var| relaxation::is_whole(self.terms, var));
        let work = control.tuning.relaxation_work;
        let most_work = if is_exact { work.saturating_mul(control.tuning.relaxation_extension) } else { work };
        let Estimate { solution, upper_bound } =
            integer::maximize(&rows, (&goal, reached), is_whole, [work, most_work], control)?;
        if let Some(bound) = upper_bound {
            self.incumbent.bound_by(bound);
        }
        let Some(solution) = solution.filter(|_| is_exact) else { return Ok(None) };
        self.scoped(|this| {
            for (var, value) in &solution {
                if relaxation::is_whole(this.terms, *var) {
                    let formula = relaxation::pinning(this.terms, *var, value);
                    this.search.assert(this.terms, formula);
                }
            }
            this.demand(Op::Gt, objective, reached);
            let better = this.improve(form, vars)?;
            // Literals of this scope cannot be handed on.
            let better = better.filter(|(maximum, _)| maximum.supremum().is_some());
            Ok(better.map(|(maximum, _)| (maximum, this.incumbent.upper_bound.clone())))
        })
    }

    /// Requires that the search is satisfiable.
    fn maximize(&mut self, objective: TermId) -> Result<Maximum, Unknown> {
        let form = self.search.encoder(self.terms).lower_bound(objective);
        let vars = self.search.sat.vars();
        self.scoped(|this| {
            // Where whole values keep an assignment below its ceiling, one step at a time could take for ever. So the
            // search is asked for the middle of what is left, until little is.
            let (mut maximum, mut ceiling) = this.improve(&form, vars)?.expect("the search is satisfiable");
            let mut out_of_reach: Option<Rational> = None;
            this.incumbent.upper_bound = None;
            let mut rounds_before_relaxing = Some(this.search.control.tuning.relaxation_rounds);
            loop {
                rounds_before_relaxing = match (rounds_before_relaxing, maximum.supremum()) {
                    (Some(rounds), Some(reached)) if rounds == 0 || ceiling.is_some() => {
                        if let Some(better) = this.relax(objective, reached, &form, vars)? {
                            (maximum, ceiling) = better;
                        }
                        None
                    }
                    (rounds, _) => rounds.map(|rounds| rounds.saturating_sub(1)),
                };
                if let Greatest::Exactly(value) = &maximum.greatest
                    && this.incumbent.upper_bound.as_ref().is_some_and(|bound| bound <= value)
                {
                    return Ok(maximum);
                }
                let Some(reached) = maximum.supremum() else { return Ok(maximum) };
                this.demand(
                    if let Greatest::Below(_) = maximum.greatest { Op::Ge } else { Op::Gt },
                    objective,
                    reached,
                );
                // A Real objective may move in steps of any size, so there a small gap gets one attempt too.
                let mut is_fine = this.terms.sort(objective) == Sort::Real;
                (maximum, ceiling) = loop {
                    let top = ceiling.iter().chain(&out_of_reach).min().filter(|&top| top > reached);
                    let middle = top.and_then(|top| match (top + reached) / Rational::from(2) {
                        middle if top - reached > 2.into() => Some(middle.ceil()),
                        middle => std::mem::take(&mut is_fine).then_some(middle),
                    });
                    let Some(middle) = middle else {
                        let Some(better) = this.improve(&form, vars)? else { return Ok(maximum) };
                        break better;
                    };
                    let attempt = |this: &mut Optimizer| {
                        this.demand(Op::Ge, objective, &middle);
                        this.improve(&form, vars)
                    };
                    match this.scoped(attempt)? {
                        Some(better) => break better,
                        None => {
                            this.incumbent.bound_by(middle.clone());
                            out_of_reach = Some(middle);
                        }
                    }
                };
            }
        })
    }

    /// The supremum of `weight * (limit.term - limit.value) + objective` is convex in the weight, and falls to the value
    /// that is wanted. So that is reached once two weights give the same.
    fn maximize_in_limit(&mut self, objective: TermId, limit: &mut Limit) -> Result<Maximum, Unknown> {
        let (mut weight, mut before) = (Rational::from(2), None);
        let (combined, value) = loop {
            let factor = self.terms.number(&weight, self.terms.sort(limit.term));
            let product = self.terms.app(Op::Mul, &[factor, limit.term]);
            let combined = self.terms.app(Op::Add, &[product, objective]);
            if before.is_none() {
                self.compare(Op::Ge, limit.term, &(&limit.value - weight.reciprocal()));
                let plain = self.maximize(objective)?;
                if plain.supremum().is_none() && self.reaches(limit, |this| this.pin(&plain))?.is_some() {
                    return Ok(plain);
                } else if plain.supremum().is_none() {
                    weight *= weight.clone();
                    continue;
                }
            }
            let value = self.maximize(combined)?.supremum().expect("both parts have a bound") - &weight * &limit.value;
            if before.replace(value.clone()).as_ref() == Some(&value) {
                break (combined, value);
            }
            weight *= weight.clone();
        };
        if let Some(maximum) = self.reaches(limit, |this| this.compare(Op::Eq, objective, &value))? {
            return Ok(Maximum { greatest: Greatest::Exactly(value), ..maximum });
        }
        *limit = Limit { term: combined, value: weight * &limit.value + &value };
        Ok(Maximum { greatest: Greatest::Below(value), ..self.maximize(combined)? })
    }

    /// The maximum of the limit's term under some restriction, if it still comes as close.
    fn reaches(&mut self, limit: &Limit, restrict: impl FnOnce(&mut Optimizer)) -> Result<Option<Maximum>, Unknown> {
        self.scoped(|this| {
            restrict(this);
            match this.search.solve(this.terms, &[]) {
                Found::Sat => {
                    Ok(Some(this.maximize(limit.term)?).filter(|maximum| maximum.supremum() == Some(&limit.value)))
                }
                Found::Unsat(_) => Ok(None),
                Found::Unknown(reason) => Err(reason),
            }
        })
    }
}
