//! MaxSMT: maximises a count, be it the weight of soft assertions or an objective over flags.
//!
//! It works from both ends, in turns that grow longer. Cores raise the cost that no model can avoid, which is quick
//! where few soft constraints conflict at a time. Linear search asks for a model better than the best so far, and has the
//! linear relaxation of the counts to bound it, which is quick on knapsacks and assignments.

use super::encode::is_ite;
use super::incumbent::{Incumbent, value_of};
use super::oll::{Cores, Soft};
use super::search::{Found, Search};
use crate::base::limits::Unknown;
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId, Terms};

/// A term that is a constant less the weight of the soft constraints that are false.
pub(super) struct CountObjective {
    pub term: TermId,
    pub constant: Rational,
    pub softs: Vec<Soft>,
}

impl CountObjective {
    /// The soft constraints of a term, if it is a sum of flags once eliminated symbols are replaced.
    pub fn of_term(search: &mut Search, terms: &mut Terms, term: TermId) -> Option<Self> {
        let form = search.encoding.preprocessor.definitions.solve(&terms.linear(term));
        if form.terms().is_empty() || !search.encoder(terms).are_flags(form.terms()) {
            return None;
        }
        let mut objective = Self { term, constant: form.constant().clone(), softs: Vec::new() };
        for (var, coefficient) in form.terms() {
            let flag = TermId::from_var(*var);
            let [then, otherwise] =
                search.encoding.preprocessor.flag_values(terms, flag)?.map(|value| value * coefficient);
            let one = terms.literal(Rational::ONE, Sort::Int);
            let formula = if is_ite(terms, flag) { terms.args(flag)[0] } else { terms.app(Op::Ge, &[flag, one]) };
            objective.softs.push(Soft { formula, weight: &then - otherwise });
            objective.constant += then;
        }
        Some(objective)
    }
}

struct MaxSmt<'a> {
    objective: &'a CountObjective,
    terms: &'a mut Terms,
    incumbent: &'a mut Incumbent,
    /// The greatest value of a model so far.
    best: Option<Rational>,
    /// The conflicts that are left of this turn.
    budget: u64,
}

/// Returns the greatest value, and asserts that it is reached. The incumbent gets a model that has it. Requires that the
/// search is satisfiable.
pub(super) fn maximize(
    search: &mut Search,
    terms: &mut Terms,
    objective: &CountObjective,
    incumbent: &mut Incumbent,
) -> Result<Rational, Unknown> {
    let (mut cores, mut turn) = (Cores::new(terms, &objective.softs), search.control.tuning.first_maxsmt_turn);
    let mut this = MaxSmt { objective, terms, incumbent, best: None, budget: 0 };
    loop {
        this.budget = turn;
        if this.find_cores(search, &mut cores)? {
            break;
        }
        this.budget = turn;
        if search.scoped(|search| this.improve(search, &(&objective.constant - &cores.penalty)))? {
            break;
        }
        turn = turn.saturating_mul(2);
    }
    this.demand(search, Op::Ge);
    Ok(this.best.expect("there is a model"))
}

impl MaxSmt<'_> {
    /// Nothing if the turn is over. A model goes to the incumbent.
    fn solve(&mut self, search: &mut Search, assumptions: &[TermId]) -> Result<Option<Found>, Unknown> {
        let Some(budget) = self.budget.checked_sub(search.control.tuning.maxsmt_search_cost) else { return Ok(None) };
        let start = search.sat.statistics.conflicts;
        let found = search.solve_within(self.terms, assumptions, budget + 1);
        self.budget = budget.saturating_sub(search.sat.statistics.conflicts - start);
        match found {
            Some(Found::Unknown(reason)) => return Err(reason),
            Some(Found::Sat) => {
                let mut model = search.valuation(self.terms, None);
                let value = Some(value_of(&mut model, self.terms, self.objective.term));
                if value > self.best {
                    self.best = value;
                    self.incumbent.offer(self.terms, self.objective.term, model);
                }
            }
            _ => {}
        }
        Ok(found)
    }

    /// Compares the objective with its best value so far.
    fn demand(&mut self, search: &mut Search, op: Op) {
        if let Some(best) = &self.best {
            let best = self.terms.number(best, self.terms.sort(self.objective.term));
            let atom = self.terms.app(op, &[self.objective.term, best]);
            search.assert(self.terms, atom);
        }
    }

    /// Takes a turn from below. Returns whether the best value is known to be the greatest.
    fn find_cores(&mut self, search: &mut Search, cores: &mut Cores) -> Result<bool, Unknown> {
        loop {
            self.incumbent.upper_bound = Some(&self.objective.constant - &cores.penalty);
            if self.best == self.incumbent.upper_bound {
                return Ok(true);
            }
            match self.solve(search, &cores.assumptions())? {
                None => return Ok(false),
                Some(Found::Unsat(core)) => cores.pay(self.terms, &core),
                Some(_) if cores.widen() => {}
                Some(_) => return Ok(true),
            }
        }
    }

    /// Takes a turn of linear search, with the same result.
    fn improve(&mut self, search: &mut Search, upper_bound: &Rational) -> Result<bool, Unknown> {
        self.demand(search, Op::Gt);
        search.strengthen(self.terms);
        while self.best.as_ref() != Some(upper_bound) {
            match self.solve(search, &[])? {
                None => return Ok(false),
                Some(Found::Unsat(_)) => break,
                Some(_) => self.demand(search, Op::Gt),
            }
        }
        Ok(true)
    }
}
