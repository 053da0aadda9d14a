//! A host that calls the plugin at random, within the protocol, with every answer judged by the oracle.
//!
//! The seeds are fixed. `GAINFREE_CASES=100 cargo test --test theory_properties` runs 100 times as many.

#[path = "support/oracle.rs"]
mod oracle;
#[path = "support/random.rs"]
mod random;

use gainfree::{Constraint, Lit, Theory, TheoryError, Unknown, Verdict};
use oracle::Row;
use random::{Atom, Dice, Family, Shape, seeds};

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
}

/// How much has been judged.
#[derive(Debug, Default)]
struct Tally {
    conflicts: usize,
    explanations: usize,
    models: usize,
}

/// A theory, beside a plain record of what it has been told.
struct Host<'a> {
    dice: Dice,
    family: Family,
    theory: Theory,
    /// The random literals are those up to this number; the walls of the box come after them.
    lits: usize,
    /// Whether a literal may imply several constraints.
    several: bool,
    atoms: Vec<(Lit, Constraint)>,
    /// Each true literal, with its level.
    trail: Vec<(Lit, usize)>,
    checked: usize,
    level: usize,
    scopes: Vec<Scope>,
    propagations: Vec<Propagation>,
    tally: &'a mut Tally,
}

fn lit(number: usize) -> Lit {
    Lit::from_dimacs(number as i32).unwrap()
}

impl<'a> Host<'a> {
    fn new(shape: Shape, ints: usize, reals: usize, seed: u64, tally: &'a mut Tally) -> Self {
        let mut dice = Dice::new(seed);
        let family = Family::new(shape, ints, reals, &mut dice);
        let mut host = Self {
            theory: family.theory(),
            family,
            lits: 5 * (ints + reals),
            several: dice.one_in(5),
            dice,
            atoms: Vec::new(),
            trail: Vec::new(),
            checked: 0,
            level: 0,
            scopes: Vec::new(),
            propagations: Vec::new(),
            tally,
        };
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

    /// The lowest level to which the host may backtrack.
    fn floor(&self) -> usize {
        self.scopes.last().map_or(0, |scope| scope.level)
    }

    fn register(&mut self, lit: Lit, Atom { constraint, both }: Atom) {
        self.atoms.push((lit, constraint.clone()));
        if both {
            self.atoms.push((!lit, constraint.negated()));
            self.theory.register_both(lit, constraint).unwrap();
        } else {
            self.theory.register(lit, constraint).unwrap();
        }
    }

    fn register_any(&mut self) {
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
        self.theory.assign(lit).unwrap();
        if self.position(lit).is_none() {
            self.trail.push((lit, self.level));
        }
    }

    fn open_level(&mut self) {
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
        if !(self.floor()..=self.level).contains(&level) {
            return assert_eq!(self.theory.backtrack(level), Err(TheoryError::BadLevel(level)));
        }
        self.theory.backtrack(level).unwrap();
        self.forget_above(level);
    }

    fn push(&mut self) {
        self.theory.push();
        self.level += 1;
        self.scopes.push(Scope { level: self.level, atoms: self.atoms.len(), vars: self.family.vars.len() });
    }

    fn pop(&mut self) {
        let Some(scope) = self.scopes.pop() else {
            return assert_eq!(self.theory.pop(), Err(TheoryError::NoScope));
        };
        self.theory.pop().unwrap();
        self.forget_above(scope.level - 1);
        self.atoms.truncate(scope.atoms);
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
        let conflict = match self.theory.certify(clause) {
            // Rows beside those of the conflict may call for other signs.
            Err(TheoryError::NoConflict) if self.several && self.family.shape == Shape::Outside => {
                return rounded;
            }
            result => result.unwrap(),
        };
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

    fn judge_conflict(&mut self, clause: &[Lit], complete: bool) {
        assert!(clause.iter().all(|&lit| self.position(!lit).is_some()), "{clause:?} is not false");
        assert_eq!(self.theory.model().err(), Some(TheoryError::NoModel));
        if self.judge_clause(clause) {
            assert!(complete, "only a final check rounds");
        } else if !self.several {
            oracle::judge_minimal(&self.rows(clause.iter().map(|&lit| !lit)));
        }
        self.tally.conflicts += 1;
    }

    fn judge_consistent(&mut self, complete: bool) {
        let (model, horn) = (self.theory.model().unwrap().clone(), self.family.shape != Shape::Outside);
        if complete || horn {
            oracle::judge_model(&self.rows(self.trail.iter().map(|entry| entry.0)), &model);
        }
        for &(var, int) in &self.family.vars {
            assert_eq!(self.theory.value(var).as_ref(), Ok(&model[var]));
            assert!(model[var].is_integer() || !(int && complete), "{var} is not whole in {model:?}");
        }
        let lit = self.any_lit();
        let (registered, phase) = (self.constraints(lit).next().is_some(), self.theory.suggest_phase(lit));
        assert_eq!(phase.is_some(), registered || self.constraints(!lit).next().is_some());
        assert!(phase == Some(true) || !(horn && registered && self.position(lit).is_some()));
        self.tally.models += usize::from(complete);
    }

    /// Returns false for a conflict at level 0.
    fn check(&mut self, complete: bool) -> bool {
        self.checked = self.trail.len();
        match if complete { self.theory.final_check() } else { self.theory.check() } {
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
                    level if level <= self.floor() => self.pop(),
                    level => self.backtrack(level - 1),
                }
            }
            Verdict::Unknown(reason) => {
                assert!(complete && self.family.shape == Shape::Outside, "{reason}");
                assert!(matches!(reason, Unknown::NotHorn(_)), "{reason}");
                assert_eq!(self.theory.model().err(), Some(TheoryError::NoModel));
            }
        }
        true
    }

    /// Returns false if there is no use in going on.
    fn step(&mut self) -> bool {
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
                self.family.add_var(&mut self.theory, int);
            }
            _ => {}
        }
        assert_eq!(self.theory.level(), self.level);
        true
    }

    /// A few decisions, as a search makes them, and then a check.
    fn search_step(&mut self) {
        self.open_level();
        for _ in 0..3 {
            let lit = self.any_lit();
            self.assign(lit);
        }
        let complete = self.dice.one_in(8);
        assert!(self.check(complete), "level 0 has nothing that could conflict");
        if self.dice.one_in(3) {
            let level = self.floor() + self.dice.below(self.level + 1 - self.floor());
            self.backtrack(level);
        }
    }
}

fn short_runs(shape: Shape, ints: usize, reals: usize) {
    let mut tally = Tally::default();
    for seed in seeds(100) {
        let mut host = Host::new(shape, ints, reals, seed, &mut tally);
        if (0..250).all(|_| host.step()) {
            while !host.scopes.is_empty() {
                host.pop();
                host.check(true);
            }
        }
    }
    assert!(tally.conflicts >= 100 && tally.explanations >= 100 && tally.models >= 100, "{tally:?}");
}

/// One theory lives through thousands of conflicts, since the plugin changes its techniques as they add up.
fn long_runs(shape: Shape, ints: usize, reals: usize) {
    for seed in seeds(2) {
        let mut tally = Tally::default();
        let mut host = Host::new(shape, ints, reals, seed, &mut tally);
        for _ in 0..100_000 {
            if host.scopes.is_empty() {
                host.push();
                (0..2 * host.lits).for_each(|_| host.register_any());
            }
            match host.dice.below(2000) {
                _ if host.tally.conflicts >= 3000 => break,
                0 => host.pop(),
                1..20 => host.register_any(),
                _ => host.search_step(),
            }
        }
        assert!(tally.conflicts >= 3000 && tally.explanations >= 100, "{tally:?}");
    }
}

macro_rules! families {
    ($($name:ident: $runs:ident, $shape:ident, $ints:literal Int, $reals:literal Real;)*) => {$(
        #[test]
        fn $name() {
            $runs(Shape::$shape, $ints, $reals);
        }
    )*};
}

families! {
    int_differences: short_runs, Difference, 5 Int, 0 Real;
    real_differences: short_runs, Difference, 0 Int, 5 Real;
    differences_of_both_sorts: short_runs, Difference, 3 Int, 3 Real;
    int_differences_then_more: short_runs, NearlyDifference, 5 Int, 0 Real;
    real_differences_then_more: short_runs, NearlyDifference, 0 Int, 4 Real;
    unit_positive_integers: short_runs, UnitPositive, 4 Int, 0 Real;
    gain_cycles: short_runs, Horn, 0 Int, 4 Real;
    boxed_integers: short_runs, Horn, 3 Int, 0 Real;
    boxed_mixed: short_runs, Horn, 2 Int, 2 Real;
    beyond_horn: short_runs, Outside, 1 Int, 3 Real;
    long_int_differences: long_runs, Difference, 8 Int, 0 Real;
    long_real_differences: long_runs, Difference, 0 Int, 8 Real;
    long_gain_cycles: long_runs, Horn, 0 Int, 4 Real;
}
