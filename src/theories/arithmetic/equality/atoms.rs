//! The literals that stand for equalities, and their propagation.
//!
//! A true one implies two rows, so a backend rules it out like any atom. That it is *true* follows from no single
//! row's failure, so the equalities that hold in the present solution are probed. A round of probes looks at all
//! active rows. The rounds are paced by a debt that checks pay off, so they take a bounded share of a large search.

use hashbrown::HashMap;

use super::disequality::Equality;
use super::implied::implied;
use super::separate::separate;
use crate::base::linear::{Constraint, Expr};
use crate::base::lit::Lit;
use crate::theories::arithmetic::assignment::Cause;
use crate::theories::arithmetic::backend::Rejection;
use crate::theories::arithmetic::state::State;

#[derive(Debug, Default)]
pub(in crate::theories::arithmetic) struct Equalities {
    list: Vec<Equality>,
    /// The position of each one's Boolean variable.
    positions: HashMap<usize, usize>,
    debt: usize,
}

impl Equalities {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether the literal or its negation stands for an equality.
    #[inline]
    pub fn has(&self, lit: Lit) -> bool {
        !self.is_empty() && self.positions.contains_key(&lit.var())
    }

    /// The equality that a literal stands for.
    pub fn of(&self, lit: Lit) -> Option<&Equality> {
        self.positions.get(&lit.var()).map(|&position| &self.list[position]).filter(|equality| equality.lit == lit)
    }

    pub fn add(&mut self, lit: Lit, [left, right]: [Expr; 2], state: &mut State) {
        let atom = state.add(lit, left.clone().le(right.clone()), false);
        state.add(lit, left.clone().ge(right.clone()), false);
        self.positions.insert(lit.var(), self.list.len());
        self.list.push(Equality { lit, sides: [left, right], atom });
    }

    /// Forgets those whose atoms are from an index on.
    pub fn truncate(&mut self, atoms: usize) {
        while let Some(equality) = self.list.pop_if(|last| last.atom.index() >= atoms) {
            self.positions.remove(&equality.lit.var());
        }
    }

    /// Those whose literals are false.
    pub fn denied(&self, state: &State) -> Vec<&Equality> {
        self.list.iter().filter(|equality| state.assignment.value(equality.lit) == Some(false)).collect()
    }

    /// Those that the negation of a clause denies.
    pub fn against(&self, clause: &[Lit]) -> Vec<&Equality> {
        clause.iter().filter_map(|&lit| self.of(lit)).collect()
    }

    /// After a consistent check, implies the open equalities that the active rows do, or finds that a false one is.
    #[cold]
    pub fn propagate(&mut self, state: &mut State) -> Result<(), Rejection> {
        self.debt = self.debt.saturating_sub(state.control.tuning.equality_effort);
        if self.debt > state.control.tuning.equality_allowance {
            return Ok(());
        }
        self.debt += self.list.len() + state.atoms.vars();
        let mut model = state.backend.model(&state.atoms);
        let matters = |lit: Lit| state.assignment.is_open(lit) || state.assignment.value(lit) == Some(false);
        let suspects = Vec::from_iter(self.list.iter().filter(|each| matters(each.lit) && each.holds(&model)));
        if suspects.is_empty() {
            return Ok(());
        }
        let sides: Vec<Expr> = suspects.iter().flat_map(|equality| equality.sides.clone()).collect();
        let rows: Vec<&Constraint> = state.required_rows().collect();
        separate(&mut model, &sides, &rows, state);
        self.debt += rows.len() + sides.len();
        let holding = (0..suspects.len()).filter(|&index| suspects[index].holds(&model));
        let candidates = holding.map(|index| vec![2 * index, 2 * index + 1]).collect();
        for found in implied(candidates, &sides, &model, state, &mut self.debt).map_err(Rejection::Unknown)? {
            let Equality { lit, atom, .. } = *suspects[found.left / 2];
            if state.assignment.value(lit) == Some(false) {
                return Err(Rejection::Equal(lit, found.premises));
            }
            state.assignment.rule_out(!lit, atom, Cause::Known(found.premises.into()));
        }
        Ok(())
    }
}
