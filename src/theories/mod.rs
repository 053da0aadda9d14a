//! Theory solvers for DPLL(T): they follow a search's literals, and answer with conflicts and propagations.

pub(crate) mod arithmetic;
mod dispatch;

pub(crate) use dispatch::Theories;
