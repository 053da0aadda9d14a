//! The Farkas certificate for assertions whose conjuncts contradict each other.

use hashbrown::{HashMap, HashSet};

use super::SolverError;
use super::encode::{Compound, Formula, is_atom, is_ite};
use super::minimize::minimize;
use super::preprocess::{Preprocessor, Techniques};
use super::search::{Found, Search};
use crate::base::limits::Control;
use crate::base::linear::{Certificate, Constraint, Entry, Expr, Var};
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

/// The other half of the equation of which a row is one.
fn reversed(row: &Constraint) -> Constraint {
    Constraint { strict: false, ..row.negated() }
}

/// The certificate of some rows, found with a long chain of their equations solved. Nothing if there is no such chain, or
/// no certificate.
fn certify_through_definitions(
    terms: &mut Terms,
    formulas: &[TermId],
    rows: &[(usize, &Constraint)],
    control: &Control,
) -> Result<Option<Certificate<usize>>, SolverError> {
    let sources: HashMap<TermId, usize> = rows.iter().rev().map(|row| (formulas[row.0], row.0)).collect();
    let (mut preprocessor, mut batch) = (Preprocessor::default(), Vec::from_iter(sources.keys().copied()));
    batch.sort_unstable();
    let techniques = Techniques { elimination: true, ..Techniques::NONE };
    preprocessor.analyze(terms, &batch, (techniques, &control.tuning), |_| true);
    let definitions = &preprocessor.definitions;
    let mut leaves = definitions.all().iter().flat_map(|definition| definition.form.terms());
    if definitions.all().len() < control.tuning.long_chain || leaves.any(|leaf| is_ite(terms, TermId::from_var(leaf.0)))
    {
        return Ok(None);
    }
    // An equation that has been solved would cancel itself, after a walk down the whole chain.
    let mut solved = HashSet::new();
    for definition in definitions.all() {
        let row = definition.row();
        solved.extend([reversed(&row), row]);
    }
    let rows = Vec::from_iter(rows.iter().filter(|row| !solved.contains(row.1)));
    let substituted = Vec::from_iter(rows.iter().map(|row| definitions.substitute(row.1)));
    let Some(refutation) = refute(&Vec::from_iter(&substituted), |_| false, control)? else { return Ok(None) };
    let conflict = refutation.to_conflict(|id| (id.index(), &substituted[id.index()]));
    let mut entries = Vec::new();
    for Entry { source, multiplier, .. } in conflict.certificate().expect("no variable is whole").entries() {
        entries.push(Entry { source: rows[*source].0, multiplier: multiplier.clone(), row: rows[*source].1.clone() });
    }
    // The equations cancel the eliminated symbols that are left in the sum.
    let sum = Constraint::combine(entries.iter().map(|entry| (&entry.multiplier, &entry.row)));
    for (definition, coefficient) in definitions.steps(&sum) {
        let (multiplier, row) = (-coefficient / &definition.scale, definition.row());
        let row = if multiplier.is_positive() { row } else { reversed(&row) };
        entries.push(Entry { source: sources[&definition.equation.assertion], multiplier: multiplier.abs(), row });
    }
    Ok(Some(Certificate::new(entries, 0)))
}

fn certify(
    terms: &mut Terms,
    formulas: &[TermId],
    groups: &[(usize, Vec<Constraint>)],
    control: &Control,
) -> Result<Farkas, SolverError> {
    let rows: Vec<(usize, &Constraint)> =
        groups.iter().flat_map(|(source, rows)| rows.iter().map(|row| (*source, row))).collect();
    let mut found = None;
    if rows.len() > groups.len() {
        found = certify_through_definitions(terms, formulas, &rows, control)?;
    }
    let (constraints, is_int): (Vec<&Constraint>, _) =
        (rows.iter().map(|row| row.1).collect(), |var| terms.is_int(var));
    let certificate = match found {
        Some(certificate) => certificate,
        None => {
            let refutation = refute(&constraints, is_int, control)?.ok_or(SolverError::NotConjunction)?;
            refutation.to_conflict(|id| rows[id.index()]).certificate().cloned().ok_or(SolverError::NeedsRounding)?
        }
    };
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
    let first = certify(terms, formulas, &groups, control).map_err(|error| match error {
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
    let conjunction = |(index, rows): &(usize, Vec<Constraint>)| {
        // An equation stays one, so that it can be solved.
        if let [first, second] = &rows[..]
            && *second == reversed(first)
            && let Kind::App(Op::Eq) = terms.kind(formulas[*index])
            && first.terms().iter().all(|term| terms.kind(TermId::from_var(term.0)) == Kind::Symbol)
        {
            return formulas[*index];
        }
        let atoms: Vec<TermId> = rows.iter().map(|row| terms.inequality(row)).collect();
        terms.app(Op::And, &atoms)
    };
    let candidates: Vec<TermId> = groups.iter().map(conjunction).collect();
    let needed =
        minimize(&mut Search::new(false, control), terms, &candidates, &Vec::from_iter(0..groups.len())).members;
    let needed: Vec<_> = needed.into_iter().map(|index| std::mem::take(&mut groups[index])).collect();
    Ok(certify(terms, formulas, &needed, control).unwrap_or(first))
}
