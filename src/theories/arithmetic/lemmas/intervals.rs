//! Value iteration over choices: the bounds, on both sides, that hold whichever case of each choice does.
//!
//! A row bounds each of its variables once the others are bounded. A choice gives the weakest of the bounds that its
//! cases give, and a fact is a choice with one case. On a chain, a tree or a layered graph that is the dynamic program.
//!
//! With an *anchor*, that variable is 0 and only rows that can be shifted take part, so bounds are relative to it.

use std::collections::VecDeque;

use crate::base::linear::{Constraint, Expr, Terms, Var};
use crate::base::number::Rational;
use crate::engines::simplex::Delta;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};

/// The terms that may be looked at for each one that there is. Bounds can creep round a cycle for ever.
const EFFORT: usize = 20;
/// A longer row is left out. It would put all its other variables behind the bound of each.
const LONGEST_ROW: usize = 64;
/// The passes over the rows of a case.
const PASSES: usize = 4;

/// For each case, its rows.
pub(in crate::theories::arithmetic) type Choice = Vec<Vec<AtomId>>;

/// Twice a variable's number for its upper bound, and 1 more for that of its negation.
type Key = usize;

fn key(var: Var, positive: bool) -> Key {
    2 * var.index() + usize::from(!positive)
}

/// What a bound rests on in one case: rows, and earlier bounds.
#[derive(Debug, Default)]
pub(super) struct Support {
    pub rows: Vec<AtomId>,
    pub bounds: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Derived {
    key: Key,
    value: Delta,
    /// Empty for the anchor.
    pub cases: Vec<Support>,
}

/// A bound within a case, and the row that gave it.
type Local = (Key, Delta, AtomId);

pub(super) struct Intervals<'a> {
    atoms: &'a Atoms,
    anchor: Option<Var>,
    /// In the order in which they were found.
    pub history: Vec<Derived>,
    latest: Vec<Option<usize>>,
    /// The bound that has crossed the other of its variable, which ends the iteration.
    crossed: Option<Key>,
    work: usize,
}

impl<'a> Intervals<'a> {
    pub fn new(choices: &[Choice], anchor: Option<Var>, atoms: &'a Atoms) -> Self {
        let mut this =
            Self { atoms, anchor, history: Vec::new(), latest: vec![None; 2 * atoms.vars()], crossed: None, work: 0 };
        let (mut users, mut size) = (vec![Vec::new(); 2 * atoms.vars()], 0);
        for (index, choice) in choices.iter().enumerate() {
            for (var, coefficient) in choice.iter().flatten().flat_map(|&atom| atoms[atom].terms()) {
                let list = &mut users[key(*var, coefficient.is_negative())];
                list.extend((list.last() != Some(&index)).then_some(index));
                size += 1;
            }
        }
        for key in anchor.iter().flat_map(|&var| [key(var, true), key(var, false)]) {
            this.record(Derived { key, value: Delta::default(), cases: Vec::new() });
        }
        let (mut queue, mut waiting) = (VecDeque::from_iter(0..choices.len()), vec![true; choices.len()]);
        while let Some(index) = queue.pop_front().filter(|_| this.work < EFFORT * size) {
            waiting[index] = false;
            for derived in this.join(&choices[index]) {
                queue.extend(users[derived.key].iter().filter(|&&user| !std::mem::replace(&mut waiting[user], true)));
                let mut width = this.global(derived.key ^ 1).cloned();
                width.iter_mut().for_each(|width| width.add_product(&Rational::ONE, &derived.value));
                this.crossed = width.filter(|width| *width < Delta::default()).and(Some(derived.key));
                this.record(derived);
                if this.is_contradictory() {
                    return this;
                }
            }
        }
        this
    }

    fn record(&mut self, derived: Derived) {
        self.latest[derived.key] = Some(self.history.len());
        self.history.push(derived);
    }

    fn global(&self, key: Key) -> Option<&Delta> {
        self.latest[key].map(|index| &self.history[index].value)
    }

    pub fn is_contradictory(&self) -> bool {
        self.crossed.is_some()
    }

    /// Whether a variable has both bounds.
    pub fn encloses(&self, var: Var) -> bool {
        self.global(key(var, true)).and(self.global(key(var, false))).is_some()
    }

    /// Whether a bound of the history is worth having for its own sake: it is half of the contradiction or, without
    /// one, the last word of a choice.
    pub fn is_result(&self, index: usize) -> bool {
        let Derived { key, cases, .. } = &self.history[index];
        self.latest[*key] == Some(index) && self.crossed.map_or(cases.len() > 1, |crossed| crossed / 2 == key / 2)
    }

    pub fn constraint(&self, Derived { key, value, .. }: &Derived) -> Constraint {
        let sign = if key % 2 == 0 { Rational::ONE } else { Rational::MINUS_ONE };
        let terms: Terms =
            self.anchor.map(|anchor| (anchor, -&sign)).into_iter().chain([(Var::new(key / 2), sign)]).collect();
        Constraint::nonpositive(Expr::new(terms, -&value.finite), !value.tiny.is_zero())
    }

    /// The bounds that all cases improve on.
    fn join(&mut self, choice: &Choice) -> Vec<Derived> {
        let (mut cases, mut common) = (Vec::new(), Vec::<(Key, Delta)>::new());
        for rows in choice {
            let local = self.relax(rows);
            if cases.is_empty() {
                common.extend(local.iter().rev().map(|(key, value, _)| (*key, value.clone())));
                common.sort_by_key(|entry| entry.0);
                common.dedup_by_key(|entry| entry.0);
            } else {
                common.retain_mut(|(key, value)| {
                    last(&local, *key).map(|own| *value = local[own].1.clone().max(value.clone())).is_some()
                });
            }
            if common.is_empty() {
                break;
            }
            cases.push(local);
        }
        let derive = |(key, mut value): (Key, Delta)| {
            if self.anchor.into_iter().chain([Var::new(key / 2)]).all(|var| self.atoms.is_int(var)) {
                value = value.floor().into();
            }
            Derived { key, value, cases: cases.iter().map(|local| self.support(local, key)).collect() }
        };
        common.into_iter().map(derive).collect()
    }

    /// The bounds that some rows give beyond those that are known, in the order in which they follow.
    fn relax(&mut self, rows: &[AtomId]) -> Vec<Local> {
        let mut local = Vec::<Local>::new();
        for _ in 0..rows.len().min(PASSES) {
            let before = local.len();
            for &atom in rows.iter().filter(|&&atom| self.atoms[atom].terms().len() <= LONGEST_ROW) {
                self.work += self.atoms[atom].terms().len();
                self.apply(atom, &mut local);
            }
            if local.len() == before {
                break;
            }
        }
        local
    }

    fn apply(&self, atom: AtomId, local: &mut Vec<Local>) {
        let (row, start) = (&self.atoms[atom], local.len());
        let known = |local: &[Local], key: Key| {
            last(&local[..start], key).map(|own| &local[own].1).or(self.global(key)).cloned()
        };
        let (mut room, mut unbounded) =
            (Delta { finite: row.bound().clone(), tiny: (-i64::from(row.is_strict())).into() }, None);
        for (var, coefficient) in row.terms() {
            match known(local, key(*var, coefficient.is_negative())) {
                Some(value) => room.add_product(&coefficient.abs(), &value),
                None if unbounded.replace(*var).is_some() => return,
                None => {}
            }
        }
        if self.anchor.is_some() && !row.terms().iter().map(|term| term.1.clone()).sum::<Rational>().is_zero() {
            return;
        }
        for (var, coefficient) in row.terms().iter().filter(|term| unbounded.is_none_or(|only| only == term.0)) {
            let (key, mut value) = (key(*var, coefficient.is_positive()), room.clone().over(&coefficient.abs()));
            known(local, key ^ 1).inspect(|own| value.add_product(&Rational::MINUS_ONE, own));
            value.tiny = (-i64::from(value.tiny.is_negative())).into();
            if value.finite.bits() < 1 << 12 && known(local, key).is_none_or(|old| value < old) {
                local.push((key, value, atom));
            }
        }
    }

    fn support(&self, local: &[Local], goal: Key) -> Support {
        let (mut support, mut pending) = (Support::default(), Vec::from_iter(last(local, goal)));
        let mut seen = hashbrown::HashSet::new();
        while let Some(own) = pending.pop() {
            let (derived, _, atom) = local[own];
            support.rows.push(atom);
            for (var, coefficient) in self.atoms[atom].terms().iter().filter(|term| term.0.index() != derived / 2) {
                let key = key(*var, coefficient.is_negative());
                match last(&local[..own], key) {
                    Some(used) => pending.extend(seen.insert(used).then_some(used)),
                    None => support.bounds.extend(self.latest[key]),
                }
            }
        }
        support
    }
}

fn last(local: &[Local], key: Key) -> Option<usize> {
    local.iter().rposition(|entry| entry.0 == key)
}
