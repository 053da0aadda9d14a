//! Gives hosts of the plugin the same random formulas, and compares their answers with brute force.
//!
//! The crate that includes this file also has the modules `batsat_host`, `oracle` and `random`.

use gainfree::{Answer, Constraint, Lit, Model, Op, Rational, Solver, Sort, Term, Theory, Unknown};

use crate::oracle;
use crate::random::{Atom, Dice, Family, Shape, seeds};

/// Returns a value for each arithmetic variable, or nothing for "unsat".
pub type Host = fn(&Formula) -> Option<Vec<Rational>>;

/// Solves clauses over a number of Boolean variables with a theory.
type Search = fn(Theory, usize, &[Vec<Lit>]) -> Result<Option<Model>, Unknown>;

/// Clauses in which an atom is negated only if it has both polarities.
#[derive(Debug)]
pub struct Formula {
    family: Family,
    /// The meaning of each Boolean variable, if it has one.
    atoms: Vec<Option<Atom>>,
    clauses: Vec<Vec<Lit>>,
}

fn lit(var: usize) -> Lit {
    Lit::from_dimacs(var as i32 + 1).unwrap()
}

fn var(lit: Lit) -> usize {
    lit.to_dimacs().unsigned_abs() as usize - 1
}

impl Formula {
    fn new(family: Family, size: usize, widths: &[usize], dice: &mut Dice) -> Self {
        let mut atoms: Vec<_> = (0..size).map(|_| (!dice.one_in(10)).then(|| family.atom(dice))).collect();
        let mut clauses = Vec::new();
        for _ in 0..size + dice.below(size) {
            let width = dice.pick(widths);
            let any_lit = |_| {
                let var = dice.below(size);
                let negated = atoms[var].as_ref().is_none_or(|atom| atom.both) && dice.one_in(2);
                if negated { !lit(var) } else { lit(var) }
            };
            clauses.push((0..width).map(any_lit).collect());
        }
        for wall in family.walls() {
            clauses.push(vec![lit(atoms.len())]);
            atoms.push(Some(wall));
        }
        Self { family, atoms, clauses }
    }

    fn constraint(&self, chosen: Lit) -> Option<Constraint> {
        let Atom { constraint, both } = self.atoms[var(chosen)].as_ref()?;
        if chosen.to_dimacs() > 0 { Some(constraint.clone()) } else { both.then(|| constraint.negated()) }
    }

    /// Whether the literals, one for each of the first variables, extend to an assignment that satisfies the
    /// clauses, and each prefix of which is accepted.
    fn extends(&self, lits: &[Lit], accept: &dyn Fn(&[Lit]) -> bool) -> bool {
        let is_false = |clause: &Vec<Lit>| clause.iter().all(|&lit| lits.get(var(lit)) == Some(&!lit));
        let extends = |next| self.extends(&[lits, &[next]].concat(), accept);
        !self.clauses.iter().any(is_false)
            && accept(lits)
            && (lits.len() == self.atoms.len() || extends(lit(lits.len())) || extends(!lit(lits.len())))
    }

    fn is_satisfiable(&self) -> bool {
        self.extends(&[], &|lits| {
            let constraints = lits.iter().filter_map(|&lit| self.constraint(lit));
            let rows: Vec<_> = constraints.map(|row| self.family.tightened(&row)).collect();
            let windows = if lits.len() == self.atoms.len() { self.family.windows() } else { Vec::new() };
            oracle::greatest_within(&rows, &windows, &[]).is_some()
        })
    }

    fn is_model(&self, values: &[Rational]) -> bool {
        let holds = |row: &Constraint| {
            let sum: Rational = row.terms().iter().map(|(var, factor)| factor * &values[var.index()]).sum();
            sum < *row.bound() || (sum == *row.bound() && !row.is_strict())
        };
        let agrees = |&last: &Lit| {
            self.atoms[var(last)].as_ref().is_none_or(|atom| holds(&atom.constraint) == (last.to_dimacs() > 0))
        };
        self.family.vars.iter().zip(values).all(|(var, value)| value.is_integer() || !var.1)
            && self.extends(&[], &|lits| lits.last().is_none_or(agrees))
    }

    /// Solves the formula by a search that drives the plugin itself.
    pub fn solve_by(&self, search: Search) -> Option<Vec<Rational>> {
        let mut theory = self.family.theory();
        for lit in (0..self.atoms.len()).flat_map(|var| [lit(var), !lit(var)]) {
            self.constraint(lit).into_iter().for_each(|row| theory.register(lit, row).unwrap());
        }
        let model = search(theory, self.atoms.len(), &self.clauses).unwrap()?;
        Some(self.family.vars.iter().map(|var| model[var.0].clone()).collect())
    }
}

pub fn batsat(formula: &Formula) -> Option<Vec<Rational>> {
    formula.solve_by(crate::batsat_host::solve)
}

fn comparison(solver: &mut Solver, vars: &[Term], row: &Constraint) -> Term {
    let mut summands = vec![solver.number(0); 2];
    for (var, coefficient) in row.terms() {
        let factor = solver.number(coefficient);
        summands.push(solver.apply(Op::Mul, &[factor, vars[var.index()]]).unwrap());
    }
    let sides = [solver.apply(Op::Add, &summands).unwrap(), solver.number(row.bound())];
    solver.apply(if row.is_strict() { Op::Lt } else { Op::Le }, &sides).unwrap()
}

/// The project's own search.
pub fn solver(formula: &Formula) -> Option<Vec<Rational>> {
    let mut solver = Solver::new();
    let declare = |&(var, int): &(gainfree::Var, bool)| {
        solver.declare(&var.to_string(), if int { Sort::Int } else { Sort::Real })
    };
    let vars: Vec<Term> = formula.family.vars.iter().map(declare).collect();
    let define = |(index, atom): (usize, &Option<Atom>)| match atom {
        Some(atom) => comparison(&mut solver, &vars, &atom.constraint),
        None => solver.declare(&format!("p{index}"), Sort::Bool),
    };
    let atoms: Vec<Term> = formula.atoms.iter().enumerate().map(define).collect();
    for clause in &formula.clauses {
        let mut options = vec![Term::FALSE];
        for &lit in clause {
            let atom = atoms[var(lit)];
            options.push(if lit.to_dimacs() > 0 { atom } else { solver.apply(Op::Not, &[atom]).unwrap() });
        }
        let clause = solver.apply(Op::Or, &options).unwrap();
        solver.assert(clause).unwrap();
    }
    match solver.check().unwrap() {
        Answer::Sat => Some(vars.iter().map(|&var| solver.value(var).unwrap().as_number().unwrap().clone()).collect()),
        Answer::Unsat => None,
        Answer::Unknown(reason) => panic!("{reason}"),
    }
}

/// Each family's shape and its numbers of Int and Real variables.
const FAMILIES: [(Shape, usize, usize); 7] = [
    (Shape::Difference, 4, 0),
    (Shape::Difference, 0, 4),
    (Shape::Difference, 2, 2),
    (Shape::NearlyDifference, 4, 0),
    (Shape::UnitPositive, 3, 0),
    (Shape::Horn, 0, 3),
    (Shape::Horn, 2, 1),
];

/// Every model is right, and every answer is that of the judge.
fn compare(hosts: &[(&str, Host)], count: u64, make: fn(usize, &mut Dice) -> Formula, judge: fn(&Formula) -> bool) {
    let mut answers = [0; 2];
    for seed in seeds(count) {
        let mut dice = Dice::new(seed);
        let formula = make(seed as usize % FAMILIES.len(), &mut dice);
        let satisfiable = judge(&formula);
        for (name, host) in hosts {
            let values = host(&formula);
            assert_eq!(values.is_some(), satisfiable, "{name} on {formula:?}");
            assert!(values.is_none_or(|values| formula.is_model(&values)), "{name}'s model of {formula:?}");
        }
        answers[usize::from(satisfiable)] += 1;
    }
    assert!(answers.iter().all(|&answers| answers >= count / 5), "unsat and sat: {answers:?}");
}

/// Small formulas, judged by brute force.
pub fn compare_with_brute_force(hosts: &[(&str, Host)]) {
    let make = |family: usize, dice: &mut Dice| {
        let (shape, ints, reals) = FAMILIES[family];
        Formula::new(Family::new(shape, ints, reals, dice), 12, &[1, 2, 2, 2, 2, 3, 3], dice)
    };
    compare(hosts, 700, make, Formula::is_satisfiable);
}

/// Formulas that take a real search. They are too large for brute force, so the hosts have to agree.
pub fn compare_with_each_other(hosts: &[(&str, Host)]) {
    let make = |family: usize, dice: &mut Dice| {
        let (shape, ints, reals) = FAMILIES[family];
        Formula::new(Family::new(shape, 2 * ints, 2 * reals, dice), 70, &[2, 3, 3, 3], dice)
    };
    compare(hosts, 140, make, |formula| batsat(formula).is_some());
}
