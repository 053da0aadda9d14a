//! Hash-consed, reference-counted terms.
//!
//! Invariant: two live nodes with the same kind, sort, detail and arguments are one node. One table of weak references
//! sees to that, and a node leaves it when it is dropped. Nothing recurses, dropping included, so a term may be as deep
//! as memory allows.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, Weak};

use gainfree::Rational;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use pyo3::prelude::*;
use smallvec::SmallVec;

use super::sort::Sort;

/// What stands at the top of a term. The numbers are those of z3's `Z3_OP_` constants, where it has one.
#[pyclass(frozen, eq, hash, from_py_object, rename_all = "SCREAMING_SNAKE_CASE", module = "gainfree._native")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    True = 256,
    False = 257,
    Eq = 258,
    Distinct = 259,
    Ite = 260,
    And = 261,
    Or = 262,
    Xor = 264,
    Not = 265,
    Implies = 266,
    Number = 512,
    Le = 514,
    Ge = 515,
    Lt = 516,
    Gt = 517,
    Add = 518,
    Sub = 519,
    Neg = 520,
    Mul = 521,
    Div = 522,
    IntDiv = 523,
    Mod = 525,
    ToReal = 526,
    ToInt = 527,
    IsInt = 528,
    Power = 529,
    Store = 768,
    Select = 769,
    ConstArray = 770,
    /// A constructor of an enumeration, or a model's value of an uninterpreted sort.
    Element = 2048,
    AtMost = 2304,
    AtLeast = 2305,
    PbLe = 2306,
    PbGe = 2307,
    PbEq = 2308,
    /// A declared constant or function.
    Symbol = 49167,
    /// Its arguments are a function and then those of the function.
    Apply = 49168,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Detail {
    None,
    Number(Rational),
    Name(Box<str>),
    Index(usize),
    /// Of a pseudo-Boolean constraint: its bound, and then the weight of each argument.
    Weights(Box<[Rational]>),
}

pub type Args = SmallVec<[Node; 2]>;

pub struct Data {
    pub kind: Kind,
    pub sort: Sort,
    pub detail: Detail,
    pub args: Args,
    /// Whether it is a truth value, a number, an element, or an array that is written with nothing else.
    pub is_value: bool,
    /// No other node has had it, and those of the arguments are smaller.
    pub id: u64,
    hash: u64,
}

#[derive(Clone)]
pub struct Node(Arc<Data>);

#[derive(Default)]
struct Table {
    /// Each node with its hash.
    entries: HashTable<(u64, Weak<Data>)>,
    hasher: DefaultHashBuilder,
    made: u64,
}

/// No node may be dropped while this is held.
fn table() -> MutexGuard<'static, Table> {
    static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Node {
    /// Requires that the parts fit each other, which `build` checks.
    pub fn new(kind: Kind, sort: Sort, detail: Detail, args: Args) -> Self {
        // Declared before the guard, so dropped after it. Another thread may leave these as the last references.
        let mut others = Vec::new();
        let mut table = table();
        let hash = table.hasher.hash_one((kind, &sort, &detail, &args));
        for (_, entry) in table.entries.iter_hash(hash).filter(|entry| entry.0 == hash) {
            let Some(data) = entry.upgrade() else { continue };
            if data.kind == kind && data.sort == sort && data.detail == detail && data.args == args {
                return Self(data);
            }
            others.push(data);
        }
        let is_value = match kind {
            Kind::True | Kind::False | Kind::Number | Kind::Element => true,
            Kind::ConstArray | Kind::Store => args.iter().all(|arg| arg.is_value),
            _ => false,
        };
        table.made += 1;
        let data = Arc::new(Data { kind, sort, detail, args, is_value, id: table.made, hash });
        table.entries.insert_unique(hash, (hash, Arc::downgrade(&data)), |entry| entry.0);
        Self(data)
    }

    pub fn application(kind: Kind, sort: Sort, args: impl IntoIterator<Item = Self>) -> Self {
        Self::new(kind, sort, Detail::None, args.into_iter().collect())
    }

    pub fn truth(truth: bool) -> Self {
        Self::application(if truth { Kind::True } else { Kind::False }, Sort::Bool, [])
    }

    pub fn number(value: impl Into<Rational>, sort: &Sort) -> Self {
        Self::new(Kind::Number, sort.clone(), Detail::Number(value.into()), Args::new())
    }

    pub fn symbol(name: &str, sort: Sort) -> Self {
        Self::new(Kind::Symbol, sort, Detail::Name(name.into()), Args::new())
    }

    pub fn element(index: usize, sort: &Sort) -> Self {
        Self::new(Kind::Element, sort.clone(), Detail::Index(index), Args::new())
    }

    /// The same operator on other arguments of the same sorts.
    pub fn with_args(&self, args: Args) -> Self {
        if args == self.args {
            self.clone()
        } else {
            Self::new(self.kind, self.sort.clone(), self.detail.clone(), args)
        }
    }

    pub fn as_number(&self) -> Option<&Rational> {
        if let Detail::Number(value) = &self.detail { Some(value) } else { None }
    }

    pub fn as_truth(&self) -> Option<bool> {
        matches!(self.kind, Kind::True | Kind::False).then_some(self.kind == Kind::True)
    }

    /// Computes something for each subterm that `known` lacks, arguments first and from left to right.
    pub fn fold<T: Clone>(
        &self,
        known: &mut HashMap<Self, T>,
        mut compute: impl FnMut(&Self, &[T]) -> PyResult<T>,
    ) -> PyResult<T> {
        // Each node comes with whether its arguments are at the end of `results`.
        let mut stack: SmallVec<[(&Self, bool); 16]> = smallvec::smallvec![(self, false)];
        let mut results: SmallVec<[T; 16]> = SmallVec::new();
        while let Some((node, is_ready)) = stack.pop() {
            if is_ready {
                let start = results.len() - node.args.len();
                let result = compute(node, &results[start..])?;
                known.insert(node.clone(), result.clone());
                results.truncate(start);
                results.push(result);
            } else if let Some(result) = known.get(node) {
                results.push(result.clone());
            } else {
                stack.push((node, true));
                stack.extend(node.args.iter().rev().map(|arg| (arg, false)));
            }
        }
        Ok(results.remove(0))
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        // Any dead entry with this hash will do. If it is another node's, that node takes this one's.
        let is_dead = |entry: &(u64, Weak<Data>)| entry.0 == self.hash && entry.1.strong_count() == 0;
        if let Ok(entry) = table().entries.find_entry(self.hash, is_dead) {
            entry.remove();
        }
        while let Some(arg) = self.args.pop() {
            if let Some(mut last) = Arc::into_inner(arg.0) {
                self.args.append(&mut last.args);
            }
        }
    }
}

impl Deref for Node {
    type Target = Data;

    fn deref(&self) -> &Data {
        &self.0
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
