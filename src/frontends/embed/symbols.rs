//! Names for variables: text becomes constraints, and results go back to text.
//!
//! Invariant: every arithmetic constant in scope has a variable. Reading a term leaves no name and no term behind.

use hashbrown::{HashMap, HashSet};

use super::Owner;
use super::print::Printer;
use crate::base::input::{InputError, Position};
use crate::base::linear::{Constraint, Expr, Model, Var};
use crate::base::lit::Lit;
use crate::engines::horn::Conflict;
use crate::language::syntax::{Lexer, NamesMark, Parser, Purpose, Script, Token};
use crate::language::term::{Constant, Evaluator, Kind, Op, Quoted, SmtNumber, Sort, TermId, Terms, TermsMark};
use crate::solver::encode::Formula;
use crate::solver::preprocess::Definitions;
use crate::theories::arithmetic::{Theory, TheoryError};

/// The names of the variables of one [`Theory`] or [`System`](crate::System). It reads SMT-LIB atoms over them, and
/// writes rows, conflicts and models with them. A refused call changes nothing.
///
/// ```
/// use gainfree::{Outcome, Sort, Symbols, System};
///
/// let (mut symbols, mut system) = (Symbols::new(), System::new());
/// let x = symbols.declare(&mut system, "x", Sort::Int)?;
/// symbols.declare(&mut system, "y", Sort::Int)?;
/// for row in symbols.constraints("(and (<= 7 x (+ (* 2 y) 1)) (= y 3))")? {
///     system.assert(row)?;
/// }
/// assert_eq!(system.check(), Outcome::Feasible);
/// assert_eq!(system.model().unwrap()[x], 7.into());
/// assert_eq!(symbols.constraint("(< x z)").unwrap_err().to_string(), "1:6: unknown symbol `z`");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct Symbols {
    script: Script,
    terms: Terms,
    /// The constant, `ite`, `div` or `to_int` behind each variable, and the way back.
    leaves: HashMap<Var, TermId>,
    vars: HashMap<TermId, Var>,
    /// What each Boolean variable of a script stands for.
    formulas: Vec<Formula>,
    /// The constants that preprocessing has eliminated. They have no variables.
    definitions: Definitions,
    /// The variables of `declare`, each with what there was before it.
    declared: Vec<(Var, NamesMark, TermsMark)>,
}

impl Symbols {
    /// No names.
    pub fn new() -> Self {
        Self::default()
    }

    /// Those of an encoded script. The constants that no assertion has get their variables here.
    pub(super) fn of_script(
        script: Script,
        terms: Terms,
        leaves: &[TermId],
        formulas: Vec<Formula>,
        definitions: Definitions,
        theory: &mut Theory,
    ) -> Self {
        let mut symbols = Self { script, terms, formulas, definitions, ..Self::default() };
        leaves.iter().enumerate().for_each(|(index, &leaf)| symbols.bind(Var::new(index), leaf));
        for constant in symbols.script.names.constants.clone() {
            let is_known = symbols.vars.contains_key(&constant) || symbols.definitions.has_eliminated(constant);
            if symbols.terms.sort(constant).is_number() && !is_known {
                symbols.add_var(theory, constant);
            }
        }
        symbols
    }

    /// Shares a term that is linear in constants. One that no assertion has gets its variable here.
    pub(super) fn share(&mut self, term: TermId, theory: &mut Theory) {
        let form = self.terms.linear(term);
        for leaf in form.terms().iter().map(|term| TermId::from_var(term.0)) {
            if !self.vars.contains_key(&leaf) {
                self.add_var(theory, leaf);
            }
        }
        let form = self.expr_over_variables(form).expect("its leaves are constants");
        theory.share(form).expect("the variables are the theory's");
    }

    fn bind(&mut self, var: Var, leaf: TermId) {
        self.leaves.insert(var, leaf);
        self.vars.insert(leaf, var);
    }

    fn add_var(&mut self, owner: &mut impl Owner, constant: TermId) -> Var {
        let var = owner.add_var(self.terms.sort(constant) == Sort::Int);
        self.bind(var, constant);
        var
    }

    /// A new Int or Real variable of a theory or a system, with a name that is not taken. The name is given without
    /// bars; in a text it needs them if it is no simple symbol.
    pub fn declare(&mut self, owner: &mut impl Owner, name: &str, sort: Sort) -> Result<Var, InputError> {
        let refuse = |position, message: &str| Err(InputError::new(position, message));
        if let Some(offset) = name.find(['|', '\\']) {
            return refuse(Position::START.after(&name[..offset]), "a name cannot contain `|` or `\\`");
        } else if !sort.is_number() {
            return refuse(Position::START, "a variable is Int or Real: truth values are the host's literals");
        }
        self.forget_popped(owner);
        let (names, terms) = (self.script.names.mark(), self.terms.mark());
        let command = format!("(declare-const |{name}| {sort})");
        if let Err(error) = self.script.read(&mut Lexer::new(&command, Position::START), &mut self.terms) {
            return refuse(Position::START, &error.message);
        }
        // A script may have given the name of the sort another meaning.
        let Some(constant) = self.script.names.term(name).filter(|&constant| self.terms.sort(constant) == sort) else {
            self.script.names.truncate(names);
            self.terms.truncate(terms);
            return refuse(Position::START, &format!("the script has its own sort `{sort}`"));
        };
        let var = self.add_var(owner, constant);
        self.declared.push((var, names, terms));
        Ok(var)
    }

    /// [`Theory::pop`], which also frees the names of the variables that the theory forgets. Use it in place of that
    /// method, or such a name is taken for the next variable with the same number.
    pub fn pop(&mut self, theory: &mut Theory) -> Result<(), TheoryError> {
        theory.pop().map(|()| self.forget_popped(theory))
    }

    fn forget_popped(&mut self, owner: &impl Owner) {
        while let Some((var, names, terms)) = self.declared.pop_if(|last| owner.has_int(last.0).is_none()) {
            self.leaves.remove(&var).and_then(|leaf| self.vars.remove(&leaf));
            self.script.names.truncate(names);
            self.terms.truncate(terms);
        }
    }

    /// The variable of an Int or Real constant.
    pub fn var(&self, name: &str) -> Option<Var> {
        let constant = self.script.names.term(name).filter(|&term| self.terms.kind(term) == Kind::Symbol)?;
        self.vars.get(&constant).copied()
    }

    /// The name of a variable, without bars.
    pub fn name(&self, var: Var) -> Option<&str> {
        self.leaves.get(&var).filter(|&&leaf| self.terms.kind(leaf) == Kind::Symbol).map(|&leaf| self.terms.name(leaf))
    }

    /// Reads a text that is one term, and hands that to `take`, whose refusal gets the position of the term.
    fn read<T>(
        &mut self,
        text: &str,
        take: impl FnOnce(&mut Self, TermId) -> Result<T, String>,
    ) -> Result<T, InputError> {
        let (names, terms) = (self.script.names.mark(), self.terms.mark());
        let mut lexer = Lexer::new(text, Position::START);
        let start = lexer.offset();
        let mut parser = Parser {
            lexer: &mut lexer,
            names: &mut self.script.names,
            terms: &mut self.terms,
            purpose: Purpose::Script,
        };
        let result = match parser.term() {
            Err(fault) => Err(lexer.locate(&fault)),
            Ok(_) if lexer.token() != Token::End => Err(lexer.locate(&lexer.unexpected("the end of the text"))),
            Ok(term) if let Some(part) = self.terms.uninterpreted_part(term) => {
                let message = format!("unsupported: `{:.60}` is no term of arithmetic", self.terms.to_text(part));
                Err(InputError::new(lexer.position(start), message))
            }
            Ok(term) => take(self, term).map_err(|message| InputError::new(lexer.position(start), message)),
        };
        self.script.names.truncate(names);
        self.terms.truncate(terms);
        result
    }

    /// The constraint of one inequality, such as `(<= x (+ (* 2 y) 1))`, or of its negation.
    pub fn constraint(&mut self, text: &str) -> Result<Constraint, InputError> {
        self.read(text, |symbols, term| match <[Constraint; 1]>::try_from(symbols.conjuncts(term)?) {
            Ok([constraint]) => Ok(constraint),
            Err(rows) => Err(format!("expected one inequality, found a conjunction of {}", rows.len())),
        })
    }

    /// The constraints of a conjunction of inequalities, equations and chains such as `(< 0 x y)`.
    pub fn constraints(&mut self, text: &str) -> Result<Vec<Constraint>, InputError> {
        self.read(text, Self::conjuncts)
    }

    /// The expression of a linear term, such as `(+ x (* 2 y) 1)`, for [`Theory::share`] or
    /// [`Theory::register_equality`].
    pub fn expr(&mut self, text: &str) -> Result<Expr, InputError> {
        self.read(text, |symbols, term| {
            if !symbols.terms.sort(term).is_number() {
                return Err(format!("expected an Int or Real term, found `{:.60}`", symbols.terms.to_text(term)));
            }
            let form = symbols.terms.linear(term);
            symbols.expr_over_variables(form)
        })
    }

    fn expr_over_variables(&self, form: Expr) -> Result<Expr, String> {
        let row = self.over_variables(form.le(0))?;
        Ok(Expr::new(row.terms, -row.bound))
    }

    fn conjuncts(&mut self, root: TermId) -> Result<Vec<Constraint>, String> {
        let (mut rows, mut pending, mut seen) = (Vec::new(), vec![(root, true)], HashSet::new());
        while let Some((term, positive)) = pending.pop() {
            let formula = Formula::new(&self.terms, term, positive);
            let args = self.terms.args(formula.term).to_vec();
            match (self.terms.kind(formula.term), formula.positive) {
                _ if !seen.insert(formula) => {}
                (Kind::App(Op::And), true) | (Kind::App(Op::Or), false) => {
                    pending.extend(args.iter().rev().map(|&arg| (arg, formula.positive)));
                }
                (Kind::App(Op::Eq), true) if self.terms.sort(args[0]).is_number() => {
                    pending.extend([Op::Ge, Op::Le].map(|op| (self.terms.app(op, &args), true)));
                }
                _ => {
                    let found =
                        || format!("expected a linear inequality or equation, found `{:.60}`", self.show(formula));
                    if !self.terms.is_inequality(formula.term) {
                        return Err(found());
                    }
                    let row = formula.constraint(&mut self.terms).expect("it is an inequality");
                    rows.push(self.over_variables(row)?);
                }
            }
        }
        Ok(rows)
    }

    fn over_variables(&self, row: Constraint) -> Result<Constraint, String> {
        let row = self.definitions.substitute(&row);
        let mut leaves = row.terms().iter().map(|term| TermId::from_var(term.0));
        match leaves.find(|leaf| self.terms.kind(*leaf) != Kind::Symbol || !self.vars.contains_key(leaf)) {
            Some(leaf) => {
                Err(format!("`{:.60}` takes clauses, so only a script can have it", self.terms.to_text(leaf)))
            }
            None => Ok(row.renamed(|var| self.vars[&TermId::from_var(var)])),
        }
    }

    fn show(&self, formula: Formula) -> String {
        let text = self.terms.to_text(formula.term);
        if formula.positive { text } else { format!("(not {text})") }
    }

    /// The formula that a literal of a [`Problem`](crate::Problem) stands for. Only a Bool constant is sure to have
    /// the truth value of its literal: any other formula is implied by it in the polarities that the script needs.
    pub fn lit_to_smtlib(&self, lit: Lit) -> Option<String> {
        self.formulas.get(lit.var()).map(|&formula| self.show(if lit.is_positive() { formula } else { !formula }))
    }

    /// A constraint as an SMT-LIB atom. A variable without a name gets one such as `_x3`, and counts as Real.
    pub fn constraint_to_smtlib(&self, constraint: &Constraint) -> String {
        Printer { terms: &self.terms, leaves: &self.leaves, is_int: &|_| false }.row(constraint)
    }

    /// A script that declares and asserts the rows of a conflict, and so is unsat. Comments give the literal and the
    /// Farkas multiplier of each row, where there are such. Without multipliers, the owner must still have the rows.
    pub fn conflict_to_smtlib<O: Owner>(&self, owner: &O, conflict: &Conflict<O::Source>) -> String {
        let is_int = &|var| owner.has_int(var) == Some(true);
        Printer { terms: &self.terms, leaves: &self.leaves, is_int }.script(owner, conflict)
    }

    /// The value of each constant. One that the search never saw is 0 or false.
    fn valuation<'a>(&'a self, model: &'a Model, lits: &[Lit]) -> impl Fn(TermId) -> Constant + use<'a> {
        let formulas = lits.iter().filter_map(|lit| Some((self.formulas.get(lit.var())?, lit.is_positive())));
        let truths: HashSet<TermId> =
            formulas.filter(|(formula, sign)| formula.positive == *sign).map(|(formula, _)| formula.term).collect();
        let value_of = move |constant, defined: &HashMap<TermId, Constant>| match self.vars.get(&constant) {
            Some(var) => Constant::Number(model.0.get(var.index()).cloned().unwrap_or_default()),
            None => defined.get(&constant).cloned().unwrap_or_else(|| Constant::Bool(truths.contains(&constant))),
        };
        let (mut defined, mut evaluator) = (HashMap::new(), Evaluator::default());
        for definition in self.definitions.all() {
            let value =
                definition.value(|leaf| evaluator.evaluate(&self.terms, leaf, |symbol| value_of(symbol, &defined)));
            defined.insert(definition.symbol, value);
        }
        move |constant| value_of(constant, &defined)
    }

    /// The value of any term. `lits` are the host's true literals, which only the Bool constants of a script need.
    pub fn evaluate(&mut self, text: &str, model: &Model, lits: &[Lit]) -> Result<Constant, InputError> {
        self.read(text, |symbols, term| {
            Ok(Evaluator::default().evaluate(&symbols.terms, term, symbols.valuation(model, lits)))
        })
    }

    /// The values of all Bool, Int and Real constants, as `(get-model)` gives them. `lits` is as for
    /// [`evaluate`](Self::evaluate).
    pub fn model_to_smtlib(&self, model: &Model, lits: &[Lit]) -> String {
        let valuation = self.valuation(model, lits);
        let constants = self.script.names.constants.iter().filter(|&&constant| self.terms.sort(constant).is_basic());
        let define = |&constant: &TermId| {
            let sort = self.terms.sort(constant);
            let value = match valuation(constant) {
                Constant::Number(number) => SmtNumber(&number, sort).to_string(),
                truth => truth.to_string(),
            };
            format!("\n  (define-fun {} () {sort} {value})", Quoted(self.terms.name(constant)))
        };
        format!("({}\n)", String::from_iter(constants.map(define)))
    }
}
