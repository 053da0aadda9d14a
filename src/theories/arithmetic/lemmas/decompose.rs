//! Conflict decomposition: breaks a long Horn conflict into short lemmas over new atoms. It is extended resolution
//! over arithmetic atoms, and the cure for chains of diamonds (Bjørner, Dutertre and de Moura).
//!
//! The rows are grouped into *stages*, those that hang together and came at one level, and the sum of each stage
//! becomes an atom. The other ways through that stage imply an atom with the same left side, so the search soon has
//! the weakest as a fact. A stage whose tails are bounded by facts takes those bounds in, and gives a bound on its
//! head: the facts then advance as a dynamic program would. `chain` has the order of the rows.

use hashbrown::{HashMap, HashSet};

use super::chain::{Chain, Link};
use super::vocabulary::Vocabulary;
use crate::base::linear::{Constraint, Var};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::context::Context;

/// Appends lemmas that together imply the conflict, if its rows are Horn under these signs. Each has the literal
/// that it concludes first.
pub(super) fn conflict(
    rows: &[AtomId],
    flipped: impl Fn(Var) -> bool,
    vocabulary: &mut Vocabulary,
    context: &mut Context,
    out: &mut Vec<Vec<Lit>>,
) {
    vocabulary.count(context.atoms());
    let Some(mut chain) = Chain::new(rows, context.atoms(), flipped, |atom| context.level(atom) == Some(0)) else {
        return;
    };
    let Some(multipliers) = prefer_facts(vocabulary, &mut chain, context) else { return };
    let (bounds, Chain(links)) = (chain.bounds(context.atoms()), &chain);
    let levels: Vec<usize> = links.iter().map(|link| context.level(link.atom).unwrap_or(0)).collect();
    // A link is settled if facts alone lead to it.
    let mut settled = Vec::with_capacity(links.len());
    for (link, &level) in links.iter().zip(&levels) {
        settled.push(level == 0 && link.tails.iter().all(|tail| settled[tail.0]));
    }
    let denial = |place: usize, context: &Context| !context.atoms().lit(links[place].atom);
    let needed = |place: &usize| !multipliers[*place].is_zero();
    let mut rest: Vec<Lit> = (0..links.len())
        .filter(|place| needed(place) && levels[*place] == 0)
        .map(|place| denial(place, context))
        .collect();
    let mut is_shorter = false;
    for stage in stages(vocabulary, links, (0..links.len()).filter(needed), &levels, context.atoms()) {
        let (mut factors, mut ancestors) = (Vec::new(), Vec::new());
        for &place in &stage {
            factors.push((multipliers[place].clone(), &context.atoms()[links[place].atom]));
            for (tail, weight) in links[place].tails.iter().filter(|tail| settled[tail.0]) {
                factors.push((weight * &multipliers[place], &bounds[*tail]));
                ancestors.push(*tail);
            }
        }
        let sum = Constraint::combine(factors.iter().map(|(factor, row)| (factor, *row)));
        let is_news = factors.len() > 1 || links[stage[0]].tails.is_empty() || vocabulary.has_rivals(factors[0].1);
        let premises = stage.iter().copied().chain(with_ancestors(links, ancestors));
        let mut lemma: Vec<Lit> = premises.map(|place| denial(place, context)).collect();
        let lit = if is_news { vocabulary.literal(sum, context, out) } else { None };
        match lit {
            Some(lit) => {
                lemma.insert(0, lit);
                out.push(lemma);
                rest.push(!lit);
                is_shorter = true;
            }
            None => rest.append(&mut lemma),
        }
    }
    if is_shorter {
        out.push(rest);
    }
}

/// Puts facts in the place of derived bounds, as far as the conflict has slack. Returns the multipliers.
fn prefer_facts(vocabulary: &Vocabulary, chain: &mut Chain, context: &Context) -> Option<Vec<Rational>> {
    let (atoms, bounds) = (context.atoms(), chain.bounds(context.atoms()));
    let last = bounds.last().filter(|last| last.truth() == Some(false))?;
    let mut slack = -last.bound();
    Some(chain.multipliers(|place, link, demand| {
        let mut bound = bounds[place].clone();
        let scale = bound.make_primitive();
        let (list, _) = vocabulary.find(&bound, atoms);
        let Some(&fact) = list.iter().find(|&&atom| context.level(atom) == Some(0)) else { return };
        let cost = (atoms[fact].bound() - bound.bound()) * &scale * demand;
        let is_as_strict = atoms[fact].is_strict() || !bound.is_strict();
        if cost < slack || (cost.is_zero() && is_as_strict) {
            slack -= cost;
            *link = Link { atom: fact, tails: Vec::new(), divisor: scale.reciprocal() };
        }
    }))
}

/// The links that are no facts, in groups that hang together at one level or by a private variable.
fn stages(
    vocabulary: &Vocabulary,
    links: &[Link],
    needed: impl DoubleEndedIterator<Item = usize>,
    levels: &[usize],
    atoms: &Atoms,
) -> Vec<Vec<usize>> {
    let (mut stages, mut homes, mut of_level) = (Vec::<Vec<usize>>::new(), HashMap::new(), HashMap::new());
    // Among differences, rows that do not hang together would not add up to one.
    let by_level = links.iter().any(|link| link.tails.len() > 1);
    for place in needed.rev().filter(|&place| levels[place] > 0) {
        let known = homes.get(&place).or(of_level.get(&levels[place]).filter(|_| by_level));
        let home = known.copied().unwrap_or(stages.len());
        of_level.insert(levels[place], home);
        stages.resize(stages.len().max(home + 1), Vec::new());
        stages[home].push(place);
        for &(tail, _) in &links[place].tails {
            let shared = |var: &Var| atoms[links[place].atom].terms().binary_search_by_key(var, |term| term.0).is_ok();
            let mut joints = atoms[links[tail].atom].terms().iter().map(|term| term.0).filter(shared);
            if (!by_level && levels[tail] == levels[place]) || joints.any(|var| vocabulary.is_private(var)) {
                homes.entry(tail).or_insert(home);
            }
        }
    }
    stages
}

/// Some links, and all that they rest on.
fn with_ancestors(links: &[Link], mut found: Vec<usize>) -> Vec<usize> {
    let (mut seen, mut next) = (HashSet::<usize>::from_iter(found.iter().copied()), 0);
    while let Some(&place) = found.get(next) {
        for &(tail, _) in &links[place].tails {
            if seen.insert(tail) {
                found.push(tail);
            }
        }
        next += 1;
    }
    found
}
