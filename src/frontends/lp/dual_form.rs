//! Reads a program as the Horn half of a pair: columns are variables, and each bound is a constraint.
//!
//! Two kinds of column are first moved into the bounds of their rows, where they cannot stand in the way:
//! fixed columns, and *slacks*, which have one entry and no cost. A slack's value is found afterwards.

use smallvec::smallvec;

use super::outcome::SolveError;
use super::pair::{Evidence, Misfit, Pair};
use super::program::{Bounds, Entry, Program};
use crate::base::linear::{Constraint, Expr, Terms, Var};
use crate::base::number::Rational;

/// The bound that a constraint states, of the column or row at a place in `Program::bounds`.
#[derive(Clone, Copy)]
struct Stated {
    place: usize,
    lower: bool,
}

/// The evidence for the program, and that for the dual of its minimisation.
pub(super) fn solve(program: &Program) -> Result<(Evidence, Evidence), SolveError> {
    let slacks = slacks(program);
    let (mut pair, statements) = restate(program, &slacks)?;
    if program.columns.iter().any(|column| column.integer) {
        pair.avoid_heads(|_, constraint, entry| !divides_bound(constraint, entry));
        check_integral(program, &pair, &statements).map_err(SolveError::NotIntegral)?;
    }
    let (values, multipliers) = pair.solve()?;
    let by_row = |multipliers: Vec<Rational>| {
        let mut prices = vec![Rational::ZERO; program.rows.len()];
        for (stated, multiplier) in statements.iter().zip(multipliers) {
            if let Some(row) = stated.place.checked_sub(program.columns.len()) {
                prices[row] += if stated.lower { multiplier } else { -multiplier };
            }
        }
        prices
    };
    let primal = values.map(|values| complete(program, &slacks, values, Bounds::clone)).map_err(by_row);
    let dual = multipliers.map(by_row).map_err(|ray| complete(program, &slacks, ray, Bounds::directions));
    Ok((primal, dual))
}

fn is_fixed(bounds: &Bounds) -> bool {
    bounds.both().is_some_and(|(lower, upper)| lower == upper)
}

/// For each row, the entry of its slack, if it has one.
fn slacks(program: &Program) -> Vec<Option<&Entry>> {
    let mut slacks = vec![None; program.rows.len()];
    let mut counts = vec![0_usize; program.columns.len()];
    for entry in &program.entries {
        counts[entry.column] += 1;
    }
    for entry in program.entries.iter().filter(|entry| counts[entry.column] == 1) {
        let column = &program.columns[entry.column];
        if column.cost.is_zero() && !column.integer && !is_fixed(&column.bounds) {
            slacks[entry.row] = Some(entry);
        }
    }
    slacks
}

fn restate(program: &Program, slacks: &[Option<&Entry>]) -> Result<(Pair, Vec<Stated>), SolveError> {
    let mut kept: Vec<bool> = program.columns.iter().map(|column| !is_fixed(&column.bounds)).collect();
    for slack in slacks.iter().flatten() {
        kept[slack.column] = false;
    }
    let mut rows: Vec<_> = program.rows.iter().map(|row| (Terms::new(), row.bounds.clone())).collect();
    for Entry { row, column, value } in &program.entries {
        let (terms, bounds) = &mut rows[*row];
        if kept[*column] {
            terms.push((Var::new(*column), value.clone()));
        } else {
            *bounds = bounds.plus(&program.columns[*column].bounds.scaled(&-value));
        }
    }
    let columns = program.columns.iter().zip(&kept).enumerate().map(|(index, (column, &kept))| {
        (smallvec![(Var::new(index), Rational::ONE)], if kept { column.bounds.clone() } else { Bounds::FREE })
    });
    let (mut constraints, mut statements) = (Vec::new(), Vec::new());
    for (place, (terms, Bounds { lower, upper })) in columns.chain(rows).enumerate() {
        let sum = Expr::new(terms, Rational::ZERO);
        if let Some(lower) = lower {
            constraints.push(Constraint { terms: (-sum.clone()).terms, bound: -lower, strict: false });
            statements.push(Stated { place, lower: true });
        }
        if let Some(bound) = upper {
            constraints.push(Constraint { terms: sum.terms, bound, strict: false });
            statements.push(Stated { place, lower: false });
        }
    }
    let costs = program.columns.iter().map(|column| program.minimizing(&column.cost)).zip(kept);
    let objective = costs.map(|(cost, kept)| if kept { -cost } else { Rational::ZERO }).collect();
    match Pair::new(constraints, objective, Vec::new()) {
        Ok(pair) => Ok((pair, statements)),
        Err(misfit) => Err(SolveError::NotLeontief(explain(program, &misfit, &statements))),
    }
}

/// Gives the fixed columns and the slacks their values, in a solution or, with `Bounds::directions`, in a ray.
fn complete(
    program: &Program,
    slacks: &[Option<&Entry>],
    mut values: Vec<Rational>,
    limits: fn(&Bounds) -> Bounds,
) -> Vec<Rational> {
    for (value, column) in values.iter_mut().zip(&program.columns) {
        if is_fixed(&column.bounds) {
            *value = limits(&column.bounds).clamp(Rational::ZERO);
        }
    }
    for slack in slacks.iter().flatten() {
        values[slack.column] = Rational::ZERO;
    }
    for (slack, sum) in slacks.iter().zip(program.row_sums(&values)) {
        let Some(Entry { row, column, value }) = slack else { continue };
        // The row and the column each allow an interval, and the two meet. So the column's nearest value to
        // one that suits the row suits both.
        let gap = limits(&program.rows[*row].bounds).clamp(sum.clone()) - sum;
        values[*column] = limits(&program.columns[*column].bounds).clamp(gap / value);
    }
    values
}

fn explain(program: &Program, misfit: &Misfit, statements: &[Stated]) -> String {
    let [first, second] = misfit.heads.map(|(column, negated)| {
        format!("{} from {}", program.describe(column.index()), if negated { "below" } else { "above" })
    });
    format!("{} limits both {first} and {second}", program.describe(statements[misfit.constraint].place))
}

fn divides_bound(constraint: &Constraint, coefficient: &Rational) -> bool {
    (constraint.bound() / coefficient).is_integer()
}

/// With whole weights and constants, every value of the greatest solution is whole.
fn check_integral(program: &Program, pair: &Pair, statements: &[Stated]) -> Result<(), String> {
    for (index, stated) in statements.iter().enumerate() {
        let Some((head, coefficient)) = pair.head(index) else { continue };
        if !pair.has_whole_weights(index) || !divides_bound(&pair.constraints[index], coefficient) {
            let (row, column) = (program.describe(stated.place), program.describe(head.index()));
            return Err(if row == column {
                format!("the bounds of {column} are not whole")
            } else {
                format!("{row} has a number that is no whole multiple of its entry in {column}")
            });
        }
    }
    Ok(())
}
