//! Moves terms apart in a model. In model-based theory combination (de Moura and Bjørner) each pair of shared terms
//! with equal values costs a decision, and most such pairs are equal only by accident.
//!
//! A pass lets variables rise. In `x - y <= c`, a rising `x` uses up the row's slack and then pushes `y`. Variables
//! that push each other with no slack are *tied*, and move as one. As in the critical path method, a backward sweep
//! finds the *room* of each tied group, and a forward sweep moves it as far as it is pushed, and on to where its terms
//! have values of their own. If some could not be parted, a second pass lets variables fall.
//!
//! Invariant: no group moves past its room, so every row goes on holding. Int variables move by whole steps.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use smallvec::SmallVec;

use super::components::{Components, Push, Pushes};
use crate::base::linear::{Constraint, Expr, Model, Var};
use crate::base::number::Rational;
use crate::base::tuning::scatter;
use crate::theories::arithmetic::atoms::Atoms;
use crate::theories::arithmetic::state::State;

/// How far something can move. Nothing stands for no end.
type Room = Option<Rational>;

fn narrow(room: &mut Room, limit: Rational) {
    if room.as_ref().is_none_or(|room| limit < *room) {
        *room = Some(limit);
    }
}

/// Changes a model of the rows so that terms which have room get different values.
pub(super) fn separate(model: &mut Model, terms: &[Expr], rows: &[&Constraint], state: &State) {
    let (atoms, tries) = (&state.atoms, state.control.tuning.separation_tries as i64);
    let mut taken = HashMap::with_capacity(terms.len());
    taken.extend(terms.iter().map(|term| (model.evaluate(term), Placed::default())));
    if taken.len() == terms.len() {
        return;
    }
    for rises in [true, false] {
        taken.clear();
        let (pushes, limits) = pushes(model, rows, rises, atoms);
        // An order that suits all pushes gives more room than one that suits only the tight ones.
        let loose = pushes.components(0..atoms.vars() as u32, |_| true);
        let groups = pushes.components(loose.order.iter().copied(), |push| push.gap.is_zero());
        let rooms = rooms(&pushes, &groups, limits);
        let mut pass = Pass { model, terms, rises, tries, taken: &mut taken, steps: 1, is_parted: true };
        pass.sweep(&pushes, &groups, &rooms, atoms);
        if pass.is_parted {
            return;
        }
    }
}

/// The groups of two or more variables that are tied in a model of the rows.
pub(in crate::theories::arithmetic) fn tied(model: &Model, rows: &[&Constraint], atoms: &Atoms) -> Vec<Vec<Var>> {
    let groups = pushes(model, rows, true, atoms).0.components(0..atoms.vars() as u32, |push| push.gap.is_zero());
    let groups = (0..groups.len()).map(|group| groups.members(group)).filter(|members| members.len() > 1);
    groups.map(|members| members.iter().map(|&member| Var::new(member as usize)).collect()).collect()
}

/// What the rows allow each variable: pushes, and a limit from the rows in which it has nothing to push.
///
/// The terms that grow share a row's slack evenly. Each may push one term that shrinks at the same rate. The two
/// passes pair them from opposite ends, so in `x = y + z` one moves `x` with `y`, and the other `x` with `z`.
fn pushes(model: &Model, rows: &[&Constraint], rises: bool, atoms: &Atoms) -> (Pushes, Vec<Room>) {
    let (mut list, mut limits) = (Vec::with_capacity(rows.len()), vec![None; atoms.vars()]);
    let grows = |term: &&(Var, Rational)| term.1.is_positive() == rises;
    for row in rows {
        let mut excess = -row.bound();
        for (var, coefficient) in row.terms() {
            excess.add_product(coefficient, &model[*var]);
        }
        // A strict row keeps a share for itself.
        let shares = row.terms().iter().filter(grows).count() + usize::from(row.is_strict());
        let share = if shares > 1 { excess / Rational::from(-(shares as i64)) } else { -excess };
        let count = row.terms().len();
        let terms = (0..count).map(|index| &row.terms()[if rises { index } else { count - 1 - index }]);
        let mut shrinking = terms.clone().filter(|term| !grows(term));
        for (var, coefficient) in terms.filter(grows) {
            let (size, is_int) = (coefficient.abs(), atoms.is_int(*var));
            let gap = if size.is_one() { share.clone() } else { &share / &size };
            let gap = if is_int && !gap.is_integer() { gap.floor() } else { gap };
            match shrinking.next() {
                Some((other, opposite)) if opposite.abs() == size && atoms.is_int(*other) == is_int => {
                    list.push((var.index() as u32, Push { to: other.index() as u32, gap }));
                }
                _ => narrow(&mut limits[var.index()], gap),
            }
        }
    }
    (Pushes::new(atoms.vars(), list), limits)
}

/// The backward sweep. A push against the order counts as a limit, since its end may not move.
fn rooms(pushes: &Pushes, groups: &Components, mut limits: Vec<Room>) -> Vec<Room> {
    let mut rooms: Vec<Room> = Vec::with_capacity(groups.len());
    for group in 0..groups.len() {
        let mut room = None;
        for &member in groups.members(group) {
            if let Some(limit) = limits[member as usize].take() {
                narrow(&mut room, limit);
            }
            for Push { to, gap } in pushes.from(member) {
                let other = groups.of[*to as usize] as usize;
                match rooms.get(other) {
                    Some(Some(further)) => narrow(&mut room, gap + further),
                    None if other != group => narrow(&mut room, gap.clone()),
                    _ => {}
                }
            }
        }
        rooms.push(room);
    }
    rooms
}

/// A term, with the last group that moves it and the rate at which it does.
#[derive(Clone, Debug, Default)]
struct Placed {
    group: u32,
    term: u32,
    rate: Rational,
}

struct Pass<'a> {
    model: &'a mut Model,
    terms: &'a [Expr],
    rises: bool,
    /// The places that are tried for a group.
    tries: i64,
    /// The values of the terms that will move no more.
    taken: &'a mut HashMap<Rational, Placed>,
    /// The steps that the last group took. Groups that start at one value line up behind each other.
    steps: i64,
    /// Whether only tied terms have equal values so far.
    is_parted: bool,
}

impl Pass<'_> {
    /// The forward sweep.
    fn sweep(&mut self, pushes: &Pushes, groups: &Components, rooms: &[Room], atoms: &Atoms) {
        let mut movable = self.place_fixed_terms(groups, rooms);
        let mut pushed = vec![Rational::ZERO; groups.len()];
        for group in (0..groups.len()).rev() {
            let (members, mut shift) = (groups.members(group), std::mem::take(&mut pushed[group]));
            let start = movable.iter().rposition(|placed| placed.group as usize != group).map_or(0, |last| last + 1);
            if start < movable.len() {
                let is_int = atoms.is_int(Var::new(members[0] as usize));
                shift = self.place(&movable[start..], shift, &rooms[group], is_int);
                movable.truncate(start);
            }
            if shift.is_zero() {
                continue;
            }
            let sign = if self.rises { Rational::ONE } else { Rational::MINUS_ONE };
            for &member in members {
                self.model.0[member as usize].add_product(&sign, &shift);
                for Push { to, gap } in pushes.from(member) {
                    let (other, passed_on) = (groups.of[*to as usize] as usize, &shift - gap);
                    if other < group && passed_on > pushed[other] {
                        pushed[other] = passed_on;
                    }
                }
            }
        }
    }

    /// Takes the values of the terms that no group can move. Returns the others, by ascending group.
    fn place_fixed_terms(&mut self, groups: &Components, rooms: &[Room]) -> Vec<Placed> {
        let mut movable = Vec::with_capacity(self.terms.len());
        for (term, expr) in (0..).zip(self.terms) {
            let mut rates = SmallVec::<[(u32, &Rational); 4]>::new();
            rates.extend(expr.terms().iter().map(|(var, coefficient)| (groups.of[var.index()], coefficient)));
            rates.retain(|(group, _)| rooms[*group as usize].as_ref().is_none_or(Rational::is_positive));
            rates.sort_unstable_by_key(|entry| entry.0);
            let total =
                |same: &[(u32, &Rational)]| (same[0].0, same.iter().map(|entry| entry.1.clone()).sum::<Rational>());
            match rates.chunk_by(|a, b| a.0 == b.0).map(total).find(|(_, rate)| !rate.is_zero()) {
                Some((group, rate)) => {
                    movable.push(Placed { group, term, rate: if self.rises { rate } else { -rate } });
                }
                None => self.is_parted &= self.taken.insert(self.model.evaluate(expr), Placed::default()).is_none(),
            }
        }
        movable.sort_unstable_by_key(|placed| (placed.group, placed.term));
        movable
    }

    /// The shift, from the `least` one up to the room, at which a group's terms have values of their own.
    fn place(&mut self, terms: &[Placed], least: Rational, room: &Room, is_int: bool) -> Rational {
        if self.take(terms, &least, false) {
            return least;
        }
        // Among this many steps, most meet no other term.
        let mut range = (4 * terms.len() * self.terms.len()).min(1 << 40) as i64;
        let mut step = Rational::ONE;
        if let Some(room) = room.as_ref().map(|room| room - &least) {
            while !is_int && room.is_positive() && &step * Rational::from(range) > room {
                step /= Rational::from(256);
            }
            range = (room / &step).floor().to_i64().map_or(range, |steps| steps.min(range));
        }
        let tries = self.tries;
        for attempt in 0..tries.min(range) {
            let steps = match attempt {
                _ if range <= tries => attempt + 1,
                0 => 1,
                1 if self.steps < range => self.steps + 1,
                _ => 1 + (scatter(u64::from(terms[0].term) << 8 | attempt as u64) % range as u64) as i64,
            };
            let shift = &least + &step * Rational::from(steps);
            if self.take(terms, &shift, false) {
                self.steps = steps;
                return shift;
            }
        }
        self.is_parted = false;
        self.take(terms, &least, true);
        least
    }

    /// Takes the values that a group's terms have after a shift. Unless it is `forced`, it takes none and returns
    /// false if one is that of a term which is not tied to its own.
    fn take(&mut self, terms: &[Placed], shift: &Rational, forced: bool) -> bool {
        let value = |placed: &Placed| {
            let mut value = self.model.evaluate(&self.terms[placed.term as usize]);
            value.add_product(&placed.rate, shift);
            value
        };
        for (position, placed) in terms.iter().enumerate() {
            match self.taken.entry(value(placed)) {
                Entry::Vacant(slot) => _ = slot.insert(placed.clone()),
                Entry::Occupied(slot)
                    if forced || (slot.get().group, &slot.get().rate) == (placed.group, &placed.rate) => {}
                Entry::Occupied(_) => {
                    for earlier in &terms[..position] {
                        self.taken.remove(&value(earlier));
                    }
                    return false;
                }
            }
        }
        true
    }
}
