//! Proves the lemmas from which the encoder has made its clauses.

use hashbrown::HashMap;

use super::arithmetic::Arithmetic;
use super::steps::{Clause, Id, Steps};
use crate::base::number::Rational;
use crate::language::term::{Kind, Op, Sort, TermId};
use crate::solver::encode::{Compound, Folder, Formula, Lift, is_atom, lift};

pub(super) struct Prover<'a> {
    pub steps: Steps<'a>,
    pub arithmetic: Arithmetic,
    pub folder: Folder,
    /// With no more failing constants than this, a window of a case split saves no step.
    pub most_struck_singly: usize,
    definitions: HashMap<(Compound, usize), Clause>,
    /// For an arithmetic `ite`, the step that says what it equals.
    introductions: HashMap<TermId, Id>,
    branches: HashMap<(TermId, bool), Clause>,
    /// For a `div` or a `to_int`, the unit clause of both its bounds.
    roundings: HashMap<TermId, Id>,
}

pub(super) fn holds(term: TermId) -> Formula {
    Formula { term, positive: true }
}

/// The rule that states a clause of a connective, and whether it takes the clause's index.
fn rule_of(op: Op, positive: bool, index: usize) -> (&'static str, bool) {
    let names = match (op, positive) {
        (Op::And, true) => return ("and_pos", true),
        (Op::Or, false) => return ("or_neg", true),
        (Op::And, false) => ["and_neg"; 2],
        (Op::Or, true) => ["or_pos"; 2],
        (Op::Implies, true) => ["implies_pos"; 2],
        (Op::Implies, false) => ["implies_neg1", "implies_neg2"],
        (Op::Xor, true) => ["xor_pos1", "xor_pos2"],
        (Op::Xor, false) => ["xor_neg1", "xor_neg2"],
        (Op::Ite, true) => ["ite_pos1", "ite_pos2"],
        (Op::Ite, false) => ["ite_neg1", "ite_neg2"],
        (_, true) => ["equiv_pos1", "equiv_pos2"],
        (_, false) => ["equiv_neg2", "equiv_neg1"],
    };
    (names[index], false)
}

impl<'a> Prover<'a> {
    pub fn new(steps: Steps<'a>, most_struck_singly: usize) -> Self {
        Self {
            steps,
            arithmetic: Arithmetic::default(),
            folder: Folder::default(),
            most_struck_singly,
            definitions: HashMap::new(),
            introductions: HashMap::new(),
            branches: HashMap::new(),
            roundings: HashMap::new(),
        }
    }

    pub fn equality(&mut self, left: TermId, right: TermId) -> Formula {
        holds(self.steps.terms.app(Op::Eq, &[left, right]))
    }

    /// That the first term equals the last, if the middle one equals both.
    pub fn transitivity(&mut self, first: TermId, middle: TermId, last: TermId) -> Clause {
        let pairs = [(first, middle, false), (middle, last, false), (first, last, true)];
        let parts = pairs.map(|(left, right, positive)| (self.equality(left, right).term, positive));
        self.steps.rule(&parts, "eq_transitive", &[], &[])
    }

    /// A clause of an `and` or an `or` straight from the unit clause that asserts it.
    pub fn unpack(&mut self, unit: &Clause, compound: Compound, index: usize) -> Option<Clause> {
        let (rule, args) = match compound.op(self.steps.terms) {
            _ if !compound.formula.positive || unit.lits != [compound.formula] => return None,
            Op::And => ("and", &[Rational::from(index as i64)][..]),
            Op::Or => ("or", &[][..]),
            _ => return None,
        };
        let parts = compound.clause(self.steps.terms, index);
        Some(self.steps.rule(&parts, rule, &[unit.id], args))
    }

    /// That a compound implies its clause with this index.
    pub fn definition(&mut self, compound: Compound, index: usize) -> Clause {
        if let Some(known) = self.definitions.get(&(compound, index)) {
            return known.clone();
        }
        let Compound { formula: formula @ Formula { term, positive }, lifted } = compound;
        let (op, mut parts) = (compound.op(self.steps.terms), compound.clause(self.steps.terms, index));
        let clause = if let Some(ite) = lifted {
            self.lifted(formula, ite, index == 0)
        } else if op == Op::Distinct {
            let equivalence = self.steps.terms.app(Op::Eq, &[term, parts[0].0]);
            let elimination = self.steps.step([(equivalence, true)], "distinct_elim", &[], &[]);
            let rule = if positive { "equiv1" } else { "equiv2" };
            self.steps.rule(&[(term, !positive), parts[0]], rule, &[elimination], &[])
        } else if !is_atom(self.steps.terms, term) {
            let (rule, indexed) = rule_of(op, positive, index);
            parts.insert(0, (term, !positive));
            self.steps.rule(&parts, rule, &[], indexed.then(|| Rational::from(index as i64)).as_slice())
        } else if positive {
            let sign = if index == 0 { Rational::ONE } else { Rational::MINUS_ONE };
            self.arithmetic.sum(&mut self.steps, vec![(formula, sign), (!holds(parts[0].0), Rational::ONE)])
        } else {
            parts.insert(0, (term, true));
            let terms = &mut *self.steps.terms;
            let options: Vec<TermId> =
                parts.iter().map(|&(term, positive)| Formula { term, positive }.to_term(terms)).collect();
            let options = terms.app(Op::Or, &options);
            let trichotomy = self.steps.step([(options, true)], "la_disequality", &[], &[]);
            self.steps.rule(&parts, "or", &[trichotomy], &[])
        };
        self.definitions.insert((compound, index), clause.clone());
        clause
    }

    /// That an arithmetic `ite` equals the branch that its condition picks.
    fn cases(&mut self, ite: TermId) -> TermId {
        let &[condition, then, otherwise] = self.steps.terms.args(ite) else { unreachable!("an ite is ternary") };
        let [then, otherwise] = [then, otherwise].map(|branch| self.equality(ite, branch).term);
        self.steps.terms.app(Op::Ite, &[condition, then, otherwise])
    }

    /// Writes the steps that say what some `ite`s equal. They share most of them.
    pub fn introduce(&mut self, ites: impl IntoIterator<Item = TermId>) {
        let (mut plain, mut conjuncts) = (Vec::new(), vec![TermId::TRUE]);
        for ite in ites {
            if self.introductions.contains_key(&ite) {
                continue;
            }
            let cases = self.cases(ite);
            if let Some(argument) = self.steps.terms.abs_argument(ite) {
                let name = if self.steps.terms.sort(argument) == Sort::Int { "abs-int" } else { "abs-real" };
                self.introductions.insert(ite, self.steps.definition(name, &[argument], cases));
            } else {
                plain.push(ite);
                conjuncts.push(cases);
            }
        }
        if plain.is_empty() {
            return;
        }
        let (truth, steps) = (self.steps.truth().id, &mut self.steps);
        let all = steps.terms.app(Op::And, &conjuncts);
        let equivalence = steps.terms.app(Op::Eq, &[TermId::TRUE, all]);
        let introduced = steps.step([(equivalence, true)], "ite_intro", &[], &[]);
        let implied = steps.step([(TermId::TRUE, false), (all, true)], "equiv1", &[introduced], &[]);
        let asserted = steps.step([(all, true)], "resolution", &[implied, truth], &[]);
        for (index, ite) in (1..).zip(plain) {
            let id = steps.step([(conjuncts[index], true)], "and", &[asserted], &[Rational::from(index as i64)]);
            self.introductions.insert(ite, id);
        }
    }

    /// That the condition of an arithmetic `ite` makes it equal to a branch. The equality is the last literal.
    pub fn branch_equality(&mut self, ite: TermId, first: bool) -> (Clause, Formula) {
        self.introduce([ite]);
        let (cases, introduction, steps) = (self.cases(ite), self.introductions[&ite], &mut self.steps);
        let &[condition, then, otherwise] = steps.terms.args(cases) else { unreachable!("an ite is ternary") };
        let (equality, rule) = if first { (then, "ite2") } else { (otherwise, "ite1") };
        let state = || steps.rule(&[(condition, !first), (equality, true)], rule, &[introduction], &[]);
        (self.branches.entry((ite, first)).or_insert_with(state).clone(), holds(equality))
    }

    /// That the condition of an `ite` implies an inequality between it and a branch.
    pub fn branch(&mut self, ite: TermId, first: bool, atom: TermId) -> Clause {
        let (chosen, equality) = self.branch_equality(ite, first);
        let at_most = self.steps.terms.kind(atom) == Kind::App(Op::Le);
        let sign = if at_most { Rational::ONE } else { Rational::MINUS_ONE };
        let clause = self.arithmetic.sum(&mut self.steps, vec![(equality, sign), (!holds(atom), Rational::ONE)]);
        self.steps.resolve(clause, [(&chosen, equality)])
    }

    /// The unit clause of one of the bounds of a `div` or a `to_int`.
    pub fn rounding(&mut self, term: TermId, at_least: bool) -> Clause {
        let steps = &mut self.steps;
        let (mut conjuncts, reversed) = (steps.terms.rounding_bounds(term), steps.terms.rounds_up(term));
        if reversed {
            conjuncts.reverse();
        }
        let introduce = || {
            let both = steps.terms.app(Op::And, &conjuncts);
            let args = steps.terms.args(term).to_vec();
            match args[..] {
                [_, divisor] => {
                    let name = if reversed { "div-negative" } else { "div-positive" };
                    let zero = steps.terms.literal(Rational::ZERO, Sort::Int);
                    let guard = steps.terms.app(Op::Le, &if reversed { [zero, divisor] } else { [divisor, zero] });
                    let denial = self.arithmetic.sum(steps, vec![(holds(guard), Rational::ONE)]);
                    steps.guarded_definition(name, &args, &denial, both).id
                }
                _ => steps.definition("to-int", &args, both),
            }
        };
        let introduction = *self.roundings.entry(term).or_insert_with(introduce);
        let index = usize::from(at_least != reversed);
        steps.rule(&[(conjuncts[index], true)], "and", &[introduction], &[Rational::from(index as i64)])
    }

    /// That an atom and the condition of an `ite` within it imply the atom with a branch in its place.
    fn lifted(&mut self, formula: Formula, ite: TermId, first: bool) -> Clause {
        let lift = lift(self.steps.terms, formula.term, ite, first);
        let (chosen, equality) = self.branch_equality(ite, first);
        let clause = self.transfer(formula, lift, equality);
        self.steps.resolve(clause, [(&chosen, equality)])
    }

    /// That an atom, and the equality of an `ite` within it with another term, imply the atom with that term.
    pub fn transfer(&mut self, formula: Formula, Lift { coefficient, atom }: Lift, equality: Formula) -> Clause {
        match self.steps.terms.kind(atom) {
            Kind::App(Op::Eq) if formula.positive => self.substitute(formula.term, atom, equality, -coefficient),
            Kind::App(Op::Eq) => self.substitute(atom, formula.term, equality, coefficient),
            kind => {
                let ascending = matches!(kind, Kind::App(Op::Le | Op::Lt)) == formula.positive;
                let shift = if ascending { -coefficient } else { coefficient };
                let denial = Formula { term: atom, positive: !formula.positive };
                let hypotheses = vec![(formula, Rational::ONE), (denial, Rational::ONE), (equality, shift)];
                self.arithmetic.sum(&mut self.steps, hypotheses)
            }
        }
    }

    /// That the equality `from`, plus `shift` times the equality `by`, gives the equality `to`.
    fn substitute(&mut self, from: TermId, to: TermId, by: Formula, shift: Rational) -> Clause {
        let terms = &*self.steps.terms;
        let (old, new, swapped) = (terms.args(from), terms.args(to), terms.args(by.term));
        let swaps = |side: usize| [[old[side], new[side]], [new[side], old[side]]].iter().any(|pair| pair == swapped);
        let agree = |old: TermId, new: TermId| {
            old == new || terms.value(old).is_some_and(|_| terms.value(old) == terms.value(new))
        };
        if let Some(side) = (0..2).find(|&side| swaps(1 - side) && agree(old[side], new[side])) {
            let (old, new) = (old[side], new[side]);
            if old == new {
                return self.steps.rule(&[(by.term, false), (from, false), (to, true)], "eq_transitive", &[], &[]);
            }
            let (unit, steps) = (self.arithmetic.spellings.equate(&mut self.steps, old, new), &mut self.steps);
            let same = unit.lits[0];
            let parts = [(by.term, false), (from, false), (same.term, false), (to, true)];
            let chain = steps.rule(&parts, "eq_transitive", &[], &[]);
            return steps.resolve(chain, [(&unit, same)]);
        }
        let denial = Compound { formula: !holds(to), lifted: None };
        let mut links = Vec::new();
        for ((half, _), sign) in
            denial.clause(self.steps.terms, 0).into_iter().zip([Rational::ONE, Rational::MINUS_ONE])
        {
            let hypotheses = vec![(by, &sign * &shift), (holds(from), sign), (!holds(half), Rational::ONE)];
            links.push((self.arithmetic.sum(&mut self.steps, hypotheses), holds(half)));
        }
        let trichotomy = self.definition(denial, 0);
        self.steps.resolve(trichotomy, links.iter().map(|link| (&link.0, link.1)))
    }
}
