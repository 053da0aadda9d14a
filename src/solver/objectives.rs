//! What a check optimises: terms and groups of soft assertions, and how they bear on each other.

use hashbrown::HashMap;

use super::incumbent::{Incumbent, value_of};
use super::oll::Soft;
use super::optima::{Optima, Optimum, Progress};
use super::optimize::{Objective, optimize};
use super::pareto::Front;
use super::search::Search;
use crate::base::number::Rational;
use crate::language::term::{Op, TermId, Terms};

/// How several objectives bear on each other.
///
/// ```
/// use gainfree::{Answer, Op, Priority, Solver, Sort};
///
/// let mut solver = Solver::new();
/// let [tea, coffee] = ["tea", "coffee"].map(|name| solver.declare(name, Sort::Bool));
/// let one_of_them = solver.apply(Op::Xor, &[tea, coffee])?;
/// solver.assert(one_of_them)?;
/// solver.assert_soft(tea, 1, "mine")?;
/// solver.assert_soft(coffee, 1, "yours")?;
/// solver.set_priority(Priority::Pareto);
/// let mut points = 0;
/// while solver.check()? == Answer::Sat {
///     points += 1;
/// }
/// assert_eq!(points, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Each is optimised with those before it held at their best.
    #[default]
    Lexicographic,
    /// Each is optimised as if it were the only one, and has a model of its own. z3 calls this `box`.
    Independent,
    /// Each check gives another point at which no objective can get better unless another gets worse. After the last,
    /// one check answers "unsat". That starts the front afresh, as do a new assertion or objective, a pop, and
    /// other assumptions.
    Pareto,
}

#[derive(Clone, Debug)]
enum Goal {
    Maximize(TermId),
    Minimize(TermId),
    /// A soft constraint, with the term that is its weight where it is false and 0 elsewhere.
    Soft {
        soft: Soft,
        penalty: TermId,
        objective: usize,
    },
}

/// The stack of objectives and soft assertions.
#[derive(Debug, Default)]
pub(super) struct Goals {
    stack: Vec<Goal>,
    /// For each objective, its first place in the stack, and its name if it is a group.
    objectives: Vec<(usize, Option<Box<str>>)>,
    groups: HashMap<Box<str>, usize>,
    priority: Priority,
    front: Front,
}

impl Goals {
    /// The height of the stack.
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn truncate(&mut self, height: usize) {
        self.stack.truncate(height);
        while let Some((_, name)) = self.objectives.pop_if(|objective| objective.0 >= height) {
            if let Some(name) = name {
                self.groups.remove(&name);
            }
        }
    }

    pub fn add_term(&mut self, term: TermId, maximize: bool) {
        self.objectives.push((self.len(), None));
        self.stack.push(if maximize { Goal::Maximize(term) } else { Goal::Minimize(term) });
    }

    /// Returns the index of the group's objective. Requires a constant weight.
    pub fn add_soft(&mut self, terms: &mut Terms, formula: TermId, weight: TermId, group: &str) -> usize {
        if !self.groups.contains_key(group) {
            self.groups.insert(group.into(), self.objectives.len());
            self.objectives.push((self.len(), Some(group.into())));
        }
        let zero = terms.literal(Rational::ZERO, terms.sort(weight));
        let penalty = terms.app(Op::Ite, &[formula, zero, weight]);
        let soft = Soft { formula, weight: terms.value(weight).expect("the weight is a constant").clone() };
        self.stack.push(Goal::Soft { soft, penalty, objective: self.groups[group] });
        self.groups[group]
    }

    /// Returns whether that is a change.
    pub fn set_priority(&mut self, priority: Priority) -> bool {
        std::mem::replace(&mut self.priority, priority) != priority
    }

    /// The next check gives the first point of the Pareto front.
    pub fn restart_front(&mut self) {
        self.front = Front::default();
    }

    /// Each objective as a term to maximise, and whether that is the negation of the user's.
    fn to_maximize(&self, terms: &mut Terms) -> (Vec<Objective>, Vec<bool>) {
        let mut sums = Vec::new();
        for goal in &self.stack {
            match *goal {
                Goal::Maximize(term) => sums.push((vec![term], Vec::new(), false)),
                Goal::Minimize(term) => sums.push((vec![term], Vec::new(), true)),
                Goal::Soft { ref soft, penalty, objective } => {
                    sums.resize(sums.len().max(objective + 1), (Vec::new(), Vec::new(), true));
                    sums[objective].0.push(penalty);
                    sums[objective].1.push(soft.clone());
                }
            }
        }
        let objective = |(summands, softs, negated): (Vec<TermId>, Vec<Soft>, bool)| {
            let sum = if let [only] = summands[..] { only } else { terms.app(Op::Add, &summands) };
            (Objective { term: if negated { terms.app(Op::Sub, &[sum]) } else { sum }, softs }, negated)
        };
        sums.into_iter().map(objective).unzip()
    }

    /// Each objective as the user gave it, and whether it is minimised; and how they bear on each other.
    #[cfg(feature = "cli")]
    pub fn as_given(&self, terms: &mut Terms) -> (Vec<(TermId, bool)>, Priority) {
        let (objectives, negated) = self.to_maximize(terms);
        let given = |(objective, &(place, _)): (Objective, &(usize, _))| match self.stack[place] {
            Goal::Maximize(term) | Goal::Minimize(term) => term,
            Goal::Soft { .. } => terms.app(Op::Sub, &[objective.term]),
        };
        (objectives.into_iter().zip(&self.objectives).map(given).zip(negated).collect(), self.priority)
    }

    /// Optimises. The result is nothing if the Pareto front has no point left. Requires that the search has just found
    /// a model under the assumptions.
    pub fn pursue(&mut self, search: &mut Search, terms: &mut Terms, assumptions: &[TermId]) -> Option<Optima> {
        let mut result = Optima::default();
        if self.stack.is_empty() {
            return Some(result);
        }
        result.assumptions = assumptions.to_vec();
        let mut incumbent = Incumbent { model: Some(search.valuation(terms, None)), ..Incumbent::default() };
        let (objectives, negated) = self.to_maximize(terms);
        for together in objectives.chunks(if self.priority == Priority::Independent { 1 } else { objectives.len() }) {
            if self.priority == Priority::Pareto {
                match self.front.advance(search, terms, together, assumptions, &mut incumbent) {
                    Ok(true) => {}
                    Ok(false) => return None,
                    Err(reason) => {
                        // A part of a point is no optimum.
                        incumbent = Incumbent { model: incumbent.model, ..Incumbent::default() };
                        result.stop = Some(reason);
                    }
                }
            } else {
                result.stop = optimize(search, terms, together, assumptions, &mut incumbent).err();
            }
            result.models.extend(incumbent.model.take());
            for greatest in incumbent.optima.drain(..) {
                result.optima.push(Optimum::new(greatest, negated[result.optima.len()]));
            }
            if result.stop.is_some() {
                break;
            }
        }
        let (current, is_ordered) = (result.optima.len(), self.priority == Priority::Lexicographic);
        let is_in_limit = result.optima.iter().any(|optimum| matches!(optimum, Optimum::Approached(_)));
        for index in current..objectives.len() {
            let model = result.models.last_mut().expect("the first model is kept");
            // A model says nothing of an objective while those that take precedence are not at their best in it.
            let is_comparable = !is_ordered || (index == current && !is_in_limit);
            let lower = is_comparable.then(|| value_of(model, terms, objectives[index].term));
            let upper = incumbent.upper_bound.take().filter(|_| is_comparable);
            result.unfinished.push(Progress::between(lower, upper, negated[index]));
        }
        Some(result)
    }
}
