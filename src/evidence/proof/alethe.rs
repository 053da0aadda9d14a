//! Turns the steps that a refutation uses into a proof, from the assertions as written to the empty clause.

use hashbrown::{HashMap, HashSet};

use super::cases::Cases;
use super::counts::CountProver;
use super::distinct;
use super::encoding::{Prover, holds};
use super::folded::Folded;
use super::indicators::Indicators;
use super::premises::Premises;
use super::steps::{Clause, Id, Steps};
use super::{equality, lemma, refute};
use crate::base::limits::Control;
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::language::term::{TermId, Terms};
use crate::sat::{Justification, Log, StepId};
use crate::solver::encode::{Formula, Lemma, Origin, OriginId, TRUE, Table};
use crate::solver::{Context, Search, SolverError};
use crate::theories::counts::Multipliers;

/// A proof that the assertions and assumptions of the last check are contradictory.
pub(crate) fn alethe(solver: &mut Context) -> Result<String, SolverError> {
    let mut text = String::new();
    write_alethe(solver, None, &mut |part| text.push_str(part)).map(|()| text)
}

/// Hands the proof to `sink` in parts. `check` is the number of the script's check that it is for.
pub(crate) fn write_alethe(
    solver: &mut Context,
    check: Option<usize>,
    sink: &mut dyn FnMut(&str),
) -> Result<(), SolverError> {
    let (formulas, control) = (solver.refuted()?, solver.start());
    let (terms, mut second) = (&mut solver.terms, None);
    if solver.search.sat.log.as_ref().is_none_or(|log| log.refutation.is_none()) {
        second = Some(search_again(terms, &formulas, &control)?);
    }
    let search = second.as_ref().unwrap_or(&solver.search);
    let (Some(log), Some(origins)) = (&search.sat.log, &search.encoding.origins.0) else {
        unreachable!("the search has a record")
    };
    let folded = Folded::new(terms, control.tuning.proof_openings);
    let mut prover = Prover::new(Steps::new(terms, check, sink), control.tuning.proof_struck_singly);
    let mut assumed = HashMap::new();
    let assume = |term| *assumed.entry(term).or_insert_with(|| prover.steps.assume(term));
    let premises = Premises::new(&search.encoding.preprocessor, assume);
    let (counts, indicators) =
        (CountProver::new(search.sat.theory.counts.all(), &search.encoding), Indicators::default());
    let table = &search.encoding.table;
    let cases = Cases::new(&search.encoding.planner.trees);
    let mut given =
        Given { prover, folded, cases, origins, table, premises, counts, indicators, assumed, shared: HashMap::new() };

    let used = log.used();
    given.assume(log, &used);
    let (mut ids, mut premises) = (vec![Id::default(); log.len()], Vec::new());
    for (count, &step) in used.iter().enumerate() {
        if count % 1024 == 1023 {
            control.poll()?;
        }
        let lits = log.clause(step).iter().map(|&lit| table.formula(lit));
        let clause = match log.justification(step) {
            Justification::Given(origin) => given.derive(origin),
            Justification::Theory
                if search.sat.theory.is_of_closure(log.clause(step))
                    && let Some(clause) = equality::by_congruence(&mut given.prover, lits.clone()) =>
            {
                clause
            }
            Justification::Theory if let Some(multipliers) = search.sat.theory.counts.derivation(log.clause(step)) => {
                given.count_lemma(log.clause(step), multipliers)
            }
            Justification::Theory => {
                let (rows, refutation) = lemma::refutation(&search.sat.theory.arithmetic, log.clause(step), &control)?;
                let Prover { steps, arithmetic, .. } = &mut given.prover;
                arithmetic.refutation(steps, refutation, |row| table.formula(rows[row].0), &table.leaves)
            }
            Justification::Resolution(first, chain) => {
                premises.clear();
                premises.extend([first].iter().chain(chain.iter().map(|link| &link.0)).map(|step| ids[step.index()]));
                let lits = lits.map(|lit| (lit.term, lit.positive));
                ids[step.index()] = given.prover.steps.step(lits, "resolution", &premises, &[]);
                continue;
            }
        };
        ids[step.index()] = given.prover.steps.weaken(clause, &Vec::from_iter(lits));
    }
    given.prover.steps.flush();
    Ok(())
}

/// A search that has recorded its refutation of formulas that are known to be contradictory.
fn search_again(terms: &mut Terms, formulas: &[TermId], control: &Control) -> Result<Search, SolverError> {
    let mut search = Search::new(true, control);
    search.assert_all(terms, formulas);
    refute(&mut search, terms, |_| true).map(|()| search)
}

/// Derives the clauses that the encoder gave to the search, by retracing their origins.
struct Given<'a> {
    prover: Prover<'a>,
    folded: Folded,
    cases: Cases<'a>,
    premises: Premises<'a>,
    counts: CountProver<'a>,
    indicators: Indicators,
    origins: &'a [Origin],
    table: &'a Table,
    assumed: HashMap<TermId, Id>,
    shared: HashMap<OriginId, Clause>,
}

impl Given<'_> {
    /// The origin and its ancestors, nearest first.
    fn ancestry(origins: &[Origin], origin: OriginId) -> impl Iterator<Item = OriginId> {
        std::iter::successors(Some(origin), |&origin| origins[origin as usize].parent)
    }

    /// Writes the assertions that the steps rest on, since they have to come first.
    fn assume(&mut self, log: &Log, used: &[StepId]) {
        let mut seen = HashSet::new();
        for &step in used {
            let Justification::Given(origin) = log.justification(step) else { continue };
            for origin in Self::ancestry(self.origins, origin).take_while(|&origin| seen.insert(origin)) {
                if let Lemma::Assertion(term) = self.origins[origin as usize].lemma
                    && term != TermId::TRUE
                {
                    self.assumed.entry(term).or_insert_with(|| self.prover.steps.assume(term));
                }
            }
        }
    }

    fn derive(&mut self, last: OriginId) -> Clause {
        let path: Vec<OriginId> =
            Self::ancestry(self.origins, last).take_while(|origin| !self.shared.contains_key(origin)).collect();
        let known = path.last().map_or(Some(last), |&oldest| self.origins[oldest as usize].parent);
        let (mut clause, mut links) = (known.map(|origin| self.shared[&origin].clone()), Vec::new());
        for origin in path.into_iter().rev() {
            let Origin { lemma, shared, .. } = self.origins[origin as usize];
            if let (Some(unit), Lemma::Definition(compound, index), []) = (&clause, lemma, &links[..])
                && let Some(unpacked) = self.prover.unpack(unit, compound, index as usize)
            {
                clause = Some(unpacked);
            } else if clause.is_none() {
                clause = Some(self.lemma(lemma).0);
            } else {
                links.push(self.lemma(lemma));
            }
            if shared || origin == last {
                let resolve = |first| self.prover.steps.resolve(first, links.iter().map(|link| (&link.0, link.1)));
                clause = clause.map(resolve);
                links.clear();
                self.shared.extend(clause.iter().filter(|_| shared).map(|clause| (origin, clause.clone())));
            }
        }
        clause.expect("an origin has a lemma")
    }

    fn count_lemma(&mut self, clause: &[Lit], multipliers: &Multipliers) -> Clause {
        for (formula, lit) in self.counts.missing_aliases(self.prover.steps.terms, multipliers) {
            let (alias, _) = self.lemma(Lemma::Alias(formula, lit));
            self.counts.aliases.insert((formula, lit), alias);
        }
        self.counts.prove(&mut self.prover, &mut self.premises, clause, multipliers)
    }

    /// The lemma's clause, and the literal on which it is resolved with its parent.
    fn lemma(&mut self, lemma: Lemma) -> (Clause, Formula) {
        let (prover, none) = (&mut self.prover, self.table.formula(TRUE));
        match lemma {
            Lemma::Assertion(TermId::TRUE) => (prover.steps.rule(&[(TermId::TRUE, true)], "true", &[], &[]), none),
            Lemma::Assertion(term) => (prover.steps.normalize(self.assumed[&term], &[(term, true)]), none),
            Lemma::Branch { ite, first, atom } => (prover.branch(ite, first, atom), none),
            Lemma::Axiom(axiom) => (equality::axiom(prover, axiom), none),
            Lemma::Range(atom) => (self.folded.constant(prover, Formula { term: atom, positive: true }), none),
            Lemma::Rounding { term, at_least } => (prover.rounding(term, at_least), none),
            Lemma::Definition(compound, index) => (prover.definition(compound, index as usize), !compound.formula),
            Lemma::Case(formula, leaf) => (self.cases.case(prover, formula, leaf as usize), none),
            Lemma::Cover(formula) => (self.cases.cover(prover, &mut self.folded, formula), none),
            Lemma::Solved(atom) => (self.premises.substitute(prover, !holds(atom)).expect("it has the symbol").0, none),
            Lemma::Apart(term, places) => {
                (distinct::apart(prover, term, places.map(|place| place as usize)), !holds(term))
            }
            Lemma::Domain(term, range) => (distinct::domain(prover, term, range.map(i64::from)), none),
            Lemma::AtMostOne { distinct: term, atom } => {
                (distinct::at_most_one(prover, &mut self.indicators, term, atom), !holds(term))
            }
            Lemma::Alias(formula, lit)
                if let Some(clause) =
                    self.premises.alias(prover, formula, (lit != !TRUE).then(|| self.table.formula(lit))) =>
            {
                (clause, !formula)
            }
            Lemma::Alias(formula, lit) if lit == !TRUE => (self.folded.constant(prover, !formula), !formula),
            Lemma::Alias(formula, lit) if !prover.steps.terms.is_inequality(formula.term) => {
                let clause = equality::by_congruence(prover, [!formula, self.table.formula(lit)]);
                (clause.expect("the two equate the same terms"), !formula)
            }
            Lemma::Alias(formula, lit) => {
                let hypotheses = vec![(formula, Rational::ONE), (self.table.formula(!lit), Rational::ONE)];
                (prover.arithmetic.rows(&mut prover.steps, hypotheses), !formula)
            }
        }
    }
}
