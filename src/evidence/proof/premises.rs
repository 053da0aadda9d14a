//! Proves what preprocessing has taken from the assertions, and the substitutions that rest on it.

use hashbrown::{HashMap, HashSet};

use super::encoding::{Prover, holds};
use super::steps::{Clause, Id};
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, TermId};
use crate::solver::encode::{Compound, Formula};
use crate::solver::preprocess::{Conjunct, Preprocessor};

pub(super) struct Premises<'a> {
    pub preprocessor: &'a Preprocessor,
    /// The step of each assertion that has a premise among its conjuncts.
    assumed: HashMap<TermId, Id>,
    wanted: HashSet<TermId>,
    units: HashMap<TermId, Clause>,
}

impl<'a> Premises<'a> {
    /// `assume` gives the step that assumes an assertion.
    pub fn new(preprocessor: &'a Preprocessor, mut assume: impl FnMut(TermId) -> Id) -> Self {
        let (mut assumed, mut wanted) = (HashMap::new(), HashSet::new());
        for Conjunct { formula, assertion } in preprocessor.premises() {
            assumed.insert(assertion, assume(assertion));
            wanted.insert(formula);
        }
        Self { preprocessor, assumed, wanted, units: HashMap::new() }
    }

    /// The unit clause of a premise. All those of its assertion are unpacked at once.
    pub fn unit(&mut self, prover: &mut Prover, Conjunct { formula, assertion }: Conjunct) -> Clause {
        let mut pending = Vec::new();
        if !self.units.contains_key(&assertion) {
            self.units.insert(assertion, prover.steps.normalize(self.assumed[&assertion], &[(assertion, true)]));
            pending.push(assertion);
        }
        while let Some(term) = pending.pop() {
            if prover.steps.terms.kind(term) != Kind::App(Op::And) {
                continue;
            }
            for (index, part) in prover.steps.terms.args(term).to_vec().into_iter().enumerate() {
                let is_of_use = self.wanted.contains(&part) || prover.steps.terms.kind(part) == Kind::App(Op::And);
                if is_of_use && !self.units.contains_key(&part) {
                    let unit =
                        prover.unpack(&self.units[&term], Compound { formula: holds(term), lifted: None }, index);
                    self.units.insert(part, unit.expect("the conjunction is a unit"));
                    pending.push(part);
                }
            }
        }
        self.units[&formula].clone()
    }

    /// If an inequality has eliminated symbols: the clause that it implies the inequality without them, and that one,
    /// unless it is false.
    pub fn substitute(&mut self, prover: &mut Prover, formula: Formula) -> Option<(Clause, Option<Formula>)> {
        let definitions = &self.preprocessor.definitions;
        let row = formula.constraint(prover.steps.terms).filter(|row| definitions.affect(row))?;
        let (mut hypotheses, mut units) = (vec![(formula, Rational::ONE)], Vec::new());
        for (definition, coefficient) in definitions.steps(&row) {
            let unit = self.unit(prover, definition.equation);
            hypotheses.push((unit.lits[0], -coefficient / &definition.scale));
            units.push(unit);
        }
        let (substituted, mut result) = (definitions.substitute(&row), None);
        if substituted.truth().is_none() {
            let atom = holds(prover.steps.terms.inequality(&substituted));
            hypotheses.push((!atom, Rational::ONE));
            result = Some(atom);
        }
        let clause = prover.arithmetic.sum(&mut prover.steps, hypotheses);
        Some((prover.steps.resolve(clause, units.iter().map(|unit| (unit, unit.lits[0]))), result))
    }

    /// That a formula implies the meaning of its literal, or is false if that has none, if this takes a substitution.
    pub fn alias(&mut self, prover: &mut Prover, formula: Formula, meaning: Option<Formula>) -> Option<Clause> {
        let definitions = &self.preprocessor.definitions;
        if definitions.is_empty() {
            return None;
        }
        // A row that ties an eliminated symbol to its definition keeps that symbol, and folding finds some rows false.
        let is_substituted = match meaning {
            Some(meaning) => !definitions.affect(&meaning.constraint(prover.steps.terms)?),
            None => {
                let mut row = definitions.substitute(&formula.constraint(prover.steps.terms)?);
                row.tighten(|var| prover.steps.terms.is_int(var));
                row.truth() == Some(false)
            }
        };
        if !is_substituted {
            return None;
        }
        let (clause, substituted) = self.substitute(prover, formula)?;
        let (Some(substituted), Some(meaning)) = (substituted, meaning) else { return Some(clause) };
        if substituted == meaning {
            return Some(clause);
        }
        let link =
            prover.arithmetic.rows(&mut prover.steps, vec![(substituted, Rational::ONE), (!meaning, Rational::ONE)]);
        Some(prover.steps.resolve(clause, [(&link, !substituted)]))
    }
}
