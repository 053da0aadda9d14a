//! The cheapest way for a workshop to fill its orders, and what one more of each good would cost.
//!
//! Each activity makes one good out of others, which is what makes the program Leontief.

use gainfree::Expr;
use gainfree::lp::{Bounds, Outcome, Program};

struct Activity {
    name: &'static str,
    cost: i64,
    /// What one run makes, if positive, and uses up, if negative.
    goods: &'static [(&'static str, i64)],
}

const ORDERS: [(&str, i64); 5] = [("logs", 0), ("planks", 0), ("legs", 0), ("tables", 10), ("stools", 25)];

const ACTIVITIES: [Activity; 7] = [
    Activity { name: "buy_logs", cost: 30, goods: &[("logs", 1)] },
    Activity { name: "saw", cost: 4, goods: &[("planks", 8), ("logs", -1)] },
    Activity { name: "buy_planks", cost: 5, goods: &[("planks", 1)] },
    Activity { name: "turn", cost: 3, goods: &[("legs", 2), ("planks", -1)] },
    Activity { name: "buy_legs", cost: 3, goods: &[("legs", 1)] },
    Activity { name: "join_table", cost: 20, goods: &[("tables", 1), ("planks", -5), ("legs", -4)] },
    Activity { name: "join_stool", cost: 6, goods: &[("stools", 1), ("planks", -1), ("legs", -3)] },
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut program = Program::new();
    let runs = ACTIVITIES.map(|activity| (program.add_column(activity.name, Bounds::at_least(0)), activity));
    program.minimize(runs.iter().map(|(run, activity)| activity.cost * *run).sum::<Expr>());
    for (good, ordered) in ORDERS {
        let net = runs.iter().filter_map(|(run, activity)| {
            activity.goods.iter().find(|(name, _)| *name == good).map(|(_, amount)| *amount * *run)
        });
        program.add_row(good, net.sum::<Expr>(), Bounds::at_least(ordered));
    }

    let outcome = program.solve()?;
    program.verify(&outcome)?;
    let Outcome::Optimal { objective, primal, dual } = outcome else {
        return Err("the orders have no cheapest plan".into());
    };
    println!("least cost: {objective}");
    for (activity, runs) in program.column_names().zip(primal).filter(|(_, runs)| !runs.is_zero()) {
        println!("runs of {activity}: {runs}");
    }
    for (good, price) in program.row_names().zip(dual) {
        println!("price of {good}: {price}");
    }
    Ok(())
}
