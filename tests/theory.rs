//! The plugin's protocol, as docs/embedding.md states it: what each call promises, and each misuse.

use gainfree::{Constraint, Expr, Lit, Rational, Theory, TheoryError, Unknown, Var, Verdict};

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

fn assign(theory: &mut Theory, numbers: &[i32]) {
    numbers.iter().for_each(|&number| theory.assign(lit(number)).unwrap());
}

fn decide(theory: &mut Theory, number: i32) {
    theory.open_level();
    assign(theory, &[number]);
}

fn sorted(clause: &[Lit]) -> Vec<i32> {
    let mut numbers: Vec<i32> = clause.iter().map(|lit| lit.to_dimacs()).collect();
    numbers.sort_unstable();
    numbers
}

fn conflict(verdict: Verdict) -> Vec<i32> {
    let Verdict::Conflict(clause) = verdict else { panic!("{verdict:?} is no conflict") };
    sorted(&clause)
}

/// Literal 1 implies `x <= 2y + 1`, 2 is `y <= 3`, 3 implies `x >= 8`, and 4 implies `y <= 0`.
fn growth() -> (Theory, Var, Var) {
    let mut theory = Theory::new();
    let (x, y) = (theory.int_var(), theory.int_var());
    theory.register(lit(1), x.le(2 * y + 1)).unwrap();
    theory.register_both(lit(2), y.le(3)).unwrap();
    theory.register(lit(3), x.ge(8)).unwrap();
    theory.register(lit(4), y.le(0)).unwrap();
    (theory, x, y)
}

/// Literals 1 and 2 make an Int equal to a Real, which 3 and 4 put strictly between 0 and `limit`. All are true.
fn gap(limit: Rational) -> (Theory, Var) {
    let mut theory = Theory::new();
    let (whole, real) = (theory.int_var(), theory.real_var());
    for (number, row) in (1..).zip([whole.le(real), whole.ge(real), real.gt(0), real.lt(limit)]) {
        theory.register(lit(number), row).unwrap();
        decide(&mut theory, number);
    }
    (theory, whole)
}

#[test]
fn a_theory_moves_to_another_thread_in_the_middle_of_a_search() {
    let (mut theory, ..) = growth();
    assign(&mut theory, &[1, 2]);
    assert_eq!(theory.check(), Verdict::Consistent);
    let propagation = std::thread::spawn(move || theory.next_propagation()).join().unwrap();
    assert_eq!(propagation, Some(lit(-3)));
}

#[test]
fn literals_are_dimacs_numbers_of_limited_size() {
    for number in [1, -1, 1 << 28, -(1 << 28)] {
        assert_eq!((!lit(number)).to_dimacs(), -number);
    }
    for number in [0, (1 << 28) + 1, i32::MAX, i32::MIN] {
        assert_eq!(Lit::from_dimacs(number), None);
    }
}

#[test]
fn a_conflict_is_minimal_and_has_multipliers() {
    let (mut theory, ..) = growth();
    assign(&mut theory, &[9, 1, 2, 2, 3]);
    assert_eq!(conflict(theory.check()), [-3, -2, -1]);
    assert_eq!(conflict(theory.final_check()), [-3, -2, -1]);
    let certified = theory.certify(&[-1, -2, -3].map(lit)).unwrap();
    for entry in certified.certificate().unwrap().entries() {
        assert_eq!(entry.multiplier, Rational::from(if entry.source == lit(2) { 2 } else { 1 }));
    }
    assert_eq!(sorted(certified.sources()), [1, 2, 3]);
}

#[test]
fn a_negation_implies_only_what_was_registered_for_it() {
    let (mut theory, ..) = growth();
    assign(&mut theory, &[-4, -1, 3, 2]);
    assert_eq!(theory.final_check(), Verdict::Consistent);
    let (mut theory, ..) = growth();
    assign(&mut theory, &[4, -2]);
    assert_eq!(conflict(theory.check()), [-4, 2]);
}

#[test]
fn a_constraint_without_variables_is_true_or_false() {
    let mut theory = Theory::new();
    theory.register_both(lit(1), Expr::from(0).lt(0)).unwrap();
    decide(&mut theory, 1);
    assert_eq!(conflict(theory.check()), [-1]);
    theory.backtrack(0).unwrap();
    decide(&mut theory, -1);
    assert_eq!(theory.final_check(), Verdict::Consistent);
}

#[test]
fn a_late_registration_lasts_as_long_as_its_literal() {
    let (mut theory, x, _) = growth();
    decide(&mut theory, 5);
    decide(&mut theory, 6);
    theory.register(lit(5), x.le(7)).unwrap();
    theory.backtrack(1).unwrap();
    decide(&mut theory, 3);
    assert_eq!(conflict(theory.check()), [-5, -3]);
    theory.backtrack(0).unwrap();
    decide(&mut theory, 3);
    assert_eq!(theory.final_check(), Verdict::Consistent);
}

#[test]
fn an_explanation_is_of_the_time_of_its_propagation() {
    let (mut theory, ..) = growth();
    assign(&mut theory, &[1]);
    decide(&mut theory, 2);
    assert_eq!(theory.check(), Verdict::Consistent);
    assert_eq!([theory.next_propagation(), theory.next_propagation()], [Some(lit(-3)), None]);
    assign(&mut theory, &[-3]);
    decide(&mut theory, 4);
    assert_eq!(theory.check(), Verdict::Consistent);
    let clause = theory.explain(lit(-3)).unwrap();
    assert_eq!((clause[0], sorted(&clause[1..])), (lit(-3), vec![-2, -1]));

    for never in [3, 2, 1000].map(lit) {
        assert_eq!(theory.explain(never), Err(TheoryError::NotPropagated(never)));
    }
    theory.backtrack(0).unwrap();
    assert_eq!(theory.explain(lit(-3)), Err(TheoryError::NotPropagated(lit(-3))));
}

#[test]
fn a_phase_follows_the_values() {
    let (mut theory, ..) = growth();
    assign(&mut theory, &[1, 4]);
    assert_eq!(theory.check(), Verdict::Consistent);
    let phases = [2, -2, 3, -3, 1000].map(|number| theory.suggest_phase(lit(number)));
    assert_eq!(phases, [Some(true), Some(false), Some(false), Some(true), None]);
}

#[test]
fn a_pop_forgets_variables_and_registrations() {
    let (mut theory, x, _) = growth();
    assign(&mut theory, &[3]);
    theory.push();
    let inner = theory.real_var();
    theory.register(lit(3), x.le(0)).unwrap();
    assert_eq!(conflict(theory.check()), [-3]);
    theory.pop().unwrap();
    assert_eq!((theory.level(), theory.final_check()), (0, Verdict::Consistent));
    assert_eq!(theory.value(inner), Err(TheoryError::UnknownVar(inner)));
    assert_eq!(theory.register(lit(5), inner.le(x)), Err(TheoryError::UnknownVar(inner)));
    assert_eq!(theory.register_both(lit(5), x.le(inner)), Err(TheoryError::UnknownVar(inner)));
    assert_eq!(theory.suggest_phase(lit(5)), None);
    assert_eq!(theory.pop(), Err(TheoryError::NoScope));
}

#[test]
fn a_refused_assignment_or_backtrack_changes_nothing() {
    let (mut theory, _, y) = growth();
    decide(&mut theory, 2);
    assert_eq!(theory.assign(lit(-2)), Err(TheoryError::Contradictory(lit(-2))));
    assert_eq!(theory.backtrack(2), Err(TheoryError::BadLevel(2)));
    theory.push();
    assert_eq!(theory.backtrack(1), Err(TheoryError::BadLevel(1)));
    assert_eq!(theory.backtrack(2), Ok(()));
    assert_eq!((theory.level(), theory.final_check()), (2, Verdict::Consistent));
    assert!(theory.model().unwrap().satisfies(&y.le(3)));
}

#[test]
fn only_a_conflict_is_certified() {
    let (theory, ..) = growth();
    for clause in [&[][..], &[lit(-1), lit(-2)], &[lit(1000)]] {
        assert_eq!(theory.certify(clause), Err(TheoryError::NoConflict));
    }
}

#[test]
fn there_is_no_model_after_a_change_or_a_conflict() {
    let changes: [fn(&mut Theory, Var); 4] = [
        |theory, _| assign(theory, &[3]),
        |theory, x| theory.register(lit(1), x.le(0)).unwrap(),
        |theory, _| assert_eq!(theory.int_var().index(), 2),
        |theory, _| {
            assign(theory, &[3]);
            assert_eq!(conflict(theory.check()), [-3, -2, -1]);
        },
    ];
    for change in changes {
        let (mut theory, x, _) = growth();
        assign(&mut theory, &[1, 2]);
        assert_eq!(theory.final_check(), Verdict::Consistent);
        change(&mut theory, x);
        assert_eq!(theory.value(x), Err(TheoryError::NoModel));
    }
}

#[test]
#[should_panic(expected = "index out of bounds")]
fn a_model_has_no_value_for_a_newer_variable() {
    let mut theory = Theory::new();
    assert_eq!(theory.final_check(), Verdict::Consistent);
    theory.model().unwrap().clone().evaluate(&theory.int_var().into());
}

#[test]
fn only_a_final_check_rounds() {
    let (mut theory, _) = gap(Rational::ONE);
    assert_eq!(theory.check(), Verdict::Consistent);
    assert_eq!(conflict(theory.final_check()), [-4, -3, -2, -1]);
    assert!(theory.certify(&[-1, -2, -3, -4].map(lit)).unwrap().needs_rounding());
}

#[test]
fn there_is_no_model_after_a_failed_final_check() {
    let (mut theory, whole) = gap(Rational::ONE);
    assert_eq!(conflict(theory.final_check()).len(), 4);
    assert_eq!(theory.value(whole), Err(TheoryError::NoModel));
    assert_eq!(theory.check(), Verdict::Consistent);
    assert!(!theory.value(whole).unwrap().is_integer());
}

#[test]
fn a_final_model_outlasts_a_level_that_adds_nothing() {
    let (mut theory, whole) = gap(Rational::new(3, 2));
    assert_eq!(theory.final_check(), Verdict::Consistent);
    decide(&mut theory, 9);
    theory.backtrack(4).unwrap();
    assert_eq!(theory.value(whole), Ok(Rational::ONE));
}

#[test]
fn an_interruption_stops_one_check() {
    let (mut theory, whole) = gap(Rational::new(3, 2));
    theory.interrupt_handle().interrupt();
    assert_eq!(theory.final_check(), Verdict::Unknown(Unknown::Interrupted));
    assert_eq!(theory.final_check(), Verdict::Consistent);
    assert_eq!(theory.value(whole), Ok(Rational::ONE));
}

#[test]
fn constraints_that_are_not_horn_are_decided() {
    let mut theory = Theory::new();
    let [x, y, z] = [(); 3].map(|()| theory.real_var());
    // The first two fit under no signs together, and contradict each other.
    for (number, row) in (1..).zip([(x + y + z).le(0), (x + y + z).ge(1), x.le(0), x.ge(1)]) {
        theory.register(lit(number), row).unwrap();
    }
    decide(&mut theory, 1);
    assert_eq!(theory.final_check(), Verdict::Consistent);
    decide(&mut theory, 2);
    assert_eq!(conflict(theory.check()), [-2, -1]);
    assert_eq!(theory.minimize(&[-3, -2, -1].map(lit)).unwrap(), [-2, -1].map(lit));
    theory.backtrack(1).unwrap();
    assign(&mut theory, &[3, 4]);
    assert_eq!(conflict(theory.final_check()), [-4, -3]);
}

#[test]
fn a_host_that_gives_no_fresh_literal_still_gets_an_answer() {
    for refusal in [None, Some(lit(1)), Some(lit(-3))] {
        let mut theory = Theory::new();
        let [x, y, z] = [(); 3].map(|()| theory.int_var());
        let rows = [(x + y).le(2 * z), (x + y).ge(2 * z), (x - y).le(1), (x - y).ge(1)];
        for (number, row) in (1..).zip(rows) {
            theory.register(lit(number), row).unwrap();
            decide(&mut theory, number);
        }
        assert_eq!(conflict(theory.final_check_or_split(|_| refusal).unwrap()), [-4, -3, -2, -1]);
    }
}

/// Int or Real variables that are all shared, after `rows` of them were found consistent and they were separated.
fn classes_after_separation(count: usize, int: bool, rows: impl Fn(&[Var]) -> Vec<Constraint>) -> Vec<Vec<usize>> {
    let mut theory = Theory::new();
    let vars = Vec::from_iter((0..count).map(|_| if int { theory.int_var() } else { theory.real_var() }));
    let (fact, rows) = (Lit::from_dimacs(1).unwrap(), rows(&vars));
    for row in &rows {
        theory.register(fact, row.clone()).unwrap();
    }
    for &var in &vars {
        theory.share(var).unwrap();
    }
    theory.assign(fact).unwrap();
    assert_eq!(theory.final_check(), Verdict::Consistent);
    theory.separate().unwrap();
    let model = theory.model().unwrap();
    assert!(rows.iter().all(|row| model.satisfies(row)) && vars.iter().all(|&var| !int || model[var].is_integer()));
    let classes = theory.equal_in_model().unwrap();
    classes.iter().map(|class| class.iter().map(|shared| shared.index()).collect()).collect()
}

#[test]
fn shared_terms_with_room_are_moved_apart() {
    let chain = |vars: &[Var]| Vec::from_iter(vars.windows(2).map(|pair| pair[0].le(pair[1])));
    let boxed = |vars: &[Var], most: i64| Vec::from_iter(vars.iter().flat_map(|&var| [var.ge(0), var.le(most)]));
    // No further row, one that needs the Horn engine, and two that need the simplex.
    type Rows = fn(&[Var]) -> Vec<Constraint>;
    let extras: [Rows; 3] = [
        |_| Vec::new(),
        |vars| vec![vars[0].le(vars[1] + vars[2] + 5000)],
        |vars| vec![(vars[0] + vars[1]).le(vars[2] + vars[3] + 5000), (vars[0] + vars[1] + 5000).ge(vars[2] + vars[3])],
    ];
    for (extra, int) in extras.into_iter().flat_map(|extra| [(extra, true), (extra, false)]) {
        let apart = |rows: &dyn Fn(&[Var]) -> Vec<Constraint>| {
            classes_after_separation(200, int, |vars| [rows(vars), extra(vars)].concat()).is_empty()
        };
        assert!(apart(&|_| Vec::new()));
        assert!(apart(&chain));
        assert!(apart(&|vars| boxed(vars, if int { 199 } else { 1 })));
        assert!(apart(&|vars| [chain(vars), boxed(vars, if int { 199 } else { 1 })].concat()));
    }
}

#[test]
fn tied_variables_move_together() {
    let cycles = |vars: &[Var]| {
        let cycle = |three: &[Var]| [three[0].le(three[1] + 1), three[1].le(three[2] - 1), three[2].le(three[0])];
        Vec::from_iter(vars.chunks(3).flat_map(cycle))
    };
    let expected = Vec::from_iter((0..100).map(|cycle| vec![3 * cycle, 3 * cycle + 2]));
    assert_eq!(classes_after_separation(300, true, cycles), expected);
    let sums = |vars: &[Var]| Vec::from_iter(vars.chunks(3).flat_map(|v| [v[0].le(v[1] + v[2]), v[0].ge(v[1] + v[2])]));
    assert!(classes_after_separation(30, true, sums).is_empty());
}

#[test]
fn both_polarities_of_an_equation_or_a_range_are_refused() {
    let mut theory = Theory::new();
    let (x, y) = (theory.real_var(), theory.real_var());
    theory.register_both(lit(1), x.le(y)).unwrap();
    assert_eq!(theory.register_both(lit(1), x.ge(y)), Err(TheoryError::NotNegatable(lit(1))));
    assert_eq!(theory.register_both(lit(-1), x.lt(y)), Err(TheoryError::NotNegatable(lit(-1))));
    theory.register_both(lit(2), x.ge(0)).unwrap();
    assert_eq!(theory.register_both(lit(2), x.le(5)), Err(TheoryError::NotNegatable(lit(2))));
    // A literal may be equivalent to two constraints, and may imply more than that.
    theory.register_both(lit(2), y.ge(0)).unwrap();
    theory.register(lit(2), x.le(5)).unwrap();
    assign(&mut theory, &[-1, -2]);
    assert_eq!(theory.final_check(), Verdict::Consistent);
}

#[test]
fn an_equality_has_a_literal_to_itself_while_its_scope_lasts() {
    let mut theory = Theory::new();
    let (x, y) = (theory.int_var(), theory.int_var());
    theory.register(lit(-1), x.le(y)).unwrap();
    assert_eq!(theory.register_equality(lit(1), x, y), Err(TheoryError::Redefined(lit(1))));
    theory.push();
    theory.register_equality(lit(2), x, y).unwrap();
    assert_eq!(theory.register(lit(-2), x.le(3)), Err(TheoryError::Redefined(lit(-2))));
    assert_eq!(theory.register_both(lit(2), x.le(3)), Err(TheoryError::Redefined(lit(2))));
    theory.pop().unwrap();
    theory.register_both(lit(2), x.le(3)).unwrap();
}

#[test]
fn disequalities_over_a_small_range_are_decided() {
    for (count, is_sat) in [(4, true), (5, false)] {
        let mut theory = Theory::new();
        let vars = Vec::from_iter((0..count).map(|_| theory.int_var()));
        let mut number = 1;
        for (index, &var) in vars.iter().enumerate() {
            theory.register(lit(1), var.ge(1)).unwrap();
            theory.register(lit(1), var.le(4)).unwrap();
            for &other in &vars[..index] {
                number += 1;
                theory.register_equality(lit(number), var, other).unwrap();
                assign(&mut theory, &[-number]);
            }
        }
        assign(&mut theory, &[1]);
        assert_eq!(theory.check(), Verdict::Consistent);
        assert_eq!(theory.final_check() == Verdict::Consistent, is_sat);
        assert_eq!(has_model_by_splits(&mut theory, &mut number), is_sat);
    }
}

/// A host that tries both branches of each split. Its literals come after `number`.
fn has_model_by_splits(theory: &mut Theory, number: &mut i32) -> bool {
    *number += 1;
    let (split, level) = (*number, theory.level());
    if let Some(verdict) = theory.final_check_or_split(|_| Some(lit(split))) {
        return verdict == Verdict::Consistent;
    }
    for branch in [-split, split] {
        decide(theory, branch);
        if has_model_by_splits(theory, number) {
            return true;
        }
        theory.backtrack(level).unwrap();
    }
    false
}

#[test]
fn an_interruption_stops_a_long_certification_and_outlasts_a_short_one() {
    let mut theory = Theory::new();
    let (vars, mut clause) = (Vec::from_iter((0..30).map(|_| theory.int_var())), vec![lit(-1)]);
    for (index, &var) in vars.iter().enumerate() {
        theory.register(lit(1), var.ge(1)).unwrap();
        theory.register(lit(1), var.le(29)).unwrap();
        for &other in &vars[..index] {
            clause.push(lit(clause.len() as i32 + 2));
            theory.register_equality(clause[clause.len() - 1], var, other).unwrap();
        }
    }
    theory.register(lit(2), vars[0].le(0)).unwrap();
    theory.interrupt_handle().interrupt();
    assert!(theory.certify(&[lit(-1), lit(-2)]).is_ok());
    assert_eq!(theory.certify(&clause).err(), Some(TheoryError::Interrupted));
    assert_eq!(theory.poll(), Ok(()));
}
