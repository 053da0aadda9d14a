//! Programs from text: tells the formats apart, and holds what their readers share.
//!
//! Invariant: in a program that was read, no two columns and no two rows have the same name.

mod arithmetic;
mod cplex;
mod foreign;
mod headings;
#[cfg(test)]
mod layouts;
mod lexer;
mod mps;

use std::str::FromStr;

use super::program::{Bounds, Program};
use crate::base::input::{InputError, Position, without_end_mark};
use crate::base::limits::DECIMAL_EXPONENT;
use crate::base::number::{ParseRationalError, Rational};

/// What is wrong, and the part of the text where it is.
struct Fault<'a> {
    at: &'a str,
    message: String,
}

impl Fault<'_> {
    fn offset(&self, text: &str) -> usize {
        self.at.as_ptr().addr() - text.as_ptr().addr()
    }
}

type Read<'a, T> = Result<T, Fault<'a>>;

/// Requires that `at` is a slice of the text being read.
fn fault<T>(at: &str, message: impl Into<String>) -> Read<'_, T> {
    Err(Fault { at, message: message.into() })
}

/// Reads MPS, fixed or free, or CPLEX LP, whichever the text is. Decimals are kept exact.
impl FromStr for Program {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let text = without_end_mark(text.trim_start_matches('\u{feff}')).trim_end_matches('\0');
        let Some(first) = text.split_whitespace().next() else {
            return Err(InputError::new(Position::START, "the input is empty"));
        };
        let (result, last) = if starts_mps(first) { (mps::read(text), "ENDATA") } else { (cplex::read(text), "End") };
        result.map_err(|fault| {
            if let Some(cause) = foreign::cause(text) {
                return InputError::new(Position::START, cause);
            }
            let (before, after) = text.split_at(fault.offset(text));
            // A cut leaves all kinds of faults in the last line, and they all have this one cause.
            let ended = text.split_whitespace().next_back().is_some_and(|word| is_any(word, &[last]));
            let message = if ended || after.trim_end().contains('\n') || before.trim().is_empty() {
                fault.message
            } else {
                format!("the input ends without {last}: it may be truncated")
            };
            InputError::new(Position::START.after(before), message)
        })
    }
}

fn starts_mps(word: &str) -> bool {
    word.starts_with('*') || is_any(word, &["NAME", "ROWS", "OBJSENSE", "OBJNAME"])
}

/// Whether a text starts as a linear program does, which no SMT-LIB script can.
#[cfg(feature = "cli")]
pub(crate) fn starts_as_program(text: &str) -> bool {
    let first = text.split(|c: char| c.is_whitespace() || c == ':').find(|word| !word.is_empty());
    first.is_some_and(|word| starts_mps(word) || word.starts_with('\\') || sense(word).is_some())
}

fn is_any(word: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

/// Whether a word asks for a maximum, if it names a direction at all.
fn sense(word: &str) -> Option<bool> {
    let maximize = is_any(word, &["max", "maximize", "maximise", "maximum"]);
    (maximize || is_any(word, &["min", "minimize", "minimise", "minimum"])).then_some(maximize)
}

fn number(word: &str) -> Read<'_, Rational> {
    number_spelled(word, word)
}

/// The number that `word` stands for, given its usual spelling.
fn number_spelled<'a>(word: &'a str, spelling: &str) -> Read<'a, Rational> {
    if has_huge_exponent(spelling) {
        return fault(word, format!("an exponent must lie between -{DECIMAL_EXPONENT} and {DECIMAL_EXPONENT} (limit)"));
    }
    spelling.parse().or_else(|error| match error {
        ParseRationalError::Malformed => fault(word, format!("expected a number, found `{word}`")),
        _ => fault(word, error.to_string()),
    })
}

fn has_huge_exponent(word: &str) -> bool {
    let is_huge = |part: &str| {
        let Some((mantissa, exponent)) = part.split_once(['e', 'E']) else { return false };
        mantissa.parse::<f64>().is_ok()
            && exponent.parse::<f64>().is_ok_and(|size| size.abs() > DECIMAL_EXPONENT.into())
    };
    word.bytes().any(|byte| byte.eq_ignore_ascii_case(&b'e')) && word.split('/').any(is_huge)
}

fn is_infinity(word: &str) -> bool {
    is_any(word, &["inf", "infinity"])
}

/// A number where a bound may stand, so that it may be infinite.
struct Limit<'a> {
    at: &'a str,
    negative: bool,
    magnitude: Option<Rational>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl<'a> Limit<'a> {
    fn finite(at: &'a str, value: &Rational) -> Self {
        Self { at, negative: value.is_negative(), magnitude: Some(value.abs()) }
    }

    /// The magnitude, unless it is infinite or so large that it stands for infinity, as it does for HiGHS.
    fn moderate(&self) -> Option<&Rational> {
        // What fits 64 bits is below the threshold, which is a big number.
        self.magnitude.as_ref().filter(|&size| size.to_i64().is_some() || *size < 10_i128.pow(20).into())
    }

    /// Sets one bound, or both.
    fn apply(&self, relation: Relation, bounds: &mut Bounds) -> Read<'a, ()> {
        let loose = relation == if self.negative { Relation::AtLeast } else { Relation::AtMost };
        let value = match &self.magnitude {
            _ if loose && self.moderate().is_none() => None,
            Some(magnitude) => Some(if self.negative { -magnitude } else { magnitude.clone() }),
            None => return fault(self.at, "no value satisfies this infinite bound"),
        };
        match relation {
            Relation::AtMost => bounds.upper = value,
            Relation::AtLeast => bounds.lower = value,
            Relation::Equal => *bounds = Bounds { lower: value.clone(), upper: value },
        }
        Ok(())
    }
}
