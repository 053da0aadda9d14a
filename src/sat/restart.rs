//! When to restart.

#[derive(Debug, Default)]
pub(super) struct Restarts {
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
    since_restart: u64,
    /// Knuth's reluctant doubling, which yields the Luby sequence.
    luby: (u64, u64),
}

impl Restarts {
    pub fn on_conflict(&mut self, glue: u16) {
        self.conflicts += 1;
        self.since_restart += 1;
        let blend = |average: &mut f64, window: u64| {
            *average += (f64::from(glue) - *average) / window.min(self.conflicts) as f64;
        };
        blend(&mut self.recent_glue, 32);
        blend(&mut self.usual_glue, 4096);
    }

    /// Whether to restart now.
    pub fn is_due(&mut self) -> bool {
        let unit = crate::tune!("LUBY", 0) as u64;
        let due = if unit > 0 {
            self.since_restart >= unit * self.luby.1.max(1)
        } else {
            self.since_restart >= crate::tune!("GAP", 20) as u64
                && self.recent_glue > crate::tune!("MARGIN", 110) as f64 / 100.0 * self.usual_glue
        };
        if due {
            self.since_restart = 0;
            let (u, v) = self.luby;
            self.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        }
        due
    }
}
