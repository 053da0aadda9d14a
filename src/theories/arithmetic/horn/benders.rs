//! Benders decomposition, for a few rows that are not Horn beside many that are.
//!
//! The variables of those few are the *linking* ones. A small simplex, the master problem, proposes values for them,
//! starting from their greatest, and the engine tries the values as bounds. If it finds a conflict, the conflict's
//! other rows add up to a *feasibility cut* over linking variables alone, which joins the simplex. There are finitely
//! many minimal conflicts, so this ends.
//!
//! Invariant: the active Horn rows imply every cut, and have a solution with the accepted values.

use std::collections::BTreeMap;

use super::row;
use crate::base::linear::{Constraint, Model, Var};
use crate::base::number::Rational;
use crate::engines::horn::{Engine, Failure, Premise, Refutation, Step};
use crate::engines::integer::Splitter;
use crate::engines::simplex::{Delta, Simplex, Stuck};
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::backend::Rejection;
use crate::theories::arithmetic::standalone;

/// A constraint over linking variables that active Horn rows imply.
#[derive(Debug)]
struct Cut {
    constraint: Constraint,
    rows: Vec<AtomId>,
}

#[derive(Debug, Default)]
pub(super) struct Benders {
    active: Vec<AtomId>,
    cuts: Vec<Cut>,
    /// Before each batch that has some of them to keep: its number, and how many rows and cuts there were.
    batches: Vec<(usize, usize, usize)>,
    /// The last values that the engine accepted. They go on satisfying the rows that remain active.
    accepted: BTreeMap<Var, Rational>,
    splitter: Splitter,
}

impl Benders {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.active.is_empty()
    }

    /// Takes in the rows of a batch whose Horn rows the engine has just checked. If that fails, it has to be undone.
    pub fn activate(
        &mut self,
        number: usize,
        rows: impl Iterator<Item = AtomId>,
        engine: &mut Engine,
        atoms: &Atoms,
    ) -> Result<(), Rejection> {
        self.batches.push((number, self.active.len(), self.cuts.len()));
        self.active.extend(rows);
        self.exchange(engine, atoms, false)
    }

    /// Undoes the latest batches, so that this many remain.
    pub fn undo(&mut self, batches: usize) {
        while let Some((_, active, cuts)) = self.batches.pop_if(|batch| batch.0 >= batches) {
            self.active.truncate(active);
            self.cuts.truncate(cuts);
        }
    }

    fn linking(&self, atoms: &Atoms) -> Vec<Var> {
        let mut vars: Vec<Var> = self.active.iter().flat_map(|&atom| atoms[atom].terms()).map(|term| term.0).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// Sees to it that the accepted values are whole where they have to be.
    pub fn make_whole(&mut self, engine: &mut Engine, atoms: &Atoms) -> Result<(), Rejection> {
        let is_whole = self
            .accepted
            .iter()
            .all(|(&var, value)| value.is_integer() || var.index() >= atoms.vars() || !atoms.is_int(var));
        if is_whole { Ok(()) } else { self.exchange(engine, atoms, true) }
    }

    /// Finds values for the linking variables that the engine accepts, and `whole` ones if that is asked for.
    fn exchange(&mut self, engine: &mut Engine, atoms: &Atoms, whole: bool) -> Result<(), Rejection> {
        let (linking, is_int) = (self.linking(atoms), |var| atoms.is_int(var));
        let mut simplex = Simplex::default();
        simplex.control = engine.control.clone();
        let upper_bounds: Vec<Constraint> = linking.iter().filter_map(|&var| upper_bound(var, engine)).collect();
        let start = |&var: &Var| {
            let value = self.accepted.get(&var).cloned();
            let value = value.or_else(|| upper_bound(var, engine).map(|row| row.bound() * &row.terms()[0].1));
            (simplex.column(&[(var, Rational::ONE)], is_int).0, Delta::from(value.unwrap_or_default()))
        };
        let start: Vec<_> = linking.iter().map(start).collect();
        simplex.try_values(start);
        // A tag is a place in this sequence, which grows at its end.
        let mut taken = 0;
        for _ in 0..engine.control.tuning.benders_rounds_per_link * (linking.len() + 10) {
            let own = self.active.iter().map(|&atom| &atoms[atom]);
            let cuts = self.cuts.iter().map(|cut| &cut.constraint);
            let mut asserted = Ok(());
            for row in own.chain(&upper_bounds).chain(cuts).skip(taken) {
                let bound = simplex.define(row, is_int);
                asserted = asserted.and_then(|()| simplex.assert(&bound, taken as u32));
                taken += 1;
            }
            match asserted.and_then(|()| simplex.check()) {
                Err(Stuck::Conflict(tags)) => return Err(self.conflict(&tags, &upper_bounds, engine, atoms)),
                Err(Stuck::Unknown(reason)) => return Err(Rejection::Unknown(reason)),
                Ok(()) => {}
            }
            if whole && let Some(split) = self.splitter.split(&mut simplex).map_err(Rejection::Unknown)? {
                return Err(Rejection::Split(split));
            }
            let proposal: BTreeMap<Var, Rational> = simplex.numbers().collect();
            match with_values(proposal.iter(), engine, atoms, |_| Ok(())) {
                Ok(()) => {
                    self.accepted = proposal;
                    return Ok(());
                }
                Err(Failure::Infeasible(refutation)) => self.cuts.push(cut(&refutation, atoms)),
                Err(Failure::Unknown(reason)) => return Err(Rejection::Unknown(reason)),
            }
        }
        Err(Rejection::Outgrown)
    }

    /// The atoms behind a conflict of the simplex. Cuts and upper bounds may share rows, so fewer of them may do.
    fn conflict(
        &self,
        tags: &[(u32, Rational)],
        upper_bounds: &[Constraint],
        engine: &mut Engine,
        atoms: &Atoms,
    ) -> Rejection {
        let mut found = Vec::new();
        for &(tag, _) in tags {
            let Some(place) = (tag as usize).checked_sub(self.active.len()) else {
                found.push(self.active[tag as usize]);
                continue;
            };
            let Some(upper_bound) = upper_bounds.get(place) else {
                found.extend(&self.cuts[place - upper_bounds.len()].rows);
                continue;
            };
            found.extend(
                engine.explain_at(engine.now(), [upper_bound.terms()[0].0]).iter().map(|id| AtomId::new(id.index())),
            );
        }
        found.sort_unstable();
        found.dedup();
        let rows: Vec<&Constraint> = found.iter().map(|&atom| &atoms[atom]).collect();
        match standalone::by_simplex(&rows, |var| atoms.is_int(var), &engine.control) {
            Err(failure) => Rejection::of(failure, |index| found[index]),
            Ok(_) => unreachable!("the rows imply those of the conflict"),
        }
    }

    /// What `read` makes of the engine while the linking variables have their accepted values.
    pub fn read(
        &self,
        engine: &mut Engine,
        atoms: &Atoms,
        read: impl FnOnce(&mut Engine) -> Result<Model, Failure>,
    ) -> Result<Model, Failure> {
        let linking = self.linking(atoms);
        with_values(linking.iter().map(|var| (var, &self.accepted[var])), engine, atoms, read)
    }
}

/// The bound that a variable's greatest value gives.
fn upper_bound(var: Var, engine: &Engine) -> Option<Constraint> {
    let value = Some(&engine.values()[var.index()]).filter(|value| value.is_bounded())?;
    let head = if engine.is_flipped(var) { -var } else { var.into() };
    Some(if value.tiny.is_zero() { head.le(&value.finite) } else { head.lt(&value.finite) })
}

/// Runs `work` on the engine while some variables are held at values, by rows past those of the atoms.
fn with_values<'a, T>(
    values: impl Iterator<Item = (&'a Var, &'a Rational)>,
    engine: &mut Engine,
    atoms: &Atoms,
    work: impl FnOnce(&mut Engine) -> Result<T, Failure>,
) -> Result<T, Failure> {
    engine.push();
    for (bound, atom) in values.flat_map(|(&var, value)| [Var::le(var, value), Var::ge(var, value)]).zip(atoms.len()..)
    {
        let id = row(AtomId::new(atom));
        assert!(engine.define(id, &bound), "a bound is Horn");
        engine.assert(id);
    }
    let result = engine.check().and_then(|()| work(engine));
    engine.pop();
    engine.truncate(atoms.len(), engine.vars());
    result
}

fn cut(Refutation(steps): &Refutation, atoms: &Atoms) -> Cut {
    let [Step::Sum { premises, .. }] = &steps[..] else { unreachable!("a conflict over the reals is one sum") };
    let own = premises.iter().filter_map(|(premise, multiplier)| match premise {
        Premise::Row(id) if id.index() < atoms.len() => Some((multiplier, AtomId::new(id.index()))),
        _ => None,
    });
    let constraint = Constraint::combine(own.clone().map(|(multiplier, atom)| (multiplier, &atoms[atom])));
    Cut { constraint, rows: own.map(|(_, atom)| atom).collect() }
}
