//! Constructive disjunction (Van Hentenryck, Saraswat and Deville): a bound that every case of a choice gives holds
//! before any case is chosen. `intervals` finds such bounds, and here they become atoms, with a lemma for each case.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::intervals::{Choice, Intervals};
use super::vocabulary::Vocabulary;
use crate::base::linear::{Constraint, Var};
use crate::base::lit::Lit;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::context::Context;

/// Where no variable has a bound, bounds are relative to one end of the difference that conflicts use most as a fact.
#[derive(Debug, Default)]
pub(super) struct Anchors {
    uses: BTreeMap<AtomId, u32>,
    /// The conflicts since the last pop.
    observed: usize,
}

impl Anchors {
    pub fn truncate(&mut self, len: usize) {
        self.observed = 0;
        self.uses.retain(|atom, _| atom.index() < len);
    }

    pub fn observe(&mut self, conflict: &[Lit], context: &Context) {
        if self.observed >= context.tuning().anchor_conflicts {
            return;
        }
        self.observed += 1;
        for atom in context.atoms().against(conflict) {
            if context.atoms()[atom].terms().len() == 2 && context.level(atom) == Some(0) {
                *self.uses.entry(atom).or_default() += 1;
            }
        }
    }

    /// The last is to be tried first. It is no variable, and stands for absolute bounds.
    fn candidates(&self, atoms: &Atoms) -> Vec<Option<Var>> {
        let commonest = self.uses.iter().min_by_key(|&(&atom, &count)| (Reverse(count), atom));
        commonest.iter().flat_map(|&(&atom, _)| atoms[atom].terms()).map(|term| Some(term.0)).chain([None]).collect()
    }
}

/// The lemmas for the bounds that hold in all cases of the choices, each after those that it rests on.
pub(super) fn lemmas(
    choices: &[Choice],
    anchors: &Anchors,
    vocabulary: &mut Vocabulary,
    context: &mut Context,
) -> Vec<Vec<Lit>> {
    // More atoms slow a simplex down, but those that end the search are always worth it.
    let must_refute = context.state.selection.is_last_resort() && !context.suits_lemmas();
    let (mut anchors, mut out) = (anchors.candidates(context.atoms()), Vec::new());
    while let Some(anchor) = anchors.pop() {
        let intervals = Intervals::new(choices, anchor, context.atoms(), context.tuning());
        let is_settled =
            |anchor: &Option<Var>| intervals.is_contradictory() || anchor.is_some_and(|var| intervals.encloses(var));
        // If the host refuses an atom, another anchor may give atoms that it takes.
        let mut settled: Vec<Option<Var>> = anchors.extract_if(.., |anchor| is_settled(anchor)).collect();
        let bounds = needed_bounds(&intervals);
        if (must_refute && !intervals.is_contradictory()) || bounds.iter().flatten().count() > vocabulary.room(context)
        {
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
                    let Some(lit) = vocabulary.literal(bound, context, &mut out) else {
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
    out
}

/// For each bound of the history its constraint, if it is a result or a result rests on it.
fn needed_bounds(intervals: &Intervals) -> Vec<Option<Constraint>> {
    let history = &intervals.history;
    let mut needed: Vec<bool> = (0..history.len()).map(|index| intervals.is_result(index)).collect();
    for index in (0..history.len()).rev() {
        if needed[index] {
            for &used in history[index].cases.iter().flat_map(|case| &case.bounds) {
                needed[used] = true;
            }
        }
    }
    history.iter().zip(needed).map(|(derived, needed)| needed.then(|| intervals.constraint(derived))).collect()
}
