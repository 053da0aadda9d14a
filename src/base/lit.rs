//! What a search and a theory say to each other: literals, and verdicts on them.

use std::fmt;
use std::ops::Not;

use super::limits::Unknown;

/// A Boolean variable of the host, or its negation.
///
/// ```
/// use gainfree::Lit;
///
/// let lit = Lit::from_dimacs(3).unwrap();
/// assert_eq!((!lit).to_dimacs(), -3);
/// assert_eq!(Lit::from_dimacs(0), None);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

/// The variables from here on, far beyond those of any search, stand for facts.
const FIRST_FACT: usize = 1 << 30;

impl Lit {
    /// The literal with a DIMACS number: the variable counted from 1, negative for its negation. There is
    /// none for 0, and none beyond 2^28 variables. Memory grows with the highest variable in use.
    pub fn from_dimacs(number: i32) -> Option<Self> {
        let var = number.unsigned_abs().checked_sub(1).filter(|&var| var < 1 << 28)?;
        Some(Self::new(var as usize, number > 0))
    }

    /// The DIMACS number.
    pub fn to_dimacs(self) -> i32 {
        let number = self.var() as i32 + 1;
        if self.is_positive() { number } else { -number }
    }

    #[inline]
    pub(crate) const fn new(var: usize, positive: bool) -> Self {
        Self(2 * var as u32 + !positive as u32)
    }

    /// The literal that stands for a theory's fact with this number. It is always true, and no search ever sees it.
    #[inline]
    pub(crate) fn of_fact(number: usize) -> Self {
        assert!(number < FIRST_FACT, "fewer than 2^30 facts");
        Self::new(FIRST_FACT + number, true)
    }

    /// The number of the fact that this literal or its negation stands for, if any.
    #[inline]
    pub(crate) fn fact(self) -> Option<usize> {
        self.var().checked_sub(FIRST_FACT)
    }

    /// The variable, counted from 0.
    #[inline]
    pub(crate) fn var(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A dense index: `2 * var`, and 1 more for the negation.
    #[inline]
    pub(crate) fn code(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn from_code(code: usize) -> Self {
        Self(code as u32)
    }

    /// The literal itself if `positive`, else its negation.
    #[inline]
    pub(crate) fn signed(self, positive: bool) -> Self {
        Self(self.0 ^ u32::from(!positive))
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(f)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The answer of [`Theory::check`](crate::Theory::check) and [`Theory::final_check`](crate::Theory::final_check).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// No conflict was found. After a final check, there is a model.
    Consistent,
    /// This clause is valid, and all its literals are false.
    Conflict(Vec<Lit>),
    /// The check was stopped, or met a limit.
    Unknown(Unknown),
}
