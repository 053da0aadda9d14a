//! Gives hosts of the plugin the same random formulas, and compares their answers with brute force.
//!
//! The crate that includes this file also has the modules `oracle` and `random`.

use gainfree::{Answer, Constraint, Lit, Model, Op, Rational, Solver, Sort, Term, Theory, Unknown};

use crate::oracle::{self, Window};
use crate::random::{Atom, Dice, Family, Shape, seeds};

/// Returns a value for each arithmetic variable, or nothing for "unsat".
pub type Host = fn(&Formula) -> Option<Vec<Rational>>;

/// Solves clauses over a number of Boolean variables with a theory.
type Search = fn(Theory, usize, &[Vec<Lit>]) -> Result<Option<Model>, Unknown>;

/// Clauses in which an atom is negated only if it has both polarities.
#[derive(Debug)]
pub struct Formula {
    family: Family,
    /// The rows that each Boolean variable implies. If there are several, none has both polarities.
    atoms: Vec<Vec<Atom>>,
    clauses: Vec<Vec<Lit>>,
}

fn lit(var: usize) -> Lit {
    Lit::from_dimacs(var as i32 + 1).unwrap()
}

fn var(lit: Lit) -> usize {
    lit.to_dimacs().unsigned_abs() as usize - 1
}

/// The rows of `y = factor * x`, of `y = value`, or of both, over boxed Int variables. Each row is whole, and they
/// have a real solution, so only the final check can find that the factor does not divide the value.
fn multiple(family: &Family, dice: &mut Dice) -> Option<Vec<Constraint>> {
    // The signs of a reversible atom over two variables keep an equation between them Horn.
    let atom = family.atom(dice);
    let [(x, ref left), (y, ref right)] = *atom.constraint.terms() else { return None };
    if !atom.both || !family.is_int(x) || !family.is_int(y) {
        return None;
    }
    let factor = dice.pick(&[2, 2, 3]) * if left.is_positive() == right.is_positive() { -1 } else { 1 };
    let value = dice.pick(&[-2, -1, 1, 2]);
    let rows = [y.le(factor * x), y.ge(factor * x), y.le(value), y.ge(value)];
    let (start, end) = dice.pick(&[(0, 4), (0, 4), (0, 2), (2, 4)]);
    Some(rows[start..end].to_vec())
}

/// The meaning of a Boolean variable: mostly one row, and else none or several.
fn meaning(family: &Family, dice: &mut Dice) -> Vec<Atom> {
    let rows = match dice.below(10) {
        0 => Vec::new(),
        1 => (0..2 + dice.below(2)).map(|_| family.atom(dice).constraint).collect(),
        2..=4 if family.windows().len() >= 2 => (0..20).find_map(|_| multiple(family, dice)).unwrap_or_default(),
        _ => return vec![family.atom(dice)],
    };
    rows.into_iter().map(|constraint| Atom { constraint, both: false }).collect()
}

impl Formula {
    fn new(family: Family, size: usize, widths: &[usize], dice: &mut Dice) -> Self {
        let mut atoms: Vec<_> = (0..size).map(|_| meaning(&family, dice)).collect();
        let mut clauses = Vec::new();
        for _ in 0..size + dice.below(size) {
            let width = dice.pick(widths);
            let any_lit = |_| {
                let var = dice.below(size);
                let negated = atoms[var].iter().all(|atom| atom.both) && dice.one_in(2);
                if negated { !lit(var) } else { lit(var) }
            };
            clauses.push((0..width).map(any_lit).collect());
        }
        // Some literal of several rows is a fact, so that a conflict may lie wholly below the current level.
        let several = atoms.iter().position(|rows| rows.len() > 3).filter(|_| dice.one_in(2));
        clauses.extend(several.map(|var| vec![lit(var)]));
        for wall in family.walls() {
            clauses.push(vec![lit(atoms.len())]);
            atoms.push(vec![wall]);
        }
        Self { family, atoms, clauses }
    }

    fn constraints(&self, chosen: Lit) -> impl Iterator<Item = Constraint> {
        self.atoms[var(chosen)].iter().filter_map(move |Atom { constraint, both }| {
            if chosen.to_dimacs() > 0 { Some(constraint.clone()) } else { both.then(|| constraint.negated()) }
        })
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

    /// Whether there is a model in which the variables of the windows are whole.
    fn has_model(&self, windows: &[Window]) -> bool {
        self.extends(&[], &|lits| {
            let constraints = lits.iter().flat_map(|&lit| self.constraints(lit));
            let rows: Vec<_> = constraints.map(|row| self.family.tightened(&row)).collect();
            let windows = if lits.len() == self.atoms.len() { windows } else { &[] };
            oracle::greatest_within(&rows, windows, &[]).is_some()
        })
    }

    fn is_model(&self, values: &[Rational]) -> bool {
        let holds = |row: &Constraint| {
            let sum: Rational = row.terms().iter().map(|(var, factor)| factor * &values[var.index()]).sum();
            sum < *row.bound() || (sum == *row.bound() && !row.is_strict())
        };
        let agrees = |&last: &Lit| {
            let atoms = &self.atoms[var(last)];
            atoms.is_empty() || atoms.iter().all(|atom| holds(&atom.constraint)) == (last.to_dimacs() > 0)
        };
        self.family.vars.iter().zip(values).all(|(var, value)| value.is_integer() || !var.1)
            && self.extends(&[], &|lits| lits.last().is_none_or(agrees))
    }

    /// Solves the formula by a search that drives the plugin itself.
    pub fn solve_by(&self, search: Search) -> Option<Vec<Rational>> {
        let mut theory = self.family.theory();
        for lit in (0..self.atoms.len()).flat_map(|var| [lit(var), !lit(var)]) {
            self.constraints(lit).for_each(|row| theory.register(lit, row).unwrap());
        }
        let model = search(theory, self.atoms.len(), &self.clauses).unwrap()?;
        Some(self.family.vars.iter().map(|var| model[var.0].clone()).collect())
    }
}

pub fn batsat(formula: &Formula) -> Option<Vec<Rational>> {
    formula.solve_by(|theory, vars, clauses| {
        let solution = gainfree::batsat::decide(&mut gainfree::Problem::new(theory, vars, clauses.to_vec()))?;
        Ok(solution.map(|(model, _)| model))
    })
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
    let define = |(index, atoms): (usize, &Vec<Atom>)| {
        let rows = Vec::from_iter(atoms.iter().map(|atom| comparison(&mut solver, &vars, &atom.constraint)));
        match rows[..] {
            [] => solver.declare(&format!("p{index}"), Sort::Bool),
            [row] => row,
            _ => solver.apply(Op::And, &rows).unwrap(),
        }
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
const FAMILIES: [(Shape, usize, usize); 8] = [
    (Shape::Difference, 4, 0),
    (Shape::Difference, 0, 4),
    (Shape::Difference, 2, 2),
    (Shape::NearlyDifference, 4, 0),
    (Shape::UnitPositive, 3, 0),
    (Shape::Horn, 0, 3),
    (Shape::Horn, 2, 1),
    (Shape::Horn, 3, 0),
];

/// Every model is right, and every answer is that of the judge.
fn compare(
    hosts: &[(&str, Host)],
    count: u64,
    make: fn(usize, &mut Dice) -> Formula,
    mut judge: impl FnMut(&Formula) -> bool,
) {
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
    let mut by_rounding = 0;
    compare(hosts, 800, make, |formula| {
        let windows = formula.family.windows();
        let satisfiable = formula.has_model(&windows);
        by_rounding += usize::from(!satisfiable && !windows.is_empty() && formula.has_model(&[]));
        satisfiable
    });
    assert!(by_rounding >= 10, "only {by_rounding} formulas are unsat over the integers alone");
}

/// Formulas that take a real search. They are too large for brute force, so the hosts have to agree.
pub fn compare_with_each_other(hosts: &[(&str, Host)]) {
    let make = |family: usize, dice: &mut Dice| {
        let (shape, ints, reals) = FAMILIES[family];
        Formula::new(Family::new(shape, 2 * ints, 2 * reals, dice), 70, &[2, 3, 3, 3], dice)
    };
    compare(hosts, 160, make, |formula| batsat(formula).is_some());
}

/// One literal implies rows without a whole solution. It is a fact, or it follows from a decision, or it is optional.
pub fn refute_one_literal_at_the_final_check(hosts: &[(&str, Host)]) {
    let family = Family::new(Shape::Horn, 2, 0, &mut Dice::new(0));
    let (x, y) = (family.vars[0].0, family.vars[1].0);
    let rows = [y.le(3 * x), y.ge(3 * x), y.le(2), y.ge(2)].map(|constraint| Atom { constraint, both: false });
    let [thirds, left, right] = [0, 1, 2].map(lit);
    for (clauses, satisfiable) in [
        (vec![vec![thirds]], false),
        (vec![vec![thirds], vec![left, right]], false),
        (vec![vec![thirds, left], vec![thirds, !left]], false),
        (vec![vec![thirds, left], vec![thirds, right]], true),
    ] {
        let formula = Formula { family: family.clone(), atoms: vec![rows.to_vec(), vec![], vec![]], clauses };
        for (name, host) in hosts {
            assert_eq!(host(&formula).is_some(), satisfiable, "{name} on {formula:?}");
        }
    }
}
