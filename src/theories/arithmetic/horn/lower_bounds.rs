//! Lower bound propagation. It runs against the engine's direction: from the lower bound of a row's head and the
//! greatest values of its other tails to a lower bound of one tail.
//!
//! A bound never changes, and points to the bound that it came from. So it can be explained at any later time.

use super::row;
use crate::base::linear::{Inequality, Var};
use crate::base::number::Rational;
use crate::engines::horn::{Engine, Moment, Value};
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::slack::Slack;

#[derive(Debug)]
pub(super) struct LowerBound {
    pub var: Var,
    pub value: Value,
    atom: AtomId,
    /// When it was found, the bound of the atom's head then, and the variable's bound before this one.
    moment: Moment,
    parent: Option<u32>,
    replaced: Option<u32>,
}

/// The atoms that a change to one variable makes worth another look.
#[derive(Clone, Debug, Default)]
struct Users {
    /// Those that have tails: its lower bound passes on to them.
    as_head: Vec<AtomId>,
    /// Those that have other tails: its greatest value bounds them.
    as_tail: Vec<AtomId>,
}

#[derive(Debug, Default)]
pub(super) struct LowerBounds {
    bounds: Vec<LowerBound>,
    /// For each variable its latest bound.
    latest: Vec<Option<u32>>,
    /// For each variable, among the atoms before `listed`.
    users: Vec<Users>,
    listed: usize,
    pending: Vec<AtomId>,
}

fn tails<'a>(
    atom: AtomId,
    engine: &Engine,
    atoms: &'a Atoms,
) -> impl Iterator<Item = (Var, Rational)> + Clone + use<'a> {
    let head = engine.head(row(atom));
    atoms.row(atom).each_term().filter(move |term| Some(term.0) != head)
}

impl LowerBounds {
    pub fn resize(&mut self, vars: usize) {
        self.latest.resize(vars, None);
    }

    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    pub fn since(&self, start: usize) -> &[LowerBound] {
        &self.bounds[start..]
    }

    /// The least value of an atom's left side, with the bound that says so.
    #[inline]
    pub fn of_head(&self, head: Option<Var>) -> Option<(&Value, Option<u32>)> {
        static ZERO: Value = Value::ZERO;
        let Some(head) = head else { return Some((&ZERO, None)) };
        self.latest[head.index()].map(|index| (&self.bounds[index as usize].value, Some(index)))
    }

    /// Lets bounds pass through the atoms that are new, as far as the engine has them.
    pub fn list(&mut self, is_defined: impl Fn(AtomId) -> bool, engine: &Engine, atoms: &Atoms) {
        self.users.resize(self.users.len().max(atoms.vars()), Default::default());
        for atom in atoms.from(std::mem::replace(&mut self.listed, atoms.len())).filter(|&atom| is_defined(atom)) {
            let tails = tails(atom, engine, atoms);
            let count = tails.clone().count();
            if count > 0
                && let Some(head) = engine.head(row(atom))
            {
                self.users[head.index()].as_head.push(atom);
            }
            if count > 1 {
                for (tail, _) in tails {
                    self.users[tail.index()].as_tail.push(atom);
                }
            }
        }
    }

    /// Forgets the atoms from an index on. `atoms` still has them.
    pub fn truncate(&mut self, len: usize, atoms: &Atoms) {
        for atom in (len..self.listed).rev().map(AtomId::new) {
            for var in atoms.row(atom).each_var() {
                self.users[var.index()].as_head.pop_if(|last| *last == atom);
                self.users[var.index()].as_tail.pop_if(|last| *last == atom);
            }
        }
        self.listed = self.listed.min(len);
    }

    pub fn undo(&mut self, len: usize) {
        for bound in self.bounds.drain(len..).rev() {
            self.latest[bound.var.index()] = bound.replaced;
        }
    }

    /// Takes in a batch that the engine has just checked, with the variables that it has lowered.
    pub fn activate(&mut self, batch: impl Iterator<Item = AtomId>, lowered: &[Var], engine: &Engine, atoms: &Atoms) {
        let (start, spreads) = (self.len(), self.listed > 0);
        self.pending.extend(batch.filter(|&atom| spreads || atoms.row(atom).each_term().len() == 1));
        let is_active = |atom: &&AtomId| engine.is_active(row(**atom));
        if spreads {
            for users in lowered.iter().filter_map(|var| self.users.get(var.index())) {
                self.pending.extend(users.as_tail.iter().filter(is_active));
            }
        }
        while !self.pending.is_empty() {
            let (mut round, before) = (std::mem::take(&mut self.pending), self.len());
            round.sort_unstable();
            round.dedup();
            for atom in round.drain(..) {
                self.pass_through(atom, start, engine, atoms);
            }
            self.pending = round;
            for users in self.bounds[before..].iter().filter_map(|raised| self.users.get(raised.var.index())) {
                self.pending.extend(users.as_head.iter().filter(is_active));
            }
        }
    }

    /// No tail can fall below its greatest value by more than the row has to spare. The batch's bounds begin at
    /// `start`.
    fn pass_through(&mut self, atom: AtomId, start: usize, engine: &Engine, atoms: &Atoms) {
        let (head, terms, tuning) = (engine.head(row(atom)), atoms.row(atom).each_term(), &engine.control.tuning);
        let Some((least, parent)) = self.of_head(head) else { return };
        // The engine has the row divided by its head's coefficient, and has added up the tails.
        let slack = Slack::new(engine.right_side(row(atom)), [(Rational::ONE, Some(least))]);
        let divisor = terms.clone().find(|term| Some(term.0) == head).map_or(Rational::ONE, |term| term.1.abs());
        for (var, coefficient) in tails(atom, engine, atoms) {
            let value = slack.limit(&-(coefficient.abs() / &divisor), Some(&engine.values()[var.index()]));
            let old = self.latest[var.index()];
            if !value.is_bounded() || old.is_some_and(|old| self.bounds[old as usize].value >= value) {
                continue;
            }
            let raises = std::iter::successors(old, |&index| self.bounds[index as usize].replaced)
                .take_while(|&index| index as usize >= start);
            if terms.len() == 1
                || (raises.count() < tuning.lower_bound_raises && value.bits() < tuning.lower_bound_bits)
            {
                self.latest[var.index()] = Some(self.len() as u32);
                self.bounds.push(LowerBound { var, value, atom, moment: engine.now(), parent, replaced: old });
            }
        }
    }

    /// Appends the atoms behind a bound.
    pub fn explain(&self, bound: Option<u32>, engine: &mut Engine, atoms: &Atoms, out: &mut Vec<AtomId>) {
        let at = |index: Option<u32>| index.map(|index| &self.bounds[index as usize]);
        for bound in std::iter::successors(at(bound), |bound| at(bound.parent)) {
            out.push(bound.atom);
            let others = tails(bound.atom, engine, atoms).map(|tail| tail.0).filter(|&var| var != bound.var);
            if others.clone().next().is_some() {
                out.extend(engine.explain_at(bound.moment, others).iter().map(|id| AtomId::new(id.index())));
            }
        }
    }
}
