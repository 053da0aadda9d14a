//! Theory solvers for DPLL(T): they follow a search's literals, and answer with conflicts and propagations.
//!
//! `arithmetic` is the public plugin, and knows none of the others. `congruence` and `arrays` know no arithmetic.
//! `combination` makes the three agree on a model, `counts` knows literals alone, and `dispatch` shows them all to the
//! search as one theory.

pub(crate) mod arithmetic;
mod arrangement;
mod arrays;
mod axiom;
mod combination;
pub(crate) mod congruence;
pub(crate) mod counts;
mod dispatch;

pub(crate) use axiom::{Axiom, Demand};
pub(crate) use combination::{Combination, shape};
pub(crate) use dispatch::Theories;
