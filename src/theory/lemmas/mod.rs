//! Cuts a long conflict into lemmas over new atoms, which speak of every path and not of one.
//!
//! A conflict through n choices rules out one of 2^n ways to make them. So its rows are grouped into *stages*, those
//! that hang together and came at one level, and the sum of each stage becomes an atom. The other ways through that
//! stage imply an atom with the same left side, so the search soon has the weakest as a fact. A stage whose tails
//! are bounded by facts takes those bounds in, and gives a bound on its head: the facts then advance as a dynamic
//! program would. `chain` has the order of the rows, and `vocabulary` the atoms.

mod chain;
mod vocabulary;

use hashbrown::{HashMap, HashSet};

use self::chain::{Chain, Link};
use self::vocabulary::Vocabulary;
use super::Lit;
use super::atoms::{AtomId, Atoms};
use crate::linear::{Constraint, Var};
use crate::number::Rational;

/// A conflict over fewer levels has too few paths to be worth it.
const FEWEST_LEVELS: usize = if cfg!(test) { 1 } else { 6 };
/// The long conflicts that pass before the first is cut.
const FIRST_PAUSE: u64 = if cfg!(test) { 0 } else { 8 };
/// The new atoms that there may be for each other one.
const ATOMS_PER_ATOM: usize = 4;

/// What the cutting needs of the plugin.
pub(super) trait Context {
    fn atoms(&self) -> &Atoms;
    /// The level of a true atom, with 0 for all that count as facts.
    fn level(&self, atom: AtomId) -> Option<usize>;
    /// A new atom with its opposite, unless the host has no literal for it.
    fn introduce(&mut self, constraint: Constraint) -> Option<AtomId>;
}

#[derive(Debug, Default)]
pub(super) struct Lemmas {
    vocabulary: Vocabulary,
    /// The long conflicts that have passed since one was cut, and how many more than at first have to.
    passed: u64,
    pause: u64,
    /// How many of the new atoms were facts when the last one was cut.
    facts: usize,
}

impl Lemmas {
    /// Forgets the atoms from an index on. `atoms` still has them.
    pub fn truncate(&mut self, len: usize, atoms: &Atoms) {
        self.vocabulary.truncate(len, atoms);
        self.facts = self.facts.min(self.vocabulary.len());
    }

    /// Whether to cut this conflict. The pauses double for as long as no new atom becomes a fact.
    pub fn is_due(&mut self, conflict: impl ExactSizeIterator<Item = usize>, context: &impl Context) -> bool {
        if conflict.len() < FEWEST_LEVELS.min(if self.pause == 0 && self.facts > 0 { 2 } else { usize::MAX }) {
            return false;
        }
        self.passed += 1;
        if self.passed <= self.pause + if self.facts > 0 { 0 } else { FIRST_PAUSE } {
            return false;
        }
        let levels: HashSet<usize> = conflict.filter(|&level| level > 0).collect();
        let made = self.vocabulary.made();
        let inputs = context.atoms().len() - 2 * made.len();
        if levels.len() < FEWEST_LEVELS || made.len() > ATOMS_PER_ATOM * inputs {
            return false;
        }
        let facts = made.iter().filter(|&&atom| context.level(atom) == Some(0)).count();
        self.pause = if facts > self.facts || cfg!(test) { 0 } else { self.pause + self.pause / 2 + 1 };
        (self.passed, self.facts) = (0, facts);
        true
    }

    /// Appends lemmas that together imply the conflict, if its rows are Horn under these signs. Each has the literal
    /// that it concludes first.
    pub fn cut(
        &mut self,
        rows: &[AtomId],
        flipped: impl Fn(Var) -> bool,
        context: &mut impl Context,
        out: &mut Vec<Vec<Lit>>,
    ) {
        self.vocabulary.count(context.atoms());
        let Some(mut chain) = Chain::new(rows, context.atoms(), flipped, |atom| context.level(atom) == Some(0)) else {
            return;
        };
        let Some(multipliers) = self.prefer_facts(&mut chain, context) else { return };
        let (bounds, Chain(links)) = (chain.bounds(context.atoms()), &chain);
        let levels: Vec<usize> = links.iter().map(|link| context.level(link.atom).unwrap_or(0)).collect();
        // A link is settled if facts alone lead to it.
        let mut settled = Vec::with_capacity(links.len());
        for (link, &level) in links.iter().zip(&levels) {
            settled.push(level == 0 && link.tails.iter().all(|tail| settled[tail.0]));
        }
        let denial = |place: usize, context: &dyn Context| !context.atoms().lit(links[place].atom);
        let needed = |place: &usize| !multipliers[*place].is_zero();
        let mut rest: Vec<Lit> = (0..links.len())
            .filter(|place| needed(place) && levels[*place] == 0)
            .map(|place| denial(place, context))
            .collect();
        let (start, mut is_shorter) = (out.len(), false);
        for stage in self.stages(links, (0..links.len()).filter(needed), &levels, context.atoms()) {
            let (mut factors, mut ancestors) = (Vec::new(), Vec::new());
            for &place in &stage {
                factors.push((multipliers[place].clone(), &context.atoms()[links[place].atom]));
                for (tail, weight) in links[place].tails.iter().filter(|tail| settled[tail.0]) {
                    factors.push((weight * &multipliers[place], &bounds[*tail]));
                    ancestors.push(*tail);
                }
            }
            let sum = Constraint::combine(factors.iter().map(|(factor, row)| (factor, *row)));
            let is_news =
                factors.len() > 1 || links[stage[0]].tails.is_empty() || self.vocabulary.has_rivals(factors[0].1);
            let premises = stage.iter().copied().chain(with_ancestors(links, ancestors));
            let mut lemma: Vec<Lit> = premises.map(|place| denial(place, context)).collect();
            match is_news.then(|| self.literal(sum, context, out)).flatten() {
                Some(lit) if !lemma.contains(&!lit) && !lemma.contains(&lit) => {
                    lemma.insert(0, lit);
                    out.push(lemma);
                    rest.push(!lit);
                    is_shorter = true;
                }
                _ => rest.append(&mut lemma),
            }
        }
        out.extend(is_shorter.then_some(rest));
        for lemma in &mut out[start..] {
            let mut seen = HashSet::new();
            lemma.retain(|&lit| seen.insert(lit));
        }
    }

    /// Puts facts in the place of derived bounds, as far as the conflict has slack. Returns the multipliers.
    fn prefer_facts(&self, chain: &mut Chain, context: &impl Context) -> Option<Vec<Rational>> {
        let (atoms, bounds) = (context.atoms(), chain.bounds(context.atoms()));
        let last = bounds.last().filter(|last| last.truth() == Some(false))?;
        let mut slack = -last.bound();
        Some(chain.multipliers(|place, link, demand| {
            let mut bound = bounds[place].clone();
            let scale = bound.make_primitive();
            let (list, _) = self.vocabulary.find(&bound, atoms);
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
        &self,
        links: &[Link],
        needed: impl DoubleEndedIterator<Item = usize>,
        levels: &[usize],
        atoms: &Atoms,
    ) -> Vec<Vec<usize>> {
        let (mut stages, mut homes) = (Vec::<Vec<usize>>::new(), HashMap::new());
        for place in needed.rev().filter(|&place| levels[place] > 0) {
            let home = *homes.entry(place).or_insert(stages.len());
            stages.resize(stages.len().max(home + 1), Vec::new());
            stages[home].push(place);
            for &(tail, _) in &links[place].tails {
                let shared =
                    |var: &Var| atoms[links[place].atom].terms().binary_search_by_key(var, |term| term.0).is_ok();
                let mut joints = atoms[links[tail].atom].terms().iter().map(|term| term.0).filter(shared);
                if levels[tail] == levels[place] || joints.any(|var| self.vocabulary.is_private(var)) {
                    homes.entry(tail).or_insert(home);
                }
            }
        }
        stages
    }

    /// The literal for a sum of rows. A new one comes with the lemmas that place it among those with its left side.
    fn literal(&mut self, mut sum: Constraint, context: &mut impl Context, out: &mut Vec<Vec<Lit>>) -> Option<Lit> {
        sum.terms().first()?;
        sum.make_primitive();
        sum.tighten(|var| context.atoms().is_int(var));
        let (list, found) = self.vocabulary.find(&sum, context.atoms());
        let place = match found {
            Ok(place) => return Some(context.atoms().lit(list[place])),
            Err(place) => place,
        };
        let (atom, atoms) = (context.introduce(sum)?, context.atoms());
        let lit = atoms.lit(atom);
        out.extend(list[..place].last().map(|&stronger| vec![lit, !atoms.lit(stronger)]));
        out.extend(list.get(place).map(|&weaker| vec![atoms.lit(weaker), !lit]));
        self.vocabulary.insert(atom, place, atoms);
        Some(lit)
    }
}

/// Some links, and all that they rest on.
fn with_ancestors(links: &[Link], mut found: Vec<usize>) -> Vec<usize> {
    let (mut seen, mut next) = (HashSet::<usize>::from_iter(found.iter().copied()), 0);
    while let Some(&place) = found.get(next) {
        found.extend(links[place].tails.iter().map(|tail| tail.0).filter(|&tail| seen.insert(tail)));
        next += 1;
    }
    found
}
