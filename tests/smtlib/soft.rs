//! The least weight of soft assertions to give up.

#[path = "../support/oracle.rs"]
mod oracle;
#[path = "../support/random.rs"]
mod random;

use self::random::{Dice, seeds};
use crate::dialogue;

const FLAGS: usize = 6;

/// Each member names a flag, and the value that satisfies the clause.
struct Clause(Vec<(usize, bool)>);

impl Clause {
    fn new(dice: &mut Dice, len: usize) -> Self {
        Self((0..len).map(|_| (dice.below(FLAGS), dice.one_in(2))).collect())
    }

    fn holds(&self, bits: usize) -> bool {
        self.0.iter().any(|&(flag, value)| (bits >> flag & 1 == 1) == value)
    }

    fn text(&self) -> String {
        format!("(or false {})", String::from_iter(self.0.iter().map(|(flag, value)| format!("(= p{flag} {value})"))))
    }
}

fn numeral(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

#[test]
fn two_groups_reach_the_least_penalties_of_all_assignments() {
    for seed in seeds(150) {
        let dice = &mut Dice::new(seed);
        let mut script = String::from_iter((0..FLAGS).map(|flag| format!("(declare-const p{flag} Bool)")));
        let hard = Vec::from_iter((0..3).map(|_| Clause::new(dice, 3)));
        script.extend(hard.iter().map(|clause| format!("(assert {})", clause.text())));
        let groups = ["first", "second"].map(|group| {
            let soft = |index: usize| (Clause::new(dice, 1 + index % 2), dice.pick(&[1, 1, 1, 2, 3, 7, 0, -2]));
            let softs = Vec::from_iter((0..16).map(soft));
            for (clause, weight) in &softs {
                script += &format!("(assert-soft {} :weight {} :id {group})", clause.text(), numeral(*weight));
            }
            softs
        });
        let penalty = |softs: &[(Clause, i64)], bits| -> i64 {
            softs.iter().filter(|soft| !soft.0.holds(bits)).map(|soft| soft.1).sum()
        };
        let allowed = (0..1 << FLAGS).filter(|&bits| hard.iter().all(|clause| clause.holds(bits)));
        let least = allowed.map(|bits| [penalty(&groups[0], bits), penalty(&groups[1], bits)]).min().unwrap();
        let [first, second] = least.map(numeral);
        dialogue(&format!(
            "{script} (check-sat) (get-objectives) --> sat (objectives (first {first}) (second {second}) )"
        ));
    }
}

#[test]
fn independent_clashes_are_paid_for_one_by_one() {
    let pair = |i| format!("(declare-const x{i} Int) (assert-soft (< x{i} 0) :id g) (assert-soft (> x{i} 0) :id g)");
    let pairs = String::from_iter((0..60).map(pair));
    dialogue(&format!("{pairs} (check-sat) (get-objectives) --> sat (objectives (g 60) )"));
}
