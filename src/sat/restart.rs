//! Glucose restarts (Audemard and Simon): the search starts over when recent conflicts yield clauses of more glue than
//! usual. Glue is the number of decision levels in a clause, also known as its LBD.

use crate::base::tuning::Tuning;

#[derive(Debug, Default)]
pub(super) struct Restarts {
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
    last_restart: u64,
    is_stable: bool,
}

impl Restarts {
    pub fn on_conflict(&mut self, glue: u16, tuning: &Tuning) {
        self.conflicts += 1;
        let averages =
            [(&mut self.recent_glue, tuning.recent_glue_window), (&mut self.usual_glue, tuning.usual_glue_window)];
        for (average, window) in averages {
            *average += (f64::from(glue) - *average) / self.conflicts.min(window) as f64;
        }
        self.is_stable = (self.conflicts / tuning.first_stable_phase).isqrt() % 2 == 1;
    }

    /// Whether the search is in a stable phase, which follows a target and suits satisfiable problems. These take
    /// turns with phases that do not, and both grow longer.
    pub fn is_stable(&self) -> bool {
        self.is_stable
    }

    pub fn is_due(&self, tuning: &Tuning) -> bool {
        let margin = (100 + tuning.restart_margin) as f64 / 100.0;
        self.conflicts >= self.last_restart + tuning.restart_gap && self.recent_glue > margin * self.usual_glue
    }

    pub fn on_restart(&mut self) {
        self.last_restart = self.conflicts;
    }
}
