//! A whole script as clauses and atoms, for a search other than the crate's own.
//!
//! The script is encoded for the crate's search, which is never started. Its log has every clause that it was given,
//! except those that earlier unit clauses satisfy and those after a contradiction, so the log's clauses are complete.

use super::purify::Purified;
use super::{Application, Symbols};
use crate::base::input::{InputError, Position};
use crate::base::limits::Control;
use crate::base::lit::Lit;
use crate::language::syntax::{Command, Lexer, Script, Token};
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::sat::{Justification, StepId};
use crate::solver::Search;
use crate::solver::encode::Origins;
use crate::solver::preprocess::Techniques;
use crate::theories::arithmetic::Theory;

/// Clauses, and a theory with the atoms of their literals: all that a host needs to be an SMT solver.
///
/// ```
/// use gainfree::{Problem, Verdict};
///
/// let mut problem = Problem::read("(declare-const x Int) (assert (< 2 x 4))")?;
/// // These clauses are all units, so they take no search.
/// for clause in &problem.clauses {
///     problem.theory.assign(clause[0])?;
/// }
/// assert_eq!(problem.theory.final_check(), Verdict::Consistent);
/// assert_eq!(problem.symbols.evaluate("(* 2 x)", problem.theory.model()?, &[])?.to_string(), "6");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Problem {
    /// It has the atoms, and no literal is assigned.
    pub theory: Theory,
    /// The clauses and the atoms use the DIMACS variables up to this one. The first free one is the next.
    pub vars: usize,
    /// One of them may be empty.
    pub clauses: Vec<Vec<Lit>>,
    /// The way back from literals, variables and values to the script's terms.
    pub symbols: Symbols,
    /// Whether the host may call [`Theory::add_opposites`], as it may for a script.
    pub allows_opposites: bool,
    /// The terms of other theories, arguments first. Only [`read_with_functions`](Self::read_with_functions) gives any.
    pub applications: Vec<Application>,
}

impl Problem {
    /// A problem without names, from a host's own clauses and atoms. It does not allow opposites.
    pub fn new(theory: Theory, vars: usize, clauses: Vec<Vec<Lit>>) -> Self {
        Self { theory, vars, clauses, symbols: Symbols::new(), allows_opposites: false, applications: Vec::new() }
    }

    /// The assertions that are in scope at a script's check, with its assumptions; without a check, those at the end.
    /// Objectives, soft assertions, options and queries are passed over.
    ///
    /// It is an error if a command before the check is faulty, if an assertion in scope is unsupported, or if there
    /// is a second check. So the clauses and the theory have a model exactly if the script has one.
    pub fn read(text: &str) -> Result<Self, InputError> {
        let (mut script, mut terms) = (Script::default(), Terms::default());
        let formulas = formulas(text, &mut script, &mut terms, false)?;
        Ok(Self::encode(script, terms, &formulas, Techniques::NONE))
    }

    /// The same with preprocessing: asserted equations are solved where that pays, as on a chain of single assignments.
    /// An eliminated constant has no variable, so [`Symbols::var`] gives none. It still has its value in
    /// [`Symbols::evaluate`] and in a printed model, and [`Symbols::constraint`] puts its definition in its place.
    ///
    /// ```
    /// use gainfree::{Problem, Verdict};
    ///
    /// let mut problem = Problem::read_preprocessed(
    ///     "(declare-const x Int) (declare-const u Int) (declare-const y Int)
    ///      (assert (= y (+ x u))) (assert (<= 2 x 2)) (assert (<= 3 u 3))",
    /// )?;
    /// assert_eq!(problem.symbols.var("y"), None);
    /// assert_eq!(problem.symbols.constraint("(<= y 5)")?, problem.symbols.constraint("(<= (+ x u) 5)")?);
    /// for clause in &problem.clauses {
    ///     problem.theory.assign(clause[0])?;
    /// }
    /// assert_eq!(problem.theory.final_check(), Verdict::Consistent);
    /// assert_eq!(problem.symbols.evaluate("y", problem.theory.model()?, &[])?.to_string(), "5");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_preprocessed(text: &str) -> Result<Self, InputError> {
        let (mut script, mut terms) = (Script::default(), Terms::default());
        let formulas = formulas(text, &mut script, &mut terms, false)?;
        Ok(Self::encode(script, terms, &formulas, Techniques { elimination: true, ..Techniques::NONE }))
    }

    /// The same for a host with theories of its own. The script may have functions, declared sorts, enumerations and
    /// arrays. Each application becomes a shared variable and is listed in `applications`, so the script has a model
    /// exactly if the clauses and the theory have one that the host's theories can extend.
    pub fn read_with_functions(text: &str) -> Result<Self, InputError> {
        let (mut script, mut terms) = (Script::default(), Terms::default());
        let formulas = formulas(text, &mut script, &mut terms, true)?;
        let Purified { formulas, applications, shared, .. } = Purified::new(&formulas, &mut terms);
        let mut problem = Self { applications, ..Self::encode(script, terms, &formulas, Techniques::NONE) };
        for term in shared {
            problem.symbols.share(term, &mut problem.theory);
        }
        Ok(problem)
    }

    /// Requires formulas of arithmetic.
    fn encode(script: Script, mut terms: Terms, formulas: &[TermId], techniques: Techniques) -> Self {
        let mut search = Search::new(true, &Control::default());
        search.encoding.origins = Origins::default();
        // A host has no congruence closure, which the mere presence of an application among the terms would call up.
        (search.encoding.is_opaque, search.encoding.techniques) = (true, techniques);
        search.reserve(&terms, formulas.len());
        search.assert_all(&mut terms, formulas);

        let log = search.sat.log.take().expect("only a pop drops the log");
        let given =
            (0..log.len()).map(StepId::new).filter(|&id| matches!(log.justification(id), Justification::Given(_)));
        let clauses = given.map(|step| log.clause(step).to_vec()).collect();
        assert!(search.sat.theory.combination.is_none(), "the clauses and the rows are all there is");
        let (vars, mut theory, table) = (search.sat.vars(), search.sat.theory.arithmetic, search.encoding.table);
        let formulas = (0..vars).map(|var| table.formula(Lit::new(var, true))).collect();
        let definitions = search.encoding.preprocessor.definitions;
        let symbols = Symbols::of_script(script, terms, &table.leaves, formulas, definitions, &mut theory);
        Self { theory, vars, clauses, symbols, allows_opposites: true, applications: Vec::new() }
    }
}

/// The offset in a command at which a term's function or constant is named, or 0 if a definition hides it.
fn mention(command: &str, term: TermId, terms: &Terms) -> usize {
    let name = match terms.kind(term) {
        Kind::App(Op::Apply) => terms.to_text(terms.args(term)[0]),
        Kind::App(op) => op.to_string(),
        _ => terms.to_text(term),
    };
    let mut lexer = Lexer::new(Lexer::new(command, Position::START).skip_expression().unwrap_or(""), Position::START);
    while lexer.token() != Token::End && lexer.text() != name {
        lexer.advance();
    }
    if lexer.token() == Token::End { 0 } else { lexer.offset() }
}

/// What has to hold at the check of a script.
fn formulas(
    text: &str,
    script: &mut Script,
    terms: &mut Terms,
    allows_functions: bool,
) -> Result<Vec<TermId>, InputError> {
    let (mut lexer, mut formulas, mut scopes) = (Lexer::new(text, Position::START), Vec::new(), Vec::new());
    let mut starts = Vec::new();
    while lexer.token() != Token::End && !script.ended && script.checks == 0 {
        let start = lexer.offset();
        match script.read(&mut lexer, terms)? {
            Command::Assert { formula, .. } => formulas.push(formula.term),
            Command::CheckSat(assumptions) => formulas.extend(assumptions.iter().map(|written| written.term)),
            Command::Push(count) => scopes.resize(scopes.len() + count, formulas.len()),
            Command::Pop(count) => formulas.truncate(scopes.drain(scopes.len() - count..).next().unwrap_or(usize::MAX)),
            Command::Reset | Command::ResetAssertions => (formulas, scopes) = Default::default(),
            // There is no model yet, so it fails and defines no labels.
            Command::GetValue(_) => script.retract(),
            _ => {}
        }
        starts.resize(formulas.len(), start);
    }
    for (&formula, start) in formulas.iter().zip(starts) {
        if !allows_functions && let Some(part) = terms.uninterpreted_part(formula) {
            let message = format!("unsupported: `{:.60}` is no term of arithmetic", terms.to_text(part));
            return Err(InputError::new(lexer.position(start + mention(&text[start..], part, terms)), message));
        }
    }
    if let Some(error) = script.left_out() {
        return Err(error.clone());
    }
    // The rest is only skimmed, so that the names stay those of the check.
    while lexer.token() == Token::Open && !script.ended {
        let start = lexer.offset();
        let Ok(command) = lexer.skip_expression() else { break };
        match Lexer::new(&command[1..], Position::START).text() {
            "exit" => break,
            name if name.starts_with("check-sat") => {
                return Err(InputError::new(lexer.position(start), "a second check: a problem is made of one"));
            }
            _ => {}
        }
    }
    Ok(formulas)
}
