//! Links terms and equalities to the congruence closure, and adds the lemmas that the combination demands.
//!
//! An application is a leaf for arithmetic, and a sum is one for the closure: that is purification, with no new symbol.
//! An equality of numbers is an atom of the closure first. Arithmetic gets its rows at once only if it can be expected
//! to need them, and otherwise on demand. A formula that is an argument is tied to a literal that the search must
//! assign, so that it equals `true` or `false`.

use super::formula::{Compound, Formula};
use super::origin::Lemma;
use super::{Encoder, TRUE, Task};
use crate::base::linear::Expr;
use crate::base::lit::Lit;
use crate::language::term::{Builtin, Constant, Kind, Op, Sort, TermId, Terms};
use crate::sat::Purpose;
use crate::theories::congruence::NodeId;
use crate::theories::{Axiom, Combination, Demand, shape};

/// Whether a term is a sum, a product, or a term that rounds: one whose value only arithmetic can tell.
fn is_computed(terms: &Terms, term: TermId) -> bool {
    terms.sort(term).is_number() && terms.value(term).is_none() && (!terms.is_variable(term) || terms.is_rounding(term))
}

/// Knows the terms that are operands of arithmetic, and not only sides of equalities. It steers a heuristic.
#[derive(Debug, Default)]
pub(super) struct Operands {
    /// For each term up to some age.
    flags: Vec<bool>,
    /// Their number at each push.
    scopes: Vec<usize>,
}

impl Operands {
    fn contains(&mut self, terms: &Terms, term: TermId) -> bool {
        for next in (self.flags.len()..terms.len()).map(TermId::new) {
            let is_ite = terms.kind(next) == Kind::App(Op::Ite);
            self.flags.push(false);
            if terms.is_inequality(next) || is_computed(terms, next) {
                self.mark(terms, [terms.args(next), &[next]].concat());
            } else if is_ite && terms.args(next)[1..].iter().any(|branch| self.flags[branch.index()]) {
                self.mark(terms, vec![next]);
            }
        }
        self.flags[term.index()]
    }

    /// Marks the numbers among some terms, and the branches of those that are `ite`s.
    fn mark(&mut self, terms: &Terms, mut pending: Vec<TermId>) {
        while let Some(term) = pending.pop() {
            let varies = terms.sort(term).is_number() && terms.value(term).is_none();
            if varies
                && !std::mem::replace(&mut self.flags[term.index()], true)
                && terms.kind(term) == Kind::App(Op::Ite)
            {
                pending.extend(&terms.args(term)[1..]);
            }
        }
    }

    pub fn push(&mut self) {
        self.scopes.push(self.flags.len());
    }

    pub fn pop(&mut self) {
        self.flags.truncate(self.scopes.pop().expect("a scope is open"));
    }
}

impl Encoder<'_> {
    /// Whether there are terms for a closure, and the search is to have one.
    #[inline]
    pub(super) fn has_closure(&self) -> bool {
        self.terms.has_uninterpreted() && !self.state.is_opaque
    }

    fn combination(&mut self) -> &mut Combination {
        self.sat.theory.combination(self.tuning)
    }

    /// Whether a formula applies a predicate, or equates terms that the closure has to follow. It has no clauses.
    #[inline]
    pub(super) fn is_closure_atom(&self, term: TermId) -> bool {
        if !self.terms.has_uninterpreted() {
            return false;
        }
        match (self.terms.kind(term), self.terms.args(term)) {
            (Kind::App(Op::Apply | Op::Select), _) => true,
            (Kind::App(Op::Eq), &[left, right]) if self.terms.sort(left).is_number() => {
                self.has_closure() && !is_computed(self.terms, left) && !is_computed(self.terms, right)
            }
            (Kind::App(Op::Eq), &[left, _]) => self.terms.sort(left) != Sort::Bool,
            _ => false,
        }
    }

    /// Whether the closure takes an equality whole, where arithmetic would have it split on its `ite`s. An `ite` that
    /// arithmetic needs anyway is still split, and so is one beside a constant, since most of its branches may fold.
    #[inline]
    pub(super) fn is_left_whole(&mut self, atom: TermId) -> bool {
        self.is_closure_atom(atom)
            && self
                .terms
                .args(atom)
                .iter()
                .all(|&side| self.terms.value(side).is_none() && !self.state.operands.contains(self.terms, side))
    }

    /// The literal for a formula that `is_closure_atom`, or for any equality that is not of formulas.
    pub(super) fn closure_literal(&mut self, formula: Formula) -> Lit {
        let lit = self.atom(formula.term).signed(formula.positive);
        let (Kind::App(Op::Eq), &[left, right]) = (self.terms.kind(formula.term), self.terms.args(formula.term)) else {
            return lit;
        };
        let (sort, sides) = (self.terms.sort(left), [left, right]);
        if !formula.positive && matches!(sort, Sort::Int | Sort::Real | Sort::Array(_)) {
            let nodes = sides.map(|side| self.intern(side));
            self.combination().deny(lit, nodes);
        }
        if sort.is_number() && self.wants_rows(sides) {
            self.state.tasks.push(Task::Demand(Demand::Rows(lit)));
        }
        lit
    }

    fn wants_rows(&mut self, sides: [TermId; 2]) -> bool {
        // The closure does not know that an Int is whole.
        self.terms.sort(sides[0]) != self.terms.sort(sides[1])
            || sides.iter().any(|&side| is_computed(self.terms, side))
            || (self.tuning.eager_rows > 0 && sides.iter().any(|&side| self.state.operands.contains(self.terms, side)))
    }

    /// The literal of an equality or a Bool leaf, which the closure follows. Both orders of the sides share one.
    fn atom(&mut self, term: TermId) -> Lit {
        let known = self.state.table.get(term).lit();
        if let Some(lit) = known.filter(|&lit| self.combination().closure.is_linked(lit)) {
            return lit;
        }
        let formula = Formula { term, positive: true };
        let lit = if let (Kind::App(Op::Eq), &[left, right]) = (self.terms.kind(term), self.terms.args(term)) {
            let sides = [left, right].map(|side| self.intern(side));
            match (known, self.combination().closure.equality(sides)) {
                (None, Some(twin)) => return twin,
                _ => {
                    let lit = known.unwrap_or_else(|| self.new_var(formula, false));
                    self.combination().add_equality(term, sides, lit);
                    lit
                }
            }
        } else {
            let (node, lit) = (self.intern(term), known.unwrap_or_else(|| self.new_var(formula, false)));
            self.combination().closure.link(node, lit);
            lit
        };
        self.state.table.edit(term).set_lit(lit);
        self.catch_up(lit);
        lit
    }

    fn equality(&mut self, sides: [TermId; 2]) -> Lit {
        let term = self.terms.app(Op::Eq, &sides);
        self.atom(term)
    }

    /// Tells the closure of a newly linked literal that is a fact already.
    fn catch_up(&mut self, lit: Lit) {
        if let Some(fact) = [lit, !lit].into_iter().find(|&lit| self.sat.is_true(lit)) {
            self.combination().closure.assign(fact);
        }
    }

    /// The node of a term. What its new subterms need beside their nodes is left to tasks.
    pub(super) fn intern(&mut self, term: TermId) -> NodeId {
        let mut fresh = Vec::new();
        let node = self.sat.theory.combination(self.tuning).intern(self.terms, term, &mut fresh);
        for term in fresh {
            // A leaf that gets its variable later is shared then.
            if let Some(var) = self.state.table.get(term).var().filter(|_| self.is_shared_leaf(term)) {
                self.share(term, var.into());
            } else if self.state.preprocessor.is_binary(term)
                || self.state.preprocessor.definitions.has_eliminated(term)
            {
                // The closure must not choose its value alone.
                self.variable(term);
            }
            self.state.tasks.push(Task::Node(term));
        }
        node
    }

    fn is_shared_leaf(&self, term: TermId) -> bool {
        self.terms.sort(term).is_number() && (self.terms.kind(term) == Kind::Symbol || self.terms.is_application(term))
    }

    /// Shares a leaf that has just got a variable of arithmetic, if it has a node. An application gets one.
    pub(super) fn share_leaf(&mut self, leaf: TermId, form: Expr) {
        if self.combination().node(leaf).is_some() && self.is_shared_leaf(leaf) {
            self.share(leaf, form);
        } else if self.terms.is_application(leaf) {
            self.intern(leaf);
        }
    }

    fn share(&mut self, term: TermId, form: Expr) {
        self.sat.theory.share(term, form);
    }

    /// Adds what the term of a new node means.
    pub(super) fn describe_node(&mut self, term: TermId) {
        if let Some(value) = self.terms.value(term) {
            self.share(term, value.clone().into());
        } else if is_computed(self.terms, term) {
            // Each of the two ties the variables of `ite`s and `div`s to their values in one direction.
            let negation = self.terms.linear(term).le(0);
            self.over_theory(negation, TRUE, None);
            let form = self.bounding_form(term);
            self.share(term, form);
        } else {
            for axiom in Axiom::defining(self.terms, term) {
                self.axiom(axiom);
            }
        }
        for index in 0..shape(self.terms, term).1.len() {
            let arg = shape(self.terms, term).1[index];
            if self.terms.sort(arg) == Sort::Bool && arg > TermId::FALSE {
                self.meet(Demand::Truth(arg));
            }
        }
    }

    /// Has the search put a formula that is an argument into the class of `true` or of `false`.
    fn link_argument(&mut self, term: TermId) {
        let lit = if self.terms.kind(term) == Kind::Symbol || self.terms.is_application(term) {
            self.atom(term)
        } else {
            // The formula's own literal may stand for other spellings of it too, or for a constant.
            let wrapper = self.terms.app(Op::Eq, &[term, TermId::TRUE]);
            let formula = Formula { term: wrapper, positive: true };
            let lit = self.state.table.get(wrapper).lit().unwrap_or_else(|| self.new_var(formula, false));
            self.state.table.edit(wrapper).set_lit(lit);
            self.state_rows(lit);
            self.state_rows(!lit);
            let node = self.intern(term);
            self.combination().closure.link(node, lit);
            self.catch_up(lit);
            lit
        };
        self.sat.require(!lit);
    }

    /// Gives the literal of an equality the clauses that an equality has without a closure.
    fn state_rows(&mut self, guard: Lit) {
        let compound = Compound { formula: self.state.table.formula(guard), lifted: None };
        self.state.tasks.push(Task::Imply { guard, compound, origin: None });
    }

    fn axiom(&mut self, axiom: Axiom) {
        self.meet(Demand::Axiom(axiom));
    }

    /// Adds the clause of an axiom. Its equalities go to the closure as they stand, with no `ite` lifted or folded.
    fn state_axiom(&mut self, axiom: Axiom) {
        let mut origin = self.state.origins.add(None, Lemma::Axiom(axiom), false);
        let parts = axiom.clause(self.terms);
        for (place, &(term, positive)) in parts.iter().enumerate() {
            let formula = Formula::new(self.terms, term, positive);
            let is_condition = place == 0 && matches!(axiom, Axiom::Branch { .. });
            let is_equality = !is_condition && self.terms.sort(self.terms.args(term)[0]) != Sort::Bool;
            let lit = if is_equality { self.closure_literal(formula) } else { self.literal(formula, false) };
            origin = self.add_to_clause(formula, lit, origin);
        }
        self.sat.add_clause(&mut self.state.clause, Purpose::Always, origin.unwrap_or(0));
    }

    /// Meets a demand, unless that has been done.
    pub(super) fn meet(&mut self, demand: Demand) {
        if !self.combination().meet(demand) {
            return;
        }
        match demand {
            Demand::Axiom(axiom) => self.state_axiom(axiom),
            Demand::Truth(formula) => self.link_argument(formula),
            Demand::Rows(lit) => self.state_rows(lit),
            Demand::Equate(sides) => {
                let lit = self.equality(sides);
                self.meet(Demand::Rows(lit));
            }
            Demand::Probe(sides) => {
                self.meet(Demand::Split(sides));
                let equal = self.equality(sides);
                self.sat.goals.add(&[equal]);
            }
            Demand::Stage { sides, store } => {
                let index = self.terms.call(Builtin::Difference(self.terms.sort(store)), &sides);
                self.meet(Demand::Probe(sides));
                self.axiom(Axiom::Extensionality(sides));
                self.axiom(Axiom::Untouched { store, index });
                if self.terms.sort(index) != Sort::Bool {
                    let lemma = [self.equality(sides), !self.equality([self.terms.args(store)[1], index])];
                    self.sat.goals.add(&lemma);
                }
            }
            Demand::Split(sides) => {
                let term = self.terms.app(Op::Eq, &sides);
                let [equal, apart] = [true, false].map(|positive| self.closure_literal(Formula { term, positive }));
                if self.terms.sort(sides[0]).is_number() {
                    self.meet(Demand::Rows(equal));
                    self.meet(Demand::Rows(apart));
                }
                self.sat.require(equal);
            }
            Demand::ReadAll(array) => {
                let (sort, _) = self.terms.sorts.array_parts(self.terms.sort(array)).expect("it is an array");
                for value in Constant::all(&self.terms.sorts, sort) {
                    let index = self.terms.of_finite_value(&value, sort);
                    self.axiom(Axiom::Constant { array, index });
                }
            }
        }
    }

    /// Meets the demands of the combination.
    pub fn add_lemmas(&mut self, demands: Vec<Demand>) {
        self.state.tasks.extend(demands.into_iter().rev().map(Task::Demand));
        self.finish();
    }
}
