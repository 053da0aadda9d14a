//! A small search over rows and equality atoms, with every answer judged by the oracle on each case of the
//! disequalities.

use gainfree::{Constraint, Expr, Lit, Theory, Tuning, Verdict};

use super::caller::Kind;
use super::oracle::{self, Row};
use super::random::{Dice, Family, seeds};

const EQUALITIES: usize = 4;

#[derive(Debug, Default)]
struct Tally {
    implied: usize,
    with_disequality: usize,
    models: usize,
}

struct Host<'a> {
    family: Family,
    theory: Theory,
    rows: Vec<(Lit, Constraint)>,
    /// Each with its left side less its right one.
    equalities: Vec<(Lit, Expr)>,
    /// The true literals. Each past the facts has a level of its own.
    trail: Vec<Lit>,
    facts: usize,
    vars: i32,
    tally: &'a mut Tally,
}

fn left_side(row: &Constraint) -> Expr {
    row.terms().iter().map(|(var, factor)| factor * *var).sum()
}

impl Host<'_> {
    fn new_lit(&mut self) -> Lit {
        self.vars += 1;
        Lit::from_dimacs(self.vars).unwrap()
    }

    fn register(&mut self, row: Constraint) -> Lit {
        let lit = self.new_lit();
        self.theory.register(lit, row.clone()).unwrap();
        self.rows.push((lit, row));
        lit
    }

    /// An equality, and rows that can make it true.
    fn add_equality(&mut self, dice: &mut Dice) {
        let row = self.family.atom(dice).constraint;
        let (lit, left, right) = (self.new_lit(), left_side(&row), Expr::from(dice.below(2) as i64));
        self.theory.register_equality(lit, left.clone(), right.clone()).unwrap();
        self.rows.extend([(lit, left.clone().le(right.clone())), (lit, left.clone().ge(right.clone()))]);
        self.equalities.push((lit, left.clone() - right.clone()));
        self.register(left.clone().le(right.clone() + dice.below(2) as i64));
        self.register(left.ge(right));
    }

    fn rows(&self, lits: &[Lit]) -> Vec<Row> {
        self.rows.iter().filter(|row| lits.contains(&row.0)).map(|row| self.family.tightened(&row.1)).collect()
    }

    /// Whether some case of the disequalities has a solution: over the reals, or a `whole` one. Each case is tightened
    /// only then.
    fn has_solution(&self, lits: &[Lit], whole: bool) -> bool {
        let denied = Vec::from_iter(self.equalities.iter().filter(|each| lits.contains(&!each.0)).map(|each| &each.1));
        (0..1 << denied.len()).any(|less: usize| {
            let mut rows = self.rows(lits);
            for (index, &difference) in denied.iter().enumerate() {
                let case = if less >> index & 1 == 1 { difference.clone().lt(0) } else { difference.clone().gt(0) };
                rows.push(if whole { self.family.tightened(&case) } else { Row::from(&case) });
            }
            oracle::is_feasible(&rows)
                && (!whole || oracle::greatest_within(&rows, &self.family.windows(), &[]).is_some())
        })
    }

    fn judge_clause(&mut self, clause: &[Lit], is_conflict: bool) {
        let lits = Vec::from_iter(clause.iter().map(|&lit| !lit));
        assert!(lits.iter().skip(usize::from(!is_conflict)).all(|lit| self.trail.contains(lit)), "{clause:?}");
        assert!(!self.has_solution(&lits, true), "{clause:?} is not valid");
        assert!(self.theory.certify(clause).unwrap().sources().iter().all(|source| lits.contains(source)));
        if self.has_solution(&lits, false) {
            return;
        }
        if self.equalities.iter().any(|each| clause.contains(&each.0)) {
            for certificate in self.theory.certify_equality(clause).unwrap() {
                oracle::judge_multipliers(&certificate);
            }
            self.tally.with_disequality += usize::from(is_conflict);
        }
        for spare in 0..if is_conflict { lits.len() } else { 0 } {
            let rest = [&lits[..spare], &lits[spare + 1..]].concat();
            assert!(self.has_solution(&rest, false), "{clause:?} is not minimal");
        }
    }

    fn decide(&mut self, lit: Lit) {
        self.theory.open_level();
        self.theory.assign(lit).unwrap();
        self.trail.push(lit);
    }

    fn is_open(&self, lit: Lit) -> bool {
        !self.trail.contains(&lit) && !self.trail.contains(&!lit)
    }

    /// Every open equality that the rows imply is propagated.
    fn judge_propagations(&mut self) {
        let propagated = Vec::from_iter(std::iter::from_fn(|| self.theory.next_propagation()));
        for &lit in &propagated {
            let clause = self.theory.explain(lit).unwrap().to_vec();
            self.judge_clause(&clause, false);
        }
        for lit in Vec::from_iter(self.equalities.iter().map(|each| each.0)) {
            if self.is_open(lit) && !self.has_solution(&[&self.trail[..], &[!lit]].concat(), false) {
                assert!(self.theory.explain(lit).is_ok(), "{lit} is implied");
                self.tally.implied += 1;
            }
        }
    }

    fn final_check(&mut self, takes_splits: bool, dice: &mut Dice) -> Verdict {
        for _ in 0..1000 {
            let (lit, mut branch) = (self.new_lit(), None);
            let fresh = |row: &Constraint| {
                branch = Some(row.clone());
                takes_splits.then_some(lit)
            };
            if let Some(verdict) = self.theory.final_check_or_split(fresh) {
                return verdict;
            }
            let branch = branch.unwrap();
            self.rows.extend([(!lit, branch.negated()), (lit, branch)]);
            self.decide(if dice.one_in(2) { lit } else { !lit });
        }
        panic!("the splits do not end");
    }

    fn judge_model(&mut self, given: &[Lit]) {
        self.theory.separate().unwrap();
        let model = self.theory.model().unwrap().clone();
        oracle::judge_model(&self.rows(given), &model);
        assert!(self.equalities.iter().all(|each| !given.contains(&!each.0) || !model.evaluate(&each.1).is_zero()));
        assert!(self.family.vars.iter().all(|&(var, int)| !int || model[var].is_integer()));
        self.tally.models += 1;
    }

    fn search(&mut self, takes_splits: bool, dice: &mut Dice) {
        let own = self.vars as usize;
        for _ in 0..40 {
            let lit = match dice.below(3) {
                0 => !self.equalities[dice.below(EQUALITIES)].0,
                _ => Lit::from_dimacs(1 + dice.below(own) as i32).unwrap(),
            };
            if self.is_open(lit) {
                self.decide(lit);
            }
            let (given, is_final) = (self.trail.clone(), dice.one_in(3));
            let verdict = if is_final { self.final_check(takes_splits, dice) } else { self.theory.check() };
            let mut kept = given.len();
            match verdict {
                Verdict::Consistent if is_final => self.judge_model(&given),
                Verdict::Consistent => self.judge_propagations(),
                Verdict::Conflict(clause) => {
                    self.judge_clause(&clause, true);
                    kept = self.facts + dice.below((given.len() - self.facts).max(1));
                }
                Verdict::Unknown(reason) => panic!("{reason}"),
            }
            self.trail.truncate(kept);
            self.theory.backtrack(kept - self.facts).unwrap();
        }
    }
}

pub fn searches((shape, ints, reals): Kind) {
    let mut tally = Tally::default();
    for seed in seeds(40) {
        let mut dice = Dice::new(seed);
        let family = Family::new(shape, ints, reals, &mut dice);
        let (theory, (rows, equalities, trail)) = (family.theory(), Default::default());
        let mut host = Host { family, theory, rows, equalities, trail, facts: 0, vars: 0, tally: &mut tally };
        host.theory.set_tuning(if seed % 4 < 2 { Tuning::default() } else { Tuning::shuffled(seed) }.with_audit(true));
        for wall in host.family.walls() {
            let lit = host.register(wall.constraint);
            host.theory.assign(lit).unwrap();
            host.trail.push(lit);
            host.facts += 1;
        }
        for _ in 0..EQUALITIES {
            host.add_equality(&mut dice);
            host.register(host.family.atom(&mut dice).constraint);
        }
        for (var, _) in host.family.vars.clone() {
            host.theory.share(var).unwrap();
        }
        host.search(seed % 2 == 1, &mut dice);
    }
    assert!(tally.implied >= 10 && tally.with_disequality >= 10 && tally.models >= 100, "{tally:?}");
}
