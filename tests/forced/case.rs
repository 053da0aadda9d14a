//! A problem as terms for the solver and as rows for brute force, and the judging of the one by the other.

use gainfree::check::verify;
use gainfree::smtlib::Interpreter;
use gainfree::{Answer, Constraint, Expr, Greatest, Op, Optimum, Rational, Solver, Sort, Term, Theory, Var, proof};

use super::oracle::{self, Row, Window};
use super::random::Dice;
use super::{statistic, tuning};

/// Alternatives, each a conjunction.
pub type Choice = Vec<Vec<Constraint>>;

/// The checks by their answers, and those in which a technique has run.
#[derive(Debug, Default)]
pub struct Tally {
    pub sat: usize,
    pub unsat: usize,
    pub with_new_atoms: usize,
    pub with_exchange: usize,
    pub shortened: u64,
}

pub struct Case {
    pub dice: Dice,
    /// The sort of most variables.
    pub sort: Sort,
    /// Whether the solver gets each variable negated.
    mirrored: bool,
    solver: Solver,
    declarations: String,
    /// It only hands out variables.
    vars: Theory,
    /// The term behind each variable.
    terms: Vec<Term>,
    /// What holds whatever is asserted: the values of `ite`s, and the walls around `windows`.
    given: Vec<Choice>,
    walls: Vec<Term>,
    /// The Int variables whose values have to be tried. The others are whole at the greatest solution.
    windows: Vec<Window>,
    assertions: Vec<(Choice, Term)>,
    /// The variable to maximise, and the assertions to try one after another, each in a scope of its own.
    pub objective: Var,
    pub goals: Vec<Choice>,
}

fn satisfies(values: &[Rational], row: &Constraint) -> bool {
    let sum: Rational = row.terms().iter().map(|(var, coefficient)| coefficient * &values[var.index()]).sum();
    if row.is_strict() { sum < *row.bound() } else { sum <= *row.bound() }
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut solver = Solver::new();
        solver.set_record_proofs(seed % 8 < 4);
        solver.set_tuning(tuning(seed));
        Self {
            dice: Dice::new(seed),
            sort: if seed.is_multiple_of(2) { Sort::Int } else { Sort::Real },
            mirrored: seed % 4 < 2,
            solver,
            declarations: String::new(),
            vars: Theory::new(),
            terms: Vec::new(),
            given: Vec::new(),
            walls: Vec::new(),
            windows: Vec::new(),
            assertions: Vec::new(),
            objective: Theory::new().real_var(),
            goals: Vec::new(),
        }
    }

    fn symbol(&mut self, sort: Sort) -> Term {
        let name = format!("v{}", self.declarations.len());
        self.declarations += &format!("(declare-const {name} {sort})");
        self.solver.declare(&name, sort)
    }

    fn stand_for(&mut self, term: Term) -> Var {
        self.terms.push(if self.mirrored { self.solver.apply(Op::Sub, &[term]).unwrap() } else { term });
        self.vars.real_var()
    }

    pub fn var(&mut self) -> Var {
        let symbol = self.symbol(self.sort);
        self.stand_for(symbol)
    }

    /// An Int variable that is at most this far from 0.
    pub fn boxed(&mut self, radius: i64) -> Var {
        let symbol = self.symbol(Sort::Int);
        let var = self.stand_for(symbol);
        let walls = vec![vec![var.ge(-radius), var.le(radius)]];
        let formula = self.formula(&walls);
        self.solver.assert(formula).unwrap();
        self.walls.push(formula);
        self.given.push(walls);
        self.windows.push((var, (-radius..=radius).map(Rational::from).collect()));
        var
    }

    /// Two `ite`s of constants on one new condition, given their values if it holds and if it does not.
    pub fn either(&mut self, values: [[i64; 2]; 2]) -> [Var; 2] {
        let (condition, sign) = (self.symbol(Sort::Bool), if self.mirrored { -1 } else { 1 });
        let vars = [0, 1].map(|index| {
            let [then, otherwise] = values.map(|values| self.solver.number(sign * values[index]));
            let ite = self.solver.apply(Op::Ite, &[condition, then, otherwise]).unwrap();
            self.stand_for(ite)
        });
        let fixed = |values: [i64; 2]| {
            Vec::from_iter(vars.into_iter().zip(values).flat_map(|(var, value)| [var.le(value), var.ge(value)]))
        };
        self.given.push(values.map(fixed).to_vec());
        vars
    }

    /// `left <= right`, and now and then `<`.
    pub fn at_most(&mut self, left: impl Into<Expr>, right: impl Into<Expr>) -> Constraint {
        if self.dice.one_in(5) { left.into().lt(right) } else { left.into().le(right) }
    }

    fn formula(&mut self, choice: &Choice) -> Term {
        let Self { solver, terms, .. } = self;
        let mut conjunction = |rows: &Vec<Constraint>| {
            let mut atom = |row: &Constraint| {
                let mut summands = vec![solver.number(-row.bound())];
                for (var, coefficient) in row.terms() {
                    let factor = solver.number(coefficient.clone());
                    summands.push(solver.apply(Op::Mul, &[factor, terms[var.index()]]).unwrap());
                }
                let zero = solver.number(0);
                let sum = if row.terms().is_empty() { summands[0] } else { solver.apply(Op::Add, &summands).unwrap() };
                solver.apply(if row.is_strict() { Op::Lt } else { Op::Le }, &[sum, zero]).unwrap()
            };
            let atoms = Vec::from_iter(rows.iter().map(&mut atom));
            if let [atom] = atoms[..] { atom } else { solver.apply(Op::And, &atoms).unwrap() }
        };
        let options = Vec::from_iter(choice.iter().map(&mut conjunction));
        if let [option] = options[..] { option } else { solver.apply(Op::Or, &options).unwrap() }
    }

    /// Its label is its index.
    pub fn assert(&mut self, choice: Choice) {
        let formula = self.formula(&choice);
        self.solver.assert_named(&self.assertions.len().to_string(), formula).unwrap();
        self.assertions.push((choice, formula));
    }

    fn row(&self, constraint: &Constraint) -> Row {
        Row::from(constraint).tightened(|var| self.solver.sort(self.terms[var.index()]) == Sort::Int)
    }

    /// The greatest value of the objective under each way to make the choices of some assertions that has a solution.
    fn solutions(&self, assertions: impl Iterator<Item = usize>) -> impl Iterator<Item = Greatest> {
        let mut choices = Vec::from_iter(assertions.map(|index| &self.assertions[index].0).chain(&self.given));
        choices.sort_by_key(|choice| choice.len());
        let mut open = vec![(0, Vec::<Row>::new())];
        std::iter::from_fn(move || {
            loop {
                let (made, rows) = open.pop()?;
                let Some(choice) = choices.get(made) else {
                    let Some(mut found) = oracle::greatest_within(&rows, &self.windows, &[self.objective]) else {
                        continue;
                    };
                    return found.pop();
                };
                for option in *choice {
                    open.push((made + 1, option.iter().map(|row| self.row(row)).chain(rows.clone()).collect()));
                }
            }
        })
    }

    fn problem(&self, formulas: impl IntoIterator<Item = Term>) -> String {
        let assertions = formulas.into_iter().map(|formula| format!("(assert {})\n", self.solver.to_smtlib(formula)));
        self.declarations.clone() + &String::from_iter(assertions)
    }

    fn text(&self) -> String {
        self.problem(self.assertions.iter().map(|assertion| assertion.1).chain(self.walls.iter().copied()))
    }

    pub fn judge(mut self, tally: &mut Tally) {
        let mut goals = std::mem::take(&mut self.goals);
        let last = goals.pop().expect("there is a goal");
        for goal in goals {
            self.solver.push();
            self.assert(goal);
            self.judge_check(tally);
            self.assertions.pop();
            self.solver.pop().unwrap();
        }
        self.assert(last);
        self.judge_check(tally);
        tally.shortened += statistic(&self.solver, "shortened-clauses");
    }

    fn judge_check(&mut self, tally: &mut Tally) {
        let greatest = self.solutions(0..self.assertions.len()).max_by_key(oracle::size);
        let atoms = statistic(&self.solver, "new-atoms");
        let answer = self.solver.check().unwrap();
        assert_eq!(answer, if greatest.is_some() { Answer::Sat } else { Answer::Unsat }, "{}", self.text());
        let [new_atoms, simplex_rows, rows] =
            ["new-atoms", "simplex-rows", "rows"].map(|name| statistic(&self.solver, name));
        tally.with_new_atoms += usize::from(new_atoms > atoms);
        tally.with_exchange += usize::from(0 < simplex_rows && 3 * simplex_rows < rows);
        let Some(greatest) = greatest else {
            tally.unsat += 1;
            let proof = proof::alethe(&mut self.solver).unwrap();
            verify(&self.text(), &proof).unwrap_or_else(|error| panic!("{}\n{error}", self.text()));
            self.judge_core();
            return self.judge_interpolants();
        };
        tally.sat += 1;
        self.judge_model();
        self.solver.push();
        self.solver.maximize(self.terms[self.objective.index()]).unwrap();
        assert_eq!(self.solver.check(), Ok(Answer::Sat));
        let model = self.judge_model();
        let optimum = match greatest {
            Greatest::Exactly(value) => {
                assert_eq!(model[self.objective.index()], value, "{}", self.text());
                Optimum::Attained(value)
            }
            Greatest::Below(limit) => Optimum::Approached(limit),
            Greatest::Unbounded => Optimum::Unbounded,
        };
        assert_eq!(self.solver.optima().unwrap(), [optimum], "{}", self.text());
        self.solver.pop().unwrap();
    }

    fn judge_model(&mut self) -> Vec<Rational> {
        let value = |&term: &Term| self.solver.value(term).unwrap().as_number().unwrap().clone();
        let model = Vec::from_iter(self.terms.iter().map(value));
        for (&term, value) in self.terms.iter().zip(&model) {
            assert!(value.is_integer() || self.solver.sort(term) == Sort::Real, "{}\n{model:?}", self.text());
        }
        for choice in self.assertions.iter().map(|assertion| &assertion.0).chain(&self.given) {
            let holds = |option: &Vec<Constraint>| option.iter().all(|row| satisfies(&model, row));
            assert!(choice.iter().any(holds), "{}\n{model:?}", self.text());
        }
        model
    }

    fn judge_core(&mut self) {
        let core = self.solver.unsat_core().unwrap();
        assert_eq!(core.doubt, None);
        let members = Vec::from_iter(core.members.iter().map(|label| label.parse::<usize>().unwrap()));
        assert_eq!(self.solutions(members.iter().copied()).next(), None, "{}\n{members:?}", self.text());
        for &spare in &members {
            let rest = members.iter().copied().filter(|&member| member != spare);
            assert!(self.solutions(rest).next().is_some(), "{}\n{spare} of {members:?}", self.text());
        }
    }

    /// The assertions fall into three parts, as a sequence or as two children and their parent.
    fn judge_interpolants(&mut self) {
        let count = self.assertions.len();
        let mut ends = [0, self.dice.below(count + 1), self.dice.below(count + 1), count];
        ends.sort_unstable();
        let labels = Vec::from_iter((0..count).map(|index| index.to_string()));
        let labels = Vec::from_iter(labels.iter().map(String::as_str));
        let parents = [1 + self.dice.below(2), 2];
        let listed = [0, 1, 2].map(|part| &labels[ends[part]..ends[part + 1]]);
        let found = proof::tree_interpolants(&mut self.solver, &listed, &parents);
        let found = found.unwrap_or_else(|error| panic!("{}\n{ends:?}: {error}", self.text()));
        let mut parts =
            [0, 1, 2].map(|part| Vec::from_iter(self.assertions[ends[part]..ends[part + 1]].iter().map(|each| each.1)));
        parts[2].extend(&self.walls);
        for (part, formulas) in parts.iter().enumerate() {
            let children = (0..2).filter(|&child| parents[child] == part).map(|child| found[child]);
            let denial = found.get(part).map(|&formula| self.solver.apply(Op::Not, &[formula]).unwrap());
            let step = self.problem(children.chain(denial).chain(formulas.iter().copied()));
            let replies = Interpreter::new().execute(&format!("{step} (check-sat) (get-proof)"));
            assert!(verify(&step, &replies).is_ok(), "{}\n{ends:?}, {parents:?}, part {part}:\n{step}", self.text());
        }
        let symbols = |formulas: &[Term]| {
            let text = self.problem(formulas.iter().copied()).split_off(self.declarations.len());
            Vec::from_iter(text.split([' ', '(', ')']).filter(|word| word.starts_with('v')).map(str::to_owned))
        };
        for (cut, &formula) in found.iter().enumerate() {
            let is_below = |part: usize| part == cut || parents.get(part) == Some(&cut);
            for below in [true, false] {
                let side = (0..3).filter(|&part| is_below(part) == below).flat_map(|part| parts[part].iter().copied());
                let side = symbols(&Vec::from_iter(side));
                assert!(symbols(&[formula]).iter().all(|symbol| side.contains(symbol)), "{}\n{ends:?}", self.text());
            }
        }
    }
}
