//! The rules for functions, enumerations and arrays. Each takes a clause that is valid by itself.

use super::shapes::{applied, equates, negated, split};
use crate::language::term::{Builtin, Cardinality, Kind, Op, Sort, TermId, Terms};

/// The sides of the equality that is a clause's only literal.
fn only_equality(terms: &Terms, clause: &[TermId]) -> Option<[TermId; 2]> {
    let &[literal] = clause else { return None };
    split(terms, Op::Eq, literal)
}

pub(super) fn eq_reflexive(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [left, right] = only_equality(terms, clause)?;
    Some(left == right)
}

/// There is one premise for each pair of arguments, in order, and each may be flipped.
pub(super) fn eq_congruent(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let (&last, premises) = clause.split_last()?;
    let [left, right] = split(terms, Op::Eq, last)?;
    let Kind::App(op) = terms.kind(left) else { return None };
    let functions = usize::from(op == Op::Apply);
    let (left, right) = (terms.args(left).split_at(functions), applied(terms, op, right)?.split_at(functions));
    if left.0 != right.0 || left.1.len() != premises.len() || right.1.len() != premises.len() {
        return None;
    }
    for (index, &premise) in premises.iter().enumerate() {
        if !equates(terms, negated(terms, premise)?, left.1[index], right.1[index]) {
            return None;
        }
    }
    Some(true)
}

pub(super) fn enum_distinct(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let &[literal] = clause else { return None };
    let [left, right] = split(terms, Op::Eq, negated(terms, literal)?)?;
    Some(left != right && terms.kind(left) == Kind::Constructor && terms.kind(right) == Kind::Constructor)
}

pub(super) fn enum_cases(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [term, _] = split(terms, Op::Eq, *clause.first()?)?;
    let constructors = terms.constructors(terms.sort(term));
    let is_case = |(constructor, &literal)| split(terms, Op::Eq, literal) == Some([term, constructor]);
    Some(constructors.len() == clause.len() && constructors.zip(clause).all(is_case))
}

pub(super) fn arrays_idx(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [read, element] = only_equality(terms, clause)?;
    let [store, index] = split(terms, Op::Select, read)?;
    Some(split::<3>(terms, Op::Store, store)?[1..] == [index, element])
}

pub(super) fn arrays_row(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let &[same_index, same_element] = clause else { return None };
    let [new, old] = split(terms, Op::Eq, same_element)?;
    let [store, index] = split(terms, Op::Select, new)?;
    let [array, written, _] = split(terms, Op::Store, store)?;
    Some(equates(terms, same_index, written, index) && split(terms, Op::Select, old)? == [array, index])
}

/// The witness is a function of the two arrays that no problem can name, so it needs no check of freshness.
pub(super) fn arrays_ext(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let &[equal, differ] = clause else { return None };
    let (arrays, reads) = (split::<2>(terms, Op::Eq, equal)?, split::<2>(terms, Op::Eq, negated(terms, differ)?)?);
    let [first, witness] = split(terms, Op::Select, reads[0])?;
    let (Builtin::Difference(_), args) = terms.applied_builtin(witness)? else { return None };
    Some(args == arrays && first == arrays[0] && split(terms, Op::Select, reads[1])? == [arrays[1], witness])
}

fn constant_element(terms: &Terms, array: TermId) -> Option<TermId> {
    let (Builtin::ConstantArray(_), &[element]) = terms.applied_builtin(array)? else { return None };
    Some(element)
}

pub(super) fn arrays_const(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [read, element] = only_equality(terms, clause)?;
    Some(constant_element(terms, split::<2>(terms, Op::Select, read)?[0])? == element)
}

/// The array whose default a term is. Over a finite index sort, stores could leave no index to the default.
fn default_of(terms: &Terms, term: TermId) -> Option<TermId> {
    let (Builtin::Default(sort @ Sort::Array(_)), &[array]) = terms.applied_builtin(term)? else { return None };
    (terms.sorts.cardinality(terms.sorts.array_parts(sort)?.0) == Cardinality::Infinite).then_some(array)
}

pub(super) fn arrays_default(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [default, known] = only_equality(terms, clause)?;
    let array = default_of(terms, default)?;
    Some(match split(terms, Op::Store, array) {
        Some([inner, _, _]) => default_of(terms, known)? == inner,
        None => constant_element(terms, array)? == known,
    })
}
