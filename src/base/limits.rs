//! The stated limits on input and work, and the means to stop a run from outside.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::tuning::Tuning;

/// Digits in one numeral.
pub(crate) const NUMERAL_DIGITS: usize = 100_000;
/// The size of an exponent in an MPS or LP file, where a few characters could otherwise fill the memory.
pub(crate) const DECIMAL_EXPONENT: u32 = 1000;
/// Bits in a constant or a coefficient that a term computes.
pub(crate) const TERM_NUMBER_BITS: u64 = 1 << 20;
/// Bits in all the large numbers that the terms in scope compute. A chain of doublings takes quadratic space.
pub(crate) const TERM_TOTAL_BITS: u64 = 1 << 30;
/// Bits in a value that the engine computes.
pub(crate) const VALUE_BITS: u64 = 1 << 22;
/// Open parentheses at one point of a term.
pub(crate) const NESTING_DEPTH: usize = 5_000_000;
/// Terms and arguments visited by the expansions of `define-fun` in one term.
pub(crate) const MACRO_EXPANSION: usize = 5_000_000;
/// The same for all the terms in scope, without the first `SMALL_MACRO` of each expansion. Those grow only with
/// the length of the script.
pub(crate) const SCRIPT_EXPANSION: usize = 20_000_000;
pub(crate) const SMALL_MACRO: usize = 256;
/// Values of a factor or a divisor that is not constant, each of which makes a case.
pub(crate) const FACTOR_VALUES: usize = 256;
/// Subterms visited in search of those values.
pub(crate) const FACTOR_TERMS: usize = 1_000;
/// Arguments of one `distinct`, which makes two atoms for each pair of them.
pub(crate) const DISTINCT_ARGUMENTS: usize = 1_000;
/// Parts of one sort, with its aliases expanded.
pub(crate) const SORT_SIZE: usize = 256;

/// Values of a finite index sort, where two constant arrays have to be compared at each.
pub(crate) const ARRAY_INDICES: u64 = 4096;

/// Rounds in which one interpolation over functions looks for new terms that both parts share.
pub(crate) const SHARED_TERM_ROUNDS: usize = 200;

/// Scopes open at once.
pub(crate) const OPEN_SCOPES: usize = 1_000_000;
/// Roundings and branches in one search for an integer solution, beyond ten for each Int variable.
pub(crate) const INTEGER_SPLITS: usize = 100_000;

/// A handle that stops a running check from another thread.
///
/// An interruption stops one check: the one that is running, or else the next.
///
/// ```
/// use gainfree::{Interrupt, System};
///
/// let system = System::new();
/// let handle: Interrupt = system.interrupt_handle();
/// std::thread::spawn(move || handle.interrupt()).join().unwrap();
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    requested: AtomicBool,
    condition: OnceLock<fn() -> bool>,
    /// The conflicts of the running search, for a display of progress.
    conflicts: AtomicU64,
    /// The memory that the process may hold, in megabytes; 0 is no limit.
    memory: AtomicU64,
    /// When it last held no more than that.
    measured: Mutex<Option<Instant>>,
}

impl Shared {
    #[cold]
    fn holds_more_than(&self, megabytes: u64) -> bool {
        /// A measurement takes some microseconds, and little can be allocated in this time.
        const INTERVAL: Duration = Duration::from_millis(5);
        let mut measured = self.measured.lock().unwrap_or_else(PoisonError::into_inner);
        if measured.is_some_and(|time| time.elapsed() < INTERVAL) {
            return false;
        }
        let is_over = resident_kilobytes().is_some_and(|held| held > megabytes.saturating_mul(1024));
        *measured = (!is_over).then(Instant::now);
        is_over
    }
}

/// Nothing on a system that does not tell it as Linux does.
fn resident_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

impl Interrupt {
    /// Asks the check to stop; it then answers "unknown".
    pub fn interrupt(&self) {
        self.0.requested.store(true, Ordering::Relaxed);
    }

    /// Stops all later work whenever a condition holds. The working thread asks it, up to millions of times a second,
    /// so this serves a host that has to look for signals on that thread. Only the first condition is kept.
    ///
    /// ```
    /// use gainfree::{Answer, Op, Solver, Sort, Unknown};
    ///
    /// let mut solver = Solver::new();
    /// solver.interrupt_handle().stop_when(|| true);
    /// let pair = ["x", "y"].map(|name| solver.declare(name, Sort::Int));
    /// let apart = solver.apply(Op::Distinct, &pair)?;
    /// assert_eq!(solver.check_assuming(&[apart])?, Answer::Unknown(Unknown::Interrupted));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stop_when(&self, condition: fn() -> bool) {
        self.0.condition.get_or_init(|| condition);
    }

    pub(crate) fn limit_memory(&self, megabytes: u64) {
        self.0.memory.store(megabytes, Ordering::Relaxed);
    }

    pub(crate) fn report(&self, conflicts: u64) {
        self.0.conflicts.store(conflicts, Ordering::Relaxed);
    }

    #[cfg(feature = "cli")]
    pub(crate) fn conflicts(&self) -> u64 {
        self.0.conflicts.load(Ordering::Relaxed)
    }
}

/// Why a check ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknown {
    /// An [`Interrupt`] stopped it.
    Interrupted,
    /// Its time ran out.
    Timeout,
    /// The search for an integer solution used up its budget of roundings and branches.
    IntegerBudget,
    /// A computed number outgrew the limit on its size.
    NumberSize,
    /// No choice of signs makes the constraints Horn. The text shows one that does not fit.
    NotHorn(String),
    /// A script has an assertion in scope that the solver cannot take. The text gives its position and why.
    Unsupported(String),
    /// The process holds more memory than its limit allows.
    Memory,
    /// The solver has no method for a part of the problem. The text says which.
    Incomplete(String),
    /// A script has an objective or a soft assertion in scope that the solver cannot take. The text gives its position
    /// and why.
    UnsupportedObjective(String),
    /// The search for a point of the Pareto front met an objective that is unbounded or only approaches its optimum.
    OpenFront,
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Interrupted => f.write_str("interrupted"),
            Self::Incomplete(cause) => f.write_str(cause),
            Self::Timeout => f.write_str("timeout"),
            Self::Memory => f.write_str("out of memory (limit)"),
            Self::IntegerBudget => write!(
                f,
                "the search for an integer solution used its budget of {INTEGER_SPLITS} roundings and branches"
            ),
            Self::NumberSize => write!(f, "a computed number has more than {VALUE_BITS} bits (limit)"),
            Self::NotHorn(atom) => write!(f, "no choice of signs makes {atom} Horn beside the other atoms"),
            Self::UnsupportedObjective(cause) => write!(f, "an objective or a soft assertion was left out at {cause}"),
            Self::OpenFront => f.write_str("no Pareto point was found: an objective does not attain its optimum"),
            Self::Unsupported(cause) => write!(f, "an assertion was left out at {cause}"),
        }
    }
}

/// What the caller sets for a run: when it has to give up, and how its heuristics are tuned. Long loops poll it every
/// few thousand steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Control {
    pub interrupt: Interrupt,
    pub deadline: Option<Instant>,
    pub tuning: Arc<Tuning>,
}

impl Control {
    pub fn poll(&self) -> Result<(), Unknown> {
        let requested = &self.interrupt.0.requested;
        let is_requested = requested.load(Ordering::Relaxed) && requested.swap(false, Ordering::Relaxed);
        if is_requested || self.interrupt.0.condition.get().is_some_and(|holds| holds()) {
            Err(Unknown::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Unknown::Timeout)
        } else if let megabytes @ 1.. = self.interrupt.0.memory.load(Ordering::Relaxed)
            && self.interrupt.0.holds_more_than(megabytes)
        {
            Err(Unknown::Memory)
        } else {
            Ok(())
        }
    }
}
