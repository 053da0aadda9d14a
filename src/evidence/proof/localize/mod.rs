//! Reduces interpolation with functions to interpolation in arithmetic, by lemmas that each belong to one part.
//!
//! A search treats applications, and equalities of other sorts than numbers, as leaves that mean nothing. Each of its
//! models violates transitivity or congruence, and gets an instance of that as a lemma. A lemma that would speak of
//! symbols of both parts is split in two at a term that they share (Yorsh and Musuvathi). Once no model is left, the
//! parts with their lemmas contradict each other without any function, and their interpolant is one for the parts.
//!
//! Arrays count as functions, and each part gets the instances of their axioms over its own terms.

mod classes;
mod projection;
mod vocabulary;

use hashbrown::{HashMap, HashSet};

use self::classes::Classes;
use self::projection::Projection;
use self::vocabulary::{Part, Vocabulary};
use crate::base::limits::{Control, SHARED_TERM_ROUNDS};
use crate::base::linear::Var;
use crate::base::lit::Lit;
use crate::language::term::{Builtin, Constant, Evaluator, Kind, Op, Sort, TermId, Terms};
use crate::solver::encode::Formula;
use crate::solver::preprocess::Techniques;
use crate::solver::{Found, Search, SolverError};
use crate::theories::{Axiom, shape};

/// Adds lemmas to two contradictory lists of formulas, until they contradict each other with functions as leaves.
pub(super) fn add_lemmas(
    terms: &mut Terms,
    parts: &mut [Vec<TermId>; 2],
    control: &Control,
) -> Result<(), SolverError> {
    let mut search = Search::new(false, control);
    (search.encoding.is_opaque, search.encoding.techniques) = (true, Techniques::NONE);
    let (vocabulary, stated, seen) = (Vocabulary::new(terms, parts), HashSet::new(), HashSet::new());
    let mut localizer =
        Localizer { terms, search, vocabulary, parts: Default::default(), stated, seen, known: Vec::new() };
    for (part, formulas) in [Part::First, Part::Second].into_iter().zip(parts.iter()) {
        for &formula in formulas {
            localizer.assert(part, formula);
        }
    }
    localizer.refute()?;
    *parts = localizer.parts;
    Ok(())
}

struct Localizer<'a> {
    terms: &'a mut Terms,
    search: Search,
    vocabulary: Vocabulary,
    parts: [Vec<TermId>; 2],
    stated: HashSet<TermId>,
    /// The subterms of all that is asserted, as a set and as a list.
    seen: HashSet<TermId>,
    known: Vec<TermId>,
}

impl Localizer<'_> {
    fn assert(&mut self, part: Part, formula: TermId) {
        self.parts[part as usize].push(formula);
        self.search.assert(self.terms, formula);
        for term in self.terms.subterms(formula, &mut self.seen) {
            self.known.push(term);
            // The search itself knows what an `ite` of numbers means.
            if !self.terms.sort(term).is_basic() {
                for axiom in Axiom::defining(self.terms, term) {
                    self.axiom(axiom);
                }
            }
            // Numbers that are equal by chance would each cost lemmas, so arithmetic is to move them apart.
            if self.terms.is_application(term) {
                for number in [shape(self.terms, term).1, &[term]].concat() {
                    if self.terms.sort(number).is_number() {
                        let form = self.search.encoder(self.terms).lower_bound(number);
                        self.search.sat.theory.arithmetic.share(form).expect("the variables are the theory's");
                    }
                }
            }
        }
    }

    fn axiom(&mut self, axiom: Axiom) {
        let clause = axiom.clause(self.terms);
        self.lemma(&clause);
    }

    /// Adds a valid clause to a part that may speak of all its terms, if there is one.
    fn lemma(&mut self, clause: &[(TermId, bool)]) {
        let literals =
            Vec::from_iter(clause.iter().map(|&(term, positive)| Formula { term, positive }.to_term(self.terms)));
        let formula = self.terms.app(Op::Or, &literals);
        if let Some(part) = self.vocabulary.home(self.terms, formula)
            && self.stated.insert(formula)
        {
            self.assert(part, formula);
        }
    }

    fn refute(&mut self) -> Result<(), SolverError> {
        let mut mixed_rounds = 0;
        loop {
            match self.search.solve(self.terms, &[]) {
                Found::Sat => {}
                Found::Unsat(_) => return Ok(()),
                Found::Unknown(reason) => return Err(reason.into()),
            }
            let (lemmas, classes) = (self.stated.len(), self.classes());
            for clause in classes.broken_transitivity(self.terms, &mut self.vocabulary) {
                self.lemma(&clause);
            }
            if self.stated.len() == lemmas && !self.mend_congruence(&classes) {
                mixed_rounds += 1;
            }
            if self.stated.len() == lemmas {
                self.instantiate_arrays(&classes)?;
            }
            if self.stated.len() == lemmas {
                return Err(SolverError::MixedArrays);
            } else if mixed_rounds > SHARED_TERM_ROUNDS {
                return Err(SolverError::NoSharedTerm);
            }
        }
    }

    /// The classes that the true equalities of the last model make.
    fn classes(&self) -> Classes {
        let Search { sat, encoding, .. } = &self.search;
        let literals = (0..2 * encoding.table.meanings.len()).map(Lit::from_code).filter(|&lit| sat.is_true(lit));
        Classes::new(self.terms, literals.map(|lit| encoding.table.formula(lit)))
    }

    /// Gives each leaf its value in the last model.
    fn evaluator(&mut self, classes: &Classes) -> Evaluator {
        let Search { sat, encoding, .. } = &mut self.search;
        let mut values = HashMap::new();
        for (var, meaning) in encoding.table.meanings.iter().enumerate() {
            values.insert(meaning.formula.term, Constant::Bool(sat.is_true(Lit::new(var, true))));
        }
        let arithmetic = &mut sat.theory.arithmetic;
        let model = arithmetic.separate().and_then(|()| arithmetic.model()).expect("the assignment is checked");
        for (index, &leaf) in encoding.table.leaves.iter().enumerate() {
            values.insert(leaf, Constant::Number(model[Var::new(index)].clone()));
        }
        let mut evaluator = Evaluator::default();
        for &term in &self.known {
            let sort = self.terms.sort(term);
            if !sort.is_basic() {
                evaluator.preset(term, Constant::Element(classes.representative(term).index()));
            } else if self.terms.kind(term) == Kind::Symbol || self.terms.is_application(term) {
                evaluator.preset(
                    term,
                    values.remove(&term).unwrap_or_else(|| Constant::default_of(&self.terms.sorts, sort)),
                );
            }
        }
        evaluator
    }

    /// Adds lemmas for the applications that have equal arguments and differ. Returns true if it could do so within the
    /// parts; only otherwise does it look for shared terms.
    fn mend_congruence(&mut self, classes: &Classes) -> bool {
        let mut projection = Projection::new(self.evaluator(classes), &self.search);
        let mut twins = HashMap::<_, Vec<TermId>>::new();
        let (mut local, mut mixed) = (Vec::new(), Vec::new());
        for &term in self.known.iter().filter(|&&term| self.terms.is_application(term)) {
            let (label, args) = shape(self.terms, term);
            let signature = (label, Vec::from_iter(args.iter().map(|&arg| projection.value(self.terms, arg))));
            let (twins, value) = (twins.entry(signature).or_default(), projection.value(self.terms, term));
            let differing = Vec::from_iter(twins.iter().filter(|&&twin| projection.value(self.terms, twin) != value));
            match differing.iter().find(|&&&twin| self.vocabulary.common_home(self.terms, [twin, term]).is_some()) {
                Some(&&twin) => local.push([twin, term]),
                None => mixed.extend(differing.first().map(|&&twin| [twin, term])),
            }
            twins.push(term);
        }
        let is_local = !local.is_empty();
        for pair in mixed.into_iter().filter(|_| !is_local) {
            let between = self.shared_application(pair, classes, &mut projection);
            local.extend(pair.map(|application| [application, between]));
        }
        for pair in local {
            self.axiom(Axiom::Congruence(pair));
        }
        is_local
    }

    /// An application that both parts may speak of, and whose arguments have the values of those of two others.
    fn shared_application(&mut self, pair: [TermId; 2], classes: &Classes, projection: &mut Projection) -> TermId {
        let Kind::App(op) = self.terms.kind(pair[0]) else { unreachable!("it is an application") };
        let (mut args, others) = (self.terms.args(pair[0]).to_vec(), self.terms.args(pair[1]).to_vec());
        for (arg, other) in args.iter_mut().zip(others) {
            let (terms, vocabulary) = (&mut *self.terms, &mut self.vocabulary);
            let shared = [*arg, other].into_iter().find(|&term| vocabulary.is_shared(terms, term));
            *arg = shared.unwrap_or_else(|| match projection.value(terms, other) {
                Constant::Bool(true) => TermId::TRUE,
                Constant::Bool(false) => TermId::FALSE,
                Constant::Number(_) => projection.shared_term(terms, vocabulary, [*arg, other]),
                _ => {
                    let mut path = classes.path(*arg, other).into_iter().map(|link| link.1);
                    path.find(|&term| vocabulary.is_shared(terms, term)).expect("each equality is of one part")
                }
            });
        }
        self.terms.app(op, &args)
    }

    /// Adds the axioms of arrays for the terms of each part.
    fn instantiate_arrays(&mut self, classes: &Classes) -> Result<(), SolverError> {
        let (mut arrays, mut indices) = (Vec::new(), Vec::new());
        for &term in &self.known {
            match (self.terms.kind(term), self.terms.args(term)) {
                (Kind::App(Op::Select), &[array, index]) => indices.push((self.terms.sort(array), index)),
                (Kind::App(Op::Store), _) => arrays.push(term),
                _ if let Some((Builtin::ConstantArray(_), _)) = self.terms.applied_builtin(term) => arrays.push(term),
                _ => {}
            }
        }
        for array in arrays {
            self.search.control.poll()?;
            let (sort, is_store) = (self.terms.sort(array), self.terms.kind(array) == Kind::App(Op::Store));
            for &(_, index) in indices.iter().filter(|entry| entry.0 == sort) {
                self.axiom(if is_store {
                    Axiom::Untouched { store: array, index }
                } else {
                    Axiom::Constant { array, index }
                });
            }
        }
        for &(_, [left, right]) in &classes.denials {
            if let Sort::Array(_) = self.terms.sort(left) {
                // Each part has a witness of its own, so that none gets into an interpolant.
                self.axiom(Axiom::Extensionality([left, right]));
                self.axiom(Axiom::Extensionality([right, left]));
            }
        }
        Ok(())
    }
}
