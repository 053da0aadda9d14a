//! The model of an assignment that needs no more lemmas: a value for each class, and a table for each function.

use hashbrown::HashMap;

use crate::base::number::Rational;
use crate::language::term::{Constant, Kind, Mapping, Sort, TermId};
use crate::theories::arrangement::Arrangement;
use crate::theories::arrays::{self, StoreGraph};
use crate::theories::congruence::NodeId;

/// The value of each root. A class of numbers that arithmetic does not know gets a whole number of its own.
pub(super) fn class_values(arrangement: &Arrangement, stores: &StoreGraph) -> Vec<Option<Constant>> {
    let Arrangement { graph, terms, numbers, .. } = arrangement;
    let mut unused = numbers.values().max().map_or(Rational::ZERO, |greatest| greatest.floor() + Rational::ONE);
    let (mut values, mut elements) = (vec![None; graph.len()], HashMap::<Sort, usize>::new());
    for root in graph.nodes().filter(|&node| graph.root(node) == node) {
        values[root.index()] = Some(match arrangement.sort(root) {
            Sort::Bool => Constant::Bool(root == NodeId::TRUE),
            Sort::Int | Sort::Real => Constant::Number(numbers.get(&root).cloned().unwrap_or_else(|| {
                let next = &unused + Rational::ONE;
                std::mem::replace(&mut unused, next)
            })),
            Sort::Enumeration(_) => Constant::Element(terms.constructor_index(arrangement.term(root))),
            sort @ Sort::Uninterpreted(_) => {
                let count = elements.entry(sort).or_default();
                *count += 1;
                Constant::Element(*count - 1)
            }
            Sort::Array(_) | Sort::Function(_) => continue,
        });
    }
    arrays::values(stores, arrangement, &mut values);
    values
}

/// The values of the symbols that have nodes, and of the functions that are applied.
pub(super) fn symbol_values(arrangement: &Arrangement) -> HashMap<TermId, Constant> {
    let Arrangement { graph, terms, .. } = arrangement;
    let values = class_values(arrangement, &StoreGraph::new(arrangement));
    let value = |node: NodeId| values[graph.root(node).index()].clone().expect("each class has a value");
    let (mut symbols, mut tables) = (HashMap::new(), HashMap::<TermId, Mapping>::new());
    for node in graph.nodes() {
        let term = arrangement.term(node);
        if terms.kind(term) == Kind::Symbol {
            symbols.insert(term, value(node));
        } else if arrangement.applies_symbol(node) {
            let empty = || Mapping::new(Constant::default_of(&terms.sorts, terms.sort(term)));
            let table = tables.entry(terms.args(term)[0]).or_insert_with(empty);
            table.set(graph.args(node).iter().map(|&arg| value(arg)).collect(), value(node));
        }
    }
    symbols.extend(tables.into_iter().map(|(function, table)| (function, Constant::Mapping(table.into()))));
    symbols
}
