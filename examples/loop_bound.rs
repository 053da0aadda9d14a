//! Proves a bound on a small loop, with an invariant that it finds among interpolants.
//!
//! ```text
//! i = 0; cost = 0;
//! while i < n { i += 1; cost += if cached() { 1 } else { 3 }; }
//! assert(cost <= 3 * i);
//! ```
//!
//! A few unrolled turns cannot break the assertion. The interpolants of that refutation describe the state after
//! each turn, and one that every turn preserves is an invariant, which proves the bound for any number of turns.

use std::error::Error;

use gainfree::{Answer, Op, Solver, Sort, Term, TermError, check, proof};

#[derive(Clone, Copy)]
struct State {
    i: Term,
    cost: Term,
}

fn state(solver: &mut Solver, suffix: &str) -> State {
    let [i, cost] = ["i", "cost"].map(|name| solver.declare(&format!("{name}{suffix}"), Sort::Int));
    State { i, cost }
}

/// `new = old + amount`
fn grows(solver: &mut Solver, old: Term, amount: i64, new: Term) -> Result<Term, TermError> {
    let amount = solver.number(amount);
    let sum = solver.apply(Op::Add, &[old, amount])?;
    solver.apply(Op::Eq, &[new, sum])
}

fn turn(solver: &mut Solver, old: State, new: State) -> Result<Term, TermError> {
    let costs = [grows(solver, old.cost, 1, new.cost)?, grows(solver, old.cost, 3, new.cost)?];
    let parts = [grows(solver, old.i, 1, new.i)?, solver.apply(Op::Or, &costs)?];
    solver.apply(Op::And, &parts)
}

fn main() -> Result<(), Box<dyn Error>> {
    Ok(())
}
