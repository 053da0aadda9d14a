//! The register of variables, and of which literal implies which constraint.
//!
//! It is the home of every row that the plugin has. A fact is an atom too, whose literal is a `Lit::of_fact`.

use std::ops::Index;

use crate::base::linear::{Arena, Constraint, Stored, Var};
use crate::base::lit::Lit;

/// One registration. They are numbered in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AtomId(u32);

impl AtomId {
    const NONE: Self = Self(u32::MAX);

    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Atoms {
    integer: Vec<bool>,
    /// Tightened where all variables are Int.
    rows: Arena,
    /// For each atom its literal, and the literal's previous atom.
    links: Vec<(Lit, AtomId)>,
    /// Whether an atom only helps the search: a model need not satisfy it, and a backend may ignore it.
    optional: Vec<bool>,
    /// For each literal its latest atom.
    latest: Vec<AtomId>,
    /// For each fact its atom.
    facts: Vec<AtomId>,
    /// Whether some literal has had more than one atom.
    several: bool,
}

impl Atoms {
    pub fn vars(&self) -> usize {
        self.integer.len()
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn add_var(&mut self, integer: bool) -> Var {
        self.integer.push(integer);
        Var::new(self.vars() - 1)
    }

    pub fn is_int(&self, var: Var) -> bool {
        self.integer[var.index()]
    }

    pub fn reserve(&mut self, atoms: usize) {
        self.rows.reserve(atoms);
        self.links.reserve(atoms);
    }

    pub fn facts(&self) -> usize {
        self.facts.len()
    }

    /// The literal of a fact has to be that of the next one.
    pub fn add(&mut self, lit: Lit, mut constraint: Constraint, optional: bool) -> AtomId {
        constraint.tighten(|var| self.is_int(var));
        let (atom, mut previous) = (AtomId::new(self.len()), AtomId::NONE);
        if lit.fact().is_some() {
            self.facts.push(atom);
        } else {
            if self.latest.len() <= lit.code() {
                self.latest.resize(lit.code() + 1, AtomId::NONE);
            }
            previous = std::mem::replace(&mut self.latest[lit.code()], atom);
        }
        self.several |= previous != AtomId::NONE;
        self.links.push((lit, previous));
        self.rows.push(&constraint);
        self.optional.push(optional);
        atom
    }

    pub fn truncate(&mut self, atoms: usize, vars: usize) {
        for (lit, previous) in self.links.drain(atoms..).rev() {
            match lit.fact() {
                Some(number) => self.facts.truncate(number),
                None => self.latest[lit.code()] = previous,
            }
        }
        self.rows.truncate(atoms);
        self.optional.truncate(atoms);
        self.integer.truncate(vars);
    }

    #[inline]
    pub fn lit(&self, atom: AtomId) -> Lit {
        self.links[atom.index()].0
    }

    /// The atoms that a literal implies.
    #[inline]
    pub fn of(&self, lit: Lit) -> impl Iterator<Item = AtomId> {
        let some = |atom: AtomId| (atom != AtomId::NONE).then_some(atom);
        let of_fact = || self.facts.get(lit.fact().filter(|_| lit.is_positive())?);
        let latest = self.latest.get(lit.code()).or_else(of_fact).copied().and_then(some);
        std::iter::successors(latest, move |atom| some(self.links[atom.index()].1))
    }

    /// The atoms that the negation of a clause implies.
    pub fn against(&self, clause: &[Lit]) -> impl Iterator<Item = AtomId> {
        clause.iter().flat_map(move |&lit| self.of(!lit))
    }

    /// Makes the literals of some atoms, from `start` on, distinct.
    pub fn remove_repeats(&self, lits: &mut Vec<Lit>, start: usize) {
        if self.several {
            lits[start..].sort_unstable();
            lits.dedup();
        }
    }

    pub fn is_optional(&self, atom: AtomId) -> bool {
        self.optional[atom.index()]
    }

    /// The constraints of those among the atoms that are not optional.
    pub fn required(&self, atoms: impl IntoIterator<Item = AtomId>) -> impl Iterator<Item = &Constraint> {
        atoms.into_iter().filter(|&atom| !self.is_optional(atom)).map(|atom| &self[atom])
    }

    /// The atoms from an index on.
    pub fn from(&self, start: usize) -> impl Iterator<Item = AtomId> + use<> {
        (start..self.len()).map(AtomId::new)
    }

    /// An atom's row, in place.
    #[inline]
    pub fn row(&self, atom: AtomId) -> Stored<'_> {
        self.rows.get(atom.index())
    }

    pub fn rows(&self) -> impl Iterator<Item = Stored<'_>> {
        self.from(0).map(|atom| self.row(atom))
    }

    /// Like `required`, in place.
    pub fn required_in_place(&self, atoms: impl IntoIterator<Item = AtomId>) -> impl Iterator<Item = Stored<'_>> {
        atoms.into_iter().filter(|&atom| !self.is_optional(atom)).map(|atom| self.row(atom))
    }
}

/// The row as a constraint, which is made at the first request. A pass over all atoms takes `row` instead.
impl Index<AtomId> for Atoms {
    type Output = Constraint;

    #[inline]
    fn index(&self, atom: AtomId) -> &Constraint {
        &self.rows[atom.index()]
    }
}
