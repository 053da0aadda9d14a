//! Rows and conflicts as SMT-LIB, given the terms that their variables stand for.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::Owner;
use crate::base::linear::{Constraint, Var};
use crate::base::number::Rational;
use crate::engines::horn::Conflict;
use crate::language::term::{Kind, SmtNumber, Sort, TermId, Terms};

pub(super) struct Printer<'a> {
    pub terms: &'a Terms,
    pub leaves: &'a HashMap<Var, TermId>,
    /// For the variables that stand for no term.
    pub is_int: &'a dyn Fn(Var) -> bool,
}

impl Printer<'_> {
    fn sort(&self, var: Var) -> Sort {
        let unnamed = || if (self.is_int)(var) { Sort::Int } else { Sort::Real };
        self.leaves.get(&var).map_or_else(unnamed, |&leaf| self.terms.sort(leaf))
    }

    fn variable(&self, var: Var) -> String {
        let unnamed = || format!("{}{}", self.terms.unused_prefix("_x"), var.index());
        self.leaves.get(&var).map_or_else(unnamed, |&leaf| self.terms.to_text(leaf))
    }

    /// A well-sorted inequality: over Int if all of it is whole, and else over Real.
    pub fn row(&self, row: &Constraint) -> String {
        let is_whole = |(var, factor): &(Var, Rational)| self.sort(*var) == Sort::Int && factor.is_integer();
        let sort = if row.bound().is_integer() && row.terms().iter().all(is_whole) { Sort::Int } else { Sort::Real };
        let product = |(var, factor): &(Var, Rational)| {
            let name = self.variable(*var);
            let name = if self.sort(*var) == sort { name } else { format!("(to_real {name})") };
            match factor.to_i64() {
                Some(1) => name,
                Some(-1) => format!("(- {name})"),
                _ => format!("(* {} {name})", SmtNumber(factor, sort)),
            }
        };
        let sum = match &Vec::from_iter(row.terms().iter().map(product))[..] {
            [] => SmtNumber(&Rational::ZERO, sort).to_string(),
            [single] => single.clone(),
            several => format!("(+ {})", several.join(" ")),
        };
        format!("({} {sum} {})", if row.is_strict() { "<" } else { "<=" }, SmtNumber(row.bound(), sort))
    }

    /// A script that asserts the rows of a conflict.
    pub fn script<O: Owner>(&self, owner: &O, conflict: &Conflict<O::Source>) -> String {
        let (mut formulas, mut vars) = (Vec::<(O::Source, String, Option<String>)>::new(), BTreeSet::new());
        let mut text = |row: &Constraint| {
            vars.extend(row.terms().iter().map(|term| term.0));
            self.row(row)
        };
        if let Some(certificate) = conflict.certificate() {
            for entry in certificate.entries() {
                formulas.push((entry.source, text(&entry.row), Some(format!("times {}", entry.multiplier))));
            }
        } else {
            for &source in BTreeSet::from_iter(conflict.sources()) {
                for row in owner.rows(source) {
                    formulas.push((source, text(&row), None));
                }
                if let [first, second] = &owner.denied_rows(source)[..] {
                    formulas.push((source, format!("(not (and {} {}))", text(first), text(second)), None));
                }
            }
        }
        let mut script = self.declarations(vars);
        for (source, formula, multiplier) in formulas {
            let notes = Vec::from_iter(O::describe(source).into_iter().chain(multiplier)).join(", ");
            script += &format!("(assert {formula}){}{notes}\n", if notes.is_empty() { "" } else { " ; " });
        }
        script + "(check-sat)\n"
    }

    fn declarations(&self, vars: BTreeSet<Var>) -> String {
        let (mut text, mut seen) = (String::new(), HashSet::new());
        let mut declare = |name: String, sort: Sort| text += &format!("(declare-const {name} {sort})\n");
        for var in vars {
            let Some(&leaf) = self.leaves.get(&var) else {
                declare(self.variable(var), self.sort(var));
                continue;
            };
            for term in self.terms.subterms(leaf, &mut seen) {
                if self.terms.kind(term) == Kind::Symbol {
                    declare(self.terms.to_text(term), self.terms.sort(term));
                }
            }
        }
        text
    }
}
