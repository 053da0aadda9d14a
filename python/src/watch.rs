//! Long work without the GIL, which still heeds Ctrl-C, a time limit and other threads.
//!
//! Python runs signal handlers only on the main thread, and only when it is asked to. So the solver's own thread asks,
//! ten times a second, from the place where it looks for an interruption. A short check pays for no thread and no
//! system call.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use gainfree::Interrupt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::{refusal, undecided};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// The reasons to stop one piece of work. Once one holds, it holds until the work has ended.
struct Watch {
    requested: Arc<AtomicBool>,
    deadline: Option<Instant>,
    next_signals: Instant,
    /// What a signal handler has raised.
    raised: Option<PyErr>,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

fn should_stop() -> bool {
    // It is taken out, since a signal handler may run another solver.
    let Some(mut watch) = WATCH.take() else { return false };
    let now = Instant::now();
    if now >= watch.next_signals && watch.raised.is_none() {
        watch.raised = Python::try_attach(|py| py.check_signals().err()).flatten();
        watch.next_signals = Instant::now() + SIGNAL_INTERVAL;
    }
    let is_late = watch.deadline.is_some_and(|deadline| now >= deadline);
    let stop = is_late || watch.raised.is_some() || watch.requested.load(Ordering::Relaxed);
    WATCH.set(Some(watch));
    stop
}

/// A time limit in seconds. One that no clock can hold is none.
pub fn limit(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    match seconds {
        Some(seconds) if seconds.is_nan() || seconds < 0.0 => Err(PyValueError::new_err("a timeout is not negative")),
        _ => Ok(seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())),
    }
}

/// A solver that one call at a time can use. Another call gets an error, where waiting could be a deadlock.
pub struct Watched<T> {
    inner: Mutex<T>,
    requested: Arc<AtomicBool>,
}

impl<T: Send> Watched<T> {
    /// Requires that the handle is that of `inner`.
    pub fn new(interrupt: &Interrupt, inner: T) -> Self {
        interrupt.stop_when(should_stop);
        Self { inner: Mutex::new(inner), requested: Arc::default() }
    }

    /// For work that is short.
    pub fn lock(&self) -> PyResult<MutexGuard<'_, T>> {
        self.inner.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => refusal("the solver is busy with another call"),
            TryLockError::Poisoned(_) => refusal("the solver is lost after an internal error"),
        })
    }

    /// For work that may be long. An exception of a signal handler takes the place of its result.
    pub fn run<R: Send>(&self, py: Python, work: impl FnOnce(&mut T) -> PyResult<R> + Send) -> PyResult<R> {
        self.run_for(py, None, work)
    }

    /// The same with a time limit, past which a failure is reported as a timeout.
    pub fn run_for<R: Send>(
        &self,
        py: Python,
        limit: Option<Duration>,
        work: impl FnOnce(&mut T) -> PyResult<R> + Send,
    ) -> PyResult<R> {
        let mut guard = self.lock()?;
        let (inner, now) = (&mut *guard, Instant::now());
        let deadline = limit.and_then(|limit| now.checked_add(limit));
        self.requested.store(false, Ordering::Relaxed);
        let requested = self.requested.clone();
        WATCH.set(Some(Watch { requested, deadline, next_signals: now + SIGNAL_INTERVAL, raised: None }));
        let result = py.detach(|| work(inner));
        match WATCH.take().and_then(|watch| watch.raised) {
            Some(raised) => Err(raised),
            None if result.is_err() && deadline.is_some_and(|end| Instant::now() >= end) => Err(undecided("timeout")),
            None => result,
        }
    }

    /// Stops the work that is running, if there is any.
    pub fn interrupt(&self) {
        self.requested.store(true, Ordering::Relaxed);
    }
}
