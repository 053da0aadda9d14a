//! The equalities that the active rows imply over the reals, as a Nelson-Oppen combination wants them.
//!
//! An implied equality holds in every solution, so only terms with equal values in one solution are candidates. A row
//! with slack there stops no small move, so only the tight rows matter. They form a *cone* of directions, in which
//! `s <= t` is implied exactly if no direction raises `s - t`. That is one incremental check, a *probe*, by whichever
//! backend suits the cone. Its conflict is the explanation, and otherwise its solution parts further candidates.

use hashbrown::HashMap;

use crate::base::limits::Unknown;
use crate::base::linear::{Constraint, Expr, Model};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::theories::arithmetic::atoms::AtomId;
use crate::theories::arithmetic::backend::Rejection;
use crate::theories::arithmetic::state::State;

/// Two terms by their indices, and the atoms that make them equal.
pub(in crate::theories::arithmetic) struct Implied {
    pub left: usize,
    pub right: usize,
    pub premises: Vec<AtomId>,
}

/// The classes of at least two members that have equal values, in the order of their first members.
pub(in crate::theories::arithmetic) fn classes(
    members: impl Iterator<Item = usize>,
    value: impl Fn(usize) -> Rational,
) -> Vec<Vec<usize>> {
    let (mut firsts, mut classes) = (HashMap::with_capacity(members.size_hint().0), Vec::<Vec<usize>>::new());
    for member in members {
        let (first, class) = firsts.entry(value(member)).or_insert((member, None));
        match *class {
            Some(class) => Vec::push(&mut classes[class], member),
            None if *first == member => {}
            None => {
                *class = Some(classes.len());
                classes.push(vec![*first, member]);
            }
        }
    }
    classes.sort_unstable_by_key(|class| class[0]);
    classes
}

/// Equalities that connect all terms of a class which the active rows make equal. The terms of each class have equal
/// values in the model. `work` grows by about the number of rows and values that are looked at.
pub(in crate::theories::arithmetic) fn implied(
    mut candidates: Vec<Vec<usize>>,
    terms: &[Expr],
    model: &Model,
    state: &State,
    work: &mut usize,
) -> Result<Vec<Implied>, Unknown> {
    let mut found = Vec::new();
    if candidates.is_empty() {
        return Ok(found);
    }
    let mut cone = Cone::new(model, state);
    *work += state.active.len() + state.atoms.vars();
    while let Some(class) = candidates.last_mut() {
        let [.., left, right] = class[..] else { unreachable!("a class has two members") };
        let (difference, mut premises) = (terms[left].clone() - terms[right].clone(), Vec::new());
        let direction = match cone.probe(difference.clone(), &mut premises)? {
            None => cone.probe(-difference, &mut premises)?,
            direction => direction,
        };
        if let Some(direction) = direction {
            *work += state.atoms.vars() + candidates.iter().map(Vec::len).sum::<usize>();
            let parts = |class: &Vec<usize>| {
                classes(class.iter().copied(), |term| direction.evaluate(&terms[term]) - terms[term].constant())
            };
            candidates = candidates.iter().flat_map(parts).collect();
            continue;
        }
        *work += premises.len();
        found.push(Implied { left, right, premises });
        class.pop();
        candidates.pop_if(|class| class.len() < 2);
    }
    Ok(found)
}

/// The tight rows with the bound 0, over Real variables. Its atom `i` has the literal of the variable `i`.
struct Cone {
    state: State,
    /// The theory's atom behind each of its first ones. The others are probes.
    origins: Vec<AtomId>,
}

impl Cone {
    fn new(model: &Model, State { atoms, active, control, .. }: &State) -> Self {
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
    fn probe(&mut self, term: Expr, premises: &mut Vec<AtomId>) -> Result<Option<Model>, Unknown> {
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
            Err(Rejection::Split(_) | Rejection::Outgrown) => unreachable!("a check gives neither"),
        };
        self.state.close_levels(0, self.state.atoms.len());
        Ok(direction)
    }
}
