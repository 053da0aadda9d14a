//! Keeps a search that splits on integers fair, and its atoms few.
//!
//! Splits can go on for ever under one assignment of the input's variables, while another has a solution at hand. So
//! when they have gone on for long, the search starts over from a random assignment, and waits longer the next time.

use hashbrown::HashMap;

use crate::base::lit::Lit;

/// The splits under one assignment before it is first given up.
const FIRST_PATIENCE: u64 = if cfg!(test) { 2 } else { 100 };
/// Long coefficients make a split costly, so this many of their bits count as one more.
const BITS_PER_SPLIT: u64 = 256;
/// The atoms of splits that may stay for good. Later ones live in a scope that is emptied when it is full.
const LASTING: u64 = if cfg!(test) { 1 } else { 200 };
/// What that scope holds at first, and at most.
const ROOM: (u64, u64) = (if cfg!(test) { 3 } else { 1000 }, 100_000);

#[derive(Debug)]
pub(super) struct Splits<Atom> {
    /// The literal for each side that has been split on. The search decides it only when the theory asks.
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

    pub fn on_split(&mut self, bits: u64) {
        self.run += 1 + bits / BITS_PER_SPLIT;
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
    pub fn are_too_many(&mut self) -> bool {
        let atoms = self.atoms.len() as u64;
        let Some(start) = self.scope else { return atoms > LASTING };
        let is_full = atoms - start > ROOM.1.min(ROOM.0 + ROOM.0 * self.emptyings / 2);
        self.emptyings += u64::from(is_full);
        is_full
    }

    /// The decisions to start over with, if it is time for that.
    pub fn shuffle(&mut self) -> Option<Vec<Lit>> {
        if self.run <= FIRST_PATIENCE * (1 + self.shuffles) {
            return None;
        }
        (self.run, self.shuffles) = (0, self.shuffles + 1);
        let scattered = |var: usize| {
            let mixed = (var as u64 ^ self.count << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        let mut vars: Vec<usize> = (0..self.first_var).collect();
        vars.sort_unstable_by_key(|&var| scattered(var));
        Some(vars.into_iter().map(|var| Lit::new(var, scattered(var) >> 32 & 1 == 0)).collect())
    }
}
