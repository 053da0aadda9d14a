//! Rows with no literal: seeded sequences of facts, scopes and decisions, with each answer judged by its evidence.

#[path = "support/oracle.rs"]
mod oracle;
#[path = "support/random.rs"]
mod random;

use gainfree::{Constraint, Expr, Lit, Source, Theory, Tuning, Var, Verdict};
use oracle::Row;
use random::{Dice, seeds};

const OPEN: i32 = 6;

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

/// A difference, a Horn row or any row, as `kind` is 0, 1 or 2.
fn row(kind: u64, vars: &[Var], dice: &mut Dice) -> Constraint {
    let mut right = Expr::from(dice.below(9) as i64 - 3) + dice.pick(vars);
    if kind > 0 && dice.one_in(2) {
        right += dice.pick(vars) * dice.pick(if kind == 1 { &[1, 2] } else { &[1, -2] });
    }
    dice.pick(vars).le(right)
}

/// The clause is refuted by its own rows and facts, as they were given.
fn judge(theory: &Theory, clause: &[Lit], facts: &[Constraint]) -> Vec<usize> {
    assert!(clause.iter().all(|lit| lit.to_dimacs().abs() <= OPEN), "{clause:?}");
    let conflict = theory.certify_with_facts(clause).unwrap();
    let mut used = Vec::new();
    oracle::judge_multipliers(conflict.certificate().unwrap());
    for entry in conflict.certificate().unwrap().entries() {
        match entry.source {
            Source::Lit(lit) => assert!(clause.contains(&!lit)),
            Source::Fact(fact) => {
                assert_eq!(Row::from(&entry.row), Row::from(&facts[fact.index()]));
                used.push(fact.index());
            }
        }
    }
    used.sort_unstable();
    used
}

#[test]
fn facts_hold_at_every_level_until_their_scope_is_popped() {
    let mut conflicts = 0;
    for seed in seeds(120) {
        let (dice, mut theory) = (&mut Dice::new(seed), Theory::new());
        theory.set_tuning(if seed % 2 == 0 { Tuning::default() } else { Tuning::shuffled(seed) }.with_audit(true));
        let vars: Vec<Var> = (0..4).map(|_| theory.real_var()).collect();
        let atoms: Vec<Constraint> = (0..OPEN).map(|_| row(seed % 3, &vars, dice)).collect();
        for (number, atom) in (1..).zip(&atoms) {
            theory.register(lit(number), atom.clone()).unwrap();
        }
        let (mut facts, mut scopes, mut decided) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..30 {
            let step = dice.below(8);
            if step < 3 {
                theory.backtrack(scopes.len()).unwrap();
                decided.clear();
            }
            match step {
                0 => {
                    theory.push();
                    scopes.push(facts.len());
                }
                1 | 2 => {
                    if let Some(count) = scopes.pop() {
                        theory.pop().unwrap();
                        facts.truncate(count);
                    }
                }
                3 | 4 if facts.len() < 6 => {
                    facts.push(row(seed % 3, &vars, dice));
                    assert_eq!(theory.assert(facts[facts.len() - 1].clone()).unwrap().index(), facts.len() - 1);
                }
                _ => {
                    decided.push(dice.below(atoms.len()));
                    theory.open_level();
                    theory.assign(lit(decided[decided.len() - 1] as i32 + 1)).unwrap();
                }
            }
            let rows: Vec<Row> = facts.iter().chain(decided.iter().map(|&atom| &atoms[atom])).map(Row::from).collect();
            match theory.check() {
                Verdict::Consistent => {
                    oracle::judge_model(&rows, theory.model().unwrap());
                    while let Some(implied) = theory.next_propagation() {
                        let explanation = theory.explain(implied).unwrap().to_vec();
                        judge(&theory, &explanation, &facts);
                    }
                }
                Verdict::Conflict(clause) => {
                    let named: Vec<usize> = theory.conflict_facts().iter().map(|fact| fact.index()).collect();
                    assert_eq!(judge(&theory, &clause, &facts), named, "seed {seed}");
                    assert_eq!(theory.minimize(&clause), Ok(clause), "seed {seed}");
                    conflicts += usize::from(!named.is_empty());
                }
                Verdict::Unknown(reason) => panic!("{reason}"),
            }
        }
    }
    assert!(conflicts > 100, "{conflicts}");
}
