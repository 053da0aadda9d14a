//! Text into `Theory` and `System`, and what `Problem` makes of a script. tests/theory_hosts.rs has the searches.

use gainfree::batsat::decide;
use gainfree::smtlib::Interpreter;
use gainfree::{Lit, Outcome, Problem, Sort, Symbols, System, Theory, Var};

fn named() -> (Symbols, Theory, [Var; 3]) {
    let (mut symbols, mut theory) = (Symbols::new(), Theory::new());
    let names = [("x", Sort::Int), ("y", Sort::Int), ("unit cost", Sort::Real)];
    let vars = names.map(|(name, sort)| symbols.declare(&mut theory, name, sort).unwrap());
    (symbols, theory, vars)
}

#[test]
fn atoms_are_read_and_written() {
    let (mut symbols, _, [x, y, cost]) = named();
    for (text, row, written) in [
        ("(<= x (+ (* 2 y) 1))", x.le(2 * y + 1), "(<= (+ x (* (- 2) y)) 1)"),
        ("(not (>= x |unit cost|)) ; cheap", x.lt(cost), "(< (+ (to_real x) (- |unit cost|)) 0.0)"),
        ("(let ((x y)) (! (> x 0) :named a))", y.gt(0), "(< (- y) 0)"),
        ("(! (< x x) :named a)", x.lt(x), "(< 0 0)"),
    ] {
        assert_eq!(symbols.constraint(text).as_ref(), Ok(&row));
        assert_eq!(symbols.constraint_to_smtlib(&row), written);
        assert_eq!(symbols.constraint(written), Ok(row));
    }
    let rows = symbols.constraints("(and (= x y) (not (or (< x 0) (> y 5))))");
    assert_eq!(rows.unwrap(), [x.le(y), x.ge(y), x.ge(0), y.le(5)]);
    assert_eq!((symbols.var("unit cost"), symbols.name(y), symbols.var("a")), (Some(cost), Some("y"), None));
}

#[test]
fn errors_have_a_position() {
    let (mut symbols, mut theory, _) = named();
    for (text, start) in [
        ("", "1:1: the input ends"),
        ("(<= x\n  z)", "2:3: unknown symbol `z`"),
        ("(<= x 1) y", "1:10: expected the end of the text"),
        ("(<= (* x y) 1)", "1:5: unsupported"),
        (" (= x y)", "1:2: expected one inequality"),
        ("(not (= x y))", "1:1: expected a linear inequality"),
        ("(or (< x 0) (< y 0))", "1:1: expected a linear inequality"),
        ("(+ x y)", "1:1: expected a linear inequality"),
        ("(< (div x 2) y)", "1:1: `(div x 2)` takes clauses"),
    ] {
        let error = symbols.constraint(text).unwrap_err().to_string();
        assert!(error.starts_with(start), "{text}: {error}");
    }
    for (name, sort, column) in [("x", Sort::Real, 1), ("+", Sort::Int, 1), ("a|b", Sort::Int, 2), ("p", Sort::Bool, 1)]
    {
        assert_eq!(symbols.declare(&mut theory, name, sort).unwrap_err().position.column, column);
    }
    assert_eq!(theory.int_var().index(), 3);
}

#[test]
fn a_pop_frees_names() {
    let (mut symbols, mut theory, _) = named();
    theory.push();
    let inner = symbols.declare(&mut theory, "inner", Sort::Int).unwrap();
    symbols.pop(&mut theory).unwrap();
    assert_eq!(theory.real_var(), inner);
    assert_eq!((symbols.var("inner"), symbols.name(inner)), (None, None));
    assert!(symbols.constraint("(< inner x)").is_err());
    assert!(symbols.declare(&mut theory, "inner", Sort::Real).is_ok());
}

#[test]
fn a_printed_conflict_is_an_unsat_script() {
    for (text, has_multipliers) in [("(< 0 r n 1)", true), ("(and (= n r) (< 0 r 1))", false)] {
        let (mut symbols, mut system) = (Symbols::new(), System::new());
        symbols.declare(&mut system, "n", Sort::Int).unwrap();
        symbols.declare(&mut system, "r", Sort::Real).unwrap();
        symbols.constraints(text).unwrap().into_iter().for_each(|row| _ = system.assert(row).unwrap());
        let Outcome::Infeasible(conflict) = system.check() else { panic!("{text}") };
        // A reader without the names has to declare the variables too.
        for symbols in [symbols, Symbols::new()] {
            let script = symbols.conflict_to_smtlib(&system, &conflict);
            assert_eq!(script.contains("; times 1"), has_multipliers, "{script}");
            assert_eq!(Interpreter::new().execute(&script), "unsat\n", "{script}");
        }
    }
}

const DECLARATIONS: &str = "(declare-const x Int) (declare-const p Bool) (declare-fun f (Int) Int)\n";

#[test]
fn a_problem_is_what_holds_at_the_check() {
    for (commands, satisfiable) in [
        ("", true),
        ("(assert false)", false),
        ("(assert p) (assert (not p)) (assert (> x 0))", false),
        ("(assert (> x 0)) (push 2) (assert (< x 0)) (pop 1) (pop 0) (check-sat)", true),
        ("(assert (> x 0)) (push) (assert (< x 0)) (pop 0) (check-sat) (pop)", false),
        ("(push) (assert (> (f x) 0)) (pop) (check-sat) (assert false) (exit) (check-sat)", true),
        ("(assert false) (reset-assertions) (check-sat)", true),
        ("(define-fun g () Int (f 0)) (assert (<= 3 x 3)) (assert (distinct x 3))", false),
        ("(assert (=> p (< x x))) (check-sat-assuming (p))", false),
    ] {
        let mut problem = Problem::read(&format!("{DECLARATIONS}{commands}")).unwrap();
        assert_eq!(decide(&mut problem).unwrap().is_some(), satisfiable, "{commands}");
    }
}

#[test]
fn no_problem_lacks_an_assertion() {
    for (commands, start) in [
        ("(assert (> (f x) 0)) (check-sat)", "2:13: unsupported"),
        ("(assert (> (* x x) 0))", "2:12: unsupported"),
        ("(define-fun-rec g () Int (+ g 1))", "2:1: unsupported"),
        ("(assert (> y 0)) (check-sat)", "2:12: unknown symbol"),
        ("(assert (> x 0)", "2:16: the input ends"),
        ("(check-sat) (get-model) (check-sat)", "2:25: a second check"),
    ] {
        let error = Problem::read(&format!("{DECLARATIONS}{commands}")).unwrap_err().to_string();
        assert!(error.starts_with(start), "{commands}: {error}");
    }
}

#[test]
fn a_host_can_extend_a_problem() {
    let script = format!("{DECLARATIONS}(declare-const unused Real) (assert (= p (> x 1))) (assert (< 0 x 4))");
    let (mut problem, mut found) = (Problem::read(&script).unwrap(), Vec::new());
    while let Some((model, lits)) = decide(&mut problem).unwrap() {
        let value = model[problem.symbols.var("x").unwrap()].clone();
        let truth = value > 1.into();
        let formulas = Vec::from_iter(lits.iter().filter_map(|&lit| problem.symbols.lit_to_smtlib(lit)));
        assert!(formulas.iter().any(|formula| formula == if truth { "p" } else { "(not p)" }));
        assert!(problem.symbols.model_to_smtlib(&model, &lits).contains(&format!("(define-fun p () Bool {truth})")));

        let other = ["<", ">"].map(|op| {
            problem.vars += 1;
            let lit = Lit::from_dimacs(problem.vars as i32).unwrap();
            let row = problem.symbols.constraint(&format!("({op} (+ x (* 0 unused)) {value})")).unwrap();
            problem.theory.register(lit, row).map(|()| lit).unwrap()
        });
        problem.clauses.push(other.into());
        found.push(value.to_i64().unwrap());
    }
    found.sort_unstable();
    assert_eq!(found, [1, 2, 3]);
}

#[test]
fn a_conflict_with_a_false_equality_is_printed_as_an_unsat_script() {
    let (mut symbols, mut theory, _) = named();
    let [fact, equal] = [1, 2].map(|number| Lit::from_dimacs(number).unwrap());
    for row in symbols.constraints("(<= 3 x 3)").unwrap() {
        theory.register(fact, row).unwrap();
    }
    theory.register_equality(equal, symbols.expr("(+ x 1)").unwrap(), 4).unwrap();
    let script = symbols.conflict_to_smtlib(&theory, &theory.certify(&[equal, !fact]).unwrap());
    assert_eq!(Interpreter::new().execute(&script), "unsat\n", "{script}");
    assert!(symbols.expr("(< x 1)").unwrap_err().message.contains("expected an Int or Real term"));
}

#[test]
fn only_a_host_that_asks_for_them_gets_functions_and_arrays() {
    let script = "(declare-const a (Array Int Real)) (declare-const i Int) (assert (< (select (store a i 0.5) 1) 0))";
    assert!(Problem::read(script).unwrap_err().message.starts_with("unsupported"));
    let problem = Problem::read_with_functions(script).unwrap();
    let [array, store, select] = &problem.applications[..] else { panic!("{:?}", problem.applications) };
    assert_eq!([array, store, select].map(|each| &each.function), ["a", "store", "select"]);
    assert!(array.is_uninterpreted && !store.is_uninterpreted && !select.is_uninterpreted);
    assert_eq!((store.args[0], select.args[0]), (array.result, store.result));
    assert_eq!(select.sorts, ["(Array Int Real)", "Int", "Real"]);
    assert_eq!(problem.theory.shared_term(store.args[1]), Some(&problem.symbols.var("i").unwrap().into()));
}
