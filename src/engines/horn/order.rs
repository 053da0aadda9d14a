//! The active rows in topological order, as in topological value iteration (Dai and Goldsmith).
//!
//! A variable's value depends on its tails alone. So if the strongly connected components are solved one by one, tails
//! first, none is looked at again, and a variable that is on no cycle gets its final value at once. That matters where
//! values are fractions: each one that is computed has to be reduced, and all but the last are wasted.

use super::components::Components;
use super::row::{RowId, Rows};
use crate::base::linear::Var;

/// For each variable a list, all in one vector.
struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    #[inline]
    fn of(&self, var: Var) -> &[T] {
        &self.items[self.starts[var.index()] as usize..self.starts[var.index() + 1] as usize]
    }
}

pub(super) struct Order {
    components: Components,
    with_head: Lists<RowId>,
    pub headless: Vec<RowId>,
}

impl Order {
    pub fn new(rows: &Rows, vars: usize) -> Self {
        // A counting sort by head, of the rows and of their tails.
        let (mut row_starts, mut tail_starts) = (vec![0; vars + 1], vec![0; vars + 1]);
        let mut headless = Vec::new();
        for (id, row) in rows.active() {
            let Some(head) = row.head() else {
                headless.push(id);
                continue;
            };
            row_starts[head.index()] += 1;
            tail_starts[head.index()] += rows.tails(row).len() as u32;
        }
        for index in 0..vars {
            row_starts[index + 1] += row_starts[index];
            tail_starts[index + 1] += tail_starts[index];
        }
        let mut with_head = Lists { items: vec![RowId::new(0); row_starts[vars] as usize], starts: row_starts };
        let mut tails = Lists { items: vec![Var::new(0); tail_starts[vars] as usize], starts: tail_starts };
        for (id, row) in rows.active().rev() {
            let Some(head) = row.head().map(Var::index) else { continue };
            with_head.starts[head] -= 1;
            with_head.items[with_head.starts[head] as usize] = id;
            for tail in rows.tails(row) {
                tails.starts[head] -= 1;
                tails.items[tails.starts[head] as usize] = tail.var;
            }
        }
        let mut components = Components::default();
        components.search(vars, |var, index| tails.of(var).get(index).copied(), (0..vars).map(Var::new), |_| true);
        Self { components, with_head, headless }
    }

    /// The variables of each component, tails first.
    pub fn components(&self) -> impl Iterator<Item = &[Var]> {
        self.components.ranges().map(|range| &self.components.order()[range])
    }

    pub fn with_head(&self, var: Var) -> &[RowId] {
        self.with_head.of(var)
    }
}
