//! Symmetry breaking for constants of an uninterpreted sort (Déharbe, Fontaine, Merz and Woltzenlogel Paleo).
//!
//! Finite model problems say that each of some terms equals one of the constants `c1 ... cn`, and treat those all
//! alike. If a model gives the first term the value of `c5`, exchanging `c1` and `c5` gives another model. So the first
//! term may be taken to equal `c1`, the second `c1` or `c2`, and so on, which spares the search a factor of up to n!.
//!
//! The restrictions keep satisfiability and nothing else. A check that has proved hard adds them, and cores and
//! proofs do without.

use hashbrown::{HashMap, HashSet};

use super::search::{Found, Search};
use crate::language::term::{Kind, Op, Sort, TermId, Terms};

/// The operands that all conjunctions and disjunctions together may have, for each term. Sharing can multiply them.
const OPERANDS_PER_TERM: usize = 16;

/// The operands of nested applications of an associative operator, or else the term itself.
fn flattened(terms: &Terms, op: Op, roots: &[TermId]) -> Vec<TermId> {
    let (mut operands, mut pending, mut seen) =
        (Vec::new(), Vec::from_iter(roots.iter().rev().copied()), HashSet::new());
    while let Some(term) = pending.pop() {
        if terms.kind(term) != Kind::App(op) {
            operands.push(term);
        } else if seen.insert(term) {
            pending.extend(terms.args(term).iter().rev());
        }
    }
    operands
}

/// For a formula `t = c1 or ... or t = cn`: the term, and the constants in ascending order.
fn range(terms: &Terms, formula: TermId) -> Option<(TermId, Vec<TermId>)> {
    if terms.kind(formula) != Kind::App(Op::Or) {
        return None;
    }
    let sides = |&case: &TermId| (terms.kind(case) == Kind::App(Op::Eq)).then(|| terms.args(case));
    let cases: Vec<&[TermId]> = flattened(terms, Op::Or, &[formula]).iter().map(sides).collect::<Option<_>>()?;
    let &term = cases[0].iter().find(|side| cases.iter().all(|case| case.contains(side)))?;
    let mut constants = Vec::from_iter(cases.iter().map(|case| case[usize::from(case[0] == term)]));
    constants.sort_unstable();
    constants.dedup();
    let is_range = matches!(terms.sort(term), Sort::Uninterpreted(_))
        && constants.len() > 1
        && constants.iter().all(|&constant| constant != term && terms.kind(constant) == Kind::Symbol);
    is_range.then_some((term, constants))
}

/// Formulas as a graph in which `and` and `or` are flat. It compares them up to the order of commutative operands.
struct Shapes<'a> {
    terms: &'a Terms,
    /// Each term with its operands, which come before it.
    nodes: Vec<(TermId, Vec<TermId>)>,
    numbers: HashMap<(Op, Vec<usize>), usize>,
}

impl<'a> Shapes<'a> {
    /// Nothing if they would be too large.
    fn new(terms: &'a Terms, formulas: &[TermId]) -> Option<Self> {
        let (mut nodes, mut pending, mut seen) = (Vec::new(), formulas.to_vec(), vec![false; terms.len()]);
        let mut budget = OPERANDS_PER_TERM * terms.len();
        while let Some(term) = pending.pop() {
            if std::mem::replace(&mut seen[term.index()], true) {
                continue;
            }
            let operands = match terms.kind(term) {
                Kind::App(op @ (Op::And | Op::Or)) => flattened(terms, op, terms.args(term)),
                Kind::App(_) => terms.args(term).to_vec(),
                _ => continue,
            };
            budget = budget.checked_sub(operands.len())?;
            pending.extend(&operands);
            nodes.push((term, operands));
        }
        nodes.sort_unstable_by_key(|node| node.0);
        Some(Self { terms, nodes, numbers: HashMap::new() })
    }

    /// The set of the formulas, after each constant of a cycle is replaced by the next. Equal sets give equal results.
    fn after(&mut self, cycle: &[TermId], formulas: &[TermId]) -> Vec<usize> {
        let mut numbers = Vec::from_iter(0..self.terms.len());
        for (place, constant) in cycle.iter().enumerate() {
            numbers[constant.index()] = cycle[(place + 1) % cycle.len()].index();
        }
        let list = |numbers: &[usize], op: Op, operands: &[TermId]| {
            let mut list = Vec::from_iter(operands.iter().map(|operand| numbers[operand.index()]));
            if matches!(op, Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Xor) {
                list.sort_unstable();
            }
            if matches!(op, Op::And | Op::Or) {
                list.dedup();
            }
            list
        };
        for (term, operands) in &self.nodes {
            let Kind::App(op) = self.terms.kind(*term) else { unreachable!("a node is an application") };
            let next = self.terms.len() + self.numbers.len();
            numbers[term.index()] = *self.numbers.entry((op, list(&numbers, op, operands))).or_insert(next);
        }
        list(&numbers, Op::And, formulas)
    }
}

/// Whether every permutation of the constants leaves the formulas as they are. One swap and one rotation generate all.
fn is_symmetric(terms: &Terms, formulas: &[TermId], constants: &[TermId]) -> bool {
    let Some(mut shapes) = Shapes::new(terms, formulas) else { return false };
    let original = shapes.after(&[], formulas);
    shapes.after(&constants[..2], formulas) == original && shapes.after(constants, formulas) == original
}

/// Formulas that some model of the assertions satisfies, if they have any.
fn restrictions(terms: &mut Terms, assertions: &[TermId]) -> Vec<TermId> {
    let conjuncts = flattened(terms, Op::And, assertions);
    let ranges = Vec::from_iter(conjuncts.iter().filter_map(|&formula| range(terms, formula)));
    let Some((_, constants)) = ranges.iter().max_by_key(|range| range.1.len()) else { return Vec::new() };
    if !is_symmetric(terms, &conjuncts, constants) {
        return Vec::new();
    }
    let mut candidates = Vec::new();
    for (term, _) in ranges.iter().filter(|range| range.1 == *constants) {
        let mut contained = terms.subterms(*term, &mut HashSet::new());
        contained.retain(|subterm| constants.binary_search(subterm).is_ok());
        candidates.push((*term, contained));
    }
    // The restrictions so far are symmetric in the constants that are not used.
    let (mut used, mut restrictions) = (Vec::new(), Vec::new());
    loop {
        // Among terms that use up as few constants, one without any goes first: it stands for a witness of the claim.
        let cost = |&place: &usize| {
            let contained = &candidates[place].1;
            (contained.iter().filter(|&constant| !used.contains(constant)).count(), !contained.is_empty())
        };
        let Some(cheapest) = (0..candidates.len()).min_by_key(cost) else { return restrictions };
        let (term, mut contained) = candidates.remove(cheapest);
        contained.retain(|constant| !used.contains(constant));
        used.extend(contained);
        used.extend(constants.iter().copied().find(|constant| !used.contains(constant)));
        if used.len() == constants.len() {
            return restrictions;
        }
        let cases = Vec::from_iter(used.iter().map(|&constant| terms.app(Op::Eq, &[term, constant])));
        restrictions.push(terms.app(Op::Or, &cases));
    }
}

/// Like `Search::solve`. If it breaks a symmetry, it blames all assumptions.
pub(super) fn solve(search: &mut Search, terms: &mut Terms, assumptions: &[TermId]) -> Found {
    if terms.sorts.uninterpreted().next().is_none() || search.sat.log.is_some() {
        return search.solve(terms, assumptions);
    }
    if let Some(found) = search.solve_within(terms, assumptions, search.control.tuning.symmetry_conflicts) {
        return found;
    }
    let restrictions = restrictions(terms, &[search.assertions(), assumptions].concat());
    if restrictions.is_empty() {
        return search.solve(terms, assumptions);
    }
    // As facts they keep learned clauses short. A model does not outlast their scope, so it is found again.
    let restricted = search.scoped(|search| {
        for &restriction in &restrictions {
            search.assert(terms, restriction);
        }
        search.solve(terms, assumptions)
    });
    match if let Found::Sat = restricted {
        search.solve(terms, &[assumptions, &restrictions].concat())
    } else {
        restricted
    } {
        Found::Unsat(_) => Found::Unsat((0..assumptions.len()).collect()),
        found => found,
    }
}
