//! The objectives of a script as it wrote them, and the reply that shows their optima.

use hashbrown::HashMap;

use super::dialect::Dialect;
use crate::language::term::Sort;
use crate::solver::Optimum;

#[derive(Debug)]
enum Objective {
    Term {
        text: String,
        sort: Sort,
        maximize: bool,
    },
    /// The weight of the soft assertions with this `:id` that do not hold.
    Group(String),
}

/// In the solver's order.
#[derive(Debug, Default)]
pub(super) struct Objectives {
    list: Vec<Objective>,
    groups: HashMap<String, usize>,
}

impl Objectives {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn add_term(&mut self, text: String, sort: Sort, maximize: bool) {
        self.list.push(Objective::Term { text, sort, maximize });
    }

    /// The index of a group of soft assertions, which is added if it is new.
    pub fn group(&mut self, id: &str) -> usize {
        *self.groups.entry_ref(id).or_insert_with(|| {
            self.list.push(Objective::Group(id.into()));
            self.list.len() - 1
        })
    }

    pub fn truncate(&mut self, length: usize) {
        for objective in self.list.drain(length..) {
            if let Objective::Group(id) = objective {
                self.groups.remove(&id);
            }
        }
    }

    /// An objective without an optimum gets z3's form for a value that is not known.
    pub fn reply(&self, optima: &[Optimum], dialect: &Dialect) -> String {
        let entry = |(index, objective): (usize, &Objective)| {
            let optimum = optima.get(index);
            let (name, sort, maximize) = match objective {
                Objective::Term { text, sort, maximize } => (text.clone(), *sort, *maximize),
                Objective::Group(id) => {
                    let is_whole = matches!(optimum, Some(Optimum::Attained(value)) if value.is_integer());
                    let name = if id.is_empty() { String::new() } else { dialect.symbol(id) };
                    (name, if is_whole { Sort::Int } else { Sort::Real }, false)
                }
            };
            let epsilon = if maximize { "(* (- 1.0) epsilon)" } else { "epsilon" };
            let value = match optimum {
                None => "(interval (* (- 1) oo) oo)".into(),
                Some(Optimum::Attained(value)) => dialect.optimum(value, sort),
                Some(Optimum::Approached(value)) if value.is_zero() => epsilon.into(),
                Some(Optimum::Approached(value)) => format!("(+ {} {epsilon})", dialect.number(value, sort)),
                Some(Optimum::Unbounded) => if maximize { "oo" } else { "(* (- 1) oo)" }.into(),
            };
            format!("({name} {value})")
        };
        dialect.objectives(self.list.iter().enumerate().map(entry))
    }
}
