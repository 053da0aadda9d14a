//! Decides what becomes of the arithmetic `ite`s in an atom.
//!
//! An atom is split on the condition (`ite` lifting), which keeps differences differences. Where that would multiply
//! atoms, the `ite` becomes a variable.

use super::fold::{Folder, FolderMark};
use super::formula::{compared_ite, is_atom, is_ite};
use super::table::{Plan, Table};
use super::tree::Trees;
use crate::base::tuning::Tuning;
use crate::language::term::{TermId, Terms};

/// How an atom would be split.
pub(super) struct Split {
    pub ite: TermId,
    /// The number of `ite`s in the atom.
    ites: usize,
    /// Whether variables in place of those would give only differences.
    in_difference: bool,
    /// Whether it has three `ite`s or more, and nothing else, and their branches are constants.
    is_count: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Planner {
    pub(super) folder: Folder,
    pub trees: Trees,
    spare_splits: usize,
    /// At each push: the folder, the number of trees, and the spare splits.
    scopes: Vec<(FolderMark, usize, usize)>,
}

impl Planner {
    pub(super) fn push(&mut self) {
        self.scopes.push((self.folder.mark(), self.trees.len(), self.spare_splits));
    }

    pub(super) fn pop(&mut self) {
        let (folder, trees, spare_splits) = self.scopes.pop().expect("a scope is open");
        self.folder.truncate(folder);
        self.trees.truncate(trees);
        self.spare_splits = spare_splits;
    }

    /// Decides, once, whether and how to split an atom on an `ite`. The settings are the tuning, and whether there
    /// is a theory of counts. Requires that it has been folded.
    #[inline(always)]
    pub(super) fn plan(
        &mut self,
        terms: &mut Terms,
        table: &mut Table,
        atom: TermId,
        settings: (&Tuning, bool),
    ) -> Plan {
        if !terms.has_arithmetic_ite || !is_atom(terms, atom) {
            return Plan::Plain;
        }
        if table.get(atom).plan == Plan::Undecided {
            table.edit(atom).plan = self.new_plan(terms, table, atom, settings);
        }
        table.get(atom).plan
    }

    fn new_plan(
        &mut self,
        terms: &mut Terms,
        table: &mut Table,
        atom: TermId,
        (tuning, has_counts): (&Tuning, bool),
    ) -> Plan {
        let Some(Split { ite, ites, in_difference, is_count }) = self.split(terms, atom) else { return Plan::Plain };
        if ites > tuning.most_lifted_ites || (has_counts && is_count) {
            return Plan::Plain;
        }
        let compared = compared_ite(terms, atom).is_some();
        // With constant leaves, an `ite` has no more different comparisons than values.
        let is_free = compared && self.folder.has_domain(ite);
        if !is_free && !self.take_copy(table, ite, in_difference, tuning) {
            Plan::Plain
        } else if compared && self.trees.plant(terms, ite, tuning.fewest_tree_ites) {
            Plan::Chosen
        } else {
            Plan::Lifted
        }
    }

    /// An `ite` with constant leaves goes first, since it leaves a variable fewer.
    pub(super) fn split(&self, terms: &mut Terms, atom: TermId) -> Option<Split> {
        if let Some(ite) = compared_ite(terms, atom) {
            return Some(Split { ite, ites: 1, in_difference: self.folder.is_offset(ite), is_count: false });
        }
        let form = terms.difference(terms.args(atom)[0], terms.args(atom)[1]);
        let is_difference = match form.terms() {
            [(x, a), (y, b)] => *a == -b && terms.is_int(*x) == terms.is_int(*y),
            terms => terms.len() == 1,
        };
        let leaves = form.terms().iter().map(|term| TermId::from_var(term.0));
        let is_flag = |leaf: TermId| {
            is_ite(terms, leaf) && terms.args(leaf)[1..].iter().all(|&branch| terms.value(branch).is_some())
        };
        let is_count = leaves.len() > 2 && leaves.clone().all(is_flag);
        let ites = leaves.filter(|&leaf| is_ite(terms, leaf));
        let chosen = ites.clone().max_by_key(|&ite| (self.folder.has_domain(ite), ite))?;
        let in_difference = is_difference && ites.clone().all(|ite| self.folder.is_offset(ite));
        Some(Split { ite: chosen, ites: ites.count(), in_difference, is_count })
    }

    /// Each `ite` allows a bounded number of splits, which keeps the encoding linear in the input. It allows many
    /// where a variable in its place would lead out of difference logic.
    fn take_copy(&mut self, table: &mut Table, ite: TermId, in_difference: bool, tuning: &Tuning) -> bool {
        let most = if in_difference { 1 } else { tuning.lifts_per_ite };
        let copies = &mut table.edit(ite).copies;
        let allowed = *copies < most;
        *copies += u8::from(allowed);
        let spare = !allowed && !in_difference && self.folder.has_domain(ite);
        self.spare_splits += usize::from(spare);
        allowed || (spare && self.spare_splits <= tuning.spare_lifts)
    }
}
