//! Propagation between atoms over the same two variables: the negative cycles of two edges.
//!
//! Equalities and disequalities put many atoms on one pair, and `hub` sees only pairs that include the hub.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::graph::{Graph, Node};
use crate::theories::arithmetic::assignment::{Assignment, Cause};
use crate::theories::arithmetic::atoms::AtomId;

const ALONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Pairs {
    /// For two nodes in ascending order, the list of the edges from the first to the second. That of the
    /// opposite edges follows it.
    index: HashMap<(Node, Node), u32>,
    /// The watched atoms, by ascending weight.
    lists: Vec<SmallVec<[(i64, AtomId); 1]>>,
    /// For each atom the list for its edge, if there was one in time.
    homes: Vec<u32>,
}

impl Pairs {
    /// Takes in the next atom. One that is not `watched` can rule out others, but is not ruled out.
    pub fn add(&mut self, graph: &Graph, atom: AtomId, watched: bool) {
        let edge = &graph[atom];
        let (key, direction) = ((edge.from.min(edge.to), edge.from.max(edge.to)), u32::from(edge.from > edge.to));
        if !watched {
            return self.homes.push(self.index.get(&key).map_or(ALONE, |first| first + direction));
        }
        let home = *self.index.entry(key).or_insert(self.lists.len() as u32) + direction;
        self.lists.resize(self.lists.len().max((home | 1) as usize + 1), SmallVec::new());
        let list = &mut self.lists[home as usize];
        list.insert(list.partition_point(|entry| entry.0 <= edge.weight), (edge.weight, atom));
        self.homes.push(home);
    }

    /// Forgets the latest atom.
    pub fn remove(&mut self, graph: &Graph, atom: AtomId) {
        let (edge, home) = (&graph[atom], self.homes.pop().expect("the atom was added") as usize);
        let Some(list) = self.lists.get_mut(home) else { return };
        let Some(position) = list.iter().rposition(|entry| entry.1 == atom) else { return };
        list.remove(position);
        // The first atom of a pair is the last to go, and the pairs made after it have gone before it.
        if list.is_empty() && self.lists[home ^ 1].is_empty() {
            self.lists.truncate(home & !1);
            self.index.remove(&(edge.from.min(edge.to), edge.from.max(edge.to)));
        }
    }

    #[inline]
    pub fn activate(&self, graph: &Graph, atom: AtomId, assignment: &mut Assignment) {
        let Some(opposites) = self.lists.get((self.homes[atom.index()] ^ 1) as usize) else { return };
        for &(_, other) in opposites.iter().take_while(|entry| entry.0 + graph[atom].weight < 0) {
            assignment.rule_out(graph[other].lit, other, Cause::Opposite(atom));
        }
    }
}
