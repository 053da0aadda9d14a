//! The plugin as a theory of batsat. Variable `n` of batsat is the DIMACS variable `n + 1`.

use batsat::{BasicSolver, SolverInterface, TheoryArg, lbool};
use gainfree::{Lit, Model, Theory, Unknown, Verdict};

struct Adapter {
    theory: Theory,
    /// A literal that is false from the start, and that every conflict clause gets. batsat would take a clause of
    /// one literal for a new fact, and panic if the opposite is a fact already.
    falsum: batsat::Lit,
    /// How much of batsat's trail the theory has been told: before each level, and now.
    marks: Vec<usize>,
    told: usize,
    antecedents: Vec<batsat::Lit>,
    /// What the last final check found.
    outcome: Result<Option<Model>, Unknown>,
}

fn to_batsat(lit: Lit) -> batsat::Lit {
    let number = lit.to_dimacs();
    batsat::Lit::new(batsat::Var::unsafe_from_idx(number.unsigned_abs() - 1), number > 0)
}

fn from_batsat(lit: batsat::Lit) -> Lit {
    let positive = Lit::from_dimacs(lit.var().idx() as i32 + 1).expect("it came from a `Lit`");
    if lit.sign() { positive } else { !positive }
}

impl Adapter {
    fn check(&mut self, host: &mut TheoryArg, check: fn(&mut Theory) -> Verdict) -> Verdict {
        for &lit in &host.model()[self.told..] {
            self.theory.assign(from_batsat(lit)).expect("a trail is consistent");
        }
        self.told = host.model().len();
        let verdict = check(&mut self.theory);
        if let Verdict::Conflict(clause) = &verdict {
            host.raise_conflict(&Vec::from_iter(clause.iter().copied().map(to_batsat).chain([self.falsum])), false);
        }
        verdict
    }
}

impl batsat::Theory for Adapter {
    fn partial_check(&mut self, host: &mut TheoryArg) {
        if self.check(host, Theory::check) == Verdict::Consistent {
            while let Some(lit) = self.theory.next_propagation() {
                host.propagate(to_batsat(lit));
            }
        }
    }

    fn final_check(&mut self, host: &mut TheoryArg) {
        self.outcome = match self.check(host, Theory::final_check) {
            Verdict::Unknown(reason) => Err(reason),
            _ => Ok(self.theory.model().ok().cloned()),
        };
    }

    fn create_level(&mut self) {
        self.marks.push(self.told);
        self.theory.open_level();
    }

    fn pop_levels(&mut self, count: usize) {
        let level = self.marks.len() - count;
        self.told = self.marks.drain(level..).next().unwrap_or(self.told);
        self.theory.backtrack(level).expect("the level is open");
    }

    fn n_levels(&self) -> usize {
        self.theory.level()
    }

    /// The plugin gives a clause. batsat wants the true literals that falsify the rest of it.
    fn explain_propagation(&mut self, lit: batsat::Lit) -> &[batsat::Lit] {
        let clause = self.theory.explain(from_batsat(lit)).expect("the theory propagated it");
        self.antecedents = clause[1..].iter().map(|&lit| to_batsat(!lit)).collect();
        &self.antecedents
    }
}

/// A model of the clauses and the theory, if there is one. Both use the DIMACS variables up to `vars`.
pub fn solve(theory: Theory, vars: usize, clauses: &[Vec<Lit>]) -> Result<Option<Model>, Unknown> {
    let mut solver = BasicSolver::default();
    for _ in 0..vars {
        solver.new_var_default();
    }
    let falsum = batsat::Lit::new(solver.new_var_default(), false);
    solver.add_clause_reuse(&mut vec![!falsum]);
    for clause in clauses {
        solver.add_clause_reuse(&mut clause.iter().copied().map(to_batsat).collect());
    }
    let mut adapter = Adapter { theory, falsum, marks: vec![], told: 0, antecedents: vec![], outcome: Ok(None) };
    if solver.solve_limited_th(&mut adapter, &[]) == lbool::TRUE { adapter.outcome } else { Ok(None) }
}
