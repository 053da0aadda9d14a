//! Greatest common divisors, on which exact fractions spend most of their time.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use smallvec::SmallVec;

/// The numbers below this have their gcds in a table. Most coefficients do, and a lookup has no branch to guess.
const TABULATED: usize = 64;

static TABLE: [[u8; TABULATED]; TABULATED] = {
    let mut table = [[0; TABULATED]; TABULATED];
    let mut cell = 0;
    while cell < TABULATED * TABULATED {
        let (a, b) = (cell / TABULATED, cell % TABULATED);
        table[a][b] = if a == 0 {
            b as u8
        } else if b < a {
            table[b][a]
        } else {
            table[a][b - a]
        };
        cell += 1;
    }
    table
};

#[inline]
pub(super) fn of_words(a: u64, b: u64) -> u64 {
    let (large, small) = (a.max(b), a.min(b));
    if small == 0 {
        return large;
    }
    let rest = large % small;
    if small < TABULATED as u64 { TABLE[small as usize][rest as usize % TABULATED].into() } else { binary(small, rest) }
}

/// Stein's algorithm. Requires that `a` is not 0.
fn binary(mut a: u64, mut b: u64) -> u64 {
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        let zeros = a.wrapping_sub(b).trailing_zeros();
        (a, b) = (a.abs_diff(b) >> zeros, a.min(b));
    }
    a << twos
}

/// The digits of a number, from the least.
type Words = SmallVec<[u64; 8]>;

/// Lehmer's algorithm: many steps of Euclid's are done on the leading words, and then applied at once.
pub(super) fn of_big(x: &BigInt, y: &BigInt) -> BigInt {
    let (x, y) = (x.magnitude(), y.magnitude());
    let (large, small) = (x.max(y), x.min(y));
    match small.to_u64() {
        Some(0) => return large.clone().into(),
        Some(1) => return 1.into(),
        Some(word) => return with_word(large.iter_u64_digits(), word).into(),
        None => {}
    }
    // Halves and quarters make denominators that are powers of 2.
    if x.count_ones() == 1 || y.count_ones() == 1 {
        return BigInt::from(1) << x.trailing_zeros().min(y.trailing_zeros()).expect("neither is 0");
    }
    let (mut large, mut small): (Words, Words) = (large.iter_u64_digits().collect(), small.iter_u64_digits().collect());
    while small.len() > 1 {
        small.resize(large.len(), 0);
        if !reduce(&mut large, &mut small) {
            large = (number(&large) % number(&small)).iter_u64_digits().collect();
        }
        for words in [&mut large, &mut small] {
            words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        }
        if large.len().cmp(&small.len()).then_with(|| large.iter().rev().cmp(small.iter().rev())).is_lt() {
            std::mem::swap(&mut large, &mut small);
        }
    }
    match small[..] {
        [word] => with_word(large.iter().copied(), word).into(),
        _ => number(&large).into(),
    }
}

fn with_word(words: impl DoubleEndedIterator<Item = u64>, divisor: u64) -> u64 {
    let rest = words.rfold(0, |rest, word| ((rest << 64) | u128::from(word)) % u128::from(divisor));
    of_words(divisor, rest as u64)
}

fn number(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

/// Makes two numbers smaller and keeps their gcd, or returns false if their leading words allow no step.
/// Requires equal lengths of at least 2, and that `large` is no less than `small` and has no leading zero.
fn reduce(large: &mut [u64], small: &mut [u64]) -> bool {
    let top = large.len() - 1;
    let shift = 65 - large[top].leading_zeros();
    let leading = |words: &[u64]| (((u128::from(words[top]) << 64) | u128::from(words[top - 1])) >> shift) as u64;
    let (mut x, mut y) = (leading(large), leading(small));
    let (mut a, mut b, mut c, mut d) = (1_i64, 0_i64, 0_i64, 1_i64);
    while y != 0 {
        let (quotient, rest) = ((x / y) as i64, x % y);
        let (e, f) = (a - quotient * c, b - quotient * d);
        // The bits that are left out move a remainder by less than its greater cofactor, so it stays positive.
        if rest < f.unsigned_abs() {
            break;
        }
        (x, y, a, b, c, d) = (y, rest, c, d, e, f);
    }
    if b == 0 {
        return false;
    }
    let (mut first, mut second) = (0_i128, 0_i128);
    for (large, small) in large.iter_mut().zip(small) {
        let (x, y) = (i128::from(*large), i128::from(*small));
        first = (first >> 64) + i128::from(a) * x + i128::from(b) * y;
        second = (second >> 64) + i128::from(c) * x + i128::from(d) * y;
        (*large, *small) = (first as u64, second as u64);
    }
    debug_assert!(first >> 64 == 0 && second >> 64 == 0);
    true
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;

    #[test]
    fn words_agree_with_the_library() {
        let samples = || (0..130).chain((1..64).flat_map(|bit| [1 << bit, (1 << bit) - 1, u64::MAX / bit / 6 * 6]));
        for (a, b) in samples().flat_map(|a| samples().map(move |b| (a, b))) {
            assert_eq!(of_words(a, b), a.gcd(&b), "{a} {b}");
        }
    }

    #[test]
    fn big_numbers_agree_with_the_library() {
        let power = |base: u32, exponent: u32| BigInt::from(base).pow(exponent);
        let edges = [0, 63, 64, 127, 128, 129, 192, 256].map(|bits| [-1, 0, 1].map(|step| power(2, bits) + step));
        let samples: Vec<_> = edges.into_iter().flatten().chain((0..40).map(|i| power(3 + i, 2 * i) + i)).collect();
        for (x, y) in samples.iter().flat_map(|x| samples.iter().map(move |y| (x, y))) {
            for shared in [power(1, 1), power(7, 20), power(10, 50) + 1] {
                let (x, y) = (x * &shared, y * -shared);
                assert_eq!(of_big(&x, &y), x.gcd(&y), "{x} {y}");
            }
        }
    }
}
