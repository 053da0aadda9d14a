//! The hypergraph of reasons: its components, its exact values, and the multipliers of a conflict.
//!
//! Each lowered variable has one reason row. The reasons are *proper* if substituting them into each other
//! converges: they are acyclic, or their cycles all shrink what goes round them. Proper reasons are linearly
//! independent. With one more row they therefore admit at most one combination that cancels every variable,
//! which is why a conflict built from them is minimal.

use std::ops::Range;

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
    pub fn row(self, var: Var) -> Option<&'a Row> {
        self.reasons[var.index()].map(|id| &self.rows[id])
    }

    fn tails(self, var: Var) -> &'a [Tail] {
        self.row(var).map_or(&[], |row| self.rows.tails(row))
    }
}

/// A variable on the path of the depth-first search.
#[derive(Clone, Debug)]
struct Frame {
    var: Var,
    next_tail: u32,
    /// The least number on the stack that the variable reaches.
    low: u32,
}

/// The strongly connected components of some variables and their ancestors, by Tarjan's algorithm.
/// The buffers are kept, so that a search costs only what it visits.
#[derive(Clone, Debug, Default)]
pub(super) struct Components {
    /// 0 if not visited; during the search, 1 + the height on `stack`; afterwards `PLACED` + the place in `order`.
    marks: Vec<u32>,
    /// The components in turn, each after the components of its tails.
    order: Vec<Var>,
    ends: Vec<u32>,
    stack: Vec<Var>,
    path: Vec<Frame>,
}

const PLACED: u32 = 1 << 31;

impl Components {
    /// Searches from `roots`, through the variables for which `inside` holds.
    pub fn search(&mut self, graph: Reasons, roots: impl IntoIterator<Item = Var>, inside: impl Fn(Var) -> bool) {
        for var in self.order.drain(..) {
            self.marks[var.index()] = 0;
        }
        self.ends.clear();
        self.marks.resize(graph.reasons.len(), 0);
        for root in roots {
            if self.marks[root.index()] == 0 {
                self.enter(root);
            }
            while let Some(frame) = self.path.last_mut() {
                let Some(tail) = graph.tails(frame.var).get(frame.next_tail as usize) else {
                    self.leave();
                    continue;
                };
                frame.next_tail += 1;
                match self.marks[tail.var.index()] {
                    0 if inside(tail.var) => self.enter(tail.var),
                    0 => {}
                    mark => frame.low = frame.low.min(mark),
                }
            }
        }
    }

    fn enter(&mut self, var: Var) {
        self.stack.push(var);
        self.marks[var.index()] = self.stack.len() as u32;
        self.path.push(Frame { var, next_tail: 0, low: self.stack.len() as u32 });
    }

    fn leave(&mut self) {
        let Some(Frame { var, low, .. }) = self.path.pop() else { return };
        if low == self.marks[var.index()] {
            for member in self.stack.drain(low as usize - 1..) {
                self.marks[member.index()] = PLACED + self.order.len() as u32;
                self.order.push(member);
            }
            self.ends.push(self.order.len() as u32);
        } else if let Some(parent) = self.path.last_mut() {
            parent.low = parent.low.min(low);
        }
    }

    /// Each component as a range of places, tails first.
    pub fn ranges(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let start = |index: usize| index.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        (0..self.ends.len()).map(move |index| start(index)..self.ends[index] as usize)
    }

    pub fn members(&self, range: Range<usize>) -> &[Var] {
        &self.order[range]
    }

    fn place(&self, var: Var) -> Option<usize> {
        self.marks[var.index()].checked_sub(PLACED).map(|place| place as usize)
    }

    /// The variable's position within the component, if it is a member.
    fn position(&self, var: Var, range: &Range<usize>) -> Option<usize> {
        self.place(var).filter(|place| range.contains(place)).map(|place| place - range.start)
    }

    /// Whether one arbitrary cycle of a cyclic component has weights whose product is at least 1. That makes
    /// the component improper. In a gainfree system it is so for every cycle, which saves the elimination.
    fn has_gainfree_cycle(&self, graph: Reasons, range: &Range<usize>) -> bool {
        let step = |position: usize| {
            let mut tails = graph.tails(self.order[range.start + position]).iter();
            let next = tails.find_map(|tail| Some((self.position(tail.var, range)?, graph.rows.weight(tail))));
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
        &self,
        graph: Reasons,
        range: Range<usize>,
        values: Option<&[Value]>,
    ) -> Result<Option<Vec<Value>>, Unknown> {
        if self.has_gainfree_cycle(graph, &range) {
            return Ok(None);
        }
        let members = self.members(range.clone());
        let equations = Equations(members.iter().map(|&var| self.inner_tails(graph, var, &range).collect()).collect());
        let Some(values) = values else { return Ok(equations.solve(&mut [], graph.control)?.then(Vec::new)) };
        let mut parts: [Vec<Rational>; 3] = Default::default();
        for &var in members {
            let mut known = graph.row(var).map_or(Value::TOP, |row| graph.rows.base(row));
            for tail in graph.tails(var).iter().filter(|tail| self.position(tail.var, &range).is_none()) {
                known.add_product(&graph.rows.weight(tail), &values[tail.var.index()]);
            }
            for (constants, part) in parts.iter_mut().zip([known.huge, known.finite, known.tiny]) {
                constants.push(part);
            }
        }
        let proper = equations.solve(&mut parts, graph.control)?;
        let [huge, finite, tiny] = parts;
        let values = huge.into_iter().zip(finite).zip(tiny).map(|((huge, finite), tiny)| Value { huge, finite, tiny });
        Ok(proper.then(|| values.collect()))
    }

    /// The position and the weight of each tail of a variable's reason that lies in a component.
    fn inner_tails(&self, graph: Reasons, var: Var, range: &Range<usize>) -> impl Iterator<Item = (usize, Rational)> {
        graph.tails(var).iter().filter_map(move |tail| Some((self.position(tail.var, range)?, graph.rows.weight(tail))))
    }

    /// A lower estimate of the steps that it takes to solve the large gain cycles among the components.
    pub fn effort(&self, graph: Reasons) -> usize {
        let large = self.ranges().filter(|range| {
            range.len() >= graph.control.tuning.horn_large_component && !self.has_gainfree_cycle(graph, range)
        });
        large.map(|range| range.len().saturating_pow(2)).fold(0, usize::saturating_add)
    }

    /// Whether the reasons of all ancestors of `roots` are proper.
    pub fn are_proper(&mut self, graph: Reasons, roots: impl IntoIterator<Item = Var>) -> Result<bool, Unknown> {
        self.search(graph, roots, |_| true);
        for range in self.ranges().filter(|range| range.len() > 1) {
            if self.solve(graph, range, None)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The multipliers of reasons that cancel the given demands, heads before their tails. A reason's
    /// multiplier is its head's demand, and it passes `weight * demand` on to each tail.
    ///
    /// Requires proper reasons. Demand that reaches a variable without a reason is dropped.
    pub fn multipliers(
        &mut self,
        graph: Reasons,
        initial: &[(Var, Rational)],
    ) -> Result<Vec<(RowId, Rational)>, Unknown> {
        self.search(graph, initial.iter().map(|demand| demand.0), |_| true);
        let place = |var: Var| self.place(var).expect("the search visited every ancestor");
        let mut demands = vec![Rational::ZERO; self.order.len()];
        for (var, demand) in initial {
            demands[place(*var)] += demand;
        }
        let mut multipliers = Vec::new();
        for range in self.ranges().rev() {
            if range.len() > 1 && demands[range.clone()].iter().any(|demand| !demand.is_zero()) {
                self.circulate(graph, &range, &mut demands[range.clone()])?;
            }
            for at in range.clone() {
                let (var, demand) = (self.order[at], std::mem::take(&mut demands[at]));
                let Some(reason) = graph.reasons[var.index()].filter(|_| !demand.is_zero()) else { continue };
                for tail in graph.tails(var).iter().filter(|tail| place(tail.var) < range.start) {
                    demands[place(tail.var)].add_product(&graph.rows.weight(tail), &demand);
                }
                multipliers.push((reason, demand));
            }
        }
        Ok(multipliers)
    }

    /// Replaces the demands that enter a cyclic component by their totals over all trips round it.
    fn circulate(&self, graph: Reasons, range: &Range<usize>, demands: &mut [Rational]) -> Result<(), Unknown> {
        let mut rows = vec![Vec::new(); range.len()];
        for (source, &var) in self.members(range.clone()).iter().enumerate() {
            for (target, weight) in self.inner_tails(graph, var, range) {
                rows[target].push((source, weight));
            }
        }
        let mut totals = [demands.to_vec()];
        assert!(Equations(rows).solve(&mut totals, graph.control)?, "the reasons are proper");
        demands.swap_with_slice(&mut totals[0]);
        Ok(())
    }

    /// The reasons on a shortest path from a tail of `row` to its head; none if there is no such path.
    /// Requires that the last search was from those tails.
    pub fn path_to_head(&self, graph: Reasons, row: &Row) -> Vec<RowId> {
        let mut seen = vec![false; self.order.len()];
        // Each entry is a variable and the entry that it was reached from.
        let mut queue: Vec<(Var, Option<usize>)> = graph.rows.tails(row).iter().map(|tail| (tail.var, None)).collect();
        let mut next = 0;
        while let Some(&(var, parent)) = queue.get(next) {
            if Some(var) == row.head() {
                let entries = std::iter::successors(parent, |&entry| queue[entry].1);
                let mut path: Vec<RowId> = entries.filter_map(|entry| graph.reasons[queue[entry].0.index()]).collect();
                path.reverse();
                return path;
            }
            if self.place(var).is_some_and(|place| !std::mem::replace(&mut seen[place], true)) {
                queue.extend(graph.tails(var).iter().map(|tail| (tail.var, Some(next))));
            }
            next += 1;
        }
        Vec::new()
    }
}
