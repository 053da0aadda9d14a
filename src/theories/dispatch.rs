//! All theories as one, for the crate's own search.

use super::arithmetic::Theory;
use super::combination::Combination;
use super::congruence::Closure;
use super::counts::Counts;
use crate::base::limits::Control;
use crate::base::linear::{Constraint, Expr};
use crate::base::lit::{Lit, Verdict};
use crate::base::tuning::Tuning;
use crate::language::term::TermId;
use crate::sat::{self, Fresh};

#[derive(Debug, Default)]
pub(crate) struct Theories {
    pub arithmetic: Theory,
    /// There is none while no term in scope needs it.
    pub combination: Option<Box<Combination>>,
    pub counts: Counts,
    /// Whether the last check ended with the counts, since they had a conflict or propagations.
    counts_came_first: bool,
}

impl Theories {
    pub fn set_control(&mut self, control: &Control) {
        self.arithmetic.set_control(control);
        self.counts.tuning = control.tuning.clone();
    }

    /// The combination, which is made at the first call. Requires that no decision is made.
    pub fn combination(&mut self, tuning: &Tuning) -> &mut Combination {
        self.combination.get_or_insert_with(|| Combination::new(self.arithmetic.level(), tuning).into())
    }

    /// Says that a term of the closure has the value of a form over the variables of arithmetic.
    pub fn share(&mut self, term: TermId, form: Expr) {
        let combination = self.combination.as_mut().expect("the term has a node");
        self.arithmetic.share(form.clone()).expect(PROTOCOL);
        combination.share(term, form);
    }

    /// Whether all literals of a clause are the closure's.
    pub fn is_of_closure(&self, clause: &[Lit]) -> bool {
        self.combination
            .as_ref()
            .is_some_and(|combination| clause.iter().all(|&lit| combination.closure.is_linked(lit)))
    }

    #[inline]
    fn closure(&mut self) -> Option<&mut Closure> {
        Some(&mut self.combination.as_mut()?.closure)
    }
}

const PROTOCOL: &str = "the search keeps the protocol";

/// The search is a host like any other: it uses the plugin's public methods.
impl sat::Theory for Theories {
    type Atom = Constraint;

    fn bits(atom: &Constraint) -> u64 {
        atom.terms().iter().map(|term| term.1.bits()).sum()
    }

    #[inline]
    fn assign(&mut self, lit: Lit) {
        self.counts.assign(lit);
        self.arithmetic.assign(lit).expect(PROTOCOL);
        if let Some(closure) = self.closure() {
            closure.assign(lit);
        }
    }

    fn open_level(&mut self) {
        self.counts.open_level();
        self.arithmetic.open_level();
        if let Some(closure) = self.closure() {
            closure.open_level();
        }
    }

    fn backtrack(&mut self, level: usize) {
        self.counts.backtrack(level);
        self.arithmetic.backtrack(level).expect(PROTOCOL);
        if let Some(closure) = self.closure() {
            closure.backtrack(level);
        }
    }

    fn push(&mut self) {
        self.counts.push();
        self.arithmetic.push();
        if let Some(combination) = &mut self.combination {
            combination.push();
        }
    }

    fn pop(&mut self) {
        self.counts.pop();
        self.arithmetic.pop().expect(PROTOCOL);
        if let Some(combination) = &mut self.combination {
            combination.pop();
        }
        self.combination.take_if(|combination| combination.is_empty());
    }

    #[inline]
    fn check(&mut self) -> Verdict {
        // Counts are the cheapest, so the others are asked only when those have nothing to say.
        let conflict = if self.counts.is_empty() { None } else { self.counts.check() };
        self.counts_came_first = conflict.is_some() || self.counts.has_propagations();
        if self.counts_came_first {
            return conflict.map_or(Verdict::Consistent, Verdict::Conflict);
        }
        if let Some(conflict @ Verdict::Conflict(_)) = self.closure().map(Closure::check) {
            return conflict;
        }
        self.arithmetic.check()
    }

    fn final_check_or_split(&mut self, fresh: Fresh<Constraint>) -> Option<Verdict> {
        if let Some(conflict) = self.counts.final_check() {
            self.counts_came_first = true;
            return Some(Verdict::Conflict(conflict));
        }
        self.arithmetic.final_check_or_split(fresh)
    }

    fn lemmas(&mut self, conflict: &[Lit], base_level: usize, fresh: Fresh<Constraint>) -> Vec<Vec<Lit>> {
        if self.counts_came_first
            || self.closure().is_some_and(|closure| conflict.iter().any(|&lit| closure.is_linked(lit)))
        {
            return Vec::new();
        }
        self.arithmetic.lemmas(conflict, base_level, fresh)
    }

    fn lemmas_for_choices(&mut self, choices: &[Vec<&[Lit]>], fresh: Fresh<Constraint>) -> Vec<Vec<Lit>> {
        self.arithmetic.lemmas_for_choices(choices, fresh)
    }

    #[inline]
    fn next_propagation(&mut self) -> Option<Lit> {
        if self.counts_came_first {
            return self.counts.next_propagation();
        }
        self.arithmetic.next_propagation().or_else(|| self.closure()?.next_propagation())
    }

    fn explain(&mut self, lit: Lit) -> &[Lit] {
        if self.counts.has_implied(lit) {
            return self.counts.explain(lit);
        }
        if let Some(clause) = self.combination.as_mut().and_then(|combination| combination.closure.explain(lit)) {
            return clause;
        }
        self.arithmetic.explain(lit).expect(PROTOCOL)
    }

    fn suggest_phase(&self, lit: Lit) -> Option<bool> {
        self.counts.suggest_phase(lit).or_else(|| self.arithmetic.suggest_phase(lit))
    }

    #[inline]
    fn branching_candidates(&self) -> &[Lit] {
        self.counts.fractional()
    }

    fn intensify(&mut self) {
        self.arithmetic.add_opposites();
    }

    fn wants_pause(&self) -> bool {
        self.combination.as_ref().is_some_and(|combination| combination.closure.has_shortcuts())
    }
}
