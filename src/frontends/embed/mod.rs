//! SMT-LIB for the hosts of the plugin and the users of `System`, neither of which knows any text.
//!
//! `symbols` reads atoms over named variables, `print` writes rows with those names, and `problem` turns a whole
//! script into clauses and atoms, after `purify` has taken out its functions.
//! `owner` is what they need of a `Theory` or a `System`.

mod owner;
mod print;
mod problem;
mod purify;
mod symbols;

pub use owner::Owner;
pub use problem::Problem;
pub use purify::Application;
pub use symbols::Symbols;
