//! Nested arithmetic `ite`s as one choice among their leaves.
//!
//! A program counter is a long chain of `ite`s that is compared with many constants. Splitting each comparison
//! at each `ite` takes their product in variables. Here each leaf gets one formula, its selector, which says that
//! the conditions lead to it. All comparisons share the selectors, and need a few clauses each.

use hashbrown::HashMap;

use super::formula::{Formula, is_ite};
use crate::language::term::{Op, TermId, Terms};

/// The root, or a branch of an `ite` in the tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub term: TermId,
    /// The conjunction of the conditions that lead here: those of the parent, and one more.
    pub path: TermId,
    /// The index of its first branch, which the second follows. A leaf has none.
    pub branches: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    pub term: TermId,
    /// The path that ends in this term, or the disjunction of several.
    pub selector: TermId,
}

#[derive(Debug)]
pub(crate) struct Tree {
    /// Parents first.
    pub nodes: Vec<Node>,
    /// Each with a different term.
    pub leaves: Vec<Leaf>,
}

impl Tree {
    /// An `ite` with other parents is a leaf, so that no `ite` is in two trees.
    fn new(terms: &mut Terms, root: TermId, fewest_ites: usize) -> Option<Self> {
        let mut nodes = vec![Node { term: root, path: TermId::TRUE, branches: None }];
        let mut next = 0;
        while let Some(&Node { term, .. }) = nodes.get(next) {
            if next == 0 || (is_ite(terms, term) && !terms.is_shared(term)) {
                nodes[next].branches = Some(nodes.len());
                nodes.extend(terms.args(term)[1..].iter().map(|&term| Node {
                    term,
                    path: TermId::TRUE,
                    branches: None,
                }));
            }
            next += 1;
        }
        if nodes.len() / 2 < fewest_ites {
            return None;
        }
        let mut ends = Vec::new();
        for index in 0..nodes.len() {
            let Node { term, path, branches } = nodes[index];
            let Some(first) = branches else {
                ends.push((term, path));
                continue;
            };
            for (branch, positive) in [(first, true), (first + 1, false)] {
                let condition = Formula::new(terms, terms.args(term)[0], positive).to_term(terms);
                nodes[branch].path = terms.app(Op::And, &[path, condition]);
            }
        }
        ends.sort_unstable();
        let leaf = |ends: &[(TermId, TermId)]| match *ends {
            [(term, selector)] => Leaf { term, selector },
            _ => Leaf { term: ends[0].0, selector: terms.app(Op::Or, &Vec::from_iter(ends.iter().map(|end| end.1))) },
        };
        Some(Self { leaves: ends.chunk_by(|a, b| a.0 == b.0).map(leaf).collect(), nodes })
    }
}

/// The trees of the `ite`s that have been compared with constants.
#[derive(Debug, Default)]
pub(crate) struct Trees {
    by_root: HashMap<TermId, Option<Tree>>,
    /// In the order in which they were looked at.
    roots: Vec<TermId>,
}

impl Trees {
    pub(super) fn len(&self) -> usize {
        self.roots.len()
    }

    /// Whether the `ite` is the root of a tree, which is built at the first call.
    pub(super) fn plant(&mut self, terms: &mut Terms, root: TermId, fewest_ites: usize) -> bool {
        let build = || {
            self.roots.push(root);
            Tree::new(terms, root, fewest_ites)
        };
        self.by_root.entry(root).or_insert_with(build).is_some()
    }

    /// Requires that `plant` has said yes.
    pub fn get(&self, root: TermId) -> &Tree {
        self.by_root[&root].as_ref().expect("the tree is planted")
    }

    pub(super) fn truncate(&mut self, len: usize) {
        for root in self.roots.drain(len..) {
            self.by_root.remove(&root);
        }
    }
}
