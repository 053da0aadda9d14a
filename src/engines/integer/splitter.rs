//! Which technique has its turn.
//!
//! Branching on one variable is cheap, and adds no column. But branch and bound need not end, so the techniques of
//! the lattice get a share of the time as well. Cuts can lead to cuts for ever, so each kind sits out some turns.
//! One turn can take very long on dense equations. It is cut short then, so that the search gets to try other cases.

use super::lattice::{Coordinate, Lattice};
use super::{branching, cube, cuts, reduce};
use crate::base::limits::Unknown;
use crate::base::linear::Constraint;
use crate::base::number::Rational;
use crate::engines::simplex::{Column, Simplex};

#[derive(Debug, Default)]
pub(crate) struct Splitter {
    splits: usize,
    /// The splits on single variables that are due before the lattice's next turn.
    wait: usize,
    turns: usize,
    /// The turns that were cut short. Each gives the next four times as long.
    overruns: u32,
}

enum Finding {
    /// The variables of the lattice are whole now.
    Solution,
    Split(Coordinate),
    Nothing,
}

impl Splitter {
    /// The branch of a split that is to be tried first, or nothing if the simplex is left with whole values.
    /// Requires a successful check.
    pub fn split(&mut self, simplex: &mut Simplex) -> Result<Option<Constraint>, Unknown> {
        let Some(coordinate) = self.coordinate(simplex)? else { return Ok(None) };
        if simplex.control.tuning.audit {
            coordinate.audit(simplex);
        }
        self.splits += 1;
        // Towards 0, since a search that moves outwards may never come back.
        let (sum, floor) = (coordinate.sum(), coordinate.value.floor());
        Ok(Some(if floor.is_negative() { sum.ge(floor + Rational::ONE) } else { sum.le(floor) }))
    }

    /// What to split on. The lattice covers one connected part of the problem, so it goes on while it solves parts.
    fn coordinate(&mut self, simplex: &mut Simplex) -> Result<Option<Coordinate>, Unknown> {
        let mut fractional_before = usize::MAX;
        loop {
            let fractional = branching::fractional(simplex);
            let Some(column) = branching::pick(&fractional, self.splits, simplex) else { return Ok(None) };
            let single = Coordinate::of_variable(column, simplex);
            if self.wait > 0 || fractional.len() >= fractional_before {
                self.wait = self.wait.saturating_sub(1);
                return Ok(Some(single));
            }
            fractional_before = fractional.len();
            match self.lattice_turn(column, simplex)? {
                Finding::Solution => {}
                Finding::Split(coordinate) => return Ok(Some(coordinate)),
                Finding::Nothing => return Ok(Some(single)),
            }
        }
    }

    /// Branches on variables for as long as it takes a search to start over under another assignment.
    fn overrun(&mut self, simplex: &Simplex) -> Finding {
        self.overruns += 1;
        self.wait = (2 * simplex.control.tuning.split_patience as usize + 1) * self.overruns as usize;
        Finding::Nothing
    }

    /// Tries the techniques of the lattice around a variable, in order of cost.
    fn lattice_turn(&mut self, start: Column, simplex: &mut Simplex) -> Result<Finding, Unknown> {
        let tuning = simplex.control.tuning.clone();
        let allowance = tuning.lattice_allowance.saturating_mul(4_usize.saturating_pow(self.overruns));
        if !(self.splits + 1).is_multiple_of(tuning.cut_pause_period) {
            let lattice = &mut Lattice::around(start, true, allowance, simplex);
            match cuts::general(lattice, simplex)? {
                Some(coordinate) => return Ok(Finding::Split(coordinate)),
                None if lattice.is_spent() => return Ok(self.overrun(simplex)),
                None => {}
            }
        }
        let lattice = &mut Lattice::around(start, false, allowance, simplex);
        let (equations, inequalities): (Vec<Column>, Vec<Column>) =
            lattice.columns.iter().partition(|&&column| simplex.bounds().is_fixed(column));
        if let Some(coordinate) = cuts::fixed_fraction(lattice, &equations, simplex)? {
            return Ok(Finding::Split(coordinate));
        }
        if lattice.is_spent() {
            return Ok(self.overrun(simplex));
        }
        if cube::round(lattice, simplex) {
            return Ok(Finding::Solution);
        }
        self.turns += 1;
        let cut = inequalities.iter().find_map(|&column| cuts::rounding(lattice, column, simplex));
        if let Some(cut) = cut
            && !self.turns.is_multiple_of(tuning.cut_pause_period)
        {
            return Ok(Finding::Split(cut.count));
        }
        let pivots = simplex.pivots();
        let order = reduce::reduce(lattice, simplex);
        if cube::round(lattice, simplex) || cube::test(lattice, simplex)? {
            return Ok(Finding::Solution);
        }
        let found = match order {
            Some(order) if !self.turns.is_multiple_of(tuning.proof_cut_period) => {
                reduce::thinnest_fraction(lattice, &order)
            }
            _ => cuts::from_proof(lattice, &inequalities, simplex)?,
        };
        self.overruns += u32::from(lattice.is_spent());
        let work = lattice.work + (simplex.pivots() - pivots) as usize * lattice.columns.len();
        self.wait = work / (tuning.lattice_share * (tuning.split_overhead + simplex.columns().len()));
        Ok(found.map_or(Finding::Nothing, Finding::Split))
    }
}
