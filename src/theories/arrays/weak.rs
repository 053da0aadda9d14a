//! The graph of array classes and stores, and the search for weakly equivalent classes in it.
//!
//! Each store is an edge between its own class and that of its array, labelled with its index. Two classes are weakly
//! equivalent at an index if a path joins them on which no edge has that label. The graph is built anew for each
//! assignment that is examined, and every class of arrays is in exactly one of its components.

use hashbrown::HashMap;

use crate::language::term::{Builtin, Kind, Op, Sort};
use crate::theories::arrangement::Arrangement;
use crate::theories::congruence::NodeId;

#[derive(Clone, Copy, Debug)]
pub(super) struct Store {
    pub node: NodeId,
    /// Its own class and that of its array.
    pub ends: [usize; 2],
    /// The leader of its index.
    pub index: NodeId,
}

impl Store {
    pub fn other_end(&self, class: usize) -> usize {
        self.ends[usize::from(self.ends[0] == class)]
    }
}

/// A node that says what a class holds: a read at one index, or a constant array at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Source {
    pub class: usize,
    pub node: NodeId,
    /// Nothing for a constant array.
    pub index: Option<NodeId>,
    pub element: NodeId,
}

/// Classes that stores connect.
#[derive(Debug, Default)]
pub(super) struct Component {
    /// Each but the first with a store that links it to an earlier one.
    pub classes: Vec<(usize, Option<usize>)>,
    pub constants: Vec<Source>,
    /// With the leaders of their indices, and sorted by those.
    pub reads: Vec<(NodeId, Source)>,
}

impl Component {
    /// The reads at each index.
    pub fn reads_by_index(&self) -> impl Iterator<Item = &[(NodeId, Source)]> {
        self.reads.chunk_by(|first, second| first.0 == second.0)
    }
}

#[derive(Debug, Default)]
pub(in crate::theories) struct StoreGraph {
    /// The root of each class of arrays, and the way back.
    pub(super) roots: Vec<NodeId>,
    classes: HashMap<NodeId, usize>,
    pub(super) stores: Vec<Store>,
    /// For each class, the stores with an end in it.
    pub(super) links: Vec<Vec<usize>>,
    pub(super) components: Vec<Component>,
}

impl StoreGraph {
    pub fn new(arrangement: &Arrangement) -> Self {
        let Arrangement { graph, terms, .. } = arrangement;
        let (mut this, mut sources) = (Self::default(), Vec::new());
        for node in graph.nodes() {
            let (term, args) = (arrangement.term(node), graph.args(node));
            if let Sort::Array(_) = terms.sort(term) {
                let class = this.class(graph.root(node));
                if terms.kind(term) == Kind::App(Op::Store) {
                    let ends = [class, this.class(graph.root(args[0]))];
                    this.stores.push(Store { node, ends, index: arrangement.leader(args[1]) });
                } else if let Some((Builtin::ConstantArray(_), _)) = terms.applied_builtin(term) {
                    sources.push(Source { class, node, index: None, element: args[0] });
                }
            }
            if terms.kind(term) == Kind::App(Op::Select) && !arrangement.is_open(node) {
                sources.push(Source {
                    class: this.class(graph.root(args[0])),
                    node,
                    index: Some(args[1]),
                    element: node,
                });
            }
        }
        let component_of = this.connect();
        for source in sources {
            let component = &mut this.components[component_of[source.class]];
            match source.index {
                Some(index) => component.reads.push((arrangement.leader(index), source)),
                None => component.constants.push(source),
            }
        }
        for component in &mut this.components {
            component.reads.sort_by_key(|read| read.0);
        }
        this
    }

    fn class(&mut self, root: NodeId) -> usize {
        let class = *self.classes.entry(root).or_insert(self.roots.len());
        if class == self.roots.len() {
            self.roots.push(root);
        }
        class
    }

    /// Finds the components, and returns that of each class.
    fn connect(&mut self) -> Vec<usize> {
        self.links = vec![Vec::new(); self.roots.len()];
        for (number, store) in self.stores.iter().enumerate() {
            for end in store.ends {
                self.links[end].push(number);
            }
        }
        let mut component_of = vec![usize::MAX; self.roots.len()];
        for first in 0..self.roots.len() {
            if component_of[first] != usize::MAX {
                continue;
            }
            component_of[first] = self.components.len();
            let (mut classes, mut next) = (vec![(first, None)], 0);
            while let Some(&(class, _)) = classes.get(next) {
                next += 1;
                for &store in &self.links[class] {
                    let other = self.stores[store].other_end(class);
                    if std::mem::replace(&mut component_of[other], self.components.len()) == usize::MAX {
                        classes.push((other, Some(store)));
                    }
                }
            }
            self.components.push(Component { classes, ..Component::default() });
        }
        component_of
    }
}

/// Two sources that speak of one element.
pub(super) struct Meeting {
    pub sources: [Source; 2],
    /// The classes at which their searches met, and the store between those if they are two.
    pub classes: [usize; 2],
    pub store: Option<usize>,
}

/// A breadth-first search from all sources for one index at once, which passes no store at that index.
pub(super) struct Flood<'a> {
    graph: &'a StoreGraph,
    /// For each class that was reached: the nearest source, and the last store on the way from it.
    reached: Vec<Option<(Source, Option<usize>)>>,
    queue: Vec<usize>,
    pub meetings: Vec<Meeting>,
}

impl<'a> Flood<'a> {
    pub fn new(graph: &'a StoreGraph) -> Self {
        Self { graph, reached: vec![None; graph.roots.len()], queue: Vec::new(), meetings: Vec::new() }
    }

    /// Requires the reads of the component at one index.
    pub fn run(&mut self, component: &Component, reads: &[(NodeId, Source)]) {
        for class in self.queue.drain(..) {
            self.reached[class] = None;
        }
        self.meetings.clear();
        for &source in reads.iter().map(|read| &read.1).chain(&component.constants) {
            self.arrive(source, [source.class; 2], None);
        }
        let mut next = 0;
        while let Some(&class) = self.queue.get(next) {
            next += 1;
            let source = self.source(class).expect("the class was reached");
            for &number in &self.graph.links[class] {
                let store = &self.graph.stores[number];
                if store.index != reads[0].0 {
                    self.arrive(source, [class, store.other_end(class)], Some(number));
                }
            }
        }
    }

    fn arrive(&mut self, source: Source, [from, to]: [usize; 2], store: Option<usize>) {
        match self.source(to) {
            None => {
                self.reached[to] = Some((source, store));
                self.queue.push(to);
            }
            // A store is seen from both its ends, and once is enough.
            Some(other) if other != source && from <= to => {
                self.meetings.push(Meeting { sources: [other, source], classes: [to, from], store });
            }
            Some(_) => {}
        }
    }

    pub fn source(&self, class: usize) -> Option<Source> {
        self.reached[class].map(|reached| reached.0)
    }

    /// The stores between the two sources of a meeting.
    pub fn path(&self, meeting: &Meeting) -> Vec<NodeId> {
        let mut stores = Vec::from_iter(meeting.store);
        for mut class in meeting.classes {
            while let Some((_, Some(store))) = self.reached[class] {
                stores.push(store);
                class = self.graph.stores[store].other_end(class);
            }
        }
        stores.into_iter().map(|store| self.graph.stores[store].node).collect()
    }
}
