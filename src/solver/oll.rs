//! Core-guided MaxSMT: bounds the weight of soft constraints that has to be given up, from below (the OLL method of
//! Andres, Kaufmann, Matheis and Schaub).
//!
//! All are assumed, and an unsatisfiable core of them pays its least weight into the penalty. In exchange for that weight
//! comes a new soft constraint: that no second member of the core fails.
//!
//! Invariant: in every model, the penalty and the weights of the soft constraints that are false add up to its cost.

use super::encode::indicator_term;
use crate::base::number::Rational;
use crate::language::term::{Op, Sort, TermId, Terms};

/// A soft constraint: a formula, and what it costs if it is false.
#[derive(Clone, Debug)]
pub(super) struct Soft {
    pub formula: TermId,
    pub weight: Rational,
}

/// How many members of a core hold, and how many of them should. Each that is missing costs the weight.
struct Cardinality {
    count: TermId,
    least: usize,
    weight: Rational,
}

impl Cardinality {
    /// The soft constraint that it is met. It has a successor for when it is not.
    fn soft(self, terms: &mut Terms) -> Option<(Soft, Option<Cardinality>)> {
        let least = terms.literal(Rational::from(self.least as i64), Sort::Int);
        let soft = Soft { formula: terms.app(Op::Ge, &[self.count, least]), weight: self.weight.clone() };
        Some((soft, Some(Self { least: self.least.checked_sub(1)?, ..self })))
    }
}

pub(super) struct Cores {
    /// No model costs less.
    pub penalty: Rational,
    open: Vec<(Soft, Option<Cardinality>)>,
    /// Successors wait until the cores that they would join are out.
    waiting: Vec<(Soft, Option<Cardinality>)>,
    /// Only those of this weight or more are assumed, so that cores pay much (stratification).
    threshold: Option<Rational>,
}

impl Cores {
    pub fn new(terms: &mut Terms, softs: &[Soft]) -> Self {
        let mut cores = Self { penalty: Rational::ZERO, open: Vec::new(), waiting: Vec::new(), threshold: None };
        for Soft { formula, weight } in softs {
            if weight.is_positive() {
                cores.open.push((Soft { formula: *formula, weight: weight.clone() }, None));
            } else if weight.is_negative() {
                cores.penalty += weight;
                cores.open.push((Soft { formula: terms.app(Op::Not, &[*formula]), weight: -weight }, None));
            }
        }
        cores
    }

    fn is_assumed(&self, soft: &Soft) -> bool {
        self.threshold.as_ref().is_some_and(|threshold| soft.weight >= *threshold)
    }

    pub fn assumptions(&self) -> Vec<TermId> {
        self.open.iter().filter(|(soft, _)| self.is_assumed(soft)).map(|(soft, _)| soft.formula).collect()
    }

    /// Goes on after the assumptions have had a model. Returns false if that costs just the penalty.
    pub fn widen(&mut self) -> bool {
        if !self.waiting.is_empty() {
            self.open.append(&mut self.waiting);
            return true;
        }
        let others = self.open.iter().filter(|(soft, _)| !self.is_assumed(soft));
        let Some(heaviest) = others.map(|(soft, _)| &soft.weight).max() else { return false };
        self.threshold = Some(heaviest.clone());
        true
    }

    /// Pays for a core, which is given by places in `assumptions`.
    pub fn pay(&mut self, terms: &mut Terms, core: &[usize]) {
        let assumed = Vec::from_iter((0..self.open.len()).filter(|&index| self.is_assumed(&self.open[index].0)));
        let weights = core.iter().map(|&place| &self.open[assumed[place]].0.weight);
        let (weight, mut flags) = (weights.min().expect("a soft constraint has failed").clone(), Vec::new());
        for &place in core {
            let (soft, successor) = &mut self.open[assumed[place]];
            soft.weight -= &weight;
            if let Some(cardinality) = successor.take() {
                self.waiting.extend(cardinality.soft(terms));
            }
            flags.push(indicator_term(terms, soft.formula));
        }
        self.penalty += &weight;
        if flags.len() > 1 {
            let cardinality = Cardinality { count: terms.app(Op::Add, &flags), least: flags.len() - 1, weight };
            self.waiting.extend(cardinality.soft(terms));
        }
        self.open.retain(|(soft, _)| !soft.weight.is_zero());
    }
}
