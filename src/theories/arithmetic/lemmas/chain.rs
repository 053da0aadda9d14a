//! A Horn conflict as a derivation: each row bounds its head, from the bounds of its tails, until the last one fails.
//!
//! A cycle is opened at its oldest row. That row's head is the *anchor*, and bounds are relative to it.

use hashbrown::HashMap;

use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};

#[derive(Debug)]
pub(super) struct Link {
    pub atom: AtomId,
    /// The earlier links that bound its tails, each with the tail's coefficient in size.
    pub tails: Vec<(usize, Rational)>,
    /// The coefficient of its head in size, or 1.
    pub divisor: Rational,
}

/// Tails first.
#[derive(Debug)]
pub(super) struct Chain(pub Vec<Link>);

impl Chain {
    /// Nothing unless the rows are Horn under these signs, and have no cycle but through the anchor.
    pub fn new(
        rows: &[AtomId],
        atoms: &Atoms,
        flipped: impl Fn(Var) -> bool,
        is_fact: impl Fn(AtomId) -> bool,
    ) -> Option<Self> {
        let is_head = |(var, coefficient): &(Var, Rational)| coefficient.is_positive() != flipped(*var);
        let (mut reasons, mut root) = (HashMap::with_capacity(rows.len()), None);
        for (index, &atom) in rows.iter().enumerate() {
            let mut heads = atoms[atom].terms().iter().filter(|term| is_head(term));
            let repeated = match heads.next() {
                Some(head) => reasons.insert(head.0, index),
                None => root.replace(index),
            };
            if repeated.is_some() || heads.next().is_some() {
                return None;
            }
        }
        let (mut users, mut waiting) = (vec![Vec::new(); rows.len()], vec![0; rows.len()]);
        for (index, &atom) in rows.iter().enumerate() {
            for (var, _) in atoms[atom].terms().iter().filter(|term| !is_head(term)) {
                users[*reasons.get(var)?].push(index);
                waiting[index] += 1;
            }
        }
        let mut order: Vec<usize> = (0..rows.len()).filter(|&index| waiting[index] == 0).collect();
        let mut next = 0;
        while order.len() < rows.len() {
            let done = match order.get(next) {
                Some(&index) if Some(index) == root => return None,
                Some(&index) => {
                    next += 1;
                    index
                }
                None if root.is_some() => return None,
                None => *root.insert(
                    (0..rows.len())
                        .filter(|&index| waiting[index] > 0)
                        .min_by_key(|&index| (!is_fact(rows[index]), rows[index]))?,
                ),
            };
            for &user in &users[done] {
                waiting[user] -= 1;
                if waiting[user] == 0 {
                    order.push(user);
                }
            }
        }
        let mut places = vec![0; rows.len()];
        for (place, &index) in order.iter().enumerate() {
            places[index] = place;
        }
        let link = |&index: &usize| {
            let terms = atoms[rows[index]].terms().iter();
            let tails = terms.clone().filter(|term| !is_head(term) && Some(reasons[&term.0]) != root);
            let tails = tails.map(|(var, coefficient)| (places[reasons[var]], coefficient.abs())).collect();
            let divisor = terms.clone().find(|term| is_head(term)).map_or(Rational::ONE, |head| head.1.abs());
            Link { atom: rows[index], tails, divisor }
        };
        (order.last() == root.as_ref()).then(|| Self(order.iter().map(link).collect()))
    }

    /// What each link derives: a bound on its head, and for the last a contradiction.
    pub fn bounds(&self, atoms: &Atoms) -> Vec<Constraint> {
        let mut bounds: Vec<Constraint> = Vec::with_capacity(self.0.len());
        for Link { atom, tails, divisor } in &self.0 {
            let tails: Vec<_> = tails.iter().map(|(tail, weight)| (weight / divisor, &bounds[*tail])).collect();
            let own = divisor.reciprocal();
            let parts = tails.iter().map(|(weight, bound)| (weight, *bound)).chain([(&own, &atoms[*atom])]);
            bounds.push(Constraint::combine(parts));
        }
        bounds
    }

    /// Hands the demand of the last link down to the others, and returns the multiplier of each link's row. It is 0
    /// for a link that is no longer needed, since `revise`, which sees each link with its demand, has replaced its
    /// user.
    pub fn multipliers(&mut self, mut revise: impl FnMut(usize, &mut Link, &Rational)) -> Vec<Rational> {
        let mut demands = vec![Rational::ZERO; self.0.len()];
        demands[self.0.len() - 1] = Rational::ONE;
        for (place, link) in self.0.iter_mut().enumerate().rev() {
            if demands[place].is_zero() {
                continue;
            }
            revise(place, link, &demands[place]);
            let multiplier = &demands[place] / &link.divisor;
            for (tail, weight) in &link.tails {
                demands[*tail].add_product(weight, &multiplier);
            }
            demands[place] = multiplier;
        }
        demands
    }
}
