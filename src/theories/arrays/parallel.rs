//! Proposes equalities between arrays that are written at the same indices, starting from one array.
//!
//! To show that two long sequences of stores give one array, a search that only reads them at a witness has to go
//! through the cases of all indices together. With an atom for each pair of stages, it can prove one after another.

use hashbrown::HashMap;

use super::weak::StoreGraph;
use crate::base::tuning::scatter;
use crate::theories::arrangement::Arrangement;
use crate::theories::axiom::Demand;

pub(in crate::theories) fn parallel_stages(graph: &StoreGraph, arrangement: &Arrangement, demands: &mut Vec<Demand>) {
    // For each class, a hash of where its stores start and of their indices, in which the order does not count.
    let mut histories = Vec::from_iter((0..graph.roots.len() as u64).map(|class| scatter(!class)));
    // The last store of each class, unless the class is a stage that is compared.
    let (mut firsts, mut lasts) = (HashMap::new(), HashMap::new());
    for store in &graph.stores {
        let index = arrangement.graph.args(store.node)[1];
        histories[store.ends[0]] = histories[store.ends[1]].wrapping_add(scatter(index.index() as u64));
        lasts.insert(store.ends[0], store);
        let first = *firsts.entry(histories[store.ends[0]]).or_insert(store);
        if first.ends[0] == store.ends[0] || arrangement.sort(first.node) != arrangement.sort(store.node) {
            continue;
        }
        let sides = [first, store].map(|side| arrangement.term(side.node));
        for mut class in [first.ends[0], store.ends[0]] {
            while let Some(last) = lasts.remove(&class) {
                demands.push(Demand::Stage { sides, store: arrangement.term(last.node) });
                class = last.ends[1];
            }
        }
    }
}
