//! Functions, arrays and enumerations: their symbols, and the sorts of their applications.
//!
//! A function symbol is a term, and the first argument of each `Op::Apply`. So hash-consing, substitution and the
//! search for symbols need no case for it. The few functions that SMT-LIB defines only in part are symbols too.

use hashbrown::HashSet;

use super::print::Quoted;
use super::{Constant, Kind, Op, Sort, TermError, TermId, Terms};

/// A function symbol that no script declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    /// `/`, `div` or `mod` with the divisor 0, which the standard makes some function of the dividend.
    ByZero(Op),
    /// `(as const SORT)`.
    ConstantArray(Sort),
    /// An index at which two arrays of this sort differ, if there is one. It is the witness of extensionality.
    Difference(Sort),
    /// What an array of this sort holds at an index that no term names. Its index sort is infinite.
    Default(Sort),
}

impl Builtin {
    /// The names under which a model says what a division by zero gives.
    pub const BY_ZERO: [(Self, &str); 3] =
        [(Self::ByZero(Op::Div), "/0"), (Self::ByZero(Op::IntDiv), "div0"), (Self::ByZero(Op::Mod), "mod0")];
    pub const DIFFERENCE: &str = "@array_deq_diff";
    pub const DEFAULT: &str = "@array_default";
}

impl Terms {
    /// A new enumeration. Requires a constructor.
    pub fn declare_enumeration(&mut self, name: &str, constructors: &[impl AsRef<str>]) -> Sort {
        let sort = self.sorts.enumeration(Quoted(name).to_string(), self.len(), constructors.len());
        for constructor in constructors {
            self.named_leaf(Kind::Constructor, constructor.as_ref(), sort);
        }
        sort
    }

    /// Those of an enumeration, in order. Any other sort has none.
    pub fn constructors(&self, sort: Sort) -> impl ExactSizeIterator<Item = TermId> + Clone + use<> {
        self.sorts.constructors(sort).map(TermId::new)
    }

    /// The place of a constructor among those of its sort.
    pub fn constructor_index(&self, constructor: TermId) -> usize {
        constructor.index() - self.sorts.constructors(self.sort(constructor)).start
    }

    /// Requires an array's sort where the function has one.
    pub fn builtin(&mut self, builtin: Builtin) -> TermId {
        if let Some(symbol) = self.find_builtin(builtin) {
            return symbol;
        }
        let parts = |sort| self.sorts.array_parts(sort).expect("the sort is an array's");
        let (name, parameters, result) = match builtin {
            Builtin::ByZero(Op::Div) => (Op::Div.to_string(), vec![Sort::Real; 2], Sort::Real),
            Builtin::ByZero(op) => (op.to_string(), vec![Sort::Int; 2], Sort::Int),
            Builtin::ConstantArray(sort) => {
                (format!("(as const {})", self.sorts.text(sort)), vec![parts(sort).1], sort)
            }
            Builtin::Difference(sort) => (Builtin::DIFFERENCE.into(), vec![sort; 2], parts(sort).0),
            Builtin::Default(sort) => (Builtin::DEFAULT.into(), vec![sort], parts(sort).1),
        };
        let sort = self.sorts.function(&parameters, result);
        let symbol = self.named_leaf(Kind::Builtin, &name, sort);
        self.builtins.push((symbol, builtin));
        symbol
    }

    /// The symbol, if some term has needed it.
    pub fn find_builtin(&self, builtin: Builtin) -> Option<TermId> {
        self.builtins.iter().find(|entry| entry.1 == builtin).map(|entry| entry.0)
    }

    /// What a symbol is, if it is built in.
    pub fn as_builtin(&self, symbol: TermId) -> Option<Builtin> {
        self.builtins.binary_search_by_key(&symbol, |entry| entry.0).ok().map(|index| self.builtins[index].1)
    }

    /// The built-in function that a term applies, with the arguments.
    pub fn applied_builtin(&self, term: TermId) -> Option<(Builtin, &[TermId])> {
        let (Kind::App(Op::Apply), [function, args @ ..]) = (self.kind(term), self.args(term)) else { return None };
        Some((self.as_builtin(*function)?, args))
    }

    /// Requires arguments that suit.
    pub fn call(&mut self, builtin: Builtin, args: &[TermId]) -> TermId {
        let function = self.builtin(builtin);
        self.app(Op::Apply, &[&[function], args].concat())
    }

    /// The term for a value of a finite sort.
    pub fn of_finite_value(&mut self, value: &Constant, sort: Sort) -> TermId {
        match (value, self.sorts.array_parts(sort)) {
            (&Constant::Bool(truth), _) => {
                if truth {
                    TermId::TRUE
                } else {
                    TermId::FALSE
                }
            }
            (&Constant::Element(index), _) => TermId::new(self.sorts.constructors(sort).start + index),
            (Constant::Mapping(mapping), Some((index, element))) => {
                let otherwise = self.of_finite_value(mapping.otherwise(), element);
                let mut array = self.call(Builtin::ConstantArray(sort), &[otherwise]);
                for (args, value) in mapping.entries() {
                    let entry = [array, self.of_finite_value(&args[0], index), self.of_finite_value(value, element)];
                    array = self.app(Op::Store, &entry);
                }
                array
            }
            _ => unreachable!("the sort is finite"),
        }
    }

    /// Whether a term applies a function, or reads or writes an array. Congruence holds for just these.
    #[inline]
    pub fn is_application(&self, term: TermId) -> bool {
        matches!(self.kind(term), Kind::App(Op::Apply | Op::Select | Op::Store))
    }

    /// The oldest subterm that is an application, or has a sort other than Bool, Int and Real.
    pub fn uninterpreted_part(&self, root: TermId) -> Option<TermId> {
        let is_uninterpreted = |&term: &TermId| match self.sort(term) {
            Sort::Function(_) => false,
            sort => !sort.is_basic() || self.is_application(term),
        };
        if self.sorts.len() == 0 {
            None
        } else {
            self.subterms(root, &mut HashSet::new()).into_iter().find(is_uninterpreted)
        }
    }

    /// Checks the sorts of an `Op::Apply`, a `select` or a `store`. Requires an argument.
    pub(super) fn check_application(&self, op: Op, args: &[TermId]) -> Result<(), TermError> {
        let sort = self.sort(args[0]);
        let signature = self.sorts.signature(sort).filter(|_| matches!(sort, Sort::Function(_)) == (op == Op::Apply));
        let (parameters, result) = signature.ok_or(TermError::Sort(op, 0))?;
        if op == Op::Apply && parameters.len() != args.len() - 1 {
            return Err(TermError::Arity(op, args.len() - 1));
        }
        for (index, &expected) in (1..args.len()).zip(parameters.iter().chain([&result])) {
            if !self.sort(args[index]).fits(expected) {
                return Err(TermError::Sort(op, index));
            }
        }
        Ok(())
    }

    /// A `/`, `div` or `mod` of which some divisor is 0, one divisor after another.
    #[cold]
    pub(super) fn divide_by_zero(&mut self, op: Op, args: &[TermId]) -> Result<TermId, TermError> {
        let mut quotient = args[0];
        for &divisor in &args[1..] {
            quotient = match self.value(divisor) {
                Some(value) if value.is_zero() => self.call(Builtin::ByZero(op), &[quotient, divisor]),
                _ => self.apply(op, &[quotient, divisor])?,
            };
        }
        Ok(quotient)
    }
}
