//! Constant folding: finds the formulas that are constant because of the values that their `ite`s can take.
//!
//! Verification conditions encode a program counter as a tree of `ite`s with constant leaves, and compare it
//! with constants. Most of those comparisons fail for every leaf. Knowing that before lifting them keeps the
//! encoding small.

use std::cmp::Ordering;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::formula::{Formula, is_atom, ite_side};
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};

/// A set of the leaves in `Folder::leaves`, as bits.
type Domain = SmallVec<[u64; 2]>;

/// The capacity of a domain. It is no tuning value, since the proof writer has to fold just as the encoder did.
const MOST_LEAVES: usize = 1024;

#[derive(Clone, Copy, Debug)]
enum Finding {
    Nothing,
    Truth(bool),
    /// An index into `domains`.
    Domain(u32),
    /// Whatever the conditions, the term is a constant, or a constant plus one symbol of its own sort.
    Offset,
}

#[derive(Debug, Default)]
pub(crate) struct Folder {
    /// For each term up to some age.
    findings: Vec<Finding>,
    domains: Vec<Domain>,
    leaves: Vec<Rational>,
    leaf_numbers: HashMap<Rational, usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FolderMark(usize, usize, usize);

/// Whether `left OP right` holds when the sides compare in this way.
fn compares(op: Op, order: Ordering) -> bool {
    match op {
        Op::Le => order.is_le(),
        Op::Lt => order.is_lt(),
        Op::Ge => order.is_ge(),
        Op::Gt => order.is_gt(),
        _ => order.is_eq(),
    }
}

fn members(domain: &Domain) -> impl Iterator<Item = usize> {
    let bits = |word: u64| {
        std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1))).take_while(|&rest| rest != 0)
    };
    domain
        .iter()
        .enumerate()
        .flat_map(move |(index, &word)| bits(word).map(move |rest| 64 * index + rest.trailing_zeros() as usize))
}

impl Folder {
    /// The formula's truth value, if folding finds one.
    #[inline(always)]
    pub fn truth(&mut self, terms: &Terms, formula: Formula) -> Option<bool> {
        let truth = match formula.term {
            TermId::TRUE | TermId::FALSE => Some(formula.term == TermId::TRUE),
            _ if !terms.has_arithmetic_ite => None,
            term => {
                self.fold_up_to(terms, term);
                self.known(term)
            }
        };
        truth.map(|truth| truth == formula.positive)
    }

    fn fold_up_to(&mut self, terms: &Terms, term: TermId) {
        while self.findings.len() <= term.index() {
            let finding = self.fold(terms, TermId::new(self.findings.len()));
            self.findings.push(finding);
        }
    }

    /// The truth value, if folding finds one, of a comparison between an `ite` and a constant with one of the
    /// leaves in place of the `ite`. Requires that the comparison has been folded.
    pub fn truth_at_leaf(&self, terms: &Terms, formula: Formula, leaf: TermId) -> Option<bool> {
        let (Kind::App(op), side) = (terms.kind(formula.term), ite_side(terms, formula.term)?) else { return None };
        let mut sides = [leaf; 2];
        sides[1 - side] = terms.args(formula.term)[1 - side];
        self.compare(terms, op, &sides).map(|truth| truth == formula.positive)
    }

    /// Whether all leaves of an `ite` are constants. Requires that a newer formula has been folded.
    pub(super) fn has_domain(&self, ite: TermId) -> bool {
        matches!(self.findings[ite.index()], Finding::Domain(_))
    }

    /// The least or the greatest leaf of an `ite`, if all are constants.
    pub(super) fn extreme(&mut self, terms: &Terms, ite: TermId, least: bool) -> Option<Rational> {
        self.fold_up_to(terms, ite);
        let Finding::Domain(index) = self.findings[ite.index()] else { return None };
        let leaves = members(&self.domains[index as usize]).map(|leaf| &self.leaves[leaf]);
        if least { leaves.min() } else { leaves.max() }.cloned()
    }

    /// Whether each leaf of an `ite` is a constant or a symbol plus a constant. Requires the same as `has_domain`.
    pub(super) fn is_offset(&self, term: TermId) -> bool {
        matches!(self.findings[term.index()], Finding::Domain(_) | Finding::Offset)
    }

    /// `Offset` if that is true of the parts that vary, and they have the term's sort.
    fn offset(&self, terms: &Terms, term: TermId, parts: &[TermId]) -> Finding {
        let suits = |&part: &TermId| {
            terms.value(part).is_some() || (self.is_offset(part) && terms.sort(part) == terms.sort(term))
        };
        if parts.iter().all(suits) { Finding::Offset } else { Finding::Nothing }
    }

    fn known(&self, term: TermId) -> Option<bool> {
        if let Finding::Truth(truth) = self.findings[term.index()] { Some(truth) } else { None }
    }

    fn fold(&mut self, terms: &Terms, term: TermId) -> Finding {
        let args = terms.args(term);
        let truth = match terms.kind(term) {
            Kind::True => Some(true),
            Kind::False => Some(false),
            Kind::App(Op::Not) => self.known(args[0]).map(|truth| !truth),
            Kind::App(op @ (Op::And | Op::Or)) => {
                let (decisive, mut truths) = (op == Op::Or, args.iter().map(|&arg| self.known(arg)));
                if truths.clone().any(|truth| truth == Some(decisive)) {
                    Some(decisive)
                } else {
                    truths.all(|truth| truth.is_some()).then_some(!decisive)
                }
            }
            Kind::App(Op::Ite) if !terms.sort(term).is_basic() => None,
            Kind::App(Op::Ite) => {
                let live = self.known(args[0]).map_or(&args[1..], |truth| if truth { &args[1..2] } else { &args[2..] });
                if terms.sort(term) != Sort::Bool {
                    return self.unite(terms, live).unwrap_or_else(|| self.offset(terms, term, &args[1..]));
                }
                self.known(live[0]).filter(|&truth| live.iter().all(|&branch| self.known(branch) == Some(truth)))
            }
            Kind::Symbol | Kind::App(Op::Apply | Op::Select) if terms.sort(term).is_number() => return Finding::Offset,
            Kind::App(op @ (Op::Add | Op::Sub)) => {
                let varying = |args: &[TermId]| args.iter().filter(|&&arg| terms.value(arg).is_none()).count();
                let is_sum = op == Op::Add || (args.len() > 1 && varying(&args[1..]) == 0);
                return if is_sum && varying(args) == 1 { self.offset(terms, term, args) } else { Finding::Nothing };
            }
            Kind::App(op) if is_atom(terms, term) => self.compare(terms, op, args),
            _ => None,
        };
        truth.map_or(Finding::Nothing, Finding::Truth)
    }

    fn unite(&mut self, terms: &Terms, branches: &[TermId]) -> Option<Finding> {
        let mut union = Domain::new();
        let mut include = |word: usize, bits: u64| {
            union.resize(union.len().max(word + 1), 0);
            union[word] |= bits;
        };
        for &branch in branches {
            if let Finding::Domain(index) = self.findings[branch.index()] {
                for (word, &bits) in self.domains[index as usize].iter().enumerate() {
                    include(word, bits);
                }
                continue;
            }
            let value = terms.value(branch)?;
            if !self.leaf_numbers.contains_key(value) && self.leaves.len() < MOST_LEAVES {
                self.leaf_numbers.insert(value.clone(), self.leaves.len());
                self.leaves.push(value.clone());
            }
            let leaf = self.leaf_numbers.get(value)?;
            include(leaf / 64, 1 << (leaf % 64));
        }
        self.domains.push(union);
        Some(Finding::Domain(self.domains.len() as u32 - 1))
    }

    fn compare(&self, terms: &Terms, op: Op, sides: &[TermId]) -> Option<bool> {
        if let (Some(left), Some(right)) = (terms.value(sides[0]), terms.value(sides[1])) {
            return Some(compares(op, left.cmp(right)));
        }
        let side = usize::from(terms.value(sides[0]).is_some());
        let Finding::Domain(index) = self.findings[sides[side].index()] else { return None };
        let (domain, constant) = (&self.domains[index as usize], terms.value(sides[1 - side])?);
        let contains = |leaf: &usize| domain.get(leaf / 64).is_some_and(|bits| bits >> (leaf % 64) & 1 == 1);
        if op == Op::Eq {
            let possible = self.leaf_numbers.get(constant).is_some_and(contains);
            return (!possible || domain.iter().map(|bits| bits.count_ones()).sum::<u32>() == 1).then_some(possible);
        }
        let order = |leaf: &Rational| if side == 0 { leaf.cmp(constant) } else { constant.cmp(leaf) };
        let mut truths = members(domain).map(|leaf| compares(op, order(&self.leaves[leaf])));
        let first = truths.next()?;
        truths.all(|truth| truth == first).then_some(first)
    }

    pub(super) fn mark(&self) -> FolderMark {
        FolderMark(self.findings.len(), self.domains.len(), self.leaves.len())
    }

    pub(super) fn truncate(&mut self, FolderMark(findings, domains, leaves): FolderMark) {
        self.findings.truncate(findings);
        self.domains.truncate(domains);
        for leaf in self.leaves.drain(leaves..) {
            self.leaf_numbers.remove(&leaf);
        }
    }
}
