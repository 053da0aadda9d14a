//! Strongly connected components, by Tarjan's algorithm, without recursion.
//!
//! The graphs here lead from a head to its tails. A component is complete when the search leaves its first variable,
//! so the components come out in topological order: each after those that its values depend on.

use std::ops::Range;

use crate::base::linear::Var;

/// A variable on the path of the depth-first search.
#[derive(Clone, Debug)]
struct Frame {
    var: Var,
    next_tail: u32,
    /// The least number on the stack that the variable reaches.
    low: u32,
}

/// The components of some variables and their ancestors. The buffers are kept, so a search costs only what it visits.
#[derive(Clone, Debug, Default)]
pub(super) struct Components {
    /// 0 if not visited; during the search, its number among the open ones; afterwards `PLACED` + the place in `order`.
    marks: Vec<u32>,
    /// The components in turn. Within one, a variable comes after its tails, but for those that close a cycle.
    order: Vec<Var>,
    ends: Vec<u32>,
    /// The variables that the search has left, and that are in no complete component yet.
    stack: Vec<Var>,
    path: Vec<Frame>,
}

const PLACED: u32 = 1 << 31;

impl Components {
    /// Searches a graph of `vars` variables from `roots`, through those for which `inside` holds. `tail(var, i)` is a
    /// variable's tail number `i`, if it has so many.
    #[inline]
    pub fn search(
        &mut self,
        vars: usize,
        tail: impl Fn(Var, usize) -> Option<Var>,
        roots: impl IntoIterator<Item = Var>,
        inside: impl Fn(Var) -> bool,
    ) {
        for var in self.order.drain(..) {
            self.marks[var.index()] = 0;
        }
        self.ends.clear();
        self.marks.resize(vars, 0);
        for root in roots {
            if self.marks[root.index()] == 0 {
                self.enter(root);
            }
            while let Some(frame) = self.path.last_mut() {
                let Some(tail) = tail(frame.var, frame.next_tail as usize) else {
                    self.leave();
                    continue;
                };
                frame.next_tail += 1;
                match self.marks[tail.index()] {
                    0 if inside(tail) => self.enter(tail),
                    0 => {}
                    mark => frame.low = frame.low.min(mark),
                }
            }
        }
    }

    /// The number of variables that are visited and in no complete component.
    fn open(&self) -> u32 {
        (self.path.len() + self.stack.len()) as u32
    }

    #[inline]
    fn enter(&mut self, var: Var) {
        let number = self.open() + 1;
        self.marks[var.index()] = number;
        self.path.push(Frame { var, next_tail: 0, low: number });
    }

    #[inline]
    fn leave(&mut self) {
        let Some(Frame { var, low, .. }) = self.path.pop() else { return };
        self.stack.push(var);
        if low == self.marks[var.index()] {
            let size = self.open() + 1 - low;
            for member in self.stack.drain(self.stack.len() - size as usize..) {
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

    /// The variables of all components, by their places.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    pub fn place(&self, var: Var) -> Option<usize> {
        self.marks[var.index()].checked_sub(PLACED).map(|place| place as usize)
    }

    /// The variable's position within a component, if it is a member.
    pub fn position(&self, var: Var, range: &Range<usize>) -> Option<usize> {
        self.place(var).filter(|place| range.contains(place)).map(|place| place - range.start)
    }
}
