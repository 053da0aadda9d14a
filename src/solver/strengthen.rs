//! What a search gains between its rounds: the pairs of a lazy `distinct` that a model makes equal, and once it has proved
//! hard, value literals and the linear relaxation of its counts.

use hashbrown::HashMap;

use super::preprocess::Ranges;
use super::search::Search;
use crate::language::term::Terms;

impl Search {
    /// The number of conflicts at which `strengthen` is due.
    pub(super) fn next_strengthening(&self) -> u64 {
        let (last, counts) = self.strengthened;
        let has_news = counts < self.sat.theory.counts.all().len() || self.encoding.distincts.are_waiting();
        let wait = self.control.tuning.strengthening_conflicts;
        match last {
            _ if !has_news || !self.encoding.techniques.lemmas_on_demand => u64::MAX,
            Some(last) => last + 1 + wait + self.sat.vars() as u64 / self.control.tuning.strengthening_vars,
            None => wait,
        }
    }

    pub(super) fn strengthen(&mut self, terms: &mut Terms) {
        if self.encoding.distincts.are_waiting() {
            let ranges = Ranges::of_assertions(terms, self.assertions());
            self.encoder(terms).add_value_literals(&ranges);
        }
        let mut encoder = self.encoder(terms);
        encoder.settle();
        if !encoder.sat.theory.counts.is_empty() {
            encoder.relax_counts();
        }
        self.strengthened = (Some(self.sat.statistics.conflicts), self.sat.theory.counts.all().len());
    }

    /// Whether the model meets every lazy `distinct` that is in force. If not, the terms of each value are chained by
    /// disequalities, and the search has to go on.
    pub(super) fn confirm_distincts(&mut self, terms: &mut Terms) -> bool {
        let in_force = self.encoding.distincts.all.iter().filter(|each| each.is_lazy && self.sat.is_true(each.guard));
        let distincts = Vec::from_iter(in_force.copied());
        if distincts.is_empty() {
            return true;
        }
        let (mut valuation, mut clashes) = (self.valuation(terms, None), Vec::new());
        for distinct in distincts {
            let mut last_places = HashMap::new();
            for (place, &arg) in terms.args(distinct.term).iter().enumerate() {
                if let Some(last) = last_places.insert(valuation.evaluate(terms, arg), place) {
                    clashes.push((distinct, [last, place]));
                }
            }
        }
        for &(distinct, places) in &clashes {
            self.encoder(terms).separate(distinct, places);
        }
        clashes.is_empty()
    }
}
