//! A proved case split over the leaves of nested `ite`s, from which comparisons with constants strike the leaves that fail.
//!
//! A program counter has many constant leaves and is compared with many constants. A step for each pair would be most
//! of a proof. So the constant leaves are sorted, and a *window* of them stands for all: the `ite` is at most the leaf
//! before it, or one of those in it, or at least the leaf after it. Windows come of halving, and all comparisons share
//! them.

use std::ops::Range;

use hashbrown::HashMap;

use super::encoding::{Prover, holds};
use super::steps::Clause;
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::solver::encode::{Formula, at_leaf};

/// That the `ite` equals one of its leaves.
pub(super) struct Case {
    pub leaf: TermId,
    /// The literal that stands for it, and the clause by which that makes the `ite` equal to the leaf. There is
    /// none if the literal is that equality.
    pub selector: Option<(Formula, Clause)>,
}

pub(super) struct CaseSplit {
    root: TermId,
    /// First those with constant leaves, in ascending order.
    cases: Vec<Case>,
    constants: usize,
    /// The widest is the clause of all cases.
    windows: HashMap<Range<usize>, Clause>,
    /// The clauses that deny an upper and a lower bound together.
    clashes: HashMap<[Formula; 2], Clause>,
}

/// Clauses to resolve with, each with its pivot.
type Links = Vec<(Clause, Formula)>;

impl CaseSplit {
    /// `clause` has the literal of each case.
    pub fn new(terms: &Terms, root: TermId, mut cases: Vec<Case>, clause: Clause) -> Self {
        cases.sort_by_key(|case| (terms.value(case.leaf).is_none(), terms.value(case.leaf)));
        let constants = cases.partition_point(|case| terms.value(case.leaf).is_some());
        Self { root, cases, constants, windows: HashMap::from([(0..constants, clause)]), clashes: HashMap::new() }
    }

    /// That a comparison of the root with a constant implies one of the cases for which it is not known to fail.
    /// `folded` proves that it fails at a leaf.
    pub fn given(
        &mut self,
        prover: &mut Prover,
        formula: Formula,
        folded: &mut dyn FnMut(&mut Prover, Formula) -> Clause,
    ) -> Clause {
        let terms = &*prover.steps.terms;
        prover.folder.truth(terms, formula);
        let fails = |case: &Case| prover.folder.truth_at_leaf(terms, formula, case.leaf) == Some(false);
        let fails: Vec<bool> = self.cases.iter().map(fails).collect();
        let Range { start, end } = self.passing(terms, formula, &fails);
        let is_narrowed = self.constants - (end - start) > prover.most_struck_singly;
        let (window, mut links) = (if is_narrowed { start..end } else { 0..self.constants }, Links::new());
        let edges =
            [(window.start.checked_sub(1), true), (Some(window.end).filter(|&end| end < self.constants), false)];
        for (index, below) in edges.into_iter().filter_map(|(index, below)| Some((index?, below))) {
            let bound = self.bound(prover, index, below);
            if bound != !formula {
                links.push((self.clash(prover, bound, formula, below), !bound));
            }
        }
        for index in window.clone().chain(self.constants..self.cases.len()).filter(|&index| fails[index]) {
            let equality = self.equality(prover, index, &mut links);
            if equality == !formula {
                continue;
            }
            if index < start || (end..self.constants).contains(&index) {
                links.push((self.clash(prover, equality, formula, index < start), !equality));
                continue;
            }
            let lift = at_leaf(prover.steps.terms, formula.term, self.cases[index].leaf);
            let denial = Formula { term: lift.atom, positive: !formula.positive };
            links.push((prover.transfer(formula, lift, equality), !equality));
            links.push((folded(prover, denial), denial));
        }
        let clause = self.window(prover, window);
        prover.steps.resolve(clause, links.iter().map(|link| (&link.0, link.1)))
    }

    /// The constant leaves that are neither too small for a comparison nor too large.
    fn passing(&self, terms: &Terms, formula: Formula, fails: &[bool]) -> Range<usize> {
        let (kind, sides) = (terms.kind(formula.term), terms.args(formula.term));
        let is_left = sides[0] == self.root;
        let is_upper = (matches!(kind, Kind::App(Op::Le | Op::Lt)) == formula.positive) == is_left;
        let (has_lower, has_upper) =
            if kind == Kind::App(Op::Eq) { (formula.positive, formula.positive) } else { (!is_upper, is_upper) };
        let order = |index: usize| terms.value(self.cases[index].leaf).cmp(&terms.value(sides[usize::from(is_left)]));
        let start = (0..self.constants).take_while(|&index| has_lower && fails[index] && order(index).is_le()).count();
        let above =
            (start..self.constants).rev().take_while(|&index| has_upper && fails[index] && order(index).is_ge());
        start..self.constants - above.count()
    }

    /// That the root equals a leaf. Adds the link that puts this in the place of the case's literal.
    fn equality(&self, prover: &mut Prover, index: usize, links: &mut Links) -> Formula {
        links.extend(self.cases[index].selector.iter().map(|(selector, clause)| (clause.clone(), !*selector)));
        prover.equality(self.root, self.cases[index].leaf)
    }

    /// That the root is at most a leaf, if `upper`, or at least that.
    fn bound(&self, prover: &mut Prover, index: usize, upper: bool) -> Formula {
        let leaf = self.cases[index].leaf;
        holds(prover.steps.terms.app(Op::Le, &if upper { [self.root, leaf] } else { [leaf, self.root] }))
    }

    /// Denies two comparisons of the root, of which the first counts as an upper bound or as a lower one.
    fn clash(&self, prover: &mut Prover, first: Formula, second: Formula, upper: bool) -> Clause {
        let terms = &*prover.steps.terms;
        let hypothesis = |(formula, upper): (Formula, bool)| {
            let is_reversed = (terms.args(formula.term)[0] == self.root) != upper;
            let is_equality = terms.kind(formula.term) == Kind::App(Op::Eq);
            (formula, if is_equality && is_reversed { Rational::MINUS_ONE } else { Rational::ONE })
        };
        let hypotheses = [(first, upper), (second, !upper)].map(hypothesis).to_vec();
        prover.arithmetic.sum(&mut prover.steps, hypotheses)
    }

    fn window(&mut self, prover: &mut Prover, wanted: Range<usize>) -> Clause {
        let mut window = 0..self.constants;
        while window != wanted {
            let middle = window.start.midpoint(window.end);
            let halves = [window.start..middle, middle..window.end];
            let suits = |half: &Range<usize>| half.len() > 1 && half.start <= wanted.start && wanted.end <= half.end;
            let next = halves.into_iter().find(suits).unwrap_or(wanted.clone());
            if !self.windows.contains_key(&next) {
                let clause = self.narrow(prover, &window, &next);
                self.windows.insert(next.clone(), clause);
            }
            window = next;
        }
        self.windows[&wanted].clone()
    }

    /// Moves the bounds of a window inwards, a leaf at a time.
    fn narrow(&mut self, prover: &mut Prover, from: &Range<usize>, to: &Range<usize>) -> Clause {
        let rising = (from.start..to.start).map(|index| (index, index.checked_sub(1), true));
        let constants = self.constants;
        let falling =
            (to.end..from.end).rev().map(|index| (index, Some(index + 1).filter(|&next| next < constants), false));
        let mut links = Links::new();
        for (index, passed, upper) in rising.chain(falling) {
            let (bound, equality) = (self.bound(prover, index, upper), self.equality(prover, index, &mut links));
            for stronger in
                [Some(equality), passed.map(|passed| self.bound(prover, passed, upper))].into_iter().flatten()
            {
                if !self.clashes.contains_key(&[stronger, !bound]) {
                    let clause = self.clash(prover, stronger, !bound, upper);
                    self.clashes.insert([stronger, !bound], clause);
                }
                links.push((self.clashes[&[stronger, !bound]].clone(), !stronger));
            }
        }
        prover.steps.resolve(self.windows[from].clone(), links.iter().map(|link| (&link.0, link.1)))
    }
}
