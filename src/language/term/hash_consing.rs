//! Hash-consing: finds the node that a number or an application already has, so that equal terms are one node.
//!
//! A large table costs a cache miss for each use, so it gets as few as possible. An application that directly follows
//! its newest argument is found there, and is in no table: that is about half of what a script writes. Numbers and
//! applications to constants are few and often used, so they have tables of their own.

use hashbrown::{HashMap, HashTable};

use super::{Kind, Op, Sort, TermId, Terms};
use crate::base::number::Rational;

#[derive(Debug, Default)]
pub(super) struct Index {
    literals: HashMap<(Rational, Sort), TermId>,
    /// Applications with their hashes: those with an argument that varies, and those without.
    tables: [HashTable<(TermId, u32)>; 2],
}

/// Where to look for an application.
#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    /// The term after its newest argument.
    successor: TermId,
    is_constant: bool,
    hash: u32,
}

/// Spreads a stored hash over the 64 bits that a table uses.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    /// The term for a number. If it has none, it gets `next`.
    #[inline]
    pub fn literal(&mut self, value: &Rational, sort: Sort, next: TermId) -> TermId {
        *self.literals.entry((value.clone(), sort)).or_insert(next)
    }

    #[inline]
    pub fn insert(&mut self, key: Key, term: TermId) {
        if term != key.successor {
            let table = &mut self.tables[usize::from(key.is_constant)];
            table.insert_unique(widen(key.hash), (term, key.hash), |entry| widen(entry.1));
        }
    }
}

#[inline]
fn key(terms: &Terms, op: Op, args: &[TermId]) -> Key {
    let (mut newest, mut is_constant, mut hash) = (TermId::TRUE, true, op as u64);
    for &arg in args {
        newest = newest.max(arg);
        is_constant &= terms.nodes[arg.index()].size.value().is_some();
        hash = (hash.rotate_left(26) ^ u64::from(arg.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    Key { successor: TermId(newest.0 + 1), is_constant, hash: (hash >> 32) as u32 }
}

/// The node of an application, or else the key to insert it with.
#[inline]
pub(super) fn find(terms: &Terms, op: Op, args: &[TermId]) -> Result<TermId, Key> {
    let key = key(terms, op, args);
    let is_same = |term: TermId| terms.kind(term) == Kind::App(op) && terms.args(term).iter().eq(args);
    if key.successor.index() == terms.len() {
        return Err(key);
    }
    if is_same(key.successor) {
        return Ok(key.successor);
    }
    let table = &terms.index.tables[usize::from(key.is_constant)];
    table.find(widen(key.hash), |&(term, hash)| hash == key.hash && is_same(term)).map(|entry| entry.0).ok_or(key)
}

/// Takes a term out of the index, before its node goes.
pub(super) fn unlist(terms: &mut Terms, term: TermId) {
    match (terms.kind(term), terms.value(term)) {
        (Kind::App(op), _) => {
            let key = key(terms, op, terms.args(term));
            let table = &mut terms.index.tables[usize::from(key.is_constant)];
            if let Ok(entry) = table.find_entry(widen(key.hash), |entry| entry.0 == term) {
                entry.remove();
            }
        }
        (_, Some(value)) => _ = terms.index.literals.remove(&(value.clone(), terms.sort(term))),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Applications next to their newest argument and far from it, of constants and of symbols.
    fn build(terms: &mut Terms, x: TermId, first: i64) -> Vec<TermId> {
        let [a, b] = [first, first + 1].map(|value| terms.literal(value.into(), Sort::Int));
        let (near, far) = (terms.app(Op::Sub, &[b]), terms.app(Op::Sub, &[a]));
        let (sum, real) = (terms.app(Op::Add, &[x, far, near]), terms.literal(first.into(), Sort::Real));
        let (remainder, quotient) = (terms.app(Op::Mod, &[sum, real]), terms.app(Op::IntDiv, &[sum, real]));
        vec![
            a,
            b,
            near,
            far,
            sum,
            real,
            remainder,
            quotient,
            terms.app(Op::Le, &[x, sum]),
            terms.app(Op::Le, &[sum, x]),
        ]
    }

    #[test]
    fn equal_terms_are_one_node_also_after_a_truncation() {
        let mut terms = Terms::default();
        let x = terms.declare("x", Sort::Int);
        let (size, mark) = (terms.len(), terms.mark());
        for first in [1, 2, 1] {
            let built = build(&mut terms, x, first);
            assert_eq!(build(&mut terms, x, first), built);
            assert_eq!(terms.len(), size + built.len());
            assert_eq!(terms.value(built[3]), Some(&(-first).into()));
            terms.truncate(mark);
            assert!(terms.index.literals.is_empty() && terms.index.tables.iter().all(HashTable::is_empty));
        }
    }
}
