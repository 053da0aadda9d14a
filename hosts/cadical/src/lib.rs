//! The plugin as an external propagator of CaDiCaL, through IPASIR-UP, with splits, lemmas, opposites and implied
//! bounds.
//!
//! CaDiCaL reports its assignments and levels, and the theory mirrors them. It takes a conflict or a lemma as an
//! external clause, for which it asks once propagation has ended or a solution was refused. The literal of a new atom
//! is a new observed variable.
//!
//! The adapter needs a way back to the facts, and a forced backtrack through pindakaas 0.6 borrows it twice. So its
//! first decision is a *lever*, a variable in no clause, whose level is the `BASE`. A unit clause that denies the
//! lever makes CaDiCaL backtrack, and a new lever takes its place.

use std::cell::RefCell;
use std::num::NonZeroI32;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gainfree::{Lit, Model, Problem, Theory, Unknown, Verdict};
use pindakaas::ClauseDatabase;
use pindakaas::solver::cadical::Cadical;
use pindakaas::solver::propagation::{
    ClauseBuilder, ClausePersistence, ExternalPropagation, Propagator, PropagatorConfig, SearchDecision, Solution,
    SolvingActions,
};
use pindakaas::solver::{SolveResult, Solver, TermSignal, TerminateCallback};

const BASE: usize = 1;
/// The conflicts of the theory after which a problem is hard enough for opposites and implied bounds.
const HARD: u64 = 50;
/// Splits may go on for ever. After this many the theory searches by itself, under its budget.
const MOST_SPLITS: u64 = 20_000;

/// The variables that CaDiCaL has reported as assigned. It refuses a decision on one of them.
#[derive(Default)]
struct Assigned {
    flags: Vec<bool>,
    trail: Vec<usize>,
    /// The length of the trail before each level.
    marks: Vec<usize>,
}

impl Assigned {
    fn has(&self, lit: Lit) -> bool {
        self.flags.get(var(lit)) == Some(&true)
    }

    fn add(&mut self, lit: Lit) {
        self.flags.resize(self.flags.len().max(var(lit) + 1), false);
        if !std::mem::replace(&mut self.flags[var(lit)], true) {
            self.trail.push(var(lit));
        }
    }

    fn level(&self) -> usize {
        self.marks.len()
    }

    /// Whether there is no decision, or only this one.
    fn has_decided_only(&self, lit: Option<Lit>) -> bool {
        match self.marks[..] {
            [] => true,
            [mark] => self.trail[mark..].iter().all(|&assigned| Some(assigned) == lit.map(var)),
            _ => false,
        }
    }

    fn backtrack(&mut self, level: usize) {
        let Some(mark) = self.marks.drain(level..).next() else { return };
        for var in self.trail.drain(mark..) {
            self.flags[var] = false;
        }
    }
}

#[derive(Default)]
struct Adapter {
    theory: Theory,
    clauses: Vec<Vec<Lit>>,
    /// The theory's level that is CaDiCaL's level 0.
    base: usize,
    assigned: Assigned,
    /// The clauses that CaDiCaL has yet to fetch.
    conflict: Option<Vec<Lit>>,
    lemmas: Vec<Vec<Lit>>,
    lever: Option<Lit>,
    /// The next decisions, last first: each probe by itself at the base level, and then the urgent ones together.
    probes: Vec<Lit>,
    urgent: Vec<Lit>,
    allows_opposites: bool,
    has_intensified: bool,
    conflicts: u64,
    splits: u64,
    /// What the last final check found, if it was consistent.
    solution: Option<(Model, Vec<Lit>)>,
    /// Why the theory has given up, and the flag by which that ends the search.
    unknown: Option<Unknown>,
    stop: Arc<AtomicBool>,
}

fn var(lit: Lit) -> usize {
    lit.to_dimacs().unsigned_abs() as usize
}

fn to_cadical(lit: &Lit) -> pindakaas::Lit {
    pindakaas::Lit::from_raw(NonZeroI32::new(lit.to_dimacs()).expect("no literal is 0"))
}

fn from_cadical(lit: pindakaas::Lit) -> Lit {
    Lit::from_dimacs(lit.into()).expect("there are at most 2^28 variables")
}

impl Adapter {
    /// Keeps a conflict for CaDiCaL, with the lemmas that the theory makes of it. What they conclude is to be denied:
    /// each by itself, to find the facts among them, and then all together, to reach the choices that they leave.
    fn raise(&mut self, host: &mut dyn SolvingActions, clause: Vec<Lit>) {
        self.conflicts += 1;
        let lemmas = self.theory.lemmas(&clause, self.base + BASE, |_| Some(from_cadical(host.new_observed_lit())));
        if !lemmas.is_empty() {
            self.urgent = lemmas.iter().map(|lemma| !lemma[0]).filter(|denial| denial.to_dimacs() < 0).collect();
            self.probes = self.urgent.iter().rev().copied().collect();
            self.lemmas.extend(lemmas);
        }
        self.conflict = Some(clause);
    }

    fn has_proved_hard(&self) -> bool {
        !self.has_intensified && self.conflicts >= HARD
    }

    /// Lets the theory spend more. Requires that no decision but the lever is made.
    fn intensify(&mut self, host: &mut dyn SolvingActions) {
        self.has_intensified = true;
        if self.allows_opposites {
            self.theory.add_opposites();
        }
        let facts = self.theory.implied_bounds(&self.clauses, |_| Some(from_cadical(host.new_observed_lit())));
        self.lemmas.extend(facts.into_iter().map(|fact| vec![fact]));
    }

    fn give_up(&mut self, reason: Unknown) {
        self.unknown.get_or_insert(reason);
        self.stop.store(true, Ordering::Relaxed);
    }

    /// The clause that denies the lever, if there is work to do at the base level.
    fn way_to_base(&mut self) -> Option<Vec<Lit>> {
        let is_due = self.assigned.level() > BASE && (!self.probes.is_empty() || self.has_proved_hard());
        self.lever.take_if(|_| is_due).map(|lever| vec![!lever])
    }
}

impl Propagator for Adapter {
    fn notify_assignment(&mut self, lits: &[pindakaas::Lit]) {
        for lit in lits.iter().copied().map(from_cadical) {
            self.assigned.add(lit);
            self.theory.assign(lit).expect("a trail is consistent");
        }
    }

    fn notify_new_decision_level(&mut self) {
        self.assigned.marks.push(self.assigned.trail.len());
        self.theory.open_level();
    }

    fn notify_backtrack(&mut self, level: usize, _restart: bool) {
        self.assigned.backtrack(level);
        self.theory.backtrack(self.base + level).expect("the level is open");
    }

    fn decide(&mut self, host: &mut dyn SolvingActions) -> SearchDecision {
        let lever = (self.assigned.level() < BASE)
            .then(|| *self.lever.get_or_insert_with(|| from_cadical(host.new_observed_lit())));
        let planned = std::iter::from_fn(|| self.probes.pop().or_else(|| self.urgent.pop()));
        let next = lever.into_iter().chain(planned).find(|&lit| !self.assigned.has(lit));
        next.map_or(SearchDecision::Free, |lit| SearchDecision::Assign(to_cadical(&lit)))
    }

    fn propagate(&mut self, host: &mut dyn SolvingActions) -> Option<pindakaas::Lit> {
        if self.conflict.is_some() {
            return None;
        }
        // All that one check found is handed over before the next check.
        if let Some(lit) = self.theory.next_propagation() {
            return Some(to_cadical(&lit));
        }
        if let Err(reason) = self.theory.poll() {
            self.give_up(reason);
        }
        if self.unknown.is_some() {
            return None;
        }
        if self.has_proved_hard() && self.assigned.has_decided_only(self.lever) {
            self.intensify(host);
        }
        match self.theory.check() {
            Verdict::Conflict(clause) => {
                self.raise(host, clause);
                return None;
            }
            Verdict::Unknown(reason @ Unknown::Interrupted) => self.give_up(reason),
            // The final check has the last word.
            Verdict::Consistent | Verdict::Unknown(_) => {}
        }
        self.theory.next_propagation().as_ref().map(to_cadical)
    }

    fn explain_propagation(&mut self, lit: pindakaas::Lit, mut clause: ClauseBuilder<'_>) {
        let explanation = self.theory.explain(from_cadical(lit)).expect("the theory propagated it");
        clause.extend(explanation.iter().map(to_cadical));
    }

    fn check_solution(&mut self, host: &mut dyn SolvingActions, solution: Solution<'_>) -> bool {
        self.notify_assignment(solution.literals());
        if self.unknown.is_some() {
            return true;
        }
        let verdict = self.theory.final_check_or_split(|_| {
            self.splits += 1;
            let lit = (self.splits <= MOST_SPLITS).then(|| from_cadical(host.new_observed_lit()))?;
            self.urgent.push(!lit);
            Some(lit)
        });
        self.solution = None;
        match verdict {
            Some(Verdict::Consistent) => {
                let lits = solution.literals().iter().copied().map(from_cadical).collect();
                self.solution = self.theory.model().ok().map(|model| (model.clone(), lits));
            }
            Some(Verdict::Unknown(reason)) => self.give_up(reason),
            Some(Verdict::Conflict(clause)) => self.raise(host, clause),
            // The split's variable is unassigned, so the search goes on.
            None => {}
        }
        self.solution.is_some() || self.unknown.is_some()
    }

    fn provide_clause(
        &mut self,
        _: &mut dyn SolvingActions,
        mut clause: ClauseBuilder<'_>,
    ) -> Option<ClausePersistence> {
        let (lits, persistence) = match self.conflict.take() {
            Some(conflict) => (conflict, ClausePersistence::Forgettable),
            None => (self.way_to_base().or_else(|| self.lemmas.pop())?, ClausePersistence::Irredundant),
        };
        clause.extend(lits.iter().map(to_cadical));
        Some(persistence)
    }
}

impl PropagatorConfig for Adapter {
    const REASON_PERSISTENCE: ClausePersistence = ClausePersistence::Forgettable;
}

/// Whether the search ends at an assignment that the theory has not refuted.
fn search(adapter: &Rc<RefCell<Adapter>>, vars: usize, clauses: &[Vec<Lit>]) -> Result<bool, Unknown> {
    let mut solver = Cadical::default();
    let stop = Arc::clone(&adapter.borrow().stop);
    let signal = move || if stop.load(Ordering::Relaxed) { TermSignal::Terminate } else { TermSignal::Continue };
    solver.set_terminate_callback(Some(signal));
    solver.connect_propagator(Rc::clone(adapter));
    for var in solver.new_var_range(vars) {
        solver.add_observed_var(var);
    }
    for clause in clauses {
        if solver.add_clause_from_slice(&clause.iter().map(to_cadical).collect::<Vec<_>>()).is_err() {
            return Ok(false);
        }
    }
    match solver.solve() {
        SolveResult::Satisfied(_) => Ok(true),
        SolveResult::Unsatisfiable(_) => Ok(false),
        SolveResult::Unknown => Err(Unknown::Interrupted),
    }
}

/// A model of a problem with the true literal of each of its variables, or nothing if it is unsat. The problem is
/// left as it was, so it can be extended and decided again. The theory's `interrupt_handle` stops the search.
///
/// The theory must have no assigned literals, and no clause or atom a variable beyond `problem.vars`.
///
/// ```
/// let mut problem = gainfree::Problem::read("(declare-const x Int) (assert (or (< x x) (= (* 3 x) 12)))")?;
/// let (model, lits) = gainfree_cadical::decide(&mut problem).unwrap().expect("it is sat");
/// assert_eq!(problem.symbols.evaluate("x", &model, &lits)?.to_string(), "4");
/// # Ok::<(), gainfree::InputError>(())
/// ```
pub fn decide(problem: &mut Problem) -> Result<Option<(Model, Vec<Lit>)>, Unknown> {
    problem.theory.push();
    let (base, theory) = (problem.theory.level(), std::mem::take(&mut problem.theory));
    let (clauses, allows_opposites) = (problem.clauses.clone(), problem.allows_opposites);
    let adapter = Adapter { theory, clauses, base, allows_opposites, ..Adapter::default() };
    let adapter = Rc::new(RefCell::new(adapter));
    let found = search(&adapter, problem.vars, &problem.clauses);
    let Adapter { theory, solution, unknown, .. } = adapter.take();
    problem.theory = theory;
    problem.theory.pop().expect("the scope is open");
    if !unknown.map_or(found, Err)? {
        return Ok(None);
    }
    let (model, mut lits) = solution.expect("a final check has passed");
    lits.truncate(problem.vars);
    Ok(Some((model, lits)))
}

/// A model of the clauses and the theory, if there is one. Both use the DIMACS variables up to `vars`.
pub fn solve(theory: Theory, vars: usize, clauses: &[Vec<Lit>]) -> Result<Option<Model>, Unknown> {
    Ok(decide(&mut Problem::new(theory, vars, clauses.to_vec()))?.map(|(model, _)| model))
}
