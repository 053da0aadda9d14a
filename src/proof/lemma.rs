//! The multipliers behind a clause of the theory. The search does not keep them, so they are found again.

use crate::horn::{Premise, Refutation, RowId, Step};
use crate::limits::Unknown;
use crate::linear::Constraint;
use crate::number::Rational;
use crate::theory::{Lit, Theory};

type Rows<'a> = Vec<(Lit, &'a Constraint)>;

/// Whether the rows have only the coefficients 1 and -1, and add up to a contradiction as they stand.
fn is_cycle(rows: &[(Lit, &Constraint)]) -> bool {
    let (mut heads, mut tails) = (Vec::with_capacity(rows.len()), Vec::with_capacity(rows.len()));
    let (mut bound, mut strict) = (Rational::ZERO, false);
    for (_, row) in rows {
        for (var, coefficient) in row.terms() {
            match coefficient.to_i64() {
                Some(1) => heads.push(*var),
                Some(-1) => tails.push(*var),
                _ => return false,
            }
        }
        bound += row.bound();
        strict |= row.is_strict();
    }
    heads.sort_unstable();
    tails.sort_unstable();
    heads == tails && (bound.is_negative() || (strict && bound.is_zero()))
}

/// The rows that the negation of a clause implies, each with its literal, and their refutation.
pub(super) fn refutation<'a>(theory: &'a Theory, clause: &[Lit]) -> Result<(Rows<'a>, Refutation), Unknown> {
    // The multipliers of a cycle of differences are all 1, and trying that is quicker than solving.
    let rows = theory.rows_against(clause);
    if is_cycle(&rows) {
        let premises = (0..rows.len()).map(|index| (Premise::Row(RowId::new(index)), Rational::ONE)).collect();
        return Ok((rows, Refutation(vec![Step::Sum { premises, cycle: 0 }])));
    }
    // Only a search for integer solutions can take another course than it did the first time.
    theory.refute(clause).ok_or(Unknown::IntegerBudget)
}
