//! The hypergraph of reasons: its components, its exact values, and the multipliers of a conflict.
//!
//! Each lowered variable has one reason row. The reasons are *proper* if substituting them into each other
//! converges: they are acyclic, or their cycles all shrink what goes round them. Proper reasons are linearly
//! independent. With one more row they therefore admit at most one combination that cancels every variable,
//! which is why a conflict built from them is minimal.

use std::ops::Range;

use super::components::Components;
use super::equations::Equations;
use super::row::{Row, RowId, Rows, Tail};
use super::value::Value;
use crate::base::limits::{Control, Unknown};
use crate::base::linear::Var;
use crate::base::number::Rational;

/// A view of the hypergraph.
#[derive(Clone, Copy)]
pub(super) struct Reasons<'a> {
    pub rows: &'a Rows,
    pub reasons: &'a [Option<RowId>],
    pub control: &'a Control,
}

impl<'a> Reasons<'a> {
    #[inline]
    pub fn row(self, var: Var) -> Option<&'a Row> {
        self.reasons[var.index()].map(|id| &self.rows[id])
    }

    #[inline]
    fn tails(self, var: Var) -> &'a [Tail] {
        self.row(var).map_or(&[], |row| self.rows.tails(row))
    }

    /// Finds the components of `roots` and of their ancestors, through the variables for which `inside` holds.
    pub fn search(
        self,
        components: &mut Components,
        roots: impl IntoIterator<Item = Var>,
        inside: impl Fn(Var) -> bool,
    ) {
        let tail = |var, index| self.tails(var).get(index).map(|tail: &Tail| tail.var);
        components.search(self.reasons.len(), tail, roots, inside);
    }

    /// Whether one arbitrary cycle of a cyclic component has weights whose product is at least 1. That makes
    /// the component improper. In a gainfree system it is so for every cycle, which saves the elimination.
    fn has_gainfree_cycle(self, components: &Components, range: &Range<usize>) -> bool {
        let step = |position: usize| {
            let mut tails = self.tails(components.order()[range.start + position]).iter();
            let next = tails.find_map(|tail| Some((components.position(tail.var, range)?, self.rows.weight(tail))));
            next.expect("a member of a cyclic component has a tail in it")
        };
        let start = (0..range.len()).fold(0, |position, _| step(position).0);
        let (mut position, mut product) = (start, Rational::ONE);
        loop {
            let (next, weight) = step(position);
            product *= weight;
            position = next;
            if position == start {
                return product >= Rational::ONE;
            }
        }
    }

    /// The values at which the reasons of a cyclic component hold with equality, given the values outside
    /// it, or nothing if it is improper. Without `values`, only the latter is of interest.
    pub fn solve(
        self,
        components: &Components,
        range: Range<usize>,
        values: Option<&[Value]>,
    ) -> Result<Option<Vec<Value>>, Unknown> {
        if self.has_gainfree_cycle(components, &range) {
            return Ok(None);
        }
        let members = &components.order()[range.clone()];
        let equations =
            Equations(members.iter().map(|&var| self.inner_tails(components, var, &range).collect()).collect());
        let Some(values) = values else { return Ok(equations.solve(&mut [], self.control)?.then(Vec::new)) };
        let mut parts: [Vec<Rational>; 3] = Default::default();
        for &var in members {
            let mut known = self.row(var).map_or(Value::TOP, |row| self.rows.base(row));
            for tail in self.tails(var).iter().filter(|tail| components.position(tail.var, &range).is_none()) {
                known.add_product(&self.rows.weight(tail), &values[tail.var.index()]);
            }
            for (constants, part) in parts.iter_mut().zip([known.huge, known.finite, known.tiny]) {
                constants.push(part);
            }
        }
        let proper = equations.solve(&mut parts, self.control)?;
        let [huge, finite, tiny] = parts;
        let values = huge.into_iter().zip(finite).zip(tiny).map(|((huge, finite), tiny)| Value { huge, finite, tiny });
        Ok(proper.then(|| values.collect()))
    }

    /// The position and the weight of each tail of a variable's reason that lies in a component.
    fn inner_tails(
        self,
        components: &Components,
        var: Var,
        range: &Range<usize>,
    ) -> impl Iterator<Item = (usize, Rational)> {
        self.tails(var)
            .iter()
            .filter_map(move |tail| Some((components.position(tail.var, range)?, self.rows.weight(tail))))
    }

    /// A lower estimate of the steps that it takes to solve the large gain cycles among the components.
    pub fn effort(self, components: &Components) -> usize {
        let large = components.ranges().filter(|range| {
            range.len() >= self.control.tuning.horn_large_component && !self.has_gainfree_cycle(components, range)
        });
        large.map(|range| range.len().saturating_pow(2)).fold(0, usize::saturating_add)
    }

    /// Whether the reasons of all ancestors of `roots` are proper.
    pub fn are_proper(
        self,
        components: &mut Components,
        roots: impl IntoIterator<Item = Var>,
    ) -> Result<bool, Unknown> {
        self.search(components, roots, |_| true);
        for range in components.ranges().filter(|range| range.len() > 1) {
            if self.solve(components, range, None)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The reasons of some variables and of all their ancestors, heads before their tails.
    pub fn ancestry(self, components: &mut Components, vars: impl IntoIterator<Item = Var>) -> Vec<RowId> {
        self.search(components, vars, |_| true);
        components.order().iter().rev().filter_map(|var| self.reasons[var.index()]).collect()
    }

    /// The multipliers of reasons that cancel the given demands, heads before their tails. A reason's
    /// multiplier is its head's demand, and it passes `weight * demand` on to each tail.
    ///
    /// Requires proper reasons. Demand that reaches a variable without a reason is dropped.
    pub fn multipliers(
        self,
        components: &mut Components,
        initial: &[(Var, Rational)],
    ) -> Result<Vec<(RowId, Rational)>, Unknown> {
        self.search(components, initial.iter().map(|demand| demand.0), |_| true);
        let place = |var: Var| components.place(var).expect("the search visited every ancestor");
        let mut demands = vec![Rational::ZERO; components.order().len()];
        for (var, demand) in initial {
            demands[place(*var)] += demand;
        }
        let mut multipliers = Vec::new();
        for range in components.ranges().rev() {
            if range.len() > 1 && demands[range.clone()].iter().any(|demand| !demand.is_zero()) {
                self.circulate(components, &range, &mut demands[range.clone()])?;
            }
            for at in range.clone() {
                let (var, demand) = (components.order()[at], std::mem::take(&mut demands[at]));
                let Some(reason) = self.reasons[var.index()].filter(|_| !demand.is_zero()) else { continue };
                for tail in self.tails(var).iter().filter(|tail| place(tail.var) < range.start) {
                    demands[place(tail.var)].add_product(&self.rows.weight(tail), &demand);
                }
                multipliers.push((reason, demand));
            }
        }
        Ok(multipliers)
    }

    /// Replaces the demands that enter a cyclic component by their totals over all trips round it.
    fn circulate(self, components: &Components, range: &Range<usize>, demands: &mut [Rational]) -> Result<(), Unknown> {
        let mut rows = vec![Vec::new(); range.len()];
        for (source, &var) in components.order()[range.clone()].iter().enumerate() {
            for (target, weight) in self.inner_tails(components, var, range) {
                rows[target].push((source, weight));
            }
        }
        let mut totals = [demands.to_vec()];
        assert!(Equations(rows).solve(&mut totals, self.control)?, "the reasons are proper");
        demands.swap_with_slice(&mut totals[0]);
        Ok(())
    }

    /// The reasons on a shortest path from a tail of `row` to its head; none if there is no such path.
    /// Requires that the last search was from those tails.
    pub fn path_to_head(self, components: &Components, row: &Row) -> Vec<RowId> {
        let mut seen = vec![false; components.order().len()];
        // Each entry is a variable and the entry that it was reached from.
        let mut queue: Vec<(Var, Option<usize>)> = self.rows.tails(row).iter().map(|tail| (tail.var, None)).collect();
        let mut next = 0;
        while let Some(&(var, parent)) = queue.get(next) {
            if Some(var) == row.head() {
                let entries = std::iter::successors(parent, |&entry| queue[entry].1);
                let mut path: Vec<RowId> = entries.filter_map(|entry| self.reasons[queue[entry].0.index()]).collect();
                path.reverse();
                return path;
            }
            if components.place(var).is_some_and(|place| !std::mem::replace(&mut seen[place], true)) {
                queue.extend(self.tails(var).iter().map(|tail| (tail.var, Some(next))));
            }
            next += 1;
        }
        Vec::new()
    }
}
