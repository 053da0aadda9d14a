//! Examples of what `System` promises, one promise to a test.

#[path = "support/oracle.rs"]
mod oracle;

use gainfree::{
    Certificate, Constraint, End, Entry, Expr, Greatest, Handle, Least, Outcome, Rational, System, SystemError,
    Unknown, Var,
};

fn reals<const N: usize>() -> (System, [Var; N]) {
    let mut system = System::new();
    let vars = std::array::from_fn(|_| system.real_var());
    (system, vars)
}

fn ints<const N: usize>() -> (System, [Var; N]) {
    let mut system = System::new();
    let vars = std::array::from_fn(|_| system.int_var());
    (system, vars)
}

fn assert_all<const N: usize>(system: &mut System, rows: [Constraint; N]) -> [Handle; N] {
    rows.map(|row| system.assert(row).unwrap())
}

fn greatest(system: &mut System, var: Var) -> Greatest {
    assert_eq!(system.check(), Outcome::Feasible);
    system.greatest(var).unwrap()
}

fn exactly(value: impl Into<Rational>) -> Greatest {
    Greatest::Exactly(value.into())
}

/// The certificate, however long.
fn verified(system: &mut System) -> Certificate<Handle> {
    let Outcome::Infeasible(conflict) = system.check() else { panic!("the rows are infeasible") };
    let certificate = conflict.certificate().unwrap().clone();
    assert_eq!(certificate.verify(), Ok(()));
    certificate
}

/// A certificate that is short enough for the oracle.
fn judged(system: &mut System) -> Certificate<Handle> {
    let certificate = verified(system);
    oracle::judge_certificate(&certificate);
    certificate
}

/// Sources and multipliers, by age.
fn multipliers(entries: &[Entry<Handle>]) -> Vec<(Handle, i64)> {
    let mut pairs: Vec<_> = entries.iter().map(|entry| (entry.source, entry.multiplier.to_i64().unwrap())).collect();
    pairs.sort();
    pairs
}

#[test]
fn a_refused_call_changes_nothing() {
    let (mut system, [x, y]) = ints();
    let [stale, _] = assert_all(&mut system, [x.le(1), x.le(5)]);
    system.retract(stale).unwrap();
    assert_eq!(greatest(&mut system, x), exactly(5));
    let model = system.model();

    let (_, [.., foreign]) = ints::<3>();
    assert_eq!(system.assert((x + y).le(0)), Err(SystemError::NotHorn(x, y)));
    assert_eq!(system.assert(x.le(foreign)), Err(SystemError::UnknownVar(foreign)));
    assert_eq!(system.retract(stale), Err(SystemError::StaleHandle(stale)));
    assert_eq!(system.pop(), Err(SystemError::NoScope));
    assert_eq!(system.model(), model);
    assert_eq!(system.greatest(foreign), None);
}

#[test]
fn a_stale_handle_does_not_name_the_row_in_its_place() {
    let (mut system, [x]) = ints();
    let [retracted] = assert_all(&mut system, [x.le(1)]);
    system.retract(retracted).unwrap();
    system.push();
    let [popped] = assert_all(&mut system, [x.le(2)]);
    system.pop().unwrap();
    assert_all(&mut system, [x.le(3)]);
    for handle in [retracted, popped] {
        assert_eq!(system.retract(handle), Err(SystemError::StaleHandle(handle)));
    }
    assert_eq!(greatest(&mut system, x), exactly(3));
}

#[test]
fn pop_brings_back_a_retracted_row_and_its_conflict() {
    let (mut system, [x]) = ints();
    let [cap, goal] = assert_all(&mut system, [x.le(1), x.ge(2)]);
    system.push();
    system.retract(cap).unwrap();
    assert_eq!(greatest(&mut system, x), Greatest::Unbounded);
    system.pop().unwrap();
    assert_eq!(multipliers(judged(&mut system).entries()), [(cap, 1), (goal, 1)]);
    system.retract(goal).unwrap();
    assert_eq!(greatest(&mut system, x), exactly(1));
}

#[test]
fn a_pop_brings_back_the_solution_of_its_push() {
    let (mut system, [x, y]) = ints();
    assert_all(&mut system, [(2 * x).le(y), y.le(7)]);
    assert_eq!(greatest(&mut system, x), exactly(3));
    system.push();
    let z = system.int_var();
    assert_all(&mut system, [y.le(z), z.le(0), x.ge(1)]);
    assert!(!system.check().is_feasible());
    system.pop().unwrap();
    assert_eq!([x, z].map(|var| system.greatest(var).unwrap()), [exactly(3), Greatest::Unbounded]);
    assert_eq!(system.model().unwrap()[x], 3.into());
}

#[test]
fn reasons_have_no_cycle_where_tight_rows_do() {
    let (mut system, [x, y]) = reals();
    let [_, down, cap] = assert_all(&mut system, [x.le(y), y.le(x), x.le(4)]);
    assert_eq!(greatest(&mut system, y), exactly(4));
    assert_eq!([x, y].map(|var| system.reason(var, End::Greatest)), [Some(cap), Some(down)]);
}

#[test]
fn a_certificate_names_the_rows_at_which_integers_were_rounded() {
    let (mut system, [x, y, z]) = ints();
    let [halved, _, capped] = assert_all(&mut system, [(2 * y).le(z), x.le(4 * y), (2 * z).le(15)]);
    assert_eq!(greatest(&mut system, x), exactly(12));
    let certificate = system.certify(x, End::Greatest).unwrap();
    assert_eq!(Vec::from_iter(certificate.steps().iter().map(|step| step.bound.clone())), [y.le(3), x.le(12)]);
    assert_eq!((certificate.rounded_at(), system.reason(y, End::Greatest)), (&[halved, capped][..], Some(halved)));
}

#[test]
fn the_other_end_is_known_while_every_row_has_one_tail() {
    let (mut system, [x, y, z]) = ints();
    let [_, _, sum] = assert_all(&mut system, [x.ge(1), y.ge(x + 2), z.le(x + y)]);
    assert!(system.check().is_feasible());
    assert_eq!(system.least(y), None);
    system.retract(sum).unwrap();
    assert!(system.check().is_feasible());
    assert_eq!([y, z].map(|var| system.least(var).unwrap()), [Least::Exactly(3.into()), Least::Unbounded]);
}

#[test]
fn a_copy_goes_its_own_way() {
    let (mut system, [x]) = ints();
    let [cap] = assert_all(&mut system, [x.le(1)]);
    let mut copy = system.clone();
    copy.retract(cap).unwrap();
    system.interrupt_handle().interrupt();
    assert_eq!(greatest(&mut copy, x), Greatest::Unbounded);
    assert_eq!(system.check(), Outcome::Unknown(Unknown::Interrupted));
    assert_eq!(greatest(&mut system, x), exactly(1));
}

#[test]
fn expressions_change_in_place() {
    let (_, vars) = ints::<6>();
    let mut expr = Expr::from(vars[3]);
    expr += 2 * vars[1] + 5;
    expr -= vars[3];
    expr += vars.into_iter().sum::<Expr>();
    expr *= 2;
    assert_eq!(expr, Expr::from_terms(vars.into_iter().zip([2, 6, 2, 2, 2, 2])) + 10);
}

#[test]
fn a_change_withdraws_the_solution() {
    let (mut system, [x]) = ints();
    assert_eq!(greatest(&mut system, x), Greatest::Unbounded);
    let [cap] = assert_all(&mut system, [x.le(1)]);
    assert_eq!((system.model(), system.greatest(x)), (None, None));
    assert_eq!(greatest(&mut system, x), exactly(1));
    system.retract(cap).unwrap();
    assert_eq!((system.model(), system.greatest(x)), (None, None));
}

#[test]
fn a_certificate_tells_its_cycle_in_order_from_its_supports() {
    let (mut system, [a, b, c, side, far, spare]) = ints();
    let rows = [b.le(c + side), far.le(1), a.le(b + 2 * side), spare.le(a), c.le(a - 7), side.le(2 * far)];
    let [b_c, far_cap, a_b, _, c_a, side_far] = assert_all(&mut system, rows);
    let certificate = judged(&mut system);
    let mut cycle: Vec<Handle> = certificate.cycle().iter().map(|entry| entry.source).collect();
    let start = cycle.iter().position(|&handle| handle == a_b).unwrap();
    cycle.rotate_left(start);
    assert_eq!(cycle, [a_b, b_c, c_a]);
    assert_eq!(multipliers(certificate.supports()), [(far_cap, 6), (side_far, 3)]);
    assert_eq!(certificate.sum().to_string(), "0 <= -1");
}

#[test]
fn a_false_row_without_variables_is_a_conflict_of_its_own() {
    let (mut system, [x]) = reals();
    let [_, never] = assert_all(&mut system, [x.le(x), x.lt(x)]);
    assert_eq!(multipliers(judged(&mut system).entries()), [(never, 1)]);
}

#[test]
fn a_strict_real_row_leaves_a_limit_that_no_model_reaches() {
    let (mut system, [x, y]) = reals();
    let close = y.gt(Rational::new(999_999, 1_000_000));
    assert_all(&mut system, [x.lt(1), y.lt(x), close.clone()]);
    assert_eq!(greatest(&mut system, y), Greatest::Below(Rational::ONE));
    let model = system.model().unwrap();
    assert!([x.lt(1), y.lt(x), close].iter().all(|row| model.satisfies(row)));

    assert_all(&mut system, [x.le(y)]);
    assert_eq!(judged(&mut system).sum().to_string(), "0 < 0");
}

#[test]
fn an_int_row_is_tightened() {
    let (mut system, [x, y]) = ints();
    let [above, below] = assert_all(&mut system, [(2 * x).lt(2 * y + 2), (3 * x).ge(3 * y + 1)]);
    assert_eq!((system.row(above), system.row(below)), (Ok(&x.le(y)), Ok(&y.le(x - 1))));
    assert_eq!(multipliers(judged(&mut system).cycle()), [(above, 1), (below, 1)]);
}

#[test]
fn a_conflict_that_needs_rounding_has_no_certificate() {
    let (mut system, [x, y, z]) = ints();
    // The only real solution has x = 1/2.
    let [.., goal] = assert_all(&mut system, [z.le(1), (2 * x).le(z), (2 * y).le(2 * x + z), y.ge(1)]);
    let Outcome::Infeasible(conflict) = system.check() else { panic!("x and y round down to 0") };
    assert!(conflict.needs_rounding() && conflict.certificate().is_none());
    assert_eq!(conflict.sources().len(), 4);
    system.retract(goal).unwrap();
    assert_eq!(greatest(&mut system, y), exactly(0));
}

#[test]
fn a_gain_cycle_gets_its_limit_exactly() {
    let (mut system, [x, y]) = reals();
    let [halve, back] = assert_all(&mut system, [(2 * x).le(y + 1), y.le(x)]);
    assert_eq!(greatest(&mut system, x), exactly(1));
    let [goal] = assert_all(&mut system, [y.gt(1)]);
    assert_eq!(multipliers(judged(&mut system).entries()), [(halve, 1), (back, 2), (goal, 1)]);
}

#[test]
fn a_gain_cycle_that_barely_shrinks_takes_no_longer() {
    let (mut system, [x, y]) = reals();
    assert_all(&mut system, [x.le(Rational::new(i64::MAX - 1, i64::MAX) * y + 1), y.le(x)]);
    assert_eq!(greatest(&mut system, y), exactly(i64::MAX));
}

#[test]
fn a_retract_uncovers_a_gain_cycle() {
    let (mut system, [x, y]) = reals();
    let [cap] = assert_all(&mut system, [x.le(0)]);
    assert_eq!(greatest(&mut system, x), exactly(0));
    let [_, back] = assert_all(&mut system, [(2 * x).le(y + 1), y.le(x)]);
    assert_eq!(greatest(&mut system, y), exactly(0));
    system.retract(cap).unwrap();
    assert_eq!(greatest(&mut system, y), exactly(1));
    system.retract(back).unwrap();
    assert_eq!(greatest(&mut system, x), Greatest::Unbounded);
}

#[test]
fn values_pass_the_word_size_and_come_back() {
    let (mut system, [x, y, z]) = ints();
    assert_all(&mut system, [x.le(i64::MAX), y.le(x + 1), z.le(y + i64::MIN)]);
    assert_eq!(greatest(&mut system, y), exactly(1_u64 << 63));
    assert_eq!(greatest(&mut system, z), exactly(0));
}

#[test]
fn an_interrupt_stops_one_check() {
    let (mut system, vars) = chain(5000, false);
    let interrupt = system.interrupt_handle();
    std::thread::spawn(move || interrupt.interrupt()).join().unwrap();
    // A push relaxes the waiting rows too, and has to leave the interrupt to the check.
    system.push();
    assert_eq!(system.check(), Outcome::Unknown(Unknown::Interrupted));
    assert_eq!(system.model(), None);
    assert_eq!(greatest(&mut system, vars[4999]), exactly(4999));
    system.pop().unwrap();
    assert_eq!(greatest(&mut system, vars[4999]), exactly(4999));
}

/// Long enough that recursion would overflow the stack, and quadratic work would take minutes.
const LONG: usize = 100_000;

/// `x[0] <= 0` and `x[i] <= x[i - 1] + 1`.
fn chain(length: usize, reversed: bool) -> (System, Vec<Var>) {
    let mut system = System::new();
    let vars: Vec<Var> = (0..length).map(|_| system.int_var()).collect();
    let mut rows = vec![vars[0].le(0)];
    rows.extend(vars.windows(2).map(|pair| pair[1].le(pair[0] + 1)));
    if reversed {
        rows.reverse();
    }
    for row in rows {
        system.assert(row).unwrap();
    }
    (system, vars)
}

#[test]
fn a_long_chain_is_solved_refuted_and_raised_in_either_order() {
    for reversed in [false, true] {
        let (mut system, vars) = chain(LONG, reversed);
        let (first, last, top) = (vars[0], vars[LONG - 1], LONG as i64 - 1);
        let [lower] = assert_all(&mut system, [first.le(-1)]);
        assert_eq!(greatest(&mut system, last), exactly(top - 1));
        assert_all(&mut system, [last.ge(top)]);
        assert_eq!(verified(&mut system).supports().len(), LONG + 1);
        system.retract(lower).unwrap();
        assert_eq!(greatest(&mut system, last), exactly(top));
    }
}

#[test]
fn a_long_cycle_is_found_in_either_order() {
    for reversed in [false, true] {
        let (mut system, vars) = chain(LONG, reversed);
        assert_all(&mut system, [vars[0].le(vars[LONG - 1] - LONG as i64)]);
        let certificate = verified(&mut system);
        assert_eq!((certificate.cycle().len(), certificate.supports().len()), (LONG, 0));
    }
}

#[test]
fn a_long_gain_cycle_is_solved_in_either_order() {
    for reversed in [false, true] {
        let mut system = System::new();
        let mut vars: Vec<Var> = (0..LONG).map(|_| system.real_var()).collect();
        let mut rows: Vec<Constraint> = vars.windows(2).map(|pair| pair[1].le(pair[0] + 1)).collect();
        let last = vars.pop().unwrap();
        rows.push((2 * vars[0]).le(last));
        if reversed {
            rows.reverse();
        }
        for row in rows {
            system.assert(row).unwrap();
        }
        assert_eq!(greatest(&mut system, vars[0]), exactly(LONG as i64 - 1));
    }
}

#[test]
fn a_long_row_over_a_long_chain_is_solved_in_either_order() {
    for reversed in [false, true] {
        let (mut system, vars) = chain(LONG, reversed);
        let total = system.int_var();
        assert_all(&mut system, [total.le(vars.into_iter().sum::<Expr>())]);
        assert_eq!(greatest(&mut system, total), exactly((0..LONG as i64).sum::<i64>()));
    }
}

#[test]
fn a_long_run_of_conflicts_leaves_no_work_behind() {
    for scoped in [false, true] {
        let (mut system, [x]) = ints();
        assert_all(&mut system, [x.le(0)]);
        if scoped {
            system.push();
        }
        for _ in 0..2 * LONG {
            let [goal] = assert_all(&mut system, [x.ge(1)]);
            assert!(matches!(system.check(), Outcome::Infeasible(_)));
            system.retract(goal).unwrap();
        }
        assert_eq!(greatest(&mut system, x), exactly(0));
    }
}
