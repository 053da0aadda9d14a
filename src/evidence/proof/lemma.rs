//! The multipliers behind a clause of the theory. The search does not keep them, so they are found again.

use crate::base::limits::{Control, Unknown};
use crate::base::linear::Constraint;
use crate::base::lit::Lit;
use crate::engines::horn::Refutation;
use crate::theories::arithmetic::{Theory, refute_quickly};

type Rows<'a> = Vec<(Lit, &'a Constraint)>;

/// The rows that the negation of a clause implies, each with its literal, and their refutation.
pub(super) fn refutation<'a>(
    theory: &'a Theory,
    clause: &[Lit],
    control: &Control,
) -> Result<(Rows<'a>, Refutation), Unknown> {
    let rows: Rows = theory.rows_against(clause).collect();
    let refutation = refute_quickly(&Vec::from_iter(rows.iter().map(|row| row.1)), |var| theory.is_int(var), control)?;
    Ok((rows, refutation.expect("the theory's clauses are valid")))
}
