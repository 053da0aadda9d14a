//! Proves the clauses of the congruence closure, and the axioms of arrays and enumerations.
//!
//! The search keeps no proof of a clause. So its negation is put into a new E-graph, and the paths of that graph's
//! proof forest become steps: `eq_transitive` for a path, and `eq_congruent` for an edge between two applications.

use hashbrown::HashMap;

use super::encoding::Prover;
use super::steps::Clause;
use crate::base::lit::Lit;
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId, Terms};
use crate::solver::encode::{Compound, Formula};
use crate::theories::congruence::{Graph, Label, NodeId, Reason};
use crate::theories::{Axiom, shape};

/// Why the new graph merges two terms, other than by congruence.
#[derive(Clone, Copy, Debug)]
enum Premise {
    /// It is a hypothesis that they are equal.
    Equality(Formula),
    /// The second is `true` or `false`, as this hypothesis says of the first.
    Truth(Formula, [TermId; 2]),
    /// They are spellings of one number.
    Spellings([TermId; 2]),
}

/// An equality, in either order, with a clause that derives it from hypotheses. A hypothesis itself has none.
type Derived = (Formula, Option<Clause>);

/// The closure of some hypotheses. It takes values for opaque terms, so that it never stops at a conflict.
#[derive(Default)]
struct Replay {
    graph: Graph,
    nodes: HashMap<TermId, NodeId>,
    terms_of: HashMap<NodeId, TermId>,
    /// A reason's literal is an index into these.
    premises: Vec<Premise>,
    values: Vec<TermId>,
    numbers: HashMap<Rational, TermId>,
    derived: HashMap<[NodeId; 2], Derived>,
}

impl Replay {
    fn node(&mut self, terms: &Terms, root: TermId) -> NodeId {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let ((label, args), height) = (shape(terms, term), stack.len());
            stack.extend(args.iter().filter(|&arg| !self.nodes.contains_key(arg)));
            if stack.len() == height && !self.nodes.contains_key(&stack.pop().expect("it was the last")) {
                self.add(terms, term, label, args);
            }
        }
        self.nodes[&root]
    }

    fn add(&mut self, terms: &Terms, term: TermId, label: Label, args: &[TermId]) {
        let args = Vec::from_iter(args.iter().map(|arg| self.nodes[arg]));
        let node = self.graph.add(if label == Label::Value { Label::Opaque } else { label }, &args);
        self.nodes.insert(term, node);
        self.terms_of.insert(node, term);
        let first = terms.value(term).map_or(term, |value| *self.numbers.entry(value.clone()).or_insert(term));
        if first != term {
            self.merge(terms, [first, term], Premise::Spellings([first, term]));
        } else if label == Label::Value {
            self.values.push(term);
        }
    }

    fn merge(&mut self, terms: &Terms, sides: [TermId; 2], premise: Premise) {
        let [left, right] = sides.map(|side| self.node(terms, side));
        self.graph.merge(left, right, Reason::Lit(Lit::new(self.premises.len(), true)));
        self.premises.push(premise);
    }

    /// Takes in a hypothesis. Returns its sides if it says that they differ.
    fn assume(&mut self, terms: &Terms, hypothesis: Formula) -> Option<[TermId; 2]> {
        let Formula { term, positive } = hypothesis;
        let truth = if positive { TermId::TRUE } else { TermId::FALSE };
        match (terms.kind(term), terms.args(term)) {
            (Kind::App(Op::Eq), &[left, right]) if positive => {
                self.merge(terms, [left, right], Premise::Equality(hypothesis));
            }
            (Kind::App(Op::Eq), &[formula, TermId::TRUE]) => {
                self.merge(terms, [formula, truth], Premise::Truth(hypothesis, [formula, truth]));
            }
            (Kind::App(Op::Eq), &[left, right]) => {
                self.node(terms, left);
                self.node(terms, right);
                return Some([left, right]);
            }
            _ => self.merge(terms, [term, truth], Premise::Truth(hypothesis, [term, truth])),
        }
        None
    }

    fn root(&self, term: TermId) -> NodeId {
        self.graph.root(self.nodes[&term])
    }

    /// Two different values in one class.
    fn clash(&self) -> Option<[TermId; 2]> {
        let mut by_root = HashMap::new();
        self.values.iter().find_map(|&value| Some([by_root.insert(self.root(value), value)?, value]))
    }

    /// The clause that derives `(= left right)`, for two terms of one class.
    fn prove(&mut self, prover: &mut Prover, [left, right]: [TermId; 2]) -> Clause {
        let (goal, pair) = (prover.equality(left, right), [left, right].map(|side| self.nodes[&side]));
        let mut stack = vec![pair];
        while let Some(&pair) = stack.last() {
            if self.derived.contains_key(&pair) {
                stack.pop();
            } else if let Some(derived) = self.derive(prover, pair, &mut stack) {
                self.derived.insert(pair, derived);
            }
        }
        match &self.derived[&pair] {
            (equality, Some(clause)) if *equality == goal => clause.clone(),
            // Transitivity turns an equality round, if it is given a second link.
            derived => {
                let same = reflexivity(prover, right);
                conclude(prover, "eq_transitive", &[derived, &same], goal)
            }
        }
    }

    /// Derives that two nodes are equal, or else adds the pairs that this needs first.
    fn derive(
        &mut self,
        prover: &mut Prover,
        [from, to]: [NodeId; 2],
        stack: &mut Vec<[NodeId; 2]>,
    ) -> Option<Derived> {
        let mut path = Vec::new();
        self.graph.forest.path(from, to, &mut path);
        let (rule, pairs): (_, Vec<[NodeId; 2]>) = match path[..] {
            [_] => return Some(reflexivity(prover, self.terms_of[&from])),
            [_, _] if let (_, Reason::Lit(lit)) = self.graph.forest.between(from, to) => {
                return Some(from_premise(prover, self.premises[lit.var()]));
            }
            [_, _] => {
                ("eq_congruent", self.graph.args(from).iter().zip(self.graph.args(to)).map(|(&a, &b)| [a, b]).collect())
            }
            _ => ("eq_transitive", path.array_windows().copied().collect()),
        };
        let height = stack.len();
        stack.extend(pairs.iter().filter(|&pair| !self.derived.contains_key(pair)));
        if stack.len() > height {
            return None;
        }
        let goal = prover.equality(self.terms_of[&from], self.terms_of[&to]);
        let links = Vec::from_iter(pairs.iter().map(|pair| &self.derived[pair]));
        Some((goal, Some(conclude(prover, rule, &links, goal))))
    }
}

/// Applies a rule that gives a goal from some equalities, and resolves it with their derivations.
fn conclude(prover: &mut Prover, rule: &str, links: &[&Derived], goal: Formula) -> Clause {
    let parts = Vec::from_iter(links.iter().map(|link| (link.0.term, false)).chain([(goal.term, true)]));
    let step = prover.steps.rule(&parts, rule, &[], &[]);
    prover.steps.resolve(step, links.iter().filter_map(|link| Some((link.1.as_ref()?, link.0))))
}

fn reflexivity(prover: &mut Prover, term: TermId) -> Derived {
    let same = prover.equality(term, term);
    (same, Some(prover.steps.rule(&[(same.term, true)], "eq_reflexive", &[], &[])))
}

/// The unit clause `true`, or `(not false)`, with its literal.
fn truth_value(prover: &mut Prover, value: TermId) -> (Clause, Formula) {
    let clause = match value {
        TermId::TRUE => prover.steps.truth(),
        _ => prover.steps.rule(&[(value, false)], "false", &[], &[]),
    };
    (clause, Formula { term: value, positive: value == TermId::TRUE })
}

/// That a formula which has a truth value equals it.
fn equals_truth_value(prover: &mut Prover, [formula, value]: [TermId; 2]) -> (Formula, Clause) {
    let equality = prover.equality(formula, value);
    let clause = prover.definition(Compound { formula: !equality, lifted: None }, usize::from(value == TermId::TRUE));
    let (unit, lit) = truth_value(prover, value);
    (equality, prover.steps.resolve(clause, [(&unit, lit)]))
}

fn from_premise(prover: &mut Prover, premise: Premise) -> Derived {
    match premise {
        Premise::Equality(hypothesis) => (hypothesis, None),
        Premise::Spellings([left, right]) => {
            let unit = prover.arithmetic.spellings.equate(&mut prover.steps, left, right);
            (unit.lits[0], Some(unit))
        }
        Premise::Truth(hypothesis, sides) if hypothesis.term == sides[0] => {
            let (equality, clause) = equals_truth_value(prover, sides);
            (equality, Some(clause))
        }
        // The hypothesis is that the formula does not equal `true`.
        Premise::Truth(_, [formula, _]) => {
            let (equality, clause) = equals_truth_value(prover, [formula, TermId::FALSE]);
            let (_, otherwise) = equals_truth_value(prover, [formula, TermId::TRUE]);
            let pivot = Formula::new(prover.steps.terms, formula, false);
            (equality, Some(prover.steps.resolve(clause, [(&otherwise, pivot)])))
        }
    }
}

/// The unit clause that two values differ. Of `true` and `false`, `true` has to be first.
fn differ(prover: &mut Prover, [left, right]: [TermId; 2]) -> Clause {
    let equality = prover.equality(left, right);
    match prover.steps.terms.sort(left) {
        Sort::Bool => {
            let clause = prover.definition(Compound { formula: equality, lifted: None }, 1);
            let units = [left, right].map(|value| truth_value(prover, value));
            prover.steps.resolve(clause, units.iter().map(|unit| (&unit.0, unit.1)))
        }
        Sort::Enumeration(_) => prover.steps.rule(&[(equality.term, false)], "enum_distinct", &[], &[]),
        _ => {
            let is_greater = prover.steps.terms.value(left) > prover.steps.terms.value(right);
            let sign = if is_greater { Rational::ONE } else { Rational::MINUS_ONE };
            prover.arithmetic.sum(&mut prover.steps, vec![(equality, sign)])
        }
    }
}

/// A part of a clause, if congruence makes the clause valid.
pub(super) fn by_congruence(prover: &mut Prover, clause: impl IntoIterator<Item = Formula>) -> Option<Clause> {
    let (mut replay, mut denied) = (Replay::default(), Vec::new());
    for literal in clause {
        denied.extend(replay.assume(prover.steps.terms, !literal));
    }
    replay.graph.close().expect("the graph has no values to clash");
    if let Some(sides) = denied.into_iter().find(|sides| replay.root(sides[0]) == replay.root(sides[1])) {
        return Some(replay.prove(prover, sides));
    }
    let mut values = replay.clash()?;
    values.sort_unstable();
    let (equal, denial) = (replay.prove(prover, values), differ(prover, values));
    let pivot = !prover.equality(values[0], values[1]);
    Some(prover.steps.resolve(equal, [(&denial, pivot)]))
}

/// The clause of an axiom.
pub(super) fn axiom(prover: &mut Prover, axiom: Axiom) -> Clause {
    let parts = axiom.clause(prover.steps.terms);
    let rule = match axiom {
        Axiom::Branch { ite, first } => return prover.branch_equality(ite, first).0,
        Axiom::Congruence(_) => unreachable!("only interpolation states congruence as a clause"),
        Axiom::Transitivity(_) => "eq_transitive",
        Axiom::Exhaustive(_) => "enum_cases",
        Axiom::Written(_) => "arrays_idx",
        Axiom::Untouched { .. } => "arrays_row",
        Axiom::Extensionality(_) => "arrays_ext",
        Axiom::Constant { .. } => "arrays_const",
        Axiom::Default(_) => "arrays_default",
    };
    prover.steps.rule(&parts, rule, &[], &[])
}
