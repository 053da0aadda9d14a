//! The tree of the parts between which interpolants are wanted. A sequence is a tree without branches.
//!
//! Each part but the root has an *edge* to its parent, which separates its subtree, below the edge, from the rest.

use std::ops::Range;

use crate::base::linear::{Constraint, Expr};

pub(super) struct Parts<'a> {
    /// For each part but the last, a later one.
    parents: &'a [usize],
    /// For each part, the places of its subtree in an order that keeps subtrees together. Its own is the last.
    spans: Vec<Range<usize>>,
}

impl<'a> Parts<'a> {
    /// The tree of this many parts, unless the parents do not make one.
    pub fn new(count: usize, parents: &'a [usize]) -> Option<Self> {
        let mut sizes = vec![1; count.max(1)];
        if parents.len() + 1 != sizes.len() {
            return None;
        }
        for (part, &parent) in parents.iter().enumerate() {
            let size = sizes[part];
            *sizes.get_mut(parent).filter(|_| parent > part)? += size;
        }
        let (mut spans, mut free) = (vec![0..sizes.len(); sizes.len()], vec![0; sizes.len()]);
        for (part, &parent) in parents.iter().enumerate().rev() {
            free[part] = free[parent];
            free[parent] += sizes[part];
            spans[part] = free[part]..free[parent];
        }
        Some(Self { parents, spans })
    }

    pub fn edges(&self) -> Range<usize> {
        0..self.parents.len()
    }

    /// Whether a part is in the subtree of another.
    pub fn is_below(&self, part: usize, edge: usize) -> bool {
        self.spans[edge].contains(&(self.spans[part].end - 1))
    }

    /// The lowest part that has both in its subtree.
    pub fn meet(&self, first: usize, second: usize) -> usize {
        let mut above = first.max(second);
        while !self.is_below(first.min(second), above) {
            above = self.parents[above];
        }
        above
    }
}

/// The parts in which each variable of the theory occurs. It may be spoken of in those, and in any on a path between two.
pub(super) struct Spans<'a> {
    pub shape: &'a Parts<'a>,
    /// For each variable its parts, and the lowest that has them all below it.
    parts: Vec<(Vec<usize>, usize)>,
}

impl<'a> Spans<'a> {
    pub fn new(shape: &'a Parts<'a>) -> Self {
        Self { shape, parts: Vec::new() }
    }

    /// Requires that the parts come in order.
    pub fn include(&mut self, row: &Constraint, part: usize) {
        for (var, _) in row.terms() {
            self.parts.resize(self.parts.len().max(var.index() + 1), Default::default());
            let (parts, top) = &mut self.parts[var.index()];
            *top = if parts.is_empty() { part } else { self.shape.meet(*top, part) };
            if parts.last() != Some(&part) {
                parts.push(part);
            }
        }
    }

    /// The summands of a row whose variables occur only below an edge, if it has any.
    pub fn local_share(&self, row: &Constraint, edge: usize) -> Option<Expr> {
        let local = row.terms().iter().filter(|term| self.shape.is_below(self.parts[term.0.index()].1, edge));
        Some(local.map(|(var, coefficient)| coefficient * *var).sum()).filter(|share: &Expr| !share.terms().is_empty())
    }

    /// A part that may speak of all variables of a row. If there is one, the lowest of their tops is.
    pub fn home(&self, row: &Constraint) -> Option<usize> {
        let mut spans = row.terms().iter().map(|term| &self.parts[term.0.index()]);
        let home = spans.clone().map(|span| span.1).min()?;
        spans
            .all(|(parts, top)| {
                self.shape.is_below(home, *top) && parts.iter().any(|&part| self.shape.is_below(part, home))
            })
            .then_some(home)
    }
}
