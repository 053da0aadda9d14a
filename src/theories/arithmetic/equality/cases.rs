//! Decides some rows beside some disequalities, with no CDCL search around them.
//!
//! It splits a disequality into `<` and `>` only when a model violates it, and jumps back over a split that a conflict
//! does not use. Over the reals it never takes a decision back for good: a convex set that lies in finitely many
//! hyperplanes lies in one of them. Over the integers it can take exponential time, so it has a budget.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::disequality::{Equality, repair};
use crate::base::limits::{Control, INTEGER_SPLITS, Unknown};
use crate::base::linear::{Constraint, Expr, Model, Var};
use crate::base::lit::Lit;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::backend::Rejection;
use crate::theories::arithmetic::state::State;

pub(in crate::theories::arithmetic) enum Solved {
    Model(Model),
    /// The clause of the rows and the disequalities that it takes.
    Conflict(Vec<Lit>),
}

/// The literals that a conflict takes: the theory's own, and those of the enclosing cases.
#[derive(Default)]
struct Used {
    clause: BTreeSet<Lit>,
    cases: BTreeSet<Lit>,
}

struct Split {
    equality: usize,
    /// The conflict of `<`, once the search is on `>`.
    less: Option<Used>,
}

/// A state of its own over only the variables that occur. Row `i` has the Boolean variable `i`, and the cases of the
/// disequalities have those after the rows.
struct Search {
    state: State,
    /// The theory's variable behind each of its own, and the theory's literal behind each row.
    vars: Vec<Var>,
    lits: Vec<Lit>,
    denied: Vec<Equality>,
    splits: Vec<Split>,
}

/// A model of the rows in which the `denied` equalities are false, or a conflict.
pub(in crate::theories::arithmetic) fn solve(
    rows: &[AtomId],
    denied: &[&Equality],
    atoms: &Atoms,
    control: &Control,
) -> Result<Solved, Unknown> {
    Search::new(rows, denied, atoms, |var| atoms.is_int(var), control).run(atoms.vars())
}

/// A clause without the literals that it can do without over the reals. One that needs rounding stays as it is.
pub(in crate::theories::arithmetic) fn minimize(
    mut clause: Vec<Lit>,
    denied: &[&Equality],
    atoms: &Atoms,
    control: &Control,
) -> Result<Vec<Lit>, Unknown> {
    let mut needed = 0;
    while needed < clause.len() {
        let rest = [&clause[..needed], &clause[needed + 1..]].concat();
        let rows = Vec::from_iter(atoms.against(&rest));
        let denied = Vec::from_iter(denied.iter().copied().filter(|equality| rest.contains(&equality.lit)));
        match Search::new(&rows, &denied, atoms, |_| false, control).run(0)? {
            Solved::Model(_) => needed += 1,
            Solved::Conflict(_) => clause = rest,
        }
    }
    Ok(clause)
}

impl Search {
    fn new(
        rows: &[AtomId],
        denied: &[&Equality],
        atoms: &Atoms,
        is_int: impl Fn(Var) -> bool,
        control: &Control,
    ) -> Self {
        let (mut state, mut vars, mut own) = (State::new(control), Vec::new(), HashMap::new());
        let sides = denied.iter().flat_map(|equality| &equality.sides).map(Expr::terms);
        for (var, _) in rows.iter().map(|&atom| atoms[atom].terms()).chain(sides).flatten() {
            if !own.contains_key(var) {
                own.insert(*var, state.atoms.add_var(is_int(*var)));
                vars.push(*var);
            }
        }
        for (index, &atom) in rows.iter().enumerate() {
            state.add(Lit::new(index, true), atoms[atom].clone().renamed(|var| own[&var]), false);
            state.assign(Lit::new(index, true));
        }
        let rename = |side: &Expr| {
            Expr::new(
                side.terms().iter().map(|(var, factor)| (own[var], factor.clone())).collect(),
                side.constant().clone(),
            )
        };
        let denied =
            denied.iter().map(|each| Equality { sides: each.sides.each_ref().map(rename), ..**each }).collect();
        Self { state, vars, lits: rows.iter().map(|&atom| atoms.lit(atom)).collect(), denied, splits: Vec::new() }
    }

    /// A model has this many variables.
    fn run(mut self, vars: usize) -> Result<Solved, Unknown> {
        for _ in 0..INTEGER_SPLITS {
            let finished = match self.state.finish() {
                Ok(model) => Ok(model.unwrap_or_else(|| self.state.backend.model(&self.state.atoms))),
                Err(Rejection::Split(_)) => self.state.search_standalone(),
                Err(rejection) => Err(rejection),
            };
            match finished {
                Ok(mut model) => {
                    let (rows, denied) =
                        (Vec::<&Constraint>::from_iter(self.state.required_rows()), Vec::from_iter(&self.denied));
                    let Some(equality) = repair(&mut model, &[], &rows, &denied, &self.state) else {
                        return Ok(Solved::Model(Model::sparse(vars, self.vars.into_iter().zip(model.0))));
                    };
                    self.enter(Split { equality, less: None });
                }
                Err(Rejection::Conflict(atoms)) => {
                    if let Some(clause) = self.backjump(&atoms) {
                        return Ok(Solved::Conflict(clause));
                    }
                }
                Err(Rejection::Unknown(reason)) => return Err(reason),
                Err(_) => unreachable!("the state deals with the rest"),
            }
        }
        Err(Unknown::IntegerBudget)
    }

    /// The literal of the case that a split is on.
    fn lit(&self, split: &Split) -> Lit {
        Lit::new(self.lits.len() + 2 * split.equality + usize::from(split.less.is_some()), true)
    }

    fn enter(&mut self, split: Split) {
        let lit = self.lit(&split);
        if self.state.atoms.of(lit).next().is_none() {
            let case = self.denied[split.equality].case(split.less.is_none(), &self.state.atoms);
            self.state.add(lit, case, false);
        }
        self.state.open_level();
        self.state.assign(lit);
        self.splits.push(split);
    }

    /// Leaves splits until one has a second case that is worth trying, and enters that. If none has, returns the
    /// clause.
    fn backjump(&mut self, conflict: &[AtomId]) -> Option<Vec<Lit>> {
        let mut used = Used::default();
        for lit in conflict.iter().map(|&atom| self.state.atoms.lit(atom)) {
            match self.lits.get(lit.var()) {
                Some(&given) => used.clause.insert(!given),
                None => used.cases.insert(lit),
            };
        }
        while let Some(split) = self.splits.pop() {
            self.state.close_levels(self.splits.len(), self.state.atoms.len());
            if !used.cases.remove(&self.lit(&split)) {
                continue;
            }
            let Some(less) = split.less else {
                self.enter(Split { less: Some(used), ..split });
                return None;
            };
            used.clause.extend(less.clause.into_iter().chain([self.denied[split.equality].lit]));
            used.cases.extend(less.cases);
        }
        Some(used.clause.into_iter().collect())
    }
}
