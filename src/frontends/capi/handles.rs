//! The table of live theories, and the guard that every call passes.
//!
//! A handle is a serial number, not a pointer, so a stale or made-up one can be refused. Its remainder picks
//! a slot. Each slot has its own lock, so theories on different threads do not wait for each other.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::data::{Storage, Text};
use super::status::{Refusal, Status};
use crate::base::limits::Interrupt;
use crate::frontends::embed::Symbols;
use crate::frontends::smtlib::Interpreter;
use crate::theories::arithmetic::Theory;

/// `gainfree_theory`
pub(super) type Handle = u64;

/// Theories that can exist at once.
const THEORIES: usize = 1 << 14;

/// A theory, and the results that the caller may still be pointing at.
#[derive(Default)]
pub(super) struct State {
    pub theory: Theory,
    pub symbols: Symbols,
    /// It stays allocated until the next check, also where a new script has ended `has_conflict`.
    pub conflict: Vec<i32>,
    pub has_conflict: bool,
    pub explanation: Vec<i32>,
    pub minimal: Vec<i32>,
    pub lemmas: Vec<i32>,
    pub joined: Vec<i32>,
    pub clauses: Vec<i32>,
    /// The latest name or SMT-LIB text.
    pub text: Text,
    pub entries: Storage,
    pub conflict_facts: Vec<usize>,
    pub fact_entries: Storage,
    pub equality_entries: Storage,
    pub applications: Storage,
    pub equalities: Storage,
    pub sum: Storage,
    pub range: Storage,
    pub classes: Vec<u32>,
    pub facts: Vec<i32>,
    /// That of `gainfree_execute`, once it has been called, and its latest replies.
    pub session: Option<Box<Interpreter>>,
    pub replies: Text,
    pub value: Text,
    pub message: Text,
    /// A call has panicked, so the theory's invariants may not hold.
    broken: bool,
}

/// Aligned so that no two slots share a cache line.
#[repr(align(64))]
struct Slot {
    state: Mutex<Option<(Handle, Box<State>)>>,
    /// Apart from the state, which is locked while a check runs. It also marks the slot as taken.
    interrupt: Mutex<Option<(Handle, Interrupt)>>,
}

static SLOTS: [Slot; THEORIES] = [const { Slot { state: Mutex::new(None), interrupt: Mutex::new(None) } }; THEORIES];
static NEXT_HANDLE: AtomicU64 = AtomicU64::new(1);

thread_local! {
    /// The thread is in a callback, and so holds the lock of a theory.
    static CALLED_BACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs a callback of the host. Its calls are refused, since they could wait for a lock that this thread holds.
pub(super) fn call_back<T>(callback: impl FnOnce() -> T) -> T {
    CALLED_BACK.set(true);
    let result = callback();
    CALLED_BACK.set(false);
    result
}

fn slot(handle: Handle) -> &'static Slot {
    &SLOTS[(handle % THEORIES as u64) as usize]
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn create() -> Result<Handle, Status> {
    if CALLED_BACK.get() {
        return Err(Status::Reentered);
    }
    let state = catch_unwind(Box::<State>::default).or(Err(Status::Internal))?;
    let first = NEXT_HANDLE.fetch_add(THEORIES as u64, Ordering::Relaxed);
    // Each call has a run of handles to itself, one for every slot, and starts at another slot than the last.
    let start = first / THEORIES as u64;
    for handle in (start..).take(THEORIES).map(|step| first + step % THEORIES as u64) {
        let mut interrupt = lock(&slot(handle).interrupt);
        if interrupt.is_none() {
            *interrupt = Some((handle, state.theory.interrupt_handle()));
            *lock(&slot(handle).state) = Some((handle, state));
            return Ok(handle);
        }
    }
    Err(Status::Limit)
}

pub(super) fn destroy(handle: Handle) -> Status {
    if CALLED_BACK.get() {
        return Status::Reentered;
    }
    let Some(state) = lock(&slot(handle).state).take_if(|entry| entry.0 == handle) else {
        return Status::Handle;
    };
    *lock(&slot(handle).interrupt) = None;
    catch_unwind(AssertUnwindSafe(|| drop(state))).map_or(Status::Internal, |()| Status::Ok)
}

pub(super) fn interrupt(handle: Handle) -> Status {
    let entry = lock(&slot(handle).interrupt);
    let Some((_, interrupt)) = entry.as_ref().filter(|entry| entry.0 == handle) else {
        return Status::Handle;
    };
    interrupt.interrupt();
    Status::Ok
}

/// Runs a call on a theory. A refusal leaves its message, and a panic stops here.
#[inline]
pub(super) fn with(handle: Handle, call: impl FnOnce(&mut State) -> Result<(), Refusal>) -> Status {
    if CALLED_BACK.get() {
        return Status::Reentered;
    }
    let mut entry = lock(&slot(handle).state);
    let Some((_, state)) = entry.as_mut().filter(|entry| entry.0 == handle) else { return Status::Handle };
    if state.broken {
        return Status::Internal;
    }
    match catch_unwind(AssertUnwindSafe(|| call(state))) {
        Ok(Ok(())) => Status::Ok,
        Ok(Err(refusal)) => {
            state.message = Text::new(refusal.message);
            refusal.status
        }
        Err(_) => {
            state.broken = true;
            Status::Internal
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One test, since both parts use the one table.
    #[test]
    fn panics_and_a_full_table_become_statuses() {
        let broken = create().unwrap();
        assert_eq!(with(broken, |_| panic!("a fault")), Status::Internal);
        assert_eq!(with(broken, |_| Ok(())), Status::Internal);
        assert_eq!(destroy(broken), Status::Ok);

        let mut handles: Vec<Handle> = (0..THEORIES).map(|_| create().unwrap()).collect();
        assert_eq!(create(), Err(Status::Limit));
        assert_eq!([with(broken, |_| Ok(())), interrupt(broken), destroy(broken)], [Status::Handle; 3]);
        assert_eq!(destroy(handles.swap_remove(77)), Status::Ok);
        handles.push(create().unwrap());
        assert!(handles.into_iter().all(|handle| destroy(handle) == Status::Ok));
    }
}
