//! What each term has become in the search, and what each of the search's variables means.

use hashbrown::HashMap;

use super::formula::{Formula, indicator_term};
use crate::base::linear::{Constraint, Var};
use crate::base::lit::Lit;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::theories::counts::Count;

/// The slots grow in steps of this many.
const SPARE_SLOTS: usize = 64;

/// How an atom is encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Plan {
    #[default]
    Undecided,
    /// Split on an `ite` within it.
    Lifted,
    /// Split on the leaves of a tree.
    Chosen,
    /// As it is; each `ite` within it is a variable.
    Plain,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    /// 1 + the code of a formula's literal, or the number of an arithmetic term's variable; 0 for none.
    code: u32,
    /// For a formula: whether its negative and its positive literal imply what they stand for.
    /// For an `ite`, `div` or `to_int`: whether its variable is at most, and at least, its value.
    pub defined: [bool; 2],
    pub plan: Plan,
    /// For a formula: how often its clauses were copied into another's. For an `ite`: the atoms split on it.
    pub copies: u8,
}

impl Slot {
    pub fn lit(self) -> Option<Lit> {
        self.code.checked_sub(1).map(|code| Lit::from_code(code as usize))
    }

    pub fn var(self) -> Option<Var> {
        self.code.checked_sub(1).map(|index| Var::new(index as usize))
    }

    pub fn set_lit(&mut self, lit: Lit) {
        self.code = lit.code() as u32 + 1;
    }

    pub fn set_var(&mut self, var: Var) {
        self.code = var.index() as u32 + 1;
    }
}

/// A variable of the search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meaning {
    /// What its positive literal stands for.
    pub formula: Formula,
    /// The assertion that made it, if it is an asserted inequality that could not do without a variable.
    pub fact_of: Option<u32>,
}

impl Meaning {
    /// That of the first variable, which also stands in for one that nobody will ask about.
    pub const NONE: Self = Self { formula: Formula { term: TermId::TRUE, positive: true }, fact_of: None };
}

#[derive(Clone, Copy, Debug)]
struct Scope {
    changes: usize,
    rows: usize,
    meanings: usize,
    leaves: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Table {
    slots: Vec<Slot>,
    /// The literals of inequalities, by their rows with a positive first coefficient, so that all spellings of
    /// one share a variable.
    rows: HashMap<Constraint, Lit>,
    pub meanings: Vec<Meaning>,
    /// The symbol, `ite`, `div` or `to_int` behind each variable of the theory.
    pub leaves: Vec<TermId>,
    /// What a pop has to undo.
    changes: Vec<(TermId, Slot)>,
    added_rows: Vec<Constraint>,
    scopes: Vec<Scope>,
}

impl Table {
    #[inline]
    pub(super) fn get(&self, term: TermId) -> Slot {
        self.slots.get(term.index()).copied().unwrap_or_default()
    }

    /// Whether editing a term's slot takes no more room.
    pub(super) fn has_slot(&self, term: TermId) -> bool {
        term.index() < self.slots.len()
    }

    #[inline]
    pub(super) fn edit(&mut self, term: TermId) -> &mut Slot {
        if self.slots.len() <= term.index() {
            self.slots.resize(term.index() + SPARE_SLOTS, Slot::default());
        }
        if !self.scopes.is_empty() {
            self.changes.push((term, self.slots[term.index()]));
        }
        &mut self.slots[term.index()]
    }

    pub fn reserve(&mut self, terms: &Terms, vars: usize) {
        self.slots.reserve((terms.len() + SPARE_SLOTS).saturating_sub(self.slots.len()));
        self.meanings.reserve(vars);
    }

    /// Whether a leaf has a variable of arithmetic.
    pub fn has_variable(&self, leaf: TermId) -> bool {
        self.get(leaf).var().is_some()
    }

    /// The formula that a literal stands for.
    pub fn formula(&self, lit: Lit) -> Formula {
        let formula = self.meanings[lit.var()].formula;
        if lit.is_positive() { formula } else { !formula }
    }

    /// The first spelling of a comparison whose slot suits. It will never be split.
    pub(super) fn respell(&mut self, terms: &mut Terms, mut atom: TermId, suits: impl Fn(Slot) -> bool) -> TermId {
        while !suits(self.get(atom)) {
            let (Kind::App(op), &[left, right]) = (terms.kind(atom), terms.args(atom)) else {
                unreachable!("a comparison is binary")
            };
            let zero = terms.number(&0.into(), terms.sort(left));
            let left = terms.app(Op::Add, &[left, zero]);
            atom = terms.app(op, &[left, right]);
        }
        self.edit(atom).plan = Plan::Plain;
        atom
    }

    /// Gives the next variable the meaning of a constraint that the theory has come up with.
    pub fn add_learned(&mut self, terms: &mut Terms, constraint: &Constraint) {
        self.add_row_meaning(terms, &constraint.clone().renamed(|var| self.leaves[var.index()].to_var()));
    }

    /// A count as a row over the indicators of what its literals stand for.
    pub fn row_of_count(&self, terms: &mut Terms, count: &Count) -> Constraint {
        count.to_row().renamed(|var| indicator_term(terms, self.meanings[var.index()].formula.term).to_var())
    }

    /// Gives the next variable the meaning of a row over terms.
    pub(super) fn add_row_meaning(&mut self, terms: &mut Terms, row: &Constraint) {
        let atom = terms.inequality(row);
        let term =
            self.respell(terms, atom, |slot| slot.lit().is_none() && slot.plan == Plan::Undecided && slot.copies == 0);
        let lit = Lit::new(self.meanings.len(), true);
        self.edit(term).set_lit(lit);
        self.meanings.push(Meaning { formula: Formula { term, positive: true }, fact_of: None });
    }

    /// Leaves this many variables with a meaning, though it be none.
    pub fn pad(&mut self, vars: usize) {
        self.meanings.resize(vars, Meaning::NONE);
    }

    pub(super) fn row(&self, row: &Constraint) -> Option<Lit> {
        self.rows.get(row).copied()
    }

    pub(super) fn add_row(&mut self, row: Constraint, lit: Lit) {
        if !self.scopes.is_empty() {
            self.added_rows.push(row.clone());
        }
        self.rows.insert(row, lit);
    }

    /// From now on shares nothing with what was encoded before but the leaves: symbols, applications, and
    /// equalities of sorts other than Bool, Int and Real. Requires that no scope is open.
    pub fn forget(&mut self, terms: &Terms) {
        self.rows.clear();
        for (index, slot) in self.slots.iter_mut().enumerate().take(terms.len()) {
            let term = TermId::new(index);
            let is_leaf = match (terms.kind(term), terms.args(term)) {
                (Kind::App(Op::Eq), &[side, _]) => !terms.sort(side).is_basic(),
                (kind, _) => kind == Kind::Symbol || terms.is_application(term),
            };
            if !is_leaf {
                *slot = Slot::default();
            }
        }
    }

    pub(super) fn push(&mut self) {
        let (changes, rows) = (self.changes.len(), self.added_rows.len());
        self.scopes.push(Scope { changes, rows, meanings: self.meanings.len(), leaves: self.leaves.len() });
    }

    pub(super) fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        for (term, slot) in self.changes.drain(scope.changes..).rev() {
            self.slots[term.index()] = slot;
        }
        for row in self.added_rows.drain(scope.rows..) {
            self.rows.remove(&row);
        }
        self.meanings.truncate(scope.meanings);
        self.leaves.truncate(scope.leaves);
    }
}
