//! Finds a shortest job-shop schedule. batsat orders the tasks on each machine, and the plugin keeps the times.
//!
//! Run it with `cargo run --example batsat_scheduling`.

use gainfree::{Constraint, Lit, Problem, Theory};

const MACHINES: [&str; 3] = ["saw", "drill", "paint"];
/// Each job's tasks in order: a machine and a duration.
const JOBS: [[(usize, i64); 3]; 3] = [[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 4), (1, 1)], [(1, 4), (0, 1), (2, 3)]];

/// The start of each task in a schedule that ends by the deadline, if there is one.
fn schedule(deadline: i64) -> Option<Vec<i64>> {
    let mut theory = Theory::new();
    let tasks: Vec<_> = JOBS.as_flattened().iter().map(|&(on, length)| (theory.int_var(), on, length)).collect();

    let mut choices: Vec<Vec<Constraint>> = Vec::new();
    for (index, &(start, machine, length)) in tasks.iter().enumerate() {
        choices.extend([vec![start.ge(0)], vec![(start + length).le(deadline)]]);
        if index % 3 < 2 {
            choices.push(vec![(start + length).le(tasks[index + 1].0)]);
        }
        for &(other, _, other_length) in tasks[..index].iter().filter(|task| task.1 == machine) {
            choices.push(vec![(start + length).le(other), (other + other_length).le(start)]);
        }
    }

    // Each constraint gets a literal, which occurs in one polarity and so is registered in that one alone.
    let mut vars = 0;
    let mut register = |constraint| {
        vars += 1;
        let lit = Lit::from_dimacs(vars).expect("the number is small and positive");
        theory.register(lit, constraint).expect("the variables are the theory's");
        lit
    };
    let clauses: Vec<Vec<Lit>> =
        choices.into_iter().map(|choice| choice.into_iter().map(&mut register).collect()).collect();

    let mut problem = Problem::new(theory, vars as usize, clauses);
    let (model, _) = gainfree::batsat::decide(&mut problem).expect("differences are always decided")?;
    tasks.iter().map(|task| model[task.0].to_i64()).collect()
}

fn shortest_schedule() -> (i64, Vec<i64>) {
    (0..).find_map(|deadline| Some((deadline, schedule(deadline)?))).expect("some deadline is late enough")
}

fn main() {
    let (makespan, starts) = shortest_schedule();
    println!("makespan {makespan}");
    for (index, (&(machine, length), start)) in JOBS.as_flattened().iter().zip(starts).enumerate() {
        println!("job {} {:5} {start:2} to {:2}", index / 3 + 1, MACHINES[machine], start + length);
    }
}

/// No job reaches the paint before time 2, and painting takes 9 in all, so nothing beats 11.
#[test]
fn the_schedule_is_shortest_and_valid() {
    let (makespan, starts) = shortest_schedule();
    assert_eq!(makespan, 11);
    let tasks = JOBS.as_flattened();
    let end = |task: usize| starts[task] + tasks[task].1;
    for task in 0..tasks.len() {
        assert!(starts[task] >= 0 && end(task) <= makespan);
        for earlier in 0..task {
            let (before, after) = (end(earlier) <= starts[task], end(task) <= starts[earlier]);
            assert!(before || earlier / 3 != task / 3, "a job is out of order");
            assert!(before || after || tasks[earlier].0 != tasks[task].0, "a machine has two tasks");
        }
    }
}
