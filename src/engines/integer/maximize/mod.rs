//! Branch and bound for an objective (Land and Doig), with the linear relaxation of each node solved in floats.
//!
//! The search plunges from a node until that is closed, and then takes the open node with the best bound. Floats only
//! steer: a solution is checked exactly, and a node is closed only by a bound that `proven` works out exactly.
//!
//! Invariant: each solution that is better than the best one so far lies in an open node, or in one that floats have
//! failed on. So the greatest bound of those is a true bound, whenever the search stops.

mod proven;
mod pseudocosts;
mod tree;

use self::pseudocosts::Pseudocosts;
use self::tree::{Branch, Tree};
use crate::base::limits::{Control, Unknown};
use crate::base::linear::{Constraint, Expr, Var};
use crate::base::number::Rational;
use crate::engines::simplex::{BoundKind, Combination, Delta, FloatSimplex, Proposal, Simplex, Snapshot, Vertex};

/// How far from a whole number a float may be, and count as whole.
const WHOLE: f64 = 1e-6;

/// What is known of a maximum when the search stops.
#[derive(Debug, Default)]
pub(crate) struct Estimate {
    /// The best solution, if it beats the value that was given. It may be on the edge of a strict row.
    pub solution: Option<Vec<(Var, Rational)>>,
    pub upper_bound: Option<Rational>,
}

/// Looks for values of a form above one that is reached. The search gets the first of two amounts of work, and that
/// is doubled up to the second while it narrows the gap.
pub(crate) fn maximize(
    rows: &[Constraint],
    (form, reached): (&Expr, &Rational),
    is_int: impl Fn(Var) -> bool,
    work: [usize; 2],
    control: &Control,
) -> Result<Estimate, Unknown> {
    let mut simplex = Simplex::default();
    let (goal, factor) = simplex.column(form.terms(), &is_int);
    for row in rows {
        let mut bound = simplex.define(row, &is_int);
        bound.value = match bound.kind {
            _ if !simplex.columns().is_int(bound.column) => bound.value.finite,
            BoundKind::Upper => bound.value.floor(),
            BoundKind::Lower => bound.value.ceil(),
        }
        .into();
        if simplex.assert(&bound, 0).is_err() {
            return Ok(Estimate { solution: None, upper_bound: Some(reached.clone()) });
        }
    }
    let (columns, mut snapshot) = (simplex.columns(), simplex.snapshot(goal, BoundKind::Upper.times(&factor)));
    let is_int: Vec<bool> = columns.variables().iter().map(|&column| columns.is_int(column)).collect();
    let reached = (reached - form.constant()) / factor.abs();
    proven::add_implied_bounds(&mut snapshot, &reached, &is_int);
    let Some(floats) = FloatSimplex::new(&snapshot, control) else { return Ok(Estimate::default()) };
    let mut search = Search {
        pseudocosts: Pseudocosts::new(is_int.len()),
        tree: Tree::new(snapshot, floats),
        is_goal_whole: columns.is_int(goal),
        is_int,
        reached,
        solution: None,
        control,
    };
    search.run(work)?;
    let vars = columns.variables().iter().filter_map(|&column| columns.var(column));
    Ok(Estimate {
        upper_bound: search.upper_bound().map(|bound| bound * factor.abs() + form.constant()),
        solution: search.solution.map(|values| vars.zip(values).collect()),
    })
}

struct Search<'a> {
    tree: Tree,
    pseudocosts: Pseudocosts,
    /// For each variable.
    is_int: Vec<bool>,
    is_goal_whole: bool,
    /// The value to beat.
    reached: Rational,
    solution: Option<Vec<Rational>>,
    control: &'a Control,
}

impl Search<'_> {
    fn run(&mut self, [mut work, most_work]: [usize; 2]) -> Result<(), Unknown> {
        let (mut gap, mut stalls) = (f64::INFINITY, 0);
        loop {
            self.tree.floats.limit_work(most_work.min(work.saturating_mul(16)));
            while self.tree.floats.work() < work {
                self.control.poll()?;
                if !self.visit()? && !self.take_open_node() {
                    return Ok(());
                }
            }
            let left = self.upper_bound().map_or(f64::INFINITY, |bound| (bound - &self.reached).estimate());
            (gap, stalls) = if left < 0.9 * gap { (left, 0) } else { (gap, stalls + 1) };
            if work >= most_work || stalls > self.control.tuning.relaxation_stalls {
                return Ok(());
            }
            work = work.saturating_mul(2).max(1);
        }
    }

    fn upper_bound(&self) -> Option<Rational> {
        self.tree.upper_bound(&self.reached)
    }

    /// Returns false if no node is left that could hold a better solution.
    fn take_open_node(&mut self) -> bool {
        while self.tree.take_open_node() {
            if !self.is_closed() {
                return true;
            }
        }
        false
    }

    fn is_closed(&self) -> bool {
        self.tree.bound().is_some_and(|bound| *bound <= self.reached)
    }

    /// Solves the present node. Returns true if the search has gone on to a child of it.
    fn visit(&mut self) -> Result<bool, Unknown> {
        let proposal = self.tree.floats.solve()?;
        let (snapshot, floats) = (&self.tree.snapshot, &self.tree.floats);
        let is_settled = match proposal {
            Proposal::Infeasible(column, kind) => {
                proven::is_infeasible(snapshot, floats, (column, kind), self.control)?
            }
            Proposal::Optimal => {
                let value = snapshot.goal.iter().map(|term| term.1.estimate() * floats.value(term.0)).sum();
                if let Some(branch) = self.tree.last_branch() {
                    self.pseudocosts.record(branch, value);
                }
                if let Some((variable, at)) = self.examine(value)? {
                    self.tree.split(Branch::nearer(variable, &at, value));
                    return Ok(true);
                }
                self.is_closed()
            }
            Proposal::Unbounded(..) | Proposal::Nothing => false,
        };
        if !is_settled {
            self.tree.abandon();
        }
        Ok(false)
    }

    /// Bounds a node whose relaxation has this value in floats, and takes its solution if that is whole. Returns the
    /// variable to branch on, with its value, unless the node is closed or floats have failed.
    fn examine(&mut self, value: f64) -> Result<Option<(usize, Rational)>, Unknown> {
        self.bound_by(&proven::rounded_goal(&self.tree.snapshot, &self.tree.floats), true);
        if self.is_closed() {
            return Ok(None);
        }
        let variables = (0..self.is_int.len()).filter(|&variable| self.is_int[variable]);
        let values = variables.map(|variable| (variable, self.tree.floats.value(variable)));
        let fractional = values.filter(|(_, value)| (value - value.round()).abs() > WHOLE && value.abs() < 1e12);
        let mut branch = self
            .pseudocosts
            .pick(fractional)
            .map(|(variable, value)| (variable, Rational::new((value * 1024.0).floor() as i64 * 2 + 1, 2048)));
        if branch.is_none() {
            branch = self.take_vertex()?;
        }
        let needed = self.reached.estimate() + if self.is_goal_whole { 1.0 - WHOLE } else { WHOLE };
        if !self.is_closed()
            && (branch.is_none() || value < needed)
            && let Some(vertex) = Vertex::new(&self.tree.snapshot, self.tree.floats.positions(), self.control)?
        {
            self.bound_by(&vertex.express(&self.tree.snapshot.goal)?, false);
        }
        Ok(branch.filter(|_| !self.is_closed()))
    }

    /// Lowers the node's bound to what a restatement of the goal proves. With `fixing`, an Int variable is also kept
    /// as near to its best bound as a better solution has to be (reduced-cost fixing).
    fn bound_by(&mut self, goal: &Combination, fixing: bool) {
        let Some(Delta { finite: bound, .. }) = self.tree.snapshot.extreme(goal, BoundKind::Upper) else { return };
        let needed = if self.is_goal_whole { self.reached.floor() + Rational::ONE } else { self.reached.clone() };
        let slack = ((&bound - needed) * &goal.denominator).ceil();
        self.tree.lower_bound_to(if self.is_goal_whole { bound.floor() } else { bound });
        if !fixing || self.is_closed() {
            return;
        }
        for (variable, rate) in goal.terms().filter(|term| self.is_int.get(term.0) == Some(&true)) {
            let (kind, snapshot) = (BoundKind::Upper.times(rate), &self.tree.snapshot);
            let best = &snapshot.bound(variable, kind).expect("the bound was used").finite;
            let loss = |other: &Delta| (best - &other.finite) * rate;
            if snapshot.bound(variable, !kind).is_some_and(|other| loss(other) > slack) {
                let limit = best - (&slack / rate.abs()).floor() * kind.sign();
                self.tree.tighten(variable, !kind, limit);
            }
        }
    }

    /// Takes a vertex that is whole in floats as a solution. If it is not exactly whole, it returns a variable that
    /// is not, with its value.
    fn take_vertex(&mut self) -> Result<Option<(usize, Rational)>, Unknown> {
        let Tree { snapshot, floats, .. } = &self.tree;
        let rounded = (0..self.is_int.len()).map(|variable| Rational::from(floats.value(variable).round() as i128));
        let mut values: Vec<Rational> = rounded.collect();
        if self.is_int.contains(&false) || !is_solution(snapshot, &values) {
            let Some(vertex) = Vertex::new(snapshot, floats.positions(), self.control)? else { return Ok(None) };
            values = vertex.values()?.into_iter().map(|value| value.finite).collect();
            if !is_solution(snapshot, &values) {
                return Ok(None);
            }
        }
        if let Some(variable) = (0..values.len()).find(|&index| self.is_int[index] && !values[index].is_integer()) {
            return Ok(Some((variable, values.swap_remove(variable))));
        }
        let value = total(&snapshot.goal, &values);
        if value > self.reached {
            (self.reached, self.solution) = (value, Some(values));
        }
        Ok(None)
    }
}

fn total(sum: &[(usize, Rational)], values: &[Rational]) -> Rational {
    sum.iter().map(|(variable, coefficient)| coefficient * &values[*variable]).sum()
}

fn is_solution(snapshot: &Snapshot, values: &[Rational]) -> bool {
    let all = values.iter().cloned().chain(snapshot.sums.iter().map(|sum| total(sum, values)));
    all.map(Delta::from).enumerate().all(|(column, value)| {
        BoundKind::BOTH
            .iter()
            .all(|&kind| snapshot.bound(column, kind).is_none_or(|bound| !kind.is_past(&value, bound)))
    })
}
