//! Turns formulas into clauses and atoms, by the Tseitin encoding in the form of Plaisted and Greenbaum.
//!
//! Tseitin gives each subformula a variable, with clauses that define it, so the encoding is linear in the formula.
//! Plaisted and Greenbaum keep only half of such a definition: a literal implies its formula, in the polarities in
//! which the formula occurs. That matters more here than elsewhere, since the negation of a Horn row is not Horn. A
//! formula that occurs once gets no variable if its clauses can be copied into those of its parent.
//!
//! Invariant: with each variable read as its formula, every clause is valid or follows from an assertion; and once
//! the tasks are done, every literal that was handed out implies its formula.
//!
//! `plan` decides which atoms are split on an `ite`. Any other `ite` becomes a variable, as a `div` or a `to_int`
//! does. Such a variable is tied to its value only in the direction that is needed. `substitute` keeps eliminated symbols
//! out of rows, `counts` takes the rows over flags, and `distinct` spares the pairs of many terms.

mod counts;
mod distinct;
mod equality;
mod facts;
mod fold;
mod formula;
mod origin;
mod plan;
mod substitute;
mod table;
mod tree;

pub(crate) use distinct::has_value;
pub(crate) use fold::Folder;
pub(crate) use formula::{
    Compound, Formula, Lift, at_leaf, compared_ite, indicator_term, is_atom, is_ite, lift, normalized,
};
pub(crate) use origin::{Lemma, Origin, OriginId, Origins};
pub(crate) use table::Table;
pub(crate) use tree::{Leaf, Node, Tree, Trees};

use self::counts::Deferred;
use self::distinct::Distincts;
use self::equality::Operands;
use self::facts::Facts;
use self::formula::Parts;
use self::plan::Planner;
use self::table::{Meaning, Plan};
use super::preprocess::{Preprocessor, Techniques};
use crate::base::linear::{Constraint, Expr, Var};
use crate::base::lit::Lit;
use crate::base::tuning::Tuning;
use crate::language::term::{Kind, Op, TermId, Terms};
use crate::sat::{Purpose, Sat};
use crate::theories::{Demand, Theories};

/// The search's first variable is true.
pub(crate) const TRUE: Lit = Lit::new(0, true);

/// Clauses that are still to be added.
#[derive(Clone, Copy, Debug)]
enum Task {
    /// Those of a compound, each under the guard.
    Imply {
        guard: Lit,
        compound: Compound,
        origin: Option<OriginId>,
    },
    /// Those of an atom that compares a tree with a constant, each under the guard.
    Choose {
        guard: Lit,
        formula: Formula,
    },
    /// Those that keep the variable of an `ite` at least at its value, or at most.
    Bound {
        ite: TermId,
        at_least: bool,
    },
    /// The same for a `div` or a `to_int`.
    Round {
        term: TermId,
        at_least: bool,
    },
    /// Those for a term that has got a node in the congruence closure.
    Node(TermId),
    Demand(Demand),
    /// Those that tie the variable of an eliminated symbol to its definition.
    Restore(TermId),
}

/// How a row comes from its formula.
enum Spelling {
    AsWritten(Formula),
    /// With definitions in place of eliminated symbols.
    Substituted(Formula),
}

/// What lasts from one formula to the next.
#[derive(Debug, Default)]
pub(crate) struct Encoding {
    pub table: Table,
    pub facts: Facts,
    pub planner: Planner,
    pub origins: Origins,
    /// Their number at each push.
    origin_marks: Vec<usize>,
    pub techniques: Techniques,
    pub preprocessor: Preprocessor,
    pub deferred: Deferred,
    pub distincts: Distincts,
    /// Whether applications, and equalities of other sorts than numbers, are left as leaves that mean nothing.
    pub is_opaque: bool,
    operands: Operands,
    tasks: Vec<Task>,
    pending: Vec<(TermId, bool)>,
    clause: Vec<Lit>,
}

impl Encoding {
    /// Requires a search without variables.
    pub fn new(sat: &mut Sat<Theories>) -> Self {
        let mut encoding = Self { origins: Origins(sat.log.is_some().then(Vec::new)), ..Self::default() };
        encoding.table.meanings.push(Meaning::NONE);
        let origin = encoding.origins.add(None, Lemma::Assertion(TermId::TRUE), false);
        let lit = sat.new_var();
        sat.add_clause(&mut vec![lit], Purpose::Always, origin.unwrap_or(0));
        encoding
    }

    /// The tag for the unit clause of an assumption's literal.
    pub fn assumption_origin(&mut self, terms: &Terms, assumption: TermId, lit: Lit) -> OriginId {
        let formula = Formula::new(terms, assumption, true);
        let mut origin = self.origins.add(None, Lemma::Assertion(assumption), true);
        if lit == !TRUE || self.table.formula(lit) != formula {
            origin = self.origins.add(origin, Lemma::Alias(formula, lit), false);
        }
        origin.unwrap_or(0)
    }

    pub fn push(&mut self) {
        self.origin_marks.push(self.origins.len());
        self.table.push();
        self.facts.push();
        self.planner.push();
        self.preprocessor.push();
        self.deferred.push();
        self.distincts.push();
        self.operands.push();
    }

    pub fn pop(&mut self) {
        self.table.pop();
        self.facts.pop();
        self.planner.pop();
        self.preprocessor.pop();
        self.deferred.pop();
        self.distincts.pop();
        self.origins.truncate(self.origin_marks.pop().expect("a scope is open"));
        self.operands.pop();
    }
}

pub(crate) struct Encoder<'a> {
    pub state: &'a mut Encoding,
    pub terms: &'a mut Terms,
    pub sat: &'a mut Sat<Theories>,
    pub tuning: &'a Tuning,
    /// The number of the assertion that is being encoded.
    pub assertion: Option<u32>,
}

impl Encoder<'_> {
    pub fn assert(&mut self, term: TermId) {
        let origin = self.state.origins.add(None, Lemma::Assertion(term), true);
        self.clause(TRUE, &[(term, true)], origin);
        self.finish();
    }

    /// A literal that implies a formula.
    pub fn implicant(&mut self, term: TermId) -> Lit {
        let lit = self.literal(Formula::new(self.terms, term, true), false);
        self.finish();
        lit
    }

    /// A linear form over the theory's variables that is at most the term's value, and can reach it.
    pub fn lower_bound(&mut self, term: TermId) -> Expr {
        let form = self.bounding_form(term);
        self.finish();
        self.separate_all();
        self.settle();
        form
    }

    /// The same, once the tasks are done.
    fn bounding_form(&mut self, term: TermId) -> Expr {
        let form = self.state.preprocessor.definitions.solve(&self.terms.linear(term));
        let row = self.over_theory(form.ge(0), TRUE, None);
        -Expr { terms: row.terms, constant: -row.bound }
    }

    /// Asserts a comparison as one row, over the same variables as `lower_bound`. No proof can rest on it.
    pub fn assert_row(&mut self, op: Op, left: TermId, right: TermId) {
        let atom = self.plain_atom(op, left, right);
        let lit = self.plain_literal(atom, None);
        self.sat.add_clause(&mut vec![lit], Purpose::Always, 0);
        self.finish();
    }

    fn finish(&mut self) {
        while let Some(task) = self.state.tasks.pop() {
            match task {
                Task::Imply { guard, compound, origin } => self.imply(guard, compound, origin),
                Task::Choose { guard, formula } => self.choose(guard, formula),
                Task::Bound { ite, at_least } => self.bound(ite, at_least),
                Task::Round { term, at_least } => self.round(term, at_least),
                Task::Restore(symbol) => self.restore(symbol),
                Task::Node(term) => self.describe_node(term),
                Task::Demand(demand) => self.meet(demand),
            }
        }
    }

    fn imply(&mut self, guard: Lit, compound: Compound, origin: Option<OriginId>) {
        if self.is_distinct(compound.formula) && self.note_distinct(guard, compound, origin) {
            return;
        }
        let (start, count) = (self.state.tasks.len(), compound.clauses(self.terms));
        for index in 0..count {
            let parts = compound.clause(self.terms, index);
            let origin = self.state.origins.add(origin, Lemma::Definition(compound, index as u32), parts.len() == 1);
            self.clause(guard, &parts, origin);
        }
        self.state.tasks[start..].reverse();
    }

    /// Each leaf's selector implies the atom for that leaf. Where most leaves make it false, one clause takes the
    /// place of theirs: another leaf is selected.
    fn choose(&mut self, guard: Lit, formula: Formula) {
        let root = compared_ite(self.terms, formula.term).expect("a side is an ite");
        let (mut possible, mut cases) = (Parts::new(), Vec::new());
        let leaves = &self.state.planner.trees.get(root).leaves;
        for (index, leaf) in leaves.iter().enumerate() {
            let truth = self.state.planner.folder.truth_at_leaf(self.terms, formula, leaf.term);
            if truth != Some(false) {
                possible.push((leaf.selector, true));
            }
            if truth != Some(true) {
                cases.push((index as u32, *leaf, truth));
            }
        }
        if leaves.len() > 2 * possible.len() {
            cases.retain(|case| case.2.is_none());
            let origin = self.state.origins.add(None, Lemma::Cover(formula), possible.len() == 1);
            self.clause(guard, &possible, origin);
        }
        for (index, leaf, _) in cases {
            let atom = at_leaf(self.terms, formula.term, leaf.term).atom;
            let parts = [(leaf.selector, false), (atom, formula.positive)];
            let origin = self.state.origins.add(None, Lemma::Case(formula, index), false);
            self.clause(guard, &parts, origin);
        }
    }

    /// Adds the clause that the guard implies one of the parts.
    fn clause(&mut self, guard: Lit, parts: &[(TermId, bool)], mut origin: Option<OriginId>) {
        if self.has_solved_equation(parts) {
            return;
        }
        if let [(term, positive)] = *parts
            && let Some(compound) = self.copyable(term, positive, |_, _| true)
        {
            return self.state.tasks.push(Task::Imply { guard, compound, origin });
        }
        if parts.iter().any(|&(term, positive)| self.holds(Formula::new(self.terms, term, positive))) {
            return;
        }
        if guard != TRUE {
            self.state.clause.push(!guard);
        }
        self.state.pending.extend(parts.iter().rev());
        while let Some((term, positive)) = self.state.pending.pop() {
            if !self.is_distinct(Formula::new(self.terms, term, positive))
                && let Some(compound) = self.copyable(term, positive, |compound, terms| compound.clauses(terms) == 1)
            {
                origin = self.state.origins.add(origin, Lemma::Definition(compound, 0), false);
                self.state.pending.extend(compound.clause(self.terms, 0).into_iter().rev());
            } else {
                let formula = Formula::new(self.terms, term, positive);
                let lit = self.literal(formula, guard == TRUE && parts.len() == 1);
                origin = self.add_to_clause(formula, lit, origin);
            }
        }
        let purpose = if guard == TRUE { Purpose::Always } else { Purpose::Under(guard) };
        self.sat.add_clause(&mut self.state.clause, purpose, origin.unwrap_or(0));
    }

    fn add_to_clause(&mut self, formula: Formula, lit: Lit, origin: Option<OriginId>) -> Option<OriginId> {
        if lit != !TRUE {
            self.state.clause.push(lit);
        }
        if origin.is_none() || (lit != !TRUE && self.state.table.formula(lit) == formula) {
            return origin;
        }
        self.state.origins.add(origin, Lemma::Alias(formula, lit), false)
    }

    /// Whether the formula is known to hold without any further clause.
    fn holds(&mut self, formula: Formula) -> bool {
        let slot = self.state.table.get(formula.term);
        let defined = slot.lit().filter(|_| slot.defined[usize::from(formula.positive)]);
        defined.is_some_and(|lit| self.sat.is_true(lit.signed(formula.positive)))
            || self.state.planner.folder.truth(self.terms, formula) == Some(true)
    }

    /// The formula as a compound whose clauses may be copied, if it occurs once and `suits`.
    #[inline]
    fn copyable(&mut self, term: TermId, positive: bool, suits: impl Fn(Compound, &Terms) -> bool) -> Option<Compound> {
        let formula = Formula::new(self.terms, term, positive);
        let slot = self.state.table.get(formula.term);
        if self.terms.is_shared(term) || self.terms.is_shared(formula.term) || slot.copies > 0 || slot.lit().is_some() {
            return None;
        }
        let compound = self.compound(formula).filter(|&compound| suits(compound, self.terms))?;
        self.state.table.edit(formula.term).copies = 1;
        Some(compound)
    }

    #[inline]
    fn compound(&mut self, formula: Formula) -> Option<Compound> {
        let Kind::App(op) = self.terms.kind(formula.term) else { return None };
        if self.state.planner.folder.truth(self.terms, formula).is_some() {
            return None;
        }
        match self.plan(formula.term) {
            Plan::Lifted => Some(Compound {
                formula,
                lifted: self.state.planner.split(self.terms, formula.term).map(|split| split.ite),
            }),
            Plan::Chosen => None,
            _ if self.is_closure_atom(formula.term) => None,
            _ => (!matches!(op, Op::Le | Op::Lt | Op::Ge | Op::Gt)).then_some(Compound { formula, lifted: None }),
        }
    }

    #[inline(always)]
    fn plan(&mut self, atom: TermId) -> Plan {
        if self.is_left_whole(atom) {
            return Plan::Plain;
        }
        let has_counts = self.state.techniques.counts && self.tuning.counts_off == 0;
        self.state.planner.plan(self.terms, &mut self.state.table, atom, (self.tuning, has_counts))
    }

    /// A literal that implies the formula, once the tasks are done. `fact` says that it is asserted.
    fn literal(&mut self, formula: Formula, fact: bool) -> Lit {
        let Formula { term, positive } = formula;
        let slot = self.state.table.get(term);
        let known = slot.lit().map(|lit| lit.signed(positive));
        if let Some(lit) = known.filter(|_| slot.defined[usize::from(positive)]) {
            return lit;
        }
        let lit = if let Some(truth) = self.state.planner.folder.truth(self.terms, formula) {
            return TRUE.signed(truth);
        } else if let Some(compound) = self.compound(formula) {
            let guard = known.unwrap_or_else(|| self.new_var(formula, false));
            self.state.tasks.push(Task::Imply { guard, compound, origin: None });
            guard
        } else if self.plan(term) == Plan::Chosen {
            let guard = known.unwrap_or_else(|| self.new_var(formula, false));
            self.state.tasks.push(Task::Choose { guard, formula });
            guard
        } else if self.has_closure() && self.is_closure_atom(term) {
            self.closure_literal(formula)
        } else if let Some(row) = formula.row(self.terms) {
            // A conjunction of many rows is quicker without looking each one up.
            let is_new_fact =
                fact && known.is_none() && row.truth().is_none() && !self.state.preprocessor.definitions.affect(&row);
            if is_new_fact && self.suits_fact(&row) {
                self.assert_fact(formula, row);
                return TRUE;
            }
            let known = if is_new_fact { Some(self.new_var(formula, true)) } else { known };
            self.inequality(formula, row, known, None)
        } else {
            known.unwrap_or_else(|| self.new_var(formula, false))
        };
        let slot = self.state.table.edit(term);
        slot.set_lit(lit.signed(positive));
        slot.defined[usize::from(positive)] = true;
        lit
    }

    /// The literal for the formula, of a new variable that is false where the term is.
    fn new_var(&mut self, formula: Formula, fact: bool) -> Lit {
        let meaning =
            Meaning { formula: Formula { positive: true, ..formula }, fact_of: self.assertion.filter(|_| fact) };
        self.state.table.meanings.push(meaning);
        self.sat.new_var().signed(formula.positive)
    }

    /// A literal that implies a row. The term that the row itself bounds, if any, needs no bound for it.
    fn inequality(&mut self, formula: Formula, row: Constraint, known: Option<Lit>, bounded: Option<TermId>) -> Lit {
        let (spelling, row) = match self.substituted(&row, bounded) {
            Some(substituted) => (Spelling::Substituted(formula), substituted),
            None => (Spelling::AsWritten(formula), row),
        };
        if let Some(truth) = row.truth() {
            return TRUE.signed(truth);
        }
        let lit = known.unwrap_or_else(|| self.shared_literal(spelling, &row));
        if bounded.is_some() || !self.defer(lit, &row) {
            self.register(lit, row, bounded);
        }
        lit
    }

    /// Tells arithmetic that a literal implies a row over terms.
    fn register(&mut self, lit: Lit, row: Constraint, bounded: Option<TermId>) {
        let row = self.over_theory(row, lit, bounded);
        if !self.sat.theory.arithmetic.is_registered(lit) {
            self.sat.theory.arithmetic.register(lit, row).expect("the variables are the theory's");
        }
    }

    /// The one literal for all spellings of a row. Its negation is that of the opposite row.
    fn shared_literal(&mut self, spelling: Spelling, row: &Constraint) -> Lit {
        let upper = row.terms()[0].1.is_positive();
        let key = if upper { row.clone() } else { normalized(self.terms, row.negated()) };
        if let Some(lit) = self.state.table.row(&key) {
            return lit.signed(upper);
        }
        let lit = match spelling {
            Spelling::AsWritten(formula) => self.new_var(formula, false),
            Spelling::Substituted(formula) => self.new_var_for_row(row, Some(formula)),
        };
        self.state.table.add_row(key, lit.signed(upper));
        lit
    }

    /// The row over the theory's variables. Where it holds for those and `lit` is true, it holds for the terms.
    fn over_theory(&mut self, row: Constraint, lit: Lit, bounded: Option<TermId>) -> Constraint {
        if self.terms.has_arithmetic_ite || self.terms.has_rounding {
            self.bound_leaves(&row, lit, bounded);
        }
        row.renamed(|var| self.variable(TermId::from_var(var)))
    }

    /// Ties the variables of the row's `ite`s, `div`s and `to_int`s to their values.
    fn bound_leaves(&mut self, row: &Constraint, lit: Lit, bounded: Option<TermId>) {
        for (var, coefficient) in row.terms() {
            let (term, at_least) = (TermId::from_var(*var), coefficient.is_positive());
            if self.terms.kind(term) == Kind::Symbol || self.terms.is_application(term) || Some(term) == bounded {
                continue;
            }
            let task = if is_ite(self.terms, term) {
                let gate = self.gate(term, at_least);
                self.sat.add_trigger(lit, gate);
                Task::Bound { ite: term, at_least }
            } else {
                Task::Round { term, at_least }
            };
            if !std::mem::replace(&mut self.state.table.edit(term).defined[usize::from(at_least)], true) {
                self.state.tasks.push(task);
            }
        }
    }

    /// The clauses that bound the variable of an `ite` in one direction matter only while a row relies on that.
    fn gate(&mut self, ite: TermId, at_least: bool) -> u32 {
        2 * self.variable(ite).index() as u32 + u32::from(at_least)
    }

    #[inline]
    fn variable(&mut self, leaf: TermId) -> Var {
        self.state.table.get(leaf).var().unwrap_or_else(|| {
            let theory = &mut self.sat.theory.arithmetic;
            let var = if self.terms.is_int(leaf.to_var()) { theory.int_var() } else { theory.real_var() };
            self.state.table.edit(leaf).set_var(var);
            self.state.table.leaves.push(leaf);
            self.state.deferred.on_variable(leaf);
            if self.state.preprocessor.definitions.has_eliminated(leaf) {
                self.state.tasks.push(Task::Restore(leaf));
            }
            if self.has_closure() {
                self.share_leaf(leaf, var.into());
            }
            var
        })
    }

    /// A comparison that will never be split, in a spelling that has not been. No two variables may stand for
    /// one term, since a proof could not tell them apart.
    fn plain_atom(&mut self, op: Op, left: TermId, right: TermId) -> TermId {
        let atom = self.terms.app(op, &[left, right]);
        self.state.table.respell(self.terms, atom, |slot| matches!(slot.plan, Plan::Undecided | Plan::Plain))
    }

    /// A literal that implies the row of a `plain_atom`, even if folding knows its truth.
    fn plain_literal(&mut self, atom: TermId, bounded: Option<TermId>) -> Lit {
        let formula = Formula { term: atom, positive: true };
        let row = formula.row(self.terms).expect("the atom is an inequality");
        let lit = self.inequality(formula, row, self.state.table.get(atom).lit(), bounded);
        self.state.table.edit(atom).set_lit(lit);
        lit
    }

    /// Asserts, as one row, an inequality that a lemma states about a term.
    fn bound_by(&mut self, lemma: Lemma, atom: TermId, term: TermId) {
        let (Kind::App(op), &[left, right]) = (self.terms.kind(atom), self.terms.args(atom)) else {
            unreachable!("an inequality is binary")
        };
        let plain = self.plain_atom(op, left, right);
        let (lit, origin) = (self.plain_literal(plain, Some(term)), self.state.origins.add(None, lemma, false));
        let origin = self.add_to_clause(Formula { term: atom, positive: true }, lit, origin);
        self.sat.add_clause(&mut self.state.clause, Purpose::Always, origin.unwrap_or(0));
    }

    fn round(&mut self, term: TermId, at_least: bool) {
        let atom = self.terms.rounding_bounds(term)[usize::from(at_least)];
        self.bound_by(Lemma::Rounding { term, at_least }, atom, term);
    }

    fn bound(&mut self, ite: TermId, at_least: bool) {
        let &[condition, then, otherwise] = self.terms.args(ite) else { unreachable!("an ite has three arguments") };
        let op = if at_least { Op::Ge } else { Op::Le };
        // With constant leaves it has a bound before any choice is made.
        if let Some(extreme) = self.state.planner.folder.extreme(self.terms, ite, at_least) {
            let extreme = self.terms.number(&extreme, self.terms.sort(ite));
            let atom = self.terms.app(op, &[ite, extreme]);
            self.bound_by(Lemma::Range(atom), atom, ite);
        }
        for (first, branch) in [(true, then), (false, otherwise)] {
            let atom = self.plain_atom(op, ite, branch);
            let mut origin = self.state.origins.add(None, Lemma::Branch { ite, first, atom }, false);
            let (unless, formula) =
                (Formula::new(self.terms, condition, !first), Formula { term: atom, positive: true });
            let lit = self.literal(unless, false);
            origin = self.add_to_clause(unless, lit, origin);
            let lit = self.plain_literal(atom, Some(ite));
            origin = self.add_to_clause(formula, lit, origin);
            let gate = self.gate(ite, at_least);
            self.sat.add_clause(&mut self.state.clause, Purpose::Gate(gate), origin.unwrap_or(0));
        }
    }
}
