//! Splitting on demand (Barrett, Nieuwenhuis, Oliveras and Tinelli): the theory's branch and bound runs as decisions of
//! the search. This file keeps that fair, and its atoms few.
//!
//! Splits can go on for ever under one assignment of the input's variables, while another has a solution at hand. So
//! when they have gone on for long, the search starts over from a random assignment, and waits longer the next time.

use hashbrown::HashMap;

use crate::base::lit::Lit;
use crate::base::tuning::{Tuning, scatter};

/// The most atoms in the scope for splits, however often it has been emptied.
const MOST_ROOM: u64 = 100_000;

#[derive(Debug)]
pub(super) struct Splits<Atom> {
    /// The literal for each branch that has been split on. The search decides it only when the theory asks.
    pub atoms: HashMap<Atom, Lit>,
    /// The variables from this one on were made in the running search.
    first_var: usize,
    /// The splits since the search last learned something of an older variable, and how often they were too many.
    run: u64,
    shuffles: u64,
    count: u64,
    /// While the scope for the atoms is open, how many there were before it.
    scope: Option<u64>,
    emptyings: u64,
}

impl<Atom> Splits<Atom> {
    pub fn new() -> Self {
        Self { atoms: HashMap::new(), first_var: 0, run: 0, shuffles: 0, count: 0, scope: None, emptyings: 0 }
    }

    pub fn start(&mut self, vars: usize) {
        self.scope = None;
        (self.first_var, self.run, self.shuffles, self.emptyings) = (vars, 0, 0, 0);
    }

    /// Forgets the variables from this one on.
    pub fn forget(&mut self, vars: usize) {
        self.atoms.retain(|_, lit| lit.var() < vars);
    }

    pub fn on_split(&mut self, bits: u64, tuning: &Tuning) {
        self.run += 1 + bits / tuning.bits_per_split;
        self.count += 1;
    }

    #[inline]
    pub fn on_learning(&mut self, asserted: Lit) {
        if asserted.var() < self.first_var {
            self.run = 0;
        }
    }

    pub fn on_new_scope(&mut self) {
        self.scope = Some(self.atoms.len() as u64);
    }

    /// Whether the atoms need a new scope.
    pub fn are_too_many(&mut self, tuning: &Tuning) -> bool {
        let atoms = self.atoms.len() as u64;
        let Some(start) = self.scope else { return atoms > tuning.lasting_splits };
        let room = tuning.first_split_room * (2 + self.emptyings) / 2;
        let is_full = atoms - start > room.min(MOST_ROOM);
        self.emptyings += u64::from(is_full);
        is_full
    }

    /// The decisions to start over with, if it is time for that.
    pub fn shuffle(&mut self, tuning: &Tuning) -> Option<Vec<Lit>> {
        if self.run <= tuning.split_patience * (1 + self.shuffles) {
            return None;
        }
        (self.run, self.shuffles) = (0, self.shuffles + 1);
        let scattered = |var: usize| scatter(var as u64 ^ self.count << 32 ^ tuning.seed.rotate_left(16));
        let mut vars: Vec<usize> = (0..self.first_var).collect();
        vars.sort_unstable_by_key(|&var| scattered(var));
        Some(vars.into_iter().map(|var| Lit::new(var, scattered(var) >> 32 & 1 == 0)).collect())
    }
}
