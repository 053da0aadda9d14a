//! Takes terms apart for the rules, and shows them in messages.

use crate::language::term::{Kind, Op, TermId, Terms};

/// A term for a message, cut short if it is long.
pub(super) fn show(terms: &Terms, term: TermId) -> String {
    let text = terms.to_text(term);
    if text.chars().count() > 100 { format!("`{text:.100} ...`") } else { format!("`{text}`") }
}

/// The arguments, if the term applies this operator.
pub(super) fn applied(terms: &Terms, op: Op, term: TermId) -> Option<&[TermId]> {
    (terms.kind(term) == Kind::App(op)).then(|| terms.args(term))
}

/// The arguments, if the term applies this operator to `N` of them.
pub(super) fn split<const N: usize>(terms: &Terms, op: Op, term: TermId) -> Option<[TermId; N]> {
    applied(terms, op, term)?.try_into().ok()
}

/// What the term negates.
pub(super) fn negated(terms: &Terms, term: TermId) -> Option<TermId> {
    split(terms, Op::Not, term).map(|[inner]| inner)
}

/// The sides of an equality of numbers.
pub(super) fn equation(terms: &Terms, term: TermId) -> Option<[TermId; 2]> {
    split(terms, Op::Eq, term).filter(|&[left, _]| terms.sort(left).is_number())
}

/// Whether the term is `(= a b)` or `(= b a)`.
pub(super) fn equates(terms: &Terms, term: TermId, a: TermId, b: TermId) -> bool {
    split(terms, Op::Eq, term).is_some_and(|sides| sides == [a, b] || sides == [b, a])
}
