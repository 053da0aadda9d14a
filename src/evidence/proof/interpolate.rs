//! Interpolants by McMillan's rules, for every edge of a sequence or a tree from one refutation.
//!
//! The parts are encoded one after another, and share nothing but their symbols. So every atom belongs to one
//! part, and a Boolean symbol is counted to the lowest part that has all its uses below it. At an edge, a conflict of
//! the theory gives the sum of its rows below the edge. Resolution joins by `or` where the pivot belongs below the
//! edge, and by `and` elsewhere. A split on a sum of Int variables is such a resolution too, if some part could have
//! had the sum. `mixed` deals with the others, and `localize` with functions.

use hashbrown::{HashMap, HashSet};

use super::mixed::{Partial, Unknowns};
use super::parts::{Parts, Spans};
use super::simplify::join;
use super::{count_interpolant, lemma, localize, refute};
use crate::base::limits::Control;
use crate::base::linear::Constraint;
use crate::base::number::Rational;
use crate::engines::horn::{Premise, Refutation, Step};
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::sat::Justification;
use crate::solver::preprocess::Techniques;
use crate::solver::{Context, Search, SolverError};
use crate::theories::counts::Guarded;

/// One formula for each part but the last, as [`crate::proof::tree_interpolants`] describes them.
pub(crate) fn tree_interpolants<'a>(
    solver: &mut Context,
    parts: &[impl AsRef<[&'a str]>],
    parents: &[usize],
) -> Result<Vec<TermId>, SolverError> {
    let (formulas, control) = (solver.refuted()?, solver.start());
    let shape = Parts::new(parts.len(), parents).ok_or(SolverError::NotTree)?;
    let groups = group(solver, &formulas, parts)?;
    let terms = &mut solver.terms;
    if formulas.iter().all(|&formula| terms.uninterpreted_part(formula).is_none()) {
        return from_one_refutation(terms, &groups, &shape, &control);
    }
    // A subtree that is done gives way to its interpolant, which contradicts the rest just as well.
    let (halves, mut found) = (Parts::new(2, &[1]).expect("it is a tree"), Vec::new());
    for edge in shape.edges() {
        let mut pair = [groups[edge].clone(), groups[edge + 1..].concat()];
        for (&interpolant, &parent) in found.iter().zip(parents).filter(|(_, parent)| **parent >= edge) {
            pair[usize::from(parent > edge)].push(interpolant);
        }
        localize::add_lemmas(terms, &mut pair, &control)?;
        found.extend(from_one_refutation(terms, &pair, &halves, &control)?);
    }
    Ok(found)
}

/// Requires parts that contradict each other with applications as leaves.
fn from_one_refutation(
    terms: &mut Terms,
    groups: &[Vec<TermId>],
    shape: &Parts,
    control: &Control,
) -> Result<Vec<TermId>, SolverError> {
    let mut search = Search::new(true, control);
    (search.encoding.is_opaque, search.encoding.techniques) =
        (true, Techniques { lemmas_on_demand: false, ..Techniques::default() });
    search.encoding.preprocessor.frozen = shared_symbols(terms, groups);
    // For each variable of the search and each origin of a clause, the part that made it.
    let (mut homes, mut origins, mut spans) = (Vec::new(), Vec::new(), Spans::new(shape));
    for (part, group) in groups.iter().enumerate() {
        search.encoding.table.forget(terms);
        search.encoding.deferred.forget();
        let known = search.sat.theory.arithmetic.row_count();
        search.assert_all(terms, group);
        search.sat.theory.arithmetic.constraints_from(known).for_each(|row| spans.include(row, part));
        homes.resize(search.sat.vars(), part);
        origins.resize(search.encoding.origins.0.as_ref().map_or(0, Vec::len), part);
    }
    if !search.sat.theory.counts.is_empty() {
        // The name of a clause belongs where the clause does.
        for mut step in search.encoder(terms).relax_counts() {
            let (log, counts) = (search.sat.log.as_ref().expect("the search has a record"), &search.sat.theory.counts);
            homes.push(loop {
                match log.justification(step) {
                    Justification::Resolution(first, _) => step = first,
                    Justification::Given(origin) => break origins[origin as usize],
                    Justification::Theory => {
                        let multipliers = counts.derivation(log.clause(step)).expect("no search has run");
                        break homes[counts.all()[multipliers[0].0 as usize].guard.var()];
                    }
                }
            });
        }
    }
    // A new atom has to be one that some part could have had.
    let admit = |row: &Constraint| {
        let home = spans.home(row);
        homes.extend(home);
        home.is_some()
    };
    refute(&mut search, terms, admit)?;
    let (log, table) = (search.sat.log.as_ref().expect("the search has a record"), &search.encoding.table);
    let (used, counts) = (log.used(), &search.sat.theory.counts);
    for Guarded { guard, count } in counts.all() {
        for (_, lit) in &count.terms {
            homes[lit.var()] = shape.meet(homes[lit.var()], homes[guard.var()]);
        }
    }
    for &step in &used {
        if let Justification::Given(origin) = log.justification(step) {
            log.clause(step)
                .iter()
                .for_each(|lit| homes[lit.var()] = shape.meet(homes[lit.var()], origins[origin as usize]));
        }
    }

    let mut partial: Vec<Vec<TermId>> = vec![Vec::new(); log.len()];
    for &step in &used {
        control.poll()?;
        let clause = log.clause(step);
        partial[step.index()] = match log.justification(step) {
            Justification::Given(origin) => {
                let at_edge = |edge: usize| {
                    if !shape.is_below(origins[origin as usize], edge) {
                        return TermId::TRUE;
                    }
                    let shared = clause.iter().filter(|lit| !shape.is_below(homes[lit.var()], edge));
                    let shared: Vec<TermId> = shared.map(|&lit| table.formula(lit).to_term(terms)).collect();
                    join(terms, Op::Or, &shared)
                };
                shape.edges().map(at_edge).collect()
            }
            Justification::Theory if let Some(multipliers) = counts.derivation(clause) => {
                let at_edge = |edge: usize| {
                    let is_below = |var: usize| shape.is_below(homes[var], edge);
                    count_interpolant::of_sum(terms, (counts.all(), table), (clause, multipliers), is_below)
                };
                shape.edges().map(at_edge).collect()
            }
            Justification::Theory => {
                let (rows, refutation) = lemma::refutation(&search.sat.theory.arithmetic, clause, control)?;
                let rows: Vec<_> = rows.into_iter().map(|(lit, row)| (homes[lit.var()], row)).collect();
                let at_edge = |edge: usize| of_conflict(terms, &rows, &refutation, &table.leaves, (&spans, edge));
                shape.edges().map(at_edge).collect::<Result<_, _>>()?
            }
            Justification::Resolution(first, chain) => {
                let at_edge = |edge: usize| {
                    let links = chain
                        .iter()
                        .map(|link| (joint(shape, homes[link.1.var()], edge), partial[link.0.index()][edge]));
                    of_chain(terms, partial[first.index()][edge], links)
                };
                shape.edges().map(at_edge).collect()
            }
        };
    }
    Ok(used.last().map(|last| std::mem::take(&mut partial[last.index()])).unwrap_or_default())
}

/// The symbols that occur in more than one part.
fn shared_symbols(terms: &Terms, groups: &[Vec<TermId>]) -> HashSet<TermId> {
    let (mut symbols, mut shared) = (HashSet::new(), HashSet::new());
    for group in groups {
        let mut seen = HashSet::new();
        for term in group.iter().flat_map(|&formula| terms.subterms(formula, &mut seen)) {
            if terms.kind(term) == Kind::Symbol && !symbols.insert(term) {
                shared.insert(term);
            }
        }
    }
    shared
}

/// The formulas of each part.
fn group<'a>(
    solver: &Context,
    formulas: &[TermId],
    parts: &[impl AsRef<[&'a str]>],
) -> Result<Vec<Vec<TermId>>, SolverError> {
    let mut labels: HashMap<&str, Option<usize>> =
        (0..formulas.len()).filter_map(|index| Some((solver.source(index).0?, None))).collect();
    for (part, listed) in parts.iter().enumerate() {
        for &label in listed.as_ref() {
            *labels.get_mut(label).filter(|part| part.is_none()).ok_or(SolverError::Label(label.into()))? = Some(part);
        }
    }
    let mut groups = vec![Vec::new(); parts.len().max(1)];
    for (index, &formula) in formulas.iter().enumerate() {
        let part = solver.source(index).0.and_then(|label| labels[label]).unwrap_or(groups.len() - 1);
        groups[part].push(formula);
    }
    Ok(groups)
}

/// How a resolution joins interpolants, by the part of its pivot.
fn joint(shape: &Parts, home: usize, edge: usize) -> Op {
    if shape.is_below(home, edge) { Op::Or } else { Op::And }
}

fn of_chain(terms: &mut Terms, first: TermId, links: impl Iterator<Item = (Op, TermId)>) -> TermId {
    let (mut current, mut run) = (Op::And, vec![first]);
    for (op, interpolant) in links {
        if op != current && run.len() > 1 {
            run = vec![join(terms, current, &run)];
        }
        current = op;
        run.push(interpolant);
    }
    join(terms, current, &run)
}

/// The interpolant at one edge of a refutation of rows, each of which comes with its part.
fn of_conflict(
    terms: &mut Terms,
    rows: &[(usize, &Constraint)],
    Refutation(tree): &Refutation,
    leaves: &[TermId],
    (spans, edge): (&Spans, usize),
) -> Result<TermId, SolverError> {
    let (shape, mut unknowns) = (spans.shape, Unknowns::new(terms));
    let over_terms = |row: Constraint| row.renamed(|var| leaves[var.index()].to_var());
    let mut partial: Vec<Partial> = Vec::new();
    for step in tree {
        let interpolant = match step {
            Step::Split { branch, this, other } => match spans.home(branch) {
                Some(home) => {
                    partial[*this].clone().join(unknowns.terms, joint(shape, home, edge), partial[*other].clone())
                }
                None => unknowns.eliminate(branch, &partial[*this], &partial[*other])?,
            },
            Step::Sum { premises, .. } => {
                let (mut below, mut shares) = (Vec::new(), Vec::new());
                for (premise, factor) in premises {
                    let (home, row) = match premise {
                        Premise::Row(id) => (Some(rows[id.index()].0), rows[id.index()].1),
                        Premise::Branch(branch) => (spans.home(branch), &**branch),
                    };
                    match home {
                        Some(home) => below.extend(shape.is_below(home, edge).then_some((factor, row))),
                        None => shares.extend(spans.local_share(row, edge).map(|share| {
                            let (unknown, sign) = unknowns.of(row);
                            (factor, over_terms(share.le(0)), (-sign * unknown).le(0))
                        })),
                    }
                }
                let sum = over_terms(Constraint::combine(below));
                let shares = shares.iter().flat_map(|(factor, share, name)| [(*factor, share), (*factor, name)]);
                unknowns.row(Constraint::combine(shares.chain([(&Rational::ONE, &sum)])))
            }
        };
        partial.push(interpolant);
    }
    Ok(partial.last().and_then(Partial::closed).expect("each unknown is eliminated at its split"))
}
