//! Shared, sorted terms; their linear forms, evaluation and printing.
//!
//! Terms are kept as they were written, because proofs start from them. Equal terms are one node, and a
//! node is always newer than its arguments. Nothing here recurses, so no nesting overflows the stack.

mod build;
mod evaluate;
mod linearize;
mod print;
mod products;
mod rounding;

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};

pub use build::TermError;
pub use evaluate::Constant;
pub(crate) use evaluate::Evaluator;
pub(crate) use print::{Namer, Quoted, SmtNumber};

use crate::linear::Var;
use crate::number::Rational;

/// A formula or an arithmetic term of one solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// The formula `true`, in every solver.
    pub const TRUE: Self = Self(0);
    /// The formula `false`, in every solver.
    pub const FALSE: Self = Self(1);

    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The variable that stands for this term in linear forms.
    pub(crate) fn to_var(self) -> Var {
        Var::new(self.index())
    }

    pub(crate) fn from_var(var: Var) -> Self {
        Self::new(var.index())
    }
}

/// The type of a term. An Int term may stand wherever a Real one is expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// Truth values.
    Bool,
    /// Whole numbers.
    Int,
    /// Real numbers.
    Real,
}

/// An operator, with the arguments that SMT-LIB allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `not`
    Not,
    /// `and`
    And,
    /// `or`
    Or,
    /// `=>`
    Implies,
    /// `xor`
    Xor,
    /// `ite`, of formulas or of numbers
    Ite,
    /// `=`, of formulas or of numbers
    Eq,
    /// `distinct`
    Distinct,
    /// `<=`
    Le,
    /// `<`
    Lt,
    /// `>=`
    Ge,
    /// `>`
    Gt,
    /// `+`
    Add,
    /// `-`, which negates a single argument
    Sub,
    /// `*`, where all arguments but one are constants, or choices among constants
    Mul,
    /// `/`, by constants other than 0
    Div,
    /// `to_real`
    ToReal,
    /// `abs`
    Abs,
    /// `div`, of an Int by Int constants other than 0. The remainder is never negative.
    IntDiv,
    /// `mod`, the remainder of `div`
    Mod,
    /// `to_int`, which rounds down
    ToInt,
    /// `is_int`
    IsInt,
    /// `(_ divisible n)`, whose arguments are the term and then the constant `n`
    Divisible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    True,
    False,
    /// A numeral or a decimal, so never negative.
    Number,
    Symbol,
    /// Comparisons, `=`, `=>`, `xor` and `div` have two arguments here. `abs` has become an `ite`, and `is_int` and
    /// `divisible` equalities.
    App(Op),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    kind: Kind,
    sort: Sort,
    /// How often the node is an argument, counted up to 255.
    uses: u8,
    /// The node is an `ite` that was written as `abs`.
    is_abs: bool,
    size: Size,
    /// The node's part of `args`, or for a symbol, of `names`.
    start: u32,
    len: u32,
}

/// What is known of the numbers in an arithmetic node.
#[derive(Clone, Copy, Debug)]
struct Size(u32);

impl Size {
    const CONSTANT: u32 = 1 << 31;

    /// The node is constant, with its value at this index.
    fn constant(index: usize) -> Self {
        Self(Self::CONSTANT | index as u32)
    }

    fn value(self) -> Option<usize> {
        self.0.checked_sub(Self::CONSTANT).map(|index| index as usize)
    }
}

/// The size of the store at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TermsMark {
    nodes: usize,
    args: usize,
    values: usize,
    names: usize,
    summaries: usize,
    large_bits: u64,
}

#[derive(Debug)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
    args: Vec<Term>,
    values: Vec<Rational>,
    names: String,
    /// Numbers and applications, each with its hash.
    table: HashTable<(Term, u32)>,
    hasher: DefaultHashBuilder,
    linearizer: linearize::Linearizer,
    /// The size of the large numbers that applications compute.
    large_bits: u64,
    /// Whether there has been an arithmetic `ite`.
    pub has_arithmetic_ite: bool,
    /// Whether there has been a term that [rounds](Self::is_rounding).
    pub has_rounding: bool,
}

impl Default for Terms {
    fn default() -> Self {
        let truth = |kind| Node { kind, sort: Sort::Bool, uses: 0, is_abs: false, size: Size(0), start: 0, len: 0 };
        Self {
            nodes: vec![truth(Kind::True), truth(Kind::False)],
            args: Vec::new(),
            values: Vec::new(),
            names: String::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            linearizer: linearize::Linearizer::default(),
            large_bits: 0,
            has_arithmetic_ite: false,
            has_rounding: false,
        }
    }
}

/// Spreads a stored hash over the 64 bits that the table uses.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Terms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn kind(&self, term: Term) -> Kind {
        self.nodes[term.index()].kind
    }

    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        match self.nodes[term.index()] {
            Node { kind: Kind::App(_), start, len, .. } => &self.args[start as usize..(start + len) as usize],
            _ => &[],
        }
    }

    /// The value of an arithmetic term that has no symbol and no `ite`.
    #[inline]
    pub fn value(&self, term: Term) -> Option<&Rational> {
        self.nodes[term.index()].size.value().map(|index| &self.values[index])
    }

    /// Requires a symbol.
    pub fn name(&self, term: Term) -> &str {
        let Node { start, len, .. } = self.nodes[term.index()];
        &self.names[start as usize..(start + len) as usize]
    }

    /// Whether the term is an argument in more than one place.
    #[inline]
    pub fn is_shared(&self, term: Term) -> bool {
        self.nodes[term.index()].uses > 1
    }

    /// The argument, if the term is the `ite` that an `abs` has become.
    #[inline]
    pub fn abs_argument(&self, term: Term) -> Option<Term> {
        self.nodes[term.index()].is_abs.then(|| self.args(term)[2])
    }

    pub fn is_inequality(&self, term: Term) -> bool {
        matches!(self.kind(term), Kind::App(Op::Le | Op::Lt | Op::Ge | Op::Gt))
    }

    /// Whether a variable of a linear form is Int.
    #[inline]
    pub fn is_int(&self, var: Var) -> bool {
        self.sort(Term::from_var(var)) == Sort::Int
    }

    /// A new symbol, distinct from all others whatever its name.
    pub fn declare(&mut self, name: &str, sort: Sort) -> Term {
        let (start, len) = (self.names.len() as u32, name.len() as u32);
        self.names.push_str(name);
        self.push(Node { kind: Kind::Symbol, sort, uses: 0, is_abs: false, size: Size(0), start, len })
    }

    fn push(&mut self, node: Node) -> Term {
        assert!(self.nodes.len().max(self.args.len()).max(self.names.len()) < 1 << 31, "too many terms");
        self.nodes.push(node);
        Term(self.nodes.len() as u32 - 1)
    }

    fn remember(&mut self, term: Term, hash: u32) -> Term {
        self.table.insert_unique(widen(hash), (term, hash), |entry| widen(entry.1));
        term
    }

    fn number_hash(&self, value: &Rational, sort: Sort) -> u32 {
        self.hasher.hash_one((value, sort as u8)) as u32
    }

    fn app_hash(&self, op: Op, args: &[Term]) -> u32 {
        let mix = |hash: u64, arg: &Term| (hash.rotate_left(26) ^ u64::from(arg.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (args.iter().fold(op as u64, mix) >> 32) as u32
    }

    /// A numeral or a decimal as written. Requires a value that is not negative and has a finite decimal form.
    pub fn literal(&mut self, value: Rational, sort: Sort) -> Term {
        let hash = self.number_hash(&value, sort);
        let same = |&(term, other): &(Term, u32)| {
            other == hash
                && self.kind(term) == Kind::Number
                && self.sort(term) == sort
                && self.value(term) == Some(&value)
        };
        if let Some(&(term, _)) = self.table.find(widen(hash), same) {
            return term;
        }
        let size = Size::constant(self.values.len());
        self.values.push(value);
        let term = self.push(Node { kind: Kind::Number, sort, uses: 0, is_abs: false, size, start: 0, len: 0 });
        self.remember(term, hash)
    }

    #[inline]
    fn find(&self, op: Op, args: &[Term], hash: u32) -> Option<Term> {
        let same =
            |&(term, other): &(Term, u32)| other == hash && self.kind(term) == Kind::App(op) && self.args(term) == args;
        self.table.find(widen(hash), same).map(|entry| entry.0)
    }

    /// The `div` that belongs to a `mod`.
    fn quotient(&self, remainder: Term) -> Term {
        let args = self.args(remainder);
        self.find(Op::IntDiv, args, self.app_hash(Op::IntDiv, args)).expect("a `div` is made before its `mod`")
    }

    /// The node for an application whose arguments are known to suit the operator.
    pub fn app(&mut self, op: Op, args: &[Term]) -> Term {
        let hash = self.app_hash(op, args);
        if let Some(term) = self.find(op, args, hash) {
            return term;
        }
        if op == Op::Mod {
            self.app(Op::IntDiv, args);
        }
        let (sort, size) = self.describe(op, args);
        self.has_arithmetic_ite |= op == Op::Ite && sort != Sort::Bool;
        self.has_rounding |= matches!(op, Op::IntDiv | Op::ToInt) && size.value().is_none();
        for arg in args {
            let uses = &mut self.nodes[arg.index()].uses;
            *uses = uses.saturating_add(1);
        }
        let (start, len) = (self.args.len() as u32, args.len() as u32);
        self.args.extend_from_slice(args);
        let term = self.push(Node { kind: Kind::App(op), sort, uses: 0, is_abs: false, size, start, len });
        self.remember(term, hash)
    }

    /// The subterms of `root` that are not in `seen`, arguments first. They are added to `seen`.
    pub fn subterms(&self, root: Term, seen: &mut HashSet<Term>) -> Vec<Term> {
        let mut found = Vec::from_iter(seen.insert(root).then_some(root));
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.args(term).iter().filter(|&&arg| seen.insert(arg)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    pub fn mark(&self) -> TermsMark {
        TermsMark {
            nodes: self.nodes.len(),
            args: self.args.len(),
            values: self.values.len(),
            names: self.names.len(),
            summaries: self.linearizer.len(),
            large_bits: self.large_bits,
        }
    }

    /// Forgets the terms made since the mark. Requires that nothing refers to them any more.
    pub fn truncate(&mut self, mark: TermsMark) {
        for term in (mark.nodes..self.nodes.len()).map(Term::new) {
            let hash = match (self.kind(term), self.value(term)) {
                (Kind::App(op), _) => self.app_hash(op, self.args(term)),
                (_, Some(value)) => self.number_hash(value, self.sort(term)),
                _ => continue,
            };
            if let Ok(entry) = self.table.find_entry(widen(hash), |entry| entry.0 == term) {
                entry.remove();
            }
        }
        self.nodes.truncate(mark.nodes);
        self.args.truncate(mark.args);
        self.values.truncate(mark.values);
        self.names.truncate(mark.names);
        self.linearizer.truncate(mark.summaries);
        self.large_bits = mark.large_bits;
    }
}
