//! The atoms that lemmas have introduced, by their left sides, and what the input's atoms are like.

use hashbrown::HashMap;

use crate::base::linear::{Constraint, Terms, Var};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::theories::arithmetic::atoms::{AtomId, Atoms};
use crate::theories::arithmetic::context::Context;

/// Orders constraints with one left side, strongest first.
fn strength(constraint: &Constraint) -> (&Rational, bool) {
    (constraint.bound(), !constraint.is_strict())
}

/// How often a literal was wanted for a left side that had an atom already, and for one that had none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    pub known: usize,
    pub new: usize,
}

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    /// Strongest first.
    by_sum: HashMap<Terms, Vec<AtomId>>,
    made: Vec<AtomId>,
    pub uses: Uses,
    /// Of the input's atoms before `counted`: how many contain each variable, and how many have each left side.
    occurrences: Vec<u32>,
    sums: HashMap<Terms, u32>,
    counted: usize,
}

impl Vocabulary {
    /// How many more atoms there may be.
    pub fn room(&self, context: &Context) -> usize {
        let given = context.atoms().len() - 2 * self.made.len();
        (context.tuning().lemma_atoms_per_atom * given).saturating_sub(self.made.len())
    }

    pub fn made(&self) -> &[AtomId] {
        &self.made
    }

    /// The atoms with a constraint's left side, and where it stands or would stand among them.
    pub fn find(&self, constraint: &Constraint, atoms: &Atoms) -> (&[AtomId], Result<usize, usize>) {
        let list = self.by_sum.get(&constraint.terms).map_or(&[][..], Vec::as_slice);
        (list, list.binary_search_by_key(&strength(constraint), |&atom| strength(&atoms[atom])))
    }

    /// The literal for a sum of rows. A new one comes with the lemmas that place it among those with its left side.
    pub fn literal(&mut self, mut sum: Constraint, context: &mut Context, out: &mut Vec<Vec<Lit>>) -> Option<Lit> {
        sum.terms().first()?;
        sum.make_primitive();
        sum.tighten(|var| context.atoms().is_int(var));
        if self.by_sum.contains_key(&sum.terms) {
            self.uses.known += 1;
        } else {
            self.uses.new += 1;
        }
        let (list, found) = self.find(&sum, context.atoms());
        let place = match found {
            Ok(place) => return Some(context.atoms().lit(list[place])),
            Err(place) => place,
        };
        let (atom, atoms) = (context.introduce(sum, true)?, context.atoms());
        let lit = atoms.lit(atom);
        out.extend(list[..place].last().map(|&stronger| vec![lit, !atoms.lit(stronger)]));
        out.extend(list.get(place).map(|&weaker| vec![atoms.lit(weaker), !lit]));
        self.by_sum.entry(atoms[atom].terms.clone()).or_default().insert(place, atom);
        self.made.push(atom);
        Some(lit)
    }

    /// Forgets the atoms from an index on. `atoms` still has them.
    pub fn truncate(&mut self, len: usize, atoms: &Atoms) {
        while let Some(atom) = self.made.pop_if(|atom| atom.index() >= len) {
            let list = self.by_sum.get_mut(&atoms[atom].terms).expect("the atom is listed");
            list.retain(|&other| other != atom);
            if list.is_empty() {
                self.by_sum.remove(&atoms[atom].terms);
            }
        }
        if self.counted > len {
            (self.occurrences, self.sums, self.counted) = Default::default();
        }
    }

    /// Takes in the input's new atoms.
    pub fn count(&mut self, atoms: &Atoms) {
        self.occurrences.resize(atoms.vars(), 0);
        for constraint in atoms.required(atoms.from(self.counted)) {
            for (var, _) in constraint.terms() {
                self.occurrences[var.index()] += 1;
            }
            *self.sums.entry(constraint.terms.clone()).or_default() += 1;
        }
        self.counted = atoms.len();
    }

    /// Whether a variable only joins two atoms, so that no other path leads through it.
    pub fn is_private(&self, var: Var) -> bool {
        self.occurrences[var.index()] <= 2
    }

    /// Whether the input has other bounds on a constraint's left side.
    pub fn has_rivals(&self, constraint: &Constraint) -> bool {
        self.sums.get(&constraint.terms) > Some(&1)
    }
}
