//! Proves the clauses of atoms that compare a tree of `ite`s with a constant.
//!
//! Two facts about a tree serve all its atoms: some selector holds, and each selector makes the tree equal to
//! its leaf.

use hashbrown::HashMap;

use super::encoding::{Prover, holds};
use super::steps::Clause;
use crate::solver::encode::{Compound, Formula, Leaf, Node, Tree, Trees, at_leaf, compared_ite};
use crate::term::{Op, Term};

pub(super) struct Cases<'a> {
    trees: &'a Trees,
    /// For a tree's root, the clause of all its selectors.
    covers: HashMap<Term, Clause>,
    /// For a tree's root, the clauses by which each selector implies that it equals the leaf.
    equalities: HashMap<Term, Vec<Clause>>,
}

fn definition(prover: &mut Prover, formula: Formula, index: usize) -> Clause {
    prover.definition(Compound { formula, lifted: None }, index)
}

fn equality(prover: &mut Prover, left: Term, right: Term) -> Formula {
    holds(prover.steps.terms.app(Op::Eq, &[left, right]))
}

/// The paths that a leaf's selector joins, if there are several.
fn joined_paths(prover: &Prover, leaf: Leaf) -> Vec<Term> {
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
    let truth = prover.constant(holds(Term::TRUE));
    prover.steps.resolve(truth, links.iter().map(|link| (&link.0, link.1)))
}

fn prove_equalities(prover: &mut Prover, tree: &Tree) -> Vec<Clause> {
    let root = tree.nodes[0].term;
    // For each path, that it makes the root equal to the term at its end.
    let mut by_path: HashMap<Term, Clause> = HashMap::new();
    for &Node { term, path, branches } in &tree.nodes {
        for (branch, first) in branches.into_iter().flat_map(|first| [(first, true), (first + 1, false)]) {
            let branch = tree.nodes[branch];
            let condition = Formula::new(prover.steps.terms, prover.steps.terms.args(term)[0], first);
            let (chosen, step) = prover.branch_equality(term, first);
            let [to_parent, to_condition] = [0, 1].map(|index| definition(prover, holds(branch.path), index));
            let mut clause = prover.steps.resolve(chosen, [(&to_condition, condition)]);
            if term != root {
                let (known, wanted) = (equality(prover, root, term), equality(prover, root, branch.term));
                let parts = [(known.term, false), (step.term, false), (wanted.term, true)];
                let transitivity = prover.steps.rule(&parts, "eq_transitive", &[], &[]);
                let links = [(&clause, step), (&by_path[&path], known), (&to_parent, holds(path))];
                clause = prover.steps.resolve(transitivity, links);
            }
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

    fn tree(&self, prover: &Prover, atom: Term) -> &'a Tree {
        self.trees.get(compared_ite(prover.steps.terms, atom).expect("a side is an ite"))
    }

    /// The clause of `Lemma::Case`.
    pub fn case(&mut self, prover: &mut Prover, formula: Formula, index: usize) -> Clause {
        let tree = self.tree(prover, formula.term);
        let (root, leaf) = (tree.nodes[0].term, tree.leaves[index].term);
        let equalities = self.equalities.entry(root).or_insert_with(|| prove_equalities(prover, tree));
        let (lift, equality) = (at_leaf(prover.steps.terms, formula.term, leaf), equality(prover, root, leaf));
        let clause = prover.transfer(formula, lift, equality);
        prover.steps.resolve(clause, [(&equalities[index], equality)])
    }

    /// The clause of `Lemma::Cover`.
    pub fn cover(&mut self, prover: &mut Prover, formula: Formula) -> Clause {
        let (tree, mut links) = (self.tree(prover, formula.term), Vec::new());
        prover.folder.truth(prover.steps.terms, formula);
        for (index, leaf) in tree.leaves.iter().enumerate() {
            if prover.folder.truth_at_leaf(prover.steps.terms, formula, leaf.term) == Some(false) {
                let atom = at_leaf(prover.steps.terms, formula.term, leaf.term).atom;
                let denial = Formula { term: atom, positive: !formula.positive };
                let (case, unit) = (self.case(prover, formula, index), prover.constant(denial));
                links.push((prover.steps.resolve(case, [(&unit, denial)]), !holds(leaf.selector)));
            }
        }
        let cover = self.covers.entry(tree.nodes[0].term).or_insert_with(|| prove_cover(prover, tree)).clone();
        prover.steps.resolve(cover, links.iter().map(|link| (&link.0, link.1)))
    }
}
