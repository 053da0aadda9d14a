//! Solves linear Diophantine equations, by changes of variables that keep whole points whole.
//!
//! Each *direction* is a new variable. It starts as an old one, and all that ever happens is that one direction
//! gives way to another by a whole multiple, as in Euclid's algorithm. So the Int variables are whole exactly if the
//! coordinates along the whole directions are, and each such coordinate is a sum to split on.
//!
//! Eliminating a column leaves one direction that changes it, and sets that aside. For the equations this solves
//! them over the integers (Griggio); for the tight rows it is their Hermite normal form (Dillig, Dillig and Aiken).

use hashbrown::{HashMap, HashSet};

use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Expr, Var};
use crate::base::number::Rational;
use crate::engines::simplex::{Column, Delta, Simplex, effort};

/// A sum over Int variables with whole coefficients, and its present value.
#[derive(Clone, Debug, Default)]
pub(super) struct Coordinate {
    pub terms: Vec<(Var, Rational)>,
    pub value: Delta,
}

impl Coordinate {
    pub fn of_variable(column: Column, simplex: &Simplex) -> Self {
        let var = simplex.columns().var(column).expect("it is a variable");
        Self { terms: vec![(var, Rational::ONE)], value: simplex.value(column) }
    }

    /// Panics unless a split on it loses no whole solution, and excludes the present values.
    pub fn audit(&self, simplex: &Simplex) {
        let mut value = Delta::default();
        for (var, coefficient) in &self.terms {
            let column = simplex.columns().of_var(*var).expect("it has a column");
            assert!(simplex.columns().is_int(column) && coefficient.is_integer(), "a coordinate is whole");
            value.add_product(coefficient, &simplex.value(column));
        }
        assert!(value == self.value && !value.is_integer(), "the values lie between the branches");
    }

    pub fn add_product(&mut self, factor: &Rational, other: &Self) {
        add_multiple(&mut self.terms, factor, &other.terms, |_| {});
        self.value.add_product(factor, &other.value);
    }

    pub fn sum(&self) -> Expr {
        Expr::new(self.terms.iter().cloned().collect(), Rational::ZERO)
    }
}

#[derive(Debug, Default)]
pub(super) struct Direction {
    /// How one step changes the columns, in their order.
    pub effect: Vec<(Column, Rational)>,
    /// Nothing if any real number of steps will do.
    pub coordinate: Option<Coordinate>,
}

impl Direction {
    fn on(&self, column: Column) -> Option<&Rational> {
        self.effect.binary_search_by_key(&column, |entry| entry.0).ok().map(|index| &self.effect[index].1)
    }
}

/// `target += factor * other` for sorted vectors. The keys that are new to `target` go to `arrived`.
fn add_multiple<K: Copy + Ord>(
    target: &mut Vec<(K, Rational)>,
    factor: &Rational,
    other: &[(K, Rational)],
    mut arrived: impl FnMut(K),
) {
    let mut old = std::mem::replace(target, Vec::with_capacity(target.len() + other.len())).into_iter().peekable();
    for (key, coefficient) in other {
        target.extend(std::iter::from_fn(|| old.next_if(|entry| entry.0 < *key)));
        let mut sum = Rational::ZERO;
        match old.next_if(|entry| entry.0 == *key) {
            Some(entry) => sum = entry.1,
            None => arrived(*key),
        }
        sum.add_product(factor, coefficient);
        if !sum.is_zero() {
            target.push((*key, sum));
        }
    }
    target.extend(old);
}

#[derive(Debug, Default)]
pub(super) struct Lattice {
    /// The variables and the sums with bounds, as far as they hang together, in order.
    pub columns: Vec<Column>,
    /// One that is set aside has no effect left.
    pub directions: Vec<Direction>,
    /// For each column, at least the directions that change it.
    touching: HashMap<Column, Vec<usize>>,
    /// The entries that have been computed.
    pub work: usize,
    /// What elimination may still spend. An entry with a big number counts for several.
    allowance: usize,
}

impl Lattice {
    /// The directions of the variables that hang together with one. Those that are fixed count only `with_fixed`.
    pub fn around(start: Column, with_fixed: bool, allowance: usize, simplex: &Simplex) -> Self {
        let (columns, bounds) = (simplex.columns(), simplex.bounds());
        let (mut found, mut seen, mut next) = (vec![start], HashSet::<Column>::from_iter([start]), 0);
        while let Some(&column) = found.get(next) {
            let variables = columns
                .sum(column)
                .iter()
                .map(|term| term.0)
                .filter(|&variable| with_fixed || !bounds.is_fixed(variable));
            for other in variables.chain(bounds.users(column).iter().copied()) {
                if seen.insert(other) {
                    found.push(other);
                }
            }
            next += 1;
        }
        found.sort_unstable();
        let mut lattice = Self::default();
        for &column in &found {
            let mut touching = Vec::new();
            if columns.var(column).is_some() {
                touching.push(lattice.directions.len());
                let coordinate = columns.is_int(column).then(|| Coordinate::of_variable(column, simplex));
                lattice.directions.push(Direction { effect: vec![(column, Rational::ONE)], coordinate });
            }
            for (variable, coefficient) in columns.sum(column) {
                let Some(&[index]) = lattice.touching.get(variable).map(Vec::as_slice) else { continue };
                lattice.directions[index].effect.push((column, coefficient.clone()));
                touching.push(index);
            }
            lattice.work += 4 + touching.len();
            lattice.touching.insert(column, touching);
        }
        Self { columns: found, allowance, ..lattice }
    }

    /// Whether an elimination may have stopped half done.
    pub fn is_spent(&self) -> bool {
        self.allowance == 0
    }

    /// The directions that are not set aside.
    pub fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.directions.len()).filter(|&index| !self.directions[index].effect.is_empty())
    }

    /// The directions that change a column, and by how much.
    pub fn changing(&mut self, column: Column) -> Vec<(usize, Rational)> {
        let list = self.touching.get_mut(&column).expect("the column is one of the lattice");
        list.sort_unstable();
        list.dedup();
        list.iter().filter_map(|&index| Some((index, self.directions[index].on(column)?.clone()))).collect()
    }

    /// Takes a multiple of the direction `by` from another. It has to be whole if `by` is.
    pub fn subtract(&mut self, index: usize, factor: &Rational, by: usize) {
        let [direction, by] = self.directions.get_disjoint_mut([index, by]).expect("the directions differ");
        add_multiple(&mut direction.effect, &-factor, &by.effect, |column| {
            self.touching.entry(column).or_default().push(index);
        });
        self.work += direction.effect.len();
        if let (Some(gaining), Some(coordinate)) = (&mut by.coordinate, &direction.coordinate) {
            gaining.add_product(factor, coordinate);
            self.work += gaining.terms.len();
        }
    }

    /// Keeps the open directions from changing a column. Returns the coordinate that its value fixes, if any.
    pub fn eliminate(&mut self, column: Column, control: &Control) -> Result<Option<Coordinate>, Unknown> {
        let mut changing = self.changing(column);
        loop {
            let cost = |(index, rate): &(usize, Rational)| {
                let direction = &self.directions[*index];
                (direction.coordinate.is_some().then(|| rate.abs()), direction.effect.len())
            };
            control.poll()?;
            if self.is_spent() {
                return Ok(None);
            }
            let Some(place) = (0..changing.len()).min_by_key(|&place| cost(&changing[place])) else { return Ok(None) };
            let (pivot, rate) = changing.swap_remove(place);
            let is_whole = self.directions[pivot].coordinate.is_some();
            for (index, other) in &mut changing {
                let quotient = &*other / &rate;
                let factor = if is_whole { Delta::from(quotient).round() } else { quotient };
                let before = self.work;
                self.subtract(*index, &factor, pivot);
                let size = self.directions[*index].effect.last().map_or(1, |entry| effort(&entry.1));
                self.allowance = self.allowance.saturating_sub((self.work - before) * size);
                *other -= factor * &rate;
            }
            changing.retain(|(_, other)| !other.is_zero());
            if changing.is_empty() {
                return Ok(std::mem::take(&mut self.directions[pivot]).coordinate);
            }
            changing.push((pivot, rate));
        }
    }

    /// If only whole directions change a column, it moves in steps: their size, and the coordinate that counts them.
    pub fn steps(&mut self, column: Column) -> Option<(Rational, Coordinate)> {
        let changing = self.changing(column);
        let size = changing.iter().fold(Rational::ZERO, |size, (_, rate)| size.gcd(rate));
        let mut count = Coordinate::default();
        for (index, rate) in &changing {
            count.add_product(&(rate / &size), self.directions[*index].coordinate.as_ref()?);
            self.work += count.terms.len();
        }
        Some((size, count))
    }
}
