//! The one table of tuning: `name: type = default, least..=most`.
//!
//! Every value in a range must give right answers and let every search end. The least one should make its technique
//! run as early and as often as it can, since tests pick it most.

use std::ops::RangeInclusive;

pub(super) struct Entry {
    pub name: &'static str,
    pub meaning: &'static str,
    pub range: RangeInclusive<u64>,
    pub get: fn(&Tuning) -> u64,
    pub set: fn(&mut Tuning, u64),
}

macro_rules! table {
    ($($(#[doc = $meaning:literal])+ $name:ident: $type:ty = $default:expr, $range:expr;)*) => {
        /// The seed and the thresholds of all heuristics. They steer a search, and change no answer.
        ///
        /// ```
        /// use gainfree::{Solver, Tuning};
        ///
        /// Solver::new().set_tuning(Tuning::default().with_seed(7));
        /// println!("{}", Tuning::shuffled(7));
        /// ```
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Tuning {
            pub(crate) seed: u64,
            pub(crate) audit: bool,
            $($(#[doc = $meaning])+ pub(crate) $name: $type,)*
        }

        impl Default for Tuning {
            fn default() -> Self {
                Self { seed: 0, audit: cfg!(debug_assertions), $($name: $default,)* }
            }
        }

        pub(super) const ENTRIES: &[Entry] = &[$(Entry {
            name: stringify!($name),
            meaning: concat!($($meaning),+),
            range: $range,
            get: |tuning| tuning.$name as u64,
            set: |tuning, value| tuning.$name = value as $type,
        },)*];
    };
}

table! {
    // The Horn engine.

    // The simplex.

    // Integers.

    // The CDCL search.

    // The arithmetic plugin.

    // Congruence, arrays and their combination.

    // Preprocessing and encoding.

    // Cores and objectives.
}
