//! The branching rule of branch and bound (Land and Doig): which fractional variable to split on.
//!
//! A variable with few values left is soon fixed, so the narrowest range goes first. Now and then any variable has
//! its turn, so that none is passed over for ever.

use crate::engines::simplex::{BoundKind, Column, Simplex};

/// The Int variables whose values are not whole. Requires a successful check.
pub(super) fn fractional(simplex: &Simplex) -> Vec<Column> {
    let columns = simplex.columns();
    let is_fractional = |column: &Column| columns.is_int(*column) && !simplex.value(*column).is_integer();
    columns.variables().iter().copied().filter(is_fractional).collect()
}

/// The variable for the split of this number.
pub(super) fn pick(fractional: &[Column], split: usize, simplex: &Simplex) -> Option<Column> {
    let takes_any = (split + 1).is_multiple_of(simplex.control.tuning.random_branch_period);
    let scattered = |column: Column| (column.index() as u32 ^ split as u32).wrapping_mul(0x9e37_79b9);
    let range = |column: Column| match BoundKind::BOTH.map(|kind| simplex.bounds().value(column, kind)) {
        _ if takes_any => 0,
        [Some(lower), Some(upper)] => (&upper.finite - &lower.finite).bits(),
        [None, None] => u64::MAX,
        _ => u64::MAX - 1,
    };
    fractional.iter().copied().min_by_key(|&column| (range(column), scattered(column)))
}
