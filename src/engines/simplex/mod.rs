//! An exact simplex for rows of any signs (Dutertre and de Moura). It knows no literals and no text.
//!
//! Each variable and each distinct sum is a *column*, and a constraint is a bound on one.
//!
//! | Files | Their job |
//! |---|---|
//! | `columns`, `bounds`, `delta`, `values` | That vocabulary |
//! | `tableau`, `state` | The pivot, and the invariants |
//! | `repair`, `optimize` | The two algorithms |
//! | `guide` | What happens when one runs long: `float` solves a `snapshot`, and `vertex` makes that exact |
//! | `lu` | Sparse factorisation, for both of those |
//! | `solver` | What callers use |

mod bounds;
mod columns;
mod delta;
mod float;
mod guide;
mod lu;
mod optimize;
mod repair;
mod snapshot;
mod solver;
mod state;
mod tableau;
mod values;
mod vertex;

pub(crate) use bounds::{Bound, BoundKind};
pub(crate) use columns::{Column, Columns};
pub(crate) use delta::Delta;
pub(crate) use float::{FloatSimplex, Proposal};
pub(crate) use snapshot::{Combination, Snapshot};
pub(crate) use solver::Simplex;
pub(crate) use state::{Optimum, Stuck};
pub(crate) use tableau::effort;
pub(crate) use vertex::Vertex;
