//! Proves the clauses of the theory of counts, with no rule of their own.
//!
//! The atom behind a count implies the count's row over indicators, since each flag is bounded by the indicator of its
//! literal. A clause is then a Farkas sum of such rows, and of bounds on indicators.

use hashbrown::{HashMap, HashSet};

use super::arithmetic::Hypothesis;
use super::encoding::{Prover, holds};
use super::indicators::{Bound, Indicators, discharge};
use super::premises::Premises;
use super::steps::Clause;
use crate::base::linear::{Constraint, Expr};
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::language::term::{Op, TermId, Terms};
use crate::solver::encode::{Encoding, Formula, TRUE, indicator_term, is_ite};
use crate::theories::counts::{Guarded, Multipliers};

/// A flag in a row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Flag {
    leaf: TermId,
    /// Whether its coefficient is positive.
    is_positive: bool,
    /// The literal that stands for its cheaper value.
    lit: Lit,
}

pub(super) struct CountProver<'a> {
    counts: &'a [Guarded],
    encoding: &'a Encoding,
    indicators: Indicators,
    /// For a count, the atom of its row over indicators, and unless that is its guard's, the clause that implies it.
    rows: HashMap<u32, (Formula, Option<Clause>)>,
    links: HashMap<Flag, Bound>,
    /// The clauses of `aliases`.
    pub aliases: HashMap<(Formula, Lit), Clause>,
}

/// The atom of a row, with the multiplier that `Arithmetic::rows` needs to take it so many times.
fn multiple(terms: &mut Terms, row: &Constraint, times: Rational) -> Hypothesis {
    (holds(terms.inequality(row)), times * row.clone().make_primitive())
}

impl<'a> CountProver<'a> {
    pub fn new(counts: &'a [Guarded], encoding: &'a Encoding) -> Self {
        let (indicators, rows, links, aliases) = Default::default();
        Self { counts, encoding, indicators, rows, links, aliases }
    }

    /// The row of a count's guard, and its flags. It has none if it names a clause.
    fn flags(&self, terms: &mut Terms, id: u32) -> (Constraint, Vec<Flag>) {
        let row =
            self.encoding.table.formula(self.counts[id as usize].guard).row(terms).expect("a guard is an inequality");
        let lits = self.encoding.deferred.flag_lits.get(&id).into_iter().flatten();
        let flag = |((var, coefficient), &lit): (&(_, Rational), _)| Flag {
            leaf: TermId::from_var(*var),
            is_positive: coefficient.is_positive(),
            lit,
        };
        let flags = row.terms().iter().zip(lits).map(flag).collect();
        (row, flags)
    }

    /// The two values of a flag, times the sign of its coefficient: first that where its condition holds.
    fn values(&self, terms: &Terms, flag: Flag) -> [Rational; 2] {
        let values = self.encoding.preprocessor.flag_values(terms, flag.leaf).expect("it is a flag");
        values.map(|value| if flag.is_positive { value } else { -value })
    }

    /// The formula under which an `ite` has its cheaper value.
    fn condition(&self, terms: &Terms, flag: Flag) -> Formula {
        let [then, otherwise] = self.values(terms, flag);
        Formula::new(terms, terms.args(flag.leaf)[0], then < otherwise)
    }

    /// The conditions in some counts that have the literal of another formula, and whose clause is not in `aliases` yet.
    pub fn missing_aliases(&self, terms: &mut Terms, multipliers: &Multipliers) -> Vec<(Formula, Lit)> {
        let mut missing = Vec::new();
        for &(id, _) in multipliers.iter().filter(|each| !self.rows.contains_key(&each.0)) {
            for flag in self.flags(terms, id).1.into_iter().filter(|flag| is_ite(terms, flag.leaf) && flag.lit != TRUE)
            {
                let alias = (self.condition(terms, flag), flag.lit);
                if self.encoding.table.formula(flag.lit) != alias.0 && !self.aliases.contains_key(&alias) {
                    missing.push(alias);
                }
            }
        }
        missing
    }

    /// Proves a part of a clause, given the counts whose sum it follows from.
    pub fn prove(
        &mut self,
        prover: &mut Prover,
        premises: &mut Premises,
        clause: &[Lit],
        multipliers: &Multipliers,
    ) -> Clause {
        let (mut hypotheses, mut bounds, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for &(id, multiplier) in multipliers {
            if !self.rows.contains_key(&id) {
                let row = self.prove_row(prover, premises, id);
                self.rows.insert(id, row);
            }
            let ((atom, link), count) = (self.rows[&id].clone(), &self.counts[id as usize].count);
            if count.terms.is_empty() {
                return link.expect("a guard has variables");
            }
            let multiplier = Rational::from(num_bigint::BigInt::from(multiplier));
            hypotheses.push((atom, multiplier.clone()));
            bounds.extend(link.map(|link| (atom, link)));
            rows.push((multiplier, count.to_row()));
        }
        let clause: HashSet<Lit> = clause.iter().copied().collect();
        for (var, coefficient) in Constraint::combine(rows.iter().map(|(multiplier, row)| (multiplier, row))).terms() {
            // The value of the variable under which the sum is the harder to meet.
            let harder = Lit::new(var.index(), coefficient.is_positive());
            let formula = self.encoding.table.formula(harder);
            let bound = match clause.contains(&!harder) {
                true => self.indicators.value(prover, formula),
                false => self.indicators.range(prover, formula.term, coefficient.is_negative()),
            };
            hypotheses.push((bound.0, coefficient.abs()));
            bounds.push(bound);
        }
        let sum = prover.arithmetic.rows(&mut prover.steps, hypotheses);
        discharge(prover, sum, &bounds)
    }

    fn prove_row(&mut self, prover: &mut Prover, premises: &mut Premises, id: u32) -> (Formula, Option<Clause>) {
        let Guarded { guard, count } = &self.counts[id as usize];
        let (guard, wanted) =
            (self.encoding.table.formula(*guard), self.encoding.table.row_of_count(prover.steps.terms, count));
        let (row, flags) = self.flags(prover.steps.terms, id);
        if row == wanted {
            return (guard, None);
        }
        let (mut hypotheses, mut bounds) = (vec![(guard, Rational::ONE)], Vec::new());
        let mut summands = vec![(Rational::ONE, row.clone())];
        for (flag, (_, coefficient)) in flags.into_iter().zip(row.terms()) {
            // An `ite` that is the indicator itself needs no link.
            let link = self.link(prover.steps.terms, flag);
            if link.truth().is_none() {
                if !self.links.contains_key(&flag) {
                    let proved = self.prove_link(prover, premises, flag, &link);
                    self.links.insert(flag, proved);
                }
                hypotheses.push(multiple(prover.steps.terms, &link, coefficient.abs()));
                bounds.push(self.links[&flag].clone());
                summands.push((coefficient.abs(), link));
            }
        }
        let exact = Constraint::combine(summands.iter().map(|(multiplier, row)| (multiplier, row)));
        let (exact_atom, scale) = multiple(prover.steps.terms, &exact, Rational::ONE);
        let atom = holds(prover.steps.terms.inequality(&wanted));
        let mut clause = None;
        if !bounds.is_empty() {
            if exact.truth().is_none() {
                hypotheses.push((!exact_atom, scale));
            }
            let sum = prover.arithmetic.rows(&mut prover.steps, hypotheses);
            clause = Some(discharge(prover, sum, &bounds));
        }
        // What is left is to divide by the common factor, and to round.
        let known = if clause.is_some() { exact_atom } else { guard };
        if exact.truth().is_some() || known == atom {
            return (atom, clause);
        }
        let rounding = prover.arithmetic.rows(&mut prover.steps, vec![(known, Rational::ONE), (!atom, Rational::ONE)]);
        (atom, Some(prover.steps.resolve(rounding, clause.iter().map(|clause| (clause, known)))))
    }

    /// The row that a flag, with its sign, is at least its greater value, less the difference times the literal.
    fn link(&self, terms: &mut Terms, flag: Flag) -> Constraint {
        let ([then, otherwise], formula) = (self.values(terms, flag), self.encoding.table.formula(flag.lit));
        let indicator = Expr::from(indicator_term(terms, formula.term).to_var());
        let saving = (&then - &otherwise).abs() * if formula.positive { indicator } else { Expr::from(1) - indicator };
        (if flag.is_positive { 1 } else { -1 } * flag.leaf.to_var() + saving).ge(then.max(otherwise))
    }

    /// Proves the link where the flag has its cheaper value, and where it has the other.
    fn prove_link(&mut self, prover: &mut Prover, premises: &mut Premises, flag: Flag, link: &Constraint) -> Bound {
        let ([then, otherwise], meaning) =
            (self.values(prover.steps.terms, flag), self.encoding.table.formula(flag.lit));
        let (atom, scale) = multiple(prover.steps.terms, link, Rational::ONE);
        let case = |prover: &mut Prover, (value, proof): (Formula, Option<Clause>), indicator: Bound| {
            let hypotheses =
                vec![(value, Rational::ONE), (indicator.0, (&then - &otherwise).abs()), (!atom, scale.clone())];
            let sum = prover.arithmetic.rows(&mut prover.steps, hypotheses);
            discharge(prover, sum, &Vec::from_iter(proof.map(|proof| (value, proof)).into_iter().chain([indicator])))
        };
        let (is_one, is_any) =
            (self.indicators.value(prover, meaning), self.indicators.range(prover, meaning.term, !meaning.positive));
        if !is_ite(prover.steps.terms, flag.leaf) {
            let bound = premises.unit(prover, premises.preprocessor.bounds(flag.leaf)[usize::from(!flag.is_positive)]);
            let (cheap, dear) =
                (case(prover, (bound.lits[0], Some(bound)), is_one), case(prover, (!meaning, None), is_any));
            return (atom, prover.steps.resolve(cheap, [(&dear, meaning)]));
        }
        let branch = |prover: &mut Prover, first: bool| {
            let value = prover.steps.terms.args(flag.leaf)[if first { 1 } else { 2 }];
            let bound = prover.steps.terms.app(if flag.is_positive { Op::Ge } else { Op::Le }, &[flag.leaf, value]);
            (holds(bound), Some(prover.branch(flag.leaf, first, bound)))
        };
        let (cheap, dear) = (branch(prover, then < otherwise), branch(prover, then > otherwise));
        let (cheap, dear) = (case(prover, cheap, is_one), case(prover, dear, is_any));
        let condition = self.condition(prover.steps.terms, flag);
        let cheap = match self.aliases.get(&(condition, flag.lit)) {
            Some(is_false) if flag.lit == !TRUE => is_false.clone(),
            Some(alias) => prover.steps.resolve(cheap, [(alias, meaning)]),
            None if meaning != condition => {
                let truth = prover.steps.rule(&[(TermId::TRUE, true)], "true", &[], &[]);
                prover.steps.resolve(cheap, [(&truth, meaning)])
            }
            None => cheap,
        };
        (atom, prover.steps.resolve(dear, [(&cheap, !condition)]))
    }
}
