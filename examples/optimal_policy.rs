//! The best policy of a Markov decision process, with a certificate that no policy is cheaper.
//!
//! A machine is new, worn or broken. Each action has a cost and leads to the next state by chance, and later costs
//! count 9/10 as much. A state's least expected cost is at most that of each of its actions, which is a Horn row. The
//! greatest solution has those costs, and the reason of each is the action to take.

use gainfree::{End, Expr, Greatest, Rational, System, SystemError};

const STATES: [&str; 3] = ["new", "worn", "broken"];

/// A state, an action's name, its cost, and the chance of each next state in tenths.
const ACTIONS: [(usize, &str, i64, [i64; 3]); 6] = [
    (0, "run", 1, [7, 3, 0]),
    (1, "run", 3, [0, 6, 4]),
    (1, "service", 6, [8, 2, 0]),
    (2, "run", 10, [0, 0, 10]),
    (2, "repair", 15, [2, 7, 1]),
    (2, "replace", 25, [10, 0, 0]),
];

/// For each state, the best action and the expected cost.
fn best_policy() -> Result<Vec<(&'static str, Rational)>, SystemError> {
    let mut system = System::new();
    let costs = STATES.map(|_| system.real_var());
    let rows = system.assert_all(ACTIONS.map(|(state, _, cost, chances)| {
        let later = Expr::from_terms(costs.into_iter().zip(chances)) * Rational::new(9, 100);
        costs[state].le(later + cost)
    }))?;
    assert!(system.check().is_feasible());
    let action = |row| ACTIONS[rows.iter().position(|&other| other == row).expect("it is one of the rows")];

    let mut policy = Vec::new();
    for (state, var) in STATES.into_iter().zip(costs) {
        let Some(Greatest::Exactly(cost)) = system.greatest(var) else { unreachable!("discounted costs are bounded") };
        let (_, name, ..) = action(system.reason(var, End::Greatest).expect("a bound has a reason"));
        println!("when {state}: {name}, at an expected cost of {cost}, or {:.2}", cost.to_f64());
        policy.push((name, cost));
    }

    // The model shows that no policy costs less. The certificate shows that this one costs no more: each multiplier
    // is how often it takes an action, discounted.
    let certificate = system.certify(costs[0], End::Greatest).expect("a bound has a certificate");
    assert_eq!(certificate.verify(), Ok(()));
    println!("from new, these rows add up to {}:", certificate.bound());
    for entry in certificate.entries() {
        let (state, name, ..) = action(entry.source);
        println!("  {} times \"{name} when {}\": {}", entry.multiplier, STATES[state], entry.row);
    }
    Ok(policy)
}

fn main() -> Result<(), SystemError> {
    best_policy().map(drop)
}

#[test]
fn a_worn_machine_is_serviced() {
    let policy = best_policy().unwrap();
    assert_eq!(policy[..2], [("run", Rational::new(2440, 109)), ("service", Rational::new(2940, 109))]);
    assert_eq!(policy[2].0, "repair");
}
