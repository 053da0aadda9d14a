//! Reads a program as the Leontief half of a pair: rows become variables, and columns become constraints.
//!
//! Each row `a'x` gets a slack column `s` with the row's bounds, and becomes `a'x - s = 0`. Every column then
//! starts at one of its bounds, or at 0 if it is free, and has a nonnegative *move* for each way that it can go
//! from there. The starts make up the right sides, and the moves are the columns of the Leontief program.
//!
//! A *boxed* column, which has two different bounds, needs one more row `move + rest = upper - lower`. That
//! takes the move's one positive entry, so the column has to start at the bound from which it only draws on
//! its rows.

use smallvec::smallvec;

use super::outcome::SolveError;
use super::pair::{Evidence, Misfit, Pair};
use super::program::{Bounds, Program};
use crate::base::linear::{Constraint, Expr, Terms, Var};
use crate::base::number::Rational;

/// A way in which a column can leave its start. The slack columns follow the program's own.
#[derive(Clone, Copy)]
struct Move {
    column: usize,
    down: bool,
}

/// The evidence for the program, and that for the dual of its minimisation.
pub(super) fn solve(program: &Program) -> Result<(Evidence, Evidence), SolveError> {
    let (mut pair, starts, moves) = restate(program)?;
    if program.columns.iter().any(|column| column.integer) {
        pair.avoid_heads(|index, _, entry| breaks_integer(program, moves[index], entry));
        check_integral(program, &pair, &moves).map_err(SolveError::NotIntegral)?;
    }
    let (prices, amounts) = pair.solve()?;
    let by_row = |mut values: Vec<Rational>| {
        values.truncate(program.rows.len());
        values
    };
    let moved = |mut values: Vec<Rational>, amounts: Vec<Rational>| {
        for (step, amount) in moves.iter().zip(amounts) {
            if let Some(Move { column, down }) = *step {
                values[column] += if down { -amount } else { amount };
            }
        }
        values.truncate(program.columns.len());
        values
    };
    let dual = prices.map(by_row).map_err(|ray| moved(vec![Rational::ZERO; starts.len()], ray));
    Ok((amounts.map(|amounts| moved(starts, amounts)).map_err(by_row), dual))
}

/// The pair, each column's start, and each constraint's move, which is missing for the rest of a box.
type Restated = (Pair, Vec<Rational>, Vec<Option<Move>>);

fn restate(program: &Program) -> Result<Restated, SolveError> {
    let columns = columns(program);
    let sides = right_sides(program, &columns)?;
    let mut objective: Vec<Rational> = sides.iter().map(|side| side.clamp(Rational::ZERO)).collect();
    let is_negated = |row: Var| sides[row.index()].lower.as_ref().is_some_and(Rational::is_negative);
    let (mut starts, mut moves, mut constraints, mut fixed) = (vec![], vec![], vec![], vec![]);
    for (column, (mut terms, bounds)) in columns.into_iter().zip(program.bounds()).enumerate() {
        let cost = program.columns.get(column).map_or(Rational::ZERO, |own| program.minimizing(&own.cost));
        let mut add = |step: Option<Move>, mut terms: Terms, mut bound: Rational| {
            if step.is_some_and(|step| step.down) {
                for term in &mut terms {
                    term.1 = -&term.1;
                }
                bound = -bound;
            }
            moves.push(step);
            constraints.push(Constraint { terms, bound, strict: false });
        };
        let step = |down| Some(Move { column, down });
        starts.push(match (&bounds.lower, &bounds.upper) {
            (Some(lower), None) => {
                add(step(false), terms, cost);
                lower.clone()
            }
            (None, Some(upper)) => {
                add(step(true), terms, cost);
                upper.clone()
            }
            (None, None) => {
                add(step(false), terms.clone(), cost.clone());
                add(step(true), terms, cost);
                Rational::ZERO
            }
            (Some(lower), Some(upper)) if lower == upper => lower.clone(),
            (Some(lower), Some(upper)) => {
                let supplies = |(row, value): &(Var, Rational)| value.is_positive() != is_negated(*row);
                let down = terms.first().is_some_and(supplies);
                if let Some(other) = terms.iter().find(|term| supplies(term) != down) {
                    let [a, b] = [terms[0].0, other.0].map(|row| describe_row(program, (row, is_negated(row))));
                    let name = program.describe(column);
                    let fault = format!("{name} has two bounds, and entries of opposite signs in {a} and {b}");
                    return Err(SolveError::NotLeontief(fault));
                }
                fixed.extend(terms.iter().map(|(row, _)| (*row, is_negated(*row))));
                let width = Var::new(objective.len());
                objective.push(upper - lower);
                terms.push((width, if down { Rational::MINUS_ONE } else { Rational::ONE }));
                add(step(down), terms, cost);
                add(None, smallvec![(width, Rational::ONE)], Rational::ZERO);
                if down { upper.clone() } else { lower.clone() }
            }
        });
    }
    match Pair::new(constraints, objective, fixed) {
        Ok(pair) => Ok((pair, starts, moves)),
        Err(misfit) => Err(SolveError::NotLeontief(explain(program, &misfit, &moves))),
    }
}

/// The entries of each column, slack columns included. A row without bounds constrains nothing, so only its
/// slack stays in it, which holds its price at 0.
fn columns(program: &Program) -> Vec<Terms> {
    let mut columns = vec![Terms::new(); program.columns.len()];
    for entry in program.entries.iter().filter(|entry| program.rows[entry.row].bounds != Bounds::FREE) {
        columns[entry.column].push((Var::new(entry.row), entry.value.clone()));
    }
    let slacks = (0..program.rows.len()).map(|row| smallvec![(Var::new(row), Rational::MINUS_ONE)]);
    columns.into_iter().map(|terms| Expr::new(terms, Rational::ZERO).terms).chain(slacks).collect()
}

/// The range of each right side over the possible starts. The starts from which boxed columns only draw on a
/// row give the end that is nearer to 0, so the range must not have both signs.
fn right_sides(program: &Program, columns: &[Terms]) -> Result<Vec<Bounds>, SolveError> {
    let mut sides = vec![Bounds::exactly(0); program.rows.len()];
    let zero = Bounds::exactly(0);
    for (terms, bounds) in columns.iter().zip(program.bounds()) {
        let start = match (&bounds.lower, &bounds.upper) {
            (Some(_), Some(_)) => bounds.clone(),
            (lower, upper) => lower.as_ref().or(upper.as_ref()).map_or(zero.clone(), Bounds::exactly),
        };
        if start != zero {
            for (row, value) in terms {
                sides[row.index()] = sides[row.index()].plus(&start.scaled(&-value));
            }
        }
    }
    let straddles = |side: &Bounds| side.both().is_some_and(|(a, b)| a.is_negative() && b.is_positive());
    let Some(row) = sides.iter().position(straddles) else { return Ok(sides) };
    let boxed = |(terms, bounds): (&Terms, &Bounds)| {
        bounds.both().is_some_and(|(lower, upper)| lower < upper) && terms.iter().any(|t| t.0.index() == row)
    };
    let column = columns.iter().zip(program.bounds()).position(boxed).expect("a box makes the range");
    Err(SolveError::NotLeontief(format!(
        "{} has two bounds, between which the right side of row {} can change its sign",
        program.describe(column),
        program.rows[row].name
    )))
}

fn describe_row(program: &Program, (row, negated): (Var, bool)) -> String {
    let note = if negated { " (negated for its right side)" } else { "" };
    format!("row {}{note}", program.rows[row.index()].name)
}

fn explain(program: &Program, misfit: &Misfit, moves: &[Option<Move>]) -> String {
    let Move { column, down } = moves[misfit.constraint].expect("the rest of a box has one entry");
    let [first, second] = misfit.heads.map(|head| describe_row(program, head));
    let fault = if down { "has no lower bound, and negative" } else { "has positive" };
    format!("{} {fault} entries in {first} and {second}", program.describe(column))
}

/// Whether a move is that of an integer column, which a whole demand could make fractional through this head.
fn breaks_integer(program: &Program, step: Option<Move>, head: &Rational) -> bool {
    step.and_then(|step| program.columns.get(step.column)).is_some_and(|own| own.integer) && !head.abs().is_one()
}

/// Whole weights leave the reasons without cycles, so whole demands draw whole amounts of each row's supply.
/// A column's move is that amount divided by its positive entry.
fn check_integral(program: &Program, pair: &Pair, moves: &[Option<Move>]) -> Result<(), String> {
    for (index, step) in moves.iter().enumerate() {
        let (Some(Move { column, .. }), Some((_, head))) = (step, pair.head(index)) else { continue };
        if breaks_integer(program, *step, head) {
            return Err(format!("{} has the positive entry {}, not 1", program.describe(*column), head.abs()));
        }
        if !pair.has_whole_weights(index) {
            let name = program.describe(*column);
            return Err(format!("{name} has an entry that is no whole multiple of its positive entry"));
        }
    }
    let Some(var) = pair.objective.iter().position(|side| !side.is_integer()) else { return Ok(()) };
    Err(match program.rows.get(var) {
        Some(row) => format!("the right side of row {} is not whole", row.name),
        None => {
            let index = (0..moves.len()).find(|&index| pair.head(index).is_some_and(|h| h.0.index() == var));
            let step = index.and_then(|index| moves[index]).expect("a box has a move");
            format!("the bounds of {} are not whole", program.describe(step.column))
        }
    })
}
