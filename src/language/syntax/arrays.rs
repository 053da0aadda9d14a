//! The terms of arrays that are more than one operator: constant arrays, z3's arrays with several indices, and the
//! functions that only proofs have.

use super::Parser;
use super::fault::Fault;
use super::partial::Builder;
use crate::language::term::{Builtin, Op, Sort, TermId};

impl Parser<'_, '_> {
    /// The rest of `(as const SORT)`.
    pub(super) fn constant_array_sort(&mut self) -> Result<Sort, Fault> {
        let offset = self.lexer.offset();
        match self.sort()? {
            Some(sort @ Sort::Array(_)) => self.lexer.close().map(|()| sort),
            Some(_) => Err(Fault::new(offset, "`const` needs the sort of an array")),
            None => Err(Fault::unsupported(offset, "a constant array over a sort of another theory")),
        }
    }

    /// With several indices, the value is one of the innermost array.
    pub(super) fn constant_array(
        &mut self,
        builder: &mut Builder,
        sort: Sort,
        args: &[TermId],
        offset: usize,
    ) -> Result<TermId, Fault> {
        let mut application = vec![self.terms.builtin(Builtin::ConstantArray(sort))];
        match (self.terms.sorts.array_parts(sort), args) {
            (Some((_, inner @ Sort::Array(_))), &[value]) if self.terms.sort(value) != inner => {
                application.push(self.constant_array(builder, inner, args, offset)?);
            }
            _ => application.extend(args),
        }
        self.apply_operator(builder, Op::Apply, &application, offset)
    }

    /// A `select` or a `store` with more than one index.
    pub(super) fn access_nested(
        &mut self,
        builder: &mut Builder,
        op: Op,
        args: &[TermId],
        offset: usize,
    ) -> Result<TermId, Fault> {
        let indices = &args[1..args.len() - usize::from(op == Op::Store)];
        let (mut term, mut arrays) = (args[0], Vec::new());
        for &index in indices {
            arrays.push(term);
            term = self.apply_operator(builder, Op::Select, &[term, index], offset)?;
        }
        if op == Op::Store {
            term = args[args.len() - 1];
            for (array, &index) in arrays.into_iter().zip(indices).rev() {
                term = self.apply_operator(builder, Op::Store, &[array, index, term], offset)?;
            }
        }
        Ok(term)
    }

    /// A function of proofs, which takes its sort from its first argument.
    pub(super) fn array_witness(
        &mut self,
        builder: &mut Builder,
        of_sort: fn(Sort) -> Builtin,
        args: &[TermId],
        offset: usize,
    ) -> Result<TermId, Fault> {
        let Some(sort @ Sort::Array(_)) = args.first().map(|&array| self.terms.sort(array)) else {
            return Err(Fault::new(offset, "the first argument must be an array"));
        };
        let function = self.terms.builtin(of_sort(sort));
        builder.apply(self.terms, Op::Apply, &[&[function], args].concat(), offset, None)
    }
}
