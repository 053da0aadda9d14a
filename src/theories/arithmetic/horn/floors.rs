//! Lower bounds, which run the other way: from a row's head and the greatest values of its other tails to a tail.
//!
//! A floor never changes, and points to the floor that it came from. So it can be explained at any later time.

use super::row;
use crate::base::linear::Var;
use crate::base::number::Rational;
use crate::engines::horn::{Engine, Moment, Value};
use crate::theories::arithmetic::atoms::{AtomId, Atoms};

/// How often one batch may raise a variable's floor. Floors can creep round a cycle for ever.
const RAISES: usize = 2;

#[derive(Debug)]
pub(super) struct Floor {
    pub var: Var,
    pub value: Value,
    atom: AtomId,
    /// When it was found, the floor of the atom's head then, and the variable's floor before this one.
    moment: Moment,
    parent: Option<u32>,
    replaced: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Floors {
    floors: Vec<Floor>,
    /// For each variable its latest floor.
    latest: Vec<Option<u32>>,
    /// For each variable, of the atoms before `listed`: those with it as head, and those with it beside other tails.
    users: Vec<[Vec<AtomId>; 2]>,
    listed: usize,
    pending: Vec<AtomId>,
}

fn tails<'a>(
    atom: AtomId,
    engine: &Engine,
    atoms: &'a Atoms,
) -> impl Iterator<Item = &'a (Var, Rational)> + Clone + use<'a> {
    let head = engine.head(row(atom));
    atoms[atom].terms().iter().filter(move |term| Some(term.0) != head)
}

impl Floors {
    pub fn resize(&mut self, vars: usize) {
        self.latest.resize(vars, None);
    }

    pub fn len(&self) -> usize {
        self.floors.len()
    }

    pub fn since(&self, start: usize) -> &[Floor] {
        &self.floors[start..]
    }

    /// The least value of an atom's left side, with the floor that says so.
    #[inline]
    pub fn of_head(&self, head: Option<Var>) -> Option<(&Value, Option<u32>)> {
        static ZERO: Value = Value::ZERO;
        let Some(head) = head else { return Some((&ZERO, None)) };
        self.latest[head.index()].map(|index| (&self.floors[index as usize].value, Some(index)))
    }

    /// Lets floors pass through the atoms that are new, as far as the engine has them.
    pub fn list(&mut self, is_defined: impl Fn(AtomId) -> bool, engine: &Engine, atoms: &Atoms) {
        self.users.resize(self.users.len().max(atoms.vars()), Default::default());
        for atom in atoms.from(std::mem::replace(&mut self.listed, atoms.len())).filter(|&atom| is_defined(atom)) {
            let tails = tails(atom, engine, atoms);
            let count = tails.clone().count();
            engine.head(row(atom)).filter(|_| count > 0).inspect(|head| self.users[head.index()][0].push(atom));
            tails.filter(|_| count > 1).for_each(|tail| self.users[tail.0.index()][1].push(atom));
        }
    }

    /// Forgets the atoms from an index on. `atoms` still has them.
    pub fn truncate(&mut self, len: usize, atoms: &Atoms) {
        for atom in (len..self.listed).rev().map(AtomId::new) {
            for (var, _) in atoms[atom].terms() {
                self.users[var.index()].iter_mut().for_each(|list| _ = list.pop_if(|last| *last == atom));
            }
        }
        self.listed = self.listed.min(len);
    }

    pub fn undo(&mut self, len: usize) {
        self.floors.drain(len..).rev().for_each(|floor| self.latest[floor.var.index()] = floor.replaced);
    }

    /// Takes in a batch that the engine has just checked, with the variables that it has lowered.
    pub fn activate(&mut self, batch: impl Iterator<Item = AtomId>, lowered: &[Var], engine: &Engine, atoms: &Atoms) {
        let (start, spreads) = (self.len(), self.listed > 0);
        self.pending.extend(batch.filter(|&atom| spreads || atoms[atom].terms().len() == 1));
        lowered.iter().filter(|_| spreads).for_each(|&var| self.wake(var, 1, engine));
        while !self.pending.is_empty() {
            let (mut round, before) = (std::mem::take(&mut self.pending), self.len());
            round.sort_unstable();
            round.dedup();
            round.drain(..).for_each(|atom| self.pass_through(atom, start, engine, atoms));
            self.pending = round;
            (before..self.len()).for_each(|index| self.wake(self.floors[index].var, 0, engine));
        }
    }

    fn wake(&mut self, var: Var, role: usize, engine: &Engine) {
        let users = self.users.get(var.index()).map_or(&[][..], |users| &users[role]);
        self.pending.extend(users.iter().filter(|&&atom| engine.is_active(row(atom))));
    }

    /// No tail can fall below its greatest value by more than the row has to spare.
    fn pass_through(&mut self, atom: AtomId, start: usize, engine: &Engine, atoms: &Atoms) {
        let head = engine.head(row(atom));
        let Some((least, parent)) = self.of_head(head) else { return };
        let mut spare = engine.ceiling(row(atom));
        spare.add_product(&Rational::MINUS_ONE, least);
        let unit = atoms[atom]
            .terms()
            .iter()
            .find(|term| Some(term.0) == head)
            .map_or(Rational::MINUS_ONE, |term| -term.1.abs());
        for &(var, ref coefficient) in tails(atom, engine, atoms) {
            let mut value = engine.values()[var.index()].clone();
            value.add_product(&(&unit / coefficient.abs()), &spare);
            let old = self.latest[var.index()];
            let raises = std::iter::successors(old, |&index| self.floors[index as usize].replaced)
                .take_while(|&index| index as usize >= start);
            let is_higher = value.is_bounded() && old.is_none_or(|old| self.floors[old as usize].value < value);
            if is_higher && (atoms[atom].terms().len() == 1 || (raises.count() < RAISES && value.bits() < 128)) {
                self.latest[var.index()] = Some(self.len() as u32);
                self.floors.push(Floor { var, value, atom, moment: engine.now(), parent, replaced: old });
            }
        }
    }

    /// Appends the atoms behind a floor.
    pub fn explain(&self, floor: Option<u32>, engine: &mut Engine, atoms: &Atoms, out: &mut Vec<AtomId>) {
        let at = |index: Option<u32>| index.map(|index| &self.floors[index as usize]);
        for floor in std::iter::successors(at(floor), |floor| at(floor.parent)) {
            out.push(floor.atom);
            let others = tails(floor.atom, engine, atoms).map(|tail| tail.0).filter(|&var| var != floor.var);
            if others.clone().next().is_some() {
                out.extend(engine.explain_at(floor.moment, others).iter().map(|id| AtomId::new(id.index())));
            }
        }
    }
}
