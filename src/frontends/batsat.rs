//! The plugin as a theory of the SAT solver batsat, with splits, lemmas and opposites.
//!
//! Variable `n` of batsat is the DIMACS variable `n + 1`. batsat can take new variables during a search, but clauses
//! only between searches, so the adapter stops it when the theory has lemmas. It uses only the crate's public items.

use std::cell::Cell;
use std::rc::Rc;

use ::batsat::{self as host, BasicSolver, SolverInterface, TheoryArg, lbool};

use gainfree::{Lit, Model, Problem, Theory, Unknown, Verdict};

/// The conflicts of the theory after which a problem is hard enough for opposites.
const HARD: u64 = 50;
/// Splits may go on for ever. After this many the theory searches by itself, under its budget.
const MOST_SPLITS: u64 = 20_000;

struct Adapter<'a> {
    theory: &'a mut Theory,
    /// The theory's level that is batsat's level 0.
    base: usize,
    /// A literal that is false from the start, and that every conflict clause gets. batsat would take a clause of
    /// one literal for a new fact, and panic if the opposite is a fact already.
    falsum: host::Lit,
    /// How much of batsat's trail the theory has been told: before each level, and now.
    marks: Vec<usize>,
    told: usize,
    antecedents: Vec<host::Lit>,
    /// The lemmas that batsat has yet to get.
    lemmas: Vec<Vec<Lit>>,
    /// The search is to stop once an assumption has been propagated.
    probing: bool,
    stop: Rc<Cell<bool>>,
    wants_opposites: bool,
    conflicts: u64,
    splits: u64,
    /// What the last final check found, unless it was a conflict or a split.
    outcome: Option<Result<Model, Unknown>>,
}

fn to_batsat(lit: Lit) -> host::Lit {
    let number = lit.to_dimacs();
    host::Lit::new(host::Var::unsafe_from_idx(number.unsigned_abs() - 1), number > 0)
}

fn from_batsat(lit: host::Lit) -> Lit {
    let positive = Lit::from_dimacs(lit.var().idx() as i32 + 1).expect("there are at most 2^28 variables");
    if lit.sign() { positive } else { !positive }
}

fn add_clause(solver: &mut BasicSolver, clause: &[Lit]) {
    solver.add_clause_reuse(&mut clause.iter().copied().map(to_batsat).collect());
}

impl Adapter<'_> {
    fn catch_up(&mut self, host: &TheoryArg) {
        for &lit in &host.model()[self.told..] {
            self.theory.assign(from_batsat(lit)).expect("a trail is consistent");
        }
        self.told = host.model().len();
    }

    fn raise(&mut self, host: &mut TheoryArg, clause: &[Lit]) {
        self.conflicts += 1;
        self.lemmas.extend(self.theory.lemmas(clause, self.base, |_| Some(from_batsat(host.mk_new_lit()))));
        self.stop.set(self.probing || !self.lemmas.is_empty());
        host.raise_conflict(&Vec::from_iter(clause.iter().copied().map(to_batsat).chain([self.falsum])), false);
    }

    /// Searches until there is an answer or a lemma. Under an assumption it only learns whether that fails at once.
    /// Returns whether batsat has an assignment that the theory has not refuted.
    fn search(&mut self, solver: &mut BasicSolver, assumption: Option<host::Lit>) -> bool {
        self.stop.set(false);
        self.probing = assumption.is_some();
        solver.solve_limited_th(self, assumption.as_slice()) == lbool::TRUE
    }

    /// Adds the lemmas, and tries the denial of what each concludes, to find the facts among them.
    fn take_lemmas(&mut self, solver: &mut BasicSolver) -> bool {
        let lemmas = std::mem::take(&mut self.lemmas);
        lemmas.iter().for_each(|lemma| add_clause(solver, lemma));
        let mut denials = lemmas.iter().map(|lemma| to_batsat(!lemma[0])).filter(|denial| !denial.sign());
        denials.any(|denial| solver.value_lvl_0(denial) == lbool::UNDEF && self.search(solver, Some(denial)))
    }
}

impl host::Theory for Adapter<'_> {
    fn partial_check(&mut self, host: &mut TheoryArg) {
        self.catch_up(host);
        if self.wants_opposites && self.conflicts >= HARD && self.marks.is_empty() {
            self.theory.add_opposites();
            self.wants_opposites = false;
        }
        match self.theory.check() {
            Verdict::Conflict(clause) => return self.raise(host, &clause),
            Verdict::Consistent => {
                while let Some(lit) = self.theory.next_propagation() {
                    host.propagate(to_batsat(lit));
                }
            }
            // The final check has the last word.
            Verdict::Unknown(_) => {}
        }
        if self.probing && !self.marks.is_empty() && self.told == host.model().len() {
            self.stop.set(true);
        }
    }

    fn final_check(&mut self, host: &mut TheoryArg) {
        self.catch_up(host);
        let verdict = self.theory.final_check_or_split(|_| {
            self.splits += 1;
            // batsat tries the negation of such a literal first. A tautology makes it go on with the search.
            let lit = (self.splits <= MOST_SPLITS).then(|| host.mk_new_lit())?;
            host.add_theory_lemma(&[lit, !lit]);
            Some(from_batsat(lit))
        });
        self.outcome = None;
        match verdict {
            Some(Verdict::Consistent) => self.outcome = self.theory.model().ok().cloned().map(Ok),
            Some(Verdict::Unknown(reason)) => self.outcome = Some(Err(reason)),
            Some(Verdict::Conflict(clause)) => self.raise(host, &clause),
            None => {}
        }
    }

    fn create_level(&mut self) {
        self.marks.push(self.told);
        self.theory.open_level();
    }

    fn pop_levels(&mut self, count: usize) {
        let level = self.marks.len() - count;
        self.told = self.marks.drain(level..).next().unwrap_or(self.told);
        self.theory.backtrack(self.base + level).expect("the level is open");
    }

    fn n_levels(&self) -> usize {
        self.marks.len()
    }

    /// The plugin gives a clause. batsat wants the true literals that falsify the rest of it.
    fn explain_propagation(&mut self, lit: host::Lit) -> &[host::Lit] {
        let clause = self.theory.explain(from_batsat(lit)).expect("the theory propagated it");
        self.antecedents.clear();
        self.antecedents.extend(clause[1..].iter().map(|&lit| to_batsat(!lit)));
        &self.antecedents
    }
}

/// A model of a problem with the true literal of each of its variables, or nothing if it is unsat. The problem is
/// left as it was, so it can be extended and decided again.
///
/// ```
/// let mut problem = gainfree::Problem::read("(declare-const x Int) (assert (or (< x x) (= (* 3 x) 12)))")?;
/// let (model, lits) = gainfree::batsat::decide(&mut problem).unwrap().expect("it is sat");
/// assert_eq!(problem.symbols.model_to_smtlib(&model, &lits), "(\n  (define-fun x () Int 4)\n)");
/// # Ok::<(), gainfree::InputError>(())
/// ```
///
/// # Panics
/// It may if the theory has assigned literals, or if a clause or an atom has a variable beyond `problem.vars`.
pub fn decide(problem: &mut Problem) -> Result<Option<(Model, Vec<Lit>)>, Unknown> {
    let (mut solver, stop) = (BasicSolver::default(), Rc::new(Cell::new(false)));
    let flag = Rc::clone(&stop);
    solver.cb_mut().set_stop(move || flag.get());
    let vars = Vec::from_iter((0..problem.vars).map(|_| host::Lit::new(solver.new_var_default(), true)));
    let falsum = host::Lit::new(solver.new_var_default(), false);
    solver.add_clause_reuse(&mut vec![!falsum]);
    problem.clauses.iter().for_each(|clause| add_clause(&mut solver, clause));

    problem.theory.push();
    let mut adapter = Adapter {
        base: problem.theory.level(),
        theory: &mut problem.theory,
        falsum,
        marks: Vec::new(),
        told: 0,
        antecedents: Vec::new(),
        lemmas: Vec::new(),
        probing: false,
        stop,
        wants_opposites: problem.allows_opposites,
        conflicts: 0,
        splits: 0,
        outcome: None,
    };
    let mut found = false;
    while !found && solver.is_ok() {
        found = adapter.take_lemmas(&mut solver) || adapter.search(&mut solver, None);
    }
    let outcome = found.then(|| adapter.outcome.expect("a final check has passed"));
    problem.theory.pop().expect("the scope is open");
    let true_lit = |&lit: &host::Lit| from_batsat(if solver.value_lit(lit) == lbool::TRUE { lit } else { !lit });
    Ok(outcome.transpose()?.map(|model| (model, vars.iter().map(true_lit).collect())))
}
