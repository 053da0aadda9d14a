//! Purification (Nelson and Oppen): formulas with functions and arrays become formulas of arithmetic alone.
//!
//! Each application gives way to a new constant, and is listed for the host's own theory. A value that is no number
//! gets a whole number as its code, so that equality of codes is all that the two theories have to agree on.

use hashbrown::{HashMap, HashSet};

use crate::base::number::Rational;
use crate::language::term::{Builtin, Kind, Op, Sort, TermId, Terms};
use crate::theories::arithmetic::Shared;

/// A term of a script that arithmetic does not know, as [`Problem::read_with_functions`] lists it.
///
/// Its arguments and its result are shared terms. A truth value is the Int 0 or 1, and a value of an enumeration is
/// its position. A value of a declared sort or an array is any Int that stands for it, so only codes of one sort may be
/// compared. A constant of such a sort is listed as an application without arguments.
///
/// ```
/// let script = "(declare-fun f (Int) Real) (declare-const x Int) (assert (< (f (+ x 1)) 0))";
/// let problem = gainfree::Problem::read_with_functions(script)?;
/// let [application] = &problem.applications[..] else { unreachable!() };
/// assert_eq!((&*application.function, &application.sorts), ("f", &vec!["Int".into(), "Real".into()]));
/// let argument = problem.theory.shared_term(application.args[0]);
/// assert_eq!(argument, Some(&(problem.symbols.var("x").unwrap() + 1)));
/// # Ok::<(), gainfree::InputError>(())
/// ```
///
/// [`Problem::read_with_functions`]: crate::Problem::read_with_functions
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Application {
    /// A declared name without bars, `select`, `store`, `(as const SORT)`, or `/`, `div` or `mod` with the divisor 0.
    pub function: String,
    /// Whether all that is known of the function is that equal arguments give equal results. That is so unless it is
    /// an operation on arrays.
    pub is_uninterpreted: bool,
    /// The sorts of the parameters and then that of the result, as SMT-LIB writes them. With the name they identify
    /// the function.
    pub sorts: Vec<String>,
    /// The arguments.
    pub args: Vec<Shared>,
    /// The variable that stands for the application in the atoms.
    pub result: Shared,
}

#[derive(Default)]
pub(super) struct Purified {
    pub formulas: Vec<TermId>,
    pub applications: Vec<Application>,
    /// The terms to share, in order. Each is linear in constants.
    pub shared: Vec<TermId>,
    /// The position there of each pure term.
    positions: HashMap<TermId, Shared>,
    /// That of the new constants' names.
    prefix: String,
}

impl Purified {
    pub fn new(formulas: &[TermId], terms: &mut Terms) -> Self {
        let mut purified = Self { prefix: terms.unused_prefix("_s"), ..Self::default() };
        let (mut seen, mut pure) = (HashSet::new(), HashMap::<TermId, TermId>::new());
        for &formula in formulas {
            for term in terms.subterms(formula, &mut seen) {
                let args = Vec::from_iter(terms.args(term).iter().map(|arg| pure[arg]));
                let replacement = match (terms.kind(term), terms.sort(term)) {
                    (_, Sort::Function(_)) => term,
                    (Kind::Constructor, _) => whole(terms.constructor_index(term), terms),
                    (Kind::Symbol, sort) if !sort.is_basic() => purified.abstraction(term, &[], terms),
                    (Kind::App(Op::Apply), _) => purified.abstraction(term, &args[1..], terms),
                    (Kind::App(Op::Select | Op::Store), _) => purified.abstraction(term, &args, terms),
                    (Kind::App(op), _) if args != terms.args(term) => terms.app(op, &args),
                    _ => term,
                };
                pure.insert(term, replacement);
            }
            purified.formulas.push(pure[&formula]);
        }
        purified
    }

    /// Lists an application with its pure arguments, and returns the term that takes its place.
    fn abstraction(&mut self, term: TermId, args: &[TermId], terms: &mut Terms) -> TermId {
        let (sort, written) = (terms.sort(term), terms.args(term));
        let (function, is_uninterpreted, parameters) = match terms.kind(term) {
            Kind::App(Op::Apply) => {
                let is_array = matches!(terms.as_builtin(written[0]), Some(Builtin::ConstantArray(_)));
                let (parameters, _) = terms.sorts.signature(terms.sort(written[0])).expect("it is a function");
                (terms.name(written[0]).to_owned(), !is_array, parameters.to_vec())
            }
            Kind::App(op) => {
                let array = terms.sort(written[0]);
                let (index, element) = terms.sorts.array_parts(array).expect("it is an array");
                (op.to_string(), false, [array, index, element][..args.len()].to_vec())
            }
            _ => (terms.name(term).to_owned(), true, Vec::new()),
        };
        let sorts = parameters.iter().chain([&sort]).map(|&sort| terms.sorts.text(sort).to_owned()).collect();
        let args = args.iter().map(|&arg| self.share(arg, terms)).collect();
        let constant = self.constant(if sort == Sort::Real { Sort::Real } else { Sort::Int }, terms);
        let result = self.share(constant, terms);
        self.applications.push(Application { function, is_uninterpreted, sorts, args, result });

        let values = if sort == Sort::Bool { 2 } else { terms.constructors(sort).len() };
        if values > 0 {
            let (first, last) = (whole(0, terms), whole(values - 1, terms));
            self.formulas.extend([terms.app(Op::Le, &[first, constant]), terms.app(Op::Le, &[constant, last])]);
        }
        if sort == Sort::Bool {
            let one = whole(1, terms);
            return terms.app(Op::Ge, &[constant, one]);
        }
        constant
    }

    fn constant(&self, sort: Sort, terms: &mut Terms) -> TermId {
        terms.declare(&format!("{}{}", self.prefix, self.shared.len()), sort)
    }

    /// A pure term that takes clauses, such as a formula or an `ite`, is shared as a new constant that equals it.
    fn share(&mut self, term: TermId, terms: &mut Terms) -> Shared {
        if let Some(&shared) = self.positions.get(&term) {
            return shared;
        }
        let mut number = term;
        if terms.sort(term) == Sort::Bool {
            let (zero, one) = (whole(0, terms), whole(1, terms));
            number = terms.app(Op::Ite, &[term, one, zero]);
        }
        if !terms.linear(number).terms().iter().all(|leaf| terms.kind(TermId::from_var(leaf.0)) == Kind::Symbol) {
            let constant = self.constant(terms.sort(number), terms);
            self.formulas.push(terms.app(Op::Eq, &[constant, number]));
            number = constant;
        }
        self.shared.push(number);
        *self.positions.entry(term).or_insert(Shared::new(self.shared.len() - 1))
    }
}

fn whole(number: usize, terms: &mut Terms) -> TermId {
    terms.literal(Rational::from(number as i64), Sort::Int)
}
