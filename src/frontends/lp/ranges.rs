//! Joins rows that state one range: the same sum, once with a lower and once with an upper bound.
//!
//! HiGHS writes a range so in LP files. Left apart, the two rows would give a column two positive entries.

use hashbrown::HashMap;

use super::outcome::SolveError;
use super::pair::Evidence;
use super::primal_form;
use super::program::{Bounds, Program};

/// Solves in Leontief form, with ranges joined if it is refused as it stands.
pub(super) fn solve(program: &Program) -> Result<(Evidence, Evidence), SolveError> {
    let refusal = match primal_form::solve(program) {
        Err(refusal @ SolveError::NotLeontief(_)) => refusal,
        result => return result,
    };
    let ranges = ranges(program);
    if ranges.is_empty() {
        return Err(refusal);
    }
    let mut joined = program.clone();
    for &(lower, upper) in &ranges {
        joined.rows[lower].bounds.upper = joined.rows[upper].bounds.upper.take();
    }
    let (mut primal, mut dual) = primal_form::solve(&joined)?;
    for prices in [primal.as_mut().err(), dual.as_mut().ok()].into_iter().flatten() {
        for &(lower, upper) in &ranges {
            // A negative price belongs to the upper bound, whose row was left free, with the price 0.
            if prices[lower].is_negative() {
                prices.swap(lower, upper);
            }
        }
    }
    Ok((primal, dual))
}

/// The row of the lower bound and that of the upper bound, for each range that is not empty.
fn ranges(program: &Program) -> Vec<(usize, usize)> {
    let mut sums = vec![Vec::new(); program.rows.len()];
    for entry in &program.entries {
        sums[entry.row].push((entry.column, &entry.value));
    }
    for sum in &mut sums {
        sum.sort_unstable();
    }
    let rows = || program.rows.iter().zip(&sums).enumerate().map(|(index, (row, sum))| (index, &row.bounds, sum));
    let mut lower_bounds = HashMap::new();
    for (row, bounds, sum) in rows() {
        if let Bounds { lower: Some(least), upper: None } = bounds {
            lower_bounds.insert(sum, (row, least));
        }
    }
    let range = |(row, bounds, sum): (usize, &Bounds, _)| {
        let Bounds { lower: None, upper: Some(greatest) } = bounds else { return None };
        lower_bounds.remove(sum).filter(|(_, least)| *least <= greatest).map(|(lower, _)| (lower, row))
    };
    rows().filter_map(range).collect()
}
