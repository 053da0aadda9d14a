//! The values that steer heuristics, as run-time settings. None of them changes an answer.
//!
//! `table` lists them. Tests shuffle them, as CaDiCaL's model-based tester does, so that small problems reach the
//! techniques that only hard ones reach by default.

mod table;

use std::fmt;

pub use table::Tuning;

/// A name that the table does not have, or a value outside its range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TuningError(String);

impl fmt::Display for TuningError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for TuningError {}

/// The SplitMix64 finaliser: numbers that differ in one bit give unrelated results.
pub(crate) fn scatter(number: u64) -> u64 {
    let mixed = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

impl Tuning {
    /// Random values, the same for the same seed. Each is its default, the least of its range, or one in between of
    /// a random magnitude. This is for testing, and mostly slow.
    pub fn shuffled(seed: u64) -> Self {
        let (mut tuning, mut random) = (Self::default().with_seed(seed), seed);
        for entry in table::ENTRIES {
            random = scatter(random);
            let (least, most) = (*entry.range.start(), *entry.range.end());
            let magnitude = (random >> 8) % u64::from((most - least).max(1).ilog2() + 1);
            match random % 4 {
                0 => {}
                1 => (entry.set)(&mut tuning, most.min(least + ((random >> 16) & ((2 << magnitude) - 1)))),
                _ => (entry.set)(&mut tuning, least),
            }
        }
        tuning
    }

    /// The same values with another seed for the order of decisions. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether to check invariants, and to certify each conflict, explanation and lemma of a theory. A failed check
    /// panics. This is on in a debug build, and costs a large factor.
    #[must_use]
    pub fn with_audit(self, audit: bool) -> Self {
        Self { audit, ..self }
    }

    /// Sets one value by its name. The names are no stable interface: a release may add, change or drop any.
    pub fn set(&mut self, name: &str, value: u64) -> Result<(), TuningError> {
        let Some(entry) = table::ENTRIES.iter().find(|entry| entry.name == name) else {
            return Err(TuningError(format!("there is no tuning value named `{name}`")));
        };
        if !entry.range.contains(&value) {
            return Err(TuningError(format!("`{name}` takes {} to {}", entry.range.start(), entry.range.end())));
        }
        (entry.set)(self, value);
        Ok(())
    }
}

/// The table: a line `name = value` for each entry, with its range and its meaning.
impl fmt::Display for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for table::Entry { name, range, meaning, get, .. } in table::ENTRIES {
            writeln!(f, "{name} = {} ({} to {}):{meaning}", get(self), range.start(), range.end())?;
        }
        Ok(())
    }
}
