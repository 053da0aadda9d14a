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
    /// Repeated lowerings in one check before its reasons are first solved exactly.
    horn_first_settling: usize = 4, 1..=1000;
    /// A long row sits out one round of a check for each so many tails.
    horn_tails_per_turn: usize = 32, 1..=4096;
    /// A round of so many rows is taken in the order in which they lie in memory.
    horn_sorted_round: usize = 4096, 1..=1 << 20;
    /// A system of so many rows outgrows the cache, so rows are read ahead of their turn.
    horn_preloaded_rows: usize = 1 << 15, 0..=1 << 24;
    /// A check that starts with so many rows takes the strongly connected components in topological order.
    horn_ordered_rows: usize = 256, 1..=1 << 20;
    /// Bits in a fraction from which a row is compared with it before the row's sum is reduced.
    horn_long_fraction: u64 = 512, 0..=1 << 16;
    /// Variables in a gain cycle from which its reasons are guessed in floats, and solved by p-adic lifting.
    horn_large_component: usize = 24, 2..=1000;
    /// Products for each weight up to which a gain cycle counts as sparse, and is eliminated in fractions.
    horn_sparse_products: usize = 2, 0..=100;
    /// Eliminations in floats after which a guess of the reasons is used as it is.
    horn_guess_rounds: usize = 64, 1..=256;
    /// Passes over the rows between two of those eliminations.
    horn_guess_sweeps: usize = 32, 1..=256;
    /// Splits for each row that the engine's branch and bound gets before the simplex takes over.
    horn_splits_per_row: usize = 10, 0..=1000;

    // The simplex.

    // Integers.

    // The CDCL search.

    // The arithmetic plugin.

    // Congruence, arrays and their combination.

    // Preprocessing and encoding.

    // Cores and objectives.
}
