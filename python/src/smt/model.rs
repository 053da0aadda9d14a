//! A copy of a solver's model, which stays as it is whatever the solver does next.

use gainfree::{Constant, Rational};
use hashbrown::HashMap;
use pyo3::prelude::*;

use super::lower::Lowering;
use crate::error::{misuse, of_solver};
use crate::terms::build::cast;
use crate::terms::node::{Args, Kind, Node};
use crate::terms::rewrite::{Interpretation, choose, connect, equate, simplify};
use crate::terms::sort::Sort;
use crate::terms::values::default;

/// Arguments of a function, and its value there.
type Entry = (Vec<Node>, Node);

#[pyclass(module = "gainfree._native")]
#[derive(Default)]
pub struct Model {
    /// In the order in which the assertions have them.
    symbols: Vec<Node>,
    /// The value of each constant, and that of each function where it has no entry.
    values: HashMap<Node, Node>,
    entries: HashMap<Node, Vec<Entry>>,
    /// The same entries as applications to values, and the divisions of values by 0.
    points: HashMap<Node, Node>,
    /// Whether the running evaluation gives a value to each symbol that has none.
    is_completing: bool,
}

fn value(constant: &Constant, sort: &Sort) -> Node {
    match constant {
        Constant::Bool(truth) => Node::truth(*truth),
        Constant::Number(number) => Node::number(number, sort),
        Constant::Element(index) => Node::element(*index, sort),
        Constant::Mapping(mapping) => {
            let parts = sort.parts();
            let mut array = Node::application(Kind::ConstArray, sort.clone(), [value(mapping.otherwise(), &parts[1])]);
            for (index, element) in mapping.entries() {
                let args = [array, value(&index[0], &parts[0]), value(element, &parts[1])];
                array = Node::application(Kind::Store, sort.clone(), args);
            }
            array
        }
        _ => unreachable!("the shared terms have no other sorts"),
    }
}

impl Model {
    /// The model with this index, of the last check.
    pub fn copy(solver: &mut gainfree::Solver, lowering: &Lowering, index: usize) -> PyResult<Self> {
        let mut ask = |term| solver.value_in(index, term).map_err(of_solver);
        ask(gainfree::Term::TRUE)?;
        let mut model = Self::default();
        for node in lowering.open_terms() {
            let constant = ask(lowering.get(node))?;
            if node.kind != Kind::Symbol {
                let mut args = Args::new();
                for arg in &node.args {
                    args.push(value(&ask(lowering.get(arg))?, &arg.sort));
                }
                model.points.insert(node.with_args(args), value(&constant, &node.sort));
            } else if let (Sort::Function(parts), Some(mapping)) = (&node.sort, constant.as_mapping()) {
                let (result, mut entries) = (&parts[parts.len() - 1], Vec::new());
                for (args, there) in mapping.entries() {
                    let args = Vec::from_iter(args.iter().zip(&parts[..]).map(|(arg, sort)| value(arg, sort)));
                    let point =
                        Node::application(Kind::Apply, result.clone(), [node].into_iter().chain(&args).cloned());
                    model.points.insert(point, value(there, result));
                    entries.push((args, value(there, result)));
                }
                model.entries.insert(node.clone(), entries);
                model.set(node, value(mapping.otherwise(), result));
            } else {
                model.set(node, value(&constant, &node.sort));
            }
        }
        Ok(model)
    }

    fn set(&mut self, symbol: &Node, value: Node) {
        if self.values.insert(symbol.clone(), value).is_none() {
            self.symbols.push(symbol.clone());
        }
    }

    fn value_of(&mut self, symbol: &Node) -> Option<Node> {
        if self.is_completing && !self.values.contains_key(symbol) {
            self.set(symbol, default(&symbol.sort));
        }
        self.values.get(symbol).cloned()
    }

    fn application(&mut self, term: &Node) -> Option<Node> {
        let (function, args) = term.args.split_first()?;
        let mut result = self.value_of(function)?;
        // An array has many ways to be written, so it is no key.
        if args.iter().all(|arg| arg.is_value && !matches!(arg.sort, Sort::Array(_))) {
            return Some(self.points.get(term).cloned().unwrap_or(result));
        }
        for (point, there) in self.entries.get(function).into_iter().flatten() {
            let equalities = Vec::from_iter(args.iter().zip(point).map(|(arg, value)| equate(arg, value)));
            result = choose(&connect(Kind::And, &equalities), there, &result);
        }
        Some(result)
    }
}

impl Interpretation for Model {
    fn interpret(&mut self, term: &Node) -> Option<Node> {
        match term.kind {
            Kind::Symbol if !matches!(term.sort, Sort::Function(_)) => self.value_of(term),
            Kind::Apply => self.application(term),
            Kind::Div | Kind::IntDiv | Kind::Mod if term.args.iter().all(|arg| arg.is_value) => {
                Some(self.points.get(term).cloned().unwrap_or_else(|| Node::number(Rational::ZERO, &term.sort)))
            }
            _ => None,
        }
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn __len__(&self) -> usize {
        self.symbols.len()
    }

    fn symbol(&self, index: usize) -> Option<Node> {
        self.symbols.get(index).cloned()
    }

    /// The value of a constant, or that of a function where it has no entry.
    fn get(&self, symbol: Node) -> Option<Node> {
        self.values.get(&symbol).cloned()
    }

    fn entries(&self, function: Node) -> Vec<Entry> {
        self.entries.get(&function).cloned().unwrap_or_default()
    }

    fn update(&mut self, constant: Node, value: Node) -> PyResult<()> {
        let value = cast(simplify(&value, &mut ()), &constant.sort)?;
        if constant.kind != Kind::Symbol || !value.is_value {
            return Err(misuse("expected a constant and a value"));
        }
        self.set(&constant, value);
        Ok(())
    }

    fn evaluate(&mut self, term: Node, complete: bool) -> Node {
        self.is_completing = complete;
        if term.kind == Kind::Symbol { self.interpret(&term).unwrap_or(term) } else { simplify(&term, self) }
    }
}
