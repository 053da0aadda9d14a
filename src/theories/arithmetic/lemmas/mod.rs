//! Lemmas over new atoms, which speak of every path through some choices and not of one.
//!
//! A conflict through n choices rules out one of 2^n ways to make them. `decompose` breaks such a conflict into short
//! lemmas, when `schedule` says so. `disjunction` finds the bounds that hold in all cases, with no conflict to start
//! from. `vocabulary` has the atoms of both. Every lemma is a Farkas sum, so proofs need no other rule.

mod cases;
mod chain;
mod decompose;
mod disjunction;
mod intervals;
mod schedule;
mod vocabulary;

use std::collections::BTreeSet;

use hashbrown::HashSet;

pub(super) use self::cases::choices;
use self::disjunction::Anchors;
pub(super) use self::intervals::Choice;
use self::schedule::Schedule;
use self::vocabulary::Vocabulary;
use super::atoms::{AtomId, Atoms};
use super::context::Context;
use crate::base::linear::Var;
use crate::base::lit::Lit;

#[derive(Debug, Default)]
pub(super) struct Lemmas {
    vocabulary: Vocabulary,
    schedule: Schedule,
    anchors: Anchors,
}

impl Lemmas {
    /// Forgets the atoms from an index on. `atoms` still has them.
    pub fn truncate(&mut self, len: usize, atoms: &Atoms) {
        self.vocabulary.truncate(len, atoms);
        self.schedule.truncate(&self.vocabulary);
        self.anchors.truncate(len);
    }

    /// Lemmas that together imply a conflict, if it is time for that. Each has the literal that it concludes first.
    pub fn for_conflict(&mut self, conflict: &[Lit], context: &mut Context) -> Vec<Vec<Lit>> {
        self.anchors.observe(conflict, context);
        if !context.suits_lemmas() || !self.schedule.is_due(conflict, &self.vocabulary, context) {
            return Vec::new();
        }
        let (rows, mut lemmas) = (Vec::<AtomId>::from_iter(context.atoms().against(conflict)), Vec::new());
        if rows.iter().all(|&atom| context.level(atom).is_some()) {
            let vars = rows.iter().flat_map(|&atom| context.atoms()[atom].terms()).map(|term| term.0);
            let flipped: HashSet<Var> = vars.filter(|&var| context.state.backend.is_flipped(var)).collect();
            // Differences are Horn under both signs, and only one of them may follow the choices.
            for mirrored in [false, true] {
                let is_flipped = |var| flipped.contains(&var) != mirrored;
                decompose::conflict(&rows, is_flipped, &mut self.vocabulary, context, &mut lemmas);
            }
        }
        tidy(lemmas)
    }

    /// Lemmas for the bounds that hold in all cases of the choices, each after those that it rests on.
    pub fn for_choices(&mut self, mut choices: Vec<Choice>, context: &mut Context) -> Vec<Vec<Lit>> {
        choices.retain(|cases| !cases.iter().any(Vec::is_empty));
        if choices.is_empty() {
            return Vec::new();
        }
        choices.splice(..0, context.state.active.iter().map(|&atom| vec![vec![atom]]));
        tidy(disjunction::lemmas(&choices, &self.anchors, &mut self.vocabulary, context))
    }
}

/// Drops repeated literals and lemmas, and those that say nothing.
fn tidy(lemmas: Vec<Vec<Lit>>) -> Vec<Vec<Lit>> {
    let (mut kept, mut seen) = (Vec::new(), HashSet::new());
    for mut lemma in lemmas {
        let mut lits = BTreeSet::new();
        lemma.retain(|&lit| lits.insert(lit));
        if !lemma.iter().any(|&lit| lits.contains(&!lit)) && seen.insert(lits) {
            kept.push(lemma);
        }
    }
    kept
}
