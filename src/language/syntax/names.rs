//! What the symbols and sort names of a script mean, scope by scope.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::fault::Cause;
use super::lexer::BATCH;
use super::partial::{Application, Partial};
use super::vocabulary::Logic;
use crate::base::input::InputError;
use crate::language::term::{Sort, TermId, Terms};

/// With fewer names than this, most of their meanings stay in the cache.
const MANY_NAMES: usize = 1 << 16;

type Key = SmallVec<[u8; 16]>;

/// Most names are short enough to be one machine word, which is quicker to hash and compare, and takes less cache.
#[derive(Debug, Default)]
struct Meanings {
    short: HashMap<u64, Meaning>,
    long: HashMap<Key, Meaning>,
}

/// The bytes after a leading 1, which tells their number.
#[inline]
fn word(name: &[u8]) -> Option<u64> {
    (name.len() < 8).then(|| name.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)))
}

impl Meanings {
    #[inline]
    fn get(&self, name: &[u8]) -> Option<Meaning> {
        word(name).map_or_else(|| self.long.get(name), |word| self.short.get(&word)).copied()
    }

    /// Returns the meaning that the name had.
    fn set(&mut self, name: &[u8], meaning: Option<Meaning>) -> Option<Meaning> {
        match (word(name), meaning) {
            (Some(word), Some(meaning)) => self.short.insert(word, meaning),
            (Some(word), None) => self.short.remove(&word),
            (None, Some(meaning)) => self.long.insert(Key::from_slice(name), meaning),
            (None, None) => self.long.remove(name),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Term(TermId),
    /// An Int term that its definition calls Real.
    Widened(TermId),
    /// An index into `Names::macros`.
    Macro(u32),
    /// The symbol of an uninterpreted function.
    Function(TermId),
    /// A function or a constant over a sort that the solver does not have.
    Unsupported,
    /// A definition or a label of a term that the solver cannot take: an index into `Names::refusals`.
    Refused(u32),
}

/// A `define-fun` that has parameters, or is not linear.
#[derive(Debug)]
pub(super) struct Macro {
    pub parameters: Vec<TermId>,
    /// The applications in the body that contain a parameter or are not linear yet, arguments first.
    pub steps: Vec<Application>,
    /// The number of those and of their arguments: the work of one expansion.
    pub size: usize,
    pub body: TermId,
    pub sort: Sort,
}

#[derive(Debug)]
pub(crate) enum WrittenSort {
    Known(Sort),
    /// The text of a sort that the solver does not have.
    Foreign(String),
}

impl WrittenSort {
    pub fn known(&self) -> Option<Sort> {
        if let Self::Known(sort) = self { Some(*sort) } else { None }
    }
}

/// A declared function, or a constant of a sort other than Bool, Int and Real.
#[derive(Debug)]
pub(crate) struct Function {
    pub name: String,
    pub parameters: Vec<WrittenSort>,
    pub sort: WrittenSort,
    /// Nothing if one of its sorts is foreign. Then no assertion that the solver takes has it.
    pub symbol: Option<TermId>,
}

/// A name that `(labels)` reports where a model needs a formula to have this truth: z3's `:lblpos` and `:lblneg`.
#[derive(Debug)]
pub(crate) struct Marker {
    /// As it was written.
    pub name: String,
    pub term: TermId,
    pub truth: bool,
}

/// What a sort name stands for.
#[derive(Clone, Debug)]
pub(super) enum SortMeaning {
    Known(Sort),
    /// The sort's own argument at this index.
    Parameter(usize),
    /// The indices, and then the element.
    Array(Vec<SortMeaning>),
    /// A declared sort with its arguments.
    Instance(Sort, Vec<SortMeaning>),
    Unsupported,
}

/// What the names were at some time: mostly the lengths of the lists below.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct NamesMark {
    defined: usize,
    sorts: usize,
    macros: usize,
    constants: usize,
    labels: usize,
    markers: usize,
    functions: usize,
    refusals: usize,
    expanded: usize,
    recursive: bool,
    incomplete: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Names {
    meanings: Meanings,
    defined: Vec<Key>,
    /// The meanings that labels of evidence hide, by their index in `defined`.
    hidden: Vec<(usize, Meaning)>,
    pub(super) sorts: HashMap<String, SortMeaning>,
    defined_sorts: Vec<String>,
    pub(super) macros: Vec<Macro>,
    pub(super) refusals: Vec<Cause>,
    /// The work of the expansions that count towards the limit for a script.
    pub(super) expanded: usize,
    /// The first recursive definition in scope.
    pub(super) recursive: Option<InputError>,
    pub functions: Vec<Function>,
    /// The declared constants of sort Bool, Int or Real, in order.
    pub constants: Vec<TermId>,
    /// The terms labelled with `:named`, in order.
    pub labels: Vec<(String, TermId)>,
    pub markers: Vec<Marker>,
    scopes: Vec<NamesMark>,
    /// `:global-declarations`: names outlive their scope.
    pub global: bool,
    /// z3's dialect: arguments are converted to the sort that is expected, resets keep more, and `:global-decls` is an option.
    pub(super) speaks_z3: bool,
    pub(super) logic: Option<Logic>,
    /// The script has taken the name of an operator that its logic lacks.
    pub(super) hides_operators: bool,
    /// Numerals are Real, as in the logics that have no integers.
    pub(super) real_numerals: bool,
    /// A declaration was skipped, so an unknown symbol may be well-formed.
    pub(super) incomplete: bool,
    pub(super) partial: Option<Box<Partial>>,
}

impl Names {
    pub(super) fn new(speaks_z3: bool) -> Self {
        Self { speaks_z3, ..Self::default() }
    }

    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name.as_bytes())
    }

    /// Brings the meanings of some names into the cache, with their terms. The misses overlap here, where the parser
    /// would take them one by one.
    #[inline(never)]
    pub(super) fn preload<'s>(&self, names: impl Iterator<Item = &'s str>, terms: &Terms) {
        if self.meanings.short.len() < MANY_NAMES {
            return;
        }
        let words: SmallVec<[u64; BATCH]> = names.filter_map(|name| word(name.as_bytes())).collect();
        for word in &words {
            if let Some(&Meaning::Term(term)) = self.meanings.short.get(word) {
                std::hint::black_box(terms.sort(term));
            }
        }
    }

    /// The term that a constant, a label or a definition without parameters stands for.
    pub fn term(&self, name: &str) -> Option<TermId> {
        if let Some(Meaning::Term(term)) = self.get(name) { Some(term) } else { None }
    }

    /// A name that the script has not taken: this one, with as few underscores after it as that needs.
    pub fn unused(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.get(&name).is_some() {
            name.push('_');
        }
        name
    }

    /// The symbol of a declared function.
    pub fn function(&self, name: &str) -> Option<TermId> {
        if let Some(Meaning::Function(symbol)) = self.get(name) { Some(symbol) } else { None }
    }

    /// Whether a name is that of a function or a constant over a sort that the solver does not have.
    pub fn is_foreign(&self, name: &str) -> bool {
        matches!(self.get(name), Some(Meaning::Unsupported))
    }

    /// The first sort in a name's declaration that the solver does not have.
    pub(super) fn foreign_sort_of(&self, name: &str) -> Option<&str> {
        let function = self.functions.iter().rfind(|function| function.name == name)?;
        let mut sorts = function.parameters.iter().chain([&function.sort]);
        sorts.find_map(|sort| if let WrittenSort::Foreign(text) = sort { Some(text.as_str()) } else { None })
    }

    /// Whether the script has given a name a meaning.
    pub fn is_taken(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub(super) fn logic(&self) -> Logic {
        self.logic.unwrap_or(Logic::ALL)
    }

    pub(super) fn labels_since(&self, mark: NamesMark) -> &[(String, TermId)] {
        &self.labels[mark.labels..]
    }

    /// The meaning of names that cannot be used, for this cause.
    pub(super) fn refusal(&mut self, cause: Cause) -> Meaning {
        self.refusals.push(cause);
        Meaning::Refused(self.refusals.len() as u32 - 1)
    }

    /// Gives a name its meaning until the scope ends.
    pub(super) fn define(&mut self, name: &str, meaning: Meaning) {
        if let Some(hidden) = self.meanings.set(name.as_bytes(), Some(meaning)) {
            self.hidden.push((self.defined.len(), hidden));
        }
        self.defined.push(Key::from_slice(name.as_bytes()));
    }

    /// The same for the name of a sort.
    pub(super) fn define_sort(&mut self, name: &str, meaning: SortMeaning) {
        self.sorts.insert(name.to_owned(), meaning);
        self.defined_sorts.push(name.to_owned());
    }

    /// Changes a name's meaning for a `let` or a parameter, and returns the one to restore.
    pub(super) fn shadow(&mut self, name: &str, meaning: Option<Meaning>) -> Option<Meaning> {
        self.meanings.set(name.as_bytes(), meaning)
    }

    pub fn mark(&self) -> NamesMark {
        NamesMark {
            defined: self.defined.len(),
            sorts: self.defined_sorts.len(),
            macros: self.macros.len(),
            constants: self.constants.len(),
            labels: self.labels.len(),
            markers: self.markers.len(),
            functions: self.functions.len(),
            refusals: self.refusals.len(),
            expanded: self.expanded,
            recursive: self.recursive.is_some(),
            incomplete: self.incomplete,
        }
    }

    /// Forgets the names given since the mark.
    pub fn truncate(&mut self, mark: NamesMark) {
        for (index, key) in self.defined.drain(mark.defined..).enumerate().rev() {
            let hidden = self.hidden.pop_if(|hidden| hidden.0 == mark.defined + index).map(|hidden| hidden.1);
            self.meanings.set(&key, hidden);
        }
        for name in self.defined_sorts.drain(mark.sorts..) {
            self.sorts.remove(&name);
        }
        self.macros.truncate(mark.macros);
        self.constants.truncate(mark.constants);
        self.labels.truncate(mark.labels);
        self.markers.truncate(mark.markers);
        self.functions.truncate(mark.functions);
        self.refusals.truncate(mark.refusals);
        self.expanded = mark.expanded;
        self.recursive.take_if(|_| !mark.recursive);
        self.incomplete = mark.incomplete;
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub(super) fn push(&mut self, count: usize) {
        self.scopes.resize(self.depth() + count, self.mark());
    }

    /// Requires that many open scopes.
    pub(super) fn pop(&mut self, count: usize) {
        let outermost = self.scopes.drain(self.depth() - count..).next();
        if let Some(mark) = outermost.filter(|_| !self.global) {
            self.truncate(mark);
        }
    }

    /// z3 keeps all names, and the scopes too.
    pub(super) fn reset_assertions(&mut self) {
        if self.speaks_z3 {
            return;
        }
        self.scopes.clear();
        if !self.global {
            self.truncate(NamesMark::default());
        }
    }
}
