//! The backend for Horn rows: the engine, under signs that fit as many of them as possible.
//!
//! Atom `i` is the engine's row `i`. `upper_bounds` finds the atoms that the greatest solution rules out. A few atoms
//! that do not fit go to `benders`, which costs nothing while there are none.

mod benders;
mod lower_bounds;
mod signs;
mod upper_bounds;

use hashbrown::HashMap;

use self::benders::Benders;
pub(super) use self::signs::Signs;
use self::upper_bounds::UpperBounds;
use super::assignment::{Assignment, Cause};
use super::atoms::{AtomId, Atoms};
use super::backend::{Backend, Class, Rejection};
use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Constraint, Greatest, Inequality, Model, Var};
use crate::engines::horn::{Engine, Failure, Fit, RowId, fit, orient};

#[derive(Debug, Default)]
pub(super) struct Horn {
    engine: Engine,
    batches: usize,
    /// Nothing for an optional atom that is left out.
    fits: Vec<Option<Fit>>,
    /// How many atoms have each kind of fit.
    counts: [usize; 3],
    /// The terms of the atoms that do not fit.
    links: usize,
    /// The worst fit when the signs were last chosen for all atoms. One that is no worse is no cause to try again.
    tolerated: Option<Fit>,
    /// For each variable the first atom that contains it. Until there is one, its sign is free.
    first_atom: Vec<Option<AtomId>>,
    bounds: UpperBounds,
    benders: Benders,
}

fn row(atom: AtomId) -> RowId {
    RowId::new(atom.index())
}

fn is_in_engine(fit: Option<Fit>) -> bool {
    fit > Some(Fit::Outside)
}

fn rows_in_engine(batch: &[AtomId], fits: &[Option<Fit>]) -> impl Iterator<Item = AtomId> {
    batch.iter().copied().filter(|atom| is_in_engine(fits[atom.index()]))
}

impl Horn {
    pub fn new(signs: &Signs, atoms: &Atoms, assignment: &mut Assignment, control: &Control) -> Self {
        let mut horn = Self::default();
        horn.set_control(control);
        horn.engine.reserve(atoms.len(), atoms.vars());
        horn.add_vars(atoms);
        for (index, &flipped) in signs.flipped.iter().enumerate() {
            horn.engine.set_flipped(Var::new(index), flipped);
        }
        horn.add_atoms(atoms, assignment, Fit::UnitPositive);
        horn.tolerated = Some(horn.worst_fit());
        horn
    }

    fn add_vars(&mut self, atoms: &Atoms) {
        for var in (self.engine.vars()..atoms.vars()).map(Var::new) {
            self.engine.add_var(atoms.is_int(var), false);
        }
        self.first_atom.resize(atoms.vars(), None);
        self.bounds.lower.resize(atoms.vars());
    }

    /// Whether every new atom fits at least this well under the present signs.
    fn fit_new(&self, atoms: &Atoms, least: Fit) -> bool {
        let mut new = atoms.required_in_place(atoms.from(self.fits.len()));
        new.all(|constraint| fit(constraint, |var| self.engine.is_flipped(var)) >= least)
    }

    /// Chooses the signs of the variables that only new atoms contain, at a cost that depends on those alone.
    fn orient_new(&mut self, atoms: &Atoms) {
        let mut local = HashMap::new();
        let mut rename = |var: Var| {
            let next = Var::new(local.len());
            *local.entry(var).or_insert(next)
        };
        let new = atoms.required_in_place(atoms.from(self.fits.len()));
        let rows: Vec<Constraint> = new.map(|row| row.to_constraint().renamed(&mut rename)).collect();
        let used = local.iter().filter(|(var, _)| self.first_atom[var.index()].is_some());
        let mut fixed: Vec<_> = used.map(|(&var, &renamed)| (renamed, self.engine.is_flipped(var))).collect();
        fixed.sort_unstable();
        let flipped = orient(&rows.iter().collect::<Vec<_>>(), local.len(), &fixed);
        for (var, renamed) in local.into_iter().filter(|(var, _)| self.first_atom[var.index()].is_none()) {
            self.engine.set_flipped(var, flipped[renamed.index()]);
        }
    }

    /// An optional atom is left out unless it fits at least as well as `optional`.
    fn add_atoms(&mut self, atoms: &Atoms, assignment: &mut Assignment, optional: Fit) {
        for atom in atoms.from(self.fits.len()) {
            let fit = Some(fit(atoms.row(atom), |var| self.engine.is_flipped(var)));
            let fit = fit.filter(|&fit| fit >= optional || !atoms.is_optional(atom));
            self.fits.push(fit);
            let Some(fit) = fit else { continue };
            self.counts[fit as usize] += 1;
            self.links += if fit == Fit::Outside { atoms.row(atom).each_term().len() } else { 0 };
            for var in atoms.row(atom).each_var() {
                self.first_atom[var.index()].get_or_insert(atom);
            }
            if self.engine.define(row(atom), atoms.row(atom)) && assignment.may_be_open(atoms.lit(atom)) {
                self.bounds.watch(atom, &self.engine, atoms, assignment);
            }
        }
        if self.bounds.is_watching() {
            self.bounds.lower.list(|atom| is_in_engine(self.fits[atom.index()]), &self.engine, atoms);
        }
    }

    fn worst_fit(&self) -> Fit {
        [Fit::Outside, Fit::Horn].into_iter().find(|&fit| self.counts[fit as usize] > 0).unwrap_or(Fit::UnitPositive)
    }

    /// The rest of `activate` where some active rows are not Horn.
    #[cold]
    fn activate_benders(&mut self, batch: &[AtomId], atoms: &Atoms) -> Result<Vec<Var>, Rejection> {
        let lowered = self.engine.changed().to_vec();
        let unfit = batch.iter().copied().filter(|atom| self.fits[atom.index()] == Some(Fit::Outside));
        if !self.benders.is_empty() || unfit.clone().next().is_some() {
            self.benders.activate(self.batches, unfit, &mut self.engine, atoms)?;
        }
        Ok(lowered)
    }
}

impl Backend for Horn {
    fn extend(&mut self, atoms: &Atoms, assignment: &mut Assignment) -> bool {
        self.add_vars(atoms);
        if !self.fit_new(atoms, Fit::UnitPositive) {
            self.orient_new(atoms);
            if !self.tolerated.is_some_and(|least| self.fit_new(atoms, least)) {
                return false;
            }
        }
        // Beside rows that are not Horn, optional atoms are the branches of splits, which have to count.
        let links = self.links;
        self.add_atoms(atoms, assignment, if links > 0 { Fit::Outside } else { Fit::UnitPositive });
        self.links == links || signs::are_few(self.links, atoms, assignment, &self.engine.control.tuning)
    }

    fn truncate(&mut self, atoms: &Atoms, len: usize, vars: usize) {
        for atom in (len..self.fits.len()).rev().map(AtomId::new) {
            let Some(fit) = self.fits[atom.index()] else { continue };
            self.counts[fit as usize] -= 1;
            self.links -= if fit == Fit::Outside { atoms.row(atom).each_term().len() } else { 0 };
            for var in atoms.row(atom).each_var() {
                self.first_atom[var.index()].take_if(|first| *first == atom);
            }
            self.bounds.unwatch(atom, atoms);
        }
        self.bounds.lower.truncate(len, atoms);
        self.fits.truncate(len);
        self.engine.truncate(len, vars);
    }

    fn activate(&mut self, batch: &[AtomId], atoms: &Atoms, assignment: &mut Assignment) -> Result<(), Rejection> {
        self.engine.push();
        for atom in rows_in_engine(batch, &self.fits) {
            self.engine.assert(row(atom));
        }
        let checked = match self.engine.check_for_rows() {
            Err(failure) => Err(Rejection::of(failure, AtomId::new)),
            Ok(()) if self.links > 0 => self.activate_benders(batch, atoms).map(Some),
            Ok(()) => Ok(None),
        };
        match checked {
            Ok(lowered) => {
                self.batches += 1;
                let lowered = lowered.as_deref().unwrap_or(self.engine.changed());
                self.bounds.activate(rows_in_engine(batch, &self.fits), lowered, &self.engine, atoms, assignment);
                Ok(())
            }
            Err(rejection) => {
                self.engine.pop();
                self.benders.undo(self.batches);
                Err(rejection)
            }
        }
    }

    fn undo(&mut self, batches: usize) {
        for _ in batches..self.batches {
            self.engine.pop();
        }
        self.bounds.undo(batches);
        self.benders.undo(batches);
        self.batches = batches;
    }

    fn explain(&mut self, atom: AtomId, cause: &Cause, atoms: &Atoms, out: &mut Vec<AtomId>) {
        let Cause::Values(moment, lower) = *cause else { unreachable!("the cause is of another backend") };
        self.bounds.explain(atom, (moment, lower), &mut self.engine, atoms, out);
    }

    fn finish(&mut self, atoms: &Atoms) -> Result<Option<Model>, Rejection> {
        let give_up = |failure| match failure {
            Failure::Unknown(reason) if reason != Unknown::IntegerBudget => Rejection::Unknown(reason),
            _ => Rejection::Outgrown,
        };
        if self.benders.is_empty() {
            return match self.engine.integer_values_if_easy() {
                Ok(rounded) => Ok(rounded.map(|values| self.engine.model(&values))),
                Err(conflict @ Failure::Infeasible(_)) => Err(Rejection::of(conflict, AtomId::new)),
                Err(failure) => Err(give_up(failure)),
            };
        }
        self.benders.make_whole(&mut self.engine, atoms)?;
        let whole = |engine: &mut Engine| {
            let rounded = engine.integer_values_if_easy()?;
            Ok(engine.model(rounded.as_deref().unwrap_or(engine.values())))
        };
        self.benders.read(&mut self.engine, atoms, whole).map(Some).map_err(give_up)
    }

    fn holds(&self, atom: AtomId) -> bool {
        is_in_engine(self.fits[atom.index()]) && self.engine.holds(row(atom))
    }

    fn model(&mut self, atoms: &Atoms) -> Model {
        if self.benders.is_empty() {
            return self.engine.model(self.engine.values());
        }
        // This repeats a check that has succeeded, and there is no way to tell the caller of a stop.
        let control = std::mem::take(&mut self.engine.control);
        let model = self.benders.read(&mut self.engine, atoms, |engine| Ok(engine.model(engine.values())));
        self.engine.control = control;
        model.expect("the engine has accepted the values")
    }

    fn is_flipped(&self, var: Var) -> bool {
        self.engine.is_flipped(var)
    }

    fn greatest(&self, var: Var) -> Option<Greatest> {
        self.benders.is_empty().then(|| self.engine.values()[var.index()].to_greatest())
    }

    fn simplex_rows(&self, _: &Atoms) -> usize {
        self.counts[Fit::Outside as usize]
    }

    fn set_control(&mut self, control: &Control) {
        self.engine.control = control.clone();
    }

    fn class(&self) -> Class {
        match self.worst_fit() {
            Fit::Outside => Class::NotHorn,
            Fit::Horn if self.engine.met_gain_cycle => Class::GainCycles,
            Fit::Horn => Class::Gainfree,
            Fit::UnitPositive => Class::UnitPositive,
        }
    }
}
