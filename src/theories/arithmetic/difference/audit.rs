//! Checks the invariants of the graph, the potential and the hub's paths.

use super::graph::{BACKWARD, FORWARD, Graph, Node};
use super::hub::HubPaths;
use super::potential::Potential;

/// The nodes and edges that may be looked at for each activated edge. So a large graph is checked now and then.
const EFFORT: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Audit {
    credit: usize,
}

impl Audit {
    #[cold]
    pub fn after_batch(&mut self, edges: usize, graph: &Graph, potential: &Potential, paths: Option<&HubPaths>) {
        self.credit += EFFORT * edges;
        if self.credit < graph.nodes() + graph.active().len() {
            return;
        }
        self.credit = 0;
        for direction in if graph.is_two_way { &[FORWARD, BACKWARD][..] } else { &[FORWARD] } {
            let mut listed = vec![0; graph.nodes()];
            for &atom in graph.active() {
                let (start, arc) = graph[atom].arc(atom, *direction);
                let found = graph.arcs(start, *direction)[listed[start.index()]];
                assert_eq!((found.atom, found.other, found.weight), (atom, arc.other, arc.weight), "arcs are in order");
                listed[start.index()] += 1;
            }
            for (index, count) in listed.into_iter().enumerate() {
                assert_eq!(graph.arcs(Node::new(index), *direction).len(), count, "only active edges have arcs");
            }
        }
        for &atom in graph.active() {
            assert!(potential.slack(&graph[atom]) >= 0, "the potential violates {:?}", graph[atom]);
        }
        assert!(potential.is_at_rest(), "a repair has left nodes in its forest");
        if let Some(paths) = paths {
            paths.audit(graph);
        }
    }
}
