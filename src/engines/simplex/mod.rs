//! An exact simplex for rows of any signs (Dutertre and de Moura). It knows no literals and no text.
//!
//! Each variable and each distinct sum is a *column*, and a constraint is a bound on one. Read `columns` and
//! `bounds` for that vocabulary, `tableau` for the pivot, and `repair` for the algorithm.

mod bounds;
mod columns;
mod delta;
mod repair;
mod tableau;
mod values;

pub(crate) use bounds::{Bound, BoundKind};
pub(crate) use columns::{Column, Columns};
pub(crate) use delta::Delta;
pub(crate) use repair::{Simplex, Stuck};
