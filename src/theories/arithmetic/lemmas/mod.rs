//! Cuts a long conflict into lemmas over new atoms, which speak of every path and not of one.
//!
//! A conflict through n choices rules out one of 2^n ways to make them. So its rows are grouped into *stages*, those
//! that hang together and came at one level, and the sum of each stage becomes an atom. The other ways through that
//! stage imply an atom with the same left side, so the search soon has the weakest as a fact. A stage whose tails
//! are bounded by facts takes those bounds in, and gives a bound on its head: the facts then advance as a dynamic
//! program would. `chain` has the order of the rows, and `vocabulary` the atoms.

mod chain;
mod intervals;
mod vocabulary;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use self::chain::{Chain, Link};
pub(super) use self::intervals::Choice;
use self::intervals::Intervals;
use self::vocabulary::Vocabulary;
use super::atoms::{AtomId, Atoms};
use crate::base::linear::{Constraint, Var};
use crate::base::lit::Lit;
use crate::base::number::Rational;

/// A conflict over fewer levels has too few paths to be worth it.
const FEWEST_LEVELS: usize = if cfg!(test) { 1 } else { 6 };
/// The long conflicts that pass before the first is cut.
const FIRST_PAUSE: u64 = if cfg!(test) { 0 } else { 40 };
/// The conflicts after a pop that are searched for anchors.
const OBSERVED: usize = 200;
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
    /// How many conflicts each difference has been in as a fact. Bounds may be relative to the ends of the commonest.
    anchors: BTreeMap<AtomId, u32>,
    observed: usize,
}

impl Lemmas {
    /// Forgets the atoms from an index on. `atoms` still has them.
    pub fn truncate(&mut self, len: usize, atoms: &Atoms) {
        self.vocabulary.truncate(len, atoms);
        self.observed = 0;
        self.anchors.retain(|atom, _| atom.index() < len);
        self.facts = self.facts.min(self.vocabulary.len());
    }

    /// Takes note of the rows of a conflict.
    pub fn observe(&mut self, rows: impl Iterator<Item = AtomId>, context: &impl Context) {
        if self.observed < OBSERVED {
            self.observed += 1;
            let is_anchor = |&atom: &AtomId| context.atoms()[atom].terms().len() == 2 && context.level(atom) == Some(0);
            rows.filter(is_anchor).for_each(|atom| *self.anchors.entry(atom).or_default() += 1);
        }
    }

    /// Appends lemmas for the bounds that hold in all cases of the choices, each after those that it rests on.
    /// With `must_refute`, only if they contradict each other.
    pub fn join(&mut self, choices: &[Choice], must_refute: bool, context: &mut impl Context, out: &mut Vec<Vec<Lit>>) {
        let commonest = self.anchors.iter().min_by_key(|&(&atom, &count)| (Reverse(count), atom));
        let ends = commonest.iter().flat_map(|&(&atom, _)| context.atoms()[atom].terms()).map(|term| Some(term.0));
        let mut anchors = Vec::from_iter(ends.chain([None]));
        while let Some(anchor) = anchors.pop() {
            let intervals = Intervals::new(choices, anchor, context.atoms());
            let is_settled = |anchor: &Option<Var>| {
                intervals.is_contradictory() || anchor.is_some_and(|var| intervals.encloses(var))
            };
            // If the host refuses an atom, another anchor may give atoms that it takes.
            let mut settled: Vec<Option<Var>> = anchors.extract_if(.., |anchor| is_settled(anchor)).collect();
            if must_refute && !intervals.is_contradictory() {
                continue;
            }
            let history = &intervals.history;
            let mut needed: Vec<bool> = (0..history.len()).map(|index| intervals.is_result(index)).collect();
            for index in (0..history.len()).rev() {
                if needed[index] {
                    history[index].cases.iter().flat_map(|case| &case.bounds).for_each(|&used| needed[used] = true);
                }
            }
            let wanted = |(derived, &needed): (_, &bool)| needed.then(|| intervals.constraint(derived));
            let bounds: Vec<Option<Constraint>> = history.iter().zip(&needed).map(wanted).collect();
            if bounds.iter().flatten().count() > self.room(context.atoms()) {
                continue;
            }
            let mut lits: Vec<Option<Lit>> = Vec::new();
            for (derived, bound) in intervals.history.into_iter().zip(bounds) {
                let lit = match (&derived.cases[..], bound) {
                    (_, None) | ([], _) => None,
                    // The anchor's own bound has crossed. The theory finds that from the others.
                    (_, Some(bound)) if bound.truth().is_some() => None,
                    ([case], Some(bound)) if context.atoms()[case.rows[0]] == bound => {
                        Some(context.atoms().lit(case.rows[0]))
                    }
                    (cases, Some(bound)) => {
                        let Some(lit) = self.literal(bound, context, out) else {
                            anchors.append(&mut settled);
                            break;
                        };
                        for case in cases {
                            let rows = case.rows.iter().map(|&atom| context.atoms().lit(atom));
                            let premises = rows.chain(case.bounds.iter().filter_map(|&used| lits[used]));
                            out.push(std::iter::once(lit).chain(premises.map(|premise| !premise)).collect());
                        }
                        Some(lit)
                    }
                };
                lits.push(lit);
            }
        }
    }

    /// How many more atoms there may be.
    fn room(&self, atoms: &Atoms) -> usize {
        (ATOMS_PER_ATOM * (atoms.len() - 2 * self.vocabulary.len())).saturating_sub(self.vocabulary.len())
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
        if levels.len() < FEWEST_LEVELS || self.room(context.atoms()) == 0 {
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
        let mut is_shorter = false;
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
                Some(lit) => {
                    lemma.insert(0, lit);
                    out.push(lemma);
                    rest.push(!lit);
                    is_shorter = true;
                }
                None => rest.append(&mut lemma),
            }
        }
        out.extend(is_shorter.then_some(rest));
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
                let shared =
                    |var: &Var| atoms[links[place].atom].terms().binary_search_by_key(var, |term| term.0).is_ok();
                let mut joints = atoms[links[tail].atom].terms().iter().map(|term| term.0).filter(shared);
                if (!by_level && levels[tail] == levels[place]) || joints.any(|var| self.vocabulary.is_private(var)) {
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

/// Drops repeated literals and lemmas, and those that say nothing.
pub(super) fn tidy(mut lemmas: Vec<Vec<Lit>>) -> Vec<Vec<Lit>> {
    let mut seen = HashSet::new();
    lemmas.retain_mut(|lemma| {
        let mut lits = BTreeSet::new();
        lemma.retain(|&lit| lits.insert(lit));
        !lemma.iter().any(|&lit| lits.contains(&!lit)) && seen.insert(lits)
    });
    lemmas
}
