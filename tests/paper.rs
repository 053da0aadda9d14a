//! The examples of the paper on gainfree Leontief substitution systems, each under its label there.

#[path = "support/oracle.rs"]
mod oracle;

use gainfree::{Constraint, Greatest, Outcome, Rational, System, Unknown, Var};

/// A system of `N` variables of one sort, with the rows that `rows` writes over them.
fn system<const N: usize>(
    new_var: fn(&mut System) -> Var,
    rows: impl Fn([Var; N]) -> Vec<Constraint>,
) -> (System, [Var; N], Vec<gainfree::Handle>) {
    let mut system = System::new();
    let vars = std::array::from_fn(|_| new_var(&mut system));
    let handles = rows(vars).into_iter().map(|row| system.assert(row).unwrap()).collect();
    (system, vars, handles)
}

/// Each row's multiplier in the certificate, and the length of its cycle.
fn refute<const N: usize>(
    new_var: fn(&mut System) -> Var,
    rows: impl Fn([Var; N]) -> Vec<Constraint>,
) -> (Vec<i64>, usize) {
    let (mut system, _, handles) = system(new_var, rows);
    let Outcome::Infeasible(conflict) = system.check() else { panic!("the example is infeasible") };
    let certificate = conflict.certificate().unwrap();
    oracle::judge_certificate(certificate);
    let multiplier = |handle| {
        let entry = certificate.entries().iter().find(|entry| entry.source == handle);
        entry.map_or(0, |entry| entry.multiplier.to_i64().unwrap())
    };
    (handles.into_iter().map(multiplier).collect(), certificate.cycle().len())
}

#[test]
fn main_algo1_is_a_cycle_with_one_side_tail() {
    let rows = |[y1, y2, y3, y4]: [Var; 4]| {
        vec![y2.le(y1 + y4 - 1), y3.le(y2 + y4), y1.le(y3 + y4), y1.le(0), y2.le(0), y3.le(0), y4.le(0)]
    };
    for sort in [System::int_var, System::real_var] {
        assert_eq!(refute(sort, rows), (vec![1, 1, 1, 0, 0, 0, 3], 3));
    }
}

#[test]
fn main_algo2_is_a_chain_that_ends_in_a_headless_row() {
    let rows = |[y1, y2, y3]: [Var; 3]| {
        vec![(2 * y1 + 5 * y2 + 3 * y3).ge(64), y1.le(2 * y2 + y3 + 3), y2.le(2 * y3 + 1), y3.le(2)]
    };
    for sort in [System::int_var, System::real_var] {
        assert_eq!(refute(sort, rows), (vec![1, 2, 9, 23], 0));
    }
}

/// The last two examples differ in one constant.
fn fractional_cycle([y1, y2, y3]: [Var; 3], constant: i64) -> Vec<Constraint> {
    vec![y2.le(Rational::new(1, 2) * y1 - 3), y3.le(Rational::new(1, 3) * y2 + 1), y1.le(6 * y3 + constant)]
}

#[test]
fn main_algo3_is_a_cycle_with_fractional_weights() {
    // The multipliers (1, 3, 1/2), in whole numbers.
    assert_eq!(refute(System::real_var, |vars| fractional_cycle(vars, -2)), (vec![2, 6, 1], 3));
}

#[test]
fn main_algo4_is_feasible_and_unbounded() {
    let (mut system, vars, _) = system(System::real_var, |vars| fractional_cycle(vars, 2));
    assert_eq!(system.check(), Outcome::Feasible);
    assert_eq!(vars.map(|var| system.greatest(var)), [const { Some(Greatest::Unbounded) }; 3]);
    let rows: Vec<oracle::Row> = fractional_cycle(vars, 2).iter().map(Into::into).collect();
    oracle::judge_model(&rows, &system.model().unwrap());

    // The greatest solution is (M, M/2 - 3, M/6), which a cap of 600 for M makes visible.
    system.assert(vars[0].le(600)).unwrap();
    assert_eq!(system.check(), Outcome::Feasible);
    let expected = [600, 297, 100].map(|value| Some(Greatest::Exactly(value.into())));
    assert_eq!(vars.map(|var| system.greatest(var)), expected);
}

/// `ex:exponential-integer-feasibility-gainfree`, in which rounding descends one step at a time.
fn slow_descent(a: i64) -> (System, [Var; 2]) {
    let (up, down) = (Rational::new(a + 1, a), Rational::new(a, a + 1));
    let rows = |[y1, y2]: [Var; 2]| vec![y2.le(&up * y1 + 1), y1.le(&down * y2 - &down), y1.le(0), y2.le(0)];
    let (system, vars, _) = system(System::int_var, rows);
    (system, vars)
}

#[test]
fn exponential_integer_feasibility_is_solved_for_moderate_a() {
    for a in [1, 2, 7, 1000, 20_000] {
        let (mut system, vars) = slow_descent(a);
        assert_eq!(system.check(), Outcome::Feasible, "a = {a}");
        for var in vars {
            assert_eq!(system.greatest(var), Some(Greatest::Exactly((-a).into())));
            assert_eq!(system.model().unwrap()[var], (-a).into());
        }
    }
}

#[test]
fn exponential_integer_feasibility_meets_the_budget_for_huge_a() {
    let a = 1_000_000_000_000;
    let (mut system, [y1, y2]) = slow_descent(a);
    assert_eq!(system.check(), Outcome::Unknown(Unknown::IntegerBudget));
    assert_eq!(system.model(), None);

    // The search leaves nothing behind: from a bound near the solution, it gets there.
    system.assert(y1.le(5 - a)).unwrap();
    assert_eq!(system.check(), Outcome::Feasible);
    assert_eq!(system.greatest(y2), Some(Greatest::Exactly((-a).into())));
}
