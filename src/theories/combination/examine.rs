//! The final check of model-based theory combination: do the closure's classes and arithmetic's values make one model?
//!
//! They do if the members of a class have one value, denied equalities are false, functions and arrays give equal
//! results for equal arguments, and arrays that are arguments are equal only within a class.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::model;
use super::offsets::look_ahead;
use super::state::Combination;
use crate::base::limits::Unknown;
use crate::base::linear::Model;
use crate::base::number::Rational;
use crate::language::term::{Constant, Kind, Op, Sort, TermId, Terms};
use crate::theories::arithmetic::Theory;
use crate::theories::arrangement::Arrangement;
use crate::theories::arrays::{self, StoreGraph};
use crate::theories::axiom::{Axiom, Demand};
use crate::theories::congruence::{NodeId, Reason};

impl Combination {
    /// The values of the symbols that the closure knows. Requires an assignment that needs no more lemmas.
    pub fn model(&self, terms: &Terms, model: &Model) -> HashMap<TermId, Constant> {
        model::symbol_values(&Arrangement::new(&self.closure.graph, terms, &self.terms_of, &self.values(model), false))
    }

    fn values(&self, model: &Model) -> Vec<(NodeId, Rational)> {
        self.shared.iter().map(|(node, form)| (*node, model.evaluate(form))).collect()
    }

    /// The lemmas that an assignment still needs; none if it has a model. Requires that both theories accept it.
    ///
    /// An `optimal` solution takes the place of arithmetic's own, and is held to more. Equal results must then be equal
    /// by the rows and not by chance, so that nearly every point on the way to any other solution gives a model too.
    /// That is what lets the rows alone show that an objective is unbounded, or comes as close to a value as one likes.
    pub fn examine(
        &self,
        terms: &Terms,
        arithmetic: &mut Theory,
        optimal: Option<&Model>,
    ) -> Result<Vec<Demand>, Unknown> {
        const CHECKED: &str = "the assignment is checked";
        let model = optimal.unwrap_or_else(|| arithmetic.separate().and_then(|()| arithmetic.model()).expect(CHECKED));
        let (values, mut demands) = (self.values(model), Vec::new());
        let arrangement = Arrangement::new(&self.closure.graph, terms, &self.terms_of, &values, optimal.is_some());
        let mut is_violated = self.compare_members(&arrangement, &values, &mut demands);
        let precautions = demands.len();
        for &(lit, sides) in self.denials.iter().filter(|denial| self.closure.is_true(denial.0)) {
            let witness = Demand::Axiom(Axiom::Extensionality(sides.map(|side| arrangement.term(side))));
            match arrangement.sort(sides[0]) {
                Sort::Array(_) if !self.met.contains(&witness) => demands.push(witness),
                _ if arrangement.leader(sides[0]) == arrangement.leader(sides[1]) => demands.push(Demand::Rows(lit)),
                _ => {}
            }
        }
        compare_applications(&arrangement, &mut demands);
        let stores = StoreGraph::new(&arrangement);
        if !is_violated {
            let unread = arrays::lemmas(&stores, &arrangement, &mut demands)?;
            demands.extend(unread.into_iter().map(Demand::ReadAll).filter(|demand| !self.met.contains(demand)));
        }
        if demands.is_empty() {
            compare_shared_arrays(&arrangement, &stores, &mut demands);
        }
        is_violated |= demands.len() > precautions;
        demands.retain(|demand| !self.met.contains(demand));
        if !is_violated {
            return Ok(demands);
        } else if demands.is_empty() {
            debug_assert!(false, "a fault of an assignment has no new lemma");
            return Err(Unknown::Incomplete("the theories do not agree on a model: this is a bug".into()));
        }

        // Some equalities that no fault has asked for yet, and that save rounds or conflicts.
        let mut guesses = Vec::new();
        if demands.iter().any(|demand| matches!(demand, Demand::Split(_))) && optimal.is_none() {
            look_ahead(&arrangement, &self.shared, &arithmetic.tied_in_model().expect(CHECKED), &mut guesses);
        }
        if self.denials.iter().any(|&(lit, [side, _])| self.closure.is_true(lit) && !arrangement.sort(side).is_number())
        {
            arrays::parallel_stages(&stores, &arrangement, &mut guesses);
        }
        guesses.append(&mut demands);
        Ok(guesses)
    }

    /// Demands the rows for the merges that connect the members of a class, where their values differ. Returns whether
    /// any do.
    fn compare_members(
        &self,
        arrangement: &Arrangement,
        values: &[(NodeId, Rational)],
        demands: &mut Vec<Demand>,
    ) -> bool {
        let graph = arrangement.graph;
        let differing = values.iter().filter(|(node, value)| arrangement.numbers[&graph.root(*node)] != *value);
        let split: HashSet<NodeId> = differing.map(|(node, _)| graph.root(*node)).collect();
        let mut seen = HashSet::new();
        for &(mut node, _) in values {
            if !arrangement.is_strict && !split.contains(&graph.root(node)) {
                continue;
            }
            while let Some((above, reason)) = graph.forest.edge(node).filter(|_| seen.insert(node)) {
                let demand = match (reason, self.closure.equality([node, above])) {
                    (Reason::Lit(lit), _) | (_, Some(lit)) => Demand::Rows(lit),
                    _ => Demand::Equate([node, above].map(|side| arrangement.term(side))),
                };
                if !self.met.contains(&demand) {
                    demands.push(demand);
                }
                node = above;
            }
        }
        !split.is_empty()
    }
}

/// Demands interface equalities between the arguments of two applications that have equal arguments and differ.
fn compare_applications(arrangement: &Arrangement, demands: &mut Vec<Demand>) {
    let (graph, mut firsts) = (arrangement.graph, HashMap::new());
    for node in graph.nodes().filter(|&node| arrangement.applies_symbol(node)) {
        let args = graph.args(node);
        // The closure has compared those that have no number among their arguments.
        if !args.iter().any(|&arg| arrangement.sort(arg).is_number()) {
            continue;
        }
        let leaders: SmallVec<[NodeId; 4]> = args.iter().map(|&arg| arrangement.leader(arg)).collect();
        let first = *firsts.entry((graph.label(node), leaders)).or_insert(node);
        if !arrangement.agree(first, node) {
            demands.extend(graph.args(first).iter().zip(args).filter_map(|(&a, &b)| arrangement.split(a, b)));
        }
    }
}

/// Demands an interface equality between two arrays that are arguments or indices, and have one value by chance.
fn compare_shared_arrays(arrangement: &Arrangement, stores: &StoreGraph, demands: &mut Vec<Demand>) {
    let (graph, mut shared) = (arrangement.graph, Vec::new());
    for node in graph.nodes() {
        let args = match arrangement.terms.kind(arrangement.term(node)) {
            Kind::App(Op::Select) => &graph.args(node)[1..],
            _ if arrangement.applies_symbol(node) => graph.args(node),
            _ => continue,
        };
        shared.extend(args.iter().filter(|&&arg| matches!(arrangement.sort(arg), Sort::Array(_))));
    }
    if shared.len() < 2 {
        return;
    }
    let values = model::class_values(arrangement, stores);
    let mut firsts = HashMap::<(Sort, &Option<Constant>), NodeId>::new();
    for node in shared {
        let first = *firsts.entry((arrangement.sort(node), &values[graph.root(node).index()])).or_insert(node);
        demands.extend(arrangement.split(first, node));
    }
}
