//! Every public Rust item, with its signature, fields, variants and traits. The compiler does the checking.

#![allow(dead_code, reason = "these functions only have to compile")]
#![allow(clippy::type_complexity, reason = "signatures are written out, so that no alias can hide a change")]

use std::fmt::Debug;

use gainfree::{
    Conflict, Constant, Constraint, Handle, InputError, Lit, Model, Op, Owner, Problem, Solver, SolverError, Sort,
    Symbols, System, Term, Theory, TheoryError, Unknown, Var, Verdict, proof,
};

fn traits() -> (impl Debug + Default + Send + 'static, Option<impl Debug + Send + 'static>) {
    fn owns<O: Owner>() {}
    owns::<Theory>();
    owns::<System>();
    (Symbols::new(), None::<Problem>)
}

type Fresh = fn(&Constraint) -> Option<Lit>;

fn theory() {
    let _: fn(&mut Theory) = Theory::add_opposites;
    let _: fn(&mut Theory, Fresh) -> Option<Verdict> = Theory::final_check_or_split;
    let _: fn(&mut Theory, &[Lit], usize, Fresh) -> Vec<Vec<Lit>> = Theory::lemmas;
    let _: fn(&mut Theory, &[Vec<Vec<Lit>>], Fresh) -> Vec<Vec<Lit>> = Theory::lemmas_for_choices;
    let _: fn(&mut Theory, &[Vec<[Lit; 1]>], Fresh) -> Vec<Vec<Lit>> = Theory::lemmas_for_choices;
    let _: fn(&Theory, &[Lit]) -> Result<Vec<Lit>, TheoryError> = Theory::minimize;
}

fn symbols() {
    let _: fn() -> Symbols = Symbols::new;
    let _: fn(&mut Symbols, &mut Theory, &str, Sort) -> Result<Var, InputError> = Symbols::declare;
    let _: fn(&mut Symbols, &mut System, &str, Sort) -> Result<Var, InputError> = Symbols::declare;
    let _: fn(&mut Symbols, &mut Theory) -> Result<(), TheoryError> = Symbols::pop;
    let _: fn(&Symbols, &str) -> Option<Var> = Symbols::var;
    let _: fn(&Symbols, Var) -> Option<&str> = Symbols::name;
    let _: fn(&mut Symbols, &str) -> Result<Constraint, InputError> = Symbols::constraint;
    let _: fn(&mut Symbols, &str) -> Result<Vec<Constraint>, InputError> = Symbols::constraints;
    let _: fn(&Symbols, Lit) -> Option<String> = Symbols::lit_to_smtlib;
    let _: fn(&Symbols, &Constraint) -> String = Symbols::constraint_to_smtlib;
    let _: fn(&Symbols, &Theory, &Conflict<Lit>) -> String = Symbols::conflict_to_smtlib;
    let _: fn(&Symbols, &System, &Conflict<Handle>) -> String = Symbols::conflict_to_smtlib;
    let _: fn(&mut Symbols, &str, &Model, &[Lit]) -> Result<Constant, InputError> = Symbols::evaluate;
    let _: fn(&Symbols, &Model, &[Lit]) -> String = Symbols::model_to_smtlib;
}

fn problems(problem: Problem) {
    let Problem { theory, vars, clauses, symbols, allows_opposites, .. } = problem;
    let _: (Theory, usize, Vec<Vec<Lit>>, Symbols, bool) = (theory, vars, clauses, symbols, allows_opposites);
    let _: fn(Theory, usize, Vec<Vec<Lit>>) -> Problem = Problem::new;
    let _: fn(&str) -> Result<Problem, InputError> = Problem::read;
    #[cfg(feature = "batsat")]
    let _: fn(&mut Problem) -> Result<Option<(Model, Vec<Lit>)>, Unknown> = gainfree::batsat::decide;
}

fn solver() {
    let _: fn(&mut Solver, &[Vec<&'static str>], &[usize]) -> Result<Vec<Term>, SolverError> = proof::tree_interpolants;
    let _ = [Op::IntDiv, Op::Mod, Op::ToInt, Op::IsInt, Op::Divisible];
    let _ = (Unknown::Memory, SolverError::NotTree, SolverError::MixedSplit);
}
