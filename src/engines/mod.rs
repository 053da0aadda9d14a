//! Decision procedures for conjunctions of linear constraints. They know no literals and no text.

pub(crate) mod horn;
pub(crate) mod integer;
pub(crate) mod simplex;
