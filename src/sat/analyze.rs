//! Conflict analysis: resolution back to the first unique implication point (first UIP; Zhang, Madigan, Moskewicz and
//! Malik), then recursive minimisation, which removes the literals that the others imply (Sörensson and Biere).
//!
//! The clause has one literal of the current level. So after a backjump it implies that literal.

use super::clauses::{Clauses, Header, Kind};
use super::handles::{ClauseRef, StepId};
use super::log::Log;
use super::order::Order;
use super::protocol::Theory;
use super::trail::{Reason, Trail};
use crate::base::lit::Lit;

/// The implication graph, in which the theory's propagations are explained when they are first looked at.
pub(super) struct Implications<'a, T> {
    pub trail: &'a mut Trail,
    pub clauses: &'a mut Clauses,
    pub theory: &'a mut T,
    pub log: Option<&'a mut Log>,
}

impl<T: Theory> Implications<'_, T> {
    /// The clause that implied a true literal.
    #[inline]
    pub fn reason(&mut self, lit: Lit) -> Option<ClauseRef> {
        match self.trail.reason(lit) {
            Reason::Clause(clause) => Some(clause),
            Reason::None => None,
            Reason::Theory => {
                let clause = lemma(self.clauses, self.log.as_deref_mut(), self.theory.explain(lit));
                self.trail.set_reason(lit, Reason::Clause(clause));
                Some(clause)
            }
        }
    }
}

/// Stores a clause of the theory for as long as it is needed.
pub(super) fn lemma(clauses: &mut Clauses, log: Option<&mut Log>, lits: &[Lit]) -> ClauseRef {
    let step = log.map_or(StepId::default(), |log| log.theory(lits));
    clauses.add(lits, Header { kind: Kind::Passing, glue: 0, credit: 0, scope: 0, step })
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// In the clause, or implied by its literals.
    Covered,
    NotImplied,
}

#[derive(Debug, Default)]
pub(super) struct Analyzer {
    /// The learned clause: the literal to assert, then one of the highest remaining level, then the others.
    pub clause: Vec<Lit>,
    pub glue: u16,
    /// The innermost scope that the clause depends on.
    pub scope: usize,
    pub lasting_glue: u16,
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// For each level, when it was last counted.
    level_stamps: Vec<u64>,
    stamp: u64,
    path: Vec<(Lit, ClauseRef, usize)>,
}

/// The reductions that a clause survives after a use.
pub(super) fn credit(glue: u16, lasting_glue: u16) -> u8 {
    if glue <= lasting_glue { 2 } else { 1 }
}

impl Analyzer {
    #[inline]
    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.var()] = mark;
        self.marked.push(lit.var());
    }

    fn clear_marks(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var] = Mark::Unseen;
        }
    }

    /// The number of different levels among the literals. It leaves those levels stamped.
    fn count_levels(stamps: &mut [u64], stamp: &mut u64, lits: &[Lit], trail: &Trail) -> u16 {
        *stamp += 1;
        let mut levels = 0_usize;
        for &lit in lits {
            let last = &mut stamps[trail.level_of(lit)];
            levels += usize::from(*last != *stamp);
            *last = *stamp;
        }
        u16::try_from(levels).unwrap_or(u16::MAX)
    }

    /// Requires a false clause with a literal of the current level, which is that of a decision.
    pub fn learn<T: Theory>(&mut self, conflict: ClauseRef, graph: &mut Implications<T>, order: &mut Order) {
        self.marks.resize(graph.trail.vars(), Mark::Unseen);
        if self.level_stamps.len() <= graph.trail.level() {
            self.level_stamps.resize(graph.trail.level() + 1, 0);
        }
        self.clause.clear();
        self.scope = 0;
        let (mut reason, mut position, mut open) = (conflict, graph.trail.lits.len(), 0);
        let point = loop {
            self.note_use(reason, graph.clauses, graph.trail);
            for &lit in graph.clauses.lits(reason) {
                if self.marks[lit.var()] != Mark::Unseen {
                    continue;
                }
                let level = graph.trail.level_of(lit);
                if level <= graph.trail.root {
                    self.scope = self.scope.max(level);
                    continue;
                }
                self.mark(lit, Mark::Covered);
                order.bump(lit.var());
                if level == graph.trail.level() { open += 1 } else { self.clause.push(lit) }
            }
            let is_marked = |lit: &Lit| self.marks[lit.var()] == Mark::Covered;
            position = graph.trail.lits[..position].iter().rposition(is_marked).expect("a literal is open");
            open -= 1;
            let lit = graph.trail.lits[position];
            if open == 0 {
                break lit;
            }
            reason = graph.reason(lit).expect("only the first literal of a level has no reason");
        };
        self.minimize(graph);
        self.clear_marks();
        self.clause.insert(0, !point);
        if let Some(highest) = (1..self.clause.len()).max_by_key(|&index| graph.trail.level_of(self.clause[index])) {
            self.clause.swap(1, highest);
        }
        self.glue = Self::count_levels(&mut self.level_stamps, &mut self.stamp, &self.clause[1..], graph.trail);
    }

    #[inline]
    fn note_use(&mut self, clause: ClauseRef, clauses: &mut Clauses, trail: &Trail) {
        let header = clauses.header(clause);
        self.scope = self.scope.max(header.scope);
        if header.kind == Kind::Learned && header.glue > 1 {
            let levels = Self::count_levels(&mut self.level_stamps, &mut self.stamp, clauses.lits(clause), trail);
            let glue = header.glue.min(levels);
            clauses.set_header(clause, Header { glue, credit: credit(glue, self.lasting_glue), ..header });
        }
    }

    fn minimize<T: Theory>(&mut self, graph: &mut Implications<T>) {
        let mut clause = std::mem::take(&mut self.clause);
        Self::count_levels(&mut self.level_stamps, &mut self.stamp, &clause, graph.trail);
        clause.retain(|&lit| !self.is_implied(lit, graph));
        self.clause = clause;
    }

    /// Whether every path back from a literal of the clause ends in others of the clause, or in facts.
    fn is_implied<T: Theory>(&mut self, start: Lit, graph: &mut Implications<T>) -> bool {
        let Some(reason) = graph.reason(!start) else { return false };
        let (mut current, mut scope) = ((start, reason, 0), self.scope);
        loop {
            let (implied, reason, next) = &mut current;
            let Some(&lit) = graph.clauses.lits(*reason).get(*next) else {
                scope = scope.max(graph.clauses.header(*reason).scope);
                // What is marked stays so even if `start` turns out to be needed, so its scope has to count.
                self.scope = scope;
                let Some(parent) = self.path.pop() else { return true };
                self.mark(*implied, Mark::Covered);
                current = parent;
                continue;
            };
            *next += 1;
            let level = graph.trail.level_of(lit);
            if lit.var() == implied.var() || self.marks[lit.var()] == Mark::Covered {
                continue;
            }
            if level <= graph.trail.root {
                scope = scope.max(level);
                continue;
            }
            // A literal of a level that the clause lacks leads back to that level's decision.
            let hopeful = self.marks[lit.var()] == Mark::Unseen && self.level_stamps[level] == self.stamp;
            let reason = if hopeful { graph.reason(!lit) } else { None };
            let Some(reason) = reason else {
                // The first on the path is `start`, which stays in the clause.
                self.path.push(current);
                for index in 1..self.path.len() {
                    self.mark(self.path[index].0, Mark::NotImplied);
                }
                self.path.clear();
                return false;
            };
            self.path.push(std::mem::replace(&mut current, (lit, reason, 0)));
        }
    }

    /// The assumptions and decisions from which the negations of some false literals follow.
    pub fn assumptions_behind<T: Theory>(&mut self, lits: &[Lit], graph: &mut Implications<T>) -> Vec<Lit> {
        self.marks.resize(graph.trail.vars(), Mark::Unseen);
        let (mut pending, mut assumptions) = (lits.to_vec(), Vec::new());
        while let Some(lit) = pending.pop() {
            if self.marks[lit.var()] == Mark::Unseen && graph.trail.level_of(lit) > graph.trail.root {
                self.mark(lit, Mark::Covered);
                match graph.reason(!lit) {
                    Some(reason) => pending.extend_from_slice(graph.clauses.lits(reason)),
                    None => assumptions.push(!lit),
                }
            }
        }
        self.clear_marks();
        assumptions
    }
}
