//! The solver for formulas, as a Rust program sees it.

use std::time::Duration;

use super::{FarkasEntry, Term, View};
use crate::base::limits::Interrupt;
use crate::base::number::Rational;
use crate::base::tuning::Tuning;
use crate::language::term::{Builtin, Constant, Op, Quoted, Sort, TermError, TermId};
use crate::solver::{Answer, Context, Core, Optimum, Priority, Progress, SolverError};

/// An incremental solver for formulas with Boolean structure over linear atoms.
///
/// A [`Term`] belongs to the solver that made it, and outlives scopes. Another solver's term is an error; the
/// methods that cannot return one panic.
///
/// ```
/// use gainfree::{Answer, Op, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let (x, y) = (solver.declare("x", Sort::Int), solver.declare("y", Sort::Int));
/// let (before, after) = (solver.apply(Op::Lt, &[x, y])?, solver.apply(Op::Gt, &[x, y])?);
/// let apart = solver.apply(Op::Or, &[before, after])?;
/// solver.assert_named("apart", apart)?;
/// assert_eq!(solver.check()?, Answer::Sat);
/// assert_ne!(solver.value(x)?, solver.value(y)?);
///
/// let same = solver.apply(Op::Eq, &[x, y])?;
/// solver.assert_named("same", same)?;
/// assert_eq!(solver.check()?, Answer::Unsat);
/// assert_eq!(solver.unsat_core()?.members, ["apart", "same"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Solver {
    pub(crate) context: Context,
}

impl Solver {
    /// A solver without assertions.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn term(&self, id: TermId) -> Term {
        Term::new(&self.context.terms, id)
    }

    pub(crate) fn id(&self, term: Term) -> Result<TermId, SolverError> {
        term.id_in(&self.context.terms).ok_or(SolverError::ForeignTerm)
    }

    /// A new constant. The name serves for printing, so proofs need it to be unique and free of `|`.
    ///
    /// # Panics
    /// If the sort is another solver's.
    pub fn declare(&mut self, name: &str, sort: Sort) -> Term {
        assert!(self.context.terms.sorts.has(sort), "the sort is of another solver");
        let id = self.context.terms.declare(name, sort);
        self.term(id)
    }

    /// A new uninterpreted function, which [`Op::Apply`] applies. Without parameters, it is a constant.
    ///
    /// ```
    /// use gainfree::{Answer, Op, Solver, Sort};
    ///
    /// let mut solver = Solver::new();
    /// let price = solver.declare_function("price", &[Sort::Int], Sort::Real)?;
    /// let [x, y] = ["x", "y"].map(|name| solver.declare(name, Sort::Int));
    /// let prices = [solver.apply(Op::Apply, &[price, x])?, solver.apply(Op::Apply, &[price, y])?];
    /// let facts = [solver.apply(Op::Le, &[x, y, x])?, solver.apply(Op::Lt, &prices)?];
    /// assert_eq!(solver.check_assuming(&facts)?, Answer::Unsat);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn declare_function(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Result<Term, TermError> {
        self.require_sorts(&[parameters, &[result]].concat())?;
        let sort = if parameters.is_empty() { result } else { self.context.terms.sorts.function(parameters, result) };
        Ok(self.declare(name, sort))
    }

    /// Succeeds if these are sorts of this solver's values.
    fn require_sorts(&self, sorts: &[Sort]) -> Result<(), TermError> {
        let suits = |&sort: &Sort| self.context.terms.sorts.has(sort) && !matches!(sort, Sort::Function(_));
        if sorts.iter().all(suits) { Ok(()) } else { Err(TermError::UnfitSort) }
    }

    /// A new uninterpreted sort.
    pub fn declare_sort(&mut self, name: &str) -> Sort {
        self.context.terms.sorts.declare(Quoted(name).to_string())
    }

    /// A new enumeration with at least one constructor.
    pub fn declare_enumeration(&mut self, name: &str, constructors: &[impl AsRef<str>]) -> Result<Sort, TermError> {
        if constructors.is_empty() {
            return Err(TermError::UnfitSort);
        }
        Ok(self.context.terms.declare_enumeration(name, constructors))
    }

    /// The constructors of an enumeration, in order. Any other sort has none, and neither has another solver's.
    pub fn constructors(&self, sort: Sort) -> Vec<Term> {
        let sort = if self.context.terms.sorts.has(sort) { sort } else { Sort::Bool };
        self.context.terms.constructors(sort).map(|id| self.term(id)).collect()
    }

    /// The sort of the arrays from one sort to another.
    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Result<Sort, TermError> {
        self.require_sorts(&[index, element])?;
        self.context.terms.sorts.array(index, element).ok_or(TermError::UnfitSort)
    }

    /// The index and the element of an array's sort, or the parameters and the result of a function's.
    pub fn signature(&self, sort: Sort) -> Option<(&[Sort], Sort)> {
        let sorts = &self.context.terms.sorts;
        if sorts.has(sort) { sorts.signature(sort) } else { None }
    }

    /// A sort in SMT-LIB syntax, unless it is another solver's.
    pub fn sort_to_smtlib(&self, sort: Sort) -> Option<&str> {
        let sorts = &self.context.terms.sorts;
        if sorts.has(sort) { Some(sorts.text(sort)) } else { None }
    }

    /// The array of a sort that holds one element at every index.
    pub fn constant_array(&mut self, sort: Sort, element: Term) -> Result<Term, TermError> {
        let terms = &mut self.context.terms;
        if !terms.sorts.has(sort) || terms.sorts.array_parts(sort).is_none() {
            return Err(TermError::UnfitSort);
        }
        let args = [terms.builtin(Builtin::ConstantArray(sort)), element.id_in(terms).ok_or(TermError::Foreign(0))?];
        let id = terms.apply(Op::Apply, &args)?;
        Ok(self.term(id))
    }

    /// A number of sort Real, though it be whole.
    pub fn real(&mut self, value: impl Into<Rational>) -> Term {
        let id = self.context.terms.number(&value.into(), Sort::Real);
        self.term(id)
    }

    /// A number, which is Int if it is whole.
    pub fn number(&mut self, value: impl Into<Rational>) -> Term {
        let id = self.context.terms.number(&value.into(), Sort::Int);
        self.term(id)
    }

    /// An operator applied to arguments. Equal applications give the same term.
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Result<Term, TermError> {
        let args = Term::ids_in(args, &self.context.terms)?;
        let id = self.context.terms.apply(op, &args)?;
        Ok(self.term(id))
    }

    /// The sort of a term.
    ///
    /// # Panics
    /// If the term is another solver's.
    pub fn sort(&self, term: Term) -> Sort {
        self.context.sort(self.id(term).expect("the term is of this solver"))
    }

    /// What a term is made of.
    pub fn view(&self, term: Term) -> Result<View<'_>, SolverError> {
        Ok(View::new(&self.context.terms, self.id(term)?))
    }

    /// A term in SMT-LIB syntax.
    ///
    /// # Panics
    /// If the term is another solver's.
    pub fn to_smtlib(&self, term: Term) -> String {
        self.context.to_smtlib(self.id(term).expect("the term is of this solver"))
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: Term) -> Result<(), SolverError> {
        self.context.assert(self.id(formula)?)
    }

    /// Adds a formula with a label, by which cores, interpolation and explanations refer to it.
    pub fn assert_named(&mut self, label: &str, formula: Term) -> Result<(), SolverError> {
        self.context.assert_named(label, self.id(formula)?)
    }

    /// Adds an objective to the innermost scope. Earlier objectives take precedence, unless the
    /// [priority](Self::set_priority) is changed.
    pub fn maximize(&mut self, objective: Term) -> Result<(), SolverError> {
        self.context.maximize(self.id(objective)?)
    }

    /// Like [`maximize`](Self::maximize), for the least value.
    pub fn minimize(&mut self, objective: Term) -> Result<(), SolverError> {
        self.context.minimize(self.id(objective)?)
    }

    /// Adds to the innermost scope a formula that may be false, at the cost of its weight. A group is one objective, in
    /// the place of its first member: the least total cost. Returns the index of that objective.
    pub fn assert_soft(
        &mut self,
        formula: Term,
        weight: impl Into<Rational>,
        group: &str,
    ) -> Result<usize, SolverError> {
        let weight = self.context.terms.number(&weight.into(), Sort::Int);
        self.context.assert_soft(self.id(formula)?, weight, group)
    }

    /// Sets how the objectives of later checks bear on each other.
    pub fn set_priority(&mut self, priority: Priority) {
        self.context.set_priority(priority);
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.context.push();
    }

    /// Removes the assertions and objectives since the matching [`push`](Self::push).
    pub fn pop(&mut self) -> Result<(), SolverError> {
        self.context.pop()
    }

    /// Removes all assertions, objectives and scopes. Terms and settings stay.
    pub fn reset_assertions(&mut self) {
        self.context.reset_assertions();
    }

    /// Limits the time of each check, and of each request for a core, a proof or an explanation.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.context.set_timeout(timeout);
    }

    /// Whether cores and unsat assumptions are made minimal, as they are by default.
    pub fn set_minimal_cores(&mut self, minimal: bool) {
        self.context.set_minimal_cores(minimal);
    }

    /// Whether to record steps during the search. A proof is available either way, but without a record it
    /// takes a second search. This has effect before the first check or push.
    pub fn set_record_proofs(&mut self, record: bool) {
        self.context.set_record_proofs(record);
    }

    /// Sets the seed and the thresholds of the heuristics for all later work. They change no answer.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.context.set_tuning(tuning);
    }

    /// A handle by which another thread can stop a check.
    pub fn interrupt_handle(&self) -> Interrupt {
        self.context.interrupt_handle()
    }

    /// Decides the assertions, and optimises the objectives. It never fails.
    pub fn check(&mut self) -> Result<Answer, SolverError> {
        self.check_assuming(&[])
    }

    /// Like [`check`](Self::check), with further formulas that hold for this check alone.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, SolverError> {
        let assumptions = Term::ids_in(assumptions, &self.context.terms).map_err(|_| SolverError::ForeignTerm)?;
        self.context.check_assuming(&assumptions)
    }

    /// The value of any term in the model of the last check. If that was stopped while it optimised, this is the best
    /// model so far.
    pub fn value(&mut self, term: Term) -> Result<Constant, SolverError> {
        self.context.value(self.id(term)?)
    }

    /// The same in the model of one of several [independent](Priority::Independent) objectives, counted from 0.
    pub fn value_in(&mut self, model: usize, term: Term) -> Result<Constant, SolverError> {
        self.context.value_in(model, self.id(term)?)
    }

    /// The optimum of each objective in the last check.
    pub fn optima(&self) -> Result<&[Optimum], SolverError> {
        if self.context.was_stopped() { Err(SolverError::NotSat) } else { self.context.optima() }
    }

    /// Like [`optima`](Self::optima), and also after a check that found a model and was then stopped.
    pub fn progress(&self) -> Result<Vec<Progress>, SolverError> {
        self.context.progress()
    }

    /// A minimal set of inequalities among the conjuncts of the last check's assertions and assumptions, whose weighted
    /// sum is a contradiction. It is an error if the contradiction takes Boolean reasoning or rounding.
    pub fn farkas(&mut self) -> Result<Vec<FarkasEntry>, SolverError> {
        let (formulas, mut entries) = (self.context.refuted()?, Vec::new());
        for entry in self.context.farkas()?.certificate.entries() {
            let inequality = self.context.terms.inequality(&entry.row);
            entries.push(FarkasEntry {
                multiplier: entry.multiplier.clone(),
                inequality: self.term(inequality),
                source: self.term(formulas[entry.source]),
                label: self.context.source(entry.source).0.map(str::to_owned),
            });
        }
        Ok(entries)
    }

    /// The counts of `(get-info :all-statistics)`, each with its name. A release may add some, and change the figures.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.context.statistics()
    }

    /// Assumptions of the last check that contradict the assertions, and are all needed for that.
    pub fn unsat_assumptions(&mut self) -> Result<Core<Term>, SolverError> {
        let Core { members, doubt } = self.context.unsat_assumptions()?;
        Ok(Core { members: members.into_iter().map(|id| self.term(id)).collect(), doubt })
    }

    /// Labels of assertions that, with the unlabelled ones and the [`unsat_assumptions`](Self::unsat_assumptions),
    /// are contradictory, and are all needed for that.
    pub fn unsat_core(&mut self) -> Result<Core<String>, SolverError> {
        self.context.unsat_core()
    }
}
