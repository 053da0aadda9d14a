//! Which technique has its turn.
//!
//! A split on one variable is cheap, and adds no column. But such splits need not end, so the lattice gets a share of
//! the time as well.

use super::lattice::{Coordinate, Lattice};
use super::{cube, reduce};
use crate::base::limits::Unknown;
use crate::base::linear::Constraint;
use crate::base::number::Rational;
use crate::engines::simplex::{Column, Delta, Side, Simplex};

/// The entries that the lattice may compute for each column of the simplex, and each split on a single variable.
const SHARE: usize = 20;
/// The most bits in a coefficient of a split from the tight rows. Splits that come of splits have ever larger ones,
/// which cost more than they bring.
const MOST_BITS: u64 = 12;

#[derive(Debug, Default)]
pub(crate) struct Splitter {
    splits: usize,
    /// The splits on single variables that are due before the lattice's next turn.
    wait: usize,
    turns: usize,
}

enum Finding {
    /// The variables of the lattice are whole now.
    Solution,
    Split(Coordinate),
    Nothing,
}

impl Splitter {
    /// The side of a split that is to be tried first, or nothing if the simplex is left with whole values.
    /// Requires a successful check.
    pub fn split(&mut self, simplex: &mut Simplex) -> Result<Option<Constraint>, Unknown> {
        let mut most = usize::MAX;
        let coordinate = loop {
            let columns = simplex.columns();
            let is_broken = |column: &Column| columns.is_int(*column) && !simplex.value(*column).is_integer();
            let broken: Vec<Column> = columns.variables().iter().copied().filter(is_broken).collect();
            let Some(column) = self.pick(&broken, simplex) else { return Ok(None) };
            let var = columns.var(column).expect("it is a variable");
            let single = Coordinate { terms: vec![(var, Rational::ONE)], value: simplex.value(column) };
            if self.wait > 0 || std::mem::replace(&mut most, broken.len()) <= broken.len() {
                self.wait = self.wait.saturating_sub(1);
                break single;
            }
            // Cuts can lead to cuts for ever, so some turns pass them over.
            if self.splits % 4 != 3
                && let Some(coordinate) = general_cut(column, simplex)?
            {
                break coordinate;
            }
            let mut lattice = Lattice::around(column, false, simplex);
            match self.examine(&mut lattice, simplex)? {
                Finding::Solution => {}
                Finding::Split(coordinate) => break coordinate,
                Finding::Nothing => break single,
            }
        };
        self.splits += 1;
        // Towards 0, since a search that moves outwards may never come back.
        let (sum, floor) = (coordinate.sum(), coordinate.value.floor());
        Ok(Some(if floor.is_negative() { sum.ge(floor + Rational::ONE) } else { sum.le(floor) }))
    }

    /// Mostly the variable with the least room. Now and then any, so that none is passed over for ever.
    fn pick(&self, broken: &[Column], simplex: &Simplex) -> Option<Column> {
        let scattered = |column: Column| (column.index() as u32 ^ self.splits as u32).wrapping_mul(0x9e37_79b9);
        let room = |column: Column| match Side::BOTH.map(|side| simplex.bounds().value(column, side)) {
            _ if self.splits % 8 == 7 => 0,
            [Some(lower), Some(upper)] => (&upper.finite - &lower.finite).bits(),
            [None, None] => u64::MAX,
            _ => u64::MAX - 1,
        };
        broken.iter().copied().min_by_key(|&column| (room(column), scattered(column)))
    }

    fn examine(&mut self, lattice: &mut Lattice, simplex: &mut Simplex) -> Result<Finding, Unknown> {
        let (equations, others): (Vec<Column>, Vec<Column>) =
            lattice.columns.iter().partition(|&&column| simplex.bounds().is_fixed(column));
        if let Some(coordinate) = settle(lattice, &equations, simplex)? {
            return Ok(Finding::Split(coordinate));
        }
        if cube::round(lattice, simplex) {
            return Ok(Finding::Solution);
        }
        self.turns += 1;
        if let Some((_, coordinate)) = others
            .iter()
            .find_map(|&column| tighten(lattice, column, simplex))
            .filter(|_| !self.turns.is_multiple_of(4))
        {
            return Ok(Finding::Split(coordinate));
        }
        let pivots = simplex.pivots;
        let order = reduce::reduce(lattice, simplex);
        if cube::round(lattice, simplex) || cube::test(lattice, simplex)? {
            return Ok(Finding::Solution);
        }
        let found = match order {
            Some(order) if !self.turns.is_multiple_of(3) => {
                let mut coordinates =
                    order.iter().rev().filter_map(|&index| lattice.directions[index].coordinate.take());
                coordinates.find(|coordinate| !coordinate.value.is_integer())
            }
            _ => {
                let bounds = simplex.bounds();
                let is_tight = |column: &Column| {
                    Side::BOTH.iter().any(|&side| bounds.value(*column, side) == Some(&simplex.value(*column)))
                };
                let tight: Vec<Column> = others.into_iter().filter(is_tight).collect();
                settle(lattice, &tight, simplex)?
                    .filter(|coordinate| coordinate.terms.iter().all(|term| term.1.bits() <= MOST_BITS))
            }
        };
        let work = lattice.work + (simplex.pivots - pivots) as usize * lattice.columns.len();
        self.wait = work / (SHARE * (50 + simplex.columns().len()));
        Ok(found.map_or(Finding::Nothing, Finding::Split))
    }
}

/// The longest step among the cuts that rest on no variable being fixed. Such a cut holds in many branches.
fn general_cut(start: Column, simplex: &Simplex) -> Result<Option<Coordinate>, Unknown> {
    let mut lattice = Lattice::around(start, true, simplex);
    let sums = lattice.columns.iter().filter(|&&column| simplex.columns().var(column).is_none());
    let (equations, others): (Vec<Column>, Vec<Column>) = sums.partition(|&&column| simplex.bounds().is_fixed(column));
    if let Some(coordinate) = settle(&mut lattice, &equations, simplex)? {
        return Ok(Some(coordinate));
    }
    let cuts = others.into_iter().filter_map(|column| tighten(&mut lattice, column, simplex));
    Ok(cuts.max_by(|a, b| a.0.cmp(&b.0)).map(|cut| cut.1))
}

/// A coordinate that is not whole, and that the values of some columns settle.
fn settle(lattice: &mut Lattice, columns: &[Column], simplex: &Simplex) -> Result<Option<Coordinate>, Unknown> {
    for &column in columns {
        if let Some(coordinate) = lattice.eliminate(column, &simplex.control)?.filter(|found| !found.value.is_integer())
        {
            return Ok(Some(coordinate));
        }
    }
    Ok(None)
}

/// A cut: the size and the count of a column's steps, if its value lies past the last step before its bound.
fn tighten(lattice: &mut Lattice, column: Column, simplex: &Simplex) -> Option<(Rational, Coordinate)> {
    if simplex.bounds().is_free(column) {
        return None;
    }
    let (size, count) = lattice.steps(column).filter(|(_, count)| !count.value.is_integer())?;
    let leaves = |whole: Rational| {
        let mut value = simplex.value(column);
        value.add_product(&size, &Delta::from(whole).minus(&count.value));
        simplex.bounds().violated(column, &value).is_some()
    };
    (leaves(count.value.floor()) || leaves(count.value.floor() + Rational::ONE)).then_some((size, count))
}
