//! Numbers in four bytes, for the stores that hold millions of them.

use super::Rational;

/// A small whole number, or the place of any other number in a [`NumberTable`]. The lowest bit tells which.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Packed(i32);

impl Packed {
    pub const ONE: Self = Self(2);

    /// The number, unless it is in the table.
    #[inline]
    pub fn to_word(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(i64::from(self.0 >> 1))
    }

    /// The place in the table, unless the number is small.
    #[inline]
    pub fn place(self) -> Option<usize> {
        (self.0 & 1 == 1).then_some((self.0 as u32 >> 1) as usize)
    }
}

/// The numbers of one store that do not fit a [`Packed`], in the order in which they were packed.
#[derive(Clone, Debug, Default)]
pub(crate) struct NumberTable(Vec<Rational>);

impl NumberTable {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn pack(&mut self, number: Rational) -> Packed {
        if let Some(word) = number.to_word()
            && let Some(doubled) = i32::try_from(word).ok().and_then(|word| word.checked_mul(2))
        {
            return Packed(doubled);
        }
        let place = i32::try_from(self.0.len()).expect("fewer than 2^31 numbers");
        self.0.push(number);
        Packed(place << 1 | 1)
    }

    /// Drops the numbers that were packed last, given all of them.
    pub fn forget(&mut self, latest: impl Iterator<Item = Packed>) {
        self.0.truncate(latest.filter_map(Packed::place).min().unwrap_or(usize::MAX));
    }

    #[inline]
    pub fn get(&self, packed: Packed) -> Rational {
        match packed.place() {
            None => Rational::from(packed.0 >> 1),
            Some(place) => self.0[place].clone(),
        }
    }

    /// The number, if it is whole and fits a word.
    #[inline]
    pub fn word(&self, packed: Packed) -> Option<i64> {
        packed.to_word().or_else(|| self.0[packed.place()?].to_word())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back_as_they_were_around_the_limit() {
        let whole = [0, 1, 1 << 30, 1 << 31, 1 << 62].map(|edge: i64| [edge - 1, edge, -edge, -edge - 1]);
        let mut numbers: Vec<Rational> = whole.into_iter().flatten().map(Rational::from).collect();
        numbers.extend([Rational::new(1, 2), Rational::from(i128::MAX)]);
        let mut table = NumberTable::default();
        let packed: Vec<Packed> = numbers.iter().map(|number| table.pack(number.clone())).collect();
        for (number, packed) in numbers.iter().zip(packed) {
            assert_eq!((&table.get(packed), table.word(packed)), (number, number.to_word()));
        }
    }
}
