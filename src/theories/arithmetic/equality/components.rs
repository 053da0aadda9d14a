//! The graph of which variable pushes which as it rises, and its strongly connected components (Tarjan).

use crate::base::number::Rational;

/// A variable can rise by `gap` before it has to take `to` along.
#[derive(Clone, Debug, Default)]
pub(super) struct Push {
    pub to: u32,
    pub gap: Rational,
}

/// The pushes of each variable, in one vector.
pub(super) struct Pushes {
    starts: Vec<u32>,
    pushes: Vec<Push>,
}

/// Each comes after those that it has an edge to.
pub(super) struct Components {
    /// For each variable, the number of its component.
    pub of: Vec<u32>,
    /// The variables, component by component.
    pub order: Vec<u32>,
    starts: Vec<u32>,
}

impl Components {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn members(&self, component: usize) -> &[u32] {
        &self.order[self.starts[component] as usize..self.starts[component + 1] as usize]
    }
}

const UNSEEN: u32 = u32::MAX;

impl Pushes {
    /// From each push with the variable that it starts at.
    pub fn new(vars: usize, list: Vec<(u32, Push)>) -> Self {
        let mut starts = vec![0; vars + 1];
        for (from, _) in &list {
            starts[*from as usize] += 1;
        }
        for var in 0..vars {
            starts[var + 1] += starts[var];
        }
        let mut pushes = vec![Push::default(); list.len()];
        for (from, push) in list {
            starts[from as usize] -= 1;
            pushes[starts[from as usize] as usize] = push;
        }
        Self { starts, pushes }
    }

    pub fn from(&self, var: u32) -> &[Push] {
        &self.pushes[self.starts[var as usize] as usize..self.starts[var as usize + 1] as usize]
    }

    /// The components under the pushes that count. The roots are all variables, and their order is kept where the
    /// pushes allow it.
    pub fn components(&self, roots: impl Iterator<Item = u32>, counts: impl Fn(&Push) -> bool) -> Components {
        let vars = self.starts.len() - 1;
        let mut found = Components { of: vec![UNSEEN; vars], order: Vec::with_capacity(vars), starts: vec![0] };
        // `open` has the variables that are seen and in no component yet. `low` is the least place there that each
        // reaches. The path has each variable with its own place and the pushes that are left.
        let (mut open, mut low, mut path) = (Vec::new(), vec![UNSEEN; vars], Vec::new());
        for root in roots {
            let mut next = (low[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(var) = next.take() {
                    low[var as usize] = open.len() as u32;
                    path.push((var as usize, open.len(), self.from(var)));
                    open.push(var);
                }
                let Some((var, place, rest)) = path.last_mut() else { break };
                match rest.first() {
                    Some(push) if !counts(push) || found.of[push.to as usize] != UNSEEN => *rest = &rest[1..],
                    Some(push) if low[push.to as usize] == UNSEEN => next = Some(push.to),
                    Some(push) => (low[*var], *rest) = (low[*var].min(low[push.to as usize]), &rest[1..]),
                    None => {
                        if low[*var] as usize == *place {
                            for member in open.drain(*place..) {
                                found.of[member as usize] = found.len() as u32;
                                found.order.push(member);
                            }
                            found.starts.push(found.order.len() as u32);
                        }
                        path.pop();
                    }
                }
            }
        }
        found
    }
}
