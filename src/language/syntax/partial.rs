//! The state of a term that is being read.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::fault::{Cause, Fault};
use crate::language::term::{Op, TermError, TermId, Terms, product_sort, without_idle_parts};

/// What an open parenthesis is waiting for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    /// The arguments from `start` on, of an operator or of a macro.
    Apply {
        head: Head,
        start: usize,
        offset: usize,
    },
    /// The value of a `let` binding; the bindings from `first` on belong to this `let`.
    Binding {
        first: usize,
    },
    Body {
        first: usize,
    },
    Annotated,
    /// The subject of a `match`, or the term of a case. The subject, and the pattern and term of each case, are the
    /// arguments from `start` on. A pattern that is a variable has the binding `first`.
    Match {
        start: usize,
        first: usize,
        offset: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Head {
    Op(Op),
    Macro(u32),
    /// z3's `~`, `rem` and `^`.
    Negation,
    Remainder,
    Power,
    /// With its index.
    Divisible(TermId),
    /// `at-most` or `at-least`. Its first argument is the bound.
    Count(Op),
    /// The same, with this many weights after the bound.
    WeightedCount(Op, u32),
    /// `(as const SORT)`, with the place of the sort in its table.
    ConstantArray(u32),
    /// The functions on arrays that only proofs have.
    ArrayDifference,
    ArrayDefault,
    /// The test for this constructor.
    Is(TermId),
}

/// Kept between terms, so that reading one allocates nothing.
#[derive(Debug, Default)]
pub(super) struct Partial {
    pub frames: Vec<Frame>,
    pub args: Vec<TermId>,
    pub builder: Builder,
}

/// An operator with its arguments, and the term that stands for the result.
#[derive(Clone, Debug)]
pub(super) struct Application {
    pub term: TermId,
    pub op: Op,
    pub args: Vec<TermId>,
    /// The innermost definition in which it was written.
    pub definition: Option<Arc<str>>,
}

/// Applies operators, and puts off the verdict on those that are not linear.
///
/// Such an application may yet get a constant for a parameter, be multiplied by 0, or be on a branch that is never taken. Meanwhile a new
/// symbol stands for it, so the store never has a nonlinear term.
#[derive(Debug, Default)]
pub(super) struct Builder {
    /// The work of the definitions expanded so far.
    pub expanded: usize,
    stand_ins: HashMap<(Op, Vec<TermId>), TermId>,
    postponed: HashMap<TermId, (Application, TermError, usize)>,
}

impl Builder {
    #[inline]
    pub fn apply(
        &mut self,
        terms: &mut Terms,
        op: Op,
        args: &[TermId],
        offset: usize,
        definition: Option<&Arc<str>>,
    ) -> Result<TermId, Fault> {
        let applied = terms.apply(op, args);
        applied.map(|term| if self.postponed.is_empty() { term } else { without_idle_parts(terms, term) }).or_else(
            |error| match error {
                TermError::Arity(..) | TermError::Sort(..) => Err(Fault::new(offset, error.to_string())),
                TermError::Nonlinear | TermError::DivisionByZero => {
                    let application =
                        Application { term: TermId::FALSE, op, args: args.into(), definition: definition.cloned() };
                    Ok(self.postpone(terms, application, error, offset))
                }
                _ => Err(Fault::unsupported(offset, error)),
            },
        )
    }

    #[cold]
    fn postpone(&mut self, terms: &mut Terms, application: Application, error: TermError, offset: usize) -> TermId {
        *self.stand_ins.entry((application.op, application.args.clone())).or_insert_with(|| {
            let term = terms.declare("", product_sort(terms, application.op, &application.args));
            self.postponed.insert(term, (Application { term, ..application }, error, offset));
            term
        })
    }

    /// The application that a symbol stands for.
    pub fn postponed(&self, term: TermId) -> Option<&Application> {
        self.postponed.get(&term).map(|entry| &entry.0)
    }

    /// The first symbol that stands for an application.
    pub fn oldest(&self) -> TermId {
        self.postponed.keys().copied().min().unwrap_or(TermId::TRUE)
    }

    /// The subterms from `oldest` on, also through the symbols that stand for applications. Arguments come first.
    pub fn subterms(&self, terms: &Terms, roots: impl IntoIterator<Item = TermId>, oldest: TermId) -> Vec<TermId> {
        let (mut seen, mut stack, mut found) = (HashSet::new(), Vec::from_iter(roots), Vec::new());
        while let Some(term) = stack.pop() {
            if term >= oldest && seen.insert(term) {
                found.push(term);
                stack.extend(self.postponed(term).map_or(terms.args(term), |application| &application.args));
            }
        }
        found.sort_unstable();
        found
    }

    /// Succeeds unless one of the terms still needs an application that was put off.
    #[inline]
    pub fn require_linear(&self, terms: &Terms, roots: impl IntoIterator<Item = TermId>) -> Result<(), Fault> {
        if self.postponed.is_empty() {
            return Ok(());
        }
        match self.subterms(terms, roots, self.oldest()).iter().find_map(|term| self.postponed.get(term)) {
            None => Ok(()),
            Some((Application { definition, .. }, error, offset)) => {
                Err(Fault::caused(*offset, Cause { what: error.to_string(), definition: definition.clone() }))
            }
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.expanded = 0;
        if !self.postponed.is_empty() {
            *self = Self::default();
        }
    }
}
