//! Counts, definitions and `distinct` over a few small variables, judged by trying all their values.

use gainfree::check::verify;
use gainfree::smtlib::Interpreter;
use gainfree::{Answer, Op, Optimum, Solver, Sort, Term, Tuning, proof};

use super::random::{Dice, seeds};
use super::{statistic, tuning};

/// A term, and its value at each point. That of a formula is 0 or 1.
#[derive(Clone)]
struct Tabled {
    term: Term,
    values: Vec<i64>,
}

struct Puzzle {
    solver: Solver,
    dice: Dice,
    /// Of the numbers.
    sort: Sort,
    declarations: String,
    /// The symbols that make up a point, and those that equations define by them.
    free: Vec<Tabled>,
    defined: Vec<Tabled>,
    /// The ranges and the definitions, which hold at every point, and the labelled assertions.
    given: Vec<Term>,
    assertions: Vec<Tabled>,
}

impl Puzzle {
    /// With a Bool for each size of 0, and otherwise an Int from 0 to that.
    fn new(seed: u64, sort: Sort, sizes: &[i64]) -> Self {
        let (mut solver, (free, defined, given, assertions)) = (Solver::new(), Default::default());
        solver.set_record_proofs(seed.is_multiple_of(3));
        solver.set_tuning(tuning(seed));
        let declarations = format!("(set-logic {})", if sort == Sort::Int { "QF_LIA" } else { "QF_LRA" });
        let mut puzzle = Self { solver, dice: Dice::new(seed), sort, declarations, free, defined, given, assertions };
        let (points, mut stride) = (sizes.iter().map(|size| size.max(&1) + 1).product(), 1);
        for &size in sizes {
            let term = puzzle.declare(if size == 0 { Sort::Bool } else { Sort::Int });
            puzzle
                .free
                .push(Tabled { term, values: (0..points).map(|point| point / stride % (size.max(1) + 1)).collect() });
            stride *= size.max(1) + 1;
            if size > 0 {
                let [least, most] = [0, size].map(|end| puzzle.solver.number(end));
                puzzle.give(Op::Le, &[least, term, most]);
            }
        }
        puzzle
    }

    fn declare(&mut self, sort: Sort) -> Term {
        let name = format!("v{}", self.declarations.len());
        self.declarations += &format!("(declare-const {name} {sort})");
        self.solver.declare(&name, sort)
    }

    fn give(&mut self, op: Op, args: &[Term]) {
        let formula = self.solver.apply(op, args).unwrap();
        self.solver.assert(formula).unwrap();
        self.given.push(formula);
    }

    fn number(&mut self, value: i64) -> Tabled {
        let term = if self.sort == Sort::Int { self.solver.number(value) } else { self.solver.real(value) };
        Tabled { term, values: vec![value; self.free[0].values.len()] }
    }

    fn apply(&mut self, op: Op, args: &[Tabled]) -> Tabled {
        let at = |point: usize| {
            let values = Vec::from_iter(args.iter().map(|arg| arg.values[point]));
            match op {
                Op::Add => values.iter().sum(),
                Op::Mul | Op::And => values.iter().product(),
                Op::Not => 1 - values[0],
                Op::Or => values.contains(&1).into(),
                Op::Ite => values[2 - values[0] as usize],
                Op::Le => (values[0] <= values[1]).into(),
                Op::Gt => (values[0] > values[1]).into(),
                Op::Eq => (values[0] == values[1]).into(),
                Op::Distinct => (1..values.len()).all(|last| !values[..last].contains(&values[last])).into(),
                _ => unreachable!("no puzzle has `{op}`"),
            }
        };
        let term = self.solver.apply(op, &Vec::from_iter(args.iter().map(|arg| arg.term))).unwrap();
        Tabled { term, values: (0..args[0].values.len()).map(at).collect() }
    }

    /// A formula over one symbol.
    fn literal(&mut self) -> Tabled {
        let mut atom = self.free[self.dice.below(self.free.len())].clone();
        if self.solver.sort(atom.term) == Sort::Int {
            let zero = self.number(0);
            atom = self.apply(Op::Gt, &[atom, zero]);
        }
        if self.dice.one_in(2) { self.apply(Op::Not, &[atom]) } else { atom }
    }

    /// A weighted sum of flags, and of symbols that are defined.
    fn sum(&mut self, length: usize) -> Tabled {
        let (mut summands, weights) = (Vec::new(), self.dice.pick(&[&[1][..], &[1, -1], &[2, 4, -6], &[3, 5, 7, -11]]));
        for _ in 0..length {
            let (weight, symbol) = (self.dice.pick(weights), self.free[self.dice.below(self.free.len())].clone());
            let (weight, zero) = (self.number(weight), self.number(0));
            summands.push(match self.defined.last().cloned() {
                Some(last) if summands.is_empty() && self.dice.one_in(2) => last,
                _ if self.solver.sort(symbol.term) == Sort::Int => self.apply(Op::Mul, &[weight, symbol]),
                _ => {
                    let literal = self.literal();
                    self.apply(Op::Ite, &[literal, weight, zero])
                }
            });
        }
        self.apply(Op::Add, &summands)
    }

    fn define(&mut self) {
        let (value, term) = (self.sum(3), self.declare(self.sort));
        self.give(Op::Eq, &[term, value.term]);
        self.defined.push(Tabled { term, ..value });
    }

    /// Compares a sum with a value that it has somewhere.
    fn count(&mut self) -> Tabled {
        let length = 3 + self.dice.below(5);
        let sum = self.sum(length);
        let (op, bound) = (self.dice.pick(&[Op::Le, Op::Le, Op::Gt, Op::Gt, Op::Eq]), self.dice.pick(&sum.values));
        let bound = self.number(bound);
        self.apply(op, &[sum, bound])
    }

    /// Bounds much the same sum from both directions, with little or no room between. That takes a counting argument.
    fn opposite_counts(&mut self) -> Tabled {
        let (sum, extra) = (self.sum(9), self.sum(2));
        let (middle, other) = (self.dice.pick(&sum.values), self.apply(Op::Add, &[sum.clone(), extra.clone()]));
        let shift = self.dice.pick(&extra.values);
        let (upper, lower) = (self.number(middle), self.number(middle + shift));
        let both = [self.apply(Op::Le, &[sum, upper]), self.apply(Op::Gt, &[other, lower])];
        self.apply(Op::And, &both)
    }

    fn count_or_clause(&mut self) -> Tabled {
        let options = match self.dice.below(5) {
            0 => [self.count(), self.literal()],
            1 => [self.literal(), self.literal()],
            2 => return self.opposite_counts(),
            _ => return self.count(),
        };
        self.apply(Op::Or, &options)
    }

    fn distinct_or_count(&mut self) -> Tabled {
        if self.dice.one_in(2) {
            return self.count_or_clause();
        }
        let (start, mut terms) = (self.dice.below(self.free.len()), Vec::new());
        for place in start..start + 3 + self.dice.below(3) {
            let offset = self.dice.pick(&[0, 0, 0, 1]);
            let parts = [self.free[place % self.free.len()].clone(), self.number(offset)];
            terms.push(self.apply(Op::Add, &parts));
        }
        self.apply(Op::Distinct, &terms)
    }

    fn solutions(&self, assertions: &[usize]) -> Vec<usize> {
        let holds = |&point: &usize| assertions.iter().all(|&index| self.assertions[index].values[point] == 1);
        (0..self.free[0].values.len()).filter(holds).collect()
    }

    fn script(&self, formulas: impl Iterator<Item = Term>) -> String {
        let assertions = formulas.map(|formula| format!("\n(assert {})", self.solver.to_smtlib(formula)));
        self.declarations.clone() + &String::from_iter(assertions)
    }

    fn text(&self) -> String {
        self.script(self.given.iter().copied().chain(self.assertions.iter().map(|assertion| assertion.term)))
    }

    /// Adds assertions until there is no solution, twice, with a pop between.
    fn play(mut self, definitions: usize, assertion: fn(&mut Self) -> Tabled) -> Solver {
        for is_scoped in [true, false] {
            let sizes = (self.defined.len(), self.given.len(), self.assertions.len());
            if is_scoped {
                self.solver.push();
            }
            for _ in 0..definitions {
                self.define();
            }
            while self.assertions.len() == sizes.2 || self.judge() {
                for _ in 0..3 {
                    let formula = assertion(&mut self);
                    self.solver.assert_named(&self.assertions.len().to_string(), formula.term).unwrap();
                    self.assertions.push(formula);
                }
            }
            if is_scoped {
                self.solver.pop().unwrap();
                self.defined.truncate(sizes.0);
                self.given.truncate(sizes.1);
                self.assertions.truncate(sizes.2);
            }
        }
        self.solver
    }

    /// Returns whether there is a solution.
    fn judge(&mut self) -> bool {
        let solutions = self.solutions(&Vec::from_iter(0..self.assertions.len()));
        let expected = if solutions.is_empty() { Answer::Unsat } else { Answer::Sat };
        assert_eq!(self.solver.check().unwrap(), expected, "{}", self.text());
        if solutions.is_empty() {
            let proof = proof::alethe(&mut self.solver).unwrap();
            verify(&self.text(), &proof).unwrap_or_else(|error| panic!("{}\n{error}", self.text()));
            self.judge_core();
            self.judge_interpolant();
            return false;
        }
        self.judge_model(&solutions);
        if self.dice.one_in(3) {
            let objective = self.sum(7);
            let greatest = solutions.iter().map(|&point| objective.values[point]).max().unwrap();
            self.solver.push();
            self.solver.maximize(objective.term).unwrap();
            assert_eq!(self.solver.check(), Ok(Answer::Sat));
            assert_eq!(self.solver.optima().unwrap(), [Optimum::Attained(greatest.into())], "{}", self.text());
            assert_eq!(objective.values[self.judge_model(&solutions)], greatest, "{}", self.text());
            self.solver.pop().unwrap();
        }
        true
    }

    /// Returns the point that the model is.
    fn judge_model(&mut self, solutions: &[usize]) -> usize {
        let mut points = solutions.to_vec();
        for symbol in self.free.iter().chain(&self.defined) {
            let value = self.solver.value(symbol.term).unwrap();
            let value = value.as_bool().map(i64::from).or_else(|| value.as_number()?.to_i64());
            points.retain(|&point| Some(symbol.values[point]) == value);
        }
        *points.first().unwrap_or_else(|| panic!("{}", self.text()))
    }

    fn judge_core(&mut self) {
        let members = Vec::from_iter(
            self.solver.unsat_core().unwrap().members.iter().map(|label| label.parse::<usize>().unwrap()),
        );
        assert!(self.solutions(&members).is_empty(), "{}\n{members:?}", self.text());
        for spare in 0..members.len() {
            let rest = [&members[..spare], &members[spare + 1..]].concat();
            assert!(!self.solutions(&rest).is_empty(), "{}\n{spare} of {members:?}", self.text());
        }
    }

    /// Plain arithmetic is the judge here.
    fn judge_interpolant(&mut self) {
        let labels = Vec::from_iter((0..self.dice.below(self.assertions.len()) + 1).map(|index| index.to_string()));
        let parts = [Vec::from_iter(labels.iter().map(String::as_str)), Vec::new()];
        let found =
            proof::interpolants(&mut self.solver, &parts).unwrap_or_else(|error| panic!("{}\n{error}", self.text()));
        let (first, rest) = self.assertions.split_at(labels.len());
        let denial = self.solver.apply(Op::Not, &found).unwrap();
        for (part, others) in [(first, vec![denial]), (rest, [&self.given[..], &found].concat())] {
            let (script, mut judge) =
                (self.script(part.iter().map(|each| each.term).chain(others)), Interpreter::new());
            let mut plain = Tuning::default();
            plain.set("counts_off", 1).and_then(|()| plain.set("elimination_off", 1)).unwrap();
            judge.set_tuning(plain);
            assert_eq!(judge.execute(&format!("{script} (check-sat)")), "unsat\n", "{}\n{script}", self.text());
        }
    }
}

fn total(solvers: &[Solver], name: &str) -> u64 {
    solvers.iter().map(|solver| statistic(solver, name)).sum()
}

#[test]
fn counts_of_bools_and_binary_ints() {
    let play = |seed| Puzzle::new(seed, Sort::Int, &[0, 0, 0, 0, 0, 1, 1, 1, 1]).play(0, Puzzle::count_or_clause);
    let solvers = Vec::from_iter(seeds(30).map(play));
    assert!(total(&solvers, "relaxation-conflicts") >= 5);
}

#[test]
fn counts_with_real_weights() {
    let play = |seed| Puzzle::new(seed, Sort::Real, &[0; 9]).play(seed as usize % 2, Puzzle::count_or_clause);
    let solvers = Vec::from_iter(seeds(30).map(play));
    assert!(total(&solvers, "relaxation-conflicts") >= 5);
}

#[test]
fn chains_of_definitions() {
    let play = |seed| Puzzle::new(seed, Sort::Int, &[2, 2, 2, 2, 1, 1]).play(4, Puzzle::count_or_clause);
    let solvers = Vec::from_iter(seeds(30).map(play));
    assert!(total(&solvers, "eliminated-variables") >= 30);
}

#[test]
fn lazy_distinct_with_value_literals() {
    let play = |seed| Puzzle::new(seed, Sort::Int, &[2, 2, 3, 3, 3]).play(0, Puzzle::distinct_or_count);
    let solvers = Vec::from_iter(seeds(20).map(play));
    assert!(total(&solvers, "counts") >= 30);
}

#[test]
fn the_certificate_of_a_chain_has_each_of_its_equations() {
    let links = String::from_iter(
        (1..=9).map(|i| format!("(declare-const x{i} Real) (assert (= x{i} (- x{} u (- 1))))\n", i - 1)),
    );
    let script = format!(
        "(declare-const u Real) (declare-const x0 Real) (assert (<= 0 u 1))\n(assert (<= x0 0))\n{links}(assert (> x9 9))\n(check-sat)"
    );
    let mut session = Interpreter::new();
    session.set_tuning(tuning(0));
    let certificate = session.execute(&format!("{script} (get-farkas)"));
    verify(&script, &certificate).unwrap_or_else(|error| panic!("{certificate}\n{error}"));
    assert_eq!(certificate.matches("(<").count(), 12, "{certificate}");
}
