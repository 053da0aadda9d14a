//! The values of arrays, for an assignment that needs no more lemmas.
//!
//! At an index that is read, a class holds what the reads that are weakly equivalent to it say. Elsewhere all classes
//! of a component hold one default. Each value is that of a neighbour with one entry changed, so they share the rest.

use hashbrown::HashMap;

use super::weak::{Component, Flood, StoreGraph};
use crate::language::term::{Constant, Mapping};
use crate::theories::arrangement::Arrangement;
use crate::theories::congruence::NodeId;

/// Gives the root of each class of arrays its value. Requires the values of all other roots.
pub(in crate::theories) fn values(graph: &StoreGraph, arrangement: &Arrangement, values: &mut [Option<Constant>]) {
    let sorts = &arrangement.terms.sorts;
    let sort_of = |component: &Component| arrangement.sort(graph.roots[component.classes[0].0]);
    let mut components = Vec::from_iter(&graph.components);
    components.sort_by_key(|component| sorts.size(sort_of(component)));
    let mut flood = Flood::new(graph);
    for component in components {
        let sort = sort_of(component);
        let value = |node: NodeId| values[arrangement.graph.root(node).index()].clone().expect("its sort is smaller");
        let otherwise = match component.constants.first() {
            Some(constant) => value(constant.element),
            None => Constant::default_of(sorts, sorts.array_parts(sort).expect("it is an array").1),
        };

        // For each index, the classes that differ there from the one that they are linked to.
        let mut changed = HashMap::<NodeId, Vec<usize>>::new();
        for &(class, store) in &component.classes[1..] {
            changed.entry(graph.stores[store.expect("the class is not the first")].index).or_default().push(class);
        }
        let (first, mut entries) = (component.classes[0].0, HashMap::new());
        let mut mappings = HashMap::<_, _>::from([(first, Mapping::new(otherwise.clone()))]);
        for reads in component.reads_by_index() {
            flood.run(component, reads);
            let element = |class| flood.source(class).map_or_else(|| otherwise.clone(), |source| value(source.element));
            let index = vec![value(reads[0].0)];
            for &class in changed.get(&reads[0].0).into_iter().flatten() {
                entries.insert(class, (index.clone(), element(class)));
            }
            mappings.get_mut(&first).expect("it was put there").set(index, element(first));
        }
        for &(class, store) in &component.classes[1..] {
            let store = &graph.stores[store.expect("the class is not the first")];
            let mut mapping = mappings[&store.other_end(class)].clone();
            let (index, element) = entries.remove(&class).expect("each store is read at its index");
            mapping.set(index, element);
            mappings.insert(class, mapping);
        }
        for (class, mapping) in mappings {
            values[graph.roots[class].index()] = Some(mapping.into_constant(sorts, sort));
        }
    }
}
