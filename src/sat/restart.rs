//! When to restart: when recent conflicts yield clauses that are worse than usual (Audemard and Simon).

/// The fewest conflicts between two restarts.
const GAP: u64 = 20;
/// By what factor the recent glue has to exceed the usual.
const MARGIN: f64 = 1.1;

/// The conflicts before the first stable stretch.
const FIRST_STRETCH: u64 = 500;

#[derive(Debug, Default)]
pub(super) struct Restarts {
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
    last_restart: u64,
}

impl Restarts {
    pub fn on_conflict(&mut self, glue: u16) {
        self.conflicts += 1;
        for (average, window) in [(&mut self.recent_glue, 32), (&mut self.usual_glue, 4096)] {
            *average += (f64::from(glue) - *average) / self.conflicts.min(window) as f64;
        }
    }

    /// Whether the search is in a stretch that follows a target, which suits satisfiable problems. These take
    /// turns with stretches that do not, and both grow longer.
    pub fn is_stable(&self) -> bool {
        (self.conflicts / FIRST_STRETCH).isqrt() % 2 == 1
    }

    /// Whether to restart now.
    pub fn is_due(&mut self) -> bool {
        let due = self.conflicts >= self.last_restart + GAP && self.recent_glue > MARGIN * self.usual_glue;
        if due {
            self.last_restart = self.conflicts;
        }
        due
    }
}
