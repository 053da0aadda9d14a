//! Simplification, which under a model is evaluation.
//!
//! The result equals the term under every assignment that agrees with the interpretation. If that gives each symbol a
//! value, the result is a value, but for a power that is irrational, undefined or huge.

use gainfree::Rational;
use hashbrown::{HashMap, HashSet};

use super::node::{Args, Detail, Kind, Node};
use super::sort::Sort;
use super::sums::{Sum, product, summands};
use super::values::{divide, equal, power, select};

/// What a model says about the parts of a term that have no meaning of their own.
pub trait Interpretation {
    /// The value of a constant, of an application of a function, or of a division by 0. The arguments are simplified.
    fn interpret(&mut self, term: &Node) -> Option<Node>;
}

/// It says nothing.
impl Interpretation for () {
    fn interpret(&mut self, _: &Node) -> Option<Node> {
        None
    }
}

pub fn simplify(root: &Node, interpretation: &mut impl Interpretation) -> Node {
    let (mut done, mut stack) = (HashMap::<&Node, Node>::new(), vec![(root, false)]);
    while let Some((node, is_ready)) = stack.pop() {
        let is_sum = matches!(node.kind, Kind::Add | Kind::Sub);
        if done.contains_key(node) {
            continue;
        }
        if !is_ready {
            stack.push((node, true));
            if is_sum {
                stack.extend(summands(node).into_iter().map(|(summand, _)| (summand, false)));
            } else {
                stack.extend(node.args.iter().map(|arg| (arg, false)));
            }
            continue;
        }
        let result = if is_sum {
            let mut sum = Sum::default();
            for (summand, is_subtracted) in summands(node) {
                sum.add(&done[summand], &Rational::from(if is_subtracted { -1 } else { 1 }));
            }
            sum.into_node(&node.sort)
        } else {
            let args: Args = node.args.iter().map(|arg| done[arg].clone()).collect();
            reduce(node, &args).unwrap_or_else(|| {
                let term = node.with_args(args);
                interpretation.interpret(&term).unwrap_or(term)
            })
        };
        done.insert(node, result);
    }
    done[root].clone()
}

/// A simpler form of the node's operator on these simplified arguments, if there is one.
fn reduce(node: &Node, args: &[Node]) -> Option<Node> {
    let (kind, sort) = (node.kind, &node.sort);
    Some(match (kind, args) {
        (Kind::Not, [formula]) => not(formula),
        (Kind::And | Kind::Or, _) => connect(kind, args),
        (Kind::Implies, [premise, conclusion]) => connect(Kind::Or, &[conclusion.clone(), not(premise)]),
        (Kind::Xor | Kind::Distinct, [left, right]) => not(&equate(left, right)),
        (Kind::Distinct, _) => distinct(args)?,
        (Kind::Eq, [left, right]) => equate(left, right),
        (Kind::Ite, [condition, then, otherwise]) => choose(condition, then, otherwise),
        (Kind::Le | Kind::Ge, [left, right]) => compare(kind, left, right),
        (Kind::Lt, [left, right]) => not(&compare(Kind::Le, right, left)),
        (Kind::Gt, [left, right]) => not(&compare(Kind::Le, left, right)),
        (Kind::Neg, [term]) => product(&[Node::number(-1, sort), term.clone()], sort),
        (Kind::Mul, _) => product(args, sort),
        (Kind::Div | Kind::IntDiv | Kind::Mod, [dividend, divisor]) => {
            let divisor = divisor.as_number().filter(|divisor| !divisor.is_zero())?;
            if kind == Kind::Div {
                product(&[Node::number(&Rational::ONE / divisor, sort), dividend.clone()], sort)
            } else {
                Node::number(divide(kind, dividend.as_number()?, divisor), sort)
            }
        }
        (Kind::Power, [base, exponent]) => Node::number(power(base.as_number()?, exponent.as_number()?, sort)?, sort),
        (Kind::ToReal, [term]) => Node::number(term.as_number()?, sort),
        (Kind::ToInt, [term]) => Node::number(term.as_number()?.floor(), sort),
        (Kind::IsInt, [term]) => Node::truth(term.as_number()?.is_integer()),
        (Kind::Select, [array, index]) => select(array, index),
        _ if let Detail::Weights(weights) = &node.detail => {
            let mut total = Rational::ZERO;
            for (formula, weight) in args.iter().zip(&weights[1..]) {
                if formula.as_truth()? {
                    total += weight;
                }
            }
            Node::truth(match kind {
                Kind::AtMost | Kind::PbLe => total <= weights[0],
                Kind::AtLeast | Kind::PbGe => total >= weights[0],
                _ => total == weights[0],
            })
        }
        _ => return None,
    })
}

fn not(formula: &Node) -> Node {
    match formula.as_truth() {
        Some(truth) => Node::truth(!truth),
        None if formula.kind == Kind::Not => formula.args[0].clone(),
        None => Node::application(Kind::Not, Sort::Bool, [formula.clone()]),
    }
}

/// `And` or `Or`, flat and without repeats.
pub fn connect(kind: Kind, formulas: &[Node]) -> Node {
    let (neutral, mut members, mut seen) = (kind == Kind::And, Args::new(), HashSet::new());
    for formula in formulas {
        for member in if formula.kind == kind { &formula.args[..] } else { std::slice::from_ref(formula) } {
            match member.as_truth() {
                Some(truth) if truth != neutral => return member.clone(),
                None if seen.insert(member) => members.push(member.clone()),
                _ => {}
            }
        }
    }
    if members.iter().any(|member| member.kind == Kind::Not && seen.contains(&member.args[0])) {
        return Node::truth(!neutral);
    }
    match members.len() {
        0 => Node::truth(neutral),
        1 => members.remove(0),
        _ => Node::application(kind, Sort::Bool, members),
    }
}

pub fn choose(condition: &Node, then: &Node, otherwise: &Node) -> Node {
    match (condition.as_truth(), then.as_truth(), otherwise.as_truth()) {
        (Some(false), ..) => otherwise.clone(),
        (Some(true), ..) => then.clone(),
        _ if then == otherwise => then.clone(),
        (_, Some(true), Some(false)) => condition.clone(),
        (_, Some(false), Some(true)) => not(condition),
        _ => Node::application(Kind::Ite, then.sort.clone(), [condition, then, otherwise].map(Node::clone)),
    }
}

pub fn equate(left: &Node, right: &Node) -> Node {
    if let Some(truth) = equal(left, right) {
        return Node::truth(truth);
    }
    for (one, other) in [(left, right), (right, left)] {
        if let Some(truth) = one.as_truth() {
            return if truth { other.clone() } else { not(other) };
        }
    }
    if left.sort.is_number() {
        return compare(Kind::Eq, left, right);
    }
    Node::application(Kind::Eq, Sort::Bool, [left.clone(), right.clone()])
}

fn distinct(terms: &[Node]) -> Option<Node> {
    if HashSet::<&Node>::from_iter(terms).len() < terms.len() {
        return Some(Node::truth(false));
    }
    if terms.len() > 1 && !terms.iter().all(|term| term.is_value) {
        return None;
    }
    let has_alias = |place: usize| terms[..place].iter().any(|earlier| equal(earlier, &terms[place]) == Some(true));
    Some(Node::truth(!(matches!(terms[0].sort, Sort::Array(_)) && (0..terms.len()).any(has_alias))))
}

/// `Le`, `Ge` or `Eq` between numbers, with the constant on the right.
fn compare(kind: Kind, left: &Node, right: &Node) -> Node {
    let mut difference = Sum::default();
    difference.add(left, &Rational::ONE);
    let shift = Node::number(&difference.constant, &left.sort);
    difference.add(right, &-Rational::ONE);
    if difference.is_constant() {
        return Node::truth(match kind {
            Kind::Le => !difference.constant.is_positive(),
            Kind::Ge => !difference.constant.is_negative(),
            _ => difference.constant.is_zero(),
        });
    }
    if left.as_number().is_some() {
        let mirrored = match kind {
            Kind::Le => Kind::Ge,
            Kind::Ge => Kind::Le,
            _ => kind,
        };
        return compare(mirrored, right, left);
    }
    let shifted = |side: &Node| {
        let mut sum = Sum::default();
        sum.add(side, &Rational::ONE);
        sum.add(&shift, &-Rational::ONE);
        sum.into_node(&side.sort)
    };
    Node::application(kind, Sort::Bool, [shifted(left), shifted(right)])
}
