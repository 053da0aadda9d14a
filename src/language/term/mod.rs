//! Shared, sorted terms; their linear forms, evaluation and printing.
//!
//! Terms are kept as they were written, because proofs start from them. Equal terms are one node
//! (hash-consing), and a node is always newer than its arguments. Nothing here recurses, so no nesting overflows the stack.

mod build;
mod constant;
mod evaluate;
mod functions;
mod hash_consing;
mod linearize;
mod op;
mod print;
mod products;
mod sort;

use std::sync::atomic::{AtomicU64, Ordering};

use hashbrown::HashSet;

pub use build::TermError;
pub use constant::{Constant, Mapping};
pub(crate) use evaluate::Evaluator;
pub(crate) use functions::Builtin;
pub use op::Op;
pub(crate) use print::{Namer, Quoted, SmtNumber};
pub(crate) use products::{product_sort, without_idle_parts};
pub(crate) use sort::{Cardinality, Sorts};
pub use sort::{Sort, SortId};

use crate::base::linear::{Constraint, Expr, Var};
use crate::base::number::Rational;

/// A node of one store of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    True,
    False,
    /// A numeral or a decimal, so never negative.
    Number,
    /// A declared constant or function.
    Symbol,
    /// A value of an enumeration.
    Constructor,
    /// A function that `Terms::as_builtin` knows.
    Builtin,
    /// Comparisons, `=`, `=>`, `xor` and `div` have two arguments here. `abs` has become an `ite`, and `is_int` and
    /// `divisible` equalities.
    App(Op),
}

/// Where the arguments of a node are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    /// There are none.
    Leaf,
    /// In the node itself.
    Unary,
    Binary,
    /// In `Terms::args`.
    Long,
    /// The same, for an `ite` that was written as `abs`.
    Abs,
}

/// A sort in one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SortTag {
    Bool,
    Int,
    Real,
    /// The node has no numbers, so its `size` is free to hold the place of its sort in the table.
    Other,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    kind: Kind,
    sort: SortTag,
    /// How often the node is an argument, counted up to 255.
    uses: u8,
    layout: Layout,
    size: Size,
    /// The arguments, or else where the node's part of `args` starts and ends; for a symbol, that of `names`.
    parts: [TermId; 2],
}

impl Node {
    #[inline]
    fn leaf(kind: Kind, sort: Sort, size: Size) -> Self {
        let (sort, size) = match sort {
            Sort::Bool => (SortTag::Bool, size),
            Sort::Int => (SortTag::Int, size),
            Sort::Real => (SortTag::Real, size),
            _ => (SortTag::Other, Size(sort.index() as u32)),
        };
        Self { kind, sort, uses: 0, layout: Layout::Leaf, size, parts: [TermId::TRUE; 2] }
    }

    #[inline]
    fn span(&self) -> std::ops::Range<usize> {
        self.parts[0].index()..self.parts[1].index()
    }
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
    sorts: usize,
    large_bits: u64,
    most_bits: u64,
    has_arithmetic_ite: bool,
    has_rounding: bool,
}

impl TermsMark {
    /// The number of terms.
    pub fn len(&self) -> usize {
        self.nodes
    }
}

#[derive(Debug)]
pub(crate) struct Terms {
    /// Tells this store from all others of the process. It is never 0.
    pub serial: u64,
    pub sorts: Sorts,
    /// In order of age.
    builtins: Vec<(TermId, Builtin)>,
    /// The oldest application that arithmetic and Boolean reasoning cannot deal with alone.
    first_uninterpreted: Option<TermId>,
    nodes: Vec<Node>,
    args: Vec<TermId>,
    values: Vec<Rational>,
    names: String,
    index: hash_consing::Index,
    linearizer: linearize::Linearizer,
    /// The size of the large numbers that applications compute.
    large_bits: u64,
    /// No node has had larger numbers than of this many bits.
    most_bits: u64,
    /// Whether there is an arithmetic `ite`.
    pub has_arithmetic_ite: bool,
    /// Whether there is a term that [rounds](Self::is_rounding).
    pub has_rounding: bool,
}

impl Default for Terms {
    fn default() -> Self {
        static STORES: AtomicU64 = AtomicU64::new(1);
        let truth = |kind| Node::leaf(kind, Sort::Bool, Size(0));
        let serial = STORES.fetch_add(1, Ordering::Relaxed);
        Self {
            serial,
            sorts: Sorts::new(serial as u32),
            builtins: Vec::new(),
            first_uninterpreted: None,
            nodes: vec![truth(Kind::True), truth(Kind::False)],
            args: Vec::new(),
            values: Vec::new(),
            names: String::new(),
            index: hash_consing::Index::default(),
            linearizer: linearize::Linearizer::default(),
            large_bits: 0,
            most_bits: 0,
            has_arithmetic_ite: false,
            has_rounding: false,
        }
    }
}

impl Terms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn kind(&self, term: TermId) -> Kind {
        self.nodes[term.index()].kind
    }

    #[inline]
    pub fn sort(&self, term: TermId) -> Sort {
        let node = &self.nodes[term.index()];
        match node.sort {
            SortTag::Bool => Sort::Bool,
            SortTag::Int => Sort::Int,
            SortTag::Real => Sort::Real,
            SortTag::Other => self.sorts.at(node.size.0 as usize),
        }
    }

    /// Whether some term applies a function, or has an argument of a sort other than Bool, Int and Real.
    #[inline]
    pub fn has_uninterpreted(&self) -> bool {
        self.first_uninterpreted.is_some()
    }

    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        let node = &self.nodes[term.index()];
        match node.layout {
            Layout::Leaf => &[],
            Layout::Unary => &node.parts[..1],
            Layout::Binary => &node.parts,
            Layout::Long | Layout::Abs => &self.args[node.span()],
        }
    }

    /// The value of an arithmetic term that has no symbol and no `ite`.
    #[inline]
    pub fn value(&self, term: TermId) -> Option<&Rational> {
        self.nodes[term.index()].size.value().map(|index| &self.values[index])
    }

    /// Requires a symbol, a constructor or a built-in function.
    pub fn name(&self, term: TermId) -> &str {
        &self.names[self.nodes[term.index()].span()]
    }

    /// Whether the term is an argument in more than one place.
    #[inline]
    pub fn is_shared(&self, term: TermId) -> bool {
        self.nodes[term.index()].uses > 1
    }

    /// The argument, if the term is the `ite` that an `abs` has become.
    #[inline]
    pub fn abs_argument(&self, term: TermId) -> Option<TermId> {
        (self.nodes[term.index()].layout == Layout::Abs).then(|| self.args(term)[2])
    }

    /// Whether some term has numbers so long that a greatest common divisor takes a millisecond or more.
    pub fn has_huge_numbers(&self) -> bool {
        self.most_bits > 1 << 16
    }

    pub fn is_inequality(&self, term: TermId) -> bool {
        matches!(self.kind(term), Kind::App(Op::Le | Op::Lt | Op::Ge | Op::Gt))
    }

    /// Whether a variable of a linear form is Int.
    #[inline]
    pub fn is_int(&self, var: Var) -> bool {
        self.nodes[var.index()].sort == SortTag::Int
    }

    /// A new symbol, distinct from all others whatever its name.
    pub fn declare(&mut self, name: &str, sort: Sort) -> TermId {
        self.named_leaf(Kind::Symbol, name, sort)
    }

    fn named_leaf(&mut self, kind: Kind, name: &str, sort: Sort) -> TermId {
        let parts = [self.names.len(), self.names.len() + name.len()].map(TermId::new);
        self.names.push_str(name);
        self.push(Node { parts, ..Node::leaf(kind, sort, Size(0)) })
    }

    fn push(&mut self, node: Node) -> TermId {
        assert!(self.nodes.len().max(self.args.len()).max(self.names.len()) < 1 << 31, "too many terms");
        self.nodes.push(node);
        TermId(self.nodes.len() as u32 - 1)
    }

    /// A numeral or a decimal as written. Requires a value that is not negative and has a finite decimal form.
    pub fn literal(&mut self, value: Rational, sort: Sort) -> TermId {
        let next = TermId::new(self.len());
        let term = self.index.literal(&value, sort, next);
        if term == next {
            self.push(Node::leaf(Kind::Number, sort, Size::constant(self.values.len())));
            self.most_bits = self.most_bits.max(value.bits());
            self.values.push(value);
        }
        term
    }

    /// The `div` that belongs to a `mod`.
    fn quotient(&self, remainder: TermId) -> TermId {
        hash_consing::find(self, Op::IntDiv, self.args(remainder)).expect("a `div` is made before its `mod`")
    }

    /// The node for an application whose arguments are known to suit the operator.
    pub fn app(&mut self, op: Op, args: &[TermId]) -> TermId {
        let key = match hash_consing::find(self, op, args) {
            Ok(term) => return term,
            Err(key) => key,
        };
        if op == Op::Mod {
            self.app(Op::IntDiv, args);
        }
        let (sort, size) = self.describe(op, args);
        self.has_arithmetic_ite |= op == Op::Ite && sort.is_number();
        self.has_rounding |= matches!(op, Op::IntDiv | Op::ToInt) && size.value().is_none();
        if self.sorts.len() > 0 && args.iter().any(|&arg| !self.sort(arg).is_basic()) {
            self.first_uninterpreted.get_or_insert(TermId::new(self.len()));
        }
        for arg in args {
            let uses = &mut self.nodes[arg.index()].uses;
            *uses = uses.saturating_add(1);
        }
        let (layout, parts) = match *args {
            [only] => (Layout::Unary, [only; 2]),
            [first, second] => (Layout::Binary, [first, second]),
            _ => {
                self.args.extend_from_slice(args);
                (Layout::Long, [self.args.len() - args.len(), self.args.len()].map(TermId::new))
            }
        };
        let term = self.push(Node { layout, parts, ..Node::leaf(Kind::App(op), sort, size) });
        self.index.insert(key, term);
        term
    }

    /// The subterms of `root` that are not in `seen`, arguments first. They are added to `seen`.
    pub fn subterms(&self, root: TermId, seen: &mut HashSet<TermId>) -> Vec<TermId> {
        let mut found = Vec::from_iter(seen.insert(root).then_some(root));
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.args(term).iter().filter(|&&arg| seen.insert(arg)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// Whether a number that is not constant is a variable of linear forms.
    pub fn is_variable(&self, term: TermId) -> bool {
        matches!(self.kind(term), Kind::Symbol | Kind::App(Op::Ite | Op::IntDiv | Op::ToInt | Op::Apply | Op::Select))
    }

    /// The linear form of a term.
    pub fn linear(&mut self, term: TermId) -> Expr {
        linearize::combination(self, &[(term, Rational::ONE)])
    }

    /// The linear form of `left - right`.
    pub fn difference(&mut self, left: TermId, right: TermId) -> Expr {
        linearize::combination(self, &[(left, Rational::ONE), (right, Rational::MINUS_ONE)])
    }

    /// What an inequality says, as written; nothing for any other term.
    pub fn constraint(&mut self, atom: TermId) -> Option<Constraint> {
        let (Kind::App(op), &[left, right]) = (self.kind(atom), self.args(atom)) else { return None };
        let form = match op {
            Op::Le | Op::Lt => self.difference(left, right),
            Op::Ge | Op::Gt => self.difference(right, left),
            _ => return None,
        };
        Some(Constraint::nonpositive(form, matches!(op, Op::Lt | Op::Gt)))
    }

    /// Keeps made-up names clear of a name that is no symbol's.
    pub fn reserve(&mut self, name: &str) {
        if name.starts_with('@') {
            self.names.push_str(name);
        }
    }

    /// A prefix for made-up names, with which no symbol and no reserved name starts.
    pub fn unused_prefix(&self, wanted: &str) -> String {
        print::absent_from(&self.names, wanted)
    }

    /// Appends the text of a term, with the names that `namer` gives to its subterms.
    pub fn write(&self, out: &mut String, root: TermId, namer: &mut impl Namer) {
        print::write(self, out, root, namer);
    }

    /// The text of a term, with `let` for what it repeats.
    pub fn to_text(&self, root: TermId) -> String {
        print::to_text(self, root)
    }

    /// Whether the term is a `div` or a `to_int` that is not constant.
    #[inline]
    pub fn is_rounding(&self, term: TermId) -> bool {
        matches!(self.kind(term), Kind::App(Op::IntDiv | Op::ToInt)) && self.value(term).is_none()
    }

    /// Whether the term is a `div` by a negative number, which rounds up.
    pub fn rounds_up(&self, term: TermId) -> bool {
        matches!(self.args(term), &[_, divisor] if self.value(divisor).is_some_and(Rational::is_negative))
    }

    pub fn mark(&self) -> TermsMark {
        TermsMark {
            nodes: self.nodes.len(),
            args: self.args.len(),
            values: self.values.len(),
            names: self.names.len(),
            summaries: self.linearizer.len(),
            sorts: self.sorts.len(),
            large_bits: self.large_bits,
            most_bits: self.most_bits,
            has_arithmetic_ite: self.has_arithmetic_ite,
            has_rounding: self.has_rounding,
        }
    }

    /// Forgets the terms made since the mark. Requires that nothing refers to them any more.
    pub fn truncate(&mut self, mark: TermsMark) {
        for term in (mark.nodes..self.nodes.len()).map(TermId::new) {
            hash_consing::unlist(self, term);
            for index in 0..self.args(term).len() {
                let arg = self.args(term)[index];
                let uses = &mut self.nodes[arg.index()].uses;
                *uses -= u8::from(*uses < u8::MAX);
            }
        }
        self.nodes.truncate(mark.nodes);
        self.args.truncate(mark.args);
        self.values.truncate(mark.values);
        self.names.truncate(mark.names);
        self.linearizer.truncate(mark.summaries);
        (self.large_bits, self.most_bits) = (mark.large_bits, mark.most_bits);
        (self.has_arithmetic_ite, self.has_rounding) = (mark.has_arithmetic_ite, mark.has_rounding);
        self.sorts.truncate(mark.sorts);
        self.builtins.retain(|entry| entry.0.index() < mark.nodes);
        self.first_uninterpreted.take_if(|first| first.index() >= mark.nodes);
    }
}
