//! The greatest value of a linear form under the rows of one assignment.
//!
//! The greatest solution of Horn rows is optimal for every form that grows with the variables. The simplex takes the
//! other forms and rows.

use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Constraint, Expr, Greatest, Model, Var};
use crate::base::number::Rational;
use crate::engines::horn::{Batch, Failure, Solution};
use crate::engines::simplex::{BoundKind, Column, Delta, Optimum, Simplex, Stuck};
use crate::theories::arithmetic::Theory;

pub(super) struct Best {
    pub greatest: Greatest,
    /// A solution, which attains that value if one can.
    pub model: Model,
    /// If other values of the Int variables might do better: what they cannot exceed.
    pub ceiling: Option<Rational>,
}

/// Requires a consistent final check.
pub(super) fn best(theory: &mut Theory, form: &Expr, control: &Control) -> Result<Best, Unknown> {
    if let Some(value) = theory.attained_greatest(form) {
        let model = theory.model().expect("the assignment is checked").clone();
        return Ok(Best { greatest: Greatest::Exactly(value), model, ceiling: None });
    }
    let solution = match by_engine(theory, theory.active_constraints(), form, control)? {
        None => by_shifting(theory, form, control)?,
        found => found,
    };
    match solution {
        Some(Solution { model, greatest }) => Ok(Best { greatest, model, ceiling: None }),
        None => by_simplex(theory.model().expect("the assignment is checked").clone(), theory, form, control),
    }
}

/// Nothing unless some signs make the rows Horn and the form grow, and whole values are easy to find.
fn by_engine<'a>(
    theory: &Theory,
    rows: impl Iterator<Item = &'a Constraint>,
    form: &Expr,
    control: &Control,
) -> Result<Option<Solution>, Unknown> {
    let mut batch = Batch::new(rows, form, |var| theory.is_int(var), control);
    match batch.left_out().is_empty().then(|| batch.solve(theory.vars())).transpose() {
        Ok(solution) => Ok(solution),
        Err(Failure::Unknown(Unknown::IntegerBudget)) => Ok(None),
        Err(Failure::Unknown(reason)) => Err(reason),
        Err(Failure::Infeasible(_)) => unreachable!("the active rows have a solution"),
    }
}

/// For `x - y`, measures every variable from `y`. Differences stay differences, and the form becomes `x`.
fn by_shifting(theory: &Theory, form: &Expr, control: &Control) -> Result<Option<Solution>, Unknown> {
    let [(first, coefficient), (second, _)] = form.terms() else { return Ok(None) };
    let origin = if coefficient.is_negative() { *first } else { *second };
    let same_sort = |var: Var| theory.is_int(var) == theory.is_int(origin);
    let is_whole = |terms: &[(Var, Rational)]| !theory.is_int(origin) || terms.iter().all(|term| term.1.is_integer());
    if !theory
        .active_constraints()
        .map(Constraint::terms)
        .chain([form.terms()])
        .all(|terms| terms.iter().all(|term| same_sort(term.0)) && is_whole(terms))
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
    let mut solution = by_engine(theory, rows.iter(), &shift(form.terms(), form.constant().clone()), control)?;
    if let Some(Solution { model, .. }) = &mut solution {
        let offset = std::mem::take(&mut model.0[origin.index()]);
        model
            .0
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| same_sort(Var::new(*index)))
            .for_each(|(_, value)| *value -= &offset);
    }
    Ok(solution)
}

/// Optimises over the reals. If that leaves an Int variable broken, it does so again with all of them as in `start`.
fn by_simplex(start: Model, theory: &Theory, form: &Expr, control: &Control) -> Result<Best, Unknown> {
    let (mut simplex, is_int) = (Simplex::default(), |var| theory.is_int(var));
    simplex.control = control.clone();
    let (goal, factor) = simplex.column(form.terms(), is_int);
    let mut bounds: Vec<_> = theory.active_constraints().map(|row| simplex.define(row, is_int)).collect();
    let variables: Vec<(Column, Var)> = simplex
        .columns()
        .variables()
        .iter()
        .filter_map(|&column| Some((column, simplex.columns().var(column)?)))
        .collect();
    let mut ceiling = None;
    loop {
        simplex.undo(0);
        simplex.try_values(variables.iter().map(|&(column, var)| (column, Delta::from(start[var].clone()))));
        match bounds.iter().try_for_each(|bound| simplex.assert(bound, 0)).and_then(|()| simplex.check()) {
            Err(Stuck::Conflict(_)) => unreachable!("the active rows have a solution"),
            Err(Stuck::Unknown(reason)) => return Err(reason),
            Ok(()) => {}
        }
        // Rational rows with one whole solution have whole solutions along each of their rays.
        if let Optimum::Unbounded(_) = simplex.optimize(goal, BoundKind::Upper.times(&factor))? {
            return Ok(Best { greatest: Greatest::Unbounded, model: start, ceiling: None });
        }
        let Delta { finite, tiny } = simplex.value(goal);
        let value = finite * &factor + form.constant();
        let integers = variables.iter().filter(|(_, var)| is_int(*var));
        if integers.clone().all(|&(column, _)| simplex.value(column).is_integer()) {
            let greatest = if tiny.is_zero() { Greatest::Exactly(value) } else { Greatest::Below(value) };
            return Ok(Best { greatest, model: Model::sparse(theory.vars(), simplex.numbers()), ceiling });
        }
        ceiling = Some(value);
        let fixed = integers.flat_map(|&(_, var)| [Var::le(var, &start[var]), Var::ge(var, &start[var])]);
        bounds.extend(fixed.map(|row| simplex.define(&row, is_int)));
    }
}
