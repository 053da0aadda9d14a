//! The same theories through `Solver`.

use gainfree::{Answer, Constant, Op, Solver, SolverError, Sort, TermError, View};

#[test]
fn values_of_each_sort() {
    let mut solver = Solver::new();
    let light = solver.declare_enumeration("Light", &["red", "green"]).unwrap();
    let (city, red) = (solver.declare_sort("City"), solver.constructors(light)[0]);
    let signal = solver.declare_function("signal", &[city], light).unwrap();
    let [here, there] = ["here", "there"].map(|name| solver.declare(name, city));
    let [near, far] = [here, there].map(|place| solver.apply(Op::Apply, &[signal, place]).unwrap());
    let facts = [solver.apply(Op::Eq, &[near, red]).unwrap(), solver.apply(Op::Distinct, &[near, far]).unwrap()];
    assert_eq!(solver.check_assuming(&facts), Ok(Answer::Sat));
    assert_eq!(solver.value(far), Ok(Constant::Element(1)));
    let (place, table) = (solver.value(there).unwrap(), solver.value(signal).unwrap());
    assert_ne!(solver.value(here).unwrap(), place);
    assert_eq!(table.as_mapping().unwrap().get(&[place]), &Constant::Element(1));

    let same = solver.apply(Op::Eq, &[here, there]).unwrap();
    assert_eq!(solver.check_assuming(&[facts[0], facts[1], same]), Ok(Answer::Unsat));
    assert_eq!(solver.unsat_assumptions().unwrap().members, [facts[1], same]);
    assert_eq!(solver.view(near), Ok(View::Application(Op::Apply, vec![signal, here])));
    assert_eq!(solver.view(red), Ok(View::Constructor("red", 0)));
    assert_eq!(solver.signature(solver.sort(signal)), Some((&[city][..], light)));
}

#[test]
fn misuse_is_an_error() {
    let (mut solver, mut other) = (Solver::new(), Solver::new());
    let (foreign, stranger) = (other.declare_sort("U"), other.declare("x", Sort::Int));
    let (own, x) = (solver.declare_sort("U"), solver.declare("x", Sort::Int));
    let (f, u) = (solver.declare_function("f", &[own], Sort::Int).unwrap(), solver.declare("u", own));
    assert_eq!(solver.array_sort(foreign, own), Err(TermError::UnfitSort));
    assert_eq!(solver.array_sort(own, solver.sort(f)), Err(TermError::UnfitSort));
    assert_eq!(solver.constant_array(own, x), Err(TermError::UnfitSort));
    assert_eq!(solver.apply(Op::Add, &[x, stranger]), Err(TermError::Foreign(1)));
    assert_eq!(solver.apply(Op::Apply, &[f, x]), Err(TermError::Sort(Op::Apply, 1)));
    assert_eq!(solver.apply(Op::Apply, &[f]), Err(TermError::Arity(Op::Apply, 0)));
    assert_eq!(solver.apply(Op::Select, &[f, u]), Err(TermError::Sort(Op::Select, 0)));
    assert_eq!(solver.apply(Op::Eq, &[f, f]), Err(TermError::Sort(Op::Eq, 0)));
    assert_eq!(solver.apply(Op::Le, &[u, u]), Err(TermError::Sort(Op::Le, 0)));
    assert_eq!(solver.maximize(u), Err(SolverError::Sort(own)));
    assert_eq!(solver.view(stranger), Err(SolverError::ForeignTerm));
}
