//! The calls through the Rust interface. A refusal gets the status that the header gives its cause.

use gainfree::{Constant, Expr, InputError, Lit, Problem, Sort, Symbols, Theory, TheoryError, Var, Verdict};

use crate::calls::{Call, Interface, Memory, Reply};

#[derive(Default)]
pub struct Rust {
    theory: Theory,
    symbols: Symbols,
    memory: Memory,
}

const LITERAL: i32 = -3;
const VARIABLE: i32 = -4;
const NEEDS_ROUNDING: i32 = -13;

fn status(error: TheoryError) -> i32 {
    match error {
        TheoryError::UnknownVar(_) => VARIABLE,
        TheoryError::Contradictory(_) => -7,
        TheoryError::BadLevel(_) => -8,
        TheoryError::NoScope => -9,
        TheoryError::NotPropagated(_) => -10,
        TheoryError::NoModel => -11,
        TheoryError::NoConflict => -12,
        TheoryError::NotNegatable(_) | TheoryError::Redefined(_) => -18,
        TheoryError::Interrupted | TheoryError::Limit => -19,
        other => panic!("{other} has no status"),
    }
}

fn input(_: InputError) -> i32 {
    -16
}

fn lit(number: i32) -> Result<Lit, i32> {
    Lit::from_dimacs(number).ok_or(LITERAL)
}

fn lits(numbers: &[i32]) -> Result<Vec<Lit>, i32> {
    numbers.iter().copied().map(lit).collect()
}

/// A variable of another theory.
fn var(index: u32) -> Var {
    let mut other = Theory::new();
    (0..index).for_each(|_| _ = other.int_var());
    other.int_var()
}

fn flat(clauses: &[Vec<Lit>]) -> Vec<i32> {
    clauses.iter().flat_map(|clause| clause.iter().map(|lit| lit.to_dimacs()).chain([0])).collect()
}

fn verdict(verdict: Option<Verdict>, memory: &mut Memory) -> String {
    match verdict {
        Some(Verdict::Consistent) => "consistent".into(),
        Some(Verdict::Conflict(clause)) => {
            memory.conflict = clause.iter().map(|lit| lit.to_dimacs()).collect();
            format!("conflict {clause:?}")
        }
        Some(Verdict::Unknown(_)) => "unknown".into(),
        None => "split".into(),
    }
}

fn perform(theory: &mut Theory, action: fn(&mut Theory)) -> String {
    action(theory);
    String::new()
}

impl Interface for Rust {
    fn call(&mut self, call: &Call) -> Reply {
        let Self { theory, symbols, memory } = self;
        let done = |()| String::new();
        Ok(match call {
            Call::Declare { name, int } => {
                let sort = if *int { Sort::Int } else { Sort::Real };
                symbols.declare(theory, name, sort).map_err(input)?.index().to_string()
            }
            Call::NewVar { int } => if *int { theory.int_var() } else { theory.real_var() }.index().to_string(),
            Call::FindVar(name) => symbols.var(name).ok_or(VARIABLE)?.index().to_string(),
            Call::VarName(index) => symbols.name(var(*index)).ok_or(VARIABLE)?.into(),
            Call::Register { lit: number, terms, bound, both } => {
                let row = terms.iter().map(|&(index, factor)| factor * var(index)).sum::<Expr>().le(*bound);
                let register = if *both { Theory::register_both } else { Theory::register };
                done(register(theory, lit(*number)?, row).map_err(status)?)
            }
            Call::RegisterText { lit: number, text, both: true } => {
                done(theory.register_both(lit(*number)?, symbols.constraint(text).map_err(input)?).map_err(status)?)
            }
            Call::RegisterText { lit: number, text, both: false } => {
                let (lit, rows) = (lit(*number)?, symbols.constraints(text).map_err(input)?);
                done(rows.into_iter().try_for_each(|row| theory.register(lit, row)).map_err(status)?)
            }
            Call::ReadScript(text) => {
                let problem = Problem::read(text).map_err(input)?;
                (*theory, *symbols) = (problem.theory, problem.symbols);
                format!("{} {:?}", problem.vars, flat(&problem.clauses))
            }
            Call::Assign(number) => done(theory.assign(lit(*number)?).map_err(status)?),
            Call::OpenLevel => perform(theory, Theory::open_level),
            Call::Level => theory.level().to_string(),
            Call::Backtrack(level) => done(theory.backtrack(*level).map_err(status)?),
            Call::Push => perform(theory, Theory::push),
            Call::Pop => done(symbols.pop(theory).map_err(status)?),
            Call::Check => verdict(Some(theory.check()), memory),
            Call::FinalCheck => verdict(Some(theory.final_check()), memory),
            Call::Split(fresh) => {
                verdict(theory.final_check_or_split(|_| Lit::from_dimacs(memory.fresh(*fresh))), memory)
            }
            Call::Lemmas(clause, floor, fresh) => {
                let clause = lits(&memory.clause(clause))?;
                let lemmas = theory.lemmas(&clause, *floor, |_| Lit::from_dimacs(memory.fresh(*fresh)));
                assert!(lemmas.iter().all(|lemma| theory.certify(lemma).is_ok()), "a lemma is not valid");
                format!("{:?}", flat(&lemmas))
            }
            Call::Choices(numbers, fresh) => {
                let cases: Vec<Vec<Lit>> = numbers.split(|&number| number == 0).map(lits).collect::<Result<_, _>>()?;
                let choices =
                    Vec::from_iter(cases.split(Vec::is_empty).filter(|cases| !cases.is_empty()).map(Vec::from));
                let lemmas = theory.lemmas_for_choices(&choices, |_| Lit::from_dimacs(memory.fresh(*fresh)));
                assert!(lemmas.iter().all(|lemma| theory.certify(lemma).is_ok()), "a lemma is not valid");
                format!("{:?}", flat(&lemmas))
            }
            Call::AddOpposites => perform(theory, Theory::add_opposites),
            Call::NextPropagation => theory.next_propagation().map_or(0, Lit::to_dimacs).to_string(),
            Call::Explain(number) => format!("{:?}", theory.explain(lit(*number)?).map_err(status)?),
            Call::SuggestPhase(number) => {
                let phase = theory.suggest_phase(lit(*number)?);
                phase.map_or(0, |holds| if holds { *number } else { -number }).to_string()
            }
            Call::Certify(clause) => {
                let conflict = theory.certify(&lits(&memory.clause(clause))?).map_err(status)?;
                let certificate = conflict.certificate().ok_or(NEEDS_ROUNDING)?;
                assert_eq!(certificate.verify(), Ok(()));
                certificate.entries().len().to_string()
            }
            Call::Minimize(clause) => format!("{:?}", theory.minimize(&lits(&memory.clause(clause))?).map_err(status)?),
            Call::ConflictText(clause) => {
                symbols.conflict_to_smtlib(theory, &theory.certify(&lits(&memory.clause(clause))?).map_err(status)?)
            }
            Call::LitText(number) => symbols.lit_to_smtlib(lit(*number)?).ok_or(LITERAL)?,
            Call::Value(index) => theory.value(var(*index)).map_err(status)?.to_string(),
            Call::ModelText(numbers) => {
                let lits = lits(numbers)?;
                symbols.model_to_smtlib(theory.model().map_err(status)?, &lits)
            }
            Call::Evaluate(text, numbers) => {
                let lits = lits(numbers)?;
                match symbols.evaluate(text, theory.model().map_err(status)?, &lits).map_err(input)? {
                    Constant::Bool(truth) => i32::from(truth).to_string(),
                    number => number.to_string(),
                }
            }
            Call::Interrupt => perform(theory, |theory| theory.interrupt_handle().interrupt()),
        })
    }
}
