//! The multipliers behind a clause of the theory. The search does not keep them, so they are found again.

use crate::horn::{Premise, Refutation, RowId, Step};
use crate::limits::Unknown;
use crate::linear::Constraint;
use crate::number::Rational;
use crate::theory::{Lit, Theory};

/// The rows that the negation of a clause implies, each with its literal, and their refutation.
pub(super) fn refutation<'a>(
    theory: &'a Theory,
    clause: &[Lit],
) -> Result<(Vec<(Lit, &'a Constraint)>, Refutation), Unknown> {
    // The multipliers of a cycle of differences are all 1, and trying that is quicker than solving.
    let rows = theory.rows_against(clause);
    if Constraint::combine(rows.iter().map(|row| (&Rational::ONE, row.1))).truth() == Some(false) {
        let premises = (0..rows.len()).map(|index| (Premise::Row(RowId::new(index)), Rational::ONE)).collect();
        return Ok((rows, Refutation(vec![Step::Sum { premises, cycle: 0 }])));
    }
    // Only a search for integer solutions can take another course than it did the first time.
    theory.refute(clause).ok_or(Unknown::IntegerBudget)
}
