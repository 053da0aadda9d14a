//! SMT-LIB as data: terms, and the reader of scripts. Nothing here solves.

pub(crate) mod syntax;
pub(crate) mod term;
