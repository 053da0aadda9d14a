//! Proves the clauses of atoms that compare a tree of `ite`s with a constant.
//!
//! Two facts about a tree serve all its atoms: some selector holds, and each selector makes the tree equal to
//! its leaf.

use hashbrown::HashMap;

use super::case_split::{Case, CaseSplit};
use super::encoding::{Prover, holds};
use super::folded::Folded;
use super::steps::Clause;
use crate::language::term::{Op, TermId};
use crate::solver::encode::{Compound, Formula, Leaf, Node, Tree, Trees, at_leaf, compared_ite};

pub(super) struct Cases<'a> {
    trees: &'a Trees,
    /// For a tree's root, the split among its selectors.
    covers: HashMap<TermId, CaseSplit>,
    /// For a tree's root, the clauses by which each selector implies that it equals the leaf.
    equalities: HashMap<TermId, Vec<Clause>>,
}

fn definition(prover: &mut Prover, formula: Formula, index: usize) -> Clause {
    prover.definition(Compound { formula, lifted: None }, index)
}

/// The paths that a leaf's selector joins, if there are several.
fn joined_paths(prover: &Prover, leaf: Leaf) -> Vec<TermId> {
    let is_disjunction = Compound { formula: holds(leaf.selector), lifted: None }.op(prover.steps.terms) == Op::Or;
    if is_disjunction { prover.steps.terms.args(leaf.selector).to_vec() } else { Vec::new() }
}

/// Starts from the root's path, and replaces each path by those of its branches, and those by their selectors.
fn prove_cover(prover: &mut Prover, tree: &Tree) -> Clause {
    let mut links = Vec::new();
    for node in &tree.nodes {
        let Some(first) = node.branches else { continue };
        let [then, otherwise] = [first, first + 1].map(|branch| definition(prover, !holds(tree.nodes[branch].path), 0));
        let condition = Formula::new(prover.steps.terms, prover.steps.terms.args(node.term)[0], true);
        links.push((prover.steps.resolve(then, [(&otherwise, condition)]), !holds(node.path)));
    }
    for &leaf in &tree.leaves {
        for (index, path) in joined_paths(prover, leaf).into_iter().enumerate() {
            links.push((definition(prover, !holds(leaf.selector), index), !holds(path)));
        }
    }
    let truth = prover.steps.truth();
    prover.steps.resolve(truth, links.iter().map(|link| (&link.0, link.1)))
}

fn prove_equalities(prover: &mut Prover, tree: &Tree) -> Vec<Clause> {
    let root = tree.nodes[0].term;
    // For each path, that it makes the root equal to the term at its end.
    let mut by_path: HashMap<TermId, Clause> = HashMap::new();
    prover.introduce(tree.nodes.iter().filter(|node| node.branches.is_some()).map(|node| node.term));
    for &Node { term, path, branches } in &tree.nodes {
        for (branch, first) in branches.into_iter().flat_map(|first| [(first, true), (first + 1, false)]) {
            let branch = tree.nodes[branch];
            let condition = Formula::new(prover.steps.terms, prover.steps.terms.args(term)[0], first);
            let (chosen, step) = prover.branch_equality(term, first);
            let to_condition = definition(prover, holds(branch.path), 1);
            let clause = if term == root {
                prover.steps.resolve(chosen, [(&to_condition, condition)])
            } else {
                let (known, transitivity) = (prover.equality(root, term), prover.transitivity(root, term, branch.term));
                let to_parent = definition(prover, holds(branch.path), 0);
                let links =
                    [(&chosen, step), (&to_condition, condition), (&by_path[&path], known), (&to_parent, holds(path))];
                prover.steps.resolve(transitivity, links)
            };
            by_path.insert(branch.path, clause);
        }
    }
    let of_leaf = |&leaf: &Leaf| match &joined_paths(prover, leaf)[..] {
        [] => by_path[&leaf.selector].clone(),
        paths => {
            let some_path = definition(prover, holds(leaf.selector), 0);
            prover.steps.resolve(some_path, paths.iter().map(|&path| (&by_path[&path], !holds(path))))
        }
    };
    tree.leaves.iter().map(of_leaf).collect()
}

impl<'a> Cases<'a> {
    pub fn new(trees: &'a Trees) -> Self {
        Self { trees, covers: HashMap::new(), equalities: HashMap::new() }
    }

    fn tree(&self, prover: &Prover, atom: TermId) -> &'a Tree {
        self.trees.get(compared_ite(prover.steps.terms, atom).expect("a side is an ite"))
    }

    /// The clause of `Lemma::Case`.
    pub fn case(&mut self, prover: &mut Prover, formula: Formula, index: usize) -> Clause {
        let tree = self.tree(prover, formula.term);
        let (root, leaf) = (tree.nodes[0].term, tree.leaves[index].term);
        let equalities = self.equalities.entry(root).or_insert_with(|| prove_equalities(prover, tree));
        let (lift, equality) = (at_leaf(prover.steps.terms, formula.term, leaf), prover.equality(root, leaf));
        let clause = prover.transfer(formula, lift, equality);
        prover.steps.resolve(clause, [(&equalities[index], equality)])
    }

    /// The clause of `Lemma::Cover`.
    pub fn cover(&mut self, prover: &mut Prover, folded: &mut Folded, formula: Formula) -> Clause {
        let tree = self.tree(prover, formula.term);
        let root = tree.nodes[0].term;
        let split = self.covers.entry(root).or_insert_with(|| {
            let equalities = self.equalities.entry(root).or_insert_with(|| prove_equalities(prover, tree));
            let case = |(leaf, clause): (&Leaf, &Clause)| Case {
                leaf: leaf.term,
                selector: Some((holds(leaf.selector), clause.clone())),
            };
            let (cases, cover) = (tree.leaves.iter().zip(&*equalities).map(case).collect(), prove_cover(prover, tree));
            CaseSplit::new(prover.steps.terms, root, cases, cover)
        });
        split.given(prover, formula, &mut |prover, goal| folded.constant(prover, goal))
    }
}
