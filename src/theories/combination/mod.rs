//! Model-based theory combination (de Moura and Bjørner) of the congruence closure, arrays and arithmetic.
//!
//! The closure and the arithmetic plugin each follow the search on their own. They meet only in equality atoms, which
//! both may know. Once both accept an assignment, `examine` holds the closure's classes against the plugin's values.
//! If they agree, `model` joins them. If not, it demands lemmas, and the search goes on. The plugin is used through its
//! public protocol alone, and arithmetic input makes no `Combination` at all.

mod examine;
mod model;
mod offsets;
mod state;

pub(crate) use state::{Combination, shape};
