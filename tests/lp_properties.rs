//! Seeded random programs. The verifier is the judge, since a certificate that it accepts settles the answer.

use std::collections::HashMap;
use std::mem::discriminant;

use gainfree::lp::{Bounds, Outcome, Program, SolveError};
use gainfree::{Expr, Rational, Var};
use quickcheck::Gen;

fn pick<T: Clone>(random: &mut Gen, choices: &[T]) -> T {
    random.choose(choices).unwrap().clone()
}

/// `min c'x, Ax = b, x >= 0`, by columns.
struct Leontief {
    sides: Vec<i64>,
    columns: Vec<(i64, Vec<i64>)>,
}

impl Leontief {
    fn new(random: &mut Gen, heads: &[i64]) -> Self {
        let sides: Vec<i64> = (0..pick(random, &[1, 2, 4, 7])).map(|_| pick(random, &[0, 0, 1, 5])).collect();
        let places: Vec<usize> = (0..sides.len()).collect();
        let least_cost = pick(random, &[0, -4]);
        let columns = (0..pick(random, &[1, 2, 3]) * sides.len()).map(|_| {
            let mut entries: Vec<i64> = sides.iter().map(|_| pick(random, &[0, 0, 0, 0, -1, -2])).collect();
            entries[pick(random, &places)] = pick(random, heads);
            (least_cost + pick(random, &[0, 1, 3, 6, 9]), entries)
        });
        Self { columns: columns.collect(), sides }
    }

    /// The program itself, with some rows negated.
    fn primal(&self, random: &mut Gen, integer: bool) -> Program {
        let mut program = Program::new();
        let amounts = add_columns(&mut program, self.columns.len(), &Bounds::at_least(0), integer);
        for (row, side) in self.sides.iter().enumerate() {
            let sign = pick(random, &[1, -1]);
            let sum = dot(self.columns.iter().map(|column| sign * column.1[row]), &amounts);
            program.add_row(&format!("r{row}"), sum, Bounds::exactly(sign * side));
        }
        program.minimize(dot(self.columns.iter().map(|column| column.0), &amounts));
        program
    }

    /// `max b'y, A'y <= c`
    fn dual(&self, integer: bool) -> Program {
        let mut program = Program::new();
        let prices = add_columns(&mut program, self.sides.len(), &Bounds::FREE, integer);
        for (row, (cost, entries)) in self.columns.iter().enumerate() {
            program.add_row(&format!("r{row}"), dot(entries.iter().copied(), &prices), Bounds::at_most(*cost));
        }
        program.maximize(dot(self.sides.iter().copied(), &prices));
        program
    }
}

fn add_columns(program: &mut Program, count: usize, bounds: &Bounds, integer: bool) -> Vec<Var> {
    let columns: Vec<Var> = (0..count).map(|j| program.add_column(&format!("x{j}"), bounds.clone())).collect();
    columns.iter().filter(|_| integer).for_each(|&column| program.set_integer(column));
    columns
}

fn dot(factors: impl Iterator<Item = i64>, columns: &[Var]) -> Expr {
    factors.zip(columns).map(|(factor, &column)| factor * column).sum()
}

#[test]
fn a_program_and_its_dual_have_matching_certified_outcomes() {
    let mut seen = HashMap::new();
    for seed in 0..3000 {
        let random = &mut Gen::from_size_and_seed(8, seed);
        let integer = seed % 3 == 0;
        let data = Leontief::new(random, if integer { &[0, 1, 1, 1] } else { &[0, 1, 1, 2, 3, 7] });
        let [primal, dual] = [data.primal(random, integer), data.dual(integer)].map(|program| {
            let outcome = program.solve().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert_eq!(program.verify(&outcome), Ok(()), "seed {seed}");
            outcome
        });
        match (&primal, &dual) {
            (Outcome::Optimal { objective: least, .. }, Outcome::Optimal { objective: greatest, .. }) => {
                assert_eq!(least, greatest, "seed {seed}");
            }
            (Outcome::Infeasible { .. }, Outcome::Unbounded { .. })
            | (Outcome::Unbounded { .. }, Outcome::Infeasible { .. })
            | (Outcome::BothInfeasible { .. }, Outcome::BothInfeasible { .. }) => {}
            _ => panic!("seed {seed}: {primal:?} beside {dual:?}"),
        }
        *seen.entry(discriminant(&primal)).or_insert(0) += 1;
    }
    assert!(seen.len() == 4 && seen.values().all(|&count| count > 100), "{seen:?}");
}

fn any_bounds(random: &mut Gen) -> Bounds {
    let mut number = || Rational::new(pick(random, &[-6, -2, 0, 0, 0, 1, 2, 4, 8]), 2);
    let (a, b) = (number(), number());
    let (lower, upper) = ((&a).min(&b), (&a).max(&b));
    let choices = [
        Bounds::FREE,
        Bounds::at_least(0),
        Bounds::at_least(&a),
        Bounds::at_most(&a),
        Bounds::exactly(&a),
        Bounds::between(lower, upper),
        Bounds::between(&a, &b),
    ];
    pick(random, &choices)
}

#[test]
fn any_program_is_certified_unless_it_has_integer_columns() {
    let (mut certified, mut refused) = (0, 0);
    for seed in 0..20_000 {
        let random = &mut Gen::from_size_and_seed(8, seed);
        let mut program = Program::new();
        let (mut columns, mut has_integer) = (Vec::new(), false);
        for j in 0..pick(random, &[0, 1, 2, 3, 4, 5]) {
            columns.push(program.add_column(&format!("x{j}"), any_bounds(random)));
            if pick(random, &[true, false, false, false, false, false]) {
                program.set_integer(columns[j]);
                has_integer = true;
            }
        }
        let any_sum =
            |random: &mut Gen| dot(std::iter::repeat_with(|| pick(random, &[0, 0, 0, 1, -1, 2, -3])), &columns) + 1;
        for i in 0..pick(random, &[0, 1, 2, 3, 4]) {
            program.add_row(&format!("r{i}"), any_sum(random), any_bounds(random));
        }
        if seed % 2 == 0 {
            program.minimize(any_sum(random));
        } else {
            program.maximize(any_sum(random));
        }
        match program.solve() {
            Ok(outcome) => {
                assert_eq!(program.verify(&outcome), Ok(()), "seed {seed}");
                certified += 1;
            }
            Err(SolveError::NotLeontief(_) | SolveError::NotIntegral(_)) if has_integer => refused += 1,
            Err(error) => panic!("seed {seed}: {error}"),
        }
    }
    assert!(certified > 5000 && refused > 1000, "{certified} certified, {refused} refused");
}
