//! Seeded systems with gain cycles just large enough to be guessed in floats and solved by lifting.
//!
//! Eliminating their variables would take too long. So each answer is judged by its evidence, in the arithmetic of
//! `num-rational`: a model by substitution, a conflict by its sum, and a greatest value by one of each.

#[path = "support/oracle.rs"]
mod oracle;
#[path = "support/random.rs"]
mod random;

use gainfree::{Conflict, Constraint, End, Expr, Greatest, Handle, Outcome, Rational, System, Tuning, Var};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use oracle::Row;
use random::{Dice, seeds};

const STATES: usize = 40;

/// A system, beside a plain record of its rows.
struct Process {
    system: System,
    vars: Vec<Var>,
    rows: Vec<(Handle, Constraint)>,
}

impl Process {
    fn new(rows: impl IntoIterator<Item = Constraint>) -> Self {
        let mut system = System::new();
        let vars = (0..STATES).map(|_| system.real_var()).collect();
        let rows = rows.into_iter().map(|row| (system.assert(row.clone()).unwrap(), row)).collect();
        Self { system, vars, rows }
    }

    fn assert(&mut self, row: Constraint) {
        self.rows.push((self.system.assert(row.clone()).unwrap(), row));
    }

    /// Judges the evidence, and returns the conflict if there is one.
    fn check(&mut self) -> Option<Conflict<Handle>> {
        match self.system.check() {
            Outcome::Feasible => {
                let rows: Vec<Row> = self.rows.iter().map(|row| Row::from(&row.1)).collect();
                oracle::judge_model(&rows, &self.system.model().unwrap());
                None
            }
            Outcome::Infeasible(conflict) => {
                self.judge_sum(&conflict);
                Some(conflict)
            }
            Outcome::Unknown(reason) => panic!("{reason}"),
        }
    }

    fn judge_sum(&self, conflict: &Conflict<Handle>) {
        let (mut left, mut right, mut strict) = (vec![BigRational::zero(); STATES], BigRational::zero(), false);
        for entry in conflict.certificate().unwrap().entries() {
            let (row, multiplier) = (self.row(entry.source), BigRational::from(&entry.multiplier));
            assert!(multiplier.is_positive());
            for (var, coefficient) in row.terms() {
                left[var.index()] += &multiplier * BigRational::from(coefficient);
            }
            right += multiplier * BigRational::from(row.bound());
            strict |= row.is_strict();
        }
        assert!(left.iter().all(Zero::is_zero) && (right.is_negative() || (right.is_zero() && strict)));
    }

    fn row(&self, handle: Handle) -> &Constraint {
        &self.rows.iter().find(|row| row.0 == handle).expect("an active row").1
    }

    /// Whether the rows are feasible. A conflict has to be so without one of its rows, chosen at random.
    fn is_feasible(&mut self, dice: &mut Dice) -> bool {
        let Some(conflict) = self.check() else { return true };
        let spare = dice.pick(conflict.sources());
        let rest = conflict.sources().iter().filter(|&&handle| handle != spare);
        assert_eq!(Self::new(rest.map(|&handle| self.row(handle).clone())).check(), None);
        false
    }

    fn allows(&mut self, row: Constraint, dice: &mut Dice) -> bool {
        self.system.push();
        self.assert(row);
        let feasible = self.is_feasible(dice);
        self.rows.pop();
        self.system.pop().unwrap();
        feasible
    }

    /// Judges the answer and one greatest value.
    fn judge(&mut self, dice: &mut Dice) -> bool {
        if !self.is_feasible(dice) {
            return false;
        }
        let var = dice.pick(&self.vars);
        let (allowed, refuted) = match self.system.greatest(var).unwrap() {
            Greatest::Exactly(value) => (var.ge(&value), Some(var.gt(value))),
            Greatest::Below(value) => (var.ge(&value - Rational::new(1, i64::MAX)), Some(var.ge(value))),
            Greatest::Unbounded => (var.ge(i64::MAX), None),
        };
        let certificate = self.system.certify(var, End::Greatest);
        assert_eq!(certificate.as_ref().map(|proof| proof.bound().negated()), refuted);
        if let Some(certificate) = certificate {
            oracle::judge_bound(&certificate, |_| false);
            assert!(certificate.entries().iter().all(|entry| entry.row == *self.row(entry.source)));
        }
        assert!(self.allows(allowed, dice));
        assert!(refuted.is_none_or(|row| !self.allows(row, dice)));
        true
    }
}

/// What the rows of one process have in common.
struct Style {
    /// The sums of a row's weights, in thousandths.
    discounts: &'static [i64],
    least_cost: i64,
    /// Costs differ by multiples of this. Floats cannot tell the smallest from a tie.
    cost_step: Rational,
    strict: bool,
}

impl Style {
    fn new(dice: &mut Dice) -> Self {
        Self {
            discounts: dice.pick(&[&[900][..], &[999], &[1000], &[1000, 1000, 500], &[600, 1300], &[900, 1100, 1100]]),
            least_cost: dice.pick(&[1, -3, -20]),
            cost_step: Rational::new(1, dice.pick(&[1, 1, 1, 1 << 60])),
            strict: dice.one_in(3),
        }
    }

    fn action(&self, head: Var, vars: &[Var], dice: &mut Dice) -> Constraint {
        let cost = Rational::from(self.least_cost) + Rational::from(dice.below(20) as i64) * &self.cost_step;
        let weight = Rational::new(dice.pick(self.discounts), 4000);
        let right = (0..4).map(|_| &weight * dice.pick(vars)).sum::<Expr>() + cost;
        if self.strict && dice.one_in(4) { head.lt(right) } else { head.le(right) }
    }
}

#[test]
fn every_answer_has_evidence_across_changes() {
    let mut answers = [0; 2];
    for seed in seeds(24) {
        let dice = &mut Dice::new(seed);
        let (mut process, style) = (Process::new([]), Style::new(dice));
        if seed % 2 == 1 {
            process.system.set_tuning(Tuning::shuffled(seed));
        }
        // A state without an action is unbounded, and so are those that cannot avoid it.
        let idle = dice.pick(&[0, 0, 2]);
        for head in process.vars.clone().into_iter().skip(idle).flat_map(|var| [var; 2]) {
            process.assert(style.action(head, &process.vars, dice));
        }
        answers[usize::from(process.judge(dice))] += 1;
        let (handle, _) = process.rows.swap_remove(dice.below(process.rows.len()));
        process.system.retract(handle).unwrap();
        process.assert(process.vars[0].le(-50));
        answers[usize::from(process.judge(dice))] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 4), "{answers:?}");
}
