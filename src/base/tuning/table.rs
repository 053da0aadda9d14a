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
    /// The pivots of one check after which only Bland's rule is used.
    bland_pivots: usize = 1000, 0..=100_000;
    /// How many more it waits for each variable.
    bland_pivots_per_variable: usize = 4, 0..=100;
    /// The work of one exact check, in entries of the tableau, after which floats guide it.
    float_work: usize = 200_000, 0..=1 << 40;
    /// How much more it waits for each coefficient of the sums.
    float_work_per_entry: usize = 40, 0..=10_000;
    /// The pivots of the simplex in floats, for each of its columns, before it gives up.
    float_pivots_per_column: usize = 50, 1..=1000;
    /// The most updates of the factors of a basis before they are computed afresh.
    refactor_period: usize = 100, 1..=1000;
    /// The entries of the tableau, for each coefficient of the sums, past which it starts again from the first basis.
    tableau_fill: usize = 4, 0..=10_000;
    /// The entries that the tableau may have in any case.
    tableau_entries: usize = 250_000, 0..=1 << 40;

    // Integers.
    /// One branch in so many is on any fractional variable, and not on that of the narrowest range.
    random_branch_period: usize = 8, 1..=64;
    /// The entries that the lattice may compute for each column of the simplex and each branch on a variable.
    lattice_share: usize = 20, 1..=1000;
    /// What such a branch costs beside its columns, counted in columns.
    split_overhead: usize = 50, 1..=1000;
    /// The work of elimination, in entries, after which a turn of the lattice is first cut short.
    lattice_allowance: usize = 4_000_000, 10..=1 << 40;
    /// One turn of the lattice in so many makes no Chvátal-Gomory cut.
    cut_pause_period: usize = 4, 2..=16;
    /// One turn in so many makes a cut from the tight rows, in place of a split from basis reduction.
    proof_cut_period: usize = 3, 2..=16;
    /// The most bits in a coefficient of a cut from the tight rows.
    cut_coefficient_bits: usize = 12, 6..=64;
    /// The most directions that basis reduction takes.
    reduction_directions: usize = 64, 8..=256;
    /// The most entries of their matrix.
    reduction_entries: usize = 20_000, 1000..=1_000_000;
    /// The steps that basis reduction takes a column with one bound to have room for. With none, it is the square.
    reduction_open_room: usize = 1000, 100..=100_000;

    // The CDCL search.
    /// The conflicts after which a problem counts as hard, beside one for every `hard_vars_per_conflict` variables.
    hard_conflicts: u64 = 50, 0..=10_000;
    /// The variables for which a problem may take one more conflict before it counts as hard.
    hard_vars_per_conflict: u64 = 256, 1..=10_000;
    /// The per cent by which each conflict lowers the activities of variables.
    activity_decay: u64 = 5, 1..=50;
    /// The fewest conflicts between two restarts.
    restart_gap: u64 = 20, 1..=10_000;
    /// The per cent by which the recent glue has to exceed the usual for a restart.
    restart_margin: u64 = 10, 0..=100;
    /// The conflicts over which the recent glue is averaged.
    recent_glue_window: u64 = 32, 1..=1000;
    /// The conflicts over which the usual glue is averaged.
    usual_glue_window: u64 = 4096, 2..=100_000;
    /// The conflicts before the search first follows target phases.
    first_stable_phase: u64 = 500, 1..=100_000;
    /// The conflicts before the first reduction of the learned clauses.
    first_reduction: u64 = 1000, 2..=100_000;
    /// How many more conflicts each further reduction waits.
    reduction_delay: u64 = 150, 1..=10_000;
    /// The per cent of the unused learned clauses that a reduction keeps.
    reduction_survivors: usize = 25, 0..=100;
    /// The most glue of a learned clause that survives a second reduction without a use.
    lasting_glue: u16 = 3, 0..=100;
    /// The words that the theory's conflicts and explanations may take before they are swept out.
    garbage_words: usize = 1 << 20, 0..=1 << 24;
    /// The most literals in a conflict of the theory that is kept as a clause.
    longest_kept_conflict: usize = 4, 0..=100;
    /// The reductions before which no clause is vivified.
    vivify_delay: u64 = 2, 0..=100;
    /// The assignments of the search for each that vivification may take.
    vivify_share: u64 = 5, 1..=100;
    /// The most glue of a clause to vivify. Others seldom live long enough to repay the work.
    vivify_glue: u16 = 8, 3..=100;
    /// The fewest binary clauses that a literal must make unit for failed-literal probing to try it.
    probe_implications: usize = 3, 0..=100;
    /// The assignments that failed-literal probing may take for each variable.
    probe_effort: usize = 4, 1..=100;
    /// The assignments for each variable after which a search asks for the bounds that hold in all cases.
    cases_patience: u64 = 24, 0..=1000;
    /// The most literals in a clause whose cases are shown to the theory.
    widest_choice: usize = 64, 4..=1000;
    /// The most consequences of one case that the theory is shown.
    largest_case: usize = 64, 8..=1000;
    /// The propagations for each variable that finding those consequences may take.
    cases_effort: usize = 20, 4..=1000;
    /// The decisions that the short search for a lemma's new atom gets for each premise.
    goal_patience: usize = 16, 1..=1000;
    /// The most literals of a clause that relevancy searches for a true one.
    relevancy_scan: usize = 256, 1..=10_000;
    /// The splits on integers under one assignment before the search first tries a random other.
    split_patience: u64 = 100, 2..=10_000;
    /// The bits in the coefficients of a split that count as one more split.
    bits_per_split: u64 = 256, 64..=10_000;
    /// The atoms of splits that stay for good. Later ones live in a scope that is emptied when it is full.
    lasting_splits: u64 = 200, 1..=10_000;
    /// The atoms that this scope holds at first.
    first_split_room: u64 = 1000, 3..=10_000;

    // The arithmetic plugin.

    /// Benders decomposition needs this many variables for each term of a row that is not Horn.
    benders_vars_per_link: usize = 4, 0..=64;
    /// It needs this many facts. With fewer, the fill-in of a tableau costs little.
    benders_facts: usize = 500, 0..=100_000;
    /// It needs this percentage of the atoms to be facts, since each decision starts its exchange of cuts again.
    benders_fact_percent: usize = 50, 0..=100;
    /// The cuts of one exchange for each linking variable, past which one simplex takes all rows.
    benders_rounds_per_link: usize = 20, 1..=1000;
    /// Beside a simplex, lemmas over new atoms need this many variables for each term of a row that is not Horn.
    lemma_vars_per_link: usize = 8, 0..=64;
    /// The new atoms that lemmas may have for each atom of the input.
    lemma_atoms_per_atom: usize = 4, 2..=16;
    /// A conflict is decomposed only if it runs through this many levels. With fewer it has too few paths.
    decomposition_levels: usize = 6, 1..=64;
    /// The long conflicts that pass before the first is decomposed.
    decomposition_first_pause: u64 = 40, 0..=10_000;
    /// The percentage by which that pause grows after a decomposition that has brought no fact.
    decomposition_pause_growth: u64 = 50, 0..=400;
    /// After one whose sums were mostly new and did not become facts, the pause doubles and grows by this many.
    decomposition_backoff: u64 = 100, 0..=10_000;
    /// The conflicts after a pop that are searched for a variable that bounds can be relative to.
    anchor_conflicts: usize = 200, 20..=10_000;
    /// Constructive disjunction looks at each term this often at most. Bounds can creep round a cycle for ever.
    disjunction_effort: usize = 20, 4..=200;
    /// It leaves out a longer row, which would put all its other variables behind the bound of each.
    disjunction_longest_row: usize = 64, 4..=1000;
    /// Its passes over the rows of one case.
    disjunction_passes: usize = 4, 1..=16;
    /// The bits of a bound that it keeps.
    disjunction_bits: u64 = 4096, 16..=65_536;
    /// How often one batch of Horn rows may raise a lower bound. These can creep round a cycle for ever.
    lower_bound_raises: usize = 2, 1..=16;
    /// The bits of a lower bound that is passed on through Horn rows.
    lower_bound_bits: u64 = 128, 16..=4096;
    /// The simplex propagates bounds through sums up to this length. A longer one seldom has enough bounds.
    propagation_longest_sum: usize = 32, 3..=1000;
    /// The places that are tried for a group of shared terms, before it stays where others are.
    separation_tries: usize = 16, 4..=64;
    /// The rows and values that the search for true equality atoms may look at for each check.
    equality_effort: usize = 16, 16..=1000;
    /// How far that search may run ahead of its share.
    equality_allowance: usize = 50_000, 10_000..=1_000_000;

    // Congruence, arrays and their combination.
    /// The fewest nodes on a path of equalities for which lemmas of transitivity are made and used.
    transitivity_path: usize = 6, 3..=64;
    /// The explanations that have to use two equalities in a row before that step becomes a lemma.
    transitivity_uses: u32 = 8, 1..=1000;
    /// The explanations between the first such lemma and the pause in which all are added.
    transitivity_delay: usize = 30, 0..=1000;
    /// The conflicts of a check before it looks for symmetric constants.
    symmetry_conflicts: u64 = 50, 0..=10_000;
    /// Whether arithmetic gets an equality with one of its operands at once (1), or like any other on demand (0).
    eager_rows: usize = 1, 0..=1;

    // Counts.
    /// 1 leaves all counts to arithmetic.
    counts_off: u8 = 0, 0..=1;
    /// The most bits in a weight of an equation over Ints that are 0 or 1, beyond which it is left to the lattice.
    lattice_weight_bits: u64 = 10, 3..=64;
    /// The conflicts after which counts get their linear relaxation, and a `distinct` its value literals.
    strengthening_conflicts: u64 = 200, 0..=10_000;
    /// The multiplications in the first turn of a search with that relaxation.
    first_relaxation_turn: u64 = 20_000_000, 20_000..=100_000_000;
    /// How many times as long its turns are as those without it while it finds the conflicts, and the other way round.
    relaxation_bias: u64 = 4, 1..=100;
    /// The most entries in its tableau.
    relaxation_entries: usize = 2_000_000, 200..=10_000_000;

    // Preprocessing and encoding.
    /// The most bits in a coefficient of a definition that is copied. A chain with gains would grow them without end.
    definition_bits: u64 = 32, 1..=256;
    /// Before a search is strengthened again, it waits one more conflict for so many variables.
    strengthening_vars: u64 = 64, 1..=1000;
    /// 1 solves no equation.
    elimination_off: u8 = 0, 0..=1;
    /// The most variables in a solved form that is kept, and that may be copied into any number of rows.
    short_definition: usize = 24, 3..=100;
    /// The definitions in a chain of such forms from which on they are.
    long_chain: usize = 64, 2..=1000;
    /// The most rows into which a count is copied in place of a symbol that it defines.
    count_definition_uses: usize = 16, 4..=1000;
    /// The most terms of a `distinct` whose pairs are all stated at once.
    eager_distinct: usize = 40, 2..=1000;
    /// The same where there are functions or arrays.
    eager_distinct_with_functions: usize = 400, 2..=1000;
    /// The most values for each term of a `distinct` that gets value literals.
    values_per_term: i64 = 3, 2..=100;
    /// The most value literals of one `distinct`.
    most_value_literals: u64 = 20_000, 100..=1_000_000;
    /// The most `ite`s in an atom that is split on one of them.
    most_lifted_ites: usize = 3, 0..=6;
    /// The atoms that may be split on one `ite`, where a variable in its place would lead out of difference logic.
    lifts_per_ite: u8 = 255, 1..=255;
    /// The splits that all `ite`s with constant leaves may take together, beyond what each allows.
    spare_lifts: usize = 200_000, 0..=1_000_000;
    /// The fewest nested `ite`s that get a selector for each leaf.
    fewest_tree_ites: usize = 3, 1..=100;

    // Proofs.
    /// A proof opens an `ite` below at most this many others, which keeps its case splits linear in the input.
    proof_openings: u8 = 3, 0..=100;
    /// With no more failing constants than this in a case split, a proof strikes each by itself.
    proof_struck_singly: usize = 2, 0..=100;

    // Cores and objectives.
    /// How many models may be rotated in vain, without showing any member of a core to be needed.
    futile_rotations: usize = 3, 0..=100;
    /// A turn of MaxSMT has a budget of conflicts. Each search in it is charged this many on top of its own.
    maxsmt_search_cost: u64 = 4, 1..=4;
    /// The new terms in assumptions after which a script takes them back.
    assumed_terms: usize = 4096, 0..=1_000_000;
    /// The fewest members of a core whose minimisation rotates models.
    rotation_members: usize = 16, 0..=1000;
    /// The conflicts in the first turn of MaxSMT from below, and in that from above.
    first_maxsmt_turn: u64 = 400, 1..=100_000;
    /// The better assignments that are sought before branch and bound runs on a relaxation of the assertions.
    relaxation_rounds: usize = 2, 0..=100;
    /// Its work, in entries that floats visit.
    relaxation_work: usize = 20_000_000, 2000..=1 << 32;
    /// How many times that it may take if the relaxation is exact.
    relaxation_extension: usize = 1024, 1..=1 << 20;
    /// How often in a row it may double its work without narrowing the gap.
    relaxation_stalls: usize = 2, 0..=20;
}
