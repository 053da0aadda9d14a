//! Turns difference constraints into edges with whole weights, exactly.
//!
//! Bounds are multiplied by a common denominator, and then by a number of `steps` that exceeds the length of
//! any simple cycle. A strict bound is one step less. A cycle whose bounds sum to something positive stays
//! positive that way, and one that sums to 0 turns negative exactly if it has a strict bound.

use super::graph::Node;
use crate::base::linear::Inequality;
use crate::base::number::Rational;
use crate::theories::arithmetic::atoms::Atoms;

/// No simple path weighs more than this, so sums of a few paths and potentials cannot overflow.
pub(super) const PATH_LIMIT: i64 = 1 << 58;

#[derive(Debug)]
pub(super) struct Grid {
    /// The common denominator times `steps`.
    scale: Rational,
    /// 1 while there is no strict bound.
    steps: i64,
    /// The most nodes that `steps` and the limit on weights allow for.
    nodes: usize,
}

/// The nodes `from` and `to` of a constraint `to - from <= bound`, if it is one up to a factor.
#[inline]
pub(super) fn ends(row: impl Inequality) -> Option<(Node, Node)> {
    let mut terms = row.each_term();
    let (first, coefficient) = terms.next().filter(|_| terms.len() <= 1)?;
    let second = match terms.next() {
        None => Node::ORIGIN,
        Some((other, opposite)) if coefficient == -&opposite => Node::of(other),
        Some(_) => return None,
    };
    Some(if coefficient.is_positive() { (second, Node::of(first)) } else { (Node::of(first), second) })
}

pub(in crate::theories::arithmetic) fn is_difference(row: impl Inequality) -> bool {
    ends(row).is_some()
}

/// Requires a difference.
#[inline]
fn bound(row: impl Inequality) -> Rational {
    row.right_side() / row.each_term().next().expect("a difference has a term").1.abs()
}

impl Grid {
    pub fn suited_to(atoms: &Atoms) -> Option<Self> {
        let (mut denominator, mut strict) = (Rational::ONE, false);
        for constraint in atoms.rows() {
            ends(constraint)?;
            denominator = denominator.clearing(&bound(constraint));
            denominator.to_i64()?;
            strict |= constraint.is_strict();
        }
        let nodes = (atoms.vars() + 2).next_power_of_two();
        let steps = if strict { nodes as i64 } else { 1 };
        Some(Self { scale: denominator * Rational::from(steps), steps, nodes })
    }

    pub fn has_room(&self, vars: usize) -> bool {
        vars + 1 < self.nodes
    }

    /// The ends and the weight, if the constraint lies on the grid.
    pub fn edge(&self, constraint: impl Inequality, atoms: &Atoms) -> Option<(Node, Node, i64)> {
        let (from, to) = ends(constraint)?;
        let mixed =
            constraint.each_var().len() == 2 && constraint.each_var().filter(|&var| atoms.is_int(var)).count() == 1;
        let weight = (bound(constraint) * &self.scale).to_i64()?;
        let fits = weight.unsigned_abs() < PATH_LIMIT as u64 / self.nodes as u64
            && (self.steps > 1 || !constraint.is_strict())
            && weight & (self.steps - 1) == 0;
        (fits && !mixed).then(|| (from, to, weight - i64::from(constraint.is_strict())))
    }

    pub fn number(&self, weight: i64) -> Rational {
        Rational::from(weight) / &self.scale
    }
}
