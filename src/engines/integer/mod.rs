//! Whole values for the Int variables of a simplex. It knows no literals and no text.
//!
//! Every technique ends in a solution or in a *split*: the two *branches* `sum <= k` and `sum >= k + 1`, for whole
//! coefficients over Int variables, where the present values lie in between. A cutting plane is a split with one
//! branch that fails at once. So whoever searches needs only Farkas sums, and so do proofs.
//!
//! | File | Its job |
//! |---|---|
//! | `splitter` | Which technique has its turn |
//! | `branching` | The variable on which branch and bound splits |
//! | `lattice` | The change of variables that the following share |
//! | `cuts` | Cutting planes: the gcd test, Chvátal-Gomory rounding, cuts from proofs |
//! | `cube` | Rounding, and the unit cube test |
//! | `reduce` | Lattice basis reduction |
//! | `maximize` | Branch and bound for an objective, with a search of its own and no proof |

mod branching;
mod cube;
mod cuts;
mod lattice;
mod maximize;
mod reduce;
mod splitter;

pub(crate) use maximize::{Estimate, maximize};
pub(crate) use splitter::Splitter;
