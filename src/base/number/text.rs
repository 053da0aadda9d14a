//! Numbers to and from text.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;

use super::{Rational, Repr};
use crate::base::limits::NUMERAL_DIGITS;

/// Why a text is not a [`Rational`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// The text is no integer, decimal or fraction.
    Malformed,
    /// The denominator is 0.
    ZeroDenominator,
    /// The number, written out, has more digits than the limit allows.
    TooLong,
}

impl fmt::Display for ParseRationalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => f.write_str("not a number"),
            Self::ZeroDenominator => f.write_str("the denominator is zero"),
            Self::TooLong => write!(f, "a numeral may have at most {NUMERAL_DIGITS} digits (limit)"),
        }
    }
}

impl std::error::Error for ParseRationalError {}

/// Reads `-7`, `2.50`, `1e-3` and `-7/2`, exactly.
impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if let Ok(word) = text.parse::<i64>() {
            return Ok(word.into());
        }
        let Some((numerator, denominator)) = text.split_once('/') else { return decimal(text) };
        let (numerator, denominator) = (decimal(numerator)?, decimal(denominator)?);
        if denominator.is_zero() {
            return Err(ParseRationalError::ZeroDenominator);
        }
        Ok(numerator / denominator)
    }
}

fn decimal(text: &str) -> Result<Rational, ParseRationalError> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().or(Err(ParseRationalError::Malformed))?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    let count = whole.len() + fraction.len();
    if count == 0 || !digits().all(|byte| byte.is_ascii_digit()) {
        return Err(ParseRationalError::Malformed);
    }
    if count + exponent.unsigned_abs() as usize > NUMERAL_DIGITS {
        return Err(ParseRationalError::TooLong);
    }
    let magnitude = if count <= 18 {
        Rational::from(digits().fold(0, |sum, byte| sum * 10 + i64::from(byte - b'0')))
    } else {
        BigInt::parse_bytes(&digits().collect::<Vec<u8>>(), 10).ok_or(ParseRationalError::Malformed)?.into()
    };
    let shift = exponent - fraction.len() as i32;
    let power = match 10_i64.checked_pow(shift.unsigned_abs()) {
        Some(word) => Rational::from(word),
        None => BigInt::from(10).pow(shift.unsigned_abs()).into(),
    };
    let value = if shift < 0 { magnitude / power } else { magnitude * power };
    Ok(if text.starts_with('-') { -value } else { value })
}

/// Writes `-7` or `-7/2`.
impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n, d) if d.get() == 1 => n.fmt(f),
            Repr::Small(n, d) => f.pad(&format!("{n}/{d}")),
            Repr::Big(big) => big.fmt(f),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_form_exactly() {
        let forms =
            [("-7", "-7"), ("2.50", "5/2"), ("-.5", "-1/2"), ("1e-3", "1/1000"), ("+3.E2", "300"), ("14/-4", "-7/2")];
        for (text, value) in forms {
            assert_eq!(text.parse::<Rational>().unwrap().to_string(), value);
        }
        assert_eq!("1e20".parse::<Rational>().unwrap().to_string(), "100000000000000000000");
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in ["", ".", "-", "1e", "1_0", "--1", "1/2/3", "x"] {
            assert_eq!(text.parse::<Rational>(), Err(ParseRationalError::Malformed), "{text}");
        }
        assert_eq!("1/0".parse::<Rational>(), Err(ParseRationalError::ZeroDenominator));
        assert_eq!("1e999999999".parse::<Rational>(), Err(ParseRationalError::TooLong));
    }
}
