//! Builds conjunctions and disjunctions, and keeps them small.

use hashbrown::{HashMap, HashSet};

use crate::language::term::{Kind, Op, TermId, Terms};
use crate::solver::encode::Formula;

/// A longer list is not copied into its parent, which keeps the work linear.
const MOST_FLATTENED: usize = 16;

/// For an atom `(<= SUM BOUND)` or `(< SUM BOUND)`: the sum, and a key that is less for a stronger atom.
fn bound_on(terms: &Terms, atom: TermId) -> Option<(TermId, (&crate::base::number::Rational, bool))> {
    let (Kind::App(op @ (Op::Le | Op::Lt)), &[sum, bound]) = (terms.kind(atom), terms.args(atom)) else {
        return None;
    };
    Some((sum, (terms.value(bound)?, op == Op::Le)))
}

/// The `and` or the `or` of some formulas, without constants, repeats, and members that others make idle.
pub(super) fn join(terms: &mut Terms, op: Op, formulas: &[TermId]) -> TermId {
    let (neutral, decisive, dual) =
        if op == Op::And { (TermId::TRUE, TermId::FALSE, Op::Or) } else { (TermId::FALSE, TermId::TRUE, Op::And) };
    let nested = |formula: TermId, op: Op| {
        Some(terms.args(formula)).filter(|args| terms.kind(formula) == Kind::App(op) && args.len() <= MOST_FLATTENED)
    };
    let flattened = formulas.iter().flat_map(|formula| nested(*formula, op).unwrap_or(std::slice::from_ref(formula)));
    let mut members: Vec<TermId> = flattened.copied().filter(|&member| member != neutral).collect();
    members.sort_unstable();
    members.dedup();
    let signed: HashSet<Formula> = members.iter().map(|&member| Formula::new(terms, member, true)).collect();
    if members.contains(&decisive) || signed.iter().any(|&member| signed.contains(&!member)) {
        return decisive;
    }
    let mut best = HashMap::new();
    for (sum, key) in members.iter().filter_map(|&member| bound_on(terms, member)) {
        let best = best.entry(sum).or_insert(key);
        *best = if op == Op::And { key.min(*best) } else { key.max(*best) };
    }
    let is_absorbed = |member: TermId| {
        nested(member, dual)
            .is_some_and(|args| args.iter().any(|&arg| signed.contains(&Formula::new(terms, arg, true))))
    };
    members
        .retain(|&member| bound_on(terms, member).is_none_or(|(sum, key)| best[&sum] == key) && !is_absorbed(member));
    drop(best);
    match members[..] {
        [] => neutral,
        [single] => single,
        _ => terms.app(op, &members),
    }
}
