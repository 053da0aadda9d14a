//! Generated sequences of calls on the plugin, with every answer judged by the oracle.
//!
//! The seeds are fixed. `GAINFREE_CASES=100 cargo test --test theory_properties` runs 100 times as many.

#[path = "support/caller.rs"]
mod caller;
#[path = "support/equalities.rs"]
mod equalities;
#[path = "support/oracle.rs"]
mod oracle;
#[path = "support/random.rs"]
mod random;
#[path = "support/runs.rs"]
mod runs;

use equalities::searches;
use random::Shape;
use runs::{long_runs, short_runs};

macro_rules! families {
    ($($name:ident: $runs:ident, $shape:ident, $ints:literal Int, $reals:literal Real;)*) => {$(
        #[test]
        fn $name() {
            $runs((Shape::$shape, $ints, $reals));
        }
    )*};
}

families! {
    int_differences: short_runs, Difference, 5 Int, 0 Real;
    real_differences: short_runs, Difference, 0 Int, 5 Real;
    differences_of_both_sorts: short_runs, Difference, 3 Int, 3 Real;
    int_differences_then_more: short_runs, NearlyDifference, 5 Int, 0 Real;
    real_differences_then_more: short_runs, NearlyDifference, 0 Int, 4 Real;
    unit_positive_integers: short_runs, UnitPositive, 4 Int, 0 Real;
    gain_cycles: short_runs, Horn, 0 Int, 4 Real;
    boxed_integers: short_runs, Horn, 3 Int, 0 Real;
    boxed_mixed: short_runs, Horn, 2 Int, 2 Real;
    beyond_horn: short_runs, Outside, 1 Int, 3 Real;
    real_horn_rows_then_more: short_runs, NearlyHorn, 0 Int, 4 Real;
    real_rows_of_any_signs: short_runs, Linear, 0 Int, 4 Real;
    mixed_rows_of_any_signs: short_runs, Linear, 2 Int, 2 Real;
    equalities_among_int_differences: searches, Difference, 3 Int, 0 Real;
    equalities_among_real_differences: searches, Difference, 0 Int, 4 Real;
    equalities_among_horn_rows: searches, Horn, 0 Int, 4 Real;
    equalities_among_any_rows: searches, Linear, 0 Int, 4 Real;
    equalities_among_boxed_integers: searches, Linear, 2 Int, 1 Real;
    long_int_differences: long_runs, Difference, 8 Int, 0 Real;
    long_real_differences: long_runs, Difference, 0 Int, 8 Real;
    long_gain_cycles: long_runs, Horn, 0 Int, 4 Real;
    long_rows_of_any_signs: long_runs, Linear, 0 Int, 4 Real;
}

#[test]
fn int_rows_of_any_signs() {
    let tally = short_runs((Shape::Linear, 3, 0));
    assert!(tally.splits >= 10, "{tally:?}");
}
