//! Turns rows over flags into counts. A *flag* is an `ite` of two constants, or an Int that is 0 or 1.
//!
//! Whether such a row can do without arithmetic shows only once a whole batch is encoded, so it is *deferred* until then.
//! If a flag is in some other row too, arithmetic has to see all rows of that flag to reason about them together. They
//! are then *spilled*: registered like any other row, which may spill more. That can happen in a later batch too.
//!
//! Invariant: after `settle`, each deferred row is a count, or spilled, or both; and it is spilled if one of its flags has
//! a variable of arithmetic.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::Encoder;
use super::formula::{Formula, is_ite};
use crate::base::linear::{Constraint, Expr, Var};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::language::term::TermId;
use crate::sat::{Purpose, StepId};
use crate::theories::counts::{Count, indicator};

#[derive(Debug, Default)]
pub(crate) struct Deferred {
    /// Each with the literal that implies it. The first `settled` have been dealt with.
    rows: Vec<(Lit, Constraint)>,
    settled: usize,
    lits: HashSet<Lit>,
    /// The rows of each flag, and those that are to be spilled.
    users: HashMap<TermId, SmallVec<[u32; 4]>>,
    spills: Vec<u32>,
    /// For Ints that are 0 or 1, the literal that says "1", and the same in order of age.
    ones: HashMap<TermId, Lit>,
    pub binaries: Vec<(TermId, Lit)>,
    /// For proofs: by the number of a count, the literal that each flag of its row has become.
    pub flag_lits: HashMap<u32, Vec<Lit>>,
    scopes: Vec<Scope>,
}

/// What there was at a push. Work that was left then is to be done again after the pop.
#[derive(Debug)]
struct Scope {
    rows: usize,
    settled: usize,
    spills: Vec<u32>,
    binaries: usize,
}

impl Deferred {
    /// Takes note that a leaf has got a variable of arithmetic.
    #[inline]
    pub(super) fn on_variable(&mut self, leaf: TermId) {
        if !self.rows.is_empty()
            && let Some(rows) = self.users.get(&leaf)
        {
            self.spills.extend(rows.iter().rev());
        }
    }

    /// From now on shares no flag with the rows so far. Requires that they are settled, and that no scope is open.
    pub fn forget(&mut self) {
        self.users.clear();
    }

    pub(super) fn push(&mut self) {
        let (rows, binaries) = (self.rows.len(), self.binaries.len());
        self.scopes.push(Scope { rows, settled: self.settled, spills: self.spills.clone(), binaries });
    }

    pub(super) fn pop(&mut self) {
        let Scope { rows, settled, spills, binaries } = self.scopes.pop().expect("a scope is open");
        for (lit, row) in self.rows.drain(rows..) {
            self.lits.remove(&lit);
            for leaf in leaves(&row) {
                if let Some(users) = self.users.get_mut(&leaf) {
                    users.pop();
                }
            }
        }
        for (binary, _) in self.binaries.drain(binaries..) {
            self.ones.remove(&binary);
        }
        (self.settled, self.spills) = (settled, spills);
    }
}

fn leaves(row: &Constraint) -> impl Iterator<Item = TermId> + Clone {
    row.terms().iter().map(|term| TermId::from_var(term.0))
}

impl Encoder<'_> {
    /// Keeps a row from arithmetic for now, if it may become a count.
    #[inline]
    pub(super) fn defer(&mut self, lit: Lit, row: &Constraint) -> bool {
        (self.terms.has_arithmetic_ite || self.state.preprocessor.has_binaries()) && self.defer_flags(lit, row)
    }

    /// Whether all variables of a form are flags that counts may have.
    pub fn are_flags(&self, form: &[(Var, Rational)]) -> bool {
        let is_flag = |leaf: TermId| {
            self.state.preprocessor.flag_values(self.terms, leaf).is_some()
                && (is_ite(self.terms, leaf) || self.state.table.get(leaf).var().is_none())
        };
        form.iter().all(|term| is_flag(TermId::from_var(term.0)))
    }

    fn defer_flags(&mut self, lit: Lit, row: &Constraint) -> bool {
        if !self.state.techniques.counts || self.tuning.counts_off != 0 || !self.are_flags(row.terms()) {
            return false;
        }
        let deferred = &mut self.state.deferred;
        if deferred.lits.insert(lit) {
            let id = deferred.rows.len() as u32;
            for leaf in leaves(row) {
                deferred.users.entry(leaf).or_default().push(id);
            }
            if leaves(row).any(|leaf| self.state.table.get(leaf).var().is_some()) {
                deferred.spills.push(id);
            }
            deferred.rows.push((lit, row.clone()));
        }
        true
    }

    /// Makes each deferred row a count, or spills it. The search requires that.
    pub fn settle(&mut self) {
        self.spill_knapsack_equations();
        loop {
            self.finish();
            let deferred = &mut self.state.deferred;
            if let Some(id) = deferred.spills.pop() {
                let (lit, row) = &deferred.rows[id as usize];
                if !self.sat.theory.arithmetic.is_registered(*lit) {
                    let (lit, row) = (*lit, row.clone());
                    self.register(lit, row, None);
                }
            } else if deferred.settled < deferred.rows.len() {
                deferred.settled += 1;
                self.state_count(self.state.deferred.settled - 1);
            } else {
                return;
            }
        }
    }

    /// An equation of Ints with large weights is a problem for a lattice, on which propagation finds little.
    fn spill_knapsack_equations(&mut self) {
        let Deferred { rows, settled, spills, .. } = &mut self.state.deferred;
        let is_heavy = |term: &(Var, Rational)| {
            term.1.bits() > self.tuning.lattice_weight_bits && !is_ite(self.terms, TermId::from_var(term.0))
        };
        for id in *settled + 1..rows.len() {
            let (row, before) = (&rows[id].1, &rows[id - 1].1);
            if *row.bound() == -before.bound()
                && row.terms().iter().any(is_heavy)
                && row.negated().terms() == before.terms()
            {
                spills.push(id as u32);
            }
        }
    }

    fn state_count(&mut self, id: usize) {
        let (guard, row) = self.state.deferred.rows[id].clone();
        // Arithmetic propagates on Ints as well as a count would, and on a single `ite`.
        let is_sum_of_ites = row.terms().len() > 1 && leaves(&row).all(|leaf| is_ite(self.terms, leaf));
        if self.sat.theory.arithmetic.is_registered(guard) && !is_sum_of_ites {
            return;
        }
        // Each summand is its greater value, less a weight where its condition has the cheaper truth value.
        let (mut excess, mut savings) = (-row.bound(), Vec::new());
        for (leaf, (_, coefficient)) in leaves(&row).zip(row.terms()) {
            let values = self.state.preprocessor.flag_values(self.terms, leaf).expect("the row is of flags");
            let [then, otherwise] = values.map(|value| value * coefficient);
            savings.push((leaf, then < otherwise, (&then - &otherwise).abs()));
            excess += then.max(otherwise);
        }
        if Constraint::nonpositive(excess.clone().into(), row.is_strict()).truth() == Some(true) {
            return;
        }
        let lits = Vec::from_iter(savings.iter().map(|&(leaf, cheap, _)| self.flag_literal(leaf, cheap)));
        let saved: Expr = savings.into_iter().zip(&lits).map(|((.., weight), &lit)| weight * indicator(lit)).sum();
        let Some(count) = Count::of_row(Constraint::nonpositive(Expr::from(excess) - saved, row.is_strict())) else {
            return self.state.deferred.spills.push(id as u32);
        };
        if count.degree == 0 || (count.is_clause() && count.terms.iter().any(|term| term.1 == guard)) {
            return;
        }
        let (is_clause, mut members) = (count.is_clause(), Vec::from_iter(count.terms.iter().map(|term| term.1)));
        let number = self.add_count(guard, count, !is_clause);
        if self.state.origins.0.is_some() {
            self.state.deferred.flag_lits.insert(number, lits);
        }
        if is_clause {
            members.push(!guard);
            self.sat.theory.counts.vouch(&members, number);
            self.sat.add_theory_clause(&mut members, Purpose::Under(guard));
        } else {
            for lit in members {
                self.sat.require_under(lit, guard);
            }
        }
    }

    fn add_count(&mut self, guard: Lit, count: Count, is_watched: bool) -> u32 {
        let (theories, is_true) = self.sat.theory_and_facts();
        let number = theories.counts.add(guard, count, is_watched, is_true);
        // A count that has been popped may have had this number.
        self.state.deferred.flag_lits.remove(&number);
        number
    }

    /// A literal that implies that the condition of a flag has this truth value.
    fn flag_literal(&mut self, flag: TermId, truth: bool) -> Lit {
        if is_ite(self.terms, flag) {
            return self.literal(Formula::new(self.terms, self.terms.args(flag)[0], truth), false);
        }
        if let Some(one) = self.state.deferred.ones.get(&flag) {
            return one.signed(truth);
        }
        let (at_most_zero, at_least_one) = (flag.to_var().le(0), flag.to_var().ge(1));
        let zero = self.state.table.row(&at_most_zero).unwrap_or_else(|| {
            let lit = self.new_var_for_row(&at_most_zero, None);
            self.state.table.add_row(at_most_zero.clone(), lit);
            lit
        });
        self.state.deferred.ones.insert(flag, !zero);
        self.state.deferred.binaries.push((flag, !zero));
        // Should the Int be spilled, these keep its variable and its literal in step.
        self.defer(zero, &at_most_zero);
        self.defer(!zero, &at_least_one);
        zero.signed(!truth)
    }

    /// Lets the linear relaxation of the counts run, and gives it the clauses over their literals as rows. Each of those
    /// gets the next variable as its name. Returns their steps.
    pub fn relax_counts(&mut self) -> Vec<StepId> {
        let sat = &*self.sat;
        let is_open = |lit: &Lit| !sat.is_true(*lit) && !sat.is_true(!*lit);
        let open_part = |lits: &[Lit]| {
            let mut open = Vec::from_iter(lits.iter().copied().filter(is_open));
            open.sort_unstable();
            open
        };
        let mut known = HashSet::new();
        for each in sat.theory.counts.all().iter().filter(|each| each.count.is_clause() && sat.is_true(each.guard)) {
            known.insert(open_part(&Vec::from_iter(each.count.terms.iter().map(|term| term.1))));
        }
        let is_over_counts =
            |lits: &[Lit]| lits.iter().all(|lit| !is_open(lit) || sat.theory.counts.is_member(lit.var()));
        let mut clauses = sat.open_clauses(is_over_counts);
        clauses.retain(|clause| !known.contains(&open_part(&clause.0)));
        for (lits, step) in &clauses {
            let count = Count::at_least(1, lits.iter().copied());
            let is_proved = self.state.origins.0.is_some();
            let row = if is_proved { self.state.table.row_of_count(self.terms, &count) } else { Expr::default().le(0) };
            let name = self.new_var_for_row(&row, None);
            if is_proved {
                let denial = self.add_count(!name, Count::at_least(lits.len(), lits.iter().map(|&lit| !lit)), false);
                for &lit in lits {
                    self.sat.theory.counts.vouch(&[!lit, name], denial);
                }
            }
            self.sat.name_clause(name, lits, *step);
            self.add_count(name, count, false);
        }
        self.sat.theory.counts.start_relaxing();
        clauses.iter().map(|clause| clause.1).collect()
    }
}
