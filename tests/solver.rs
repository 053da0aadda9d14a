//! `Solver` from Rust, and the parts of its search that only hard, large or nested input reaches.
//!
//! Every answer is confirmed: a model by evaluation, and `unsat` by the checker on its proof.

#[path = "support/oracle.rs"]
mod oracle;
#[path = "support/random.rs"]
mod random;

use std::time::Duration;

use gainfree::check::verify;
use gainfree::{Answer, Constant, Op, Optimum, Rational, Solver, SolverError, Sort, Term, Unknown, proof};
use random::{Dice, seeds};

const RELATIONS: [Op; 6] = [Op::Le, Op::Lt, Op::Ge, Op::Gt, Op::Eq, Op::Distinct];

/// A solver, with a record of what it was given.
struct Audit {
    solver: Solver,
    dice: Dice,
    declarations: String,
    scopes: Vec<Vec<Term>>,
}

impl Audit {
    fn new(seed: u64) -> Self {
        let mut solver = Solver::new();
        solver.set_record_proofs(seed.is_multiple_of(2));
        if seed % 4 >= 2 {
            solver.set_tuning(gainfree::Tuning::shuffled(seed));
        }
        Self { solver, dice: Dice::new(seed), declarations: String::new(), scopes: vec![Vec::new()] }
    }

    fn declare(&mut self, count: usize, sort: Sort) -> Vec<Term> {
        let symbol = |_| {
            let name = format!("v{}", self.declarations.len());
            self.declarations += &format!("(declare-const {name} {sort})");
            self.solver.declare(&name, sort)
        };
        (0..count).map(symbol).collect()
    }

    fn app(&mut self, op: Op, args: &[Term]) -> Term {
        self.solver.apply(op, args).unwrap()
    }

    fn compare(&mut self, op: Op, term: Term, value: impl Into<Rational>) -> Term {
        let value = self.solver.number(value);
        self.app(op, &[term, value])
    }

    fn assert(&mut self, formula: Term) {
        self.solver.assert(formula).unwrap();
        self.scopes.last_mut().unwrap().push(formula);
    }

    fn confine(&mut self, vars: &[Term], least: i64, most: i64) {
        for &var in vars {
            let bounds = [self.compare(Op::Ge, var, least), self.compare(Op::Le, var, most)];
            bounds.into_iter().for_each(|bound| self.assert(bound));
        }
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.solver.push();
        self.scopes.push(Vec::new());
        let result = work(self);
        self.scopes.pop();
        self.solver.pop().unwrap();
        result
    }

    fn is_sat(&mut self, assumptions: &[Term]) -> bool {
        let formulas = [&self.scopes.concat(), assumptions].concat();
        let answer = self.solver.check_assuming(assumptions).unwrap();
        if answer == Answer::Sat {
            formulas.iter().for_each(|&formula| assert_eq!(self.solver.value(formula), Ok(Constant::Bool(true))));
            return true;
        }
        assert_eq!(answer, Answer::Unsat);
        let assertions = formulas.iter().map(|&formula| format!("(assert {})\n", self.solver.to_smtlib(formula)));
        let problem = self.declarations.clone() + &assertions.collect::<String>();
        let proof = proof::alethe(&mut self.solver).unwrap();
        verify(&problem, &proof).unwrap_or_else(|error| panic!("{problem}\n{error}"));
        false
    }

    /// Also confirms that the failed assumptions suffice, and are all needed.
    fn is_sat_with_core(&mut self, assumptions: &[Term]) -> bool {
        let sat = self.is_sat(assumptions);
        if !sat {
            let core = self.solver.unsat_assumptions().unwrap().members;
            assert!(!self.is_sat(&core));
            (0..core.len()).for_each(|index| assert!(self.is_sat(&[&core[..index], &core[index + 1..]].concat())));
        }
        sat
    }

    /// Requires an objective that attains its optimum.
    fn optimum(&mut self, objective: Term, greatest: bool) -> Rational {
        let value = self.scoped(|audit| {
            if greatest { audit.solver.maximize(objective) } else { audit.solver.minimize(objective) }.unwrap();
            assert!(audit.is_sat(&[]));
            let Ok(Constant::Number(value)) = audit.solver.value(objective) else { panic!("it is a number") };
            assert_eq!(audit.solver.optima().unwrap(), [Optimum::Attained(value.clone())]);
            value
        });
        let better = self.compare(if greatest { Op::Gt } else { Op::Lt }, objective, value.clone());
        assert!(!self.is_sat(&[better]));
        value
    }

    /// Asserts that each of the pigeons has a hole to itself, with one hole too few.
    fn crowd(&mut self, holes: usize) {
        let pigeons: Vec<_> = (0..=holes).map(|_| self.declare(holes, Sort::Bool)).collect();
        for (index, pigeon) in pigeons.iter().enumerate() {
            let housed = self.app(Op::Or, pigeon);
            self.assert(housed);
            for (&mine, &theirs) in pigeons[..index].iter().flat_map(|other| pigeon.iter().zip(other)) {
                let both = self.app(Op::And, &[mine, theirs]);
                let apart = self.app(Op::Not, &[both]);
                self.assert(apart);
            }
        }
    }

    /// Spends enough conflicts for the search to probe, and to add the opposites of atoms, from now on.
    fn harden(&mut self) {
        self.scoped(|audit| {
            audit.crowd(5);
            assert_eq!(audit.solver.check(), Ok(Answer::Unsat));
        });
    }

    fn small(&mut self) -> i64 {
        self.dice.below(7) as i64 - 3
    }

    fn maybe_not(&mut self, formula: Term) -> Term {
        if self.dice.one_in(3) { self.app(Op::Not, &[formula]) } else { formula }
    }

    /// `x <= y + c` or `x < y + c`, with `tails` variables in place of `y`.
    fn row(&mut self, vars: &[Term], tails: usize) -> Term {
        let (constant, op, head) = (self.small(), self.dice.pick(&RELATIONS[..2]), self.dice.pick(vars));
        let mut parts = vec![self.solver.number(constant)];
        parts.extend((0..tails).map(|_| self.dice.pick(vars)));
        let sum = self.app(Op::Add, &parts);
        self.app(op, &[head, sum])
    }

    fn tree(&mut self, ites: usize, conditions: &[Term], leaves: &[Term]) -> Term {
        if ites == 0 {
            return self.dice.pick(leaves);
        }
        let (condition, first) = (self.dice.pick(conditions), self.dice.below(ites));
        let condition = self.maybe_not(condition);
        let [then, otherwise] = [first, ites - 1 - first].map(|ites| self.tree(ites, conditions, leaves));
        self.app(Op::Ite, &[condition, then, otherwise])
    }

    /// Trees over constants alone, or over a variable and the earlier trees too.
    fn forest(&mut self, sort: Sort) -> Vec<Term> {
        let (mut conditions, vars) = (self.declare(4, Sort::Bool), self.declare(2, sort));
        self.confine(&vars, -3, 3);
        let zero = self.solver.number(0);
        conditions.push(self.compare(Op::Le, zero, 1));
        let mut leaves: Vec<Term> = (-2..3).map(|value| self.solver.number(value)).collect();
        let mut trees = Vec::new();
        for var in vars {
            let ites = 3 + self.dice.below(4);
            trees.push(self.tree(ites, &conditions, &leaves));
            leaves.extend([var, trees[0]]);
        }
        trees
    }
}

/// Runs random cases, whose checks must often come out either way.
fn both_answers(cases: u64, case: impl Fn(&mut Audit, Sort) -> Vec<bool>) {
    let run = |seed| case(&mut Audit::new(seed), if seed % 4 < 2 { Sort::Int } else { Sort::Real });
    let answers: Vec<bool> = seeds(cases).flat_map(run).collect();
    let sat = answers.iter().filter(|&&sat| sat).count();
    assert!(20 * sat.min(answers.len() - sat) > answers.len(), "{sat} of {} are sat", answers.len());
}

#[test]
fn a_hard_search_takes_sums_and_fractions_after_differences() {
    both_answers(40, |audit, sort| {
        audit.harden();
        let (vars, guards) = (audit.declare(5, sort), audit.declare(6, Sort::Bool));
        audit.confine(&vars, -4, 4);
        let round = |audit: &mut Audit, tails: usize| {
            for &guard in &guards {
                let rows = [1, 1, tails].map(|tails| audit.row(&vars, tails));
                let all = audit.app(Op::And, &rows);
                let guarded = audit.app(Op::Implies, &[guard, all]);
                audit.assert(guarded);
            }
            let some = audit.app(Op::Or, &guards);
            audit.assert(some);
            let off_grid = audit.compare(Op::Lt, vars[0], Rational::from(1) / Rational::from(3));
            [audit.is_sat(&[]), audit.is_sat_with_core(&guards[..3]), audit.is_sat(&[off_grid])]
        };
        let outer = round(audit, 1);
        let [sums, differences] = [2, 1].map(|tails| audit.scoped(|audit| round(audit, tails)));
        assert_eq!(audit.is_sat(&[]), outer[0]);
        [outer, sums, differences].concat()
    });
}

#[test]
fn a_long_search_finds_the_shortest_schedule() {
    let mut audit = Audit::new(0);
    let (starts, end) = (audit.declare(7, Sort::Int), audit.declare(1, Sort::Int)[0]);
    audit.confine(&starts, 0, 20);
    for (index, &start) in starts.iter().enumerate() {
        let before_end = audit.app(Op::Le, &[start, end]);
        audit.assert(before_end);
        for &other in &starts[..index] {
            let gaps = [[start, other], [other, start]].map(|pair| audit.app(Op::Sub, &pair));
            let orders = gaps.map(|gap| audit.compare(Op::Ge, gap, 2));
            let apart = audit.app(Op::Or, &orders);
            audit.assert(apart);
        }
    }
    assert_eq!(audit.optimum(end, false), Rational::from(12));
}

#[test]
fn trees_of_ites_compare_with_constants_across_scopes() {
    both_answers(150, |audit, sort| {
        let trees = audit.forest(sort);
        let comparison = |audit: &mut Audit| {
            let (op, tree, value) = (audit.dice.pick(&RELATIONS), audit.dice.pick(&trees), audit.small());
            let mut sides = [tree, audit.solver.number(value)];
            sides.rotate_left(audit.dice.below(2));
            let atom = audit.app(op, &sides);
            audit.maybe_not(atom)
        };
        let round = |audit: &mut Audit| {
            let [asserted, first, second] = [(); 3].map(|()| comparison(audit));
            audit.assert(asserted);
            audit.is_sat_with_core(&[first, second])
        };
        vec![audit.scoped(round), round(audit), audit.scoped(round)]
    });
}

#[test]
fn objectives_with_ites_reach_their_optima() {
    for seed in seeds(100) {
        let mut audit = Audit::new(seed);
        if seed % 5 == 0 {
            audit.harden();
        }
        for tree in audit.forest(if seed % 4 < 2 { Sort::Int } else { Sort::Real }) {
            assert!(audit.optimum(tree, false) <= audit.optimum(tree, true));
        }
    }
}

#[test]
fn a_bound_passes_through_thousands_of_rows_in_one_round() {
    let mut audit = Audit::new(0);
    let (ends, middle) = (audit.declare(2, Sort::Real), audit.declare(4200, Sort::Real));
    let twice = audit.app(Op::Add, &[ends[0], ends[0]]);
    for (index, &var) in middle.iter().enumerate() {
        let slack = audit.solver.number(index as i64 * 11 % 4200);
        let sum = audit.app(Op::Add, &[twice, slack]);
        let rows = [audit.app(Op::Le, &[var, sum]), audit.app(Op::Le, &[ends[1], var])];
        rows.into_iter().for_each(|row| audit.assert(row));
    }
    assert!(audit.is_sat(&[]));
    let cap = audit.compare(Op::Le, ends[0], -5);
    for (op, sat) in [(Op::Ge, true), (Op::Gt, false)] {
        let floor = audit.compare(op, ends[1], -10);
        assert_eq!(audit.is_sat(&[cap, floor]), sat);
    }
}

#[test]
fn a_core_names_the_needed_labels_in_order() {
    let mut audit = Audit::new(0);
    let x = audit.declare(1, Sort::Int)[0];
    for (label, op, value) in [("low", Op::Ge, 2), ("idle", Op::Le, 9), ("high", Op::Lt, 3), ("gap", Op::Distinct, 2)] {
        let formula = audit.compare(op, x, value);
        audit.solver.assert_named(label, formula).unwrap();
    }
    assert_eq!(audit.solver.check(), Ok(Answer::Unsat));
    assert_eq!(audit.solver.unsat_core().unwrap().members, ["low", "high", "gap"]);
    assert_eq!(audit.solver.value(x), Err(SolverError::NotSat));
}

#[test]
fn misuse_is_an_error_and_loses_nothing() {
    let mut audit = Audit::new(0);
    let (x, flag) = (audit.declare(1, Sort::Real)[0], audit.declare(1, Sort::Bool)[0]);
    audit.assert(flag);
    assert!(audit.solver.apply(Op::Add, &[x, flag]).is_err());
    assert_eq!(audit.solver.assert(x), Err(SolverError::Sort(Sort::Real)));
    assert_eq!(audit.solver.maximize(flag), Err(SolverError::Sort(Sort::Bool)));
    assert_eq!(audit.solver.pop(), Err(SolverError::NoScope));
    assert!(audit.is_sat(&[]));
    assert_eq!(audit.solver.unsat_core(), Err(SolverError::NotUnsat));
}

#[test]
fn optima_may_be_approached_or_unbounded() {
    let mut audit = Audit::new(0);
    let vars = audit.declare(2, Sort::Real);
    let below = audit.compare(Op::Lt, vars[0], 3);
    audit.assert(below);
    vars.iter().for_each(|&var| audit.solver.maximize(var).unwrap());
    assert!(audit.is_sat(&[]));
    assert_eq!(audit.solver.optima().unwrap(), [Optimum::Approached(3.into()), Optimum::Unbounded]);
}

#[test]
fn a_stopped_check_leaves_the_solver_usable() {
    let mut audit = Audit::new(0);
    audit.scoped(|audit| {
        audit.crowd(4);
        audit.solver.interrupt_handle().interrupt();
        assert_eq!(audit.solver.check(), Ok(Answer::Unknown(Unknown::Interrupted)));
        audit.solver.set_timeout(Some(Duration::ZERO));
        assert_eq!(audit.solver.check(), Ok(Answer::Unknown(Unknown::Timeout)));
        audit.solver.set_timeout(None);
        assert!(!audit.is_sat(&[]));
    });
    assert!(audit.is_sat(&[]));
}

#[test]
fn the_pareto_front_is_that_of_all_points_of_a_grid() {
    for seed in seeds(60) {
        let (mut dice, mut solver) = (Dice::new(seed), Solver::new());
        solver.set_tuning(gainfree::Tuning::shuffled(seed));
        solver.set_priority(gainfree::Priority::Pareto);
        let (x, y) = (solver.declare("x", Sort::Int), solver.declare("y", Sort::Int));
        let (mut scores, mut cells) = (Vec::new(), Vec::new());
        // The objectives are x, the negation of y, and the negated cost of the soft assertion x < y.
        for (a, b) in (0..25).map(|cell| (cell / 5, cell % 5)).filter(|_| dice.one_in(2)).chain([(0, 4)]) {
            let at = [(x, a), (y, b)].map(|(symbol, value): (Term, i64)| {
                let value = solver.number(value);
                solver.apply(Op::Eq, &[symbol, value]).unwrap()
            });
            cells.push(solver.apply(Op::And, &at).unwrap());
            scores.push([a, -b, if a < b { 0 } else { -3 }]);
        }
        let (somewhere, rising) = (solver.apply(Op::Or, &cells).unwrap(), solver.apply(Op::Lt, &[x, y]).unwrap());
        solver.assert(somewhere).and(solver.maximize(x)).and(solver.minimize(y)).unwrap();
        assert_eq!(solver.assert_soft(rising, 3, "order"), Ok(2));
        let dominates = |p: &[i64; 3], q: &[i64; 3]| p != q && p.iter().zip(q).all(|(a, b)| a >= b);
        let mut front = Vec::from_iter(scores.iter().filter(|q| !scores.iter().any(|p| dominates(p, q))));
        front.sort_unstable();
        front.dedup();
        for &[a, b, cost] in front.into_iter().rev() {
            assert_eq!(solver.check(), Ok(Answer::Sat), "seed {seed}");
            assert_eq!(solver.optima().unwrap(), [a, -b, -cost].map(|value| Optimum::Attained(value.into())));
            assert_eq!(solver.value(y), Ok(Constant::Number((-b).into())));
        }
        assert_eq!(solver.check(), Ok(Answer::Unsat), "seed {seed}");
        assert_eq!(solver.unsat_core(), Err(SolverError::Exhausted));
    }
}

#[test]
fn a_model_keeps_no_large_values_from_rows_that_are_gone() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = Solver::new();
    let [x, y] = ["x", "y"].map(|name| solver.declare(name, Sort::Int));
    let [zero, far] = [0, 1_000_000].map(|number| solver.number(number));
    let orders = [solver.apply(Op::Lt, &[zero, x, y])?, solver.apply(Op::Lt, &[zero, y, x])?];
    let apart = solver.apply(Op::Or, &orders)?;
    solver.assert(apart)?;
    let large = solver.apply(Op::Ge, &[x, far])?;
    solver.push();
    solver.assert(large)?;
    assert_eq!(solver.check()?, Answer::Sat);
    solver.pop()?;
    assert_eq!(solver.check()?, Answer::Sat);
    assert_eq!(solver.value(apart)?, Constant::Bool(true));
    let value = solver.value(x)?;
    assert!(value <= Constant::Number(2.into()), "x is {value}");
    Ok(())
}
