//! Times one change to a system of 100,000 rows beside solving that system afresh.
//!
//! Run it with `cargo bench --bench incremental`. A change is assert, check, retract and check, so that the
//! work of raising the values again is counted too.

use std::time::{Duration, Instant};

use gainfree::{Constraint, Expr, Greatest, Outcome, System, Var};

const VARS: usize = 25_000;
const ROWS: usize = 100_000;
const CHANGES: usize = 1001;
const FRESH_RUNS: usize = 5;

/// A linear congruential generator, so that every run times the same rows.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % limit
    }
}

/// Makes unit-positive rows that a hidden point satisfies.
struct Planted {
    random: Random,
    point: Vec<(Var, i64)>,
}

impl Planted {
    fn pick(&mut self) -> (Var, i64) {
        self.point[self.random.below(VARS)]
    }

    /// A row with a slack of 1 to 100 at the point. One in 40 is a bound.
    fn row(&mut self) -> Constraint {
        let (head, value) = self.pick();
        let mut right = Expr::from(value + 1 + self.random.below(100) as i64);
        let tails = if self.random.below(40) == 0 { 0 } else { [1, 1, 2, 3][self.random.below(4)] };
        for _ in 0..tails {
            let (tail, value) = self.pick();
            right += [1, 1, 1, 2][self.random.below(4)] * (tail - value);
        }
        head.le(right)
    }
}

fn empty_system() -> (System, Vec<Var>) {
    let mut system = System::new();
    let vars = (0..VARS).map(|_| system.int_var()).collect();
    (system, vars)
}

fn solve_afresh(rows: Vec<Constraint>) -> (System, Duration) {
    let start = Instant::now();
    let (mut system, _) = empty_system();
    for row in rows {
        system.assert(row).expect("the row is Horn");
    }
    assert_eq!(system.check(), Outcome::Feasible);
    (system, start.elapsed())
}

fn greatest(system: &System, var: Var) -> Option<i64> {
    match system.greatest(var)? {
        Greatest::Exactly(value) => value.to_i64(),
        _ => None,
    }
}

/// What asserting a row does.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Effect {
    Nothing,
    Lowers,
    Conflict,
}

/// Times a change, and sees that it has the effect that its line of the report claims.
fn time_change(system: &mut System, head: Var, row: Constraint, expected: Effect) -> Duration {
    let before = greatest(system, head);
    let start = Instant::now();
    let handle = system.assert(row).expect("the row is Horn");
    let effect = match system.check() {
        Outcome::Feasible if greatest(system, head) == before => Effect::Nothing,
        Outcome::Feasible => Effect::Lowers,
        Outcome::Infeasible(_) => Effect::Conflict,
        Outcome::Unknown(reason) => panic!("{reason}"),
    };
    system.retract(handle).expect("the row is active");
    system.check();
    let time = start.elapsed();
    assert_eq!((effect, greatest(system, head)), (expected, before));
    time
}

fn report(name: &str, mut times: Vec<Duration>, afresh: Duration) {
    times.sort();
    let [median, slow] = [50, 99].map(|percent| times[times.len() * percent / 100]);
    let ratio = afresh.as_secs_f64() / median.as_secs_f64();
    println!("{name:<30} {median:>10.1?} {slow:>16.1?} {ratio:>16.0}");
}

fn main() {
    let mut random = Random(1);
    let point = empty_system().1.into_iter().map(|var| (var, random.below(2001) as i64 - 1000)).collect();
    let mut planted = Planted { random, point };
    // Every variable has a bound, so that each has a finite greatest value for a change to move.
    let mut rows: Vec<Constraint> = planted.point.iter().map(|&(var, value)| var.le(value + 10_000)).collect();
    rows.resize_with(ROWS, || planted.row());

    let mut fresh_times: Vec<Duration> = (0..FRESH_RUNS).map(|_| solve_afresh(rows.clone()).1).collect();
    fresh_times.sort();
    let afresh = fresh_times[FRESH_RUNS / 2];
    let (mut system, _) = solve_afresh(rows);
    let top: Vec<i64> = planted.point.iter().map(|entry| greatest(&system, entry.0).expect("a bound")).collect();

    println!("{ROWS} rows over {VARS} Int variables are solved afresh in {afresh:.1?}.");
    println!("Assert, check, retract and check, {CHANGES} times each:");
    println!("{:<30} {:>10} {:>16} {:>16}", "the row", "median", "99th percentile", "afresh / median");
    for (name, effect) in
        [("changes no value", Effect::Nothing), ("lowers values", Effect::Lowers), ("is in conflict", Effect::Conflict)]
    {
        let mut times = Vec::new();
        while times.len() < CHANGES {
            let (head, value) = planted.pick();
            let (tail, _) = planted.pick();
            let row = match effect {
                Effect::Nothing => head.le(tail + (top[head.index()] - top[tail.index()] + 1)),
                // The head falls all the way to the hidden point, which is as far as is sure to be feasible.
                Effect::Lowers => head.le(value),
                Effect::Conflict => (head + tail).gt(top[head.index()] + top[tail.index()]),
            };
            times.push(time_change(&mut system, head, row, effect));
        }
        report(name, times, afresh);
    }
}
