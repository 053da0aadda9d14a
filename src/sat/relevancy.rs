//! Relevancy (de Moura and Bjørner): the search decides only the variables that the formula needs a value for, so the
//! theory is spared rows that nobody asked for.
//!
//! Most clauses only define something, and matter once that is in use: a literal that is true, or a *gate*, which is
//! open while one of its triggers is true. A variable is relevant if it is in a clause that matters and does not hold yet.
//!
//! Invariant: every unassigned relevant variable is in the order, or `wake` will show it. One that is not relevant leaves
//! the order. It returns when one of its clauses comes into use, or when the literal that satisfied one is taken back.

use smallvec::SmallVec;

use super::trail::Trail;
use crate::base::lit::Lit;

/// What a clause matters for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Always,
    /// The clause has the negation of this literal.
    Under(Lit),
    Gate(u32),
}

#[derive(Debug)]
struct Use {
    purpose: Purpose,
    /// The clause's part of `lits`. A true literal that has been found is moved to the front.
    start: u32,
    end: u32,
}

type List<T> = SmallVec<[T; 2]>;

#[derive(Clone, Debug, Default)]
struct Variable {
    /// The clauses that it is in.
    uses: List<u32>,
    /// For each of its literals: the clauses under it, and the gates that it opens.
    under: [List<u32>; 2],
    opens: [List<u32>; 2],
    /// The level among whose sleeping variables it was last put, while it is there.
    sleeps: Option<u32>,
}

#[derive(Clone, Debug, Default)]
struct Gate {
    triggers: List<Lit>,
    uses: List<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Relevancy {
    uses: Vec<Use>,
    lits: Vec<Lit>,
    vars: Vec<Variable>,
    gates: Vec<Gate>,
    triggers: Vec<(Lit, u32)>,
    /// The numbers of clauses and triggers at each push.
    scopes: Vec<(usize, usize)>,
    /// For each level, the variables that a literal of that level has made irrelevant.
    sleeping: Vec<Vec<u32>>,
    /// The clauses whose variables have to return to the order, and the literals of the trail that have been looked at.
    woken: Vec<u32>,
    seen: usize,
}

fn entry<T: Default + Clone>(list: &mut Vec<T>, index: usize) -> &mut T {
    list.resize(list.len().max(index + 1), T::default());
    &mut list[index]
}

impl Relevancy {
    fn list(&mut self, purpose: Purpose) -> Option<&mut List<u32>> {
        match purpose {
            Purpose::Always => None,
            Purpose::Under(lit) => Some(&mut entry(&mut self.vars, lit.var()).under[lit.code() % 2]),
            Purpose::Gate(gate) => Some(&mut entry(&mut self.gates, gate as usize).uses),
        }
    }

    pub fn add(&mut self, clause: &[Lit], purpose: Purpose) {
        let (index, start) = (self.uses.len() as u32, self.lits.len() as u32);
        for &lit in clause.iter().filter(|&&lit| purpose != Purpose::Under(!lit)) {
            entry(&mut self.vars, lit.var()).uses.push(index);
            self.lits.push(lit);
        }
        if let Some(list) = self.list(purpose) {
            list.push(index);
        }
        self.uses.push(Use { purpose, start, end: self.lits.len() as u32 });
        self.woken.push(index);
    }

    pub fn add_trigger(&mut self, lit: Lit, gate: u32) {
        entry(&mut self.vars, lit.var()).opens[lit.code() % 2].push(gate);
        let Gate { triggers, uses } = entry(&mut self.gates, gate as usize);
        triggers.push(lit);
        self.woken.extend_from_slice(uses);
        self.triggers.push((lit, gate));
    }

    /// The activation literal of another, which does nothing but imply it: itself if it is in no clause, and otherwise
    /// the one that implies it by the only clause that either is in.
    pub fn activator(&self, lit: Lit) -> Option<Lit> {
        let clauses = |lit: Lit| match self.vars.get(lit.var()) {
            Some(Variable { uses, under, opens, .. }) => {
                under.iter().chain(opens).all(List::is_empty).then_some(&uses[..])
            }
            None => Some(&[][..]),
        };
        let &[index] = clauses(lit)? else { return clauses(lit)?.is_empty().then_some(lit) };
        let Use { purpose: Purpose::Always, start, end } = self.uses[index as usize] else { return None };
        let &[first, second] = &self.lits[start as usize..end as usize] else { return None };
        let other = if first == lit { second } else { first };
        (other.var() != lit.var() && [first, second].contains(&lit) && clauses(other)?.len() == 1).then_some(!other)
    }

    pub fn push(&mut self) {
        self.scopes.push((self.uses.len(), self.triggers.len()));
    }

    pub fn pop(&mut self) {
        let (uses, triggers) = self.scopes.pop().expect("a scope is open");
        for Use { purpose, start, .. } in self.uses.split_off(uses).into_iter().rev() {
            for lit in self.lits.drain(start as usize..) {
                self.vars[lit.var()].uses.pop();
            }
            if let Some(list) = self.list(purpose) {
                list.pop();
            }
        }
        for (lit, gate) in self.triggers.drain(triggers..) {
            self.vars[lit.var()].opens[lit.code() % 2].pop();
            self.gates[gate as usize].triggers.pop();
        }
        self.woken.retain(|&index| (index as usize) < uses);
    }

    /// Takes note that the levels above one are gone, and shows the variables that may be relevant again.
    pub fn backtrack(&mut self, trail: &Trail, mut wake: impl FnMut(usize)) {
        self.seen = self.seen.min(trail.lits.len());
        while self.sleeping.len() > trail.level() + 1 {
            for var in self.sleeping.pop().into_iter().flatten() {
                self.vars[var as usize].sleeps = None;
                wake(var as usize);
            }
        }
    }

    /// Shows the unassigned variables of the clauses that have come into use.
    pub fn wake(&mut self, trail: &Trail, mut wake: impl FnMut(usize)) {
        // A clause that holds for as long as it is in use wakes nothing.
        let mut of_clause = |index: u32, level: usize| {
            let Use { start, end, .. } = self.uses[index as usize];
            let lits = &self.lits[start as usize..end as usize];
            if !lits.iter().any(|&lit| trail.is_true(lit) && trail.level_of(lit) <= level) {
                for lit in lits.iter().filter(|lit| !trail.is_assigned(lit.var())) {
                    wake(lit.var());
                }
            }
        };
        for &lit in &trail.lits[self.seen..] {
            let Some(Variable { under, opens, .. }) = self.vars.get(lit.var()) else { continue };
            for &index in &under[lit.code() % 2] {
                of_clause(index, trail.level_of(lit));
            }
            for &gate in &opens[lit.code() % 2] {
                for &index in &self.gates[gate as usize].uses {
                    of_clause(index, trail.level_of(lit));
                }
            }
        }
        self.seen = trail.lits.len();
        for index in self.woken.drain(..) {
            of_clause(index, 0);
        }
    }

    #[inline]
    fn matters(&self, purpose: Purpose, trail: &Trail) -> bool {
        match purpose {
            Purpose::Always => true,
            Purpose::Under(lit) => trail.is_true(lit),
            Purpose::Gate(gate) => self.gates[gate as usize].triggers.iter().any(|&lit| trail.is_true(lit)),
        }
    }

    /// Whether a variable that has left the order is relevant. If not, it will be shown again before it can be.
    ///
    /// Only the first `scan` literals of a clause are searched for a true one, since each of its variables does that.
    pub fn is_relevant(&mut self, var: usize, trail: &Trail, scan: usize) -> bool {
        let Some(variable) = self.vars.get(var) else { return false };
        let mut level = None;
        for &index in &variable.uses {
            let Use { purpose, start, end } = self.uses[index as usize];
            if self.matters(purpose, trail) {
                let lits = &mut self.lits[start as usize..end as usize];
                let Some(place) = lits.iter().take(scan).position(|&lit| trail.is_true(lit)) else { return true };
                lits.swap(0, place);
                level = level.max(Some(trail.level_of(lits[0])));
            }
        }
        if let Some(level) = level
            && self.vars[var].sleeps != Some(level as u32)
        {
            self.vars[var].sleeps = Some(level as u32);
            entry(&mut self.sleeping, level).push(var as u32);
        }
        false
    }

    /// Checks, when there is nothing left to decide, that every clause that matters holds.
    pub fn audit(&self, trail: &Trail) {
        for &Use { purpose, start, end } in &self.uses {
            let lits = &self.lits[start as usize..end as usize];
            assert!(!self.matters(purpose, trail) || lits.iter().any(|&lit| trail.is_true(lit)), "{lits:?} holds");
        }
    }
}
