//! Whole values for the Int variables of a simplex. It knows no literals and no text.
//!
//! Every technique ends in a solution or in a *split*: `sum <= k` or `sum >= k + 1`, for whole coefficients over
//! Int variables, where the present values lie in between. A cutting plane is a split with one side that fails at
//! once. So whoever searches needs only Farkas sums, and so do proofs.
//!
//! `choose` takes the techniques in order of cost. They share the change of basis in `lattice`.

mod choose;
mod cube;
mod lattice;
mod reduce;

pub(crate) use choose::Splitter;
