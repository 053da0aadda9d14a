//! The theory of arrays, as lemmas on demand over the congruence closure.
//!
//! A store links two classes of arrays that agree at every index but one. Classes that are linked by stores at indices
//! other than `i` are *weakly equivalent at `i`* (Christ and Hoenicke), and must hold the same element there. An
//! assignment in which they all do has a model, which `model` builds. Otherwise `lemmas` instantiates read over write
//! along the paths that show the fault. There are finitely many pairs of a store and an index, so this ends.
//!
//! Extensionality is left to the caller, who knows which arrays have to differ.

mod lemmas;
mod model;
mod parallel;
mod weak;

pub(super) use lemmas::lemmas;
pub(super) use model::values;
pub(super) use parallel::parallel_stages;
pub(super) use weak::StoreGraph;
