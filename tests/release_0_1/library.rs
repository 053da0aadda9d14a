//! A session with each part of the library, on problems that have only one right result.

use std::error::Error;

use gainfree::check::{self, EvidenceKind};
use gainfree::lp::{self, Bounds, Program};
use gainfree::{Answer, Greatest, Lit, Op, Optimum, Outcome, Rational, Solver, Sort, System, Theory, Verdict, proof};

type Session = Result<(), Box<dyn Error>>;

#[test]
fn system() -> Session {
    let mut system = System::new();
    let (x, y) = (system.real_var(), system.real_var());
    system.assert(x.le(3 * y + 1))?;
    system.assert(y.lt("0.5".parse::<Rational>()?))?;
    let goal = system.assert(x.ge(4))?;
    let Outcome::Infeasible(conflict) = system.check() else { panic!("feasible") };
    assert_eq!(conflict.sources().len(), 3);
    conflict.certificate().unwrap().verify()?;
    system.retract(goal)?;
    assert_eq!(system.check(), Outcome::Feasible);
    assert_eq!(system.greatest(x), Some(Greatest::Below(Rational::new(5, 2))));
    assert_eq!([Rational::new(14, -4).to_string(), Rational::new(6, 2).to_string()], ["-7/2", "3"]);
    Ok(())
}

#[test]
fn theory() -> Session {
    let [low, high] = [1, -2].map(|number| Lit::from_dimacs(number).unwrap());
    let mut theory = Theory::new();
    let x = theory.int_var();
    theory.register(low, x.le(4))?;
    theory.register_both(high, x.ge(5))?;
    theory.assign(low)?;
    theory.open_level();
    theory.assign(high)?;
    let Verdict::Conflict(clause) = theory.check() else { panic!("no conflict") };
    assert!(clause.len() == 2 && clause.contains(&!low) && clause.contains(&!high));
    theory.backtrack(0)?;
    assert_eq!(theory.final_check(), Verdict::Consistent);
    assert!(theory.model()?.satisfies(&x.le(4)));
    Ok(())
}

#[test]
fn solver_and_checker() -> Session {
    let mut solver = Solver::new();
    let (x, six) = (solver.declare("x", Sort::Int), solver.number(6));
    let (below, above) = (solver.apply(Op::Lt, &[x, six])?, solver.apply(Op::Gt, &[x, six])?);
    solver.assert_named("below", below)?;
    solver.push();
    solver.maximize(x)?;
    assert_eq!(solver.check()?, Answer::Sat);
    assert_eq!(solver.optima()?, [Optimum::Attained(5.into())]);
    solver.pop()?;
    solver.assert_named("above", above)?;
    assert_eq!(solver.check()?.to_string(), "unsat");
    assert_eq!(solver.unsat_core()?.members.len(), 2);
    assert_eq!(proof::interpolants(&mut solver, &[["below"], ["above"]])?.len(), 1);
    let [below, above] = [below, above].map(|term| solver.to_smtlib(term));
    let script = format!("(declare-const x Int) (assert {below}) (assert {above}) (check-sat)");
    assert_eq!(check::verify(&script, &proof::alethe(&mut solver)?)?.kind, EvidenceKind::Proof);
    assert_eq!(gainfree::smtlib::Interpreter::new().execute(&script), "unsat\n");
    Ok(())
}

#[test]
fn linear_program() -> Session {
    let mut built = Program::new();
    let x = built.add_column("x", Bounds::at_least(0));
    built.add_row("need", 4 * x, Bounds::at_least(2));
    built.minimize(3 * x);
    let (objective, primal, dual) = (Rational::new(3, 2), vec![Rational::new(1, 2)], vec![Rational::new(3, 4)]);
    let optimum = lp::Outcome::Optimal { objective, primal, dual };
    for program in [built, "min 3 x  st need: 4 x >= 2  end".parse()?] {
        assert_eq!(program.solve()?, optimum);
        program.verify(&optimum)?;
    }
    Ok(())
}
