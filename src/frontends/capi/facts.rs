//! Facts: rows with no literal.

use super::data::{CConstraint, CEntry, Out, literals, required};
use super::handles::{Handle, with};
use super::status::Status;
use super::{answer, answer_array, multipliers};
use crate::theories::arithmetic::{Fact, Source};

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_assert(theory: Handle, constraint: Option<&CConstraint>, fact: Out<usize>) -> Status {
    answer(theory, (fact, "fact"), |state| {
        // SAFETY: the header demands valid pointers.
        let constraint = unsafe { required(constraint, "constraint")?.read(&state.theory) }?;
        Ok(state.theory.assert(constraint)?.index())
    })
}

#[unsafe(no_mangle)]
extern "C" fn gainfree_conflict_facts(theory: Handle, facts: Out<*const usize>, count: Out<usize>) -> Status {
    answer_array(theory, (facts, count), |state| {
        state.conflict_facts = state.theory.conflict_facts().into_iter().map(Fact::index).collect();
        Ok(&state.conflict_facts)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gainfree_certify_with_facts(
    theory: Handle,
    clause: *const i32,
    length: usize,
    entries: Out<*const CEntry>,
    facts: Out<*const usize>,
    count: Out<usize>,
) -> Status {
    with(theory, |state| {
        let ((entries, facts), count) = required(entries.zip(facts).zip(count), "a result or its length")?;
        // SAFETY: the header demands valid pointers.
        let conflict = state.theory.certify_with_facts(&unsafe { literals(clause, length, "clause") }?)?;
        let certificate = multipliers(&conflict)?;
        let name = |source: Source| match source {
            Source::Lit(lit) => (lit.to_dimacs(), usize::MAX),
            Source::Fact(fact) => (0, fact.index()),
        };
        let storage = state.fact_entries.renewed();
        entries.write(storage.entries_named(certificate, |source| name(source).0).as_ptr());
        facts.write(storage.array(certificate.entries().iter().map(|entry| name(entry.source).1).collect()).as_ptr());
        count.write(certificate.entries().len());
        Ok(())
    })
}
