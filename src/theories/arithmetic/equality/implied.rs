//! The equalities that the active rows imply over the reals, as a Nelson-Oppen combination wants them.
//!
//! An implied equality holds in every solution, so only terms with equal values in one solution are candidates. Two
//! probes of the cone decide a pair. Their conflicts are the explanation, and a direction parts further candidates.

use hashbrown::HashMap;

use super::cone::Cone;
use crate::base::limits::Unknown;
use crate::base::linear::{Expr, Model};
use crate::base::number::Rational;
use crate::theories::arithmetic::atoms::AtomId;
use crate::theories::arithmetic::state::State;

/// Two terms by their indices, and the atoms that make them equal.
pub(in crate::theories::arithmetic) struct Implied {
    pub left: usize,
    pub right: usize,
    pub premises: Vec<AtomId>,
}

/// The classes of at least two members that have equal values, in the order of their first members.
pub(in crate::theories::arithmetic) fn classes(
    members: impl Iterator<Item = usize>,
    value: impl Fn(usize) -> Rational,
) -> Vec<Vec<usize>> {
    let (mut firsts, mut classes) = (HashMap::with_capacity(members.size_hint().0), Vec::<Vec<usize>>::new());
    for member in members {
        let (first, class) = firsts.entry(value(member)).or_insert((member, None));
        match *class {
            Some(class) => Vec::push(&mut classes[class], member),
            None if *first == member => {}
            None => {
                *class = Some(classes.len());
                classes.push(vec![*first, member]);
            }
        }
    }
    classes.sort_unstable_by_key(|class| class[0]);
    classes
}

/// Equalities that connect all terms of a class which the active rows make equal. The terms of each class have equal
/// values in the model. `work` grows by about the number of rows and values that are looked at.
pub(in crate::theories::arithmetic) fn implied(
    mut candidates: Vec<Vec<usize>>,
    terms: &[Expr],
    model: &Model,
    state: &State,
    work: &mut usize,
) -> Result<Vec<Implied>, Unknown> {
    let mut found = Vec::new();
    if candidates.is_empty() {
        return Ok(found);
    }
    let mut cone = Cone::new(model, state);
    *work += state.active.len() + state.atoms.vars();
    while let Some(class) = candidates.last_mut() {
        let [.., left, right] = class[..] else { unreachable!("a class has two members") };
        let (difference, mut premises) = (terms[left].clone() - terms[right].clone(), Vec::new());
        let direction = match cone.probe(difference.clone(), &mut premises)? {
            None => cone.probe(-difference, &mut premises)?,
            direction => direction,
        };
        if let Some(direction) = direction {
            *work += state.atoms.vars() + candidates.iter().map(Vec::len).sum::<usize>();
            let parts = |class: &Vec<usize>| {
                classes(class.iter().copied(), |term| direction.evaluate(&terms[term]) - terms[term].constant())
            };
            candidates = candidates.iter().flat_map(parts).collect();
            continue;
        }
        *work += premises.len();
        found.push(Implied { left, right, premises });
        class.pop();
        candidates.pop_if(|class| class.len() < 2);
    }
    Ok(found)
}
