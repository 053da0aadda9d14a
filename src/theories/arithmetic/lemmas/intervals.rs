//! Bound propagation over choices: the upper and lower bounds that hold whichever case of each choice does.
//!
//! A row bounds each of its variables once the others are bounded. A choice gives the weakest of the bounds that its
//! cases give, and a fact is a choice with one case. On a chain, a tree or a layered graph that is the dynamic program.
//!
//! With an *anchor*, that variable is 0 and only rows that can be shifted take part, so bounds are relative to it.

use std::collections::VecDeque;

use crate::base::linear::{Constraint, Expr, Terms, Var};
use crate::base::number::Rational;
use crate::base::tuning::Tuning;
use crate::engines::simplex::Delta;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::slack::{Slack, limited_terms};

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
    tuning: &'a Tuning,
    anchor: Option<Var>,
    /// In the order in which they were found.
    pub history: Vec<Derived>,
    latest: Vec<Option<usize>>,
    /// The bound that has crossed the other of its variable, which ends the iteration.
    crossed: Option<Key>,
    work: usize,
}

impl<'a> Intervals<'a> {
    pub fn new(choices: &[Choice], anchor: Option<Var>, atoms: &'a Atoms, tuning: &'a Tuning) -> Self {
        let mut this = Self {
            atoms,
            tuning,
            anchor,
            history: Vec::new(),
            latest: vec![None; 2 * atoms.vars()],
            crossed: None,
            work: 0,
        };
        let (mut users, mut size) = (vec![Vec::new(); 2 * atoms.vars()], 0);
        for (index, choice) in choices.iter().enumerate() {
            for (var, coefficient) in choice.iter().flatten().flat_map(|&atom| atoms[atom].terms()) {
                let list = &mut users[key(*var, coefficient.is_negative())];
                if list.last() != Some(&index) {
                    list.push(index);
                }
                size += 1;
            }
        }
        for key in anchor.iter().flat_map(|&var| [key(var, true), key(var, false)]) {
            this.record(Derived { key, value: Delta::default(), cases: Vec::new() });
        }
        let (mut queue, mut waiting) = (VecDeque::from_iter(0..choices.len()), vec![true; choices.len()]);
        while this.work < tuning.disjunction_effort * size
            && let Some(index) = queue.pop_front()
        {
            waiting[index] = false;
            for derived in this.join(&choices[index]) {
                for &user in &users[derived.key] {
                    if !std::mem::replace(&mut waiting[user], true) {
                        queue.push_back(user);
                    }
                }
                if this.global(derived.key ^ 1).is_some_and(|opposite| derived.value < negated(opposite)) {
                    this.crossed = Some(derived.key);
                }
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
                common.retain(|entry| last(&local, entry.0).is_some());
                for (key, value) in &mut common {
                    if let Some(own) = last(&local, *key)
                        && local[own].1 > *value
                    {
                        *value = local[own].1.clone();
                    }
                }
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
        for _ in 0..rows.len().min(self.tuning.disjunction_passes) {
            let before = local.len();
            for &atom in
                rows.iter().filter(|&&atom| self.atoms[atom].terms().len() <= self.tuning.disjunction_longest_row)
            {
                self.work += self.atoms[atom].terms().len();
                self.apply(atom, &mut local);
            }
            if local.len() == before {
                break;
            }
        }
        local
    }

    /// Appends the bounds that one row improves. Each term is read as `-size * y`, where `y` is the variable or its
    /// negation, so that its extreme is the upper bound of `y`, and its limit a lower one.
    fn apply(&self, atom: AtomId, local: &mut Vec<Local>) {
        let row = &self.atoms[atom];
        let known = |key: Key| last(local, key).map(|own| &local[own].1).or(self.global(key));
        let extreme = |(var, coefficient): &(Var, Rational)| known(key(*var, coefficient.is_negative()));
        let limited = limited_terms(row.terms().iter().map(|term| extreme(term).is_some()));
        let can_shift = || row.terms().iter().map(|term| term.1.clone()).sum::<Rational>().is_zero();
        if limited.is_empty() || (self.anchor.is_some() && !can_shift()) {
            return;
        }
        let bound = Delta { finite: row.bound().clone(), tiny: (-i64::from(row.is_strict())).into() };
        let slack = Slack::new(bound, row.terms().iter().map(|term| (-term.1.abs(), extreme(term))));
        let mut found = Vec::new();
        for term @ (var, coefficient) in &row.terms()[limited] {
            let key = key(*var, coefficient.is_positive());
            let mut value = negated(&slack.limit(&-coefficient.abs(), extreme(term)));
            value.tiny = (-i64::from(value.tiny.is_negative())).into();
            if value.finite.bits() < self.tuning.disjunction_bits && known(key).is_none_or(|old| value < *old) {
                found.push((key, value, atom));
            }
        }
        local.append(&mut found);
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
                    Some(used) if seen.insert(used) => pending.push(used),
                    Some(_) => {}
                    None => support.bounds.extend(self.latest[key]),
                }
            }
        }
        support
    }
}

fn negated(value: &Delta) -> Delta {
    Delta::default().minus(value)
}

fn last(local: &[Local], key: Key) -> Option<usize> {
    local.iter().rposition(|entry| entry.0 == key)
}
