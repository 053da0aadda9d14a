//! The backend for any constraints: the Horn engine, under signs that fit as many of them as possible.
//!
//! Atom `i` is the engine's row `i`. An atom that does not fit is left out, which keeps every conflict
//! right. It is looked at only when the assignment is complete.

use hashbrown::HashMap;

use super::assignment::{Assignment, Cause};
use super::atoms::{AtomId, Atoms};
use super::backend::{Backend, Class, Rejection};
use super::ceilings::{Ceilings, row};
use crate::horn::{Batch, Engine, Failure, Fit, fit, orient};
use crate::limits::Stop;
use crate::linear::{Constraint, Expr, Model, Var};

#[derive(Debug, Default)]
pub(super) struct General {
    engine: Engine,
    batches: usize,
    /// Nothing for an optional atom, which is left out for good.
    fits: Vec<Option<Fit>>,
    /// How many atoms have each kind of fit.
    counts: [usize; 3],
    /// The worst fit when the signs were last chosen for all atoms. One that is no worse is no cause to try again.
    tolerated: Option<Fit>,
    /// For each variable the first atom that contains it. Until there is one, its sign is free.
    first_atom: Vec<Option<AtomId>>,
    ceilings: Ceilings,
}

fn is_in_engine(fit: Option<Fit>) -> bool {
    fit > Some(Fit::Outside)
}

fn rejection(failure: Failure, atom: impl Fn(usize) -> AtomId) -> Rejection {
    match failure {
        Failure::Infeasible(refutation) => {
            Rejection::Conflict(refutation.rows().iter().map(|id| atom(id.index())).collect())
        }
        Failure::Unknown(reason) => Rejection::Unknown(reason),
    }
}

impl General {
    pub fn new(atoms: &Atoms, assignment: &mut Assignment) -> Self {
        let mut general = Self::default();
        general.engine.reserve(atoms.len(), atoms.vars());
        general.add_vars(atoms);
        if !general.fit_new(atoms, Fit::UnitPositive) {
            let flipped = orient(&Vec::from_iter(atoms.required(atoms.from(0))), atoms.vars(), &[]);
            flipped
                .into_iter()
                .enumerate()
                .for_each(|(index, flipped)| general.engine.set_flipped(Var::new(index), flipped));
        }
        general.add_atoms(atoms, assignment);
        general.tolerated = Some(general.worst_fit());
        general
    }

    fn add_vars(&mut self, atoms: &Atoms) {
        for var in (self.engine.vars()..atoms.vars()).map(Var::new) {
            self.engine.add_var(atoms.is_int(var), false);
        }
        self.first_atom.resize(atoms.vars(), None);
        self.ceilings.resize(atoms.vars());
    }

    /// Whether every new atom fits at least this well under the present signs.
    fn fit_new(&self, atoms: &Atoms, least: Fit) -> bool {
        let mut new = atoms.required(atoms.from(self.fits.len()));
        new.all(|constraint| fit(constraint, |var| self.engine.is_flipped(var)) >= least)
    }

    /// Chooses the signs of the variables that only new atoms contain, at a cost that depends on those alone.
    fn orient_new(&mut self, atoms: &Atoms) {
        let mut local = HashMap::new();
        let mut rename = |var: Var| {
            let next = Var::new(local.len());
            *local.entry(var).or_insert(next)
        };
        let new = atoms.required(atoms.from(self.fits.len()));
        let rows: Vec<Constraint> = new.map(|row| row.clone().renamed(&mut rename)).collect();
        let used = local.iter().filter(|(var, _)| self.first_atom[var.index()].is_some());
        let mut fixed: Vec<_> = used.map(|(&var, &renamed)| (renamed, self.engine.is_flipped(var))).collect();
        fixed.sort_unstable();
        let flipped = orient(&rows.iter().collect::<Vec<_>>(), local.len(), &fixed);
        for (var, renamed) in local.into_iter().filter(|(var, _)| self.first_atom[var.index()].is_none()) {
            self.engine.set_flipped(var, flipped[renamed.index()]);
        }
    }

    fn add_atoms(&mut self, atoms: &Atoms, assignment: &mut Assignment) {
        for atom in atoms.from(self.fits.len()) {
            let fit = (!atoms.is_optional(atom)).then(|| fit(&atoms[atom], |var| self.engine.is_flipped(var)));
            self.fits.push(fit);
            let Some(fit) = fit else { continue };
            self.counts[fit as usize] += 1;
            for (var, _) in atoms[atom].terms() {
                self.first_atom[var.index()].get_or_insert(atom);
            }
            if self.engine.define(row(atom), &atoms[atom]) && assignment.may_be_open(atoms.lit(atom)) {
                self.ceilings.watch(atom, &self.engine, atoms, assignment);
            }
        }
    }

    fn worst_fit(&self) -> Fit {
        [Fit::Outside, Fit::Horn].into_iter().find(|&fit| self.counts[fit as usize] > 0).unwrap_or(Fit::UnitPositive)
    }

    /// The active atoms may be Horn although all atoms together are not, so they get signs of their own.
    fn finish_apart(&self, atoms: &Atoms, active: &[AtomId]) -> Result<Model, Rejection> {
        let active: Vec<AtomId> = active.iter().copied().filter(|&atom| !atoms.is_optional(atom)).collect();
        let constraints = active.iter().map(|&atom| &atoms[atom]);
        let mut batch = Batch::new(constraints, &Expr::default(), |var| atoms.is_int(var), &self.engine.stop);
        let model = batch.solve(atoms.vars()).map_err(|failure| rejection(failure, |index| active[index]))?.model;
        match batch.left_out().iter().map(|&index| active[index]).find(|&atom| !model.satisfies(&atoms[atom])) {
            Some(atom) => Err(Rejection::Unfit(atom, model)),
            None => Ok(model),
        }
    }
}

impl Backend for General {
    fn extend(&mut self, atoms: &Atoms, assignment: &mut Assignment) -> bool {
        self.add_vars(atoms);
        if !self.fit_new(atoms, Fit::UnitPositive) {
            self.orient_new(atoms);
            if !self.tolerated.is_some_and(|least| self.fit_new(atoms, least)) {
                return false;
            }
        }
        self.add_atoms(atoms, assignment);
        true
    }

    fn truncate(&mut self, atoms: &Atoms, len: usize, vars: usize) {
        for atom in (len..self.fits.len()).rev().map(AtomId::new) {
            let Some(fit) = self.fits[atom.index()] else { continue };
            self.counts[fit as usize] -= 1;
            for (var, _) in atoms[atom].terms() {
                self.first_atom[var.index()].take_if(|first| *first == atom);
            }
            self.ceilings.unwatch(atom, atoms);
        }
        self.fits.truncate(len);
        self.engine.truncate(len, vars);
    }

    fn activate(&mut self, batch: &[AtomId], atoms: &Atoms, assignment: &mut Assignment) -> Result<(), Rejection> {
        self.engine.push();
        let batch = batch.iter().copied().filter(|atom| is_in_engine(self.fits[atom.index()]));
        batch.clone().for_each(|atom| self.engine.assert(row(atom)));
        if let Err(failure) = self.engine.check() {
            self.engine.pop();
            return Err(rejection(failure, AtomId::new));
        }
        self.batches += 1;
        self.ceilings.activate(batch, &self.engine, atoms, assignment);
        Ok(())
    }

    fn undo(&mut self, batches: usize) {
        (batches..self.batches).for_each(|_| self.engine.pop());
        self.ceilings.undo(batches);
        self.batches = batches;
    }

    fn explain(&mut self, atom: AtomId, cause: &Cause, out: &mut Vec<AtomId>) {
        let Cause::Values(moment, floor) = cause else { unreachable!("the cause is of another backend") };
        out.extend(self.engine.explain_at(*moment, row(atom)).iter().map(|id| AtomId::new(id.index())).chain(*floor));
    }

    fn finish(&mut self, atoms: &Atoms, active: &[AtomId]) -> Result<Option<Model>, Rejection> {
        let rounded = self.engine.integer_values().map_err(|failure| rejection(failure, AtomId::new))?;
        let rounded = rounded.map(|values| self.engine.model(&values));
        if self.worst_fit() != Fit::Outside {
            return Ok(rounded);
        }
        let model = rounded.unwrap_or_else(|| self.model(atoms));
        if active.iter().all(|&atom| self.fits[atom.index()] != Some(Fit::Outside) || model.satisfies(&atoms[atom])) {
            return Ok(Some(model));
        }
        self.finish_apart(atoms, active).map(Some)
    }

    fn holds(&self, atom: AtomId) -> bool {
        is_in_engine(self.fits[atom.index()]) && self.engine.holds(row(atom))
    }

    fn model(&self, _: &Atoms) -> Model {
        self.engine.model(self.engine.values())
    }

    fn set_stop(&mut self, stop: &Stop) {
        self.engine.stop = stop.clone();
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
