//! Cutting planes, each found as a coordinate of the lattice whose value is not whole.
//!
//! - If the equations fix a coordinate at a fraction, they have no whole solution. This solves them as Diophantine
//!   equations (Griggio), and covers the gcd test.
//! - If whole steps change a column only by multiples of some size, its bound can be rounded to the last such
//!   multiple. This is a Chvátal-Gomory cut.
//! - If the tight rows fix a coordinate at a fraction, a split on it removes the whole face that they span. These
//!   are the cuts from proofs of Dillig, Dillig and Aiken, by the Hermite normal form.

use super::lattice::{Coordinate, Lattice};
use crate::base::limits::Unknown;
use crate::base::number::Rational;
use crate::engines::simplex::{BoundKind, Column, Delta, Simplex};

/// A Chvátal-Gomory cut: a column moves in steps, and its value lies past the last step before its bound.
pub(super) struct Rounding {
    step: Rational,
    /// The coordinate that counts the steps.
    pub count: Coordinate,
}

/// The cut of the longest step among those that rest on no variable being fixed. Such a cut holds in many branches.
/// Requires a lattice that has the fixed variables.
pub(super) fn general(lattice: &mut Lattice, simplex: &Simplex) -> Result<Option<Coordinate>, Unknown> {
    let sums = lattice.columns.iter().filter(|&&column| simplex.columns().var(column).is_none());
    let (equations, others): (Vec<Column>, Vec<Column>) = sums.partition(|&&column| simplex.bounds().is_fixed(column));
    if let Some(coordinate) = fixed_fraction(lattice, &equations, simplex)? {
        return Ok(Some(coordinate));
    }
    if lattice.is_spent() {
        return Ok(None);
    }
    let cuts = others.into_iter().filter_map(|column| rounding(lattice, column, simplex));
    Ok(cuts.max_by(|a, b| a.step.cmp(&b.step)).map(|cut| cut.count))
}

/// Eliminates columns from the lattice, until their values fix a coordinate that is not whole.
pub(super) fn fixed_fraction(
    lattice: &mut Lattice,
    columns: &[Column],
    simplex: &Simplex,
) -> Result<Option<Coordinate>, Unknown> {
    for &column in columns {
        if let Some(coordinate) = lattice.eliminate(column, &simplex.control)?
            && !coordinate.value.is_integer()
        {
            return Ok(Some(coordinate));
        }
    }
    Ok(None)
}

pub(super) fn rounding(lattice: &mut Lattice, column: Column, simplex: &Simplex) -> Option<Rounding> {
    if simplex.bounds().is_free(column) {
        return None;
    }
    let (step, count) = lattice.steps(column).filter(|(_, count)| !count.value.is_integer())?;
    let is_out_of_bounds = |whole: Rational| {
        let mut value = simplex.value(column);
        value.add_product(&step, &Delta::from(whole).minus(&count.value));
        simplex.bounds().violated(column, &value).is_some()
    };
    let below = count.value.floor();
    (is_out_of_bounds(below.clone()) || is_out_of_bounds(below + Rational::ONE)).then_some(Rounding { step, count })
}

/// A cut from those of the inequalities that are tight. Splits that come of splits have ever larger coefficients,
/// which cost more than they bring, so their size is limited.
pub(super) fn from_proof(
    lattice: &mut Lattice,
    inequalities: &[Column],
    simplex: &Simplex,
) -> Result<Option<Coordinate>, Unknown> {
    let is_tight = |column: &Column| {
        let value = simplex.value(*column);
        BoundKind::BOTH.iter().any(|&kind| simplex.bounds().value(*column, kind) == Some(&value))
    };
    let tight: Vec<Column> = inequalities.iter().copied().filter(is_tight).collect();
    let most_bits = simplex.control.tuning.cut_coefficient_bits as u64;
    let found = fixed_fraction(lattice, &tight, simplex)?;
    Ok(found.filter(|coordinate| coordinate.terms.iter().all(|term| term.1.bits() <= most_bits)))
}
