//! A host that calls the plugin at random, within the protocol, with every answer judged by the oracle.

#![allow(dead_code, reason = "each test file uses a part")]

use gainfree::{Constraint, Expr, Least, Lit, Rational, Theory, TheoryError, Tuning, Verdict};

use super::oracle::{self, Row};
use super::random::{Atom, Dice, Family, Shape};

/// Prints a call, if the run is the replay of a failure.
macro_rules! trace {
    ($host:expr, $($format:tt)*) => {
        if $host.traced {
            eprintln!($($format)*);
        }
    };
}

/// The shape of the atoms, and the numbers of Int and of Real variables.
pub type Kind = (Shape, usize, usize);

/// The literals of new atoms come after this number.
const FRESH: usize = 100;

/// A delivered literal whose explanation has to stay available.
#[derive(Clone, Copy)]
struct Propagation {
    lit: Lit,
    level: usize,
    /// The length of the trail at the last check before the delivery.
    known: usize,
}

#[derive(Clone, Copy)]
struct Scope {
    /// The scope's own level.
    level: usize,
    atoms: usize,
    vars: usize,
    shared: usize,
}

/// How much has been judged.
#[derive(Debug, Default)]
pub struct Tally {
    pub conflicts: usize,
    pub explanations: usize,
    pub models: usize,
    pub splits: usize,
    pub lemmas: usize,
    pub parted: usize,
    pub implied: usize,
}

/// A theory, beside a plain record of what it has been told.
pub struct Host<'a> {
    pub dice: Dice,
    family: Family,
    theory: Theory,
    /// The random literals are those up to this number; the walls of the box come after them, and then new atoms.
    pub lits: usize,
    /// Whether a literal may imply several constraints.
    several: bool,
    /// Whether it gives the theory literals for new atoms.
    obliging: bool,
    traced: bool,
    atoms: Vec<(Lit, Constraint)>,
    /// Each true literal, with its level.
    trail: Vec<(Lit, usize)>,
    shared: Vec<Expr>,
    checked: usize,
    level: usize,
    scopes: Vec<Scope>,
    propagations: Vec<Propagation>,
    pub tally: &'a mut Tally,
}

fn lit(number: usize) -> Lit {
    Lit::from_dimacs(number as i32).unwrap()
}

impl<'a> Host<'a> {
    pub fn new((shape, ints, reals): Kind, seed: u64, tuning: Tuning, traced: bool, tally: &'a mut Tally) -> Self {
        let mut dice = Dice::new(seed);
        let family = Family::new(shape, ints, reals, &mut dice);
        let mut host = Self {
            theory: family.theory(),
            family,
            lits: 5 * (ints + reals),
            several: dice.one_in(5),
            obliging: seed % 2 == 1,
            traced,
            dice,
            atoms: Vec::new(),
            trail: Vec::new(),
            shared: Vec::new(),
            checked: 0,
            level: 0,
            scopes: Vec::new(),
            propagations: Vec::new(),
            tally,
        };
        host.theory.set_tuning(tuning.with_audit(true));
        for (index, wall) in host.family.walls().into_iter().enumerate() {
            host.register(lit(host.lits + 1 + index), wall);
            host.assign(lit(host.lits + 1 + index));
        }
        (0..host.dice.below(2 * host.lits)).for_each(|_| host.register_any());
        host
    }

    fn any_lit(&mut self) -> Lit {
        let lit = lit(1 + self.dice.below(self.lits));
        if self.dice.one_in(2) { lit } else { !lit }
    }

    fn position(&self, lit: Lit) -> Option<usize> {
        self.trail.iter().position(|entry| entry.0 == lit)
    }

    fn is_assigned(&self, lit: Lit) -> bool {
        self.position(lit).or(self.position(!lit)).is_some()
    }

    fn constraints(&self, lit: Lit) -> impl Iterator<Item = &Constraint> {
        self.atoms.iter().filter(move |atom| atom.0 == lit).map(|atom| &atom.1)
    }

    fn rows(&self, lits: impl Iterator<Item = Lit>) -> Vec<Row> {
        lits.flat_map(|lit| self.constraints(lit)).map(|row| self.family.tightened(row)).collect()
    }

    pub fn has_scope(&self) -> bool {
        !self.scopes.is_empty()
    }

    /// The lowest level to which the host may backtrack.
    fn base(&self) -> usize {
        self.scopes.last().map_or(0, |scope| scope.level)
    }

    fn register(&mut self, lit: Lit, Atom { constraint, both }: Atom) {
        trace!(self, "register {lit}: {constraint}, both: {both}");
        if !both {
            self.atoms.push((lit, constraint.clone()));
            return self.theory.register(lit, constraint).unwrap();
        }
        let pair = [(lit, constraint.clone()), (!lit, constraint.negated())];
        if let Err(error) = self.theory.register_both(lit, constraint) {
            assert_eq!(error, TheoryError::NotNegatable(lit));
            let is_conflict = |(lit, row): &(Lit, Constraint)| {
                !oracle::is_feasible(&[self.rows([*lit].into_iter()), vec![self.family.tightened(row)]].concat())
            };
            return assert!(pair.iter().any(is_conflict), "both polarities of {lit} can hold");
        }
        self.atoms.extend(pair);
    }

    pub fn register_any(&mut self) {
        let (lit, mut atom) = (self.any_lit(), self.family.atom(&mut self.dice));
        let room = 1 + usize::from(self.several);
        atom.both &= self.constraints(!lit).count() < room;
        if self.constraints(lit).count() < room {
            self.register(lit, atom);
        }
    }

    fn assign(&mut self, lit: Lit) {
        if self.position(!lit).is_some() {
            return assert_eq!(self.theory.assign(lit), Err(TheoryError::Contradictory(lit)));
        }
        trace!(self, "assign {lit}");
        self.theory.assign(lit).unwrap();
        if self.position(lit).is_none() {
            self.trail.push((lit, self.level));
        }
    }

    fn open_level(&mut self) {
        trace!(self, "open_level");
        self.theory.open_level();
        self.level += 1;
    }

    fn forget_above(&mut self, level: usize) {
        self.level = level;
        self.trail.retain(|entry| entry.1 <= level);
        self.checked = self.checked.min(self.trail.len());
        self.propagations.retain(|propagation| propagation.level <= level);
    }

    fn backtrack(&mut self, level: usize) {
        if !(self.base()..=self.level).contains(&level) {
            return assert_eq!(self.theory.backtrack(level), Err(TheoryError::BadLevel(level)));
        }
        trace!(self, "backtrack {level}");
        self.theory.backtrack(level).unwrap();
        self.forget_above(level);
    }

    pub fn push(&mut self) {
        trace!(self, "push");
        self.theory.push();
        self.level += 1;
        self.scopes.push(Scope {
            level: self.level,
            atoms: self.atoms.len(),
            vars: self.family.vars.len(),
            shared: self.shared.len(),
        });
    }

    pub fn pop(&mut self) {
        let Some(scope) = self.scopes.pop() else {
            return assert_eq!(self.theory.pop(), Err(TheoryError::NoScope));
        };
        trace!(self, "pop");
        self.theory.pop().unwrap();
        self.forget_above(scope.level - 1);
        self.atoms.truncate(scope.atoms);
        self.shared.truncate(scope.shared);
        self.family.vars.truncate(scope.vars);
    }

    /// Takes the propagations. Most are assigned, and some are ignored or contradicted.
    fn propagate(&mut self) {
        while let Some(lit) = self.theory.next_propagation() {
            assert!(!self.is_assigned(lit), "{lit} is assigned already");
            self.propagations.push(Propagation { lit, level: self.level, known: self.checked });
            match self.dice.below(8) {
                0 => self.assign(!lit),
                1 | 2 => {}
                _ => self.assign(lit),
            }
        }
    }

    fn explain_any(&mut self) {
        if self.propagations.is_empty() {
            return;
        }
        let Propagation { lit, known, .. } = self.dice.pick(&self.propagations);
        trace!(self, "explain {lit}");
        let clause = self.theory.explain(lit).unwrap().to_vec();
        assert_eq!(clause[0], lit);
        for &reason in &clause[1..] {
            assert!(self.position(!reason).is_some_and(|at| at < known), "{reason} is too late for {lit}");
        }
        assert!(!self.judge_clause(&clause), "an explanation needs rounding");
        self.tally.explanations += 1;
    }

    /// The clause is valid and its certificate right. Returns whether it needs rounding.
    fn judge_clause(&self, clause: &[Lit]) -> bool {
        assert!((1..clause.len()).all(|at| !clause[..at].contains(&clause[at])), "{clause:?} has a repeat");
        let rows = self.rows(clause.iter().map(|&lit| !lit));
        let (rounded, windows) = (oracle::is_feasible(&rows), self.family.windows());
        if rounded {
            assert!(!windows.is_empty(), "{clause:?} is not valid: {rows:?}");
            assert_eq!(oracle::greatest_within(&rows, &windows, &[]), None, "{clause:?} is not valid");
        }
        let conflict = self.theory.certify(clause).unwrap();
        assert_eq!(conflict.needs_rounding(), rounded);
        assert!(conflict.sources().iter().all(|&source| clause.contains(&!source)));
        if let Some(certificate) = conflict.certificate() {
            oracle::judge_multipliers(certificate);
            for entry in certificate.entries() {
                assert!(self.rows([entry.source].into_iter()).contains(&Row::from(&entry.row)));
            }
        }
        rounded
    }

    /// A valid clause with idle literals added loses enough to be minimal.
    fn judge_minimize(&mut self, clause: &[Lit]) {
        let mut padded = clause.to_vec();
        for _ in 0..3 {
            let lit = self.any_lit();
            padded.extend((!padded.contains(&lit)).then_some(lit));
        }
        let needed = self.theory.minimize(&padded).unwrap();
        padded.retain(|lit| needed.contains(lit));
        assert_eq!(needed, padded);
        if !self.judge_clause(&needed) && !self.several {
            oracle::judge_minimal(&self.rows(needed.iter().map(|&lit| !lit)));
        }
    }

    /// Makes a call in which the theory may ask for literals, and records what those stand for.
    fn asking<T>(&mut self, call: impl FnOnce(&mut Theory, &mut dyn FnMut(&Constraint) -> Option<Lit>) -> T) -> T {
        call(&mut self.theory, &mut |constraint| {
            let lit = lit(FRESH + 1 + self.atoms.len());
            trace!(self, "new atom {lit}: {constraint}");
            self.atoms.extend([(!lit, constraint.negated()), (lit, constraint.clone())]);
            Some(lit)
        })
    }

    /// A final check in which the host takes either side of each split.
    fn split_until_decided(&mut self) -> Verdict {
        for _ in 0..1000 {
            self.checked = self.trail.len();
            if let Some(verdict) = self.asking(|theory, fresh| theory.final_check_or_split(fresh)) {
                return verdict;
            }
            let (lit, side) = self.atoms.last().unwrap().clone();
            assert!(side.terms().iter().all(|(var, factor)| self.family.is_int(*var) && factor.is_integer()), "{side}");
            assert_eq!(self.theory.model().err(), Some(TheoryError::NoModel));
            self.tally.splits += 1;
            self.open_level();
            let lit = if self.dice.one_in(2) { lit } else { !lit };
            self.assign(lit);
        }
        panic!("the splits do not end inside a box");
    }

    fn judge_lemmas(&mut self, conflict: &[Lit]) {
        let base = self.dice.below(2);
        trace!(self, "lemmas above {base}");
        for lemma in self.asking(|theory, fresh| theory.lemmas(conflict, base, fresh)) {
            assert!(!self.judge_clause(&lemma), "a lemma needs rounding");
            self.tally.lemmas += 1;
        }
    }

    fn judge_conflict(&mut self, clause: &[Lit], complete: bool) {
        assert!(clause.iter().all(|&lit| self.position(!lit).is_some()), "{clause:?} is not false");
        assert_eq!(self.theory.model().err(), Some(TheoryError::NoModel));
        if self.judge_clause(clause) {
            assert!(complete, "only a final check rounds");
        } else if !self.several {
            oracle::judge_minimal(&self.rows(clause.iter().map(|&lit| !lit)));
        }
        if self.dice.one_in(8) {
            self.judge_minimize(clause);
        }
        if self.obliging {
            self.judge_lemmas(clause);
        }
        self.tally.conflicts += 1;
    }

    /// A variable, a constant, a difference, or the left side of an atom less its bound.
    fn any_term(&mut self) -> Expr {
        let [x, y] = [(); 2].map(|()| self.dice.pick(&self.family.vars).0);
        let constant = self.dice.below(3) as i64;
        match self.dice.below(6) {
            0 => constant.into(),
            1 => x - y + constant,
            2 if !self.atoms.is_empty() => {
                let row = &self.atoms[self.dice.below(self.atoms.len())].1;
                row.terms().iter().map(|(var, factor)| factor * *var).sum::<Expr>() - row.bound()
            }
            _ => x.into(),
        }
    }

    /// Whether the rows of some literals make two terms equal over the reals.
    fn implies_equal(&self, lits: impl Iterator<Item = Lit>, left: &Expr, right: &Expr) -> bool {
        let (rows, difference) = (self.rows(lits), left.clone() - right.clone());
        let allows = |row: Constraint| oracle::is_feasible(&[&rows[..], &[Row::from(&row)]].concat());
        !allows(difference.clone().lt(0)) && !allows(difference.gt(0))
    }

    /// The theory is free to ignore its own atoms.
    fn given(&self) -> impl Iterator<Item = Lit> {
        self.trail.iter().map(|entry| entry.0).filter(|lit| lit.to_dimacs().abs() <= FRESH as i32)
    }

    /// The classes are those of the model, and the implied equalities are valid and connect all that they should.
    fn judge_shared_terms(&mut self) {
        while self.shared.len() < 5 {
            let term = self.any_term();
            trace!(self, "share {term}");
            assert_eq!(self.theory.share(term.clone()).unwrap().index(), self.shared.len());
            self.shared.push(term);
        }
        let before = self.theory.equal_in_model().unwrap();
        trace!(self, "implied_equalities");
        let mut roots = Vec::from_iter(0..self.shared.len());
        for found in self.theory.implied_equalities().unwrap() {
            let (left, right) = (found.left.index(), found.right.index());
            assert!(found.premises.iter().all(|&lit| self.position(lit).is_some()));
            assert!(self.implies_equal(found.premises.iter().copied(), &self.shared[left], &self.shared[right]));
            let (old, new) = (roots[right], roots[left]);
            assert_ne!(old, new, "{found:?} follows from the others");
            roots.iter_mut().filter(|root| **root == old).for_each(|root| *root = new);
            self.tally.implied += usize::from(!found.premises.is_empty());
        }
        let (classes, model) = (self.theory.equal_in_model().unwrap(), self.theory.model().unwrap().clone());
        let class_of = |term| classes.iter().position(|class| class.iter().any(|shared| shared.index() == term));
        self.tally.parted += usize::from(classes != before);
        for (right, other) in self.shared.iter().enumerate() {
            for (left, term) in self.shared[..right].iter().enumerate() {
                let is_equal = model.evaluate(term) == model.evaluate(other);
                assert_eq!(is_equal, class_of(left).is_some() && class_of(left) == class_of(right));
                let is_implied = is_equal && self.implies_equal(self.given(), term, other);
                assert_eq!(is_implied, roots[left] == roots[right], "{term} and {other}");
            }
        }
    }

    fn judge_range(&mut self) {
        let (var, rows) = (self.dice.pick(&self.family.vars).0, self.rows(self.given()));
        trace!(self, "range of {var}");
        assert_eq!(self.theory.greatest(var), Ok(oracle::greatest(&rows, var)));
        let allows = |row: Constraint| oracle::is_feasible(&[&rows[..], &[Row::from(&row)]].concat());
        match self.theory.least(var).unwrap() {
            Least::Exactly(least) => assert!(allows(var.le(&least)) && !allows(var.lt(&least))),
            Least::Above(least) => {
                let close = &least + Rational::new(1, 1 << 60);
                assert!(!allows(var.le(&least)) && allows(var.le(&close)));
            }
            Least::Unbounded => {
                let far: Rational = "-1e100".parse().unwrap();
                assert!(allows(var.le(&far)));
            }
        }
    }

    fn judge_consistent(&mut self, complete: bool) {
        if self.dice.one_in(4) {
            self.judge_shared_terms();
        }
        if self.dice.one_in(8) && !self.obliging {
            self.judge_range();
        }
        let model = self.theory.model().unwrap().clone();
        oracle::judge_model(&self.rows(self.given()), &model);
        for &(var, int) in &self.family.vars {
            assert_eq!(self.theory.value(var).as_ref(), Ok(&model[var]));
            assert!(model[var].is_integer() || !(int && complete), "{var} is not whole in {model:?}");
        }
        let lit = self.any_lit();
        let (registered, phase) = (self.constraints(lit).next().is_some(), self.theory.suggest_phase(lit));
        assert_eq!(phase.is_some(), registered || self.constraints(!lit).next().is_some());
        // Beside other rows, the phases follow the greatest solution of the Horn ones.
        let horn = !matches!(self.family.shape, Shape::Outside | Shape::NearlyHorn | Shape::Linear);
        assert!(phase == Some(true) || !(horn && registered && self.position(lit).is_some()));
        self.tally.models += usize::from(complete);
    }

    /// Returns false for a conflict at level 0.
    pub fn check(&mut self, complete: bool) -> bool {
        self.checked = self.trail.len();
        trace!(self, "check, final: {complete}");
        let verdict = match complete {
            true if self.obliging => self.split_until_decided(),
            true => self.theory.final_check(),
            false => self.theory.check(),
        };
        trace!(self, "  {verdict:?}");
        match verdict {
            Verdict::Consistent => {
                self.judge_consistent(complete);
                if !self.dice.one_in(8) {
                    self.propagate();
                }
            }
            Verdict::Conflict(clause) => {
                self.judge_conflict(&clause, complete);
                self.explain_any();
                let levels = self.trail.iter().filter(|entry| clause.contains(&!entry.0)).map(|entry| entry.1);
                match levels.max().unwrap() {
                    0 => return false,
                    // A host may go on without resolving a conflict.
                    _ if self.dice.one_in(8) => {}
                    level if level <= self.base() => self.pop(),
                    level => self.backtrack(level - 1),
                }
            }
            Verdict::Unknown(reason) => panic!("{reason}"),
        }
        true
    }

    /// Returns false if there is no use in going on.
    pub fn step(&mut self) -> bool {
        match self.dice.below(64) {
            0..24 => {
                if self.dice.one_in(2) {
                    self.open_level();
                }
                let lit = self.any_lit();
                self.assign(lit);
            }
            24..40 => return self.check(false),
            40..44 => return self.check(true),
            44..49 => self.register_any(),
            49..56 => self.explain_any(),
            56..59 => {
                let level = self.dice.below(self.level + 2);
                self.backtrack(level);
            }
            59 => self.propagate(),
            60 if self.scopes.len() < 3 => self.push(),
            61 => self.pop(),
            // A new Int variable would be outside the box.
            62 if 3 * self.family.vars.len() < self.lits => {
                let int = self.family.vars[0].1 && self.family.windows().is_empty();
                trace!(self, "new variable, Int: {int}");
                self.family.add_var(&mut self.theory, int);
            }
            _ => {}
        }
        assert_eq!(self.theory.level(), self.level);
        true
    }

    /// A few decisions, as a search makes them, and then a check.
    pub fn search_step(&mut self) {
        self.open_level();
        for _ in 0..3 {
            let lit = self.any_lit();
            self.assign(lit);
        }
        let complete = self.dice.one_in(8);
        assert!(self.check(complete), "level 0 has nothing that could conflict");
        if self.dice.one_in(3) {
            let level = self.base() + self.dice.below(self.level + 1 - self.base());
            self.backtrack(level);
        }
    }
}
