//! Every public Rust item, with its signature, fields, variants and traits. The compiler does the checking.

#![allow(dead_code, reason = "these functions only have to compile")]
#![allow(clippy::type_complexity, reason = "signatures are written out, so that no alias can hide a change")]

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Index, Mul, MulAssign, Neg, Not, Sub, SubAssign};
use std::str::FromStr;
use std::time::Duration;

use gainfree::check::{self, CheckError, EvidenceKind, Input, Verified};
use gainfree::lp::{self, Bounds, Program, SolveError, VerifyError};
use gainfree::smtlib::Interpreter;
use gainfree::{
    Answer, Certificate, CertificateError, Conflict, Constant, Constraint, Core, Entry, Expr, Greatest, Handle,
    InputError, Interrupt, Lit, Model, Op, Optimum, Outcome, ParseRationalError, Position, Rational, Solver,
    SolverError, Sort, System, SystemError, Term, TermError, Theory, TheoryError, Unknown, Var, Verdict, proof,
};
use num_bigint::BigInt;
use num_rational::BigRational;

/// Each of the types meets the bounds.
macro_rules! implement {
    ([$($kind:ty),+]: $($bounds:tt)+) => {{
        fn meets<T: $($bounds)+>() {}
        $(meets::<$kind>();)+
    }};
}

fn traits() {
    implement!([System, Theory, Solver, Interpreter]: Debug + Default + Send + 'static);
    implement!([System, Interrupt, Program]: Debug + Default + Send + Sync);
    implement!([Interrupt, Program]: Clone);
    implement!([
        Answer, Bounds, Certificate<Lit>, CertificateError, CheckError, Conflict<Handle>, Constant, Constraint,
        Core<Term>, Entry<Lit>, EvidenceKind, Expr, Greatest, Handle, Input, InputError, Lit, Model, Op, Optimum,
        Outcome, lp::Outcome, ParseRationalError, Position, Rational, SolveError, SolverError, Sort, SystemError, Term,
        TermError, TheoryError, Unknown, Var, Verdict, Verified, VerifyError
    ]: Clone + Debug + Eq + Send + Sync + 'static);
    implement!([
        CertificateError, EvidenceKind, Handle, Input, Lit, Op, ParseRationalError, Position, Sort, Term, TermError,
        TheoryError, Var
    ]: Copy);
    implement!([Handle, Lit, Position, Rational, Term, Var]: Ord);
    implement!([Constant, Constraint, Expr, Handle, Lit, Op, Rational, Sort, Term, Var]: Hash);
    implement!([
        Answer, Constant, Constraint, EvidenceKind, Expr, Lit, Op, Position, Rational, Sort, Unknown, Var, Verified
    ]: Display);
    implement!([
        CertificateError, CheckError, InputError, ParseRationalError, SolveError, SolverError, SystemError, TermError,
        TheoryError, VerifyError
    ]: Error);
    implement!([SolveError, SolverError]: From<Unknown>);
    implement!([Lit]: Not<Output = Lit>);
    implement!([Model]: Index<Var, Output = Rational>);
    implement!([Program]: FromStr<Err = InputError>);
}

fn operators() {
    type Borrowed = &'static Rational;
    implement!([Rational]: Default + Sum + FromStr<Err = ParseRationalError> + From<Borrowed>);
    implement!([Rational]: From<i32> + From<u32> + From<i64> + From<u64> + From<i128> + From<BigInt> + From<BigRational>);
    implement!([BigRational]: From<Borrowed>);
    implement!([Rational, Borrowed]: Neg<Output = Rational>);
    implement!([Rational, Borrowed]: Add<Rational, Output = Rational> + Add<Borrowed, Output = Rational>);
    implement!([Rational, Borrowed]: Sub<Rational, Output = Rational> + Sub<Borrowed, Output = Rational>);
    implement!([Rational, Borrowed]: Mul<Rational, Output = Rational> + Mul<Borrowed, Output = Rational>);
    implement!([Rational, Borrowed]: Div<Rational, Output = Rational> + Div<Borrowed, Output = Rational>);
    implement!([Rational]: AddAssign + SubAssign + MulAssign + DivAssign);
    implement!([Rational]: AddAssign<Borrowed> + SubAssign<Borrowed> + MulAssign<Borrowed> + DivAssign<Borrowed>);

    implement!([Expr]: Default + From<Var> + From<i64> + From<Rational> + From<Borrowed> + Sum<Var> + Sum<Expr>);
    implement!([Var, Expr]: Neg<Output = Expr> + Add<i64, Output = Expr> + Sub<Rational, Output = Expr>);
    implement!([Var, Expr]: Mul<i32, Output = Expr> + Mul<Borrowed, Output = Expr>);
    implement!([Var, Expr, i64, Rational, Borrowed]: Add<Var, Output = Expr> + Add<Expr, Output = Expr>);
    implement!([Var, Expr, i64, Rational, Borrowed]: Sub<Var, Output = Expr> + Sub<Expr, Output = Expr>);
    implement!([i64, Rational, Borrowed]: Mul<Var, Output = Expr> + Mul<Expr, Output = Expr>);
}

fn numbers_and_rows() {
    const _: [Rational; 2] = [Rational::ZERO, Rational::ONE];
    let _: fn(i64, i64) -> Rational = Rational::new;
    let _: fn(&Rational) -> Option<i64> = Rational::to_i64;
    let _: [fn(&Rational) -> Rational; _] =
        [Rational::numerator, Rational::denominator, Rational::abs, Rational::floor, Rational::ceil];
    let _: [fn(&Rational) -> bool; _] =
        [Rational::is_integer, Rational::is_zero, Rational::is_negative, Rational::is_positive];
    let _: fn(Var) -> usize = Var::index;
    let _: [fn(Var, i64) -> Constraint; _] = [Var::le, Var::lt, Var::ge, Var::gt];
    let _: [fn(Expr, Var) -> Constraint; _] = [Expr::le, Expr::lt, Expr::ge, Expr::gt];
    let _: fn(&Expr) -> &[(Var, Rational)] = Expr::terms;
    let _: fn(&Expr) -> &Rational = Expr::constant;
    let _: fn(&Constraint) -> &[(Var, Rational)] = Constraint::terms;
    let _: fn(&Constraint) -> &Rational = Constraint::bound;
    let _: [fn(&Constraint) -> bool; _] = [Constraint::is_strict, Constraint::is_horn];
    let _: fn(&Constraint) -> Constraint = Constraint::negated;
    let _: fn(&Model, &Expr) -> Rational = Model::evaluate;
    let _: fn(&Model, &Constraint) -> bool = Model::satisfies;
}

fn certificates<S>(entry: Entry<S>) {
    let _: (S, Rational, Constraint) = (entry.source, entry.multiplier, entry.row);
    let _: [fn(&Certificate<S>) -> &[Entry<S>]; _] = [Certificate::entries, Certificate::cycle, Certificate::sides];
    let _: fn(&Certificate<S>) -> Constraint = Certificate::sum;
    let _: fn(&Certificate<S>) -> Result<(), CertificateError> = Certificate::verify;
    let _: fn(&Conflict<S>) -> &[S] = Conflict::sources;
    let _: fn(&Conflict<S>) -> bool = Conflict::needs_rounding;
    let _: fn(&Conflict<S>) -> Option<&Certificate<S>> = Conflict::certificate;
}

fn system() {
    let _: fn() -> System = System::new;
    let _: [fn(&mut System) -> Var; _] = [System::int_var, System::real_var];
    let _: fn(&mut System, Constraint) -> Result<Handle, SystemError> = System::assert;
    let _: fn(&System, Handle) -> Result<&Constraint, SystemError> = System::row;
    let _: fn(&mut System, Handle) -> Result<(), SystemError> = System::retract;
    let _: fn(&mut System) = System::push;
    let _: fn(&mut System) -> Result<(), SystemError> = System::pop;
    let _: fn(&mut System) -> Outcome = System::check;
    let _: fn(&System) -> Option<Model> = System::model;
    let _: fn(&System, Var) -> Option<Greatest> = System::greatest;
    let _: fn(&System) -> Interrupt = System::interrupt_handle;
    let _: fn(&Outcome) -> bool = Outcome::is_feasible;
    let _: fn(&Interrupt) = Interrupt::interrupt;
}

fn theory() {
    let _: fn(i32) -> Option<Lit> = Lit::from_dimacs;
    let _: fn(Lit) -> i32 = Lit::to_dimacs;
    let _: fn() -> Theory = Theory::new;
    let _: [fn(&mut Theory) -> Var; _] = [Theory::int_var, Theory::real_var];
    let _: [fn(&mut Theory, Lit, Constraint) -> Result<(), TheoryError>; _] = [Theory::register, Theory::register_both];
    let _: fn(&mut Theory, Lit) -> Result<(), TheoryError> = Theory::assign;
    let _: fn(&Theory) -> usize = Theory::level;
    let _: [fn(&mut Theory); _] = [Theory::open_level, Theory::push];
    let _: fn(&mut Theory, usize) -> Result<(), TheoryError> = Theory::backtrack;
    let _: fn(&mut Theory) -> Result<(), TheoryError> = Theory::pop;
    let _: [fn(&mut Theory) -> Verdict; _] = [Theory::check, Theory::final_check];
    let _: fn(&mut Theory) -> Option<Lit> = Theory::next_propagation;
    let _: fn(&mut Theory, Lit) -> Result<&[Lit], TheoryError> = Theory::explain;
    let _: fn(&Theory, &[Lit]) -> Result<Conflict<Lit>, TheoryError> = Theory::certify;
    let _: fn(&Theory, Lit) -> Option<bool> = Theory::suggest_phase;
    let _: fn(&mut Theory) -> Result<&Model, TheoryError> = Theory::model;
    let _: fn(&mut Theory, Var) -> Result<Rational, TheoryError> = Theory::value;
    let _: fn(&Theory) -> Interrupt = Theory::interrupt_handle;
}

fn solver<T>(core: Core<T>) {
    const _: [Term; 2] = [Term::TRUE, Term::FALSE];
    let _: (Vec<T>, Option<Unknown>) = (core.members, core.doubt);
    let _: fn(&Constant) -> Option<bool> = Constant::as_bool;
    let _: fn(&Constant) -> Option<&Rational> = Constant::as_number;
    let _: fn() -> Solver = Solver::new;
    let _: fn(&mut Solver, &str, Sort) -> Term = Solver::declare;
    let _: fn(&mut Solver, i32) -> Term = Solver::number;
    let _: fn(&mut Solver, Rational) -> Term = Solver::number;
    let _: fn(&mut Solver, Op, &[Term]) -> Result<Term, TermError> = Solver::apply;
    let _: fn(&Solver, Term) -> Sort = Solver::sort;
    let _: fn(&Solver, Term) -> String = Solver::to_smtlib;
    let _: [fn(&mut Solver, Term) -> Result<(), SolverError>; _] = [Solver::assert, Solver::maximize, Solver::minimize];
    let _: fn(&mut Solver, &str, Term) -> Result<(), SolverError> = Solver::assert_named;
    let _: [fn(&mut Solver); _] = [Solver::push, Solver::reset_assertions];
    let _: fn(&mut Solver) -> Result<(), SolverError> = Solver::pop;
    let _: fn(&mut Solver, Option<Duration>) = Solver::set_timeout;
    let _: [fn(&mut Solver, bool); _] = [Solver::set_minimal_cores, Solver::set_record_proofs];
    let _: fn(&Solver) -> Interrupt = Solver::interrupt_handle;
    let _: fn(&mut Solver) -> Result<Answer, SolverError> = Solver::check;
    let _: fn(&mut Solver, &[Term]) -> Result<Answer, SolverError> = Solver::check_assuming;
    let _: fn(&mut Solver, Term) -> Result<Constant, SolverError> = Solver::value;
    let _: fn(&Solver) -> Result<&[Optimum], SolverError> = Solver::optima;
    let _: fn(&mut Solver) -> Result<Core<Term>, SolverError> = Solver::unsat_assumptions;
    let _: fn(&mut Solver) -> Result<Core<String>, SolverError> = Solver::unsat_core;
}

fn texts(error: InputError, verified: Verified, fault: CheckError) {
    let _: (Position, String) = (error.position, error.message);
    let _: (EvidenceKind, Vec<usize>, Vec<InputError>) = (verified.kind, verified.check_sats, verified.skipped);
    let _: (Input, Position, Option<String>, String) = (fault.input, fault.position, fault.step, fault.message);
    let _: fn(usize, usize) -> Position = |line, column| Position { line, column };
    let _: fn(Vec<u8>) -> Result<String, InputError> = gainfree::decode;
    let _: fn() -> Interpreter = Interpreter::new;
    let _: fn(&mut Interpreter, &str) -> String = Interpreter::execute;
    let _: fn(&mut Solver) -> Result<String, SolverError> = proof::alethe;
    let _: fn(&mut Solver, &[Vec<&'static str>]) -> Result<Vec<Term>, SolverError> = proof::interpolants;
    let _: fn(&mut Solver, &[[&'static str; 1]]) -> Result<Vec<Term>, SolverError> = proof::interpolants;
    let _: fn(&str, &str) -> Result<Verified, CheckError> = check::verify;
    let _: fn(&str, &str, usize) -> Result<Verified, CheckError> = check::verify_at;
}

fn linear_programs(program: &Program) {
    const _: Bounds = Bounds::FREE;
    let _: fn(Option<Rational>, Option<Rational>) -> Bounds = |lower, upper| Bounds { lower, upper };
    let _: [fn(i32) -> Bounds; _] = [Bounds::at_least, Bounds::at_most, Bounds::exactly];
    let _: fn(i32, Rational) -> Bounds = Bounds::between;
    let _: fn() -> Program = Program::new;
    let _: fn(&mut Program, &str, Bounds) -> Var = Program::add_column;
    let _: fn(&mut Program, Var) = Program::set_integer;
    let _: fn(&mut Program, &str, Var, Bounds) -> usize = Program::add_row;
    let _: [fn(&mut Program, Var); _] = [Program::minimize, Program::maximize];
    let _: [&dyn ExactSizeIterator<Item = &str>; _] = [&program.column_names(), &program.row_names()];
    let _: fn(&Program) -> Result<lp::Outcome, SolveError> = Program::solve;
    let _: fn(&Program, &lp::Outcome) -> Result<(), VerifyError> = Program::verify;
}

fn variants(var: Var, handle: Handle, lit: Lit, conflict: Conflict<Handle>, number: fn() -> Rational) {
    let (index, text, unknown, vector) = (0_usize, String::new, || Unknown::Timeout, Vec::<Rational>::new);
    let _ = [Unknown::Interrupted, Unknown::IntegerBudget, Unknown::NumberSize];
    let _ = [Unknown::NotHorn(text()), Unknown::Unsupported(text())];
    let _ = [ParseRationalError::Malformed, ParseRationalError::ZeroDenominator, ParseRationalError::TooLong];
    let _ = [Greatest::Exactly(number()), Greatest::Below(number())];
    let _ =
        [CertificateError::Multiplier(index), CertificateError::Uncancelled(var), CertificateError::NoContradiction];
    let _ = [Outcome::Infeasible(conflict), Outcome::Unknown(unknown())];
    let _ = [SystemError::NotHorn(var, var), SystemError::UnknownVar(var), SystemError::StaleHandle(handle)];
    let _ = (SystemError::NoScope, Verdict::Conflict(vec![lit]), Verdict::Unknown(unknown()));
    let _ = [TheoryError::UnknownVar(var), TheoryError::Contradictory(lit), TheoryError::BadLevel(index)];
    let _ = [TheoryError::NoScope, TheoryError::NotPropagated(lit), TheoryError::NoModel, TheoryError::NoConflict];
    let _ = ([Sort::Bool, Sort::Int, Sort::Real], [Constant::Bool(true), Constant::Number(number())]);
    let _ = [Op::Not, Op::And, Op::Or, Op::Implies, Op::Xor, Op::Ite, Op::Eq, Op::Distinct, Op::Le, Op::Lt, Op::Ge];
    let _ = [Op::Gt, Op::Add, Op::Sub, Op::Mul, Op::Div, Op::ToReal, Op::Abs];
    let _ = [TermError::Arity(Op::Not, index), TermError::Sort(Op::Not, index), TermError::Nonlinear];
    let _ = [TermError::DivisionByZero, TermError::NumberSize, TermError::DistinctSize];
    let _ = (Answer::Unknown(unknown()), Optimum::Attained(number()), Optimum::Approached(number()));
    let _ = [SolverError::Sort(Sort::Int), SolverError::NoScope, SolverError::NotSat, SolverError::NotUnsat];
    let _ = [SolverError::NotConjunction, SolverError::NeedsRounding, SolverError::Label(text())];
    let _ = [SolverError::Objective(index), SolverError::Unknown(unknown())];
    let _ = [EvidenceKind::Proof, EvidenceKind::Farkas, EvidenceKind::Model];
    let _ = [SolveError::NotLeontief(text()), SolveError::NotIntegral(text()), SolveError::Unknown(unknown())];
    let _ = lp::Outcome::Optimal { objective: number(), primal: vector(), dual: vector() };
    let _ = lp::Outcome::Infeasible { dual: vector(), dual_ray: vector() };
    let _ = lp::Outcome::Unbounded { primal: vector(), primal_ray: vector() };
    let _ = lp::Outcome::BothInfeasible { primal_ray: vector(), dual_ray: vector() };
}

/// A program may match these without a wildcard, so they cannot gain a variant.
fn closed_enums(all: (Greatest, Outcome, Verdict, Answer, Optimum, Input, lp::Outcome)) {
    let (Greatest::Exactly(_) | Greatest::Below(_) | Greatest::Unbounded) = all.0;
    let (Outcome::Feasible | Outcome::Infeasible(_) | Outcome::Unknown(_)) = all.1;
    let (Verdict::Consistent | Verdict::Conflict(_) | Verdict::Unknown(_)) = all.2;
    let (Answer::Sat | Answer::Unsat | Answer::Unknown(_)) = all.3;
    let (Optimum::Attained(_) | Optimum::Approached(_) | Optimum::Unbounded) = all.4;
    let (Input::Problem | Input::Evidence) = all.5;
    let (lp::Outcome::Optimal { .. }
    | lp::Outcome::Infeasible { .. }
    | lp::Outcome::Unbounded { .. }
    | lp::Outcome::BothInfeasible { .. }) = all.6;
}
