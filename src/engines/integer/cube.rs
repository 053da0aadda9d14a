//! Rounding, and the unit cube test (Bromberger and Weidenbach).
//!
//! Rounding each coordinate changes a column by at most half the sum of the directions' effects on it. So a real
//! solution that keeps this distance from every bound rounds to a whole one. Problems with much room, which lead
//! branching astray for ever, have such a solution.

use std::collections::BTreeMap;

use super::lattice::Lattice;
use crate::base::limits::Unknown;
use crate::base::number::Rational;
use crate::engines::simplex::{Bound, BoundKind, Column, Delta, Simplex, Stuck};

/// Moves to the nearest point of the lattice, if that is a solution.
pub(super) fn round(lattice: &Lattice, simplex: &mut Simplex) -> bool {
    let (columns, mut values) = (simplex.columns(), BTreeMap::<Column, Delta>::new());
    for direction in &lattice.directions {
        let Some(coordinate) = &direction.coordinate else { continue };
        let mut value = Delta::default();
        for (var, coefficient) in &coordinate.terms {
            value.add_product(coefficient, &simplex.value(columns.of_var(*var).expect("it has a column")));
        }
        let steps = Delta::from(value.round()).minus(&value);
        for (column, rate) in direction.effect.iter().filter(|entry| columns.var(entry.0).is_some()) {
            values.entry(*column).or_insert_with(|| simplex.value(*column)).add_product(rate, &steps);
        }
    }
    simplex.try_values(values)
}

/// Moves to a solution if the test finds one, and otherwise leaves the values as they are.
pub(super) fn test(lattice: &Lattice, simplex: &mut Simplex) -> Result<bool, Unknown> {
    let mut margins = BTreeMap::<Column, Rational>::new();
    for direction in lattice.directions.iter().filter(|direction| direction.coordinate.is_some()) {
        for (column, rate) in &direction.effect {
            margins.entry(*column).or_default().add_product(&Rational::new(1, 2), &rate.abs());
        }
    }
    let start = simplex.bounds().now();
    let variables = simplex.columns().variables().iter();
    let before: Vec<(Column, Delta)> = variables.map(|&variable| (variable, simplex.value(variable))).collect();
    let result = check_within(margins, simplex);
    simplex.undo(start);
    match result {
        Ok(()) if round(lattice, simplex) => Ok(true),
        Ok(()) => {
            simplex.try_values(before);
            Ok(false)
        }
        Err(Stuck::Conflict(_)) => Ok(false),
        Err(Stuck::Unknown(reason)) => Err(reason),
    }
}

/// Moves the bounds of columns inwards by their margins, and checks.
fn check_within(margins: BTreeMap<Column, Rational>, simplex: &mut Simplex) -> Result<(), Stuck> {
    for (column, margin) in margins {
        let mut margin = Delta::from(margin);
        if simplex.columns().is_int(column) {
            // A whole column keeps its bound if it is less than 1 past it.
            margin = margin.minus(&Delta { finite: Rational::ONE, tiny: Rational::MINUS_ONE });
        }
        for (kind, inwards) in [(BoundKind::Lower, Rational::ONE), (BoundKind::Upper, Rational::MINUS_ONE)] {
            let Some(mut value) = simplex.bounds().value(column, kind).cloned() else { continue };
            value.add_product(&inwards, &margin);
            simplex.assert(&Bound { column, kind, value }, 0)?;
        }
    }
    simplex.check()
}
