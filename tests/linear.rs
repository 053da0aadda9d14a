//! Known answers of scripts that take more than Horn rows: splits, sums of choices, and objectives of any signs.

use gainfree::Tuning;
use gainfree::check::verify;
use gainfree::smtlib::Interpreter;
use quickcheck::Gen;

const INTS: &str = "(declare-const i Int) (declare-const j Int) (declare-const k Int)";
const REALS: &str = "(declare-const x Real) (declare-const y Real) (declare-const z Real)";

/// The replies, on one line.
fn run(script: &str) -> String {
    Vec::from_iter(Interpreter::new().execute(script).split_whitespace()).join(" ")
}

/// The answer, which the checker has confirmed by a model or a proof.
fn is_sat(problem: &str) -> bool {
    let mut session = Interpreter::new();
    let answer = session.execute(&format!("{problem} (check-sat)"));
    assert!(answer == "sat\n" || answer == "unsat\n", "{problem}\n{answer}");
    let evidence = session.execute(if answer == "sat\n" { "(get-model)" } else { "(get-proof)" });
    verify(problem, &evidence).unwrap_or_else(|error| panic!("{problem}\n{error}"));
    answer == "sat\n"
}

/// The optimum of each objective, as it is written.
fn assert_optima(assertion: &str, objectives: &[(&str, &str, &str)]) {
    let commands = String::from_iter(objectives.iter().map(|(way, term, _)| format!("({way} {term})")));
    let optima = String::from_iter(objectives.iter().map(|(_, term, optimum)| format!("({term} {optimum}) ")));
    let requests = format!("(check-sat) (get-objectives) (get-value ({assertion}))");
    assert_eq!(
        run(&format!("{INTS} {REALS} (assert {assertion}) {commands} {requests}")),
        format!("sat (objectives {optima}) (({assertion} true))")
    );
}

#[test]
fn a_core_and_the_unsat_assumptions_belong_to_one_contradiction() {
    let problem = format!(
        "{INTS} (declare-const on Bool) (declare-const up Bool)
        (assert (or (not on) (>= i 4))) (assert (or (not up) (>= (+ j k) 7)))
        (assert (! (<= i 3) :named small)) (assert (! (<= (+ j k) 6) :named low))"
    );
    for assumptions in ["on up", "up on"] {
        let ask = |requests: &str| run(&format!("{problem} (check-sat-assuming ({assumptions})) {requests}"));
        let replies = ask("(get-unsat-core) (get-unsat-assumptions)");
        assert!(["unsat (small) (on)", "unsat (low) (up)"].contains(&&*replies), "{replies}");
        let replies = ask("(get-unsat-assumptions) (get-unsat-core)");
        assert!(["unsat (on) (small)", "unsat (up) (low)"].contains(&&*replies), "{replies}");
    }
}

#[test]
fn an_objective_after_an_approached_one_stays_near_its_limit() {
    let (first, rows) = (("minimize", "x", "(+ 2.0 epsilon)"), "(> x 2.0) (<= y (+ x 1.0))");
    assert_optima(&format!("(and {rows} (or (<= y 3.0) (>= x 2.25)))"), &[first, ("maximize", "y", "3.0")]);
    assert_optima(&format!("(and {rows} (or (<= y 1.0) (>= x 2.25)))"), &[first, ("maximize", "y", "1.0")]);
    let replies = run(&format!("{REALS} (assert (and {rows})) (minimize x) (maximize y) (check-sat) (get-objectives)"));
    let is_right = |optimum| replies == format!("sat (objectives (x (+ 2.0 epsilon)) (y {optimum}) )");
    assert!(is_right("3.0") || is_right("(+ 3.0 epsilon)"), "{replies}");
}

#[test]
fn an_objective_may_be_unbounded_after_an_approached_one() {
    let first = ("maximize", "x", "(+ 1.0 (* (- 1.0) epsilon))");
    assert_optima("(and (< x 1.0) (>= (+ y z) x))", &[first, ("maximize", "y", "oo")]);
    assert_optima("(and (< x 1.0) (or (<= x 0.5) (<= y 4.0)))", &[first, ("maximize", "y", "4.0")]);
}

#[test]
fn three_objectives_take_their_turns() {
    let rows = "(and (= (+ x y z) 10.0) (<= 0.0 x 4.0) (<= 0.0 y) (<= 1.0 z) (<= (- y x) 3.0))";
    assert_optima(rows, &[("maximize", "x", "4.0"), ("maximize", "y", "5.0"), ("maximize", "z", "1.0")]);
    assert_optima(rows, &[("maximize", "y", "6.0"), ("maximize", "x", "3.0"), ("minimize", "z", "1.0")]);
    assert_optima(
        "(and (> x 0.0) (<= 0 i 9) (<= (+ (* 2 i) (* 3 j)) 20) (or (<= i 5) (>= x 1.0)))",
        &[("minimize", "x", "epsilon"), ("maximize", "i", "5"), ("maximize", "j", "3")],
    );
}

#[test]
fn an_objective_may_have_any_signs() {
    assert_optima("(and (<= 1 j 5) (<= k (+ i j 7)))", &[("maximize", "(- k i j)", "7")]);
    assert_optima("(and (<= 0 i) (<= 0 j) (<= (+ (* 3 i) (* 5 j)) 14))", &[("maximize", "(+ (* 2 i) (* 3 j))", "9")]);
    assert_optima("(and (<= x 1.5) (<= (- i j) 4))", &[("maximize", "(- i j)", "4")]);
    assert_optima("(= (+ i (* 3 j)) 8)", &[("minimize", "(+ (abs i) (abs j))", "4")]);
    assert_optima("(= (+ i (* 3 j)) 8)", &[("maximize", "(- i j)", "oo")]);
}

#[test]
fn a_branch_without_whole_solutions_starves_no_other() {
    let (never, easy) = ("(= (* 3 k) (+ i 2))", "(= i (* 6 k))");
    for branches in [format!("{never} {easy}"), format!("{easy} {never}")] {
        assert!(is_sat(&format!("{INTS} (assert (= i (* 3 j))) (assert (or {branches}))")));
    }
    assert!(!is_sat(&format!("{INTS} (assert (= i (* 3 j))) (assert {never})")));
}

#[test]
fn unbounded_integers_differ_by_no_fraction() {
    for (rows, sat) in [
        ("(= (- i j) x) (< 2.0 x 3.0)", false),
        ("(= (- i j) x) (< 2.0 x) (<= x 3.0)", true),
        ("(<= (+ j 0.125) x i y (+ j 0.875))", false),
        ("(= x i) (< (- j 1) x j)", false),
        ("(= (+ (* 3 i) (* 6 j)) (+ x (* 9 k))) (<= 0.5 x 2.5)", false),
        ("(= (+ (* 3 i) (* 6 j)) (+ x (* 9 k))) (<= 0.5 x 3.5)", true),
    ] {
        assert_eq!(is_sat(&format!("{INTS} {REALS} (assert (and {rows}))")), sat, "{rows}");
    }
}

#[test]
fn a_sum_of_choices_is_bounded_without_trying_each() {
    let flags = String::from_iter((0..40).map(|index| format!("(declare-const f{index} Bool)")));
    let sum = String::from_iter((0..40).map(|index| format!(" (ite f{index} 3 2)")));
    for (relation, limit, sat) in [(">", 120, false), (">=", 120, true), ("<", 80, false), ("=", 101, true)] {
        assert_eq!(is_sat(&format!("{flags} (assert ({relation} (+{sum}) {limit}))")), sat, "{relation} {limit}");
    }
}

#[test]
fn a_sum_that_wraps_round_is_the_same_in_either_order() {
    let mut script = String::new();
    let mut wrapped = |name: String, sum: String| {
        script += &format!("(declare-const c{name} Int) (define-const {name} Int (- {sum} (* 256 c{name})))");
        script += &format!("(assert (and (<= 0 {name} 255) (<= 0 c{name} 1) (= (> {sum} 255) (= c{name} 1))))");
        name
    };
    let mut total = |side: &str, order: Vec<usize>| {
        order
            .into_iter()
            .fold("0".into(), |sum, index| wrapped(format!("{side}{index}"), format!("(+ {sum} v{index})")))
    };
    let (up, down) = (total("u", (0..12).collect()), total("d", (0..12).rev().collect()));
    let bytes =
        String::from_iter((0..12).map(|index| format!("(declare-const v{index} Int) (assert (<= 0 v{index} 255))")));
    assert!(!is_sat(&format!("{bytes} {script} (assert (distinct {up} {down}))")));
    assert!(is_sat(&format!("{bytes} {script} (assert (= {up} {down} 77))")));
}

fn number(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

fn pick(random: &mut Gen, range: std::ops::RangeInclusive<i64>) -> i64 {
    *random.choose(&Vec::from_iter(range)).unwrap()
}

/// A session with some values of its tuning set, and on odd seeds the others shuffled.
fn tuned(seed: u64, values: &[(&str, u64)]) -> Interpreter {
    let mut tuning = if seed % 2 == 1 { Tuning::shuffled(seed) } else { Tuning::default() };
    for &(name, value) in values {
        tuning.set(name, value).unwrap();
    }
    let mut session = Interpreter::new();
    session.set_tuning(tuning);
    session
}

#[test]
fn a_search_that_floats_guide_has_a_model_or_a_proof() {
    let mut answers = [0, 0];
    for seed in 0..300 {
        let random = &mut Gen::from_size_and_seed(8, seed);
        let atom = |random: &mut Gen| {
            let terms =
                ["x", "y", "z", "(to_real i)"].map(|name| format!("(* {} {name})", number(pick(random, -3..=3))));
            let relation = ["<", "<=", "=", ">=", ">"][pick(random, 0..=4) as usize];
            format!("({relation} (+ {}) {})", terms.join(" "), number(pick(random, -2..=2)))
        };
        let mut problem = format!("{INTS} {REALS} (assert (<= (- 9) i 9))");
        for _ in 0..4 {
            problem += &format!("(assert {}) (assert (or {} {}))", atom(random), atom(random), atom(random));
        }
        let mut session = tuned(seed, &[("float_work", 0), ("float_work_per_entry", 0)]);
        let is_sat = session.execute(&format!("{problem} (check-sat)")) == "sat\n";
        let evidence = session.execute(if is_sat { "(get-model)" } else { "(get-proof)" });
        verify(&problem, &evidence).unwrap_or_else(|error| panic!("{problem}\n{error}"));
        answers[usize::from(is_sat)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

#[test]
fn an_optimum_that_the_relaxation_bounds_is_that_of_brute_force() {
    const TERMS: [&str; 7] =
        ["i", "j", "k", "(ite p 1 0)", "(ite (not q) (+ j 2) j)", "(div (+ i k) 2)", "(ite (< i j) 3 1)"];
    let values =
        |[i, j, k, p, q]: [i64; 5]| [i, j, k, p, j + 2 - 2 * q, (i + k).div_euclid(2), if i < j { 3 } else { 1 }];
    let points =
        Vec::from_iter((0..7 * 7 * 7 * 4).map(|n| [n % 7 - 3, n / 7 % 7 - 3, n / 49 % 7 - 3, n / 343 % 2, n / 686]));
    for seed in 0..400 {
        let random = &mut Gen::from_size_and_seed(8, seed);
        // The last term makes the relaxation leave something out.
        let used = if seed % 5 == 0 { 7 } else { 6 };
        let mut form = || Vec::from_iter((0..used).map(|_| pick(random, -9..=9)));
        let (rows, objective) = ([form(), form(), form()], form());
        let text = |form: &[i64]| {
            format!(
                "(+{})",
                String::from_iter(form.iter().zip(TERMS).map(|(&c, term)| format!(" (* {} {term})", number(c))))
            )
        };
        let total = |form: &[i64], point| form.iter().zip(values(point)).map(|(c, value)| c * value).sum::<i64>();
        let is_model = |point: &[i64; 5]| point[3] <= point[4] && rows.iter().all(|row| total(row, *point) < 10);
        let best = points.iter().copied().filter(is_model).map(|point| total(&objective, point)).max().unwrap();

        let mut script = format!("{INTS} {REALS} (declare-const p Bool) (declare-const q Bool) (assert (=> p q))");
        script += "(assert (and (<= (- 3) i 3) (<= (- 3) j 3) (<= (- 3) k 3)))";
        script.extend(rows.iter().map(|row| format!("(assert (< {} 10))", text(row))));
        // A Real objective moves in no steps that the search could rely on.
        let (goal, suffix) = if seed % 3 == 0 { ("x".into(), ".0") } else { (text(&objective), "") };
        script += &format!(
            "(assert (<= x (to_real {}))) (maximize {goal}) (check-sat) (get-value ({goal}))",
            text(&objective)
        );
        let expected = number(best).replace(&best.abs().to_string(), &format!("{}{suffix}", best.abs()));
        let replies = tuned(seed, &[("relaxation_rounds", 0)]).execute(&script);
        assert!(
            replies.starts_with("sat") && replies.trim_end().ends_with(&format!(" {expected}))")),
            "{script}\n{replies}\n{best}"
        );
    }
}

#[test]
fn a_long_turn_of_the_lattice_starves_no_other_branch() {
    let random = &mut Gen::from_size_and_seed(8, 1);
    let mut equation = || {
        let terms = String::from_iter((0..80).map(|index| format!(" (* {} v{index})", number(pick(random, -99..=99)))));
        format!("(= (+{terms}) 1)")
    };
    let hard = String::from_iter((0..40).map(|_| equation()));
    let names = String::from_iter((0..80).map(|index| format!("(declare-const v{index} Int)")));
    let script = format!("{names} (declare-const b Bool) (assert (or b (and {hard}))) (check-sat) (get-value (b))");
    let replies = tuned(0, &[("lattice_allowance", 10_000), ("split_patience", 2)]).execute(&script);
    assert_eq!(Vec::from_iter(replies.split_whitespace()), ["sat", "((b", "true))"]);
}
