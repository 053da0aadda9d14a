//! A copy of the variables and of the sums that have bounds, numbered without gaps: a linear program as floats take it.

use super::bounds::BoundKind;
use super::columns::Column;
use super::delta::Delta;
use super::state::State;
use crate::base::number::Rational;

/// Where a column stands at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    Basic,
    At(BoundKind),
    /// Outside the basis, and still at its value of `Snapshot::start`.
    Between,
}

/// Terms over the variables of a snapshot, with whole coefficients.
pub(crate) type Sum = Vec<(usize, Rational)>;

#[derive(Debug)]
pub(crate) struct Snapshot {
    /// The variables, and then the sums.
    pub columns: Vec<Column>,
    pub sums: Vec<Sum>,
    /// For each column, by `BoundKind`.
    pub bounds: Vec<[Option<Delta>; 2]>,
    /// For each variable, a value to start from.
    pub start: Vec<Delta>,
    /// What is to be maximised.
    pub goal: Sum,
}

impl Snapshot {
    pub(super) fn new(state: &State, goal: Option<(Column, BoundKind)>) -> Self {
        let variables = state.columns.variables();
        let number = |variable: Column| variables.binary_search(&variable).expect("it is a variable");
        let terms = |column: Column| match state.columns.var(column) {
            Some(_) => vec![(number(column), Rational::ONE)],
            None => state.columns.sum(column).iter().map(|term| (number(term.0), term.1.clone())).collect(),
        };
        let is_bounded_sum = |column: &Column| state.columns.var(*column).is_none() && !state.bounds.is_free(*column);
        let columns: Vec<Column> =
            variables.iter().copied().chain(state.columns.all().filter(is_bounded_sum)).collect();
        let bounds = |&column: &Column| BoundKind::BOTH.map(|kind| state.bounds.value(column, kind).cloned());
        // The long fractions of one vertex would otherwise multiply with those of the next.
        let short = |value: &Delta| {
            if value.finite.bits() + value.tiny.bits() > 64 { value.round().into() } else { value.clone() }
        };
        let goal = match goal {
            None => Sum::new(),
            Some((column, BoundKind::Upper)) => terms(column),
            Some((column, BoundKind::Lower)) => terms(column).into_iter().map(|term| (term.0, -term.1)).collect(),
        };
        Self {
            sums: columns[variables.len()..].iter().map(|&sum| terms(sum)).collect(),
            bounds: columns.iter().map(bounds).collect(),
            start: variables.iter().map(|&variable| short(&state.values[variable])).collect(),
            goal,
            columns,
        }
    }

    pub fn variables(&self) -> usize {
        self.start.len()
    }

    #[inline]
    pub fn bound(&self, column: usize, kind: BoundKind) -> Option<&Delta> {
        self.bounds[column][kind as usize].as_ref()
    }

    /// Any column, as a sum of variables.
    pub fn terms(&self, column: usize) -> Sum {
        column.checked_sub(self.variables()).map_or_else(|| vec![(column, Rational::ONE)], |sum| self.sums[sum].clone())
    }

    /// The value of a column that is outside the basis.
    pub fn value_at(&self, column: usize, position: Position) -> Option<&Delta> {
        match position {
            Position::Basic => None,
            Position::At(kind) => self.bound(column, kind),
            Position::Between => self.start.get(column),
        }
    }

    /// Restates `scale * target` over all columns, given a price for each sum. This holds for any prices, since the
    /// variables make up the difference.
    pub fn restate(&self, target: &[(usize, Rational)], scale: Rational, prices: Vec<Rational>) -> Combination {
        let mut rates = vec![Rational::ZERO; self.variables()];
        for (variable, coefficient) in target {
            rates[*variable] = coefficient * &scale;
        }
        for (sum, price) in self.sums.iter().zip(&prices).filter(|(_, price)| !price.is_zero()) {
            let opposite = -price;
            for (variable, coefficient) in sum {
                rates[*variable].add_product(&opposite, coefficient);
            }
        }
        rates.extend(prices);
        Combination { rates, denominator: scale }
    }

    /// How far the bounds let a combination go in a direction. Nothing if a bound that it needs is missing.
    pub fn extreme(&self, combination: &Combination, towards: BoundKind) -> Option<Delta> {
        let mut total = Delta::default();
        for (column, rate) in combination.terms() {
            total.add_product(rate, self.bound(column, towards.times(rate))?);
        }
        Some(total.over(&combination.denominator))
    }

    /// Whether the bounds keep a column's row from reaching that column's own bound.
    pub fn falls_short(&self, row: &Combination, column: usize, kind: BoundKind) -> bool {
        self.extreme(row, !kind)
            .zip(self.bound(column, kind))
            .is_some_and(|(nearest, bound)| kind.is_past(&nearest, bound))
    }
}

/// `sum(rate * column) / denominator`, with a positive denominator.
#[derive(Debug)]
pub(crate) struct Combination {
    rates: Vec<Rational>,
    pub denominator: Rational,
}

impl Combination {
    /// The columns whose rates are not 0.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &Rational)> {
        self.rates.iter().enumerate().filter(|(_, rate)| !rate.is_zero())
    }
}
