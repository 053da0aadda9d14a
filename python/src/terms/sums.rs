//! The normal form of arithmetic terms: a constant, and then multiples of distinct terms.

use gainfree::Rational;
use hashbrown::HashMap;

use super::node::{Args, Kind, Node};
use super::sort::Sort;

#[derive(Default)]
pub struct Sum {
    pub constant: Rational,
    /// In the order of their first appearance.
    multiples: Vec<(Node, Rational)>,
    places: HashMap<Node, usize>,
}

impl Sum {
    /// Adds a multiple of a term that is in normal form.
    pub fn add(&mut self, term: &Node, factor: &Rational) {
        let summands = if term.kind == Kind::Add { &term.args[..] } else { std::slice::from_ref(term) };
        for summand in summands {
            if let Some(value) = summand.as_number() {
                self.constant += &(value * factor);
                continue;
            }
            let (term, coefficient) = match &summand.args[..] {
                [first, term] if let (Kind::Mul, Some(value)) = (summand.kind, first.as_number()) => {
                    (term, value * factor)
                }
                _ => (summand, factor.clone()),
            };
            let place = *self.places.entry(term.clone()).or_insert(self.multiples.len());
            match self.multiples.get_mut(place) {
                Some(multiple) => multiple.1 += &coefficient,
                None => self.multiples.push((term.clone(), coefficient)),
            }
        }
    }

    pub fn is_constant(&self) -> bool {
        self.multiples.iter().all(|multiple| multiple.1.is_zero())
    }

    pub fn into_node(self, sort: &Sort) -> Node {
        let mut summands = Args::new();
        if !self.constant.is_zero() || self.is_constant() {
            summands.push(Node::number(self.constant, sort));
        }
        for (term, coefficient) in self.multiples {
            if coefficient == Rational::ONE {
                summands.push(term);
            } else if !coefficient.is_zero() {
                summands.push(Node::application(Kind::Mul, sort.clone(), [Node::number(coefficient, sort), term]));
            }
        }
        if summands.len() == 1 { summands.remove(0) } else { Node::application(Kind::Add, sort.clone(), summands) }
    }
}

/// The product of terms in normal form, in normal form.
pub fn product(factors: &[Node], sort: &Sort) -> Node {
    let (mut coefficient, mut others) = (Rational::ONE, Args::new());
    for factor in factors {
        match factor.as_number() {
            Some(value) => coefficient = &coefficient * value,
            None => others.push(factor.clone()),
        }
    }
    let term = match others.len() {
        0 => return Node::number(coefficient, sort),
        1 => others.remove(0),
        _ => Node::application(Kind::Mul, sort.clone(), others),
    };
    let mut sum = Sum::default();
    sum.add(&term, &coefficient);
    sum.into_node(sort)
}

/// The summands of `a + b - c + ...`, each with whether it is subtracted. Python nests such a chain to the left, and
/// taking it as a whole spares the normal forms of all its beginnings.
pub fn summands(mut term: &Node) -> Vec<(&Node, bool)> {
    let mut summands = Vec::new();
    while matches!(term.kind, Kind::Add | Kind::Sub) {
        summands.extend(term.args[1..].iter().rev().map(|arg| (arg, term.kind == Kind::Sub)));
        term = &term.args[0];
    }
    summands.push((term, false));
    summands.reverse();
    summands
}
