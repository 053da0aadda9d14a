//! The other end of each variable's range.
//!
//! Rows with one head and one tail at most are Horn over the negated variables too, so they have both a greatest and a
//! least solution. A second engine finds the other one. It is made at the first question, and at each later one it
//! catches up with the slots that have changed. So a system that is never asked pays nothing, and it needs no scopes.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::extreme::Extreme;
use crate::base::linear::Var;
use crate::engines::horn::row::RowId;

/// Behind a lock, so that asking for a bound takes a shared reference at either end.
#[derive(Debug, Default)]
pub(super) struct Mirror(Mutex<Option<Box<Image>>>);

#[derive(Debug, Default)]
struct Image {
    extreme: Extreme,
    /// The slots that may differ from those of the main engine.
    stale: Vec<RowId>,
    /// The active rows that are not Horn this way round.
    misfits: BTreeSet<RowId>,
}

impl Mirror {
    /// Notes that some slots have changed.
    #[inline]
    pub fn note(&mut self, ids: &[RowId]) {
        let place = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let Some(image) = place else { return };
        image.stale.extend_from_slice(ids);
        // Starting again is then no more work than catching up.
        if image.stale.len() > image.extreme.engine.slots() + image.extreme.engine.vars() {
            *place = None;
        }
    }

    /// Asks the solution at the other end, if `main` has a solution and its rows suit both ends.
    pub fn ask<T>(&self, main: &Extreme, ask: impl FnOnce(&mut Extreme) -> Option<T>) -> Option<T> {
        main.solution()?;
        let mut place = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let image = place.get_or_insert_with(|| {
            let mut image = Box::<Image>::default();
            image.extreme.engine.control = main.engine.control.clone();
            image.stale.extend((0..main.engine.slots()).map(RowId::new));
            image
        });
        image.catch_up(main);
        if !image.misfits.is_empty() {
            // This empties the agenda, which would otherwise grow with every change.
            image.extreme.engine.check().ok()?;
            return None;
        }
        image.extreme.solve().ok()?;
        ask(&mut image.extreme)
    }
}

impl Image {
    fn catch_up(&mut self, main: &Extreme) {
        if self.stale.is_empty() && self.extreme.engine.vars() == main.engine.vars() {
            return;
        }
        self.extreme.forget();
        let (engine, main) = (&mut self.extreme.engine, &main.engine);
        for var in (engine.vars()..main.vars()).map(Var::new) {
            engine.add_var(main.is_int(var), !main.is_flipped(var));
        }
        self.stale.sort_unstable();
        self.stale.dedup();
        for id in self.stale.drain(..) {
            self.misfits.remove(&id);
            if id.index() < engine.slots() && engine.is_active(id) {
                engine.retract(id);
            }
            if !main.is_active(id) {
                continue;
            }
            if engine.define(id, &main.constraint(id)) {
                engine.assert(id);
            } else {
                self.misfits.insert(id);
            }
        }
    }
}
