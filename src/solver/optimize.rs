//! Maximises objectives under Boolean structure.
//!
//! Each satisfying assignment makes a set of rows active, and their greatest solution is the best for that
//! assignment. The search then goes on under "better than that", until there is no assignment left.

use super::SolverError;
use super::search::{Found, Search, Valuation};
use crate::horn::{Batch, Failure, Solution};
use crate::limits::{Stop, Unknown};
use crate::linear::{Constraint, Expr, Greatest, Var};
use crate::number::Rational;
use crate::term::{Constant, Op, Term, Terms};
use crate::theory::Theory;

/// Maximises the objectives in turn, each with those before it held at their best. Requires that the search
/// is satisfiable under the assumptions, and leaves its assertions as they are.
pub(super) fn optimize(
    search: &mut Search,
    terms: &mut Terms,
    objectives: &[Term],
    assumptions: &[Term],
) -> Result<(Vec<Greatest>, Valuation), SolverError> {
    search.scoped(|search| {
        assumptions.iter().for_each(|&assumption| search.assert(terms, assumption));
        let (mut optima, mut last) = (Vec::new(), None);
        for (index, &objective) in objectives.iter().enumerate() {
            let (greatest, mut valuation) = search.scoped(|search| maximize(search, terms, objective, index))?;
            if let Constant::Number(reached) = valuation.evaluate(terms, objective) {
                let reached = terms.number(&reached, terms.sort(objective));
                let held = terms.app(Op::Ge, &[objective, reached]);
                search.assert(terms, held);
            }
            optima.push(greatest);
            last = Some(valuation);
        }
        Ok((optima, last.expect("there is an objective")))
    })
}

fn maximize(
    search: &mut Search,
    terms: &mut Terms,
    objective: Term,
    index: usize,
) -> Result<(Greatest, Valuation), SolverError> {
    let form = search.encoder(terms).lower_bound(objective);
    let mut best = None;
    loop {
        match search.solve(terms, &[]) {
            Found::Sat(None) => {}
            Found::Unsat(_) => return Ok(best.expect("the first round is satisfiable")),
            Found::Sat(Some(_)) | Found::Unknown(Unknown::NotHorn(_)) => {
                return Err(SolverError::Objective(index));
            }
            Found::Unknown(reason) => return Err(reason.into()),
        }
        let solution =
            best_for_assignment(&search.sat.theory, &form, &search.stop)?.ok_or(SolverError::Objective(index))?;
        let valuation = search.valuation(terms, Some(&solution.model));
        let (better, value) = match &solution.greatest {
            Greatest::Exactly(value) => (Op::Gt, value),
            Greatest::Below(value) => (Op::Ge, value),
            Greatest::Unbounded => return Ok((Greatest::Unbounded, valuation)),
        };
        // The form itself has to improve. An assignment may hold the variable of an `ite` below its value, and would
        // come back for ever if the comparison were split on that `ite`.
        let value = terms.number(value, terms.sort(objective));
        search.encoder(terms).assert_row(better, objective, value);
        best = Some((solution.greatest, valuation));
    }
}

/// Nothing if the objective does not grow with the variables under any signs that make the active rows Horn.
fn best_for_assignment(theory: &Theory, objective: &Expr, stop: &Stop) -> Result<Option<Solution>, Unknown> {
    let solve = |rows: &mut dyn Iterator<Item = &Constraint>, objective: &Expr| {
        let mut batch = Batch::new(rows, objective, |var| theory.is_int(var), stop);
        match batch.left_out().is_empty().then(|| batch.solve(theory.vars())).transpose() {
            Ok(solution) => Ok(solution),
            Err(Failure::Unknown(reason)) => Err(reason),
            Err(Failure::Infeasible(_)) => unreachable!("the active rows have a solution"),
        }
    };
    if let Some(solution) = solve(&mut theory.active_constraints(), objective)? {
        return Ok(Some(solution));
    }
    // For `x - y`, measure every variable from `y`. Differences stay differences, and the objective becomes `x`.
    let [(first, coefficient), (second, _)] = objective.terms() else { return Ok(None) };
    let origin = if coefficient.is_negative() { *first } else { *second };
    if theory
        .active_constraints()
        .flat_map(Constraint::terms)
        .any(|term| theory.is_int(term.0) != theory.is_int(origin))
    {
        return Ok(None);
    }
    let shift = |terms: &[(Var, Rational)], constant: Rational| {
        let total: Rational = terms.iter().map(|term| term.1.clone()).sum();
        let others = terms.iter().filter(|term| term.0 != origin).cloned();
        Expr::new(others.chain([(origin, -total)]).collect(), constant)
    };
    let shifted = |row: &Constraint| Constraint::nonpositive(shift(row.terms(), -row.bound()), row.is_strict());
    let rows: Vec<Constraint> = theory.active_constraints().map(shifted).collect();
    let mut solution = solve(&mut rows.iter(), &shift(objective.terms(), objective.constant().clone()))?;
    if let Some(Solution { model, .. }) = &mut solution {
        let offset = std::mem::take(&mut model.0[origin.index()]);
        let same_sort = |(index, _): &(usize, &mut Rational)| theory.is_int(Var::new(*index)) == theory.is_int(origin);
        model.0.iter_mut().enumerate().filter(same_sort).for_each(|(_, value)| *value -= &offset);
    }
    Ok(solution)
}
