//! The directions in which a solution can move.
//!
//! A row with slack stops no small move, so only the tight rows matter. With their bounds set to 0 they form a cone,
//! and a term is as great as it can be exactly if no direction of the cone raises it. That is one incremental check, a
//! *probe*, by whichever backend suits the cone.

use crate::base::limits::Unknown;
use crate::base::linear::{Constraint, Expr, Model};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::theories::arithmetic::atoms::AtomId;
use crate::theories::arithmetic::backend::Rejection;
use crate::theories::arithmetic::state::State;

/// The tight rows with the bound 0, over Real variables. Its atom `i` has the literal of the variable `i`.
pub(super) struct Cone {
    state: State,
    /// The theory's atom behind each of its first ones. The others are probes.
    origins: Vec<AtomId>,
}

impl Cone {
    pub fn new(model: &Model, State { atoms, active, control, .. }: &State) -> Self {
        let mut cone = Self { state: State::new(control), origins: Vec::new() };
        for _ in 0..atoms.vars() {
            cone.state.atoms.add_var(false);
        }
        for &atom in active.iter().filter(|&&atom| !atoms.is_optional(atom)) {
            let sum = Expr::new(atoms[atom].terms().into(), Rational::ZERO);
            if !sum.terms().is_empty() && model.evaluate(&sum) == *atoms[atom].bound() {
                cone.assert(sum.le(0));
                cone.origins.push(atom);
            }
        }
        cone
    }

    fn assert(&mut self, row: Constraint) {
        let lit = Lit::new(self.state.atoms.len(), true);
        self.state.add(lit, row, false);
        self.state.assign(lit);
    }

    /// A direction in which a term rises. If there is none, it appends the atoms that forbid it.
    pub fn probe(&mut self, term: Expr, premises: &mut Vec<AtomId>) -> Result<Option<Model>, Unknown> {
        let Some(step) = term.terms().first().map(|first| first.1.abs()) else { return Ok(None) };
        self.state.control.poll()?;
        self.state.open_level();
        self.assert(Expr::new(term.terms, Rational::ZERO).ge(step));
        let direction = match self.state.check() {
            Ok(()) => Some(self.state.backend.model(&self.state.atoms)),
            Err(Rejection::Conflict(atoms)) => {
                premises.extend(atoms.iter().filter_map(|atom| self.origins.get(atom.index())));
                None
            }
            Err(Rejection::Unknown(reason)) => return Err(reason),
            Err(_) => unreachable!("a check gives nothing else"),
        };
        self.state.close_levels(0, self.state.atoms.len());
        Ok(direction)
    }
}
