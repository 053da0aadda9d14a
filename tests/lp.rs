//! Linear programs through the library: the paper's examples, each form that is taken, refusals and the verifier.

use gainfree::lp::{Bounds, Outcome, Program, SolveError};
use gainfree::{Expr, Rational, Var};

fn numbers(text: &str) -> Vec<Rational> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

fn certified(program: &Program) -> Outcome {
    let outcome = program.solve().unwrap();
    assert_eq!(program.verify(&outcome), Ok(()), "{program:?}");
    outcome
}

/// `min c'x, Ax = b, x >= 0`
fn standard(matrix: &[&str], sides: &str, costs: &str) -> Program {
    let mut program = Program::new();
    let columns: Vec<Var> =
        (1..=numbers(costs).len()).map(|j| program.add_column(&format!("x{j}"), Bounds::at_least(0))).collect();
    let sum = |text| numbers(text).into_iter().zip(&columns).map(|(entry, &x)| entry * x).sum::<Expr>();
    for (i, (row, side)) in matrix.iter().zip(numbers(sides)).enumerate() {
        program.add_row(&format!("v{}", i + 1), sum(row), Bounds::exactly(side));
    }
    program.minimize(sum(costs));
    program
}

/// The vector divided by its first number.
fn direction(ray: &[Rational]) -> Vec<Rational> {
    ray.iter().map(|number| number / &ray[0]).collect()
}

#[test]
fn main_algo1_is_unbounded_along_its_cycle() {
    let matrix = ["-1 0 1 1 0 0 0", "1 -1 0 0 1 0 0", "0 1 -1 0 0 1 0", "-1 -1 -1 0 0 0 1"];
    let outcome = certified(&standard(&matrix, "2 3 5 7", "-1 0 0 0 0 0 0"));
    let Outcome::Unbounded { primal, primal_ray } = outcome else { panic!("{outcome:?}") };
    assert_eq!(primal, numbers("0 0 0 2 3 5 7"));
    assert_eq!(direction(&primal_ray), numbers("1 1 1 0 0 0 3"));
}

#[test]
fn main_algo2_is_unbounded_along_its_chain() {
    let outcome = certified(&standard(&["-2 1 0 0", "-5 -2 1 0", "-3 -1 -2 1"], "1 10 100", "-64 3 1 2"));
    let Outcome::Unbounded { primal, primal_ray } = outcome else { panic!("{outcome:?}") };
    // (0, b1, 2 b1 + b2, 5 b1 + 2 b2 + b3)
    assert_eq!(primal, numbers("0 1 12 125"));
    assert_eq!(direction(&primal_ray), numbers("1 2 9 23"));
}

/// The matrix of the inequalities of the last two examples.
const FRACTIONAL_CYCLE: [&str; 3] = ["-1/2 0 1", "1 -1/3 0", "0 1 -6"];

#[test]
fn main_algo3_is_infeasible_on_both_sides_unless_nothing_is_demanded() {
    let outcome = certified(&standard(&FRACTIONAL_CYCLE, "0 0 1", "-3 1 -2"));
    let Outcome::BothInfeasible { primal_ray, dual_ray } = outcome else { panic!("{outcome:?}") };
    assert_eq!(direction(&primal_ray), numbers("1 3 1/2"));
    assert_eq!(direction(&dual_ray), numbers("1 1/2 1/6"));

    let outcome = certified(&standard(&FRACTIONAL_CYCLE, "0 0 0", "-3 1 -2"));
    assert!(matches!(outcome, Outcome::Unbounded { primal, .. } if primal == numbers("0 0 0")));
}

#[test]
fn main_algo4_is_infeasible_with_an_unbounded_dual_unless_nothing_is_demanded() {
    let outcome = certified(&standard(&FRACTIONAL_CYCLE, "1 2 3", "-3 1 2"));
    let Outcome::Infeasible { dual_ray, .. } = outcome else { panic!("{outcome:?}") };
    assert_eq!(direction(&dual_ray), numbers("1 1/2 1/6"));

    let outcome = certified(&standard(&FRACTIONAL_CYCLE, "0 0 0", "-3 1 2"));
    assert!(matches!(outcome, Outcome::Optimal { objective, .. } if objective.is_zero()));
}

#[test]
fn the_hypergraph_example_has_an_optimum() {
    let matrix = ["-1/2 0 1 1 0", "1 -1/3 0 0 0", "0 1 -9 0 1", "-1/3 -3 -1 0 0"];
    let outcome = certified(&standard(&matrix, "1 0 1 0", "-6 5 3 -4 2"));
    let Outcome::Optimal { objective, primal, .. } = outcome else { panic!("{outcome:?}") };
    assert_eq!((objective, primal), ((-2).into(), numbers("0 0 0 1 1")));
}

/// The optimum, or the name of the outcome.
fn answer(text: &str) -> String {
    match certified(&text.parse().unwrap()) {
        Outcome::Optimal { objective, .. } => objective.to_string(),
        Outcome::Infeasible { .. } => "infeasible".into(),
        Outcome::Unbounded { .. } => "unbounded".into(),
        Outcome::BothInfeasible { .. } => "both infeasible".into(),
    }
}

#[test]
fn each_form_is_answered_as_it_was_written() {
    let cases = [
        ("min 5  st  end", "5"),
        ("min - x  st  end", "unbounded"),
        ("max 7 - 3 x - y  st a: 2 x + y >= 3  end", "4"),
        ("min x + y  st a: - 2 x + y = -3  b: - y <= -1  end", "3"),
        ("min - x  st a: 2 <= x - y <= 5  b: y <= 0  end", "-5"),
        ("min x + y  st lo: x + y >= 2  up: x + y <= 5  b: z - x = 0  end", "2"),
        ("max x + 2 y  st up: x + y <= 5  lo: y + x >= 2  b: z - x = 0  end", "10"),
        ("min x + 3 y  st a: x + y >= 4  bounds y >= 1  end", "6"),
        ("min make - 3 sell  st a: make - sell = 1  bounds sell <= 4  end", "-7"),
        ("min x + y  st a: x - 0.5 y = 1  b: y - 0.5 x = 1  end", "4"),
        ("max x + y  st a: x - 2 y <= 1  b: y <= 3  c: x - y <= 9  bounds x free  y free  end", "10"),
        ("min x + y  st a: x - y - z >= 1  b: y >= 2  c: x - 2 y >= 0  bounds z >= 3  end", "8"),
        ("min x  st a: x >= 1  bounds 3 <= x <= 2  end", "infeasible"),
        ("min - y  st a: 0 x >= 1  end", "both infeasible"),
    ];
    for (text, expected) in cases {
        assert_eq!(answer(text), expected, "{text}");
    }
}

#[test]
fn numbers_outgrow_machine_words() {
    let rows: String = (0..40).map(|i| format!("r{i}: x{} - 10 x{i} = 0\n", i + 1)).collect();
    assert_eq!(answer(&format!("min x40 st first: x0 = 1\n{rows}end")), format!("1{}", "0".repeat(40)));
}

#[test]
fn integer_columns_are_solved_on_unit_positive_integral_data() {
    assert_eq!(answer("min 0.5 x + 0.25 y  st a: x - 3 y >= 1  b: y >= 2  general x y  end"), "4");
    assert_eq!(answer("max x  st a: x - 2 y <= 1  b: y <= 3  c: x <= 9  general x y  end"), "7");
    // Row a fits either way round, but only negated does it leave x without the positive entry 2.
    assert_eq!(answer("min x  st a: 2 x - 2 y = 0  b: - 2 y + z = 1  general x  end"), "0");
}

#[test]
fn other_integer_columns_are_refused_with_the_reason() {
    let cases = [
        ("min x  st a: 2 x >= 3  general x  end", "column x has the positive entry 2, not 1"),
        ("min x  st a: x >= 1.5  general x  end", "the right side of row a is not whole"),
        ("min x  st a: x >= 1  bounds x >= 0.5  general x  end", "the bounds of column x are not whole"),
        (
            "min x + y  st a: x - 0.5 y >= 0  b: y >= 1  general x y  end",
            "column y has an entry that is no whole multiple of its positive entry",
        ),
    ];
    for (text, fault) in cases {
        assert_eq!(text.parse::<Program>().unwrap().solve(), Err(SolveError::NotIntegral(fault.into())));
    }
}

#[test]
fn any_signs_are_solved_and_only_with_integer_columns_refused() {
    let cases = [
        ("min x + y  st a: x + 2 y >= 1  b: 2 x + y >= 1  end", "column x has positive entries in row a and row b"),
        (
            "min x + y  st a: x + 2 y >= 1  b: - 2 x - y <= -1  end",
            "column x has positive entries in row a and row b (negated for its right side)",
        ),
        (
            "min x + 2 y  st a: x + y >= 5  bounds x <= 9  end",
            "column x has two bounds, between which the right side of row a can change its sign",
        ),
    ];
    for ((text, start), optimum) in cases.into_iter().zip(["2/3", "2/3", "5"]) {
        let program: Program = text.parse().unwrap();
        let outcome = program.solve().unwrap();
        assert_eq!(program.verify(&outcome), Ok(()));
        assert!(matches!(outcome, Outcome::Optimal { objective, .. } if objective.to_string() == optimum), "{text}");
        let refusal = text.replace("end", "general x  end").parse::<Program>().unwrap().solve().unwrap_err();
        let SolveError::NotLeontief(fault) = &refusal else { panic!("{refusal}") };
        assert!(fault.starts_with(start) && fault.contains("; nor is it in dual form: row a limits"), "{fault}");
    }
}

#[test]
fn the_verifier_names_each_fault() {
    let program: Program = "min 2 x + 3 y  st a: x + y >= 2  general y  end".parse().unwrap();
    let optimal = |objective: i64, primal, dual| Outcome::Optimal {
        objective: objective.into(),
        primal: numbers(primal),
        dual: numbers(dual),
    };
    let unbounded = |ray| Outcome::Unbounded { primal: numbers("2 0"), primal_ray: numbers(ray) };
    let infeasible = |ray| Outcome::Infeasible { dual: numbers("0"), dual_ray: numbers(ray) };
    assert_eq!(program.verify(&optimal(4, "2 0", "2")), Ok(()));
    let cases = [
        (optimal(4, "2", "2"), "the primal solution has 1 numbers, not 2"),
        (optimal(4, "2 0", "2 0"), "the dual solution has 2 numbers, not 1"),
        (optimal(2, "1 0", "1"), "the primal solution gives row a the value 1, but the bound is 2"),
        (optimal(3, "3 -1", "3/2"), "the primal solution gives column y the value -1, but the bound is 0"),
        (optimal(4, "3/2 1/2", "2"), "the primal solution gives the integer column y the value 1/2"),
        (optimal(5, "2 0", "2"), "the primal solution has the value 4, but the objective is 5"),
        (optimal(6, "0 2", "2"), "the dual solution has the value 4, but the objective is 6"),
        (optimal(6, "0 2", "3"), "the dual solution needs an upper bound on column x, which has none"),
        (unbounded("0 0"), "the primal ray changes the objective by 0, which is no improvement"),
        (unbounded("1 -1"), "the primal ray gives column y the value -1, but the bound is 0"),
        (infeasible("0"), "the dual ray sums to 0 >= 0, which is no contradiction"),
        (infeasible("-1"), "the dual ray needs an upper bound on row a, which has none"),
    ];
    for (claim, fault) in cases {
        assert_eq!(program.verify(&claim).unwrap_err().to_string(), fault);
    }
}
