//! A session with each new part of the library, on problems that have only one right result.

use std::error::Error;

use gainfree::{Answer, Lit, Op, Outcome, Problem, Solver, Sort, Symbols, System, Theory, Verdict, proof};

type Session = Result<(), Box<dyn Error>>;

#[test]
fn symbols_for_a_system() -> Session {
    let (mut symbols, mut system) = (Symbols::new(), System::new());
    let width = symbols.declare(&mut system, "width", Sort::Int)?;
    assert_eq!((symbols.var("width"), symbols.name(width)), (Some(width), Some("width")));
    for row in symbols.constraints("(= (* 2 width) 12)")? {
        system.assert(row)?;
    }
    assert_eq!(system.check(), Outcome::Feasible);
    let model = &system.model().unwrap();
    assert_eq!(symbols.evaluate("(+ width 1)", model, &[])?.to_string(), "7");
    assert_eq!(symbols.model_to_smtlib(model, &[]).trim_end(), "(\n  (define-fun width () Int 6)\n)");
    assert_eq!(symbols.constraint_to_smtlib(&width.le(4)), "(<= width 4)");
    Ok(())
}

#[test]
fn a_conflict_as_a_script() -> Session {
    let (mut symbols, mut theory, mut lits) = (Symbols::new(), Theory::new(), Vec::new());
    for name in ["a", "b"] {
        symbols.declare(&mut theory, name, Sort::Real)?;
    }
    for (number, atom) in [(1, "(< a b)"), (2, "(<= a 9)"), (3, "(<= b a)")] {
        let lit = Lit::from_dimacs(number).unwrap();
        theory.register(lit, symbols.constraint(atom)?)?;
        theory.assign(lit)?;
        lits.push(!lit);
    }
    assert!(matches!(theory.check(), Verdict::Conflict(_)));
    let clause = theory.minimize(&lits)?;
    assert_eq!(clause, [lits[0], lits[2]]);
    let script = symbols.conflict_to_smtlib(&theory, &theory.certify(&clause)?);
    assert_eq!(gainfree::smtlib::Interpreter::new().execute(&script), "unsat\n");
    Ok(())
}

#[test]
fn a_script_for_a_host() -> Session {
    let mut problem = Problem::read("(declare-const n Int) (assert (< 4 n)) (assert (< n 6)) (check-sat)")?;
    assert!(problem.allows_opposites && problem.clauses.iter().all(|clause| clause.len() == 1));
    problem.theory.add_opposites();
    for clause in &problem.clauses {
        assert!(clause[0].to_dimacs().unsigned_abs() as usize <= problem.vars);
        problem.theory.assign(clause[0])?;
    }
    assert_eq!(problem.theory.final_check_or_split(|_| None), Some(Verdict::Consistent));
    assert_eq!(problem.symbols.evaluate("n", problem.theory.model()?, &[])?.to_string(), "5");
    #[cfg(feature = "batsat")]
    assert!(gainfree::batsat::decide(&mut Problem::read("(assert false)")?).is_ok_and(|found| found.is_none()));
    Ok(())
}

#[test]
fn rounding_and_tree_interpolants() -> Session {
    let mut solver = Solver::new();
    let (n, three, seven) = (solver.declare("n", Sort::Int), solver.number(3), solver.number(7));
    let (quotient, rest) = (solver.apply(Op::IntDiv, &[n, three])?, solver.apply(Op::Mod, &[n, three])?);
    for (label, op) in [("low", Op::Ge), ("high", Op::Le)] {
        let bound = solver.apply(op, &[n, seven])?;
        solver.assert_named(label, bound)?;
    }
    assert_eq!(solver.check()?, Answer::Sat);
    assert_eq!([solver.value(quotient)?, solver.value(rest)?].map(|value| value.to_string()), ["2", "1"]);
    let multiple = solver.apply(Op::Divisible, &[n, three])?;
    solver.assert_named("multiple", multiple)?;
    assert_eq!(solver.check()?, Answer::Unsat);
    assert_eq!(proof::tree_interpolants(&mut solver, &[["low"], ["high"], ["multiple"]], &[2, 2])?.len(), 2);
    Ok(())
}
