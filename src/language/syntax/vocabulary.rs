//! The names that SMT-LIB's theories have, and which of them a logic leaves to the script.

use crate::language::term::{Op, Sort};

#[inline]
pub(super) fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "<=" => Op::Le,
        "+" => Op::Add,
        "-" => Op::Sub,
        "*" => Op::Mul,
        "/" => Op::Div,
        "<" => Op::Lt,
        ">" => Op::Gt,
        "=" => Op::Eq,
        ">=" => Op::Ge,
        "or" => Op::Or,
        "=>" => Op::Implies,
        "and" => Op::And,
        "not" => Op::Not,
        "ite" => Op::Ite,
        "xor" => Op::Xor,
        "distinct" => Op::Distinct,
        "to_real" => Op::ToReal,
        _ => return None,
    })
}

/// The operators whose names a script may give a meaning of its own in any logic.
pub(super) fn optional_operator(name: &str) -> Option<Op> {
    [Op::Abs, Op::IntDiv, Op::Mod, Op::ToInt, Op::IsInt, Op::Select, Op::Store].into_iter().find(|op| op.name() == name)
}

/// What a name of another SMT-LIB theory or binder is called in a message.
pub(super) fn foreign(name: &str) -> Option<String> {
    let prefixed = ["bv", "str.", "re.", "fp.", "seq.", "set.", "real.", "int.", "roundNearest", "roundToward"]
        .iter()
        .any(|start| name.starts_with(start));
    match name {
        "forall" | "exists" => Some("quantifiers".into()),
        "_" => Some("indexed identifiers".into()),
        "rem" | "divisible" | "^" | "**" | "exp" | "sin" | "cos" | "sqrt" | "concat" | "lambda" | "@" | "fp"
        | "ubv_to_int" | "sbv_to_int" | "nat2bv" | "RNE" | "RNA" | "RTP" | "RTN" | "RTZ" => Some(format!("`{name}`")),
        _ => prefixed.then(|| format!("`{name}`")),
    }
}

pub(super) fn built_in_sort(name: &str) -> Option<Sort> {
    match name {
        "Int" => Some(Sort::Int),
        "Real" => Some(Sort::Real),
        "Bool" => Some(Sort::Bool),
        _ => None,
    }
}

/// The arithmetic that a logic has. What it lacks can still be used, until the script takes its name.
#[derive(Clone, Copy, Debug)]
pub(super) struct Logic {
    ints: bool,
    reals: bool,
}

impl Logic {
    pub const ALL: Self = Self { ints: true, reals: true };

    pub fn named(name: &str) -> Self {
        let has = |parts: [&str; 3]| ["ALL", "IRA"].iter().chain(&parts).any(|part| name.contains(part));
        Self { ints: has(["LIA", "NIA", "IDL"]), reals: has(["LRA", "NRA", "RDL"]) }
    }

    pub fn has_real_numerals(self) -> bool {
        self.reals && !self.ints
    }

    pub fn has_sort(self, sort: Sort) -> bool {
        match sort {
            Sort::Int => self.ints,
            Sort::Real => self.reals,
            _ => true,
        }
    }

    pub fn has_operator(self, op: Op) -> bool {
        match op {
            Op::Le | Op::Lt | Op::Ge | Op::Gt | Op::Add | Op::Sub | Op::Mul => self.ints || self.reals,
            Op::Div => self.reals,
            Op::ToReal => self.ints && self.reals,
            _ => true,
        }
    }
}
