//! What all layers share: exact numbers, linear constraints, literals, limits and tuning.

pub(crate) mod input;
pub(crate) mod limits;
pub(crate) mod linear;
pub(crate) mod lit;
pub(crate) mod number;
pub(crate) mod tuning;
