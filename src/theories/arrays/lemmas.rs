//! Finds the instances of the axioms of arrays that an assignment violates.

use super::weak::{Component, Flood, StoreGraph};
use crate::base::limits::{ARRAY_INDICES, Unknown};
use crate::language::term::{Cardinality, TermId};
use crate::theories::arrangement::Arrangement;
use crate::theories::axiom::{Axiom, Demand};

/// Adds lemmas for each pair of weakly equivalent arrays that differ where they must not. Returns the constant arrays
/// that have to be read at every index.
pub(in crate::theories) fn lemmas(
    graph: &StoreGraph,
    arrangement: &Arrangement,
    demands: &mut Vec<Demand>,
) -> Result<Vec<TermId>, Unknown> {
    let (mut flood, mut unread) = (Flood::new(graph), Vec::new());
    for component in &graph.components {
        for reads in component.reads_by_index() {
            flood.run(component, reads);
            for meeting in &flood.meetings {
                let [first, second] = meeting.sources;
                if arrangement.agree(first.element, second.element) {
                    continue;
                }
                let Some((read, node)) = meeting.sources.iter().find_map(|source| Some((source.node, source.index?)))
                else {
                    continue;
                };
                // `1` and `1.0` have one node, and only the read's own spelling is sure to have the right sort.
                let index = arrangement.terms.args(arrangement.term(read))[1];
                for source in meeting.sources {
                    match source.index {
                        Some(other) => demands.extend(arrangement.split(node, other)),
                        None => {
                            demands
                                .push(Demand::Axiom(Axiom::Constant { array: arrangement.term(source.node), index }));
                        }
                    }
                }
                for store in flood.path(meeting) {
                    demands.push(Demand::Axiom(Axiom::Untouched { store: arrangement.term(store), index }));
                }
            }
        }
        compare_constants(graph, component, arrangement, demands, &mut unread)?;
    }
    Ok(unread)
}

/// Finitely many stores cannot turn one constant array into another, unless they cover the index sort.
fn compare_constants(
    graph: &StoreGraph,
    component: &Component,
    arrangement: &Arrangement,
    demands: &mut Vec<Demand>,
    unread: &mut Vec<TermId>,
) -> Result<(), Unknown> {
    let [first, others @ ..] = &component.constants[..] else { return Ok(()) };
    if others.iter().all(|other| arrangement.leader(first.element) == arrangement.leader(other.element)) {
        let by_chance = others.iter().filter(|other| !arrangement.agree(first.element, other.element));
        demands.extend(by_chance.filter_map(|other| arrangement.split(first.element, other.element)));
        return Ok(());
    }
    let constants = component.constants.iter().map(|constant| arrangement.term(constant.node));
    let sorts = &arrangement.terms.sorts;
    let (index, _) = sorts.array_parts(arrangement.sort(first.node)).expect("it is an array");
    match sorts.cardinality(index) {
        Cardinality::Finite(..=ARRAY_INDICES) => unread.extend(constants),
        Cardinality::Infinite => {
            let stores = component.classes.iter().filter_map(|&(_, store)| Some(graph.stores[store?].node));
            let arrays = constants.chain(stores.map(|store| arrangement.term(store)));
            demands.extend(arrays.map(|array| Demand::Axiom(Axiom::Default(array))));
        }
        Cardinality::Finite(_) | Cardinality::Open => {
            let cause = format!(
                "whether stores can turn one constant array into another depends on the size of {}",
                sorts.text(index)
            );
            return Err(Unknown::Incomplete(cause));
        }
    }
    Ok(())
}
