//! The SMT solver: terms become clauses and atoms; scopes, models, cores and objectives.
//!
//! The main search is kept from check to check, and pays nothing for labels. Cores and certificates are worked
//! out when they are asked for.

mod best;
#[cfg(feature = "cli")]
mod bounds;
pub(crate) mod encode;
mod error;
mod farkas;
mod incumbent;
mod maxsmt;
mod minimize;
mod objectives;
mod oll;
mod optima;
mod optimize;
mod pareto;
pub(crate) mod preprocess;
mod refutation;
mod relaxation;
mod rotation;
mod search;
mod statistics;
mod strengthen;
mod symmetry;

use std::time::{Duration, Instant};

#[cfg(feature = "cli")]
pub(crate) use bounds::{Given, ObjectiveBound};
pub use error::SolverError;
#[cfg(feature = "cli")]
pub(crate) use farkas::Farkas;
pub use objectives::Priority;
pub use optima::{Optimum, Progress};
pub(crate) use search::{Found, Search};

use self::minimize::Subset;
use self::objectives::Goals;
use self::optima::Optima;
use crate::base::limits::{Control, Interrupt, Unknown};
use crate::base::tuning::Tuning;
use crate::language::term::{Constant, Sort, TermId, Terms, TermsMark};
use crate::theories::arithmetic::Class;

/// The answer of [`Solver::check`](crate::Solver::check).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions have a model.
    Sat,
    /// They have none.
    Unsat,
    /// The solver cannot tell.
    Unknown(Unknown),
}

/// As SMT-LIB writes it.
impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown(_) => "unknown",
        })
    }
}

/// Labels or assumptions that are enough for a contradiction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core<T> {
    /// In the order in which they were given.
    pub members: Vec<T>,
    /// If it was to be minimal and may not be: why a subset could not be decided.
    pub doubt: Option<Unknown>,
}

#[derive(Clone, Debug)]
pub(crate) struct Assertion {
    pub formula: TermId,
    pub label: Option<Box<str>>,
    /// Its line in a script; 0 if it is from none.
    pub line: u32,
}

#[derive(Debug, Default)]
enum Last {
    #[default]
    Nothing,
    /// Also after a check that was stopped while it optimised.
    Sat(Optima),
    /// The answer was "unsat" because all optimal models had been given.
    Exhausted,
    /// With the indices of the assumptions that it takes.
    Unsat {
        assumptions: Vec<TermId>,
        failed: Vec<usize>,
        /// Those that are reported, once they have been asked for. A core has to do with just these.
        minimal: Option<Subset>,
    },
}

/// The terms, the stack of assertions and the last answer. It is behind both [`Solver`](crate::Solver) and a script.
#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) terms: Terms,
    pub(crate) assertions: Vec<Assertion>,
    goals: Goals,
    /// The numbers of assertions and goals at each push.
    scopes: Vec<(usize, usize)>,
    /// It has the assertions up to the last check or push.
    pub(crate) search: Search,
    /// Whether it has one more scope, for the atoms of assumptions, until the assertions change.
    has_scratch: bool,
    last: Last,
    /// The line of the last check in a script, the class of its constraints, and how many a simplex took.
    pub(crate) assumptions_line: u32,
    pub(crate) class: Class,
    pub(crate) simplex_rows: usize,
    timeout: Option<Duration>,
    /// The time that pushes have spent on the work of the next check.
    spent: Duration,
    pub(crate) deadline: Option<Instant>,
    minimal_cores: bool,
    logging: bool,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            terms: Terms::default(),
            assertions: Vec::new(),
            goals: Goals::default(),
            scopes: Vec::new(),
            search: Search::new(false, &Control::default()),
            has_scratch: false,
            last: Last::Nothing,
            assumptions_line: 0,
            class: Class::Difference,
            simplex_rows: 0,
            timeout: None,
            spent: Duration::ZERO,
            deadline: None,
            minimal_cores: true,
            logging: false,
        }
    }
}

impl Context {
    /// A solver without assertions.
    pub fn new() -> Self {
        Self::default()
    }

    /// The sort of a term.
    pub fn sort(&self, term: TermId) -> Sort {
        self.terms.sort(term)
    }

    /// A term in SMT-LIB syntax.
    pub fn to_smtlib(&self, term: TermId) -> String {
        self.terms.to_text(term)
    }

    fn require(&self, term: TermId, formula: bool) -> Result<(), SolverError> {
        let sort = self.sort(term);
        let suits = if formula { sort == Sort::Bool } else { sort.is_number() };
        if suits { Ok(()) } else { Err(SolverError::Sort(sort)) }
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: TermId) -> Result<(), SolverError> {
        self.add(Assertion { formula, label: None, line: 0 })
    }

    /// Adds a formula with a label, by which cores, interpolation and explanations refer to it.
    pub fn assert_named(&mut self, label: &str, formula: TermId) -> Result<(), SolverError> {
        self.add(Assertion { formula, label: Some(label.into()), line: 0 })
    }

    pub(crate) fn add(&mut self, assertion: Assertion) -> Result<(), SolverError> {
        self.require(assertion.formula, true)?;
        self.assertions.push(assertion);
        self.note_change();
        Ok(())
    }

    /// Adds an objective to the innermost scope. Earlier objectives take precedence.
    pub fn maximize(&mut self, objective: TermId) -> Result<(), SolverError> {
        self.require(objective, false)?;
        self.goals.add_term(objective, true);
        self.note_change();
        Ok(())
    }

    /// Like [`maximize`](Self::maximize), for the least value.
    pub fn minimize(&mut self, objective: TermId) -> Result<(), SolverError> {
        self.require(objective, false)?;
        self.goals.add_term(objective, false);
        self.note_change();
        Ok(())
    }

    /// Adds a constant weight to the cost of a group wherever the formula is false. Returns the index of the objective
    /// that minimises that cost.
    pub fn assert_soft(&mut self, formula: TermId, weight: TermId, group: &str) -> Result<usize, SolverError> {
        self.require(formula, true)?;
        self.note_change();
        Ok(self.goals.add_soft(&mut self.terms, formula, weight, group))
    }

    /// How the objectives of later checks bear on each other.
    pub fn set_priority(&mut self, priority: Priority) {
        if self.goals.set_priority(priority) {
            self.goals.restart_front();
        }
    }

    /// What earlier checks have found no longer holds.
    #[inline]
    fn note_change(&mut self) {
        self.forget_answer();
        self.goals.restart_front();
        self.close_scratch();
    }

    /// Lets the search keep the atoms of the next assumptions only until [`close_scratch`](Self::close_scratch).
    pub(crate) fn open_scratch(&mut self) {
        self.close_scratch();
        self.catch_up();
        self.search.push();
        self.has_scratch = true;
    }

    /// Returns whether it was still open. If so, the assertions are the same, and nothing refers to the terms since.
    #[inline]
    pub(crate) fn close_scratch(&mut self) -> bool {
        if self.has_scratch {
            self.forget_answer();
            self.search.pop();
        }
        std::mem::take(&mut self.has_scratch)
    }

    /// Forgets the terms since a mark. Requires that they have only been evaluated.
    pub(crate) fn forget_evaluated(&mut self, mark: TermsMark) {
        let end = self.terms.len();
        self.terms.truncate(mark);
        if let Last::Sat(Optima { models, .. }) = &mut self.last {
            for model in models {
                model.forget(self.terms.len()..end);
            }
        }
    }

    pub(crate) fn forget_answer(&mut self) {
        self.last = Last::Nothing;
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        let begun = self.timeout.map(|_| Instant::now());
        self.close_scratch();
        self.catch_up();
        self.search.push();
        self.spent += begun.map_or(Duration::ZERO, |begun| begun.elapsed());
        self.scopes.push((self.assertions.len(), self.goals.len()));
    }

    /// Removes the assertions and objectives since the matching [`push`](Self::push).
    pub fn pop(&mut self) -> Result<(), SolverError> {
        let (assertions, goals) = self.scopes.pop().ok_or(SolverError::NoScope)?;
        self.close_scratch();
        self.spent = Duration::ZERO;
        self.search.pop();
        self.assertions.truncate(assertions);
        self.goals.truncate(goals);
        self.note_change();
        Ok(())
    }

    /// Removes all assertions, objectives and scopes. Terms and settings stay.
    pub fn reset_assertions(&mut self) {
        (self.has_scratch, self.spent) = (false, Duration::ZERO);
        self.search = Search::new(self.logging, &self.search.control);
        self.assertions.clear();
        self.goals.truncate(0);
        self.scopes.clear();
        self.note_change();
    }

    /// Limits the time of each check, and of each request for a core, a proof or an explanation.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Whether cores and unsat assumptions are made minimal, as they are by default.
    pub fn set_minimal_cores(&mut self, minimal: bool) {
        self.minimal_cores = minimal;
    }

    /// Whether to record steps during the search. A proof is available either way, but without a record it
    /// takes a second search. This has effect before the first check or push.
    pub fn set_record_proofs(&mut self, record: bool) {
        let changed = std::mem::replace(&mut self.logging, record) != record;
        if changed && self.search.len() == 0 && self.scopes.is_empty() && matches!(self.last, Last::Nothing) {
            self.has_scratch = false;
            self.search = Search::new(record, &self.search.control);
        }
    }

    /// Applies to all later work.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.search.set_control(Control { tuning: tuning.into(), ..self.search.control.clone() });
    }

    /// A handle by which another thread can stop a check.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.search.control.interrupt.clone()
    }

    /// The counts of the work so far, each with its name.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        statistics::counts(&self.search, self.simplex_rows)
    }

    /// Starts the clock for a request.
    pub(crate) fn start(&mut self) -> Control {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout.saturating_sub(self.spent)));
        let deadline = deadline.into_iter().chain(self.deadline).min();
        if deadline != self.search.control.deadline {
            self.search.set_control(Control { deadline, ..self.search.control.clone() });
        }
        self.search.control.clone()
    }

    /// Encodes the new assertions. Waiting until now shows which of their subformulas are shared.
    fn catch_up(&mut self) {
        self.forget_answer();
        self.start();
        self.encode_new();
    }

    fn encode_new(&mut self) {
        self.search.reserve(&self.terms, self.assertions.len() - self.search.len());
        let batch = Vec::from_iter(self.assertions[self.search.len()..].iter().map(|assertion| assertion.formula));
        self.search.assert_all(&mut self.terms, &batch);
    }

    /// Like `catch_up`, for a check. With huge numbers, one row may take a good part of a second, so it can stop after each.
    fn catch_up_in_time(&mut self) -> Result<(), Unknown> {
        self.forget_answer();
        let control = self.start();
        self.spent = Duration::ZERO;
        while self.terms.has_huge_numbers() && self.search.len() < self.assertions.len() {
            control.poll()?;
            let next = self.assertions[self.search.len()].formula;
            self.search.assert_all(&mut self.terms, &[next]);
        }
        self.encode_new();
        Ok(())
    }

    /// Decides the assertions with further formulas that hold for this check alone, and optimises the objectives.
    pub fn check_assuming(&mut self, assumptions: &[TermId]) -> Result<Answer, SolverError> {
        assumptions.iter().try_for_each(|&assumption| self.require(assumption, true))?;
        if let Err(reason) = self.catch_up_in_time() {
            return Ok(Answer::Unknown(reason));
        }
        let found = symmetry::solve(&mut self.search, &mut self.terms, assumptions);
        (self.class, self.simplex_rows) =
            (self.search.sat.theory.arithmetic.class(), self.search.sat.theory.arithmetic.simplex_rows());
        self.last = match found {
            Found::Unknown(reason) => return Ok(Answer::Unknown(reason)),
            Found::Unsat(failed) => Last::Unsat { assumptions: assumptions.to_vec(), failed, minimal: None },
            Found::Sat => {
                self.goals.pursue(&mut self.search, &mut self.terms, assumptions).map_or(Last::Exhausted, Last::Sat)
            }
        };
        Ok(match &self.last {
            Last::Sat(Optima { stop, .. }) => stop.clone().map_or(Answer::Sat, Answer::Unknown),
            _ => Answer::Unsat,
        })
    }

    /// If the last check has a model for each of several independent objectives, shows the next. After the last, the
    /// answer is "unsat".
    pub(crate) fn show_next_model(&mut self) -> Option<Answer> {
        let Last::Sat(Optima { models, stop: None, shown, .. }) = &mut self.last else { return None };
        *shown += usize::from(models.len() > 1);
        if *shown == 0 {
            None
        } else if *shown < models.len() {
            Some(Answer::Sat)
        } else {
            self.last = Last::Exhausted;
            Some(Answer::Unsat)
        }
    }

    /// The value of any term in the model of the last check.
    pub fn value(&mut self, term: TermId) -> Result<Constant, SolverError> {
        self.value_in(0, term)
    }

    /// The same in one of the models of [independent](Priority::Independent) objectives. 0 is the one that is shown.
    pub(crate) fn value_in(&mut self, model: usize, term: TermId) -> Result<Constant, SolverError> {
        let Last::Sat(Optima { models, shown, .. }) = &mut self.last else { return Err(SolverError::NotSat) };
        if models.is_empty() {
            if self.search.sat.theory.combination.is_none() {
                self.search.sat.theory.arithmetic.tidy_model();
            }
            models.push(self.search.valuation(&self.terms, None));
        }
        let found = models.get_mut(if model == 0 { *shown } else { model }).ok_or(SolverError::NoModel(model))?;
        Ok(found.evaluate(&self.terms, term))
    }

    fn found(&self) -> Result<&Optima, SolverError> {
        if let Last::Sat(found) = &self.last { Ok(found) } else { Err(SolverError::NotSat) }
    }

    /// The number of models of the last check.
    pub(crate) fn models(&self) -> Result<usize, SolverError> {
        Ok(self.found()?.models.len().max(1))
    }

    /// The optima that the last check has found. If it was stopped, those of the last objectives are missing.
    pub fn optima(&self) -> Result<&[Optimum], SolverError> {
        Ok(&self.found()?.optima)
    }

    /// What the last check has found out about each objective.
    pub fn progress(&self) -> Result<Vec<Progress>, SolverError> {
        self.found().map(Optima::progress)
    }

    /// Whether the last check has a model, but was stopped before it had all optima.
    pub(crate) fn was_stopped(&self) -> bool {
        self.found().is_ok_and(|found| found.stop.is_some())
    }

    /// The assumptions of the last check, if it was unsat.
    pub(crate) fn refuted_assumptions(&self) -> Result<&[TermId], SolverError> {
        match &self.last {
            Last::Unsat { assumptions, .. } => Ok(assumptions),
            Last::Exhausted => Err(SolverError::Exhausted),
            _ => Err(SolverError::NotUnsat),
        }
    }

    /// The assertions and then the assumptions of the last check, if it was unsat.
    pub(crate) fn refuted(&self) -> Result<Vec<TermId>, SolverError> {
        let assertions = self.assertions.iter().map(|assertion| assertion.formula);
        Ok(assertions.chain(self.refuted_assumptions()?.iter().copied()).collect())
    }

    /// The label and the line of a formula of `refuted`.
    pub(crate) fn source(&self, index: usize) -> (Option<&str>, u32) {
        self.assertions.get(index).map_or((None, self.assumptions_line), |each| (each.label.as_deref(), each.line))
    }

    /// Why the optima of the last check cannot be better. The formulas are the assertions, and then the assumptions.
    #[cfg(feature = "cli")]
    pub(crate) fn explain_optima(&mut self) -> Result<Vec<ObjectiveBound>, SolverError> {
        let Optima { optima, assumptions, .. } = self.found()?;
        if optima.is_empty() {
            return Ok(Vec::new());
        }
        let assertions = self.assertions.iter().map(|assertion| assertion.formula);
        let (formulas, optima): (Vec<TermId>, _) = (assertions.chain(assumptions.clone()).collect(), optima.clone());
        let ((objectives, priority), control) = (self.goals.as_given(&mut self.terms), self.start());
        let objectives: Vec<_> = objectives.into_iter().zip(optima).collect();
        Ok(bounds::explain_optima(&mut self.terms, &formulas, &objectives, priority, &control))
    }
}
