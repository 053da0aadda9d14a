//! Variable elimination: which asserted equations to solve, and for which symbol. It is Gaussian elimination, where
//! that causes no fill.
//!
//! Verifiers write single assignments, `x' = x + u`. As rows, a chain of them fills a tableau. But substitution copies a
//! form into every atom that has its symbol. So a symbol is eliminated only if it is in one other atom at most, or if its
//! form is a single variable, a count, or part of a long chain whose solved forms stay short.
//!
//! Equations of two variables are Horn as they stand. A batch that has no others is left as it is, but for its counts.

use hashbrown::{HashMap, HashSet};

use super::Preprocessor;
use super::conjuncts::Conjunct;
use super::definitions::Definition;
use super::order::acyclic;
use crate::base::linear::{Expr, Var};
use crate::base::number::Rational;
use crate::base::tuning::Tuning;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};

/// The uses of a symbol that has to stay, since a function or an array has it as an argument.
const PINNED: u32 = u32::MAX;

pub(super) struct Symbols<'a> {
    /// Whether a symbol may be eliminated.
    pub is_free: &'a dyn Fn(TermId) -> bool,
    pub known: &'a Preprocessor,
}

/// What a symbol comes to once the eliminated symbols in its form are replaced.
struct Size {
    /// At least the number of its variables.
    length: usize,
    /// Whether they are all flags.
    is_count: bool,
}

fn leaves(form: &Expr) -> impl Iterator<Item = TermId> + Clone {
    form.terms().iter().map(|term| TermId::from_var(term.0))
}

/// The definitions to adopt, each after those that it depends on.
pub(super) fn solve(
    terms: &mut Terms,
    assertions: &[TermId],
    equations: &[Conjunct],
    symbols: &Symbols,
    tuning: &Tuning,
) -> Vec<Definition> {
    let (mut forms, mut has_wide, mut has_count) = (Vec::new(), false, false);
    for &equation in equations {
        let &[left, right] = terms.args(terms.strip_not(equation.formula).0) else { continue };
        let form = terms.difference(left, right);
        let is_flag = |leaf: TermId| symbols.known.flag_values(terms, leaf).is_some();
        let others = leaves(&form).filter(|&leaf| !is_flag(leaf)).count();
        let is_count = others == 1 && form.terms().len() > 1;
        // An atom is split on an `ite`, which is better than the variable that it would become in a form.
        if is_count || leaves(&form).all(|leaf| terms.kind(leaf) != Kind::App(Op::Ite)) {
            has_wide |= others > 2;
            has_count |= is_count;
            forms.push((equation, form));
        }
    }
    if !has_wide && !has_count {
        return Vec::new();
    }
    let (uses, mut taken, mut candidates) = (count_uses(terms, assertions), HashSet::new(), Vec::new());
    for (equation, form) in forms {
        let is_open = |symbol: TermId| uses[&symbol] != PINNED && !taken.contains(&symbol) && (symbols.is_free)(symbol);
        if let Some(var) = pivot(terms, equation, &form, is_open, &uses) {
            taken.insert(TermId::from_var(var));
            candidates.push(solved_for(var, form, equation));
        }
    }
    let candidates = acyclic(terms, candidates);
    let is_in_chain = short_chains(&candidates, tuning);
    let (mut sizes, mut adopted) = (HashMap::<TermId, Size>::new(), Vec::new());
    for (definition, is_in_chain) in candidates.into_iter().zip(is_in_chain) {
        let mut size = Size { length: 0, is_count: true };
        for leaf in leaves(&definition.form) {
            size.length = size.length.saturating_add(sizes.get(&leaf).map_or(1, |part| part.length));
            size.is_count &=
                sizes.get(&leaf).map_or_else(|| symbols.known.flag_values(terms, leaf).is_some(), |part| part.is_count);
        }
        // Another sort in its place might lead out of difference logic, and a gain might make a chain's numbers grow.
        let is_alike = |(var, coefficient): &(Var, Rational)| {
            coefficient.abs().is_one() && terms.sort(TermId::from_var(*var)) == terms.sort(definition.symbol)
        };
        let (other_uses, is_plain) =
            (uses[&definition.symbol] as usize - 1, definition.form.terms().iter().all(is_alike));
        let pays = match size.length {
            0 => has_wide,
            1 => is_plain && (has_wide || size.is_count) || (has_wide && other_uses <= 1),
            _ if size.is_count => other_uses <= tuning.count_definition_uses,
            _ => has_wide && other_uses <= 1,
        };
        if pays || (has_wide && is_in_chain) {
            sizes.insert(definition.symbol, size);
            adopted.push(definition);
        }
    }
    adopted
}

/// For each subterm that is a number, about how many rows have it.
fn count_uses(terms: &Terms, assertions: &[TermId]) -> HashMap<TermId, u32> {
    let (mut seen, mut subterms) = (HashSet::new(), Vec::new());
    for &assertion in assertions {
        subterms.extend(terms.subterms(assertion, &mut seen));
    }
    subterms.sort_unstable();
    let mut uses = HashMap::<TermId, u32>::new();
    for &term in subterms.iter().rev() {
        let (Kind::App(op), args) = (terms.kind(term), terms.args(term)) else { continue };
        let own = uses.get(&term).copied().unwrap_or(0).min(PINNED - 1);
        let rows = match op {
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::ToReal => own,
            Op::Mod => own.saturating_add(2).min(PINNED - 1),
            Op::Ite | Op::IntDiv | Op::ToInt => 2,
            Op::Distinct => args.len() as u32 - 1,
            Op::Apply | Op::Select | Op::Store => PINNED,
            // The congruence closure follows an equality of two such terms.
            Op::Eq
                if terms.has_uninterpreted()
                    && args.iter().all(|&arg| terms.is_variable(arg) || terms.value(arg).is_some()) =>
            {
                PINNED
            }
            _ => 1,
        };
        for &arg in args.iter().filter(|&&arg| terms.sort(arg).is_number() && terms.value(arg).is_none()) {
            let total = uses.entry(arg).or_default();
            *total =
                if rows == PINNED || *total == PINNED { PINNED } else { total.saturating_add(rows).min(PINNED - 1) };
        }
    }
    uses
}

/// The symbol to solve for: one that is a side of the equation, or else the one in the fewest rows.
fn pivot(
    terms: &Terms,
    equation: Conjunct,
    form: &Expr,
    is_open: impl Fn(TermId) -> bool,
    uses: &HashMap<TermId, u32>,
) -> Option<Var> {
    let is_whole =
        form.constant().is_integer() && form.terms().iter().all(|term| terms.is_int(term.0) && term.1.is_integer());
    let suits = |&(symbol, coefficient): &(TermId, &Rational)| {
        terms.kind(symbol) == Kind::Symbol
            && (terms.sort(symbol) == Sort::Real || (is_whole && coefficient.abs().is_one()))
            && is_open(symbol)
    };
    let sides = terms.args(terms.strip_not(equation.formula).0);
    let rank = |symbol: TermId| {
        (sides.iter().position(|&side| side == symbol).unwrap_or(2), uses[&symbol], std::cmp::Reverse(symbol))
    };
    let symbols = form.terms().iter().map(|term| (TermId::from_var(term.0), &term.1)).filter(suits);
    symbols.map(|term| term.0).min_by_key(|&symbol| rank(symbol)).map(TermId::to_var)
}

/// The definition of a variable by the equation that a form is 0.
fn solved_for(var: Var, mut form: Expr, equation: Conjunct) -> Definition {
    let place = form.terms().iter().position(|term| term.0 == var).expect("the form has the variable");
    let scale = form.terms.remove(place).1;
    Definition { symbol: TermId::from_var(var), form: -scale.reciprocal() * form, equation, scale }
}

/// For each definition, whether it is part of a long chain whose solved forms all stay short.
fn short_chains(definitions: &[Definition], tuning: &Tuning) -> Vec<bool> {
    let places: HashMap<TermId, usize> =
        definitions.iter().enumerate().map(|(place, each)| (each.symbol, place)).collect();
    // For each, its solved form and the length of its chain.
    let mut solved: Vec<Option<(Expr, usize)>> = Vec::with_capacity(definitions.len());
    for Definition { form, .. } in definitions {
        let solve = || {
            let (mut sum, mut depth) = (Vec::new(), 1);
            for (var, factor) in form.terms() {
                let Some(&place) = places.get(&TermId::from_var(*var)) else {
                    sum.push((*var, factor.clone()));
                    continue;
                };
                let (part, below) = solved[place].as_ref()?;
                sum.extend(part.terms().iter().map(|term| (term.0, factor * &term.1)));
                depth = depth.max(below + 1);
            }
            let sum = Expr::new(sum.into(), Rational::ZERO);
            let is_short = sum.terms().len() <= tuning.short_definition
                && sum.terms().iter().all(|term| term.1.bits() <= tuning.definition_bits);
            is_short.then_some((sum, depth))
        };
        solved.push(solve());
    }
    let mut is_in_chain =
        Vec::from_iter(solved.iter().map(|each| each.as_ref().is_some_and(|each| each.1 >= tuning.long_chain)));
    for place in (0..definitions.len()).rev() {
        if is_in_chain[place] {
            for part in leaves(&definitions[place].form).filter_map(|leaf| places.get(&leaf)) {
                is_in_chain[*part] = true;
            }
        }
    }
    is_in_chain
}
