//! Proves the comparisons of an `ite` with a constant that come out the same for all its leaves.
//!
//! The `ite` is opened once, down to the next ones that are compared themselves, into the choice that it equals one of
//! those or a constant. Each comparison then takes a few steps for the whole of it.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::choice::{Choice, Way};
use super::encoding::Prover;
use super::steps::Clause;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::solver::encode::{Folder, Formula, at_leaf, compared_ite, is_atom, is_ite};

/// An `ite` is opened below at most this many others, which keeps the choices linear in the input.
const MOST_OPENINGS: u8 = 3;

/// An `ite` and those below it that are opened with it.
#[derive(Default)]
struct Opened {
    /// Parents first, each with the value of its condition if that is constant.
    nodes: Vec<(TermId, Option<bool>)>,
    leaves: Vec<TermId>,
    choice: Option<Choice>,
}

pub(super) struct Folded {
    compared: HashSet<TermId>,
    openings: HashMap<TermId, u8>,
    opened: HashMap<TermId, Opened>,
}

/// The branches that a condition allows, each with whether it is the first.
fn branches(terms: &Terms, ite: TermId, truth: Option<bool>) -> Vec<(TermId, bool)> {
    let both = [(terms.args(ite)[1], true), (terms.args(ite)[2], false)];
    both.into_iter().filter(|branch| truth != Some(!branch.1)).collect()
}

fn condition(terms: &Terms, ite: TermId, positive: bool) -> Formula {
    Formula::new(terms, terms.args(ite)[0], positive)
}

impl Folded {
    pub fn new(terms: &Terms) -> Self {
        let all = (0..if terms.has_arithmetic_ite { terms.len() } else { 0 }).map(TermId::new);
        let compared = all.filter(|&term| is_atom(terms, term)).filter_map(|atom| compared_ite(terms, atom)).collect();
        Self { compared, openings: HashMap::new(), opened: HashMap::new() }
    }

    fn open(&mut self, terms: &Terms, folder: &mut Folder, root: TermId) -> Opened {
        let (mut opened, mut waiting) = (Opened::default(), BTreeSet::from([root]));
        while let Some(term) = waiting.pop_last() {
            let mut may_open = || {
                let openings = self.openings.entry(term).or_default();
                *openings = openings.saturating_add(1);
                *openings <= MOST_OPENINGS
            };
            if term == root || (is_ite(terms, term) && !self.compared.contains(&term) && may_open()) {
                let truth = folder.truth(terms, condition(terms, term, true));
                waiting.extend(branches(terms, term, truth).into_iter().map(|branch| branch.0));
                opened.nodes.push((term, truth));
            } else {
                opened.leaves.push(term);
            }
        }
        opened
    }

    /// The constant formulas on which the proof of a comparison of `root` rests.
    pub fn premises(&mut self, terms: &mut Terms, folder: &mut Folder, goal: Formula, root: TermId) -> Vec<Formula> {
        if !self.opened.contains_key(&root) {
            let opened = self.open(terms, folder, root);
            self.opened.insert(root, opened);
        }
        let Opened { nodes, leaves, choice } = &self.opened[&root];
        let unproved = if choice.is_none() { &nodes[..] } else { &[] };
        let mut premises =
            Vec::from_iter(unproved.iter().filter_map(|&(ite, truth)| Some(condition(terms, ite, truth?))));
        // Bounds deal with the constant leaves, but they prove no equality.
        let is_equality = goal.positive && terms.kind(goal.term) == Kind::App(Op::Eq);
        for &leaf in leaves {
            if is_equality || is_ite(terms, leaf) {
                premises.push(Formula { term: at_leaf(terms, goal.term, leaf).atom, ..goal });
            }
        }
        premises
    }
}

/// The unit clause of a comparison of `root`. Requires that its premises are proved.
pub(super) fn prove(prover: &mut Prover, goal: Formula, root: TermId) -> Clause {
    let mut opened = prover.folded.opened.remove(&root).expect("the premises were asked for");
    let mut choice = opened.choice.take().unwrap_or_else(|| prove_choice(prover, &opened));
    let unit = choice.given(prover, !goal);
    prover.folded.opened.insert(root, Opened { choice: Some(choice), ..opened });
    unit
}

/// Replaces "the root equals this `ite`" by the same of its branches, from the top down.
fn prove_choice(prover: &mut Prover, Opened { nodes, leaves, .. }: &Opened) -> Choice {
    let (root, mut splits) = (nodes[0].0, Vec::new());
    prover.introduce(nodes.iter().map(|node| node.0));
    for &(ite, truth) in nodes {
        let (first, known) = (truth.unwrap_or(true), prover.equality(root, ite));
        let (chosen, settled) = (prover.branch_equality(ite, first).0, condition(prover.steps.terms, ite, first));
        let otherwise = if truth.is_some() { prover.constant(settled) } else { prover.branch_equality(ite, false).0 };
        let mut links = vec![(otherwise, settled)];
        for (branch, _) in branches(prover.steps.terms, ite, truth).into_iter().filter(|_| ite != root) {
            links.push((prover.transitivity(root, ite, branch), !prover.equality(ite, branch)));
        }
        splits.push((prover.steps.resolve(chosen, links.iter().map(|link| (&link.0, link.1))), !known));
    }
    let clause = prover.steps.resolve(splits[0].0.clone(), splits[1..].iter().map(|link| (&link.0, link.1)));
    Choice::new(prover.steps.terms, root, leaves.iter().map(|&leaf| Way { leaf, selector: None }).collect(), clause)
}
