//! The variables, expressed in the columns that are outside the basis.
//!
//! Only a basic *variable* has a row. That of a sum is added up from those when it is needed, which is seldom:
//! there are far more sums than variables, and a pivot would change most of their rows unseen.
//!
//! A row has whole coefficients over one denominator. That takes one gcd for each row where fractions would take
//! two for each entry, and none at all while the denominator is 1.

use super::columns::{Column, Columns};
use crate::base::number::Rational;
use crate::base::tuning::scatter;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub column: Column,
    /// Where the entry stands in the column's list, if its row is stored.
    place: u32,
    pub coefficient: Rational,
}

/// `sum(coefficient * column) / denominator`, with a positive denominator.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub entries: Vec<Entry>,
    pub denominator: Rational,
}

/// What arithmetic costs on numbers like this one, in operations on whole words.
#[inline]
pub(crate) fn effort(number: &Rational) -> usize {
    match number.bits() {
        0..32 => 1,
        32..64 => 8,
        bits => bits as usize,
    }
}

impl Row {
    pub fn terms(&self) -> impl Iterator<Item = (Column, &Rational)> {
        self.entries.iter().map(|entry| (entry.column, &entry.coefficient))
    }

    fn reduce(&mut self) {
        let mut divisor = self.denominator.clone();
        for entry in &self.entries {
            if divisor.is_one() {
                return;
            }
            divisor = divisor.gcd(&entry.coefficient);
        }
        if !divisor.is_one() {
            for entry in &mut self.entries {
                entry.coefficient /= &divisor;
            }
            self.denominator /= divisor;
        }
    }
}

const ABSENT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Tableau {
    basic: Vec<bool>,
    rows: Vec<Row>,
    /// For each column the variables whose rows contain it, and where.
    occurrences: Vec<Vec<(Column, u32)>>,
    /// For each column its position in the row that is being worked with.
    positions: Vec<u32>,
    /// For each entry of the pivot's row, whether the row that is being changed has its column.
    matched: Vec<bool>,
    entries: usize,
    /// The entries that have been computed, each by its `effort`.
    pub work: usize,
}

impl Tableau {
    /// A new sum is basic, and a new variable is not.
    pub fn add_column(&mut self, basic: bool) {
        self.basic.push(basic);
        self.rows.push(Row::default());
        self.occurrences.push(Vec::new());
        self.positions.push(ABSENT);
    }

    /// Requires that the newest column is in no row.
    pub fn pop_column(&mut self) {
        self.basic.pop();
        self.rows.pop();
        self.occurrences.pop();
        self.positions.pop();
    }

    /// The number of entries in all rows.
    #[inline]
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// Goes back to the basis of all sums, in which there are no rows.
    pub fn reset(&mut self, columns: &Columns) {
        *self = Self { work: self.work, ..Self::default() };
        for column in columns.all() {
            self.add_column(columns.var(column).is_none());
        }
    }

    /// Panics unless the rows and the lists of occurrences agree, and each row holds at some arbitrary values.
    pub fn audit(&self, columns: &Columns) {
        let arbitrary = |variable: Column| Rational::from(scatter(variable.index() as u64) >> 48);
        let value = |column: Column| match columns.var(column) {
            Some(_) => arbitrary(column),
            None => columns.sum(column).iter().map(|term| arbitrary(term.0) * &term.1).sum(),
        };
        let values: Vec<Rational> = columns.all().map(value).collect();
        for (variable, row) in columns.all().zip(&self.rows) {
            let has_row = self.is_basic(variable) && columns.var(variable).is_some();
            assert_eq!(has_row, !row.entries.is_empty(), "just the basic variables have rows");
            for (entry, position) in row.entries.iter().zip(0..) {
                assert!(!self.is_basic(entry.column) && entry.coefficient.is_integer() && !entry.coefficient.is_zero());
                assert_eq!(self.occurrences[entry.column.index()][entry.place as usize], (variable, position));
            }
            if has_row {
                let total: Rational = row.terms().map(|(column, rate)| rate * &values[column.index()]).sum();
                assert!(row.denominator.is_positive() && total == &row.denominator * &values[variable.index()]);
            }
        }
        assert_eq!(self.occurrences.iter().map(Vec::len).sum::<usize>(), self.entries);
        assert_eq!(self.basic.iter().filter(|&&basic| !basic).count(), columns.variables().len());
    }

    #[inline]
    pub fn is_basic(&self, column: Column) -> bool {
        self.basic[column.index()]
    }

    /// The variables whose rows contain a column, each with the column's coefficient and the row's denominator.
    #[inline]
    pub fn dependents(&self, column: Column) -> impl ExactSizeIterator<Item = (Column, &Rational, &Rational)> {
        self.occurrences[column.index()].iter().map(|&(variable, position)| {
            let row = &self.rows[variable.index()];
            (variable, &row.entries[position as usize].coefficient, &row.denominator)
        })
    }

    /// Writes the row of any column.
    pub fn express(&mut self, column: Column, columns: &Columns, out: &mut Row) {
        let itself = [(column, Rational::ONE)];
        let terms = if columns.var(column).is_some() { &itself } else { columns.sum(column) };
        out.entries.clear();
        out.denominator = Rational::ONE;
        for row in terms.iter().filter(|term| self.is_basic(term.0)).map(|term| &self.rows[term.0.index()]) {
            if !row.denominator.is_one() && row.denominator != out.denominator {
                out.denominator *= &row.denominator / out.denominator.gcd(&row.denominator);
            }
        }
        let mut add = |column: Column, factor: &Rational, coefficient: &Rational| {
            let position = &mut self.positions[column.index()];
            if *position == ABSENT {
                *position = out.entries.len() as u32;
                out.entries.push(Entry { column, place: 0, coefficient: Rational::ZERO });
            }
            out.entries[*position as usize].coefficient.add_product(factor, coefficient);
        };
        for (variable, coefficient) in terms {
            if self.basic[variable.index()] {
                let row = &self.rows[variable.index()];
                let factor = &out.denominator / &row.denominator * coefficient;
                for entry in &row.entries {
                    add(entry.column, &factor, &entry.coefficient);
                }
            } else {
                add(*variable, &out.denominator, coefficient);
            }
        }
        for entry in &out.entries {
            self.positions[entry.column.index()] = ABSENT;
        }
        self.work += 1 + out.entries.len() * effort(&out.denominator);
        out.entries.retain(|entry| !entry.coefficient.is_zero());
        out.reduce();
    }

    /// Swaps a basic column with the one at a position of its row, which is used up.
    pub fn pivot(&mut self, leaving: Column, row: &mut Row, position: usize, columns: &Columns) {
        while let Some(last) = self.rows[leaving.index()].entries.len().checked_sub(1) {
            self.remove(leaving, last);
        }
        let entry = &mut row.entries[position];
        let entering = std::mem::replace(&mut entry.column, leaving);
        row.denominator = -std::mem::replace(&mut entry.coefficient, -&row.denominator);
        if row.denominator.is_negative() {
            row.denominator = row.denominator.abs();
            for entry in &mut row.entries {
                entry.coefficient = -std::mem::take(&mut entry.coefficient);
            }
        }
        (self.basic[leaving.index()], self.basic[entering.index()]) = (false, true);

        for (entry, position) in row.entries.iter().zip(0..) {
            self.positions[entry.column.index()] = position;
        }
        self.matched.resize(row.entries.len(), false);
        while let Some(&(variable, position)) = self.occurrences[entering.index()].last() {
            let factor = self.remove(variable, position as usize);
            self.add_multiple(variable, factor, row);
        }
        for entry in &row.entries {
            self.positions[entry.column.index()] = ABSENT;
        }
        if columns.var(entering).is_some() {
            self.rows[entering.index()].denominator = row.denominator.clone();
            for entry in row.entries.drain(..) {
                self.append(entering, entry.column, entry.coefficient);
            }
        }
    }

    /// Adds `factor * other` to the numerator of a variable's row. Requires the positions of `other`.
    fn add_multiple(&mut self, variable: Column, mut factor: Rational, other: &Row) {
        let row = &mut self.rows[variable.index()];
        if !other.denominator.is_one() {
            let shared = factor.gcd(&other.denominator);
            let scale = &other.denominator / &shared;
            factor /= shared;
            if !scale.is_one() {
                for entry in &mut row.entries {
                    entry.coefficient *= &scale;
                }
                row.denominator *= scale;
            }
        }
        self.work += (row.entries.len() + other.entries.len()) * effort(&row.denominator);
        for index in (0..row.entries.len()).rev() {
            let entry = &mut self.rows[variable.index()].entries[index];
            let position = self.positions[entry.column.index()] as usize;
            let Some(addend) = other.entries.get(position) else { continue };
            self.matched[position] = true;
            entry.coefficient.add_product(&factor, &addend.coefficient);
            if entry.coefficient.is_zero() {
                self.remove(variable, index);
            }
        }
        for (position, addend) in other.entries.iter().enumerate() {
            if !std::mem::take(&mut self.matched[position]) {
                self.append(variable, addend.column, &factor * &addend.coefficient);
            }
        }
        self.rows[variable.index()].reduce();
    }

    #[inline]
    fn append(&mut self, variable: Column, column: Column, coefficient: Rational) {
        let (entries, list) = (&mut self.rows[variable.index()].entries, &mut self.occurrences[column.index()]);
        entries.push(Entry { column, place: list.len() as u32, coefficient });
        list.push((variable, entries.len() as u32 - 1));
        self.entries += 1;
    }

    /// Takes an entry out of its row and its column's list, and returns its coefficient.
    #[inline]
    fn remove(&mut self, variable: Column, position: usize) -> Rational {
        self.entries -= 1;
        let entries = &mut self.rows[variable.index()].entries;
        let Entry { column, place, coefficient } = entries.swap_remove(position);
        if let Some(moved) = entries.get(position) {
            self.occurrences[moved.column.index()][moved.place as usize].1 = position as u32;
        }
        let list = &mut self.occurrences[column.index()];
        list.swap_remove(place as usize);
        if let Some(&(moved, position)) = list.get(place as usize) {
            self.rows[moved.index()].entries[position as usize].place = place;
        }
        coefficient
    }
}
