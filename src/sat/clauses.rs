//! The clauses, in one flat vector and in order of age, with two watched literals each (Moskewicz and others).
//!
//! Invariant: the watched literals of a clause are its first two. After propagation, if one of them is false, the
//! clause has a true literal.

use super::handles::{ClauseRef, StepId};
use super::trail::{Reason, Trail};
use crate::base::lit::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Lives until its scope is popped.
    Given,
    /// May be deleted at any time, and outlives its scope if it does not depend on it.
    Learned,
    /// A conflict or an explanation of the theory. It is not watched, and lives while it is a reason.
    Passing,
    /// A learned clause of which a part has been learned since. It goes with the next reduction.
    Replaced,
}

/// What is stored in front of a clause's literals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub kind: Kind,
    /// The number of decision levels among its literals (LBD), at its best.
    pub glue: u16,
    /// How many more reductions it survives without being used.
    pub credit: u8,
    /// The innermost scope whose assertions it depends on.
    pub scope: usize,
    pub step: StepId,
}

/// The length, then `kind`, `glue` and `credit` together, then `scope` and `step`.
const HEADER: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause needs no visit.
    blocker: Lit,
    /// The clause's start, times 2, plus 1 if it is binary.
    tagged: u32,
}

impl Watch {
    #[inline]
    fn clause(self) -> ClauseRef {
        ClauseRef(self.tagged >> 1)
    }
}

/// Where the last search for a literal to watch ended in a long clause, so that the next need not pass the same
/// false literals again (Gent). Clauses may share a slot, since any start is correct.
#[derive(Debug)]
struct Cursors([u32; 1024]);

impl Default for Cursors {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Cursors {
    /// The index of a literal that is not false.
    #[inline]
    fn find(&mut self, clause: ClauseRef, lits: &[Lit], trail: &Trail) -> Option<usize> {
        let find = |lits: &[Lit]| lits.iter().position(|&lit| !trail.is_false(lit));
        if lits.len() < 64 {
            return find(lits);
        }
        let cursor = &mut self.0[clause.0 as usize % self.0.len()];
        let (before, after) = lits.split_at(lits.len().min(*cursor as usize));
        let found = find(after).map(|index| before.len() + index).or_else(|| find(before));
        *cursor = found? as u32;
        found
    }
}

#[derive(Debug, Default)]
pub(super) struct Clauses {
    /// Headers are stored as the codes of literals.
    words: Vec<Lit>,
    /// For each literal, the clauses that watch it.
    watches: Vec<Vec<Watch>>,
    cursors: Cursors,
    /// Where the clauses of each open scope start.
    scopes: Vec<usize>,
    /// The words that passing clauses have taken since the last compaction.
    passing: usize,
    /// The clauses before this position have been through a reduction.
    reduced: usize,
}

impl Clauses {
    #[inline]
    fn word(&self, clause: ClauseRef, index: usize) -> usize {
        self.words[clause.0 as usize + index].code()
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.0 as usize + HEADER..][..self.word(clause, 0)]
    }

    #[inline]
    pub fn header(&self, clause: ClauseRef) -> Header {
        let packed = self.word(clause, 1);
        let kind = [Kind::Given, Kind::Learned, Kind::Passing, Kind::Replaced][packed & 3];
        let (scope, step) = (self.word(clause, 2), StepId::new(self.word(clause, 3)));
        Header { kind, glue: (packed >> 16) as u16, credit: (packed >> 8) as u8, scope, step }
    }

    #[inline]
    pub fn set_header(&mut self, clause: ClauseRef, header: Header) {
        let packed = header.kind as usize | usize::from(header.credit) << 8 | usize::from(header.glue) << 16;
        let words = [packed, header.scope, header.step.index()].map(Lit::from_code);
        self.words[clause.0 as usize + 1..][..HEADER - 1].copy_from_slice(&words);
    }

    /// Adds a clause, and watches its first two literals unless it is passing.
    pub fn add(&mut self, lits: &[Lit], header: Header) -> ClauseRef {
        assert!(self.words.len() < 1 << 31, "too many clauses");
        let clause = ClauseRef(self.words.len() as u32);
        self.words.extend([Lit::from_code(lits.len()); HEADER]);
        self.words.extend_from_slice(lits);
        self.set_header(clause, header);
        if header.kind == Kind::Passing {
            self.passing += HEADER + lits.len();
        } else {
            self.watch(clause);
        }
        clause
    }

    fn watch(&mut self, clause: ClauseRef) {
        let (first, second, binary) = (self.lits(clause)[0], self.lits(clause)[1], self.lits(clause).len() == 2);
        let tagged = clause.0 << 1 | u32::from(binary);
        // A conjunction has a variable for each row and no clause, so the lists exist only once needed.
        if self.watches.len() <= first.max(second).code() {
            self.watches.resize(first.max(second).code() + 1, Vec::new());
        }
        self.watches[first.code()].push(Watch { blocker: second, tagged });
        self.watches[second.code()].push(Watch { blocker: first, tagged });
    }

    /// The number of binary clauses that a literal makes unit.
    pub fn implied_by(&self, lit: Lit) -> usize {
        self.watches.get((!lit).code()).map_or(0, |list| list.iter().filter(|watch| watch.tagged & 1 == 1).count())
    }

    /// Unit propagation, up to a fixpoint or a clause that is false.
    pub fn propagate(&mut self, trail: &mut Trail) -> Option<ClauseRef> {
        while let Some(&lit) = trail.lits.get(trail.propagated) {
            trail.propagated += 1;
            let Some(list) = self.watches.get_mut((!lit).code()).filter(|list| !list.is_empty()) else {
                continue;
            };
            let mut list = std::mem::take(list);
            let conflict = self.visit(&mut list, !lit, trail);
            self.watches[(!lit).code()] = list;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Visits the clauses that watch a literal which has become false.
    #[inline]
    fn visit(&mut self, list: &mut Vec<Watch>, falsified: Lit, trail: &mut Trail) -> Option<ClauseRef> {
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(&watch) = list.get(next) {
            next += 1;
            let mut watch = watch;
            if !trail.is_true(watch.blocker) {
                if watch.tagged & 1 == 0 {
                    let (start, len) = (watch.clause().0 as usize + HEADER, self.word(watch.clause(), 0));
                    let lits = &mut self.words[start..start + len];
                    watch.blocker = Lit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                    if trail.is_true(watch.blocker) {
                        list[kept] = watch;
                        kept += 1;
                        continue;
                    }
                    if let Some(found) = self.cursors.find(watch.clause(), &lits[2..], trail) {
                        let replacement = std::mem::replace(&mut lits[2 + found], falsified);
                        (lits[0], lits[1]) = (watch.blocker, replacement);
                        if self.watches.len() <= replacement.code() {
                            self.watches.resize(replacement.code() + 1, Vec::new());
                        }
                        self.watches[replacement.code()].push(watch);
                        continue;
                    }
                }
                if trail.is_false(watch.blocker) {
                    conflict = Some(watch.clause());
                    next -= 1;
                    break;
                }
                trail.assign(watch.blocker, Reason::Clause(watch.clause()));
            }
            list[kept] = watch;
            kept += 1;
        }
        list.drain(kept..next);
        conflict
    }

    /// The clauses from a position on.
    fn from(&self, start: usize) -> impl Iterator<Item = ClauseRef> {
        let at = |position: usize| (position < self.words.len()).then_some(ClauseRef(position as u32));
        std::iter::successors(at(start), move |&clause| at(clause.0 as usize + HEADER + self.word(clause, 0)))
    }

    pub fn given(&self) -> impl Iterator<Item = ClauseRef> {
        self.from(0).filter(|&clause| self.header(clause).kind == Kind::Given)
    }

    /// The clauses that have been learned since the last reduction.
    pub fn recent(&self) -> impl Iterator<Item = ClauseRef> {
        self.from(self.reduced).filter(|&clause| self.header(clause).kind == Kind::Learned)
    }

    /// The words that all clauses take.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn has_much_garbage(&self, tolerated: usize) -> bool {
        self.passing > tolerated.max(self.words.len() / 2)
    }

    /// Takes a credit from each learned clause. Of those that had none left, returns in order all but the most promising
    /// per cent.
    fn age(&mut self, survivors: usize) -> Vec<ClauseRef> {
        let mut candidates = Vec::new();
        for clause in Vec::from_iter(self.from(0)) {
            let header = self.header(clause);
            if header.kind != Kind::Learned || header.glue <= 1 || self.lits(clause).len() == 2 {
                continue;
            }
            match header.credit.checked_sub(1) {
                Some(credit) => self.set_header(clause, Header { credit, ..header }),
                None => candidates.push((header.glue, self.lits(clause).len(), clause)),
            }
        }
        candidates.sort_unstable_by_key(|&(glue, len, clause)| (glue, len, std::cmp::Reverse(clause)));
        let mut doomed = Vec::from_iter(candidates[candidates.len() * survivors / 100..].iter().map(|entry| entry.2));
        doomed.sort_unstable();
        doomed
    }

    /// Drops the clauses that are of no more use, and given a per cent of survivors, ages the learned ones. The reasons
    /// of facts are forgotten.
    pub fn reduce(&mut self, trail: &mut Trail, survivors: Option<usize>) {
        let doomed = match survivors {
            Some(survivors) => self.age(survivors),
            None => Vec::new(),
        };
        let facts = trail.end_of(trail.root);
        let reason = |&lit: &Lit| {
            if let Reason::Clause(clause) = trail.reason(lit) { Some((clause, lit)) } else { None }
        };
        let mut reasons: Vec<(ClauseRef, Lit)> = trail.lits[facts..].iter().filter_map(reason).collect();
        reasons.sort_unstable();
        let (mut doomed, mut reasons) = (doomed.into_iter().peekable(), reasons.into_iter().peekable());
        for list in &mut self.watches {
            list.clear();
        }
        self.compact(0, |clauses, clause, destination| {
            let is_doomed = doomed.next_if_eq(&clause).is_some();
            if let Some((_, lit)) = reasons.next_if(|reason| reason.0 == clause) {
                trail.set_reason(lit, Reason::Clause(destination));
                return true;
            }
            let header = clauses.header(clause);
            let satisfied = |&lit: &Lit| trail.is_true(lit) && trail.level_of(lit) <= header.scope;
            matches!(header.kind, Kind::Given | Kind::Learned)
                && !is_doomed
                && !clauses.lits(clause).iter().any(satisfied)
        });
        (self.passing, self.reduced) = (0, self.words.len());
    }

    /// Moves together the clauses from `start` on that are to be kept, and watches them anew. `keep` is told
    /// where the clause would go.
    fn compact(&mut self, start: usize, mut keep: impl FnMut(&Self, ClauseRef, ClauseRef) -> bool) {
        let (mut read, mut write) = (start, start);
        let mut scope = self.scopes.partition_point(|&opening| opening <= start);
        loop {
            while let Some(opening) = self.scopes.get_mut(scope).filter(|opening| **opening == read) {
                *opening = write;
                scope += 1;
            }
            if read == self.words.len() {
                return self.words.truncate(write);
            }
            let (clause, destination) = (ClauseRef(read as u32), ClauseRef(write as u32));
            let size = HEADER + self.word(clause, 0);
            if keep(self, clause, destination) {
                self.words.copy_within(read..read + size, write);
                write += size;
                if self.header(destination).kind != Kind::Passing {
                    self.watch(destination);
                }
            }
            read += size;
        }
    }

    /// Checks the watches, and the reasons above the facts. Requires that propagation has ended without a conflict.
    pub fn audit(&self, trail: &Trail) {
        let mut watched = Vec::new();
        for (code, list) in self.watches.iter().enumerate() {
            for watch in list {
                assert!(self.lits(watch.clause()).contains(&watch.blocker), "a blocker is in its clause");
                watched.push((watch.clause(), Lit::from_code(code)));
            }
        }
        watched.sort_unstable();
        let mut pairs = watched.chunks(2);
        for clause in self.from(0).filter(|&clause| self.header(clause).kind != Kind::Passing) {
            let lits = self.lits(clause);
            let expected = [(clause, lits[0].min(lits[1])), (clause, lits[0].max(lits[1]))];
            assert_eq!(pairs.next(), Some(&expected[..]), "the first two literals of {lits:?} are watched");
            // A learned clause that has outlived its scope may have missed a fact, which costs no answer.
            let is_idle = !trail.is_false(lits[0]) && !trail.is_false(lits[1]);
            let is_given = self.header(clause).kind == Kind::Given;
            assert!(!is_given || is_idle || lits.iter().any(|&lit| trail.is_true(lit)), "{lits:?} is propagated");
        }
        assert_eq!(pairs.next(), None, "each watch has a clause");
        for &lit in &trail.lits[trail.end_of(trail.root)..] {
            if let Reason::Clause(reason) = trail.reason(lit) {
                let precedes = |other: Lit| trail.is_false(other) && trail.level_of(other) <= trail.level_of(lit);
                assert!(self.lits(reason).iter().all(|&other| other == lit || precedes(other)), "the reason of {lit}");
            }
        }
    }

    pub fn push(&mut self) {
        self.scopes.push(self.words.len());
    }

    /// Deletes the clauses of the innermost scope, but for the learned ones that depend on nothing in it. There
    /// are `vars` variables outside it. Requires that none of its clauses is a reason.
    /// `steps` is how many the log has left.
    pub fn pop(&mut self, vars: usize, steps: usize) {
        let start = self.scopes.pop().expect("a scope is open");
        let watched = self.from(start).filter(|&clause| self.header(clause).kind != Kind::Passing);
        let mut dirty: Vec<Lit> = watched.flat_map(|clause| self.lits(clause)[..2].iter().copied()).collect();
        dirty.sort_unstable();
        dirty.dedup();
        for lit in dirty {
            self.watches[lit.code()].retain(|watch| (watch.clause().0 as usize) < start);
        }
        self.watches.truncate(2 * vars);
        self.compact(start, |clauses, clause, _| {
            let header = clauses.header(clause);
            header.kind == Kind::Learned
                && header.scope <= clauses.scopes.len()
                && header.step.index() < steps
                && clauses.lits(clause).iter().all(|lit| lit.var() < vars)
        });
        (self.passing, self.reduced) = (self.passing.min(self.words.len()), self.reduced.min(start));
    }
}
