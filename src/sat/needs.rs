//! Which variables the given clauses need a value for.
//!
//! Most clauses only define something, and matter once that is in use: a literal that is true, or a *gate*, which is
//! open while one of its triggers is true. A variable is needed if it is in such a clause that does not hold yet. The
//! search decides no other, so the theory is spared rows that the formula never asked for.
//!
//! A variable that is not needed leaves the order. It returns when one of its clauses comes into use, or when the
//! literal that satisfied one is taken back.

use smallvec::SmallVec;

use super::trail::Trail;
use crate::base::lit::Lit;

/// A longer clause is not searched for a true literal, since each of its variables would do that.
const LONGEST_SEARCHED: usize = 256;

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
pub(super) struct Needs {
    uses: Vec<Use>,
    lits: Vec<Lit>,
    vars: Vec<Variable>,
    gates: Vec<Gate>,
    triggers: Vec<(Lit, u32)>,
    /// The numbers of clauses and triggers at each push.
    scopes: Vec<(usize, usize)>,
    /// For each level, the variables that a literal of that level has made needless.
    sleeping: Vec<Vec<u32>>,
    /// The clauses whose variables have to return to the order, and the literals of the trail that have been looked at.
    woken: Vec<u32>,
    seen: usize,
}

fn entry<T: Default + Clone>(list: &mut Vec<T>, index: usize) -> &mut T {
    list.resize(list.len().max(index + 1), T::default());
    &mut list[index]
}

impl Needs {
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
        self.list(purpose).into_iter().for_each(|list| list.push(index));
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

    /// The literal that switches another on and does nothing else: itself if it is in no clause, and otherwise the one
    /// that implies it by the only clause that either is in.
    pub fn switch(&self, lit: Lit) -> Option<Lit> {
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
        while let Some(Use { purpose, start, .. }) = (self.uses.len() > uses).then(|| self.uses.pop()).flatten() {
            self.lits.drain(start as usize..).for_each(|lit| _ = self.vars[lit.var()].uses.pop());
            self.list(purpose).and_then(List::pop);
        }
        for (lit, gate) in self.triggers.drain(triggers..) {
            self.vars[lit.var()].opens[lit.code() % 2].pop();
            self.gates[gate as usize].triggers.pop();
        }
        self.woken.retain(|&index| (index as usize) < uses);
    }

    /// Takes note that the levels above one are gone, and shows the variables that may be needed again.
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
                lits.iter().filter(|lit| !trail.is_assigned(lit.var())).for_each(|lit| wake(lit.var()));
            }
        };
        for &lit in &trail.lits[std::mem::replace(&mut self.seen, trail.lits.len())..] {
            let Some(Variable { under, opens, .. }) = self.vars.get(lit.var()) else { continue };
            let gated = opens[lit.code() % 2].iter().flat_map(|&gate| &self.gates[gate as usize].uses);
            under[lit.code() % 2].iter().chain(gated).for_each(|&index| of_clause(index, trail.level_of(lit)));
        }
        self.woken.iter().for_each(|&index| of_clause(index, 0));
        self.woken.clear();
    }

    /// Whether a variable that has left the order is needed. If not, it will be shown again before it can be.
    pub fn is_needed(&mut self, var: usize, trail: &Trail) -> bool {
        let mut level = None;
        for &index in self.vars.get(var).map_or(&[][..], |variable| &variable.uses) {
            let Use { purpose, start, end } = self.uses[index as usize];
            let matters = match purpose {
                Purpose::Always => true,
                Purpose::Under(lit) => trail.is_true(lit),
                Purpose::Gate(gate) => self.gates[gate as usize].triggers.iter().any(|&lit| trail.is_true(lit)),
            };
            if matters {
                let lits = &mut self.lits[start as usize..end as usize];
                let Some(place) = lits.iter().take(LONGEST_SEARCHED).position(|&lit| trail.is_true(lit)) else {
                    return true;
                };
                lits.swap(0, place);
                level = level.max(Some(trail.level_of(lits[0])));
            }
        }
        if let Some(level) = level.filter(|&level| self.vars[var].sleeps.replace(level as u32) != Some(level as u32)) {
            entry(&mut self.sleeping, level).push(var as u32);
        }
        false
    }
}
