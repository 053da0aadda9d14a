//! The plugin as a theory of the SAT solver batsat, with splits, lemmas, opposites and implied bounds.
//!
//! Variable `n` of batsat is the DIMACS variable `n + 1`. batsat can take new variables during a search, but clauses
//! only between searches, so the adapter stops it when the theory has lemmas. It uses only the crate's public items.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{self as host, BasicSolver, SolverInterface, TheoryArg, lbool};

use crate::{Lit, Model, Problem, Theory, Unknown, Verdict};

/// The conflicts of the theory after which a problem is hard enough for opposites and implied bounds.
const HARD: u64 = 50;
/// Splits may go on for ever. After this many the theory searches by itself, under its budget.
const MOST_SPLITS: u64 = 20_000;

struct Adapter<'a> {
    theory: &'a mut Theory,
    clauses: &'a [Vec<Lit>],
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
    allows_opposites: bool,
    has_intensified: bool,
    conflicts: u64,
    splits: u64,
    /// That of the last final check, if it was consistent.
    model: Option<Model>,
    /// Why the theory has given up, which ends the search.
    unknown: Option<Unknown>,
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
        if self.probing || !self.lemmas.is_empty() || self.conflicts == HARD {
            self.stop.set(true);
        }
        host.raise_conflict(&Vec::from_iter(clause.iter().copied().map(to_batsat).chain([self.falsum])), false);
    }

    /// Lets the theory spend more on a problem that has proved hard. Requires that no decision is made.
    fn intensify(&mut self, host: &mut TheoryArg) {
        self.has_intensified = true;
        if self.allows_opposites {
            self.theory.add_opposites();
        }
        let facts = self.theory.implied_bounds(self.clauses, |_| Some(from_batsat(host.mk_new_lit())));
        self.lemmas.extend(facts.into_iter().map(|fact| vec![fact]));
        self.stop.set(true);
    }

    fn give_up(&mut self, reason: Unknown) {
        self.unknown.get_or_insert(reason);
        self.stop.set(true);
    }

    /// Searches until there is an answer or a lemma. Under an assumption it only learns whether that fails at once.
    /// Returns whether batsat has an assignment that the theory has not refuted.
    fn search(&mut self, solver: &mut BasicSolver, assumption: Option<host::Lit>) -> bool {
        self.stop.set(self.unknown.is_some());
        self.probing = assumption.is_some();
        solver.solve_limited_th(self, assumption.as_slice()) == lbool::TRUE
    }

    /// Adds the lemmas, and tries the denial of what each concludes, to find the facts among them.
    fn take_lemmas(&mut self, solver: &mut BasicSolver) -> bool {
        let lemmas = std::mem::take(&mut self.lemmas);
        for lemma in &lemmas {
            add_clause(solver, lemma);
        }
        for denial in lemmas.iter().map(|lemma| to_batsat(!lemma[0])).filter(|denial| !denial.sign()) {
            if solver.value_lvl_0(denial) == lbool::UNDEF && self.search(solver, Some(denial)) {
                return true;
            }
        }
        false
    }
}

impl host::Theory for Adapter<'_> {
    fn partial_check(&mut self, host: &mut TheoryArg) {
        self.catch_up(host);
        if let Err(reason) = self.theory.poll() {
            return self.give_up(reason);
        }
        if !self.has_intensified && self.conflicts >= HARD && self.marks.is_empty() {
            self.intensify(host);
        }
        match self.theory.check() {
            Verdict::Conflict(clause) => return self.raise(host, &clause),
            Verdict::Consistent => {
                while let Some(lit) = self.theory.next_propagation() {
                    host.propagate(to_batsat(lit));
                }
            }
            Verdict::Unknown(reason @ Unknown::Interrupted) => self.give_up(reason),
            // The final check has the last word.
            Verdict::Unknown(_) => {}
        }
        if self.probing && !self.marks.is_empty() && self.told == host.model().len() {
            self.stop.set(true);
        }
    }

    fn final_check(&mut self, host: &mut TheoryArg) {
        self.catch_up(host);
        if self.unknown.is_some() {
            return;
        }
        let verdict = self.theory.final_check_or_split(|_| {
            self.splits += 1;
            // batsat tries the negation of such a literal first. A tautology makes it go on with the search.
            let lit = (self.splits <= MOST_SPLITS).then(|| host.mk_new_lit())?;
            host.add_theory_lemma(&[lit, !lit]);
            Some(from_batsat(lit))
        });
        match verdict {
            Some(Verdict::Consistent) => self.model = self.theory.model().ok().cloned(),
            Some(Verdict::Unknown(reason)) => self.give_up(reason),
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
/// left as it was, so it can be extended and decided again. The theory's `interrupt_handle` stops the search.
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
    for clause in &problem.clauses {
        add_clause(&mut solver, clause);
    }

    problem.theory.push();
    let mut adapter = Adapter {
        base: problem.theory.level(),
        theory: &mut problem.theory,
        clauses: &problem.clauses,
        falsum,
        marks: Vec::new(),
        told: 0,
        antecedents: Vec::new(),
        lemmas: Vec::new(),
        probing: false,
        stop,
        allows_opposites: problem.allows_opposites,
        has_intensified: false,
        conflicts: 0,
        splits: 0,
        model: None,
        unknown: None,
    };
    let mut found = false;
    while !found && solver.is_ok() && adapter.unknown.is_none() {
        found = adapter.take_lemmas(&mut solver) || adapter.search(&mut solver, None);
    }
    let outcome = adapter.unknown.map_or(Ok(adapter.model.filter(|_| found)), Err);
    problem.theory.pop().expect("the scope is open");
    let true_lit = |&lit: &host::Lit| from_batsat(if solver.value_lit(lit) == lbool::TRUE { lit } else { !lit });
    Ok(outcome?.map(|model| (model, vars.iter().map(true_lit).collect())))
}
