//! Translates a solver's terms into shared ones: interpolants, certificates, and what was read from a script.

use gainfree::{Op, Solver, Term, View};
use hashbrown::HashMap;
use pyo3::PyResult;

use super::lower::OPERATORS;
use crate::error::{of_solver, unsupported};
use crate::terms::build::{apply, cast, constant_array};
use crate::terms::node::{Args, Kind, Node};
use crate::terms::sort::Sort;

pub struct Lifting<'a> {
    solver: &'a Solver,
    known: HashMap<Term, Node>,
    sorts: HashMap<gainfree::Sort, Sort>,
}

impl<'a> Lifting<'a> {
    pub fn new(solver: &'a Solver) -> Self {
        Self { solver, known: HashMap::new(), sorts: HashMap::new() }
    }

    pub fn lift(&mut self, root: Term) -> PyResult<Node> {
        let mut stack = vec![(root, false)];
        while let Some((term, is_ready)) = stack.pop() {
            if self.known.contains_key(&term) {
                continue;
            }
            let view = self.solver.view(term).map_err(of_solver)?;
            let args = match &view {
                View::Application(_, args) => &args[..],
                View::ConstantArray(element) => std::slice::from_ref(element),
                _ => &[],
            };
            if !is_ready && !args.is_empty() {
                stack.push((term, true));
                stack.extend(args.iter().map(|&arg| (arg, false)));
                continue;
            }
            let mut args: Args = args.iter().map(|arg| self.known[arg].clone()).collect();
            let sort = self.sort(self.solver.sort(term))?;
            let node = match view {
                View::Truth(truth) => Node::truth(truth),
                View::Number(value) => Node::number(value, &sort),
                View::Symbol(name) => Node::symbol(name, sort),
                View::Constructor(_, index) => Node::element(index, &sort),
                View::ConstantArray(_) => {
                    constant_array(sort.parts()[0].clone(), cast(args.remove(0), &sort.parts()[1])?)?
                }
                View::Application(op, _) => application(op, args)?,
                other => return Err(unsupported(format!("{other:?}"))),
            };
            self.known.insert(term, node);
        }
        Ok(self.known[&root].clone())
    }

    fn sort(&mut self, sort: gainfree::Sort) -> PyResult<Sort> {
        let solver = self.solver;
        let lifted = match sort {
            gainfree::Sort::Bool => return Ok(Sort::Bool),
            gainfree::Sort::Int => return Ok(Sort::Int),
            gainfree::Sort::Real => return Ok(Sort::Real),
            _ if let Some(known) = self.sorts.get(&sort) => return Ok(known.clone()),
            _ if let Some((parameters, result)) = solver.signature(sort) => {
                let mut parts = Vec::new();
                for &part in parameters.iter().chain([&result]) {
                    parts.push(self.sort(part)?);
                }
                match sort {
                    gainfree::Sort::Array(_) => Sort::array(parts.remove(0), parts.remove(0))?,
                    _ => Sort::function(parts)?,
                }
            }
            _ => {
                let mut names = Vec::new();
                for constructor in solver.constructors(sort) {
                    if let Ok(View::Constructor(name, _)) = solver.view(constructor) {
                        names.push(name.to_owned());
                    }
                }
                Sort::declared(solver.sort_to_smtlib(sort).unwrap_or_default().trim_matches('|').to_owned(), names)
            }
        };
        self.sorts.insert(sort, lifted.clone());
        Ok(lifted)
    }
}

fn application(op: Op, mut args: Args) -> PyResult<Node> {
    let binary = |kind, left, right| apply(kind, Args::from([left, right]));
    match op {
        Op::Sub if args.len() == 1 => apply(Kind::Neg, args),
        Op::Sub => args.iter().skip(1).try_fold(args[0].clone(), |left, right| binary(Kind::Sub, left, right.clone())),
        Op::Div => binary(Kind::Div, cast(args.remove(0), &Sort::Real)?, args.remove(0)),
        Op::ToReal if args[0].sort == Sort::Real => Ok(args.remove(0)),
        Op::Abs => {
            let is_positive = binary(Kind::Gt, args[0].clone(), Node::number(0, &Sort::Int))?;
            apply(Kind::Ite, Args::from_iter([is_positive, args[0].clone(), apply(Kind::Neg, args)?]))
        }
        _ => match OPERATORS.iter().find(|pair| pair.1 == op) {
            Some(&(kind, _)) => apply(kind, args),
            None => Err(unsupported(format!("the operator `{op}`"))),
        },
    }
}
