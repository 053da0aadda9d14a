//! Stops a run at Ctrl-C, and shows the progress of a long one on a terminal.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::base::limits::Interrupt;

/// What a shell reports for a process that Ctrl-C has ended.
pub const CANCELLED_CODE: u8 = 130;

const CLEAR_LINE: &str = "\r\x1b[K";

static CANCELLED: AtomicBool = AtomicBool::new(false);
static WATCHED: AtomicBool = AtomicBool::new(false);
static PROGRESS: Mutex<Progress> = Mutex::new(Progress { busy_since: None, shown: false });

struct Progress {
    busy_since: Option<Instant>,
    shown: bool,
}

pub fn is_cancelled() -> bool {
    CANCELLED.load(Ordering::Relaxed)
}

/// Starts to watch the checks of the solver that has this handle.
pub fn start(interrupt: Interrupt) {
    let handle = interrupt.clone();
    // If the handler cannot be set, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        CANCELLED.store(true, Ordering::Relaxed);
        handle.interrupt();
        // A check has time to answer `unknown`; a read would never return.
        thread::sleep(Duration::from_millis(300));
        set_busy(false);
        std::process::exit(CANCELLED_CODE.into());
    });
    if io::stderr().is_terminal() {
        WATCHED.store(true, Ordering::Relaxed);
        set_busy(true);
        thread::spawn(move || show_progress(&interrupt));
    }
}

fn show_progress(interrupt: &Interrupt) {
    loop {
        thread::sleep(Duration::from_millis(500));
        let mut progress = PROGRESS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(seconds @ 2..) = progress.busy_since.map(|start| start.elapsed().as_secs()) {
            let _ = write!(io::stderr(), "{CLEAR_LINE}working: {seconds} s, {} conflicts", interrupt.conflicts());
            progress.shown = true;
        }
    }
}

/// Clears the line of progress, so that other text can follow, and restarts or stops its clock.
pub fn set_busy(busy: bool) {
    if WATCHED.load(Ordering::Relaxed) {
        let mut progress = PROGRESS.lock().unwrap_or_else(PoisonError::into_inner);
        progress.busy_since = busy.then(Instant::now);
        if std::mem::take(&mut progress.shown) {
            let _ = io::stderr().write_all(CLEAR_LINE.as_bytes());
        }
    }
}

/// An input for which the time spent waiting does not count as work.
pub struct Awaited<R>(pub R);

impl<R: Read> Read for Awaited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        set_busy(false);
        let count = self.0.read(buffer)?;
        set_busy(true);
        Ok(count)
    }
}
