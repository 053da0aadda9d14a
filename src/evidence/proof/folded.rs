//! Proves the formulas that constant folding has found to be true.
//!
//! The hard ones compare an `ite` with a constant, and come out the same for all its leaves. The `ite` is opened once,
//! down to the next ones that are compared themselves, into the case split that it equals one of those or a constant.
//! Each comparison then takes a few steps for the whole of it.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::case_split::{Case, CaseSplit};
use super::encoding::Prover;
use super::steps::Clause;
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::solver::encode::{Compound, Folder, Formula, at_leaf, compared_ite, is_atom, is_ite};

/// An `ite` and those below it that are opened with it.
#[derive(Default)]
struct Opened {
    /// Parents first, each with the value of its condition if that is constant.
    nodes: Vec<(TermId, Option<bool>)>,
    leaves: Vec<TermId>,
    split: Option<CaseSplit>,
}

pub(super) struct Folded {
    compared: HashSet<TermId>,
    openings: HashMap<TermId, u8>,
    most_openings: u8,
    opened: HashMap<TermId, Opened>,
    constants: HashMap<Formula, Clause>,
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
    pub fn new(terms: &Terms, most_openings: u8) -> Self {
        let all = (0..if terms.has_arithmetic_ite { terms.len() } else { 0 }).map(TermId::new);
        let compared = all.filter(|&term| is_atom(terms, term)).filter_map(|atom| compared_ite(terms, atom)).collect();
        Self { compared, most_openings, openings: HashMap::new(), opened: HashMap::new(), constants: HashMap::new() }
    }

    fn open(&mut self, terms: &Terms, folder: &mut Folder, root: TermId) -> Opened {
        let (mut opened, mut waiting) = (Opened::default(), BTreeSet::from([root]));
        while let Some(term) = waiting.pop_last() {
            let mut may_open = || {
                let openings = self.openings.entry(term).or_default();
                *openings = openings.saturating_add(1);
                *openings <= self.most_openings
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
    fn premises(&mut self, terms: &mut Terms, folder: &mut Folder, goal: Formula, root: TermId) -> Vec<Formula> {
        if !self.opened.contains_key(&root) {
            let opened = self.open(terms, folder, root);
            self.opened.insert(root, opened);
        }
        let Opened { nodes, leaves, split } = &self.opened[&root];
        let unproved = if split.is_none() { &nodes[..] } else { &[] };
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

    /// The unit clause of a formula that the encoder has found to be true.
    pub fn constant(&mut self, prover: &mut Prover, goal: Formula) -> Clause {
        let mut goals = vec![goal];
        while let Some(&goal) = goals.last() {
            if self.constants.contains_key(&goal) {
                goals.pop();
            } else if let Some(unit) = self.try_constant(prover, goal, &mut goals) {
                self.constants.insert(goal, unit);
            }
        }
        self.constants[&goal].clone()
    }

    /// Refutes the negation of the goal through the clauses that it implies, or adds the goals that this needs.
    fn try_constant(&mut self, prover: &mut Prover, goal: Formula, goals: &mut Vec<Formula>) -> Option<Clause> {
        let terms = &mut *prover.steps.terms;
        match goal.term {
            TermId::TRUE => return Some(prover.steps.truth()),
            TermId::FALSE => return Some(prover.steps.rule(&[(goal.term, false)], "false", &[], &[])),
            _ => {}
        }
        if let Some(root) = is_atom(terms, goal.term).then(|| compared_ite(terms, goal.term)).flatten() {
            let (waiting, premises) = (goals.len(), self.premises(terms, &mut prover.folder, goal, root));
            goals.extend(premises.into_iter().filter(|premise| !self.constants.contains_key(premise)));
            return (goals.len() == waiting).then(|| self.prove(prover, goal, root));
        }
        if terms.is_inequality(goal.term) {
            return Some(prover.arithmetic.sum(&mut prover.steps, vec![(!goal, Rational::ONE)]));
        }
        // Either one clause is false, or there are two that leave the condition of an `ite` and its negation.
        let (denial, mut chosen) = (Compound { formula: !goal, lifted: None }, Vec::new());
        for index in 0..denial.clauses(terms) {
            let parts = denial.clause(terms, index);
            let denied = parts.iter().map(|&(term, positive)| Formula::new(terms, term, !positive));
            let needed: Vec<Formula> = denied.filter(|&part| prover.folder.truth(terms, part) == Some(true)).collect();
            let is_false = needed.len() == parts.len();
            chosen.push((index, needed, Formula::new(terms, parts[0].0, parts[0].1)));
            if is_false {
                chosen.drain(..index);
                break;
            }
        }
        let waiting = goals.len();
        goals.extend(chosen.iter().flat_map(|clause| &clause.1).filter(|part| !self.constants.contains_key(*part)));
        if goals.len() > waiting {
            return None;
        }
        let definitions: Vec<Clause> = chosen.iter().map(|clause| prover.definition(denial, clause.0)).collect();
        let second = definitions.get(1).map(|definition| (definition, chosen[1].2));
        let units = chosen.iter().flat_map(|clause| &clause.1).map(|part| (&self.constants[part], *part));
        Some(prover.steps.resolve(definitions[0].clone(), second.into_iter().chain(units)))
    }

    /// The unit clause of a comparison of `root`. Requires that its premises are proved.
    fn prove(&mut self, prover: &mut Prover, goal: Formula, root: TermId) -> Clause {
        let mut opened = self.opened.remove(&root).expect("the premises were asked for");
        let mut split = opened.split.take().unwrap_or_else(|| self.prove_split(prover, &opened));
        let unit = split.given(prover, !goal, &mut |prover, goal| self.constant(prover, goal));
        self.opened.insert(root, Opened { split: Some(split), ..opened });
        unit
    }

    /// Replaces "the root equals this `ite`" by the same of its branches, from the top down.
    fn prove_split(&mut self, prover: &mut Prover, Opened { nodes, leaves, .. }: &Opened) -> CaseSplit {
        let (root, mut splits) = (nodes[0].0, Vec::new());
        prover.introduce(nodes.iter().map(|node| node.0));
        for &(ite, truth) in nodes {
            let (first, known) = (truth.unwrap_or(true), prover.equality(root, ite));
            let (chosen, settled) = (prover.branch_equality(ite, first).0, condition(prover.steps.terms, ite, first));
            let otherwise =
                if truth.is_some() { self.constant(prover, settled) } else { prover.branch_equality(ite, false).0 };
            let mut links = vec![(otherwise, settled)];
            for (branch, _) in branches(prover.steps.terms, ite, truth).into_iter().filter(|_| ite != root) {
                links.push((prover.transitivity(root, ite, branch), !prover.equality(ite, branch)));
            }
            splits.push((prover.steps.resolve(chosen, links.iter().map(|link| (&link.0, link.1))), !known));
        }
        let clause = prover.steps.resolve(splits[0].0.clone(), splits[1..].iter().map(|link| (&link.0, link.1)));
        CaseSplit::new(
            prover.steps.terms,
            root,
            leaves.iter().map(|&leaf| Case { leaf, selector: None }).collect(),
            clause,
        )
    }
}
