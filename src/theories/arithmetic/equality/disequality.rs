//! A false equality is a disequality. It is no row, and costs nothing until a model makes its sides equal.

use super::cone::Cone;
use super::separate::separate;
use crate::base::linear::{Constraint, Expr, Model};
use crate::base::lit::Lit;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::backend::Rejection;
use crate::theories::arithmetic::state::State;

/// A literal that is true exactly if two terms are equal.
#[derive(Clone, Debug)]
pub(in crate::theories::arithmetic) struct Equality {
    pub lit: Lit,
    pub sides: [Expr; 2],
    /// The first of the two rows that the literal implies.
    pub atom: AtomId,
}

impl Equality {
    pub fn difference(&self) -> Expr {
        self.sides[0].clone() - self.sides[1].clone()
    }

    pub fn holds(&self, model: &Model) -> bool {
        model.evaluate(&self.sides[0]) == model.evaluate(&self.sides[1])
    }

    /// One of the two cases of its negation, tightened: the left side is `less` than the right, or greater.
    pub fn case(&self, less: bool, atoms: &Atoms) -> Constraint {
        let mut case = if less { self.difference().lt(0) } else { self.difference().gt(0) };
        case.tighten(|var| atoms.is_int(var));
        case
    }

    /// For a false one that a model satisfies: a branch whose negation is a case that the model can move towards.
    pub fn branch(&self, model: &Model, state: &State) -> Result<Constraint, Rejection> {
        let (mut cone, mut premises) = (Cone::new(model, state), Vec::new());
        for rising in [-self.difference(), self.difference()] {
            if cone.probe(rising.clone(), &mut premises).map_err(Rejection::Unknown)?.is_some() {
                let mut branch = rising.le(0);
                branch.tighten(|var| state.atoms.is_int(var));
                return Ok(branch);
            }
        }
        Err(Rejection::Equal(self.lit, premises))
    }
}

/// Changes a model of the rows so that the `terms`, and the sides of each denied equality that it satisfies, move apart
/// where they have room. The other denied equalities stay false. Returns the position of one that still holds.
pub(in crate::theories::arithmetic) fn repair(
    model: &mut Model,
    terms: &[Expr],
    rows: &[&Constraint],
    denied: &[&Equality],
    state: &State,
) -> Option<usize> {
    let violated = denied.iter().filter(|equality| equality.holds(model));
    let mut sides: Vec<Expr> = violated.flat_map(|equality| equality.sides.clone()).collect();
    if sides.is_empty() && terms.is_empty() {
        return None;
    }
    let terms = if sides.is_empty() {
        terms
    } else {
        sides.extend_from_slice(terms);
        &sides
    };
    let mut cases = Vec::new();
    for equality in denied {
        let difference = model.evaluate(&equality.difference());
        if !difference.is_zero() {
            cases.push(equality.case(difference.is_negative(), &state.atoms));
        }
    }
    separate(model, terms, &Vec::from_iter(rows.iter().copied().chain(&cases)), state);
    denied.iter().position(|equality| equality.holds(model))
}
