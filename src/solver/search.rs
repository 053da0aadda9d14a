//! One encoding with its search: formulas in, an outcome and values out.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::encode::{Encoder, Encoding};
use super::preprocess::Definition;
use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Constraint, Model, Var};
use crate::base::lit::Lit;
use crate::language::term::{Constant, Evaluator, Kind, TermId, Terms};
use crate::sat::{Outcome, Purpose, Sat, Strategy, Theory};
use crate::theories::Theories;
use crate::theories::arithmetic::Class;

/// Values for the symbols. One that the search never saw has the default of its sort.
#[derive(Debug)]
pub(crate) struct Valuation {
    symbols: HashMap<TermId, Constant>,
    evaluator: Evaluator,
}

impl Valuation {
    /// Forgets the values of the terms with these indices, which are about to go.
    pub(super) fn forget(&mut self, terms: Range<usize>) {
        self.evaluator.forget(terms);
    }

    pub fn evaluate(&mut self, terms: &Terms, term: TermId) -> Constant {
        let unseen = |symbol| Constant::default_of(&terms.sorts, terms.sort(symbol));
        self.evaluator
            .evaluate(terms, term, |symbol| self.symbols.get(&symbol).cloned().unwrap_or_else(|| unseen(symbol)))
    }

    /// Gives a symbol another value, and returns the one that it had.
    pub(super) fn replace(&mut self, terms: &Terms, symbol: TermId, value: Constant) -> Constant {
        self.evaluator = Evaluator::default();
        self.symbols.insert(symbol, value).unwrap_or_else(|| Constant::default_of(&terms.sorts, terms.sort(symbol)))
    }

    /// Gives the eliminated symbols the values of their definitions.
    fn define(&mut self, terms: &Terms, definitions: &[Definition]) {
        for definition in definitions {
            let value = definition.value(|leaf| self.evaluate(terms, leaf));
            self.symbols.insert(definition.symbol, value);
        }
    }
}

#[derive(Debug)]
pub(crate) enum Found {
    Sat,
    /// With the indices of the assumptions that it takes.
    Unsat(Vec<usize>),
    Unknown(Unknown),
}

#[derive(Debug)]
pub(crate) struct Search {
    pub sat: Sat<Theories>,
    strategy: Strategy<Theories>,
    pub encoding: Encoding,
    /// What is asserted, and how much of that was there at each push.
    asserted: Vec<TermId>,
    scopes: Vec<usize>,
    pub control: Control,
    /// How often the combination has rejected an assignment.
    pub rounds: u64,
    /// The conflicts when it was last strengthened, and how many of its counts were there then.
    pub(super) strengthened: (Option<u64>, usize),
}

impl Search {
    /// With `logging`, it records what a proof needs.
    pub fn new(logging: bool, control: &Control) -> Self {
        let mut sat = Sat::new(Theories::default(), logging);
        sat.set_tuning(&control.tuning);
        sat.theory.set_control(control);
        if logging {
            sat.theory.counts.record_derivations();
        }
        Self {
            encoding: Encoding::new(&mut sat),
            sat,
            strategy: Strategy::new(),
            asserted: Vec::new(),
            scopes: Vec::new(),
            control: control.clone(),
            rounds: 0,
            strengthened: (None, 0),
        }
    }

    pub fn set_control(&mut self, control: Control) {
        self.sat.set_tuning(&control.tuning);
        self.sat.theory.set_control(&control);
        self.control = control;
    }

    pub fn assertions(&self) -> &[TermId] {
        &self.asserted
    }

    /// The number of assertions.
    pub fn len(&self) -> usize {
        self.asserted.len()
    }

    fn cancel(&mut self) {
        self.sat.cancel();
        self.encoding.table.pad(self.sat.vars());
    }

    /// Asserts literals of the search. No proof can rest on that.
    pub fn fix(&mut self, lits: &[Lit]) {
        self.cancel();
        for &lit in lits {
            self.sat.add_clause(&mut vec![lit], Purpose::Always, 0);
        }
    }

    pub fn encoder<'a>(&'a mut self, terms: &'a mut Terms) -> Encoder<'a> {
        self.cancel();
        Encoder { state: &mut self.encoding, terms, sat: &mut self.sat, tuning: &self.control.tuning, assertion: None }
    }

    /// Makes room for this many assertions of one row each, which saves the copies that growing would take.
    pub fn reserve(&mut self, terms: &Terms, assertions: usize) {
        self.sat.theory.arithmetic.reserve(assertions);
        self.encoding.table.reserve(terms, assertions + 1);
    }

    /// Asserts a batch of formulas, after preprocessing them together.
    pub fn assert_all(&mut self, terms: &mut Terms, formulas: &[TermId]) {
        let Encoding { preprocessor, table, techniques, .. } = &mut self.encoding;
        let combination = self.sat.theory.combination.as_ref();
        let is_new = |symbol| !table.has_variable(symbol) && combination.is_none_or(|each| each.node(symbol).is_none());
        preprocessor.analyze(terms, formulas, (*techniques, &self.control.tuning), is_new);
        for &formula in formulas {
            self.assert(terms, formula);
        }
        self.encoder(terms).settle();
    }

    pub fn assert(&mut self, terms: &mut Terms, formula: TermId) {
        let assertion = Some(self.len() as u32);
        self.asserted.push(formula);
        Encoder { assertion, ..self.encoder(terms) }.assert(formula);
    }

    pub fn push(&mut self) {
        self.cancel();
        // The work is not lost but put off, so an interruption is passed on to the check that takes it up.
        if self.sat.push() == Err(Unknown::Interrupted) {
            self.control.interrupt.interrupt();
        }
        self.encoding.push();
        self.scopes.push(self.len());
    }

    pub fn pop(&mut self) {
        self.sat.pop();
        self.encoding.pop();
        self.strengthened.1 = self.strengthened.1.min(self.sat.theory.counts.all().len());
        self.asserted.truncate(self.scopes.pop().expect("a scope is open"));
    }

    /// Runs `work` in a scope of its own.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.push();
        let result = work(self);
        self.pop();
        result
    }

    pub fn solve(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Found {
        self.solve_admitting(terms, assumptions, |_| true)
    }

    /// The same, with new atoms only where `admit` agrees. Each becomes the search's next variable.
    pub fn solve_admitting(
        &mut self,
        terms: &mut Terms,
        assumptions: &[TermId],
        admit: impl FnMut(&Constraint) -> bool,
    ) -> Found {
        self.solve_until(terms, assumptions, u64::MAX, admit).expect("there is no limit")
    }

    /// Nothing if it takes more than so many conflicts.
    pub fn solve_within(&mut self, terms: &mut Terms, assumptions: &[TermId], conflicts: u64) -> Option<Found> {
        self.solve_until(terms, assumptions, self.sat.statistics.conflicts.saturating_add(conflicts), |_| true)
    }

    /// Searches in rounds, between which it adds the lemmas that are demanded.
    fn solve_until(
        &mut self,
        terms: &mut Terms,
        assumptions: &[TermId],
        last_conflict: u64,
        mut admit: impl FnMut(&Constraint) -> bool,
    ) -> Option<Found> {
        let mut encoder = self.encoder(terms);
        let lits: Vec<Lit> = assumptions.iter().map(|&term| encoder.implicant(term)).collect();
        loop {
            self.encoder(terms).settle();
            if self.sat.statistics.conflicts >= self.next_strengthening() {
                self.strengthen(terms);
            }
            self.strategy.pause_at = last_conflict.min(self.next_strengthening());
            let (logging, table) = (self.sat.log.is_some(), &mut self.encoding.table);
            let mut admit = |constraint: &Constraint| {
                let admitted = admit(constraint);
                if admitted && logging {
                    table.add_learned(terms, constraint);
                }
                admitted
            };
            match self.strategy.solve(&mut self.sat, &lits, &self.control, &mut admit) {
                Outcome::Sat => match self.confirm(terms, None) {
                    Ok(true) if self.confirm_distincts(terms) => return Some(Found::Sat),
                    Ok(_) => {}
                    Err(reason) => return Some(Found::Unknown(reason)),
                },
                Outcome::Unsat(failed) => {
                    if self.sat.log.is_some() {
                        self.log_failed(terms, assumptions, &lits, &failed);
                    }
                    let mut failed: HashSet<Lit> = failed.into_iter().collect();
                    return Some(Found::Unsat((0..lits.len()).filter(|&index| failed.remove(&lits[index])).collect()));
                }
                Outcome::Paused if self.sat.theory.wants_pause() => {
                    let lemmas = self.sat.theory.combination(&self.control.tuning).take_shortcuts();
                    self.encoder(terms).add_lemmas(lemmas);
                }
                Outcome::Paused if self.sat.statistics.conflicts >= last_conflict => return None,
                Outcome::Paused => {}
                Outcome::Unknown(reason) => return Some(Found::Unknown(reason)),
            }
        }
    }

    /// Lets the recorded refutation rest on the assumptions that have failed. `lits` are those of all assumptions.
    fn log_failed(&mut self, terms: &Terms, assumptions: &[TermId], lits: &[Lit], failed: &[Lit]) {
        let written: HashMap<Lit, TermId> = lits.iter().copied().zip(assumptions.iter().copied()).collect();
        let tagged = failed.iter().map(|&lit| (lit, self.encoding.assumption_origin(terms, written[&lit], lit)));
        self.sat.log_failed(&Vec::from_iter(tagged));
    }

    /// Whether the functions and arrays have a model beside the assignment and arithmetic's solution, or an optimal
    /// one in its place. If not, this adds the lemmas that they demand, and the search has to go on.
    pub fn confirm(&mut self, terms: &mut Terms, optimal: Option<&Model>) -> Result<bool, Unknown> {
        let Theories { arithmetic, combination: Some(combination), .. } = &mut self.sat.theory else { return Ok(true) };
        let demands = combination.examine(terms, arithmetic, optimal)?;
        if demands.is_empty() {
            return Ok(true);
        }
        self.rounds += 1;
        self.encoder(terms).add_lemmas(demands);
        Ok(false)
    }

    /// The values of a search that has assigned the variables that it needs, with the theory's model or another.
    pub fn valuation(&mut self, terms: &Terms, model: Option<&Model>) -> Valuation {
        let table = &self.encoding.table;
        let is_symbol = |term: TermId| terms.kind(term) == Kind::Symbol;
        let truths = table.meanings.iter().enumerate().filter(|(_, meaning)| is_symbol(meaning.formula.term));
        let mut symbols: HashMap<TermId, Constant> = truths
            .map(|(var, meaning)| (meaning.formula.term, Constant::Bool(self.sat.is_true(Lit::new(var, true)))))
            .collect();
        for &(binary, one) in self.encoding.deferred.binaries.iter().filter(|each| !table.has_variable(each.0)) {
            symbols.insert(binary, Constant::Number(i64::from(self.sat.is_true(one)).into()));
        }
        let Theories { arithmetic, combination, .. } = &mut self.sat.theory;
        let model = model.unwrap_or_else(|| arithmetic.model().expect("the assignment is checked"));
        let numbers = table.leaves.iter().enumerate().filter(|(_, leaf)| is_symbol(**leaf));
        symbols.extend(numbers.map(|(index, &leaf)| (leaf, Constant::Number(model[Var::new(index)].clone()))));
        if let Some(combination) = combination {
            symbols.extend(combination.model(terms, model));
        }
        let mut valuation = Valuation { symbols, evaluator: Evaluator::default() };
        valuation.define(terms, self.encoding.preprocessor.definitions.all());
        valuation
    }

    /// Whether a conflict that is minimal over the reals is so over the sorts of its variables, and beside other theories.
    pub fn conflicts_are_minimal(&self) -> bool {
        if self.sat.theory.combination.is_some() || !self.sat.theory.counts.is_empty() {
            return false;
        }
        let theory = &self.sat.theory.arithmetic;
        matches!(theory.class(), Class::Difference | Class::UnitPositive)
            || !(0..theory.vars()).any(|var| theory.is_int(Var::new(var)))
    }

    /// Whether the assumptions of the last search are, as far as they failed, just the activation literals of a minimal
    /// conflict whose variables are in no other row. Any of them can then be dropped if one can.
    pub fn failed_alike(&self) -> bool {
        let Some((conflict, activators)) = self.sat.activated_conflict() else { return false };
        let theory = &self.sat.theory.arithmetic;
        let conflict = &*theory.with_facts(conflict);
        let lits: HashSet<Lit> = conflict.iter().copied().collect();
        let is_plain = |&lit: &Lit| !theory.is_registered(!lit) && theory.is_registered(lit) == lits.contains(&!lit);
        let vars: HashSet<Var> =
            theory.rows_against(conflict).flat_map(|row| row.1.terms()).map(|term| term.0).collect();
        let touching =
            theory.required_constraints().filter(|row| row.terms().iter().any(|term| vars.contains(&term.0)));
        activators.iter().all(is_plain)
            && self.conflicts_are_minimal()
            && conflict.iter().all(|&lit| theory.is_registered(!lit))
            && touching.count() == conflict.len()
    }

    /// If the conflict is among inequalities that are asserted as facts, the numbers of their assertions, one
    /// for each inequality.
    pub fn conflicting_facts(&self) -> Option<Vec<usize>> {
        // A count rests on the bounds of its Ints without naming them.
        if !self.sat.theory.counts.is_empty() {
            return None;
        }
        let assertion = |lit: &Lit| match lit.fact() {
            Some(fact) => self.encoding.facts.assertion(fact),
            None => self.encoding.table.meanings.get(lit.var())?.fact_of,
        };
        let conflict = self.sat.theory.arithmetic.with_facts(self.sat.theory_failure()?);
        conflict.iter().map(|lit| Some(assertion(lit)? as usize)).collect()
    }
}
