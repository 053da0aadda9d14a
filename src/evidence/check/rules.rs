//! The rules that a proof may use, and the checks of those that only compare the shapes of terms.
//!
//! Equal terms are one node, so comparing two takes one step. Every literal is known to be a formula.

use hashbrown::HashMap;

use super::arithmetic::Arithmetic;
use super::clauses::{self, Resolver};
use super::definitions::{self, div_intro, to_int_intro};
use super::equality;
use super::shapes::{applied, equates, equation, negated, show, split};
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId, Terms};

pub(super) struct Step<'a> {
    pub clause: &'a [TermId],
    pub premises: &'a [&'a [TermId]],
    pub args: &'a [Rational],
    /// The arguments of a rewrite: its name with the quotes, and terms.
    pub rewrite: Option<(&'a str, Vec<TermId>)>,
}

/// Where the formula that a rule takes apart stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Whole {
    /// It is the first literal.
    Plain,
    /// The first literal is its negation.
    Negated,
    /// It is the premise.
    Premise,
}

/// The formula's arguments that make up the rest of the clause; with `false`, an argument is negated.
#[derive(Clone, Copy, Debug)]
pub(super) enum Parts {
    Fixed(&'static [(usize, bool)]),
    All(bool),
    /// The one whose index is in `:args`.
    Chosen(bool),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    Connective(Op, Whole, Parts),
    /// A clause that is valid if the function accepts it; the text shows the form that it needs.
    Axiom(fn(&mut Terms, &[TermId]) -> Option<bool>, &'static str),
    /// A clause that follows from one premise if the function accepts the two; the text says what it needs.
    Structural(fn(&[TermId], &[TermId]) -> bool, &'static str),
    /// An equality that follows from equalities if the function accepts their sides; the text says what it needs.
    Equational(fn(&Terms, &[[TermId; 2]], [TermId; 2]) -> bool, &'static str),
    /// A rewrite that its arguments name. Only the definitions of some operators are known.
    Rewrite,
    LaGeneric,
    Resolution,
}

impl Rule {
    pub fn named(name: &str) -> Option<Self> {
        use Parts::{All, Chosen, Fixed};
        use Rule::{Axiom, Connective, Structural};
        use Whole::{Negated, Plain, Premise};
        Some(match name {
            "resolution" => Self::Resolution,
            "la_generic" => Self::LaGeneric,
            "rare_rewrite" => Self::Rewrite,
            "and" => Connective(Op::And, Premise, Chosen(true)),
            "and_pos" => Connective(Op::And, Negated, Chosen(true)),
            "and_neg" => Connective(Op::And, Plain, All(false)),
            "or" => Connective(Op::Or, Premise, All(true)),
            "or_pos" => Connective(Op::Or, Negated, All(true)),
            "or_neg" => Connective(Op::Or, Plain, Chosen(false)),
            "implies_pos" => Connective(Op::Implies, Negated, Fixed(&[(0, false), (1, true)])),
            "implies_neg1" => Connective(Op::Implies, Plain, Fixed(&[(0, true)])),
            "implies_neg2" => Connective(Op::Implies, Plain, Fixed(&[(1, false)])),
            "xor_pos1" => Connective(Op::Xor, Negated, Fixed(&[(0, true), (1, true)])),
            "xor_pos2" => Connective(Op::Xor, Negated, Fixed(&[(0, false), (1, false)])),
            "xor_neg1" => Connective(Op::Xor, Plain, Fixed(&[(0, true), (1, false)])),
            "xor_neg2" => Connective(Op::Xor, Plain, Fixed(&[(0, false), (1, true)])),
            "equiv1" => Connective(Op::Eq, Premise, Fixed(&[(0, false), (1, true)])),
            "equiv2" => Connective(Op::Eq, Premise, Fixed(&[(0, true), (1, false)])),
            "equiv_pos1" => Connective(Op::Eq, Negated, Fixed(&[(0, true), (1, false)])),
            "equiv_pos2" => Connective(Op::Eq, Negated, Fixed(&[(0, false), (1, true)])),
            "equiv_neg1" => Connective(Op::Eq, Plain, Fixed(&[(0, false), (1, false)])),
            "equiv_neg2" => Connective(Op::Eq, Plain, Fixed(&[(0, true), (1, true)])),
            "ite1" => Connective(Op::Ite, Premise, Fixed(&[(0, true), (2, true)])),
            "ite2" => Connective(Op::Ite, Premise, Fixed(&[(0, false), (1, true)])),
            "ite_pos1" => Connective(Op::Ite, Negated, Fixed(&[(0, true), (2, true)])),
            "ite_pos2" => Connective(Op::Ite, Negated, Fixed(&[(0, false), (1, true)])),
            "ite_neg1" => Connective(Op::Ite, Plain, Fixed(&[(0, true), (2, false)])),
            "ite_neg2" => Connective(Op::Ite, Plain, Fixed(&[(0, false), (1, false)])),
            "true" => Axiom(|_, clause| Some(clause == [TermId::TRUE]), "(cl true)"),
            "false" => Axiom(not_false, "(cl (not false))"),
            "not_not" => Axiom(not_not, "(cl (not (not (not P))) P)"),
            "ite_intro" => Axiom(ite_intro, "(cl (= T (and T (ite C (= (ite C A B) A) (= (ite C A B) B)) ...)))"),
            "distinct_elim" => Axiom(
                distinct_elim,
                "(cl (= (distinct A B ...) D)), where D denies the equality of each pair, in order",
            ),
            "eq_transitive" => Axiom(eq_transitive, "(cl (not (= A B)) (not (= B C)) ... (= A Z))"),
            "eq_reflexive" => Axiom(equality::eq_reflexive, "(cl (= A A))"),
            "eq_congruent" => Axiom(equality::eq_congruent, "(cl (not (= A B)) ... (= (F A ...) (F B ...)))"),
            "enum_distinct" => Axiom(equality::enum_distinct, "(cl (not (= C D))), for two constructors"),
            "enum_cases" => Axiom(equality::enum_cases, "(cl (= A C) (= A D) ...), for all constructors in order"),
            "arrays_idx" => Axiom(equality::arrays_idx, "(cl (= (select (store A I E) I) E))"),
            "arrays_row" => Axiom(equality::arrays_row, "(cl (= I J) (= (select (store A I E) J) (select A J)))"),
            "arrays_ext" => Axiom(
                equality::arrays_ext,
                "(cl (= A B) (not (= (select A K) (select B K)))), where K is (@array_deq_diff A B)",
            ),
            "arrays_const" => Axiom(equality::arrays_const, "(cl (= (select ((as const S) E) I) E))"),
            "arrays_default" => Axiom(
                equality::arrays_default,
                "an equality for the @array_default of a store or a constant array over infinitely many indices",
            ),
            "la_disequality" => Axiom(la_disequality, "(cl (or (= A B) (not (<= A B)) (not (<= B A))))"),
            "poly_simp" => Axiom(poly_simp, "(cl (= A B)), where A and B have one linear form"),
            "div_simplify" | "mod_simplify" => {
                Axiom(equal_constants, "(cl (= A B)), where A and B are equal constants")
            }
            "evaluate" => Axiom(evaluate, "(cl (= (= A B) true)), where A and B are equal constants"),
            "cong" => Self::Equational(congruence, "an equality of two applications, from those of their arguments"),
            "trans" => Self::Equational(transitivity, "an equality, from a chain of them that joins its sides"),
            "div_intro" => Axiom(
                div_intro,
                "(cl (and (<= (* K (div A K)) A) (< A (* K (+ (div A K) S))))), where S is the sign of K",
            ),
            "to_int_intro" => Axiom(to_int_intro, "(cl (and (<= 0 F) (< F 1))), where F is (- A (to_real (to_int A)))"),
            "weakening" => Structural(|premise, clause| clause.starts_with(premise), "the premise and more"),
            "contraction" => Structural(clauses::contraction, "the premise with fewer repeats"),
            "reordering" => Structural(clauses::reordering, "the premise in another order"),
            _ => return None,
        })
    }
}

/// The tables that the rules keep between steps.
#[derive(Default)]
pub(super) struct Rules {
    resolver: Resolver,
    arithmetic: Arithmetic,
}

impl Rules {
    /// Succeeds only if the clause follows from the premises; otherwise it says why not.
    pub fn check(&mut self, terms: &mut Terms, rule: Rule, step: &Step) -> Result<(), String> {
        let premises = match rule {
            Rule::Resolution => step.premises.len().max(2),
            Rule::Equational(..) => step.premises.len().max(1),
            Rule::Connective(_, Whole::Premise, _) | Rule::Structural(..) => 1,
            _ => 0,
        };
        let args = match rule {
            Rule::LaGeneric => step.clause.len(),
            Rule::Connective(_, _, Parts::Chosen(_)) => 1,
            _ => 0,
        };
        for (what, needed, given) in [(":premises", premises, step.premises.len()), (":args", args, step.args.len())] {
            if needed != given {
                return Err(format!("it needs {needed} in `{what}`, not {given}"));
            }
        }
        match rule {
            Rule::Connective(op, whole, parts) => connective(terms, step, op, whole, parts),
            Rule::Axiom(valid, _) if valid(terms, step.clause) == Some(true) => Ok(()),
            Rule::Structural(follows, _) if follows(step.premises[0], step.clause) => Ok(()),
            Rule::Axiom(_, form) | Rule::Structural(_, form) => Err(format!("the clause is not {form}")),
            Rule::Rewrite => {
                let (name, arguments) = step.rewrite.as_ref().ok_or("it needs the name of a definition in `:args`")?;
                definitions::instance(terms, name.trim_matches('"'), arguments, step.clause)
            }
            Rule::Equational(follows, form) => {
                let equalities: Option<Vec<_>> = step.premises.iter().map(|premise| sides(terms, premise)).collect();
                match equalities.zip(sides(terms, step.clause)) {
                    Some((premises, conclusion)) if follows(terms, &premises, conclusion) => Ok(()),
                    _ => Err(format!("the step is not {form}")),
                }
            }
            Rule::LaGeneric => self.arithmetic.la_generic(terms, step.clause, step.args),
            Rule::Resolution => self.resolver.resolution(terms, step.premises, step.clause),
        }
    }
}

fn connective(terms: &Terms, step: &Step, op: Op, whole: Whole, parts: Parts) -> Result<(), String> {
    let (formula, rest) = match (whole, step.premises, step.clause) {
        (Whole::Premise, [[formula]], rest) | (Whole::Plain, _, [formula, rest @ ..]) => (Some(*formula), rest),
        (Whole::Negated, _, [literal, rest @ ..]) => (negated(terms, *literal), rest),
        _ => (None, step.clause),
    };
    let args = formula.and_then(|formula| applied(terms, op, formula)).ok_or_else(|| match whole {
        Whole::Plain => format!("the first literal is not `({op} ...)`"),
        Whole::Negated => format!("the first literal is not `(not ({op} ...))`"),
        Whole::Premise => format!("the premise is not `(cl ({op} ...))`"),
    })?;
    let expected: smallvec::SmallVec<[(TermId, bool); 4]> = match parts {
        Parts::Fixed(parts) => parts.iter().map(|&(index, plain)| (args[index], plain)).collect(),
        Parts::All(plain) => args.iter().map(|&arg| (arg, plain)).collect(),
        Parts::Chosen(plain) => {
            let arg = step.args[0].to_i64().and_then(|index| args.get(usize::try_from(index).ok()?));
            smallvec::smallvec![(*arg.ok_or_else(|| format!("the `{op}` has no argument {}", step.args[0]))?, plain)]
        }
    };
    let before = step.clause.len() - rest.len();
    if rest.len() != expected.len() {
        return Err(format!("the clause has {} literals, not {}", step.clause.len(), before + expected.len()));
    }
    for (index, (&literal, (arg, plain))) in rest.iter().zip(expected).enumerate() {
        if if plain { literal != arg } else { negated(terms, literal) != Some(arg) } {
            let negation = if plain { "" } else { "the negation of " };
            return Err(format!("literal {} is not {negation}{}", before + index + 1, show(terms, arg)));
        }
    }
    Ok(())
}

fn not_false(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let &[literal] = clause else { return None };
    Some(negated(terms, literal)? == TermId::FALSE)
}

fn not_not(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let &[thrice, formula] = clause else { return None };
    Some(negated(terms, negated(terms, negated(terms, thrice)?)?)? == formula)
}

/// The sides of the equality that is a clause's only literal.
fn sides(terms: &Terms, clause: &[TermId]) -> Option<[TermId; 2]> {
    let &[literal] = clause else { return None };
    split(terms, Op::Eq, literal)
}

fn ite_intro(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let defines = |&conjunct: &TermId| {
        let [condition, then, otherwise] = split(terms, Op::Ite, conjunct)?;
        Some(split::<2>(terms, Op::Eq, then)?.into_iter().any(|ite| {
            split(terms, Op::Ite, ite).is_some_and(|[c, a, b]| {
                c == condition && equates(terms, then, ite, a) && equates(terms, otherwise, ite, b)
            })
        }))
    };
    let [left, right] = sides(terms, clause)?;
    if left == right {
        return Some(true);
    }
    let (&first, rest) = applied(terms, Op::And, right)?.split_first()?;
    Some(first == left && rest.iter().all(|conjunct| defines(conjunct) == Some(true)))
}

fn distinct_elim(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [left, right] = sides(terms, clause)?;
    let args = applied(terms, Op::Distinct, left)?;
    let denials = match args {
        [_, _] => &[right],
        // There are only two truth values.
        _ if terms.sort(args[0]) == Sort::Bool => return Some(right == TermId::FALSE),
        _ => applied(terms, Op::And, right)?,
    };
    let mut denials = denials.iter();
    for (index, &a) in args.iter().enumerate() {
        for &b in &args[index + 1..] {
            if !equates(terms, negated(terms, *denials.next()?)?, a, b) {
                return Some(false);
            }
        }
    }
    Some(denials.next().is_none())
}

/// The links may be flipped and in any order, so this searches for a path.
fn eq_transitive(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let (&last, links) = clause.split_last().filter(|_| clause.len() >= 3)?;
    let [from, to] = split(terms, Op::Eq, last)?;
    let mut neighbours = HashMap::<TermId, Vec<TermId>>::new();
    for &link in links {
        let [a, b] = split(terms, Op::Eq, negated(terms, link)?)?;
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let mut reached = vec![from];
    loop {
        match reached.pop()? {
            term if term == to => return Some(true),
            term => reached.extend(neighbours.remove(&term).into_iter().flatten()),
        }
    }
}

fn la_disequality(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let &[literal] = clause else { return None };
    let [equal, above, below] = split(terms, Op::Or, literal)?;
    let [a, b] = equation(terms, equal)?;
    let denied = |literal| split(terms, Op::Le, negated(terms, literal)?);
    Some(denied(above)? == [a, b] && denied(below)? == [b, a])
}

fn poly_simp(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let &[literal] = clause else { return None };
    let [left, right] = equation(terms, literal)?;
    let difference = terms.difference(left, right);
    Some(difference.terms().is_empty() && difference.constant().is_zero())
}

fn equal_constants(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [left, right] = sides(terms, clause)?;
    Some(terms.value(left)? == terms.value(right)?)
}

fn evaluate(terms: &mut Terms, clause: &[TermId]) -> Option<bool> {
    let [claim, truth] = sides(terms, clause)?;
    Some(truth == TermId::TRUE && equal_constants(terms, &[claim])?)
}

/// Each pair of arguments that differ takes the next premise, which may be flipped.
fn congruence(terms: &Terms, premises: &[[TermId; 2]], [left, right]: [TermId; 2]) -> bool {
    let (mut premises, pairs) = (premises.iter().peekable(), terms.args(left).iter().zip(terms.args(right)));
    for (&a, &b) in pairs {
        if premises.next_if(|&&sides| sides == [a, b] || sides == [b, a]).is_none() && a != b {
            return false;
        }
    }
    terms.kind(left) == terms.kind(right) && terms.args(left).len() == terms.args(right).len() && premises.len() == 0
}

/// The links are in order, and may be flipped.
fn transitivity(_: &Terms, links: &[[TermId; 2]], [from, to]: [TermId; 2]) -> bool {
    let follow = |end: TermId, &[a, b]: &[TermId; 2]| if end == a { Some(b) } else { (end == b).then_some(a) };
    links.iter().try_fold(from, follow) == Some(to)
}
