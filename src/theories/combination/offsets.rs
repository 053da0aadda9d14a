//! Looks ahead for interface equalities, by a congruence closure with offsets (Nieuwenhuis and Oliveras).
//!
//! If the rows make two arguments equal, the results are equal, and that may make the next two arguments equal. A round
//! of the search finds one link of such a chain. This finds all at once. Classes whose differences the rows fix form
//! a group; when two results have to be equal, the group of one is shifted onto that of the other.
//!
//! It only proposes atoms. The search still decides them, so a wrong guess costs time and nothing else.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::base::linear::{Expr, Var};
use crate::base::number::Rational;
use crate::theories::arrangement::Arrangement;
use crate::theories::axiom::Demand;
use crate::theories::congruence::{Label, NodeId};

/// A group, named by one of its classes, and a value.
type Position = (NodeId, Rational);

struct Groups<'a> {
    arrangement: &'a Arrangement<'a>,
    /// For each root.
    positions: Vec<Position>,
    members: HashMap<NodeId, Vec<NodeId>>,
    parents: HashMap<NodeId, Vec<NodeId>>,
    /// The applications whose arguments have moved.
    pending: Vec<NodeId>,
}

impl Groups<'_> {
    fn position(&self, node: NodeId) -> &Position {
        &self.positions[self.arrangement.graph.root(node).index()]
    }

    /// Joins the groups of two nodes. With `is_equal`, one is shifted so that the nodes get one value.
    fn join(&mut self, mut nodes: [NodeId; 2], is_equal: bool) {
        nodes.sort_by_key(|&node| self.members.get(&self.position(node).0).map_or(1, Vec::len));
        let [(small, from), (large, to)] = nodes.map(|node| self.position(node).clone());
        if small == large {
            return;
        }
        let shift = if is_equal { to - from } else { Rational::ZERO };
        let moved = self.members.remove(&small).unwrap_or_else(|| vec![small]);
        for root in &moved {
            let position = &mut self.positions[root.index()];
            *position = (large, &position.1 + &shift);
            self.pending.extend(self.parents.get(root).into_iter().flatten());
        }
        self.members.entry(large).or_insert_with(|| vec![large]).extend(moved);
    }
}

/// Adds the equalities that follow from the present classes, if the differences within each list of `tied` are fixed.
pub(super) fn look_ahead(
    arrangement: &Arrangement,
    shared: &[(NodeId, Expr)],
    tied: &[Vec<Var>],
    demands: &mut Vec<Demand>,
) {
    let graph = arrangement.graph;
    let position = |node: NodeId| (node, arrangement.numbers.get(&node).cloned().unwrap_or_default());
    let (members, parents, pending) = Default::default();
    let mut groups =
        Groups { arrangement, positions: graph.nodes().map(position).collect(), members, parents, pending };

    let leaders: HashMap<Var, Var> = tied.iter().flat_map(|vars| vars.iter().map(|&var| (var, vars[0]))).collect();
    // For each class a member that arithmetic knows, and for each form but for its constant, a node.
    let (mut valued, mut by_form) = (HashMap::new(), HashMap::new());
    for (node, form) in shared {
        valued.entry(graph.root(*node)).or_insert(*node);
        let terms = form.terms().iter().map(|(var, coefficient)| (*leaders.get(var).unwrap_or(var), coefficient));
        groups.join([*by_form.entry(SmallVec::<[_; 2]>::from_iter(terms)).or_insert(*node), *node], false);
    }

    let applications = graph.nodes().filter(|&node| arrangement.applies_symbol(node) || arrangement.is_read(node));
    groups.pending = applications.collect();
    groups.pending.reverse();
    for &application in &groups.pending {
        for &arg in graph.args(application) {
            groups.parents.entry(graph.root(arg)).or_default().push(application);
        }
    }
    // An entry of a group that has moved is never found again, since that group's name is gone.
    let mut signatures = HashMap::<(Label, SmallVec<[Position; 2]>), NodeId>::new();
    while let Some(node) = groups.pending.pop() {
        let signature = (graph.label(node), graph.args(node).iter().map(|&arg| groups.position(arg).clone()).collect());
        let twin = *signatures.entry(signature).or_insert(node);
        if groups.position(twin) == groups.position(node) {
            continue;
        }
        for (&first, &second) in graph.args(twin).iter().zip(graph.args(node)) {
            if arrangement.sort(first).is_number()
                && let Some(Demand::Split(sides)) = arrangement.split(first, second)
            {
                demands.push(Demand::Probe(sides));
            }
        }
        if let [Some(&first), Some(&second)] = [twin, node].map(|result| valued.get(&graph.root(result))) {
            demands.push(Demand::Equate([first, second].map(|side| arrangement.term(side))));
        }
        groups.join([twin, node], true);
    }
}
