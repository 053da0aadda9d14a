//! Which variable to decide next: the one most active in recent conflicts (VSIDS; Moskewicz and others), and with which phase.
//!
//! Target phases steer it back to the longest assignment that had no conflict (Biere and Fleury).
//!
//! Activities are floating-point numbers. They steer the search, and decide no answer.

use crate::base::lit::Lit;
use crate::base::tuning::scatter;

const ABSENT: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Order {
    activities: Vec<f32>,
    /// A binary heap that holds at least the unassigned variables, each with its activity.
    heap: Vec<(f32, u32)>,
    positions: Vec<u32>,
    increment: f32,
    /// An odd number by which variables are multiplied to order those of equal activity. With seed 0 it is 1.
    shuffle: u32,
    /// The value that each variable had last.
    pub phases: Vec<bool>,
    /// The value that it had in the longest recent trail without a conflict, and the length of that.
    targets: Vec<Option<bool>>,
    target_length: usize,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            activities: Vec::new(),
            heap: Vec::new(),
            positions: Vec::new(),
            increment: 1.0,
            shuffle: 1,
            phases: Vec::new(),
            targets: Vec::new(),
            target_length: 0,
        }
    }
}

impl Order {
    /// Whether the first entry goes before the second. Among equals the older variable does, unless a seed is set.
    #[inline]
    fn precedes(&self, first: (f32, u32), second: (f32, u32)) -> bool {
        // Activities are not negative, so their bits have their order.
        let key = |(activity, var): (f32, u32)| {
            u64::from(activity.to_bits()) << 32 | u64::from(!var.wrapping_mul(self.shuffle))
        };
        key(first) > key(second)
    }

    pub fn set_seed(&mut self, seed: u64) {
        let shuffle = if seed == 0 { 1 } else { scatter(seed) as u32 | 1 };
        if shuffle != self.shuffle {
            self.shuffle = shuffle;
            for position in 0..self.heap.len() {
                self.sift_up(position);
            }
        }
    }

    pub fn vars(&self) -> usize {
        self.phases.len()
    }

    /// New variables are not in the heap.
    pub fn resize(&mut self, vars: usize) {
        for var in vars..self.vars() {
            if self.positions[var] != ABSENT {
                self.remove(self.positions[var] as usize);
            }
        }
        self.targets.truncate(vars);
        self.activities.resize(vars, 0.0);
        self.positions.resize(vars, ABSENT);
        self.phases.resize(vars, false);
    }

    /// It is 0 for a variable that has been in no conflict, or in none for very long.
    #[inline]
    pub fn activity(&self, var: usize) -> f32 {
        self.activities[var]
    }

    pub fn target(&self, var: usize) -> Option<Lit> {
        self.targets.get(var)?.map(|positive| Lit::new(var, positive))
    }

    /// Makes a trail without a conflict the target, if it is the longest.
    pub fn offer_target(&mut self, lits: &[Lit]) {
        if lits.len() > self.target_length {
            self.target_length = lits.len();
            self.targets.resize(self.vars(), None);
            for lit in lits {
                self.targets[lit.var()] = Some(lit.is_positive());
            }
        }
    }

    pub fn forget_target(&mut self) {
        self.target_length = 0;
        self.targets.clear();
    }

    #[inline]
    pub fn insert(&mut self, var: usize) {
        if self.positions[var] == ABSENT {
            self.heap.push((self.activities[var], var as u32));
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Takes note of a literal that is no longer assigned.
    #[inline]
    pub fn release(&mut self, lit: Lit) {
        self.phases[lit.var()] = lit.is_positive();
        self.insert(lit.var());
    }

    /// Removes the most active variable, and returns it with its saved phase.
    pub fn pop(&mut self) -> Option<Lit> {
        let var = self.heap.first()?.1 as usize;
        self.remove(0);
        Some(Lit::new(var, self.phases[var]))
    }

    fn remove(&mut self, position: usize) {
        self.positions[self.heap.swap_remove(position).1 as usize] = ABSENT;
        if position < self.heap.len() {
            let position = self.sift_down(position);
            self.sift_up(position);
        }
    }

    #[inline]
    pub fn bump(&mut self, var: usize) {
        self.activities[var] += self.increment;
        if let Some(entry) = self.heap.get_mut(self.positions[var] as usize) {
            entry.0 = self.activities[var];
            self.sift_up(self.positions[var] as usize);
        }
    }

    /// Makes later bumps count for more.
    pub fn decay(&mut self, percent: u64) {
        const CEILING: f32 = 1e30;
        self.increment /= (100 - percent) as f32 / 100.0;
        if self.increment > CEILING {
            self.increment /= CEILING;
            for activity in self.activities.iter_mut().chain(self.heap.iter_mut().map(|entry| &mut entry.0)) {
                *activity /= CEILING;
            }
        }
    }

    #[inline]
    fn place(&mut self, position: usize, entry: (f32, u32)) {
        self.heap[position] = entry;
        self.positions[entry.1 as usize] = position as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut position: usize) {
        let entry = self.heap[position];
        while position > 0 && self.precedes(entry, self.heap[(position - 1) / 2]) {
            self.place(position, self.heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }
        self.place(position, entry);
    }

    /// Moves an entry down to a leaf, without looking at it: it came from one, and seldom has to go back far.
    fn sift_down(&mut self, mut position: usize) -> usize {
        let entry = self.heap[position];
        while 2 * position + 1 < self.heap.len() {
            let left = 2 * position + 1;
            let child =
                left + usize::from(self.heap.get(left + 1).is_some_and(|&right| self.precedes(right, self.heap[left])));
            self.place(position, self.heap[child]);
            position = child;
        }
        self.heap[position] = entry;
        position
    }
}
