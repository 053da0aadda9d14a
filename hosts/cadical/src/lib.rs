//! The plugin as an external propagator of CaDiCaL, through IPASIR-UP.
//!
//! CaDiCaL reports its assignments and levels, so the theory mirrors them without a trail of its own. It takes
//! a conflict as an external clause, for which it asks once propagation has ended or a solution was refused.

use std::cell::RefCell;
use std::num::NonZeroI32;
use std::rc::Rc;

use gainfree::{Lit, Model, Theory, Unknown, Verdict};
use pindakaas::ClauseDatabase;
use pindakaas::solver::cadical::Cadical;
use pindakaas::solver::propagation::{
    ClauseBuilder, ClausePersistence, ExternalPropagation, Propagator, PropagatorConfig, Solution, SolvingActions,
};
use pindakaas::solver::{SolveResult, Solver};

struct Adapter {
    theory: Theory,
    /// A conflict clause that CaDiCaL has yet to fetch.
    conflict: Option<Vec<Lit>>,
    /// What the last final check found.
    outcome: Result<Option<Model>, Unknown>,
}

fn to_cadical(lit: &Lit) -> pindakaas::Lit {
    pindakaas::Lit::from_raw(NonZeroI32::new(lit.to_dimacs()).expect("no literal is 0"))
}

fn from_cadical(lit: pindakaas::Lit) -> Lit {
    Lit::from_dimacs(lit.into()).expect("it came from a `Lit`")
}

impl Propagator for Adapter {
    fn notify_assignment(&mut self, lits: &[pindakaas::Lit]) {
        for &lit in lits {
            self.theory.assign(from_cadical(lit)).expect("a trail is consistent");
        }
    }

    fn notify_new_decision_level(&mut self) {
        self.theory.open_level();
    }

    fn notify_backtrack(&mut self, level: usize, _restart: bool) {
        self.theory.backtrack(level).expect("the level is open");
    }

    fn propagate(&mut self, _: &mut dyn SolvingActions) -> Option<pindakaas::Lit> {
        // All that one check found is handed over before the next check.
        if let Some(lit) = self.theory.next_propagation() {
            return Some(to_cadical(&lit));
        }
        if let Verdict::Conflict(clause) = self.theory.check() {
            self.conflict = Some(clause);
            return None;
        }
        self.theory.next_propagation().as_ref().map(to_cadical)
    }

    fn explain_propagation(&mut self, lit: pindakaas::Lit, mut clause: ClauseBuilder<'_>) {
        let explanation = self.theory.explain(from_cadical(lit)).expect("the theory propagated it");
        clause.extend(explanation.iter().map(to_cadical));
    }

    fn check_solution(&mut self, _: &mut dyn SolvingActions, solution: Solution<'_>) -> bool {
        self.notify_assignment(solution.literals());
        match self.theory.final_check() {
            Verdict::Conflict(clause) => {
                self.conflict = Some(clause);
                return false;
            }
            Verdict::Consistent => self.outcome = Ok(self.theory.model().ok().cloned()),
            Verdict::Unknown(reason) => self.outcome = Err(reason),
        }
        true
    }

    fn provide_clause(
        &mut self,
        _: &mut dyn SolvingActions,
        mut clause: ClauseBuilder<'_>,
    ) -> Option<ClausePersistence> {
        clause.extend(self.conflict.take()?.iter().map(to_cadical));
        Some(ClausePersistence::Forgettable)
    }
}

impl PropagatorConfig for Adapter {
    const REASON_PERSISTENCE: ClausePersistence = ClausePersistence::Forgettable;
}

/// A model of the clauses and the theory, if there is one. Both use the DIMACS variables up to `vars`.
pub fn solve(theory: Theory, vars: usize, clauses: &[Vec<Lit>]) -> Result<Option<Model>, Unknown> {
    let adapter = Rc::new(RefCell::new(Adapter { theory, conflict: None, outcome: Ok(None) }));
    let mut solver = Cadical::default();
    solver.connect_propagator(Rc::clone(&adapter));
    for var in solver.new_var_range(vars) {
        solver.add_observed_var(var);
    }
    for clause in clauses {
        if solver.add_clause_from_slice(&clause.iter().map(to_cadical).collect::<Vec<_>>()).is_err() {
            return Ok(None);
        }
    }
    match solver.solve() {
        SolveResult::Satisfied(_) => adapter.borrow().outcome.clone(),
        SolveResult::Unsatisfiable(_) => Ok(None),
        SolveResult::Unknown => Err(Unknown::Interrupted),
    }
}
