//! The register of variables, and of which literal implies which constraint.

use std::ops::Index;

use crate::base::linear::{Constraint, Var};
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
    constraints: Vec<Constraint>,
    /// For each atom its literal, and the literal's previous atom.
    links: Vec<(Lit, AtomId)>,
    /// Whether an atom only helps the search: a model need not satisfy it, and a backend may ignore it.
    optional: Vec<bool>,
    /// For each literal its latest atom.
    latest: Vec<AtomId>,
    /// Whether some literal has had more than one atom.
    several: bool,
}

impl Atoms {
    pub fn vars(&self) -> usize {
        self.integer.len()
    }

    pub fn len(&self) -> usize {
        self.constraints.len()
    }

    pub fn add_var(&mut self, integer: bool) -> Var {
        self.integer.push(integer);
        Var::new(self.vars() - 1)
    }

    pub fn is_int(&self, var: Var) -> bool {
        self.integer[var.index()]
    }

    pub fn reserve(&mut self, atoms: usize) {
        self.constraints.reserve(atoms);
        self.links.reserve(atoms);
        self.latest.reserve(2 * atoms);
    }

    pub fn add(&mut self, lit: Lit, mut constraint: Constraint, optional: bool) -> AtomId {
        constraint.tighten(|var| self.is_int(var));
        constraint.terms.shrink_to_fit();
        let atom = AtomId::new(self.len());
        if self.latest.len() <= lit.code() {
            self.latest.resize(lit.code() + 1, AtomId::NONE);
        }
        self.several |= self.latest[lit.code()] != AtomId::NONE;
        self.links.push((lit, std::mem::replace(&mut self.latest[lit.code()], atom)));
        self.constraints.push(constraint);
        self.optional.push(optional);
        atom
    }

    pub fn truncate(&mut self, atoms: usize, vars: usize) {
        for (lit, previous) in self.links.drain(atoms..).rev() {
            self.latest[lit.code()] = previous;
        }
        self.constraints.truncate(atoms);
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
        let latest = self.latest.get(lit.code()).copied().and_then(some);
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

    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }
}

impl Index<AtomId> for Atoms {
    type Output = Constraint;

    fn index(&self, atom: AtomId) -> &Constraint {
        &self.constraints[atom.index()]
    }
}
