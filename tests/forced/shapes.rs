//! Small problems of the kinds for which the techniques were made, with goals near the edge of what is possible.

use gainfree::{Constraint, Expr, Rational, Sort, Var};

use super::case::{Case, Choice};

const STAGES: usize = 4;

fn small(case: &mut Case, limit: usize) -> i64 {
    case.dice.below(limit) as i64
}

fn assert_row(case: &mut Case, left: impl Into<Expr>, right: impl Into<Expr>) {
    let row = case.at_most(left, right);
    case.assert(vec![vec![row]]);
}

/// Asks for a sum to reach about `most`, once or twice.
fn aim(case: &mut Case, sum: Expr, most: i64) {
    for _ in 0..=case.dice.below(2) {
        let goal = most + 1 - small(case, 4);
        let row = case.at_most(goal, sum.clone());
        case.goals.push(vec![vec![row]]);
    }
}

/// The first variable of a chain, and what to measure its last against: 0 if it has a bound, and otherwise itself.
fn start(case: &mut Case) -> (Var, Expr) {
    let first = case.var();
    if case.dice.one_in(2) {
        return (first, first.into());
    }
    assert_row(case, first, 0);
    (first, Expr::default())
}

/// Each stage has two or three ways, some through a variable of their own.
pub fn diamonds(case: &mut Case) {
    let ((mut last, origin), mut most) = (start(case), 0);
    for _ in 0..STAGES {
        let (next, ways) = (case.var(), 2 + usize::from(case.dice.one_in(4)));
        let costs = Vec::from_iter((0..ways).map(|_| small(case, 3)));
        let way = |&cost: &i64| {
            if case.dice.one_in(2) {
                return vec![case.at_most(next, last + cost)];
            }
            let middle = case.var();
            vec![middle.le(last + 1), case.at_most(next, middle + cost - 1)]
        };
        let choice = costs.iter().map(way).collect();
        case.assert(choice);
        (last, most) = (next, most + costs.iter().max().unwrap());
    }
    case.objective = last;
    aim(case, last - origin, most);
}

/// Each stage adds to one of two counters, and the goal is on their sum.
pub fn counters(case: &mut Case) {
    let mut last = [case.var(), case.var()];
    last.into_iter().for_each(|var| assert_row(case, var, 0));
    for _ in 0..STAGES {
        let next = [case.var(), case.var()];
        let way =
            |raised: usize| vec![next[raised].le(last[raised] + 2), case.at_most(next[1 - raised], last[1 - raised])];
        let choice = [0, 1].map(way).to_vec();
        case.assert(choice);
        last = next;
    }
    case.objective = last[0];
    aim(case, last[0] + last[1], 2 * STAGES as i64);
}

/// Of each pair of `ite`s just one is large, so their ranges do not settle the goal.
pub fn sum_of_ites(case: &mut Case) {
    let values = [(); STAGES].map(|()| [[2 + small(case, 2), small(case, 2)], [0, 2]]);
    let sum: Expr = values.iter().flat_map(|&values| case.either(values)).sum();
    let total = case.var();
    assert_row(case, total, sum);
    case.objective = total;
    aim(case, total.into(), values.iter().map(|values| values[0][0] + values[0][1]).sum());
}

/// Each node is bounded by one of two sums of its children, with weights.
pub fn tree_of_sums(case: &mut Case) {
    let mut nodes = std::collections::VecDeque::new();
    for _ in 0..3 {
        let (leaf, bounds) = (case.var(), [small(case, 2), 2]);
        let choice = bounds.map(|bound| vec![case.at_most(leaf, bound)]).to_vec();
        case.assert(choice);
        nodes.push_back((leaf, 2));
    }
    while let (Some(left), Some(right)) = (nodes.pop_front(), nodes.pop_front()) {
        let (parent, weight, cost) = (case.var(), 1 + small(case, 2), small(case, 3));
        let sums = [left.0 + right.0 + cost, weight * left.0 + right.0];
        let choice = sums.map(|sum| vec![case.at_most(parent, sum)]).to_vec();
        case.assert(choice);
        let most = (left.1 + cost).max(weight * left.1) + right.1;
        if nodes.is_empty() {
            case.objective = parent;
            return aim(case, parent.into(), most);
        }
        nodes.push_back((parent, most));
    }
}

/// Each node of a layer follows one of the two nodes of the layer before.
pub fn layers(case: &mut Case) {
    let (first, origin) = start(case);
    let mut layer = [(first, 0); 2];
    for width in [2, 2, 1] {
        let mut node = || {
            let (node, costs) = (case.var(), [small(case, 3), small(case, 3)]);
            let choice = [0, 1].map(|from| vec![case.at_most(node, layer[from].0 + costs[from])]).to_vec();
            case.assert(choice);
            (node, (layer[0].1 + costs[0]).max(layer[1].1 + costs[1]))
        };
        let first = node();
        layer = [first, if width == 2 { node() } else { first }];
    }
    case.objective = layer[0].0;
    aim(case, layer[0].0 - origin, layer[0].1);
}

/// A sum of some of the variables with coefficients of either sign.
fn signed_sum(case: &mut Case, vars: &[Var], largest: usize) -> Expr {
    let first = case.dice.below(vars.len());
    let term = |offset| (1 + small(case, largest)) * case.dice.pick(&[1, -1]) * vars[(first + offset) % vars.len()];
    (0..3).map(term).sum()
}

fn equation(sum: Expr, value: i64) -> Vec<Constraint> {
    vec![sum.clone().le(value), sum.ge(value)]
}

/// One equation that fits under no signs sends the choices to a simplex.
pub fn diamonds_beside_an_equation(case: &mut Case) {
    diamonds(case);
    let [left, right, sum] = [(); 3].map(|()| case.boxed(1));
    case.assert(vec![equation(left + right - sum, 0)]);
    assert_row(case, case.objective, sum + 2 * STAGES as i64);
}

/// The Horn rows have weights and cycles. The goals are equations of three variables, which fit under no signs.
pub fn horn_with_others(case: &mut Case) {
    let ints = if case.sort == Sort::Int { 2 } else { 0 };
    case.sort = Sort::Real;
    let vars = Vec::from_iter((0..4).map(|index| if index < ints { case.boxed(2) } else { case.var() }));
    for index in 0..7 {
        let [first, second] = [(); 2].map(|()| case.dice.pick(&vars));
        let weight = Rational::new(small(case, 3), 2);
        let right = weight * first + small(case, 2) * second + (small(case, 5) - 1);
        assert_row(case, vars[index % 4], right);
    }
    assert_row(case, -1, vars[3]);
    case.objective = case.dice.pick(&vars);
    for _ in 0..2 {
        let option = |case: &mut Case| equation(signed_sum(case, &vars, 2), small(case, 13) - 6);
        let goal = (0..=usize::from(case.dice.one_in(3))).map(|_| option(case)).collect();
        case.goals.push(goal);
    }
}

/// Equations and narrow strips with large coefficients, which real solutions meet far more often than whole ones.
pub fn lattice(case: &mut Case) {
    let has_real = case.sort == Sort::Real;
    let vars = Vec::from_iter((0..4).map(|index| if index == 3 && has_real { case.var() } else { case.boxed(2) }));
    let strip = |case: &mut Case| {
        let (sum, least, width) = (signed_sum(case, &vars, 5), small(case, 7) - 3, small(case, 2));
        vec![sum.clone().ge(least), sum.le(least + width)]
    };
    let choice = |case: &mut Case| -> Choice { (0..=usize::from(case.dice.one_in(3))).map(|_| strip(case)).collect() };
    for _ in 0..2 {
        let choice = choice(case);
        case.assert(choice);
    }
    case.objective = case.dice.pick(&vars);
    case.goals = (0..=case.dice.below(2)).map(|_| choice(case)).collect();
}
