//! The Farkas certificate for assertions whose conjuncts contradict each other.

use hashbrown::HashSet;

use super::SolverError;
use super::encode::{Compound, Formula, is_atom, is_ite};
use super::minimize::minimize;
use super::search::{Found, Search};
use crate::base::limits::Control;
use crate::base::linear::{Certificate, Constraint, Expr, Var};
use crate::engines::horn::Batch;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::theories::arithmetic::refute;

/// A certificate whose variables stand for terms, and whose sources are indices of formulas.
pub(crate) struct Farkas {
    pub certificate: Certificate<usize>,
    /// The variables that are negated to make the rows Horn, as far as they can be.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only explanations show heads"))]
    pub flipped: HashSet<Var>,
}

/// The rows among the conjuncts of a formula, tightened where they are over Int.
pub(super) fn conjuncts(terms: &mut Terms, formula: TermId) -> Vec<Constraint> {
    let (mut rows, mut seen) = (Vec::new(), HashSet::new());
    let mut pending = vec![Formula::new(terms, formula, true)];
    while let Some(formula) = pending.pop() {
        if !seen.insert(formula) {
            continue;
        }
        match terms.kind(formula.term) {
            Kind::True | Kind::False if (formula.term == TermId::TRUE) != formula.positive => {
                rows.push(Expr::default().le(-1));
            }
            Kind::App(Op::Le | Op::Lt | Op::Ge | Op::Gt) => rows.extend(formula.constraint(terms)),
            Kind::App(op)
                if matches!(op, Op::And | Op::Or | Op::Implies)
                    || is_atom(terms, formula.term)
                    || (op == Op::Distinct && terms.args(formula.term).len() == 2) =>
            {
                let compound = Compound { formula, lifted: None };
                for index in (0..compound.clauses(terms)).rev() {
                    if let [(term, positive)] = compound.clause(terms, index)[..] {
                        pending.push(Formula::new(terms, term, positive));
                    }
                }
            }
            _ => {}
        }
    }
    rows.retain(|row| !row.terms().iter().any(|term| is_ite(terms, TermId::from_var(term.0))));
    for row in &mut rows {
        row.tighten(|var| terms.is_int(var));
    }
    rows
}

fn certify(terms: &Terms, groups: &[(usize, Vec<Constraint>)], control: &Control) -> Result<Farkas, SolverError> {
    let rows: Vec<(usize, &Constraint)> =
        groups.iter().flat_map(|(source, rows)| rows.iter().map(|row| (*source, row))).collect();
    let (constraints, is_int): (Vec<&Constraint>, _) =
        (rows.iter().map(|row| row.1).collect(), |var| terms.is_int(var));
    let refutation = refute(&constraints, is_int, control)?.ok_or(SolverError::NotConjunction)?;
    let certificate =
        refutation.to_conflict(|id| rows[id.index()]).certificate().cloned().ok_or(SolverError::NeedsRounding)?;
    let mut batch = Batch::new(constraints, &Expr::default(), is_int, control);
    if !batch.left_out().is_empty() {
        batch = Batch::new(certificate.entries().iter().map(|entry| &entry.row), &Expr::default(), is_int, control);
    }
    Ok(Farkas { flipped: batch.flipped().collect(), certificate })
}

/// Whether the rows contradict each other once `div` and `to_int` have their meaning.
fn fail_by_rounding(terms: &mut Terms, groups: &[(usize, Vec<Constraint>)], control: &Control) -> bool {
    let mut rows = groups.iter().flat_map(|group| &group.1);
    let atoms: Vec<TermId> = rows.clone().map(|row| terms.inequality(row)).collect();
    rows.any(|row| row.terms().iter().any(|term| terms.is_rounding(TermId::from_var(term.0))))
        && matches!(Search::new(false, control).solve(terms, &atoms), Found::Unsat(_))
}

/// A certificate from the conjuncts of the formulas with these indices. It needs all the formulas that it names.
pub(super) fn farkas(
    terms: &mut Terms,
    formulas: &[TermId],
    indices: &[usize],
    control: &Control,
) -> Result<Farkas, SolverError> {
    let mut groups: Vec<_> = indices.iter().map(|&index| (index, conjuncts(terms, formulas[index]))).collect();
    let first = certify(terms, &groups, control).map_err(|error| match error {
        SolverError::NotConjunction if fail_by_rounding(terms, &groups, control) => SolverError::NeedsRounding,
        error => error,
    })?;
    let used: HashSet<usize> = first.certificate.entries().iter().map(|entry| entry.source).collect();
    groups.retain(|group| used.contains(&group.0));
    if groups.len() == 1 || groups.iter().map(|group| group.1.len()).sum::<usize>() == first.certificate.entries().len()
    {
        return Ok(first);
    }
    // The rows are minimal, but with their other rows, fewer of these formulas might do.
    let conjunction = |(_, rows): &(usize, Vec<Constraint>)| {
        let atoms: Vec<TermId> = rows.iter().map(|row| terms.inequality(row)).collect();
        terms.app(Op::And, &atoms)
    };
    let candidates: Vec<TermId> = groups.iter().map(conjunction).collect();
    let needed =
        minimize(&mut Search::new(false, control), terms, &candidates, &Vec::from_iter(0..groups.len())).members;
    let needed: Vec<_> = needed.into_iter().map(|index| std::mem::take(&mut groups[index])).collect();
    Ok(certify(terms, &needed, control).unwrap_or(first))
}
